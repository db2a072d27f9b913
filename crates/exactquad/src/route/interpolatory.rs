//! Clenshaw-Curtis, Fejér and Newton-Cotes rules of any measure, in O(n^2).

use exactquad_eigen::algebra::polynomial::shift_moments;
use exactquad_eigen::recurrence::recentre;
use exactquad_eigen::{Ball, ComplexBall};

use super::{Chosen, Outcome, Preference, Route, pencil, polynomial};
use crate::Result;
use crate::base::limits;
use crate::base::precision::{Attempt, Cost, PRECISION_CEILING};
use crate::number::evaluate;
use crate::problem::{Grid, Problem, Row, Variable};

/// The weights and nodes next to the ends are about 1/n^2 of the terms that they are sums of.
const LEAST_LOSS: u32 = 64;
/// Weights far out in a narrow weight's tail are smaller still: a guess of one bit for this many nodes.
const NODES_PER_LOST_BIT: usize = 16;
/// A middle that is this many bits smaller than the interval is not divided by.
const TINY_MIDDLE_BITS: i64 = 8;

pub(super) fn route<'a>(
    problem: Problem<'a>,
    preference: Preference,
) -> Result<Option<Chosen<'a>>> {
    let Some(grid) = problem.plan.grid() else { return Ok(None) };
    if preference.basis.is_some() || preference.solver.is_some() {
        // With no free node there is no pencil, so the general route stands in as the second way.
        pencil::parse_basis(preference.basis, problem.limits)?;
        return polynomial::route(problem, preference);
    }
    let most = problem.limits.recurrence_nodes;
    limits::check(grid.n, most, "nodes for an interpolatory rule", "ask for fewer")?;
    let variable = Variable::natural(problem.measure);
    let is_standard =
        variable.family.is_some() && variable.shift == grid.middle && variable.scale == grid.radius;
    Ok(Some(Chosen::at_once(Interpolatory {
        problem,
        grid,
        standard: is_standard.then_some(variable),
    })))
}

struct Interpolatory<'a> {
    problem: Problem<'a>,
    grid: &'a Grid,
    /// Set for a Jacobi weight, whose moments on [-1, 1] need no change of variable.
    standard: Option<Variable<'a>>,
}

impl Interpolatory<'_> {
    /// The bits that cancel between the measure's moments and the weights.
    fn conversion_loss(&self) -> u32 {
        let Grid { middle, radius, spacing, n } = self.grid;
        let [middle, radius] = [middle, radius].map(|value| evaluate::constant(value, 32));
        // The powers of x exceed those of t by 1 + 2 |middle| / radius a degree.
        let remoteness = (middle.abs().mul_pow2(1) / &radius + &Ball::one(32)).abs_upper().log2();
        let shift = if self.standard.is_some() { 0.0 } else { remoteness };
        (((spacing.loss_per_node() + shift) * *n as f64) as u32).min(PRECISION_CEILING)
    }

    fn transform_loss(&self) -> u32 {
        LEAST_LOSS + (self.grid.n / NODES_PER_LOST_BIT) as u32
    }

    /// Those of t, on [-1, 1].
    fn moments(&self, precision: u32) -> Result<Vec<Ball>> {
        let (Problem { measure, plan, .. }, n) = (self.problem, self.grid.n);
        if let Some(variable) = &self.standard
            && let Some(relative) = variable.moments(&ComplexBall::zero(precision), n)?
        {
            let mass = measure.moments(1, precision)?.swap_remove(0);
            return Ok(relative.into_iter().map(|moment| moment.re * &mass).collect());
        }
        let [middle, radius] = [&self.grid.middle, &self.grid.radius]
            .map(|value| evaluate::constant(value, precision));
        let mut moments: Vec<Ball> =
            measure.moments(n, precision)?.iter().map(|m| m.rounded_to(precision)).collect();
        if middle.abs_lower().mul_pow2(TINY_MIDDLE_BITS) > radius.abs_upper() {
            recentre::affine(&mut moments, &middle, &radius, precision);
        } else {
            if !middle.is_zero() {
                shift_moments(&mut moments, &-middle);
            }
            recentre::rescale(&mut moments, &radius, precision);
        }
        if plan.centre.is_some() {
            moments.iter_mut().skip(1).step_by(2).for_each(|odd| *odd = Ball::zero(precision));
        }
        Ok(moments)
    }
}

impl Route for Interpolatory<'_> {
    fn cost(&self) -> Cost {
        let n = self.grid.n as u64;
        // The long numbers are only added, which is worth a small part of a product.
        Cost {
            loss: self.transform_loss() + self.conversion_loss(),
            products: n * n / 16 + n,
            stored: 4 * n,
        }
    }

    fn enclose(&self, attempt: Attempt) -> Result<Outcome> {
        let (bits, progress) = (attempt.working(self.transform_loss()), self.problem.progress);
        let moments = self.moments(bits + self.conversion_loss())?;
        progress.begin(self.grid.n);
        let rule = self.grid.spacing.rule(moments, bits, &|done| progress.advance(done));
        let [middle, radius] =
            [&self.grid.middle, &self.grid.radius].map(|value| evaluate::constant(value, bits));
        let row = |(index, [t, weight]): (usize, [Ball; 2])| {
            let node = match self.grid.exact_node(index) {
                Some(exact) => evaluate::constant(&exact, bits),
                None => t * &radius + &middle,
            };
            Row { node: node.into(), weight: weight.into(), embedded: None }
        };
        Ok(Outcome::Rows(rule.into_iter().enumerate().map(row).collect()))
    }
}
