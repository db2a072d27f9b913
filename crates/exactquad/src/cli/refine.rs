//! `exactquad refine`

use std::path::PathBuf;
use std::process::ExitCode;

use crate::{Cubature, Region};

use super::arguments::{With, count, one_of, read};
use super::cubature::Shared;
use super::messages::Result;

const EXAMPLES: &str = "\
Examples:
  exactquad refine rule.txt --digits 100
  exactquad refine rule.csv --region tetrahedron --degree 8 --format fortran --type f128";

/// Turn an approximate cubature rule into any number of proved digits
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A point and its weight on each line, to 6 digits or more; - is standard input
    file: PathBuf,
    /// The region [default: found from the points]
    #[arg(long, value_name = "R", ignore_case = true, value_parser = one_of(Region::ALL, Region::name))]
    region: Option<Region>,
    /// The degree that the rule must reach [default: found from the points]
    #[arg(long, value_name = "D", value_parser = count, allow_negative_numbers = true)]
    degree: Option<usize>,
    #[command(flatten)]
    shared: Shared,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let request = Cubature::refine(read(&self.file)?);
        self.shared
            .run(request.with(self.region, Cubature::region).with(self.degree, Cubature::degree))
    }
}
