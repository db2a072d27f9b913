//! How far the solution that the march follows has drifted from `y`.
//!
//! The norm is `|v|^2 = (σ v' + g v)^2 + P v^2`. All solutions grow in it alike, up to the variation
//! of the potential `P`, so relative errors add up from window to window and do not multiply.

use rug::Integer;

use super::equation::Equation;
use super::fence::peak;
use super::frame::Frame;
use super::jet::Jet;
use super::point::Point;
use crate::Magnitude;
use crate::limbs::{lower, upper};

/// The potential at a point where it is positive.
#[derive(Clone, Copy)]
struct Level {
    /// At least `4q^2 P`.
    potential: Magnitude,
    /// At most its square root.
    root: Magnitude,
    /// Relative errors in the norm, and in the larger part of a jet, differ by at most this factor.
    condition: Magnitude,
}

impl Level {
    fn new(equation: &Equation, frame: &Frame, scratch: &mut Integer) -> Option<Self> {
        frame.potential(equation, scratch);
        if !scratch.is_positive() {
            return None;
        }
        let root = lower(scratch).sqrt_down();
        // 1/ω = σ / (ℓ sqrt(P)), and the condition is at most 3 (1 + 1/ω).
        let period = upper(&frame.sigma).mul_pow2(1 - frame.unit_in_grid()) / root;
        Some(Self {
            potential: upper(scratch).mul_pow2(-2 * frame.point.scale),
            root: root.mul_pow2(-frame.point.scale),
            condition: Magnitude::from_u64(3) * (Magnitude::ONE + period),
        })
    }
}

/// `|y - v| <= relative |v|` at `point`, for the solution `v` that the march follows.
pub(super) struct Drift {
    relative: Magnitude,
    point: Point,
    level: Level,
    scratch: Integer,
}

impl Drift {
    /// Follows the solution through the midpoint of a jet of `y`.
    pub fn new(equation: &Equation, frame: &Frame, jet: &Jet) -> Option<Self> {
        let mut scratch = Integer::new();
        let level = Level::new(equation, frame, &mut scratch)?;
        let relative = level.condition * jet.error / jet.size_lower();
        Some(Self { relative, point: frame.point.clone(), level, scratch })
    }

    /// Changes over to the solution through the midpoint of a jet of `v`.
    pub fn rebase(&mut self, equation: &Equation, frame: &Frame, jet: &Jet) -> Option<()> {
        let (carried, level) = self.carried_to(equation, frame)?;
        // |v - new| <= fresh |new|, so |y - new| <= (carried (1 + fresh) + fresh) |new|.
        let fresh = level.condition * jet.error / jet.size_lower();
        self.relative = carried + carried * fresh + fresh;
        self.point.assign(&frame.point);
        self.level = level;
        Some(())
    }

    /// Widens a jet of `v` into a jet of `y`.
    pub fn widen(&mut self, equation: &Equation, frame: &Frame, jet: &mut Jet) -> Option<()> {
        let (carried, level) = self.carried_to(equation, frame)?;
        jet.error += level.condition * carried * (jet.size_upper() + jet.error);
        Some(())
    }

    /// At least `|y - v| / |v|` at another point.
    fn carried_to(&mut self, equation: &Equation, frame: &Frame) -> Option<(Magnitude, Level)> {
        let level = Level::new(equation, frame, &mut self.scratch)?;
        let scale = frame.point.minus(&self.point, &mut self.scratch);
        let gap = upper(&self.scratch).mul_pow2(-scale);
        // P is concave, so half the variation of ln P is ln(max P / sqrt(P_1 P_2)).
        let growth = peak(equation, self.level.potential, level.potential, gap)
            / self.level.root.mul_down(level.root);
        Some((self.relative * growth, level))
    }
}
