//! Polynomials with exact coefficients.

use std::fmt;

use crate::error::brief;
use crate::exact::Evaluator;
use crate::limits::Budget;
use crate::{Error, Exact, Expr, Limits, Signs};

/// A polynomial in one variable with exact coefficients. It prints in `x`, lowest power first.
///
/// ```
/// use exactquad_moments::{Limits, Polynomial};
///
/// let p = Polynomial::parse("(x - 1)(x + 1)/2", 'x', &Limits::default())?;
/// assert_eq!(p.to_string(), "-1/2 + x^2/2");
/// assert_eq!(p.degree(), Some(2));
/// # Ok::<(), exactquad_moments::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial {
    /// The last is not zero.
    coefficients: Vec<Exact>,
}

impl Polynomial {
    /// The polynomial with these coefficients, lowest power first.
    pub fn new(mut coefficients: Vec<Exact>) -> Polynomial {
        while coefficients.last().is_some_and(Exact::is_zero) {
            coefficients.pop();
        }
        Polynomial { coefficients }
    }

    /// Reads and expands a polynomial in `variable`.
    pub fn parse(text: &str, variable: char, limits: &Limits) -> Result<Polynomial, Error> {
        Polynomial::read(text, variable, Evaluator::new(&Budget::new(limits)))
    }

    /// Likewise, but it is an error unless every constant in it is proved to have a value.
    #[doc(hidden)]
    pub fn parse_defined(
        text: &str,
        variable: char,
        limits: &Limits,
        signs: &dyn Signs,
    ) -> Result<Polynomial, Error> {
        Polynomial::read(text, variable, Evaluator::checking(&Budget::new(limits), signs))
    }

    pub(crate) fn read(text: &str, variable: char, evaluator: Evaluator) -> Result<Self, Error> {
        let expr = Expr::parse(text, Some(variable), evaluator.budget.limits)?;
        Polynomial::from_expr(&expr, evaluator)?.ok_or_else(|| {
            let text = brief(expr.to_text(variable));
            Error::Basis(format!("`{text}` is not a polynomial in {variable}"))
        })
    }

    /// The coefficients, lowest power first, up to the last that is not zero.
    pub fn coefficients(&self) -> &[Exact] {
        &self.coefficients
    }

    /// The degree, or `None` for the zero polynomial.
    pub fn degree(&self) -> Option<usize> {
        self.coefficients.len().checked_sub(1)
    }

    /// An expression with this value, lowest power first.
    pub fn to_expr(&self) -> Expr {
        let terms = self.coefficients.iter().enumerate().flat_map(|(k, c)| match k {
            0 => c.signed_terms(None),
            1 => c.signed_terms(Some(&Expr::Variable)),
            _ => c.signed_terms(Some(&Expr::Variable.pow(Expr::integer(k)))),
        });
        Expr::sum(terms.collect())
    }

    /// Expands `expr`. `None` if it is not built as a polynomial.
    pub(crate) fn from_expr(
        expr: &Expr,
        evaluator: Evaluator,
    ) -> Result<Option<Polynomial>, Error> {
        let budget = evaluator.budget;
        if expr.is_constant() {
            return Ok(Some(Polynomial::constant(evaluator.value(expr)?)));
        }
        let mut parts = Vec::new();
        for child in expr.children() {
            let Some(part) = Polynomial::from_expr(child, evaluator)? else { return Ok(None) };
            parts.push(part);
        }
        Ok(match (expr, &parts[..]) {
            (Expr::Variable, _) => Some(Polynomial::monomial(1)),
            (Expr::Neg(_), [a]) => Some(a.negated()),
            (Expr::Add(..), [a, b]) => Some(a.add(b, budget)?),
            (Expr::Sub(..), [a, b]) => Some(a.add(&b.negated(), budget)?),
            (Expr::Mul(..), [a, b]) => Some(a.mul(b, budget)?),
            (Expr::Div(..), [a, b]) => match b.as_constant().and_then(|b| b.reciprocal()) {
                Some(inverse) => {
                    evaluator.check_divisor(&b.coefficient(0), expr)?;
                    Some(a.scaled(&inverse, budget)?)
                }
                None => None,
            },
            (Expr::Pow(..), [a, b]) => {
                match b.as_constant().and_then(|b| b.as_rational()).filter(|n| n.is_integer()) {
                    Some(n) if num_traits::Signed::is_negative(&n) => None,
                    Some(n) => Some(a.pow(n.numer().try_into().unwrap_or(usize::MAX), budget)?),
                    None => None,
                }
            }
            _ => None,
        })
    }

    pub(crate) fn constant(value: Exact) -> Polynomial {
        Polynomial::new(vec![value])
    }

    pub(crate) fn monomial(degree: usize) -> Polynomial {
        let mut coefficients = vec![Exact::default(); degree];
        coefficients.push(Exact::one());
        Polynomial { coefficients }
    }

    /// `x - root`.
    pub(crate) fn with_root(root: &Exact) -> Polynomial {
        Polynomial::new(vec![-root, Exact::one()])
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub(crate) fn is_one(&self) -> bool {
        matches!(&self.coefficients[..], [constant] if constant.is_one())
    }

    pub(crate) fn as_constant(&self) -> Option<Exact> {
        (self.coefficients.len() <= 1).then(|| self.coefficient(0))
    }

    pub(crate) fn coefficient(&self, power: usize) -> Exact {
        self.coefficients.get(power).cloned().unwrap_or_default()
    }

    /// The powers whose coefficients are not zero, with those coefficients.
    pub(crate) fn terms(&self) -> impl Iterator<Item = (usize, &Exact)> {
        self.coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero())
    }

    pub(crate) fn negated(&self) -> Polynomial {
        Polynomial { coefficients: self.coefficients.iter().map(|c| -c).collect() }
    }

    pub(crate) fn scaled(&self, by: &Exact, budget: &Budget) -> Result<Polynomial, Error> {
        self.mul(&Polynomial::constant(by.clone()), budget)
    }

    pub(crate) fn add(&self, other: &Polynomial, budget: &Budget) -> Result<Polynomial, Error> {
        let mut sum = self.coefficients.clone();
        sum.resize(sum.len().max(other.coefficients.len()), Exact::default());
        budget.spend(self.bulk())?;
        for (k, c) in other.terms() {
            sum[k] = budget.add(&sum[k], c)?;
        }
        Ok(Polynomial::new(sum))
    }

    pub(crate) fn mul(&self, other: &Polynomial, budget: &Budget) -> Result<Polynomial, Error> {
        let (Some(m), Some(n)) = (self.degree(), other.degree()) else {
            return Ok(Polynomial::default());
        };
        if m + n > budget.limits.degree {
            return Err(budget.limits.degree_too_high());
        }
        budget.spend(self.bulk() + other.bulk())?;
        let mut product = vec![Exact::default(); m + n + 1];
        let right: Vec<_> = other.terms().collect();
        for (j, a) in self.terms() {
            for &(k, b) in &right {
                product[j + k] = budget.add(&product[j + k], &budget.mul(a, b)?)?;
            }
        }
        Ok(Polynomial::new(product))
    }

    pub(crate) fn pow(&self, n: usize, budget: &Budget) -> Result<Polynomial, Error> {
        if n.saturating_mul(self.degree().unwrap_or(0).max(1)) > budget.limits.degree {
            return Err(budget.limits.degree_too_high());
        }
        let one = Polynomial::constant(Exact::one());
        (0..usize::BITS - n.leading_zeros()).rev().try_fold(one, |power, bit| {
            let square = power.mul(&power, budget)?;
            if n >> bit & 1 == 1 { square.mul(self, budget) } else { Ok(square) }
        })
    }

    pub(crate) fn derivative(&self) -> Polynomial {
        let terms = self.coefficients.iter().zip(0..).skip(1);
        Polynomial { coefficients: terms.map(|(c, power)| c.times(power)).collect() }
    }

    /// The quotient and remainder by a polynomial whose leading coefficient is 1 or -1.
    pub(crate) fn div_rem(
        &self,
        divisor: &Polynomial,
        budget: &Budget,
    ) -> Result<(Polynomial, Polynomial), Error> {
        let degree = divisor.degree().unwrap_or(0);
        let sign = divisor.coefficient(degree);
        budget.spend(self.bulk())?;
        let mut rest = self.coefficients.clone();
        for top in (degree..rest.len()).rev() {
            if rest[top].is_zero() {
                continue;
            }
            rest[top] = budget.mul(&rest[top], &sign)?;
            for (power, c) in divisor.terms().filter(|term| term.0 < degree) {
                let place = top - degree + power;
                rest[place] = budget.add(&rest[place], &budget.mul(&rest[top], &-c)?)?;
            }
        }
        let quotient = rest.split_off(degree.min(rest.len()));
        Ok((Polynomial::new(quotient), Polynomial::new(rest)))
    }

    /// The quotient by the highest power of `factor` that is seen to divide, and that power. The
    /// factor is not constant, and its leading coefficient is 1 or -1.
    pub(crate) fn without_factor(
        &self,
        factor: &Polynomial,
        budget: &Budget,
    ) -> Result<(Polynomial, usize), Error> {
        let (mut rest, mut count) = (self.clone(), 0);
        if factor.degree() == Some(1) && factor.coefficients[0].is_zero() {
            count = self.terms().next().map_or(0, |term| term.0);
            rest.coefficients.drain(..count);
            let is_negated = count % 2 == 1 && !factor.coefficients[1].is_one();
            return Ok((if is_negated { rest.negated() } else { rest }, count));
        }
        while rest.degree() >= factor.degree() {
            let (quotient, remainder) = rest.div_rem(factor, budget)?;
            if !remainder.is_zero() {
                break;
            }
            (rest, count) = (quotient, count + 1);
        }
        Ok((rest, count))
    }

    /// The quotient by `x - point`, and the value at `point`.
    pub(crate) fn deflated(
        &self,
        point: &Exact,
        budget: &Budget,
    ) -> Result<(Polynomial, Exact), Error> {
        let mut quotient = self.coefficients.clone();
        budget.spend(self.bulk())?;
        for k in (1..quotient.len()).rev().filter(|_| !point.is_zero()) {
            quotient[k - 1] = budget.add(&quotient[k - 1], &budget.mul(&quotient[k], point)?)?;
        }
        let value = if quotient.is_empty() { Exact::default() } else { quotient.remove(0) };
        Ok((Polynomial { coefficients: quotient }, value))
    }

    /// The first `count` Taylor coefficients at `point`.
    pub(crate) fn taylor(
        &self,
        point: &Exact,
        count: usize,
        budget: &Budget,
    ) -> Result<Vec<Exact>, Error> {
        if point.is_zero() {
            return Ok((0..count).map(|power| self.coefficient(power)).collect());
        }
        let mut rest = self.clone();
        let mut next = || {
            let value;
            (rest, value) = rest.deflated(point, budget)?;
            Ok(value)
        };
        (0..count).map(|_| next()).collect()
    }

    /// `p(x + by)`.
    pub(crate) fn shifted(&self, by: &Exact, budget: &Budget) -> Result<Polynomial, Error> {
        self.taylor(by, self.coefficients.len(), budget).map(Polynomial::new)
    }

    /// The coefficients in powers of `x - centre`.
    #[doc(hidden)]
    pub fn about(&self, centre: &Exact) -> Result<Vec<Exact>, Error> {
        let limits =
            Limits { number_bits: u64::MAX, expression_length: usize::MAX, ..Limits::default() };
        self.taylor(centre, self.coefficients.len(), &Budget::with(&limits, u64::MAX))
    }

    /// The cost of copying the polynomial.
    fn bulk(&self) -> u64 {
        self.coefficients.iter().map(|c| 16 + 8 * c.size()).sum()
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.to_expr().to_spaced_text('x'))
    }
}
