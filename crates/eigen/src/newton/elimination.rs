//! Gaussian elimination with partial pivoting, in `f64` or in longer floats. It only proposes.

use rayon::prelude::*;
use rug::{Assign, Float};

use crate::Ball;
use crate::dense::Matrix;
use crate::interrupt::checkpoint;

/// Rows for one task, so that a small matrix stays on one thread.
const ROWS_A_TASK: usize = 32;

pub(super) trait Scalar: Clone + Send + Sync {
    fn exceeds(&self, other: &Self) -> bool;
    fn is_zero(&self) -> bool;
    fn divide(&mut self, divisor: &Self);
    /// `row -= self * other`
    fn subtract_multiple(&self, row: &mut [Self], other: &[Self]);
}

impl Scalar for f64 {
    fn exceeds(&self, other: &Self) -> bool {
        self.abs() > other.abs()
    }

    fn is_zero(&self) -> bool {
        *self == 0.0
    }

    fn divide(&mut self, divisor: &Self) {
        *self /= divisor;
    }

    fn subtract_multiple(&self, row: &mut [Self], other: &[Self]) {
        let factor = *self;
        row.iter_mut().zip(other).for_each(|(entry, other)| *entry -= factor * other);
    }
}

impl Scalar for Float {
    fn exceeds(&self, other: &Self) -> bool {
        self.cmp_abs(other).is_some_and(|order| order.is_gt())
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn divide(&mut self, divisor: &Self) {
        *self /= divisor;
    }

    fn subtract_multiple(&self, row: &mut [Self], other: &[Self]) {
        // For short numbers MPFR's two operations are faster than its fused one.
        let mut product = self.clone();
        for (entry, other) in row.iter_mut().zip(other).filter(|(_, other)| !other.is_zero()) {
            product.assign(self * other);
            *entry -= &product;
        }
    }
}

/// Subtracts from each row its entry in `column` times `pivot`, in the columns from `start` on.
fn clear<T: Scalar>(rows: &mut [Vec<T>], column: usize, pivot: &[T], start: usize) {
    checkpoint();
    rows.par_iter_mut().with_min_len(ROWS_A_TASK).filter(|row| !row[column].is_zero()).for_each(
        |row| {
            row[column].clone().subtract_multiple(&mut row[start..], &pivot[start..]);
        },
    );
}

/// Makes the first `columns` columns unit upper triangular, and returns where each row came from.
fn triangulate<T: Scalar>(rows: &mut [Vec<T>], columns: usize) -> Option<Vec<usize>> {
    let mut origins: Vec<usize> = (0..rows.len()).collect();
    for k in 0..columns {
        let larger =
            |best: usize, i: usize| if rows[i][k].exceeds(&rows[best][k]) { i } else { best };
        let best = (k..rows.len()).reduce(larger).filter(|&best| !rows[best][k].is_zero())?;
        rows.swap(k, best);
        origins.swap(k, best);
        let (above, below) = rows.split_at_mut(k + 1);
        let pivot = above[k][k].clone();
        above[k][k..].iter_mut().for_each(|entry| entry.divide(&pivot));
        clear(below, k, &above[k], k + 1);
    }
    Some(origins)
}

/// A⁻¹ B from the rows of [A B], with A square. `None` if a pivot is zero.
pub(super) fn solve<T: Scalar>(mut rows: Vec<Vec<T>>) -> Option<Vec<Vec<T>>> {
    let size = rows.len();
    triangulate(&mut rows, size)?;
    for k in (1..size).rev() {
        let (above, rest) = rows.split_at_mut(k);
        clear(above, k, &rest[0], size);
    }
    Some(rows.into_iter().map(|mut row| row.split_off(size)).collect())
}

/// As many rows of a tall matrix as it has columns, ascending, that seem to be independent.
pub fn independent_rows(matrix: &Matrix<Ball>) -> Option<Vec<usize>> {
    let midpoints = |i| matrix.row(i).iter().map(|entry| entry.mid().clone()).collect();
    let mut rows: Vec<Vec<Float>> = (0..matrix.rows()).map(midpoints).collect();
    let mut chosen = triangulate(&mut rows, matrix.columns())?;
    chosen.truncate(matrix.columns());
    chosen.sort_unstable();
    Some(chosen)
}
