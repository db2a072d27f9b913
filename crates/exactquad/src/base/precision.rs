//! Raising the precision, as in Ziv's strategy (1991) for correct rounding.
//!
//! [`settle`] repeats a whole result until its digits are decided. Within one such attempt,
//! [`refine`] repeats a step until it is about as accurate as the next step needs.

use std::ops::RangeInclusive;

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
pub(crate) const PRECISION_CEILING: u32 = 1 << 28;
/// The spare bits double with each round, so the ceiling ends the attempts before this count does.
const MOST_ROUNDS: u32 = 24;
/// What an MPFR number takes besides its limbs, with its radius and the allocator's overhead.
const BALL_BYTES: u64 = 64;
/// The fixed cost of a product of balls, in limb products.
const PRODUCT_OVERHEAD: f64 = 50.0;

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
        self.stored.saturating_mul(u64::from(bits) / 8 + BALL_BYTES)
    }

    fn work(self, bits: u32) -> f64 {
        self.products as f64 * (PRODUCT_OVERHEAD + 2.0 * limb_products(f64::from(bits) / 64.0))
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
    Ok((0..MOST_ROUNDS).map(at).take_while(affordable).collect())
}

/// The work of multiplying two numbers of this many limbs, by Karatsuba's exponent.
pub(crate) fn limb_products(limbs: f64) -> f64 {
    limbs.powf(1.6)
}

/// Why an attempt gave no result.
pub(crate) enum Failure {
    /// The enclosures are too wide to single out an entry.
    Coarse,
    /// One entry is undecided. The text is the message if no higher precision decides it.
    InDoubt(String),
    /// No precision would help.
    Fatal(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

impl Failure {
    /// The error once all attempts have failed. `coarse` words a failure that names no entry.
    pub fn into_error(self, coarse: impl FnOnce() -> String) -> Error {
        match self {
            Self::Coarse => Error::not_established(coarse()),
            Self::InDoubt(message) => Error::not_established(message),
            Self::Fatal(error) => error,
        }
    }
}

/// Makes the attempts in turn until one succeeds or is fatal. If none does, the last doubt is kept.
pub(crate) fn settle<T>(
    attempts: Vec<Attempt>,
    mut run: impl FnMut(Attempt) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let mut last = Failure::Coarse;
    for attempt in attempts {
        match run(attempt) {
            Err(Failure::Coarse) => {}
            Err(doubt @ Failure::InDoubt(_)) => last = doubt,
            decided => return decided,
        }
    }
    Err(last)
}

/// How far one pass of [`refine`] is from its aim.
#[derive(Clone, Copy)]
pub(crate) enum Shortfall {
    /// It is there, or no further pass is worth making.
    None,
    Bits(u32),
    /// Nothing is right yet, so the bits are doubled.
    Unknown,
}

/// Runs at rising bits within `range` until nothing falls short, and returns the last result. Each
/// pass encloses its result, so the choice of bits can cost only time.
pub(crate) fn refine<T, E>(
    range: RangeInclusive<u32>,
    mut run: impl FnMut(u32) -> Result<(T, Shortfall), E>,
) -> Result<T, E> {
    let (mut bits, most) = range.into_inner();
    loop {
        let (result, shortfall) = run(bits)?;
        let more = match shortfall {
            Shortfall::Bits(more) if bits < most => more,
            Shortfall::Unknown if bits < most => bits,
            _ => return Ok(result),
        };
        bits = most.min(bits.saturating_add(more.max(1)));
    }
}
