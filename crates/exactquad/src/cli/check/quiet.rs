//! `exactquad check` for a caller that does its own printing and writing.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Parser;

use super::Args;
use super::fix::Mended;
use crate::check::Report;
use crate::cli::messages::{Failure, Result};

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Words {
    #[command(flatten)]
    args: Args,
}

/// What the command would print and write.
pub struct Checked {
    /// Of the files as they are.
    pub report: Report,
    /// Why each skipped file could not be checked.
    pub skipped: Vec<String>,
    /// With `--fix` or `--diff`: the new contents of each file that changes.
    pub mended: Vec<(PathBuf, Vec<u8>)>,
    /// The same, as a unified diff.
    pub diff: Vec<u8>,
    /// The faults of the files once mended.
    pub faults_left: usize,
}

/// Checks as the words after `exactquad check` say. It prints nothing, and changes no file.
pub fn check_quietly(words: Vec<OsString>) -> Result<Checked> {
    let Words { args } = Words::try_parse_from(words).map_err(|error| {
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Failure::new(cause.split_whitespace().collect::<Vec<_>>().join(" "))
    })?;
    let (mut mended, mut skipped) = (Mended::default(), Vec::new());
    let report = args.check(&mended, &mut |why| skipped.push(why))?;
    let mut last = report.clone();
    while (args.fix || args.diff) && mended.add(&last, args.unsafe_fixes)? {
        last = args.check(&mended, &mut drop)?;
    }
    Ok(Checked {
        report,
        skipped,
        diff: mended.diff()?,
        mended: mended.files.into_iter().map(|(path, (bytes, _))| (path, bytes)).collect(),
        faults_left: last.faults().count(),
    })
}
