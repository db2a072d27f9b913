//! The plain algorithm: bisection with directed rounding, and the recurrence in balls.
//!
//! It is slow, and its balls widen by about a bit a row. But it bounds the effect of each entry on
//! its own, so it sharpens results from uncertain data. It is also the oracle of the tests.

use std::cmp::Ordering;

use rug::Float;
use rug::float::Round;
use rug::ops::{AssignRound, DivFromRound, SubFromRound};

use super::GaussPoint;
use crate::Ball;

/// The coefficients, and the lower and upper end of each.
pub(super) struct Corners<'a> {
    alpha: &'a [Ball],
    beta: &'a [Ball],
    ends: Vec<([Float; 2], [Float; 2])>,
    precision: u32,
}

impl<'a> Corners<'a> {
    pub fn new(alpha: &'a [Ball], beta: &'a [Ball], precision: u32) -> Self {
        let precision = alpha.iter().chain(beta).map(Ball::precision).fold(precision, u32::max);
        let ends = |ball: &Ball| {
            let ball = ball.rounded_to(precision);
            [ball.lower(), ball.upper()]
        };
        let ends = alpha.iter().zip(beta).map(|(a, b)| (ends(a), ends(b))).collect();
        Self { alpha, beta, ends, precision }
    }

    /// Improves on valid enclosures of row `row`, where it can.
    pub fn sharpen(&self, row: usize, point: GaussPoint) -> GaussPoint {
        let node = narrower(self.bisect(row, &point.node), point.node);
        GaussPoint { weight: narrower(self.weight(&node), point.weight), node }
    }

    /// Cuts halves, quarters and eighths off an enclosure of node `row` while that can be proved.
    fn bisect(&self, row: usize, start: &Ball) -> Ball {
        let start = start.rounded_to(self.precision.max(start.precision()));
        let (mut lower, mut upper) = (start.lower(), start.upper());
        for _ in 0..self.precision {
            let width = Float::with_val(32, &upper - &lower);
            let moved = (1..=3u32).any(|halvings| {
                let step = width.clone() >> halvings;
                let x = lower.clone() + &step;
                if x > lower && self.count_below(&x, Round::Down) <= row {
                    lower = x;
                    return true;
                }
                let x = upper.clone() - &step;
                let proved = x < upper && self.count_below(&x, Round::Up) > row;
                if proved {
                    upper = x;
                }
                proved
            });
            if !moved {
                break;
            }
        }
        Ball::between(start.precision(), &lower, &upper)
    }

    /// Bounds the number of eigenvalues below `x`: from above if every pivot is pushed down, and
    /// from below if up. A zero pivot counts as positive, and makes the next minus infinity.
    fn count_below(&self, x: &Float, round: Round) -> usize {
        let up = round == Round::Up;
        let opposite = if up { Round::Down } else { Round::Up };
        let (mut pivot, mut shifted) = (Float::new(self.precision), Float::new(self.precision));
        let mut count = 0;
        for (k, (alpha, beta)) in self.ends.iter().enumerate() {
            shifted.assign_round(&alpha[usize::from(up)] - x, round);
            if k > 0 {
                pivot.div_from_round(&beta[usize::from(up == pivot.is_sign_negative())], opposite);
            }
            pivot.sub_from_round(&shifted, round);
            match pivot.cmp0() {
                Some(Ordering::Less) => count += 1,
                _ => pivot.abs_mut(),
            }
        }
        count
    }

    /// The weight of the node in this ball. For any r with `v_r != 0` it is `beta_0 (v_0 / v_r)^2`
    /// over the sum of `(v_k / v_r)^2`; this takes the r that gives the best ball.
    fn weight(&self, node: &Ball) -> Ball {
        let n = self.alpha.len();
        let top = self.ratios(node, (0..n - 1).map(|k| (k, k + 1)));
        let bottom = self.ratios(node, (1..n).rev().map(|k| (k, k)));
        let one = Ball::one(self.precision);
        let candidates = top
            .iter()
            .zip(bottom.iter().rev())
            .map(|((first, above), (_, below))| first * &self.beta[0] / &(above + below + &one));
        candidates.reduce(narrower).unwrap_or_else(|| Ball::whole_line(self.precision))
    }

    /// Walks in from one end, over pairs of a row and the index of the `beta` that joins it to the
    /// next. For each row r reached: `(v_end / v_r)^2`, and the sum of `(v_k / v_r)^2` before r.
    fn ratios(&self, x: &Ball, rows: impl Iterator<Item = (usize, usize)>) -> Vec<(Ball, Ball)> {
        let (zero, one) = (Ball::zero(self.precision), Ball::one(self.precision));
        let mut ratios = vec![(one.clone(), zero.clone())];
        // The monic p_k, beta_k p_(k-1), the product of the beta passed, and p_k^2 times the sum.
        let (mut value, mut behind, mut product, mut sum) = (one.clone(), zero.clone(), one, zero);
        for (row, link) in rows {
            let next = (x - &self.alpha[row]) * &value - &behind;
            sum = (sum + &value.square()) * &self.beta[link];
            product *= &self.beta[link];
            (behind, value) = (value * &self.beta[link], next);
            let scale = value.square().recip();
            ratios.push((&product * &scale, &sum * &scale));
        }
        ratios
    }
}

fn narrower(a: Ball, b: Ball) -> Ball {
    if a.radius() < b.radius() { a } else { b }
}
