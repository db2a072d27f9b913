//! `exactquad matrices`

use std::process::ExitCode;

use super::arguments::Shape;
use super::listing;
use super::messages::Result;

const EXAMPLES: &str = "\
Examples:
  exactquad matrices '1/(1+x)' --on 0,1 -n 4 --basis '(1+x)*monomial'
  exactquad matrices legendre --kind lobatto -n 6 --format latex
  exactquad matrices 'sin(t)^2' --circle -n 8";

/// Print the matrices A and B of the pencil whose eigenvalues are the free nodes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    listing: listing::Args,
    #[command(flatten)]
    shape: Shape,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let Self { listing, shape } = self;
        let matrices = listing.compute(|request| shape.apply(request).matrices())?;
        listing.print(listing.printer().matrices(&matrices)?, matrices.warnings())
    }
}
