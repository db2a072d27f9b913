//! Reads the leading bits of an MPFR number without copying it.

#![allow(unsafe_code)]

use gmp_mpfr_sys::gmp;
use rug::Float;

/// For finite, non-zero `x`, the pair `(m, e)` with `2^31 <= m < 2^32` and
/// `m 2^(e-32) <= |x| < (m+1) 2^(e-32)`.
#[inline]
pub(super) fn leading_bits(x: &Float) -> Option<(u32, i64)> {
    let exponent = x.get_exp()?;
    let limbs = x.prec().div_ceil(gmp::LIMB_BITS as u32) as usize;
    // SAFETY: `x` is borrowed and is a regular number, since it has an exponent. MPFR then keeps
    // ceil(prec / LIMB_BITS) >= 1 initialised limbs at `d`, the last with its top bit set.
    let top = unsafe { *(*x.as_raw()).d.as_ptr().add(limbs - 1) };
    Some(((top >> (gmp::LIMB_BITS - 32)) as u32, i64::from(exponent)))
}
