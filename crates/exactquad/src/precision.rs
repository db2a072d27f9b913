//! The rising precisions at which a result is attempted, and where they stop.

use crate::{Error, Limits, Result};

/// A value that is enclosed this many bits beyond its last place is in doubt once in 2^23 times.
const FIRST_SPARE_BITS: u32 = 24;
/// Rounds that are tried whatever they cost, so that a guess of the loss may be 8 times too small.
const SURE_ROUNDS: u32 = 3;
/// Later rounds are tried while they stay below this precision, beyond 8 times the goal, …
const MOST_BITS: u64 = 1 << 16;
/// … and below this many limb products, which is a few seconds.
const MOST_WORK: f64 = 4e9;
/// Leaves room for routes to add to a precision without overflowing MPFR's or `u32`'s range.
const PRECISION_CEILING: u32 = 1 << 28;

/// One try at a result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attempt {
    /// The relative accuracy, in bits, that the enclosures should have.
    pub target: u32,
    /// How many tries went before.
    pub round: u32,
}

impl Attempt {
    /// The working precision for a step that is guessed to lose `loss` bits. The guess doubles with
    /// each round.
    pub fn working(self, loss: u32) -> u32 {
        let bits = u64::from(self.target) + (u64::from(loss) << self.round.min(31));
        bits.min(PRECISION_CEILING.into()) as u32
    }
}

/// Rough demands of one attempt. They decide only when to refuse and when to give up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    /// The largest loss that is passed to [`Attempt::working`].
    pub loss: u32,
    /// Multiplications at that working precision.
    pub products: u64,
    /// Numbers held at once at that working precision.
    pub stored: u64,
}

impl Cost {
    fn memory(self, bits: u32) -> u64 {
        self.stored.saturating_mul(u64::from(bits) / 8 + 64)
    }

    fn work(self, bits: u32) -> f64 {
        self.products as f64 * (50.0 + 2.0 * (f64::from(bits) / 64.0).powf(1.6))
    }
}

/// The attempts at a result of `goal` bits. There is at least one.
pub(crate) fn attempts(goal: u32, cost: Cost, limits: &Limits) -> Result<Vec<Attempt>> {
    let at = |round| Attempt { target: goal.saturating_add(FIRST_SPARE_BITS << round), round };
    let fits = |bits| bits < PRECISION_CEILING && cost.memory(bits) <= limits.working_memory as u64;
    let first = at(0).working(cost.loss);
    if !fits(first) {
        return Err(Error::past_limit(format!(
            "this needs about {} MB of numbers of {first} bits, past the limit of {} MB of working \
             memory; ask for fewer nodes or digits",
            cost.memory(first) >> 20,
            limits.working_memory >> 20
        )));
    }
    let affordable = |attempt: &Attempt| {
        let bits = attempt.working(cost.loss);
        let cheap =
            u64::from(bits) <= MOST_BITS + 8 * u64::from(goal) && cost.work(bits) <= MOST_WORK;
        fits(bits) && (attempt.round <= SURE_ROUNDS || cheap)
    };
    Ok((0..24).map(at).take_while(affordable).collect())
}
