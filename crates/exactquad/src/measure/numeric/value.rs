//! Ball arithmetic that survives overflow, since a weight such as `1/cosh(x)` is sampled at points
//! where its parts leave MPFR's range though the whole is merely small.

use exactquad_eigen::{Ball, Magnitude};

/// `exp` of more than this is `Huge`: MPFR's exponents end at 2^30 bits, or 7.4e8 in base e.
const LARGEST_EXPONENT: i32 = 500_000_000;
/// A factor within 2^±MODERATE leaves a huge number huge, and its reciprocal below 2^-MODERATE.
const MODERATE: i64 = 1 << 28;

/// The functions to which all others are reduced.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Primitive {
    Neg,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Sinh,
    Cosh,
    Tanh,
    Asin,
    Acos,
    Atan,
    Asinh,
    Acosh,
    Atanh,
    Gamma,
    LnGamma,
    Erf,
    Erfc,
    Power(i64),
}

#[derive(Clone)]
pub(super) enum Value {
    Near(Ball),
    Huge {
        negative: bool,
    },
    /// Too little precision, or a form such as huge / huge.
    Unknown,
    /// A closure returned NaN.
    Undefined,
}

use Value::{Huge, Near, Unknown};

impl From<Ball> for Value {
    fn from(ball: Ball) -> Self {
        if ball.is_finite() { Near(ball) } else { Unknown }
    }
}

impl Value {
    fn tiny(bits: u32) -> Self {
        Near(Ball::zero(bits).widened(Magnitude::pow2(-MODERATE)))
    }

    pub(super) fn ball(&self) -> Option<&Ball> {
        if let Near(ball) = self { Some(ball) } else { None }
    }

    /// Whether the value is known to be negative, known to be positive, or neither.
    pub(super) fn is_negative(&self) -> Option<bool> {
        match self {
            Near(ball) if !ball.may_be_zero() => Some(ball.is_negative()),
            Huge { negative } => Some(*negative),
            _ => None,
        }
    }

    /// Whether more precision would not show more of the value's size.
    pub(super) fn is_clear(&self) -> bool {
        match self {
            Near(ball) => {
                ball.accuracy() >= 24 || ball.abs_upper() < Magnitude::pow2(-MODERATE / 2)
            }
            Huge { .. } => true,
            _ => false,
        }
    }

    /// Bounds on the absolute value.
    pub(super) fn size(&self) -> (Magnitude, Magnitude) {
        match self {
            Near(ball) => (ball.abs_lower(), ball.abs_upper()),
            Huge { .. } => (Magnitude::pow2(2 * MODERATE), Magnitude::INFINITY),
            _ => (Magnitude::ZERO, Magnitude::INFINITY),
        }
    }

    pub(super) fn sum(&self, other: &Self) -> Self {
        match (self, other) {
            (Near(a), Near(b)) => (a + b).into(),
            (Huge { negative: a }, Huge { negative: b }) if a == b => self.clone(),
            (huge @ Huge { .. }, Near(b)) | (Near(b), huge @ Huge { .. }) if is_bounded(b) => {
                huge.clone()
            }
            _ => Unknown,
        }
    }

    pub(super) fn product(&self, other: &Self) -> Self {
        match (self, other) {
            (Near(a), Near(b)) => (a * b).into(),
            (Huge { negative: a }, Huge { negative: b }) => Huge { negative: a != b },
            (Huge { negative }, Near(b)) | (Near(b), Huge { negative })
                if b.abs_lower() > Magnitude::pow2(-MODERATE) =>
            {
                Huge { negative: *negative != b.is_negative() }
            }
            _ => Unknown,
        }
    }

    pub(super) fn quotient(&self, other: &Self) -> Self {
        match (self, other) {
            (Near(a), Near(b)) => (a / b).into(),
            (Near(a), Huge { .. }) if is_bounded(a) => Self::tiny(a.precision()),
            (Huge { .. }, Near(b)) => self.product(&b.recip().into()),
            _ => Unknown,
        }
    }

    /// `self^power` for a base that is not negative, at `bits` bits.
    pub(super) fn power(&self, power: &Self, bits: u32) -> Self {
        match (self, power) {
            (Near(base), Near(exponent)) if base.may_be_zero() && exponent.is_positive() => {
                from_zero_to(base, bits, |top| top.pow(&exponent.rounded_to(bits)))
            }
            (Huge { negative: false }, Near(exponent)) if exponent.abs_lower().log2() > -8.0 => {
                self.apply(Primitive::Power(if exponent.is_negative() { -1 } else { 1 }), bits)
            }
            _ => self.apply(Primitive::Ln, bits).product(power).apply(Primitive::Exp, bits),
        }
    }

    /// Applies `function`; all but the cheap ones work at `bits` bits.
    pub(super) fn apply(&self, function: Primitive, bits: u32) -> Self {
        match self {
            Near(ball) => of_ball(function, ball, bits),
            Huge { negative } => of_huge(function, *negative, bits),
            _ => Unknown,
        }
    }
}

fn is_bounded(ball: &Ball) -> bool {
    ball.abs_upper() < Magnitude::pow2(MODERATE)
}

/// An increasing function with f(0) = 0 on the part of `ball` that is not negative.
fn from_zero_to(ball: &Ball, bits: u32, function: impl Fn(&Ball) -> Ball) -> Value {
    let top = function(&Ball::with_val(bits, ball.abs_upper().to_float()));
    Ball::zero(bits).widened(top.abs_upper()).into()
}

fn of_ball(function: Primitive, ball: &Ball, bits: u32) -> Value {
    use Primitive::*;
    let limit = Magnitude::from_u64(LARGEST_EXPONENT as u64);
    if matches!(function, Exp | Sinh | Cosh | Erfc) && ball.abs_lower() > limit {
        return of_huge(function, ball.is_negative(), bits);
    }
    let x = || ball.rounded_to(bits);
    Value::from(match function {
        Neg => -ball,
        Abs => ball.abs(),
        Power(power) => ball.powi(power),
        Sqrt if ball.may_be_zero() => return from_zero_to(ball, bits, Ball::sqrt),
        Sqrt => x().sqrt(),
        Exp => x().exp(),
        Ln => x().ln(),
        Sin | Cos if x().radius() > Magnitude::ONE => Ball::zero(bits).widened(Magnitude::ONE),
        Sin => x().sin(),
        Cos => x().cos(),
        Sinh => x().sinh(),
        Cosh => x().cosh(),
        Tanh => x().tanh(),
        Asin => x().asin(),
        Acos => x().acos(),
        Atan => x().atan(),
        Asinh => x().asinh(),
        Acosh => x().acosh(),
        Atanh => x().atanh(),
        // x ln x passes the largest exponent before x reaches a sixteenth of it.
        Gamma if ball.lower() > LARGEST_EXPONENT / 16 => return Huge { negative: false },
        Gamma => x().gamma(),
        LnGamma => x().ln_gamma(),
        Erf => x().erf(),
        Erfc => x().erfc(),
    })
}

fn of_huge(function: Primitive, negative: bool, bits: u32) -> Value {
    use Primitive::*;
    let sign = if negative { -1 } else { 1 };
    let close_to = |limit: Ball| Near(limit).sum(&Value::tiny(bits));
    match function {
        Neg => Huge { negative: !negative },
        Abs | Cosh => Huge { negative: false },
        Sinh => Huge { negative },
        Exp if negative => Value::tiny(bits),
        Exp | Sqrt | Gamma | LnGamma if !negative => Huge { negative },
        Power(power) if power < 0 => Value::tiny(bits),
        Power(power) if power > 0 => Huge { negative: negative && power % 2 == 1 },
        Tanh | Erf => close_to(Ball::with_val(bits, sign)),
        Erfc => close_to(Ball::with_val(bits, 1 - sign)),
        Atan => close_to(Ball::pi(bits).mul_pow2(-1).mul_i64(sign)),
        Sin | Cos => Near(Ball::zero(bits).widened(Magnitude::ONE)),
        _ => Unknown,
    }
}
