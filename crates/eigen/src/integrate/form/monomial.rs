//! The monomials `s^a t^k exp(E)`, and their ranges on a region.

use std::rc::Rc;

use rug::float::Special::Infinity;
use rug::{Float, Rational};

use super::{Context, Form, Region, Scalar, Term};
use crate::{Ball, ComplexBall, Magnitude};

/// `exp` of this still lies within MPFR's range.
const LARGEST_LOGARITHM: i32 = 100_000_000;
/// `exp` of this leaves room in an `f64` for a coefficient.
const LARGEST_ESTIMATE: f64 = 500.0;

/// `s^a t^k exp(E)`, where `t = -ln s`. It is positive for real `s` in (0, 1).
#[derive(Clone, Debug, Default)]
pub(super) struct Monomial {
    pub a: Rational,
    pub k: Rational,
    /// The terms of `E`, each with a multiple. Terms are shared, so that one cancels against itself
    /// although its coefficient is a ball.
    pub exponent: Vec<(Rc<Term>, Rational)>,
}

fn is_same(one: &Rc<Term>, other: &Rc<Term>) -> bool {
    let exact = one.coefficient.exact();
    Rc::ptr_eq(one, other)
        || (exact.is_some() && exact == other.coefficient.exact() && one.monomial == other.monomial)
}

/// True only if the two are the same function.
impl PartialEq for Monomial {
    fn eq(&self, other: &Self) -> bool {
        let occurs = |(term, multiple): &(Rc<Term>, Rational)| {
            other.exponent.iter().any(|(t, m)| m == multiple && is_same(term, t))
        };
        self.a == other.a
            && self.k == other.k
            && self.exponent.len() == other.exponent.len()
            && self.exponent.iter().all(occurs)
    }
}

impl Monomial {
    pub fn powers(a: impl Into<Rational>, k: impl Into<Rational>) -> Self {
        Self { a: a.into(), k: k.into(), exponent: Vec::new() }
    }

    /// `exp(term)`.
    pub fn exp(term: &Term, bits: u32) -> Self {
        let Some(multiple) = term.coefficient.as_rational() else {
            return Self { exponent: vec![(Rc::new(term.clone()), 1.into())], ..Self::default() };
        };
        if term.monomial == Self::powers(0, 1) {
            return Self::powers(-multiple.clone(), 0);
        }
        let unit = Term::new(Scalar::fraction(1, 1, bits), term.monomial.clone());
        Self { exponent: vec![(Rc::new(unit), multiple.clone())], ..Self::default() }
    }

    pub fn is_one(&self) -> bool {
        self.is_slow() && self.k.is_zero()
    }

    /// Whether it is a power of `t` alone.
    pub fn is_slow(&self) -> bool {
        self.a.is_zero() && self.exponent.is_empty()
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut exponent = self.exponent.clone();
        for (term, multiple) in &other.exponent {
            match exponent.iter_mut().find(|(own, _)| is_same(own, term)) {
                Some((_, own)) => *own += multiple,
                None => exponent.push((term.clone(), multiple.clone())),
            }
        }
        exponent.retain(|(_, multiple)| !multiple.is_zero());
        Self { a: (&self.a + &other.a).into(), k: (&self.k + &other.k).into(), exponent }
    }

    /// A power other than 0.
    pub fn pow(&self, power: &Rational) -> Self {
        let scaled = |value: &Rational| Rational::from(value * power);
        let exponent = self.exponent.iter().map(|(term, m)| (term.clone(), scaled(m))).collect();
        Self { a: scaled(&self.a), k: scaled(&self.k), exponent }
    }

    pub fn reciprocal(&self) -> Self {
        self.pow(&Rational::from(-1))
    }

    /// The terms of `E`.
    pub fn exponent_terms(&self) -> impl Iterator<Item = Term> {
        self.exponent.iter().map(|(term, multiple)| {
            Term::new(term.coefficient.scaled(multiple), term.monomial.clone())
        })
    }

    /// Estimates of `E` and of `ln(s^a t^k)` at `t`, for heuristics only. They are kept apart, since
    /// the first may swamp the second.
    pub fn estimate(&self, t: f64) -> [f64; 2] {
        let value = |(term, multiple): &(Rc<Term>, Rational)| {
            let size = term.monomial.estimate(t).iter().sum::<f64>().min(LARGEST_ESTIMATE);
            term.coefficient.ball().re.mid().to_f64() * multiple.to_f64() * size.exp()
        };
        let powers = self.k.to_f64() * t.max(1.0).ln() - self.a.to_f64() * t;
        [self.exponent.iter().map(value).sum(), powers]
    }

    fn exponent_range(&self, cx: &Context) -> ComplexBall {
        self.exponent_terms().fold(ComplexBall::zero(cx.bits), |sum, term| &sum + &term.range(cx))
    }

    /// Encloses a logarithm on a bounded region that keeps away from the end.
    fn logarithm(&self, cx: &Context) -> ComplexBall {
        let mut sum = self.exponent_range(cx);
        if let Region::Logarithmic(t) = &cx.region {
            sum -= &t.scaled(&Ball::with_val(cx.bits, &self.a));
            if !self.k.is_zero() {
                sum += &t.ln().scaled(&Ball::with_val(cx.bits, &self.k));
            }
        } else if !self.a.is_zero() || !self.k.is_zero() {
            return ComplexBall::whole_plane(cx.bits);
        }
        sum
    }

    /// `a`, if `s^a t^k` is analytic at the end.
    fn order_at_the_end(&self) -> Option<u32> {
        self.a.numer().to_u32().filter(|_| self.a.is_integer() && self.k.is_zero())
    }

    /// Encloses the values. On a bounded region, a finite result also proves it analytic there.
    pub fn range(&self, cx: &Context) -> ComplexBall {
        match &cx.region {
            _ if self.is_one() => ComplexBall::one(cx.bits),
            Region::Apart | Region::Logarithmic(_) => self.logarithm(cx).exp(),
            Region::Around(s) => match self.order_at_the_end() {
                Some(order) => s.powi(order.into()).times(&self.exponent_range(cx).exp()),
                None => ComplexBall::whole_plane(cx.bits),
            },
            Region::Ray(_) => {
                let is_level = self.a.is_zero() && self.k.is_zero();
                let level = is_level.then(|| self.exponent_range(cx).exp());
                level.filter(ComplexBall::is_finite).unwrap_or_else(|| {
                    let top = Ball::exact(self.log_supremum(cx)).exp();
                    Ball::zero(cx.bits).union(&top).into()
                })
            }
        }
    }

    /// At least `ln |self|` on the region; infinite if no bound is found. It does not overflow where
    /// [`range`](Self::range) does.
    pub fn log_supremum(&self, cx: &Context) -> Float {
        let bound = match &cx.region {
            Region::Apart | Region::Logarithmic(_) => Some(self.logarithm(cx)),
            Region::Around(s) => self.order_at_the_end().map(|order| {
                let power = ln(s.abs_upper(), cx.bits).mul_i64(order.into());
                &self.exponent_range(cx) + &power.into()
            }),
            Region::Ray(start) => self.log_supremum_beyond(start, cx).map(Into::into),
        };
        let bound = bound.filter(ComplexBall::is_finite);
        bound.map_or_else(|| Float::with_val(cx.bits, Infinity), |bound| bound.re.upper())
    }

    /// The upper end of the result is at least `ln self` for all `t >= start >= 1`.
    fn log_supremum_beyond(&self, start: &Ball, cx: &Context) -> Option<Ball> {
        let [a, k] = [&self.a, &self.k].map(|power| Ball::with_val(cx.bits, power));
        let (mut sum, mut unbounded) = (Ball::zero(cx.bits), Vec::new());
        for term in self.exponent_terms() {
            match term.range(cx) {
                range if range.is_finite() => sum += &range.re,
                _ => unbounded.push(term),
            }
        }
        if unbounded.is_empty() {
            // k ln t - a t falls everywhere if k <= 0 <= a. For k, a > 0 it peaks at t = k / a.
            if self.a.is_negative() || (self.a.is_zero() && self.k.is_positive()) {
                return None;
            }
            let peak = self.k.is_positive().then(|| &k / &a);
            let t = peak.filter(|peak| !(start - peak).is_positive());
            let t = t.as_ref().unwrap_or(start);
            return Some(sum + &(t.ln() * &k) - &(a * t));
        }
        // ln t >= ln T, and by concavity ln t <= ln T - 1 + t / T.
        sum += &(start.ln() * &k);
        let mut slope = Scalar::exactly(-self.a.clone(), cx.bits);
        if self.k.is_positive() {
            sum -= &k;
            slope = slope.plus(&Scalar::number(k / start));
        }
        unbounded.push(Term::new(slope, Self::powers(0, 1)));
        let rest = Form::merged(unbounded);
        if rest.is_zero() {
            return Some(sum);
        }
        // The rest is m w with w < 0, so it is at most sup w inf m; and inf m = 1 / sup (1 / m).
        let factored = rest.factored(cx).filter(|rest| rest.range.re.is_negative())?;
        let least = -factored.monomial.reciprocal().log_supremum(cx);
        let least = match least.is_finite() {
            true => Ball::exact(least.min(&Float::with_val(32, LARGEST_LOGARITHM))).exp(),
            false => Ball::zero(cx.bits),
        };
        Some(sum + &(least * &Ball::exact(factored.range.re.upper())))
    }
}

/// The upper end of the result is at least `ln size`.
pub(super) fn ln(size: Magnitude, bits: u32) -> Ball {
    Ball::with_val(bits, size.to_float()).ln()
}
