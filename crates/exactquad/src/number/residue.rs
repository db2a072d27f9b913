//! Complex rationals modulo the prime 2^61 - 1, which has no square root of -1.

use exactquad_eigen::algebra::Field;
use exactquad_moments::Exact;
use rug::{Integer, Rational};

use super::field::{ComplexRational, Lift};

const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Residue {
    re: u64,
    im: u64,
}

fn add(a: u64, b: u64) -> u64 {
    let sum = a + b;
    if sum >= PRIME { sum - PRIME } else { sum }
}

fn negate(a: u64) -> u64 {
    if a == 0 { 0 } else { PRIME - a }
}

fn multiply(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    add(product as u64 & PRIME, (product >> 61) as u64)
}

/// By Fermat's little theorem.
fn invert(a: u64) -> Option<u64> {
    let step = |power, bit: u32| {
        let square = multiply(power, power);
        if (PRIME - 2) >> bit & 1 == 1 { multiply(square, a) } else { square }
    };
    (a != 0).then(|| (0..61).rev().fold(1, step))
}

fn reduce(value: &Rational) -> Option<u64> {
    let residue = |integer: &Integer| integer.clone().modulo(&PRIME.into()).to_u64_wrapping();
    Some(multiply(residue(value.numer()), invert(residue(value.denom()))?))
}

impl Residue {
    pub fn of(value: &ComplexRational) -> Option<Self> {
        Some(Self { re: reduce(&value.re)?, im: reduce(&value.im)? })
    }
}

impl Lift for Residue {
    fn lift(&self, value: &Exact) -> Option<Self> {
        Self::of(&ComplexRational::default().lift(value)?)
    }
}

impl Field for Residue {
    fn integer(&self, value: i64) -> Self {
        Self { re: value.rem_euclid(PRIME as i64) as u64, im: 0 }
    }

    fn is_zero(&self) -> bool {
        self.re == 0 && self.im == 0
    }

    fn plus(&self, other: &Self) -> Self {
        Self { re: add(self.re, other.re), im: add(self.im, other.im) }
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            re: add(multiply(self.re, other.re), negate(multiply(self.im, other.im))),
            im: add(multiply(self.re, other.im), multiply(self.im, other.re)),
        }
    }

    fn negated(&self) -> Self {
        Self { re: negate(self.re), im: negate(self.im) }
    }

    fn conjugate(&self) -> Self {
        Self { re: self.re, im: negate(self.im) }
    }

    fn inverse(&self) -> Option<Self> {
        let conjugate = self.conjugate();
        Some(conjugate.times(&Self { re: invert(self.times(&conjugate).re)?, im: 0 }))
    }
}
