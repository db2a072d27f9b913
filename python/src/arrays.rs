//! A rule as the bytes of NumPy arrays.

use exactquad::{Element, F80Bits, FloatType, Request};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};

use crate::error::Result;
use crate::job::Job;
use crate::request::request;

/// The nodes, the weights and any embedded ones; whether they are complex; the degree, the accuracy,
/// the notes and the warnings.
type Rule<'py> =
    (Vec<Bound<'py, PyByteArray>>, bool, usize, &'static str, Vec<String>, Vec<String>);

/// `float_type` is `f32`, `f64` or, in 16 bytes, `f80`.
#[pyfunction]
pub fn arrays<'py>(options: &Bound<'py, PyDict>, float_type: &str) -> Result<Rule<'py>> {
    let (py, mut job) = (options.py(), Job::new());
    let request = request(options, &mut job)?;
    match float_type.parse()? {
        FloatType::F32 => rule(py, job, request, f32::to_ne_bytes),
        FloatType::F80 => rule(py, job, request, |F80Bits(bits)| bits.to_ne_bytes()),
        _ => rule(py, job, request, f64::to_ne_bytes),
    }
}

fn rule<'py, T: Element + 'static, const SIZE: usize>(
    py: Python<'py>,
    job: Job,
    request: Request,
    bytes_of: impl Fn(T) -> [u8; SIZE],
) -> Result<Rule<'py>> {
    let rule = job.run(py, move || Ok(request.arrays::<T>()?))?;
    let columns = [rule.nodes, rule.weights].into_iter().chain(rule.embedded_weights);
    let columns = columns.map(|column| buffer(py, column, &bytes_of)).collect::<PyResult<_>>()?;
    Ok((columns, rule.is_complex, rule.degree, rule.accuracy.name(), rule.notes, rule.warnings))
}

/// The nodes and weights of a small Jacobi rule in `f64`, or none if it needs a request.
#[pyfunction]
pub fn jacobi(py: Python<'_>, n: usize, a: f64, b: f64) -> PyResult<Vec<Bound<'_, PyByteArray>>> {
    let columns = py.detach(|| exactquad::jacobi_doubles(n, a, b)).into_iter().flatten();
    columns.map(|column| buffer(py, column, f64::to_ne_bytes)).collect()
}

fn buffer<T, const SIZE: usize>(
    py: Python<'_>,
    column: Vec<T>,
    bytes_of: impl Fn(T) -> [u8; SIZE],
) -> PyResult<Bound<'_, PyByteArray>> {
    PyByteArray::new_with(py, column.len() * SIZE, |bytes| {
        for (place, value) in bytes.chunks_exact_mut(SIZE).zip(column) {
            place.copy_from_slice(&bytes_of(value));
        }
        Ok(())
    })
}
