//! Krawczyk's test (1969), in the maximum norm of the scaled unknowns z = C⁻¹ x.
//!
//! Let g(z) = z - Y R F(C z), and let Z be the cube of radius r about z₀. If ‖I - Y R J C‖ ≤ 1/2 for
//! every Jacobian J over C Z, then g contracts on Z by the mean value theorem, and Y and every such J
//! are invertible. If also ‖g(z₀) - z₀‖ ≤ η ≤ r/2, then g maps Z into itself. By Banach's theorem F has
//! exactly one root in C Z, and it lies within 2η of z₀.

use super::inverse::{Inverse, norm};
use super::{GUARD_BITS, System};
use crate::dense::product;
use crate::{Ball, Magnitude};

/// The cube of uniqueness is this many bits wider than the step, so that a root which is known in
/// another way can be seen to lie in it.
const ROOM_BITS: i64 = 4;

/// A root at which the Jacobian is invertible.
#[derive(Clone, Debug)]
pub struct Root {
    /// Encloses the root.
    pub x: Vec<Ball>,
    /// Holds no other root.
    pub alone_in: Vec<Ball>,
}

/// `centre` is exact, and `step` encloses C Y R F(`centre`).
pub(super) fn test(
    system: &impl System,
    centre: &[Ball],
    step: &[Ball],
    inverse: &Inverse,
) -> Option<Root> {
    let shifts = || inverse.columns.iter().map(|&shift| i64::from(shift));
    // η ≥ ‖Y R F(C z₀)‖
    let eta =
        step.iter().zip(shifts()).map(|(step, shift)| step.abs_upper().mul_pow2(-shift)).max()?;
    let around = |radius: Magnitude| -> Vec<Ball> {
        centre
            .iter()
            .zip(shifts())
            .map(|(x, shift)| x.clone().widened(radius.mul_pow2(shift)))
            .collect()
    };
    // r ≥ 2η, and r > 0 even if the centre is the root.
    let alone_in =
        around(eta.mul_pow2(ROOM_BITS) + Magnitude::pow2(-i64::from(centre[0].precision())));
    // Rounding only widens the box, so j holds R J C for every J over C Z.
    let bits = inverse.loss() + GUARD_BITS;
    let short: Vec<Ball> = alone_in.iter().map(|x| x.rounded_to(bits)).collect();
    let j = inverse.scaled(system.jacobian(&short));
    let one = Ball::one(bits);
    let defect = product(&inverse.y, &j, inverse.condition + GUARD_BITS)
        .ok()?
        .update(|i, k, entry| if i == k { entry - &one } else { entry });
    let holds = eta.is_finite() && norm(&defect) <= Magnitude::pow2(-1);
    holds.then(|| Root { x: around(eta.mul_pow2(1)), alone_in })
}
