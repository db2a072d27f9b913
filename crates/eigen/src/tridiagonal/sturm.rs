//! Sturm counts, with Kahan's backward error analysis (1966): the pivots
//! `d_k = a_k - x - b_k^2 / d_(k-1)` of `H_0 - x`, in `f64` or in MPFR.
//!
//! With unit roundoff `u` and `|x| <= 1`, the computed pivots have the signs of the exact pivots of
//! a symmetric matrix within `8 u` of `H_0`. So if `c` of them are negative, then
//! `lambda_(c-1) < x + 8 u` and `lambda_c > x - 8 u`.

use rug::ops::{DivFrom, SubFrom};
use rug::{Assign, Float};

use super::scaled::Scaled;
use crate::Magnitude;

/// Points counted at once, so that their divisions overlap.
pub(super) const LANES: usize = 8;
const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// `H_0` rounded to `f64`.
pub(super) struct Doubles {
    diagonal: Vec<f64>,
    squares: Vec<f64>,
}

/// Moving a tiny pivot to `-u` changes the diagonal by at most `2 u`, and prevents overflow.
#[inline(always)]
fn next_pivot(shifted: f64, square: f64, previous: f64) -> f64 {
    let pivot = shifted - square / previous;
    if pivot.abs() < ROUNDOFF { -ROUNDOFF } else { pivot }
}

impl Doubles {
    pub fn new(matrix: &Scaled) -> Self {
        Self {
            diagonal: matrix.diagonal.iter().map(|a| a.mid().to_f64()).collect(),
            squares: matrix.squares.iter().map(|b| b.mid().to_f64()).collect(),
        }
    }

    /// The number of negative pivots at each point.
    pub fn counts(&self, x: &[f64; LANES]) -> [u64; LANES] {
        let (mut pivots, mut counts) = ([1.0; LANES], [0; LANES]);
        for (&a, &square) in self.diagonal.iter().zip(&self.squares) {
            for lane in 0..LANES {
                pivots[lane] = next_pivot(a - x[lane], square, pivots[lane]);
                counts[lane] += pivots[lane].to_bits() >> 63;
            }
        }
        counts
    }

    /// A guess at the largest entry of the eigenvector whose eigenvalue is nearest `x`: the largest
    /// on the diagonal of `(H_0 - x)^-1`, whose reciprocal comes from the pivots of both directions.
    pub fn peak(&self, x: f64) -> usize {
        let n = self.diagonal.len();
        let mut reciprocals: Vec<f64> = self.diagonal.iter().map(|a| x - a).collect();
        let (mut down, mut up) = (1.0, 1.0);
        for (k, j) in (0..n).zip((0..n).rev()) {
            down = next_pivot(self.diagonal[k] - x, self.squares[k], down);
            up = next_pivot(self.diagonal[j] - x, *self.squares.get(j + 1).unwrap_or(&0.0), up);
            reciprocals[k] += down;
            reciprocals[j] += up;
        }
        (0..n).min_by(|&i, &j| reciprocals[i].abs().total_cmp(&reciprocals[j].abs())).unwrap_or(0)
    }
}

/// The same recurrence in MPFR, with `u = 2^-precision`.
struct Pivots<'a> {
    x: &'a Float,
    pivot: Float,
    shifted: Float,
}

impl<'a> Pivots<'a> {
    fn new(x: &'a Float, precision: u32) -> Self {
        Self { x, pivot: Float::with_val(precision, 1), shifted: Float::new(precision) }
    }

    fn next(&mut self, diagonal: &Float, square: &Float) -> &Float {
        let precision = self.pivot.prec() as i32;
        self.shifted.assign(diagonal - self.x);
        self.pivot.div_from(square);
        self.pivot.sub_from(&self.shifted);
        if self.pivot.get_exp().is_none_or(|exponent| exponent <= -precision) {
            self.pivot.assign(Float::i_exp(-1, -precision));
        }
        &self.pivot
    }
}

/// The number of negative pivots at `x`.
pub(super) fn count(matrix: &Scaled, x: &Float, precision: u32) -> usize {
    let mut pivots = Pivots::new(x, precision);
    let entries = matrix.diagonal.iter().zip(&matrix.squares);
    entries.filter(|(a, square)| pivots.next(a.mid(), square.mid()).is_sign_negative()).count()
}

/// As [`Doubles::peak`].
pub(super) fn peak(matrix: &Scaled, x: &Float, precision: u32) -> usize {
    let n = matrix.size();
    let (mut down, mut up) = (Pivots::new(x, precision), Pivots::new(x, precision));
    let mut reciprocals: Vec<Float> =
        matrix.diagonal.iter().map(|a| Float::with_val(precision, x - a.mid())).collect();
    for (k, j) in (0..n).zip((0..n).rev()) {
        reciprocals[k] += down.next(matrix.diagonal[k].mid(), matrix.squares[k].mid());
        reciprocals[j] += up.next(matrix.diagonal[j].mid(), matrix.squares[(j + 1) % n].mid());
    }
    (0..n).min_by_key(|&k| Magnitude::from_float(&reciprocals[k])).unwrap_or(0)
}
