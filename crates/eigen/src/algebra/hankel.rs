//! Solves the Hankel system `sum_j mu_(i+j) p_j = 0`, `i < m`, for a monic `p` of degree m. Its
//! matrix is the pencil's B in the monomial basis; leading minors may vanish.

use rayon::prelude::*;

use super::polynomial::integral;
use super::{Allowance, Field};
use crate::ComplexBall;

/// Below this many entries left, a step of the elimination is not worth sharing out.
const PARALLEL_ENTRIES: usize = 400;
/// So far below a ball's radius, a rounding widens it by a part in 2^32.
const SPARE_BITS: i64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breakdown {
    /// The matrix is singular.
    Singular,
    /// The balls are too wide, or the exact numbers too long.
    Undecided,
}

/// Berlekamp and Massey's algorithm (1969), in an exact field, in O(m^2).
/// The matrix is regular exactly if the shortest linear recurrence
/// of the first 2m - 1 moments has length m.
pub(super) fn berlekamp_massey<F: Field>(pattern: &F, moments: &[F]) -> Result<Vec<F>, Breakdown> {
    let m = moments.len() / 2;
    let mut allowance = Allowance::default();
    let one = pattern.integer(1);
    // `current` annihilates all moments so far; `previous` first failed at `failed_at`.
    let (mut current, mut previous) = (vec![one.clone()], Vec::<F>::new());
    let (mut failed_at, mut failure_inverse) = (0, one);
    for k in 0..2 * m {
        let length = current.len() - 1;
        if k == 2 * m - 1 && length != m {
            return Err(Breakdown::Singular);
        }
        let discrepancy = integral(&current, &moments[k - length..]);
        allowance.spend(length, &discrepancy).ok_or(Breakdown::Undecided)?;
        let Some(inverse) = discrepancy.inverse() else { continue };
        let new_length = length.max(k + 1 - length);
        if new_length > m {
            return Err(Breakdown::Singular);
        }
        let mut next = vec![pattern.integer(0); new_length - length];
        next.extend_from_slice(&current);
        if !previous.is_empty() {
            // Both terms are aligned so that they fail at the same moment, where they cancel.
            let shift = new_length + failed_at + 1 - k - previous.len();
            let factor = discrepancy.times(&failure_inverse).negated();
            for (sum, term) in next[shift..].iter_mut().zip(&previous) {
                sum.add_product(&factor, term);
            }
        }
        if new_length > length {
            (previous, failed_at, failure_inverse) = (current, k, inverse);
        }
        current = next;
    }
    Ok(current)
}

/// A ball that holds this one, without the bits far below its radius, which only cost time.
fn trimmed(ball: &ComplexBall) -> ComplexBall {
    let accuracy = ball.abs_upper().exponent().zip(ball.radius().exponent());
    let bits = accuracy.map_or(i64::MAX, |(size, radius)| (size - radius).max(0) + SPARE_BITS);
    ball.rounded_to(bits.min(ball.precision().into()) as u32)
}

/// In balls, by elimination with pivoting. Exact zeros are skipped and stay exact, so an even
/// weight costs a quarter and a column of them proves the matrix singular.
pub(super) fn eliminate(
    pattern: &ComplexBall,
    moments: &[ComplexBall],
) -> Result<Vec<ComplexBall>, Breakdown> {
    let m = moments.len() / 2;
    if m > 0 && m.is_multiple_of(2) && moments.iter().step_by(2).all(Field::is_zero) {
        // For an odd weight the matrix is two copies of that of the odd moments, so it is regular
        // if that is; and one copy has no right side, so p is even.
        let odd: Vec<ComplexBall> = moments.iter().skip(1).step_by(2).cloned().collect();
        let in_squares = eliminate(pattern, &odd)?;
        return Ok(in_squares.into_iter().flat_map(|c| [pattern.integer(0), c]).skip(1).collect());
    }
    let mut rows: Vec<Vec<ComplexBall>> = (0..m).map(|i| moments[i..=i + m].to_vec()).collect();
    for k in 0..m {
        if rows[k..].iter().all(|row| row[k].is_zero()) {
            return Err(Breakdown::Singular);
        }
        let best = (k..m).max_by_key(|&i| rows[i][k].abs_lower()).unwrap_or(k);
        rows.swap(k, best);
        let (done, below) = rows.split_at_mut(k + 1);
        let pivot_row = &mut done[k];
        let scale = pivot_row[k].inverse().ok_or(Breakdown::Undecided)?.negated();
        // The row now expresses unknown k by the later ones.
        pivot_row[k + 1..].iter_mut().for_each(|entry| *entry = entry.times(&scale));
        let terms: Vec<ComplexBall> = pivot_row[k + 1..].iter().map(trimmed).collect();
        let reduce = |row: &mut Vec<ComplexBall>| {
            let (left, right) = row.split_at_mut(k + 1);
            if !left[k].is_zero() {
                let factor = trimmed(&left[k]);
                let pairs = right.iter_mut().zip(&terms);
                pairs
                    .filter(|(_, term)| !term.is_zero())
                    .for_each(|(sum, term)| sum.add_product(&factor, term));
            }
        };
        if below.len().pow(2) < PARALLEL_ENTRIES {
            below.iter_mut().for_each(reduce);
        } else {
            below.par_iter_mut().for_each(reduce);
        }
    }
    let mut solution = vec![pattern.integer(1); m + 1];
    for k in (0..m).rev() {
        solution[k] = integral(&rows[k][k + 1..], &solution[k + 1..]);
    }
    Ok(solution)
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::{Breakdown, Field, eliminate};
    use crate::{Ball, ComplexBall};

    fn solve(
        m: usize,
        odd_moment: impl Fn(usize) -> Rational,
    ) -> Result<Vec<ComplexBall>, Breakdown> {
        let moment = |k| if k % 2 == 1 { odd_moment(k) } else { Rational::new() };
        let moments: Vec<_> = (0..2 * m).map(|k| Ball::with_val(200, moment(k)).into()).collect();
        eliminate(&Ball::one(200).into(), &moments)
    }

    /// For the weight x on [-1, 1], x p(x) is the Legendre polynomial of degree m + 1.
    #[test]
    fn an_odd_weight_is_solved_at_half_the_size() {
        let of_x = |k| Rational::from((2, k + 2));
        let cases: [&[(i32, i32)]; 3] = [
            &[(-3, 5), (1, 1)],
            &[(15, 63), (-70, 63), (1, 1)],
            &[(-35, 429), (315, 429), (-693, 429), (1, 1)],
        ];
        for in_squares in cases {
            let m = 2 * (in_squares.len() - 1);
            let solution = solve(m, of_x).unwrap();
            assert_eq!(solution.len(), m + 1);
            assert!(solution.iter().skip(1).step_by(2).all(ComplexBall::is_zero));
            for (ball, &exact) in solution.iter().step_by(2).zip(in_squares) {
                assert!(ball.re.contains_rational(&exact.into()) && ball.re.accuracy() > 150);
            }
        }
        assert_eq!(solve(3, |_| 1.into()).err(), Some(Breakdown::Singular));
        // Masses at 1 and -1 support no four nodes.
        assert_eq!(solve(4, |_| 1.into()).err(), Some(Breakdown::Singular));
    }
}
