//! Rounds an enclosure to nearest, ties to even, or says that it cannot.

mod decimal;
mod grid;
mod powers;
mod short;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use exactquad_eigen::Ball;
use exactquad_eigen::march::ShortBall;
use exactquad_moments::Exact;
use rug::{Float, Integer, Rational};

use self::decimal::Decimal;
use self::grid::{Compare, Grid, Multiple};
pub(crate) use self::short::Binary;
use self::short::ShortDecimal;
use crate::FloatType;
use crate::base::options::{Layout, Rounding};
use crate::number::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Real,
    Imaginary,
}

impl Part {
    pub fn of(self, value: &Exact) -> Exact {
        match self {
            Self::Real => value.real_part(),
            Self::Imaginary => value.imaginary_part(),
        }
    }
}

/// Compares a part of the true value with a rational, where exact knowledge allows.
pub(crate) type Referee<'a> = &'a dyn Fn(Part, &Rational) -> Option<Ordering>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unrounded {
    /// Points of the enclosure round differently.
    InDoubt,
    /// The value is too large for the binary type.
    Overflow,
}

#[derive(Debug)]
pub(crate) struct Cell<Text = Box<str>> {
    /// As in a [`Column`](crate::Column).
    pub text: Text,
    /// The value is proved to be zero.
    pub is_zero: bool,
    /// The value is not zero, and came out subnormal or zero in the binary type.
    pub underflows: bool,
}

/// Rounds values one after another; it keeps the last powers of ten that it needed.
pub(crate) struct Rounder {
    rounding: Rounding,
    grid: Grid,
    shortcut: Option<Decimal>,
}

impl Rounder {
    pub fn new(rounding: Rounding) -> Self {
        let grid = match rounding {
            Rounding::Digits(digits) => Grid::new(10, digits as u32, i64::MIN),
            Rounding::Type(float_type) => {
                let layout = float_type.layout();
                Grid::new(2, layout.precision, layout.least_place())
            }
        };
        Self { rounding, grid, shortcut: Decimal::new(rounding.digits()) }
    }

    /// Rounds `value`. With `as_complex`, the cell has two parts even if the value is real.
    pub fn cell(
        &mut self,
        value: &Value,
        as_complex: bool,
        referee: Referee,
    ) -> Result<Cell, Unrounded> {
        if let (Rounding::Digits(_), None, false) = (self.rounding, &value.im, as_complex)
            && let Some(text) = self.shortcut.as_mut().and_then(|way| way.round(&value.re))
        {
            return Ok(Cell { text: text.into(), is_zero: false, underflows: false });
        }
        let compare_re = |candidate: &Rational| referee(Part::Real, candidate);
        let compare_im = |candidate: &Rational| referee(Part::Imaginary, candidate);
        let mut cell = Cell { text: Box::default(), is_zero: false, underflows: false };
        let mut text = String::with_capacity(self.rounding.digits() + 16);
        let zero;
        let im = match &value.im {
            None if as_complex => {
                zero = Ball::zero(2);
                Some(&zero)
            }
            im => im.as_ref(),
        };
        let leading = if let Some(im) = im {
            let parts: [(&Ball, Compare); 2] = [(&value.re, &compare_re), (im, &compare_im)];
            let (multiples, larger) = self.grid.nearest_pair(parts).ok_or(Unrounded::InDoubt)?;
            for (multiple, (ball, compare)) in multiples.iter().zip(parts) {
                self.write(&mut text, multiple, ball, compare, true)?;
            }
            multiples.into_iter().nth(larger).flatten()
        } else {
            let multiple = self.grid.nearest(&value.re, &compare_re).ok_or(Unrounded::InDoubt)?;
            self.write(&mut text, &multiple, &value.re, &compare_re, false)?;
            multiple
        };
        cell.is_zero = leading.is_none();
        cell.underflows = leading.is_some_and(|multiple| self.grid.is_subnormal(&multiple));
        cell.text = text.into();
        Ok(cell)
    }

    /// Appends one rounded part; for a double-double, also what is left of it.
    fn write(
        &mut self,
        text: &mut String,
        rounded: &Option<Multiple>,
        ball: &Ball,
        compare: Compare,
        is_complex: bool,
    ) -> Result<(), Unrounded> {
        if !text.is_empty() {
            text.push(' ');
        }
        let Rounding::Type(float_type) = self.rounding else {
            write_decimal(text, rounded.as_ref());
            return Ok(());
        };
        let layout = float_type.layout();
        let high = self.write_binary(text, rounded.as_ref(), layout)?;
        if float_type == FloatType::DoubleDouble {
            let offset = high.mid().to_rational().unwrap_or_default();
            let compare_rest = |candidate: &Rational| compare(&Rational::from(candidate + &offset));
            let rest = ball - &high;
            let low = match rounded {
                None => Some(None),
                Some(high) if is_complex => {
                    let place =
                        (high.place - i64::from(layout.precision)).max(layout.least_place());
                    self.grid.at_place(&rest, place, &compare_rest).map(Some)
                }
                Some(_) => self.grid.nearest(&rest, &compare_rest),
            };
            text.push(' ');
            self.write_binary(text, low.ok_or(Unrounded::InDoubt)?.as_ref(), layout)?;
        }
        Ok(())
    }

    /// Appends the binary number with enough digits to read back to the same bits, and returns it.
    fn write_binary(
        &mut self,
        text: &mut String,
        rounded: Option<&Multiple>,
        layout: Layout,
    ) -> Result<Ball, Unrounded> {
        let zero = Multiple { count: Integer::new(), place: 0 };
        let Multiple { count, place } =
            rounded.filter(|rounded| !rounded.count.is_zero()).unwrap_or(&zero);
        if place + i64::from(count.significant_bits()) > layout.max_exponent {
            return Err(Unrounded::Overflow);
        }
        let value = Ball::exact(Float::with_val(layout.precision, count) << *place as i32);
        if let Some(digits) = self.shortcut.as_mut().and_then(|way| way.round(&value)) {
            text.push_str(digits);
            return Ok(value);
        }
        match value.mid().to_sign_string_exp(10, Some(layout.round_trip_digits)) {
            (negative, digits, Some(exponent)) => {
                write_scientific(text, negative, &digits, i64::from(exponent) - 1)
            }
            _ => text.push('0'),
        }
        Ok(value)
    }
}

/// Rounds the short balls of one column.
pub(crate) struct ShortRounder {
    layout: Option<Layout>,
    decimal: ShortDecimal,
    general: Rounder,
    /// The last text from `general`.
    text: String,
}

impl ShortRounder {
    /// `None` for a rounding that needs long balls.
    pub fn new(rounding: Rounding) -> Option<Self> {
        let float_type = rounding.float_type();
        let decimal = ShortDecimal::new(rounding.digits())
            .filter(|_| float_type != Some(FloatType::DoubleDouble))?;
        Some(Self {
            layout: float_type.map(FloatType::layout),
            decimal,
            general: Rounder::new(rounding),
            text: String::new(),
        })
    }

    /// The cell that [`Rounder::cell`] gives, if that is plain to see.
    pub fn cell(&mut self, ball: ShortBall) -> Option<Cell<&str>> {
        let is_zero = ball.is_zero();
        let Some(layout) = self.layout else {
            let text = if is_zero { "0" } else { self.decimal.round(ball)? };
            return Some(Cell { text, is_zero, underflows: false });
        };
        let number = Binary::nearest(ball, layout)?;
        let (count, place) = (number.signed_count(), number.place);
        let text = match self.decimal.round(ShortBall::exact(count, place)) {
            Some(text) => text,
            None if count == 0 => "0",
            // The binary number is a tie of the decimal grid, or next to one.
            None => {
                let multiple = Multiple { count: count.into(), place };
                self.text.clear();
                self.general.write_binary(&mut self.text, Some(&multiple), layout).ok()?;
                &self.text
            }
        };
        Some(Cell { text, is_zero, underflows: number.underflows })
    }
}

fn write_decimal(text: &mut String, rounded: Option<&Multiple>) {
    match rounded {
        Some(Multiple { count, place }) if !count.is_zero() => {
            let digits = count.as_abs().to_string_radix(10);
            write_scientific(text, count.is_negative(), &digits, place + digits.len() as i64 - 1);
        }
        _ => text.push('0'),
    }
}

fn write_scientific(text: &mut String, negative: bool, digits: &str, exponent: i64) {
    use std::fmt::Write;
    let (first, rest) = digits.split_at(1);
    for piece in
        [if negative { "-" } else { "" }, first, if rest.is_empty() { "" } else { "." }, rest]
    {
        text.push_str(piece);
    }
    // Writing to a String cannot fail.
    let _ = write!(text, "e{exponent}");
}

/// The cell of the opposite value.
pub(crate) fn negated(cell: &str) -> Box<str> {
    if let Some(size) = cell.strip_prefix('-').filter(|size| !size.contains(' ')) {
        return size.into();
    }
    if cell != "0" && !cell.contains(' ') {
        return ["-", cell].concat().into();
    }
    let mut text = String::new();
    for number in cell.split(' ') {
        if !text.is_empty() {
            text.push(' ');
        }
        match number.strip_prefix('-') {
            Some(size) => text.push_str(size),
            None if number == "0" => text.push('0'),
            None => text.extend(["-", number]),
        }
    }
    text.into()
}
