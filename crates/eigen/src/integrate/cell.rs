//! A cell: an interval of a chart's variable, with what is known of the integrand on it.

use std::sync::Arc;

use rug::Float;

use super::chart::{BOUND_BITS, Chart, End, Map, width_exponent};
use super::form::{Fault, Scalar};
use super::kernel::{Bound, LEAST_SCALE, Sample};
use super::{Failure, Obstacle, Point, Task, point_bits};
use crate::{Ball, ComplexBall, Magnitude};

/// Cells are cut a little off their middle, so that no cut falls on a break at a round number.
const OFF_MIDDLE: f64 = 0.496_273_13;
/// Where a cell is sampled, as parts of its width.
const SAMPLES: [f64; 3] = [0.043, 0.471, 0.962];
/// A sample that is lost to cancellation is taken again with this many more bits.
const CANCELLED_BITS: u32 = 512;
/// Added to the whole `t` at which a tail starts, for the same reason as [`OFF_MIDDLE`].
const TAIL_OFFSET: f64 = 0.037_1;

pub(super) struct Cell {
    pub chart: Arc<Chart>,
    pub low: Float,
    /// `None` for a ray.
    pub high: Option<Float>,
    /// How many cuts led to it.
    pub level: u32,
    /// On the integrals of the absolute values.
    pub bound: Option<Bound>,
    /// What may keep the integrand from being analytic on the cell.
    pub obstacle: Option<Obstacle>,
    pub samples: Vec<Sample>,
}

fn exactly(value: u32) -> Float {
    Float::with_val(2, value)
}

impl Cell {
    /// Cells that cover the task's interval.
    pub fn cover(task: &Task) -> Result<Vec<Cell>, Failure> {
        let mut points = task.points.clone();
        let mut cells = Vec::new();
        for (direction, is_unbounded) in [-1, 1].into_iter().zip(task.is_unbounded) {
            if !is_unbounded {
                continue;
            }
            // The tail starts at |x| = exp(t), beyond all points.
            let reach = |point: &Point| point.ball(BOUND_BITS).mul_i64(direction).upper();
            let reach = task.points.iter().map(reach).fold(exactly(1), |a, b| a.max(&b));
            let t = Float::with_val(BOUND_BITS, reach).ln().ceil() + (1.0 + TAIL_OFFSET);
            let start = Ball::with_val(point_bits(task.bits), t);
            let junction = Scalar::number(start.exp().mul_i64(direction)).into();
            points.insert(if direction < 0 { 0 } else { points.len() }, junction);
            let origin = Scalar::fraction(0, 1, BOUND_BITS).into();
            let chart = Chart::logarithmic(task, origin, [direction, -1], start)?;
            cells.push(Self::new(task, Arc::new(chart), exactly(0), None, 0)?);
        }
        for ends in points.windows(2) {
            cells.push(Self::between(task, &ends[0], &ends[1], 0)?);
        }
        Ok(cells)
    }

    /// The cell between two points, in either order.
    pub fn between(task: &Task, one: &Point, other: &Point, level: u32) -> Result<Cell, Failure> {
        let bits = point_bits(task.bits);
        let at = |point: &Point| point.value.at(bits.max(point.value.ball().precision()));
        let step = at(other).plus(&at(one).negated()).ball().re.clone();
        if step.may_be_zero() {
            return Err(Failure::near(one.ball(BOUND_BITS)));
        }
        let direction = if step.is_negative() { -1 } else { 1 };
        let map = Map::Linear { length: step.abs(), end: End::Unexamined(other.clone()) };
        let chart = Chart { origin: one.clone(), direction, map, order: 0 };
        Self::new(task, Arc::new(chart), exactly(0), Some(exactly(1)), level)
    }

    fn new(
        task: &Task,
        chart: Arc<Chart>,
        low: Float,
        high: Option<Float>,
        level: u32,
    ) -> Result<Cell, Failure> {
        let samples = Vec::new();
        let mut cell = Self { chart, low, high, level, bound: None, obstacle: None, samples };
        let bounded = match &cell.high {
            None => cell.chart.tail(task, &cell.low)?,
            Some(high) => {
                let v = Ball::between(cell.bits(), &cell.low, high).into();
                let bound =
                    |is_analytic| cell.chart.bound(task, &v, cell.low.is_zero(), is_analytic);
                let mut bounded = bound(true)?;
                if let Err(obstacle @ Obstacle { fault: Fault::Unknown, .. }) = bounded {
                    (cell.obstacle, bounded) = (Some(obstacle), bound(false)?);
                }
                bounded.map(|bound| bound.times_pow2(width_exponent(&cell.low, high)))
            }
        };
        match bounded {
            Ok(bound) => cell.bound = Some(bound),
            Err(Obstacle { fault: Fault::Undefined(breach), .. }) => {
                return Err(Failure::Undefined { at: cell.place(), breach });
            }
            Err(obstacle) => cell.obstacle = cell.obstacle.or(Some(obstacle)),
        }
        if cell.high.is_some() {
            cell.samples = cell.sampled(task)?;
        }
        Ok(cell)
    }

    /// The width; for a ray, that of the cell which is cut off it next.
    pub fn width(&self) -> Float {
        match &self.high {
            Some(high) => Float::with_val(BOUND_BITS, high - &self.low),
            None => Float::with_val(BOUND_BITS, &self.low + 2u8),
        }
    }

    /// The precision of bounds.
    pub fn bits(&self) -> u32 {
        self.chart.bits_at(&self.low, Magnitude::from_float(&self.width()))
    }

    /// About `low + part * width`.
    pub fn inside(&self, part: f64) -> Float {
        let depth = Magnitude::from_float(&self.low) / Magnitude::from_float(&self.width());
        Float::with_val(32 + depth.log2().max(0.0) as u32, &self.low + &(self.width() * part))
    }

    /// A point of the cell, for messages.
    pub fn place(&self) -> Float {
        let v = Ball::with_val(self.bits(), self.inside(0.5));
        let x = self.chart.place(&v, 0).0;
        if x.is_finite() { x.into_mid() } else { self.chart.limit() }
    }

    /// The integrands, times the width, at this part of the width.
    pub fn sample(&self, task: &Task, part: f64) -> Result<(Ball, Magnitude), Failure> {
        // More bits help where terms cancel, but not where the value underflows.
        let is_clear =
            |value: &Ball| value.accuracy() > 2 || value.abs_upper().log2() < LEAST_SCALE;
        let at = |bits| {
            self.chart
                .value(task, &Ball::with_val(bits, self.inside(part)), |_, value| is_clear(value))
        };
        let (x, value) = match at(self.bits())? {
            (_, value) if value.is_finite() && !is_clear(&value) => {
                at(self.bits() + CANCELLED_BITS)?
            }
            found => found,
        };
        Ok((value * &Ball::exact(self.width()), task.kernel.growth(&x.into())))
    }

    /// Each pairs the smaller of two neighbouring values with the kernel, so that a narrow peak which
    /// is hit does not count with the cell's width.
    fn sampled(&self, task: &Task) -> Result<Vec<Sample>, Failure> {
        let all = SAMPLES.iter().map(|&part| self.sample(task, part));
        let all = all.collect::<Result<Vec<_>, _>>()?;
        let paired = |pair: &[(Ball, Magnitude)]| {
            let mass = pair[0].0.abs_lower().min(pair[1].0.abs_lower());
            Sample::new(mass.mul_pow2(-1), pair[0].1.max(pair[1].1))
        };
        Ok(all.windows(2).map(paired).collect())
    }

    /// Whether the integrand has no form even on a tiny part of the cell, so that cutting is in vain.
    pub fn is_hopeless(&self, task: &Task) -> Result<bool, Failure> {
        let bits = 2 * (self.bits() + BOUND_BITS);
        let radius = Magnitude::from_float(&self.width()).mul_pow2(-i64::from(bits / 2));
        let v = ComplexBall::from(Ball::with_val(bits, self.inside(OFF_MIDDLE))).widened(radius);
        let bounded = self.chart.bound(task, &v, false, true)?;
        Ok(bounded.is_err_and(|obstacle| obstacle.fault == Fault::Unknown))
    }

    /// Smaller cells that cover this one.
    pub fn split(&self, task: &Task) -> Result<Vec<Cell>, Failure> {
        let (chart, level) = (&self.chart, self.level + 1);
        let whole = |chart, high| Self::new(task, Arc::new(chart), exactly(0), high, level);
        let part = match (&chart.map, &self.high) {
            (Map::Linear { length, end: End::Unexamined(far) }, _) => {
                let near_length = length * &Ball::with_val(BOUND_BITS, OFF_MIDDLE);
                let halves = [
                    (far.clone(), -chart.direction, length - &near_length),
                    (chart.origin.clone(), chart.direction, near_length),
                ];
                let half = |(origin, direction, length)| {
                    whole(Chart::linear(task, origin, direction, length)?, Some(exactly(1)))
                };
                return halves.into_iter().rev().map(half).collect();
            }
            (Map::Linear { length, end: End::Singular }, Some(high)) if self.low.is_zero() => {
                let start = -(length * &Ball::exact(high.clone())).ln();
                if start.lower() > 1.0 + TAIL_OFFSET {
                    let origin = chart.origin.clone();
                    let chart = Chart::logarithmic(task, origin, [chart.direction, 1], start)?;
                    return Ok(vec![whole(chart, None)?]);
                }
                // A panel from 1/4 to 1 still has room for an ellipse.
                OFF_MIDDLE * 0.6
            }
            (_, Some(_)) => OFF_MIDDLE,
            (_, None) => 1.0,
        };
        let cut = self.inside(part);
        Ok(vec![
            Self::new(task, chart.clone(), self.low.clone(), Some(cut.clone()), level)?,
            Self::new(task, chart.clone(), cut, self.high.clone(), level)?,
        ])
    }
}
