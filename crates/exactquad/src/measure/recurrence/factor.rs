//! The recurrence of a classical weight times a rational function, in O(n) a pole or degree.

use exactquad_eigen::Ball;
use exactquad_eigen::recurrence::Coefficients;
use exactquad_eigen::recurrence::christoffel::{divide, multiply};
use exactquad_moments::{Classical, Exact, Family};

use super::{Demand, classical};
use crate::Result;
use crate::measure::Measure;
use crate::number::evaluate;

/// A numerator takes the square of its degree in products, of bits that grow with it. Moments are
/// quicker beyond this degree, and one more for each [`COEFFICIENTS_PER_DEGREE`].
const MOST_DEGREE: usize = 32;
const COEFFICIENTS_PER_DEGREE: usize = 6;

/// `classical` times `numerator(x)`, over the product of `x - pole`.
pub(super) struct Factored {
    classical: Classical,
    numerator: Vec<Exact>,
    /// Outside the closed interval.
    poles: Vec<Pole>,
}

struct Pole {
    at: Exact,
    /// The end of the interval that is nearer.
    end: Exact,
    /// About the distance from that end, in the classical variable.
    distance: f64,
}

impl Factored {
    pub fn of(measure: &dyn Measure) -> Option<Self> {
        let weight = measure.weight()?;
        let (classical, numerator, poles) = weight.rational_multiple()?;
        let numerator = numerator.coefficients().to_vec();
        let (shift, scale) = (&classical.shift, &classical.scale);
        // Each end, with the direction that leads out of the interval.
        let ends = match classical.family {
            Family::Jacobi { .. } => vec![(shift + scale, scale.clone()), (shift - scale, -scale)],
            Family::Laguerre { .. } => vec![(shift.clone(), -scale)],
            Family::Hermite => Vec::new(),
            _ => return None,
        };
        let place = |at: Exact| {
            ends.iter().find_map(|(end, outward)| {
                let distance =
                    evaluate::constant(&(&at - end), 32) / &evaluate::constant(outward, 32);
                let pole =
                    || Pole { at: at.clone(), end: end.clone(), distance: distance.mid().to_f64() };
                distance.is_positive().then(pole)
            })
        };
        let poles = poles.into_iter().map(|pole| place(pole.into())).collect::<Option<_>>()?;
        (!numerator.is_empty()).then_some(Self { classical, numerator, poles })
    }

    /// The coefficients and the precision that was used. `None` if moments would be quicker.
    pub fn recurrence(&self, demand: Demand, extra: f64) -> Result<Option<(Coefficients, u32)>> {
        let (n, degree) = (demand.count(), self.numerator.len() - 1);
        if degree > MOST_DEGREE + n / COEFFICIENTS_PER_DEGREE {
            return Ok(None);
        }
        // Each factor costs a few bits in a ball, and a numerator about two for each doubling of n.
        let factors = self.poles.len() + degree * 3 * (n.ilog2() as usize + 1);
        let precision = demand.working(extra + 4.0 * factors as f64)?;
        // The number of coefficients needed after each pole, last pole first.
        let mut lengths = vec![(n + degree + 1) as f64];
        for (index, pole) in self.poles.iter().rev().enumerate() {
            lengths.push(self.length_before(pole, lengths[index], precision));
        }
        let length = lengths.pop().unwrap_or(0.0);
        // A term costs what ten entries of the n^2 in Chebyshev's table do, but in shorter numbers.
        let steps = length * self.poles.len().max(1) as f64;
        let is_cheap = steps <= (n * n / 4 + n + degree + 64) as f64;
        if !is_cheap || (Demand { moments: 2 * length as usize, ..demand }).working(extra).is_err()
        {
            return Ok(None);
        }
        let pattern = Ball::zero(precision);
        let Some(mut found) = classical(&self.classical, length as usize, &pattern) else {
            return Ok(None);
        };
        for (pole, &length) in self.poles.iter().zip(lengths.iter().rev()) {
            let [at, end] = [&pole.at, &pole.end].map(|x| evaluate::constant(x, precision));
            found = divide(&found, &at, &end, length as usize);
        }
        let numerator = evaluate::constants(&self.numerator, precision);
        Ok(Some((multiply(found, &numerator, demand.moments, precision), precision)))
    }

    /// A guess of where a continued fraction must start to be right to `bits` at `length`.
    fn length_before(&self, pole: &Pole, length: f64, bits: u32) -> f64 {
        let decay = f64::from(bits) * std::f64::consts::LN_2;
        let guess = match self.classical.family {
            // The error falls as exp(-4 sqrt(k distance)).
            Family::Laguerre { .. } => {
                let root = length.sqrt() + decay / (4.0 * pole.distance.sqrt());
                root * root + decay / 2.0
            }
            _ => length + decay / (2.0 * (1.0 + pole.distance).acosh()),
        };
        guess.ceil() + 4.0
    }
}
