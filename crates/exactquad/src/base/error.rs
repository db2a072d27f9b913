//! The one error type.

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a request gave no result. It prints as a message that names the cause and the cure.
///
/// ```
/// use exactquad::{ErrorKind, Request};
/// let error = Request::new("x").on("-1", "1").nodes(3).rule().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::DoesNotExist);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The order of a moment that integration proved not to exist.
    missing_moment: Option<usize>,
}

/// The classes of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request or a file makes no sense.
    InvalidInput,
    /// The request is past one of the [`Limits`](crate::Limits).
    PastLimit,
    /// A file could not be read or written.
    Io,
    /// It is proved that there is no such rule.
    DoesNotExist,
    /// The rule exists, but some of its nodes are not real.
    NotReal,
    /// The rule, or one of its digits, could not be established at a bounded precision.
    NotEstablished,
    /// The caller [cancelled](crate::Request::cancel_on) the work.
    Cancelled,
    /// Two ways to the result disagree: see [`verify`](crate::Request::verify).
    Mismatch,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), missing_moment: None }
    }

    pub(crate) fn with_missing_moment(self, missing_moment: Option<usize>) -> Self {
        Self { missing_moment, ..self }
    }

    /// Whether this proves that a moment does not exist, although `is_claimed` holds of its order.
    /// Every result claims the mass.
    pub(crate) fn refutes(&self, is_claimed: impl FnOnce(usize) -> bool) -> bool {
        self.missing_moment.is_some_and(|order| order == 0 || is_claimed(order))
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    pub(crate) fn past_limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::PastLimit, message)
    }

    pub(crate) fn does_not_exist(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::DoesNotExist, message)
    }

    pub(crate) fn not_established(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::NotEstablished, message)
    }

    /// Two proved results differ, as `finding` says.
    pub(crate) fn own_fault(finding: &str) -> Self {
        let message = format!(
            "{finding}. The fault lies in exactquad, not in your input; please report it with this \
             command"
        );
        Self::new(ErrorKind::Mismatch, message)
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The command line's exit status: 1 for a mismatch, 2 for bad input, 3 for a rule that does
    /// not exist or could not be established.
    pub fn exit_code(&self) -> u8 {
        match self.kind {
            ErrorKind::Mismatch => 1,
            ErrorKind::InvalidInput | ErrorKind::PastLimit | ErrorKind::Io => 2,
            ErrorKind::DoesNotExist
            | ErrorKind::NotReal
            | ErrorKind::NotEstablished
            | ErrorKind::Cancelled => 3,
        }
    }
}

impl From<exactquad_moments::Error> for Error {
    fn from(error: exactquad_moments::Error) -> Self {
        match error {
            exactquad_moments::Error::Limit { .. } => Self::past_limit(error.to_string()),
            _ => Self::invalid(error.to_string()),
        }
    }
}
