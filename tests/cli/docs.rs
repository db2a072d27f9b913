//! Runs the `console` blocks of the README and the docs, and compares their output.
//!
//! A line that starts with `$ ` is a command, which a final backslash continues. What follows is
//! its standard output and standard error, where a line `...` stands for any lines. The commands of
//! a page share a scratch folder that holds copies of `tests` and `examples`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Folder, repository};

fn pages(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { pages(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

fn all_pages() -> Vec<PathBuf> {
    [pages(&repository().join("docs")), vec![repository().join("README.md")]].concat()
}

/// Each command with the lines shown for it.
fn transcripts(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut found: Vec<(String, Vec<&str>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        assert!(block.starts_with("$ "), "a console block must start with a command:\n{block}");
        for line in block.lines().take_while(|line| !line.starts_with("```")) {
            match (line.strip_prefix("$ "), found.last_mut()) {
                (Some(command), _) => found.push((command.to_owned(), Vec::new())),
                (None, Some((command, _))) if command.ends_with('\\') => {
                    *command += &format!("\n{line}")
                }
                (None, last) => last.unwrap().1.push(line),
            }
        }
    }
    found
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skip| matches(rest, &printed[skip..])),
        [line, rest @ ..] => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

#[test]
fn dots_match_any_lines_and_nothing_else_does() {
    assert!(matches(&["a", "...", "d"], &["a", "b", "c", "d"]) && matches(&["...", "a"], &["a"]));
    assert!(!matches(&["a"], &["a", "b"]) && !matches(&["...", "b"], &["a", "b", "c"]));
}

#[test]
fn commands_print_what_the_pages_show() {
    let (mut count, mut differences) = (0, String::new());
    for path in all_pages() {
        let folder = Folder::new();
        let root = repository().display().to_string();
        folder.shell(&format!("cp -R '{root}/tests' '{root}/examples' .")).success();
        for (command, shown) in transcripts(&fs::read_to_string(&path).unwrap()) {
            count += 1;
            let printed = folder.shell(&format!("exec 2>&1\n{command}")).stdout;
            if !matches(&shown, &printed.lines().collect::<Vec<_>>()) {
                differences += &format!("\n{}:\n$ {command}\n{printed}", path.display());
            }
        }
    }
    assert!(count > 0 && differences.is_empty(), "these print something else:\n{differences}");
}

#[test]
fn links_lead_to_files() {
    let mut broken = Vec::new();
    for path in all_pages() {
        let page = fs::read_to_string(&path).unwrap();
        // Every second piece is code, where brackets make no link.
        for link in page.split('`').step_by(2).flat_map(|prose| prose.split("](").skip(1)) {
            let target = link.split([')', '#']).next().unwrap();
            if !target.contains("://") && !path.parent().unwrap().join(target).exists() {
                broken.push(format!("{}: {target}", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
