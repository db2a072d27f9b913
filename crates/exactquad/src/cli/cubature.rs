//! `exactquad cubature`, and the options that `refine` shares with it.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::{Cubature, CubatureKind, FloatType, Format, Printer, Region};

use super::arguments::{With, count, one_of, svg_path};
use super::messages::{self, Result};
use super::output;

const EXAMPLES: &str = "\
Examples:
  exactquad cubature triangle --degree 10 --digits 100
  exactquad cubature sphere --degree 29 --format c --type f64 --plot points.svg
  exactquad cubature pyramid --degree 7 --kind product";

/// Print a rule on a triangle, tetrahedron, square, cube, prism, pyramid or sphere
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The region
    #[arg(ignore_case = true, value_parser = one_of(Region::ALL, Region::name))]
    region: Region,
    /// The total degree up to which the rule must be exact
    #[arg(long, value_name = "D", value_parser = count, allow_negative_numbers = true)]
    degree: usize,
    /// The construction [default: the one with fewer points]
    #[arg(long, value_name = "K", ignore_case = true)]
    #[arg(value_parser = one_of(CubatureKind::ALL, CubatureKind::name))]
    kind: Option<CubatureKind>,
    #[command(flatten)]
    shared: Shared,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        self.shared.run(Cubature::new(self.region, self.degree).with(self.kind, Cubature::kind))
    }
}

#[derive(clap::Args)]
pub struct Shared {
    /// Significant digits [default: 30]
    #[arg(long, value_name = "D", value_parser = count, allow_negative_numbers = true)]
    digits: Option<usize>,
    /// Round to a binary type, in place of --digits
    #[arg(long = "type", value_name = "T", conflicts_with = "digits", ignore_case = true)]
    #[arg(value_parser = one_of(FloatType::ALL, FloatType::name))]
    float_type: Option<FloatType>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "T", value_parser = count)]
    threads: Option<usize>,

    /// How to print the table
    #[arg(long, value_name = "F", default_value = "text", ignore_case = true)]
    #[arg(value_parser = one_of(Format::ALL, Format::name), help_heading = "Output")]
    format: Format,
    /// What the names in source code start with [default: the region]
    #[arg(long, help_heading = "Output")]
    name: Option<String>,
    /// Write to this file, which is replaced whole or not at all
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Also draw the points in their region
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path, help_heading = "Output")]
    plot: Option<PathBuf>,
}

impl With for Cubature {}

impl Shared {
    pub fn run(&self, request: Cubature) -> Result<ExitCode> {
        let printer = Printer::new(self.format);
        let printer = self.name.iter().try_fold(printer, |printer, name| printer.name(name))?;
        output::check_writable(self.output.as_deref(), self.plot.as_deref())?;
        let request =
            request.with(self.digits, Cubature::digits).with(self.float_type, Cubature::float_type);
        let table = request.with(self.threads, Cubature::threads).table()?;
        if let Some(path) = &self.plot {
            output::print(Some(path), crate::plot_cubature(&table)?)?;
        }
        output::print(self.output.as_deref(), printer.cubature(&table))?;
        table.notes().iter().for_each(messages::note);
        table.warnings().iter().for_each(messages::warn);
        Ok(ExitCode::SUCCESS)
    }
}
