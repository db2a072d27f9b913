//! Special functions of bounded forms: Frobenius's series at 0, and Taylor's elsewhere.

use rug::{Float, Rational};

use super::super::{Context, Form, Outcome, Scalar};
use super::{number, values};
use crate::special::Special;
use crate::special::series::{Factor, Part};
use crate::{Ball, ComplexBall, Magnitude};

/// Terms within 2^-this of the distance to a singularity, or of 1, get a Taylor series. Cauchy's
/// estimate then leaves the first coefficient its sign.
const TAYLOR_REACH_BITS: i64 = 5;
/// The precision of Cauchy's estimate.
const BOUND_BITS: u32 = 64;
/// Its radius is quartered at most this often.
const MOST_QUARTERINGS: usize = 12;
/// The nodes of a divided difference are this much closer than the centre is wide.
const SPACING_BITS: i64 = 4;

impl Form {
    /// `sum coefficients[k] self^k + rest self^n`, where `n` is their number.
    pub(super) fn polynomial(
        &self,
        coefficients: &[Ball],
        rest: ComplexBall,
        cx: &Context,
    ) -> Form {
        coefficients.iter().rev().fold(Scalar::function(rest).into(), |sum: Form, coefficient| {
            sum.times(self, cx).plus(&number(coefficient, cx).into(), cx)
        })
    }

    /// `self^(orders * order + shift)`.
    pub(super) fn power_by_order(
        &self,
        function: &Special,
        [orders, shift]: [i64; 2],
        cx: &Context,
    ) -> Option<Form> {
        let Some(order) = function.order().filter(|_| orders != 0) else {
            return self.pow(&shift.into(), cx).ok();
        };
        let order = match order.as_rational() {
            Some(order) => Scalar::exactly(order.clone(), cx.bits),
            None => Scalar::number(order.ball(cx.bits)),
        };
        self.raised_to(&Form::from(order.scaled(orders)).plus_whole(shift, cx), false, cx).ok()
    }

    pub(super) fn by_series(&self, function: &Special, cx: &Context) -> Option<Form> {
        let expansion = function.expansion(cx.bits)?;
        let w = self.pow(&Rational::from(expansion.degree), cx).ok()?;
        let range = w.range(cx);
        let part = |Part { orders, shift, factor, series }: &Part| {
            let table = series.coefficients(cx.order)?;
            let rest = series.sum_from(cx.order, &range);
            let sum = w.polynomial(&table[..cx.order.min(table.len())], rest, cx);
            let term = sum.times(&self.power_by_order(function, [*orders, *shift], cx)?, cx);
            Some(match factor {
                Factor::One => term,
                Factor::Logarithm => term.times(&self.ln(cx).ok()?, cx),
                Factor::Decay => term.times(&w.negated().exp(cx).ok()?, cx),
            })
        };
        let mut parts = expansion.parts.iter();
        parts
            .try_fold(Form::default(), |sum, next| Some(sum.plus(&part(next)?, cx)))?
            .checked()
            .ok()
    }

    pub(super) fn by_taylor(&self, function: &Special, cx: &Context) -> Outcome {
        let is_singular = function.needs_positive() || matches!(function, Special::Digamma);
        let room = if is_singular { self.range(cx).abs_lower() } else { Magnitude::ONE };
        let room = room.min(Magnitude::ONE);
        let taylor = |centre: &Scalar, count: usize| {
            let value = values(function, centre.ball(), cx);
            let is_number = centre.is_number() && value.is_real();
            let value = if is_number { number(&value.re, cx) } else { Scalar::function(value) };
            let higher = derivatives(function, centre.ball(), count - 1, room);
            [value]
                .into_iter()
                .chain(higher.into_iter().map(|ball| centre.map(None, |_| ball)))
                .collect()
        };
        self.composed(room.mul_pow2(-TAYLOR_REACH_BITS), taylor, cx)
    }
}

/// `F^(j)(z) / j!` for `j = 1 ..= count` and `z` in `centre`; finite only if `F` is analytic there.
///
/// A divided difference of order `j` at real nodes is that quotient at some point among them. From
/// there it changes at a rate of at most `(j + 1) M / r^(j+1)`, if `F` stays within `M` of a
/// constant up to a distance `r`.
fn derivatives(
    function: &Special,
    centre: &ComplexBall,
    count: usize,
    room: Magnitude,
) -> Vec<ComplexBall> {
    let bits = centre.precision();
    let spread = centre.re.radius() + centre.im.abs_upper();
    let spacing = spread.mul_pow2(-SPACING_BITS).max(room.mul_pow2(-i64::from(bits)));
    let exponent = spacing.exponent().and_then(|exponent| i32::try_from(exponent).ok());
    let Some(exponent) = exponent.filter(|_| count > 0 && spread <= room) else {
        return vec![ComplexBall::whole_plane(bits); count];
    };
    let distance = spread + Magnitude::from_u64(count as u64).mul_pow2(exponent.into());
    let mid = Ball::exact(centre.re.mid().clone());
    let (bound, radius) = cauchy(function, &mid, distance, room, count);

    // Each order of difference cancels by the spacing.
    let lost = (room.max(mid.abs_upper()) / spacing).log2().clamp(0.0, 4.0 * f64::from(bits));
    let precision = bits + (count as u32 + 1) * lost as u32;
    let node =
        |k: usize| mid.rounded_to(precision) + &Ball::exact(Float::with_val(32, k) << exponent);
    let mut differences: Vec<Ball> = (0..=count).map(|k| function.real(&node(k))).collect();
    let next = |j: usize| {
        let divided = |pair: &[Ball]| (&pair[1] - &pair[0]).mul_pow2(-exponent).div_i64(j as i64);
        differences = differences.windows(2).map(divided).collect();
        let rate =
            Magnitude::from_u64(j as u64 + 1) * bound * (Magnitude::ONE / radius).pow(j as u64 + 1);
        let (value, error) = (differences[0].rounded_to(bits), distance * rate);
        match centre.is_real() {
            true => value.widened(error).into(),
            false => ComplexBall::from(value).widened(error),
        }
    };
    (1..=count).map(next).collect()
}

/// `M` and `r` such that `F` is within `M` of a constant up to `distance + r` from `mid`. The radius
/// is lowered from half the room while that improves the bound for the highest order.
fn cauchy(
    function: &Special,
    mid: &Ball,
    distance: Magnitude,
    room: Magnitude,
    count: usize,
) -> (Magnitude, Magnitude) {
    let centre = ComplexBall::from(mid.rounded_to(BOUND_BITS));
    let quality = |(bound, radius): (Magnitude, Magnitude)| bound / radius.pow(count as u64 + 1);
    let mut best = (Magnitude::INFINITY, room.mul_pow2(1));
    for _ in 0..MOST_QUARTERINGS {
        let radius = best.1.mul_pow2(-2);
        let next = (function.complex(&centre.clone().widened(distance + radius)).radius(), radius);
        if best.0.is_finite() && quality(next) >= quality(best) {
            break;
        }
        best = next;
    }
    best
}
