//! Rational arithmetic with cheap gcds, by Lehmer's algorithm (1938).
//!
//! The operators of `BigRational` take a bit-by-bit gcd of the whole result, even when one operand
//! is tiny, and its `Ord` and `Hash` recurse along a continued fraction. These functions do neither.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

pub(crate) fn whole(n: impl Into<BigInt>) -> BigRational {
    BigRational::from_integer(n.into())
}

/// `numerator / denominator` in lowest terms. The denominator must not be zero.
pub(crate) fn ratio(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> BigRational {
    let (numerator, denominator) = (numerator.into(), denominator.into());
    let common = gcd(&numerator, &denominator) * denominator.signum();
    if common.is_one() {
        return BigRational::new_raw(numerator, denominator);
    }
    BigRational::new_raw(numerator / &common, denominator / &common)
}

pub(crate) fn add(a: &BigRational, b: &BigRational) -> BigRational {
    let common = gcd(a.denom(), b.denom());
    if common.is_one() {
        let numerator = a.numer() * b.denom() + b.numer() * a.denom();
        return BigRational::new_raw(numerator, a.denom() * b.denom());
    }
    let (a_rest, b_rest) = (a.denom() / &common, b.denom() / &common);
    // Only primes of `common` can cancel.
    let (numerator, common) = ratio(a.numer() * &b_rest + b.numer() * &a_rest, common).into_raw();
    BigRational::new_raw(numerator, a_rest * b_rest * common)
}

pub(crate) fn mul(a: &BigRational, b: &BigRational) -> BigRational {
    if a.is_integer() && b.is_integer() {
        return whole(a.numer() * b.numer());
    }
    let (first, second) = (gcd(a.numer(), b.denom()), gcd(b.numer(), a.denom()));
    if first.is_one() && second.is_one() {
        return BigRational::new_raw(a.numer() * b.numer(), a.denom() * b.denom());
    }
    BigRational::new_raw(
        (a.numer() / &first) * (b.numer() / &second),
        (a.denom() / &second) * (b.denom() / &first),
    )
}

/// `base` to the power `n`. The base must not be zero if `n` is negative.
pub(crate) fn pow(base: &BigRational, n: i64) -> BigRational {
    let raise = |part: &BigInt| num_traits::Pow::pow(part, n.unsigned_abs());
    let power = BigRational::new_raw(raise(base.numer()), raise(base.denom()));
    if n < 0 { power.recip() } else { power }
}

pub(crate) fn compare(a: &BigRational, b: &BigRational) -> Ordering {
    if a.denom() == b.denom() {
        return a.numer().cmp(b.numer());
    }
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

pub(crate) fn hash(value: &BigRational, state: &mut impl Hasher) {
    (value.numer(), value.denom()).hash(state);
}

pub(crate) fn floor(value: &BigRational) -> BigInt {
    value.numer().div_floor(value.denom())
}

pub(crate) fn bits(value: &BigRational) -> u64 {
    value.numer().bits().max(value.denom().bits())
}

/// A lower bound, at least half the truth, on the bits in `base` to the power `n`.
pub(crate) fn power_bits(base: &BigRational, n: &BigInt) -> u64 {
    bits(base).saturating_sub(1).saturating_mul(n.magnitude().to_u64().unwrap_or(u64::MAX))
}

/// `start (start + 1) ... (start + count - 1)`.
pub(crate) fn rising(start: &BigRational, count: u64) -> BigRational {
    fn product(start: &BigRational, from: u64, to: u64) -> BigInt {
        match to - from {
            0 => BigInt::one(),
            1 => start.numer() + start.denom() * from,
            length => {
                let middle = from + length / 2;
                product(start, from, middle) * product(start, middle, to)
            }
        }
    }
    // Every factor is coprime to the denominator.
    BigRational::new_raw(product(start, 0, count), num_traits::Pow::pow(start.denom(), count))
}

/// The least common denominator of `values`, and their numerators over it.
pub(crate) fn common_denominator(values: &[BigRational]) -> (Vec<BigInt>, BigInt) {
    let denominator = values.iter().fold(BigInt::one(), |all, value| lcm(&all, value.denom()));
    let numerators = values.iter().map(|value| value.numer() * (&denominator / value.denom()));
    (numerators.collect(), denominator)
}

pub(crate) fn lcm(a: &BigInt, b: &BigInt) -> BigInt {
    a * (b / gcd(a, b))
}

/// The non-negative greatest common divisor, by Lehmer's algorithm.
pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (a, b) = (a.magnitude(), b.magnitude());
    let (large, small) = if a < b { (b, a) } else { (a, b) };
    match (large.to_u64(), small.to_u64()) {
        (_, Some(0)) => return large.clone().into(),
        (_, Some(1)) => return BigInt::one(),
        (Some(large), Some(small)) => return large.gcd(&small).into(),
        _ => {}
    }
    let (mut large, mut small) = (small.clone(), large % small);
    while !small.is_zero() {
        if small.bits() > 64 {
            let (mut x, mut y) = (large.to_u64_digits(), small.to_u64_digits());
            while lehmer_step(&mut x, &mut y) {}
            (large, small) = (from_words(&x), from_words(&y));
        } else if let (Some(x), Some(y)) = (large.to_u64(), small.to_u64()) {
            return x.gcd(&y).into();
        }
        if !small.is_zero() {
            large %= &small;
            std::mem::swap(&mut large, &mut small);
        }
    }
    large.into()
}

/// Applies to `x >= y` all the Euclidean steps that their leading bits decide, if there are any.
fn lehmer_step(x: &mut Vec<u64>, y: &mut Vec<u64>) -> bool {
    while x.last() == Some(&0) {
        x.pop();
    }
    let length = x.len();
    if length < 2 {
        return false;
    }
    y.resize(length, 0);
    // 62 leading bits, so that the sums below fit an i64.
    let shift = 66 - x[length - 1].leading_zeros();
    let leading = |words: &[u64]| {
        ((u128::from(words[length - 1]) << 64 | u128::from(words[length - 2])) >> shift) as i64
    };
    let (mut u, mut v) = (leading(x), leading(y));
    let (mut a, mut b, mut c, mut d) = (1_i64, 0_i64, 0_i64, 1_i64);
    // The true quotient lies between these two, so it is known when they agree.
    while v + c != 0 && v + d != 0 {
        let quotient = (u + a) / (v + c);
        if quotient != (u + b) / (v + d) {
            break;
        }
        (a, c) = (c, a - quotient * c);
        (b, d) = (d, b - quotient * d);
        (u, v) = (v, u - quotient * v);
    }
    if b == 0 {
        return false;
    }
    let (mut x_carry, mut y_carry) = (0_i128, 0_i128);
    for (x, y) in x.iter_mut().zip(y) {
        x_carry += i128::from(a) * i128::from(*x) + i128::from(b) * i128::from(*y);
        y_carry += i128::from(c) * i128::from(*x) + i128::from(d) * i128::from(*y);
        (*x, *y) = (x_carry as u64, y_carry as u64);
        x_carry >>= 64;
        y_carry >>= 64;
    }
    true
}

fn from_words(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_plain_operators() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut draw = || {
            let word =
                |rng: &mut fastrand::Rng| [0, u64::MAX, rng.u64(..), rng.u64(..)][rng.usize(..4)];
            let words: Vec<u64> = (0..rng.usize(..7)).map(|_| word(&mut rng)).collect();
            BigInt::from(from_words(&words) >> rng.u32(..64)) * if rng.bool() { 1 } else { -1 }
        };
        for _ in 0..3000 {
            let common: BigInt = draw();
            let [a, b, c, d] = [draw() * &common, draw() * &common, draw(), draw() * &common];
            assert_eq!(gcd(&a, &b), a.gcd(&b), "{a} {b}");
            if !b.is_zero() && !d.is_zero() {
                let (x, y) = (ratio(a, b), ratio(c, d));
                assert_eq!(add(&x, &y).into_raw(), (&x + &y).into_raw(), "{x} {y}");
                assert_eq!(add(&x, &-&x).into_raw(), whole(0).into_raw(), "{x}");
                assert_eq!(mul(&x, &y).into_raw(), (&x * &y).into_raw(), "{x} {y}");
            }
        }
    }
}
