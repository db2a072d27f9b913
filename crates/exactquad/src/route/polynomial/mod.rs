//! The general route, in O(n^3): the node polynomial in balls, its roots, and interpolatory weights.
//!
//! It makes every rule that exists, and serves those that no Jacobi matrix describes: signed
//! weights, interior fixed nodes, repeated extensions, complex nodes and the circle.

#[cfg(test)]
mod tests;

use exactquad_eigen::algebra::polynomial::{derivative, second_kind, value};
use exactquad_eigen::algebra::{Breakdown, Field, roots};
use exactquad_eigen::{Ball, ComplexBall};
use rayon::prelude::*;

use super::{Chosen, Outcome, Preference, Route};
use crate::Result;
use crate::base::limits;
use crate::base::precision::{Attempt, Cost};
use crate::measure::Measure;
use crate::number::evaluate;
use crate::problem::{self, Factors, Plan, Problem, Row, Shape, Variable};

pub(super) fn route<'a>(problem: Problem<'a>, _: Preference) -> Result<Option<Chosen<'a>>> {
    let Problem { measure, plan, .. } = problem;
    let what = "nodes for a signed weight, a nested rule or the circle";
    limits::check(plan.n, problem.limits.general_nodes, what, "ask for fewer")?;
    problem::check_existence(measure, plan)?;
    Ok(Some(Chosen::at_once(General { measure, plan })))
}

pub(crate) struct General<'a> {
    pub measure: &'a dyn Measure,
    pub plan: &'a Plan,
}

/// Guesses the bits lost between the moments and the node polynomial. A Hankel matrix loses about
/// 5 bits a row on [0, 1], elimination in balls widens that, and each extension adds its own.
pub(crate) fn construction_loss(plan: &Plan) -> u32 {
    let per_node = match plan.shape {
        _ if plan.on_circle => 3,
        Shape::Nested(_) => 11,
        _ => 13,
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
        let (n, m) = (self.plan.n as u64, self.plan.free_nodes() as u64);
        let sparsity = if self.plan.centre.is_some() { 4 } else { 1 };
        Cost {
            loss: construction_loss(self.plan),
            products: m * m * m / 3 / sparsity + 60 * n * n,
            stored: 2 * m * m + 20 * n,
        }
    }

    fn enclose(&self, attempt: Attempt) -> Result<Outcome> {
        let losses = [construction_loss(self.plan), evaluation_loss(self.plan)];
        self.enclose_at(losses.map(|loss| attempt.working(loss)))
    }
}

impl General<'_> {
    /// Builds the polynomials at the first precision, and evaluates them at the second.
    fn enclose_at(&self, [construction_bits, evaluation_bits]: [u32; 2]) -> Result<Outcome> {
        let (plan, variable) = (self.plan, Variable::natural(self.measure));
        let pattern = ComplexBall::zero(construction_bits);
        let factors = match Factors::new(&pattern, &variable, plan, plan.moments_needed())? {
            Ok(factors) => factors,
            Err((Breakdown::Singular, size)) => return Err(problem::singular_pencil(plan, size)),
            Err((Breakdown::Undecided, _)) => return Ok(Outcome::NeedsPrecision),
        };
        if plan.on_circle && plan.n > 1 && factors.all[0].may_be_zero() {
            // Such a root is often multiple, and the search for it slow.
            return match factors.all[0].is_zero() {
                true => Err(problem::node_at_origin(plan)),
                false => Ok(Outcome::NeedsPrecision),
            };
        }
        let rows = self.rows(&factors, &variable, evaluation_bits);
        Ok(rows.map_or(Outcome::NeedsPrecision, Outcome::Rows))
    }

    fn rows(
        &self,
        factors: &Factors<ComplexBall>,
        variable: &Variable,
        bits: u32,
    ) -> Option<Vec<Row>> {
        let Factors { stage, free, all } = factors;
        let shorten = |p: &[ComplexBall]| p.iter().map(|c| c.rounded_to(bits)).collect::<Vec<_>>();
        let found = stage.earlier.par_iter().chain([free]).map(|p| roots::enclose(&shorten(p)));
        let nodes = [shorten(&stage.fixed), found.collect::<Option<Vec<_>>>()?.concat()].concat();

        let mass = match (variable.family, self.measure.classical()) {
            (Some(_), Some(classical)) => evaluate::constant(&classical.mass, bits),
            _ => Ball::one(bits),
        };
        // A finite quotient also proves that the root is simple, so no two nodes coincide.
        let interpolatory = |p: &[ComplexBall]| {
            let (above, below) =
                (shorten(&second_kind(p, &stage.moments)), shorten(&derivative(p)));
            let mass = &mass;
            move |t: &ComplexBall| (&value(&above, t) / &value(&below, t)).scaled(mass)
        };
        let weight_at = interpolatory(all);
        let embedded = self.plan.embedded_size().map(|size| (size, interpolatory(&stage.known)));
        let (shift, scale) = (
            evaluate::constant(&variable.shift, bits).into(),
            evaluate::constant(&variable.scale, bits),
        );
        let row = |(index, t): (usize, &ComplexBall)| {
            let mut weight = weight_at(t);
            if self.plan.on_circle {
                weight = &weight * &t.powi(self.plan.n as i64 - 1);
            }
            let embedded = embedded.as_ref().map(|(size, weight_at)| match index < *size {
                true => weight_at(t).into(),
                false => Ball::zero(bits).into(),
            });
            Row { node: (&t.scaled(&scale) + &shift).into(), weight: weight.into(), embedded }
        };
        Some(nodes.par_iter().enumerate().map(row).collect())
    }
}
