//! Bounds on what an input may ask for.

use std::cell::{Cell, RefCell};

use crate::steps::Recorder;
use crate::{Error, Exact};

/// Bounds on expressions, checked before the memory is spent. The defaults lie well above real use.
///
/// ```
/// use exactquad_moments::{Exact, Limits};
///
/// let mut limits = Limits::default();
/// assert!(Exact::parse("2^2000000", &limits).is_err());
/// limits.number_bits *= 4;
/// assert!(Exact::parse("2^2000000", &limits).is_ok());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one expression, as typed or once it is expanded. Default 2,000,000. An
    /// expression may have a quarter as many numbers, names and operators.
    pub expression_length: usize,
    /// Levels of brackets and operations. It keeps recursion within the stack. Default 256.
    pub expression_depth: usize,
    /// Bits in a numerator or denominator. Default 2^20, which is over 315,000 digits. The
    /// exact arithmetic that is allowed on one expression, or on its moments, grows with it.
    pub number_bits: u64,
    /// The degree of a polynomial, and so the exponent on a term in the variable. Default 10,000.
    pub degree: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            expression_length: 2_000_000,
            expression_depth: 256,
            number_bits: 1 << 20,
            degree: 10_000,
        }
    }
}

impl Limits {
    pub(crate) fn too_long(&self) -> Error {
        Error::Limit { what: "length of an expression", limit: self.expression_length as u64 }
    }

    /// The length leaves room for long numbers. As many short ones would take seconds.
    pub(crate) fn tokens(&self) -> usize {
        self.expression_length / 4
    }

    pub(crate) fn too_many_tokens(&self) -> Error {
        let what = "numbers, names and operators in an expression";
        Error::Limit { what, limit: self.tokens() as u64 }
    }

    pub(crate) fn too_deep(&self) -> Error {
        Error::Limit { what: "depth of an expression", limit: self.expression_depth as u64 }
    }

    pub(crate) fn too_many_bits(&self) -> Error {
        Error::Limit { what: "bits in a number", limit: self.number_bits }
    }

    pub(crate) fn degree_too_high(&self) -> Error {
        Error::Limit { what: "degree of an expression", limit: self.degree as u64 }
    }
}

/// Counts work, so that many steps, each within the limits, cannot add up to a hang.
///
/// A unit is about one machine multiplication. No clock is read: outcomes are the same everywhere.
pub(crate) struct Budget<'a> {
    pub limits: &'a Limits,
    total: u64,
    left: Cell<u64>,
    /// Where long values go, if moments are wanted in steps rather than in closed form.
    pub recorder: Option<RefCell<Recorder>>,
}

/// What handling one term costs besides its arithmetic: a few allocations.
const TERM_COST: u64 = 400;
/// Merging two products of symbols costs this much more.
const MERGE_COST: u64 = 2000;

impl<'a> Budget<'a> {
    /// Enough for a few operations on the largest numbers allowed.
    pub fn new(limits: &'a Limits) -> Self {
        let words = limits.number_bits.max(Limits::default().number_bits) / 64;
        Self::with(limits, words.saturating_mul(words).saturating_mul(2))
    }

    pub fn with(limits: &'a Limits, total: u64) -> Self {
        Self { limits, total, left: Cell::new(total), recorder: None }
    }

    pub fn recording(self) -> Self {
        Self { recorder: Some(RefCell::default()), ..self }
    }

    /// A short form of `value`, if steps are recorded. Only linear maps may be applied to it.
    pub fn shortened(&self, value: Exact) -> Result<Exact, Error> {
        match &self.recorder {
            Some(recorder) => recorder.borrow_mut().shortened(value, self),
            None => Ok(value),
        }
    }

    /// The next of a run of powers, from one that may have been shortened.
    pub fn next_power(&self, power: &Exact, base: &Exact) -> Result<Exact, Error> {
        self.shortened(self.mul(power, base)?)
    }

    pub fn spend(&self, units: u64) -> Result<(), Error> {
        let left = self.left.get().checked_sub(units);
        self.left.set(left.unwrap_or(0));
        let what = "steps of exact arithmetic for one expression";
        left.map(drop).ok_or(Error::Limit { what, limit: self.total })
    }

    pub fn is_spent(&self) -> bool {
        self.left.get() == 0
    }

    /// Pays for `value`, and refuses it if it is too large.
    pub fn admit(&self, value: Exact) -> Result<Exact, Error> {
        if value.bits() > self.limits.number_bits {
            return Err(self.limits.too_many_bits());
        }
        let size = value.size();
        if size > self.limits.expression_length as u64 {
            return Err(self.limits.too_long());
        }
        self.spend(TERM_COST + 4 * size)?;
        Ok(value)
    }

    pub fn add(&self, a: &Exact, b: &Exact) -> Result<Exact, Error> {
        // The gcds of a sum are between denominators, term by term.
        let words = a.denominator_words().min(b.denominator_words());
        self.spend(words.saturating_mul(a.bits().max(b.bits()) / 64))?;
        self.admit(a + b)
    }

    pub fn mul(&self, a: &Exact, b: &Exact) -> Result<Exact, Error> {
        self.spend(product_cost(a, b))?;
        self.admit(a * b)
    }
}

/// An estimate of the work in `a * b`.
pub(crate) fn product_cost(a: &Exact, b: &Exact) -> u64 {
    let (a_terms, b_terms) = (a.term_count() as u64, b.term_count() as u64);
    let copying = a_terms.saturating_mul(b.size()).saturating_add(b_terms.saturating_mul(a.size()));
    let gcds = a.words() * b.denominator_words() + b.words() * a.denominator_words();
    // Long products are subquadratic; gcds are not.
    let arithmetic = a.words() * b.words() / 8 + gcds;
    let symbolic = |x: &Exact| x.terms().filter(|term| !term.1.is_one()).count() as u64;
    let handling = a_terms * b_terms * TERM_COST + symbolic(a) * symbolic(b) * MERGE_COST;
    handling.saturating_add(copying.saturating_mul(8)).saturating_add(arithmetic)
}
