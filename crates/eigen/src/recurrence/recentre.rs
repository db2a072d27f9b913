//! Changes of basis for moments, by O(n^2) exact subtractions of integers.
//!
//! The moments are rounded once to multiples of a common unit. The subtractions add no error, and
//! the radii go through the same table by addition.

use std::mem::swap;

use rayon::prelude::*;
use rug::ops::SubFrom;
use rug::{Assign, Integer};

use crate::interrupt::checkpoint;
use crate::{Ball, Magnitude};

/// From the integrals of `x^k` to those of `(x / unit)^k`.
pub fn rescale(moments: &mut [Ball], unit: &Ball, precision: u32) {
    let (step, mut power) = (unit.rounded_to(precision).recip(), Ball::one(precision));
    for moment in moments.iter_mut().skip(1) {
        power *= &step;
        *moment = &*moment * &power;
    }
}

/// From the integrals of `x^k` to those of `((x - origin) / unit)^k`. The work grows with
/// `log(unit / origin)`, so the origin should not be tiny.
pub fn affine(moments: &mut Vec<Ball>, origin: &Ball, unit: &Ball, precision: u32) {
    rescale(moments, origin, precision);
    *moments = about_one(moments, precision);
    rescale(moments, &(unit.rounded_to(precision) / origin), precision);
}

/// A multiple of the unit, and its radius in units.
type Entry = (Integer, Magnitude);

/// From the integrals of `x^k` to those of `(x - 1)^k`.
fn about_one(moments: &[Ball], precision: u32) -> Vec<Ball> {
    // (x-1)^(k+1) x^j = (x-1)^k x^(j+1) - (x-1)^k x^j
    differences(moments, precision, |entry, here, next| {
        entry.0.assign(&next.0 - &here.0);
        entry.1 = next.1 + here.1;
    })
}

/// From the integrals of `x^k` to those of `q_(k+1) = x q_k - q_(k-1)`, with `q_0 = 1`, `q_1 = x`.
pub fn second_kind(moments: &[Ball], precision: u32) -> Vec<Ball> {
    // q_(k+1) x^j = q_k x^(j+1) - q_(k-1) x^j
    differences(moments, precision, |entry, _, next| {
        entry.0.sub_from(&next.0);
        entry.1 += next.1;
    })
}

/// The first entry of each row of the table of the integrals of `q_k x^j`. `step` turns entry `j` of
/// row `k - 1` into that of row `k + 1`, given entries `j` and `j + 1` of row `k`.
fn differences(
    moments: &[Ball],
    precision: u32,
    step: impl Fn(&mut Entry, &Entry, &Entry) + Sync,
) -> Vec<Ball> {
    // Bits that take about 10 microseconds to subtract. Rows follow so fast that no thread sleeps.
    const TASK: usize = 1 << 20;
    let size = moments.first().and_then(|mass| mass.mid().get_exp()).unwrap_or(0);
    let unit = size - precision as i32;
    let in_units = |moment: &Ball| {
        let scaled = moment.mul_pow2(-unit);
        let rounding = if scaled.mid().is_integer() { Magnitude::ZERO } else { Magnitude::ONE };
        (scaled.mid().to_integer().unwrap_or_default(), scaled.radius() + rounding)
    };
    let mut row: Vec<Entry> = moments.iter().map(in_units).collect();
    let mut other = vec![(Integer::new(), Magnitude::ZERO); row.len()];
    let (mut firsts, least) = (Vec::new(), TASK / precision as usize + 1);
    while let Some((value, radius)) = row.first() {
        checkpoint();
        firsts.push(Ball::with_val(precision, value).widened(*radius).mul_pow2(unit));
        other.truncate(row.len() - 1);
        let fill = |(j, entry): (usize, &mut Entry)| step(entry, &row[j], &row[j + 1]);
        if other.len() < 2 * least {
            other.iter_mut().enumerate().for_each(fill);
        } else {
            other.par_iter_mut().enumerate().with_min_len(least).for_each(fill);
        }
        swap(&mut row, &mut other);
    }
    firsts
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each ball holds the value for the moments `1 / (k + 1)`, here given far more finely than the unit.
    #[test]
    fn changes_of_basis_count_their_own_rounding() {
        let exact: Vec<rug::Rational> = (1..12).map(|k| (1, k).into()).collect();
        let fine: Vec<Ball> = exact.iter().map(|moment| Ball::with_val(300, moment)).collect();
        for bits in 8..40 {
            for (k, ball) in (0..).zip(about_one(&fine, bits)) {
                assert!(
                    ball.contains_rational(&(1 - k % 2 * 2, k + 1).into()),
                    "{k} at {bits} bits"
                );
            }
            let [coarse, finer] = [bits, 250].map(|bits| second_kind(&fine, bits));
            assert!(coarse.iter().zip(&finer).all(|(a, b)| a.overlaps(b)), "{bits} bits");
        }
    }
}
