//! Short non-negative numbers for error bounds.

use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign};

use rug::float::{Round, Special};
use rug::{Float, Integer};

use super::significand::leading_bits;

/// Exponents are kept within this range, so that sums of a few never overflow an `i64`.
const EXPONENT_LIMIT: i64 = 1 << 48;

/// A non-negative bound with a 32-bit mantissa and a wide exponent, or infinity.
///
/// The operators round **up**; the methods named `…_down` round down. All of it is integer
/// arithmetic.
///
/// ```
/// use exactquad_eigen::Magnitude;
/// let third = Magnitude::ONE / Magnitude::from_u64(3);
/// assert!(third * Magnitude::from_u64(3) >= Magnitude::ONE);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Magnitude {
    // The value is mantissa * 2^(exponent - 32) with the mantissa's top bit set, so the derived
    // order is the numerical one.
    exponent: i64,
    mantissa: u32,
}

impl Magnitude {
    /// Zero.
    pub const ZERO: Self = Self { exponent: i64::MIN, mantissa: 0 };
    /// One.
    pub const ONE: Self = Self { exponent: 1, mantissa: 1 << 31 };
    /// No bound at all.
    pub const INFINITY: Self = Self { exponent: i64::MAX, mantissa: u32::MAX };

    /// `value * 2^shift`, rounded in the given direction.
    #[inline]
    fn rounded(value: u64, shift: i64, up: bool) -> Self {
        if value == 0 {
            return Self::ZERO;
        }
        let zeros = value.leading_zeros();
        let aligned = value << zeros;
        let mut exponent = shift.saturating_add(64 - i64::from(zeros));
        let mut mantissa = (aligned >> 32) + u64::from(up && aligned as u32 != 0);
        if mantissa >> 32 != 0 {
            mantissa >>= 1;
            exponent = exponent.saturating_add(1);
        }
        let mantissa = mantissa as u32;
        if exponent > EXPONENT_LIMIT {
            if up { Self::INFINITY } else { Self { exponent: EXPONENT_LIMIT, mantissa } }
        } else if exponent < -EXPONENT_LIMIT {
            if up { Self { exponent: -EXPONENT_LIMIT, mantissa } } else { Self::ZERO }
        } else {
            Self { exponent, mantissa }
        }
    }

    /// `2^exponent`.
    #[inline]
    pub fn pow2(exponent: i64) -> Self {
        Self::rounded(1, exponent, true)
    }

    /// At least `value`.
    #[inline]
    pub fn from_u64(value: u64) -> Self {
        Self::rounded(value, 0, true)
    }

    /// Exactly `mantissa 2^(exponent - 32)`, for a mantissa with its top bit set and an exponent
    /// within 2^48 of zero.
    #[inline]
    pub(crate) fn from_parts(mantissa: u32, exponent: i64) -> Self {
        debug_assert!(mantissa >> 31 == 1 && exponent.abs() <= EXPONENT_LIMIT);
        Self { exponent, mantissa }
    }

    /// At least `|x|`; infinite for NaN.
    #[inline]
    pub fn from_float(x: &Float) -> Self {
        match leading_bits(x) {
            Some((mantissa, exponent)) => {
                Self::rounded(u64::from(mantissa) + 1, exponent - 32, true)
            }
            None if x.is_zero() => Self::ZERO,
            None => Self::INFINITY,
        }
    }

    /// At most `|x|`; zero for anything not finite.
    #[inline]
    pub fn from_float_down(x: &Float) -> Self {
        leading_bits(x).map_or(Self::ZERO, |(mantissa, exponent)| Self { exponent, mantissa })
    }

    /// At least `|x|`.
    pub fn from_integer(x: &Integer) -> Self {
        Self::from_float(&Float::with_val_round(32, x, Round::AwayZero).0)
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0
    }

    /// Whether this bounds anything.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.exponent != i64::MAX
    }

    /// The `e` with `2^(e-1) <= self < 2^e`, unless this is zero or infinite.
    #[inline]
    pub fn exponent(self) -> Option<i64> {
        (!self.is_zero() && self.is_finite()).then_some(self.exponent)
    }

    /// At least `self * 2^shift`, and exactly that for exponents below 2^48.
    #[inline]
    pub fn mul_pow2(self, shift: i64) -> Self {
        let in_range = |exponent: i64| (-EXPONENT_LIMIT..=EXPONENT_LIMIT).contains(&exponent);
        match self.exponent() {
            Some(e) if in_range(e.saturating_add(shift)) => Self { exponent: e + shift, ..self },
            Some(e) => Self::rounded(self.mantissa.into(), (e - 32).saturating_add(shift), true),
            None => self,
        }
    }

    /// At most `self * other`.
    #[inline]
    pub fn mul_down(self, other: Self) -> Self {
        self.product(other, false)
    }

    #[inline]
    fn product(self, other: Self, up: bool) -> Self {
        if self.is_zero() || other.is_zero() {
            Self::ZERO
        } else if !self.is_finite() || !other.is_finite() {
            Self::INFINITY
        } else {
            let product = u64::from(self.mantissa) * u64::from(other.mantissa);
            Self::rounded(product, self.exponent + other.exponent - 64, up)
        }
    }

    /// The mantissa times 2^31, in units of `2^(exponent - 63)` for an `exponent` no smaller than
    /// its own.
    #[inline]
    fn aligned_to(self, exponent: i64, up: bool) -> u64 {
        let gap = (exponent - self.exponent).min(63) as u32;
        let wide = u64::from(self.mantissa) << 31;
        (wide >> gap) + u64::from(up && wide & ((1 << gap) - 1) != 0)
    }

    #[inline]
    fn sum(self, other: Self, up: bool) -> Self {
        let (large, small) = if self >= other { (self, other) } else { (other, self) };
        if small.is_zero() || !large.is_finite() {
            return large;
        }
        let sum = (u64::from(large.mantissa) << 31) + small.aligned_to(large.exponent, up);
        Self::rounded(sum, large.exponent - 63, up)
    }

    /// At most `self + other`.
    #[inline]
    pub(crate) fn add_down(self, other: Self) -> Self {
        self.sum(other, false)
    }

    /// At most `max(self - other, 0)`.
    #[inline]
    pub fn sub_down(self, other: Self) -> Self {
        if self <= other {
            return Self::ZERO;
        }
        if other.is_zero() || !self.is_finite() {
            return self;
        }
        let difference = (u64::from(self.mantissa) << 31) - other.aligned_to(self.exponent, true);
        Self::rounded(difference, self.exponent - 63, false)
    }

    /// At least the square root.
    pub fn sqrt(self) -> Self {
        self.root(true)
    }

    /// At most the square root.
    pub fn sqrt_down(self) -> Self {
        self.root(false)
    }

    fn root(self, up: bool) -> Self {
        let Some(exponent) = self.exponent() else { return self };
        // Shift by 31 or 32 places, whichever leaves an even power of two.
        let shift = 32 - (exponent & 1);
        let square = u64::from(self.mantissa) << shift;
        let root = square.isqrt();
        Self::rounded(
            root + u64::from(up && root * root != square),
            (exponent - 32 - shift) / 2,
            up,
        )
    }

    /// At least `self^power`.
    pub fn pow(self, power: u64) -> Self {
        (0..u64::BITS - power.leading_zeros()).rev().fold(Self::ONE, |result, bit| {
            if power >> bit & 1 == 1 { result * result * self } else { result * result }
        })
    }

    /// At least `self`, and exactly that within MPFR's exponent range.
    pub fn to_float(self) -> Float {
        if self.is_zero() {
            return Float::new(32);
        }
        if self.exponent > i64::from(rug::float::exp_max()) {
            return Float::with_val(32, Special::Infinity);
        }
        let exponent = self.exponent.max(i64::from(rug::float::exp_min()));
        Float::with_val(32, self.mantissa) << (exponent - 32) as i32
    }

    /// An estimate of the binary logarithm, for heuristics only.
    pub fn log2(self) -> f64 {
        match self.exponent() {
            Some(exponent) => f64::from(self.mantissa).log2() + (exponent - 32) as f64,
            None if self.is_zero() => f64::NEG_INFINITY,
            None => f64::INFINITY,
        }
    }
}

impl Add for Magnitude {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        self.sum(other, true)
    }
}

/// Zero times infinity is zero: infinity stands for an unknown finite number.
impl Mul for Magnitude {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        self.product(other, true)
    }
}

/// Division by zero gives infinity. For an upper bound, divide by a lower bound.
impl Div for Magnitude {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        if other.is_zero() || !self.is_finite() {
            Self::INFINITY
        } else if self.is_zero() || !other.is_finite() {
            Self::ZERO
        } else {
            let quotient = (u64::from(self.mantissa) << 32).div_ceil(other.mantissa.into());
            Self::rounded(quotient, self.exponent - other.exponent - 32, true)
        }
    }
}

impl AddAssign for Magnitude {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl MulAssign for Magnitude {
    #[inline]
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}

impl fmt::Debug for Magnitude {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_float().to_string_radix_round(10, Some(3), Round::Up))
    }
}
