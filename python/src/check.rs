//! The checker, for files and for arrays.

use std::ffi::OsString;

use exactquad::check::{Number, Report};
use exactquad::cli::{Checked, check_quietly};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::Result;
use crate::job::Job;
use crate::request::request;

#[derive(IntoPyObject)]
pub struct Findings {
    json: String,
    sarif: String,
    text: String,
    brief: String,
    skipped: Vec<String>,
    mended: Vec<(OsString, Vec<u8>)>,
    diff: Vec<u8>,
    faults_left: usize,
}

/// Takes the words after `exactquad check`, and changes no file.
#[pyfunction]
pub fn check_files(py: Python<'_>, words: Vec<OsString>) -> Result<Findings> {
    Job::new().run(py, move || {
        let Checked { report, skipped, mended, diff, faults_left } = check_quietly(words)?;
        Ok(Findings {
            json: report.to_json(),
            sarif: report.to_sarif(),
            text: report.to_string(),
            brief: report.brief().to_string(),
            skipped,
            mended: mended.into_iter().map(|(path, bytes)| (path.into(), bytes)).collect(),
            diff,
            faults_left,
        })
    })
}

/// `nodes` or `weights`, an index, the right value, and the error in ulps.
type Miss = (String, usize, String, f64);

/// The entries that are not correctly rounded. Each is given as text that reads back in
/// `float_type`, which is `f32` or `f64`; with any other it is a decimal.
#[pyfunction]
pub fn compare(
    options: &Bound<'_, PyDict>,
    float_type: String,
    columns: [Vec<String>; 2],
) -> Result<Vec<Miss>> {
    let mut job = Job::new();
    let request = request(options, &mut job)?;
    job.run(options.py(), move || {
        let doubles = || columns.each_ref().map(|column| parsed(column, f64::NAN));
        let singles = || columns.each_ref().map(|column| parsed(column, f32::NAN));
        Ok(misses(&match &*float_type {
            "f32" => compared(&request, singles())?,
            "f64" => compared(&request, doubles())?,
            _ => compared(&request, columns.clone())?,
        }))
    })
}

fn parsed<T: std::str::FromStr + Copy>(column: &[String], otherwise: T) -> Vec<T> {
    column.iter().map(|text| text.parse().unwrap_or(otherwise)).collect()
}

fn compared<T: Number>(
    request: &exactquad::Request,
    [nodes, weights]: [Vec<T>; 2],
) -> exactquad::Result<Report> {
    exactquad::check::compare(request, &nodes, &weights)
}

fn misses(report: &Report) -> Vec<Miss> {
    let findings = report.tables().iter().flat_map(|table| &table.findings);
    findings
        .map(|miss| (miss.file.clone(), miss.line - 1, miss.expected.clone(), miss.ulps))
        .collect()
}
