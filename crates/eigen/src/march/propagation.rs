//! The propagated error: how far the march's solution is from `y`, in an energy norm.
//!
//! The norm is `|v|^2 = (σ v' + g v)^2 + P v^2`. All solutions grow in it alike, up to the variation
//! of the potential `P`, so relative errors add up from window to window and do not multiply.

use rug::Integer;

use super::bound::Bound;
use super::comparison::peak;
use super::equation::Equation;
use super::jet::Jet;
use super::local::LocalEquation;
use super::point::Point;
use crate::Magnitude;
use crate::limbs::{lower, upper};

/// The potential at a point where it is positive.
#[derive(Clone, Copy)]
pub(super) struct EnergyNorm<B> {
    /// At least `4q^2 P`.
    potential: B,
    /// At most its square root.
    root: B,
    /// Relative errors in the norm, and in the larger part of a jet, differ by at most this factor.
    condition: B,
}

impl<B: Bound> EnergyNorm<B> {
    /// From bounds on `4q^2 P`, at least `q σ`, and `ℓ = 2^unit`.
    #[inline(always)]
    pub fn new([least, potential]: [B; 2], sigma: B, unit: i64) -> Self {
        let root = least.sqrt_down();
        // 1/ω = σ / (ℓ sqrt(P)), and the condition is at most 3 (1 + 1/ω).
        let period = sigma.scaled(1 - unit) / root;
        Self { potential, root, condition: B::exact(3) * (B::exact(1) + period) }
    }
}

/// `|y - v| <= relative |v|` at one point, for the solution `v` that the march follows.
#[derive(Clone, Copy)]
pub(super) struct RelativeError<B> {
    relative: B,
    norm: EnergyNorm<B>,
}

impl<B: Bound> RelativeError<B> {
    /// Follows the solution through the midpoint of a jet of `y`, which has at least this `size`.
    pub fn new(norm: EnergyNorm<B>, error: B, size: B) -> Self {
        Self { relative: norm.condition * error / size, norm }
    }

    /// The same at another point, at most `gap` away.
    #[inline(always)]
    pub fn carried(self, concavity: B, norm: EnergyNorm<B>, gap: B) -> Self {
        // P is concave, so half the variation of ln P is ln(max P / sqrt(P_1 P_2)).
        let growth = peak(concavity, self.norm.potential, norm.potential, gap)
            / self.norm.root.mul_down(norm.root);
        Self { relative: self.relative * growth, norm }
    }

    /// Changes over to the solution through the midpoint of a jet of `v`.
    #[inline(always)]
    pub fn rebased(self, error: B, size: B) -> Self {
        // |v - new| <= fresh |new|, so |y - new| <= (relative (1 + fresh) + fresh) |new|.
        let fresh = Self::new(self.norm, error, size).relative;
        Self { relative: self.relative + self.relative * fresh + fresh, ..self }
    }

    /// At least the distance between the jets of `y` and of `v`, if the latter has at most this size.
    #[inline(always)]
    pub fn of_jet(self, size: B) -> B {
        self.norm.condition * self.relative * size
    }
}

/// A [`RelativeError`] and its point.
pub(super) struct PropagatedError {
    error: RelativeError<Magnitude>,
    point: Point,
    scratch: Integer,
}

impl PropagatedError {
    /// Follows the solution through the midpoint of a jet of `y`.
    pub fn new(equation: &Equation, local: &LocalEquation, jet: &Jet) -> Option<Self> {
        let mut scratch = Integer::new();
        let norm = energy_norm(equation, local, &mut scratch)?;
        let error = RelativeError::new(norm, jet.error, jet.size_lower());
        Some(Self { error, point: local.point.clone(), scratch })
    }

    /// Changes over to the solution through the midpoint of a jet of `v`.
    pub fn rebase(&mut self, equation: &Equation, local: &LocalEquation, jet: &Jet) -> Option<()> {
        self.error = self.carried_to(equation, local)?.rebased(jet.error, jet.size_lower());
        self.point.assign(&local.point);
        Some(())
    }

    /// Widens a jet of `v` into a jet of `y`.
    pub fn widen(
        &mut self,
        equation: &Equation,
        local: &LocalEquation,
        jet: &mut Jet,
    ) -> Option<()> {
        jet.error += self.carried_to(equation, local)?.of_jet(jet.size_upper() + jet.error);
        Some(())
    }

    fn carried_to(
        &mut self,
        equation: &Equation,
        local: &LocalEquation,
    ) -> Option<RelativeError<Magnitude>> {
        let norm = energy_norm(equation, local, &mut self.scratch)?;
        let scale = local.point.minus(&self.point, &mut self.scratch);
        Some(self.error.carried(equation.concavity, norm, upper(&self.scratch).mul_pow2(-scale)))
    }
}

fn energy_norm(
    equation: &Equation,
    local: &LocalEquation,
    scratch: &mut Integer,
) -> Option<EnergyNorm<Magnitude>> {
    local.potential(equation, scratch);
    let places = -2 * local.point.scale;
    let potential = [lower(scratch).mul_pow2(places), upper(scratch).mul_pow2(places)];
    let sigma = upper(&local.sigma).mul_pow2(places);
    scratch.is_positive().then(|| EnergyNorm::new(potential, sigma, local.unit))
}
