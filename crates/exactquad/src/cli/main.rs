//! The command line: a thin layer over the library, with a file for each subcommand.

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
mod words;

fn main() -> std::process::ExitCode {
    command::parse().and_then(command::Command::run).unwrap_or_else(messages::Failure::report)
}
