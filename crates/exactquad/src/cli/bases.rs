//! `exactquad bases`

use std::path::PathBuf;
use std::process::ExitCode;

use crate::{Format, Printer, Request, Solver};

use super::arguments::{DATA_FORMATS, Measure, Shape, With, count, one_of, svg_path};
use super::messages::{self, Result};
use super::{output, progress};

const EXAMPLES: &str = "\
Examples:
  exactquad bases '1/(1+x)' --on 0,1 -n 20
  exactquad bases hermite -n 12 --basis monomial --basis 'random(7)' --bits 64,128 --plot bases.svg";

/// Show how many digits each basis gets right at each working precision
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The number of nodes, fixed ones included
    #[arg(short, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    n: Option<usize>,
    /// A basis to compare, also beside --moments; give any number [default: a set that suits the
    /// weight]
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    basis: Vec<String>,
    /// The working precisions [default: 53,128,256,512]
    #[arg(long, value_name = "P1,P2,..", value_delimiter = ',')]
    bits: Vec<u32>,
    /// The proved rules of all bases must agree to at least this many digits [default: 30]
    #[arg(long, value_name = "D", value_parser = count, allow_negative_numbers = true)]
    digits: Option<usize>,
    /// The solver for the pencils [default: jacobi where B is definite]
    #[arg(long, value_name = "S", ignore_case = true)]
    #[arg(value_parser = one_of(Solver::ALL, Solver::name))]
    solver: Option<Solver>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "T", value_parser = count)]
    threads: Option<usize>,

    #[command(flatten)]
    measure: Measure,
    #[command(flatten)]
    shape: Shape,

    /// How to print the result
    #[arg(long, value_name = "F", default_value = "text", ignore_case = true)]
    #[arg(value_parser = one_of(DATA_FORMATS, Format::name), help_heading = "Output")]
    format: Format,
    /// Write to this file, which is replaced whole or not at all
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Also draw the digits against the precision
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path, help_heading = "Output")]
    plot: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        output::check_writable(self.output.as_deref(), self.plot.as_deref())?;
        let request = self
            .shape
            .apply(self.measure.request()?)
            .with(self.n, Request::nodes)
            .with(self.digits, Request::digits)
            .with(self.solver, Request::solver)
            .with(self.threads, Request::threads);
        let bases: Vec<&str> = self.basis.iter().map(String::as_str).collect();
        let report = progress::watch(request, |request| request.bases(&bases, &self.bits))?;
        if let Some(path) = &self.plot {
            output::print(Some(path), report.plot()?)?;
        }
        output::print(self.output.as_deref(), Printer::new(self.format).bases(&report)?)?;
        report.warnings().iter().for_each(messages::warn);
        Ok(if report.is_independent() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}
