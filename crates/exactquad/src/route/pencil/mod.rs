//! The pencil route, in O(n^3): A V = B V D in a chosen basis, and each weight from V and one
//! element of that basis.

mod form;
#[cfg(test)]
mod tests;

use exactquad_moments::Basis;

pub(crate) use self::form::InBasis;
use super::functional::Functional;
use super::polynomial::General;
use super::{Chosen, Outcome, Preference, Route};
use crate::base::limits;
use crate::base::precision::{Attempt, Cost};
use crate::measure::SuppliedPencil;
use crate::number::evaluate::BallSigns;
use crate::number::pencil::{LEAST_LOSS, Pencils, Proof, climb, cost};
use crate::problem::{self, Problem, Shape};
use crate::{Accuracy, Error, Limits, Result, Solver};

pub(super) fn route<'a>(
    problem: Problem<'a>,
    Preference { basis, solver, .. }: Preference,
) -> Result<Option<Chosen<'a>>> {
    let Problem { measure, plan, limits, .. } = problem;
    let functional = Functional { measure, plan };
    let pencils: Box<dyn Pencils> = match supplied(functional) {
        // Its exact moments cost more than its rule, so existence is checked only after a failure.
        Some(supplied) if basis.is_none() => Box::new(supplied),
        _ if basis.is_none() && solver.is_none() => return Ok(None),
        _ => {
            let pencils = InBasis::new(checked_functional(problem)?, &parse_basis(basis, limits)?)?;
            problem::check_existence(functional.measure, plan)?;
            Box::new(pencils)
        }
    };
    Ok(Some(Chosen::at_once(PencilRoute { functional, pencils, solver })))
}

/// The user's own matrices, if they are the pencil of this rule.
pub(crate) fn supplied<'a>(functional: Functional<'a>) -> Option<&'a SuppliedPencil> {
    let Functional { measure, plan } = functional;
    measure.pencil().filter(|pencil| plan.shape == Shape::Gauss && plan.n == pencil.size())
}

/// The functional of a rule whose pencil is within the limits.
fn checked_functional(problem: Problem) -> Result<Functional> {
    let Problem { measure, plan, limits: allowed, .. } = problem;
    limits::check(
        plan.free_nodes(),
        allowed.pencil_nodes,
        "rows in a pencil",
        "ask for fewer nodes",
    )?;
    if plan.shape != Shape::Gauss {
        let what = "nodes for a rule with fixed or inherited nodes in a basis";
        limits::check(plan.n, allowed.general_nodes, what, "ask for fewer")?;
    }
    Ok(Functional { measure, plan })
}

/// The same, for a result that is about the pencil itself.
pub(crate) fn nonempty_functional(problem: Problem) -> Result<Functional> {
    let plan = problem.plan;
    if plan.free_nodes() == 0 {
        return Err(Error::invalid(format!(
            "all {} nodes of this rule are fixed, so it has no pencil; ask for more nodes",
            plan.n
        )));
    }
    checked_functional(problem)
}

/// The monomials, unless `text` names another basis.
pub(crate) fn parse_basis(text: Option<&str>, limits: &Limits) -> Result<Basis> {
    Ok(Basis::parse_defined(text.unwrap_or("monomial"), &limits.expressions(), &BallSigns)?)
}

pub(crate) struct PencilRoute<'a> {
    pub functional: Functional<'a>,
    pub pencils: Box<dyn Pencils + 'a>,
    pub solver: Option<Solver>,
}

impl PencilRoute<'_> {
    /// The Gauss rule of the functional, which has at least one node.
    pub fn prove(&self, attempt: Attempt) -> Result<Option<Proof>> {
        let Functional { measure, plan } = self.functional;
        let most = attempt.working(self.cost().loss);
        // The weights of known nodes are differences, which cancel by about a bit for each.
        let known = (plan.n - self.functional.size()) as u32;
        let wanted = attempt.target + if known > 0 { known + LEAST_LOSS } else { 0 };
        // Each new precision would repeat a numerical integration.
        let is_hopeful = attempt.round == 0 && measure.accuracy() == Accuracy::Proved;
        let least = if is_hopeful { (wanted + LEAST_LOSS).min(most) } else { most };
        let proof = climb(&*self.pencils, self.solver, least..=most, wanted, attempt)?;
        if proof.is_none() && attempt.round == 0 {
            // Exact zeros among the moments may show that more precision is in vain.
            problem::check_existence(measure, plan)?;
            General { measure, plan }.enclose(attempt)?;
        }
        Ok(proof)
    }
}

impl Route for PencilRoute<'_> {
    fn cost(&self) -> Cost {
        let cost = cost(self.functional.size(), self.functional.measure.domain());
        Cost { loss: cost.loss.saturating_add(self.functional.loss()), ..cost }
    }

    fn enclose(&self, attempt: Attempt) -> Result<Outcome> {
        if self.functional.size() == 0 {
            return self.functional.complete(Vec::new(), attempt);
        }
        match self.prove(attempt)? {
            Some(proof) => self.functional.complete(proof.rule, attempt),
            None => Ok(Outcome::NeedsPrecision),
        }
    }
}
