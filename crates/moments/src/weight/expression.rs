//! What can be proved about a weight that is given as an expression.

use num_rational::BigRational;

use super::{Classical, Kind, symmetry};
use crate::form::{self, Atom, Attempt, Piece, Span, Stop, Term, known, require};
use crate::limits::Budget;
use crate::{Domain, Error, Exact, Expr, Limits, Polynomial, Signs, moments};

/// The work allowed for each question about an expression: about a tenth of a second.
pub(super) const ANALYSIS: u64 = 200_000_000;

/// An expression of up to this many nodes is cheap to evaluate at a point.
const SHORT: usize = 10_000;

/// See [`Weight::rational_multiple`](super::Weight::rational_multiple).
pub(super) type Multiple = (Classical, Polynomial, Vec<BigRational>);

#[derive(Clone, Debug)]
pub(super) struct Expression {
    pub density: Expr,
    /// `None` if it has no normal form that can be integrated term by term.
    pub pieces: Option<Vec<Piece>>,
    pub centre: Option<Exact>,
    pub multiple: Option<Multiple>,
}

/// `None` if the weight is zero.
pub(super) fn analyse(
    density: Expr,
    domain: &Domain,
    limits: &Limits,
    signs: &dyn Signs,
) -> Result<Option<Kind>, Error> {
    let pieces = normal_form(&density, domain, limits, signs)?;
    if pieces.as_deref().is_some_and(is_zero) {
        return Ok(None);
    }
    let budget = Budget::with(limits, ANALYSIS);
    let multiple = match (pieces.as_deref(), domain) {
        (Some([piece]), Domain::Interval(..)) if piece.terms.len() == 1 => {
            as_multiple(&piece.terms[0], piece.span(&budget, signs)).ok()
        }
        _ => None,
    };
    if let Some((classical, factor, poles)) = &multiple
        && let Some(constant) = factor.as_constant().filter(|_| poles.is_empty())
    {
        let mass = &classical.mass * &constant;
        return Ok(Some(Kind::Classical(Classical { mass, ..classical.clone() }, density)));
    }
    let mean = || {
        let first = moments::of_pieces(pieces.as_ref()?, 2, domain, &budget, signs).ok()?;
        first[1].checked_div(&first[0])
    };
    let centre = symmetry::candidate(domain, mean)
        .filter(|centre| symmetry::is_even(&density, centre, domain, limits, signs));
    Ok(Some(Kind::Expression(Box::new(Expression { density, pieces, centre, multiple }))))
}

fn is_zero(pieces: &[Piece]) -> bool {
    pieces.iter().all(|piece| piece.terms.is_empty())
}

/// The pieces, if there is a normal form in which every term is integrable.
fn normal_form(
    density: &Expr,
    domain: &Domain,
    limits: &Limits,
    signs: &dyn Signs,
) -> Result<Option<Vec<Piece>>, Error> {
    let budget = Budget::new(limits);
    let mut pieces = match form::pieces(density, domain, &budget, signs) {
        Ok(pieces) => pieces,
        // A short expression that is laborious to expand may still be easy to evaluate.
        Err(Stop::Refused(_)) if budget.is_spent() && density.size() <= SHORT => return Ok(None),
        Err(Stop::Refused(error)) => return Err(error),
        Err(_) => return Ok(None),
    };
    let budget = Budget::with(limits, ANALYSIS);
    let is_integrable = |pieces: &[Piece]| {
        Ok::<_, Error>(
            settled(form::check_convergence(pieces, 1, domain, &budget, signs))?.is_some(),
        )
    };
    if !is_integrable(&pieces)? {
        match pieces.iter().map(|piece| piece.over_common_denominator(&budget)).collect() {
            Ok(combined) => pieces = combined,
            Err(_) => return Ok(None),
        }
        return Ok(is_integrable(&pieces)?.then_some(pieces));
    }
    Ok(Some(pieces))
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
