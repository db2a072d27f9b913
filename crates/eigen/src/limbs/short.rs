//! A ball on the stack: three limbs of midpoint, and a radius in `f64`.

use std::ops::{Add, Mul, Neg, Sub};

use rug::Float;

use super::triple::{PRODUCT_ERROR, Triple};
use super::{bit_length, power_of_two};
use crate::{Ball, Magnitude};

/// The last place of a fraction.
const PLACE: f64 = power_of_two(-Triple::BITS);
/// Covers the roundings of one radius, which are fewer than 32 of `2^-53`.
const ROUND_UP: f64 = 1.0 + power_of_two(-48);
/// So low that 0 yields to any other term of a sum.
const ZERO_EXPONENT: i64 = -(1 << 40);
/// Far inside the range of `f64`.
const MOST_EXPONENT: i64 = 700;

/// The numbers within `radius 2^exponent` of `fraction 2^exponent`.
///
/// Each operation encloses its exact result. An infinite radius, or NaN, means the whole line. Each
/// radius includes a last place, which covers any underflow in it.
#[derive(Clone, Copy, Debug)]
pub struct ShortBall {
    /// At least 1/4 in size, or 0.
    fraction: Triple,
    exponent: i64,
    radius: f64,
}

/// The numbers of one sign whose size is from `least 2^exponent` to `most 2^exponent`.
#[derive(Clone, Copy, Debug)]
pub struct ShortInterval {
    /// The sign.
    pub is_negative: bool,
    /// At least `2^125`.
    pub least: u128,
    /// Below `2^127 + 2^125`.
    pub most: u128,
    /// The binary exponent of the last place.
    pub exponent: i64,
}

impl ShortBall {
    /// Exactly 0.
    pub const ZERO: Self = Self { fraction: Triple::ZERO, exponent: ZERO_EXPONENT, radius: 0.0 };

    #[inline(always)]
    fn normalized(fraction: Triple, exponent: i64, radius: f64) -> Self {
        let spare = fraction.spare_bits();
        Self {
            fraction: fraction.raised_far(spare as u64),
            exponent: exponent - spare,
            radius: radius * power_of_two(spare),
        }
    }

    /// Exactly `count 2^exponent`.
    #[inline(always)]
    pub fn exact(count: i128, exponent: i64) -> Self {
        match count {
            0 => Self::ZERO,
            high => Self::normalized(Triple { high, low: 0 }, exponent + 128, 0.0),
        }
    }

    /// Exactly `count`.
    #[inline(always)]
    pub(crate) fn from_triple(count: Triple) -> Self {
        Self::normalized(count, Triple::BITS, 0.0)
    }

    /// Encloses `ball`. `None` if it is unbounded, or has the midpoint 0 and is not 0.
    pub fn new(ball: &Ball) -> Option<Self> {
        if ball.mid().is_zero() {
            return ball.is_zero().then_some(Self::ZERO);
        }
        let (mut count, place) = ball.mid().to_integer_exp()?;
        let places = Triple::BITS - 1 - bit_length(&count);
        super::shift(&mut count, places);
        let exponent = i64::from(place) - places + Triple::BITS;
        // The floor errs by less than a place, and a magnitude of normal size converts exactly.
        let radius = ball.radius().mul_pow2(-exponent) + Magnitude::pow2(-Triple::BITS);
        Some(Self::normalized(Triple::new(&count)?, exponent, radius.to_float().to_f64()))
    }

    /// Encloses this ball with a midpoint of `precision` bits. `None` near the ends of MPFR's range.
    pub fn to_ball(self, precision: u32) -> Option<Ball> {
        let radius = Magnitude::from_float(&Float::with_val(53, self.radius));
        if self.fraction == Triple::ZERO {
            return Some(Ball::zero(precision).widened(radius.mul_pow2(self.exponent)));
        }
        let exponent = i32::try_from(self.exponent).ok().filter(|e| e.unsigned_abs() < 1 << 29)?;
        let ball = Ball::with_val(precision, self.fraction.to_integer());
        Some(ball.widened(radius.mul_pow2(Triple::BITS)).mul_pow2(exponent - Triple::BITS as i32))
    }

    /// `None` unless the radius is far smaller than the midpoint.
    #[inline(always)]
    pub fn interval(self) -> Option<ShortInterval> {
        let size = self.fraction.high.unsigned_abs();
        (self.radius < power_of_two(-8) && size != 0).then(|| {
            // The low limb and the conversion each drop less than 1. Converting to 64 bits is quick.
            let error = self.radius * power_of_two(128);
            let error = if error < power_of_two(62) { error as i64 as u128 } else { error as u128 };
            ShortInterval {
                is_negative: self.fraction.high < 0,
                least: size - error - 2,
                most: size + error + 2,
                exponent: self.exponent - 128,
            }
        })
    }

    /// Whether the ball is the single point 0.
    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.radius == 0.0 && self.fraction == Triple::ZERO
    }

    /// The size of the fraction, within `2^-64` and a rounding: a relative `2^-52` if it is normalised.
    #[inline(always)]
    fn size(self) -> f64 {
        (self.fraction.top() as f64).abs() * power_of_two(-64)
    }

    /// The midpoint, within a relative `2^-52` if [`lower`](Self::lower) is positive and
    /// [`upper`](Self::upper) finite. Otherwise it serves heuristics only.
    #[inline(always)]
    pub(crate) fn estimate(self) -> f64 {
        let exponent = self.exponent.clamp(-MOST_EXPONENT, MOST_EXPONENT);
        self.fraction.top() as f64 * power_of_two(exponent - 64)
    }

    /// At least the size of every point; never NaN.
    #[inline(always)]
    pub(crate) fn upper(self) -> f64 {
        if self.exponent <= MOST_EXPONENT && self.radius < f64::INFINITY {
            (self.size() + self.radius + PLACE)
                * ROUND_UP
                * power_of_two(self.exponent.max(-MOST_EXPONENT))
        } else {
            f64::INFINITY
        }
    }

    /// At most the size of every point; never NaN.
    #[inline(always)]
    pub(crate) fn lower(self) -> f64 {
        let size = self.size() * (2.0 - ROUND_UP) - self.radius * ROUND_UP;
        if size > PLACE && self.exponent >= -MOST_EXPONENT {
            size * power_of_two(self.exponent.min(MOST_EXPONENT))
        } else {
            0.0
        }
    }

    /// The ball over `2^exponent` as a fraction, and its error in last places. `None` if too large.
    #[inline(always)]
    pub(crate) fn to_fraction(self, exponent: i64) -> Option<(Triple, f64)> {
        let places = self.exponent - exponent;
        if places > 0 {
            return None;
        }
        let error = self.radius * power_of_two(places.max(-MOST_EXPONENT) + Triple::BITS);
        Some((self.fraction.lowered(places.unsigned_abs()), (error + 1.0) * ROUND_UP))
    }

    /// The same for a product, which is normalised only if that decides whether it fits.
    #[inline(always)]
    pub(crate) fn product_to_fraction(self, other: Self, exponent: i64) -> Option<(Triple, f64)> {
        let product = self.bare_product(other);
        product.to_fraction(exponent).or_else(|| {
            Self::normalized(product.fraction, product.exponent, product.radius)
                .to_fraction(exponent)
        })
    }

    /// Its fraction may be as small as 1/16.
    #[inline(always)]
    fn bare_product(self, other: Self) -> Self {
        let inherited = (self.size() + self.radius) * other.radius + other.size() * self.radius;
        Self {
            fraction: self.fraction.times(other.fraction),
            exponent: self.exponent + other.exponent,
            radius: (inherited + PRODUCT_ERROR * PLACE) * ROUND_UP,
        }
    }

    /// Exactly `self 2^places`.
    #[inline(always)]
    pub fn mul_pow2(self, places: i64) -> Self {
        Self { exponent: self.exponent + places, ..self }
    }

    /// With `error 2^place` more radius.
    #[inline(always)]
    pub fn widened(self, error: f64, place: i64) -> Self {
        if self.fraction == Triple::ZERO && place > self.exponent {
            let old = self.radius * power_of_two((self.exponent - place).max(-MOST_EXPONENT));
            return Self { radius: (old + error + PLACE) * ROUND_UP, exponent: place, ..self };
        }
        let more = match place - self.exponent {
            places @ ..=MOST_EXPONENT => error * power_of_two(places.max(-MOST_EXPONENT)),
            _ => f64::INFINITY,
        };
        Self { radius: (self.radius + more + PLACE) * ROUND_UP, ..self }
    }

    /// Encloses the products by all numbers within `error` of 1.
    #[inline(always)]
    pub fn widened_by_share(self, error: f64) -> Self {
        self.widened((self.size() + self.radius) * error, self.exponent)
    }

    /// The reciprocal, by the series of `1 / (1 - e)` from a start in `f64`.
    #[inline(always)]
    pub fn recip(self) -> Self {
        const SIXTEENTH: Triple = Triple { high: 1 << 124, low: 0 };
        let is_sharp = self.fraction.top() != 0 && self.radius <= power_of_two(-26);
        if !is_sharp {
            return Self { radius: f64::INFINITY, exponent: 0, ..self };
        }
        // For the fraction m, the start r is 1 / 16m <= 1/4 within a relative 2^-51.
        let start = power_of_two(124) / self.fraction.top() as f64;
        let first = Triple { high: i128::from(start as i64) << 64, low: 0 };
        // e = 1 - 16 m r, within 96 places. Then r (1 + e) (1 + e^2) errs by less than 40.
        let excess = SIXTEENTH.minus(self.fraction.times(first)).raised(4);
        let second = first.plus(first.times(excess));
        let fraction = second.plus(second.times(excess.times(excess)));
        // The radius ρ <= 2^-24 |m| adds ρ / (16 |m| (|m| - ρ)).
        let slope = start * start * (power_of_two(-124) * (1.0 + power_of_two(-20)));
        Self::normalized(
            fraction,
            4 - self.exponent,
            (self.radius * slope + 40.0 * PLACE) * ROUND_UP,
        )
    }
}

impl Mul for ShortBall {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let Self { fraction, exponent, radius } = self.bare_product(other);
        Self::normalized(fraction, exponent, radius)
    }
}

impl Add for ShortBall {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.combine(other, Triple::plus)
    }
}

impl Sub for ShortBall {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.combine(other, Triple::minus)
    }
}

impl Neg for ShortBall {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        // The complement is one place too low, and cannot overflow.
        match self.fraction {
            Triple::ZERO => self,
            Triple { high, low } => Self {
                fraction: Triple { high: !high, low: !low },
                radius: (self.radius + PLACE) * ROUND_UP,
                ..self
            },
        }
    }
}

impl ShortBall {
    /// The floored fraction and the radius, for a larger exponent.
    #[inline(always)]
    fn at(self, exponent: i64) -> (Triple, f64) {
        let places = self.exponent - exponent;
        let radius = self.radius * power_of_two(places.max(-MOST_EXPONENT));
        (self.fraction.lowered(places.unsigned_abs()), radius)
    }

    /// Both fractions are at least halved, so that neither a sum nor a difference overflows.
    #[inline(always)]
    fn combine(self, other: Self, operation: impl Fn(Triple, Triple) -> Triple) -> Self {
        let exponent = self.exponent.max(other.exponent) + 1;
        let ((one, one_radius), (other, other_radius)) = (self.at(exponent), other.at(exponent));
        let radius = (one_radius + other_radius + 2.0 * PLACE) * ROUND_UP;
        Self::normalized(operation(one, other), exponent, radius)
    }
}
