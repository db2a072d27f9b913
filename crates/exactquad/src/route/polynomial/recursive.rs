//! Builds a large node polynomial by a recurrence, which loses far fewer bits than its Hankel system.
//!
//! On the line that is the three-term recurrence of the measure times the fixed nodes' factors, whose
//! `beta` may have either sign. On the circle it is Szegő's. Where one breaks down, the Hankel system
//! takes over.

use exactquad_eigen::algebra::{polynomial, schur};
use exactquad_eigen::recurrence::christoffel;
use exactquad_eigen::{Ball, ComplexBall};

use super::{General, MANY_NODES};
use crate::Result;
use crate::base::precision::{Attempt, Cost};
use crate::measure::recurrence::{self, Demand};
use crate::number::evaluate;
use crate::problem::{Factors, Problem, Shape, Stage, Variable};
use crate::route::{Outcome, Route};

/// Bits a node that cancel in the monomials: 1.3 on [-1, 1] and 2.6 on [0, 1], and again in the weights.
const CENTRED_LOSS: u32 = 3;
const LOSS: u32 = 6;

pub(super) struct Recursive<'a> {
    pub problem: Problem<'a>,
    pub general: General<'a>,
}

impl Recursive<'_> {
    pub fn applies(Problem { measure, plan, .. }: Problem) -> bool {
        matches!(plan.shape, Shape::Gauss | Shape::Fixed(_) | Shape::Szego)
            && plan.free_nodes() >= MANY_NODES
            && !measure.is_uncertain()
    }

    /// The monic polynomial of the free nodes, or `None` if a divisor may be zero.
    pub(super) fn free(
        &self,
        stage: &Stage<ComplexBall>,
        variable: &Variable,
        bits: u32,
    ) -> Result<Option<Vec<ComplexBall>>> {
        let Problem { measure, plan, limits, progress, .. } = self.problem;
        if plan.on_circle {
            let build =
                if plan.shape == Shape::Szego { schur::para_orthogonal } else { schur::orthogonal };
            return Ok(build(&stage.moments[plan.n - 1..], bits));
        }
        let own = recurrence::enclose(
            measure,
            Demand { moments: plan.moments_needed(), bits, limits, progress },
        )?;
        let longest = own.alpha.iter().map(Ball::precision).fold(bits, u32::max);
        let fixed: Vec<Ball> =
            plan.fixed().iter().map(|node| evaluate::constant(node, longest)).collect();
        let mut edited = christoffel::times_factors(&own, &fixed);
        edited.break_off();
        if edited.alpha.len() < plan.free_nodes() || !edited.alpha.iter().all(Ball::is_finite) {
            return Ok(None);
        }
        let [shift, scale] =
            [&variable.shift, &variable.scale].map(|c| evaluate::constant(c, longest));
        let square = scale.square();
        edited.beta.iter_mut().for_each(|beta| *beta = &*beta / &square);
        for alpha in &mut edited.alpha {
            *alpha =
                if plan.centre.is_some() { Ball::zero(bits) } else { (&*alpha - &shift) / &scale };
        }
        Ok(Some(polynomial::from_recurrence(&edited, bits).into_iter().map(Into::into).collect()))
    }
}

impl Route for Recursive<'_> {
    fn cost(&self) -> Cost {
        let Problem { measure, plan, .. } = self.problem;
        let is_centred = plan.on_circle || measure.centre().is_some();
        let loss = 64 + if is_centred { CENTRED_LOSS } else { LOSS } * plan.n as u32;
        Cost { loss, ..self.general.cost() }
    }

    fn enclose(&self, attempt: Attempt) -> Result<Outcome> {
        let (plan, variable) = (self.problem.plan, Variable::natural(self.problem.measure));
        let bits = attempt.working(self.cost().loss);
        if let Ok(stage) =
            Stage::new(&ComplexBall::zero(bits), &variable, plan, plan.moments_needed())?
            && let Some(free) = self.free(&stage, &variable, bits)?
        {
            return self.general.finish(
                &Factors::of(stage, free),
                &variable,
                attempt.target..=bits,
            );
        }
        // On the circle, a first failure is more likely for want of bits.
        if plan.on_circle && attempt.round == 0 {
            Ok(Outcome::NeedsPrecision)
        } else {
            self.general.enclose(attempt)
        }
    }
}
