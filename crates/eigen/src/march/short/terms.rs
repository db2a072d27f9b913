//! The recurrence of a short step, in signed digits of 58 bits. Their spare bits let a column of
//! products add up with no carry, and the terms need fewer digits as they fall.

use crate::limbs::{NEGLIGIBLE, Triple};

pub(super) const MOST_TERMS: usize = 96;
/// A rate is given as a fraction, over this power of two.
pub(super) const RATE_BITS: u32 = 8;
/// A new term errs by less than this. Its two products drop columns worth less than 4 each, and
/// their sum is floored. Its two factors err by less than 48 places, times a term below 1/16.
pub(super) const TERM_ERROR: u32 = 16;

const DIGIT_BITS: u32 = 58;
const MASK: i64 = (1 << DIGIT_BITS) - 1;
/// The top digit of a term stays below this power of two.
const TOP_BITS: u32 = DIGIT_BITS - 4;
/// The last place of a factor is this many bits above that of a rate.
pub(super) const CUT_BITS: u32 = Triple::BITS as u32 - RATE_BITS - 3 * DIGIT_BITS;

/// Lowest first. Only the top one has a sign. A term is an integer in the first `M` digits. A factor
/// is a multiple of `2^-174` below 32, and is floored to its last `M` digits.
type Digits = [i64; 3];

/// `1 / (k+2)` and `2 / ((k+1) (k+2))`, floored.
static RECIPROCALS: [[Digits; 2]; MOST_TERMS] = {
    const fn reciprocal(divisor: usize) -> Digits {
        let (mut digits, mut rest, mut index) = ([0; 3], 1u128, 3);
        while index > 0 {
            index -= 1;
            digits[index] = ((rest << DIGIT_BITS) / divisor as u128) as i64;
            rest = (rest << DIGIT_BITS) % divisor as u128;
        }
        digits
    }
    let (mut table, mut k) = ([[[0; 3]; 2]; MOST_TERMS], 0);
    while k < MOST_TERMS {
        table[k] = [reciprocal(k + 2), reciprocal((k + 1) * (k + 2) / 2)];
        k += 1;
    }
    table
};

/// For an integer below `2^179`.
#[inline(always)]
fn digits(x: Triple) -> Digits {
    let top = x.high >> (2 * DIGIT_BITS - 64);
    [x.low as i64 & MASK, (x.bottom() >> DIGIT_BITS) as i64 & MASK, top as i64]
}

/// The `M` digits of `Σ a b / 2^(58 M)`, without the columns below the one that holds its 1/2.
#[inline(always)]
fn products<const M: usize, const N: usize>(pairs: [(&[i64], &[i64]); N]) -> Digits {
    let (mut result, mut sum) = ([0; 3], 0i128);
    for column in 0..M {
        for i in column..M {
            for (a, b) in pairs {
                let product = i128::from(a[i]) * i128::from(b[M - 1 + column - i]);
                sum = sum.wrapping_add(product);
            }
        }
        if column > 0 {
            result[column - 1] = sum as i64 & MASK;
        }
        sum >>= DIGIT_BITS;
    }
    result[M - 1] = sum as i64;
    result
}

#[inline(always)]
fn has_room(top: i64) -> bool {
    (top.wrapping_add(1 << TOP_BITS) as u64) < 2 << TOP_BITS
}

/// The terms `u_k` and `u_(k+1)`, and what makes the next and sums the earlier ones.
///
/// `f_k = β + (α - 2β) / (k+2)` and `g_k = ζ + (γ - 2ζ + k (δ - 4ζ)) / ((k+1) (k+2))`.
pub(super) struct Terms {
    pub k: usize,
    /// `-β` and the numerator of `-f_k`
    first: [Digits; 2],
    /// `-ζ`, half the numerator of `-g_k`, and its difference
    second: [Digits; 3],
    pair: [Digits; 2],
    /// `Σ u_j` and `Σ j u_j`, over `j < k`.
    sums: [Triple; 2],
}

impl Terms {
    /// The rates `α, β, γ, δ, ζ` must keep both numerators below 128, and `|β| + |ζ|` below 1.
    /// `None` if a numerator or a term outgrows its digits.
    #[inline(always)]
    pub fn new([alpha, beta, gamma, delta, zeta]: [Triple; 5], pair: [Triple; 2]) -> Option<Self> {
        let first = beta.raised(1).minus(alpha);
        let (second, rise) = (zeta.raised(1).minus(gamma), zeta.raised(2).minus(delta));
        let last = second.plus(rise.times_integer(MOST_TERMS as u64));
        let (second, rise, last) = (second.lowered(1), rise.lowered(1), last.lowered(1));
        // Below 31, so that no floor carries a numerator to 32, nor ζ a factor.
        let fits = |x: Triple| x.top().unsigned_abs() < 31 << (64 - RATE_BITS);
        let is_term = |x: Triple| x.is_below(Triple::BITS as u32 - 2 * DIGIT_BITS - TOP_BITS);
        let factor = |x: Triple| digits(x.lowered(CUT_BITS.into()));
        if !(fits(first) && fits(second) && fits(last) && is_term(pair[0]) && is_term(pair[1])) {
            return None;
        }
        Some(Self {
            k: 0,
            first: [factor(Triple::ZERO.minus(beta)), factor(first)],
            second: [factor(Triple::ZERO.minus(zeta)), factor(second), factor(rise)],
            pair: [digits(pair[0]), digits(pair[1])],
            sums: [Triple::ZERO; 2],
        })
    }

    /// `Σ u_k` and `Σ k u_k`, up to the first negligible pair with `k >= least`.
    #[inline(always)]
    pub fn sum(&mut self, least: usize, kept: &mut Kept) -> Option<[Triple; 2]> {
        self.extend::<3>(least, kept)?;
        kept.wide = self.k;
        self.extend::<2>(least, kept)?;
        self.extend::<1>(least, kept)?;
        kept.count = self.k;
        Some(self.sums)
    }

    /// Adds terms of `M` digits, until `k >= least` and both in hand can do with one digit less.
    #[inline(never)]
    fn extend<const M: usize>(&mut self, least: usize, kept: &mut Kept) -> Option<()> {
        let is_small = |term: &Digits| match M {
            1 => term[0].unsigned_abs() <= u64::from(NEGLIGIBLE * TERM_ERROR),
            _ => matches!(term[M - 1], -1 | 0) && has_room(term[M - 1] << DIGIT_BITS | term[M - 2]),
        };
        let ([beta, first], [zeta, second, rise]) = (&self.first, &mut self.second);
        let [mut older, mut newer] = self.pair;
        // Of the two top digits, below 2^112, and of a third: the sum, and the sum of its partial sums.
        let (mut k, mut heads, mut tails) = (self.k, [0i128; 2], [0i128; 2]);
        let accumulate = |[sum, sums]: &mut [i128; 2], part: i128| {
            *sum = sum.wrapping_add(part);
            *sums = sums.wrapping_add(*sum);
        };
        while !(is_small(&newer) && is_small(&older) && k >= least) {
            let [single, double] = RECIPROCALS.get(k)?;
            let mut f = products::<M, 1>([(&first[3 - M..], &single[3 - M..])]);
            let mut g = products::<M, 1>([(&second[3 - M..], &double[3 - M..])]);
            let mut carry = 0;
            for i in 0..M {
                // The lower digits of f and g stay below 2^59.
                f[i] = f[i].wrapping_add(beta[3 - M + i]);
                g[i] = g[i].wrapping_add(zeta[3 - M + i]);
                let digit = second[3 - M + i].wrapping_add(rise[3 - M + i]).wrapping_add(carry);
                second[3 - M + i] = if i + 1 < M { digit & MASK } else { digit };
                carry = digit >> DIGIT_BITS;
            }
            let head = match M {
                1 => older[0].into(),
                _ => i128::from(older[M - 1]) << DIGIT_BITS | i128::from(older[M - 2] as u64),
            };
            accumulate(&mut heads, head);
            kept.heads[k] = head;
            if M == 3 {
                kept.tails[k] = older[0];
                accumulate(&mut tails, (older[0] as u64).into());
            }
            (older, newer) = (newer, products::<M, 2>([(&g, &older), (&f, &newer)]));
            has_room(newer[M - 1]).then_some(())?;
            k += 1;
        }
        let join = |index: usize| {
            let head = Triple::from_i128(heads[index]).raised(if M == 3 { DIGIT_BITS } else { 0 });
            head.plus(Triple::from_i128(tails[index]))
        };
        // The partial sums hold each u_j just k - j times.
        let slope = join(0).times_integer(k as u64).minus(join(1));
        self.sums = [self.sums[0].plus(join(0)), self.sums[1].plus(slope)];
        if M > 1 {
            older[M - 2] |= older[M - 1] << DIGIT_BITS;
            newer[M - 2] |= newer[M - 1] << DIGIT_BITS;
        }
        (self.k, self.pair) = (k, [older, newer]);
        Some(())
    }
}

/// The terms of the last series.
pub(in crate::march) struct Kept {
    /// Each term, without the lowest digit if it has three.
    heads: [i128; MOST_TERMS],
    /// That digit, for the first `wide` terms.
    tails: [i64; MOST_TERMS],
    wide: usize,
    count: usize,
}

impl Default for Kept {
    fn default() -> Self {
        Self { heads: [0; MOST_TERMS], tails: [0; MOST_TERMS], wide: 0, count: 0 }
    }
}

impl Kept {
    /// A coefficient of this many bits leaves Horner's rule its `K^2` in two limbs.
    pub const ROOM: i64 = 113;
    /// Just below `2^(-3/4)`, times `2^64`.
    const LAST_PLACE: u64 = u64::MAX / 100 * 59;

    /// The sum and its slope at `t / 2^64`, over `2^dropped`, and the error of that evaluation.
    /// `None` if `t` is far beyond the middle, or too few bits are dropped.
    #[inline(always)]
    pub fn evaluate(&self, t: u64, dropped: i64) -> Option<([i128; 2], f64)> {
        let dropped = u32::try_from(dropped).ok().filter(|&bits| bits < 48)?;
        (t <= Self::LAST_PLACE).then_some(())?;
        // Up to there, a term u_k below 2^(3 (k-1) / 4) counts for no more than a floor.
        let mut end = self.count;
        while end > self.wide.max(2)
            && self.heads[end - 1].unsigned_abs() >> (dropped + 3 * (end as u32 - 2) / 4) == 0
        {
            end -= 1;
        }
        let times_t = |x: i128| {
            let low = (u128::from(x as u64) * u128::from(t)) >> 64;
            (x >> 64).wrapping_mul(t.into()).wrapping_add(low as i128)
        };
        let (mut value, mut slope, mut sizes) = (0i128, 0i128, 0);
        let mut include = |term: i128| {
            slope = times_t(slope).wrapping_add(value);
            value = times_t(value).wrapping_add(term);
        };
        for head in self.heads[self.wide..end].iter().rev() {
            include(head >> dropped);
        }
        for (&head, &tail) in self.heads.iter().zip(&self.tails[..self.wide]).rev() {
            sizes |= head ^ head >> 127;
            include(head << (DIGIT_BITS - dropped) | i128::from(tail >> dropped));
        }
        // The floors of the terms, and those of Horner's rule, each add less than K^2.
        let fits = sizes >> (Self::ROOM as u32 + dropped - DIGIT_BITS) == 0;
        fits.then_some(([value, slope], 2.0 * f64::from((self.count * self.count) as u32)))
    }
}
