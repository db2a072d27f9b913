//! What `moments`, `recurrence` and `matrices` share.

use std::fmt::Display;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::{Format, Printer, Request};

use super::arguments::{DATA_FORMATS, Measure, With, count, one_of};
use super::messages::{self, Result};
use super::{output, progress};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// How many; for matrices, the nodes of the rule
    #[arg(short, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    n: Option<usize>,
    /// Print decimals of this many significant digits [default: closed forms, else 30]
    #[arg(long, value_name = "D", value_parser = count, allow_negative_numbers = true)]
    digits: Option<usize>,
    /// The basis of the moments or matrices [default: monomial]. With --moments, the basis of that file
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    basis: Option<String>,
    /// Make the listing a second time by integration; exit 1 if the two differ
    #[arg(long)]
    verify: bool,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "T", value_parser = count)]
    threads: Option<usize>,

    #[command(flatten)]
    measure: Measure,

    /// How to print the result
    #[arg(long, value_name = "F", default_value = "text", ignore_case = true)]
    #[arg(value_parser = one_of(DATA_FORMATS, Format::name), help_heading = "Output")]
    format: Format,
    /// Write to this file, which is replaced whole or not at all
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

impl Args {
    /// Refuses a basis that would be silently ignored.
    pub fn without_basis(&self) -> Result<&Self> {
        if self.basis.is_some() && !self.measure.is_moments() {
            return Err(messages::Failure::new(
                "here --basis only says what a --moments file holds; drop it, or see `exactquad \
                 matrices` for the integrals in a basis",
            ));
        }
        Ok(self)
    }

    pub fn compute<T>(&self, work: impl FnOnce(Request) -> crate::Result<T>) -> Result<T> {
        output::check_writable(self.output.as_deref(), None)?;
        let request = self
            .measure
            .request()?
            .verify(self.verify)
            .with(self.n, Request::nodes)
            .with(self.digits, Request::digits)
            .with(self.basis.as_ref(), Request::basis)
            .with(self.threads, Request::threads);
        Ok(progress::watch(request, work)?)
    }

    pub fn printer(&self) -> Printer {
        Printer::new(self.format)
    }

    pub fn print(&self, listing: impl Display, warnings: &[String]) -> Result<ExitCode> {
        output::print(self.output.as_deref(), listing)?;
        warnings.iter().for_each(messages::warn);
        Ok(ExitCode::SUCCESS)
    }
}
