//! `--fix` and `--diff`. Files are mended in memory until a check finds nothing more to mend, so a
//! second run changes no byte.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::Limits;
use crate::check::{Report, Source};
use similar::{Algorithm, DiffTag};

use crate::cli::messages::{self, Failure, Result};
use crate::cli::output;

/// A mended table may identify a small one beside it, whose mending can reveal nothing more.
const MOST_ROUNDS: usize = 4;
/// The unchanged lines around a change, as `diff -u` has them.
const CONTEXT: usize = 3;

#[derive(Default)]
pub struct Mended {
    /// The new bytes of each file, and how many literals were rewritten.
    pub files: BTreeMap<PathBuf, (Vec<u8>, usize)>,
    rounds: usize,
}

impl Mended {
    pub fn source(&self, path: &Path, limits: &Limits) -> crate::Result<Source> {
        match self.files.get(path) {
            Some((bytes, _)) => Source::from_reader(path, &bytes[..], limits),
            None => Source::read(path, limits),
        }
    }

    /// Takes a report's repairs, and returns whether there were any.
    pub fn add(&mut self, report: &Report, is_unsafe: bool) -> Result<bool> {
        let repairs = if is_unsafe { report.unsafe_repairs() } else { report.repairs() };
        let has_repairs = !repairs.is_empty();
        self.rounds += 1;
        if has_repairs && self.rounds > MOST_ROUNDS {
            return Err(Failure::new(format!(
                "--fix keeps finding faults in what it wrote for {}, so no file was changed; edit that one by hand",
                repairs[0].path.display()
            )));
        }
        for repair in repairs {
            if !repair.path.is_file() {
                return Err(Failure::new(format!(
                    "--fix cannot rewrite {}, which is no regular file",
                    repair.path.display()
                )));
            }
            let (bytes, literals) = self.files.entry(repair.path.to_owned()).or_default();
            (*bytes, *literals) = (repair.bytes, *literals + repair.literals);
        }
        Ok(has_repairs)
    }

    pub fn write(&self) -> Result<()> {
        self.files.keys().try_for_each(|path| output::check_writable(Some(path), None))?;
        for (path, (bytes, count)) in &self.files {
            output::write_file(path, |out| out.write_all(bytes))?;
            let literals = if *count == 1 { "literal" } else { "literals" };
            messages::note(format!("fixed {count} {literals} in {}", path.display()));
        }
        Ok(())
    }

    /// In the files' own bytes, so that `patch -p0` applies it whatever their encoding.
    pub fn diff(&self) -> Result<Vec<u8>> {
        let mut diff = Vec::new();
        for (path, (new, _)) in &self.files {
            let old = std::fs::read(path).map_err(|error| {
                Failure::new(format!("cannot read {}: {error}", path.display()))
            })?;
            diff.extend(format!("--- {0}\t\n+++ {0}\t\n", path.display()).bytes());
            hunks(&old, new, &mut diff);
        }
        Ok(diff)
    }
}

fn hunks(old: &[u8], new: &[u8], diff: &mut Vec<u8>) {
    let [old, new] =
        [old, new].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
    let changes = similar::capture_diff_slices(Algorithm::Patience, &old, &new);
    for hunk in similar::group_diff_ops(changes, CONTEXT) {
        diff.extend(format!("{}\n", similar::udiff::UnifiedHunkHeader::new(&hunk)).bytes());
        let mut add = |mark: u8, lines: &[&[u8]]| {
            for line in lines {
                diff.push(mark);
                diff.extend(*line);
                if !line.ends_with(b"\n") {
                    diff.extend(b"\n\\ No newline at end of file\n");
                }
            }
        };
        for (tag, before, after) in hunk.iter().map(similar::DiffOp::as_tag_tuple) {
            if tag == DiffTag::Equal {
                add(b' ', &old[before]);
            } else {
                add(b'-', &old[before]);
                add(b'+', &new[after]);
            }
        }
    }
}
