//! The modified Chebyshev algorithm in balls: from moments to the recurrence in O(n^2).
//!
//! Given polynomials `q_(l+1) = (x - a_l) q_l - b_l q_(l-1)` and their integrals, it builds the rows
//! `s(k,l) = ∫ p_k q_l`, which vanish for `l < k`. Every step is an identity, so balls prove it.

use exactquad_eigen::Ball;

use super::{map_row, useful_precision};
use crate::measure::Coefficients;

/// The polynomials `q_l`.
#[derive(Clone, Copy)]
pub(super) enum Reference<'a> {
    /// `x^l`.
    Powers,
    /// `a_l = 0` and `b_l = 1`: Chebyshev's second kind on [-2, 2].
    SecondKind,
    Recurrence(&'a Coefficients),
}

/// The integrals of `q_0 .. q_(count-1)`. Those past the end of `values` are zero.
pub(super) struct ModifiedMoments<'a> {
    pub reference: Reference<'a>,
    pub values: Vec<Ball>,
    pub count: usize,
}

/// The coefficients that the moments determine, up to the first `beta` that may be zero.
/// `centre` is the value of every `alpha`, where that is known. `progress` is told the entries of
/// each row, about `count^2 / 4` in all.
pub(super) fn recurrence(
    moments: ModifiedMoments,
    centre: Option<&Ball>,
    most: u32,
    progress: &dyn Fn(usize),
) -> Coefficients {
    let ModifiedMoments { reference, values, count } = moments;
    let mut found = Coefficients { alpha: Vec::new(), beta: Vec::new() };
    // Entry j of row k is s(k, k + j).
    let (mut above, mut row): (Vec<Ball>, _) = (Vec::new(), values);
    let (mut precision, mut slope_above) = (most, Ball::zero(2));
    for k in 0..count.div_ceil(2) {
        let pivot = row[0].rounded_to(precision);
        found.beta.push(above.first().map_or_else(|| pivot.clone(), |above| &pivot / above));
        if found.beta[k].may_be_zero() || 2 * k + 1 == count {
            break;
        }
        precision = useful_precision(&found.beta[k], precision);
        let slope = row.get(1).map_or_else(|| Ball::zero(2), |next| next / &pivot);
        found.alpha.push(match (centre, reference) {
            (Some(centre), _) => centre.clone(),
            (None, Reference::Recurrence(q)) => &slope - &slope_above + &q.alpha[k],
            (None, _) => &slope - &slope_above,
        });
        let (alpha, beta) =
            (found.alpha[k].rounded_to(precision), found.beta[k].rounded_to(precision));

        // s(k+1,l) = s(k,l+1) + (a_l - alpha_k) s(k,l) + b_l s(k,l-1) - beta_k s(k-1,l)
        let entry = |j: usize| {
            let mut sum =
                row.get(j + 2).map_or_else(|| Ball::zero(precision), |s| s.rounded_to(precision));
            let mut subtract = |factor: &Ball, entry: Option<&Ball>| {
                if let Some(entry) = entry.filter(|entry| !entry.is_zero() && !factor.is_zero()) {
                    sum -= &(factor * entry);
                }
            };
            subtract(&beta, above.get(j + 2));
            let l = k + 1 + j;
            match reference {
                Reference::Recurrence(q) => subtract(&(&alpha - &q.alpha[l]), row.get(j + 1)),
                _ => subtract(&alpha, row.get(j + 1)),
            }
            match reference {
                Reference::Powers => {}
                Reference::SecondKind => sum += &row[j],
                Reference::Recurrence(q) => sum += &(&q.beta[l] * &row[j]),
            }
            sum
        };
        let below = map_row(0..row.len().min(count - 2 * k - 2), precision, entry);
        progress(below.len());
        (above, row, slope_above) = (row, below, slope);
    }
    found
}
