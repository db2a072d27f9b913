//! Tells whether an integral diverges at an end of a piece, from how the integrand falls towards it.

use rug::Float;

use super::Trouble;
use super::kernel::{Kernel, Size};
use super::piece::{Far, Piece, log2};
use super::tape::Tape;
use super::value::Value;

/// Depths in `s`. Most ends are cleared at the first; only the last can condemn one.
const FIRST_DEPTH: f64 = 128.0;
const LAST_DEPTH: f64 = 4096.0;
/// Enough bits for the phase of a wave, or a cancellation of order four, at the last depth.
const MOST_BITS: u32 = 1 << 15;

pub(super) fn check_ends(tape: &Tape, kernel: &Kernel, piece: &Piece) -> Result<(), Trouble> {
    let length = piece.length(tape, 64);
    for direction in [-1.0, 1.0] {
        let size = |depth: f64| size_at(tape, kernel, piece, length.as_ref(), direction * depth);
        let end = match &piece.far {
            _ if direction < 0.0 => Ok(&piece.near),
            Far::Finite(far) => Ok(far),
            Far::Infinite { negative } => Err(*negative),
        };
        // Beside a finite end no order grows faster than order 0.
        let orders = if end.is_ok() { 1 } else { kernel.count };
        if end.is_ok() && size(FIRST_DEPTH).mass < size(FIRST_DEPTH / 2.0).mass - 4.0 {
            continue;
        }
        let sizes = [0.25, 0.5, 1.0].map(|part| size(part * LAST_DEPTH));
        if let Some(order) = (0..orders).find(|&k| diverges(sizes.map(|size| size.of_order(k)))) {
            let at = match end {
                Ok(point) => point.at(tape, 64).into_mid(),
                Err(negative) => Float::with_val(64, if negative { -1 } else { 1 }) / 0.0,
            };
            return Err(Trouble::Divergent { order, at });
        }
    }
    Ok(())
}

fn size_at(tape: &Tape, kernel: &Kernel, piece: &Piece, length: Option<&Float>, s: f64) -> Size {
    let place = piece.place(&Float::with_val(64, s), length);
    let (x, weight) = place.weight(tape, (128, MOST_BITS), Value::is_clear);
    let mass = match weight {
        Value::Huge { .. } => f64::INFINITY,
        _ => weight.size().0.log2() + log2(&place.slope),
    };
    Size { mass, growth: kernel.growth(&x) }
}

/// Whether an integrand in `s` with these logarithms, at three depths that double, has no integral.
fn diverges([first, second, third]: [f64; 3]) -> bool {
    if third == f64::INFINITY {
        return true;
    }
    // For 2^(a depth) depth^b, the two rises are a d + b and 2 a d + b. The slack allows for the
    // rounding of the logarithms, and for lower-order terms as in 1/(x (1 - ln x)).
    let (rise, next_rise) = (second - first, third - second);
    let (a, b) = (next_rise - rise, 2.0 * rise - next_rise);
    let is_like_a_logarithm = a.abs() < 1e-6 && b > -1.0 - 1e-6;
    first.is_finite() && (next_rise > -1e-6 && a > -rise.abs() - 8.0 || is_like_a_logarithm)
}
