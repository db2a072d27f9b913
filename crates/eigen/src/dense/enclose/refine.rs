//! Iterative refinement: Newton's method on all eigenpairs at once, by matrix products (for the
//! symmetric case, compare Ogita and Aishima, 2018). It only proposes.
//!
//! With C = Y (A X - B X Λ), a step adds C_jj to λ_j, and Σ_k x_k C_kj / (λ_j - λ_k) to x_j. It
//! doubles the correct bits, so each step runs at twice the precision of the one before.

use super::pencil::{Approximation, Pencil, largest, minus_identity};
use crate::Ball;
use crate::dense::product::{Vectors, times, times_transposed};
use crate::dense::{Entry, Matrix};

/// With fewer correct bits than this, doubling them cannot be relied on.
const BASIN_BITS: i64 = 6;

/// Refines an approximation that has up to `accuracy` correct bits as far as `precision` allows.
/// `None` if the steps stop converging.
pub(super) fn refine<T: Entry>(
    pencil: &Pencil<T>,
    mut approximation: Approximation<T>,
    mut accuracy: i64,
    precision: u32,
) -> Option<Approximation<T>> {
    let lost = approximation.lost_bits();
    let target = i64::from(precision) - lost;
    if target < 2 * BASIN_BITS {
        return None;
    }
    let stays_real = pencil.is_real();
    let mut reached = BASIN_BITS;
    loop {
        // Halving down from the target makes the last and dearest step a full doubling.
        let mut goal = target;
        while goal > 2 * accuracy {
            goal = goal / 2 + BASIN_BITS / 2;
        }
        let bits = |accuracy: i64| (accuracy + lost).max(8) as u32;
        let step = Step { high: bits(goal), low: bits(accuracy.min(goal)), stays_real };
        let correct;
        (approximation, correct) = step.take(pencil, approximation);
        accuracy = goal.min(2 * correct);
        if accuracy == target {
            return Some(approximation);
        }
        if accuracy <= reached {
            return None;
        }
        reached = accuracy;
    }
}

struct Step {
    /// The precision of the residual and of the result.
    high: u32,
    /// The precision of the correction.
    low: u32,
    /// Whether real eigenpairs belong to a real pencil, and must not drift off the axis.
    stays_real: bool,
}

impl Step {
    /// The next approximation, and how many bits the last one had right.
    fn take<T: Entry>(&self, pencil: &Pencil<T>, old: Approximation<T>) -> (Approximation<T>, i64) {
        let Self { high, low, stays_real } = *self;
        let residual = pencil.residual(&old, high);
        let Approximation { values, right, left } = old;
        let settle = |j: usize, entry: T| {
            let real = T::COMPLEX && stays_real && values[j].has_no_imaginary_part();
            if real { entry.real_part().centre() } else { entry.centre() }
        };
        let moved = |m: Matrix<T>, change: Matrix<T>, bits: u32| {
            change.update(|j, i, change| settle(j, m[(j, i)].with_precision(bits).minus(&change)))
        };
        // Schulz's step Y - (Y B X - I) Y follows the last change of X.
        let left = left.map(|left| {
            let excess = minus_identity(times_transposed(&left, &residual.images, low));
            let change = times(&excess, &left, low);
            moved(left, change, low)
        });
        let coupling = times_transposed(&residual.defects, left.as_ref().unwrap_or(&right), low);
        let shifts: Vec<T> = (0..values.len()).map(|j| coupling[(j, j)].clone()).collect();
        // Where Y is Xᵀ, the diagonal keeps x_jᵀ B x_j at 1.
        let lengths: Option<Vec<T>> = left.is_none().then(|| {
            Vectors::rows(&right, high).paired_dots(&Vectors::rows(&residual.images, high))
        });
        let mixing = coupling.update(|j, k, entry| match &lengths {
            _ if j != k => entry.centre().over(&values[k].minus(&values[j]).with_precision(low)),
            Some(lengths) => lengths[j].minus(&Ball::one(low).into()).shifted(-1).centre(),
            None => Ball::zero(low).into(),
        });
        let size = largest(mixing.iter());
        let correct = match size.exponent() {
            Some(exponent) => -exponent,
            None if size.is_zero() => i64::from(high),
            None => 0,
        };
        let change = times(&mixing, &right, low);
        let right = moved(right, change, high);
        let shifted = |j: usize| settle(j, values[j].with_precision(high).plus(&shifts[j]));
        (Approximation { values: (0..values.len()).map(shifted).collect(), right, left }, correct)
    }
}
