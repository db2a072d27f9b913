//! Field operations on real balls.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use rug::float::Round::Nearest;
use rug::ops::{AddAssignRound, DivAssignRound, MulAssignRound, SubAssignRound};
use rug::{Float, Integer};

use super::real::rounding_error;
use super::{Ball, Magnitude};
use crate::interrupt::checkpoint;

/// `|xy - ab| <= |a| s + |b| r + r s` for `|x - a| <= r` and `|y - b| <= s`.
#[inline]
fn product_spread(a: &Ball, b: &Ball) -> Magnitude {
    checkpoint();
    if !a.is_finite() || !b.is_finite() {
        // The whole line also stands for an undefined value, which a factor zero must not hide.
        return Magnitude::INFINITY;
    }
    Magnitude::from_float(&a.mid) * b.radius + b.abs_upper() * a.radius
}

/// `|x/y - a/b| = |(x-a) b - (y-b) a| / |b y| <= (r + s |a|/|b|) / (|b| - s)`.
#[inline]
fn quotient_spread(a: &Ball, b: &Ball) -> Magnitude {
    let ratio = Magnitude::from_float(&a.mid) / Magnitude::from_float_down(&b.mid);
    (a.radius + b.radius * ratio) / b.abs_lower()
}

#[inline]
fn sum_spread(a: &Ball, b: &Ball) -> Magnitude {
    a.radius + b.radius
}

/// The operator on references, in place, and on a left operand given by value.
macro_rules! operator {
    ($Op:ident $op:ident, $Assign:ident $assign:ident, $assign_round:ident, $spread:ident) => {
        impl $Op<&Ball> for &Ball {
            type Output = Ball;
            #[inline]
            fn $op(self, other: &Ball) -> Ball {
                let precision = self.precision().max(other.precision());
                Ball::with_val(precision, (&self.mid).$op(&other.mid)).widened($spread(self, other))
            }
        }

        impl $Assign<&Ball> for Ball {
            #[inline]
            fn $assign(&mut self, other: &Ball) {
                let spread = $spread(self, other);
                let direction = self.mid.$assign_round(&other.mid, Nearest);
                self.finish(spread, direction);
            }
        }

        impl $Op<&Ball> for Ball {
            type Output = Ball;
            #[inline]
            fn $op(mut self, other: &Ball) -> Ball {
                if self.precision() < other.precision() {
                    return (&self).$op(other);
                }
                self.$assign(other);
                self
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, add_assign_round, sum_spread);
operator!(Sub sub, SubAssign sub_assign, sub_assign_round, sum_spread);
operator!(Mul mul, MulAssign mul_assign, mul_assign_round, product_spread);
operator!(Div div, DivAssign div_assign, div_assign_round, quotient_spread);

impl Neg for Ball {
    type Output = Ball;
    #[inline]
    fn neg(self) -> Ball {
        Ball { mid: -self.mid, radius: self.radius }
    }
}

impl Neg for &Ball {
    type Output = Ball;
    #[inline]
    fn neg(self) -> Ball {
        -self.clone()
    }
}

impl Ball {
    /// Sets the radius after the midpoint was rounded in `direction`.
    #[inline]
    fn finish(&mut self, spread: Magnitude, direction: Ordering) {
        self.radius = spread + rounding_error(&self.mid, direction);
        self.normalize();
    }

    /// `self += a * b`, with one rounding.
    #[inline]
    pub fn add_mul(&mut self, a: &Ball, b: &Ball) {
        let direction = self.mid.add_assign_round(&a.mid * &b.mid, Nearest);
        self.finish(self.radius + product_spread(a, b), direction);
    }

    /// `self -= a * b`, with one rounding.
    #[inline]
    pub fn sub_mul(&mut self, a: &Ball, b: &Ball) {
        let direction = self.mid.sub_assign_round(&a.mid * &b.mid, Nearest);
        self.finish(self.radius + product_spread(a, b), direction);
    }

    /// The square.
    pub fn square(&self) -> Ball {
        Ball::with_val(self.precision(), self.mid.square_ref()).widened(product_spread(self, self))
    }

    /// The reciprocal.
    pub fn recip(&self) -> Ball {
        Ball::one(self.precision()) / self
    }

    /// The absolute value.
    pub fn abs(&self) -> Ball {
        Ball { mid: self.mid.clone().abs(), radius: self.radius }
    }

    /// `self * 2^shift`.
    pub fn mul_pow2(&self, shift: i32) -> Ball {
        Ball::with_val(self.precision(), &self.mid << shift)
            .widened(self.radius.mul_pow2(shift.into()))
    }

    /// `self * factor`.
    pub fn mul_integer(&self, factor: &Integer) -> Ball {
        Ball::with_val(self.precision(), &self.mid * factor)
            .widened(self.radius * Magnitude::from_integer(factor))
    }

    /// `self * factor`.
    pub fn mul_i64(&self, factor: i64) -> Ball {
        Ball::with_val(self.precision(), &self.mid * factor)
            .widened(self.radius * Magnitude::from_u64(factor.unsigned_abs()))
    }

    /// `self / divisor`.
    pub fn div_i64(&self, divisor: i64) -> Ball {
        self / &Ball::exact(Float::with_val(64, divisor)).rounded_to(self.precision().min(64))
    }

    /// `self^power`, by repeated squaring.
    pub fn powi(&self, power: i64) -> Ball {
        let size = power.unsigned_abs();
        let mut result = Ball::one(self.precision());
        for bit in (0..u64::BITS - size.leading_zeros()).rev() {
            result = result.square();
            if size >> bit & 1 == 1 {
                result *= self;
            }
        }
        if power < 0 { result.recip() } else { result }
    }
}
