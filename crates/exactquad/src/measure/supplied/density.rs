//! A density given by samples: the broken line through them.
//!
//! On a piece from a to b with the values f and g at its ends, moment k is `c_k / ((k + 1)(k + 2))`,
//! where the `c_k` are the coefficients of
//!
//! `(b - a) (f + g - (f b + g a) z) / ((1 - a z)^2 (1 - b z)^2)`.
//!
//! That takes four products a moment and no division, so it runs in integers as well as in balls.

use std::cmp::Ordering;
use std::ops::{AddAssign, MulAssign, SubAssign};
use std::sync::{Arc, Mutex, PoisonError};

use exactquad_eigen::Ball;
use exactquad_eigen::interrupt::checkpoint;
use exactquad_moments::{Domain, Endpoint, Exact};
use rayon::prelude::*;
use rug::{Integer, Rational};

use super::power_sums::Scaled;
use super::sums::{INTEGER_OVERHEAD, MOST_EXACT_WORK, RUN, afford, ball_cost};
use super::{check_real, domain_on_line, half};
use crate::input::data::{Constant, Data, Number, Points, Uncertainty};
use crate::measure::{Description, Measure};
use crate::number::evaluate;
use crate::{Error, Limits, Result};

/// For each piece and moment.
const PRODUCTS: usize = 4;

/// A place and the density there.
type Sample = [Number; 2];

pub(crate) struct SampledDensity {
    name: String,
    title: String,
    /// At least two, by ascending place. A place that comes twice is a jump.
    samples: Vec<Sample>,
    /// The places and the values, if all are exact and rational.
    integers: Option<[Scaled; 2]>,
    /// The longest run of exact moments so far.
    summed: Mutex<Arc<Vec<Rational>>>,
    domain: Domain,
    centre: Option<Exact>,
    uncertainty: Uncertainty,
    work_limit: u64,
}

impl SampledDensity {
    pub fn new(data: &Data, given: &Description, limits: &Limits) -> Result<Self> {
        let interval = domain_on_line(given, limits, "--density")?;
        let Points { points, masses, .. } = data.samples(given.columns.as_ref(), limits)?;
        let values = masses.unwrap_or_default();
        check_real(data, points.iter().chain(&values), "give real samples")?;
        let uncertainty = Uncertainty::new(points.iter().chain(&values), given.input_digits)?;
        let mut samples =
            ascending(data, points.into_iter().zip(values).map(Into::into).collect())?;
        if let Some(Domain::Interval(lower, upper)) = &interval {
            for (end, outside) in [(lower, Ordering::Less), (upper, Ordering::Greater)] {
                if let Some(end) = end.finite() {
                    cut(data, &mut samples, end, outside, uncertainty)?;
                }
                samples.reverse();
            }
        }
        let has_mass = |pair: &[Sample]| {
            pair[0][0].value != pair[1][0].value
                && pair.iter().any(|[_, value]| !value.value.is_zero())
        };
        if !samples.windows(2).any(has_mass) {
            return Err(Error::invalid(format!(
                "the density in {} is zero on the whole interval; it needs two samples at different \
                 places there, and one that is not zero",
                data.title()
            )));
        }
        let ends = [0, samples.len() - 1].map(|index| Endpoint::Finite(samples[index][0].exact()));
        let scaled = |column: usize| {
            let rationals = samples.iter().map(|sample| sample[column].rational());
            Scaled::new(&rationals.collect::<Option<Vec<_>>>()?)
        };
        let is_exact = !uncertainty.is_uncertain();
        let columns = given.columns.as_ref().map(|[x, w]| format!("the columns {x} and {w} of "));
        Ok(Self {
            name: format!(
                "the broken line through the samples in {}{}",
                columns.unwrap_or_default(),
                data.title()
            ),
            title: data.title().to_owned(),
            integers: is_exact.then(|| Some([scaled(0)?, scaled(1)?])).flatten(),
            summed: Mutex::default(),
            domain: interval.unwrap_or_else(|| Domain::Interval(ends[0].clone(), ends[1].clone())),
            centre: centre(&samples).filter(|_| is_exact),
            samples,
            uncertainty,
            work_limit: limits.integration_work,
        })
    }

    /// At least `count` exact moments, unless a product costs more than `most` limb products.
    fn rational_moments(&self, count: usize, most: f64) -> Option<Arc<Vec<Rational>>> {
        let summed = || self.summed.lock().unwrap_or_else(PoisonError::into_inner);
        let known = Arc::clone(&summed());
        if known.len() >= count {
            return Some(known);
        }
        let [x, w] = self
            .integers
            .as_ref()
            .filter(|[x, w]| INTEGER_OVERHEAD + x.term_cost(w, count) <= most)?;
        let sample = |i: usize| [x.numerators[i].clone(), w.numerators[i].clone()];
        let mut denominator = w.denominator.clone();
        let moment = |(k, sum): (usize, Integer)| {
            denominator *= &x.denominator;
            Rational::from((sum, &denominator)) / ((k + 1) * (k + 2))
        };
        let sums = series(self.samples.len(), sample, vec![Integer::new(); count]);
        let moments = Arc::new(sums.into_iter().enumerate().map(moment).collect());
        *summed() = Arc::clone(&moments);
        Some(moments)
    }
}

/// Adds the `c_k` of all pieces between `size` samples to `zeros`.
fn series<T>(size: usize, sample: impl Fn(usize) -> [T; 2] + Sync, zeros: Vec<T>) -> Vec<T>
where
    T: Clone
        + Send
        + Sync
        + for<'a> AddAssign<&'a T>
        + for<'a> SubAssign<&'a T>
        + for<'a> MulAssign<&'a T>,
{
    let run = |first: usize| {
        let mut sums = zeros.clone();
        for piece in first..(size - 1).min(first + RUN) {
            checkpoint();
            let ([a, mut f], [b, mut g]) = (sample(piece), sample(piece + 1));
            let mut width = b.clone();
            width -= &a;
            f *= &width;
            g *= &width;
            let mut constant = f.clone();
            constant += &g;
            f *= &b;
            g *= &a;
            f += &g;
            // The coefficient of z^k after each of the four divisions.
            let mut stages = [(); PRODUCTS].map(|()| constant.clone());
            for (k, sum) in sums.iter_mut().enumerate() {
                *sum += &stages[PRODUCTS - 1];
                stages[0] *= &a;
                if k == 0 {
                    stages[0] -= &f;
                }
                for (index, root) in [(1, &a), (2, &b), (3, &b)] {
                    let (before, rest) = stages.split_at_mut(index);
                    rest[0] *= root;
                    rest[0] += &before[index - 1];
                }
            }
        }
        sums
    };
    let runs: Vec<Vec<T>> = (0..size - 1).into_par_iter().step_by(RUN).map(run).collect();
    runs.iter().fold(zeros.clone(), |mut sums, run| {
        sums.iter_mut().zip(run).for_each(|(sum, part)| *sum += part);
        sums
    })
}

/// The samples of a file that runs upwards or downwards.
fn ascending(data: &Data, mut samples: Vec<Sample>) -> Result<Vec<Sample>> {
    let order = |a: &Sample, b: &Sample| a[0].value.compare(&b[0].value);
    let direction = order(&samples[0], &samples[samples.len() - 1]);
    let is_astray = |pair: &&[Sample]| {
        let step = order(&pair[0], &pair[1]);
        step.is_none() || step != direction && step != Some(Ordering::Equal)
    };
    if let Some(pair) = samples.windows(2).find(is_astray) {
        let message = "x turns back here; sort the samples by x, or choose other --columns";
        return Err(data.fault_at(pair[1][0].line, message));
    }
    if direction == Some(Ordering::Greater) {
        samples.reverse();
    }
    Ok(samples)
}

/// Drops the leading samples that compare with `end` as `outside`, and puts one at `end` in their place.
fn cut(
    data: &Data,
    samples: &mut Vec<Sample>,
    end: &Exact,
    outside: Ordering,
    uncertainty: Uncertainty,
) -> Result<()> {
    let place = Constant::from(end.clone());
    let count = samples.partition_point(|[x, _]| x.value.compare(&place) == Some(outside));
    let last_outside = samples.drain(..count).next_back();
    let (Some([a, f]), Some([b, g])) = (last_outside, samples.first()) else { return Ok(()) };
    if uncertainty.is_uncertain() {
        return Err(data.fault_at(a.line, "the sample is outside the interval, and rounded data cannot be cut off; drop --on or --input-digits"));
    }
    let share = (end - &a.exact()).checked_div(&(&b.exact() - &a.exact()));
    let share = share.filter(|_| b.value.compare(&place).is_some());
    let share = share.ok_or_else(|| {
        data.fault_at(
            b.line,
            "the sample cannot be told from the end of the interval; write both alike",
        )
    })?;
    let value = &f.exact() + &(&share * &(&g.exact() - &f.exact()));
    samples.insert(0, [a.replaced_by(place), f.replaced_by(value.into())]);
    Ok(())
}

fn centre(samples: &[Sample]) -> Option<Exact> {
    let twice = samples.first()?[0].value.plus(&samples.last()?[0].value);
    let mirrors = |([a, f], [b, g]): (&Sample, &Sample)| {
        f.value == g.value && a.value.plus(&b.value) == twice
    };
    samples.iter().zip(samples.iter().rev()).all(mirrors).then(|| half(&twice.exact()))
}

impl Measure for SampledDensity {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn domain(&self) -> Option<&Domain> {
        Some(&self.domain)
    }

    fn moments(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        // A width is the difference of two places, and each addition may round.
        let (size, bits) = (self.samples.len(), bits + 2 * self.samples.len().ilog2() + 2);
        afford(size, PRODUCTS * count, bits, self.work_limit)?;
        // Exact sums are worth twice the cost, since a higher precision then takes no more work.
        if let Some(exact) = self.rational_moments(count, 2.0 * ball_cost(bits)) {
            return Ok(exact[..count].iter().map(|moment| Ball::with_val(bits, moment)).collect());
        }
        let sample = |i: usize| {
            self.samples[i].each_ref().map(|entry| self.uncertainty.enclose(entry, bits))
        };
        let sums = series(size, sample, vec![Ball::zero(bits); count]);
        Ok(sums.iter().zip(1..).map(|(sum, k)| sum.div_i64(k * (k + 1))).collect())
    }

    fn exact_moments(&self, count: usize) -> Result<Option<Vec<Exact>>> {
        let most = MOST_EXACT_WORK / (self.samples.len() as f64 * (PRODUCTS * count) as f64);
        let moments = self.rational_moments(count, most);
        Ok(moments.map(|moments| moments[..count].iter().map(evaluate::to_exact).collect()))
    }

    fn centre(&self) -> Option<Exact> {
        self.centre.clone()
    }

    fn is_definite(&self) -> bool {
        let sign = |[_, value]: &Sample| value.value.compare(&Constant::Rational(Rational::new()));
        let lacks = |other| {
            self.samples.iter().all(|sample| sign(sample).is_some_and(|sign| sign != other))
        };
        !self.is_uncertain() && (lacks(Ordering::Less) || lacks(Ordering::Greater))
    }

    fn is_uncertain(&self) -> bool {
        self.uncertainty.is_uncertain()
    }

    fn warnings(&self, digits: usize) -> Vec<String> {
        self.uncertainty.warning(&self.title, digits).into_iter().collect()
    }
}
