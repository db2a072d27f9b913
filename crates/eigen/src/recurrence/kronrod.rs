//! The Jacobi matrix of a Kronrod rule, in O(m^2) (Laurie 1997).
//!
//! The matrix of order 2m + 1 starts as the weight's own does, and its trailing block of order m has
//! the same eigenvalues as its leading one. Let `s(k,l)` be the integral of that block's k-th
//! polynomial times the weight's `p_l`, against the block's own measure. Then `s(k,l) = 0` for
//! `l < k` and for `l = m`, and with `a_k`, `b_k` the block's coefficients,
//!
//! `s(k,l+1) - s(k+1,l) = (a_k - alpha_l) s(k,l) + b_k s(k-1,l) - beta_l s(k,l-1)`.
//!
//! This fills the table by antidiagonals `k + l = d`. Each with `d >= m` gives one new coefficient.

use super::{Coefficients, map_row};
use crate::algebra::Field;

/// Bits that the balls lose for each Gauss node; up to 2.7 is measured.
pub const LOSS_PER_NODE: u32 = 3;

/// Completes the coefficients that 3m + 2 moments determine, at a precision of at most `most`. It
/// breaks off after a `beta` that `is_positive` refuses. With `symmetric`, all `alpha` are one
/// number. `progress` is called 2m - 1 times.
pub fn extend<F: Field>(
    mut matrix: Coefficients<F>,
    symmetric: bool,
    most: u32,
    is_positive: impl Fn(&F) -> bool,
    progress: &dyn Fn(),
) -> Coefficients<F> {
    let m = (matrix.alpha.len() + matrix.beta.len()) / 3;
    let zero = matrix.beta[0].integer(0).at_precision(2);
    // Antidiagonals d - 2 and d - 1, by k.
    let (mut older, mut newer) = (vec![zero.clone(); m + 1], vec![zero.clone(); m + 1]);
    newer[0] = zero.integer(1).at_precision(most);
    let mut precision = most;
    for d in 1..2 * m {
        let Coefficients { alpha, beta } = &matrix;
        let (a, b) = (&alpha[m + 1..], &beta[m + 1..]);
        let difference = |k: usize| {
            let l = d - 1 - k;
            let mut sum = zero.at_precision(precision);
            if !symmetric && k <= l {
                sum.increase(&a[k].minus(&alpha[l]).at_precision(precision).times(&newer[k]));
            }
            if k > 0 {
                sum.increase(&b[k].at_precision(precision).times(&older[k - 1]));
            }
            if k < l {
                sum.decrease(&beta[l].at_precision(precision).times(&older[k]));
            }
            sum
        };
        let (mut current, middle) = (vec![zero.clone(); m + 1], d / 2);
        if symmetric && d % 2 == 1 {
            // Polynomials of unlike parity: the whole antidiagonal is zero.
        } else if d < m {
            for (k, step) in
                map_row(0..middle + 1, precision, difference).into_iter().enumerate().rev()
            {
                current[k] = step.plus(&current[k + 1]);
            }
        } else {
            for (k, step) in (d - m..).zip(map_row(d - m..middle, precision, difference)) {
                current[k + 1] = current[k].minus(&step);
            }
        }
        if d >= m && d % 2 == 0 {
            let Some(next) = current[middle].over(&older[middle - 1]) else { break };
            precision = next.useful_precision(precision);
            let goes_on = is_positive(&next);
            matrix.beta.push(next);
            if !goes_on {
                break;
            }
        } else if d >= m && symmetric {
            matrix.alpha.push(alpha[0].clone());
        } else if d >= m {
            let rest = match middle {
                0 => current[0].clone(),
                _ => current[middle].minus(&b[middle].times(&older[middle - 1])),
            };
            let Some(offset) = rest.over(&newer[middle]) else { break };
            matrix.alpha.push(offset.plus(&alpha[middle]));
        }
        progress();
        (older, newer) = (newer, current);
    }
    matrix
}
