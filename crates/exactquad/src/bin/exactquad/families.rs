//! `exactquad families`

use std::process::ExitCode;

use crate::messages::Result;
use crate::output;

const EXAMPLES: &str = "\
Example:
  exactquad families";

const CLOSING: &str = "\
Parameters and ends are exact expressions: 0.1 is 1/10, and 1/3 and pi/2 are understood.
Any other weight is an expression in x with --on A,B, or in t with --circle.
";

/// List the named weights, with their formulas and conventions
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let families = exactquad_moments::families();
        let width = families.iter().map(|family| family.name.len()).max().unwrap_or(0);
        let mut text = String::new();
        for family in families {
            text +=
                &format!("{:width$}  {}  on {}\n", family.name, family.formula, family.interval);
            text += &format!("{:width$}  {}\n\n", "", family.convention);
        }
        output::print(None, text + CLOSING)?;
        Ok(ExitCode::SUCCESS)
    }
}
