//! A start below the first root in O(1), from the hypergeometric series at a finite left end.

use rug::{Float, Integer};

use super::constant::Constant;
use super::equation::{Equation, Shape};
use super::jet::Jet;
use super::local::LocalEquation;
use super::point::Point;
use super::start::{LEAD, shorten};
use crate::ball::Fixed;
use crate::{Ball, Magnitude};

/// From about 4.3 on, the potential at the start is negative.
const MOST_EXPONENT: u8 = 3;
/// Covers the roundings of the terms.
const GUARD_BITS: i64 = 16;

/// As all roots are real, none precedes Newton's step from the left end. Up to there, the terms of
/// the series at that end alternate and fall, and so do those of its slope. `None` where direct
/// evaluation is as quick, or the exponent leaves the potential there too low for a march.
pub(super) fn start(equation: &Equation, precision: i64) -> Option<(LocalEquation, Jet)> {
    let (cleared, q) = (equation.ends[0].as_ref()?, &equation.q);
    let is_mild = !equation.has_root_apart(0) && *cleared <= Integer::from(q * MOST_EXPONENT) + q;
    (is_mild && equation.n as i64 >= precision).then_some(())?;
    let (end, sigma_slope) = if equation.shape == Shape::Jacobi { (-1, 2u8) } else { (0, 1) };
    let bits = u32::try_from(precision + GUARD_BITS).ok()?;
    let step = Float::with_val(bits, cleared) * sigma_slope / &equation.lambda;
    let local = shorten(equation, Point::from_float(&(step * (1.0 - LEAD) + end))?)?;
    let scale = i32::try_from(local.point.scale).ok()?;
    let offset = &local.point.mantissa - (Integer::from(end) << scale);
    let distance = Ball::with_val(bits, offset).mul_pow2(-scale);

    // Σ u_k and Σ k u_k, for u_0 = 1.
    let (mut term, mut value, mut slope) = (Ball::one(bits), Ball::one(bits), Ball::zero(bits));
    for k in 1.. {
        let divisor = (Integer::from(q * (k - 1)) + cleared) * sigma_slope * k;
        term = -(term * &distance).mul_integer(&equation.lambda_of_derivative(k - 1))
            / &Ball::with_val(bits, divisor);
        let size = term.abs_upper() * Magnitude::from_u64(k as u64);
        (size < Magnitude::ONE).then_some(())?;
        if size < Magnitude::pow2(-precision) {
            (value, slope) = (value.widened(size), slope.widened(size));
            break;
        }
        value += &term;
        slope += &term.mul_i64(k as i64);
    }
    let slope = (slope / &distance).mul_pow2(i32::try_from(local.unit).ok()?);
    let Constant { mantissa, exponent } = Constant::at_left_end(equation, cleared, precision);
    let at_end = if equation.n.is_multiple_of(2) { mantissa } else { -mantissa };
    let fixed = |part: Ball| Fixed::new(&(part * &at_end), bits.into());
    let (value, slope) = (fixed(value)?, fixed(slope)?);
    let (error, exponent) = (value.error.max(slope.error), exponent - i64::from(bits));
    let jet = Jet { value: value.count, slope: slope.count, error, unit: local.unit, exponent };
    Some((local, jet))
}
