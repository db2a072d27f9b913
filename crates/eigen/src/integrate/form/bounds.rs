//! What a form says about the size of a function and of its integral.

use rug::float::Round;
use rug::{Float, Rational};

use super::monomial::{Monomial, ln};
use super::{Context, Form, Region};
use crate::Ball;

/// Binary logarithms of bounds lie within this, so that sums of a few cannot overflow.
const LARGEST_BOUND: i64 = 1 << 52;

/// At least `logarithm / ln 2`.
fn in_bits(logarithm: Ball) -> Option<i64> {
    let bits = logarithm / &Ball::with_val(64, 2).ln();
    let upper = bits.is_finite().then(|| bits.upper().to_f64_round(Round::Up).ceil())?;
    (upper < LARGEST_BOUND as f64).then(|| (upper as i64).max(-LARGEST_BOUND))
}

impl Form {
    /// A `b` with `|self| <= 2^b` on the region. If there is one in an analytic context, the form is
    /// analytic there.
    pub fn bound(&self, cx: &Context) -> Option<i64> {
        let mut largest = -LARGEST_BOUND;
        for term in &self.terms {
            let coefficient = ln(term.coefficient.ball().abs_upper(), cx.bits);
            largest =
                largest.max(in_bits(coefficient + &Ball::exact(term.monomial.log_supremum(cx)))?);
        }
        Some(largest + i64::from(self.terms.len().next_power_of_two().ilog2()))
    }

    /// A `b` such that the integral of `|self|` in `t` over a ray is at most `2^b`.
    pub fn tail_bound(&self, cx: &Context) -> Option<i64> {
        let Region::Ray(start) = &cx.region else { return None };
        // If |f| t^(1+e) <= B from T on, the integral is at most B T^-e / e. Here e = 2^-shift.
        [0, 3].into_iter().find_map(|shift| {
            let margin = Monomial::powers(0, (Rational::from(1) >> shift) + 1u8);
            let fall = in_bits(-start.ln().mul_pow2(-shift))?;
            Some(self.times_monomial(&margin).bound(cx)? + fall + i64::from(shift))
        })
    }

    /// Whether the integral in `t` over a ray is proved to diverge, because `|self| >= c / t` there
    /// for some `c > 0`, and the sign does not change.
    pub fn diverges(&self, cx: &Context) -> bool {
        let is_ray = matches!(cx.region, Region::Ray(_));
        is_ray
            && self.factored(cx).is_some_and(|factored| {
                let inverse = factored.monomial.times(&Monomial::powers(0, 1)).reciprocal();
                !factored.range.re.may_be_zero() && Float::is_finite(&inverse.log_supremum(cx))
            })
    }
}
