//! Decides exactly whether a rule with rational data exists.

use exactquad_eigen::algebra::Breakdown;
use exactquad_eigen::algebra::polynomial::{derivative, gcd};

use super::{Factors, MomentField, Plan, Shape, Variable};
use crate::measure::Measure;
use crate::number::field::ComplexRational;
use crate::number::residue::Residue;
use crate::{Error, Result};

/// Fails if the rule is proved not to exist. Success proves nothing: a route does that.
pub(crate) fn check_existence(measure: &dyn Measure, plan: &Plan) -> Result<()> {
    let variable = Variable::natural(measure);
    if obstacle(&Residue::default(), &variable, plan)?.is_none() {
        return Ok(());
    }
    obstacle(&ComplexRational::default(), &variable, plan)?.map_or(Ok(()), Err)
}

fn obstacle<F: MomentField>(
    pattern: &F,
    variable: &Variable,
    plan: &Plan,
) -> Result<Option<Error>> {
    let Factors { stage, free, all } =
        match Factors::new(pattern, variable, plan, plan.moments_needed())? {
            Ok(factors) => factors,
            Err((Breakdown::Singular, size)) => return Ok(Some(singular_pencil(plan, size))),
            Err((Breakdown::Undecided, _)) => return Ok(None),
        };
    let share_a_root = |a: &[F], b: &[F]| gcd(a, b).is_some_and(|common| common.len() > 1);
    let repeats = |p: &[F]| share_a_root(p, &derivative(p));
    Ok(if repeats(&free) || stage.earlier.iter().any(|added| repeats(added)) {
        Some(refusal(
            plan,
            "the pencil has a repeated eigenvalue and is not diagonalizable, so two nodes would coincide",
        ))
    } else if repeats(&all) {
        Some(refusal(plan, "a free node would fall on a node that is already fixed"))
    } else {
        (plan.on_circle && plan.n > 1 && all[0].is_zero()).then(|| node_at_origin(plan))
    })
}

pub(crate) fn node_at_origin(plan: &Plan) -> Error {
    refusal(plan, "one node would be 0, where the negative powers of z are undefined")
}

/// The pencil of the rule of `size` nodes, on the way to the plan's, has a singular B.
pub(crate) fn singular_pencil(plan: &Plan, size: usize) -> Error {
    let weight = match &plan.shape {
        Shape::Fixed(_) => "the weight times the fixed nodes' polynomial",
        Shape::Nested(earlier) if earlier[0] < size => {
            "the weight times the earlier nodes' polynomial"
        }
        _ => "the weight",
    };
    let step =
        if size == plan.n { String::new() } else { format!("at the step to {size} nodes, ") };
    let reason = format!(
        "{step}the moment matrix B of {weight} is singular, so no unique polynomial of the needed \
         degree is orthogonal to all lower ones"
    );
    refusal(plan, &reason)
}

fn refusal(plan: &Plan, reason: &str) -> Error {
    let cure = match &plan.shape {
        Shape::Gauss if plan.on_circle => "try another -n, or --kind szego",
        Shape::Fixed(_) => "try another -n, or other fixed nodes",
        Shape::Nested(_) if plan.is_kronrod() => "try --kind anti-gauss or --kind averaged",
        Shape::Nested(_) => {
            "each extension must add more nodes than the one before it did; try other sizes"
        }
        _ => "try another -n",
    };
    Error::does_not_exist(format!("no such rule with {} nodes exists: {reason}; {cure}", plan.n))
}
