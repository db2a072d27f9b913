//! The command: samples, exit status, directories and `--fix`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

fn samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/data/tables")
}

fn run(folder: &Path, words: &str) -> Output {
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
    assert!(String::from_utf8_lossy(&output.stderr).contains("skipped: ./a.out is not text"));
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
