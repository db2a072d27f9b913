//! Roots of n equations in n unknowns: Newton's method proposes, and Krawczyk's test proves.
//!
//! The inverse of the Jacobian is kept for as long as it gains enough bits a step (the chord method),
//! and has only the precision that the condition number asks for. So a large system costs one
//! elimination, mostly in `f64`, and then O(n²) operations a step.

mod elimination;
mod inverse;
mod krawczyk;
#[cfg(test)]
mod tests;

use rug::Float;

pub use self::elimination::independent_rows;
use self::inverse::Inverse;
pub use self::krawczyk::Root;
use crate::dense::Matrix;
use crate::{Ball, Magnitude};

/// A smooth map F from Rⁿ to Rⁿ, for n ≥ 1. Both methods work at the precision of their argument,
/// and enclose their result for every point of it.
pub trait System: Sync {
    fn values(&self, x: &[Ball]) -> Vec<Ball>;
    /// A row for each equation, and a column for each unknown.
    fn jacobian(&self, x: &[Ball]) -> Matrix<Ball>;
}

/// Why no root was enclosed. None of these proves that there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsolved {
    /// The Jacobian loses more bits than were allowed.
    Singular,
    /// Newton's method does not converge, or not quadratically.
    Diverges,
    /// It converges, but Krawczyk's test fails.
    Unproved,
}

/// Covers the rounding errors of a system's own sums and products.
const GUARD_BITS: u32 = 48;
/// A step that gains fewer bits is slow, whatever a new inverse costs.
const LEAST_GAIN: u32 = 10;
/// Newton's method needs a few slow steps to reach its basin. Many mean a multiple root, or none.
const MOST_SLOW_STEPS: u32 = 24;
/// A new inverse costs as much as n/2 steps, and no less than this many.
const LEAST_STEPS_AN_INVERSE: usize = 8;

fn at_precision(x: &[Float], bits: u32) -> Vec<Ball> {
    x.iter().map(|x| Ball::exact(Float::with_val(bits, x))).collect()
}

/// How many bits after the point are zero.
fn zero_bits(size: Magnitude) -> u32 {
    size.exponent()
        .map_or(u32::MAX / 4, |exponent| (-exponent).clamp(0, (u32::MAX / 4).into()) as u32)
}

/// Encloses the root near `start` to about `target` bits after the point. The unknowns should be of
/// size 1 or less: a longer step counts as divergence. `most_loss` bounds the bits of the condition number.
pub fn solve(
    system: &impl System,
    start: &[Float],
    target: u32,
    most_loss: u32,
) -> Result<Root, Unsolved> {
    let wanted_gain = target / (start.len() / 2).max(LEAST_STEPS_AN_INVERSE) as u32;
    let mut x = start.to_vec();
    let mut inverse = Inverse::new(system, &x, 0, LEAST_GAIN, most_loss)?;
    let (mut accuracy, mut slow_steps, mut is_fresh, mut is_last_try) = (0, 0, true, false);
    loop {
        // Krawczyk's box must be small beside the condition number.
        let goal = target.max(inverse.loss() + GUARD_BITS);
        // The last step may have doubled the accuracy, and this one may add as much again.
        let visible = goal.min(3 * (accuracy + GUARD_BITS));
        let here = at_precision(&x, visible + inverse.loss() + GUARD_BITS);
        let step = inverse.step(&system.values(&here));
        let size = step.iter().map(Ball::abs_upper).max().unwrap_or(Magnitude::ZERO);
        // Even a step of zero shows no more than the precision that it was taken at.
        let reached = zero_bits(size).min(visible);
        if reached >= goal {
            match krawczyk::test(system, &here, &step, &inverse) {
                Some(root) => return Ok(root),
                None if is_last_try => return Err(Unsolved::Unproved),
                // An old inverse may shrink the steps that were taken, and yet not every vector.
                None => {
                    inverse = Inverse::new(system, &x, inverse.condition, GUARD_BITS, most_loss)?
                }
            }
            (is_fresh, is_last_try) = (true, true);
            continue;
        }
        // An inverse is no more accurate than the point that it was taken at.
        if !is_fresh && reached < accuracy + wanted_gain.min(accuracy / 3).max(LEAST_GAIN) {
            let gain = wanted_gain.min(accuracy).max(LEAST_GAIN);
            (inverse, is_fresh) =
                (Inverse::new(system, &x, inverse.condition, gain, most_loss)?, true);
            continue;
        }
        slow_steps += u32::from(reached < accuracy + LEAST_GAIN);
        if size > Magnitude::ONE || slow_steps > MOST_SLOW_STEPS {
            return Err(Unsolved::Diverges);
        }
        x = here.into_iter().zip(&step).map(|(x, step)| x.into_mid() - step.mid()).collect();
        (accuracy, is_fresh) = (reached, false);
    }
}
