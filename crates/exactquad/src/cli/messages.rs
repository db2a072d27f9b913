//! What goes to standard error, and the exit status.

use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

use anstyle::{AnsiColor, Style};

pub type Result<T> = std::result::Result<T, Failure>;

const BAD_INPUT: u8 = 2;

/// Why a command stopped.
#[derive(Debug)]
pub struct Failure {
    pub message: String,
    pub status: u8,
}

impl Failure {
    /// Bad input, or a file that cannot be read or written.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), status: BAD_INPUT }
    }

    pub fn report(self) -> ExitCode {
        say("error", AnsiColor::Red, &self.message);
        ExitCode::from(self.status)
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Self { message: error.to_string(), status: error.exit_code() }
    }
}

pub fn warn(message: impl Display) {
    say("warning", AnsiColor::Yellow, message);
}

pub fn note(message: impl Display) {
    say("note", AnsiColor::Cyan, message);
}

/// The stream drops the colour unless it is a terminal and `NO_COLOR` is unset.
fn say(label: &str, color: AnsiColor, message: impl Display) {
    let style = Style::new().bold().fg_color(Some(color.into()));
    // If standard error is closed, there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {message}");
}
