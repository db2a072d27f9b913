//! Gauss nodes and weights of the Jacobi, Laguerre and Hermite families, in O(1) time each.
//!
//! The orthogonal polynomial `y` of degree `n` solves `σ y'' + τ y' + λ y = 0`, so its Taylor
//! coefficients at any point follow a three-term recurrence. [`enclose`] evaluates `y` once, in
//! O(n), and then marches from root to root along that equation. This march is the Taylor method of
//! Glaser, Liu and Rokhlin (2007), with error bounds. A small rule needs only one series. Where the
//! digits far outnumber the nodes, Newton's method on the explicit polynomial finishes each root.
//!
//! `docs/proofs/march.md` proves every bound, in the notation used here.

mod bound;
mod certify;
mod comparison;
mod constant;
mod corrector;
mod direct;
mod equation;
mod explicit;
mod extrapolation;
mod full_series;
mod jet;
mod left_end;
mod local;
mod plan;
mod point;
mod predictor;
mod propagation;
mod run;
mod short;
mod start;
#[cfg(test)]
mod tests;
mod window;

use std::ops::Range;

use rug::Rational;

use crate::Ball;
#[doc(hidden)]
pub use crate::limbs::{ShortBall, ShortInterval};
use equation::Equation;

/// A classical weight function in the variable `t`. Parameters must exceed -1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// `(1-t)^a (1+t)^b` on `[-1, 1]`.
    Jacobi {
        /// The exponent at 1.
        a: Rational,
        /// The exponent at -1.
        b: Rational,
    },
    /// `t^a exp(-t)` on `[0, inf)`.
    Laguerre {
        /// The exponent at 0.
        a: Rational,
    },
    /// `exp(-t^2)` on the whole line.
    Hermite,
}

/// Why [`enclose`] stopped.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The weight function is not integrable.
    #[error("the exponents of a Jacobi or Laguerre weight must exceed -1")]
    Parameter,
    /// The rows are not all among `0..n`.
    #[error("the rows asked for are not all rows of the rule")]
    Rows,
    /// The nodes exceed 2^26 or the bits 2^28, near which MPFR's exponents run out.
    #[error("the march takes at most 2^26 nodes and 2^28 bits")]
    TooLarge,
    /// No attempt proved this row.
    #[error("could not enclose node {} and its weight", .row + 1)]
    NotEnclosed {
        /// Counted from 0.
        row: usize,
    },
}

/// Encloses some `rows` of the `n`-node Gauss rule, for the weight function scaled to mass 1.
///
/// Calls `emit(row, node, weight)` once for each row. Rows count from 0 as the nodes ascend. Each
/// ball is proved to contain its value. The weight, the node and its distance to a finite end have
/// `bits` of relative accuracy, but a node that is or may be 0 gets a small ball around 0.
///
/// The call uses one thread. It costs one O(n) start and then O(1) for each row, in memory that
/// does not grow with `n`. For an even weight function, ask for the upper half and mirror it.
///
/// # Errors
/// If a parameter is -1 or less, `rows` reaches past `n`, or the rule is beyond MPFR's range.
///
/// ```
/// use exactquad_eigen::march::{Family, enclose};
/// let legendre = Family::Jacobi { a: 0.into(), b: 0.into() };
/// enclose(&legendre, 3, 2..3, 200, &mut |_, node, weight| {
///     assert!(node.square().contains_rational(&(3, 5).into()));
///     assert!(weight.contains_rational(&(5, 18).into()));
/// })?;
/// # Ok::<(), exactquad_eigen::march::Error>(())
/// ```
pub fn enclose(
    family: &Family,
    n: usize,
    rows: Range<usize>,
    bits: u32,
    emit: &mut dyn FnMut(usize, Ball, Ball),
) -> Result<(), Error> {
    run::enclose(&checked_equation(family, n, &rows, bits)?, rows, bits.into(), emit)
}

/// Like [`enclose`], with no allocation for each row and no fallback: it leaves out the rows that
/// three limbs do not serve, which may be all. The balls are proved, but `bits` is only their aim.
#[doc(hidden)]
pub fn enclose_short(
    family: &Family,
    n: usize,
    rows: Range<usize>,
    bits: u32,
    emit: &mut dyn FnMut(usize, ShortBall, ShortBall),
) -> Result<(), Error> {
    run::enclose_short(&checked_equation(family, n, &rows, bits)?, rows, bits.into(), emit);
    Ok(())
}

fn checked_equation(
    family: &Family,
    n: usize,
    rows: &Range<usize>,
    bits: u32,
) -> Result<Equation, Error> {
    if n > 1 << 26 || bits > 1 << 28 {
        return Err(Error::TooLarge);
    }
    if rows.end > n {
        return Err(Error::Rows);
    }
    Equation::new(family, n)
}
