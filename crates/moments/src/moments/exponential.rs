//! The exponential of a linear or quadratic polynomial, on any interval.

use super::{Pearson, with_numerator};
use crate::exact::ERF_TAIL;
use crate::form::{Atom, Attempt, Span, Term, known, require};
use crate::{Exact, Function, Polynomial};

pub(super) fn moments(term: &Term, count: usize, span: Span) -> Attempt<Vec<Exact>> {
    let mut shape = term.shape.clone();
    let (rate, curvature) = (shape.take(&Atom::EXP_X), shape.take(&Atom::EXP_SQUARE));
    require(shape.is_empty() && (span.is_nonzero(&rate) || !curvature.is_zero()))?;
    with_numerator(term, count, span, |count| of_exponent(&rate, &curvature, count, span))
}

/// The moments of exp(rate x + curvature x²), which is its own derivative but for a linear factor.
pub(super) fn of_exponent(
    rate: &Exact,
    curvature: &Exact,
    count: usize,
    span: Span,
) -> Attempt<Vec<Exact>> {
    let exponent = Polynomial::new(vec![Exact::default(), rate.clone(), curvature.clone()]);
    let seeds = if curvature.is_zero() { vec![] } else { vec![mass(rate, &-curvature, span)?] };
    let mut boundary = Vec::new();
    for (end, outward) in span.ends() {
        if let Some(x) = end.finite() {
            let value = span.apply(Function::Exp, &exponent.deflated(x, span.budget)?.1)?;
            boundary.push((x.clone(), value.times(outward)));
        }
    }
    let equation = Pearson { sigma: Polynomial::monomial(0), tau: exponent.derivative(), boundary };
    known(equation.moments(seeds, count, span.budget))
}

/// The integral of exp(rate x - c x²). On the whole line the formula holds for a complex rate too.
fn mass(rate: &Exact, c: &Exact, span: Span) -> Attempt<Exact> {
    require(span.sign(c)?.is_gt())?;
    let budget = span.budget;
    let centre = span.quotient(rate, &c.times(2))?;
    let root = span.power(c, &Exact::fraction(1, 2))?;
    let mut difference = Exact::default();
    for (end, outward) in span.ends() {
        let value = match end.finite() {
            Some(x) => erf(&budget.mul(&root, &(x - &centre))?, span)?,
            None => outward.into(),
        };
        difference = &difference + &value.times(outward);
    }
    let peak = span.apply(Function::Exp, &budget.mul(rate, &centre)?.over(2))?;
    let width = span.quotient(&known(Exact::pi().sqrt())?, &root.times(2))?;
    Ok(budget.mul(&budget.mul(&peak, &width)?, &difference)?)
}

/// erf(z), written so that the ones cancel in a difference between two points of one tail.
fn erf(z: &Exact, span: Span) -> Attempt<Exact> {
    let square = span.budget.mul(z, z)?;
    if !span.compare(&square, &ERF_TAIL.into()).is_ok_and(|order| order.is_gt()) {
        return span.apply(Function::Erf, z);
    }
    let sign = span.sign(z)? as i64;
    Ok(span.apply(Function::Erfc, &z.times(sign))?.plus(-1).times(-sign))
}
