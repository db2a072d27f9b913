//! From the node polynomial to the rows: its roots, and the residues of its function of the second kind.

use std::ops::RangeInclusive;

use exactquad_eigen::algebra::polynomial::{derivative, integral, value};
use exactquad_eigen::algebra::roots;
use exactquad_eigen::algebra::weierstrass::{self, Roots};
use exactquad_eigen::{Ball, ComplexBall};
use rayon::prelude::*;

use super::{General, MANY_NODES};
use crate::base::precision::{self, Shortfall};
use crate::number::evaluate;
use crate::number::pencil::accuracy;
use crate::problem::{Factors, Row, Variable};

/// A weight is about 1/n of their sum, and its bound sums n terms over gaps of about 1/n^2.
const LEAST_LOSS: u32 = 48;

/// In the variable of the polynomials. The inherited nodes come first.
struct Columns {
    nodes: Vec<ComplexBall>,
    weights: Vec<ComplexBall>,
    /// Those of the embedded rule.
    embedded: Vec<ComplexBall>,
}

impl General<'_> {
    pub(super) fn rows(
        &self,
        factors: &Factors<ComplexBall>,
        variable: &Variable,
        bits: RangeInclusive<u32>,
    ) -> Option<Vec<Row>> {
        let Factors { stage, free, all } = factors;
        let parts: Vec<&[ComplexBall]> =
            stage.earlier.iter().chain([free]).map(Vec::as_slice).collect();
        let embedded = self.plan.embedded_size().map(|_| &stage.known);
        // Each node polynomial with its numerator, as `polynomial::second_kind` gives it.
        let with_numerator = |p: &'_ [ComplexBall]| -> Vec<ComplexBall> {
            (1..p.len()).into_par_iter().map(|k| integral(&p[k..], &stage.moments)).collect()
        };
        let rules: Vec<Quotient> =
            [all].into_iter().chain(embedded).map(|p| (with_numerator(p), &p[..])).collect();
        // Uncertain coefficients cost fewest digits in the plain way.
        let is_large = self.plan.n >= MANY_NODES && !self.measure.is_uncertain();
        let Columns { nodes, weights, embedded } =
            match is_large.then(|| simultaneous(&stage.fixed, &parts, &rules, bits.clone())) {
                Some(Ok(columns)) => columns,
                Some(Err(Unfit::Coarse)) => return None,
                Some(Err(Unfit::Crowded)) | None => {
                    one_by_one(&stage.fixed, &parts, &rules, *bits.end())?
                }
            };

        let bits = nodes.iter().map(ComplexBall::precision).max()?.min(*bits.end());
        let mass = match (variable.family, self.measure.classical()) {
            (Some(_), Some(classical)) => evaluate::constant(&classical.mass, bits),
            _ => Ball::one(bits),
        };
        let (shift, scale) = (
            evaluate::constant(&variable.shift, bits).into(),
            evaluate::constant(&variable.scale, bits),
        );
        let row = |(index, t): (usize, &ComplexBall)| {
            let mut weight = weights[index].scaled(&mass);
            if self.plan.on_circle {
                weight = &weight * &t.powi(self.plan.n as i64 - 1);
            }
            let embedded = self.plan.embedded_size().map(|_| match embedded.get(index) {
                Some(weight) => weight.scaled(&mass).into(),
                None => Ball::zero(bits).into(),
            });
            Row { node: (&t.scaled(&scale) + &shift).into(), weight: weight.into(), embedded }
        };
        Some(nodes.par_iter().enumerate().map(row).collect())
    }
}

/// The numerator, and the node polynomial. Its nodes are the first ones of the rule.
type Quotient<'a> = (Vec<ComplexBall>, &'a [ComplexBall]);

fn shortened(p: &[ComplexBall], bits: u32) -> Vec<ComplexBall> {
    p.iter().map(|c| c.rounded_to(bits)).collect()
}

impl Columns {
    fn new(
        nodes: Vec<ComplexBall>,
        rules: &[Quotient],
        weigh: impl Fn(&Quotient, &[ComplexBall]) -> Option<Vec<ComplexBall>>,
    ) -> Option<Self> {
        let mut weights = rules.iter().map(|rule| weigh(rule, &nodes[..rule.1.len() - 1]));
        let (weights, embedded) = (weights.next()??, weights.next().unwrap_or(Some(Vec::new()))?);
        Some(Self { nodes, weights, embedded })
    }
}

/// All in balls of `bits`, which must hold what cancels in the polynomials. It serves any roots.
fn one_by_one(
    fixed: &[ComplexBall],
    parts: &[&[ComplexBall]],
    rules: &[Quotient],
    bits: u32,
) -> Option<Columns> {
    let found = parts.par_iter().map(|p| roots::enclose(&shortened(p, bits)));
    let nodes = [shortened(fixed, bits), found.collect::<Option<Vec<_>>>()?.concat()].concat();
    // A finite quotient also proves that the root is simple, so no two nodes coincide.
    Columns::new(nodes, rules, |(numerator, p), nodes| {
        let (above, below) = (shortened(numerator, bits), shortened(&derivative(p), bits));
        Some(nodes.par_iter().map(|t| &value(&above, t) / &value(&below, t)).collect())
    })
}

enum Unfit {
    /// The coefficients are too wide.
    Coarse,
    /// Some nodes are too close for `f64` to tell apart.
    Crowded,
}

/// At about the bits that the result needs.
fn simultaneous(
    fixed: &[ComplexBall],
    parts: &[&[ComplexBall]],
    rules: &[Quotient],
    bits: RangeInclusive<u32>,
) -> Result<Columns, Unfit> {
    let (target, most) = bits.into_inner();
    if !parts.iter().flat_map(|p| p.iter()).all(ComplexBall::is_finite) {
        return Err(Unfit::Coarse);
    }
    let mut proposals: Vec<Option<Roots>> = parts.iter().map(|p| Roots::new(p)).collect();
    // Those of the parts that the simultaneous method does not take, enclosed once and for all.
    let other = |(p, proposal): (&&[ComplexBall], &Option<Roots>)| match proposal {
        Some(_) => Some(Vec::new()),
        None => roots::enclose(&shortened(p, most)),
    };
    let others: Vec<_> =
        parts.iter().zip(&proposals).map(other).collect::<Option<_>>().ok_or(Unfit::Coarse)?;
    // A tiny weight, as a node far outside has, needs that many more bits in its own node alone.
    let least = (target + LEAST_LOSS).min(most);
    let (mut goals, mut best) = (vec![least; rules[0].1.len() - 1], vec![0; rules[0].1.len() - 1]);
    precision::refine(least..=most, |highest| {
        let mut nodes = shortened(fixed, highest);
        for ((p, proposal), other) in parts.iter().zip(&mut proposals).zip(&others) {
            nodes.extend(match proposal {
                Some(roots) => {
                    roots.enclose(&goals[nodes.len()..][..p.len() - 1]).ok_or(Unfit::Coarse)?
                }
                None => shortened(other, highest),
            });
        }
        let weigh = |(numerator, p): &Quotient, nodes: &[ComplexBall]| {
            weierstrass::residues(numerator, p, nodes, &goals)
        };
        let columns = Columns::new(nodes, rules, weigh).ok_or(Unfit::Crowded)?;
        let mut next = None;
        for (i, goal) in goals.iter_mut().enumerate() {
            let weights = [&columns.weights[i]].into_iter().chain(columns.embedded.get(i));
            let reached = weights.map(accuracy).min().unwrap_or(0);
            let more = match reached {
                _ if *goal == most => continue,
                0 => *goal,
                // Once more bits gain nothing, the coefficients are the limit.
                _ if reached >= target || reached <= std::mem::replace(&mut best[i], reached) => {
                    continue;
                }
                _ => target - reached + LEAST_LOSS,
            };
            *goal = most.min(*goal + more);
            next = next.max(Some(*goal));
        }
        Ok((
            columns,
            next.map_or(Shortfall::None, |next| Shortfall::Bits(next.saturating_sub(highest))),
        ))
    })
}
