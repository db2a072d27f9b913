//! From expression trees to canonical forms, within the limits.

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::defined::{DIVIDES_BY_ZERO, NOT_REAL, OUTSIDE_SERIES, ROOT_OF_NEGATIVE};
use super::{Exact, Zigzag, primes};
use crate::error::brief;
use crate::limits::{Budget, product_cost};
use crate::{Choice, Error, Expr, Function, Limits, Signs, Threshold, rational};

/// The price of a root, logarithm or special function of a small argument.
const CALL_COST: u64 = 20_000;

impl Exact {
    /// Reads a constant expression, such as `0.1`, `1 - ln(2)` or `gamma(1/4)`.
    pub fn parse(text: &str, limits: &Limits) -> Result<Exact, Error> {
        Evaluator::new(&Budget::new(limits)).parse(text)
    }

    /// Like [`Exact::parse`], but it is an error unless every part is proved to have a value.
    #[doc(hidden)]
    pub fn parse_defined(text: &str, limits: &Limits, signs: &dyn Signs) -> Result<Exact, Error> {
        Evaluator::checking(&Budget::new(limits), signs).parse(text)
    }

    /// The canonical form of a constant expression. What does not simplify is kept as it is.
    ///
    /// A value that is plainly undefined, such as `1/0` or `ln(-1)`, is an error. One that is so
    /// only on evaluation, such as `ln(3 - pi)`, is not.
    pub fn from_expr(expr: &Expr, limits: &Limits) -> Result<Exact, Error> {
        Evaluator::new(&Budget::new(limits)).value(expr)
    }

    /// Like [`Exact::from_expr`], but it is an error unless every part is proved to have a value.
    pub(crate) fn from_defined(
        expr: &Expr,
        limits: &Limits,
        signs: &dyn Signs,
    ) -> Result<Exact, Error> {
        Evaluator::checking(&Budget::new(limits), signs).value(expr)
    }
}

/// Evaluates expressions exactly, with a given value for the variable.
#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a> {
    pub budget: &'a Budget<'a>,
    pub variable: Option<&'a Exact>,
    /// With these, [`Self::value`] proves that each part of its expression is defined.
    pub signs: Option<&'a dyn Signs>,
}

pub(super) fn undefined(expr: &Expr, why: &str) -> Error {
    Error::Undefined(format!("`{}` {why}", brief(expr.to_text('x'))))
}

impl<'a> Evaluator<'a> {
    pub fn new(budget: &'a Budget<'a>) -> Self {
        Self { budget, variable: None, signs: None }
    }

    pub fn checking(budget: &'a Budget<'a>, signs: &'a dyn Signs) -> Self {
        Self { signs: Some(signs), ..Self::new(budget) }
    }

    pub fn parse(self, text: &str) -> Result<Exact, Error> {
        match Expr::parse(text, None, self.budget.limits)? {
            Expr::Number(value) => self.budget.admit(value.into()),
            expr => self.value(&expr),
        }
    }

    pub fn value(self, expr: &Expr) -> Result<Exact, Error> {
        let budget = self.budget;
        match expr {
            Expr::Number(value) => budget.admit(value.clone().into()),
            Expr::Variable => {
                self.variable.cloned().ok_or_else(|| undefined(expr, "is not a constant"))
            }
            Expr::Symbol(_) => Err(undefined(expr, "has no value")),
            Expr::Pi => Ok(Exact::pi()),
            Expr::E => Ok(Exact::one().exp()),
            Expr::I => Ok(Exact::i()),
            Expr::Neg(a) => Ok(-&self.value(a)?),
            Expr::Add(a, b) => budget.add(&self.value(a)?, &self.value(b)?),
            Expr::Sub(a, b) => budget.add(&self.value(a)?, &-&self.value(b)?),
            Expr::Mul(a, b) => budget.mul(&self.value(a)?, &self.value(b)?),
            Expr::Div(a, b) => self.divide(self.value(a)?, b, expr),
            Expr::Pow(a, b) => self.typed_power(&self.value(a)?, &self.value(b)?, expr),
            Expr::Call(function, a) => {
                let argument = self.value(a)?;
                self.check_call(*function, &argument, expr)?;
                self.call(*function, &argument, expr)
            }
            Expr::Call2(function, a, b) => {
                budget.spend(CALL_COST)?;
                let (a, b) = (self.value(a)?, self.value(b)?);
                self.check_call2(*function, &a, &b, expr)?;
                self.paid(a.apply2(*function, &b).ok_or_else(|| undefined(expr, NOT_REAL))?)
            }
            Expr::Where(choice) => self.choice(choice, expr),
        }
    }

    fn choice(self, choice: &Choice, whole: &Expr) -> Result<Exact, Error> {
        let difference =
            self.budget.add(&self.value(&choice.left)?, &-&self.value(&choice.right)?)?;
        if let Some(sign) = self.sign(&difference)? {
            return self.value(choice.branch(sign));
        }
        let branches = [self.value(&choice.then)?, self.value(&choice.otherwise)?];
        let value = difference.choice(choice.comparison, branches);
        self.paid(
            value.ok_or_else(|| undefined(whole, "is not supported: its parts must be real"))?,
        )
    }

    fn typed_power(self, base: &Exact, exponent: &Exact, whole: &Expr) -> Result<Exact, Error> {
        self.check_power(base, exponent, whole)?;
        if base.is_zero()
            && let Some(sign) = self.sign(exponent)?
        {
            return self.power(base, &(sign as i64).into(), whole);
        }
        self.power(base, exponent, whole)
    }

    /// Divides by one factor at a time, so that a printed denominator is not multiplied out.
    fn divide(self, dividend: Exact, divisor: &Expr, whole: &Expr) -> Result<Exact, Error> {
        let divisor = match divisor {
            Expr::Mul(a, b) => return self.divide(self.divide(dividend, a, whole)?, b, whole),
            Expr::Pow(a, b) => {
                let (base, exponent) = (self.value(a)?, self.value(b)?);
                if !base.is_zero() {
                    self.check_power(&base, &exponent, whole)?;
                    let inverse = self.typed_power(&base, &-&exponent, whole)?;
                    return self.budget.mul(&dividend, &inverse);
                }
                self.typed_power(&base, &exponent, whole)?
            }
            other => self.value(other)?,
        };
        self.check_divisor(&divisor, whole)?;
        self.quotient(&dividend, &divisor, whole)
    }

    pub fn quotient(self, dividend: &Exact, divisor: &Exact, whole: &Expr) -> Result<Exact, Error> {
        self.budget.spend(product_cost(divisor, divisor) + dividend.words() * divisor.words())?;
        if let Some(ratio) = dividend.rational_ratio(divisor) {
            return self.budget.admit(ratio.into());
        }
        let inverse = divisor.reciprocal().ok_or_else(|| undefined(whole, DIVIDES_BY_ZERO))?;
        self.budget.mul(dividend, &inverse)
    }

    pub fn power(self, base: &Exact, exponent: &Exact, whole: &Expr) -> Result<Exact, Error> {
        let limits = self.budget.limits;
        let n = rational::floor(&exponent.rational_part());
        if base.terms().any(|(c, _)| rational::power_bits(c, &n) > limits.number_bits) {
            return Err(limits.too_many_bits());
        }
        let small = exponent.as_rational().filter(BigRational::is_integer).and(n.to_i64());
        let power = match (base.as_rational().filter(|base| !base.is_zero()), small) {
            (Some(base), Some(n)) => Some(rational::pow(&base, n).into()),
            _ => {
                let factoring = if exponent.is_whole() { 0 } else { primes::cost(base) };
                self.budget.spend(CALL_COST + factoring + product_cost(base, exponent))?;
                let power = base.pow(exponent);
                if power.as_ref().is_some_and(Exact::has_unexpanded_power) {
                    // The steps before the one that was too dear add up to less than twice its limit.
                    self.budget.spend(2 * Threshold::ExpansionCost.usual())?;
                }
                power
            }
        };
        let why = match base {
            _ if base.is_zero() => DIVIDES_BY_ZERO,
            _ if base.is_real() => ROOT_OF_NEGATIVE,
            _ => "is not supported: a complex number takes only small whole exponents",
        };
        self.paid(power.ok_or_else(|| undefined(whole, why))?)
    }

    pub fn call(self, function: Function, argument: &Exact, whole: &Expr) -> Result<Exact, Error> {
        use Function::*;
        let special = match function {
            Ln | Log1p | Sqrt | Cbrt | Asinh | Acosh | Atanh => primes::cost(argument),
            Zeta | DirichletBeta => Zigzag::cost(argument.zigzag_size(function)),
            _ => 0,
        };
        self.budget.spend(CALL_COST + special + product_cost(argument, argument))?;
        let why = match function {
            Zeta | DirichletBeta => OUTSIDE_SERIES,
            _ if argument.is_real() => NOT_REAL,
            _ => "is not supported: its argument must be real",
        };
        self.paid(argument.apply(function).ok_or_else(|| undefined(whole, why))?)
    }

    /// Charges for a result whose cost was not known beforehand as if it came from a squaring.
    fn paid(self, value: Exact) -> Result<Exact, Error> {
        let value = self.budget.admit(value)?;
        self.budget.spend(product_cost(&value, &value) / 4)?;
        Ok(value)
    }
}
