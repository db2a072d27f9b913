//! The command line: a thin layer over the library, with a file for each subcommand.

mod arguments;
mod command;
mod messages;
mod output;
mod progress;
mod rule;
mod words;

fn main() -> std::process::ExitCode {
    command::parse().run().unwrap_or_else(messages::Failure::report)
}
