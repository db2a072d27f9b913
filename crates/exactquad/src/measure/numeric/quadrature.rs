//! Double-exponential quadrature on one piece (Takahasi and Mori 1974): the trapezoidal rule in
//! `t`, where `s = centre + rate sinh(t)`, with the step halved until two results agree.
//!
//! Halving the step doubles the correct digits, so the difference between the last two results is
//! about the error of the earlier one. It is reported as the error of the later one.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use exactquad_eigen::{Ball, Magnitude};
use rayon::prelude::*;
use rug::Float;

use super::Trouble;
use super::kernel::{Scale, Size};
use super::piece::{MOST_PRECISION_FACTOR, Piece, Place, log2};
use super::survey::{Surveyed, Surveyor};
use super::value::Value;

/// Covers the roundings in a sum of 2^24 terms of degree 2^16 or less, with 24 bits to spare.
const GUARD_BITS: u32 = 64;
/// The tail is not followed beyond `e^±DEEPEST`, well inside MPFR's range.
const DEEPEST: f64 = 1e8;
/// Points are summed in runs of this length, so the result does not depend on the threads.
const RUN: usize = 32;
/// What a smooth weight needs.
pub(super) const USUAL_POINTS_PER_BIT: usize = 8;
/// Leaves room for waves, and for poles close to the interval.
const MOST_POINTS_PER_BIT: usize = 1024;

pub(super) struct Quadrature<'a> {
    surveyor: &'a Surveyor<'a>,
    scale: &'a Scale,
    piece: &'a Piece,
    length: Option<Float>,
    centre: f64,
    rate: f64,
    bits: u32,
}

/// The integrals over one piece, in the sequence of the kernel. None if all are negligible.
pub(super) fn integrate(
    surveyor: &Surveyor,
    scale: &Scale,
    surveyed: &Surveyed,
    most_points: usize,
) -> Result<Option<Vec<Ball>>, Trouble> {
    let profile = &surveyed.profile;
    let matters = |(_, size): &(f64, Size)| !surveyor.is_negligible(*size, scale);
    let (Some(first), Some(last)) =
        (profile.iter().position(matters), profile.iter().rposition(matters))
    else {
        let is_known = profile.iter().any(|(_, size)| !size.mass.is_nan());
        let at = surveyed.piece.near.at(surveyor.tape, 64).into_mid();
        return if is_known { Ok(None) } else { Err(Trouble::Inaccurate { at }) };
    };
    let (low, high) =
        (profile[first.saturating_sub(1)].0, profile[(last + 1).min(profile.len() - 1)].0);

    let bits = surveyor.target_bits + GUARD_BITS;
    let length = surveyed.piece.length(surveyor.tape, bits);
    let bulk = |order: usize| {
        let known = profile[first..=last].iter().filter(|(_, size)| !size.mass.is_nan());
        known
            .max_by(|a, b| a.1.of_order(order).total_cmp(&b.1.of_order(order)))
            .map_or(0.0, |a| a.0)
    };
    // The points lie closest together around the centre, so it goes where the integrands are.
    let is_spread_out = length.is_some() && low < 0.0 && high > 0.0;
    let centre =
        if is_spread_out { 0.0 } else { bulk(0).midpoint(bulk(surveyor.kernel.count - 1)) };
    let rate = if is_spread_out { PI } else { FRAC_PI_2 };
    let rule = Quadrature { surveyor, scale, piece: &surveyed.piece, length, centre, rate, bits };
    let most_points = most_points.min(MOST_POINTS_PER_BIT * surveyor.target_bits as usize);
    rule.refine(rule.tail_end(low, -1.0)?, rule.tail_end(high, 1.0)?, most_points).map(Some)
}

impl Quadrature<'_> {
    /// The place at `t`, with the slope `dx/dt`.
    fn place(&self, t: f64) -> Place<'_> {
        let (sinh, cosh) = Float::with_val(self.bits, t).sinh_cosh(Float::new(self.bits));
        let mut place = self.piece.place(&(sinh * self.rate + self.centre), self.length.as_ref());
        place.slope *= cosh * self.rate;
        place
    }

    /// The point and the weight at a place, with an error that is negligible in every integral.
    fn weight(&self, place: &Place) -> Result<(Ball, Ball, Size), Trouble> {
        let (tape, target_bits) = (self.surveyor.tape, self.surveyor.target_bits);
        let growth = self.surveyor.kernel.growth(&place.x(tape, self.bits));
        let size = |bound: Magnitude| Size { mass: bound.log2() + log2(&place.slope), growth };
        // The range of t is shorter than 2^6, so these errors sum to less than a quarter of the target.
        let allowed = -f64::from(target_bits + 8);
        let is_enough = |weight: &Value| {
            weight.ball().is_some_and(|ball| self.scale.share(size(ball.radius())) < allowed)
        };
        match place.weight(tape, (self.bits, self.bits * MOST_PRECISION_FACTOR), is_enough) {
            (x, ref value @ Value::Near(ref weight)) if is_enough(value) => {
                Ok((x, weight.clone(), size(weight.abs_upper())))
            }
            (x, Value::Undefined) => Err(Trouble::Undefined { at: x.into_mid(), breach: "is NaN" }),
            (x, _) => Err(Trouble::Inaccurate { at: x.into_mid() }),
        }
    }

    /// The first `t`, going outwards from `s`, at which the integrands are negligible.
    fn tail_end(&self, s: f64, direction: f64) -> Result<f64, Trouble> {
        let mut t = ((s - self.centre) / self.rate).asinh();
        loop {
            let (x, _, size) = self.weight(&self.place(t))?;
            // `weight` may have left an error of 2^-8 of the target, so no more can be asked.
            if self.scale.share(size) < -f64::from(self.surveyor.target_bits + 7) {
                return Ok(t);
            }
            if self.rate * t.sinh().abs() > DEEPEST {
                return Err(Trouble::Inaccurate { at: x.into_mid() });
            }
            t += direction / 16.0;
        }
    }

    /// The sums of the integrands over `points`.
    fn sums(&self, points: &[f64], count: usize) -> Result<Vec<Float>, Trouble> {
        let zeros = || vec![Float::new(self.bits); count];
        let sum_run = |run: &[f64]| {
            let mut sums = zeros();
            for &t in run {
                let place = self.place(t);
                let (x, weight, _) = self.weight(&place)?;
                self.surveyor.kernel.accumulate(&mut sums, &x, place.slope * weight.mid());
            }
            Ok(sums)
        };
        let mut totals = zeros();
        // In batches, to bound the memory that the partial sums take.
        for batch in points.chunks(64 * RUN) {
            for sums in batch.par_chunks(RUN).map(sum_run).collect::<Vec<_>>() {
                totals.iter_mut().zip(sums?).for_each(|(total, sum)| *total += sum);
            }
        }
        Ok(totals)
    }

    fn refine(&self, low: f64, high: f64, most_points: usize) -> Result<Vec<Ball>, Trouble> {
        let (orders, target_bits) = (self.surveyor.kernel.orders(), self.surveyor.target_bits);
        let points = |level: i32, only_new: bool| -> Vec<f64> {
            let per_unit = f64::from(level).exp2();
            let indices = (low * per_unit).floor() as i64..=(high * per_unit).ceil() as i64;
            let all = indices.filter(|j| !only_new || j % 2 != 0).map(|j| j as f64 / per_unit);
            all.filter(|t| (low..=high).contains(t)).collect()
        };
        // The first comparison has a point in every unit of s that the survey reached, so that no
        // bump which the survey let pass can fall between two points; and 32 points at least.
        let per_unit = (f64::from(self.surveyor.reach) * LN_2).max(32.0 / (high - low));
        let mut level = per_unit.log2().ceil() as i32 - 1;
        let mut totals = self.sums(&points(level, false), orders.len())?;
        loop {
            level += 1;
            let points = points(level, true);
            if 2 * points.len() > most_points {
                let at = self.place(low.midpoint(high)).x(self.surveyor.tape, 64).into_mid();
                return Err(Trouble::Unsettled { around: at });
            }
            let new = self.sums(&points, orders.len())?;
            let mut has_settled = true;
            let mut integrals = Vec::with_capacity(orders.len());
            for ((total, new), &order) in totals.iter_mut().zip(new).zip(&orders) {
                // With step h, the last two results are 2h total and h (total + new).
                let change = Float::with_val(32, &new - &*total) >> level;
                *total += new;
                has_settled &= log2(&change) <= self.scale.0[order] - f64::from(target_bits);
                integrals.push(Ball::new(total.clone() >> level, Magnitude::from_float(&change)));
            }
            if has_settled {
                return Ok(integrals);
            }
        }
    }
}
