//! The modified Chebyshev algorithm (Sack and Donovan 1972, Wheeler 1974): from moments to the
//! recurrence in O(n^2).
//!
//! Given polynomials `q_(l+1) = (x - a_l) q_l - b_l q_(l-1)` and their integrals, it builds the rows
//! `s(k,l) = ∫ p_k q_l`, which vanish for `l < k`. Every step is an identity, so balls prove it.

use super::{Coefficients, map_row};
use crate::Ball;
use crate::algebra::Field;

/// The polynomials `q_l`.
pub enum Reference<'a, F> {
    /// `x^l`.
    Powers,
    /// `a_l = 0` and `b_l = 1`: Chebyshev's second kind on [-2, 2].
    SecondKind,
    Recurrence(&'a Coefficients<F>),
}

/// The integrals of `q_0 .. q_(count-1)`. Those past the end of `values` are zero.
pub struct ModifiedMoments<'a, F = Ball> {
    pub reference: Reference<'a, F>,
    pub values: Vec<F>,
    pub count: usize,
}

/// From the integrals of the powers to those of the polynomials with this recurrence, in O(n^2). Short
/// exact coefficients make each product about as cheap as a sum.
pub fn modified_moments(mut row: Vec<Ball>, reference: &Coefficients, precision: u32) -> Vec<Ball> {
    // Entry j of row l is the integral of q_l x^j.
    let (mut above, mut firsts) = (Vec::<Ball>::new(), Vec::new());
    for (alpha, beta) in reference.alpha.iter().zip(&reference.beta).take(row.len()) {
        let entry = |j: usize| {
            let mut sum = row[j + 1].rounded_to(precision);
            for (factor, entry) in [(alpha, row.get(j)), (beta, above.get(j))] {
                if let Some(entry) = entry.filter(|entry| !entry.is_zero() && !factor.is_zero()) {
                    sum -= &(entry * factor);
                }
            }
            sum
        };
        firsts.push(row[0].clone());
        // As dear as a product of numbers of this length.
        let below = map_row(0..row.len() - 1, 8 * precision.isqrt(), entry);
        (above, row) = (row, below);
    }
    firsts
}

/// The coefficients that the moments determine, up to the first `beta` that may be zero.
/// `centre` is the value of every `alpha`, where that is known. `progress` is told the entries of
/// each row, about `count^2 / 4` in all.
pub fn recurrence(
    moments: ModifiedMoments,
    centre: Option<&Ball>,
    most: u32,
    progress: &dyn Fn(usize),
) -> Coefficients {
    recurrence_while(moments, centre, most, |row, _| {
        progress(row.len());
        usize::MAX
    })
}

/// The same in any field. Before each new row, `usable` sees the last one, `s(k,k) ..`, and the
/// coefficients so far, and says how many of its entries to go on with.
pub fn recurrence_while<F: Field>(
    moments: ModifiedMoments<F>,
    centre: Option<&F>,
    most: u32,
    usable: impl Fn(&[F], &Coefficients<F>) -> usize,
) -> Coefficients<F> {
    let ModifiedMoments { reference, values, count } = moments;
    let mut found = Coefficients::default();
    // Entry j of row k is s(k, k + j). The moments determine `length` of them.
    let (mut above, mut row, mut length): (Vec<F>, _, _) = (Vec::new(), values, count);
    let (mut precision, mut slope_above) = (most, None);
    while length > 0 {
        let (k, pivot) = (found.beta.len(), row[0].at_precision(precision));
        let Some(beta) = above.first().map_or(Some(pivot.clone()), |above| pivot.over(above))
        else {
            break;
        };
        found.beta.push(beta);
        if found.beta[k].may_be_zero() || length == 1 {
            break;
        }
        precision = found.beta[k].useful_precision(precision);
        let zero = pivot.integer(0).at_precision(precision);
        let Some(slope) = row.get(1).unwrap_or(&zero).over(&pivot) else { break };
        let rise = || slope.minus(slope_above.as_ref().unwrap_or(&zero));
        found.alpha.push(match (centre, &reference) {
            (Some(centre), _) => centre.clone(),
            (None, Reference::Recurrence(q)) => rise().plus(&q.alpha[k]),
            (None, _) => rise(),
        });
        let (alpha, beta) =
            (found.alpha[k].at_precision(precision), found.beta[k].at_precision(precision));

        // s(k+1,l) = s(k,l+1) + (a_l - alpha_k) s(k,l) + b_l s(k,l-1) - beta_k s(k-1,l)
        let entry = |j: usize| {
            let mut sum = row.get(j + 2).unwrap_or(&zero).at_precision(precision);
            let mut subtract = |factor: &F, entry: Option<&F>| {
                if let Some(entry) = entry.filter(|entry| !entry.is_zero() && !factor.is_zero()) {
                    sum.decrease(&factor.times(entry));
                }
            };
            subtract(&beta, above.get(j + 2));
            let l = k + 1 + j;
            match reference {
                Reference::Recurrence(q) => subtract(&alpha.minus(&q.alpha[l]), row.get(j + 1)),
                _ => subtract(&alpha, row.get(j + 1)),
            }
            match reference {
                Reference::Powers => {}
                Reference::SecondKind => sum.increase(&row[j]),
                Reference::Recurrence(q) => sum.increase(&q.beta[l].times(&row[j])),
            }
            sum
        };
        length = length.min(usable(&row, &found)).saturating_sub(2);
        let below = map_row(0..row.len().min(length), precision, entry);
        (above, row, slope_above) = (row, below, Some(slope));
    }
    found
}
