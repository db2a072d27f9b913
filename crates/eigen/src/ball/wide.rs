//! Interval arithmetic on the ends of wide balls (Moore 1966), where a midpoint and a slope would
//! lose the sign of the result.

use rug::Float;
use rug::float::Round;

use super::{Ball, Magnitude};

/// Below a radius of 2^-NARROW_BITS, the slope's bound is within a few percent of the best one.
pub(super) const NARROW_BITS: i64 = 6;

#[doc(hidden)]
impl Ball {
    /// Whether the radius is small beside both 1 and the midpoint.
    fn is_narrow(&self) -> bool {
        self.radius <= Magnitude::pow2(-NARROW_BITS) && self.accuracy() >= NARROW_BITS
    }

    /// The range of a function that is monotone on the ball, from its values at the ends.
    pub fn monotone(&self, function: impl Fn(&Ball) -> Ball) -> Ball {
        if !self.is_finite() {
            return self.clone();
        }
        if self.is_narrow() {
            return function(self);
        }
        function(&Ball::exact(self.lower())).union(&function(&Ball::exact(self.upper())))
    }

    /// The range of a function that is even, and monotone on either side of 0.
    pub fn even_monotone(&self, function: impl Fn(&Ball) -> Ball) -> Ball {
        if !self.is_finite() || !self.may_be_zero() {
            return self.monotone(function);
        }
        let farthest = Ball::with_val(self.precision(), self.abs_upper().to_float());
        function(&Ball::zero(self.precision())).union(&function(&farthest))
    }

    /// The product. Its extremes lie at corners, which are used if both factors are wide.
    pub fn times(&self, other: &Ball) -> Ball {
        let is_wide = |ball: &Ball| ball.accuracy() < NARROW_BITS && !ball.mid.is_zero();
        if !is_wide(self) || !is_wide(other) {
            return self * other;
        }
        let precision = self.precision().max(other.precision());
        let ([a, b], [c, d]) = ([self, other]).map(|x| [x.lower(), x.upper()]).into();
        let corners = |round| {
            [(&a, &c), (&a, &d), (&b, &c), (&b, &d)]
                .map(|(x, y)| Float::with_val_round(precision, x * y, round).0)
        };
        let [p, q, r, s] = corners(Round::Down);
        let lowest = p.min(&q).min(&r).min(&s);
        let [p, q, r, s] = corners(Round::Up);
        Ball::between(precision, &lowest, &p.max(&q).max(&r).max(&s))
    }

    /// The ranges of the sine and the cosine.
    pub fn sin_cos_range(&self) -> (Ball, Ball) {
        if !self.is_finite() || self.radius <= Magnitude::pow2(-NARROW_BITS) {
            return (self.sin(), self.cos());
        }
        let precision = self.precision();
        let half_turns = self / &Ball::pi(precision);
        // Between its ends a wave has extremes only where `phase` is whole: (-1)^phase.
        // An end that is rounded past an extreme does no harm. The extreme is left out only if it
        // is a last place of `phase` away, which from |x| = 2 pi on is over half a last place of x.
        // Nearer to 0, the wave at that end is within its own rounding of the extreme.
        let range = |wave: fn(&Ball) -> Ball, phase: Ball| {
            if phase.radius >= Magnitude::ONE {
                return Ball::zero(precision).widened(Magnitude::ONE);
            }
            let ends = wave(&Ball::exact(self.lower())).union(&wave(&Ball::exact(self.upper())));
            let (first, last) = (phase.lower().ceil(), phase.upper().floor());
            if first > last {
                ends
            } else if first < last {
                Ball::zero(precision).widened(Magnitude::ONE)
            } else {
                let is_even = (first >> 1u32).is_integer();
                ends.union(&Ball::with_val(precision, if is_even { 1 } else { -1 }))
            }
        };
        let sine = range(Ball::sin, &half_turns - &Ball::with_val(precision, 0.5));
        (sine, range(Ball::cos, half_turns))
    }
}
