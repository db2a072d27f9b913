//! Exponential integrals, incomplete gamma functions and error functions: the series at 0 (DLMF
//! 8.7.1, 8.19.8, 7.6.2), and Legendre's continued fraction wherever that is shorter.

use std::f64::consts::LOG2_E;
use std::sync::LazyLock;

use super::Parameter;
use super::gamma::{gamma, recip_gamma_of_constant};
use super::precision::{GUARD_BITS, LOW_BITS};
use super::series::{Expansion, Factor, Multiplier, Part, Series};
use super::strip::{Strip, at_least, exp};
use crate::{Ball, Magnitude};

/// A level of the fraction costs about three terms of a series, which has about `bits * 3/4` where
/// the two meet.
const BITS_PER_LEVEL: u32 = 4;
/// Levels that are allowed besides, so that low precisions use the fraction too.
const SPARE_LEVELS: u32 = 16;
/// The depth is estimated in `f64`, from an argument no larger than this.
const LARGEST_ESTIMATE: f64 = 1e100;

pub(super) static HALF: LazyLock<Parameter> = LazyLock::new(|| Parameter::rational((1, 2).into()));

/// `e^x E_v(x)` by Legendre's continued fraction, if few levels reach `bits`.
///
/// With `I_k` the integral of `e^(-x t) (t / (1 + t))^k (1 + t)^-v` over `t > 0`, the value is
/// `I_0 = 1 / (x + v - v r_1)`. Each `r_k = I_k / I_(k-1)` lies in (0, 1), and is
/// `k / (x + v + 2k - (v + k) r_(k+1))`.
pub(super) fn fraction(v: &Ball, x: &Ball, bits: u32) -> Option<Ball> {
    let mut diagonal = x + v;
    if !diagonal.is_positive() || !x.is_positive() {
        return None;
    }
    // Level k shrinks an error by the ratio of the recurrence's characteristic roots.
    let (order, place) = (v.mid().to_f64(), x.mid().to_f64().min(LARGEST_ESTIMATE));
    let mut gains = vec![0.0];
    while gains[gains.len() - 1] < f64::from(bits) {
        if gains.len() as u32 > bits / BITS_PER_LEVEL + SPARE_LEVELS {
            return None;
        }
        let k = gains.len() as f64;
        let root = 2.0 * k + order + place + ((order + place).powi(2) + 4.0 * k * place).sqrt();
        let gain = (root * root / (4.0 * k * (k + order).abs().max(1.0))).log2();
        gains.push(gains[gains.len() - 1] + gain.max(0.0));
    }
    let depth = Ball::with_val(u64::BITS, gains.len());
    let (mut above, one, two) = (v + &depth, Ball::one(2), Ball::with_val(2, 2));
    diagonal += &depth.mul_pow2(1);
    // r_k falls as x grows. At x = 0 it is k / (k + v - 1) for v > 1, and otherwise at most 1.
    let top = (depth.abs_upper() / (&above - &one).abs_lower()).min(Magnitude::ONE);
    let top = if v.is_positive() { top } else { Magnitude::ONE };
    let mut ratio = at_least(top).mul_pow2(-1).widened(top.mul_pow2(-1));
    for k in (1..gains.len()).rev() {
        above -= &one;
        diagonal -= &two;
        // The levels above shrink this one's roundings too.
        let precision = x.precision().saturating_sub(gains[k - 1] as u32) + GUARD_BITS;
        let mut below = diagonal.rounded_to(precision);
        below.sub_mul(&above.rounded_to(precision), &ratio);
        ratio = Ball::with_val(precision, k) / &below;
    }
    let value = (x + v - &(ratio * v)).recip().rounded_to(x.precision());
    // The estimate misses that an upper end near 1 is slow to fall where x is small.
    (value.accuracy() >= i64::from(bits) - i64::from(GUARD_BITS)).then_some(value)
}

/// `Q(a, x) = x^a E_(1-a)(x) / gamma(a)`, if the fraction serves.
pub(super) fn far_upper(a: &Parameter, x: &Ball, bits: u32) -> Option<Ball> {
    let order = a.ball(x.precision());
    let scaled = fraction(&(Ball::one(2) - &order), x, bits)?;
    Some((order * &x.ln() - x - &a.ln_gamma(x.precision())).exp() * &scaled)
}

/// `erfcx(x) = x e^(x^2) E_(1/2)(x^2) / sqrt(pi)` for `x > 0`, if the fraction serves.
pub(super) fn far_erfcx(x: &Ball, bits: u32) -> Option<Ball> {
    let precision = x.precision();
    let scaled = fraction(&Ball::with_val(precision, 0.5), &x.square(), bits)?;
    Some(scaled * x / &Ball::pi(precision).sqrt())
}

/// About the bits by which the series of `E_v` cancels.
pub(super) fn series_loss(v: f64, is_whole: bool, x: f64) -> f64 {
    LOG2_E * if is_whole && v > 0.0 { 2.0 * x } else { (x + v.min(0.0)).max(0.0) }
}

/// `first e^-w sum w^k / (b)_k`.
fn kummer(shift: i64, first: Ball, b: Ball) -> Part {
    Part::new(shift, Series::new(first, Ball::one(2), vec![b])).times(Factor::Decay)
}

pub(super) fn exponential_integral(v: &Parameter, bits: u32) -> Expansion {
    let (order, one) = (v.ball(bits), Ball::one(bits));
    let parts = match v.whole() {
        Some(n @ 1..) => {
            let scale = gamma(&order, bits).recip().mul_i64(if n % 2 == 0 { 1 } else { -1 });
            let series = Series::new(-&one, -one, vec![Ball::one(2)]);
            vec![
                Part::new(n - 1, Series::constant(scale)).times(Factor::Logarithm),
                Part::new(0, series.times(Multiplier::Reciprocal(n as u64))),
            ]
        }
        whole => {
            let a = &one - &order;
            let scale = recip_gamma_of_constant(&a, v.as_rational().map(|v| 1u8 - v.clone()));
            let power = Part::new(whole.unwrap_or(0) - 1, Series::constant(scale.recip()));
            vec![power.with_orders(whole.is_none().into()), kummer(0, -a.recip(), a + &one)]
        }
    };
    Expansion { degree: 1, order, parts }
}

/// The parts of a function, or of its complement to 1 if `sign` is -1.
fn complemented(part: Part, sign: i64, bits: u32) -> Vec<Part> {
    let one = (sign < 0).then(|| Part::new(0, Series::constant(Ball::one(bits))));
    one.into_iter().chain([part]).collect()
}

/// P if `sign` is 1, and Q if it is -1.
pub(super) fn incomplete_gamma(a: &Parameter, sign: i64, bits: u32) -> Expansion {
    let order = a.ball(bits);
    let above = &order + &Ball::one(2);
    let first = recip_gamma_of_constant(&above, a.as_rational().map(|a| a.clone() + 1u8));
    let part = kummer(a.whole().unwrap_or(0), first.mul_i64(sign), above);
    let parts = complemented(part.with_orders(a.whole().is_none().into()), sign, bits);
    Expansion { degree: 1, order, parts }
}

/// erf if `sign` is 1, and erfc if it is -1.
pub(super) fn error_function(sign: i64, bits: u32) -> Expansion {
    let first = Ball::with_val(bits, 2 * sign) / &Ball::pi(bits).sqrt();
    let parts = complemented(kummer(1, first, Ball::with_val(bits, 1.5)), sign, bits);
    Expansion { degree: 2, order: Ball::zero(2), parts }
}

// The next four bound |f(z) - f(centre)| on a strip.

pub(super) fn exponential_integral_change(v: &Parameter, strip: &Strip, value: &Ball) -> Magnitude {
    let left = strip.disc_left();
    if !left.is_positive() {
        return Magnitude::INFINITY;
    }
    // -E' / E <= 1 + (1 + max(0, -v)) / x
    let excess = if v.rough().is_positive() { Magnitude::ZERO } else { v.rough().abs_upper() };
    strip.monotone_change(value, Magnitude::ONE + (Magnitude::ONE + excess) / left.abs_lower())
}

pub(super) fn erfcx_change(strip: &Strip, value: &Ball) -> Magnitude {
    let left = strip.disc_left();
    // -f' / f is at most 1 / x and at most 2 for x > 0, and at most 2 + 2 |x| everywhere.
    let rate = match left.is_positive() {
        true => (Magnitude::ONE / left.abs_lower()).min(Magnitude::pow2(1)),
        false => (Magnitude::ONE + left.abs_upper()).mul_pow2(1),
    };
    strip.monotone_change(value, rate)
}

/// `|erf'(z)| = 2 / sqrt(pi) exp(y^2 - x^2)`, and `2 / sqrt(pi) < 5/4`.
pub(super) fn error_function_change(strip: &Strip) -> Magnitude {
    let nearest = strip.nearest().min(Magnitude::pow2(LOW_BITS.into()));
    let nearest =
        if nearest < Magnitude::pow2(-i64::from(LOW_BITS)) { Magnitude::ZERO } else { nearest };
    let exponent = at_least(strip.height).square() - &at_least(nearest).square();
    strip.reach() * exp(&exponent) * Magnitude::from_u64(5).mul_pow2(-2)
}

/// `|P'(z)| = |z|^(a-1) e^-x / gamma(a)`, for `Re z > 0`.
pub(super) fn incomplete_gamma_change(a: &Parameter, strip: &Strip) -> Magnitude {
    let (left, power) = (strip.left(), a.ball(LOW_BITS) - &Ball::one(2));
    let rest = &left + &a.ln_gamma(LOW_BITS);
    let at = |modulus: &Ball| exp(&(modulus.ln() * &power - &rest));
    strip.reach() * at(&left).max(at(&at_least(strip.farthest())))
}
