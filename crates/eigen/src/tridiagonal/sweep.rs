//! One run of the model's recurrence from an end of the matrix, in MPFR.

use std::mem::swap;

use rug::ops::SubFrom;
use rug::{Assign, Float};

use super::EXPONENT_LIMIT;
use super::model::Model;
use crate::{Ball, Magnitude};

/// The bounds below need `n u` to be well under 1.
pub(super) const LEAST_PRECISION: u32 = 48;

/// Numbers `y_0 .. y_m` that solve `m` rows of `(M + E - x) z = 0` exactly, counted from one end.
/// `E` lies on the diagonal and on its side towards that end.
pub(super) struct Sweep {
    /// `y_0 = 2^first_exponent`.
    pub first_exponent: i32,
    /// `y_(m-1)`, or zero if `m = 0`.
    pub previous: Ball,
    /// `y_m`.
    pub last: Ball,
    /// The sum of `A_k y_k^2` over `k < m`.
    pub sum: Ball,
    /// At least the 2-norm of `E`.
    pub perturbation: Magnitude,
}

/// Whether a product of three such numbers can neither overflow nor underflow.
pub(super) fn in_range(x: &Float) -> bool {
    match x.get_exp() {
        Some(exponent) => i64::from(exponent).abs() < 4 * EXPONENT_LIMIT,
        None => x.is_zero(),
    }
}

/// `None` if `|x| > 1/2`, or if a product could leave MPFR's range.
pub(super) fn in_floats(
    model: &Model,
    x: &Float,
    rows: impl ExactSizeIterator<Item = usize>,
    precision: u32,
) -> Option<Sweep> {
    let precision = precision.max(LEAST_PRECISION);
    if !in_range(x) || *x.as_abs() > 0.5 {
        return None;
    }
    let steps = rows.len() as u64;
    let [mut previous, mut sum, mut scaled, mut term] = [(); 4].map(|()| Float::new(precision));
    let mut last = Float::with_val(precision, 1);
    for k in rows {
        term.assign(x - model.matrix.diagonal[k].mid());
        if !(in_range(&term) && in_range(&last)) {
            return None;
        }
        scaled.assign(&model.factors[k] * &last);
        term *= &scaled;
        previous.sub_from(&term);
        scaled *= &last;
        sum += &scaled;
        swap(&mut previous, &mut last);
    }
    let roundoff = Magnitude::pow2(-i64::from(precision));
    // Positive terms, each rounded at most m + 2 times: |error| <= 2 (m + 2) u sum
    let error = Magnitude::from_u64(2 * (steps + 2)) * roundoff * Magnitude::from_float(&sum);
    Some(Sweep {
        first_exponent: 0,
        previous: Ball::exact(previous),
        last: Ball::exact(last),
        sum: Ball::new(sum, error),
        // Four roundings fall on |x - a_k| <= 5/8, and one on b_k <= 1/7: |E| <= 4 u
        perturbation: roundoff.mul_pow2(2),
    })
}
