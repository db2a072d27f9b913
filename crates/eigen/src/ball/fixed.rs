//! Balls in fixed point, for long runs of sums and of products by short integers, which are exact there.

use rug::Integer;

use super::{Ball, Magnitude};
use crate::limbs::shift;

/// A number within `error` of `count`, both over a power of two that the user keeps.
#[derive(Clone)]
pub(crate) struct Fixed {
    pub count: Integer,
    pub error: Magnitude,
}

impl Fixed {
    pub const ZERO: Self = Self { count: Integer::new(), error: Magnitude::ZERO };

    /// Encloses `ball` over `2^scale`. `None` if its midpoint is not finite.
    pub fn new(ball: &Ball, scale: i64) -> Option<Self> {
        let (count, exponent) = ball.mid().to_integer_exp()?;
        let mut fixed = Self { count, error: Magnitude::ZERO };
        if !fixed.count.is_zero() {
            fixed.shift(i64::from(exponent) + scale);
        }
        fixed.error += ball.radius().mul_pow2(scale);
        Some(fixed)
    }

    /// Multiplies by `2^places`.
    pub fn shift(&mut self, places: i64) {
        // A floor errs by less than 1, and only if it drops a bit that is set.
        let is_inexact = self.count.find_one(0).is_some_and(|lowest| i64::from(lowest) < -places);
        shift(&mut self.count, places);
        self.error = self.error.mul_pow2(places) + Magnitude::from_u64(is_inexact.into());
    }

    /// Encloses the number, if it is over `2^scale`.
    pub fn to_ball(&self, scale: i64, precision: u32) -> Ball {
        let Ok(places) = i32::try_from(-scale) else { return Ball::whole_line(precision) };
        Ball::with_val(precision, &self.count).widened(self.error).mul_pow2(places)
    }
}
