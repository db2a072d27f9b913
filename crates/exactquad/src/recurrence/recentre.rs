//! Changes of basis for moments, by O(n^2) exact subtractions of integers.
//!
//! The moments are rounded once to multiples of a common unit. The subtractions add no error, and
//! the radii go through the same table by addition.

use exactquad_eigen::{Ball, Magnitude};
use rug::ops::SubFrom;
use rug::{Float, Integer};

/// From the integrals of `x^k` to those of `(x / unit)^k`.
pub(super) fn rescale(moments: &mut [Ball], unit: &Ball, precision: u32) {
    let (step, mut power) = (unit.rounded_to(precision).recip(), Ball::one(precision));
    for moment in moments.iter_mut().skip(1) {
        power *= &step;
        *moment = &*moment * &power;
    }
}

/// From the integrals of `x^k` to those of `(x - 1)^k`.
pub(super) fn about_one(moments: &[Ball], precision: u32) -> Vec<Ball> {
    // (x-1)^(k+1) x^j = (x-1)^k x^(j+1) - (x-1)^k x^j
    differences(moments, 1, precision)
}

/// From the integrals of `x^k` to those of `q_(k+1) = x q_k - q_(k-1)`, with `q_0 = 1`, `q_1 = x`.
pub(super) fn second_kind(moments: &[Ball], precision: u32) -> Vec<Ball> {
    // q_(k+1) x^j = q_k x^(j+1) - q_(k-1) x^j
    differences(moments, 2, precision)
}

/// For each degree d, the column of the integrals of `q_k x^(d-k)`, `k = 0..=d`, follows from that
/// of degree `d - stride` by running differences. Returns the last entry of each column.
fn differences(moments: &[Ball], stride: usize, precision: u32) -> Vec<Ball> {
    let size = moments.first().and_then(|mass| mass.mid().get_exp()).unwrap_or(0);
    let unit = size - precision as i32;
    let mut columns = vec![Vec::<(Integer, Magnitude)>::new(); stride];
    let last_entry = |(degree, moment): (usize, &Ball)| {
        let scaled = moment.mul_pow2(-unit);
        let rounding = if scaled.mid().is_integer() { Magnitude::ZERO } else { Magnitude::ONE };
        let first = (scaled.mid().to_integer().unwrap_or_default(), scaled.radius() + rounding);
        let column = &mut columns[degree % stride];
        column.splice(0..0, vec![first; stride.min(degree + 1)]);
        let (head, rest) = column.split_at_mut(stride.min(degree + 1));
        let (value, radius) = rest.iter_mut().fold(&head[0], |before, entry| {
            entry.0.sub_from(&before.0);
            entry.1 += before.1;
            &*entry
        });
        Ball::new(Float::with_val(value.significant_bits().max(2), value), *radius)
            .rounded_to(precision)
            .mul_pow2(unit)
    };
    moments.iter().enumerate().map(last_entry).collect()
}
