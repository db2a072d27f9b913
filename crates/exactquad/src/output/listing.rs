//! Moments, recurrence coefficients and matrices: lists of closed forms or of proved decimals.

use std::fmt;

use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::Exact;

use crate::Accuracy;
use crate::number::value::Value;
use crate::output::table::Subject;

/// One number of a listing. It prints in the expression syntax: as a closed form such as
/// `1 - ln(2)`, or as a correctly rounded decimal.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(crate) form: Form,
    pub(crate) value: Value,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Closed(Exact),
    /// A cell as in a table: one decimal, or the real and the imaginary part with a blank between.
    Rounded(Box<str>),
}

impl Entry {
    /// A ball that contains the entry's real part.
    pub fn enclosure(&self) -> &Ball {
        &self.value.re
    }

    /// A ball that contains the entry.
    pub fn complex_enclosure(&self) -> ComplexBall {
        self.value.to_complex()
    }

    /// Whether the entry prints as a closed form.
    pub fn is_closed_form(&self) -> bool {
        matches!(self.form, Form::Closed(_))
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.form {
            Form::Closed(exact) => exact.fmt(f),
            Form::Rounded(cell) => match cell.split_once(' ') {
                None => f.write_str(cell),
                Some((re, "0")) => f.write_str(re),
                Some((re, im)) => match im.strip_prefix('-') {
                    Some(size) => write!(f, "{re} - {size}*i"),
                    None => write!(f, "{re} + {im}*i"),
                },
            },
        }
    }
}

/// What a listing says besides its entries.
#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub subject: Subject,
    /// `None` for closed forms.
    pub digits: Option<usize>,
    pub warnings: Vec<String>,
}

/// The first moments of a weight, from [`Request::moments`](crate::Request::moments).
#[derive(Clone, Debug)]
pub struct Moments {
    pub(crate) heading: Heading,
    /// `None` for ordinary moments.
    pub(crate) basis: Option<String>,
    pub(crate) values: Vec<Entry>,
}

impl Moments {
    /// The integrals of `w x^k`, or on the circle of `w z^k`, from `k = 0` on; in a basis, of
    /// `w` times each element.
    pub fn values(&self) -> &[Entry] {
        &self.values
    }
}

/// The coefficients of `p_(k+1) = (x - alpha_k) p_k - beta_k p_(k-1)`, from
/// [`Request::recurrence`](crate::Request::recurrence).
#[derive(Clone, Debug)]
pub struct Recurrence {
    pub(crate) heading: Heading,
    pub(crate) alpha: Vec<Entry>,
    pub(crate) beta: Vec<Entry>,
}

impl Recurrence {
    /// `alpha_0`, `alpha_1`, …
    pub fn alpha(&self) -> &[Entry] {
        &self.alpha
    }

    /// `beta_0`, which is the mass, `beta_1`, …
    pub fn beta(&self) -> &[Entry] {
        &self.beta
    }
}

/// The pencil whose eigenvalues are a rule's free nodes, from
/// [`Request::matrices`](crate::Request::matrices).
#[derive(Clone, Debug)]
pub struct Matrices {
    pub(crate) heading: Heading,
    pub(crate) basis: String,
    pub(crate) a: Vec<Vec<Entry>>,
    pub(crate) b: Vec<Vec<Entry>>,
}

impl Matrices {
    /// The rows of A, the integrals of `w x q_i q_j`.
    pub fn a(&self) -> &[Vec<Entry>] {
        &self.a
    }

    /// The rows of B, the integrals of `w q_i q_j`.
    pub fn b(&self) -> &[Vec<Entry>] {
        &self.b
    }
}

macro_rules! heading_methods {
    ($($Listing:ty),*) => {$(
        impl $Listing {
            /// What the entries rest on.
            pub fn accuracy(&self) -> Accuracy {
                self.heading.subject.accuracy
            }

            /// Remarks on the input, which are no part of the listing's text.
            pub fn warnings(&self) -> &[String] {
                &self.heading.warnings
            }
        }
    )*};
}

heading_methods!(Moments, Recurrence, Matrices);
