//! Complex balls, as rectangles.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use rug::Complex;

use super::{Ball, Magnitude};

/// The complex numbers whose real and imaginary parts lie in two [`Ball`]s.
///
/// An imaginary part that is exactly zero stays so under real operations, so a value that is
/// proved real keeps that proof.
///
/// ```
/// use exactquad_eigen::{Ball, ComplexBall};
/// let i = ComplexBall::new(Ball::zero(64), Ball::one(64));
/// assert!((&i * &i).is_real());
/// ```
#[derive(Clone, Debug)]
pub struct ComplexBall {
    /// The real part.
    pub re: Ball,
    /// The imaginary part.
    pub im: Ball,
}

impl From<Ball> for ComplexBall {
    fn from(re: Ball) -> Self {
        Self { im: Ball::zero(re.precision()), re }
    }
}

impl ComplexBall {
    /// The rectangle with these sides.
    pub fn new(re: Ball, im: Ball) -> Self {
        Self { re, im }
    }

    /// Exactly `value`.
    pub fn exact(value: Complex) -> Self {
        let (re, im) = value.into_real_imag();
        Self::new(Ball::exact(re), Ball::exact(im))
    }

    /// Exactly zero.
    pub fn zero(precision: u32) -> Self {
        Ball::zero(precision).into()
    }

    /// Exactly one.
    pub fn one(precision: u32) -> Self {
        Ball::one(precision).into()
    }

    /// The midpoint.
    pub fn mid(&self) -> Complex {
        Complex::from((self.re.mid().clone(), self.im.mid().clone()))
    }

    /// At least the distance of every point from the midpoint.
    pub fn radius(&self) -> Magnitude {
        hypotenuse(self.re.radius(), self.im.radius())
    }

    /// The larger precision of the two parts.
    pub fn precision(&self) -> u32 {
        self.re.precision().max(self.im.precision())
    }

    /// This ball with its midpoint rounded or padded to `precision` bits.
    pub fn rounded_to(&self, precision: u32) -> Self {
        Self::new(self.re.rounded_to(precision), self.im.rounded_to(precision))
    }

    /// Contains every point within `error` of this ball.
    pub fn widened(self, error: Magnitude) -> Self {
        Self::new(self.re.widened(error), self.im.widened(error))
    }

    /// Whether the ball is bounded.
    pub fn is_finite(&self) -> bool {
        self.re.is_finite() && self.im.is_finite()
    }

    /// Whether the imaginary part is exactly zero.
    pub fn is_real(&self) -> bool {
        self.im.is_zero()
    }

    /// False only if zero is proved to lie outside.
    pub fn may_be_zero(&self) -> bool {
        self.re.may_be_zero() && self.im.may_be_zero()
    }

    /// False only if the balls are proved to be disjoint.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.re.overlaps(&other.re) && self.im.overlaps(&other.im)
    }

    /// True only if every point of `other` is proved to lie in this ball.
    pub fn contains(&self, other: &Self) -> bool {
        self.re.contains(&other.re) && self.im.contains(&other.im)
    }

    /// At least the modulus of every point.
    pub fn abs_upper(&self) -> Magnitude {
        hypotenuse(self.re.abs_upper(), self.im.abs_upper())
    }

    /// At most the modulus of every point.
    pub fn abs_lower(&self) -> Magnitude {
        let (re, im) = (self.re.abs_lower(), self.im.abs_lower());
        re.mul_down(re).add_down(im.mul_down(im)).sqrt_down()
    }

    /// The complex conjugate.
    pub fn conj(&self) -> Self {
        Self::new(self.re.clone(), -&self.im)
    }

    /// The squared modulus.
    pub fn norm(&self) -> Ball {
        self.re.square() + &self.im.square()
    }

    /// `self * factor` for a real factor.
    pub fn scaled(&self, factor: &Ball) -> Self {
        Self::new(&self.re * factor, &self.im * factor)
    }

    /// The reciprocal.
    pub fn recip(&self) -> Self {
        &Self::one(self.precision()) / self
    }

    /// `self += a * b`.
    pub fn add_mul(&mut self, a: &Self, b: &Self) {
        self.re.add_mul(&a.re, &b.re);
        self.re.sub_mul(&a.im, &b.im);
        self.im.add_mul(&a.re, &b.im);
        self.im.add_mul(&a.im, &b.re);
    }

    /// `self -= a * b`.
    pub fn sub_mul(&mut self, a: &Self, b: &Self) {
        self.re.sub_mul(&a.re, &b.re);
        self.re.add_mul(&a.im, &b.im);
        self.im.sub_mul(&a.re, &b.im);
        self.im.sub_mul(&a.im, &b.re);
    }

    /// `self^power`, by repeated squaring.
    pub fn powi(&self, power: i64) -> Self {
        let size = power.unsigned_abs();
        let mut result = Self::one(self.precision());
        for bit in (0..u64::BITS - size.leading_zeros()).rev() {
            result = &result * &result;
            if size >> bit & 1 == 1 {
                result = &result * self;
            }
        }
        if power < 0 { result.recip() } else { result }
    }
}

fn hypotenuse(a: Magnitude, b: Magnitude) -> Magnitude {
    (a * a + b * b).sqrt()
}

impl Add for &ComplexBall {
    type Output = ComplexBall;
    fn add(self, other: Self) -> ComplexBall {
        ComplexBall::new(&self.re + &other.re, &self.im + &other.im)
    }
}

impl Sub for &ComplexBall {
    type Output = ComplexBall;
    fn sub(self, other: Self) -> ComplexBall {
        ComplexBall::new(&self.re - &other.re, &self.im - &other.im)
    }
}

impl Mul for &ComplexBall {
    type Output = ComplexBall;
    fn mul(self, other: Self) -> ComplexBall {
        let mut product = ComplexBall::zero(self.precision().max(other.precision()));
        product.add_mul(self, other);
        product
    }
}

impl Div for &ComplexBall {
    type Output = ComplexBall;
    fn div(self, other: Self) -> ComplexBall {
        if other.is_real() {
            return ComplexBall::new(&self.re / &other.re, &self.im / &other.re);
        }
        (self * &other.conj()).scaled(&other.norm().recip())
    }
}

impl Neg for &ComplexBall {
    type Output = ComplexBall;
    fn neg(self) -> ComplexBall {
        ComplexBall::new(-&self.re, -&self.im)
    }
}

impl AddAssign<&ComplexBall> for ComplexBall {
    fn add_assign(&mut self, other: &ComplexBall) {
        self.re += &other.re;
        self.im += &other.im;
    }
}

impl SubAssign<&ComplexBall> for ComplexBall {
    fn sub_assign(&mut self, other: &ComplexBall) {
        self.re -= &other.re;
        self.im -= &other.im;
    }
}
