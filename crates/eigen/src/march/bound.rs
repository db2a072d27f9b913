//! The arithmetic of error bounds. Each inequality of the march is written once over [`Bound`], for
//! [`Magnitude`]s at any precision and for [`Double`]s in the short march.

use std::ops::{Add, Div, Mul};

use crate::Magnitude;
use crate::limbs::power_of_two;

/// A number that is not negative. The operators round up, and the methods named `…_down` down.
pub(super) trait Bound:
    Copy + PartialOrd + Add<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn exact(count: u32) -> Self;
    /// At least `self 2^places`.
    fn scaled(self, places: i64) -> Self;
    fn mul_down(self, other: Self) -> Self;
    /// At most `max(self - other, 0)`.
    fn sub_down(self, other: Self) -> Self;
    fn sqrt_down(self) -> Self;
    fn larger(self, other: Self) -> Self;
}

impl Bound for Magnitude {
    #[inline]
    fn exact(count: u32) -> Self {
        Self::from_u64(count.into())
    }
    #[inline]
    fn scaled(self, places: i64) -> Self {
        self.mul_pow2(places)
    }
    #[inline]
    fn mul_down(self, other: Self) -> Self {
        self.mul_down(other)
    }
    #[inline]
    fn sub_down(self, other: Self) -> Self {
        self.sub_down(other)
    }
    #[inline]
    fn sqrt_down(self) -> Self {
        self.sqrt_down()
    }
    #[inline]
    fn larger(self, other: Self) -> Self {
        self.max(other)
    }
}

/// A bound in `f64`. NaN passes through every operation that rounds up, and fails every check.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Double(pub f64);

/// Covers the rounding of an operation, and of the two that apply this margin.
const MARGIN: f64 = power_of_two(-50);
/// Covers an underflow, and keeps products clear of the slow subnormal numbers.
const TINY: f64 = power_of_two(-500);

impl Double {
    /// At least any number that is within a relative `2^-52` of `x >= 0`, or underflows to it.
    #[inline(always)]
    pub fn above(x: f64) -> Self {
        Self(x * (1.0 + MARGIN) + TINY)
    }

    /// At most the size of any number that is within a relative `2^-52` of `x`, or overflows to it.
    #[inline(always)]
    pub fn below(x: f64) -> Self {
        Self(if x > TINY {
            (if x < f64::MAX { x } else { f64::MAX }) * (1.0 - MARGIN)
        } else {
            0.0
        })
    }

    /// At least `self - other`, or 0.
    #[inline(always)]
    pub fn sub_up(self, other: Self) -> Self {
        if self <= other { Self(0.0) } else { Self::above(self.0 - other.0) }
    }
}

impl Bound for Double {
    #[inline(always)]
    fn exact(count: u32) -> Self {
        Self(count.into())
    }
    #[inline(always)]
    fn scaled(self, places: i64) -> Self {
        let factor = if places > 1000 { f64::INFINITY } else { power_of_two(places.max(-1000)) };
        Self(self.0 * factor + TINY)
    }
    #[inline(always)]
    fn mul_down(self, other: Self) -> Self {
        Self::below(self.0 * other.0)
    }
    #[inline(always)]
    fn sub_down(self, other: Self) -> Self {
        Self::below(self.0 - other.0)
    }
    #[inline(always)]
    fn sqrt_down(self) -> Self {
        Self::below(self.0.sqrt())
    }
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        if self.0 > other.0 || self.0.is_nan() { self } else { other }
    }
}

macro_rules! rounded_up {
    ($($Trait:ident $method:ident),*) => {$(
        impl $Trait for Double {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::above(self.0.$method(other.0))
            }
        }
    )*};
}

rounded_up!(Add add, Mul mul, Div div);
