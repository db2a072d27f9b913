//! An entry of a list, as it stands in a file.

use std::f64::consts::{LN_2, LN_10};
use std::ops::Range;
use std::sync::Arc;

use exactquad_eigen::Ball;
use rug::Integer;

use super::lists::Expression;

/// A literal of at most this many digits is taken to be exact, as 0.5 and 1.0 are.
pub(super) const SHORT_DIGITS: u32 = 3;

/// An exact value counts as this many digits when rules are searched for.
pub(super) const EXACT_DIGITS: u32 = 17;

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
    /// `5.0/9.0`, `-sqrt(3/7)`, `M_SQRT1_2`, `0.5*(1 + 0.57735)`
    Expression,
    /// `-x[1]`, where the literal at this position was assigned to `x[1]`.
    Reference(u32),
    /// A gap: an entry such as `2*h`, whose value is not known.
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

    pub fn to_f64(self) -> f64 {
        if self.negative { -self.size.exp() } else { self.size.exp() }
    }

    /// The magnitude, scaled by a power of ten into [1, 10).
    pub fn mantissa(self) -> f64 {
        let size = self.size / LN_10;
        10f64.powf(size - size.floor())
    }

    /// Whether it is written exactly in a few digits, as 0, 1 and 0.25 are.
    pub fn is_round(self) -> bool {
        let scaled = self.mantissa() * f64::from(10u32.pow(SHORT_DIGITS - 1));
        self.is_zero() || (scaled - scaled.round()).abs() < 1e-12 * scaled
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
    /// Present if that is the form.
    pub expression: Option<Arc<Expression>>,
    pub negative: bool,
    /// `ln |value|`; not a number if the form is opaque.
    pub size: f64,
    /// Significant decimal digits, trailing zeros included.
    pub digits: u32,
    /// The last digit counts `10^place`, or `2^place` in hexadecimal.
    pub place: i32,
    /// It has enough digits to point to a rule.
    pub is_precise: bool,
    /// It stands in a formula that is not constant, so its sign says nothing.
    pub is_operand: bool,
    /// The entries of one list share this number, up to where another table may start.
    pub run: u32,
    /// Among the document's lists.
    pub list: u32,
    /// Its index in that list.
    pub slot: u32,
    /// The innermost group that holds it.
    pub group: u32,
    /// The 3 of `x[3] = 0.5`.
    pub subscript: Option<u32>,
    /// An ellipsis stands between this literal and the one before.
    pub follows_ellipsis: bool,
    /// The name of an unknown call in it that was taken for a conversion; empty if there is none.
    pub wrapper: Span,
    /// A later statement changes an element of its array, as `w[0] /= 2` does.
    pub is_updated: bool,
}

impl Literal {
    pub fn opaque(span: Span) -> Self {
        Self {
            span,
            sign: Span::default(),
            mantissa: Span::default(),
            exponent: Span::default(),
            form: Form::Opaque,
            expression: None,
            negative: false,
            size: f64::NAN,
            digits: 0,
            place: 0,
            is_precise: false,
            is_operand: false,
            run: 0,
            list: 0,
            slot: 0,
            group: 0,
            subscript: None,
            follows_ellipsis: false,
            wrapper: Span::default(),
            is_updated: false,
        }
    }

    /// An entry at `span` that copies this one, which is at `position`.
    pub fn reference(&self, position: usize, span: Span, is_negated: bool) -> Self {
        let form = match self.form {
            Form::Opaque | Form::Reference(_) => self.form,
            _ => Form::Reference(position as u32),
        };
        let place =
            if self.form == Form::Hexadecimal { -(EXACT_DIGITS as i32) } else { self.place };
        let Self { size, digits, is_precise, group, .. } = *self;
        let negative = self.negative != is_negated;
        Self { form, negative, size, digits, place, is_precise, group, ..Self::opaque(span) }
    }

    /// With a sign before it, or before the macro around it.
    pub fn signed(mut self, sign: Span, view: &[u8]) -> Self {
        self.negative ^= view[sign.start as usize] == b'-';
        let between = &view[sign.end as usize..self.span.start as usize];
        if between.iter().all(|byte| *byte <= b' ' && !b"\n\r".contains(byte)) {
            self.span.start = sign.start;
        }
        if self.sign.is_empty() {
            self.sign = sign;
        }
        self
    }

    /// The number that answers for its digits: the rounded one of an expression, or else itself.
    pub fn core(&self) -> &Self {
        self.expression.as_ref().and_then(|expression| expression.rounded().pop()).unwrap_or(self)
    }

    pub fn signed_size(&self) -> Signed {
        Signed { size: self.size, negative: self.negative }
    }

    pub fn approximate(&self) -> f64 {
        self.signed_size().to_f64()
    }

    /// Whether it is long and no whole number, as the result of rounding is.
    pub fn is_rounded(&self) -> bool {
        self.is_precise && self.is_positional() && !is_whole(self.size.exp())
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
            Form::Expression => return Some(self.expression.as_ref()?.value(view, bits)),
            Form::Reference(target) => literals[target as usize].value(literals, view, bits)?.abs(),
            _ => self.unit(bits).mul_integer(&self.count(view)),
        };
        Some(if self.negative { -magnitude } else { magnitude })
    }
}

pub(super) fn power_of_ten(exponent: i64, bits: u32) -> Ball {
    Ball::with_val(bits, 10).powi(exponent)
}

/// Whether a value that was computed from sizes is an integer, or past the range of `f64`.
pub(super) fn is_whole(value: f64) -> bool {
    !value.is_finite() || (value - value.round()).abs() <= 1e-14 * value.abs()
}
