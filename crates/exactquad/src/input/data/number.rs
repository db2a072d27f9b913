//! Turns a cell into an exact number.

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering};

use exactquad_eigen::Ball;
use exactquad_moments::Exact;
use rug::{Integer, Rational};

use super::{Fault, quote};
use crate::Limits;
use crate::number::evaluate::{self, BallSigns};

/// The memory that a symbolic term takes besides its coefficient.
const TERM_BITS: u64 = 4000;

/// An entry of a data file.
#[derive(Clone, Debug)]
pub(crate) struct Number {
    pub line: usize,
    pub value: Constant,
    /// Whether it is a plain number other than zero, or has a decimal fraction in it. Programs
    /// print 1.0000001 as `1`, but nobody rounds to `2/3`.
    pub(super) may_be_rounded: bool,
    /// The significant digits of the longest decimal fraction in it, unless that is like `2.000`.
    pub(super) decimal_digits: Option<usize>,
}

/// An exact value. Equal forms are equal values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Constant {
    /// Most entries are such, and GMP handles a million of them far faster.
    Rational(Rational),
    Symbolic(Box<Exact>),
}

impl Number {
    /// An exact value that takes the place of this entry.
    pub(crate) fn replaced_by(&self, value: Constant) -> Self {
        Self { line: self.line, value, may_be_rounded: false, decimal_digits: None }
    }

    pub(crate) fn exact(&self) -> Exact {
        self.value.exact()
    }

    pub(crate) fn rational(&self) -> Option<&Rational> {
        self.value.rational()
    }

    pub(crate) fn is_real(&self) -> bool {
        self.rational().is_some() || self.exact().imaginary_part().is_zero()
    }

    /// `self + imaginary i`
    pub(super) fn with_imaginary(self, imaginary: Number, unit: &Exact) -> Self {
        Self {
            line: self.line,
            value: (&self.exact() + &(&imaginary.exact() * unit)).into(),
            may_be_rounded: self.may_be_rounded || imaginary.may_be_rounded,
            decimal_digits: self.decimal_digits.max(imaginary.decimal_digits),
        }
    }
}

impl From<Exact> for Constant {
    fn from(exact: Exact) -> Self {
        evaluate::rational_value(&exact)
            .map_or_else(|| Self::Symbolic(exact.into()), Self::Rational)
    }
}

impl Constant {
    pub(crate) fn exact(&self) -> Exact {
        match self {
            Self::Rational(value) => evaluate::to_exact(value),
            Self::Symbolic(value) => (**value).clone(),
        }
    }

    pub(crate) fn rational(&self) -> Option<&Rational> {
        if let Self::Rational(value) = self { Some(value) } else { None }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.rational().is_some_and(Rational::is_zero)
    }

    /// Encloses a real value.
    pub(crate) fn enclose(&self, bits: u32) -> Ball {
        match self {
            Self::Rational(value) => Ball::with_val(bits, value),
            Self::Symbolic(value) => evaluate::constant(value, bits),
        }
    }

    /// The order of two real values, if it can be proved.
    pub(crate) fn compare(&self, other: &Self) -> Option<std::cmp::Ordering> {
        match (self, other) {
            (Self::Rational(a), Self::Rational(b)) => Some(a.cmp(b)),
            _ => evaluate::sign(&self.minus(other).exact()),
        }
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Rational(a), Self::Rational(b)) => Self::Rational((a + b).into()),
            _ => (&self.exact() + &other.exact()).into(),
        }
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Rational(a), Self::Rational(b)) => Self::Rational((a - b).into()),
            _ => (&self.exact() - &other.exact()).into(),
        }
    }
}

/// A plain number such as `-1.25D+3`.
pub(super) struct Decimal<'a> {
    is_negative: bool,
    whole: &'a str,
    fraction: &'a str,
    exponent: i64,
}

impl<'a> Decimal<'a> {
    pub(super) fn parse(text: &'a str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, rest) = digits(unsigned);
        let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), digits);
        let exponent = match rest.trim_start().strip_prefix(['e', 'E', 'd', 'D', 'q', 'Q']) {
            None if rest.is_empty() => 0,
            power => power.or(rest.strip_prefix("*^"))?.parse::<i32>().ok()?.into(),
        };
        let is_negative = text.starts_with('-');
        (whole.len() + fraction.len() > 0).then_some(Self {
            is_negative,
            whole,
            fraction,
            exponent,
        })
    }

    /// The digits of its numerator or denominator, at most.
    fn length(&self) -> usize {
        let shift = self.exponent - self.fraction.len() as i64;
        let written = self.whole.len() + self.fraction.len();
        if shift < 0 {
            written.max(shift.unsigned_abs() as usize)
        } else {
            written + shift as usize
        }
    }

    fn value(&self) -> Rational {
        let digits = [self.whole, self.fraction].concat();
        let size = Integer::from_str_radix(&digits, 10).unwrap_or_default();
        let mantissa = if self.is_negative { -size } else { size };
        let shift = self.exponent - self.fraction.len() as i64;
        let power = Integer::from(Integer::u_pow_u(10, shift.unsigned_abs() as u32));
        if shift < 0 { (mantissa, power).into() } else { (mantissa * power).into() }
    }
}

fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// Whether `word` is a plain number with a decimal comma.
pub(super) fn has_decimal_comma(word: &str) -> bool {
    let is_inside = !word.starts_with(',') && !word.ends_with(',');
    is_inside && word.contains(',') && Decimal::parse(&word.replacen(',', ".", 1)).is_some()
}

/// Whether `text` is a whole number with `mark` between its groups of three digits.
fn is_grouped(text: &str, mark: char) -> bool {
    let mut groups = text.strip_prefix(['-', '+']).unwrap_or(text).split(mark);
    let is_digits = |group: &str| digits(group).1.is_empty();
    let leads =
        |group: &str| is_digits(group) && (1..=3).contains(&group.len()) && !group.starts_with('0');
    text.contains(mark)
        && groups.next().is_some_and(leads)
        && groups.all(|g| g.len() == 3 && is_digits(g))
}

/// Reads the cells of one file.
pub(super) struct Reader<'a> {
    pub limits: &'a Limits,
    /// Whether some cell, or the separator, shows that a comma is decimal; and that a point is.
    commas_are_decimal: bool,
    points_are_decimal: bool,
    /// Bytes of numbers so far: a short cell such as `1e300000` can stand for a long one.
    memory: AtomicUsize,
}

impl<'a> Reader<'a> {
    pub(super) fn new<'c>(
        cells: impl Iterator<Item = &'c str>,
        has_semicolons: bool,
        limits: &'a Limits,
    ) -> Self {
        let (mut commas, mut points, mut has_commas) = (false, false, false);
        for cell in cells {
            has_commas |= cell.contains(',');
            commas = commas || has_commas && has_decimal_comma(cell) && !is_grouped(cell, ',');
            points = points
                || cell.contains('.') && !is_grouped(cell, '.') && Decimal::parse(cell).is_some();
        }
        let commas_are_decimal = commas || has_semicolons && has_commas && !points;
        Self { limits, commas_are_decimal, points_are_decimal: points, memory: AtomicUsize::new(0) }
    }

    pub(super) fn number(&self, line: usize, cell: &str) -> Result<Number, Fault> {
        let fault = |cause: &str| Fault::at(line, format!("{} {cause}", quote(cell)));
        if cell.is_empty() {
            return Err(Fault::at(line, "an entry is missing; write 0 if that is meant"));
        }
        if cell.len() > self.limits.expression_length {
            return Err(Fault::entry_too_long(line, self.limits));
        }
        let text = self.with_decimal_point(cell).map_err(fault)?;
        let plain = Decimal::parse(&text);
        let value = if let Some(decimal) = &plain {
            // A digit is 3.33 bits.
            let (bits, limit) = (decimal.length() / 3 * 10, self.limits.number_bits);
            if bits as u64 > limit {
                return Err(
                    fault(&format!("is past the limit of {limit} bits in a number")).past_limit()
                );
            }
            self.spend(bits)?;
            Constant::Rational(decimal.value())
        } else if let Some(cause) = lookalike(&text) {
            return Err(fault(cause));
        } else {
            self.expression(line, &text)?.into()
        };
        let is_whole = matches!(&value, Constant::Rational(value) if value.is_integer());
        // 2.000 is exact, but 6.022e23 is not.
        let is_exact =
            is_whole && plain.as_ref().is_some_and(|d| d.fraction.bytes().all(|b| b == b'0'));
        let decimal_digits = longest_decimal(&text);
        let may_be_rounded = !value.is_zero() && (plain.is_some() || decimal_digits.is_some());
        Ok(Number {
            line,
            value,
            may_be_rounded,
            decimal_digits: decimal_digits.filter(|_| !is_exact),
        })
    }

    fn expression(&self, line: usize, text: &str) -> Result<Exact, Fault> {
        let value = Exact::parse_defined(text, &self.limits.expressions(), &BallSigns).map_err(
            |error| match error {
                exactquad_moments::Error::Limit { .. } => {
                    Fault::at(line, error.to_string()).past_limit()
                }
                _ => {
                    let error = error.to_string();
                    let cause = error.lines().next().unwrap_or_default();
                    Fault::at(line, format!("{} is not a number: {cause}", quote(text)))
                }
            },
        )?;
        let is_symbolic = value.as_rational().is_none();
        let overhead = if is_symbolic { TERM_BITS } else { 0 };
        let bits = value.terms().map(|(c, _)| c.numer().bits() + c.denom().bits() + overhead);
        self.spend(bits.sum::<u64>() as usize)?;
        if is_symbolic
            && !evaluate::complex_constants(std::slice::from_ref(&value), 32)[0].is_finite()
        {
            return Err(Fault::at(line, format!("{} has no value", quote(text))));
        }
        Ok(value)
    }

    fn spend(&self, bits: usize) -> Result<(), Fault> {
        let limit = self.limits.working_memory / 8;
        if self.memory.fetch_add(bits / 8, Ordering::Relaxed) + bits / 8 <= limit {
            return Ok(());
        }
        let message = format!("its numbers are past the limit of {} MB together", limit >> 20);
        Err(Fault::new(message).past_limit())
    }

    /// The cell with a point for its decimal mark, and no marks between groups of digits.
    fn with_decimal_point<'c>(&self, cell: &'c str) -> Result<Cow<'c, str>, &'static str> {
        if self.commas_are_decimal && is_grouped(cell, '.') && cell.matches('.').count() == 1 {
            return Err("may have a decimal point or, since other entries have decimal commas, \
                        a mark for thousands; use one decimal mark throughout, and no other");
        }
        if is_grouped(cell, ',') && cell.matches(',').count() == 1 {
            return match (self.commas_are_decimal, self.points_are_decimal) {
                (true, false) => Ok(cell.replace(',', ".").into()),
                (false, true) => Ok(cell.replace(',', "").into()),
                _ => Err("may have a decimal comma or a mark for thousands; write it with a \
                          decimal point, or with no mark"),
            };
        }
        if has_decimal_comma(cell) {
            return Ok(cell.replace(',', ".").into());
        }
        for (group, decimal) in [(',', '.'), ('.', ','), (' ', ','), (' ', '.'), ('\'', '.')] {
            let (whole, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
            if is_grouped(whole, group) && !(group == '.' && Decimal::parse(cell).is_some()) {
                return Ok(format!("{}.{fraction}", whole.replace(group, "")).into());
            }
        }
        Ok(cell.into())
    }
}

/// Why a cell that would parse as an expression was probably not meant as one.
fn lookalike(text: &str) -> Option<&'static str> {
    let lengths = |mark: char| -> Option<Vec<usize>> {
        text.splitn(4, mark).map(|part| digits(part).1.is_empty().then_some(part.len())).collect()
    };
    if matches!(lengths('-').as_deref(), Some([4, 2, 2] | [2, 2, 4]))
        || matches!(lengths('/').as_deref(), Some([1 | 2, 1 | 2, 2 | 4] | [4, 1 | 2, 1 | 2]))
    {
        return Some(
            "looks like a date, which a spreadsheet may have made of a fraction; mend the entry",
        );
    }
    if text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .is_some_and(|inside| !inside.starts_with(['-', '+']) && Decimal::parse(inside).is_some())
    {
        return Some(
            "may be an accountant's negative number; drop the brackets, or write a minus sign",
        );
    }
    if text.split_once(['e', 'E']).is_some_and(|(mantissa, power)| {
        let is_broken = power.is_empty() || power.contains(' ');
        let is_power = power.chars().all(|c| c.is_ascii_digit() || "+- ".contains(c));
        is_broken && is_power && Decimal::parse(mantissa).is_some()
    }) {
        return Some(
            "may have an exponent that is cut off or split; mend it, or write `*e` for Euler's number",
        );
    }
    let (mantissa, power) = text.rsplit_once(['-', '+'])?;
    let is_fortran =
        Decimal::parse(mantissa).is_some_and(|d| !d.fraction.is_empty() && d.exponent == 0);
    (is_fortran && power.len() == 3 && digits(power).1.is_empty()).then_some(
        "may have an exponent without its letter; put `e` before the sign, or blanks around it",
    )
}

/// The significant digits of the longest number in `text` that has a decimal point.
fn longest_decimal(text: &str) -> Option<usize> {
    let literals =
        text.split(|c: char| !c.is_ascii_digit() && c != '.').filter(|run| run.contains('.'));
    let length = |literal: &str| {
        literal.trim_start_matches(['0', '.']).bytes().filter(|&b| b != b'.').count()
    };
    literals.map(length).max().filter(|&digits| digits > 0)
}
