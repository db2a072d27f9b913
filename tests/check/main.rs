//! `exactquad check` and the module behind it.

mod command;
mod generated;
mod layouts;
mod library;
mod own;
mod projects;

use exactquad::check::{Checker, Report, Source};

fn check_with(mut checker: Checker, name: &str, text: &str) -> Report {
    checker.add(Source::from_text(name, text).unwrap()).unwrap();
    checker.finish().unwrap()
}

fn check(name: &str, text: &str) -> Report {
    check_with(Checker::new(), name, text)
}

fn fault_lines(report: &Report) -> Vec<usize> {
    report.faults().map(|fault| fault.line).collect()
}

/// Empty if nothing can be mended.
fn fixed(report: &Report) -> String {
    String::from_utf8(report.repairs().into_iter().flat_map(|repair| repair.bytes).collect())
        .unwrap()
}
