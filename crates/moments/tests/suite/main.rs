//! Tests of the public interface against identities and plain floating-point arithmetic.

mod bases;
mod closed_forms;
mod constants;
mod pasted;
mod refusals;
mod support;
