//! Makes requests of the options that `exactquad._options` has prepared.

use exactquad::{Cubature, Data, Limits, Request};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::PyDict;

use crate::error::Result;
use crate::job::Job;

/// The package holds files to the usual limit. An array of floats, written out exactly, may be so
/// many times longer, which leaves room for as many entries as a file may have.
const ARRAY_TO_FILE_SIZE: usize = 4;

/// The first option is the measure.
pub fn request(options: &Bound<'_, PyDict>, job: &mut Job) -> Result<Request> {
    let mut options = options.iter();
    let (key, value) = options.next().ok_or_else(|| PyKeyError::new_err("weight"))?;
    let mut request = match &*text(&key)? {
        "weight" => Request::new(&*text(&value)?),
        "function" => Request::from_function(job.closure(value.unbind())),
        "moments" => Request::from_moments(data(&value)?),
        "recurrence" => Request::from_recurrence(data(&value)?),
        "points" => Request::from_points(data(&value)?),
        "density" => Request::from_density(data(&value)?),
        "pencil" => {
            let (a, b, index, polynomial): (Bound<PyAny>, Bound<PyAny>, usize, String) =
                value.extract()?;
            Request::from_pencil(data(&a)?, data(&b)?, index, polynomial)
        }
        other => return Err(PyKeyError::new_err(other.to_owned()).into()),
    };
    for (key, value) in options {
        let pair = || value.extract::<(String, String)>();
        let list = || value.extract::<Vec<String>>();
        request = match &*text(&key)? {
            "n" => request.nodes(value.extract()?),
            "on" => pair().map(|(lower, upper)| request.on(lower, upper))?,
            "let" => {
                let values: Vec<(String, String)> = value.extract()?;
                values.into_iter().fold(request, |request, (name, x)| request.parameter(name, x))
            }
            "circle" => request.circle(value.extract()?),
            "breaks" => request.breaks(list()?),
            "symmetric" => request.symmetric(value.extract()?),
            "columns" => pair().map(|(points, values)| request.columns(points, values))?,
            "input_digits" => request.input_digits(value.extract()?),
            "proved" => request.proved(value.extract()?),
            "kind" => request.kind(text(&value)?.parse()?),
            "fixed" => request.fixed(list()?),
            "extend" => request.extend(value.extract::<Vec<usize>>()?),
            "complex" => request.complex(value.extract()?),
            "digits" => request.digits(value.extract()?),
            "type" => request.listing_type(text(&value)?.parse()?),
            "normalize" => request.normalize(value.extract()?),
            "scaled" => request.scaled(value.extract()?),
            "barycentric" => request.barycentric(value.extract()?),
            "rows" => value.extract().map(|(first, last)| request.rows(first..=last))?,
            "basis" => request.basis(&*text(&value)?),
            "solver" => request.solver(text(&value)?.parse()?),
            "verify" => request.verify(value.extract()?),
            "threads" => {
                job.threads = value.extract()?;
                request
            }
            // These are arguments of `Request::bases`.
            "bases" | "bits" => request,
            other => return Err(PyKeyError::new_err(other.to_owned()).into()),
        };
    }
    Ok(request.limits(limits()))
}

/// The first option is the rule to refine, or else the region.
pub fn cubature(options: &Bound<'_, PyDict>, job: &mut Job) -> Result<Cubature> {
    let (key, value) = options.iter().next().ok_or_else(|| PyKeyError::new_err("region"))?;
    let mut request = match &*text(&key)? {
        "rule" => Cubature::refine(data(&value)?),
        _ => Cubature::new(text(&value)?.parse()?, 0),
    };
    for (key, value) in options.iter().skip(1) {
        request = match &*text(&key)? {
            "region" => request.region(text(&value)?.parse()?),
            "degree" => request.degree(value.extract()?),
            "kind" => request.kind(text(&value)?.parse()?),
            "digits" => request.digits(value.extract()?),
            "type" => request.float_type(text(&value)?.parse()?),
            "threads" => {
                job.threads = value.extract()?;
                request
            }
            other => return Err(PyKeyError::new_err(other.to_owned()).into()),
        };
    }
    Ok(request.limits(limits()))
}

fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.file_size *= ARRAY_TO_FILE_SIZE;
    limits
}

fn text(value: &Bound<'_, PyAny>) -> PyResult<PyBackedStr> {
    value.extract()
}

fn data(value: &Bound<'_, PyAny>) -> PyResult<Data> {
    let (name, bytes): (String, PyBackedBytes) = value.extract()?;
    Ok(Data::from_bytes(name, &*bytes))
}
