//! An open interval, and exact arithmetic that gives up rather than guess.

use std::cmp::Ordering;

use crate::exact::{Evaluator, Key, SIGN_COST};
use crate::limits::Budget;
use crate::{Endpoint, Error, Exact, Expr, Function, Polynomial, Signs};

/// Why an attempt at a closed form ended.
pub(crate) enum Stop {
    /// No rule applies, or a sign that one depends on could not be decided.
    NoForm,
    /// A factor changes its sign at this point, so the two sides must be taken one by one.
    Split(Exact),
    Refused(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Refused(error)
    }
}

pub(crate) type Attempt<T> = Result<T, Stop>;

pub(crate) fn require(condition: bool) -> Attempt<()> {
    known(condition.then_some(()))
}

pub(crate) fn known<T>(value: Option<T>) -> Attempt<T> {
    value.ok_or(Stop::NoForm)
}

/// `|x - origin|`, on an interval that lies to one side of the origin.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Distance {
    origin: Key,
    /// 1 if the interval lies above the origin, -1 if below.
    pub direction: i64,
}

impl Distance {
    pub fn new(origin: &Exact, direction: i64) -> Distance {
        Distance { origin: Key(origin.clone()), direction }
    }

    pub fn origin(&self) -> &Exact {
        &self.origin.0
    }

    pub fn at(&self, x: &Exact) -> Exact {
        (x - self.origin()).times(self.direction)
    }

    pub fn polynomial(&self) -> Polynomial {
        Polynomial::new(vec![self.origin().times(-self.direction), self.direction.into()])
    }

    /// `p` as a polynomial in this distance.
    pub fn localise(&self, p: &Polynomial, budget: &Budget) -> Result<Polynomial, Error> {
        let shifted = p.shifted(self.origin(), budget)?;
        let oriented = |(k, c): (usize, &Exact)| c.times(self.direction.pow(k as u32 % 2));
        Ok(Polynomial::new(shifted.coefficients().iter().enumerate().map(oriented).collect()))
    }
}

/// The open interval that is being worked on.
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    pub lower: &'a Endpoint,
    pub upper: &'a Endpoint,
    pub budget: &'a Budget<'a>,
    pub signs: &'a dyn Signs,
}

impl<'a> Span<'a> {
    /// Each end, with the sign that an antiderivative takes there.
    pub fn ends(self) -> [(&'a Endpoint, i64); 2] {
        [(self.lower, -1), (self.upper, 1)]
    }

    /// The proved sign of a real value. It is `Equal` only if the form is zero.
    pub fn sign(self, value: &Exact) -> Attempt<Ordering> {
        if let Some(sign) = value.evident_sign() {
            return Ok(sign);
        }
        require(value.is_real())?;
        self.budget.spend(SIGN_COST.saturating_mul(value.term_count() as u64))?;
        known(self.signs.sign(value).filter(|sign| sign.is_ne()))
    }

    pub fn compare(self, a: &Exact, b: &Exact) -> Attempt<Ordering> {
        self.sign(&self.budget.add(a, &-b)?)
    }

    /// Whether a complex value is proved not to be zero.
    pub fn is_nonzero(self, value: &Exact) -> bool {
        let nonzero = |part: Exact| self.sign(&part).is_ok_and(Ordering::is_ne);
        nonzero(value.real_part()) || nonzero(value.imaginary_part())
    }

    /// The distance from `origin`, which must not lie inside.
    pub fn distance(self, origin: &Exact) -> Attempt<Distance> {
        for (end, outward) in self.ends() {
            if let Some(end) = end.finite()
                && self.sign(&self.budget.add(origin, &-end)?.times(outward))?.is_ge()
            {
                return Ok(Distance::new(origin, -outward));
            }
        }
        Err(Stop::Split(origin.clone()))
    }

    pub fn quotient(self, dividend: &Exact, divisor: &Exact) -> Attempt<Exact> {
        require(self.is_nonzero(divisor))?;
        self.evaluated(|evaluator, whole| evaluator.quotient(dividend, divisor, whole))
    }

    pub fn power(self, base: &Exact, exponent: &Exact) -> Attempt<Exact> {
        self.evaluated(|evaluator, whole| evaluator.power(base, exponent, whole))
    }

    pub fn apply(self, function: Function, argument: &Exact) -> Attempt<Exact> {
        self.evaluated(|evaluator, whole| evaluator.call(function, argument, whole))
    }

    /// A step of ours that has no value is no fault of the weight's.
    fn evaluated(
        self,
        step: impl FnOnce(Evaluator, &Expr) -> Result<Exact, Error>,
    ) -> Attempt<Exact> {
        match step(Evaluator::new(self.budget), &Expr::Variable) {
            Err(Error::Undefined(_)) => Err(Stop::NoForm),
            outcome => Ok(outcome?),
        }
    }
}
