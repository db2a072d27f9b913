//! The quick part of `scripts/check-release`: what the releases printed, as stored in `samples/`.
//!
//! `scripts/check-release --only samples` writes those files from a release's own program. They
//! stand for what users keep, so they are never edited; `accepted.txt` lists the exceptions.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;

#[allow(dead_code, reason = "the tests of the program use the rest")]
#[path = "../cli/support.rs"]
mod support;
use support::{Folder, repository};

/// The first release has this many formats.
const FIRST_FORMATS: usize = 11;

fn releases() -> Vec<PathBuf> {
    let folder = repository().join("tests/release");
    let commits = fs::read_to_string(folder.join("commits.txt")).unwrap();
    let commits = commits.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let releases: Vec<_> =
        commits.map(|commit| folder.join("samples").join(&commit[..7])).collect();
    assert!(!releases.is_empty());
    releases
}

#[test]
fn commands_print_what_the_releases_printed() {
    let accepted: Vec<_> =
        include_str!("accepted.txt").lines().filter_map(|line| line.strip_prefix("$ ")).collect();
    for release in releases() {
        let transcript = fs::read_to_string(release.join("transcript.txt")).unwrap();
        for entry in transcript.strip_prefix("$ ").unwrap().split("\n$ ") {
            let (command, stored) = entry.trim_end().split_once('\n').unwrap();
            if accepted.contains(&command) {
                continue;
            }
            let outcome = Folder::new().shell(command);
            let today = format!("{}[exit {}]", outcome.stdout, outcome.status.unwrap());
            // The same digits may come to be proved, but not the reverse.
            let proved = stored.replace("# accuracy: estimated", "# accuracy: proved");
            assert!(
                today == stored || today == proved,
                "$ {command}\n{stored}\nis now\n{today}\n{}",
                outcome.stderr
            );
        }
    }
}

#[test]
fn tables_of_the_releases_pass_whole_in_every_format() {
    for release in releases() {
        // Three rows of three columns, and two rows of four.
        for (rule, entries) in [("nested", 9), ("circle", 8)] {
            let paths = fs::read_dir(&release).unwrap().map(|file| file.unwrap().path());
            let paths: Vec<_> = paths.filter(|path| path.file_stem().unwrap() == rule).collect();
            assert!(paths.len() >= FIRST_FORMATS, "{paths:?}");
            for path in paths {
                let name = path.file_name().unwrap().to_str().unwrap();
                let folder = Folder::new();
                fs::copy(&path, folder.path(name)).unwrap();
                let command = format!("exactquad check {name} --strict --format json");
                let report: Value =
                    serde_json::from_str(&folder.shell(&command).success()).unwrap();
                assert_eq!(report["tables"][0]["entries"], entries, "{name}: {report}");
            }
        }
    }
}
