//! From a sum to a constant times powers of atoms.

use std::cmp::Ordering;

use super::splitting::low_degree_factors;
use super::{Atom, Attempt, Form, Span, Term, known, require};
use crate::exact::Key;
use crate::{Exact, Polynomial};

pub(super) fn factor(form: &Form, span: Span) -> Attempt<Term> {
    match form.single_term() {
        Some(term) => {
            let Term { numerator, shape } = term.reduced(span.budget)?;
            let rest = Term { numerator: Polynomial::monomial(0), shape };
            Ok(factor_polynomial(&numerator, span)?.mul(&rest, span.budget)?)
        }
        None if form.0.is_empty() => Ok(Term::constant(Exact::default())),
        None => {
            let sum = Atom::Exponentials(known(form.as_exponentials())?);
            Ok(Term::constant(Exact::one()).with(sum, &Exact::one()))
        }
    }
}

fn factor_polynomial(polynomial: &Polynomial, span: Span) -> Attempt<Term> {
    let degree = polynomial.degree().unwrap_or(0);
    let leading = polynomial.coefficient(degree);
    let mut product = Term::constant(leading.clone());
    if degree == 0 {
        return Ok(product);
    }
    let monic = polynomial.coefficients().iter().map(|c| span.quotient(c, &leading));
    let mut rest = Polynomial::new(monic.collect::<Attempt<_>>()?);
    require(rest.coefficients().iter().all(Exact::is_real))?;

    let is_rational = rest.coefficients().iter().all(|c| c.as_rational().is_some());
    // With irrational coefficients, the ends are the only roots that can be guessed.
    let ends = span.ends().into_iter().filter_map(|(end, _)| end.finite()).filter(|_| !is_rational);
    let guesses = ends.chain([&Exact::default()]).map(Polynomial::with_root).collect();
    let mut divide_by = |candidates: Vec<Polynomial>, rest: &mut Polynomial| -> Attempt<()> {
        for candidate in candidates {
            let count;
            (*rest, count) = rest.without_factor(&candidate, span.budget)?;
            if count > 0 {
                include_monic(&mut product, &candidate, count as i64, span)?;
            }
        }
        Ok(())
    };
    divide_by(guesses, &mut rest)?;
    let factors = match rest.degree() {
        Some(1 | 2) => vec![rest.clone()],
        Some(3..) => low_degree_factors(&rest, span.budget)?,
        _ => Vec::new(),
    };
    divide_by(factors, &mut rest)?;
    require(rest.is_one())?;
    Ok(product)
}

/// Multiplies `product` by a power of a monic polynomial of degree 1 or 2.
fn include_monic(product: &mut Term, factor: &Polynomial, count: i64, span: Span) -> Attempt<()> {
    let roots = if factor.degree() == Some(1) {
        vec![-&factor.coefficient(0)]
    } else {
        let centre = factor.coefficient(1).over(-2);
        let lift = &factor.coefficient(0) - &span.budget.mul(&centre, &centre)?;
        if span.sign(&lift)? == Ordering::Greater {
            let atom = Atom::Quadratic { centre: Key(centre), lift: Key(lift) };
            product.shape.include(atom, &count.into());
            return Ok(());
        }
        let radius = span.power(&-&lift, &Exact::fraction(1, 2))?;
        vec![&centre - &radius, &centre + &radius]
    };
    for root in roots {
        let distance = span.distance(&root)?;
        if distance.direction < 0 && count % 2 == 1 {
            product.numerator = product.numerator.negated();
        }
        product.shape.include(Atom::Distance(distance), &count.into());
    }
    Ok(())
}
