//! The numbers that the solvers iterate on: hardware doubles for starting values, MPFR floats
//! otherwise, and complex pairs of either. Nothing here bounds an error.

use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

use rug::{Assign, Complex, Float};

/// A real floating-point type. A result has the precision of its left operand.
pub(super) trait Real:
    Clone
    + Send
    + Sync
    + PartialOrd
    + PartialOrd<f64>
    + Neg<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
    + for<'a> AddAssign<&'a Self>
    + for<'a> SubAssign<&'a Self>
    + for<'a> MulAssign<&'a Self>
{
    /// How many multiplications repay the handing of a task to another thread.
    const GRAIN: usize;

    fn from_float(value: &Float, precision: u32) -> Self;
    fn to_float(&self) -> Float;
    /// `value` at the precision of `self`.
    fn constant(&self, value: f64) -> Self;
    /// The spacing of numbers near 1 at the precision of `self`.
    fn epsilon(&self) -> Self;
    fn bits(&self) -> u32;
    fn finite(&self) -> bool;
    fn absolute(&self) -> Self;
    fn root(self) -> Self;
    fn hypotenuse(&self, other: &Self) -> Self;
    fn set_product(&mut self, x: &Self, y: &Self);

    /// The fewest rows of `length` entries that are worth a task.
    fn rows_per_task(length: usize) -> usize {
        Self::GRAIN.div_ceil(length)
    }

    #[inline]
    fn add_product(&mut self, x: &Self, y: &Self, scratch: &mut Self) {
        scratch.set_product(x, y);
        *self += scratch;
    }

    #[inline]
    fn sub_product(&mut self, x: &Self, y: &Self, scratch: &mut Self) {
        scratch.set_product(x, y);
        *self -= scratch;
    }

    fn larger(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
}

impl Real for f64 {
    const GRAIN: usize = 8192;

    fn from_float(value: &Float, _: u32) -> Self {
        value.to_f64()
    }
    fn to_float(&self) -> Float {
        Float::with_val(Self::MANTISSA_DIGITS, *self)
    }
    fn constant(&self, value: f64) -> Self {
        value
    }
    fn epsilon(&self) -> Self {
        Self::EPSILON
    }
    fn bits(&self) -> u32 {
        Self::MANTISSA_DIGITS
    }
    fn finite(&self) -> bool {
        self.is_finite()
    }
    fn absolute(&self) -> Self {
        self.abs()
    }
    fn root(self) -> Self {
        self.sqrt()
    }
    fn hypotenuse(&self, other: &Self) -> Self {
        self.hypot(*other)
    }
    #[inline]
    fn set_product(&mut self, x: &Self, y: &Self) {
        *self = x * y;
    }
}

impl Real for Float {
    const GRAIN: usize = 128;

    fn from_float(value: &Float, precision: u32) -> Self {
        Self::with_val(precision, value)
    }
    fn to_float(&self) -> Float {
        self.clone()
    }
    fn constant(&self, value: f64) -> Self {
        Self::with_val(self.prec(), value)
    }
    fn epsilon(&self) -> Self {
        self.constant(2.0) >> self.prec()
    }
    fn bits(&self) -> u32 {
        self.prec()
    }
    fn finite(&self) -> bool {
        self.is_finite()
    }
    fn absolute(&self) -> Self {
        self.clone().abs()
    }
    fn root(self) -> Self {
        self.sqrt()
    }
    fn hypotenuse(&self, other: &Self) -> Self {
        // MPFR's range makes the plain formula safe, and it is much faster than its hypot.
        (self.clone().square() + other.clone().square()).sqrt()
    }
    #[inline]
    fn set_product(&mut self, x: &Self, y: &Self) {
        self.assign(x * y);
    }
}

/// A complex number with parts that are rounded one operation at a time.
#[derive(Clone, Debug)]
pub(super) struct Pair<R> {
    pub re: R,
    pub im: R,
}

impl<R: Real> Pair<R> {
    pub fn from_floats(re: &Float, im: &Float, precision: u32) -> Self {
        Self { re: R::from_float(re, precision), im: R::from_float(im, precision) }
    }

    pub fn to_complex(&self) -> Complex {
        Complex::from((self.re.to_float(), self.im.to_float()))
    }

    pub fn real(re: R) -> Self {
        Self { im: re.constant(0.0), re }
    }

    /// `value` at the precision of `self`.
    pub fn constant(&self, value: f64) -> Self {
        Self::real(self.re.constant(value))
    }

    pub fn is_zero(&self) -> bool {
        self.re == 0.0 && self.im == 0.0
    }

    pub fn finite(&self) -> bool {
        self.re.finite() && self.im.finite()
    }

    pub fn modulus(&self) -> R {
        self.re.hypotenuse(&self.im)
    }

    /// |re| + |im|, a cheap stand-in for the modulus.
    pub fn size(&self) -> R {
        self.re.absolute() + &self.im.absolute()
    }

    pub fn conjugate(&self) -> Self {
        Self { re: self.re.clone(), im: -self.im.clone() }
    }

    pub fn negated(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }

    pub fn plus(self, other: &Self) -> Self {
        Self { re: self.re + &other.re, im: self.im + &other.im }
    }

    pub fn minus(self, other: &Self) -> Self {
        Self { re: self.re - &other.re, im: self.im - &other.im }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self {
            re: self.re.clone() * &other.re - &(self.im.clone() * &other.im),
            im: self.re.clone() * &other.im + &(self.im.clone() * &other.re),
        }
    }

    pub fn over(&self, other: &Self) -> Self {
        // Dividing by the modulus twice keeps its square, which may underflow, out of the way.
        let modulus = other.modulus();
        self.times(&other.conjugate().over_real(&modulus)).over_real(&modulus)
    }

    pub fn times_real(self, factor: &R) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    pub fn over_real(self, divisor: &R) -> Self {
        Self { re: self.re / divisor, im: self.im / divisor }
    }

    /// One of the two square roots.
    pub fn root(&self) -> Self {
        if self.is_zero() {
            return self.clone();
        }
        let two = self.re.constant(2.0);
        let large = ((self.modulus() + &self.re.absolute()) / &two).root();
        let small = self.im.clone() / &large / &two;
        if self.re >= 0.0 { Self { re: large, im: small } } else { Self { re: small, im: large } }
    }

    #[inline]
    pub fn sub_product(&mut self, x: &Self, y: &Self, scratch: &mut R) {
        self.re.sub_product(&x.re, &y.re, scratch);
        self.im.sub_product(&x.re, &y.im, scratch);
        if x.im != 0.0 {
            self.re.add_product(&x.im, &y.im, scratch);
            self.im.sub_product(&x.im, &y.re, scratch);
        }
    }
}

/// The largest [`Pair::size`] among some entries, of which there must be one.
pub(super) fn largest<'a, R: Real + 'a>(entries: impl Iterator<Item = &'a Pair<R>>) -> R {
    entries.map(Pair::size).reduce(R::larger).expect("matrices are not empty")
}

/// The sum of the products of two sequences, at the precision of `like`.
pub(super) fn dot<'a, R: Real + 'a>(
    like: &R,
    x: impl IntoIterator<Item = &'a R>,
    y: impl IntoIterator<Item = &'a R>,
) -> R {
    let (mut sum, mut scratch) = (like.constant(0.0), like.clone());
    x.into_iter().zip(y).for_each(|(x, y)| sum.add_product(x, y, &mut scratch));
    sum
}

/// The same for complex sequences, without conjugation.
pub(super) fn complex_dot<'a, R: Real + 'a>(
    like: &Pair<R>,
    x: impl IntoIterator<Item = &'a Pair<R>>,
    y: impl IntoIterator<Item = &'a Pair<R>>,
) -> Pair<R> {
    let (mut sum, mut scratch) = (like.constant(0.0), like.re.clone());
    x.into_iter().zip(y).for_each(|(x, y)| sum.sub_product(x, y, &mut scratch));
    sum.negated()
}
