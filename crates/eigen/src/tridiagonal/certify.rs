//! Residual bounds and the sin θ theorem (Davis and Kahan, 1970): from an approximate eigenvector
//! of the model to enclosures for `H`.

use rug::Float;

use super::model::{Model, Twisted};
use super::unit_interval;
use crate::{Ball, Magnitude};

/// Encloses the eigenvalue `lambda` near `x`, and `v_0^2` for its unit eigenvector `v`.
///
/// `twisted` is the vector `z` at `x` with `z_r = 1`, and every other eigenvalue is at least
/// `clearance` from `x`. `None` if that does not prove which eigenvalue is near.
pub(super) fn certify(
    model: &Model,
    x: &Float,
    r: usize,
    twisted: &Twisted,
    clearance: Magnitude,
) -> Option<(Ball, Ball)> {
    let (one, length) = (Magnitude::ONE, twisted.norm_squared.sqrt());
    // |H - (M + E)| <= backward
    let backward = model.distance + twisted.perturbation;
    // |(H - x) z| / |z| <= backward + |gamma| / |z| <= residual
    let residual = backward + twisted.correction.abs_upper() * length;
    if residual >= clearance {
        return None;
    }
    // Some eigenvalue is within the residual of x, and it can be no other.
    let eigenvalue = Ball::new(x.clone(), residual);

    // The angle between z and v has a sine of at most this (Davis and Kahan).
    let sine = residual / clearance;
    // |v - z / |z|| <= sine + sine^2, so | |v_r| |z| - 1 | <= at_peak
    let at_peak = (sine + sine * sine) * length;
    // 1 / v_r^2 <= |z|^2 / (1 - at_peak)^2 <= inverse_square, if at_peak <= 1/4
    let inverse_square = twisted.norm_squared * (one + at_peak.mul_pow2(2));
    // Over the eigenvalues mu of the leading r by r block of H: sum of 1 / |lambda - mu| <= trace
    let near = Magnitude::from_u64(r.min(2) as u64) * inverse_square;
    let trace = (near + Magnitude::from_u64(r as u64)) / clearance.sub_down(residual);
    // The determinants behind z_0 / z_r and v_0 / v_r differ by a factor within exp(ratio) - 1 of 1.
    let ratio = (backward + residual) * trace;
    // v_0^2 / (z_0^2 / |z|^2) is within exp(total) - 1 of 1.
    let total = (at_peak + ratio).mul_pow2(1) + model.propagated_error[r];
    if total > Magnitude::pow2(-1) {
        return Some((eigenvalue, unit_interval()));
    }
    // exp(total) - 1 <= total + total^2; and total <= 1/2 implies at_peak <= 1/4.
    let error = twisted.share.abs_upper() * (total + total * total);
    Some((eigenvalue, twisted.share.clone().widened(error)))
}
