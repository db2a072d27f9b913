//! Multiprecision eigensolvers with rigorous enclosures, on MPFR.
//!
//! Fast code proposes and small code proves: results are [`Ball`]s, which contain the true value
//! whatever the heuristics did.

#[doc(hidden)]
pub mod algebra;
mod ball;
pub mod dense;
#[doc(hidden)]
pub mod integrate;
#[doc(hidden)]
pub mod interpolatory;
#[doc(hidden)]
pub mod interrupt;
mod limbs;
pub mod march;
#[doc(hidden)]
pub mod multivariate;
#[doc(hidden)]
pub mod newton;
#[doc(hidden)]
pub mod recurrence;
#[doc(hidden)]
pub mod special;
#[cfg(test)]
mod test_scale;
mod tridiagonal;

pub use ball::{Ball, ComplexBall, Magnitude};
pub use rug;
pub use tridiagonal::{GaussPoint, JacobiMatrix, JacobiMatrixError};
