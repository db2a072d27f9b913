//! Double-exponential quadrature (Takahasi and Mori 1974), for integrands that give values but no
//! forms. Nothing here is a proof.
//!
//! It is the trapezoidal rule in `u`, where the distance from an end is about `exp(pi sinh u)`. Each
//! halving of the step doubles the correct digits, so the difference between the last two results is
//! about the error of the earlier one. It is reported as the error of the later one.

use rayon::prelude::*;
use rug::Float;

use super::kernel::{Sample, Scale};
use super::{Failure, Point, Task, breaks};
use crate::{Ball, Magnitude};

/// Covers the roundings in a sum of 2^24 terms of degree 2^16 or less, with 24 bits to spare.
const GUARD_BITS: u32 = 64;
/// The step is `2^-level`. The first comparison has a point in every percent of a finite piece.
const FIRST_LEVEL: i32 = 5;
/// Steps at which the ends are sought.
const SCOUTING_STEP: f64 = 0.125;
/// The rule reaches at least distances of `e^±30`, and at most `e^±1e7`, well inside MPFR's range.
const REACH: [f64; 2] = [3.0, 15.5];
/// Leaves room for waves, and for poles close to the interval.
const MOST_POINTS_PER_BIT: usize = 1024;
/// No value uses more than this many times the working precision. That reaches singularities as
/// strong as `(1 - x)^-0.99`.
const MOST_PRECISION_FACTOR: u32 = 128;
/// Points are summed in this many runs, whatever the number of threads.
const RUNS: usize = 16;
/// Singularities are looked for this far into an unbounded tail.
const SEARCHED_TAIL: u32 = 32;

/// From `near` to `far`, or to infinity in the direction that `far` gives.
struct Piece<'a> {
    task: &'a Task<'a>,
    near: &'a Point,
    far: Result<&'a Point, i64>,
}

/// The given points, and the likely singularities between them and a little way beyond.
fn with_breaks(task: &Task, given: &[Point]) -> Result<Vec<Point>, Failure> {
    let place = |point: &Point| point.value.ball().re.mid().clone();
    let (first, last) = (place(&given[0]), place(&given[given.len() - 1]));
    let mut points = Vec::new();
    if task.is_unbounded[0] {
        points = breaks::likely(task, &(first.clone() - SEARCHED_TAIL), &first)?;
    }
    for (index, point) in given.iter().enumerate() {
        points.push(point.clone());
        let beyond = || task.is_unbounded[1].then(|| last.clone() + SEARCHED_TAIL);
        if let Some(next) = given.get(index + 1).map(place).or_else(beyond) {
            points.extend(breaks::likely(task, &place(point), &next)?);
        }
    }
    Ok(points)
}

pub(super) fn integrate(task: &Task) -> Result<Vec<Ball>, Failure> {
    let zero = [Point::from(super::form::Scalar::fraction(0, 1, 2))];
    let points = with_breaks(task, if task.points.is_empty() { &zero[..] } else { &task.points })?;
    let piece = |near, far| Piece { task, near, far };
    let mut pieces: Vec<Piece> =
        points.windows(2).map(|ends| piece(&ends[0], Ok(&ends[1]))).collect();
    pieces.extend(task.is_unbounded[0].then(|| piece(&points[0], Err(-1))));
    pieces.extend(task.is_unbounded[1].then(|| piece(&points[points.len() - 1], Err(1))));

    let mut scale = Scale::new(task.count);
    let mut ranges = Vec::new();
    for piece in &pieces {
        ranges.push([piece.reach(-1.0, &mut scale)?, piece.reach(1.0, &mut scale)?]);
    }
    if scale.is_empty() {
        return Err(Failure::Vanishes);
    }
    let mut totals = vec![Ball::zero(task.bits); task.count * task.kernel.width()];
    for (piece, range) in pieces.iter().zip(ranges) {
        let sums = piece.integrate(range, &mut scale)?;
        totals.iter_mut().zip(sums).for_each(|(total, sum)| *total = &*total + &sum);
    }
    Ok(totals)
}

impl Piece<'_> {
    /// `x` and `dx/du`. The point has as many more bits as keep its distance from the end thrice,
    /// since nothing shows that a caller's `1 - cos(x)` has cancelled.
    fn place(&self, u: f64, bits: u32) -> (Ball, Float) {
        let pi = Ball::pi(bits).into_mid();
        let (sinh, cosh) = Float::with_val(bits, u).sinh_cosh(Float::new(bits));
        let (end, offset, slope) = match self.far {
            Ok(far) => {
                let length = far.value.at(2 * bits).plus(&self.near.value.at(2 * bits).negated());
                let ratio = (-sinh.abs() * &pi).exp();
                let total = ratio.clone() + 1u8;
                let distance = ratio * length.ball().re.mid() / &total;
                let slope = distance.clone() / total;
                if u < 0.0 { (self.near, distance, slope) } else { (far, -distance, slope) }
            }
            Err(direction) => {
                let distance = (sinh * &pi).exp();
                (self.near, distance.clone() * direction, distance)
            }
        };
        let size = end.value.ball().abs_upper().max(Magnitude::ONE);
        let extra = 3.0 * (size / Magnitude::from_float(&offset)).log2();
        let extra = extra.clamp(0.0, f64::from(MOST_PRECISION_FACTOR * self.task.bits)) as u32;
        (end.ball(bits + extra) + &Ball::exact(offset), slope * cosh * pi)
    }

    /// `x`, and the integrand times `dx/du` with a negligible error, and the size of that.
    fn term(&self, u: f64, scale: &Scale) -> Result<(Ball, Ball, Sample), Failure> {
        let (task, mut bits) = (self.task, self.task.bits + GUARD_BITS);
        loop {
            let (x, slope) = self.place(u, bits);
            let value = task.value(task.integrand.whole(), &x)? * &Ball::exact(slope);
            let growth = task.kernel.growth(&x.clone().into());
            let is_negligible =
                scale.share(Sample::new(value.radius(), growth)) < -f64::from(task.bits + 8);
            if is_negligible || value.accuracy() > i64::from(task.bits + 8) {
                let size = Sample::new(value.abs_upper(), growth);
                return Ok((x, Ball::with_val(task.bits + GUARD_BITS, value.mid()), size));
            }
            if bits > 8 * (task.bits + GUARD_BITS) {
                return Err(Failure::near(x));
            }
            bits *= 2;
        }
    }

    /// The `u` in this direction beyond which the terms are negligible.
    fn reach(&self, direction: f64, scale: &mut Scale) -> Result<f64, Failure> {
        let (mut u, mut was_negligible) = (0.0_f64, false);
        loop {
            let (x, _, size) = self.term(u * direction, scale)?;
            let is_negligible = scale.share(size) < -f64::from(self.task.bits + 7);
            scale.include(Sample { mass: size.mass + SCOUTING_STEP.log2(), ..size });
            if is_negligible && was_negligible && u >= REACH[0] {
                return Ok(u * direction);
            }
            if u > REACH[1] {
                return Err(Failure::near(x));
            }
            (u, was_negligible) = (u + SCOUTING_STEP, is_negligible);
        }
    }

    /// The sums of the terms at `points`, whose sizes join the scale.
    fn sums(&self, points: &[f64], level: i32, scale: &mut Scale) -> Result<Vec<Ball>, Failure> {
        let task = self.task;
        let bits = task.bits + GUARD_BITS + task.kernel.loss(task.count);
        let zeros = || vec![Ball::zero(bits); task.count * task.kernel.width()];
        task.spend((points.len() * task.count) as u64, bits)?;
        let run = |first: usize| {
            let (mut sums, mut sizes) = (zeros(), Vec::new());
            for &u in points.iter().skip(first).step_by(RUNS) {
                let (x, term, size) = self.term(u, scale)?;
                task.kernel.accumulate(&mut sums, 0..task.count, &x, term.rounded_to(bits));
                sizes.push(Sample { mass: size.mass - f64::from(level), ..size });
            }
            Ok((sums, sizes))
        };
        let mut totals = zeros();
        for found in (0..RUNS).into_par_iter().map(run).collect::<Vec<_>>() {
            let (sums, sizes) = found?;
            totals.iter_mut().zip(sums).for_each(|(total, sum)| *total += &sum);
            sizes.into_iter().for_each(|size| scale.include(size));
        }
        Ok(totals)
    }

    fn integrate(&self, [low, high]: [f64; 2], scale: &mut Scale) -> Result<Vec<Ball>, Failure> {
        let (bits, width) = (self.task.bits, self.task.kernel.width());
        let points = |level: i32| -> Vec<f64> {
            let per_unit = f64::from(level).exp2();
            let indices = (low * per_unit) as i64..=(high * per_unit) as i64;
            let new = indices.filter(|j| level == FIRST_LEVEL || j % 2 != 0);
            new.map(|j| j as f64 / per_unit).collect()
        };
        let mut totals = self.sums(&points(FIRST_LEVEL), FIRST_LEVEL, scale)?;
        for level in FIRST_LEVEL + 1.. {
            let points = points(level);
            if 2 * points.len() > MOST_POINTS_PER_BIT * bits as usize {
                break;
            }
            let new = self.sums(&points, level, scale)?;
            let (mut integrals, mut has_settled) = (Vec::new(), true);
            for (index, (total, new)) in totals.iter_mut().zip(new).enumerate() {
                // With step h, the last two results are 2h total and h (total + new).
                let change = (&new - &*total).mul_pow2(-level).abs_upper();
                let tolerance = scale.tolerance(index / width, bits);
                *total += &new;
                has_settled &= change <= tolerance.mul_pow2(level.into());
                integrals.push(total.mul_pow2(-level).widened(change + tolerance));
            }
            if has_settled {
                return Ok(integrals);
            }
        }
        Err(Failure::near(self.place(0.0, GUARD_BITS).0))
    }
}
