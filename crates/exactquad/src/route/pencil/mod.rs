//! The pencil route, in O(n^3): A V = B V D in a chosen basis, and each weight from V and one
//! element of that basis.

mod form;
mod solve;
#[cfg(test)]
mod tests;

use exactquad_eigen::Magnitude;
use exactquad_moments::{Basis, Domain, Endpoint};

pub(crate) use self::form::{InBasis, about};
pub(crate) use self::solve::{Gauss, Pencil, Pencils, Proof, climb};
use super::functional::Functional;
use super::polynomial::General;
use super::{Outcome, Route};
use crate::job::Job;
use crate::measure::SuppliedPencil;
use crate::plan::{Plan, Shape};
use crate::precision::{Attempt, Cost};
use crate::{Accuracy, Error, Result, Solver, algebra, evaluate, limits};

/// What the gaps between a few hundred nodes and the sums in the bounds cost in a good basis.
const LEAST_LOSS: u32 = 48;
/// The Hilbert matrix loses 5.1 bits a row, and the weight formula a little more.
const LOSS_PER_ROW: u32 = 6;
/// A solve holds about this many matrices at once, and makes about as many products of two.
const MATRICES: u64 = 16;

pub(super) fn route<'a>(job: &'a Job<'a>, plan: &'a Plan) -> Result<Option<Box<dyn Route + 'a>>> {
    let request = job.request;
    let (basis, solver) = (request.pencil_basis(), request.solver);
    let functional = Functional { measure: &*job.measure, plan };
    let pencils: Box<dyn Pencils> = match supplied(functional) {
        // Its exact moments cost more than its rule, so existence is checked only after a failure.
        Some(supplied) if basis.is_none() => Box::new(supplied),
        _ if basis.is_none() && solver.is_none() => return Ok(None),
        _ => {
            let pencils = InBasis::new(checked_functional(job, plan)?, &parse_basis(job, basis)?)?;
            algebra::check_existence(functional.measure, plan)?;
            Box::new(pencils)
        }
    };
    Ok(Some(Box::new(PencilRoute { functional, pencils, solver })))
}

/// The user's own matrices, if they are the pencil of this rule.
pub(crate) fn supplied<'a>(functional: Functional<'a>) -> Option<&'a SuppliedPencil> {
    let Functional { measure, plan } = functional;
    measure.pencil().filter(|pencil| plan.shape == Shape::Gauss && plan.n == pencil.size())
}

/// The functional of a rule whose pencil is within the limits.
fn checked_functional<'a>(job: &'a Job, plan: &'a Plan) -> Result<Functional<'a>> {
    let allowed = &job.request.limits;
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
    Ok(Functional { measure: &*job.measure, plan })
}

/// The same, for a result that is about the pencil itself.
pub(crate) fn nonempty_functional<'a>(job: &'a Job, plan: &'a Plan) -> Result<Functional<'a>> {
    if plan.free_nodes() == 0 {
        return Err(Error::invalid(format!(
            "all {} nodes of this rule are fixed, so it has no pencil; ask for more nodes",
            plan.n
        )));
    }
    checked_functional(job, plan)
}

/// The monomials, unless `text` names another basis.
pub(crate) fn parse_basis(job: &Job, text: Option<&str>) -> Result<Basis> {
    Ok(Basis::parse(text.unwrap_or("monomial"), &job.request.limits.expressions())?)
}

/// The demands of a pencil of `size` rows that is as ill conditioned as the monomials are.
pub(crate) fn cost(size: usize, domain: Option<&Domain>) -> Cost {
    let per_row = LOSS_PER_ROW.saturating_add(domain.map_or(0, remoteness).saturating_mul(2));
    let entries = (size as u64).pow(2);
    Cost {
        loss: per_row.saturating_mul(size as u32).saturating_add(2 * LEAST_LOSS),
        // A term of a matrix product costs a fraction of a multiplication of balls.
        products: MATRICES * entries * (size as u64 / 4 + 4),
        stored: MATRICES * entries,
    }
}

/// The bits that each power of x loses because the interval is far from 0, or from length 1.
fn remoteness(domain: &Domain) -> u32 {
    let Domain::Interval(Endpoint::Finite(lower), Endpoint::Finite(upper)) = domain else {
        return 0;
    };
    let size = |value| evaluate::constant(value, 32).abs_upper();
    let reach = size(lower).max(size(upper)).max(Magnitude::ONE);
    (reach / size(&(upper - lower)).min(Magnitude::ONE)).log2() as u32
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
            algebra::check_existence(measure, plan)?;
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
