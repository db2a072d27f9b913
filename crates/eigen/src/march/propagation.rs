//! The propagated error: how far the march's solution is from `y`, in an energy norm.
//!
//! The norm is `|v|^2 = (σ v' + g v)^2 + P v^2`. All solutions grow in it alike, up to the variation
//! of the potential `P`, so relative errors add up from window to window and do not multiply.

use rug::Integer;

use super::comparison::peak;
use super::equation::Equation;
use super::jet::Jet;
use super::local::LocalEquation;
use super::point::Point;
use crate::Magnitude;
use crate::limbs::{lower, upper};

/// The potential at a point where it is positive.
#[derive(Clone, Copy)]
struct EnergyNorm {
    /// At least `4q^2 P`.
    potential: Magnitude,
    /// At most its square root.
    root: Magnitude,
    /// Relative errors in the norm, and in the larger part of a jet, differ by at most this factor.
    condition: Magnitude,
}

impl EnergyNorm {
    fn new(equation: &Equation, local: &LocalEquation, scratch: &mut Integer) -> Option<Self> {
        local.potential(equation, scratch);
        if !scratch.is_positive() {
            return None;
        }
        let root = lower(scratch).sqrt_down();
        // 1/ω = σ / (ℓ sqrt(P)), and the condition is at most 3 (1 + 1/ω).
        let period = upper(&local.sigma).mul_pow2(1 - local.unit_in_grid()) / root;
        Some(Self {
            potential: upper(scratch).mul_pow2(-2 * local.point.scale),
            root: root.mul_pow2(-local.point.scale),
            condition: Magnitude::from_u64(3) * (Magnitude::ONE + period),
        })
    }
}

/// `|y - v| <= relative |v|` at `point`, for the solution `v` that the march follows.
pub(super) struct PropagatedError {
    relative: Magnitude,
    point: Point,
    norm: EnergyNorm,
    scratch: Integer,
}

impl PropagatedError {
    /// Follows the solution through the midpoint of a jet of `y`.
    pub fn new(equation: &Equation, local: &LocalEquation, jet: &Jet) -> Option<Self> {
        let mut scratch = Integer::new();
        let norm = EnergyNorm::new(equation, local, &mut scratch)?;
        let relative = norm.condition * jet.error / jet.size_lower();
        Some(Self { relative, point: local.point.clone(), norm, scratch })
    }

    /// Changes over to the solution through the midpoint of a jet of `v`.
    pub fn rebase(&mut self, equation: &Equation, local: &LocalEquation, jet: &Jet) -> Option<()> {
        let (carried, norm) = self.carried_to(equation, local)?;
        // |v - new| <= fresh |new|, so |y - new| <= (carried (1 + fresh) + fresh) |new|.
        let fresh = norm.condition * jet.error / jet.size_lower();
        self.relative = carried + carried * fresh + fresh;
        self.point.assign(&local.point);
        self.norm = norm;
        Some(())
    }

    /// Widens a jet of `v` into a jet of `y`.
    pub fn widen(
        &mut self,
        equation: &Equation,
        local: &LocalEquation,
        jet: &mut Jet,
    ) -> Option<()> {
        let (carried, norm) = self.carried_to(equation, local)?;
        jet.error += norm.condition * carried * (jet.size_upper() + jet.error);
        Some(())
    }

    /// At least `|y - v| / |v|` at another point.
    fn carried_to(
        &mut self,
        equation: &Equation,
        local: &LocalEquation,
    ) -> Option<(Magnitude, EnergyNorm)> {
        let norm = EnergyNorm::new(equation, local, &mut self.scratch)?;
        let scale = local.point.minus(&self.point, &mut self.scratch);
        let gap = upper(&self.scratch).mul_pow2(-scale);
        // P is concave, so half the variation of ln P is ln(max P / sqrt(P_1 P_2)).
        let growth = peak(equation, self.norm.potential, norm.potential, gap)
            / self.norm.root.mul_down(norm.root);
        Some((self.relative * growth, norm))
    }
}
