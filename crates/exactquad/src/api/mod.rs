//! The library's entry points.

mod command;
mod request;
mod results;
mod rule;
mod threads;

pub use request::Request;
pub use rule::{ComplexRule, Rule};
