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
/// With more, the last difference is too near the tolerance for a guess two roots ahead.
const MOST_ORDERS_FOR_TWO: usize = 12;
/// Roots are kept to this many bits below the unit of length, modulo 2^128.
const FRACTION_BITS: i64 = 88;
/// The history is dropped when the unit has moved by more bits than this.
const MOST_UNIT_CHANGE: i64 = 6;
/// A window cannot use a guess that has more bits than this right.
const USEFUL_BITS: i64 = 54;

/// The last root and its backward differences, on some grid and modulo 2^128.
#[derive(Default)]
pub(super) struct Differences {
    orders: [i128; MOST_ORDERS],
    known: usize,
}

impl Differences {
    /// Records a root, and guesses the next unless the differences still exceed the tolerance.
    #[inline]
    pub fn extrapolate(&mut self, root: i128, tolerance: u128) -> Option<i128> {
        self.known = MOST_ORDERS.min(self.known + 1);
        let (mut difference, mut guess, mut small_ones) = (root, 0i128, 0);
        for (order, stored) in self.orders[..self.known].iter_mut().enumerate() {
            guess = guess.wrapping_add(difference);
            let next = difference.wrapping_sub(*stored);
            *stored = difference;
            // One small difference may be a change of sign.
            let is_small = order > 1 && difference.unsigned_abs() < tolerance;
            small_ones = if is_small { small_ones + 1 } else { 0 };
            if small_ones == 2 {
                self.known = order + 1;
                return Some(guess);
            }
            difference = next;
        }
        None
    }

    /// After a guess, one of the root after it, if the differences fall fast enough for that.
    #[inline]
    pub fn guess_after_next(&self) -> Option<i128> {
        let orders = self.orders[..self.known].iter().zip(1..);
        let add =
            |sum: i128, (order, count): (&i128, i128)| sum.wrapping_add(order.wrapping_mul(count));
        (self.known <= MOST_ORDERS_FOR_TWO).then(|| orders.fold(0, add))
    }
}

#[derive(Default)]
pub(super) struct Extrapolation {
    /// Times `2^scale`.
    differences: Differences,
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
        let known = &mut self.differences.known;
        if *known == 0 || (self.scale + local.unit - FRACTION_BITS).abs() > MOST_UNIT_CHANGE {
            (*known, self.scale) = (0, FRACTION_BITS - local.unit);
        }
        let fraction_bits = self.scale + local.unit;
        scratch.assign(&local.point.mantissa);
        shift(scratch, self.scale - local.point.scale);
        let point = scratch.to_i128_wrapping();
        let newton = quotient(&jet.value, fraction_bits, &jet.slope) as i128;

        let tolerance = 1u128 << (fraction_bits - bits.min(USEFUL_BITS));
        let next = self.differences.extrapolate(point.wrapping_sub(newton), tolerance)?;
        scratch.assign(next.wrapping_sub(point));
        guess.assign(&local.point);
        guess.add(scratch, self.scale);
        Some(())
    }
}
