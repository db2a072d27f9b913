//! Signed numbers of three limbs. Each stands for an integer or, divided by `2^192`, for a fraction
//! in `[-1/2, 1/2)`. Sums wrap around.

use rug::Integer;

/// A [`Triple::times`] is less than this many last places below the exact product.
pub(crate) const PRODUCT_ERROR: f64 = 6.0;

#[inline(always)]
fn product(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// The integer `high 2^64 + low`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Triple {
    pub high: i128,
    pub low: u64,
}

impl Triple {
    pub const ZERO: Self = Self { high: 0, low: 0 };
    pub const BITS: i64 = 192;

    #[inline(always)]
    pub fn from_i128(x: i128) -> Self {
        Self { high: x >> 64, low: x as u64 }
    }

    #[inline(always)]
    pub fn top(self) -> i64 {
        (self.high >> 64) as i64
    }

    /// The two lower limbs.
    #[inline(always)]
    pub fn bottom(self) -> i128 {
        self.high << 64 | i128::from(self.low)
    }

    /// Whether the fraction lies in `[-2^-bits, 2^-bits)`, for `2 <= bits <= 64`.
    #[inline(always)]
    pub fn is_below(self, bits: u32) -> bool {
        (self.top().wrapping_add(1 << (64 - bits)) as u64) < 2 << (64 - bits)
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        let (low, carry) = self.low.overflowing_add(other.low);
        Self { high: self.high.wrapping_add(other.high).wrapping_add(carry.into()), low }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        let (low, borrow) = self.low.overflowing_sub(other.low);
        Self { high: self.high.wrapping_sub(other.high).wrapping_sub(borrow.into()), low }
    }

    /// The product by a fraction. Three floors and the three lowest products lose less than 1 each.
    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        let limbs = |x: Self| [x.low, x.high as u64, x.top() as u64];
        let ([a0, a1, a2], [b0, b1, b2]) = (limbs(self), limbs(other));
        // A product of limbs leaves room for two more limbs.
        let first = product(a2, b1) + (product(a2, b0) >> 64) + (product(a1, b1) >> 64);
        let second = product(a1, b2) + (product(a0, b2) >> 64) + u128::from(first as u64);
        let high = product(a2, b2) + (first >> 64) + (second >> 64);
        // Read as unsigned, a negative fraction is too large by 1.
        let excess = |x: Self, sign: i64| Self {
            high: x.high & i128::from(sign >> 63),
            low: x.low & (sign >> 63) as u64,
        };
        Self { high: high as i128, low: second as u64 }
            .minus(excess(self, other.top()))
            .minus(excess(other, self.top()))
    }

    /// `floor(self word / 2^64)`
    #[inline(always)]
    pub fn times_word(self, word: u64) -> Self {
        let middle = product(self.high as u64, word) + (product(self.low, word) >> 64);
        let high = i128::from(self.top()) * i128::from(word) + (middle >> 64) as i128;
        Self { high, low: middle as u64 }
    }

    /// Times `2^places`, for `places < 64`.
    #[inline(always)]
    pub fn raised(self, places: u32) -> Self {
        let places = places % 64;
        let carried = self.low >> 1 >> (63 - places);
        Self { high: self.high << places | i128::from(carried), low: self.low << places }
    }

    /// `None` if it does not fit.
    pub fn new(x: &Integer) -> Option<Self> {
        Some(Self { high: Integer::from(x >> 64u32).to_i128()?, low: x.to_u64_wrapping() })
    }

    pub fn to_integer(self) -> Integer {
        (Integer::from(self.high) << 64u32) + self.low
    }

    #[inline(always)]
    pub fn times_integer(self, factor: u64) -> Self {
        let low = product(self.low, factor);
        let high = self.high.wrapping_mul(factor.into()).wrapping_add((low >> 64) as i128);
        Self { high, low: low as u64 }
    }

    /// The most places by which it can be raised. For 0 that is 191.
    #[inline(always)]
    pub fn spare_bits(self) -> i64 {
        let sign = self.top() >> 63;
        let zeros = match self.top() ^ sign {
            0 => 64 + (self.bottom() ^ i128::from(sign)).leading_zeros(),
            top => top.leading_zeros(),
        };
        i64::from(zeros) - 1
    }

    /// `floor(self 2^places)`, if that fits.
    #[inline(always)]
    pub fn shifted(self, places: i64) -> Self {
        if places >= 0 {
            self.raised_far(places as u64)
        } else {
            self.lowered(places.unsigned_abs())
        }
    }

    /// Times `2^places`, if that fits.
    #[inline(always)]
    pub fn raised_far(self, places: u64) -> Self {
        match places {
            0..64 => self.raised(places as u32),
            64..192 => Self { high: self.bottom() << (places - 64), low: 0 },
            _ => Self::ZERO,
        }
    }

    /// `floor(self / 2^places)`
    #[inline(always)]
    pub fn lowered(self, places: u64) -> Self {
        match places {
            0..64 => Self { high: self.high >> places, low: (self.bottom() >> places) as u64 },
            _ => Self::from_i128(self.high >> (places - 64).min(127)),
        }
    }

    /// The integer, within a relative `2^-52`.
    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        let spare = self.spare_bits();
        self.raised_far(spare as u64).top() as f64 * super::power_of_two(128 - spare)
    }
}
