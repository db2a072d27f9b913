//! Airy's function Ai: its Maclaurin series (DLMF 9.4.1), Bessel functions of order 1/3 far from 0
//! (DLMF 9.6), and a saddle-point bound on its integral.

use std::f64::consts::LOG2_E;
use std::sync::LazyLock;

use rug::Rational;

use super::Parameter;
use super::asymptotic::Sector;
use super::gamma::recip_gamma_of_constant;
use super::precision::LOW_BITS;
use super::series::{Expansion, Part, Series};
use super::strip::{Strip, at_least, exp};
use crate::{Ball, Magnitude};

/// The saddle is estimated in `f64`, from numbers no larger than this. Any estimate is sound.
const LARGEST_ESTIMATE: f64 = 1e100;

pub(crate) static THIRD: LazyLock<Parameter> = LazyLock::new(|| Parameter::rational((1, 3).into()));

/// `3^(-2/3) / gamma(2/3) 0F1(; 2/3; x^3 / 9) - 3^(-1/3) / gamma(1/3) x 0F1(; 4/3; x^3 / 9)`.
pub(super) fn expansion(bits: u32) -> Expansion {
    let thirds = |count: i32| Ball::with_val(bits, count).div_i64(3);
    let part = |shift: i32| {
        let scale = Ball::with_val(bits, 3).cbrt().powi((shift - 2).into())
            * &recip_gamma_of_constant(&thirds(2 - shift), Some(Rational::from((2 - shift, 3))));
        let lower = vec![Ball::one(2), thirds(2 + 2 * shift)];
        let series = Series::new(scale.mul_i64((1 - 2 * shift).into()), thirds(1).square(), lower);
        Part::new(shift.into(), series)
    };
    Expansion { degree: 3, order: Ball::zero(2), parts: vec![part(0), part(1)] }
}

/// About the bits by which the Maclaurin series cancels.
pub(super) fn series_loss(x: f64) -> f64 {
    LOG2_E * x.abs().powf(1.5) * if x > 0.0 { 4.0 / 3.0 } else { 2.0 / 3.0 }
}

/// The value, if Hankel's series reaches `bits` at `zeta = 2/3 |x|^(3/2)`.
pub(super) fn far(x: &Ball, bits: u32) -> Option<Ball> {
    let precision = x.precision();
    let root = x.abs().sqrt();
    let zeta = (&root * &x.abs()).mul_pow2(1).div_i64(3);
    let hankel = THIRD.hankel(bits);
    let cut = hankel.series.reaching(&zeta, Sector::RightHalf, bits)?;
    let root_three = Ball::with_val(precision, 3).sqrt();
    if x.is_positive() {
        return Some(root / &(root_three * &Ball::pi(precision)) * &cut.k(&zeta));
    }
    let [j, y] = hankel.j_and_y(&cut, &zeta);
    Some((j - &(y / &root_three)) * &root.mul_pow2(-1))
}

/// At least `|Ai|` and `|Ai'|`. On the path `Im t = eta > 0`, Airy's integral gives
/// `|Ai(x + iy)| <= exp(eta^3 / 3 - x eta + y^2 / (4 eta)) / (2 sqrt(pi eta))`.
pub(super) fn moduli(strip: &Strip) -> [Magnitude; 2] {
    let (left, height) = (strip.left(), at_least(strip.height));
    let [x, y] =
        [&left, &height].map(|x| x.mid().to_f64().clamp(-LARGEST_ESTIMATE, LARGEST_ESTIMATE));
    // The saddle is at Re sqrt(z), but the factor in front calls for some distance from 0.
    let root = ((x.hypot(y) + x.abs()) / 2.0).sqrt();
    let saddle = if x < 0.0 { y / (2.0 * root) } else { root };
    let eta = Ball::with_val(LOW_BITS, saddle.max(0.5 / (1.0 + x.abs())));
    let exponent =
        eta.powi(3).div_i64(3) - &(&left * &eta) + &(height.square() / &eta).mul_pow2(-2);
    let width = (&eta * &Ball::pi(LOW_BITS)).sqrt().recip().abs_upper();
    let modulus = exp(&exponent) * width.mul_pow2(-1);
    // The derivative has a factor |t| more, whose mean is at most this.
    let mean = eta.abs_upper() + (strip.height / eta.abs_lower()).mul_pow2(-1) + width;
    [modulus, modulus * mean]
}
