//! The report as JSON.

use serde::Serialize;

use super::{CheckedTable, Finding, Report, Unchecked};
use crate::Region;
use crate::output::format::JSON_FORMAT;

#[derive(Serialize)]
struct ReportObject<'a> {
    format: u64,
    tables: Vec<TableObject<'a>>,
    unchecked: Vec<UncheckedObject<'a>>,
}

#[derive(Serialize)]
struct TableObject<'a> {
    file: &'a str,
    line: usize,
    weight: &'a str,
    kind: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    region: Option<&'a str>,
    n: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    degree: Option<usize>,
    convention: &'a str,
    entries: usize,
    correct_digits: usize,
    worst_ulps: Option<f64>,
    accuracy: &'a str,
    findings: Vec<FindingObject<'a>>,
}

#[derive(Serialize)]
struct FindingObject<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    class: &'a str,
    entry: &'a str,
    found: &'a str,
    expected: &'a str,
    cause: &'a str,
    correct_digits: usize,
    fault: bool,
}

#[derive(Serialize)]
struct UncheckedObject<'a> {
    file: &'a str,
    line: usize,
    count: usize,
    reason: &'a str,
}

impl Report {
    /// The report as one JSON object, with a line end.
    pub fn to_json(&self) -> String {
        let report = ReportObject {
            format: JSON_FORMAT,
            tables: self.tables.iter().map(table).collect(),
            unchecked: self.unchecked.iter().map(unchecked).collect(),
        };
        serde_json::to_string_pretty(&report).expect("strings and numbers can be written") + "\n"
    }
}

fn table(table: &CheckedTable) -> TableObject<'_> {
    TableObject {
        file: &table.file,
        line: table.line,
        weight: &table.weight,
        kind: table.kind.name(),
        region: table.region.map(Region::name),
        n: table.n,
        degree: table.degree,
        convention: &table.convention,
        entries: table.entries,
        correct_digits: table.correct_digits,
        // Later digits would depend on the width of the enclosures.
        worst_ulps: format!("{:.2e}", table.worst_ulps)
            .parse()
            .ok()
            .filter(|ulps: &f64| ulps.is_finite()),
        accuracy: table.accuracy.name(),
        findings: table.findings.iter().map(finding).collect(),
    }
}

fn finding(finding: &Finding) -> FindingObject<'_> {
    FindingObject {
        file: &finding.file,
        line: finding.line,
        column: finding.column,
        class: finding.class.name(),
        entry: &finding.entry,
        found: &finding.found,
        expected: &finding.expected,
        cause: &finding.cause,
        correct_digits: finding.correct_digits,
        fault: finding.is_fault,
    }
}

fn unchecked(run: &Unchecked) -> UncheckedObject<'_> {
    UncheckedObject { file: &run.file, line: run.line, count: run.count, reason: &run.reason }
}
