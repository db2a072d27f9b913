//! What can be proved about a weight that is given as an expression.

use num_rational::BigRational;

use super::symmetry::is_even;
use super::{Classical, Kind};
use crate::form::{self, Atom, Attempt, Piece, Span, Stop, Term, known, require};
use crate::limits::Budget;
use crate::{Domain, Endpoint, Error, Exact, Expr, Limits, Polynomial, Signs, moments};

/// The work allowed for each question about an expression: about a tenth of a second.
pub(super) const ANALYSIS: u64 = 200_000_000;

/// See [`Weight::rational_multiple`](super::Weight::rational_multiple).
pub(super) type Multiple = (Classical, Polynomial, Vec<BigRational>);

#[derive(Clone, Debug)]
pub(super) struct Expression {
    pub density: Expr,
    /// `None` if it has no normal form.
    pub pieces: Option<Vec<Piece>>,
    pub centre: Option<Exact>,
    pub multiple: Option<Multiple>,
}

pub(super) fn analyse(
    density: Expr,
    domain: &Domain,
    limits: &Limits,
    signs: &dyn Signs,
) -> Result<Kind, Error> {
    let budget = Budget::new(limits);
    let pieces = match form::pieces(&density, domain, &budget, signs) {
        Ok(pieces) => Some(pieces),
        // A weight that is laborious to expand may still be easy to evaluate.
        Err(Stop::Refused(error)) if !budget.is_spent() => return Err(error),
        Err(_) => None,
    };
    let budget = Budget::with(limits, ANALYSIS);
    let (mut multiple, mut mean) = (None, None);
    if let Some(pieces) = &pieces {
        if pieces.iter().all(|piece| piece.terms.is_empty()) {
            return Err(Error::Undefined(
                "the weight is zero on its whole domain, so it has no quadrature rule".into(),
            ));
        }
        settled(form::check_convergence(pieces, 1, domain, &budget, signs))?;
        if let ([piece], Domain::Interval(..)) = (&pieces[..], domain)
            && let [term] = &piece.terms[..]
        {
            multiple = as_multiple(term, piece.span(&budget, signs)).ok();
        }
        if let Some((classical, factor, poles)) = &multiple
            && let Some(constant) = factor.as_constant().filter(|_| poles.is_empty())
        {
            let mass = &classical.mass * &constant;
            return Ok(Kind::Classical(Classical { mass, ..classical.clone() }, density));
        }
        if *domain == Domain::Interval(Endpoint::NegativeInfinity, Endpoint::PositiveInfinity) {
            let first = moments::of_pieces(pieces, 2, domain, &budget, signs);
            mean = first.ok().and_then(|first| first[1].checked_div(&first[0]));
        }
    }
    let candidate = match domain {
        Domain::Interval(Endpoint::Finite(a), Endpoint::Finite(b)) => Some((a + b).over(2)),
        Domain::Interval(Endpoint::Finite(_), _) | Domain::Interval(_, Endpoint::Finite(_)) => None,
        _ => Some(mean.unwrap_or_default()),
    };
    let centre = candidate.filter(|c| is_even(&density, c, &Budget::with(limits, ANALYSIS)));
    Ok(Kind::Expression(Box::new(Expression { density, pieces, centre, multiple })))
}

/// Tells a fault of the weight from a closed form that is unknown or too large.
pub(super) fn settled<T>(attempt: Attempt<T>) -> Result<Option<T>, Error> {
    match attempt {
        Ok(value) => Ok(Some(value)),
        Err(Stop::Refused(error)) if !matches!(error, Error::Limit { .. }) => Err(error),
        Err(_) => Ok(None),
    }
}

fn as_multiple(term: &Term, span: Span) -> Attempt<Multiple> {
    let (classical, rest) = Classical::split_off(term, span)?;
    let Term { mut numerator, shape } = rest.expanded(span.budget)?;
    require(span.is_nonzero(known(numerator.coefficients().last())?))?;
    let mut poles = Vec::new();
    for (atom, power) in shape.powers() {
        let Atom::Distance(distance) = atom else { return Err(Stop::NoForm) };
        let order = known((-power).as_count().filter(|&n| n <= span.budget.limits.degree))?;
        poles.extend(std::iter::repeat_n(known(distance.origin().as_rational())?, order));
        if distance.direction < 0 && order % 2 == 1 {
            numerator = numerator.negated();
        }
    }
    Ok((classical, numerator, poles))
}
