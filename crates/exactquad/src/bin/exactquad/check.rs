//! `exactquad check`

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use exactquad::check::{Checker, Report, Source};
use exactquad::{Format, Limits, Request};

use crate::arguments::{
    Shape, Sizes, With, count, interval, one_of, parameter, sizes, with_parameters,
};
use crate::messages::{self, Failure, Result};
use crate::output;

const EXAMPLES: &str = "\
Examples:
  exactquad check src/quadrature.f90
  exactquad check src/ --min-digits 15
  exactquad check table.txt --weight '1/(1+x)' --on 0,1 -n 20 --strict
  exactquad check gauss.c --fix

Exit status: 0 if the tables are right, 1 if an entry is wrong, 2 if no rule is found.";

/// The name of standard input in reports.
const STANDARD_INPUT: &str = "<stdin>";

/// Find the quadrature tables in source files, and the wrong digits in them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group(clap::ArgGroup::new("shape").multiple(true).requires("weight")
    .args(["on", "parameters", "circle", "n", "normalize", "scaled", "kind", "fixed", "extend", "complex"])))]
pub struct Args {
    /// Files, directories, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Accept a wrong entry that has at least D correct digits
    #[arg(long, value_name = "D", value_parser = count, conflicts_with = "strict")]
    min_digits: Option<usize>,
    /// Also fail on last-place errors and float noise
    #[arg(long)]
    strict: bool,
    /// Rewrite the literals at fault in place, in their own style and length
    #[arg(long)]
    fix: bool,
    /// How to print the report
    #[arg(long, value_name = "F", default_value = "text", ignore_case = true)]
    #[arg(value_parser = one_of(&[Format::Text, Format::Json], Format::name))]
    format: Format,

    /// The weight that the tables should have [default: find and name the usual rules]
    #[arg(long, value_name = "W", allow_hyphen_values = true, help_heading = "Expected rule")]
    weight: Option<String>,
    /// The interval, such as 0,1 [default: the family's, or a usual convention]
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = interval)]
    #[arg(help_heading = "Expected rule")]
    on: Option<(String, String)>,
    /// Give a name in the weight, the interval or the fixed nodes a value; may be repeated
    #[arg(long = "let", value_name = "NAME=VALUE", value_parser = parameter)]
    #[arg(help_heading = "Expected rule")]
    parameters: Vec<(String, String)>,
    /// The weight is an expression in the angle t on the unit circle
    #[arg(long, help_heading = "Expected rule")]
    circle: bool,
    /// The number of nodes: 20, or several as in 2..64, 8..64:8 or 7,15 [default: find it]
    #[arg(short, value_name = "N", value_delimiter = ',', value_parser = sizes)]
    #[arg(help_heading = "Expected rule")]
    n: Vec<Sizes>,
    /// The weights sum to 1
    #[arg(long, help_heading = "Expected rule")]
    normalize: bool,
    /// Each weight is divided by the weight function at its node
    #[arg(long, help_heading = "Expected rule")]
    scaled: bool,
    #[command(flatten)]
    shape: Shape,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        if self.fix && self.files.iter().any(|path| output::is_standard(path)) {
            return Err(Failure::new("--fix cannot rewrite standard input; name the file"));
        }
        let report = self.check(messages::note)?;
        match self.format {
            Format::Json => output::print(None, report.to_json())?,
            _ => output::print(None, &report)?,
        }
        if report.tables().is_empty() {
            return Err(Failure::new(match &self.weight {
                Some(_) => {
                    "the rule was not found, so nothing was checked; see that --on, --kind and -n are right"
                }
                None => {
                    "no rule was found, so nothing was checked; name the rule with --weight, --on, --kind and -n"
                }
            }));
        }
        let passes = report.passes() || self.fix && self.repair(&report)?;
        Ok(if passes { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    fn checker(&self) -> Result<Checker> {
        let checker = match &self.weight {
            None => Checker::new(),
            Some(weight) => {
                let request = with_parameters(Request::new(weight), &self.parameters)
                    .with(self.on.as_ref(), |request, (lower, upper)| request.on(lower, upper))
                    .circle(self.circle)
                    .normalize(self.normalize)
                    .scaled(self.scaled);
                // One size past the limit is enough to be refused.
                let sizes = self.n.iter().cloned().flatten().take(Limits::default().tables + 1);
                Checker::expecting(&self.shape.apply(request), &sizes.collect::<Vec<_>>())?
            }
        };
        Ok(checker.strict(self.strict).with(self.min_digits, Checker::min_digits))
    }

    /// `skipped` hears of each file in a directory that cannot be checked.
    fn check(&self, skipped: fn(String)) -> Result<Report> {
        let (mut checker, limits) = (self.checker()?, Limits::default());
        let mut seen = HashSet::new();
        let mut is_new =
            |path: &Path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.into()));
        for path in &self.files {
            if output::is_standard(path) {
                checker.add(Source::from_reader(STANDARD_INPUT, io::stdin().lock(), &limits)?)?;
            } else if path.is_dir() {
                for file in files_under(path, skipped).filter(|file| is_new(file)) {
                    if let Err(error) =
                        Source::read(&file, &limits).and_then(|source| checker.add(source))
                    {
                        skipped(format!("skipped: {error}"));
                    }
                }
            } else if is_new(path) {
                checker.add(Source::read(path, &limits)?)?;
            }
        }
        Ok(checker.finish()?)
    }

    /// Rewrites the files, and returns whether they now pass.
    fn repair(&self, report: &Report) -> Result<bool> {
        let repairs = report.repairs();
        for repair in &repairs {
            if !repair.path.is_file() {
                return Err(Failure::new(format!(
                    "--fix cannot rewrite {}, which is no regular file",
                    repair.path.display()
                )));
            }
            output::check_writable(Some(repair.path), None)?;
        }
        for repair in &repairs {
            output::write_file(repair.path, |out| out.write_all(&repair.bytes))?;
            let literals = if repair.literals == 1 { "literal" } else { "literals" };
            messages::note(format!(
                "fixed {} {literals} in {}",
                repair.literals,
                repair.path.display()
            ));
        }
        let left = if repairs.is_empty() {
            report.faults().count()
        } else {
            self.check(drop)?.faults().count()
        };
        if left > 0 {
            messages::warn(format!(
                "--fix cannot mend {left} of the faults; edit the file, and check again"
            ));
        }
        Ok(left == 0)
    }
}

impl With for Checker {}

/// The regular files that no ignore file excludes, in the order of their names.
fn files_under(directory: &Path, skipped: fn(String)) -> impl Iterator<Item = PathBuf> {
    let walk =
        ignore::WalkBuilder::new(directory).require_git(false).sort_by_file_name(Ord::cmp).build();
    walk.filter_map(move |entry| {
        entry.inspect_err(|error| skipped(format!("skipped: {error}"))).ok()
    })
    .filter(|entry| entry.path().is_file())
    .map(ignore::DirEntry::into_path)
}
