//! A polynomial with long coefficients, for evaluation at one-limb points of `[0, 1]`.

use rug::Integer;

use super::signed::{append, take, widen};
use super::{bit_length, horner};

/// A polynomial with integer coefficients, each stored in as few limbs as Horner's rule allows.
#[derive(Default)]
pub(crate) struct FixedPolynomial {
    /// The coefficients, lowest power first. Each leaves its [`headroom`] free.
    pub(super) limbs: Vec<u64>,
    /// `(limbs a coefficient, coefficients)` for each run of equal width. Widths descend.
    pub(super) runs: Vec<(usize, usize)>,
    pub(super) registers: [Vec<u64>; 2],
}

/// With `K` coefficients of at most `2^b`, every partial sum of the value and of the slope is below
/// `K^2 2^b`, roundings included. One more bit holds the sign.
pub(super) fn headroom(count: usize) -> u32 {
    2 * (usize::BITS - count.leading_zeros()) + 1
}

/// A [`decay`] is in bits over this.
pub(super) const DECAY_SCALE: usize = 256;

/// At most the bits by which each power of `t / 2^64` falls below the last.
pub(super) fn decay(t: u64) -> usize {
    // With t / 2^64 <= (1 - u) / 2^zeros: -ln(1 - u) >= u + u^2/2, and 1 / ln 2 > 23/16.
    let zeros = (t | 1).leading_zeros();
    let u = DECAY_SCALE - 1 - (((t | 1) << zeros) >> (64 - DECAY_SCALE.ilog2())) as usize;
    zeros as usize * DECAY_SCALE + (u + u * u / (2 * DECAY_SCALE)) * 23 / 16
}

impl FixedPolynomial {
    /// Takes these coefficients, lowest power first.
    pub(crate) fn assign(&mut self, coefficients: &[Integer]) {
        let headroom = i64::from(headroom(coefficients.len()));
        self.runs.clear();
        let mut width = 0;
        for coefficient in coefficients.iter().rev() {
            width = width.max(((bit_length(coefficient) + headroom) as usize).div_ceil(64));
            match self.runs.last_mut() {
                Some((last, count)) if *last == width => *count += 1,
                _ => self.runs.push((width, 1)),
            }
        }
        self.runs.reverse();
        self.limbs.clear();
        let widths = self.runs.iter().flat_map(|&(width, count)| std::iter::repeat_n(width, count));
        for (coefficient, width) in coefficients.iter().zip(widths) {
            append(&mut self.limbs, coefficient, width);
        }
    }

    /// The number of coefficients.
    pub(crate) fn count(&self) -> usize {
        self.runs.iter().map(|(_, count)| count).sum()
    }

    /// The value and the slope at `t / 2^64`. With `K` coefficients each errs by less than `K^2`.
    pub(crate) fn evaluate(&mut self, t: u64, value: &mut Integer, slope: &mut Integer) {
        let decay = decay(t);
        self.fold(value, slope, |lowest_power, run, value, slope| {
            // At the power k, a unit of the lowest limb that is kept counts for at most t^(1-k).
            // So its three floors put less than 2 into the value and 2k + 1 into the slope.
            let dropped = lowest_power.saturating_sub(1) * decay / (64 * DECAY_SCALE);
            // A run that is all below that unit is left out, with a smaller error still.
            if dropped < value.len() {
                horner::at_fraction(run, t, dropped, value, slope);
            }
        });
    }

    /// The value and the slope at 1, exactly.
    pub(crate) fn evaluate_at_one(&mut self, value: &mut Integer, slope: &mut Integer) {
        self.fold(value, slope, |_, run, value, slope| horner::at_one(run, value, slope));
    }

    fn fold(
        &mut self,
        value: &mut Integer,
        slope: &mut Integer,
        over_run: impl Fn(usize, &[u64], &mut [u64], &mut [u64]),
    ) {
        let mut lowest_power = self.count();
        let [value_limbs, slope_limbs] = &mut self.registers;
        value_limbs.clear();
        slope_limbs.clear();
        let mut rest = self.limbs.as_slice();
        for &(width, count) in self.runs.iter().rev() {
            let run;
            (rest, run) = rest.split_at(rest.len() - width * count);
            lowest_power -= count;
            over_run(lowest_power, run, widen(value_limbs, width), widen(slope_limbs, width));
        }
        take(value_limbs, value);
        take(slope_limbs, slope);
    }
}
