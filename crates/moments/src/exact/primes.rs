//! Factoring integers, so that roots and logarithms of rationals have one form: trial division, the
//! Miller-Rabin test (Miller, 1976; Rabin, 1980) and Pollard's rho method (1975).

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Exact;
use crate::Threshold;

/// Trial division removes the factors that people type. Pollard's method finds larger ones sooner.
const TRIAL_BOUND: u32 = 1000;

/// The factors of `|value|`, which must not be zero, with their exponents. They are prime, except
/// that a cofactor above 2^64 is only tested for being a small perfect power.
pub(super) fn factor(value: &BigRational) -> BTreeMap<BigInt, i64> {
    let mut factors = BTreeMap::new();
    factor_into(value.numer().abs(), 1, &mut factors);
    factor_into(value.denom().clone(), -1, &mut factors);
    factors
}

/// The most work in factoring the content of `value`. Pollard's method takes about the fourth root
/// of a number in steps.
pub(super) fn cost(value: &Exact) -> u64 {
    const STEP_COST: u64 = 40;
    let bits = value.bits().min(Threshold::FactoredBits.usual());
    (STEP_COST << (bits.min(64) / 4)) + u64::from(TRIAL_BOUND) * bits / 8
}

fn factor_into(mut n: BigInt, sign: i64, factors: &mut BTreeMap<BigInt, i64>) {
    let mut record = |p: BigInt, count: i64| *factors.entry(p).or_default() += sign * count;
    if let Some(twos @ 1..) = n.trailing_zeros() {
        record(2.into(), twos as i64);
        n >>= twos;
    }
    if !Threshold::FactoredBits.admits(n.bits()) {
        return record(n, 1);
    }
    for divisor in (3..TRIAL_BOUND).step_by(2) {
        if n.is_one() {
            return;
        }
        while (&n % divisor).is_zero() {
            record(divisor.into(), 1);
            n /= divisor;
        }
    }
    let mut multiplicity = 1;
    for degree in [2, 3, 5, 7] {
        while n.bits() > 64 {
            let root = n.nth_root(degree);
            if root.pow(degree) != n {
                break;
            }
            (n, multiplicity) = (root, multiplicity * i64::from(degree));
        }
    }
    let Some(small) = n.to_u64() else { return record(n, multiplicity) };
    let mut pending = vec![small];
    while let Some(n) = pending.pop() {
        match n {
            1 => {}
            _ if is_prime(n) => record(n.into(), multiplicity),
            _ => {
                let divisor = proper_divisor(n);
                pending.extend([divisor, n / divisor]);
            }
        }
    }
}

fn mul_mod(a: u64, b: u64, n: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(n)) as u64
}

/// Miller-Rabin, for odd `n` with no small factor. These bases decide every `n` below 2^64.
fn is_prime(n: u64) -> bool {
    let twos = (n - 1).trailing_zeros();
    let odd = (n - 1) >> twos;
    [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(|base| {
        let power = (0..64).rev().fold(1, |power, bit| {
            mul_mod(mul_mod(power, power, n), if odd >> bit & 1 == 1 { base } else { 1 }, n)
        });
        let squares = std::iter::successors(Some(power), |&x| Some(mul_mod(x, x, n)));
        power == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

/// Pollard's rho, for composite `n` with no small factor.
fn proper_divisor(n: u64) -> u64 {
    /// Steps that share one gcd. A batch that meets both factors is taken again step by step.
    const BATCH: usize = 64;
    let mut increment = 0;
    loop {
        increment += 1;
        let step = |x: u64| ((u128::from(x) * u128::from(x) + increment) % u128::from(n)) as u64;
        let (mut walkers, mut batch) = ((2, 2), BATCH);
        loop {
            let ((mut slow, mut fast), mut product) = (walkers, 1);
            for _ in 0..batch {
                (slow, fast) = (step(slow), step(step(fast)));
                product = mul_mod(product, slow.abs_diff(fast), n);
            }
            match product.gcd(&n) {
                1 => walkers = (slow, fast),
                divisor if divisor < n => return divisor,
                _ if batch > 1 => batch = 1,
                _ => break,
            }
        }
    }
}
