//! `exactquad rule`

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::{FloatType, Format, Printer, Request, Solver, Table};

use super::arguments::{Measure, Shape, Sizes, With, count, one_of, range, sizes, svg_path};
use super::messages::{self, Result};
use super::{output, progress};

const EXAMPLES: &str = "\
Examples:
  exactquad rule legendre -n 5
  exactquad rule '1/(1+x)' --on 0,1 -n 20 --digits 100
  exactquad rule 'laguerre(1/2)' -n 2..64 --scaled --format json -o laguerre.json
  exactquad rule legendre --kind kronrod -n 15 --format c --type f64 --name gk15
  exactquad rule 'sin(t)^2' --circle -n 8 --plot nodes.svg";

/// Print the nodes and weights of a rule
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The number of nodes, fixed ones included: 20, or several as in 2..64, 8..64:8 or 7,15
    #[arg(short, value_name = "N", value_delimiter = ',', value_parser = sizes)]
    #[arg(allow_negative_numbers = true)]
    n: Vec<Sizes>,
    /// Significant digits [default: 30]
    #[arg(long, value_name = "D", value_parser = count, allow_negative_numbers = true)]
    digits: Option<usize>,
    /// Round to a binary type, in place of --digits
    #[arg(long = "type", value_name = "T", conflicts_with = "digits", ignore_case = true)]
    #[arg(value_parser = one_of(FloatType::ALL, FloatType::name))]
    float_type: Option<FloatType>,
    /// Make the weights sum to 1
    #[arg(long)]
    normalize: bool,
    /// Divide each weight by the weight function at its node
    #[arg(long)]
    scaled: bool,
    /// Add the column of barycentric weights, for interpolation at the nodes
    #[arg(long)]
    barycentric: bool,

    #[command(flatten)]
    measure: Measure,
    #[command(flatten)]
    shape: Shape,

    /// Solve the pencil in this basis: monomial, legendre, chebyshev, bernstein, 'random(SEED)',
    /// '(1+x)*legendre' or a list '1;x;x^2'. With --moments, the basis of the moments
    #[arg(long, value_name = "B", allow_hyphen_values = true, help_heading = "Method")]
    basis: Option<String>,
    /// The solver for the pencil [default: jacobi where B is definite]
    #[arg(long, value_name = "S", ignore_case = true, help_heading = "Method")]
    #[arg(value_parser = one_of(Solver::ALL, Solver::name))]
    solver: Option<Solver>,
    /// Make the table a second time by independent means; exit 1 if the two differ
    #[arg(long, help_heading = "Method")]
    verify: bool,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "T", value_parser = count, help_heading = "Method")]
    threads: Option<usize>,

    /// How to print the table
    #[arg(long, value_name = "F", default_value = "text", ignore_case = true)]
    #[arg(value_parser = one_of(Format::ALL, Format::name), help_heading = "Output")]
    format: Format,
    /// What the names in source code start with [default: the kind]
    #[arg(long, help_heading = "Output")]
    name: Option<String>,
    /// Only these rows, counted from 1
    #[arg(long, value_name = "I..J", value_parser = range, help_heading = "Output")]
    rows: Option<RangeInclusive<usize>>,
    /// Write to this file, which is replaced whole or not at all
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Also draw the rule
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path, help_heading = "Output")]
    plot: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        self.run_with(|request| request)
    }

    pub fn run_with(self, adapt: fn(Request) -> Request) -> Result<ExitCode> {
        let mut printer = Printer::new(self.format);
        if let Some(name) = &self.name {
            printer = printer.name(name)?;
        }
        output::check_writable(self.output.as_deref(), self.plot.as_deref())?;
        let tables = progress::watch(adapt(self.request()?), |request| self.tables(&request))?;
        if let Some(path) = &self.plot {
            output::print(Some(path), crate::plot(&tables)?)?;
        }
        output::print(self.output.as_deref(), printer.tables(&tables))?;
        remark_on(&tables);
        // Freeing millions of cells one by one would only delay the exit.
        std::mem::forget(tables);
        Ok(ExitCode::SUCCESS)
    }

    fn request(&self) -> Result<Request> {
        let request = self.shape.apply(self.measure.request()?);
        Ok(request
            .normalize(self.normalize)
            .scaled(self.scaled)
            .verify(self.verify)
            .barycentric(self.barycentric)
            .with(self.digits, Request::digits)
            .with(self.float_type, Request::float_type)
            .with(self.basis.as_ref(), Request::basis)
            .with(self.solver, Request::solver)
            .with(self.rows.clone(), Request::rows)
            .with(self.threads, Request::threads))
    }

    fn tables(&self, request: &Request) -> crate::Result<Vec<Table>> {
        if self.n.is_empty() {
            return Ok(vec![request.table()?]);
        }
        // A size that is given twice would give two arrays one name.
        let mut seen = HashSet::new();
        request.tables(self.n.iter().cloned().flatten().filter(|&n| seen.insert(n)))
    }
}

/// Says each note and warning, with the size that it is about unless it holds for all.
fn remark_on(tables: &[Table]) {
    let say_all = |remarks: fn(&Table) -> &[String], say: fn(String)| {
        let mut common = tables.first().map_or(&[][..], remarks).to_vec();
        common.retain(|remark| tables.iter().all(|table| remarks(table).contains(remark)));
        common.iter().cloned().for_each(say);
        for table in tables {
            for remark in remarks(table).iter().filter(|remark| !common.contains(remark)) {
                say(format!("n = {}: {remark}", table.size()));
            }
        }
    };
    say_all(Table::notes, messages::note);
    say_all(Table::warnings, messages::warn);
}
