//! Proves that each operation of a typed constant lies in its domain.
//!
//! The rewriting rules are identities only where both sides are defined, and they may drop the part
//! that is not: sqrt(a)² becomes a, and a/a becomes 1. So each operand is checked before a rule
//! sees it. By induction the operand is defined and its form has its value, and thus its sign.

use std::cmp::Ordering;

use num_rational::BigRational;
use num_traits::Signed;

use super::Exact;
use super::evaluate::{Evaluator, undefined};
use crate::error::brief;
use crate::{Binary, Error, Expr, Function};

/// The price of asking for a sign, which is a numerical evaluation, for each term.
pub(crate) const SIGN_COST: u64 = 20_000;

/// The eigen crate evaluates none beyond this.
const LARGEST_BESSEL_ORDER: u64 = 1 << 14;

pub(super) const DIVIDES_BY_ZERO: &str = "divides by zero";
pub(super) const NOT_REAL: &str = "has no real value";
pub(super) const OUTSIDE_SERIES: &str = "needs a positive argument other than 1";
pub(super) const ROOT_OF_NEGATIVE: &str =
    "is undefined: a negative number takes only whole exponents";

fn undecided(whole: &Expr) -> Error {
    Error::Undecided(format!(
        "`{}` could not be shown to have a value, since it lies at or too near the edge of its \
         domain; write it more simply",
        brief(whole.to_text('x'))
    ))
}

impl Evaluator<'_> {
    /// The sign of a real value, if it is proved.
    pub(super) fn sign(self, value: &Exact) -> Result<Option<Ordering>, Error> {
        match (value.evident_sign(), self.signs) {
            (None, Some(signs)) if value.is_real() => {
                self.budget.spend(SIGN_COST.saturating_mul(value.term_count() as u64))?;
                Ok(signs.sign(value))
            }
            (evident, _) => Ok(evident),
        }
    }

    /// Demands that the sign of the real `value` be one that `allows`.
    fn check_sign(
        self,
        value: &Exact,
        allows: fn(Ordering) -> bool,
        whole: &Expr,
        why: &str,
    ) -> Result<(), Error> {
        match self.sign(value)? {
            Some(sign) if allows(sign) => Ok(()),
            Some(_) => Err(undefined(whole, why)),
            None => Err(undecided(whole)),
        }
    }

    /// Demands that `value`, which may be complex, is not zero.
    fn check_nonzero(self, value: &Exact, whole: &Expr, why: &str) -> Result<(), Error> {
        match (self.sign(&value.real_part())?, self.sign(&value.imaginary_part())?) {
            (Some(Ordering::Equal), Some(Ordering::Equal)) => Err(undefined(whole, why)),
            (None | Some(Ordering::Equal), None | Some(Ordering::Equal)) => Err(undecided(whole)),
            _ => Ok(()),
        }
    }

    pub fn check_divisor(self, divisor: &Exact, whole: &Expr) -> Result<(), Error> {
        self.signs.map_or(Ok(()), |_| self.check_nonzero(divisor, whole, DIVIDES_BY_ZERO))
    }

    /// 0^0 is 1, as in IEEE 754 and in every polynomial.
    pub(super) fn check_power(
        self,
        base: &Exact,
        exponent: &Exact,
        whole: &Expr,
    ) -> Result<(), Error> {
        if self.signs.is_none() || exponent.as_count().is_some() {
            return Ok(());
        }
        // The rules refuse the other powers of a complex base.
        if exponent.is_whole() || !base.is_real() {
            return self.check_divisor(base, whole);
        }
        match self.sign(base)?.ok_or_else(|| undecided(whole))? {
            Ordering::Greater => Ok(()),
            Ordering::Equal => self.check_sign(exponent, Ordering::is_ge, whole, DIVIDES_BY_ZERO),
            Ordering::Less => Err(undefined(whole, ROOT_OF_NEGATIVE)),
        }
    }

    pub(super) fn check_call(
        self,
        function: Function,
        x: &Exact,
        whole: &Expr,
    ) -> Result<(), Error> {
        use Function::*;
        if self.signs.is_none() {
            return Ok(());
        }
        let positive = |value: &Exact| self.check_sign(value, Ordering::is_gt, whole, NOT_REAL);
        let from_zero = |value: &Exact| self.check_sign(value, Ordering::is_ge, whole, NOT_REAL);
        let no_zero_of = |below: Function, x: &Exact| {
            self.check_nonzero(&self.call(below, x, whole)?, whole, NOT_REAL)
        };
        match function {
            Exp | Abs | Sinh | Cosh | Expm1 => Ok(()),
            Tanh | Sech if x.is_real() => Ok(()),
            Coth | Csch if x.is_real() => self.check_nonzero(x, whole, NOT_REAL),
            Tanh | Sech => no_zero_of(Cosh, x),
            Coth | Csch => no_zero_of(Sinh, x),
            // The rules refuse the other functions of a complex argument.
            _ if !x.is_real() => Ok(()),
            Sin | Cos | Atan | Asinh | Erf | Erfc | Erfcx | Sign | Heaviside | Cbrt | AiryAi => {
                Ok(())
            }
            Log1p => positive(&x.plus(1)),
            Ln | LnGamma => positive(x),
            Sqrt => from_zero(x),
            Tan | Sec => no_zero_of(Cos, x),
            Cot | Csc => no_zero_of(Sin, x),
            Asin | Acos => from_zero(&x.plus(1)).and_then(|()| from_zero(&(-x).plus(1))),
            Acosh => from_zero(&x.plus(-1)),
            Atanh => positive(&x.plus(1)).and_then(|()| positive(&(-x).plus(1))),
            Gamma | Digamma if self.sign(x)? == Some(Ordering::Greater) => Ok(()),
            Gamma | Digamma => no_zero_of(Sin, &self.budget.mul(x, &Exact::pi())?),
            Zeta | DirichletBeta => {
                self.check_sign(x, Ordering::is_gt, whole, OUTSIDE_SERIES)?;
                self.check_nonzero(&x.plus(-1), whole, OUTSIDE_SERIES)
            }
        }
    }

    /// Whether the real `value` is proved not to be whole.
    fn is_fractional(self, value: &Exact, whole: &Expr) -> Result<bool, Error> {
        if let Some(rational) = value.as_rational() {
            return Ok(!rational.is_integer());
        }
        let sine = self.call(Function::Sin, &self.budget.mul(value, &Exact::pi())?, whole)?;
        Ok(self.sign(&sine)?.is_some_and(Ordering::is_ne))
    }

    pub(super) fn check_call2(
        self,
        function: Binary,
        order: &Exact,
        x: &Exact,
        whole: &Expr,
    ) -> Result<(), Error> {
        use Binary::*;
        // The rules refuse complex arguments.
        if self.signs.is_none() || !order.is_real() || !x.is_real() {
            return Ok(());
        }
        let positive = |value: &Exact| self.check_sign(value, Ordering::is_gt, whole, NOT_REAL);
        let from_zero = |value: &Exact| self.check_sign(value, Ordering::is_ge, whole, NOT_REAL);
        let is_huge = |order: BigRational| {
            order.abs() > BigRational::from_integer(LARGEST_BESSEL_ORDER.into())
        };
        match function {
            Min | Max => Ok(()),
            BesselJ | BesselI | BesselY | BesselK if order.as_rational().is_some_and(is_huge) => {
                Err(Error::Limit {
                    what: "order of a Bessel function",
                    limit: LARGEST_BESSEL_ORDER,
                })
            }
            BesselJ | BesselI if order.is_whole() => Ok(()),
            // A number may be zero, or whole, without being so in form.
            BesselJ | BesselI | ExpInt
                if !x.is_zero() && self.sign(x)? == Some(Ordering::Equal) =>
            {
                Err(undecided(whole))
            }
            BesselJ | BesselI => match positive(if x.is_zero() { order } else { x }) {
                Err(Error::Undefined(_)) if !self.is_fractional(order, whole)? => {
                    Err(undecided(whole))
                }
                outcome => outcome,
            },
            ExpInt if x.is_zero() => positive(&order.plus(-1)),
            BesselY | BesselK | ExpInt => positive(x),
            GammaInc | GammaIncC => positive(order).and_then(|()| from_zero(x)),
        }
    }
}
