//! The terms of a series from a three-term recurrence whose factors fit one limb.

use rug::ops::{DivRounding, NegAssign};
use rug::{Assign, Integer};

use super::polynomial::headroom;
use super::signed::{append, sign_limb};
use super::{FixedPolynomial, bit_length};

/// A series ends before two terms of at most this size. Rounding down can keep up 3 for ever.
pub(crate) const NEGLIGIBLE: u32 = 4;
/// Factors stay below this, so that the sum of two products fits an `i128`.
const FACTOR_LIMIT: u128 = 1 << 62;

/// `u_(k+2) = -((k+1) a_k u_(k+1) + b_k u_k) / (c (k+1) (k+2))`, with `a` linear in `k`, `b`
/// quadratic, and `c > 0`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recurrence<T> {
    /// `a_0` and its difference.
    pub first: [T; 2],
    /// `b_0`, and its first and second differences.
    pub second: [T; 3],
    /// `c`
    pub divisor: T,
}

impl Recurrence<Integer> {
    /// The same in words, and a number of terms for which the factors stay within their limit.
    fn in_words(&self, mut most_terms: usize) -> Option<(Recurrence<i64>, usize)> {
        let ([a, da], [b, db, ddb]) = (&self.first, &self.second);
        let words = Recurrence {
            first: [a.to_i64()?, da.to_i64()?],
            second: [b.to_i64()?, db.to_i64()?, ddb.to_i64()?],
            divisor: self.divisor.to_i64()?,
        };
        let size = |x: i64| u128::from(x.unsigned_abs());
        let ([a, da], [b, db, ddb]) = (words.first.map(size), words.second.map(size));
        while most_terms > 2 {
            let k = most_terms as u128 + 2;
            let largest = (k * (a + k * da)).max(b + k * (db + k * ddb));
            if largest.max(size(words.divisor) * k * k) < FACTOR_LIMIT {
                return Some((words, most_terms));
            }
            most_terms = most_terms * 3 / 4;
        }
        None
    }

    /// Sets `series` to the terms before the first negligible pair at which `may_end(k)`, each
    /// within 1 of what the recurrence makes of the two before. `terms` holds `u_0` and `u_1`.
    ///
    /// The hints, on the bits by which the terms grow and on their number, affect only the speed.
    pub(crate) fn solve(
        &self,
        terms: &mut Vec<Integer>,
        (growth, most_terms): (i64, usize),
        may_end: &dyn Fn(usize) -> bool,
        series: &mut FixedPolynomial,
    ) {
        if self.solve_in_words(terms, (growth, most_terms), may_end, series).is_none() {
            self.clone().solve_plainly(terms, may_end, series);
        }
    }

    pub(super) fn solve_plainly(
        mut self,
        terms: &mut Vec<Integer>,
        may_end: &dyn Fn(usize) -> bool,
        series: &mut FixedPolynomial,
    ) {
        let (mut short, mut sum) = (Integer::new(), Integer::new());
        let is_negligible = |term: &Integer| *term.as_abs() <= NEGLIGIBLE;
        let mut k = 0;
        while !(is_negligible(&terms[k]) && is_negligible(&terms[k + 1]) && may_end(k)) {
            if terms.len() < k + 3 {
                terms.push(Integer::new());
            }
            let ([a, da], [b, db, ddb]) = (&mut self.first, &mut self.second);
            short.assign(&*a * (k + 1));
            sum.assign(&short * &terms[k + 1]);
            sum += &*b * &terms[k];
            sum.neg_assign();
            short.assign(&self.divisor * ((k + 1) * (k + 2)));
            terms[k + 2].assign((&sum).div_floor(&short));
            *a += &*da;
            *b += &*db;
            *db += &*ddb;
            k += 1;
        }
        series.assign(&terms[..k]);
    }

    /// `None` if a factor or a term outgrows its room.
    pub(super) fn solve_in_words(
        &self,
        terms: &[Integer],
        (growth, most_terms): (i64, usize),
        may_end: &dyn Fn(usize) -> bool,
        series: &mut FixedPolynomial,
    ) -> Option<()> {
        // The headroom has to stay within the top limb.
        let (factors, most_terms) = self.in_words(most_terms.min(1 << 24))?;
        let headroom = headroom(most_terms);
        let bits = bit_length(&terms[0]).max(bit_length(&terms[1])) + growth.max(0);
        let mut width = ((bits + i64::from(headroom)) as usize).div_ceil(64);
        let FixedPolynomial { limbs, runs, registers: [older, newer] } = series;
        limbs.clear();
        runs.clear();
        for (register, term) in [&mut *older, &mut *newer].into_iter().zip(terms) {
            register.clear();
            append(register, term, width);
        }
        let mut state = State { factors, k: 0, most_terms, headroom, may_end, limbs };
        while width > 0 {
            let (start, older, newer) = (state.k, &mut older[..width], &mut newer[..width]);
            by_width!(width, run_in_registers, run, &mut state, older, newer)?;
            runs.push((width, state.k - start));
            width -= 1;
        }
        Some(())
    }
}

struct State<'a> {
    /// Moved on to `k`.
    factors: Recurrence<i64>,
    k: usize,
    most_terms: usize,
    headroom: u32,
    may_end: &'a dyn Fn(usize) -> bool,
    limbs: &'a mut Vec<u64>,
}

fn run_in_registers<const WIDTH: usize>(
    state: &mut State,
    older: &mut [u64],
    newer: &mut [u64],
) -> Option<()> {
    let mut local_older: [u64; WIDTH] = std::array::from_fn(|i| older[i]);
    let mut local_newer: [u64; WIDTH] = std::array::from_fn(|i| newer[i]);
    run(state, &mut local_older, &mut local_newer)?;
    older.copy_from_slice(&local_older);
    newer.copy_from_slice(&local_newer);
    Some(())
}

/// Stores terms, from `older` on, until both in hand can do with one limb less.
#[inline(always)]
fn run(state: &mut State, older: &mut [u64], newer: &mut [u64]) -> Option<()> {
    let (width, headroom) = (older.len(), state.headroom);
    let newer = &mut newer[..width];
    // Whether the number has its headroom in `width` limbs: all that it has, or one less.
    let has_room = |limbs: &[u64], width: usize| {
        let sign = sign_limb(limbs);
        limbs[width..].iter().all(|&limb| limb == sign)
            && (limbs[width - 1] ^ sign) >> (64 - headroom) == 0
    };
    let is_negligible = |limbs: &[u64]| (limbs[0] as i64).unsigned_abs() <= u64::from(NEGLIGIBLE);
    loop {
        let Recurrence { first: [a, da], second: [b, db, ddb], divisor } = &mut state.factors;
        let k = state.k as i64;
        let (first, second, divisor) = (-*a * (k + 1), -*b, *divisor * (k + 1) * (k + 2));
        let is_done = if width == 1 {
            is_negligible(older) && is_negligible(newer) && (state.may_end)(state.k)
        } else {
            has_room(older, width - 1)
                && has_room(newer, width - 1)
                && first.abs() + second.abs() < divisor
        };
        if is_done {
            return Some(());
        }
        if state.k == state.most_terms || !has_room(older, width) {
            return None;
        }
        state.limbs.extend_from_slice(older);
        advance(older, newer, [second, first], divisor as u64)?;
        *a += *da;
        *b += *db;
        *db += *ddb;
        state.k += 1;
    }
}

/// Replaces the pair by `newer` and `floor((f older + g newer) / divisor)`, if that fits.
#[inline(always)]
fn advance(older: &mut [u64], newer: &mut [u64], [f, g]: [i64; 2], divisor: u64) -> Option<()> {
    // Read as unsigned, a negative number is too large by one unit above its top limb.
    let excess = (sign_limb(older) as i64 & f) + (sign_limb(newer) as i64 & g);
    let mut carry = 0i64;
    for (old, new) in older.iter_mut().zip(&mut *newer) {
        let wide =
            i128::from(*old) * i128::from(f) + i128::from(*new) * i128::from(g) + i128::from(carry);
        (*old, *new, carry) = (*new, wide as u64, (wide >> 64) as i64);
    }
    let top = carry - excess;
    // For a negative x, floor(x / d) = !(!x / d).
    let sign = (top >> 63) as u64;
    if top as u64 ^ sign >= divisor {
        return None;
    }
    let places = divisor.leading_zeros();
    let divisor = Divisor::new(divisor << places);
    let mut remainder = (top as u64 ^ sign) << places;
    for limb in newer.iter_mut().rev() {
        let size = *limb ^ sign;
        let quotient;
        (quotient, remainder) = divisor.divide(remainder | size >> (64 - places), size << places);
        *limb = quotient ^ sign;
    }
    (sign_limb(newer) == sign).then_some(())
}

/// A word with its top bit set, and its reciprocal (Möller and Granlund, 2011).
#[derive(Clone, Copy)]
struct Divisor {
    word: u64,
    /// `floor((2^128 - 1) / word) - 2^64`
    reciprocal: u64,
}

impl Divisor {
    #[inline(always)]
    fn new(word: u64) -> Self {
        Self { word, reciprocal: (!(u128::from(word) << 64) / u128::from(word)) as u64 }
    }

    /// The quotient and remainder of `high 2^64 + low`, for `high` below the divisor.
    #[inline(always)]
    fn divide(self, high: u64, low: u64) -> (u64, u64) {
        let estimate = (u128::from(self.reciprocal) * u128::from(high))
            .wrapping_add(u128::from(high) << 64 | u128::from(low));
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let remainder = low.wrapping_sub(quotient.wrapping_mul(self.word));
        let (quotient, remainder) = std::hint::select_unpredictable(
            remainder > estimate as u64,
            (quotient.wrapping_sub(1), remainder.wrapping_add(self.word)),
            (quotient, remainder),
        );
        if remainder >= self.word {
            (quotient + 1, remainder - self.word)
        } else {
            (quotient, remainder)
        }
    }
}
