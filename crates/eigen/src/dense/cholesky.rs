//! Cholesky's factorisation B = L Lᵀ of a symmetric positive definite n×n matrix B, with L lower
//! triangular (Golub and Van Loan, 2013, chapter 4).

use rayon::prelude::*;
use rug::Float;

use super::error::check_square;
use super::number::{Real, dot};
use super::{Error, Matrix};
use crate::interrupt::checkpoint;

/// The lower triangular L with B = L Lᵀ, computed with `precision` bits in n³/6 multiplications.
///
/// ```
/// use exactquad_eigen::dense::{Matrix, cholesky};
/// use rug::Float;
///
/// let b = Matrix::from_fn(2, 2, |i, j| Float::with_val(64, [[4, 2], [2, 10]][i][j]));
/// let l = cholesky(&b, 64)?;
/// assert_eq!(l.row(1), [1, 3]);
/// # Ok::<(), exactquad_eigen::dense::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NotDefinite`] if a pivot is not positive at this precision, [`Error::NotSymmetric`],
/// and those of bad arguments.
pub fn cholesky(b: &Matrix<Float>, precision: u32) -> Result<Matrix<Float>, Error> {
    check_square(&[b], precision, Float::is_finite)?;
    if !b.is_symmetric_by(Float::eq) {
        return Err(Error::NotSymmetric);
    }
    factor(b.map(|entry| Float::with_val(precision, entry))).map_err(|_| Error::NotDefinite)
}

/// A vector u for which uᵀ B u came out as not positive.
pub(super) struct Breakdown<R>(pub Vec<R>);

/// Overwrites B, of which only the lower triangle is read, with L.
pub(super) fn factor<R: Real>(mut b: Matrix<R>) -> Result<Matrix<R>, Breakdown<R>> {
    let size = b.rows();
    for j in 0..size {
        checkpoint();
        let done = b.row(j)[..j].to_vec();
        let pivot = b[(j, j)].clone() - &dot(&b[(j, j)], &done, &done);
        if !(pivot > 0.0 && pivot.finite()) {
            return Err(breakdown(&b, j));
        }
        let diagonal = pivot.root();
        b.par_rows_mut().enumerate().with_min_len(R::rows_per_task(j + 1)).for_each(|(i, row)| {
            row[j] = match i.cmp(&j) {
                std::cmp::Ordering::Less => diagonal.constant(0.0),
                std::cmp::Ordering::Equal => diagonal.clone(),
                std::cmp::Ordering::Greater => {
                    (row[j].clone() - &dot(&diagonal, &*row, &done)) / &diagonal
                }
            };
        });
    }
    Ok(b)
}

/// The u with u_j = 1 and nothing after it for which uᵀ B u is the pivot of column j.
fn breakdown<R: Real>(l: &Matrix<R>, j: usize) -> Breakdown<R> {
    let like = &l[(j, j)];
    let mut u = vec![like.constant(0.0); l.rows()];
    u[j] = like.constant(1.0);
    for i in (0..j).rev() {
        u[i] = -dot(like, l.column(i).skip(i + 1), &u[i + 1..=j]) / &l[(i, i)];
    }
    Breakdown(u)
}

/// The inverse of a lower triangular matrix.
pub(super) fn invert_lower<R: Real>(l: &Matrix<R>) -> Matrix<R> {
    let size = l.rows();
    let like = &l[(0, 0)];
    let column = |j: usize| {
        let mut x = vec![like.constant(0.0); size];
        x[j] = like.constant(1.0) / &l[(j, j)];
        for i in j + 1..size {
            x[i] = -dot(like, &l.row(i)[j..i], &x[j..i]) / &l[(i, i)];
        }
        x
    };
    let columns: Vec<Vec<R>> = (0..size).into_par_iter().map(column).collect();
    Matrix::par_from_fn(size, size, |i, j| columns[j][i].clone())
}
