//! The integrals of exp(ikt) times a term, over 2π.

use std::collections::BTreeMap;

use super::{first_applicable, on_line};
use crate::Exact;
use crate::exact::Key;
use crate::form::{Atom, Attempt, Span, Stop, Term, known, require, take_denominator};

pub(super) fn moments(term: &Term, count: usize, span: Span) -> Attempt<Vec<Exact>> {
    let term = term.expanded(span.budget)?;
    first_applicable([periodic, by_parts].iter().map(|mechanism| mechanism(&term, count, span)))
}

/// The n in `rate` = i n.
fn frequency(rate: &Exact) -> Attempt<i64> {
    require(rate.real_part().is_zero())?;
    known(rate.imaginary_part().as_integer())
}

/// A power of z = exp(it) on the whole circle, perhaps over the denominator of a Poisson kernel.
fn periodic(term: &Term, count: usize, span: Span) -> Attempt<Vec<Exact>> {
    let (lower, upper) = known(span.lower.finite().zip(span.upper.finite()))?;
    require(upper - lower == Exact::pi().times(2))?;
    let mut shape = term.shape.clone();
    let denominator = take_denominator(&mut shape, span.budget)?;
    let rate = shape.take(&Atom::EXP_X);
    require(shape.is_empty())?;
    let constant = known(term.numerator.as_constant())?;
    if term.shape.powers().any(|(atom, _)| *atom != Atom::EXP_X) {
        return poisson(&constant, &rate, &denominator, count, span);
    }
    let opposite = -frequency(&rate)?;
    span.budget.spend(count as u64)?;
    let moment = |k: i64| if k == opposite { constant.clone() } else { Exact::default() };
    Ok((0..count as i64).map(moment).collect())
}

/// For `constant exp(rate t)` over a multiple of 1 + b z^q + conj(b) z^-q. With s² = 1 - 4|b|² > 0,
/// the reciprocal of that has the coefficient (-2b / (1+s))^n / s at z^(qn), for n from 0.
fn poisson(
    constant: &Exact,
    rate: &Exact,
    denominator: &BTreeMap<Key, Key>,
    count: usize,
    span: Span,
) -> Attempt<Vec<Exact>> {
    let terms = denominator.iter().map(|(own, c)| Ok((frequency(&(&own.0 - rate))?, &c.0)));
    let terms: Vec<_> = terms.collect::<Attempt<BTreeMap<_, _>>>()?.into_iter().collect();
    let [(low, below), (middle, level), (high, above)] = terms[..] else {
        return Err(Stop::NoForm);
    };
    let (q, b) = (high - middle, span.quotient(above, level)?);
    require(middle - low == q && span.quotient(below, level)? == b.conjugate())?;
    let square = span.budget.mul(&b, &b.conjugate())?.times(-4).plus(1);
    require(span.sign(&square)?.is_gt())?;
    let s = span.power(&square, &Exact::fraction(1, 2))?;
    let ratio = span.quotient(&b.times(-2), &s.plus(1))?;
    let scale = span.quotient(&span.quotient(constant, level)?, &s)?;
    let moment = |k: i64| {
        if (middle - k) % q != 0 {
            return Ok(Exact::default());
        }
        let n = (middle - k) / q;
        let power = span.power(&ratio, &n.abs().into())?;
        Ok(span.budget.mul(&scale, &if n < 0 { power.conjugate() } else { power })?)
    };
    (0..count as i64).map(moment).collect()
}

/// A polynomial in t times an exponential, on any arc.
fn by_parts(term: &Term, count: usize, span: Span) -> Attempt<Vec<Exact>> {
    require(term.shape.powers().all(|(atom, _)| *atom == Atom::EXP_X))?;
    let density = known(Exact::pi().times(2).reciprocal())?;
    let moment = |k: i64| {
        let turned = term.clone().with(Atom::EXP_X, &Exact::i().times(k));
        Ok(span.budget.mul(&on_line(&turned, 1, span)?[0], &density)?)
    };
    (0..count as i64).map(moment).collect()
}
