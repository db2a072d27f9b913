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

mod algebra;
mod bases;
pub mod check;
mod data;
mod encoding;
mod error;
mod evaluate;
mod format;
mod job;
mod limits;
mod listing;
mod matrices;
mod measure;
mod options;
mod plan;
#[cfg(feature = "plot")]
mod plot;
mod precision;
mod progress;
mod recurrence;
mod request;
mod round;
mod route;
mod rule;
mod solve;
mod table;
mod value;

pub use bases::BasisReport;
pub use data::Data;
pub use error::{Error, ErrorKind, Result};
pub use exactquad_eigen::{Ball, ComplexBall, Magnitude};
pub use format::{Format, Printer};
pub use limits::Limits;
pub use listing::{Entry, Matrices, Moments, Recurrence};
pub use options::{Accuracy, FloatType, Kind, Solver};
#[cfg(feature = "plot")]
pub use plot::plot;
pub use request::Request;
pub use rug;
pub use rule::{ComplexRule, Rule};
pub use table::{Column, Table};
