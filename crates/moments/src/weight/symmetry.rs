//! Proves that an expression is even about a point.

use std::convert::Infallible;

use super::expression::ANALYSIS;
use crate::exact::Evaluator;
use crate::limits::Budget;
use crate::{Domain, Endpoint, Error, Exact, Expr, Limits, Signs, form};

/// The only point about which a weight and its domain can both be even.
pub(super) fn candidate(domain: &Domain, mean: impl FnOnce() -> Option<Exact>) -> Option<Exact> {
    let [lower, upper] = domain.ends();
    match (lower.finite(), upper.finite()) {
        (Some(lower), Some(upper)) => Some((lower + upper).over(2)),
        (None, None) => Some(mean().unwrap_or_default()),
        _ => None,
    }
}

/// Whether `expr` is proved to be even about the centre of its domain, but for single points.
pub(super) fn is_even(
    expr: &Expr,
    centre: &Exact,
    domain: &Domain,
    limits: &Limits,
    signs: &dyn Signs,
) -> bool {
    let piece_by_piece = || {
        let image = Expr::sum(vec![(false, centre.times(2).to_expr()), (true, Expr::Variable)]);
        let odd_part = Expr::sum(vec![(false, expr.clone()), (true, composed(expr, &image))]);
        let [_, upper] = domain.ends();
        let half = Domain::Interval(Endpoint::Finite(centre.clone()), upper);
        form::pieces(&odd_part, &half, &Budget::with(limits, ANALYSIS), signs)
            .is_ok_and(|pieces| pieces.iter().all(|piece| piece.terms.is_empty()))
    };
    has_even_form(expr, centre, &Budget::with(limits, ANALYSIS))
        || expr.has_steps() && piece_by_piece()
}

/// `expr` with `inner` in place of the variable.
fn composed(expr: &Expr, inner: &Expr) -> Expr {
    let Ok(outer) = expr.map_children(|child| Ok::<_, Infallible>(composed(child, inner)));
    if outer == Expr::Variable { inner.clone() } else { outer }
}

/// Whether the values at `centre + u` and `centre - u` have one form, for an unknown real u.
fn has_even_form(expr: &Expr, centre: &Exact, budget: &Budget) -> bool {
    let side = |sign: i64| {
        let x = centre + &Exact::unknown(0).times(sign);
        fraction(expr, Evaluator { variable: Some(&x), ..Evaluator::new(budget) })
    };
    let agree = || {
        let (right, left) = (side(1)?, side(-1)?);
        Ok::<_, Error>(budget.mul(&right.0, &left.1)? == budget.mul(&left.0, &right.1)?)
    };
    agree().unwrap_or(false)
}

/// The numerator and denominator. A sum does not cancel against its reciprocal, so they stay apart.
fn fraction(expr: &Expr, evaluator: Evaluator) -> Result<(Exact, Exact), Error> {
    let product = |(a, b): (Exact, Exact), (c, d): (Exact, Exact)| {
        Ok((evaluator.budget.mul(&a, &c)?, evaluator.budget.mul(&b, &d)?))
    };
    match expr {
        Expr::Mul(a, b) => product(fraction(a, evaluator)?, fraction(b, evaluator)?),
        Expr::Div(a, b) => {
            let (above, below) = fraction(b, evaluator)?;
            product(fraction(a, evaluator)?, (below, above))
        }
        Expr::Pow(base, exponent) => {
            let (base, exponent) = (evaluator.value(base)?, evaluator.value(exponent)?);
            match (-&exponent).as_count() {
                Some(_) => Ok((Exact::one(), evaluator.power(&base, &-&exponent, expr)?)),
                None => Ok((evaluator.power(&base, &exponent, expr)?, Exact::one())),
            }
        }
        _ => Ok((evaluator.value(expr)?, Exact::one())),
    }
}
