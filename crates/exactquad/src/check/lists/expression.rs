//! A constant expression: its value, and what one number in it should be to give another value.

use std::f64::consts::{LN_10, PI};
use std::sync::Arc;

use exactquad_eigen::Ball;

use crate::check::literal::{EXACT_DIGITS, Form, Literal, Signed, Span, is_whole};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::check) enum Function {
    Negative,
    Root,
    Sine,
    Cosine,
    Power(i32),
    /// Of a division of integers. It is searched for as it was meant, and judged as it is.
    Truncate,
}

#[derive(Clone, Debug)]
pub(in crate::check) enum Expression {
    Number(Literal),
    Whole(u8),
    Pi,
    Apply(Function, Box<Self>),
    /// By one of `+ - * /`.
    Join(u8, Box<[Self; 2]>),
}

impl Expression {
    pub(super) fn apply(self, function: Function) -> Self {
        Self::Apply(function, Box::new(self))
    }

    pub(super) fn join(self, operator: u8, right: Self) -> Self {
        Self::Join(operator, Box::new([self, right]))
    }

    /// This quotient without its fraction.
    pub(super) fn truncated(self) -> Self {
        let value = self.approximate(0.0);
        if is_whole(value) { self } else { self.apply(Function::Truncate) }
    }

    /// Whether a division in it drops a fraction.
    pub fn truncates(&self) -> bool {
        match self {
            Self::Apply(function, inner) => *function == Function::Truncate || inner.truncates(),
            Self::Join(_, sides) => sides.iter().any(Self::truncates),
            _ => false,
        }
    }

    /// A constant of the standard libraries. Linters ask for them in place of digits.
    pub(super) fn named(name: &[u8]) -> Option<Self> {
        let root = |n: u8| Self::Whole(n).apply(Function::Root);
        let pi_over = |n: u8| Self::Pi.join(b'/', Self::Whole(n));
        Some(match name {
            b"pi" | b"Pi" | b"PI" | b"M_PI" => Self::Pi,
            b"SQRT_2" | b"M_SQRT2" | b"SQRT2" => root(2),
            b"SQRT_3" | b"M_SQRT3" => root(3),
            b"FRAC_1_SQRT_2" | b"M_SQRT1_2" | b"SQRT1_2" => root(2).apply(Function::Power(-1)),
            b"FRAC_1_SQRT_3" | b"inv_sqrt3" => root(3).apply(Function::Power(-1)),
            b"M_SQRTPI" => Self::Pi.apply(Function::Root),
            b"FRAC_PI_2" | b"M_PI_2" => pi_over(2),
            b"FRAC_PI_3" => pi_over(3),
            b"FRAC_PI_4" | b"M_PI_4" => pi_over(4),
            b"FRAC_PI_6" => pi_over(6),
            b"FRAC_PI_8" => pi_over(8),
            _ => return None,
        })
    }

    /// The numbers in it that were rounded. The others are short or whole, and taken as exact.
    pub fn rounded(&self) -> Vec<&Literal> {
        match self {
            Self::Number(literal) if literal.is_rounded() => vec![literal],
            Self::Apply(_, inner) => inner.rounded(),
            Self::Join(_, sides) => sides.iter().flat_map(Self::rounded).collect(),
            _ => Vec::new(),
        }
    }

    /// The value in `f64`, with each rounded number moved by so many units of its last place.
    pub(super) fn approximate(&self, units: f64) -> f64 {
        match self {
            Self::Number(literal) if literal.is_rounded() => {
                literal.approximate() + units * literal.unit_size().exp()
            }
            Self::Number(literal) => literal.approximate(),
            Self::Whole(n) => f64::from(*n),
            Self::Pi => PI,
            Self::Apply(function, inner) => {
                let x = inner.approximate(units);
                match function {
                    Function::Negative => -x,
                    Function::Root => x.sqrt(),
                    Function::Sine => x.sin(),
                    Function::Cosine => x.cos(),
                    Function::Power(power) => x.powi(*power),
                    Function::Truncate => x,
                }
            }
            Self::Join(operator, sides) => {
                let [a, b] = [&sides[0], &sides[1]].map(|side| side.approximate(units));
                match operator {
                    b'+' => a + b,
                    b'-' => a - b,
                    b'*' => a * b,
                    _ => a / b,
                }
            }
        }
    }

    pub fn value(&self, view: &[u8], bits: u32) -> Ball {
        match self {
            Self::Number(literal) => {
                literal.value(&[], view, bits).unwrap_or_else(|| Ball::whole_line(bits))
            }
            Self::Whole(n) => Ball::with_val(bits, u32::from(*n)),
            Self::Pi => Ball::pi(bits),
            Self::Apply(function, inner) => {
                let x = inner.value(view, bits);
                match function {
                    Function::Negative => -x,
                    Function::Root => x.sqrt(),
                    Function::Sine => x.sin(),
                    Function::Cosine => x.cos(),
                    Function::Power(power) => x.powi((*power).into()),
                    Function::Truncate => Ball::with_val(bits, inner.approximate(0.0).trunc()),
                }
            }
            Self::Join(operator, sides) => {
                let [a, b] = [&sides[0], &sides[1]].map(|side| side.value(view, bits));
                match operator {
                    b'+' => &a + &b,
                    b'-' => &a - &b,
                    b'*' => &a * &b,
                    _ => &a / &b,
                }
            }
        }
    }

    /// What its one rounded number must be, for the whole to have the value `wanted`.
    pub fn solve(&self, wanted: &Ball, view: &[u8]) -> Option<Ball> {
        let (inner, value) = match self {
            Self::Number(_) => return Some(wanted.clone()),
            Self::Apply(Function::Negative, inner) => (&**inner, -wanted),
            Self::Apply(Function::Root, inner) => (&**inner, wanted * &wanted.abs()),
            Self::Join(operator, sides) => {
                let is_left = !sides[0].rounded().is_empty();
                let other = sides[usize::from(is_left)].value(view, wanted.precision());
                let value = match (operator, is_left) {
                    (b'+', _) => wanted - &other,
                    (b'-', true) => wanted + &other,
                    (b'-', false) => &other - wanted,
                    (b'*', _) => wanted / &other,
                    (_, true) => wanted * &other,
                    (_, false) => &other / wanted,
                };
                (&sides[usize::from(!is_left)], value)
            }
            _ => return None,
        };
        inner.solve(&value, view).filter(Ball::is_finite)
    }

    /// The entry that it makes. There is none if the errors of several numbers would mix in it.
    pub(super) fn into_literal(self, span: Span, view: &[u8]) -> Option<Literal> {
        if let Self::Number(literal) = self {
            return Some(literal);
        }
        let value = Some(self.approximate(0.0)).filter(|value| value.is_finite())?;
        let Signed { size, negative } = Signed::new(value);
        let (digits, place, is_precise) = match self.rounded()[..] {
            [] => (EXACT_DIGITS, -(EXACT_DIGITS as i32), !Signed::new(value).is_round()),
            [rounded] if !self.truncates() => {
                self.solve(&Ball::with_val(f64::MANTISSA_DIGITS, value), view)?;
                let unit = (self.approximate(1.0) - value).abs().max(f64::EPSILON * value.abs());
                (rounded.digits, (unit.ln() / LN_10).ceil() as i32, value != 0.0)
            }
            _ => return None,
        };
        let (form, expression) = (Form::Expression, Some(Arc::new(self)));
        let gap = Literal::opaque(span);
        Some(Literal { form, expression, negative, size, digits, place, is_precise, ..gap })
    }
}
