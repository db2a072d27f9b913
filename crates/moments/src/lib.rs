//! Exact moments of weight functions, and their matrices in any polynomial basis.
//!
//! This is the symbolic half of `exactquad`. It has no floating-point numbers: every result is an
//! [`Exact`], a rational combination of constants such as `ln(2)` or `sqrt(pi)`.
//!
//! A [`Weight`] is a named family or an [`Expr`] on a [`Domain`]. It gives its moments in closed
//! form, or `None` if it knows none; it never guesses. [`pencil`] turns moments into the matrices A
//! and B in a [`Basis`], whose eigenvalues are the nodes of the Gauss rule.
//!
//! ```
//! use exactquad_moments::{Basis, Domain, Endpoint, EvidentSigns, Limits, Weight, pencil};
//!
//! let limits = Limits::default();
//! let unit = Domain::Interval(Endpoint::Finite(0.into()), Endpoint::Finite(1.into()));
//! let weight = Weight::parse("1/(1+x)", Some(unit), &limits, &EvidentSigns)?;
//!
//! let moments = weight.moments(4, &EvidentSigns)?.expect("a rational weight has closed forms");
//! assert_eq!(moments[2].to_string(), "-1/2 + ln(2)");
//!
//! let basis = Basis::parse("(1+x)*monomial", &limits)?;
//! let matrices = pencil(&moments, &basis, 2, weight.domain())?;
//! assert_eq!(matrices.a[1][1].to_string(), "1 - ln(2)");
//! # Ok::<(), exactquad_moments::Error>(())
//! ```
//!
//! Where a result depends on the sign of an irrational constant, such as `3 - pi`, the caller
//! decides it through [`Signs`]. [`Limits`] bound the time and memory that an input can take.

mod basis;
mod domain;
mod error;
mod exact;
mod expr;
mod form;
mod limits;
mod moments;
mod polynomial;
mod rational;
#[doc(hidden)]
pub mod regions;
mod steps;
mod thresholds;
mod weight;

pub use basis::{Basis, Pencil, pencil};
pub use domain::{Domain, Endpoint, EvidentSigns, Signs};
pub use error::{Error, brief};
pub use exact::{Exact, Product};
#[doc(hidden)]
pub use expr::{Binary, Choice, Comparison, Node, Parameters, Symbol, Unary};
pub use expr::{Expr, Function};
pub use limits::Limits;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use polynomial::Polynomial;
pub use steps::MomentSteps;
#[doc(hidden)]
pub use thresholds::Threshold;
#[doc(hidden)]
pub use weight::Arithmetic;
pub use weight::{Classical, Family, FamilyInfo, Weight, families};
