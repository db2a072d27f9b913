//! Finished results, and their formats and plots.

pub(crate) mod bases;
pub(crate) mod cells;
pub(crate) mod column;
pub(crate) mod cubature;
pub(crate) mod format;
pub(crate) mod listing;
#[cfg(feature = "plot")]
pub(crate) mod plot;
pub(crate) mod table;
