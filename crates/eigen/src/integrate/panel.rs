//! A Gauss-Legendre panel, and the bound on its error from a Bernstein ellipse (Trefethen,
//! *Approximation Theory and Approximation Practice*, theorem 19.3).
//!
//! If `|f| <= M` inside the ellipse `rho >= 2` of a panel of half-width `h`, the rule with `m >= 2`
//! nodes errs by at most `(64/15) h M rho^(2-2m) / (rho^2 - 1) <= 8 h M rho^(-2m)`.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;
use rug::Float;

use super::cell::Cell;
use super::chart::{BOUND_BITS, width_exponent};
use super::kernel::{Bound, Sample, Scale};
use super::{Failure, Task};
use crate::march::{self, Family};
use crate::{Ball, ComplexBall, Magnitude};

/// The ellipses that are tried, as the bits that each node gains: `rho^2 = 2^gain`.
const GAINS: [u32; 10] = [2, 3, 4, 5, 6, 8, 10, 13, 17, 24];
/// The search starts at `rho = 4`, which a cell next to a singularity of its own width just allows.
const FIRST_TRIED: usize = 2;
/// Each cell's error is this many bits below the target, since there may be thousands of cells.
pub(super) const MARGIN_BITS: u32 = 10;
/// Covers the roundings in a sum of 2^16 terms of degree 2^16, and what a function commonly loses.
const GUARD_BITS: u32 = 48;
/// Where a value cancels, the precision is doubled up to this often.
const DOUBLINGS: usize = 3;
/// A panel's nodes are summed in this many runs, whatever the number of threads.
const RUNS: usize = 8;
/// About what a node of a Gauss-Legendre rule costs.
const PRODUCTS_PER_NODE: u64 = 200;

pub(super) struct Panel {
    cell: Cell,
    high: Float,
    gain: u32,
    /// `8 h M`.
    bound: Bound,
}

impl Panel {
    /// The cell as a panel; or the cell back, if its halves are likely to need fewer nodes.
    pub fn new(task: &Task, cell: Cell, scale: &Scale) -> Result<Result<Panel, Cell>, Failure> {
        let Some(high) = cell.high.clone() else { return Ok(Err(cell)) };
        let attempt = |gain: u32| {
            let bound = bound_on_ellipse(task, &cell, &high, gain)?;
            Ok(bound.map(|bound| (nodes_needed(task, scale, bound, gain), gain, bound)))
        };
        let mut best = attempt(GAINS[FIRST_TRIED])?;
        for &gain in &GAINS[FIRST_TRIED + 1..] {
            let Some(old) = best else { break };
            match attempt(gain)? {
                Some(new) if new.0 < old.0 => best = Some(new),
                _ => break,
            }
        }
        if best.is_none_or(|(_, gain, _)| gain == GAINS[FIRST_TRIED]) {
            for &gain in GAINS[..FIRST_TRIED].iter().rev() {
                match (best, attempt(gain)?) {
                    (Some(old), new) if new.is_none_or(|new| new.0 >= old.0) => break,
                    (_, new) => best = new,
                }
            }
        }
        // Two halves gain 2 bits more with each node, so they cost 2 bits / 5 against bits / 3.
        let most = 0.4 * f64::from(task.bits) + task.count as f64 / 4.0 + 24.0;
        Ok(match best.filter(|(nodes, ..)| *nodes <= most) {
            Some((_, gain, bound)) => Ok(Self { cell, high, gain, bound }),
            None => Err(cell),
        })
    }

    /// Sizes lie about a fifth apart, so that panels share their rules.
    pub fn nodes(&self, task: &Task, scale: &Scale) -> usize {
        let needed = nodes_needed(task, scale, self.bound, self.gain).max(2.0).ceil() as usize;
        needed.next_multiple_of((needed.next_power_of_two() / 8).max(2))
    }

    /// The orders that are not negligible on this panel, and the precision that they need.
    pub fn demand(&self, task: &Task, scale: &Scale) -> (Range<usize>, u32) {
        let Some(bound) = self.cell.bound else { return (0..task.count, working_bits(task)) };
        let least = -f64::from(task.bits + MARGIN_BITS);
        let matters: Vec<bool> = scale.excesses(bound).map(|excess| excess > least).collect();
        let first = matters.iter().position(|&matters| matters).unwrap_or(0);
        let end = matters.iter().rposition(|&matters| matters).map_or(0, |last| last + 1);
        let spared = (-scale.excess(bound)).clamp(0.0, task.bits.into()) as u32;
        (first..end, working_bits(task) - spared)
    }

    /// Encloses the integrals over the panel.
    pub fn sum(&self, task: &Task, scale: &Scale, rules: &Rules) -> Result<Vec<Ball>, Failure> {
        let (nodes, (orders, bits)) = (self.nodes(task, scale), self.demand(task, scale));
        let width = task.kernel.width();
        let zeros = || vec![Ball::zero(bits); task.count * width];
        let run = |first: usize| {
            let mut sums = zeros();
            for node in (first..nodes).step_by(RUNS).filter(|_| !orders.is_empty()) {
                let (x, mass) = self.mass(task, scale, rules, [nodes, node], bits)?;
                task.kernel.accumulate(&mut sums, orders.clone(), &x, mass.rounded_to(bits));
            }
            Ok(sums)
        };
        let mut totals = zeros();
        for sums in (0..RUNS).into_par_iter().map(run).collect::<Vec<_>>() {
            totals.iter_mut().zip(sums?).for_each(|(total, sum)| *total += &sum);
        }
        let error = self.bound.times_pow2(-i64::from(self.gain) * nodes as i64);
        let widened = |(index, total): (usize, Ball)| {
            let order = index / width;
            let bound = self.cell.bound.filter(|_| !orders.contains(&order)).unwrap_or(error);
            total.widened(bound.of_order(order, task.count))
        };
        Ok(totals.into_iter().enumerate().map(widened).collect())
    }

    /// The `x` of a node, and the integrand there times the node's weight.
    fn mass(
        &self,
        task: &Task,
        scale: &Scale,
        rules: &Rules,
        [nodes, node]: [usize; 2],
        bits: u32,
    ) -> Result<(Ball, Ball), Failure> {
        let (low, mut doublings) = (&self.cell.low, 0);
        let width = Magnitude::from_float(&self.cell.width());
        let is_enough = |x: &Ball, value: &Ball| {
            let growth = task.kernel.growth(&x.clone().into());
            scale.share(Sample::new(value.radius() * width, growth))
                < -f64::from(task.bits + MARGIN_BITS)
        };
        loop {
            let bits = (bits << doublings) + (self.cell.bits() - BOUND_BITS) / 2;
            let [abscissa, weight] = &rules.get(task, nodes, doublings)?[node];
            let half = Ball::with_val(bits, &self.high - low).mul_pow2(-1);
            let offset = (abscissa.rounded_to(bits) + &Ball::one(2)) * &half;
            let v = (offset + &Ball::exact(low.clone())).rounded_to(bits);
            let (x, value) = self.cell.chart.value(task, &v, is_enough)?;
            if doublings == DOUBLINGS || is_enough(&x, &value) {
                return Ok((x, value * &half * &weight.rounded_to(bits)));
            }
            doublings += 1;
        }
    }
}

fn working_bits(task: &Task) -> u32 {
    task.bits + GUARD_BITS + task.kernel.loss(task.count)
}

fn nodes_needed(task: &Task, scale: &Scale, bound: Bound, gain: u32) -> f64 {
    (scale.excess(bound) + f64::from(task.bits + MARGIN_BITS)) / f64::from(gain)
}

/// `8 h M`, if the integrands are analytic on a rectangle around the ellipse.
pub(super) fn bound_on_ellipse(
    task: &Task,
    cell: &Cell,
    high: &Float,
    gain: u32,
) -> Result<Option<Bound>, Failure> {
    let bits = cell.bits();
    let rho = Ball::one(BOUND_BITS).mul_pow2(gain as i32).sqrt();
    // The semi-axes are h (rho + 1/rho) / 2 and h (rho - 1/rho) / 2.
    let quarter = Ball::with_val(BOUND_BITS, high - &cell.low).mul_pow2(-2);
    let [major, minor] = [&rho + &rho.recip(), &rho - &rho.recip()].map(|axis| axis * &quarter);
    let middle = Ball::with_val(bits, high + &cell.low).mul_pow2(-1);
    let v = ComplexBall::new(
        middle.widened(major.abs_upper()),
        Ball::zero(bits).widened(minor.abs_upper()),
    );
    let bounded = cell.chart.bound(task, &v, cell.low.is_zero(), true)?;
    Ok(bounded.ok().map(|bound| bound.times_pow2(width_exponent(&cell.low, high) + 2)))
}

/// Nodes with their weights.
type Rule = Vec<[Ball; 2]>;

/// The Gauss-Legendre rules of a plan, each at the working precision and its doublings.
pub(super) struct Rules(BTreeMap<usize, [OnceLock<Result<Rule, Failure>>; DOUBLINGS + 1]>);

impl Rules {
    pub fn new(task: &Task, sizes: impl Iterator<Item = usize>) -> Result<Self, Failure> {
        let rules = Self(sizes.map(|nodes| (nodes, Default::default())).collect());
        rules.0.par_iter().try_for_each(|(&nodes, _)| rules.get(task, nodes, 0).map(drop))?;
        Ok(rules)
    }

    fn get(&self, task: &Task, nodes: usize, doublings: usize) -> Result<&Rule, Failure> {
        let make = || legendre(task, nodes, working_bits(task) << doublings);
        self.0[&nodes][doublings].get_or_init(make).as_ref().map_err(Failure::clone)
    }
}

/// The rule on [-1, 1], for an even number of nodes.
fn legendre(task: &Task, nodes: usize, bits: u32) -> Result<Rule, Failure> {
    task.spend(nodes as u64 / 2 * PRODUCTS_PER_NODE, bits)?;
    let mut rule = vec![[Ball::whole_line(2), Ball::whole_line(2)]; nodes];
    let family = Family::Jacobi { a: 0.into(), b: 0.into() };
    let mut emit = |row: usize, node: Ball, weight: Ball| {
        rule[nodes - 1 - row] = [-&node, weight.mul_pow2(1)];
        rule[row] = [node, weight.mul_pow2(1)];
    };
    march::enclose(&family, nodes, nodes / 2..nodes, bits, &mut emit)
        .map_err(|_| Failure::TooCostly)?;
    Ok(rule)
}
