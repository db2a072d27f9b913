//! A value kept at several precisions.

use std::sync::OnceLock;

/// Caches a value at each power of two of the precision, so that what a caller gets does not
/// depend on what other threads asked for before.
pub(super) struct Ladder<T>(Box<[OnceLock<T>]>);

impl<T> Ladder<T> {
    pub(super) fn new() -> Self {
        Self((0..u32::BITS).map(|_| OnceLock::new()).collect())
    }

    /// The value at `bits` or more. `compute` is told the precision to use.
    pub(super) fn at(&self, bits: u32, compute: impl FnOnce(u32) -> T) -> &T {
        let bits = bits.next_power_of_two();
        self.0[bits.ilog2() as usize].get_or_init(|| compute(bits))
    }
}
