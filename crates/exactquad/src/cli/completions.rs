//! `exactquad completions`

use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;

use super::command::Command;
use super::messages::Result;
use super::output;

const EXAMPLES: &str = "\
Examples:
  exactquad completions bash > ~/.local/share/bash-completion/completions/exactquad
  exactquad completions zsh > ~/.zfunc/_exactquad
  exactquad completions fish > ~/.config/fish/completions/exactquad.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell
    shell: Shell,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        // The generator panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Command::command(), "exactquad", &mut script);
        output::print(None, String::from_utf8_lossy(&script))?;
        Ok(ExitCode::SUCCESS)
    }
}
