//! Three-term recurrences: from moments, and from one another.

pub mod chebyshev;
pub mod christoffel;
pub mod double;
pub mod gram;
pub mod kronrod;
pub mod recentre;

use std::ops::Range;

use rayon::prelude::*;

use crate::Ball;

/// The coefficients of `p_(k+1) = (x - alpha_k) p_k - beta_k p_(k-1)`; `beta_0` is the mass.
#[derive(Clone, Debug)]
pub struct Coefficients<T = Ball> {
    pub alpha: Vec<T>,
    pub beta: Vec<T>,
}

impl<T> Default for Coefficients<T> {
    fn default() -> Self {
        Self { alpha: Vec::new(), beta: Vec::new() }
    }
}

impl<T> Coefficients<T> {
    /// The first `count` pairs, or all if there are fewer, each converted.
    pub fn first<U>(&self, count: usize, convert: impl Fn(&T) -> U) -> Coefficients<U> {
        let [alpha, beta] =
            [&self.alpha, &self.beta].map(|all| all.iter().take(count).map(&convert).collect());
        Coefficients { alpha, beta }
    }
}

impl Coefficients {
    /// Drops what follows the first `beta` that may be zero, since the next `alpha` divides by it.
    pub fn break_off(&mut self) {
        if let Some(broken) = self.beta.iter().position(Ball::may_be_zero) {
            self.beta.truncate(broken + 1);
            self.alpha.truncate(broken);
        }
    }
}

/// Maps a row of a table whose entries take a few products each, on all cores if that pays.
pub(crate) fn map_row<T: Send>(
    indices: Range<usize>,
    precision: u32,
    entry: impl Fn(usize) -> T + Sync + Send,
) -> Vec<T> {
    // Limb products that take about 50 microseconds: far more than handing out a task.
    const TASK: usize = 1 << 15;
    // The fixed cost of an entry, in the same unit.
    const OVERHEAD: usize = 200;
    let limbs = precision.div_ceil(64) as usize;
    let least = TASK / (limbs * limbs + OVERHEAD) + 1;
    if indices.len() < 4 * least {
        indices.map(entry).collect()
    } else {
        indices.into_par_iter().with_min_len(least).map(entry).collect()
    }
}
