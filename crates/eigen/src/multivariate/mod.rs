//! Polynomials in several variables, summed over the points of a cubature rule.
//!
//! Monomials in balls serve proofs. Orthonormal polynomials in `f64` serve guesses, such as a table's
//! degree, for which monomials are too nearly dependent.

pub mod monomials;
mod orthonormal;
mod pivoting;
#[cfg(test)]
mod tests;

pub use orthonormal::{Jet, Orthonormal, Shape};
pub use pivoting::independent_columns;
