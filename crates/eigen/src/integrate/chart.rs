//! A stretch of the interval that starts at a point, as the image of a variable `v >= 0`.

use std::f64::consts::LOG2_E;

use rug::{Float, Rational};

use super::form::{Context, Fault, Form, Region, Scalar};
use super::kernel::{Bound, Kernel, exponent};
use super::{Failure, Obstacle, Point, Task, point_bits};
use crate::{Ball, ComplexBall, Magnitude};

/// The precision of bounds, before what narrow cells add.
pub(super) const BOUND_BITS: u32 = 64;
/// The orders of series that are tried at an end, until its terms stop cancelling.
const ORDERS: [usize; 4] = [1, 2, 4, 8];
/// An end counts as singular if it is not analytic within this many bits of the chart's length.
const NEIGHBOURHOOD_BITS: i32 = 16;
/// The `t` from which an end is examined. Each later one lets a term dominate whose coefficient is
/// far smaller.
const DEPTHS: [u32; 4] = [1 << 6, 1 << 10, 1 << 16, 1 << 24];

/// `x = origin + direction * distance(v)`.
pub(super) struct Chart {
    pub origin: Point,
    pub direction: i64,
    pub map: Map,
    /// That of the forms at the origin.
    pub order: usize,
}

pub(super) enum Map {
    /// The distance is `s = length v`, for `v` up to 1.
    Linear { length: Ball, end: End },
    /// The distance is `s^power`, where `power` is 1 or -1, `s = exp(-t)` and `t = start + v`, and
    /// `start` is at least 1.
    Logarithmic { start: Ball, power: i64, has_tail_bound: bool },
}

/// How the integrand behaves at the origin of a linear chart.
pub(super) enum End {
    /// Not examined, and neither is this point at `v = 1`.
    Unexamined(Point),
    /// It is analytic there by its formula.
    Plain,
    /// It continues to a function that is analytic there, as at a kink or a removable singularity.
    Regular,
    Singular,
}

/// A bound, or what was in the way of one.
pub(super) type Bounded = Result<Bound, Obstacle>;

impl Chart {
    /// From `origin` to the point that lies `length` away in this direction.
    pub fn linear(
        task: &Task,
        origin: Point,
        direction: i64,
        length: Ball,
    ) -> Result<Self, Failure> {
        let map = Map::Linear { length, end: End::Plain };
        let mut chart = Self { origin, direction, map, order: 0 };
        let radius = Magnitude::pow2((-NEIGHBOURHOOD_BITS).into());
        let bits = chart.bits_at(&Float::new(2), radius);
        let v = ComplexBall::zero(bits).widened(radius);
        if chart.bound_apart(task, &v, true)?.is_ok() {
            return Ok(chart);
        }
        let mut found = End::Singular;
        for order in ORDERS {
            chart.order = order;
            let cx = chart.end_context(&v, true);
            let Ok(form) = chart.at_the_end(task, &cx)? else { continue };
            if form.bound(&cx).is_some() {
                found = End::Regular;
                break;
            }
            if form.has_leading_term() {
                break;
            }
        }
        if let Map::Linear { end, .. } = &mut chart.map {
            *end = found;
        }
        Ok(chart)
    }

    /// From `t = start` towards the origin if `power` is 1, and away from it if it is -1. Fails if
    /// the integrand is proved to be undefined or not integrable there.
    pub fn logarithmic(
        task: &Task,
        origin: Point,
        [direction, power]: [i64; 2],
        start: Ball,
    ) -> Result<Self, Failure> {
        let offset = start.upper();
        let map = Map::Logarithmic { start, power, has_tail_bound: false };
        let mut chart = Self { origin, direction, map, order: ORDERS[0] };
        for depth in DEPTHS {
            let t = Ball::exact(Float::with_val(BOUND_BITS, &offset + depth));
            if let Some(order) = chart.examine(task, t)? {
                chart.order = order;
                if let Map::Logarithmic { has_tail_bound, .. } = &mut chart.map {
                    *has_tail_bound = true;
                }
                break;
            }
        }
        Ok(chart)
    }

    /// The least order beyond which the bound on the tail from `t` stops improving, if there is one.
    fn examine(&self, task: &Task, t: Ball) -> Result<Option<usize>, Failure> {
        let mut best: Option<(usize, i64)> = None;
        for order in ORDERS {
            let region = Region::Ray(t.clone());
            let cx = Context { region, order, bits: 2 * BOUND_BITS, is_analytic: false };
            let form = match self.at_the_end(task, &cx)? {
                Ok(form) => form,
                Err(Obstacle { fault: Fault::Undefined(breach), .. }) => {
                    return Err(Failure::Undefined { at: self.limit(), breach });
                }
                Err(_) => continue,
            };
            match (self.bound_of(task, &form, None, &cx), best) {
                // A term more gains a power of s, which is `t` nats.
                (Some(bound), Some((_, last))) if bound.last + i64::from(DEPTHS[0]) / 4 > last => {
                    break;
                }
                (Some(bound), _) => best = Some((order, bound.last)),
                (None, _) => {
                    let diverges = |&k: &usize| self.times_kernel(&form, k, &cx).diverges(&cx);
                    let orders = if self.is_outward() { task.count } else { 1 };
                    if diverges(&(orders - 1)) {
                        let order = (0..orders).find(diverges).unwrap_or(orders - 1);
                        return Err(Failure::Diverges { order, at: self.limit() });
                    }
                }
            }
            if form.sign(&cx).is_some() {
                break;
            }
        }
        Ok(best.map(|(order, _)| order))
    }

    fn is_outward(&self) -> bool {
        matches!(self.map, Map::Logarithmic { power: -1, .. })
    }

    /// The end that forms describe.
    pub fn limit(&self) -> Float {
        match self.is_outward() {
            true => Float::with_val(BOUND_BITS, self.direction) / 0.0,
            false => self.origin.ball(BOUND_BITS).into_mid(),
        }
    }

    /// The precision of bounds on a cell of this width at `v`: its points must stay apart, also in a
    /// double zero.
    pub fn bits_at(&self, v: &Float, width: Magnitude) -> u32 {
        let position = Magnitude::from_float(v)
            + match &self.map {
                Map::Linear { length, .. } => {
                    self.origin.value.ball().abs_upper() / length.abs_lower()
                }
                Map::Logarithmic { start, .. } => start.abs_upper(),
            };
        BOUND_BITS + 2 * (position / width).log2().clamp(0.0, 1e5) as u32
    }

    /// About how many leading bits `x` shares with the origin.
    pub fn shared_bits(&self, v: &Ball) -> f64 {
        let distance = match &self.map {
            Map::Linear { length, .. } => (length.abs_upper() * v.abs_upper()).log2(),
            Map::Logarithmic { start, power, .. } => {
                -(start.mid().to_f64() + v.mid().to_f64()) * LOG2_E * *power as f64
            }
        };
        (self.origin.value.ball().abs_upper().log2() - distance).max(0.0)
    }

    /// `x` and `|dx/dv|`. To keep its distance from the origin, `x` gets up to `spare` more bits.
    pub fn place(&self, v: &Ball, spare: u32) -> (Ball, Ball) {
        let bits = v.precision();
        let (distance, slope) = match &self.map {
            Map::Linear { length, .. } => (length.rounded_to(bits) * v, length.rounded_to(bits)),
            Map::Logarithmic { start, power, .. } => {
                let distance = (start.rounded_to(bits) + v).mul_i64(-power).monotone(Ball::exp);
                (distance.clone(), distance)
            }
        };
        let extra = self.shared_bits(v).min(spare.into()) as u32;
        (self.origin.ball(bits + extra) + &distance.mul_i64(self.direction), slope)
    }

    /// The point at `v`.
    pub fn point(&self, task: &Task, v: &Float) -> Point {
        let bits = point_bits(task.bits) + v.prec();
        match &self.map {
            Map::Linear { .. } if v.is_zero() => self.origin.clone(),
            Map::Linear { end: End::Unexamined(far), .. } if *v == 1 => far.clone(),
            _ => Scalar::number(self.place(&Ball::with_val(bits, v), 0).0).into(),
        }
    }

    /// `s` for a linear chart, and `t` for a logarithmic one.
    fn local(&self, v: &ComplexBall) -> ComplexBall {
        match &self.map {
            Map::Linear { length, .. } => v.scaled(&length.rounded_to(v.precision())),
            Map::Logarithmic { start, .. } => v + &start.rounded_to(v.precision()).into(),
        }
    }

    fn shifted(&self, distance: &Form, cx: &Context) -> Form {
        let origin = Form::from(self.origin.value.at(cx.bits));
        origin.plus(&distance.times_fraction(self.direction, 1, cx), cx)
    }

    /// `x` and `|dx/dv|` on `v`, as forms apart from the ends.
    fn forms_apart(&self, v: &ComplexBall, cx: &Context) -> Result<[Form; 2], Fault> {
        let local = Form::within(self.local(v))?;
        let [distance, slope] = match &self.map {
            Map::Linear { length, .. } => [local, Form::within(length.rounded_to(cx.bits))?],
            Map::Logarithmic { power, .. } => {
                let distance = local.times_fraction(-power, 1, cx).exp(cx)?;
                [distance.clone(), distance]
            }
        };
        Ok([self.shifted(&distance, cx), slope])
    }

    /// The integrand times `|dx/dv|` on `v`, and `x`.
    fn apart(
        &self,
        task: &Task,
        v: &ComplexBall,
        cx: &Context,
    ) -> Result<Result<[Form; 2], Obstacle>, Failure> {
        let part = task.integrand.whole();
        let Ok([x, slope]) = self.forms_apart(v, cx) else { return Ok(Err(unknown(task))) };
        Ok(task.form(part, &x, &[], cx)?.map(|form| [form.times(&slope, cx), x]))
    }

    fn end_context(&self, v: &ComplexBall, is_analytic: bool) -> Context {
        let region = match self.map {
            Map::Linear { .. } => Region::Around(self.local(v)),
            Map::Logarithmic { .. } => Region::Logarithmic(self.local(v)),
        };
        Context { region, order: self.order, bits: v.precision(), is_analytic }
    }

    /// The integrand times `|dx/dv|`, as a form at the end.
    fn at_the_end(&self, task: &Task, cx: &Context) -> Result<Result<Form, Obstacle>, Failure> {
        let (distance, slope) = match &self.map {
            Map::Linear { length, .. } => {
                (Form::distance_to_the(1, cx), Scalar::number(length.rounded_to(cx.bits)).into())
            }
            Map::Logarithmic { power, .. } => {
                [*power; 2].map(|p| Form::distance_to_the(p, cx)).into()
            }
        };
        let x = self.shifted(&distance, cx);
        let form = task.form(task.integrand.whole(), &x, &self.origin.zeros, cx)?;
        Ok(form.map(|form| form.times(&slope, cx)))
    }

    /// Far out, `form |x|^order`; the form itself at a finite end.
    fn times_kernel(&self, form: &Form, order: usize, cx: &Context) -> Form {
        let power = if self.is_outward() { -Rational::from(order) } else { Rational::new() };
        form.times(&Form::distance_to_the(power, cx), cx)
    }

    /// From a form at the end: a bound on `v`, or on the integral over the context's ray.
    fn bound_of(
        &self,
        task: &Task,
        form: &Form,
        v: Option<&ComplexBall>,
        cx: &Context,
    ) -> Option<Bound> {
        let size = |form: &Form| if v.is_some() { form.bound(cx) } else { form.tail_bound(cx) };
        let s = Form::distance_to_the(1, cx);
        match &task.kernel {
            Kernel::Powers(centre) if self.is_outward() => {
                // The origin is 0, so |x - c| <= |x| (1 + |c s|).
                let centre = Ball::with_val(BOUND_BITS, centre).abs_upper();
                let growth = Magnitude::ONE + centre * s.range(cx).abs_upper();
                let last = size(&self.times_kernel(form, task.count - 1, cx))?;
                Some(Bound { first: size(form)?, ..Bound::growing(last, growth, task.count)? })
            }
            kernel => {
                let growth = kernel.growth(&self.shifted(&s, cx).range(cx));
                Bound::growing(size(form)?, growth, task.count)
            }
        }
    }

    fn bound_apart(
        &self,
        task: &Task,
        v: &ComplexBall,
        is_analytic: bool,
    ) -> Result<Bounded, Failure> {
        let mut bits = v.precision();
        if let Map::Logarithmic { has_tail_bound: false, .. } = self.map {
            // Forms at the end are of no help, so the distance from it must show in `x`.
            bits += self.shared_bits(&v.re).min(point_bits(task.bits).into()) as u32;
        }
        let cx = Context { region: Region::Apart, order: 0, bits, is_analytic };
        Ok(self.apart(task, &v.rounded_to(bits), &cx)?.and_then(|[form, x]| {
            let growth = task.kernel.growth(&x.range(&cx));
            let bound = form.bound(&cx).and_then(|first| Bound::growing(first, growth, task.count));
            bound.ok_or(unknown(task))
        }))
    }

    /// Bounds the integrands, times `|dx/dv|`, on `v`. If `is_analytic`, it also proves that they
    /// continue from the cell to analytic functions on `v`. `starts_at_zero` is true of the cell.
    pub fn bound(
        &self,
        task: &Task,
        v: &ComplexBall,
        starts_at_zero: bool,
        is_analytic: bool,
    ) -> Result<Bounded, Failure> {
        let apart = self.bound_apart(task, v, is_analytic)?;
        let tries_the_end = match &self.map {
            Map::Linear { end, .. } => {
                starts_at_zero && matches!(end, End::Regular) && apart.is_err()
            }
            // Within a factor of e, powers of `s` gain nothing by being kept symbolic.
            Map::Logarithmic { .. } => apart.is_err() || v.re.radius() > Magnitude::ONE,
        };
        if !tries_the_end || matches!(apart, Err(Obstacle { fault: Fault::Undefined(_), .. })) {
            return Ok(apart);
        }
        let cx = self.end_context(v, is_analytic);
        let at_the_end = self.at_the_end(task, &cx)?;
        let bound = |form: Form| self.bound_of(task, &form, Some(v), &cx).ok_or(unknown(task));
        Ok(match (apart, at_the_end.and_then(bound)) {
            (Ok(one), Ok(other)) => Ok(one.min(other)),
            (Ok(bound), Err(_)) => Ok(bound),
            (Err(_), other) => other,
        })
    }

    /// Bounds the integrals of the absolute values from `v` to infinity.
    pub fn tail(&self, task: &Task, v: &Float) -> Result<Bounded, Failure> {
        let t = self.local(&Ball::with_val(2 * BOUND_BITS, v).into()).re.lower();
        let region = Region::Ray(Ball::exact(t));
        let cx = Context { region, order: self.order, bits: 2 * BOUND_BITS, is_analytic: false };
        let form = self.at_the_end(task, &cx)?;
        Ok(form.and_then(|form| self.bound_of(task, &form, None, &cx).ok_or(unknown(task))))
    }

    /// `x`, and the integrand times `|dx/dv|`, at the precision of `v`. Of the ways to evaluate it,
    /// the first that `is_enough` is taken, or else the best.
    pub fn value(
        &self,
        task: &Task,
        v: &Ball,
        is_enough: impl Fn(&Ball, &Ball) -> bool,
    ) -> Result<(Ball, Ball), Failure> {
        let (bits, point) = (v.precision(), ComplexBall::from(v.clone()));
        let (x, slope) = self.place(v, point_bits(task.bits).max(2 * bits) - bits);
        let direct = || Ok(task.value(task.integrand.whole(), &x)?.rounded_to(bits) * &slope);
        // Closer to the end than the precision resolves, or where terms cancel.
        let at_the_end = |order: usize| {
            let cx = Context { order, ..self.end_context(&point, false) };
            let form = self.at_the_end(task, &cx)?;
            Ok(form.map_or_else(|_| Ball::whole_line(bits), |form| form.range(&cx).re))
        };
        // Where a part overflows although the whole does not.
        let apart = || {
            let cx = Context { region: Region::Apart, order: 0, bits, is_analytic: false };
            let forms = self.apart(task, &point, &cx)?;
            Ok(forms.map_or_else(|_| Ball::whole_line(bits), |[form, _]| form.range(&cx).re))
        };
        let is_logarithmic = matches!(self.map, Map::Logarithmic { .. });
        let mut best = Ball::whole_line(bits);
        for way in 0..4 {
            let found: Result<Ball, Failure> = match way {
                0 if is_logarithmic && self.shared_bits(v) > f64::from(bits) => {
                    at_the_end(self.order + 1)
                }
                1 => direct(),
                2 if is_logarithmic => at_the_end(self.order + 1),
                3 if !best.is_finite() => apart(),
                _ => continue,
            };
            let found = found?;
            if found.radius() < best.radius() {
                best = found;
            }
            if is_enough(&x, &best) {
                break;
            }
        }
        Ok((x, best))
    }
}

/// No single part is at fault.
fn unknown(task: &Task) -> Obstacle {
    Obstacle { part: task.integrand.whole(), fault: Fault::Unknown }
}

/// An `e` with `2^e` at least the width from `low` to `high`.
pub(super) fn width_exponent(low: &Float, high: &Float) -> i64 {
    exponent(Ball::with_val(32, high - low).abs_upper()).unwrap_or(i64::MAX >> 8)
}
