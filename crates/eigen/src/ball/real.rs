//! The real ball: construction, bounds and comparisons.

use std::cmp::Ordering;
use std::fmt;

use rug::float::{Constant, Round};
use rug::ops::AssignRound;
use rug::{Float, Rational};

use super::Magnitude;

/// The real numbers within a radius of a midpoint.
///
/// Every operation returns a ball that contains the exact result for every choice of points in its
/// operands. Where no finite ball does (division by a ball around zero, overflow, an argument
/// outside the domain), it returns the whole line. A new ball has the larger precision of the
/// operands; an operation in place keeps the precision of its target.
///
/// ```
/// use exactquad_eigen::Ball;
/// let root = Ball::with_val(200, 2).sqrt();
/// assert!((&root * &root).contains_rational(&2.into()));
/// assert!(root.accuracy() >= 198);
/// ```
#[derive(Clone)]
pub struct Ball {
    pub(super) mid: Float,
    pub(super) radius: Magnitude,
}

/// Bounds the error of the rounding to nearest that gave `result`, from MPFR's ternary value.
#[inline]
pub(super) fn rounding_error(result: &Float, direction: Ordering) -> Magnitude {
    if direction == Ordering::Equal {
        return if result.is_finite() { Magnitude::ZERO } else { Magnitude::INFINITY };
    }
    // MPFR has no subnormals: an underflow gives 0 or 2^(exp_min - 1), and errs by less than that.
    let underflow = || i64::from(rug::float::exp_min());
    match result.get_exp().map(i64::from) {
        Some(exponent) if exponent < -1000 && exponent <= underflow() => Magnitude::pow2(exponent),
        // |error| <= ulp / 2 = 2^(exponent - precision - 1)
        Some(exponent) => Magnitude::pow2(exponent - i64::from(result.prec()) - 1),
        None if result.is_zero() => Magnitude::pow2(underflow()),
        None => Magnitude::INFINITY,
    }
}

impl Ball {
    /// The ball with this midpoint and radius.
    #[inline]
    pub fn new(mid: Float, radius: Magnitude) -> Self {
        let mut ball = Self { mid, radius };
        ball.normalize();
        ball
    }

    /// Exactly `value`.
    pub fn exact(value: Float) -> Self {
        Self::new(value, Magnitude::ZERO)
    }

    /// Encloses an integer, a rational, a float, or one MPFR operation on such, at `precision` bits.
    ///
    /// # Panics
    /// If `precision` is outside MPFR's range, as [`Float::with_val`] does.
    #[inline]
    pub fn with_val<T>(precision: u32, value: T) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let (mid, direction) = Float::with_val_round(precision, value, Round::Nearest);
        let radius = rounding_error(&mid, direction);
        Self::new(mid, radius)
    }

    /// Exactly zero.
    pub fn zero(precision: u32) -> Self {
        Self { mid: Float::new(precision), radius: Magnitude::ZERO }
    }

    /// Exactly one.
    pub fn one(precision: u32) -> Self {
        Self::with_val(precision, 1)
    }

    /// Encloses pi.
    pub fn pi(precision: u32) -> Self {
        Self::with_val(precision, Constant::Pi)
    }

    /// The whole real line: nothing is known.
    pub fn whole_line(precision: u32) -> Self {
        Self { mid: Float::new(precision), radius: Magnitude::INFINITY }
    }

    /// Encloses everything between two numbers, given in either order.
    pub fn between(precision: u32, one_end: &Float, other_end: &Float) -> Self {
        let mid = Float::with_val(precision, one_end + other_end) >> 1u32;
        // Whatever the midpoint's rounding, both ends lie within the larger distance from it.
        let distance = |end: &Float| {
            Magnitude::from_float(&Float::with_val_round(32, end - &mid, Round::AwayZero).0)
        };
        let radius = distance(one_end).max(distance(other_end));
        Self::new(mid, radius)
    }

    /// Keeps the invariant that the midpoint is finite, and zero for the whole line.
    #[inline]
    pub(super) fn normalize(&mut self) {
        if !self.radius.is_finite() || !self.mid.is_finite() {
            *self = Self::whole_line(self.precision());
        }
    }

    /// The midpoint.
    #[inline]
    pub fn mid(&self) -> &Float {
        &self.mid
    }

    /// The midpoint, by value.
    pub fn into_mid(self) -> Float {
        self.mid
    }

    /// The radius.
    #[inline]
    pub fn radius(&self) -> Magnitude {
        self.radius
    }

    /// The precision of the midpoint, in bits.
    #[inline]
    pub fn precision(&self) -> u32 {
        self.mid.prec()
    }

    /// This ball with its midpoint rounded or padded to `precision` bits.
    pub fn rounded_to(&self, precision: u32) -> Self {
        Self::with_val(precision, &self.mid).widened(self.radius)
    }

    /// This ball with `error` added to its radius.
    #[inline]
    pub fn widened(self, error: Magnitude) -> Self {
        Self::new(self.mid, self.radius + error)
    }

    /// At most every point.
    pub fn lower(&self) -> Float {
        Float::with_val_round(self.precision(), &self.mid - &self.radius.to_float(), Round::Down).0
    }

    /// At least every point.
    pub fn upper(&self) -> Float {
        Float::with_val_round(self.precision(), &self.mid + &self.radius.to_float(), Round::Up).0
    }

    /// At least the absolute value of every point.
    #[inline]
    pub fn abs_upper(&self) -> Magnitude {
        Magnitude::from_float(&self.mid) + self.radius
    }

    /// At most the absolute value of every point.
    #[inline]
    pub fn abs_lower(&self) -> Magnitude {
        Magnitude::from_float_down(&self.mid).sub_down(self.radius)
    }

    /// Whether the ball is bounded.
    #[inline]
    pub fn is_finite(&self) -> bool {
        self.radius.is_finite()
    }

    /// Whether the ball is a single point.
    #[inline]
    pub fn is_exact(&self) -> bool {
        self.radius.is_zero()
    }

    /// Whether the ball is the single point zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.is_exact() && self.mid.is_zero()
    }

    /// The sign that all points share, if that is proved.
    #[inline]
    pub fn sign(&self) -> Option<Ordering> {
        if self.is_exact() || !self.abs_lower().is_zero() { self.mid.cmp0() } else { None }
    }

    /// Whether every point is proved to be above zero.
    #[inline]
    pub fn is_positive(&self) -> bool {
        self.sign() == Some(Ordering::Greater)
    }

    /// Whether every point is proved to be below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.sign() == Some(Ordering::Less)
    }

    /// False only if zero is proved to lie outside.
    #[inline]
    pub fn may_be_zero(&self) -> bool {
        self.abs_lower().is_zero()
    }

    /// False only if the balls are proved to be disjoint.
    pub fn overlaps(&self, other: &Self) -> bool {
        let gap = Float::with_val_round(32, &self.mid - &other.mid, Round::Zero).0;
        Magnitude::from_float_down(&gap) <= self.radius + other.radius
    }

    /// True only if every point of `other` is proved to lie in this ball.
    pub fn contains(&self, other: &Self) -> bool {
        let gap = Float::with_val_round(64, &self.mid - &other.mid, Round::AwayZero).0;
        self.reaches(&*gap.as_abs() + &other.radius.to_float())
    }

    /// Whether `value` lies in the ball, decided exactly.
    pub fn contains_rational(&self, value: &Rational) -> bool {
        self.reaches(&self.mid - value)
    }

    /// Whether the radius is at least `|gap|`. They are compared as magnitudes, since a radius may
    /// lie outside MPFR's exponent range.
    fn reaches<T>(&self, gap: T) -> bool
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        // The radius has 32 bits, so rounding the gap up to 32 bits does not carry it across.
        let gap = Float::with_val_round(32, gap, Round::AwayZero).0;
        !self.is_finite() || (gap.is_finite() && Magnitude::from_float_down(&gap) <= self.radius)
    }

    /// About how many leading bits all points share: `i64::MAX` for a single point, and at most
    /// zero for a ball around zero.
    #[inline]
    pub fn accuracy(&self) -> i64 {
        match (self.mid.get_exp(), self.radius.exponent()) {
            _ if self.is_exact() => i64::MAX,
            (Some(mid), Some(radius)) => i64::from(mid) - radius - 1,
            _ => 0,
        }
    }

    /// A ball that contains both.
    pub fn union(&self, other: &Self) -> Self {
        let precision = self.precision().max(other.precision());
        // `Float::min` and `max` would round to the precision of their left operand.
        let (lower, upper) = ([self.lower(), other.lower()], [self.upper(), other.upper()]);
        let (lowest, highest) =
            (usize::from(lower[1] < lower[0]), usize::from(upper[1] > upper[0]));
        Self::between(precision, &lower[lowest], &upper[highest])
    }
}

impl fmt::Debug for Ball {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{} +/- {:?}]", self.mid, self.radius)
    }
}
