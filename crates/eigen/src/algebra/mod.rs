//! Polynomials and Hankel systems over any field, and the roots of a polynomial in balls.

mod allowance;
mod conjugates;
pub mod euclid;
mod field;
mod gaps;
mod hankel;
mod horner;
pub mod lagrange;
pub mod polynomial;
pub mod roots;
pub mod schur;
mod secular;
pub mod weierstrass;

pub use allowance::Allowance;
pub use field::Field;
pub use hankel::Breakdown;
