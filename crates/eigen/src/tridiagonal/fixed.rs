//! The sweep in fixed point, for up to [`MOST_LIMBS`] limbs, where MPFR's overhead dominates.
//!
//! A number is N limbs, lowest first, in units of `ulp = 2^(-64 N)`: in [0, 1) if unsigned, else in
//! two's complement. The `y_k` share a binary exponent, which rises as they grow.

use rug::integer::Order;
use rug::{Float, Integer};

use super::sweep::Sweep;
use crate::{Ball, Magnitude};

/// Beyond this, unrolled products gain little on GMP's.
pub(super) const MOST_LIMBS: usize = 12;
/// The largest `s`: a rescaling of the sum, by up to `2 (s + 9)` bits, must stay within a limb.
const LARGEST_SHIFT: u32 = 22;

/// The model's `a_k` and `A_k / 2^s`, rounded down to `stride` limbs.
pub(super) struct Table {
    diagonal: Vec<u64>,
    factors: Vec<u64>,
    stride: usize,
    /// The `s` with every `A_k < 2^s`.
    shift: u32,
    /// At most every `A_k`.
    least_factor: Magnitude,
}

impl Table {
    /// `None` if the factors are too far apart to share an exponent.
    pub fn new(diagonal: &[Ball], factors: &[Float], precision: u32) -> Option<Self> {
        let sizes = || factors.iter().map(Magnitude::from_float_down);
        let (least_factor, largest) = (sizes().min()?, sizes().max()?.exponent()?);
        let shift = u32::try_from(largest.max(2)).ok().filter(|&s| s <= LARGEST_SHIFT)?;
        if least_factor < Magnitude::pow2(-i64::from(LARGEST_SHIFT)) {
            return None;
        }
        let mut table = Self { diagonal: vec![], factors: vec![], stride: 0, shift, least_factor };
        let stride = table.limbs_for(precision).min(MOST_LIMBS);
        table.stride = stride;
        table.diagonal = vec![0; stride * diagonal.len()];
        table.factors = table.diagonal.clone();
        for (limbs, a) in table.diagonal.chunks_mut(stride).zip(diagonal) {
            write_limbs(limbs, a.mid(), 0)?;
        }
        for (limbs, factor) in table.factors.chunks_mut(stride).zip(factors) {
            write_limbs(limbs, factor, shift)?;
        }
        Some(table)
    }

    /// The `y_k` sit up to `s + 12` bits below 1, and a step's error is about `2^(s + 6)` ulp.
    fn limbs_for(&self, precision: u32) -> usize {
        let lost = i64::from(2 * self.shift + 18) - self.least_factor.exponent().unwrap_or(0);
        (((i64::from(precision) + lost) as usize).div_ceil(64)).max(2)
    }

    /// As [`in_floats`](super::sweep::in_floats). `None` where that would be faster or far better.
    pub fn sweep(
        &self,
        x: &Float,
        rows: impl ExactSizeIterator<Item = usize>,
        precision: u32,
    ) -> Option<Sweep> {
        let limbs = self.limbs_for(precision);
        if limbs > self.stride || !x.is_finite() || *x.as_abs() >= 0.375 {
            return None;
        }
        macro_rules! dispatch {
            ($($n:literal)*) => { match limbs { $($n => self.run::<$n>(x, rows),)* _ => None } };
        }
        // A vector that dips far below its earlier size leaves too few bits.
        let tolerance = Magnitude::pow2(4 - i64::from(precision));
        dispatch!(2 3 4 5 6 7 8 9 10 11 12).filter(|sweep| sweep.perturbation <= tolerance)
    }

    fn run<const N: usize>(
        &self,
        x: &Float,
        rows: impl ExactSizeIterator<Item = usize>,
    ) -> Option<Sweep> {
        let (s, steps) = (self.shift, rows.len() as u64);
        let mut state = State::<N>::new(s);
        write_limbs(&mut state.x, x, 0)?;
        for k in rows {
            let end = (k + 1) * self.stride;
            state.step(self.diagonal[..end].last_chunk()?, self.factors[..end].last_chunk()?, s);
        }
        let ulps = |count: u64| Magnitude::from_u64(count).mul_pow2(-64 * N as i64);
        // In every row, |residual| <= (2 N + 8) 2^s ulp and max(|y_k|, |y_(k-1)|) >= least.
        let residual = ulps(2 * N as u64 + 8).mul_pow2(s.into());
        let least = Magnitude::pow2(i64::from(state.least.checked_ilog2()?) - 64).sub_down(ulps(2));
        // E has two diagonals, with entries at most residual / (least min A_k).
        let perturbation = (residual / least.mul_down(self.least_factor)).mul_pow2(1);
        let sum = Integer::from_digits(&state.sum, Order::Lsf);
        let sum = Ball::with_val(64 * N as u32, &sum).mul_pow2(s as i32 - 64 * N as i32);
        Some(Sweep {
            first_exponent: i32::try_from(state.first_exponent).ok().filter(|&e| e > -(1 << 28))?,
            previous: Ball::new(to_float(state.previous), ulps(2)),
            last: Ball::exact(to_float(state.last)),
            // Each step adds at most (2 N + 10) ulp to the error of sum / 2^s.
            sum: sum.widened(ulps(steps * (2 * N as u64 + 10)).mul_pow2(s.into())),
            perturbation,
        })
    }
}

struct State<const N: usize> {
    x: [u64; N],
    previous: [u64; N],
    last: [u64; N],
    /// The sum of `A_k y_k^2 / 2^s`, unsigned.
    sum: [u64; N],
    first_exponent: i64,
    /// The least over the steps of the larger top limb of `|y_k|` and `|y_(k-1)|`.
    least: u64,
}

impl<const N: usize> State<N> {
    fn new(s: u32) -> Self {
        let (zero, mut last) = ([0; N], [0; N]);
        last[N - 1] = 1 << (58 - s);
        let first_exponent = -6 - i64::from(s);
        Self { x: zero, previous: zero, last, sum: zero, first_exponent, least: u64::MAX }
    }

    #[inline(always)]
    fn step(&mut self, diagonal: &[u64; N], factor: &[u64; N], s: u32) {
        // Keep |y_k| <= 2^-(s + 2) and the sum below 1/2, so that nothing below overflows.
        let headroom = top_magnitude(&self.last).leading_zeros();
        if headroom < s + 2 || self.sum[N - 1] >> 63 != 0 {
            let places = (s + 10).saturating_sub(headroom).max(1);
            self.last = shift_right(&self.last, places, sign(&self.last));
            self.previous = shift_right(&self.previous, places, sign(&self.previous));
            self.sum = shift_right(&self.sum, 2 * places, 0);
            self.first_exponent -= i64::from(places);
        }
        self.least = self.least.min(top_magnitude(&self.last).max(top_magnitude(&self.previous)));

        let offset = subtract(&self.x, diagonal);
        let size = flip(&self.last, sign(&self.last));
        let scaled = high_product(factor, &size);
        let term = shift_left(&high_product(&flip(&offset, sign(&offset)), &scaled), s);
        let next = subtract(&flip(&term, sign(&offset) ^ sign(&self.last)), &self.previous);
        self.sum = add(&self.sum, &high_product(&scaled, &size));
        (self.previous, self.last) = (self.last, next);
    }
}

/// All ones for a negative number, else zero.
#[inline(always)]
fn sign<const N: usize>(a: &[u64; N]) -> u64 {
    (a[N - 1] as i64 >> 63) as u64
}

/// At most `2^64 |a|`.
#[inline(always)]
fn top_magnitude<const N: usize>(a: &[u64; N]) -> u64 {
    a[N - 1] ^ sign(a)
}

/// `-a - ulp` if the mask is all ones, else `a`: a change of sign without carries.
#[inline(always)]
fn flip<const N: usize>(a: &[u64; N], mask: u64) -> [u64; N] {
    let mut result = *a;
    for limb in &mut result {
        *limb ^= mask;
    }
    result
}

#[inline(always)]
fn add<const N: usize>(a: &[u64; N], b: &[u64; N]) -> [u64; N] {
    let (mut result, mut carry) = ([0; N], false);
    for i in 0..N {
        let (sum, first) = a[i].overflowing_add(b[i]);
        let (sum, second) = sum.overflowing_add(carry.into());
        (result[i], carry) = (sum, first | second);
    }
    result
}

#[inline(always)]
fn subtract<const N: usize>(a: &[u64; N], b: &[u64; N]) -> [u64; N] {
    let (mut result, mut borrow) = ([0; N], false);
    for i in 0..N {
        let (difference, first) = a[i].overflowing_sub(b[i]);
        let (difference, second) = difference.overflowing_sub(borrow.into());
        (result[i], borrow) = (difference, first | second);
    }
    result
}

/// For `0 < places < 64`.
#[inline(always)]
fn shift_left<const N: usize>(a: &[u64; N], places: u32) -> [u64; N] {
    let (mut result, mut below) = ([0; N], 0);
    for i in 0..N {
        result[i] = a[i] << places | below >> (64 - places);
        below = a[i];
    }
    result
}

/// Rounds down, for `0 < places < 64`. `fill` is the limb above the top.
fn shift_right<const N: usize>(a: &[u64; N], places: u32, fill: u64) -> [u64; N] {
    std::array::from_fn(|i| a[i] >> places | a.get(i + 1).unwrap_or(&fill) << (64 - places))
}

/// The unsigned product, too small by less than `N + 1` ulp: it omits the columns below `N - 1`,
/// worth less than N ulp, and the low limb of that column.
#[inline(always)]
fn high_product<const N: usize>(a: &[u64; N], b: &[u64; N]) -> [u64; N] {
    let (mut result, mut column) = ([0; N], 0u128);
    macro_rules! columns {
        ($($first:literal)*) => {$(
            if $first < N {
                let mut carries = 0u64;
                for i in $first..N {
                    let product = u128::from(a[i]).wrapping_mul(b[N - 1 + $first - i].into());
                    let (sum, carry) = column.overflowing_add(product);
                    (column, carries) = (sum, carries.wrapping_add(carry.into()));
                }
                // Column 0 lands on the top limb, which is overwritten below.
                result[($first + N - 1) % N] = column as u64;
                column = column >> 64 | u128::from(carries) << 64;
            }
        )*};
    }
    // Written out, since the compiler does not unroll a triangular loop.
    columns!(0 1 2 3 4 5 6 7 8 9 10 11);
    result[N - 1] = column as u64;
    result
}

/// Writes `x / 2^shift`, rounded down. It must fit.
fn write_limbs(limbs: &mut [u64], x: &Float, shift: u32) -> Option<()> {
    let bits = 64 * limbs.len() as u32;
    let (mantissa, exponent) = x.to_integer_exp()?;
    let places = exponent.saturating_add((bits - shift) as i32);
    let scaled = if x.is_zero() { mantissa } else { mantissa << places };
    scaled.keep_bits(bits).write_digits(limbs, Order::Lsf);
    Some(())
}

/// The exact value of a signed number.
fn to_float<const N: usize>(a: [u64; N]) -> Float {
    let bits = 64 * N as u32;
    Float::with_val(bits, Integer::from_digits(&a, Order::Lsf).keep_signed_bits(bits)) >> bits
}
