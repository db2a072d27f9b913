//! The O(n^2) route: rules that are Gauss rules of the measure's Jacobi matrix, or of an edit of it.
//!
//! It applies where every `beta_k` after the mass comes out positive, and declines elsewhere.

#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use exactquad_eigen::recurrence::{Coefficients, christoffel, kronrod};
use exactquad_eigen::{Ball, GaussPoint, JacobiMatrix};
use exactquad_moments::{Domain, Endpoint};

use super::{Chosen, Outcome, Preference, Route};
use crate::base::limits;
use crate::base::precision::{Attempt, Cost};
use crate::measure::recurrence::{self, Demand};
use crate::number::evaluate;
use crate::problem::{Problem, Row, Shape};
use crate::{Error, Result};

/// From this round on, a `beta` that may be zero is left to the general route, which can decide
/// exactly. Each round has already raised the precision for as long as that helped.
const ROUND_OF_DECLINING: u32 = 1;
/// The moments that are tried first, where a signed weight would only be refused.
const PROBE_MOMENTS: usize = 32;
/// The most bits spent on a node that is tiny beside its gap.
const MOST_TINY_NODE_BITS: u32 = 1 << 18;

pub(super) fn route<'a>(problem: Problem<'a>, _: Preference) -> Result<Option<Chosen<'a>>> {
    let Problem { measure, plan, limits, .. } = problem;
    let applies = match plan.shape {
        Shape::Nested(_) => plan.is_kronrod(),
        _ => !plan.on_circle,
    };
    if !applies {
        return Ok(None);
    }
    let what = "nodes for a rule that is not a classical one";
    limits::check(plan.n, limits.recurrence_nodes, what, "ask for fewer")?;
    let route = Tridiagonal { problem };
    if route.is_last_resort() && plan.moments_needed() > PROBE_MOMENTS {
        let probe = Demand { moments: PROBE_MOMENTS, ..route.demand(16) };
        if is_indefinite(&recurrence::enclose(measure, probe)?) {
            return Ok(None);
        }
    }
    Ok(Some(Chosen::at_once(route)))
}

struct Tridiagonal<'a> {
    problem: Problem<'a>,
}

/// What the rows follow from.
struct Matrices {
    /// The measure's own coefficients.
    own: Coefficients,
    /// Those of the matrix that gives the free nodes, or all nodes of a Kronrod rule or of one
    /// with an inner fixed node.
    edited: Coefficients,
    fixed: Vec<Ball>,
}

impl Route for Tridiagonal<'_> {
    fn cost(&self) -> Cost {
        let n = self.problem.plan.n as u64;
        Cost { loss: 0, products: 8 * n * n, stored: 16 * n }
    }

    fn enclose(&self, attempt: Attempt) -> Result<Outcome> {
        let data = self.data(attempt.target)?;
        if self.problem.plan.is_kronrod()
            && self.is_last_resort()
            && is_indefinite(&data.edited)
            && !is_indefinite(&data.own)
        {
            return Err(self.no_positive_kronrod_rule());
        }
        if is_indefinite(&data.edited) || data.edited.beta.iter().any(Ball::is_zero) {
            return Ok(Outcome::Declined);
        }
        let Some(mut rows) = self.rows(&data, attempt.target) else {
            let declines = attempt.round >= ROUND_OF_DECLINING && !self.is_last_resort();
            return Ok(if declines { Outcome::Declined } else { Outcome::NeedsPrecision });
        };
        self.sharpen_tiny_node(&mut rows, |place| place, attempt)?;
        Ok(Outcome::Rows(rows))
    }

    fn enclose_rows(&self, attempt: Attempt, indices: &[usize]) -> Result<Option<Vec<Row>>> {
        if self.problem.plan.shape != Shape::Gauss {
            return Ok(None);
        }
        let Some(matrix) = self.positive_matrix(attempt.target)? else { return Ok(None) };
        let progress = self.problem.progress;
        progress.begin(indices.len());
        let advance = |done| progress.advance(done);
        let points = matrix.gauss_with_progress(indices.iter().copied(), attempt.target, &advance);
        let mut rows: Vec<Row> = points.into_iter().map(|p| row(p.node, p.weight, None)).collect();
        self.sharpen_tiny_node(&mut rows, |place| indices[place], attempt)?;
        Ok(Some(rows))
    }
}

impl Tridiagonal<'_> {
    fn is_last_resort(&self) -> bool {
        self.problem.plan.n > self.problem.limits.general_nodes
    }

    /// A rule with real nodes and weights of one sign has a Jacobi matrix, so a negative `beta`
    /// proves that there is none.
    fn no_positive_kronrod_rule(&self) -> Error {
        let message = format!(
            "no Kronrod rule with {} nodes has real nodes and weights of one sign, and any other is \
             past the limit of {} nodes; use --kind anti-gauss or --kind averaged, which are real \
             for every positive weight",
            self.problem.plan.n, self.problem.limits.general_nodes
        );
        match self.problem.complex {
            true => Error::past_limit(message),
            false => Error::not_established(message),
        }
    }

    /// Whether one node is fixed, and may lie inside the interval. The measure times its factor would
    /// then change sign.
    fn has_one_inner_node(&self) -> bool {
        let Problem { measure, plan, .. } = self.problem;
        let [node] = plan.fixed() else { return false };
        let is_beyond = |end: &Endpoint, inside: Ordering| {
            end.finite().is_some_and(|end| evaluate::sign(&(node - end)) != Some(inside))
        };
        let is_outside = matches!(measure.domain(), Some(Domain::Interval(lower, upper))
            if is_beyond(lower, Ordering::Greater) || is_beyond(upper, Ordering::Less));
        // No symmetric rule of even size has its centre as a node.
        !is_outside && (plan.centre.is_none() || plan.n % 2 == 1)
    }

    /// The order of the edited matrix.
    fn size(&self) -> usize {
        if self.problem.plan.is_kronrod() || self.has_one_inner_node() {
            self.problem.plan.n
        } else {
            self.problem.plan.free_nodes()
        }
    }

    fn demand(&self, bits: u32) -> Demand<'_> {
        let Problem { limits, progress, .. } = self.problem;
        Demand { moments: self.problem.plan.moments_needed(), bits, limits, progress }
    }

    /// Enough for rows of `target` bits.
    fn data(&self, target: u32) -> Result<Matrices> {
        let (plan, measure) = (self.problem.plan, self.problem.measure);
        let log_n = plan.n.ilog2() + 1;
        // A weight magnifies errors in the matrix by n^(3/2) / gap, and gaps are about 1/n^2.
        let bits = target + 4 * log_n + 8;
        let loss = match &plan.shape {
            // At an end of the interval, an error in a ratio of polynomials lasts for all n steps.
            Shape::Fixed(nodes) => 2 * log_n * nodes.len() as u32,
            Shape::Nested(_) => kronrod::LOSS_PER_NODE * (plan.n as u32 / 2),
            _ => {
                let own = recurrence::enclose(measure, self.demand(bits))?;
                return Ok(self.edit(own, bits));
            }
        };
        let run = |extra: u32| {
            let precision = (bits + loss).saturating_add(extra);
            let own = recurrence::enclose(measure, self.demand(precision))?;
            Ok((self.edit(own, precision), precision))
        };
        let demand = Demand { moments: 2 * self.size(), ..self.demand(bits) };
        demand.pursue(run, |data| Some(&data.edited).filter(|edited| !is_indefinite(edited)))
    }

    fn edit(&self, own: Coefficients, precision: u32) -> Matrices {
        let (plan, is_whole) = (self.problem.plan, self.demand(0).is_met_by(&own));
        // Differences of far-off numbers need all the bits that alpha has.
        let longest = own.alpha.iter().map(Ball::precision).fold(precision, u32::max);
        let fixed: Vec<Ball> =
            plan.fixed().iter().map(|node| evaluate::constant(node, longest)).collect();
        let mut edited = match self.has_one_inner_node() {
            true if is_whole => christoffel::radau(own.clone(), &fixed[0]),
            true => own.clone(),
            false => christoffel::times_factors(&own, &fixed),
        };
        match plan.shape {
            Shape::AntiGauss | Shape::Averaged if is_whole => {
                edited.beta.last_mut().into_iter().for_each(|last| *last = last.mul_pow2(1));
            }
            Shape::Nested(_) if is_whole && !is_indefinite(&own) => {
                let symmetric = plan.centre.is_some();
                let progress = self.problem.progress;
                progress.begin(plan.n - 2);
                edited = kronrod::extend(edited, symmetric, precision, Ball::is_positive, &|| {
                    progress.advance(1)
                });
            }
            _ => {}
        }
        edited.break_off();
        if let Some(centre) = &plan.centre {
            edited.alpha.fill(evaluate::constant(centre, longest));
        }
        Matrices { own, edited, fixed }
    }

    /// The leading block of this order. `None` if it is not proved to be a Jacobi matrix.
    fn matrix(
        &self,
        Coefficients { alpha, beta }: &Coefficients,
        n: usize,
    ) -> Option<JacobiMatrix> {
        match self.problem.plan.centre {
            Some(_) => JacobiMatrix::symmetric(alpha[0].clone(), beta[..n].to_vec()).ok(),
            None => JacobiMatrix::new(alpha[..n].to_vec(), beta[..n].to_vec()).ok(),
        }
    }

    /// The matrix of the Gauss rule, if it and the mass are proved positive.
    fn positive_matrix(&self, bits: u32) -> Result<Option<JacobiMatrix>> {
        let edited = self.data(bits)?.edited;
        let is_whole = edited.alpha.len() == self.problem.plan.n && edited.beta[0].is_positive();
        Ok(is_whole.then(|| self.matrix(&edited, self.problem.plan.n)).flatten())
    }

    /// `None` if the data are too coarse to show that the rule exists.
    fn rows(&self, data: &Matrices, bits: u32) -> Option<Vec<Row>> {
        let (size, inner_size) = (self.size(), self.problem.plan.embedded_size().unwrap_or(0));
        if data.edited.alpha.len() < size || !self.demand(0).is_met_by(&data.own) {
            return None;
        }
        let progress = self.problem.progress;
        progress.begin(size + inner_size);
        let gauss = |coefficients, n| match n {
            0 => Some(Vec::new()),
            _ => self.matrix(coefficients, n).map(|matrix| {
                matrix.gauss_with_progress(0..n, bits, &|done| progress.advance(done))
            }),
        };
        let (outer, inner) = (gauss(&data.edited, size)?, gauss(&data.own, inner_size)?);
        let zero = || Some(Ball::zero(2));
        let outer = outer.into_iter().map(|GaussPoint { node, weight, .. }| (node, weight));
        Some(match self.problem.plan.shape {
            Shape::Fixed(_) if !self.has_one_inner_node() => {
                let free = outer.map(|(node, weight)| {
                    let factor = christoffel::product_at(&node, &data.fixed);
                    (node, weight / &factor)
                });
                let weights = christoffel::weights(&data.own, &data.fixed);
                let all = data.fixed.iter().cloned().zip(weights).chain(free);
                let rows: Vec<Row> = all.map(|(node, weight)| row(node, weight, None)).collect();
                // A free node may fall on a fixed one, and then there is no rule.
                Some(rows).filter(|rows| rows.iter().all(|row| row.weight.is_finite()))?
            }
            // The Gauss nodes are eigenvalues of the leading block, so they interlace the others.
            Shape::Nested(_) => {
                let embedded = |k: usize| match k % 2 {
                    1 => Some(inner[k / 2].weight.clone()),
                    _ => zero(),
                };
                outer.enumerate().map(|(k, (x, weight))| row(x, weight, embedded(k))).collect()
            }
            Shape::Averaged => {
                let old =
                    inner.into_iter().map(|p| row(p.node, p.weight.mul_pow2(-1), Some(p.weight)));
                outer.map(|(x, weight)| row(x, weight.mul_pow2(-1), zero())).chain(old).collect()
            }
            _ => outer.map(|(node, weight)| row(node, weight, None)).collect(),
        })
    }

    /// Nodes are accurate beside their gaps, but a discrete measure can have one far nearer to zero:
    /// about `l^n / n!` for `poisson(l)`. Where the recurrence is cheap, that row alone gets more bits.
    fn sharpen_tiny_node(
        &self,
        rows: &mut [Row],
        index_of: impl Fn(usize) -> usize,
        attempt: Attempt,
    ) -> Result<()> {
        let goal = i64::from(self.problem.rounding.bits());
        // A sharp weight shows a node apart from the others. Parting them by bisection at so many
        // bits would take hours.
        let is_tiny = |row: &Row| row.node.re.accuracy() < goal && row.weight.re.accuracy() >= goal;
        let Some(place) = rows.iter().position(is_tiny) else { return Ok(()) };
        // The first round is spared, since a node that is exactly zero would take it for nothing.
        let applies = self.problem.plan.shape == Shape::Gauss && attempt.round > 0;
        if !applies || self.problem.measure.exact_recurrence(1)?.is_none() {
            return Ok(());
        }
        let bits = attempt.target.saturating_mul(4u32.saturating_pow(attempt.round));
        let bits = bits.min(attempt.target + MOST_TINY_NODE_BITS);
        // Past the memory limit, the rows stand as they are.
        let finer =
            self.data(bits).ok().filter(|data| data.edited.alpha.len() == self.problem.plan.n);
        if let Some(matrix) = finer.and_then(|data| self.matrix(&data.edited, self.problem.plan.n))
        {
            rows[place].node = matrix.gauss([index_of(place)], bits).swap_remove(0).node.into();
        }
        Ok(())
    }
}

fn row(node: Ball, weight: Ball, embedded: Option<Ball>) -> Row {
    Row { node: node.into(), weight: weight.into(), embedded: embedded.map(Into::into) }
}

/// Whether it is proved that these are not the coefficients of a measure of one sign.
fn is_indefinite(coefficients: &Coefficients) -> bool {
    coefficients.beta.iter().skip(1).any(Ball::is_negative)
}
