//! The command: samples, exit status, directories and `--fix`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

fn samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/data/tables")
}

pub fn run(folder: &Path, words: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_exactquad"));
    command.current_dir(folder).arg("check").args(words.split(' ')).output().unwrap()
}

#[test]
fn the_samples_give_the_expected_lines() {
    let expected = fs::read_to_string(samples().join("expected.tsv")).unwrap();
    for row in expected.lines().skip(1) {
        let [words, status, lines, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let output = run(&samples(), &format!("{words} --format json"));
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        let findings = report["tables"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|t| t["findings"].as_array().unwrap());
        let mut wrong: Vec<String> =
            findings.filter(|f| f["class"] == "wrong").map(|f| f["line"].to_string()).collect();
        wrong.dedup();
        assert_eq!(wrong.join(","), lines.trim_matches('-'), "{words}: {report:#}");
        assert_eq!(output.status.code(), status.parse().ok(), "{words}");
    }
}

#[test]
fn options_move_the_bar() {
    for (words, status) in [
        ("log.txt --min-digits 7", 0),
        ("log.txt --min-digits 12", 1),
        ("one_based.c --strict", 1),
        ("doubles.txt --strict", 1),
        ("pairs.rs --strict", 0),
        ("pairs.rs -n 4", 2),
        ("absent.c", 2),
    ] {
        assert_eq!(run(&samples(), words).status.code(), Some(status), "{words}");
    }
}

#[test]
fn a_directory_skips_what_is_ignored_or_binary() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["half.c", "pairs.rs"] {
        fs::copy(samples().join(name), folder.path().join(name)).unwrap();
    }
    fs::write(folder.path().join(".gitignore"), "half.c\n").unwrap();
    fs::write(folder.path().join("a.out"), b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0\x01")
        .unwrap();
    let output = run(folder.path(), ".");
    assert_eq!(output.status.code(), Some(0));
    assert!(String::from_utf8_lossy(&output.stderr).contains("skipped 1 file"));
    assert_eq!(run(folder.path(), "a.out").status.code(), Some(2));
    assert_eq!(run(folder.path(), "half.c").status.code(), Some(1));
}

#[test]
fn fix_changes_the_wrong_digits_and_no_other_byte() {
    let wrong = fs::read_to_string(samples().join("half.c")).unwrap().replace('\n', "\r\n");
    let utf16 = |text: &str| -> Vec<u8> {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("half.c");
    fs::write(&path, utf16(&wrong)).unwrap();
    #[cfg(unix)]
    fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o750)).unwrap();
    let permissions = fs::metadata(&path).unwrap().permissions();
    assert_eq!(run(folder.path(), "half.c --fix").status.code(), Some(0));
    assert_eq!(fs::read(&path).unwrap(), utf16(&wrong.replace("0.741531185959", "0.741531185599")));
    assert_eq!(fs::metadata(&path).unwrap().permissions(), permissions);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn an_endless_number_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("long.txt"), format!("0.{}", "7".repeat(3_000_000))).unwrap();
    let output = run(folder.path(), "long.txt");
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("past the limit of 1000000 digits"));
}

/// A folder with copies of the faulty samples, and of a right one.
fn faulty() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in ["../faulty/noisy_radau.c", "../faulty/two_node_typo.c", "pairs.rs"] {
        let from = samples().join(name);
        fs::copy(&from, folder.path().join(from.file_name().unwrap())).unwrap();
    }
    folder
}

fn stdout(output: &Output) -> &str {
    str::from_utf8(&output.stdout).unwrap()
}

#[test]
fn one_fix_leaves_files_that_pass_and_a_second_changes_nothing() {
    let folder = faulty();
    let read = || {
        ["noisy_radau.c", "two_node_typo.c"]
            .map(|name| fs::read_to_string(folder.path().join(name)).unwrap())
    };
    let before = read();
    assert_eq!(run(folder.path(), ". --fix").status.code(), Some(0));
    let after = read();
    assert_eq!(after[1], before[1].replace("0.57732", "0.57735"));
    assert!(after[0].contains("0.328844319980059744"));
    assert_eq!(run(folder.path(), ".").status.code(), Some(0));
    assert_eq!((run(folder.path(), ". --fix").status.code(), read()), (Some(0), after));
}

#[test]
fn a_diff_shows_the_fix_and_writes_nothing() {
    let folder = faulty();
    let output = run(folder.path(), "two_node_typo.c --diff");
    let expected = "--- two_node_typo.c\t\n+++ two_node_typo.c\t\n@@ -1,5 +1,5 @@\n if (order == 2) {\n\
        -  at[0] = -0.5773202691896258;\n+  at[0] = -0.5773502691896258;\n   at[1] = 0.5773502691896258;\n   \
        mass[0] = 1.0;\n   mass[1] = 1.0;\n";
    assert_eq!((stdout(&output), output.status.code()), (expected, Some(1)));
    assert_eq!(run(folder.path(), "two_node_typo.c").status.code(), Some(1));
    assert_eq!(run(folder.path(), "pairs.rs --diff").status.code(), Some(0));
}

#[test]
fn a_wild_entry_is_mended_only_on_request() {
    let right = fs::read_to_string(samples().join("pairs.rs")).unwrap();
    let wild = right.replace("-0.661_209_386_466_265", "-0.123_456_789_012_345");
    for (words, status, left) in [
        ("--fix", 1, &wild),
        ("--fix --unsafe-fixes", 0, &right),
        ("--fix --weight legendre", 0, &right),
    ] {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("t.rs"), &wild).unwrap();
        assert_eq!(
            run(folder.path(), &format!("t.rs {words}")).status.code(),
            Some(status),
            "{words}"
        );
        assert_eq!(&fs::read_to_string(folder.path().join("t.rs")).unwrap(), left, "{words}");
    }
    assert_eq!(run(&samples(), "pairs.rs --unsafe-fixes").status.code(), Some(2));
}

#[test]
fn a_directory_prints_its_faults_and_one_summary() {
    let folder = faulty();
    let output = run(folder.path(), ". --exclude noisy*");
    let lines: Vec<&str> = stdout(&output).lines().collect();
    assert!(lines[0].starts_with("./two_node_typo.c:2:11: wrong: node 1"), "{lines:?}");
    assert_eq!(lines[5..], ["6 tables in 2 files: 1 fault"]);
    assert!(
        stdout(&run(folder.path(), ". --verbose")).contains("./pairs.rs:2: legendre gauss, n = 4")
    );
    assert_eq!(run(folder.path(), ". noisy_radau.c --exclude *.c").status.code(), Some(0));
}

#[test]
fn a_hook_passes_files_without_a_table() {
    assert_eq!(run(&samples(), "none.c --allow-empty").status.code(), Some(0));
    assert_eq!(run(&samples(), "none.c half.c --allow-empty").status.code(), Some(1));
    assert_eq!(run(&samples(), "absent.c --allow-empty").status.code(), Some(2));
}

#[test]
fn many_inexact_entries_make_one_finding() {
    let output = run(&samples(), "log.txt");
    assert!(stdout(&output).starts_with("log.txt:1:1: wrong: 12 entries are inexact"));
    assert_eq!(stdout(&output).matches("expected").count(), 3);
}

#[test]
fn sarif_places_each_fault() {
    let output = run(&samples(), "half.c --format sarif");
    let log: Value = serde_json::from_slice(&output.stdout).unwrap();
    let [result] = &log["runs"][0]["results"].as_array().unwrap()[..] else { panic!("{log:#}") };
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!([&log["version"], &result["ruleId"], &result["level"]], ["2.1.0", "wrong", "error"]);
    assert_eq!(place["artifactLocation"]["uri"], "half.c");
    assert_eq!([&place["region"]["startLine"], &place["region"]["startColumn"]], [5, 3]);
}
