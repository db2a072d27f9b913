//! Enclosures of D, V, B V and V⁻¹ with A V = B V D, for n×n ball matrices A and B.
//!
//! A solver at low precision proposes, Newton's method refines by matrix products, and
//! Gershgorin's theorem proves. Only `prove` and the products it calls bear on correctness.

mod definite;
mod general;
mod pencil;
mod prove;
mod refine;
mod search;
#[cfg(test)]
mod sharp_tests;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use self::definite::{Definite, negated};
use self::general::General;
use self::pencil::{Pencil, Scaling};
use self::search::search;
use super::error::check_square;
use super::{Entry, Error, Matrix};
use crate::{Ball, ComplexBall};

/// Proved enclosures of the solution of A V = B V D.
///
/// For every pair of matrices in the balls that were given, B is invertible, each of the disjoint
/// [`values`](Self::values) holds exactly one eigenvalue, and there is one V that satisfies all the
/// other enclosures at once. Radii are small beside the largest entry of a row of V or B V, or of a
/// column of V⁻¹.
#[derive(Clone, Debug)]
pub struct Eigensystem<T> {
    values: Vec<T>,
    vectors: Matrix<T>,
    images: Matrix<T>,
    inverse: Matrix<T>,
}

impl<T> Eigensystem<T> {
    /// The eigenvalues, by the real and then the imaginary parts of their midpoints.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// V, whose columns are the eigenvectors in the order of the values.
    pub fn vectors(&self) -> &Matrix<T> {
        &self.vectors
    }

    /// B V, tighter than a product with [`vectors`](Self::vectors) would be.
    pub fn images(&self) -> &Matrix<T> {
        &self.images
    }

    /// V⁻¹.
    pub fn inverse(&self) -> &Matrix<T> {
        &self.inverse
    }
}

impl<T: Entry> Eigensystem<T> {
    /// The solution of the pencil before it was balanced, in order.
    fn restored(self, Scaling { balance, shift }: &Scaling) -> Self {
        let size = self.values.len();
        let key = |j: usize| {
            let (re, im) = self.values[j].parts();
            (re.mid(), im.map(Ball::mid))
        };
        let mut order: Vec<usize> = (0..size).collect();
        order.sort_by(|&i, &j| key(i).partial_cmp(&key(j)).unwrap_or(Ordering::Equal));
        let matrix = |entry: &(dyn Fn(usize, usize) -> (T, i64) + Sync)| {
            Matrix::par_from_fn(size, size, |i, j| {
                let (entry, power) = entry(i, j);
                entry.shifted(power)
            })
        };
        // With B' = R B S for diagonal R and S: V = S V', B V = R⁻¹ B' V' and V⁻¹ = V'⁻¹ S⁻¹.
        Self {
            values: order.iter().map(|&j| self.values[j].clone().shifted(*shift)).collect(),
            vectors: matrix(&|i, j| (self.vectors[(i, order[j])].clone(), balance.columns[i])),
            images: matrix(&|i, j| (self.images[(i, order[j])].clone(), -balance.rows[i])),
            inverse: matrix(&|i, j| (self.inverse[(order[i], j)].clone(), -balance.columns[j])),
        }
    }
}

/// Encloses the solution of a definite pencil, starting from Cholesky and Jacobi.
///
/// The result holds for all symmetric A and B in the balls. It proves that B is positive or
/// negative definite, and its V has Vᵀ B V = ±I. Work is O(n³) at `precision` bits, of which the
/// result loses about log₂ cond(B), and more where eigenvalues are close.
///
/// ```
/// use exactquad_eigen::Ball;
/// use exactquad_eigen::dense::{Matrix, enclose_definite};
///
/// // The moments of dx on [0, 1]: the eigenvalues are the three Gauss-Legendre nodes.
/// let hankel = |first| Matrix::from_fn(3, 3, |i, j| Ball::with_val(200, i + j + first).recip());
/// let system = enclose_definite(&hankel(2), &hankel(1), 200)?;
/// assert!(system.values()[1].contains_rational(&(1, 2).into()));
/// assert!(system.values()[1].accuracy() > 180);
/// # Ok::<(), exactquad_eigen::dense::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NotDefinite`] if it is proved that no B in the balls is definite,
/// [`Error::NotSeparated`] if nothing was proved, [`Error::NotSymmetric`] if the balls hold no
/// symmetric matrix, and those of bad arguments.
pub fn enclose_definite(
    a: &Matrix<Ball>,
    b: &Matrix<Ball>,
    precision: u32,
) -> Result<Eigensystem<Ball>, Error> {
    check_square(&[a, b], precision, Ball::is_finite)?;
    if !(a.is_symmetric_by(Ball::overlaps) && b.is_symmetric_by(Ball::overlaps)) {
        return Err(Error::NotSymmetric);
    }
    let (pencil, scaling) = Pencil::balanced(a, b, true);
    let system = if b[(0, 0)].mid().is_sign_negative() {
        let opposite = Pencil { a: negated(&pencil.a), b: negated(&pencil.b) };
        let system = search::<Definite>(&opposite, precision)?;
        Eigensystem { images: negated(&system.images), ..system }
    } else {
        search::<Definite>(&pencil, precision)?
    };
    Ok(system.restored(&scaling))
}

/// Encloses the solution of any pencil with finite, distinct eigenvalues, starting from QZ.
///
/// If every entry is exactly real, each real eigenvalue is proved real and has an imaginary part
/// of exactly zero, and each other one has an imaginary part that excludes zero. The scale of the
/// eigenvectors is arbitrary. Work is O(n³) at `precision` bits.
///
/// ```
/// use exactquad_eigen::dense::{Matrix, enclose};
/// use exactquad_eigen::{Ball, ComplexBall};
///
/// // A cyclic shift has the cube roots of 1 as its eigenvalues.
/// let entry = |on: bool| ComplexBall::from(Ball::with_val(200, u8::from(on)));
/// let a = Matrix::from_fn(3, 3, |i, j| entry(i == (j + 1) % 3));
/// let system = enclose(&a, &Matrix::from_fn(3, 3, |i, j| entry(i == j)), 200)?;
/// assert!(system.values()[0].re.contains_rational(&(-1, 2).into()));
/// assert!(!system.values()[0].im.may_be_zero());
/// assert!(system.values()[2].is_real());
/// # Ok::<(), exactquad_eigen::dense::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NotSeparated`] if nothing was proved; [`qz`](super::qz) then tells whether the pencil
/// seems singular or defective or has infinite eigenvalues. Also those of bad arguments.
pub fn enclose(
    a: &Matrix<ComplexBall>,
    b: &Matrix<ComplexBall>,
    precision: u32,
) -> Result<Eigensystem<ComplexBall>, Error> {
    check_square(&[a, b], precision, ComplexBall::is_finite)?;
    let (pencil, scaling) = Pencil::balanced(a, b, false);
    Ok(search::<General>(&pencil, precision)?.restored(&scaling))
}
