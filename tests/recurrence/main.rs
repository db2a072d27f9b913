//! The recurrence route and the listings, against identities and other algorithms.

mod listings;
mod rules;
#[allow(dead_code)]
#[path = "../rules/support.rs"]
mod support;
