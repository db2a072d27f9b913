//! The one loop for which GMP's assembly is much faster than compiled Rust.

#![allow(unsafe_code)]

use gmp_mpfr_sys::gmp;

/// Adds `source * factor` to `target`, both unsigned and of one length, and returns the carry.
#[inline]
pub(super) fn add_product(target: &mut [u64], source: &[u64], factor: u64) -> u64 {
    assert!(target.len() == source.len() && !source.is_empty());
    let length = source.len() as gmp::size_t;
    // SAFETY: both slices hold `length >= 1` limbs, and a mutable borrow overlaps no other.
    unsafe { gmp::mpn_addmul_1(target.as_mut_ptr(), source.as_ptr(), length, factor) }
}
