//! Where a weight lives, and how the order of its ends is decided.

use std::cmp::Ordering;
use std::fmt;

use crate::error::brief;
use crate::exact::Evaluator;
use crate::limits::Budget;
use crate::{Error, Exact, Limits};

/// Decides the signs of irrational constants, which this crate, having no floats, cannot.
pub trait Signs {
    /// The proved sign of a real constant. `None` if it is undecided or the constant is undefined.
    fn sign(&self, value: &Exact) -> Option<Ordering>;
}

/// Decides only the signs that the form shows, as in `-1/3` or `1 + pi`, but not `3 - pi`.
///
/// That is enough whenever the numbers in a weight and its interval are rational.
#[derive(Clone, Copy, Debug, Default)]
pub struct EvidentSigns;

impl Signs for EvidentSigns {
    fn sign(&self, value: &Exact) -> Option<Ordering> {
        value.evident_sign()
    }
}

/// The sign of `value`, asking `signs` only if need be. `None` also if it is not real.
pub(crate) fn sign(value: &Exact, signs: &dyn Signs) -> Option<Ordering> {
    value.evident_sign().or_else(|| if value.is_real() { signs.sign(value) } else { None })
}

/// An end of an interval.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Endpoint {
    /// `-inf`.
    NegativeInfinity,
    /// A real constant.
    Finite(Exact),
    /// `inf`.
    PositiveInfinity,
}

impl Endpoint {
    /// Reads a constant, or `inf`, `infinity`, `oo` or `∞` with an optional sign. Pasted
    /// spellings such as `np.inf` work too.
    pub fn parse(text: &str, limits: &Limits) -> Result<Endpoint, Error> {
        Endpoint::read(text, Evaluator::new(&Budget::new(limits)))
    }

    /// Likewise, but it is an error unless every part of a constant is proved to have a value.
    #[doc(hidden)]
    pub fn parse_defined(text: &str, limits: &Limits, signs: &dyn Signs) -> Result<Self, Error> {
        Endpoint::read(text, Evaluator::checking(&Budget::new(limits), signs))
    }

    fn read(text: &str, evaluator: Evaluator) -> Result<Endpoint, Error> {
        let trimmed = text.trim();
        let (unsigned, infinity) = match trimmed.strip_prefix(['-', '\u{2212}', '\u{2013}']) {
            Some(rest) => (rest, Endpoint::NegativeInfinity),
            None => (trimmed.strip_prefix('+').unwrap_or(trimmed), Endpoint::PositiveInfinity),
        };
        if crate::expr::is_infinity(unsigned) {
            return Ok(infinity);
        }
        evaluator.parse(text).map(Endpoint::Finite)
    }

    /// The value, unless it is infinite.
    pub fn finite(&self) -> Option<&Exact> {
        match self {
            Endpoint::Finite(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn compare(&self, other: &Endpoint, signs: &dyn Signs) -> Option<Ordering> {
        match (self, other) {
            (Endpoint::Finite(a), Endpoint::Finite(b)) => sign(&(a - b), signs),
            _ if self == other => Some(Ordering::Equal),
            (Endpoint::NegativeInfinity, _) | (_, Endpoint::PositiveInfinity) => {
                Some(Ordering::Less)
            }
            _ => Some(Ordering::Greater),
        }
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Endpoint::NegativeInfinity => f.pad("-inf"),
            Endpoint::Finite(value) => value.fmt(f),
            Endpoint::PositiveInfinity => f.pad("inf"),
        }
    }
}

/// The set that a weight is integrated over.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    /// The real numbers between a lower and an upper end.
    Interval(Endpoint, Endpoint),
    /// The unit circle z = exp(it), with the measure w(t) dt / 2π for t from -π to π.
    Circle,
}

impl Domain {
    pub(crate) fn between(lower: Exact, upper: Exact) -> Domain {
        Domain::Interval(Endpoint::Finite(lower), Endpoint::Finite(upper))
    }

    /// The ends, if this is a finite interval.
    pub(crate) fn finite_ends(&self) -> Option<(&Exact, &Exact)> {
        match self {
            Domain::Interval(lower, upper) => lower.finite().zip(upper.finite()),
            Domain::Circle => None,
        }
    }

    /// The ends of the interval; on the circle, those of the angle.
    pub(crate) fn ends(&self) -> [Endpoint; 2] {
        match self {
            Domain::Interval(lower, upper) => [lower.clone(), upper.clone()],
            Domain::Circle => [-&Exact::pi(), Exact::pi()].map(Endpoint::Finite),
        }
    }

    /// The letter that weights on this domain are written in: `x`, or `t` on the circle.
    pub fn variable(&self) -> char {
        if *self == Domain::Circle { 't' } else { 'x' }
    }

    /// Checks that the ends are real and in order.
    pub(crate) fn validate(&self, signs: &dyn Signs) -> Result<(), Error> {
        let Domain::Interval(lower, upper) = self else { return Ok(()) };
        for end in [lower, upper].into_iter().filter_map(Endpoint::finite) {
            if !is_real_number(end, signs) {
                let end = brief(end);
                return Err(Error::Domain(format!("the end point {end} is not a real number")));
            }
        }
        let fault = match lower.compare(upper, signs) {
            Some(Ordering::Less) => return Ok(()),
            Some(Ordering::Equal) => "is empty; its ends must differ",
            Some(Ordering::Greater) => "is reversed; give the lower end first",
            None => "has ends whose order could not be decided; write them more simply",
        };
        Err(Error::Domain(format!("the interval {},{} {fault}", brief(lower), brief(upper))))
    }
}

/// Whether `value` is proved to be defined and real: only then has it, or its neighbour, a sign.
pub(crate) fn is_real_number(value: &Exact, signs: &dyn Signs) -> bool {
    let defined = |product: &crate::Product| {
        let one = num_traits::One::one();
        sign(&Exact::term(product.clone(), one), signs).is_some()
    };
    sign(value, signs).is_some() || value.terms().all(|(_, product)| defined(product))
}
