//! The size of an integer, read from its top limbs.

use rug::Integer;

use crate::Magnitude;

const LIMB_BITS: i64 = gmp_mpfr_sys::gmp::LIMB_BITS as i64;
const _: () = assert!(LIMB_BITS == 64, "the limb arithmetic needs a 64-bit target");

/// The least `b` with `|x| < 2^b`.
#[inline]
pub(crate) fn bit_length(x: &Integer) -> i64 {
    let limbs = x.as_limbs();
    limbs.last().map_or(0, |top| LIMB_BITS * limbs.len() as i64 - i64::from(top.leading_zeros()))
}

/// `(m, e)` with `m 2^e <= |x| < (m + 1) 2^e`, and the top bit of `m` set unless `x` is zero.
#[inline]
fn leading(x: &Integer) -> (u64, i64) {
    let (top, next) = match *x.as_limbs() {
        [] => return (0, 0),
        [top] => (top, 0),
        [.., next, top] => (top, next),
    };
    let aligned = (u128::from(top) << 64 | u128::from(next)) << top.leading_zeros();
    ((aligned >> 64) as u64, bit_length(x) - 64)
}

/// At least `|x|`.
#[inline]
pub(crate) fn upper(x: &Integer) -> Magnitude {
    let (mantissa, exponent) = leading(x);
    match ((mantissa >> 32) as u32).checked_add(1) {
        _ if mantissa == 0 => Magnitude::ZERO,
        Some(above) => Magnitude::from_parts(above, exponent + 64),
        None => Magnitude::pow2(exponent + 64),
    }
}

/// At most `|x|`.
#[inline]
pub(crate) fn lower(x: &Integer) -> Magnitude {
    let (mantissa, exponent) = leading(x);
    // No integer has 2^48 bits.
    if mantissa == 0 {
        Magnitude::ZERO
    } else {
        Magnitude::from_parts((mantissa >> 32) as u32, exponent + 64)
    }
}

/// `x 2^shift / y` for `y != 0`, within a relative 2^-50 or an absolute 2^-999; or infinite.
#[inline]
pub(crate) fn quotient(x: &Integer, shift: i64, y: &Integer) -> f64 {
    let ((top, top_exponent), (bottom, bottom_exponent)) = (leading(x), leading(y));
    let size = match top_exponent + shift - bottom_exponent {
        _ if top == 0 => 0.0,
        ..-1000 => 0.0,
        1000.. => f64::INFINITY,
        exponent => top as f64 / bottom as f64 * power_of_two(exponent),
    };
    if x.is_negative() == y.is_negative() { size } else { -size }
}

/// Exactly `2^exponent`, for an exponent in the normal range.
#[inline(always)]
pub(crate) const fn power_of_two(exponent: i64) -> f64 {
    debug_assert!(-1022 <= exponent && exponent <= 1023);
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// Replaces `x` by `floor(x 2^places)`.
#[inline]
pub(crate) fn shift(x: &mut Integer, places: i64) {
    if places > 0 {
        *x <<= places as usize;
    } else if places < 0 {
        *x >>= places.unsigned_abs() as usize;
    }
}
