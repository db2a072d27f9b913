//! The three-term recurrence of a measure: in balls to a given accuracy, or in closed form.

mod chebyshev;
mod exact;
mod factor;
pub(crate) mod gram;
mod listings;
mod method;
mod moments;
mod recentre;
#[cfg(test)]
mod tests;

use std::ops::Range;

use exactquad_eigen::Ball;
use rayon::prelude::*;

use crate::job::Job;
use crate::measure::{Coefficients, Measure};
use crate::progress::Progress;
use crate::{Error, Limits, Result, evaluate};

/// A guess of the loss is corrected this often before the caller's own loop has to step in.
const CORRECTIONS: usize = 3;
/// Covers the few roundings in each coefficient.
const GUARD_BITS: u32 = 16;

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
    pub fn new(job: &'a Job, moments: usize, bits: u32) -> Self {
        Self { moments, bits, limits: &job.request.limits, progress: &job.progress }
    }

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
        if bytes <= self.limits.working_memory as f64 && bits < f64::from(1 << 28) {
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
        let (mut best, mut precision) = run(0)?;
        let mut extra = 0u32;
        for _ in 0..CORRECTIONS {
            let Some((length, reached)) = judged(&best).map(standing) else { break };
            let missing = if length < self.moments {
                // The loss grows a little faster than the length. A true zero must stay cheap.
                let growth = 1.2 * self.moments as f64 / length.max(1) as f64;
                f64::from(precision) * (growth.min(4.0) - 1.0) + f64::from(self.bits)
            } else if reached < i64::from(self.bits) {
                f64::from(self.bits + GUARD_BITS) - reached as f64
            } else {
                break;
            };
            extra = extra.saturating_add(missing as u32);
            let (next, used) = run(extra)?;
            if judged(&next).is_some_and(|next| standing(next) <= (length, reached)) {
                break;
            }
            (best, precision) = (next, used);
        }
        Ok(best)
    }
}

impl Coefficients {
    /// Drops what follows the first `beta` that may be zero, since the next `alpha` divides by it.
    pub fn break_off(&mut self) {
        if let Some(broken) = self.beta.iter().position(Ball::may_be_zero) {
            self.beta.truncate(broken + 1);
            self.alpha.truncate(broken);
        }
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

/// Maps a row of a table whose entries take a few products each, on all cores if that pays.
pub(crate) fn map_row(
    indices: Range<usize>,
    precision: u32,
    entry: impl Fn(usize) -> Ball + Sync + Send,
) -> Vec<Ball> {
    // Limb products that take about 50 microseconds: far more than handing out a task.
    const TASK: usize = 1 << 15;
    let limbs = precision.div_ceil(64) as usize;
    let least = TASK / (limbs * limbs + 200) + 1;
    if indices.len() < 4 * least {
        indices.map(entry).collect()
    } else {
        indices.into_par_iter().with_min_len(least).map(entry).collect()
    }
}

/// The precision, at most `most`, beyond which the digits of `ball` and of what it enters are noise.
pub(crate) fn useful_precision(ball: &Ball, most: u32) -> u32 {
    // Other numbers of the same step may be somewhat better.
    ball.accuracy().saturating_add(48).clamp(48.min(most).into(), most.into()) as u32
}
