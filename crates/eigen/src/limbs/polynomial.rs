//! Horner's rule for long coefficients at a one-limb point of `[0, 1)`.

use rug::Integer;
use rug::integer::Order;
use rug::ops::NegAssign;

use super::bit_length;

/// A polynomial with integer coefficients, each stored in as few limbs as Horner's rule allows.
#[derive(Default)]
pub(crate) struct FixedPolynomial {
    /// The coefficients in two's complement, highest power first.
    limbs: Vec<u64>,
    /// `(limbs a coefficient, coefficients)` for each run of equal width. Widths ascend.
    runs: Vec<(usize, usize)>,
    value: Vec<u64>,
    slope: Vec<u64>,
}

impl FixedPolynomial {
    /// Takes these coefficients, lowest power first.
    pub(crate) fn assign(&mut self, coefficients: &[Integer]) {
        // With K coefficients below 2^b, every partial sum of the value and of the slope is below
        // K^2 2^b, roundings included. One more bit holds the sign.
        let headroom = 2 * i64::from(usize::BITS - coefficients.len().leading_zeros()) + 1;
        self.limbs.clear();
        self.runs.clear();
        let mut width = 0;
        for coefficient in coefficients.iter().rev() {
            width = width.max(((bit_length(coefficient) + headroom) as usize).div_ceil(64));
            match self.runs.last_mut() {
                Some((last, count)) if *last == width => *count += 1,
                _ => self.runs.push((width, 1)),
            }
            let start = self.limbs.len();
            self.limbs.extend_from_slice(coefficient.as_limbs());
            self.limbs.resize(start + width, 0);
            if coefficient.is_negative() {
                negate(&mut self.limbs[start..]);
            }
        }
    }

    /// The value and the slope at `t / 2^64`. With `K` coefficients each errs by less than `K^2`.
    pub(crate) fn evaluate(&mut self, t: u64, value: &mut Integer, slope: &mut Integer) {
        self.value.clear();
        self.slope.clear();
        let mut rest = self.limbs.as_slice();
        for &(width, count) in &self.runs {
            let run;
            (run, rest) = rest.split_at(width * count);
            let (value, slope) = (widen(&mut self.value, width), widen(&mut self.slope, width));
            match width {
                1 => horner_in_registers::<1>(run, t, value, slope),
                2 => horner_in_registers::<2>(run, t, value, slope),
                3 => horner_in_registers::<3>(run, t, value, slope),
                4 => horner_in_registers::<4>(run, t, value, slope),
                5 => horner_in_registers::<5>(run, t, value, slope),
                6 => horner_in_registers::<6>(run, t, value, slope),
                7 => horner_in_registers::<7>(run, t, value, slope),
                8 => horner_in_registers::<8>(run, t, value, slope),
                _ => horner(run, t, value, slope),
            }
        }
        take(&mut self.value, value);
        take(&mut self.slope, slope);
    }
}

fn horner_in_registers<const WIDTH: usize>(
    run: &[u64],
    t: u64,
    value: &mut [u64],
    slope: &mut [u64],
) {
    let mut local_value: [u64; WIDTH] = std::array::from_fn(|i| value[i]);
    let mut local_slope: [u64; WIDTH] = std::array::from_fn(|i| slope[i]);
    horner(run, t, &mut local_value, &mut local_slope);
    value.copy_from_slice(&local_value);
    slope.copy_from_slice(&local_slope);
}

#[inline(always)]
fn horner(run: &[u64], t: u64, value: &mut [u64], slope: &mut [u64]) {
    for coefficient in run.chunks_exact(value.len()) {
        scale_and_add(slope, t, value);
        scale_and_add(value, t, coefficient);
    }
}

/// Replaces `sum` by `floor(sum t / 2^64) + addend`.
#[inline(always)]
fn scale_and_add(sum: &mut [u64], t: u64, addend: &[u64]) {
    let top = sum.len() - 1;
    let addend = &addend[..=top];
    // Read as unsigned, a negative sum is too large by one unit above its top limb.
    let excess = sign_limb(sum) & t;
    let mut carry = ((u128::from(sum[0]) * u128::from(t)) >> 64) as u64;
    for i in 0..top {
        let wide =
            u128::from(sum[i + 1]) * u128::from(t) + u128::from(addend[i]) + u128::from(carry);
        sum[i] = wide as u64;
        carry = (wide >> 64) as u64;
    }
    sum[top] = carry.wrapping_add(addend[top]).wrapping_sub(excess);
}

/// All ones for a negative number, else zero.
#[inline(always)]
fn sign_limb(limbs: &[u64]) -> u64 {
    limbs.last().map_or(0, |&top| (top as i64 >> 63) as u64)
}

fn widen(limbs: &mut Vec<u64>, width: usize) -> &mut [u64] {
    limbs.resize(width, sign_limb(limbs));
    limbs
}

fn negate(limbs: &mut [u64]) {
    let mut carry = true;
    for limb in limbs {
        (*limb, carry) = (!*limb).overflowing_add(u64::from(carry));
    }
}

fn take(limbs: &mut [u64], target: &mut Integer) {
    let negative = sign_limb(limbs) != 0;
    if negative {
        negate(limbs);
    }
    target.assign_digits(limbs, Order::Lsf);
    if negative {
        target.neg_assign();
    }
}
