//! Proves that an expression is even about a point.

use crate::exact::Evaluator;
use crate::limits::Budget;
use crate::{Error, Exact, Expr};

/// Whether the values at `centre + u` and `centre - u` have one form, for an unknown real u.
pub(super) fn is_even(expr: &Expr, centre: &Exact, budget: &Budget) -> bool {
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
