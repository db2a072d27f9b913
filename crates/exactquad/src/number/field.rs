//! The exact fields that the algebra runs in, and the way into each field from a constant.

use exactquad_eigen::algebra::Field;
use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Exact, Expr};
use rug::Rational;

use super::evaluate;
use crate::{Limits, Result};

/// A field that holds, encloses or approximates real constants.
pub(crate) trait Lift: Field {
    /// `None` if the field has no such number. `self` is only a pattern for the precision.
    fn lift(&self, value: &Exact) -> Option<Self>;
}

impl Lift for Ball {
    fn lift(&self, value: &Exact) -> Option<Self> {
        Some(evaluate::constant(value, self.precision()))
    }
}

impl Lift for ComplexBall {
    fn lift(&self, value: &Exact) -> Option<Self> {
        Some(evaluate::constant(value, self.precision()).into())
    }
}

impl Lift for f64 {
    fn lift(&self, value: &Exact) -> Option<Self> {
        Some(evaluate::constant(value, Self::MANTISSA_DIGITS).mid().to_f64())
    }
}

impl Lift for ComplexRational {
    fn lift(&self, value: &Exact) -> Option<Self> {
        evaluate::rational_value(value).map(Into::into)
    }
}

/// An exact complex rational.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ComplexRational {
    pub re: Rational,
    pub im: Rational,
}

impl From<Rational> for ComplexRational {
    fn from(re: Rational) -> Self {
        Self { re, im: Rational::new() }
    }
}

impl ComplexRational {
    pub fn to_exact(&self) -> Result<Exact> {
        let i = Exact::from_expr(&Expr::I, &Limits::default().expressions())?;
        Ok(&evaluate::to_exact(&self.re) + &(&i * &evaluate::to_exact(&self.im)))
    }

    pub fn enclose(&self, bits: u32) -> ComplexBall {
        ComplexBall::new(Ball::with_val(bits, &self.re), Ball::with_val(bits, &self.im))
    }
}

/// A real constant, and the values as rational multiples of it, if they are such.
pub(crate) fn rational_multiples(values: &[Exact]) -> Option<(Exact, Vec<ComplexRational>)> {
    let mut real_parts = values.iter().map(Exact::real_part);
    let unit = real_parts.find(|part| !part.is_zero()).unwrap_or_else(|| 1.into());
    let ratio = |part: Exact| match part.is_zero() {
        true => Some(Rational::new()),
        false => part.rational_ratio(&unit).map(|ratio| evaluate::to_rational(&ratio)),
    };
    let convert = |value: &Exact| {
        Some(ComplexRational { re: ratio(value.real_part())?, im: ratio(value.imaginary_part())? })
    };
    let ratios: Option<Vec<ComplexRational>> = values.iter().map(convert).collect();
    ratios.map(|ratios| (unit, ratios))
}

impl Field for ComplexRational {
    fn integer(&self, value: i64) -> Self {
        Rational::from(value).into()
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
        self.re.size() + self.im.size()
    }
}

/// A constant in closed form.
#[derive(Clone, Default)]
pub(crate) struct Symbolic(pub Exact);

impl Field for Symbolic {
    fn integer(&self, value: i64) -> Self {
        Self(value.into())
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// A constant can be zero without being so in form.
    fn may_be_zero(&self) -> bool {
        evaluate::sign(&self.0).is_none_or(|sign| sign.is_eq())
    }

    fn plus(&self, other: &Self) -> Self {
        Self(&self.0 + &other.0)
    }

    fn times(&self, other: &Self) -> Self {
        Self(&self.0 * &other.0)
    }

    fn negated(&self) -> Self {
        Self(-&self.0)
    }

    fn conjugate(&self) -> Self {
        let real = self.0.real_part();
        Self(&(&real + &real) - &self.0)
    }

    fn inverse(&self) -> Option<Self> {
        self.integer(1).over(self)
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        (!divisor.may_be_zero()).then(|| self.0.checked_div(&divisor.0).map(Self))?
    }
}
