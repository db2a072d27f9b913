//! Horner's rule for the value and the slope, over a run of coefficients of one width.

use std::mem::swap;

use super::mpn::add_product;
use super::signed::sign_limb;

/// Carries `value` and `slope` through the `run`, last coefficient first, at `t / 2^64`. The
/// `dropped` lowest limbs of every number are left out, and at least one is not.
#[inline]
pub(super) fn at_fraction(
    run: &[u64],
    t: u64,
    dropped: usize,
    value: &mut [u64],
    slope: &mut [u64],
) {
    let (value, slope) = (&mut value[dropped..], &mut slope[dropped..]);
    by_width!(value.len(), in_registers, in_memory, run, t, dropped, value, slope);
}

fn in_registers<const WIDTH: usize>(
    mut run: &[u64],
    t: u64,
    dropped: usize,
    value: &mut [u64],
    slope: &mut [u64],
) {
    let mut local_value: [u64; WIDTH] = std::array::from_fn(|i| value[i]);
    let mut local_slope: [u64; WIDTH] = std::array::from_fn(|i| slope[i]);
    while let Some((rest, coefficient)) = run.split_last_chunk() {
        run = &rest[..rest.len() - dropped];
        scale_and_add(&mut local_slope, t, &local_value);
        scale_and_add(&mut local_value, t, coefficient);
    }
    value.copy_from_slice(&local_value);
    slope.copy_from_slice(&local_slope);
}

/// Replaces `sum` by `floor(sum t / 2^64) + addend`.
#[inline(always)]
fn scale_and_add<const WIDTH: usize>(sum: &mut [u64; WIDTH], t: u64, addend: &[u64; WIDTH]) {
    let top = WIDTH - 1;
    // Read as unsigned, a negative sum is too large by one unit above its top limb.
    let excess = sign_limb(sum) & t;
    let mut carry = ((u128::from(sum[0]) * u128::from(t)) >> 64) as u64;
    for i in 0..top {
        let wide =
            u128::from(sum[i + 1]) * u128::from(t) + u128::from(addend[i]) + u128::from(carry);
        sum[i] = wide as u64;
        carry = (wide >> 64) as u64;
    }
    sum[top] = carry.wrapping_add(addend[top].wrapping_sub(excess));
}

fn in_memory(run: &[u64], t: u64, dropped: usize, value: &mut [u64], slope: &mut [u64]) {
    // Each number has one more limb below it, which takes the fraction of a product.
    let width = value.len();
    let mut storage = vec![0; 3 * (width + 1)];
    let (mut spare, rest) = storage.split_at_mut(width + 1);
    let (mut local_value, mut local_slope) = rest.split_at_mut(width + 1);
    local_value[1..].copy_from_slice(value);
    local_slope[1..].copy_from_slice(slope);
    let add_scaled = |target: &mut [u64], source: &[u64]| {
        target[0] = 0;
        let carry = add_product(&mut target[..width], &source[1..], t);
        target[width] = target[width].wrapping_add(carry).wrapping_sub(sign_limb(source) & t);
    };
    for coefficient in run.rchunks_exact(dropped + width) {
        spare[1..].copy_from_slice(&coefficient[dropped..]);
        add_scaled(spare, local_value);
        add_scaled(local_value, local_slope);
        swap(&mut local_slope, &mut local_value);
        swap(&mut local_value, &mut spare);
    }
    value.copy_from_slice(&local_value[1..]);
    slope.copy_from_slice(&local_slope[1..]);
}

/// Carries `value` and `slope` through the `run` at 1, exactly.
#[inline]
pub(super) fn at_one(run: &[u64], value: &mut [u64], slope: &mut [u64]) {
    by_width!(value.len(), sum_in_registers, sum, run, value, slope);
}

fn sum_in_registers<const WIDTH: usize>(run: &[u64], value: &mut [u64], slope: &mut [u64]) {
    sum(run, &mut value[..WIDTH], &mut slope[..WIDTH]);
}

#[inline(always)]
fn sum(run: &[u64], value: &mut [u64], slope: &mut [u64]) {
    let add = |sum: &mut [u64], addend: &[u64]| {
        let mut carry = 0;
        for (limb, &other) in sum.iter_mut().zip(addend) {
            let wide = u128::from(*limb) + u128::from(other) + carry;
            (*limb, carry) = (wide as u64, wide >> 64);
        }
    };
    for coefficient in run.rchunks_exact(value.len()) {
        add(slope, value);
        add(value, coefficient);
    }
}
