//! The arithmetic that lets one algorithm serve balls, exact numbers and `f64`.

use rug::Rational;

use super::hankel::{self, Breakdown};
use crate::{Ball, ComplexBall};

/// Other numbers of the same step may be this many bits better than the one that is judged.
const SPARE_BITS: u32 = 48;

/// Methods that make a new number take `self` only as a pattern for its precision.
pub trait Field: Clone + Send + Sync {
    fn integer(&self, value: i64) -> Self;

    /// Whether this is certainly zero.
    fn is_zero(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    /// `None` if this may be zero.
    fn inverse(&self) -> Option<Self>;

    fn may_be_zero(&self) -> bool {
        self.is_zero()
    }

    /// The default serves a real field.
    fn conjugate(&self) -> Self {
        self.clone()
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    /// `None` if the divisor may be zero.
    fn over(&self, divisor: &Self) -> Option<Self> {
        Some(self.times(&divisor.inverse()?))
    }

    /// In place, so at the precision of `self`.
    fn increase(&mut self, term: &Self) {
        *self = self.plus(term);
    }

    /// In place, so at the precision of `self`.
    fn decrease(&mut self, term: &Self) {
        *self = self.minus(term);
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        if !a.is_zero() && !b.is_zero() {
            self.increase(&a.times(b));
        }
    }

    /// At this working precision, in a field that has one.
    fn at_precision(&self, _bits: u32) -> Self {
        self.clone()
    }

    /// The precision, at most `most`, beyond which the digits of this number and of what it enters
    /// are noise.
    fn useful_precision(&self, most: u32) -> u32 {
        most
    }

    /// The bits of an exact number, as a measure of the work that it causes.
    fn size(&self) -> u64 {
        0
    }

    /// The monic polynomial of degree m that is orthogonal to all lower ones, from 2m moments.
    fn orthogonal(&self, moments: &[Self]) -> Result<Vec<Self>, Breakdown> {
        hankel::berlekamp_massey(self, moments)
    }
}

impl Field for Ball {
    fn integer(&self, value: i64) -> Self {
        Self::with_val(self.precision(), value)
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn may_be_zero(&self) -> bool {
        self.may_be_zero()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn negated(&self) -> Self {
        -self
    }

    fn inverse(&self) -> Option<Self> {
        (!self.may_be_zero()).then(|| self.recip())
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        (!divisor.may_be_zero()).then(|| self / divisor)
    }

    fn increase(&mut self, term: &Self) {
        *self += term;
    }

    fn decrease(&mut self, term: &Self) {
        *self -= term;
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        self.add_mul(a, b);
    }

    fn at_precision(&self, bits: u32) -> Self {
        self.rounded_to(bits)
    }

    fn useful_precision(&self, most: u32) -> u32 {
        let useful = self.accuracy().saturating_add(SPARE_BITS.into());
        useful.clamp(SPARE_BITS.min(most).into(), most.into()) as u32
    }
}

impl Field for ComplexBall {
    fn integer(&self, value: i64) -> Self {
        Ball::with_val(self.precision(), value).into()
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    fn may_be_zero(&self) -> bool {
        self.may_be_zero()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self.times(other)
    }

    fn negated(&self) -> Self {
        -self
    }

    fn conjugate(&self) -> Self {
        self.conj()
    }

    fn inverse(&self) -> Option<Self> {
        (!self.may_be_zero()).then(|| self.recip())
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        if a.is_real() && b.is_real() { self.re.add_mul(&a.re, &b.re) } else { self.add_mul(a, b) }
    }

    fn at_precision(&self, bits: u32) -> Self {
        self.rounded_to(bits)
    }

    fn useful_precision(&self, most: u32) -> u32 {
        let larger = if self.re.abs_upper() < self.im.abs_upper() { &self.im } else { &self.re };
        larger.clone().widened(self.radius()).useful_precision(most)
    }

    fn orthogonal(&self, moments: &[Self]) -> Result<Vec<Self>, Breakdown> {
        hankel::eliminate(self, moments)
    }
}

impl Field for Rational {
    fn integer(&self, value: i64) -> Self {
        value.into()
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn plus(&self, other: &Self) -> Self {
        (self + other).into()
    }

    fn times(&self, other: &Self) -> Self {
        (self * other).into()
    }

    fn negated(&self) -> Self {
        (-self).into()
    }

    fn inverse(&self) -> Option<Self> {
        (!self.is_zero()).then(|| self.clone().recip())
    }

    fn size(&self) -> u64 {
        u64::from(self.numer().significant_bits()) + u64::from(self.denom().significant_bits())
    }
}

/// Results in `f64` only propose.
impl Field for f64 {
    fn integer(&self, value: i64) -> Self {
        value as Self
    }

    fn is_zero(&self) -> bool {
        *self == 0.0
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn negated(&self) -> Self {
        -self
    }

    fn inverse(&self) -> Option<Self> {
        1.0.over(self)
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        (*divisor != 0.0).then(|| self / divisor)
    }
}
