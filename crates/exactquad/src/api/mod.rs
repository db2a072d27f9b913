//! The library's entry points.

mod command;
mod cubature;
mod request;
mod results;
mod rule;
mod threads;

pub use cubature::Cubature;
pub use request::Request;
pub use rule::{ComplexRule, Rule};
pub use threads::thread_pool;
