//! A weight whose moments have closed forms.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use exactquad_eigen::recurrence::Coefficients;
use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Domain, Exact, MomentSteps, Weight, brief};

use super::Measure;
use super::audit::{self, CLAIM_BITS, Claim};
use super::recurrence::{self, Demand};
use crate::base::precision::{self, PRECISION_CEILING, Shortfall};
use crate::number::evaluate::{self, BallSigns};
use crate::{Error, Limits, Result};

/// Covers the roundings in a few steps.
const GUARD_BITS: u64 = 64;
/// A first guess of the bits that cancel. Integration by parts loses about log2(k) at moment k.
const LOSS_PER_MOMENT: u64 = 6;
/// The guess is corrected this often before the caller's own loop has to step in.
const PASSES: usize = 9;
/// A run of moments also serves a request for this many fewer.
const SLACK: usize = 8;

/// A recurrence that does not come from moments has the same few constants at any length, so this
/// many moments of it are audited.
const MOST_AUDITED_MOMENTS: usize = 40;

/// What was last derived, and for how many moments: every attempt asks for it again.
struct Derived<T>(Mutex<Option<(usize, Option<Arc<T>>)>>);

impl<T> Derived<T> {
    fn longest(&self) -> Option<Arc<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()?.1
    }

    /// A result for `count` moments or more. `None` if they are too large to derive.
    fn at_least(
        &self,
        count: usize,
        derive: impl FnOnce() -> Result<Option<T>>,
    ) -> Result<Option<Arc<T>>> {
        // Deriving may wait for other threads' tasks, which may come here too: hold no lock then.
        let cache = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let last = cache().clone();
        match last {
            Some((reached, Some(found))) if (count..=count + SLACK).contains(&reached) => {
                Ok(Some(found))
            }
            Some((failed, None)) if failed <= count => Ok(None),
            // A short run is cheaper to derive again than to evaluate as part of a long one.
            Some((reached, _)) if reached > count => Ok(derive()?.map(Arc::new)),
            _ => {
                let found = derive()?.map(Arc::new);
                *cache() = Some((count, found.clone()));
                Ok(found)
            }
        }
    }
}

pub(super) struct Formula {
    weight: Weight,
    closed_forms: Derived<Vec<Exact>>,
    steps: Derived<MomentSteps>,
    /// The bits that were last seen to cancel in the steps.
    loss: AtomicU32,
    /// Of the longest run of moments that was given out.
    claim: Mutex<Option<Claim>>,
    /// The limit on working memory, in bytes.
    memory: u64,
}

impl Formula {
    pub fn new(weight: Weight, limits: &Limits) -> Self {
        let (closed_forms, steps) = (Derived(Mutex::default()), Derived(Mutex::default()));
        Self {
            weight,
            closed_forms,
            steps,
            loss: AtomicU32::new(0),
            claim: Mutex::default(),
            memory: limits.working_memory as u64,
        }
    }

    fn steps(&self, count: usize) -> Result<Option<Arc<MomentSteps>>> {
        self.steps.at_least(count, || Ok(self.weight.moment_steps(count, &BallSigns)?))
    }

    /// What was given out: moments in balls, closed forms, and a recurrence that needed neither.
    fn claims(&self, demand: Demand) -> Vec<Claim> {
        let in_balls = self.claim.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let closed = self.closed_forms.longest().and_then(|all| {
            let ends = [all.first()?.clone(), all.last()?.clone()];
            let values = evaluate::complex_constants(&ends, CLAIM_BITS).try_into().ok()?;
            Some(Claim { order: all.len() - 1, values })
        });
        let mut claims: Vec<Claim> = in_balls.into_iter().chain(closed).collect();
        let moments = demand.moments.min(MOST_AUDITED_MOMENTS);
        if claims.iter().all(|claim| claim.order + 1 < moments)
            && self.weight.rational_multiple().is_some()
            && let Ok(found) =
                recurrence::enclose(self, Demand { moments, bits: CLAIM_BITS, ..demand })
        {
            claims.extend(Claim::of_moments(&recurrence::moments(&found)));
        }
        claims
    }

    fn too_large(&self, count: usize) -> Error {
        Error::past_limit(format!(
            "{count} moments of {} are past the limit on exact arithmetic; lower -n, or raise \
             `Limits::number_bits` in the library",
            brief(self.name())
        ))
    }

    /// Every pass encloses the moments. The loop only seeks a precision that makes them narrow.
    fn enclose(&self, steps: &MomentSteps, count: usize, bits: u32) -> Result<Vec<Ball>> {
        let at = |precision: u32| {
            let constants = evaluate::constants(steps.constants(), precision);
            let mut moments = steps.evaluate(&constants, |a, b| a + b, |a, b| a.clone() * b);
            moments.truncate(count);
            moments
        };
        if steps.is_closed_form() {
            return Ok(at(bits));
        }
        let mut passes = 1..;
        let moments = precision::refine(self.loss.load(Relaxed)..=u32::MAX, |loss| {
            let precision =
                self.affordable(steps, count, u64::from(bits) + GUARD_BITS + u64::from(loss))?;
            let (moments, pass) = (at(precision), passes.next());
            let more = match accuracy(&moments) {
                Some(reached) => {
                    let lost = precision - reached.clamp(0, precision.into()) as u32;
                    self.loss.store(lost, Relaxed);
                    (reached < i64::from(bits)).then(|| lost.saturating_sub(loss))
                }
                // Not even the first is known, so the constants overflow or underflow.
                None if pass > Some(1) && moments.iter().all(Ball::may_be_zero) => None,
                None => Some(loss + (LOSS_PER_MOMENT * count as u64 + GUARD_BITS) as u32),
            };
            let more = more.filter(|_| pass < Some(PASSES));
            Ok::<_, Error>((moments, more.map_or(Shortfall::None, Shortfall::Bits)))
        })?;
        Ok(moments.iter().map(|moment| moment.rounded_to(bits)).collect())
    }

    /// `precision`, if the constants and two rows of steps fit in memory at it.
    fn affordable(&self, steps: &MomentSteps, count: usize, precision: u64) -> Result<u32> {
        let numbers = (steps.constants().len() + 2 * count) as u64;
        if numbers.saturating_mul(precision / 8) <= self.memory
            && precision < u64::from(PRECISION_CEILING)
        {
            return Ok(precision as u32);
        }
        Err(Error::past_limit(format!(
            "{count} moments of {} need {precision} bits each, past the limit of {} MB of working \
             memory; ask for fewer nodes or digits",
            brief(self.name()),
            self.memory >> 20
        )))
    }
}

/// The worst relative accuracy, leaving out moments that may be zero, as every other one can be.
/// `None` if both of the last two may be: steps lose more as they go on.
fn accuracy(moments: &[Ball]) -> Option<i64> {
    let nonzero = moments.iter().filter(|moment| !moment.may_be_zero());
    let is_lost = moments.iter().rev().take(2).all(Ball::may_be_zero);
    nonzero.map(Ball::accuracy).min().filter(|_| !is_lost)
}

impl Measure for Formula {
    fn name(&self) -> String {
        self.weight.name()
    }

    fn domain(&self) -> Option<&Domain> {
        Some(self.weight.domain())
    }

    fn moments(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        if let (1, Some(classical)) = (count, self.classical()) {
            return Ok(vec![evaluate::constant(&classical.mass, bits)]);
        }
        // The closed forms of a discrete family are polynomials in its parameters, and grow long.
        if self.classical().is_none()
            && let Some(found) = self.recurrence(count.div_ceil(2), bits + GUARD_BITS as u32)?
        {
            let moments = recurrence::moments(&found);
            return Ok(moments[..count].iter().map(|moment| moment.rounded_to(bits)).collect());
        }
        let steps = self.steps(count)?.ok_or_else(|| self.too_large(count))?;
        let moments = self.enclose(&steps, count, bits)?;
        // A mass out of range has cures of its own, which the caller knows.
        if let Some(order @ 1..) = moments.iter().position(|moment| !moment.is_finite())
            && steps.constants().iter().any(evaluate::overflows)
        {
            return Err(Error::past_limit(format!(
                "moment {order} is past the limit on the size of numbers, about 10^(3e8); ask for \
                 fewer nodes, or narrow the weight"
            )));
        }
        let mut claim = self.claim.lock().unwrap_or_else(PoisonError::into_inner);
        if claim.as_ref().is_none_or(|claim| claim.order < count) {
            *claim = Claim::of_moments(&moments);
        }
        Ok(moments)
    }

    fn circle_moments(&self, count: usize, bits: u32) -> Result<Vec<ComplexBall>> {
        let moments = self.exact_moments(count)?.ok_or_else(|| self.too_large(count))?;
        Ok(evaluate::complex_constants(&moments, bits))
    }

    fn exact_moments(&self, count: usize) -> Result<Option<Vec<Exact>>> {
        let derive = || Ok(self.weight.moments(count, &BallSigns)?);
        Ok(self.closed_forms.at_least(count, derive)?.map(|all| all[..count].to_vec()))
    }

    fn has_long_closed_forms(&self, count: usize) -> Result<bool> {
        Ok(self.steps(count)?.is_some_and(|steps| !steps.is_closed_form()))
    }

    fn is_simplified(&self) -> bool {
        self.weight.density().is_some() || self.weight.split().is_some()
    }

    fn audit(&self, demand: Demand) -> Result<()> {
        // A classical family by its name never met the normal form.
        if self.classical().is_some() && self.weight.is_positive() {
            return Ok(());
        }
        let parts = self.weight.split();
        let continuous = parts.as_ref().map_or(&self.weight, |[continuous, _]| continuous);
        let Some(density) = continuous.density() else { return Ok(()) };
        #[cfg(test)]
        let density =
            &audit::tests::TYPED.with_borrow(|typed| typed.clone()).unwrap_or(density.clone());
        let mut claims = self.claims(demand);
        if let Some([_, masses]) = &parts {
            let masses = Formula::new(masses.clone(), demand.limits);
            for Claim { order, values } in &mut claims {
                let Ok(own) = masses.complex_moments(*order + 1, CLAIM_BITS) else { return Ok(()) };
                *values = [&values[0] - &own[0], &values[1] - &own[*order]];
            }
        }
        let has_moment = |order: usize| self.moments(order + 1, CLAIM_BITS).is_ok();
        audit::check(density, self.weight.domain(), &claims, has_moment)
    }

    fn exact_recurrence(&self, count: usize) -> Result<Option<Coefficients<Exact>>> {
        Ok(self.weight.recurrence(count).map(|(alpha, beta)| Coefficients { alpha, beta }))
    }

    fn atoms(&self, bits: u32) -> Option<Vec<[Ball; 2]>> {
        let atoms = self.weight.atoms().filter(|_| !self.is_on_circle())?.iter();
        Some(
            atoms.map(|(point, mass)| [point, mass].map(|c| evaluate::constant(c, bits))).collect(),
        )
    }

    fn weight(&self) -> Option<&Weight> {
        Some(&self.weight)
    }
}
