//! A source file for `check`. Its length picks the language.

#![no_main]

use exactquad::Limits;
use exactquad::check::{Checker, Report, Source};

const EXTENSIONS: [&str; 16] = [
    "c", "cpp", "rs", "f", "f90", "py", "jl", "m", "r", "js", "php", "wl", "tex", "html", "csv",
    "txt",
];

fn check(bytes: &[u8]) -> exactquad::Result<Report> {
    // A request in the file may rightly ask for minutes of work.
    let mut limits = Limits::default();
    (limits.nodes, limits.digits, limits.integration_work) = (1100, 2000, 20_000_000);
    (limits.recurrence_nodes, limits.general_nodes) = (250, 130);
    let name = format!("file.{}", EXTENSIONS[bytes.len() % EXTENSIONS.len()]);
    let source = Source::from_reader(name, bytes, &limits)?;
    let mut checker = Checker::new().limits(limits);
    checker.add(source)?;
    checker.finish()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(report) = check(bytes) {
        let _ = (report.to_string(), report.to_json(), report.repairs());
    }
});
