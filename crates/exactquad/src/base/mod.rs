//! What every layer shares: errors, limits, options, progress and the loops that raise the precision.

pub(crate) mod error;
pub(crate) mod limits;
pub(crate) mod options;
pub(crate) mod precision;
pub(crate) mod progress;
pub(crate) mod region;
pub(crate) mod words;
