//! The general route, in O(n^2): the node polynomial in balls, its roots, and interpolatory weights.
//!
//! It makes every rule that exists, and serves those that no Jacobi matrix describes: signed
//! weights, interior fixed nodes, repeated extensions, complex nodes and the circle.

mod recursive;
mod rows;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use exactquad_eigen::ComplexBall;
use exactquad_eigen::algebra::{Breakdown, Field};

use self::recursive::Recursive;
use super::{Chosen, Outcome, Preference, Route};
use crate::Result;
use crate::base::limits;
use crate::base::precision::{Attempt, Cost};
use crate::measure::Measure;
use crate::problem::{self, Factors, Plan, Problem, Shape, Variable};

pub(super) fn route<'a>(problem: Problem<'a>, _: Preference) -> Result<Option<Chosen<'a>>> {
    let Problem { measure, plan, .. } = problem;
    let what = "nodes for a signed weight, a nested rule or the circle";
    limits::check(plan.n, problem.limits.general_nodes, what, "ask for fewer")?;
    problem::check_existence(measure, plan)?;
    let general = General { measure, plan };
    Ok(Some(match Recursive::applies(problem) {
        true => Chosen::at_once(Recursive { problem, general }),
        false => Chosen::at_once(general),
    }))
}

pub(crate) struct General<'a> {
    pub measure: &'a dyn Measure,
    pub plan: &'a Plan,
}

/// From this many nodes on, the methods that take O(n^2) are the quicker ones.
const MANY_NODES: usize = 32;
/// Rough demands. Finding roots one by one takes the most products, and the polynomials the most room.
const PRODUCTS_PER_PAIR: u64 = 60;
const STORED_PER_NODE: u64 = 24;

/// Guesses the bits lost between the moments and the node polynomial. A Hankel matrix loses about
/// 5 bits a row on [0, 1], elimination in balls widens that, and each extension adds its own. Euclid's
/// algorithm in balls loses about log2(n) bits a row about a centre, and twice that elsewhere.
pub(crate) fn construction_loss(plan: &Plan) -> u32 {
    let log_n = plan.n.ilog2();
    let per_node = match plan.shape {
        _ if plan.on_circle => 3,
        Shape::Nested(_) if plan.centre.is_some() => 11,
        Shape::Nested(_) => 11.max(log_n + 6),
        _ if plan.centre.is_some() => 13.max(log_n + 5),
        _ => 13.max(2 * log_n + 5),
    };
    32 + per_node * plan.n as u32
}

/// Guesses the bits lost in evaluating a node polynomial in the monomial basis near its roots.
fn evaluation_loss(plan: &Plan) -> u32 {
    let is_benign = plan.on_circle || (plan.centre.is_some() && plan.fixed().is_empty());
    32 + if is_benign { 3 } else { 8 } * plan.n as u32
}

impl Route for General<'_> {
    fn cost(&self) -> Cost {
        let n = self.plan.n as u64;
        Cost {
            loss: construction_loss(self.plan),
            products: PRODUCTS_PER_PAIR * n * n,
            stored: STORED_PER_NODE * n,
        }
    }

    fn enclose(&self, attempt: Attempt) -> Result<Outcome> {
        let losses = [construction_loss(self.plan), evaluation_loss(self.plan)];
        self.enclose_at(losses.map(|loss| attempt.working(loss)), attempt.target)
    }
}

impl General<'_> {
    /// Builds the polynomials at the first precision, and evaluates them at the second at most.
    fn enclose_at(
        &self,
        [construction_bits, evaluation_bits]: [u32; 2],
        target: u32,
    ) -> Result<Outcome> {
        let (plan, variable) = (self.plan, Variable::natural(self.measure));
        let pattern = ComplexBall::zero(construction_bits);
        match Factors::new(&pattern, &variable, plan, plan.moments_needed())? {
            Ok(factors) => self.finish(&factors, &variable, target..=evaluation_bits),
            Err((Breakdown::Singular, size)) => Err(problem::singular_pencil(plan, size)),
            Err((Breakdown::Undecided, _)) => Ok(Outcome::NeedsPrecision),
        }
    }

    /// `bits` run from the accuracy that is wanted to the highest precision to work at.
    fn finish(
        &self,
        factors: &Factors<ComplexBall>,
        variable: &Variable,
        bits: RangeInclusive<u32>,
    ) -> Result<Outcome> {
        let plan = self.plan;
        if plan.on_circle && plan.n > 1 && factors.all[0].may_be_zero() {
            // Such a root is often multiple, and the search for it slow.
            return match factors.all[0].is_zero() {
                true => Err(problem::node_at_origin(plan)),
                false => Ok(Outcome::NeedsPrecision),
            };
        }
        Ok(self.rows(factors, variable, bits).map_or(Outcome::NeedsPrecision, Outcome::Rows))
    }
}
