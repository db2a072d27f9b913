//! Bounds the work of exact algebra without reading a clock.

use super::Field;
use crate::interrupt::checkpoint;

/// Exact algebra gives up after this much, counted in bits handled: a few seconds.
const EXACT_WORK: u64 = 600_000_000;
/// The overhead of one operation on rationals, in the same unit.
const OPERATION_BITS: u64 = 300;
/// From this length on, the quadratic part of a gcd outweighs the linear one.
const QUADRATIC_GCD_BITS: u64 = 20_000;

/// What is left of the work that one exact computation may do.
pub struct Allowance(u64);

impl Default for Allowance {
    fn default() -> Self {
        Self(EXACT_WORK)
    }
}

impl Allowance {
    /// For work whose size is bounded in another way.
    pub fn unlimited() -> Self {
        Self(u64::MAX)
    }

    /// Pays for `operations` on numbers like `sample`; `None` once nothing is left.
    pub fn spend(&mut self, operations: usize, sample: &impl Field) -> Option<()> {
        checkpoint();
        let size = sample.size();
        let each =
            if size == 0 { 0 } else { OPERATION_BITS + size + size * size / QUADRATIC_GCD_BITS };
        self.0 = self.0.checked_sub(each.saturating_mul(operations as u64))?;
        Some(())
    }
}
