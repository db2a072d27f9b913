//! The pencil method: rules in any basis, their matrices, supplied pencils, and the basis check.

mod bases;
mod matrices;
mod properties;
mod rules;
mod supplied;
#[allow(dead_code, reason = "shared with the tests of rules, which use the rest")]
#[path = "../rules/support.rs"]
mod support;
