//! `exactquad check`

mod files;
mod fix;
pub mod quiet;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::check::{Checker, Report, Source};
use crate::{Limits, Region, Request};

use self::files::Files;
use self::fix::Mended;
use super::arguments::{
    Shape, Sizes, With, count, interval, one_of, parameter, sizes, with_parameters,
};
use super::messages::{self, Failure, Result};
use super::output;

const EXAMPLES: &str = "\
Examples:
  exactquad check src/quadrature.f90
  exactquad check src/ --min-digits 15
  exactquad check table.txt --weight '1/(1+x)' --on 0,1 -n 20 --strict
  exactquad check tet5.cpp --region tetrahedron --degree 5
  exactquad check gauss.c --fix
  exactquad check . --exclude 'third_party/' --format sarif

A comment `exactquad: ignore` leaves out its line, or the table that follows.

Exit status: 0 if the tables are right, 1 if an entry is wrong, 2 if no rule is found.";

/// The name of standard input in reports.
const STANDARD_INPUT: &str = "<stdin>";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum ReportFormat {
    Text,
    Json,
    Sarif,
}

/// Find the quadrature and cubature tables in source files, and the wrong digits in them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group(clap::ArgGroup::new("shape").multiple(true).requires("weight")
    .args(["on", "parameters", "circle", "n", "normalize", "scaled", "kind", "fixed", "extend", "complex"])))]
#[command(group(clap::ArgGroup::new("mend").args(["fix", "diff"]).multiple(true)))]
pub struct Args {
    /// Files, directories, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Accept a wrong entry that has at least D correct digits
    #[arg(long, value_name = "D", value_parser = count, conflicts_with = "strict")]
    min_digits: Option<usize>,
    /// Also fail on last-place errors, float noise and doubtful entries
    #[arg(long)]
    strict: bool,
    /// Mend the digits of near misses in place, in their own style and length
    #[arg(long)]
    fix: bool,
    /// With --fix or --diff: mend every wrong entry, also one that only its place identifies
    #[arg(long, requires = "mend")]
    unsafe_fixes: bool,
    /// Print what --fix would do, as a unified diff, and change nothing
    #[arg(long, conflicts_with = "format")]
    diff: bool,
    /// Leave out the files that match this pattern, written as in .gitignore
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// For a directory: also list right tables, numbers not recognised, and skipped files
    #[arg(long)]
    verbose: bool,
    /// Take the files as a directory's, and pass if they hold no table; for commit hooks
    #[arg(long)]
    allow_empty: bool,
    /// How to print the report
    #[arg(long, value_name = "F", default_value = "text", ignore_case = true)]
    format: ReportFormat,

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

    /// The region that the cubature tables should be on [default: find it]
    #[arg(long, value_name = "R", ignore_case = true, value_parser = one_of(Region::ALL, Region::name))]
    #[arg(conflicts_with = "weight", help_heading = "Expected cubature")]
    region: Option<Region>,
    /// The total degree that they should reach; a lower one is a fault
    #[arg(long, value_name = "D", value_parser = count, allow_negative_numbers = true)]
    #[arg(conflicts_with = "weight", help_heading = "Expected cubature")]
    degree: Option<usize>,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        if (self.fix || self.diff) && self.files.iter().any(|path| output::is_standard(path)) {
            return Err(Failure::new("--fix cannot rewrite standard input; name the file"));
        }
        let is_tree = self.allow_empty || self.files.iter().any(|path| path.is_dir());
        let is_brief = is_tree && !self.verbose;
        let mut skipped = 0;
        let report = self.check(&Mended::default(), &mut |why| {
            skipped += 1;
            if !is_brief {
                messages::note(format!("skipped: {why}"));
            }
        })?;
        match self.format {
            _ if self.diff => {}
            ReportFormat::Json => output::print(None, report.to_json())?,
            ReportFormat::Sarif => output::print(None, report.to_sarif())?,
            ReportFormat::Text if is_brief => output::print(None, report.brief())?,
            ReportFormat::Text => output::print(None, &report)?,
        }
        if is_brief && skipped > 0 {
            let files = if skipped == 1 { "file that is" } else { "files that are" };
            messages::note(format!(
                "skipped {skipped} {files} binary, unreadable or past a limit; see --verbose"
            ));
        }
        if report.tables().is_empty() && !self.allow_empty {
            return Err(Failure::new(match &self.weight {
                Some(_) => {
                    "the rule was not found, so nothing was checked; see that --on, --kind and -n are right"
                }
                None if self.region.is_some() || self.degree.is_some() => {
                    "no cubature rule was found, so nothing was checked; `exactquad refine` on its rows tells what a table lacks"
                }
                None => {
                    "no rule was found, so nothing was checked; name the rule with --weight, --on, --kind and -n"
                }
            }));
        }
        let passes =
            report.faults().next().is_none() || (self.fix || self.diff) && self.repair(report)?;
        Ok(if passes { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    fn checker(&self) -> Result<Checker> {
        let checker = match &self.weight {
            None => {
                Checker::new().with(self.region, Checker::region).with(self.degree, Checker::degree)
            }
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

    /// Checks the files as they will be once `mended`. `skipped` hears why a file in a directory
    /// cannot be checked.
    fn check(&self, mended: &Mended, skipped: &mut dyn FnMut(String)) -> Result<Report> {
        let (mut checker, limits) = (self.checker()?, Limits::default());
        let mut files = Files::new(&self.exclude)?;
        for path in &self.files {
            if output::is_standard(path) {
                checker.add(Source::from_reader(STANDARD_INPUT, io::stdin().lock(), &limits)?)?;
                continue;
            }
            let is_optional = path.is_dir() || self.allow_empty && path.exists();
            for file in files.at(path) {
                match file.map(|file| {
                    mended.source(&file, &limits).and_then(|source| checker.add(source))
                }) {
                    Ok(Ok(())) => {}
                    Ok(Err(error)) if !is_optional => return Err(error.into()),
                    Ok(Err(error)) => skipped(error.to_string()),
                    Err(error) => skipped(error.to_string()),
                }
            }
        }
        Ok(checker.finish()?)
    }

    /// Rewrites the files or prints the diff, and returns whether they now pass.
    fn repair(&self, mut report: Report) -> Result<bool> {
        let mut mended = Mended::default();
        while mended.add(&report, self.unsafe_fixes)? {
            report = self.check(&mended, &mut drop)?;
        }
        if self.diff {
            output::print_bytes(&mended.diff()?)?;
        } else {
            mended.write()?;
        }
        let left = report.faults().count();
        if left > 0 {
            let has_unsafe = !self.unsafe_fixes && !report.unsafe_repairs().is_empty();
            let cure = match has_unsafe {
                true => "see what --diff --unsafe-fixes would do, or edit the file",
                false => "edit the file, and check again",
            };
            messages::warn(format!("--fix cannot mend {left} of the faults; {cure}"));
        }
        Ok(left == 0 && !self.diff)
    }
}

impl With for Checker {}
