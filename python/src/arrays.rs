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
    let buffer = |column: Vec<T>| {
        PyByteArray::new_with(py, column.len() * SIZE, |bytes| {
            for (place, value) in bytes.chunks_exact_mut(SIZE).zip(column) {
                place.copy_from_slice(&bytes_of(value));
            }
            Ok(())
        })
    };
    let columns = [rule.nodes, rule.weights].into_iter().chain(rule.embedded_weights);
    let columns = columns.map(buffer).collect::<PyResult<_>>()?;
    Ok((columns, rule.is_complex, rule.degree, rule.accuracy.name(), rule.notes, rule.warnings))
}
