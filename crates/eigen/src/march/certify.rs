//! Newton's step with a bound on its remainder: from a jet next to a root to enclosures of that
//! root and its weight.

use rug::{Assign, Float, Integer};

use super::bound::Bound;
use super::constant::Constant;
use super::jet::Jet;
use super::local::LocalEquation;
use crate::limbs::{bit_length, lower, shift, upper};
use crate::{Ball, Magnitude};

/// The Newton step and the relative errors must be at most the reciprocal of this power of two.
const SMALL: i64 = 8;

/// What a jet next to a root proves of that root and its weight.
#[derive(Clone, Copy)]
pub(super) struct NewtonBounds<B> {
    /// `η >= E / |D|`
    slope_error: B,
    /// `ε^2`, where `ε >= |y / ℓy'|`.
    curvature: B,
}

impl<B: Bound> NewtonBounds<B> {
    /// From at least `|Y|`, at most `|D|`, and `E`. `None` if the jet is too far or too uncertain.
    #[inline(always)]
    pub fn new(value: B, slope: B, error: B) -> Option<Self> {
        let (slope_error, step) = (error / slope, (value + error) / slope.sub_down(error));
        (slope_error.larger(step).scaled(SMALL) <= B::exact(1))
            .then(|| Self { slope_error, curvature: step * step })
    }

    /// At least the distance from `x - ℓ Y / D` to the root, in units of `ℓ`.
    #[inline(always)]
    pub fn node(self) -> B {
        // The true Newton step misses the root by at most 5 ε^2, and Y / D misses that step by 2η.
        B::exact(5) * self.curvature + self.slope_error.scaled(1)
    }

    /// At least the relative error of the weight's formula at the jet's midpoint. It is below 1/25.
    #[inline(always)]
    pub fn weight(self) -> B {
        self.slope_error.scaled(3) + B::exact(160) * self.curvature
    }
}

/// A root of `y` within `ℓ/128` of `local.point`, and the only one within `ℓ/16`.
pub(super) struct Root {
    pub node: Ball,
    pub weight: Ball,
    /// Whether `y' > 0` there.
    pub rises: bool,
}

pub(super) struct Certifier {
    constant: Constant,
    /// At least the constant's relative error.
    constant_error: Magnitude,
    precision: i64,
    long: Integer,
    short: Integer,
    divisor: Float,
}

impl Certifier {
    pub fn new(constant: Constant, precision: i64) -> Self {
        let mantissa = &constant.mantissa;
        Self {
            constant_error: mantissa.radius() / Magnitude::from_float_down(mantissa.mid()),
            constant,
            precision,
            long: Integer::new(),
            short: Integer::new(),
            divisor: Float::new(precision as u32),
        }
    }

    /// `None` if the jet is too far from a root or too uncertain, or the weight underflows.
    pub fn certify(&mut self, local: &LocalEquation, jet: &Jet) -> Option<Root> {
        let bounds = NewtonBounds::new(upper(&jet.value), lower(&jet.slope), jet.error)?;
        if self.constant_error > Magnitude::pow2(-SMALL) || local.unit_in_grid() < 0 {
            return None;
        }
        let weight = self.weight(local, jet, bounds.weight())?;
        let node = self.node(local, jet, bounds.node())?;
        Some(Root { node, weight, rises: jet.slope.is_positive() })
    }

    /// One Newton step, `x - ℓ Y / D`.
    fn node(&mut self, local: &LocalEquation, jet: &Jet, error: Magnitude) -> Option<Ball> {
        let scale = local.point.scale.max(self.precision - local.unit);
        self.long.assign(&jet.value << (scale + local.unit) as usize);
        self.short.assign(&self.long / &jet.slope);
        self.long.assign(&local.point.mantissa << (scale - local.point.scale) as usize);
        self.long -= &self.short;
        // The division truncates one place.
        let radius = error.mul_pow2(local.unit) + Magnitude::pow2(-scale);
        let exact = Float::with_val(bit_length(&self.long).max(self.precision) as u32, &self.long);
        Some(Ball::new(scaled(exact, -scale)?, radius))
    }

    /// `C / (σ y'^2 + (2τ - σ') y y')`, whose divisor is stationary at the root.
    fn weight(&mut self, local: &LocalEquation, jet: &Jet, error: Magnitude) -> Option<Ball> {
        let j = local.unit_in_grid();
        self.short.assign(&local.tau << 1u32);
        self.short -= &local.sigma_slope;
        self.long.assign(&self.short * &jet.value);
        shift(&mut self.long, j);
        self.long += &local.sigma * &jet.slope;
        self.divisor.assign(&self.long);
        self.divisor *= &jet.slope;
        let quotient =
            Float::with_val(self.precision as u32, self.constant.mantissa.mid() / &self.divisor);
        // A divisor beyond MPFR's range would give a weight of exactly 0.
        quotient.is_normal().then_some(())?;
        let mid = scaled(quotient, self.constant.exponent + 2 * (j - jet.exponent))?;
        // The constant and three roundings add their errors to the formula's, and the factors 2 and
        // 4 cover the products of all these.
        let relative =
            error + self.constant_error.mul_pow2(1) + Magnitude::pow2(2 - self.precision);
        let radius = Magnitude::from_float(&mid) * relative;
        Some(Ball::new(mid, radius))
    }
}

/// Exactly `x 2^places`, if that is within MPFR's range.
fn scaled(x: Float, places: i64) -> Option<Float> {
    if x.is_zero() {
        return Some(x);
    }
    let exponent = i32::try_from(i64::from(x.get_exp()?) + places).ok()?;
    let fits = (rug::float::exp_min()..=rug::float::exp_max()).contains(&exponent);
    fits.then_some(x << i32::try_from(places).ok()?)
}
