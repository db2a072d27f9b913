//! Closed forms for sequences of moments.
//!
//! Each mechanism takes one [`Term`] whose moments are known to converge, and declines a shape that
//! is not its own. Whether it does so never depends on the number of moments.

mod circle;
mod columns;
mod decay;
mod exponential;
mod fractions;
mod mellin;
mod pearson;
mod thermal;

pub(crate) use columns::{Column, affine_moments, columns, multiplied_moments, newton_transform};
pub(crate) use pearson::Pearson;

use crate::form::{Attempt, Piece, Span, Stop, Term, check_convergence, known, require};
use crate::limits::Budget;
use crate::{Classical, Domain, Exact, Signs};

/// The work after which a closed form counts as too large to write down: some tens of seconds.
pub(crate) const WORK: u64 = 20_000_000_000;

/// The first `count` moments of a real weight in normal form.
pub(crate) fn of_pieces(
    pieces: &[Piece],
    count: usize,
    domain: &Domain,
    budget: &Budget,
    signs: &dyn Signs,
) -> Attempt<Vec<Exact>> {
    check_convergence(pieces, count, domain, budget, signs)?;
    let mut sums = Vec::new();
    for piece in pieces {
        let span = piece.span(budget, signs);
        for term in &piece.terms {
            let conjugate = term.conjugate();
            let moments = if *domain == Domain::Circle {
                circle::moments(term, count, span)?
            } else if conjugate == *term {
                on_line(term, count, span)?
            } else {
                // The imaginary parts cancel in the sum, and conjugates have the same real part.
                let copies = match piece.terms.contains(&conjugate) {
                    true if conjugate.shape < term.shape => continue,
                    true => 2,
                    false => 1,
                };
                on_line(term, count, span)?.iter().map(|m| m.real_part().times(copies)).collect()
            };
            accumulate(&mut sums, moments, budget)?;
        }
    }
    Ok(sums)
}

/// Adds `moments` to `sums`, which may be empty.
fn accumulate(sums: &mut Vec<Exact>, moments: Vec<Exact>, budget: &Budget) -> Attempt<()> {
    if sums.is_empty() {
        *sums = moments;
        return Ok(());
    }
    for (sum, moment) in sums.iter_mut().zip(&moments) {
        *sum = budget.add(sum, moment)?;
    }
    Ok(())
}

fn on_line(term: &Term, count: usize, span: Span) -> Attempt<Vec<Exact>> {
    let try_each = |term: &Term| {
        let mechanisms = [fractions::moments, classical, exponential::moments, mellin::moments];
        first_applicable(mechanisms.iter().map(|mechanism| mechanism(term, count, span)))
    };
    match try_each(term) {
        Err(Stop::NoForm) => {
            let expanded = term.expanded(span.budget)?;
            require(expanded != *term)?;
            try_each(&expanded)
        }
        outcome => outcome,
    }
}

fn first_applicable<T>(mut attempts: impl Iterator<Item = Attempt<T>>) -> Attempt<T> {
    attempts.find(|attempt| !matches!(attempt, Err(Stop::NoForm))).unwrap_or(Err(Stop::NoForm))
}

fn classical(term: &Term, count: usize, span: Span) -> Attempt<Vec<Exact>> {
    // With an irrational power, the recurrence would multiply out ever longer products of sums.
    let is_rational = term.shape.powers().all(|(_, power)| power.as_rational().is_some());
    require(is_rational || span.budget.recorder.is_some())?;
    let (classical, rest) = Classical::split_off(term, span)?;
    require(rest.shape.is_empty())?;
    with_numerator(&rest, count, span, |count| known(classical.moments(count, span.budget)))
}

/// The moments of `term`, given a way to those of its shape.
fn with_numerator(
    term: &Term,
    count: usize,
    span: Span,
    of_shape: impl FnOnce(usize) -> Attempt<Vec<Exact>>,
) -> Attempt<Vec<Exact>> {
    let moments = of_shape(count + term.numerator.degree().unwrap_or(0))?;
    Ok(multiplied_moments(&moments, &term.numerator, span.budget)?)
}
