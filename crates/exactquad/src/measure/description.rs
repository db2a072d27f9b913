//! A measure as the user gave it, before anything is checked.

use exactquad_moments::{Domain, Endpoint, Parameters};

use super::{Closure, Enclose, PencilFiles};
use crate::number::evaluate::BallSigns;
use crate::{Data, Error, Limits, Result};

/// Where the measure comes from.
#[derive(Clone)]
pub(crate) enum Source {
    /// A family or an expression.
    Text(String),
    Moments(Data),
    Recurrence(Data),
    Points(Data),
    Density(Data),
    Pencil(PencilFiles),
    Enclosures(Enclose),
    Function(Closure),
}

#[derive(Clone)]
pub(crate) struct Description {
    pub source: Source,
    pub interval: Option<[String; 2]>,
    pub circle: bool,
    /// Names and values.
    pub parameters: Vec<(String, String)>,
    pub breaks: Vec<String>,
    /// The caller's word that its function is even about the middle of the domain.
    pub symmetric: bool,
    pub basis: Option<String>,
    pub columns: Option<[String; 2]>,
    pub input_digits: Option<usize>,
    /// Integrate a density as it was typed, even if its moments have closed forms.
    pub as_typed: bool,
}

impl Description {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            interval: None,
            circle: false,
            parameters: Vec::new(),
            breaks: Vec::new(),
            symmetric: false,
            basis: None,
            columns: None,
            input_digits: None,
            as_typed: false,
        }
    }

    /// The basis in which to solve the pencil. Beside supplied moments, a basis says what they are.
    pub fn pencil_basis(&self) -> Option<&str> {
        self.basis.as_deref().filter(|_| !matches!(self.source, Source::Moments(_)))
    }

    /// `text` with the values of the parameters written in.
    pub fn with_parameters(&self, text: &str, limits: &Limits) -> Result<String> {
        let (variable, limits) = (if self.circle { 't' } else { 'x' }, limits.expressions());
        Ok(Parameters::new(&self.parameters, variable, &limits)?.substitute(text, &limits)?)
    }

    /// The domain that was asked for, if any.
    pub(super) fn domain(&self, limits: &Limits) -> Result<Option<Domain>> {
        let parse = |text: &str| {
            Ok::<_, Error>(Endpoint::parse_defined(
                &self.with_parameters(text, limits)?,
                &limits.expressions(),
                &BallSigns,
            )?)
        };
        match (&self.interval, self.circle) {
            (Some(_), true) => {
                Err(Error::invalid("--on and --circle exclude each other; drop one"))
            }
            (Some([lower, upper]), _) => Ok(Some(Domain::Interval(parse(lower)?, parse(upper)?))),
            (None, circle) => Ok(circle.then_some(Domain::Circle)),
        }
    }
}
