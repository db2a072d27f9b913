//! From a recurrence back to moments, as the powers of its Jacobi matrix give them.

use std::ops::{Add, Mul};

use exactquad_eigen::Ball;
use exactquad_eigen::interrupt::checkpoint;
use exactquad_eigen::recurrence::Coefficients;

/// All that the coefficients determine. Nothing cancels where they are positive.
pub(crate) fn moments(found: &Coefficients) -> Vec<Ball> {
    let count = found.alpha.len() + found.beta.len();
    first_moments(found.clone(), count, [Ball::zero(2), Ball::one(2)])
}

/// The first `count` moments. Missing coefficients must not reach them, or lie beyond a `beta` that
/// is zero.
pub(crate) fn first_moments<T: Clone>(
    Coefficients { alpha, beta }: Coefficients<T>,
    count: usize,
    [zero, one]: [T; 2],
) -> Vec<T>
where
    for<'a> &'a T: Add<Output = T> + Mul<Output = T>,
{
    let Some(mass) = beta.first().cloned() else { return Vec::new() };
    let padded = |all: Vec<T>| all.into_iter().chain(std::iter::repeat(zero.clone()));
    let pairs = padded(alpha).zip(padded(beta)).take(count);
    let triples: Vec<_> = pairs.map(|(alpha, beta)| [one.clone(), alpha, beta]).collect();
    three_term_moments(vec![mass], &triples, count, &zero)
}

/// The first `count` moments, from the integrals of `q_0, q_1, …`. Those past the end of `row` are
/// zero. Triple `k` holds the factors of `q_(k+1)`, `q_k` and `q_(k-1)` in `x q_k`.
pub(crate) fn three_term_moments<T: Clone>(
    mut row: Vec<T>,
    triples: &[[T; 3]],
    count: usize,
    zero: &T,
) -> Vec<T>
where
    for<'a> &'a T: Add<Output = T> + Mul<Output = T>,
{
    let mut moments = Vec::with_capacity(count);
    // Before pass j, entry k of the row is the integral of x^j q_k.
    for still_wanted in (0..count).rev() {
        checkpoint();
        moments.push(row[0].clone());
        let entry = |k: usize| {
            let neighbours = [row.get(k + 1), row.get(k), row.get(k.wrapping_sub(1))];
            let terms = triples[k].iter().zip(neighbours);
            let terms = terms.filter_map(|(factor, entry)| Some(factor * entry?));
            terms.fold(zero.clone(), |sum, term| &sum + &term)
        };
        row = (0..still_wanted.min(row.len() + 1)).map(entry).collect();
    }
    moments
}
