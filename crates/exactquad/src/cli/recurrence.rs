//! `exactquad recurrence`

use std::process::ExitCode;

use super::listing;
use super::messages::Result;

const EXAMPLES: &str = "\
Examples:
  exactquad recurrence '-ln(x)' --on 0,1 -n 4
  exactquad recurrence '1/(1+x)' --on 0,1 -n 100 --digits 50 --format json";

/// Print the coefficients alpha and beta of the monic three-term recurrence
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    listing: listing::Args,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let listing = self.listing.without_basis()?;
        let recurrence = listing.compute(|request| request.recurrence())?;
        listing.print(listing.printer().recurrence(&recurrence)?, recurrence.warnings())
    }
}
