//! The cheap predictor: Newton's backward-difference extrapolation of the last few roots. Nothing
//! is proved here.
//!
//! Away from the ends a root is a smooth function of its row, so its differences fall quickly.

use rug::{Assign, Integer};

use super::jet::Jet;
use super::local::LocalEquation;
use super::point::Point;
use crate::limbs::{quotient, shift};

/// Each order doubles the noise, so higher ones gain nothing.
const MOST_ORDERS: usize = 18;
/// Roots are kept to this many bits below the unit of length, modulo 2^128.
const FRACTION_BITS: i64 = 88;
/// The history is dropped when the unit has moved by more bits than this.
const MOST_UNIT_CHANGE: i64 = 6;
/// A window cannot use a guess that has more bits than this right.
const USEFUL_BITS: i64 = 54;

#[derive(Default)]
pub(super) struct Extrapolation {
    /// The last root and its backward differences, times `2^scale`.
    differences: [i128; MOST_ORDERS],
    known: usize,
    scale: i64,
}

impl Extrapolation {
    /// Records the root next to `local.point`. Sets `guess` to about `bits` bits of the next
    /// one, unless the differences are still too large for that.
    pub fn guess_root(
        &mut self,
        local: &LocalEquation,
        jet: &Jet,
        bits: i64,
        guess: &mut Point,
        scratch: &mut Integer,
    ) -> Option<()> {
        if self.known == 0 || (self.scale + local.unit - FRACTION_BITS).abs() > MOST_UNIT_CHANGE {
            (self.known, self.scale) = (0, FRACTION_BITS - local.unit);
        }
        let fraction_bits = self.scale + local.unit;
        scratch.assign(&local.point.mantissa);
        shift(scratch, self.scale - local.point.scale);
        let point = scratch.to_i128_wrapping();
        let newton = quotient(&jet.value, fraction_bits, &jet.slope) as i128;

        let tolerance = 1u128 << (fraction_bits - bits.min(USEFUL_BITS));
        self.known = MOST_ORDERS.min(self.known + 1);
        let (mut difference, mut offset) = (point.wrapping_sub(newton), point.wrapping_neg());
        let mut small_ones = 0;
        for (order, stored) in self.differences[..self.known].iter_mut().enumerate() {
            offset = offset.wrapping_add(difference);
            let next = difference.wrapping_sub(*stored);
            *stored = difference;
            // One small difference may be a change of sign.
            let is_small = order > 1 && difference.unsigned_abs() < tolerance;
            small_ones = if is_small { small_ones + 1 } else { 0 };
            if small_ones == 2 {
                self.known = order + 1;
                scratch.assign(offset);
                guess.assign(&local.point);
                guess.add(scratch, self.scale);
                return Some(());
            }
            difference = next;
        }
        None
    }
}
