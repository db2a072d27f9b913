//! What the pencil solves for each kind of rule, and the rule from its solution.
//!
//! The free nodes of every rule are the Gauss nodes of a functional: the weight times the
//! polynomial of the fixed or inherited nodes, or the weight with its last moments changed.

use exactquad_eigen::algebra::Breakdown;
use exactquad_eigen::algebra::polynomial::{from_roots, integral, second_kind, value};
use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::Exact;

use super::polynomial::{General, construction_loss};
use super::{Outcome, Route};
use crate::Result;
use crate::base::precision::Attempt;
use crate::measure::Measure;
use crate::number::evaluate;
use crate::number::field::ComplexRational;
use crate::number::value::Value;
use crate::problem::{self, Factors, MomentField, Plan, Row, Shape, Stage, Variable};

#[derive(Clone, Copy)]
pub(crate) struct Functional<'a> {
    pub measure: &'a dyn Measure,
    pub plan: &'a Plan,
}

impl Functional<'_> {
    /// The rows of the pencil. It is 0 if all nodes are fixed.
    pub fn size(&self) -> usize {
        self.plan.free_nodes()
    }

    /// A guess of the bits that [`moments`](Self::moments) loses.
    pub fn loss(&self) -> u32 {
        match self.plan.shape {
            Shape::Gauss => 0,
            Shape::Fixed(_) => 4 * self.plan.n as u32,
            _ => construction_loss(self.plan),
        }
    }

    /// On the line `2 * size` real moments; on the circle those of `z^0 .. z^size`, where the last
    /// enters A only. `None` if `bits` is too few.
    pub fn moments(&self, bits: u32) -> Result<Option<Vec<ComplexBall>>> {
        self.moments_in(&ComplexBall::zero(bits))
    }

    /// The same in closed form, where there is one.
    pub fn exact_moments(&self) -> Result<Option<Vec<Exact>>> {
        let count = self.plan.moments_needed();
        if matches!(self.plan.shape, Shape::Gauss | Shape::Fixed(_)) {
            let times_factor = |moments: Vec<Exact>, node| {
                moments.windows(2).map(|pair| &pair[1] - &(node * &pair[0])).collect()
            };
            let moments = self.measure.exact_moments(count)?;
            return Ok(moments.map(|moments| self.plan.fixed().iter().fold(moments, times_factor)));
        }
        let Some((unit, _)) = problem::rational_moments(self.measure, count)? else {
            return Ok(None);
        };
        let convert = |z: &ComplexRational| Ok(&unit * &z.to_exact()?);
        let moments = self.moments_in(&ComplexRational::default())?;
        moments.map(|moments| moments.iter().map(convert).collect()).transpose()
    }

    fn moments_in<F: MomentField>(&self, pattern: &F) -> Result<Option<Vec<F>>> {
        let (plan, variable) = (self.plan, Variable::plain(self.measure));
        // The plain variable is not centred, so symmetry must not be assumed in it.
        let uncentred = Plan { centre: None, ..plan.clone() };
        let count = plan.moments_needed();
        let result = match plan.shape {
            Shape::Gauss => return variable.moments(pattern, count),
            // The last moment is changed so that 1 is a node: the node polynomial must give zero.
            Shape::Szego => Factors::new(pattern, &variable, plan, count)?.map(|factors| {
                let mut moments = factors.stage.moments[plan.n - 1..].to_vec();
                moments.push(integral(&factors.all[..plan.n], &moments).negated());
                moments
            }),
            _ => Stage::new(pattern, &variable, &uncentred, count)?.map(|stage| stage.functional),
        };
        match result {
            Err((Breakdown::Singular, size)) => Err(problem::singular_pencil(plan, size)),
            result => Ok(result.ok()),
        }
    }

    /// The rule, from the nodes and weights of this functional's Gauss rule. Real nodes on the line
    /// must have an imaginary part that is exactly zero.
    pub fn complete(
        &self,
        gauss: Vec<(ComplexBall, ComplexBall)>,
        attempt: Attempt,
    ) -> Result<Outcome> {
        let bits = attempt.working(self.loss() + 32);
        let Some(known) = self.known_rows(attempt, bits)? else {
            return Ok(Outcome::NeedsPrecision);
        };
        let nodes: Vec<ComplexBall> =
            known.iter().map(|row| row.node.to_complex().rounded_to(bits)).collect();
        let one = ComplexBall::one(bits);
        let product_at = |x: &ComplexBall, except: Option<usize>| {
            let others = nodes.iter().enumerate().filter(|(index, _)| Some(*index) != except);
            others.fold(one.clone(), |product, (_, y)| product.times(&(x - y)))
        };
        // Each free node, its weight, and that times the known nodes' polynomial F there.
        let free: Vec<_> = gauss
            .into_iter()
            .map(|(x, weight)| {
                let at_node = product_at(&x, None);
                let weight = match self.plan.shape {
                    Shape::Averaged => weight.scaled(&Ball::with_val(2, 0.5)),
                    _ => &weight / &at_node,
                };
                (x, &weight * &at_node, weight)
            })
            .collect();

        let mut rows = known;
        if !rows.is_empty() {
            let moments = self.measure.complex_moments(nodes.len(), bits)?;
            let numerator = second_kind(&from_roots(&one, &nodes), &moments);
            // Exactness for F(x)/(x - y), which vanishes at every known node but y.
            for (index, (row, y)) in rows.iter_mut().zip(&nodes).enumerate() {
                let rest = free
                    .iter()
                    .fold(value(&numerator, y), |rest, (x, term, _)| &rest - &(term / &(x - y)));
                row.weight = real_at(y, &rest / &product_at(y, Some(index)));
            }
        }
        let embedded = self.plan.embedded_size().map(|_| Ball::zero(bits).into());
        rows.extend(free.into_iter().map(|(x, _, weight)| Row {
            weight: if self.plan.on_circle { weight.into() } else { real_at(&x, weight) },
            node: x.into(),
            embedded: embedded.clone(),
        }));
        Ok(Outcome::Rows(rows))
    }

    /// The rows of the fixed or inherited nodes, with their weights still to be set.
    fn known_rows(&self, attempt: Attempt, bits: u32) -> Result<Option<Vec<Row>>> {
        let Some(n) = self.plan.embedded_size() else {
            let row = |node| Row {
                node: evaluate::constant(node, bits).into(),
                weight: Ball::whole_line(2).into(),
                embedded: None,
            };
            return Ok(Some(self.plan.fixed().iter().map(row).collect()));
        };
        let shape = match &self.plan.shape {
            Shape::Nested(sizes) if sizes.len() > 1 => {
                Shape::Nested(sizes[..sizes.len() - 1].to_vec())
            }
            _ => Shape::Gauss,
        };
        let plan = Plan { n, shape, ..self.plan.clone() };
        let finer = Attempt { target: bits, ..attempt };
        let Outcome::Rows(rows) =
            (General { measure: self.measure, plan: &plan }).enclose(finer)?
        else {
            return Ok(None);
        };
        Ok(Some(
            rows.into_iter().map(|row| Row { embedded: Some(row.weight.clone()), ..row }).collect(),
        ))
    }
}

/// The conjugate of a rule with real moments is the same rule, so a real node has a real weight.
fn real_at(node: &ComplexBall, weight: ComplexBall) -> Value {
    if node.is_real() { weight.re.into() } else { weight.into() }
}
