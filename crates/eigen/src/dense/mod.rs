//! The dense generalized eigenproblem A V = B V D, for n×n matrices at any precision.
//!
//! | Pencil | Approximate, on floats | Proved, on balls |
//! |---|---|---|
//! | real symmetric, B definite | [`jacobi`] | [`enclose_definite`] |
//! | any other, real or complex | [`qz`] | [`enclose`] |
//!
//! The proved functions are also the faster ones at high precision: they run the solver on short
//! numbers, and gain the other digits by matrix products. Work is shared among rayon's threads, and
//! no result depends on their number.

mod balance;
mod cholesky;
mod elimination;
mod enclose;
mod entry;
mod error;
mod jacobi;
mod matrix;
mod number;
mod product;
mod qz;
#[cfg(test)]
mod tests;

pub use cholesky::cholesky;
pub use elimination::inverse;
pub use enclose::{Eigensystem, enclose, enclose_definite};
pub use entry::Entry;
pub use error::Error;
pub use jacobi::{DefiniteEigen, jacobi};
pub use matrix::Matrix;
pub use product::product;
pub use qz::{GeneralEigen, qz};
