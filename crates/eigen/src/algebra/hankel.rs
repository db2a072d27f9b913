//! Solves the Hankel system `sum_j mu_(i+j) p_j = 0`, `i < m`, for a monic `p` of degree m. Its
//! matrix is the pencil's B in the monomial basis; leading minors may vanish.

use rayon::prelude::*;

use super::polynomial::integral;
use super::{Allowance, Field};
use crate::ComplexBall;

/// Below this many entries left, a step of the elimination is not worth sharing out.
const PARALLEL_ENTRIES: usize = 400;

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

/// In balls, by elimination with pivoting. Exact zeros are skipped and stay exact, so an even
/// weight costs a quarter and a column of them proves the matrix singular.
pub(super) fn eliminate(
    pattern: &ComplexBall,
    moments: &[ComplexBall],
) -> Result<Vec<ComplexBall>, Breakdown> {
    let m = moments.len() / 2;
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
        let reduce = |row: &mut Vec<ComplexBall>| {
            let (left, right) = row.split_at_mut(k + 1);
            if !left[k].is_zero() {
                let pairs = right.iter_mut().zip(&pivot_row[k + 1..]);
                pairs
                    .filter(|(_, term)| !term.is_zero())
                    .for_each(|(sum, term)| sum.add_product(&left[k], term));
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
