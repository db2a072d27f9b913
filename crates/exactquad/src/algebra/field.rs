//! The arithmetic that the construction needs, for balls and for exact complex rationals.

use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Exact, Expr};
use rug::Rational;

use super::hankel::{self, Breakdown};
use crate::measure::Measure;
use crate::{Limits, Result, evaluate};

/// Methods that make a new number take `self` only as a pattern for its precision.
pub(crate) trait Field: Clone + Send + Sync {
    fn integer(&self, value: i64) -> Self;
    /// `None` if the field has no such number.
    fn lift(&self, value: &Exact) -> Option<Self>;
    /// The moments, up to a common factor; for balls that factor is 1.
    fn moments(&self, measure: &dyn Measure, count: usize) -> Result<Option<Vec<Self>>>;

    /// Whether this is certainly zero.
    fn is_zero(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn conjugate(&self) -> Self;
    /// `None` if this may be zero.
    fn inverse(&self) -> Option<Self>;

    fn add_product(&mut self, a: &Self, b: &Self) {
        if !a.is_zero() && !b.is_zero() {
            *self = self.plus(&a.times(b));
        }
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

impl Field for ComplexBall {
    fn integer(&self, value: i64) -> Self {
        Ball::with_val(self.precision(), value).into()
    }

    fn lift(&self, value: &Exact) -> Option<Self> {
        Some(evaluate::constant(value, self.precision()).into())
    }

    fn moments(&self, measure: &dyn Measure, count: usize) -> Result<Option<Vec<Self>>> {
        let moments = measure.complex_moments(count, self.precision())?;
        Ok(Some(moments.iter().map(|moment| moment.rounded_to(self.precision())).collect()))
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        if self.is_real() && other.is_real() { (&self.re * &other.re).into() } else { self * other }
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

    fn orthogonal(&self, moments: &[Self]) -> Result<Vec<Self>, Breakdown> {
        hankel::eliminate(self, moments)
    }
}

/// An exact complex rational.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Gaussian {
    pub re: Rational,
    pub im: Rational,
}

impl From<Rational> for Gaussian {
    fn from(re: Rational) -> Self {
        Self { re, im: Rational::new() }
    }
}

impl Gaussian {
    pub fn to_exact(&self) -> Result<Exact> {
        let i = Exact::from_expr(&Expr::I, &Limits::default().expressions())?;
        Ok(&evaluate::to_exact(&self.re) + &(&i * &evaluate::to_exact(&self.im)))
    }

    pub fn enclose(&self, bits: u32) -> ComplexBall {
        ComplexBall::new(Ball::with_val(bits, &self.re), Ball::with_val(bits, &self.im))
    }
}

/// A real constant, and the moments as rational multiples of it, if they are such.
pub(crate) fn rational_moments(
    measure: &dyn Measure,
    count: usize,
) -> Result<Option<(Exact, Vec<Gaussian>)>> {
    Ok(measure.exact_moments(count)?.and_then(|moments| rational_multiples(&moments)))
}

/// The same for any constants.
pub(crate) fn rational_multiples(values: &[Exact]) -> Option<(Exact, Vec<Gaussian>)> {
    let mut real_parts = values.iter().map(Exact::real_part);
    let unit = real_parts.find(|part| !part.is_zero()).unwrap_or_else(|| 1.into());
    let ratio = |part: Exact| match part.is_zero() {
        true => Some(Rational::new()),
        false => part.rational_ratio(&unit).map(|ratio| evaluate::to_rational(&ratio)),
    };
    let convert = |value: &Exact| {
        Some(Gaussian { re: ratio(value.real_part())?, im: ratio(value.imaginary_part())? })
    };
    let ratios: Option<Vec<Gaussian>> = values.iter().map(convert).collect();
    ratios.map(|ratios| (unit, ratios))
}

impl Field for Gaussian {
    fn integer(&self, value: i64) -> Self {
        Rational::from(value).into()
    }

    fn lift(&self, value: &Exact) -> Option<Self> {
        evaluate::rational_value(value).map(Into::into)
    }

    fn moments(&self, measure: &dyn Measure, count: usize) -> Result<Option<Vec<Self>>> {
        Ok(rational_moments(measure, count)?.map(|(_, ratios)| ratios))
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    fn plus(&self, other: &Self) -> Self {
        Self { re: (&self.re + &other.re).into(), im: (&self.im + &other.im).into() }
    }

    fn times(&self, other: &Self) -> Self {
        let product = |a: &Rational, b: &Rational| Rational::from(a * b);
        if self.im.is_zero() && other.im.is_zero() {
            return product(&self.re, &other.re).into();
        }
        Self {
            re: product(&self.re, &other.re) - product(&self.im, &other.im),
            im: product(&self.re, &other.im) + product(&self.im, &other.re),
        }
    }

    fn negated(&self) -> Self {
        Self { re: -self.re.clone(), im: -self.im.clone() }
    }

    fn conjugate(&self) -> Self {
        Self { re: self.re.clone(), im: -self.im.clone() }
    }

    fn inverse(&self) -> Option<Self> {
        let conjugate = self.conjugate();
        (!self.is_zero()).then(|| conjugate.times(&self.times(&conjugate).re.recip().into()))
    }

    fn size(&self) -> u64 {
        let bits =
            |part: &Rational| part.numer().significant_bits() + part.denom().significant_bits();
        u64::from(bits(&self.re)) + u64::from(bits(&self.im))
    }
}
