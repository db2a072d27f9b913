//! The library's errors as the package's exceptions.

use exactquad::ErrorKind;
use pyo3::prelude::*;

pub type Result<T> = std::result::Result<T, Error>;

pub enum Error {
    /// The name of a class in `exactquad._errors`, and a message in the command line's words.
    Ours(&'static str, String),
    Python(PyErr),
}

impl From<exactquad::Error> for Error {
    fn from(error: exactquad::Error) -> Self {
        let class = match error.kind() {
            ErrorKind::InvalidInput | ErrorKind::Io => "InputError",
            ErrorKind::PastLimit => "LimitError",
            ErrorKind::DoesNotExist | ErrorKind::NotReal => "NoRuleError",
            ErrorKind::NotEstablished => "NotEstablishedError",
            _ => "Error",
        };
        Self::Ours(class, error.to_string())
    }
}

impl From<exactquad::cli::Failure> for Error {
    fn from(failure: exactquad::cli::Failure) -> Self {
        let class = match failure.status {
            2 => "InputError",
            3 => "NotEstablishedError",
            _ => "Error",
        };
        Self::Ours(class, failure.message)
    }
}

impl From<PyErr> for Error {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Python(error) => error,
            Error::Ours(class, message) => Python::attach(|py| {
                let errors = py.import("exactquad._errors")?;
                let message = errors.call_method1("reworded", (message,))?;
                errors.call_method1(class, (message,)).map(Self::from_value)
            })
            .unwrap_or_else(|error| error),
        }
    }
}
