//! Polynomials and Hankel systems over any field, and the roots of a polynomial in balls.

mod allowance;
mod field;
mod hankel;
pub mod lagrange;
pub mod polynomial;
pub mod roots;

pub use allowance::Allowance;
pub use field::Field;
pub use hankel::Breakdown;
