//! Working precisions: how far they are raised, and which of them share their constants.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

use rug::Float;

use crate::{Ball, Magnitude};

/// Covers the roundings in a sum of up to a million terms, with some to spare.
pub(super) const GUARD_BITS: u32 = 24;
/// Enough for bounds and for choosing a method.
pub(super) const LOW_BITS: u32 = 64;
/// Cancellation is pursued to this many bits plus four times the target. Only orders in the
/// thousands need more, and they would take seconds for each value.
const MOST_LOSS: u32 = 1 << 14;
/// An argument's exponent is paid for up to this, beyond which functions overflow or oscillate.
const MOST_EXPONENT: i32 = 1 << 12;
/// Below this, constants are kept at powers of two, and above it in finer steps.
const COARSE_LIMIT: u32 = 1 << 13;

/// `working` plus an estimated loss, unless that is beyond what is pursued.
pub(super) fn raised(working: u32, loss: f64) -> Option<u32> {
    let most = f64::from(MOST_LOSS) + 4.0 * f64::from(working);
    working.checked_add(loss as u32).filter(|_| loss <= most)
}

/// The bits that are lost where `x` stands in an exponent or a phase.
pub(super) fn whole_bits(x: &Float) -> u32 {
    x.get_exp().unwrap_or(0).clamp(0, MOST_EXPONENT) as u32
}

/// Raises the working precision from `target + loss` until `evaluate` is accurate to `target` bits.
/// If that stays out of reach, the result is wider.
pub(super) fn refined(target: u32, loss: u32, evaluate: impl Fn(u32) -> Ball) -> Ball {
    let underflow = Magnitude::pow2(i64::from(rug::float::exp_min()) / 2);
    let mut extra = loss + GUARD_BITS;
    loop {
        let value = evaluate(target + extra);
        let missing = i64::from(target).saturating_sub(value.accuracy());
        // With no bit right, the loss is unknown.
        let step = if value.accuracy() > 0 { missing.max(0) as u32 } else { target };
        extra = 2 * extra + step;
        let is_final = missing <= 0 || !value.is_finite() || value.radius() < underflow;
        if is_final || raised(target, extra.into()).is_none() {
            return value.rounded_to(target);
        }
    }
}

/// Constants for each key and precision. What comes back depends on these two alone.
pub(super) struct Cache<K, T>(Mutex<HashMap<(K, u32), Arc<T>>>);

impl<K, T> Default for Cache<K, T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Hash + Eq, T> Cache<K, T> {
    /// What `make` gives at a precision of at least `bits`.
    pub fn get(&self, key: K, bits: u32, make: impl FnOnce(u32) -> T) -> Arc<T> {
        let bits = match bits {
            ..=COARSE_LIMIT => bits.max(2 * LOW_BITS).next_power_of_two(),
            _ => bits.next_multiple_of(1 << (bits.ilog2() - 3)),
        };
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (key, bits);
        if let Some(known) = entries().get(&key) {
            return known.clone();
        }
        // Outside the lock, since `make` may use this cache, or be interrupted.
        let made = Arc::new(make(bits));
        entries().entry(key).or_insert(made).clone()
    }
}
