//! A number as it stands in a file.

use std::f64::consts::{LN_2, LN_10};
use std::ops::Range;

use exactquad_eigen::Ball;
use rug::Integer;

use super::constant::Constant;

/// A literal of at most this many digits is taken to be exact, as 0.5 and 1.0 are.
pub(super) const SHORT_DIGITS: u32 = 3;

/// A range of bytes of a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// Digits alone, which may as well be an index or a size.
    Integer,
    Decimal,
    /// `0x1.8p-1`
    Hexadecimal,
    /// `5.0/9.0`
    Ratio {
        numerator: u32,
        denominator: u32,
    },
    /// `M_SQRT1_2`
    Named(Constant),
    /// `-x[1]`, where the literal at this position was assigned to `x[1]`.
    Reference(u32),
    /// An expression such as `sqrt(3.0)`, whose value is not known.
    Opaque,
}

/// A real number by its sign and the logarithm of its magnitude, which no weight underflows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Signed {
    /// `ln |value|`, so a small difference of sizes is a relative error.
    pub size: f64,
    pub negative: bool,
}

impl Signed {
    pub fn new(value: f64) -> Self {
        Self { size: value.abs().ln(), negative: value < 0.0 }
    }

    pub fn of(ball: &Ball) -> Self {
        if ball.may_be_zero() {
            return Self::new(0.0);
        }
        let (fraction, exponent) = ball.mid().to_f64_exp();
        Self { size: fraction.abs().ln() + f64::from(exponent) * LN_2, negative: fraction < 0.0 }
    }

    pub fn is_zero(self) -> bool {
        self.size == f64::NEG_INFINITY
    }
}

#[derive(Clone, Debug)]
pub(super) struct Literal {
    /// Without a type suffix, and without a sign that stands outside a macro.
    pub span: Span,
    /// Empty if there is none.
    pub sign: Span,
    /// From the first digit or point to the last.
    pub mantissa: Span,
    /// The exponent's sign and digits; empty if there is none.
    pub exponent: Span,
    pub form: Form,
    pub negative: bool,
    /// `ln |value|`; not a number if the form is opaque.
    pub size: f64,
    /// Significant decimal digits, trailing zeros included.
    pub digits: u32,
    /// The last digit counts `10^place`, or `2^place` in hexadecimal.
    pub place: i32,
    /// It has enough digits to point to a rule.
    pub is_precise: bool,
    /// Literals of one list, or of one series of like statements, share this number.
    pub run: u32,
    /// The 3 of `x[3] = 0.5`.
    pub subscript: Option<u32>,
    /// An ellipsis stands between this literal and the one before.
    pub follows_ellipsis: bool,
}

impl Literal {
    pub fn opaque(span: Span) -> Self {
        Self {
            span,
            sign: Span::default(),
            mantissa: Span::default(),
            exponent: Span::default(),
            form: Form::Opaque,
            negative: false,
            size: f64::NAN,
            digits: 0,
            place: 0,
            is_precise: false,
            run: 0,
            subscript: None,
            follows_ellipsis: false,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.size == f64::NEG_INFINITY
    }

    /// Whether its length says how many digits are claimed.
    pub fn is_positional(&self) -> bool {
        matches!(self.form, Form::Integer | Form::Decimal | Form::Hexadecimal)
    }

    pub fn radix(&self) -> u32 {
        if self.form == Form::Hexadecimal { 16 } else { 10 }
    }

    /// The logarithm of a unit in the last place.
    pub fn unit_size(&self) -> f64 {
        match self.form {
            Form::Ratio { .. } | Form::Named(_) => f64::NEG_INFINITY,
            Form::Hexadecimal => f64::from(self.place) * LN_2,
            _ => f64::from(self.place) * LN_10,
        }
    }

    /// A unit in the last place, relative to the value.
    pub fn grain(&self) -> f64 {
        (self.unit_size() - self.size).exp()
    }

    /// The mantissa's digits, leading zeros included.
    pub fn figures(&self, view: &[u8]) -> Vec<u8> {
        let is_figure = |byte: &u8| char::from(*byte).is_digit(self.radix());
        view[self.mantissa.range()].iter().copied().filter(is_figure).collect()
    }

    /// The magnitude in units of the last place.
    pub fn count(&self, view: &[u8]) -> Integer {
        let parsed = Integer::parse_radix(self.figures(view), self.radix() as i32);
        parsed.map(Integer::from).unwrap_or_default()
    }

    /// A unit in the last place.
    pub fn unit(&self, bits: u32) -> Ball {
        match self.form {
            Form::Hexadecimal => Ball::one(bits).mul_pow2(self.place),
            _ => power_of_ten(self.place.into(), bits),
        }
    }

    /// The value, unless the form is opaque. `literals` are those of its document.
    pub fn value(&self, literals: &[Literal], view: &[u8], bits: u32) -> Option<Ball> {
        let magnitude = match self.form {
            Form::Opaque => return None,
            Form::Named(constant) => constant.value(bits),
            Form::Reference(target) => literals[target as usize].value(literals, view, bits)?.abs(),
            Form::Ratio { numerator, denominator } => {
                Ball::with_val(bits, numerator).div_i64(denominator.into())
            }
            _ => self.unit(bits).mul_integer(&self.count(view)),
        };
        Some(if self.negative { -magnitude } else { magnitude })
    }
}

pub(super) fn power_of_ten(exponent: i64, bits: u32) -> Ball {
    Ball::with_val(bits, 10).powi(exponent)
}
