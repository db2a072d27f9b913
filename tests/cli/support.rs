//! Runs the program.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use exactquad::rug::Float;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_exactquad");

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.stdin(Stdio::null()).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), stdout, stderr }
    }

    /// The standard output of a run that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout
    }
}

/// An empty folder to work in.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs a shell script here, with the program on its path.
    pub fn shell(&self, script: &str) -> Outcome {
        let ours = Path::new(PROGRAM).parent().unwrap().to_owned();
        let theirs = env::var_os("PATH").unwrap();
        let path = env::join_paths([ours].into_iter().chain(env::split_paths(&theirs))).unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).current_dir(self.0.path()).env("PATH", path);
        Outcome::of(shell.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR"))
    }
}

/// Runs the program with arguments written as for a shell.
pub fn run(arguments: &str) -> Outcome {
    Folder::new().shell(&format!("exactquad {arguments}"))
}

#[track_caller]
pub fn print(arguments: &str) -> String {
    run(arguments).success()
}

/// The lines that are neither blank nor part of a `#` header.
pub fn body(text: &str) -> Vec<&str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect()
}

pub fn float(bits: u32, text: &str) -> Float {
    Float::with_val(bits, Float::parse(text).unwrap_or_else(|_| panic!("{text:?} is no number")))
}

/// Compares with the stored snapshot `snapshots/FOLDER/NAME.snap`.
pub fn assert_snapshot(folder: &str, name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(repository().join("snapshots").join(folder));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}
