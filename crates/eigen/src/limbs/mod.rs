//! Fixed-point arithmetic on bare limbs, for loops too short to afford GMP's bookkeeping.
//!
//! Numbers are in two's complement, lowest limb first.

/// Calls `short::<WIDTH>` for a width that fits the registers, and `long` for any other.
macro_rules! by_width {
    ($width:expr, $short:ident, $long:ident, $($argument:expr),*) => {
        match $width {
            1 => $short::<1>($($argument),*),
            2 => $short::<2>($($argument),*),
            3 => $short::<3>($($argument),*),
            4 => $short::<4>($($argument),*),
            5 => $short::<5>($($argument),*),
            6 => $short::<6>($($argument),*),
            7 => $short::<7>($($argument),*),
            8 => $short::<8>($($argument),*),
            9 => $short::<9>($($argument),*),
            _ => $long($($argument),*),
        }
    };
}

mod horner;
mod mpn;
mod polynomial;
mod recurrence;
mod short;
mod signed;
mod size;
#[cfg(test)]
mod tests;
mod triple;

pub(crate) use polynomial::FixedPolynomial;
pub(crate) use recurrence::{NEGLIGIBLE, Recurrence};
pub use short::{ShortBall, ShortInterval};
pub(crate) use size::{bit_length, lower, power_of_two, quotient, shift, upper};
pub(crate) use triple::{PRODUCT_ERROR, Triple};
