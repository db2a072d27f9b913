//! From a short jet to a guess of the next root, or to enclosures of the root beside it.

use super::local::{ShortEquation, ShortLocal};
use super::split;
use crate::limbs::{ShortBall, Triple};
use crate::march::bound::{Bound, Double};
use crate::march::certify::NewtonBounds;
use crate::march::predictor;

/// About the next root at which `y` rises, or falls.
pub(super) fn predict(
    short: &ShortEquation,
    local: &ShortLocal,
    estimates: [f64; 2],
    rises: bool,
) -> Option<i128> {
    let offset = predictor::offset(short.estimated_rates(local), estimates, rises)?;
    local.point.checked_add(short.on_grid(offset, local.unit)?)
}

/// Newton's step `x - ℓ Y / D`, and the weight `C / (σ y'^2 + (2τ - σ') y y')`. The estimates are
/// within a relative `2^-52` of `Y` and `D`.
#[inline(always)]
pub(super) fn newton_step(
    short: &ShortEquation,
    local: &ShortLocal,
    (parts, [value, slope]): ([Triple; 2], [f64; 2]),
    error: Double,
    constant: ShortBall,
) -> Option<[ShortBall; 2]> {
    let bounds = NewtonBounds::new(Double::above(value.abs()), Double::below(slope.abs()), error)?;

    let newton = value / slope;
    let (count, place) = split(newton)?;
    let node = ShortBall::exact(local.point, -short.scale)
        - ShortBall::exact(count.into(), place + local.unit);
    // The quotient of the two estimates errs by less than a relative 2^-49.
    let radius = bounds.node() + Double(newton.abs()).scaled(-49);

    let (value, slope) = (ShortBall::from_triple(parts[0]), ShortBall::from_triple(parts[1]));
    let mixed = (local.tau + local.twice_g).mul_pow2(local.unit) * value;
    let divisor = (local.sigma * slope + mixed) * slope;
    let weight = (constant * divisor.recip()).mul_pow2(2 * local.unit);
    Some([node.widened(radius.0, local.unit), weight.widened_by_share(bounds.weight().0)])
}
