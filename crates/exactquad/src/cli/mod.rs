//! The command line: a thin layer over the library, with a file for each subcommand.
//!
//! It is part of the library so that the program and the Python package run the same code.

mod arguments;
mod bases;
mod check;
mod collocation;
mod command;
mod completions;
mod cubature;
mod families;
mod listing;
mod matrices;
mod messages;
mod moments;
mod output;
mod progress;
mod recurrence;
mod refine;
mod rule;
mod signals;
mod words;

use std::ffi::OsString;
use std::process::ExitCode;

pub use self::check::quiet::{Checked, check_quietly};
pub use self::messages::Failure;

/// Runs the program on these words, the first of which is its name. It may end the process.
pub fn main(words: impl Iterator<Item = OsString>) -> ExitCode {
    command::parse(words).and_then(command::Command::run).unwrap_or_else(messages::Failure::report)
}
