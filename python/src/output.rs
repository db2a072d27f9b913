//! Results that Python reads as JSON, and can print in any other format later.

use std::sync::Arc;

use exactquad::{BasisReport, CubatureTable, Matrices, Moments, Printer, Recurrence, Table};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::Result;
use crate::job::Job;
use crate::request::{cubature, request};

enum Made {
    Table(Table),
    Cubature(CubatureTable),
    Moments(Moments),
    Recurrence(Recurrence),
    Matrices(Matrices),
    Bases(BasisReport),
}

#[pyclass(frozen, module = "exactquad._native")]
pub struct Output(Arc<Made>);

/// Does what this command of the command line does.
#[pyfunction]
pub fn compute(command: String, options: &Bound<'_, PyDict>) -> Result<Output> {
    let (py, mut job) = (options.py(), Job::new());
    let made = if matches!(&*command, "cubature" | "refine") {
        let request = cubature(options, &mut job)?;
        job.run(py, move || Ok(Made::Cubature(request.table()?)))?
    } else {
        let request = request(options, &mut job)?;
        let bases: Vec<String> = options.get_item("bases")?.map_or(Ok(vec![]), |x| x.extract())?;
        let bits: Vec<u32> = options.get_item("bits")?.map_or(Ok(vec![]), |x| x.extract())?;
        job.run(py, move || {
            Ok(match &*command {
                "moments" => Made::Moments(request.moments()?),
                "recurrence" => Made::Recurrence(request.recurrence()?),
                "matrices" => Made::Matrices(request.matrices()?),
                "bases" => {
                    let bases: Vec<&str> = bases.iter().map(String::as_str).collect();
                    Made::Bases(request.bases(&bases, &bits)?)
                }
                _ => Made::Table(request.collocation(command == "collocation").table()?),
            })
        })?
    };
    Ok(Output(Arc::new(made)))
}

#[pymethods]
impl Output {
    fn warnings(&self) -> &[String] {
        match &*self.0 {
            Made::Table(table) => table.warnings(),
            Made::Cubature(table) => table.warnings(),
            Made::Moments(moments) => moments.warnings(),
            Made::Recurrence(recurrence) => recurrence.warnings(),
            Made::Matrices(matrices) => matrices.warnings(),
            Made::Bases(report) => report.warnings(),
        }
    }

    fn format(&self, py: Python<'_>, format: &str, name: Option<&str>) -> Result<String> {
        let printer = name.into_iter().try_fold(Printer::new(format.parse()?), Printer::name)?;
        let made = Arc::clone(&self.0);
        Job::new().run(py, move || {
            Ok(match &*made {
                Made::Table(table) => printer.table(table).to_string(),
                Made::Cubature(table) => printer.cubature(table).to_string(),
                Made::Moments(moments) => printer.moments(moments)?.to_string(),
                Made::Recurrence(recurrence) => printer.recurrence(recurrence)?.to_string(),
                Made::Matrices(matrices) => printer.matrices(matrices)?.to_string(),
                Made::Bases(report) => printer.bases(report)?.to_string(),
            })
        })
    }

    fn plot(&self, py: Python<'_>) -> Result<String> {
        let made = Arc::clone(&self.0);
        Job::new().run(py, move || match &*made {
            Made::Table(table) => Ok(exactquad::plot(std::slice::from_ref(table))?),
            Made::Cubature(table) => Ok(exactquad::plot_cubature(table)?),
            Made::Bases(report) => Ok(report.plot()?),
            _ => Err(PyValueError::new_err("a listing has no plot").into()),
        })
    }
}
