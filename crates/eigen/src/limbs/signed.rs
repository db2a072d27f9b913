//! Signs of numbers in two's complement.

use rug::Integer;
use rug::integer::Order;
use rug::ops::NegAssign;

/// All ones for a negative number, else zero.
#[inline(always)]
pub(super) fn sign_limb(limbs: &[u64]) -> u64 {
    limbs.last().map_or(0, |&top| (top as i64 >> 63) as u64)
}

/// Extends the number to `width` limbs.
#[inline]
pub(super) fn widen(limbs: &mut Vec<u64>, width: usize) -> &mut [u64] {
    let sign = sign_limb(limbs);
    while limbs.len() < width {
        limbs.push(sign);
    }
    limbs
}

fn negate(limbs: &mut [u64]) {
    let mut carry = true;
    for limb in limbs {
        (*limb, carry) = (!*limb).overflowing_add(u64::from(carry));
    }
}

/// Appends `x`, which must fit in `width` limbs with its sign.
pub(super) fn append(limbs: &mut Vec<u64>, x: &Integer, width: usize) {
    let start = limbs.len();
    limbs.extend_from_slice(x.as_limbs());
    limbs.resize(start + width, 0);
    if x.is_negative() {
        negate(&mut limbs[start..]);
    }
}

/// Sets `target` to the number, and spoils `limbs`.
pub(super) fn take(limbs: &mut [u64], target: &mut Integer) {
    let negative = sign_limb(limbs) != 0;
    if negative {
        negate(limbs);
    }
    target.assign_digits(limbs, Order::Lsf);
    if negative {
        target.neg_assign();
    }
}
