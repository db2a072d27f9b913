//! The Jacobi, Laguerre and Hermite weights, on any interval.

use crate::form::{Atom, Attempt, Distance, Span, Term, known, require};
use crate::limits::Budget;
use crate::{Exact, Function, Polynomial};

/// A classical weight in its own variable t.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// (1-t)^a (1+t)^b from -1 to 1.
    Jacobi {
        /// The exponent at 1, above -1.
        a: Exact,
        /// The exponent at -1, above -1.
        b: Exact,
    },
    /// t^a exp(-t) from 0 to infinity.
    Laguerre {
        /// The exponent at 0, above -1.
        a: Exact,
    },
    /// exp(-t²) on the whole line.
    Hermite,
}

/// A constant times a classical weight, in the variable x = `shift` + `scale` t.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classical {
    /// The weight in t.
    pub family: Family,
    /// The value of x at t = 0.
    pub shift: Exact,
    /// Positive, except for a Laguerre weight that runs to minus infinity.
    pub scale: Exact,
    /// The integral of the weight over x. It is negative for a negative weight.
    pub mass: Exact,
}

impl Classical {
    /// The multiple of (upper - x)^a (x - lower)^b that has this mass.
    pub(crate) fn jacobi(
        a: Exact,
        b: Exact,
        (lower, upper): (&Exact, &Exact),
        mass: Exact,
    ) -> Self {
        let (shift, scale) = ((upper + lower).over(2), (upper - lower).over(2));
        Classical { family: Family::Jacobi { a, b }, shift, scale, mass }
    }

    /// The classical weight that has the zeros, singularities and decay of `term` at the ends of
    /// the span, and the rest of the term.
    pub(crate) fn split_off(term: &Term, span: Span) -> Attempt<(Classical, Term)> {
        let mut rest = term.clone();
        let mut take_power = |end: &Exact, direction: i64| -> Attempt<Exact> {
            let atom = Atom::Distance(Distance::new(end, direction));
            rest.extract(&atom, span.budget)?;
            let power = rest.shape.take(&atom);
            require(span.sign(&power.plus(1))?.is_gt()).map(|()| power)
        };
        let (end, direction) = match (span.lower.finite(), span.upper.finite()) {
            (Some(lower), Some(upper)) => {
                let (a, b) = (take_power(upper, -1)?, take_power(lower, 1)?);
                let mass = known(Exact::beta_integral(&a.plus(1), &b.plus(1), &(upper - lower)))?;
                return Ok((Classical::jacobi(a, b, (lower, upper), mass), rest));
            }
            (Some(lower), None) => (lower, 1),
            (None, Some(upper)) => (upper, -1),
            (None, None) => {
                let (rate, c) =
                    (rest.shape.take(&Atom::EXP_X), -&rest.shape.take(&Atom::EXP_SQUARE));
                return Ok((Classical::hermite(&rate, &c, span)?, rest));
            }
        };
        let a = take_power(end, direction)?;
        let rate = rest.shape.take(&Atom::EXP_X);
        let decay = rate.times(-direction);
        require(span.sign(&decay)?.is_gt())?;
        let order = a.plus(1);
        let integral = known(Exact::gamma_product(&[(&order, 1)], &[(&decay, &-&order)]))?;
        let at_end = span.apply(Function::Exp, &span.budget.mul(&rate, end)?)?;
        let mass = span.budget.mul(&integral, &at_end)?;
        let scale = span.quotient(&direction.into(), &decay)?;
        Ok((Classical { family: Family::Laguerre { a }, shift: end.clone(), scale, mass }, rest))
    }

    /// exp(rate x - c x²).
    fn hermite(rate: &Exact, c: &Exact, span: Span) -> Attempt<Classical> {
        require(rate.is_real() && span.sign(c)?.is_gt())?;
        let shift = span.quotient(rate, &c.times(2))?;
        let scale = span.power(c, &Exact::fraction(-1, 2))?;
        let peak = span.apply(Function::Exp, &span.budget.mul(rate, &shift)?.over(2))?;
        let mass = span.budget.mul(&(&scale * &known(Exact::pi().sqrt())?), &peak)?;
        Ok(Classical { family: Family::Hermite, shift, scale, mass })
    }

    pub(crate) fn centre(&self) -> Option<Exact> {
        let even = match &self.family {
            Family::Jacobi { a, b } => a == b,
            Family::Laguerre { .. } => false,
            Family::Hermite => true,
        };
        even.then(|| self.shift.clone())
    }

    /// Polynomials σ and τ in x with (σw)' = τw, where σw vanishes at both ends.
    fn pearson(&self, budget: &Budget) -> Option<(Polynomial, Polynomial)> {
        let (h, one) = (&self.scale, Exact::one());
        // In u = x - shift.
        let (sigma, tau) = match &self.family {
            Family::Jacobi { a, b } => {
                ([h * h, Exact::default(), -&one], [h * &(b - a), -&(a + b).plus(2)])
            }
            Family::Laguerre { a } => {
                ([Exact::default(), h.clone(), Exact::default()], [h * &a.plus(1), -&one])
            }
            Family::Hermite => {
                ([h * h, Exact::default(), Exact::default()], [0.into(), (-2).into()])
            }
        };
        let in_x = |local: &[Exact]| Polynomial::new(local.to_vec()).shifted(&-&self.shift, budget);
        Some((in_x(&sigma).ok()?, in_x(&tau).ok()?))
    }

    pub(crate) fn moments(&self, count: usize, budget: &Budget) -> Option<Vec<Exact>> {
        let (sigma, tau) = self.pearson(budget)?;
        let equation = crate::moments::Pearson { sigma, tau, boundary: Vec::new() };
        let relative = equation.moments(vec![Exact::one()], count, budget)?;
        relative.iter().map(|moment| budget.mul(moment, &self.mass).ok()).collect()
    }
}
