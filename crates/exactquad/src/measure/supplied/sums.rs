//! What sums over the rows of a large file cost.

use crate::base::precision::limb_products;
use crate::{Error, Result};

/// Sums of balls are taken in runs of this length, so that they do not depend on the threads.
pub(super) const RUN: usize = 1024;
/// The overhead of an operation on integers, and on balls, in limb products.
pub(super) const INTEGER_OVERHEAD: f64 = 30.0;
const BALL_OVERHEAD: f64 = 200.0;
/// Exact moments that take more limb products than this, a few seconds, are done without.
pub(super) const MOST_EXACT_WORK: f64 = 4e9;

pub(super) fn ball_cost(bits: u32) -> f64 {
    BALL_OVERHEAD + 2.0 * limb_products(f64::from(bits) / 64.0)
}

/// Refuses `terms` products for each of `points` at this precision, if they would take too long.
pub(super) fn afford(points: usize, terms: usize, bits: u32, limit: u64) -> Result<()> {
    let work = points as f64 * terms as f64 * ball_cost(bits);
    if work <= limit as f64 {
        return Ok(());
    }
    Err(Error::past_limit(format!(
        "summing over {points} points at {bits} bits takes about {work:.0e} operations, past the \
         limit of {limit:e}; ask for fewer nodes or digits"
    )))
}
