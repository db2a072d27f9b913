//! `exactquad._native`: the library's entry points, for the Python package to build on.
//!
//! The package checks the types of the options and writes their numbers as text. This crate makes
//! requests of them, and runs those on threads of its own.

mod arrays;
mod check;
mod error;
mod job;
mod output;
mod request;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Runs the command line, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, words: Vec<OsString>) -> Option<u8> {
    let code = py.detach(|| exactquad::cli::main(words.into_iter()));
    // An `ExitCode` does not tell its number.
    (0..=u8::MAX).find(|&status| ExitCode::from(status) == code)
}

#[pymodule]
mod _native {
    use exactquad::Limits;
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        arrays::{arrays, jacobi},
        check::{check_files, compare},
        main,
        output::{Output, compute},
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        let limits = Limits::default();
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        module.add("MOST_FILE_BYTES", limits.file_size)?;
        module.add("MOST_ENTRIES", limits.data_entries)?;
        module.add("MOST_NUMBER_BITS", limits.number_bits)
    }
}
