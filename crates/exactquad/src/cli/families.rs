//! `exactquad families`

use std::process::ExitCode;

use super::messages::Result;
use super::output;

const EXAMPLES: &str = "\
Example:
  exactquad families";

const CLOSING: &str = "\
Parameters and ends are exact expressions: 0.1 is 1/10, and 1/3 and pi/2 are understood.
Parameters may be named, as in gamma(shape=2,rate=3). From uniform on, --on cuts a family off.
Inside an expression a family is zero off its interval: 0.3*normal(-1,0.5) + 0.7*normal(2,1).
Any other weight is an expression in x with --on A,B, or in t with --circle. It may have
pieces, as in where(x < 0.3, 1, 2), min, max and heaviside; point masses, as in 2*delta(x+1);
and names that --let a=1/2 gives a value.
";

/// A longer name pushes its own formula aside, not those of all families.
const WIDEST_NAME: usize = 20;

/// List the named weights, with their formulas and conventions
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let families = exactquad_moments::families();
        let lengths = families.iter().map(|family| family.name.len());
        let width = lengths.filter(|&length| length <= WIDEST_NAME).max().unwrap_or(0);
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
