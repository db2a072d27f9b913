//! Tests of the public interface against identities and plain floating-point arithmetic.

mod bases;
mod constants;
mod support;
