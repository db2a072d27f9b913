//! Exact moments of weight functions, and their matrices in any polynomial basis.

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
mod weight;

pub use basis::{Basis, Pencil, pencil};
pub use domain::{Domain, Endpoint, EvidentSigns, Signs};
pub use error::Error;
pub use exact::{Exact, Product};
pub use expr::{Expr, Function};
pub use limits::Limits;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use polynomial::Polynomial;
pub use weight::{Classical, Family, FamilyInfo, Weight, families};
