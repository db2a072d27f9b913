//! The three-term recurrence of a measure: in balls to a given accuracy, or in closed form.

mod classical;
pub(crate) mod exact;
mod factor;
mod method;
mod moments;
mod power_law;
#[cfg(test)]
mod tests;

use exactquad_eigen::recurrence::Coefficients;

pub(crate) use self::classical::classical;
pub(super) use self::moments::{first_moments, moments, three_term_moments};
use crate::base::precision::{self, PRECISION_CEILING, Shortfall};
use crate::base::progress::Progress;
use crate::measure::Measure;
use crate::number::evaluate;
use crate::{Error, Limits, Result};

/// A guess of the loss is corrected this often before the caller's own loop has to step in.
const CORRECTIONS: usize = 3;
/// Covers the few roundings in each coefficient.
const GUARD_BITS: u32 = 16;
/// The loss grows a little faster than the length of the recurrence.
const LOSS_GROWTH: f64 = 1.2;
/// A `beta` that is truly zero must stay cheap, so one correction multiplies the bits by at most this.
const MOST_GROWTH: f64 = 4.0;

/// The coefficients that are wanted, and how well.
#[derive(Clone, Copy)]
pub(crate) struct Demand<'a> {
    /// Those that this many moments determine: `beta_k` takes `2k + 1`, and `alpha_k` one more.
    pub moments: usize,
    /// The [`accuracy`] to aim for.
    pub bits: u32,
    pub limits: &'a Limits,
    pub progress: &'a Progress,
}

impl<'a> Demand<'a> {
    /// The number of `beta`.
    fn count(self) -> usize {
        self.moments.div_ceil(2)
    }

    /// Whether nothing is missing. A recurrence breaks off after a `beta` that may be zero.
    pub fn is_met_by(self, found: &Coefficients) -> bool {
        found.alpha.len() + found.beta.len() == self.moments
    }

    /// The precision with `loss` more bits, if a few rows of such numbers fit in memory.
    fn working(self, loss: f64) -> Result<u32> {
        let bits = f64::from(self.bits) + f64::from(GUARD_BITS) + loss;
        let bytes = 4.0 * self.moments as f64 * bits / 8.0;
        if bytes <= self.limits.working_memory as f64 && bits < f64::from(PRECISION_CEILING) {
            return Ok(bits as u32);
        }
        Err(Error::past_limit(format!(
            "the recurrence needs {} moments of {bits:.0} bits, past the limit of {} MB of working \
             memory; ask for fewer nodes or digits",
            self.moments,
            self.limits.working_memory >> 20
        )))
    }

    /// Calls `run` with more and more extra bits, until the coefficients in its result are accurate
    /// or stop improving. `run` also returns the precision it used. `judged` finds the coefficients,
    /// or gives `None` if no precision would be of use.
    pub fn pursue<T>(
        self,
        mut run: impl FnMut(u32) -> Result<(T, u32)>,
        judged: impl Fn(&T) -> Option<&Coefficients>,
    ) -> Result<T> {
        let (mut last, mut corrections) = (None, 0..CORRECTIONS);
        precision::refine(0..=u32::MAX, |extra| {
            let (found, precision) = run(extra)?;
            let now = judged(&found).map(standing);
            let improves = now > std::mem::replace(&mut last, now);
            let missing = now.filter(|_| improves && corrections.next().is_some());
            let missing = missing.and_then(|now| self.missing_bits(now, precision));
            Ok((found, missing.map_or(Shortfall::None, Shortfall::Bits)))
        })
    }

    /// A guess of how many more bits than `precision` would meet this demand, if any are needed.
    fn missing_bits(self, (length, reached): (usize, i64), precision: u32) -> Option<u32> {
        let missing = if length < self.moments {
            let growth = LOSS_GROWTH * self.moments as f64 / length.max(1) as f64;
            f64::from(precision) * (growth.min(MOST_GROWTH) - 1.0) + f64::from(self.bits)
        } else {
            (reached < i64::from(self.bits))
                .then(|| f64::from(self.bits + GUARD_BITS) - reached as f64)?
        };
        Some(missing as u32)
    }
}

/// How far a recurrence got, and how accurately.
fn standing(found: &Coefficients) -> (usize, i64) {
    (found.alpha.len() + found.beta.len(), accuracy(found))
}

/// The bits to which every `beta_k` is known, and every `alpha_k` in units of `sqrt(beta_k)`.
fn accuracy(Coefficients { alpha, beta }: &Coefficients) -> i64 {
    let of_alpha = alpha.iter().enumerate().filter_map(|(k, alpha)| {
        let unit = beta.get(k.max(1)).filter(|beta| !beta.may_be_zero())?.abs_upper().sqrt();
        if alpha.is_finite() {
            Some(unit.exponent()? - alpha.radius().exponent()?)
        } else {
            Some(0)
        }
    });
    beta.iter().map(|beta| beta.accuracy().max(0)).chain(of_alpha).min().unwrap_or(i64::MAX)
}

/// Encloses the coefficients. They may come out less accurate than was asked, or break off.
pub(crate) fn enclose(measure: &dyn Measure, demand: Demand) -> Result<Coefficients> {
    let (count, centre) = (demand.count(), measure.centre());
    let factored = factor::Factored::of(measure);
    let mut through_moments = None;
    let mut find = |extra: f64| {
        if let Some(factored) = &factored
            && let Some(known) = factored.recurrence(demand, extra)?
        {
            return Ok(known);
        }
        let precision = demand.working(extra)?;
        if let Some(found) = measure.recurrence(count, precision)? {
            return Ok((found, precision));
        }
        let method = match &mut through_moments {
            Some(method) => method,
            unset => unset.insert(method::Method::choose(measure, demand)?),
        };
        method.recurrence(measure, demand, extra)
    };
    let run = |extra: u32| {
        let (mut found, precision) = find(extra.into())?;
        found.beta.truncate(count);
        found.alpha.truncate(demand.moments / 2);
        found.break_off();
        if let Some(centre) = &centre {
            found.alpha.fill(evaluate::constant(centre, precision));
        }
        Ok((found, precision))
    };
    demand.pursue(run, |found| Some(found))
}
