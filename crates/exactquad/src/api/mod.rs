//! The library's entry points.

mod command;
mod request;
mod results;
mod rule;

pub use request::Request;
pub use rule::{ComplexRule, Rule};
