//! Newton's step with a bound on its remainder: from a jet next to a root to enclosures of that
//! root and its weight.

use rug::{Assign, Float, Integer};

use super::constant::Constant;
use super::jet::Jet;
use super::local::LocalEquation;
use crate::limbs::{bit_length, lower, shift, upper};
use crate::{Ball, Magnitude};

/// The Newton step and the slope's relative error must be below this power of two.
const SMALL: i64 = -8;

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
        let slope = lower(&jet.slope);
        // η >= E / |D|, and ε >= |y / ℓy'|.
        let slope_error = jet.error / slope;
        let step = (upper(&jet.value) + jet.error) / slope.sub_down(jet.error);
        let small = slope_error.max(step).max(self.constant_error) <= Magnitude::pow2(SMALL);
        if !small || local.unit_in_grid() < 0 {
            return None;
        }
        let curvature = step * step;
        let weight = self.weight(local, jet, slope_error, curvature)?;
        let node = self.node(local, jet, slope_error, curvature)?;
        Some(Root { node, weight, rises: jet.slope.is_positive() })
    }

    /// One Newton step, `x - ℓ Y / D`.
    fn node(
        &mut self,
        local: &LocalEquation,
        jet: &Jet,
        slope_error: Magnitude,
        curvature: Magnitude,
    ) -> Option<Ball> {
        let scale = local.point.scale.max(self.precision - local.unit);
        self.long.assign(&jet.value << (scale + local.unit) as usize);
        self.short.assign(&self.long / &jet.slope);
        self.long.assign(&local.point.mantissa << (scale - local.point.scale) as usize);
        self.long -= &self.short;
        // In units of ℓ, the true Newton step misses the root by at most 5 ε^2, and Y / D misses
        // that step by at most 2η. The division truncates one place.
        let radius = (Magnitude::from_u64(5) * curvature + slope_error.mul_pow2(1))
            .mul_pow2(local.unit)
            + Magnitude::pow2(-scale);
        let exact = Float::with_val(bit_length(&self.long).max(self.precision) as u32, &self.long);
        Some(Ball::new(scaled(exact, -scale)?, radius))
    }

    /// `C / (σ y'^2 + (2τ - σ') y y')`, whose divisor is stationary at the root.
    fn weight(
        &mut self,
        local: &LocalEquation,
        jet: &Jet,
        slope_error: Magnitude,
        curvature: Magnitude,
    ) -> Option<Ball> {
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
        // The formula's relative error is at most 8η + 160 ε^2 < 1/25. The constant and three
        // roundings add theirs, and the factors 2 and 4 cover the products of all these.
        let relative = slope_error.mul_pow2(3)
            + Magnitude::from_u64(160) * curvature
            + self.constant_error.mul_pow2(1)
            + Magnitude::pow2(2 - self.precision);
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
