//! What can go wrong with a dense problem.

use super::Matrix;

/// Why a dense problem was not solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The matrices are empty, ragged, not square, or of sizes that do not fit each other.
    #[error("the matrices do not have the shapes that the operation needs")]
    Shape,
    /// The precision is below 8 bits or above 2^28.
    #[error("the precision must be between 8 and 2^28 bits")]
    Precision,
    /// An entry is infinite or not a number, or a result left the exponent range.
    #[error("an entry is not a finite number")]
    NotFinite,
    /// The solver needs symmetric matrices.
    #[error("the matrix is not symmetric")]
    NotSymmetric,
    /// B is not definite: at the working precision from a solver, and proved from an enclosure.
    #[error("the matrix B is not definite")]
    NotDefinite,
    /// At the working precision the matrix has no inverse, or det(A - x B) vanishes for every x.
    #[error("the matrix or pencil is singular at this precision")]
    Singular,
    /// At the working precision the pencil has a repeated eigenvalue with too few eigenvectors.
    #[error("the pencil is defective at this precision: its eigenvectors are not a basis")]
    Defective,
    /// The iteration reached its limit.
    #[error("the iteration did not converge")]
    NoConvergence,
    /// The eigenvalues were not proved finite and distinct. If they are, more precision or
    /// narrower balls will prove it.
    #[error("the eigenvalues could not be proved finite and distinct at this precision")]
    NotSeparated,
}

/// Checks the arguments that every solver takes, and returns the common size of the matrices.
pub(super) fn check_square<T>(
    matrices: &[&Matrix<T>],
    precision: u32,
    is_finite: impl Fn(&T) -> bool,
) -> Result<usize, Error> {
    check_precision(precision)?;
    let size = matrices[0].rows();
    if size == 0 || matrices.iter().any(|m| m.rows() != size || m.columns() != size) {
        return Err(Error::Shape);
    }
    if !matrices.iter().all(|m| m.iter().all(&is_finite)) {
        return Err(Error::NotFinite);
    }
    Ok(size)
}

pub(super) fn check_precision(precision: u32) -> Result<(), Error> {
    // The upper limit leaves room to add and double counts of bits in 32-bit integers.
    if (8..=1 << 28).contains(&precision) { Ok(()) } else { Err(Error::Precision) }
}
