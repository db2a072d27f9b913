//! The recurrence of a classical weight times a rational function, in O(n) a pole or degree.

use exactquad_eigen::{Ball, Magnitude};
use exactquad_moments::{Classical, Exact, Family};

use super::Demand;
use super::chebyshev::{self, ModifiedMoments, Reference};
use crate::measure::{Coefficients, Measure};
use crate::{Result, evaluate};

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
        let mut found = classical_recurrence(&self.classical, length as usize, precision);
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

/// The first `count` coefficients of a classical weight.
fn classical_recurrence(classical: &Classical, count: usize, precision: u32) -> Coefficients {
    let enclose = |value: &Exact| evaluate::constant(value, precision);
    let integer = |k: i64| Ball::with_val(precision, k);
    // In terms of a + 1 and b + 1, which are positive, no sum below cancels.
    let above = |exponent: &Exact| enclose(&(exponent + &1.into()));
    let pairs: Vec<(Ball, Ball)> = match &classical.family {
        Family::Jacobi { a, b } => {
            let (difference, sum) = (enclose(&(b - a)), enclose(&(a + b)));
            let (a, b) = (above(a), above(b));
            let both = &a + &b;
            let pair = |k: i64| {
                if k == 0 {
                    return (&difference / &both, integer(0));
                }
                let s = integer(2 * k - 2) + &both;
                let alpha = &difference * &sum / &((integer(2) + &s) * &s);
                let beta = ((integer(k - 1) + &a) * &(integer(k - 1) + &b)).mul_i64(4 * k);
                let below = s.square() * &(integer(1) + &s);
                // At k = 1 the factor a + b + 1, which may be zero, cancels.
                if k == 1 {
                    return (alpha, beta / &below);
                }
                (alpha, beta * &(integer(k - 2) + &both) / &(below * &(s - &integer(1))))
            };
            (0..count as i64).map(pair).collect()
        }
        Family::Laguerre { a } => {
            let a = above(a);
            (0..count as i64)
                .map(|k| (integer(2 * k) + &a, (integer(k - 1) + &a).mul_i64(k)))
                .collect()
        }
        // Hermite: `Factored::of` admits nothing else.
        _ => (0..count as i64).map(|k| (integer(0), integer(k).mul_pow2(-1))).collect(),
    };
    let (shift, scale) = (enclose(&classical.shift), enclose(&classical.scale));
    let square = scale.square();
    let (alpha, mut beta): (_, Vec<Ball>) =
        pairs.into_iter().map(|(alpha, beta)| (alpha * &scale + &shift, beta * &square)).unzip();
    beta[0] = enclose(&classical.mass);
    Coefficients { alpha, beta }
}

/// The first `count` coefficients for the measure divided by `x - pole`. The measure has one sign,
/// and `end` lies between its support and the pole.
///
/// They follow from the ratios `r_k` of consecutive integrals of `p_k / (pole - x)`, which obey
/// `r_(k-1) = beta_k / (pole - alpha_k - r_k)`. Run backwards, this forgets its start.
pub(super) fn divide(known: &Coefficients, pole: &Ball, end: &Ball, count: usize) -> Coefficients {
    let Coefficients { alpha, beta } = known;
    let precision = pole.precision();
    // The last r_k lies between 0 and p_(k+1)(end) / p_k(end).
    let bound = alpha
        .iter()
        .zip(beta)
        .skip(1)
        .fold(end - &alpha[0], |pivot, (alpha, beta)| (end - alpha) - &(beta / &pivot));
    let half = bound.mul_pow2(-1);
    let spread: Magnitude = half.abs_upper();
    let mut ratio = half.rounded_to(precision).widened(spread);
    // ratios[k] = r_(k-1)
    let mut ratios = vec![Ball::zero(2); count + 1];
    for k in (0..alpha.len()).rev() {
        ratio = &beta[k] / &((pole - &alpha[k]) - &ratio);
        if k <= count {
            ratios[k] = ratio.clone();
        }
    }
    let pair = |k: usize| match k {
        0 => (&alpha[0] + &ratios[1], -&ratios[0]),
        _ => (&ratios[k + 1] - &ratios[k] + &alpha[k], &beta[k - 1] * &ratios[k] / &ratios[k - 1]),
    };
    let (alpha, beta) = (0..count).map(pair).unzip();
    Coefficients { alpha, beta }
}

/// The coefficients that `count` moments of the measure times a polynomial determine. In the
/// measure's own polynomials all but the first few of those moments vanish.
fn multiply(
    mut known: Coefficients,
    polynomial: &[Ball],
    count: usize,
    precision: u32,
) -> Coefficients {
    if let [constant] = polynomial {
        known.beta[0] *= constant;
        return known;
    }
    // Horner's rule in that basis, where x p_l = p_(l+1) + alpha_l p_l + beta_l p_(l-1).
    let mut values: Vec<Ball> = Vec::new();
    for coefficient in polynomial.iter().rev() {
        let mut next = [&[coefficient.rounded_to(precision)], &values[..]].concat();
        for (l, value) in values.iter().enumerate() {
            next[l].add_mul(&known.alpha[l], value);
            if l > 0 {
                next[l - 1].add_mul(&known.beta[l], value);
            }
        }
        values = next;
    }
    let mut norm = Ball::one(precision);
    for (value, beta) in values.iter_mut().zip(&known.beta) {
        norm *= beta;
        *value *= &norm;
    }
    values.truncate(count);
    let moments = ModifiedMoments { reference: Reference::Recurrence(&known), values, count };
    chebyshev::recurrence(moments, None, precision, &|_| ())
}
