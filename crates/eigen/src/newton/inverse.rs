//! An approximate left inverse of the Jacobian, after its rows and columns are scaled by powers of two.

use rayon::prelude::*;
use rug::Float;

use super::elimination::{self, Scalar};
use super::{GUARD_BITS, System, Unsolved, at_precision};
use crate::dense::Matrix;
use crate::{Ball, Magnitude};

/// Y with Y R J C near the identity, where R = diag(2^`rows`) and C = diag(2^`columns`).
pub(super) struct Inverse {
    /// Its entries are exact.
    pub y: Matrix<Ball>,
    rows: Vec<i32>,
    pub columns: Vec<i32>,
    /// The bits of ‖Y‖ ‖R J C‖.
    pub condition: u32,
}

/// The largest sum of absolute values in a row.
pub(super) fn norm(matrix: &Matrix<Ball>) -> Magnitude {
    let sum = |i| matrix.row(i).iter().fold(Magnitude::ZERO, |sum, entry| sum + entry.abs_upper());
    (0..matrix.rows()).map(sum).max().unwrap_or(Magnitude::ZERO)
}

/// The shift that brings the largest of the shifted entries near 1.
fn balancing<'a>(entries: impl Iterator<Item = (&'a Ball, i32)>) -> i32 {
    -entries.filter_map(|(entry, shift)| Some(entry.mid().get_exp()? + shift)).max().unwrap_or(0)
}

/// Solves Jᵀ Yᵀ = I, since that makes I - Y J small, and not only I - J Y.
fn invert<T: Scalar>(
    j: &Matrix<Ball>,
    read: impl Fn(&Float) -> T,
    write: impl Fn(&T) -> Float + Sync,
) -> Option<Matrix<Ball>> {
    let size = j.rows();
    let units = [0, 1].map(|value| read(&Float::with_val(1, value)));
    let row = |i: usize| {
        let unit = (0..size).map(|k| units[usize::from(k == i)].clone());
        j.column(i).map(|entry| read(entry.mid())).chain(unit).collect()
    };
    let transposed = elimination::solve((0..size).map(row).collect())?;
    Some(Matrix::par_from_fn(size, size, |i, k| Ball::exact(write(&transposed[k][i]))))
}

impl Inverse {
    /// An inverse that is good to `gain` bits. `condition` is a first guess.
    pub fn new(
        system: &impl System,
        x: &[Float],
        mut condition: u32,
        gain: u32,
        most_loss: u32,
    ) -> Result<Self, Unsolved> {
        const DOUBLE: u32 = f64::MANTISSA_DIGITS;
        while condition <= most_loss {
            // Longer floats cost by the word, and one bit short of a word MPFR has faster code.
            let bits = if condition + gain <= DOUBLE {
                DOUBLE
            } else {
                (condition + 2 * gain + GUARD_BITS).next_multiple_of(64) - 1
            };
            let j = system.jacobian(&at_precision(x, bits + GUARD_BITS));
            let rows: Vec<i32> =
                (0..j.rows()).map(|i| balancing(j.row(i).iter().map(|entry| (entry, 0)))).collect();
            let columns = (0..j.columns())
                .map(|k| balancing(j.column(k).zip(rows.iter().copied())))
                .collect();
            let mut inverse =
                Self { y: Matrix::from_fn(0, 0, |_, _| Ball::zero(1)), rows, columns, condition };
            let j = inverse.scaled(j);
            let y = match bits {
                DOUBLE => invert(&j, Float::to_f64, |&entry| Float::with_val(DOUBLE, entry)),
                _ => invert(&j, |entry| Float::with_val(bits, entry), Float::clone),
            };
            let found = y.as_ref().and_then(|y| (norm(y) * norm(&j)).exponent());
            condition = found.map_or(bits, |found| found.clamp(0, bits.into()) as u32);
            if let Some(y) = y.filter(|_| condition + gain <= bits) {
                (inverse.y, inverse.condition) = (y, condition);
                return Ok(inverse);
            }
        }
        Err(Unsolved::Singular)
    }

    /// The bits that an error in F or in its Jacobian may grow by.
    pub fn loss(&self) -> u32 {
        self.condition + self.columns.iter().map(|shift| shift.unsigned_abs()).max().unwrap_or(0)
    }

    /// Encloses R J C.
    pub fn scaled(&self, j: Matrix<Ball>) -> Matrix<Ball> {
        j.update(|i, k, entry| entry.mul_pow2(self.rows[i] + self.columns[k]))
    }

    /// Encloses C Y R `values`.
    pub fn step(&self, values: &[Ball]) -> Vec<Ball> {
        let bits = values.iter().map(Ball::precision).max().unwrap_or(1);
        let scaled: Vec<Ball> =
            values.iter().zip(&self.rows).map(|(value, &shift)| value.mul_pow2(shift)).collect();
        let entry = |(i, &shift): (usize, &i32)| {
            let mut sum = Ball::zero(bits);
            self.y.row(i).iter().zip(&scaled).for_each(|(y, value)| sum.add_mul(y, value));
            sum.mul_pow2(shift)
        };
        self.columns.par_iter().enumerate().map(entry).collect()
    }
}
