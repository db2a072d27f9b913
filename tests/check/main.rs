//! `exactquad check` and the module behind it.

mod command;
mod cubature;
mod generated;
mod headers;
mod innocent;
mod layouts;
mod library;
mod oddities;
mod own;
mod projects;

use exactquad::Request;
use exactquad::check::{Checker, Report, Source};

#[path = "../scale.rs"]
mod scale;
use scale::rounds;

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

/// With the entries that only their place identifies mended too.
fn fixed_unsafely(report: &Report) -> String {
    let repairs = report.unsafe_repairs();
    String::from_utf8(repairs.into_iter().flat_map(|repair| repair.bytes).collect()).unwrap()
}

fn columns(request: Request) -> (Vec<String>, Vec<String>) {
    let table = request.table().unwrap();
    (
        table.nodes().iter().map(Into::into).collect(),
        table.weights().iter().map(Into::into).collect(),
    )
}

fn rows(request: Request) -> String {
    let (nodes, weights) = columns(request);
    nodes.iter().zip(&weights).map(|(x, w)| format!("{x} {w}\n")).collect()
}

fn array(name: &str, values: impl IntoIterator<Item = impl ToString>) -> String {
    let values: Vec<String> = values.into_iter().map(|value| value.to_string()).collect();
    format!("double {name}[] = {{\n{}}};\n", values.join(",\n"))
}

fn sizes(report: &Report) -> Vec<usize> {
    report.tables().iter().map(|table| table.n).collect()
}

fn legendre(n: usize) -> Request {
    Request::new("legendre").nodes(n).digits(20)
}
