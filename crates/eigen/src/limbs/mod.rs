//! Fixed-point arithmetic on bare limbs, for loops too short to afford GMP's bookkeeping.

mod polynomial;
mod size;

pub(crate) use polynomial::FixedPolynomial;
pub(crate) use size::{bit_length, lower, quotient, shift, upper};
