//! A measure given by finitely many points and their masses.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::{Arc, Mutex, PoisonError};

use exactquad_eigen::Ball;
use exactquad_eigen::recurrence::Coefficients;
use exactquad_eigen::recurrence::gram::{self, Guess};
use exactquad_moments::{Domain, Exact};
use rayon::prelude::*;
use rug::Rational;

use super::power_sums::PowerSums;
use super::resemblance::looks_sampled;
use super::sums::{INTEGER_OVERHEAD, MOST_EXACT_WORK, RUN, afford, ball_cost};
use super::{GUESS_LOSS, check_real, domain_on_line, half};
use crate::input::data::{Constant, Data, Number, Points, Uncertainty};
use crate::measure::{Description, Measure};
use crate::number::evaluate;
use crate::{Error, Limits, Result};

/// Exact moments of irrational points are done without if they take more terms than this.
const MOST_SYMBOLIC_TERMS: usize = 100_000;
/// Keeps the roundings in a long sum far below the uncertainty of its terms.
const SPARE_BITS: u32 = 56;

/// A count and a precision, with the recurrence that uncertain points gave for them.
type Refined = ((usize, u32), Option<Coefficients>);

pub(crate) struct Discrete {
    data: Data,
    /// As the file has them.
    rows: Points,
    /// Each point once, with its whole mass, which is not zero.
    atoms: Vec<(Constant, Constant)>,
    centre: Option<Exact>,
    domain: Option<Domain>,
    uncertainty: Uncertainty,
    power_sums: Option<PowerSums>,
    /// The longest run of exact moments so far.
    summed: Mutex<Arc<Vec<Rational>>>,
    refined: Mutex<Option<Refined>>,
    work_limit: u64,
}

impl Discrete {
    pub fn new(data: &Data, given: &Description, limits: &Limits) -> Result<Self> {
        let domain = domain_on_line(given, limits, "--points")?;
        let rows = data.points(given.columns.as_ref(), limits)?;
        let entries = || rows.points.iter().chain(rows.masses.iter().flatten());
        check_real(data, entries(), "give real points and masses")?;
        check_inside(data, &rows.points, domain.as_ref())?;
        let uncertainty = Uncertainty::new(entries(), given.input_digits)?;
        let (atoms, centre) = merged(&rows);
        if atoms.is_empty() {
            let name = data.title();
            return Err(Error::invalid(format!("every point in {name} has the mass zero")));
        }
        let is_exact = !uncertainty.is_uncertain();
        let rational = atoms.iter().map(|(point, mass)| point.rational().zip(mass.rational()));
        let rational: Option<(Vec<_>, Vec<_>)> = rational.collect();
        let power_sums = rational.and_then(|(x, w)| PowerSums::new(&x, &w));
        Ok(Self {
            data: data.clone(),
            rows,
            atoms,
            centre: centre.filter(|_| is_exact),
            domain,
            uncertainty,
            power_sums,
            summed: Mutex::default(),
            refined: Mutex::default(),
            work_limit: limits.integration_work,
        })
    }

    /// At least `count` exact moments, unless a term costs more than `most` limb products.
    fn rational_moments(&self, count: usize, most: f64) -> Option<Arc<Vec<Rational>>> {
        let summed = || self.summed.lock().unwrap_or_else(PoisonError::into_inner);
        let known = Arc::clone(&summed());
        if known.len() >= count {
            return Some(known);
        }
        let sums = self.power_sums.as_ref();
        let sums = sums.filter(|sums| INTEGER_OVERHEAD + sums.term_cost(count) <= most)?;
        let moments = Arc::new(sums.moments(count));
        *summed() = Arc::clone(&moments);
        Some(moments)
    }

    fn symbolic_moments(&self, count: usize) -> Option<Vec<Exact>> {
        let mut room = MOST_SYMBOLIC_TERMS.checked_sub(self.atoms.len().saturating_mul(count))?;
        let mut moments = vec![Exact::default(); count];
        for (point, mass) in &self.atoms {
            let (point, mut term) = (point.exact(), mass.exact());
            for moment in &mut moments {
                *moment = &*moment + &term;
                let size = |value: &Exact| -> usize {
                    let words =
                        value.terms().map(|(c, _)| (c.numer().bits() + c.denom().bits()) / 64);
                    words.map(|words| words as usize + 1).sum()
                };
                room = room.checked_sub(size(&term) * size(&point) + size(moment))?;
                term = &term * &point;
            }
        }
        Some(moments)
    }

    /// The recurrence of uncertain points, from a guess at it.
    fn refine(&self, count: usize, bits: u32) -> Result<Option<Coefficients>> {
        let size = count + 1;
        // Points that differ only in their last bits make each moment lose about that many.
        let guess_bits = bits + 2 * count as u32 * (GUESS_LOSS + bits.min(2 * SPARE_BITS));
        let Some(guess) = Guess::new(&self.moments_as_given(2 * count, guess_bits)?, guess_bits)
        else {
            return Ok(None);
        };
        let guess = guess.rounded_to(bits);
        self.afford(size * size, bits)?;
        // The pair k <= l has the place l (l + 1) / 2 + k.
        let products = self.sums(size * (size + 1) / 2, bits, |sums, point, mass| {
            let (values, mut sums) = (guess.values(&point), sums.iter_mut());
            for (l, value) in values.iter().enumerate() {
                let weighted = value * &mass;
                values[..=l].iter().zip(&mut sums).for_each(|(q, sum)| sum.add_mul(q, &weighted));
            }
        });
        Ok(Some(guess.refine(|k, l| products[l * (l + 1) / 2 + k].clone())))
    }

    /// The moments of the entries as they stand; the balls need not cover their uncertainty.
    fn moments_as_given(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        self.afford(count, bits)?;
        // Exact sums are worth twice the cost, since a higher precision then takes no more work.
        Ok(match self.rational_moments(count, 2.0 * ball_cost(bits)) {
            Some(exact) => {
                exact[..count].iter().map(|moment| Ball::with_val(bits, moment)).collect()
            }
            None => self.sums(count, bits, add_powers),
        })
    }

    fn afford(&self, terms: usize, bits: u32) -> Result<()> {
        afford(self.rows.points.len(), terms, bits, self.work_limit)
    }

    /// `count` sums, to which `add` contributes for each row's point and mass. Repeated points stay
    /// apart, since they may stand for different ones.
    fn sums(
        &self,
        count: usize,
        bits: u32,
        add: impl Fn(&mut [Ball], Ball, Ball) + Sync,
    ) -> Vec<Ball> {
        let Points { points, masses, .. } = &self.rows;
        let enclose = |entry: &Number| self.uncertainty.enclose(entry, bits);
        let sum_run = |(run, points): (usize, &[Number])| {
            let mut sums = vec![Ball::zero(bits); count];
            for (index, point) in (run * RUN..).zip(points) {
                let mass =
                    masses.as_ref().map_or_else(|| Ball::one(bits), |all| enclose(&all[index]));
                add(&mut sums, enclose(point), mass);
            }
            sums
        };
        let runs: Vec<Vec<Ball>> = points.par_chunks(RUN).enumerate().map(sum_run).collect();
        (0..count).map(|k| runs.iter().fold(Ball::zero(bits), |sum, run| sum + &run[k])).collect()
    }
}

fn add_powers(sums: &mut [Ball], point: Ball, mut term: Ball) {
    for sum in sums {
        *sum += &term;
        term *= &point;
    }
}

fn check_inside(data: &Data, points: &[Number], domain: Option<&Domain>) -> Result<()> {
    let Some(Domain::Interval(lower, upper)) = domain else { return Ok(()) };
    let [from, to] = [lower, upper].map(|end| end.finite().cloned().map(Constant::from));
    let exceeds = |a: &Constant, b: &Constant| a.minus(b).enclose(32).is_positive();
    let is_outside = |point: &&Number| {
        from.as_ref().is_some_and(|from| exceeds(from, &point.value))
            || to.as_ref().is_some_and(|to| exceeds(&point.value, to))
    };
    points.iter().find(is_outside).map_or(Ok(()), |point| {
        let message =
            format!("the point is outside the interval {lower},{upper}; widen or drop --on");
        Err(data.fault_at(point.line, message))
    })
}

/// The atoms in the order of the file, and the point about which they are symmetric, if any.
fn merged(rows: &Points) -> (Vec<(Constant, Constant)>, Option<Exact>) {
    let one = Constant::Rational(1.into());
    let mut places: HashMap<&Constant, usize> = HashMap::with_capacity(rows.points.len());
    let mut atoms: Vec<(Constant, Constant)> = Vec::new();
    for (index, point) in rows.points.iter().enumerate() {
        let mass = rows.masses.as_ref().map_or(&one, |masses| &masses[index].value);
        match places.entry(&point.value) {
            Entry::Occupied(place) => atoms[*place.get()].1 = atoms[*place.get()].1.plus(mass),
            Entry::Vacant(place) => {
                place.insert(atoms.len());
                atoms.push((point.value.clone(), mass.clone()));
            }
        }
    }
    let massive = || atoms.iter().filter(|(_, mass)| !mass.is_zero());
    // The order only proposes a centre, so it need not be certain.
    let order = |a: &&Constant, b: &&Constant| match a.rational().zip(b.rational()) {
        Some((a, b)) => a.cmp(b),
        None => a.enclose(128).mid().total_cmp(b.enclose(128).mid()),
    };
    let points = || massive().map(|(point, _)| point);
    let ends = points().min_by(order).zip(points().max_by(order));
    let twice_centre = ends.map(|(least, most)| least.plus(most)).filter(|twice| {
        let mass_at = |point: Constant| places.get(&point).map(|&place| &atoms[place].1);
        massive().all(|(point, mass)| mass_at(twice.minus(point)) == Some(mass))
    });
    atoms.retain(|(_, mass)| !mass.is_zero());
    (atoms, twice_centre.map(|twice| half(&twice.exact())))
}

impl Measure for Discrete {
    fn name(&self) -> String {
        let masses = if self.rows.masses.is_some() { "" } else { " of unit masses" };
        format!("the measure{masses} on the points in {}", self.data.title())
    }

    fn domain(&self) -> Option<&Domain> {
        self.domain.as_ref()
    }

    fn moments(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        // Each addition may round.
        let bits = bits + self.rows.points.len().ilog2() + 1;
        if !self.is_uncertain() {
            return self.moments_as_given(count, bits);
        }
        self.afford(count, bits).map(|()| self.sums(count, bits, add_powers))
    }

    fn exact_moments(&self, count: usize) -> Result<Option<Vec<Exact>>> {
        if self.is_uncertain() {
            return Ok(None);
        }
        let most = MOST_EXACT_WORK / (self.atoms.len() as f64 * count as f64);
        Ok(match self.rational_moments(count, most) {
            Some(moments) => Some(moments[..count].iter().map(evaluate::to_exact).collect()),
            None => self.symbolic_moments(count),
        })
    }

    /// Uncertain points must not pass through moments, whose errors would count as independent.
    fn recurrence(&self, count: usize, bits: u32) -> Result<Option<Coefficients>> {
        let input_bits = self.uncertainty.bits().filter(|_| 2 * count <= gram::MOST_MOMENTS);
        let Some(input_bits) = input_bits else { return Ok(None) };
        let bits = bits.min(input_bits + SPARE_BITS);
        let refined = || self.refined.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = refined().as_ref().filter(|(key, _)| *key == (count, bits)) {
            return Ok(known.clone());
        }
        let found = self.refine(count, bits)?;
        *refined() = Some(((count, bits), found.clone()));
        Ok(found)
    }

    fn centre(&self) -> Option<Exact> {
        self.centre.clone()
    }

    fn support_size(&self) -> Option<usize> {
        if !self.is_uncertain() {
            return Some(self.atoms.len());
        }
        // Rounded rows that look alike may stand for different points, and masses need not cancel.
        let massless = self.rows.masses.iter().flatten().filter(|mass| mass.value.is_zero());
        Some(self.rows.points.len() - massless.count())
    }

    fn atoms(&self, bits: u32) -> Option<Vec<[Ball; 2]>> {
        let enclose =
            |(point, mass): &(Constant, Constant)| [point.enclose(bits), mass.enclose(bits)];
        (!self.is_uncertain()).then(|| self.atoms.iter().map(enclose).collect())
    }

    fn is_definite(&self) -> bool {
        let sign = |(_, mass): &(Constant, Constant)| match mass.rational() {
            Some(mass) => Some(mass.cmp0()),
            None => mass.enclose(32).sign(),
        };
        let first = sign(&self.atoms[0]);
        first.is_some() && self.atoms.iter().all(|atom| sign(atom) == first)
    }

    fn is_uncertain(&self) -> bool {
        self.uncertainty.is_uncertain()
    }

    fn warnings(&self, digits: usize) -> Vec<String> {
        let title = self.data.title();
        let samples = looks_sampled(&self.rows).then(|| {
            format!(
                "the rows of {title} look like samples of a density on an uneven grid, but --points \
                 takes each for a point mass; if they are samples, use --density"
            )
        });
        self.uncertainty.warning(title, digits).into_iter().chain(samples).collect()
    }
}
