//! Gaussian quadrature for any weight, to any number of digits, every digit proved.
//!
//! A [`Request`] describes a rule. It gives a [`Rule`], which holds [`rug`] numbers and their
//! enclosures, or just the correctly rounded [`Table`].
//!
//! ```
//! use exactquad::Request;
//!
//! let rule = Request::new("1/(1+x)").on("0", "1").nodes(20).digits(100).rule()?;
//! assert!(rule.table().nodes().get(0).unwrap().starts_with("3.367651761973752825"));
//!
//! // The integral of x/(1+x) over [0, 1] is 1 - ln 2.
//! let integral = rule.integrate(|x| x.clone());
//! assert!((integral - 1u8 + exactquad::rug::Float::with_val(400, 2).ln()).abs() < 1e-99);
//! # Ok::<(), exactquad::Error>(())
//! ```

// The layers, from the bottom up. Each uses only those before it, which `tests/layers` checks.
mod base;

mod number;

mod input;

mod measure;

mod problem;

mod route;

mod output;

mod solve;

mod cubature;

mod api;

pub mod check;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[doc(hidden)]
pub use api::thread_pool;
pub use api::{ComplexRule, Cubature, Request, Rule};
pub use base::error::{Error, ErrorKind, Result};
pub use base::limits::Limits;
pub use base::options::{Accuracy, FloatType, Kind, Solver};
pub use base::region::{CubatureKind, Region};
pub use exactquad_eigen::{Ball, ComplexBall, Magnitude};
pub use input::data::Data;
pub use output::bases::BasisReport;
pub use output::column::Column;
pub use output::cubature::CubatureTable;
pub use output::format::{Format, Printer};
pub use output::listing::{Entry, Matrices, Moments, Recurrence};
#[cfg(feature = "plot")]
pub use output::plot::{plot, plot_cubature};
pub use output::table::Table;
pub use rug;
pub use solve::rule::arrays::{Arrays, Element, F80Bits};
#[doc(hidden)]
pub use solve::rule::doubles::jacobi_doubles;
