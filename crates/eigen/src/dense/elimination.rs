//! Gaussian elimination with complete pivoting (Wilkinson, 1961): P B Q = D for a complex n×n
//! matrix B, with D diagonal.

use rayon::prelude::*;
use rug::Complex;

use super::balance::Balance;
use super::error::check_square;
use super::number::{Pair, Real, complex_dot};
use super::{Error, Matrix};
use crate::interrupt::checkpoint;

/// The inverse of a matrix, computed with `precision` bits in O(n³) operations.
///
/// ```
/// use exactquad_eigen::dense::{Matrix, inverse};
/// use rug::Complex;
///
/// let m = Matrix::from_fn(2, 2, |i, j| Complex::with_val(64, [[1, 2], [0, 4]][i][j]));
/// assert_eq!(inverse(&m, 64)?.row(0), [1.0, -0.5]);
/// # Ok::<(), exactquad_eigen::dense::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Singular`] if a pivot is zero, and those of bad arguments.
pub fn inverse(m: &Matrix<Complex>, precision: u32) -> Result<Matrix<Complex>, Error> {
    let size = check_square(&[m], precision, is_finite)?;
    let balance = Balance::of(&m.map(exponent));
    let inverse = Elimination::of(balance.pairs(m, 0, precision))?.inverse();
    Ok(Matrix::par_from_fn(size, size, |i, j| {
        inverse[(i, j)].to_complex() << (balance.columns[i] + balance.rows[j]) as isize
    }))
}

pub(super) fn is_finite(entry: &Complex) -> bool {
    entry.real().is_finite() && entry.imag().is_finite()
}

/// The binary exponent of the larger part, or `None` for zero.
pub(super) fn exponent(entry: &Complex) -> Option<i64> {
    entry.real().get_exp().max(entry.imag().get_exp()).map(i64::from)
}

/// P B Q = D, where P and Qᵀ are unit lower triangular but for the order of their columns.
pub(super) struct Elimination<R> {
    pub p: Matrix<Pair<R>>,
    pub pivots: Vec<Pair<R>>,
    pub q_transposed: Matrix<Pair<R>>,
}

impl<R: Real> Elimination<R> {
    pub fn of(mut b: Matrix<Pair<R>>) -> Result<Self, Error> {
        let size = b.rows();
        let like = b[(0, 0)].clone();
        let mut p = Matrix::from_fn(size, size, |i, j| like.constant(f64::from(i == j)));
        let mut q_transposed = p.clone();
        let mut pivots = Vec::with_capacity(size);
        for k in 0..size {
            checkpoint();
            let (row, column) = largest_from(&b, k);
            b.swap_rows(k, row);
            p.swap_rows(k, row);
            b.swap_columns(k, column);
            q_transposed.swap_rows(k, column);
            let pivot = b[(k, k)].clone();
            if pivot.is_zero() || !pivot.finite() {
                return Err(Error::Singular);
            }
            let below: Vec<_> = b.column(k).skip(k + 1).map(|entry| entry.over(&pivot)).collect();
            let beside: Vec<_> = b.row(k)[k + 1..].iter().map(|entry| entry.over(&pivot)).collect();
            subtract_row(&mut b, k, k + 1, &below);
            subtract_row(&mut p, k, 0, &below);
            subtract_row(&mut q_transposed, k, 0, &beside);
            pivots.push(pivot);
        }
        Ok(Self { p, pivots, q_transposed })
    }

    /// B⁻¹ = Q D⁻¹ P.
    pub fn inverse(&self) -> Matrix<Pair<R>> {
        let size = self.pivots.len();
        let q =
            Matrix::par_from_fn(size, size, |i, k| self.q_transposed[(k, i)].over(&self.pivots[k]));
        Matrix::par_from_fn(size, size, |i, j| complex_dot(&q[(i, j)], q.row(i), self.p.column(j)))
    }
}

/// The place of the largest entry in the rows and columns from `start` on.
fn largest_from<R: Real>(b: &Matrix<Pair<R>>, start: usize) -> (usize, usize) {
    let places = (start..b.rows()).flat_map(|i| (start..b.rows()).map(move |j| (i, j)));
    let first = ((start, start), b[(start, start)].size());
    let sizes = places.map(|place| (place, b[place].size()));
    sizes.fold(first, |best, next| if next.1 > best.1 { next } else { best }).0
}

/// Subtracts multiples of row `k` from the rows below it, in the columns from `start` on.
fn subtract_row<R: Real>(m: &mut Matrix<Pair<R>>, k: usize, start: usize, multiples: &[Pair<R>]) {
    let source = m.row(k).to_vec();
    let rows = m.par_rows_mut().skip(k + 1).zip(multiples);
    rows.with_min_len(R::rows_per_task(source.len())).for_each(|(row, multiple)| {
        let mut scratch = multiple.re.clone();
        for (entry, from) in row.iter_mut().zip(&source).skip(start) {
            if !from.is_zero() {
                entry.sub_product(multiple, from, &mut scratch);
            }
        }
    });
}
