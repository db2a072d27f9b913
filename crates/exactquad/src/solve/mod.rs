//! From settings to a finished result: a rule, a listing, or a comparison of bases.

pub(crate) mod bases;
mod doubt;
pub(crate) mod job;
mod lagrange;
pub(crate) mod listing;
pub(crate) mod rule;
mod settings;
mod verify;

pub(crate) use self::doubt::describe_doubt;
pub(crate) use self::settings::{ROW_OVERHEAD, Settings};
pub(crate) use self::verify::Verify;
