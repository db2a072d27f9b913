//! Closed forms for sequences of moments.

mod columns;
mod pearson;

pub(crate) use columns::{Column, affine_moments, columns, multiplied_moments, newton_transform};
pub(crate) use pearson::Pearson;

/// The work after which a closed form counts as too large to write down: some tens of seconds.
pub(crate) const WORK: u64 = 20_000_000_000;
