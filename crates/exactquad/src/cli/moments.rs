//! `exactquad moments`

use std::process::ExitCode;

use super::listing;
use super::messages::Result;

const EXAMPLES: &str = "\
Examples:
  exactquad moments '1/(1+x)' --on 0,1 -n 3
  exactquad moments hermite -n 10 --digits 50 --format json";

/// Print the first moments of a weight, in closed form or as decimals
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    listing: listing::Args,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let moments = self.listing.compute(|request| request.moments())?;
        self.listing.print(self.listing.printer().moments(&moments)?, moments.warnings())
    }
}
