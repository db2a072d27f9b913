//! The recurrence from ordinary moments: in which basis to work, and at what precision.
//!
//! The choices here are guesses, and can only cost time. In powers of x, Chebyshev's algorithm in
//! balls loses about `2 n log2(n)` bits; in polynomials that suit the weight, about `3 n`.

use exactquad_eigen::algebra::polynomial::integral;
use exactquad_eigen::recurrence::chebyshev::{self, ModifiedMoments, Reference};
use exactquad_eigen::recurrence::gram::Guess;
use exactquad_eigen::recurrence::{Coefficients, recentre};
use exactquad_eigen::{Ball, Magnitude};
use exactquad_moments::Domain;
use rug::Float;

use super::Demand;
use super::power_law::PowerLaw;
use crate::Result;
use crate::measure::Measure;
use crate::number::evaluate;

/// Below this many moments, the numbers are too short for a change of basis to pay.
pub(super) const MANY_MOMENTS: usize = 100;
/// The moments of the trial run that shows where a weight lies.
const TRIAL_MOMENTS: usize = 16;
/// From this many moments on, a guess of the recurrence pays, and is fitted to the second number.
pub(super) const VERY_MANY_MOMENTS: usize = 400;
const FITTED_MOMENTS: usize = 66;
/// Bits that the modified algorithm loses for each coefficient; up to 2.9 is measured.
const MODIFIED_LOSS: f64 = 3.0;
/// The same with a guessed reference, besides one for each unit of its power; up to 3.7 is measured.
const GUESSED_LOSS: f64 = 3.5;

/// Where a weight lies: about the limits of `alpha_k` and of `sqrt(beta_k)`.
#[derive(Clone)]
pub(super) struct Place {
    middle: Float,
    quarter: Float,
}

impl Place {
    fn of_interval(measure: &dyn Measure) -> Option<Self> {
        let Domain::Interval(lower, upper) = measure.domain()? else { return None };
        let (lower, upper) = (lower.finite()?, upper.finite()?);
        let quarter = evaluate::constant(&(upper - lower), 64).mul_pow2(-2);
        let twice = evaluate::constant(&(upper + lower), 64);
        let distance = (twice.abs_upper() / quarter.abs_lower()).exponent().unwrap_or(0);
        let middle =
            evaluate::constant(&(upper + lower), 64 + u32::try_from(distance).unwrap_or(0));
        quarter
            .is_positive()
            .then(|| Self { middle: middle.mul_pow2(-1).into_mid(), quarter: quarter.into_mid() })
    }

    fn of_recurrence(trial: &Coefficients) -> Option<Self> {
        let k = trial.alpha.len().checked_sub(1).filter(|&k| k > 0)?;
        let quarter = Float::with_val(64, trial.beta[k].mid()).abs().sqrt();
        Some(Self { middle: trial.alpha[k].mid().clone(), quarter })
    }

    /// Whether this is about as wide as `interval`. Supplied moments may belie the interval given
    /// with them, and would then outgrow the integers of the change of basis without bound.
    fn fills(&self, interval: &Self) -> bool {
        (0.25..16.0).contains(&Float::with_val(53, &self.quarter / &interval.quarter).to_f64())
    }

    /// `log2(constant + factor |middle| / quarter)`.
    fn log2_distance(&self, constant: f64, factor: f64) -> f64 {
        let distance = Float::with_val(53, &self.middle / &self.quarter).abs();
        Magnitude::from_float(&(distance * factor + constant)).log2()
    }
}

pub(super) enum Method {
    /// In powers of x, for a weight that lies here if that is known.
    Powers(Option<Place>),
    /// In Chebyshev polynomials for an interval that the weight fills.
    Modified(Place),
    /// In polynomials whose recurrence is a guess at that of a weight on an unbounded interval.
    Guessed(PowerLaw),
}

impl Method {
    pub fn choose(measure: &dyn Measure, demand: Demand) -> Result<Self> {
        let interval = Place::of_interval(measure);
        let plain = Self::Powers(interval.clone());
        if demand.moments < MANY_MOMENTS || measure.is_uncertain() {
            return Ok(plain);
        }
        let trial = |moments: usize| {
            let small = Demand { moments, bits: 16, ..demand };
            small
                .pursue(|extra| plain.recurrence(measure, small, extra.into()), |found| Some(found))
        };
        if interval.is_none()
            && demand.moments >= VERY_MANY_MOMENTS
            && let Some(law) = PowerLaw::fit(trial(FITTED_MOMENTS)?)
        {
            return Ok(Self::Guessed(law));
        }
        Ok(match (interval, Place::of_recurrence(&trial(TRIAL_MOMENTS)?)) {
            (Some(interval), Some(seen)) if seen.fills(&interval) => Self::Modified(interval),
            (interval, seen) => Self::Powers(seen.or(interval)),
        })
    }

    /// The coefficients, with `extra` bits beyond the guess, and the precision that was used.
    pub fn recurrence(
        &self,
        measure: &dyn Measure,
        demand: Demand,
        extra: f64,
    ) -> Result<(Coefficients, u32)> {
        let n = demand.count() as f64;
        let precision = demand.working(extra + n * self.loss_per_coefficient(measure, n))?;
        let mut values = measure.moments(demand.moments, precision)?;
        let centre = measure.centre().map(|centre| evaluate::constant(&centre, precision));
        demand.progress.begin(demand.moments.pow(2) / 4);
        let progress = |entries| demand.progress.advance(entries);
        let found = match self {
            Self::Modified(place) => {
                let short = demand.working(extra + 32.0 + n * MODIFIED_LOSS)?.min(precision);
                modified(values, place, centre, [precision, short], &progress)
            }
            Self::Guessed(law) => {
                let short =
                    demand.working(extra + 32.0 + n * (GUESSED_LOSS + law.power))?.min(precision);
                if centre.as_ref().is_some_and(Ball::is_zero) {
                    clear_odd(&mut values);
                }
                let (count, reference) = (demand.moments, law.reference(demand.moments));
                let values = chebyshev::modified_moments(values, &reference, precision);
                let values = values.iter().map(|moment| moment.rounded_to(short)).collect();
                let moments =
                    ModifiedMoments { reference: Reference::Recurrence(&reference), values, count };
                chebyshev::recurrence(moments, centre.as_ref(), short, &progress)
            }
            Self::Powers(_) => {
                if centre.as_ref().is_some_and(Ball::is_zero) {
                    clear_odd(&mut values);
                }
                match measure.is_uncertain().then(|| Guess::new(&values, precision)).flatten() {
                    Some(guess) => guess.refine(|k, l| integral(&guess.product(k, l), &values)),
                    None => {
                        let moments = ModifiedMoments {
                            reference: Reference::Powers,
                            values,
                            count: demand.moments,
                        };
                        chebyshev::recurrence(moments, centre.as_ref(), precision, &progress)
                    }
                }
            }
        };
        Ok((found, precision))
    }

    fn loss_per_coefficient(&self, measure: &dyn Measure, n: f64) -> f64 {
        match self {
            // Fitted to runs on finite and infinite intervals, for n from 5 to 160.
            Self::Powers(Some(place)) => 1.0 + 2.0 * place.log2_distance(n.sqrt(), n / 2.0),
            Self::Powers(None) if measure.centre().is_some_and(|c| c.is_zero()) => 1.0 + n.log2(),
            Self::Powers(None) => 1.0 + 2.0 * (n.sqrt() + n).log2(),
            // Fitted to runs with powers from 1/4 to 2. A weight far from 0 loses more.
            Self::Guessed(law) if measure.centre().is_some_and(|c| c.is_zero()) => {
                GUESSED_LOSS + law.power
            }
            Self::Guessed(law) => GUESSED_LOSS + 2.0 + law.power + 2.0 * law.log2_remoteness(),
            // An error in the moments grows as the polynomials do at y = 1 + |middle| / quarter
            // half-widths from their middle: by y + sqrt(y^2 + 1) < 2 y + 1/2 a degree.
            // Balls widen a little faster, as `MODIFIED_LOSS` shows for y = 1.
            Self::Modified(place) => 2.0 * place.log2_distance(2.9, 2.0),
        }
    }
}

fn clear_odd(moments: &mut [Ball]) {
    moments.iter_mut().skip(1).step_by(2).for_each(|moment| *moment = Ball::zero(2));
}

/// Works in `u = (x - origin) / quarter`, in which the interval is about [-2, 2]. The change of
/// basis needs `precision` bits, and what follows only `short`.
pub(super) fn modified(
    mut moments: Vec<Ball>,
    place: &Place,
    centre: Option<Ball>,
    [precision, short]: [u32; 2],
    progress: &dyn Fn(usize),
) -> Coefficients {
    let (count, quarter) = (moments.len(), Ball::exact(place.quarter.clone()));
    let middle = centre.clone().unwrap_or_else(|| Ball::exact(place.middle.clone()));
    // A middle this near zero is as good as zero, and dividing by its powers would be costly.
    let is_near = middle.abs_lower() * Magnitude::from_u64(count as u64) <= quarter.abs_upper();
    let (origin, centre) = if is_near {
        recentre::rescale(&mut moments, &quarter, precision);
        (Ball::zero(2), centre.map(|centre| centre / &quarter))
    } else {
        recentre::affine(&mut moments, &middle, &quarter, precision);
        (middle, centre.map(|_| Ball::zero(2)))
    };
    if centre.as_ref().is_some_and(Ball::is_zero) {
        clear_odd(&mut moments);
    }
    let values =
        recentre::second_kind(&moments, precision).iter().map(|m| m.rounded_to(short)).collect();
    let moments = ModifiedMoments { reference: Reference::SecondKind, values, count };
    let mut found = chebyshev::recurrence(moments, centre.as_ref(), short, progress);
    for alpha in &mut found.alpha {
        *alpha = (alpha.rounded_to(short) * &quarter).rounded_to(precision) + &origin;
    }
    for beta in found.beta.iter_mut().skip(1) {
        *beta = &*beta * &quarter * &quarter;
    }
    found
}
