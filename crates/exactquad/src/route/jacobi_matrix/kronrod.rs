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

use exactquad_eigen::Ball;

use crate::measure::Coefficients;
use crate::progress::Progress;
use crate::recurrence::{map_row, useful_precision};

/// Bits that the balls lose for each Gauss node; up to 2.7 is measured.
pub(super) const LOSS_PER_NODE: u32 = 3;

/// Completes the coefficients that 3m + 2 moments determine. It breaks off after a `beta` that is
/// not proved positive. With `symmetric`, all `alpha` are one number.
pub(super) fn extend(
    mut matrix: Coefficients,
    symmetric: bool,
    most: u32,
    progress: &Progress,
) -> Coefficients {
    let m = (matrix.alpha.len() + matrix.beta.len()) / 3;
    progress.begin(2 * m - 1);
    let zero = Ball::zero(2);
    // Antidiagonals d - 2 and d - 1, by k.
    let (mut older, mut newer) = (vec![zero.clone(); m + 1], vec![zero.clone(); m + 1]);
    newer[0] = Ball::one(most);
    let mut precision = most;
    for d in 1..2 * m {
        let Coefficients { alpha, beta } = &matrix;
        let (a, b) = (&alpha[m + 1..], &beta[m + 1..]);
        let difference = |k: usize| {
            let l = d - 1 - k;
            let mut sum = Ball::zero(precision);
            if !symmetric && k <= l {
                sum += &((&a[k] - &alpha[l]).rounded_to(precision) * &newer[k]);
            }
            if k > 0 {
                sum += &(b[k].rounded_to(precision) * &older[k - 1]);
            }
            if k < l {
                sum -= &(beta[l].rounded_to(precision) * &older[k]);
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
                current[k] = step + &current[k + 1];
            }
        } else {
            for (k, step) in (d - m..).zip(map_row(d - m..middle, precision, difference)) {
                current[k + 1] = -step + &current[k];
            }
        }
        if d >= m && d % 2 == 0 {
            let next = &current[middle] / &older[middle - 1];
            precision = useful_precision(&next, precision);
            let is_positive = next.is_positive();
            matrix.beta.push(next);
            if !is_positive {
                break;
            }
        } else if d >= m {
            let rest = match middle {
                0 => current[0].clone(),
                _ => &current[middle] - &(&b[middle] * &older[middle - 1]),
            };
            let next =
                if symmetric { alpha[0].clone() } else { rest / &newer[middle] + &alpha[middle] };
            matrix.alpha.push(next);
        }
        progress.advance(1);
        (older, newer) = (newer, current);
    }
    matrix
}
