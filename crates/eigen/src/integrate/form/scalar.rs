//! The coefficients of a form. They are kept exact as far as that is cheap, since only exact terms
//! can cancel.

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::{Ball, ComplexBall};

/// Longer numbers are kept as balls alone, so that exact arithmetic stays cheaper than a function.
const MOST_EXACT_BITS: u32 = 1 << 13;

/// The number `rational + pi_multiple * pi`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PiLinear {
    rational: Rational,
    pi_multiple: Rational,
}

impl From<Rational> for PiLinear {
    fn from(rational: Rational) -> Self {
        Self { rational, pi_multiple: Rational::new() }
    }
}

fn length(value: &Rational) -> u32 {
    value.numer().significant_bits().max(value.denom().significant_bits())
}

impl PiLinear {
    /// `multiple * pi`.
    pub fn pi_times(multiple: Rational) -> Self {
        Self { rational: Rational::new(), pi_multiple: multiple }
    }

    /// The value, if pi has no part in it.
    pub fn as_rational(&self) -> Option<&Rational> {
        self.pi_multiple.is_zero().then_some(&self.rational)
    }

    fn if_short(self) -> Option<Self> {
        (length(&self.rational).max(length(&self.pi_multiple)) <= MOST_EXACT_BITS).then_some(self)
    }

    fn scaled(&self, factor: &Rational) -> Self {
        Self {
            rational: (&self.rational * factor).into(),
            pi_multiple: (&self.pi_multiple * factor).into(),
        }
    }

    /// `-self`.
    pub fn negated(&self) -> Self {
        Self { rational: -self.rational.clone(), pi_multiple: -self.pi_multiple.clone() }
    }

    /// The sum, unless it is too long.
    pub fn plus(&self, other: &Self) -> Option<Self> {
        let rational = (&self.rational + &other.rational).into();
        Self { rational, pi_multiple: (&self.pi_multiple + &other.pi_multiple).into() }.if_short()
    }

    /// The product, if it is such a number.
    pub fn times(&self, other: &Self) -> Option<Self> {
        match self.as_rational() {
            Some(factor) => other.scaled(factor).if_short(),
            None => self.scaled(other.as_rational()?).if_short(),
        }
    }

    /// The quotient, if it is such a number.
    pub fn over(&self, other: &Self) -> Option<Self> {
        if self.rational.is_zero() && other.rational.is_zero() && !other.pi_multiple.is_zero() {
            return Some(Rational::from(&self.pi_multiple / &other.pi_multiple).into());
        }
        self.times(&other.pow(&Rational::from(-1))?)
    }

    /// The power, if it is rational and short. A negative base takes only whole powers.
    pub fn pow(&self, power: &Rational) -> Option<Self> {
        let base = self.as_rational()?;
        if *base == 1 || (base.is_zero() && power.is_positive()) {
            return Some(self.clone());
        }
        let (times, degree) = (power.numer().to_i32()?, power.denom().to_u32()?);
        let is_long = length(base).saturating_mul(times.unsigned_abs()) > MOST_EXACT_BITS;
        if is_long || base.is_zero() || (degree > 1 && base.is_negative()) {
            return None;
        }
        let root = |whole: &Integer| {
            let (root, rest) = whole.clone().root_rem(Integer::new(), degree);
            rest.is_zero().then_some(root)
        };
        Some(Rational::from((root(base.numer())?, root(base.denom())?)).pow(times).into())
    }

    /// The number as a ball.
    pub fn enclose(&self, bits: u32) -> Ball {
        let rational = Ball::with_val(bits, &self.rational);
        if self.pi_multiple.is_zero() {
            return rational;
        }
        rational + &(Ball::pi(bits) * &Ball::with_val(bits, &self.pi_multiple))
    }

    /// `j` modulo 4, if this is `j pi / 2`.
    pub fn quarter_turns(&self) -> Option<u32> {
        let turns = self.pi_multiple.clone() * 2u8;
        (self.rational.is_zero() && turns.is_integer()).then(|| turns.numer().mod_u(4))
    }
}

#[derive(Clone, Debug)]
enum Known {
    /// A function on the region, with values in the ball.
    Function,
    /// A number in the ball.
    Number,
    Exactly(PiLinear),
}

/// A real number, or a function on a region that is real for real arguments.
#[derive(Clone, Debug)]
pub struct Scalar {
    ball: ComplexBall,
    known: Known,
}

impl Scalar {
    /// Exactly `value`, with a ball of this many bits.
    pub fn exactly(value: impl Into<PiLinear>, bits: u32) -> Self {
        let value = value.into();
        Self { ball: value.enclose(bits).into(), known: Known::Exactly(value) }
    }

    /// Exactly `numerator / denominator`.
    pub fn fraction(numerator: i64, denominator: i64, bits: u32) -> Self {
        Self::exactly(Rational::from((numerator, denominator)), bits)
    }

    /// One number that lies in `ball`.
    pub fn number(ball: Ball) -> Self {
        Self { ball: ball.into(), known: Known::Number }
    }

    /// A function whose values on the region lie in `ball`.
    pub fn function(ball: impl Into<ComplexBall>) -> Self {
        Self { ball: ball.into(), known: Known::Function }
    }

    /// Encloses the values.
    pub fn ball(&self) -> &ComplexBall {
        &self.ball
    }

    /// The value, if it is known exactly.
    pub fn exact(&self) -> Option<&PiLinear> {
        if let Known::Exactly(value) = &self.known { Some(value) } else { None }
    }

    /// The value, if it is known to be this rational.
    pub fn as_rational(&self) -> Option<&Rational> {
        self.exact()?.as_rational()
    }

    /// Whether it is one number, whatever the argument.
    pub fn is_number(&self) -> bool {
        !matches!(self.known, Known::Function)
    }

    /// Whether it is exactly zero.
    pub fn is_zero(&self) -> bool {
        self.ball.re.is_zero() && self.ball.im.is_zero()
    }

    /// The same at another precision. Only an exact one gains by a higher.
    pub fn at(&self, bits: u32) -> Self {
        self.mapped(self.exact().cloned(), bits, |ball| ball.rounded_to(bits))
    }

    fn mapped(
        &self,
        exact: Option<PiLinear>,
        bits: u32,
        function: impl FnOnce(&ComplexBall) -> ComplexBall,
    ) -> Self {
        match exact {
            Some(value) => Self::exactly(value, bits),
            None if self.is_number() => Self { ball: function(&self.ball), known: Known::Number },
            None => Self::function(function(&self.ball)),
        }
    }

    /// An analytic `function` of this scalar, whose value is `exact` if that is given.
    pub fn map(
        &self,
        exact: Option<PiLinear>,
        function: impl FnOnce(&ComplexBall) -> ComplexBall,
    ) -> Self {
        self.mapped(exact, self.ball.precision(), function)
    }

    fn combined(
        &self,
        other: &Self,
        exactly: fn(&PiLinear, &PiLinear) -> Option<PiLinear>,
        in_balls: fn(&ComplexBall, &ComplexBall) -> ComplexBall,
    ) -> Self {
        if !other.is_number() {
            return Self::function(in_balls(&self.ball, &other.ball));
        }
        let exact = self.exact().zip(other.exact()).and_then(|(a, b)| exactly(a, b));
        self.map(exact, |ball| in_balls(ball, &other.ball))
    }

    /// The sum.
    pub fn plus(&self, other: &Self) -> Self {
        self.combined(other, PiLinear::plus, |a, b| a + b)
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        self.combined(other, PiLinear::times, ComplexBall::times)
    }

    /// The product with a rational.
    pub fn scaled(&self, factor: impl Into<Rational>) -> Self {
        let factor = factor.into();
        if factor == 1 {
            return self.clone();
        }
        self.times(&Self::exactly(factor, self.ball.precision()))
    }

    /// `-self`.
    pub fn negated(&self) -> Self {
        self.map(self.exact().map(PiLinear::negated), |ball| -ball)
    }

    /// `1 / self`.
    pub fn reciprocal(&self) -> Self {
        let exact = self.exact().and_then(|value| value.pow(&Rational::from(-1)));
        self.map(exact, ComplexBall::reciprocal)
    }

    fn value_at(&self, argument: i32, value: PiLinear) -> Option<PiLinear> {
        self.as_rational().is_some_and(|own| *own == argument).then_some(value)
    }

    /// The exponential.
    pub fn exp(&self) -> Self {
        self.map(self.value_at(0, Rational::from(1).into()), ComplexBall::exp)
    }

    /// The logarithm.
    pub fn ln(&self) -> Self {
        self.map(self.value_at(1, PiLinear::default()), ComplexBall::ln)
    }

    /// The inverse tangent.
    pub fn atan(&self) -> Self {
        let exact = |j: i32| self.value_at(j, PiLinear::pi_times((j, 4).into()));
        self.map((-1..=1).find_map(exact), ComplexBall::atan)
    }

    /// The sine and the cosine.
    pub fn sin_cos(&self) -> [Self; 2] {
        if let Some(turns) = self.exact().and_then(PiLinear::quarter_turns) {
            let sine = |turns: u32| [0, 1, 0, -1][turns as usize % 4];
            return [turns, turns + 1].map(|j| Self::fraction(sine(j), 1, self.ball.precision()));
        }
        <[_; 2]>::from(self.ball.sin_cos()).map(|value| self.map(None, |_| value))
    }
}
