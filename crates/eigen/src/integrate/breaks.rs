//! Finds a point of a cell at which the integrand is not analytic. Any cut is valid, so the search
//! is free to guess. Only that a part vanishes at the point needs proof.

use std::collections::BTreeSet;

use rug::{Float, Integer, Rational};

use super::cell::Cell;
use super::chart::Map;
use super::form::{Context, Form, PiLinear, Region, Scalar};
use super::{Failure, Point, Task, point_bits};
use crate::{Ball, Magnitude};

/// A guess has at most this many bits in its denominator, and in its whole part.
const GUESS_BITS: u32 = 64;
/// Halvings of a cell before the secant method takes over.
const BISECTIONS: usize = 40;
/// The secant method gains a factor of 1.6 in bits with each step, so this is ample.
const SECANT_STEPS: usize = 48;
/// A zero is enclosed to this many bits less than it is computed with, for the part's own roundings.
const ZERO_GUARD_BITS: u32 = 96;
/// A prime, so that round numbers lie inside the cells.
const SAMPLED_CELLS: u32 = 251;

/// A point strictly inside the cell, at which `part` is likely to be singular.
pub(super) fn find(task: &Task, cell: &Cell, part: usize) -> Result<Option<Point>, Failure> {
    let Some(high) = &cell.high else { return Ok(None) };
    let bits = 2 * cell.bits();
    // Just inside, so that a zero at the origin leaves a sign.
    let low = match cell.chart.map {
        Map::Linear { .. } if cell.low.is_zero() => high.clone() >> 32u32,
        _ => cell.low.clone(),
    };
    let spare = point_bits(task.bits);
    let [a, b] = [&low, high].map(|v| cell.chart.place(&Ball::with_val(bits, v), spare).0);
    let (a, b) = if a.mid() < b.mid() { (a.upper(), b.lower()) } else { (b.upper(), a.lower()) };
    if !a.is_finite() || !b.is_finite() || a >= b {
        return Ok(None);
    }
    let mut changing = None;
    for guard in task.integrand.guards(part) {
        if changes_sign(task, guard, &a, &b)? {
            changing = Some(guard);
            break;
        }
    }
    let zero = changing.map_or(Ok(None), |guard| isolate(task, guard, a.clone(), b.clone()))?;
    // An exact point serves all parts that vanish there, and multiple zeros too.
    let (a, b) = zero.as_ref().map_or((a, b), |zero| {
        let ball = &zero.value.ball().re;
        (ball.lower(), ball.upper())
    });
    for guess in guesses(&a, &b) {
        let is_break = match &zero {
            Some(zero) => vanishes_exactly(task, zero.zeros[0], &guess)?,
            None => is_singular(task, &guess, bits)?,
        };
        if is_break {
            return Ok(Some(Scalar::exactly(guess, spare).into()));
        }
    }
    Ok(zero)
}

/// The points between `a` and `b`, ascending, at which some part seems to be singular. They are found
/// by sampling, and serve only an estimate.
pub(super) fn likely(task: &Task, a: &Float, b: &Float) -> Result<Vec<Point>, Failure> {
    let guards = (0..=task.integrand.whole()).flat_map(|part| task.integrand.guards(part));
    let guards = BTreeSet::from_iter(guards);
    let at = |k: u32| Float::with_val(2 * GUESS_BITS, b - a) * k / SAMPLED_CELLS + a;
    let mut points = Vec::new();
    for k in 0..SAMPLED_CELLS {
        for &guard in &guards {
            if let Some(point) = touching(task, guard, &at(k), &at(k + 1))? {
                points.push(point);
                break;
            }
        }
    }
    Ok(points)
}

/// A point between `a` and `b` at which `part` seems to touch zero, by ternary search.
fn touching(task: &Task, part: usize, a: &Float, b: &Float) -> Result<Option<Point>, Failure> {
    let wanted = point_bits(task.bits);
    let (mut low, mut high) = (a.clone(), b.clone());
    // Two steps gain more than a bit.
    for step in 0..2 * wanted {
        // Near a double zero, a value loses twice the bits that the bracket has gained.
        let bits = a.prec().min(wanted) + 2 * step + ZERO_GUARD_BITS;
        let is_at_an_end = step > 2 * BISECTIONS as u32 && (low == *a || high == *b);
        if is_at_an_end || !task.value(part, &Ball::between(bits, &low, &high))?.may_be_zero() {
            return Ok(None);
        }
        let third = Float::with_val(bits, &high - &low) / 3u8;
        let (left, right) = (third.clone() + &low, -third + &high);
        let size = |x: &Float| Ok(task.value(part, &Ball::exact(x.clone()))?.into_mid().abs());
        if size(&left)? < size(&right)? { high = right } else { low = left }
    }
    Ok(Some(Scalar::number(Ball::between(2 * wanted, &low, &high)).into()))
}

fn apart(bits: u32) -> Context {
    Context { region: Region::Apart, order: 0, bits, is_analytic: true }
}

fn is_analytic(task: &Task, part: usize, x: Ball) -> Result<bool, Failure> {
    let cx = apart(x.precision());
    let Ok(x) = Form::within(x) else { return Ok(false) };
    Ok(task.form(part, &x, &[], &cx)?.is_ok())
}

fn is_singular(task: &Task, x: &PiLinear, bits: u32) -> Result<bool, Failure> {
    let x = x.enclose(2 * (bits + GUESS_BITS));
    let radius = Magnitude::pow2(-i64::from(bits + GUESS_BITS));
    Ok(!is_analytic(task, task.integrand.whole(), x.widened(radius))?)
}

fn vanishes_exactly(task: &Task, part: usize, x: &PiLinear) -> Result<bool, Failure> {
    let cx = apart(2 * GUESS_BITS);
    let x = Scalar::exactly(x.clone(), cx.bits).into();
    Ok(task.form(part, &x, &[], &cx)?.is_ok_and(|value| value.is_zero()))
}

fn changes_sign(task: &Task, part: usize, a: &Float, b: &Float) -> Result<bool, Failure> {
    let at = |x: &Float| task.value(part, &Ball::exact(x.clone()));
    Ok((at(a)? * &at(b)?).is_negative())
}

/// A zero of `part` between `a` and `b`, at which it has opposite signs.
pub(super) fn isolate(
    task: &Task,
    part: usize,
    a: Float,
    b: Float,
) -> Result<Option<Point>, Failure> {
    let at = |x: &Float| Ok(task.value(part, &Ball::exact(x.clone()))?.into_mid());
    let rough = a.prec().max(b.prec()) + BISECTIONS as u32;
    let (mut low, mut high, is_rising) = (a.clone(), b.clone(), at(&a)?.is_sign_negative());
    for _ in 0..BISECTIONS {
        let middle = Float::with_val(rough, &low + &high) >> 1u32;
        let is_below = at(&middle)?.is_sign_negative() == is_rising;
        *(if is_below { &mut low } else { &mut high }) = middle;
    }
    let bits = point_bits(task.bits) + rough + ZERO_GUARD_BITS;
    let size = Magnitude::from_float(&a).max(Magnitude::from_float(&b));
    let radius = size.mul_pow2(i64::from(ZERO_GUARD_BITS) - i64::from(bits));
    let [mut before, mut last] = [low, high].map(|x| Float::with_val(bits, x));
    let mut value_before = at(&before)?;
    for _ in 0..SECANT_STEPS {
        let value = at(&last)?;
        let step = (last.clone() - &before) * &value / (value.clone() - &value_before);
        if !step.is_finite() || Magnitude::from_float(&step) > size {
            break;
        }
        (before, value_before) = (last.clone(), value);
        last -= &step;
        if Magnitude::from_float(&step).mul_pow2(2) < radius {
            break;
        }
    }
    let around = Ball::new(last, radius);
    let (low, high) = (around.lower(), around.upper());
    let zero = Ball::between(bits, &low, &high);
    // The intermediate value theorem, for a part that is continuous from `low` to `high`.
    let is_proved = a < zero.lower()
        && zero.upper() < b
        && changes_sign(task, part, &low, &high)?
        && is_analytic(task, part, zero.clone())?;
    Ok(is_proved.then(|| Point { value: Scalar::number(zero), zeros: vec![part] }))
}

/// The simplest fraction strictly between `a` and `b`, and the simplest such multiple of pi.
fn guesses(a: &Float, b: &Float) -> Vec<PiLinear> {
    let pi = Ball::pi(a.prec().max(b.prec()));
    let [low, high] = [a, b].map(|end| Ball::exact(end.clone()) / &pi);
    let turns = simplest(&low.upper(), &high.lower()).filter(|turns| !turns.is_zero());
    simplest(a, b).map(PiLinear::from).into_iter().chain(turns.map(PiLinear::pi_times)).collect()
}

/// By continued fractions.
fn simplest(a: &Float, b: &Float) -> Option<Rational> {
    let is_moderate = |x: &Float| x.get_exp().is_none_or(|e| e.unsigned_abs() < 64 * GUESS_BITS);
    if a >= b || !is_moderate(a) || !is_moderate(b) {
        return None;
    }
    if *a < 0 {
        return if *b > 0 {
            Some(Rational::new())
        } else {
            Some(-simplest(&b.as_neg(), &a.as_neg())?)
        };
    }
    // The result is (p y + p0) / (q y + q0), for the simplest y between `low` and `high`.
    let (mut low, mut high) = (a.to_rational()?, Some(b.to_rational()?));
    let [mut p0, mut q0, mut p, mut q] = [0, 1, 1, 0].map(Integer::from);
    while q.significant_bits() <= GUESS_BITS {
        let (rest, whole) = low.fract_floor(Integer::new());
        let next = Integer::from(&whole + 1);
        let Some(top) = high.filter(|high| *high <= next) else {
            return Some((p * &next + p0, q * next + q0).into());
        };
        (p0, p) = (p.clone(), p * &whole + p0);
        (q0, q) = (q.clone(), q * &whole + q0);
        (low, high) = ((top - whole).recip(), (!rest.is_zero()).then(|| rest.recip()));
    }
    None
}
