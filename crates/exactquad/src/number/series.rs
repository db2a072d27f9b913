//! Zeta and beta at arguments that are not whole. Those a whole number apart share their work.

use std::collections::{BTreeMap, HashMap};

use exactquad_eigen::Ball;
use exactquad_moments::{Exact, Expr, Function, Limits};
use num_traits::ToPrimitive;

use super::evaluate;

/// Encloses those of `constants` that are such values.
pub(super) fn enclose_runs<'a>(
    constants: impl Iterator<Item = &'a Expr>,
    bits: u32,
) -> HashMap<&'a Expr, Ball> {
    // By function and by the fraction in the argument, and then by its whole part.
    let mut classes: HashMap<(Function, Exact), BTreeMap<i32, _>> = HashMap::new();
    for constant in constants {
        if let Expr::Call(function @ (Function::Zeta | Function::DirichletBeta), s) = constant
            && let Some((whole, fraction)) = split(s).filter(|parts| !parts.1.is_zero())
        {
            classes.entry((*function, fraction)).or_default().insert(whole, (constant, &**s));
        }
    }
    let mut values = HashMap::new();
    for ((function, _), class) in classes {
        let class: Vec<_> = class.into_iter().collect();
        for run in class.chunk_by(|lower, upper| lower.0 + 1 == upper.0) {
            let (_, (_, first)) = run[0];
            let first = evaluate::expression(first, None, bits);
            let balls = match function {
                Function::Zeta => first.zeta_run(run.len()),
                _ => first.dirichlet_beta_run(run.len()),
            };
            values.extend(run.iter().map(|&(_, (constant, _))| constant).zip(balls));
        }
    }
    values
}

/// A whole number, and the rest of `s`.
fn split(s: &Expr) -> Option<(i32, Exact)> {
    let s = Exact::from_expr(s, &Limits::default()).ok()?;
    let rational = s.terms().find(|(_, product)| product.factors().next().is_none());
    let whole = rational.map_or(Some(0), |(value, _)| value.floor().to_integer().to_i32())?;
    Some((whole, &s - &i64::from(whole).into()))
}
