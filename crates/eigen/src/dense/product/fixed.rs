//! Dot products of ball vectors in fixed point, with one rounding and one error bound each.
//!
//! A vector is cut into planes of signed 60-bit digits under a common exponent. A dot product is
//! then a sum of integer dot products of planes, which need no carries, and those too far down to
//! matter are left out.

use std::ops::Range;

use gmp_mpfr_sys::gmp::limb_t;
use rug::Integer;
use rug::integer::Order;

use crate::dense::entry::shifted;
use crate::interrupt::checkpoint;
use crate::{Ball, Magnitude};

const DIGIT_BITS: i64 = 60;
const DIGIT_MASK: i64 = (1 << DIGIT_BITS) - 1;
/// Digits are at most 2^59 in size, so this many products sum to at most 2^126 and fit an `i128`.
const RUN: usize = 256;

/// Entry k is within `error` of 2^`unit` Σ_t d(t, k) 2^(-60 t), where |d(t, k)| ≤ 2^59.
pub(super) struct FixedVector {
    length: usize,
    unit: i64,
    /// d(t, k) at `t * length + k`.
    digits: Vec<i64>,
    /// For each plane t, a range of k outside which its digits are zero.
    spans: Vec<Range<usize>>,
    error: Magnitude,
    /// At least the sum of the absolute values of the entries, before or after they were cut.
    norm: Magnitude,
}

/// How many planes give dot products of this length `precision` bits.
fn planes(precision: u32, length: usize) -> usize {
    // Beside the largest possible term, what `dot` leaves out is 2^3 × length × planes × 2^(-60 K).
    let terms = length.max(1) * (precision as usize / DIGIT_BITS as usize + 1);
    (precision as usize + 3 + terms.ilog2() as usize).div_ceil(DIGIT_BITS as usize)
}

impl FixedVector {
    pub fn new(entries: &[&Ball], precision: u32) -> Self {
        let length = entries.len();
        let count = planes(precision, length);
        let top = entries.iter().filter_map(|entry| entry.mid().get_exp()).max();
        // Every |midpoint| < 2^(unit + 58), so the top digit is at most 2^58 after a carry.
        let unit = i64::from(top.unwrap_or(0)) - 58;
        let last_place = unit - DIGIT_BITS * (count as i64 - 1);
        let mut digits = vec![0; count * length];
        let (mut radius, mut norm, mut cut) = (Magnitude::ZERO, Magnitude::ZERO, false);
        for (k, entry) in entries.iter().enumerate() {
            radius = radius.max(entry.radius());
            norm += entry.abs_upper();
            cut |=
                write_digits(entry, last_place, count, |t, digit| digits[t * length + k] = digit);
        }
        let mut spans: Vec<_> = digits.chunks(length.max(1)).map(nonzero_span).collect();
        while spans.last().is_some_and(Range::is_empty) {
            spans.pop();
        }
        // Cutting towards zero errs by less than the last place, and enlarges no entry.
        let error = if cut { radius + Magnitude::pow2(last_place) } else { radius };
        Self { length, unit, digits, spans, error, norm }
    }

    pub fn dot(&self, other: &Self, precision: u32, scratch: &mut Scratch) -> Ball {
        if !(self.norm.is_finite() && other.norm.is_finite()) {
            return Ball::whole_line(precision);
        }
        // |Σ x y - Σ x̃ ỹ| ≤ Σ |x - x̃| |y| + Σ |x̃| |y - ỹ|
        let mut error = self.error * other.norm + self.norm * other.error;
        let fewer = self.spans.len().min(other.spans.len());
        if fewer == 0 {
            return Ball::zero(precision).widened(error);
        }
        let all = self.spans.len() + other.spans.len() - 1;
        let kept = all.min(planes(precision, self.length));
        let unit = self.unit + other.unit;
        if kept < all {
            // A diagonal t + u = s has at most `fewer` pairs of planes, each of which gives at most
            // length × 2^118 × 2^(-60 s); the sum over s ≥ kept is below twice its first term.
            let terms = Magnitude::from_u64((fewer * self.length) as u64);
            error += terms.mul_pow2(unit + 119 - DIGIT_BITS * kept as i64);
        }
        scratch.sums.clear();
        scratch.sums.resize(kept + 1, 0);
        self.accumulate(other, &mut scratch.sums);
        let sum = Ball::with_val(precision, scratch.integer());
        shifted(sum, unit - DIGIT_BITS * (kept as i64 - 1)).widened(error)
    }

    /// Adds the diagonal t + u = s, exactly, to `sums[s + 1]` and, from its 60th bit up, `sums[s]`.
    fn accumulate(&self, other: &Self, sums: &mut [i128]) {
        let kept = sums.len() - 1;
        for (t, own) in self.spans.iter().enumerate().take(kept) {
            checkpoint();
            for (u, theirs) in other.spans.iter().enumerate().take(kept - t) {
                let (mut start, end) = (own.start.max(theirs.start), own.end.min(theirs.end));
                while start < end {
                    let run = start..end.min(start + RUN);
                    let x = &self.digits[t * self.length..][run.clone()];
                    let sum = integer_dot(x, &other.digits[u * other.length..][run]);
                    sums[t + u + 1] += sum & i128::from(DIGIT_MASK);
                    sums[t + u] += sum >> DIGIT_BITS;
                    start += RUN;
                }
            }
        }
    }
}

/// Exact for up to [`RUN`] digits, so nothing wraps.
#[inline]
fn integer_dot(x: &[i64], y: &[i64]) -> i128 {
    let term = |x: i64, y: i64| i128::from(x).wrapping_mul(i128::from(y));
    let ((x_pairs, x_rest), (y_pairs, y_rest)) = (x.as_chunks::<2>(), y.as_chunks::<2>());
    // Two sums keep two multiplications in flight.
    let (mut even, mut odd) = (0i128, 0i128);
    for (x, y) in x_pairs.iter().zip(y_pairs) {
        even = even.wrapping_add(term(x[0], y[0]));
        odd = odd.wrapping_add(term(x[1], y[1]));
    }
    if let ([x], [y]) = (x_rest, y_rest) {
        even = even.wrapping_add(term(*x, *y));
    }
    even.wrapping_add(odd)
}

fn nonzero_span(plane: &[i64]) -> Range<usize> {
    let nonzero = |digit: &i64| *digit != 0;
    plane.iter().position(nonzero).unwrap_or(0)
        ..plane.iter().rposition(nonzero).map_or(0, |k| k + 1)
}

/// Writes the midpoint, cut towards zero at 2^`last_place`, as the digits of `count` planes.
/// Returns whether anything was cut off.
fn write_digits(
    ball: &Ball,
    last_place: i64,
    count: usize,
    mut write: impl FnMut(usize, i64),
) -> bool {
    let mid = ball.mid();
    let (Some(exponent), Some(significand)) = (mid.get_exp(), mid.get_significand()) else {
        return false;
    };
    // |mid| = significand × 2^(exponent - bits of the significand)
    let mut position = last_place - i64::from(exponent) + i64::from(significand.significant_bits());
    let cut = significand.find_one(0).is_some_and(|lowest| i64::from(lowest) < position);
    let sign = if mid.is_sign_negative() { -1 } else { 1 };
    let mut carry = 0;
    for plane in (0..count).rev() {
        let unsigned = window(significand.as_limbs(), position) + carry;
        carry = i64::from(unsigned > 1 << (DIGIT_BITS - 1));
        write(plane, sign * (unsigned - (carry << DIGIT_BITS)));
        position += DIGIT_BITS;
    }
    cut
}

/// The 60 bits of an integer from `position` up, with zeros beyond both of its ends.
#[inline]
fn window(limbs: &[limb_t], position: i64) -> i64 {
    const LIMB_BITS: i64 = limb_t::BITS as i64;
    let first = position.div_euclid(LIMB_BITS);
    let limb =
        |k: i64| usize::try_from(first + k).ok().and_then(|k| limbs.get(k)).map_or(0, |l| *l);
    let wide = (0..128 / LIMB_BITS).map(|k| u128::from(limb(k)) << (k * LIMB_BITS)).sum::<u128>();
    (wide >> position.rem_euclid(LIMB_BITS)) as i64 & DIGIT_MASK
}

/// Storage that one thread reuses from one dot product to the next.
#[derive(Default)]
pub(super) struct Scratch {
    sums: Vec<i128>,
    words: Vec<u64>,
    integer: Integer,
}

impl Scratch {
    /// The integer whose digits in base 2^60, the highest first and of any size, are the sums.
    fn integer(&mut self) -> &Integer {
        self.words.clear();
        let (mut carry, mut pending, mut filled) = (0i128, 0u128, 0);
        // The sums are far below 2^120, so after three more digits the carry is only the sign.
        for sum in self.sums.iter().rev().chain(&[0; 3]) {
            carry += sum;
            pending |= ((carry & i128::from(DIGIT_MASK)) as u128) << filled;
            carry >>= DIGIT_BITS;
            filled += DIGIT_BITS;
            if filled >= 64 {
                self.words.push(pending as u64);
                pending >>= 64;
                filled -= 64;
            }
        }
        // The words are the two's complement: the bits still pending only repeat the sign.
        let negative = carry < 0;
        if negative {
            self.words.iter_mut().for_each(|word| *word = !*word);
        }
        self.integer.assign_digits(&self.words, Order::Lsf);
        if negative {
            rug::ops::NotAssign::not_assign(&mut self.integer);
        }
        &self.integer
    }
}
