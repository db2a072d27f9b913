//! Rational weights, by partial fractions.
//!
//! For a denominator D of degree d, the first d moments of 1/D come from its partial fractions, and
//! the others from the relation Σ_j D_j m_(k+j) = ∫ x^k.

use super::with_numerator;
use crate::exact::Key;
use crate::form::{Atom, Attempt, Span, Term, known, require};
use crate::{Exact, Function, Polynomial, Threshold};

/// A linear or quadratic factor of the denominator.
struct Factor<'a> {
    atom: &'a Atom,
    polynomial: Polynomial,
    order: usize,
}

pub(super) fn moments(term: &Term, count: usize, span: Span) -> Attempt<Vec<Exact>> {
    let factors = term.shape.powers().map(|(atom, power)| {
        let order = (-power).as_count().filter(|&order| order <= span.budget.limits.degree)?;
        Some(Factor { atom, polynomial: atom.polynomial()?, order })
    });
    let factors: Vec<Factor> = known(factors.collect())?;
    let is_steep =
        |f: &Factor| matches!(f.atom, Atom::Distance(_)) && !Threshold::PoleOrder.admits(f.order);
    require(!matches!(&factors[..], [lone] if is_steep(lone)))?;
    with_numerator(term, count, span, |count| {
        let degree = factors.iter().map(|f| f.order * f.polynomial.degree().unwrap_or(0)).sum();
        let mut moments = vec![Exact::default(); count.min(degree)];
        for factor in &factors {
            add_pole(&mut moments, factor, &factors, span)?;
        }
        if count > degree {
            continue_to(count, &mut moments, &factors, span)?;
        }
        Ok(moments)
    })
}

/// Adds what the roots of `own` contribute to each of `moments`.
fn add_pole(moments: &mut [Exact], own: &Factor, factors: &[Factor], span: Span) -> Attempt<()> {
    let budget = span.budget;
    // A conjugate root contributes the conjugate.
    let (root, copies) = match own.atom {
        Atom::Quadratic { centre: Key(centre), lift: Key(lift) } => {
            (centre + &(&Exact::i() * &span.power(lift, &Exact::fraction(1, 2))?), 2)
        }
        _ => (-&(&own.polynomial.coefficient(0) * &own.polynomial.coefficient(1)), 1),
    };
    // Entry j is the coefficient of (x - root)^(j - order) in 1/D, and later in x^k/D.
    let mut laurent = vec![Exact::default(); own.order];
    laurent[0] = Exact::one();
    for factor in factors {
        let taylor = factor.polynomial.taylor(&root, 3, budget)?;
        let taylor = &taylor[usize::from(factor.atom == own.atom)..];
        let inverse = span.quotient(&Exact::one(), &taylor[0])?;
        for _ in 0..factor.order {
            divide_series(&mut laurent, taylor, &inverse, span)?;
        }
    }
    let integrals = pole_integrals(own, &root, span)?;
    for moment in moments {
        for (coefficient, integral) in laurent.iter().zip(integrals.iter().rev()) {
            let share = budget.mul(coefficient, integral)?.real_part().times(copies);
            *moment = budget.add(moment, &share)?;
        }
        for j in (0..own.order).rev() {
            let carried = if j > 0 { laurent[j - 1].clone() } else { Exact::default() };
            laurent[j] = budget.add(&budget.mul(&laurent[j], &root)?, &carried)?;
        }
    }
    Ok(())
}

/// Divides `series` by `divisor`, whose first coefficient has this `inverse`.
fn divide_series(
    series: &mut [Exact],
    divisor: &[Exact],
    inverse: &Exact,
    span: Span,
) -> Attempt<()> {
    for j in 0..series.len() {
        let mut rest = series[j].clone();
        for (lag, c) in divisor.iter().enumerate().take(j + 1).skip(1) {
            rest = span.budget.add(&rest, &span.budget.mul(&series[j - lag], &-c)?)?;
        }
        series[j] = span.budget.mul(&rest, inverse)?;
    }
    Ok(())
}

/// The integrals of (x - root)^-1, (x - root)^-2, ... The logarithm at an infinite end is left out:
/// in a moment that converges, those of all the roots cancel.
fn pole_integrals(factor: &Factor, root: &Exact, span: Span) -> Attempt<Vec<Exact>> {
    let budget = span.budget;
    let (centre, height) = (root.real_part(), root.imaginary_part());
    let mut integrals = vec![Exact::default(); factor.order];
    for (end, outward) in span.ends() {
        if !height.is_zero() {
            let angle = match end.finite() {
                Some(x) => span.apply(Function::Atan, &span.quotient(&(x - &centre), &height)?)?,
                None => Exact::pi().times(outward).over(2),
            };
            integrals[0] = &integrals[0] + &(&Exact::i() * &angle.times(outward));
        }
        let Some(x) = end.finite() else { continue };
        let logarithm = span.apply(Function::Ln, &factor.polynomial.deflated(x, budget)?.1)?;
        let share = Exact::fraction(outward, if height.is_zero() { 1 } else { 2 });
        integrals[0] = &integrals[0] + &(&logarithm * &share);
        let inverse = span.quotient(&Exact::one(), &(x - root))?;
        let mut power = Exact::one();
        for (j, integral) in integrals.iter_mut().enumerate().skip(1) {
            power = budget.mul(&power, &inverse)?;
            *integral = budget.add(integral, &power.over(-outward * j as i64))?;
        }
    }
    Ok(integrals)
}

fn continue_to(
    count: usize,
    moments: &mut Vec<Exact>,
    factors: &[Factor],
    span: Span,
) -> Attempt<()> {
    let budget = span.budget;
    let (lower, upper) = known(span.lower.finite().zip(span.upper.finite()))?;
    let mut denominator = Polynomial::monomial(0);
    for factor in factors {
        denominator = denominator.mul(&factor.polynomial.pow(factor.order, budget)?, budget)?;
    }
    let degree = moments.len();
    // The leading coefficient is 1 or -1.
    let sign = denominator.coefficient(degree);
    let lower_terms: Vec<_> = denominator
        .terms()
        .filter(|term| term.0 < degree)
        .map(|(j, c)| (j, -&(c * &sign)))
        .collect();
    let (mut at_lower, mut at_upper) = (-&sign, sign);
    for k in 0..count - degree {
        at_lower = budget.next_power(&at_lower, lower)?;
        at_upper = budget.next_power(&at_upper, upper)?;
        let mut moment = budget.add(&at_lower, &at_upper)?.over(k as i64 + 1);
        for (j, c) in &lower_terms {
            moment = budget.add(&moment, &budget.mul(&moments[k + j], c)?)?;
        }
        moments.push(budget.shortened(moment)?);
    }
    Ok(())
}
