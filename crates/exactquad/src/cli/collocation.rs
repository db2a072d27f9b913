//! `exactquad collocation`

use std::process::ExitCode;

use super::messages::Result;
use super::rule;

pub const EXAMPLES: &str = "\
Examples:
  exactquad collocation legendre --on 0,1 -n 3 --format json
  exactquad collocation legendre --on 0,1 --kind radau-right -n 5 --format c --type f64
  exactquad collocation legendre --kind clenshaw-curtis -n 33 --format python";

pub fn run(args: rule::Args) -> Result<ExitCode> {
    args.run_with(|request| request.collocation(true))
}
