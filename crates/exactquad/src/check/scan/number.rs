//! Reads one number from the masked view.

use std::f64::consts::{LN_2, LN_10, LOG10_2};

use super::mask::{TAIL, UNSEEN};
use super::syntax::Language;
use crate::check::literal::{Form, Literal, SHORT_DIGITS, Span};

/// An exponent with more digits is past the range of MPFR.
const EXPONENT_DIGITS: usize = 8;
/// Digits are grouped in twos at least, and in tens at most.
const GROUP_WIDTHS: std::ops::RangeInclusive<usize> = 2..=10;
/// The digits that make up a literal's approximate size.
const LEADING_DIGITS: u32 = 18;
/// So many trailing zeros after a short number are padding: 0.50000 is as exact as 0.5.
const PADDING_ZEROS: u32 = 4;
/// Within a line, a sign or an exponent stands no further than this from its number.
pub(in crate::check) const MOST_BLANKS: usize = 3;

#[derive(Clone, Copy)]
pub(in crate::check) struct Style {
    pub language: Language,
    /// `.` or `,`
    pub point: u8,
}

/// A place in the view. It passes over what the mask has hidden.
#[derive(Clone, Copy)]
pub(in crate::check) struct Cursor<'a> {
    view: &'a [u8],
    /// The end of the last symbol taken.
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(view: &'a [u8], at: usize) -> Self {
        Self { view, at }
    }

    /// The offset of the next symbol.
    pub fn next_offset(self) -> usize {
        self.at + self.view[self.at..].iter().take_while(|&&b| b == TAIL || b == UNSEEN).count()
    }

    /// The next symbol, or 0 at the end.
    pub fn peek(self) -> u8 {
        self.view.get(self.next_offset()).copied().unwrap_or(0)
    }

    pub fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> bool {
        let offset = self.next_offset();
        let is_taken = self.view.get(offset).is_some_and(|&byte| wanted(byte));
        if is_taken {
            self.at = offset + 1;
            self.at += self.view[self.at..].iter().take_while(|&&byte| byte == TAIL).count();
        }
        is_taken
    }

    pub fn take(&mut self, symbols: &[u8]) -> bool {
        self.take_if(|byte| symbols.contains(&byte))
    }

    pub fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> usize {
        std::iter::from_fn(|| self.take_if(&wanted).then_some(())).count()
    }

    pub fn take_digits(&mut self) -> usize {
        self.take_while(|byte| byte.is_ascii_digit())
    }

    pub fn take_blanks(&mut self) -> usize {
        self.take_while(|byte| byte == b' ')
    }

    fn after(mut self, symbols: &[u8]) -> Option<Self> {
        self.take(symbols).then_some(self)
    }

    fn sees_fraction(self, point: u8) -> bool {
        self.after(&[point]).is_some_and(|rest| rest.peek().is_ascii_digit())
    }

    /// An integer with an optional sign.
    fn take_signed(&mut self) -> Option<Span> {
        let start = self.next_offset();
        if self.take(b"+-") {
            self.take_blanks();
        }
        (self.take_digits() > 0).then(|| Span::new(start, self.at))
    }
}

/// Reads the number whose first digit, or point, is at `start`. `front` is an exponent that stood
/// before it. Also returns the end of its type suffix.
pub(in crate::check) fn read(
    view: &[u8],
    start: usize,
    style: Style,
    front: Option<Span>,
) -> (Literal, usize) {
    let mut cursor = Cursor::new(view, start);
    let mut literal = Literal::opaque(Span::default());
    let decimals = match hexadecimal(cursor) {
        Some((mantissa, decimals, exponent)) => {
            (literal.form, literal.mantissa, literal.exponent) =
                (Form::Hexadecimal, mantissa, exponent);
            cursor.at = exponent.end as usize;
            decimals
        }
        None => {
            let decimals = mantissa(&mut cursor, style);
            literal.mantissa = Span::new(start, cursor.at);
            take_precision_mark(&mut cursor);
            literal.exponent = front
                .or_else(|| exponent(&mut cursor, style, decimals.unwrap_or(0)))
                .unwrap_or_default();
            let is_integer = decimals.is_none() && literal.exponent.is_empty();
            literal.form = if is_integer { Form::Integer } else { Form::Decimal };
            decimals.unwrap_or(0)
        }
    };
    literal.span = Span::new(start, cursor.at);
    measure(&mut literal, view, decimals);
    let suffix = view[cursor.at..].iter().take_while(|&&byte| is_word(byte)).count();
    (literal, cursor.at + suffix)
}

pub(in crate::check) fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The `(-1)` of `(-1)4.589`, where the cursor is at the bracket; and the cursor after it.
pub(in crate::check) fn front_exponent(mut cursor: Cursor, point: u8) -> Option<(Span, Cursor)> {
    cursor.take(b"(");
    cursor.take_blanks();
    let is_negative = cursor.peek() == b'-';
    let exponent = cursor.take_signed()?;
    cursor = cursor.after(b")")?;
    // "(1) 0.5" is an item of a list.
    if is_negative && cursor.take_blanks() > MOST_BLANKS {
        return None;
    }
    let mut number = cursor;
    number.take(b"+-");
    (number.take_digits() <= 1 && number.sees_fraction(point)).then_some((exponent, cursor))
}

fn hexadecimal(cursor: Cursor) -> Option<(Span, usize, Span)> {
    let mut cursor = cursor.after(b"0")?.after(b"xX")?;
    let start = cursor.at;
    let is_digit = |byte: u8| byte.is_ascii_hexdigit();
    let whole = cursor.take_while(is_digit);
    let decimals = if cursor.take(b".") { cursor.take_while(is_digit) } else { 0 };
    let mantissa = Span::new(start, cursor.at);
    let exponent = cursor.after(b"pP")?.take_signed()?;
    (whole + decimals > 0).then_some((mantissa, decimals, exponent))
}

/// Takes the digits, and returns how many follow the point, if there is one.
fn mantissa(cursor: &mut Cursor, style: Style) -> Option<usize> {
    cursor.take_digits();
    let is_range = cursor.after(b".").is_some_and(|rest| rest.peek() == b'.');
    let has_point = cursor.sees_fraction(style.point) || cursor.peek() == b'.' && !is_range;
    if !has_point {
        return None;
    }
    cursor.take(b".,");
    let first = cursor.take_digits();
    let (mut decimals, mut previous, mut width) = (first, first, None);
    while let Some((rest, length)) = next_group(*cursor, style, previous, width) {
        *cursor = rest;
        decimals += length;
        previous = length;
        width = width.or(Some(length.max(first)));
    }
    if width.is_some() && style.language.is_prose() {
        decimals += take_groups_up_to_a_power(cursor);
    }
    Some(decimals)
}

/// A lost or a doubled digit makes the groups uneven, but a power of ten after them still shows that
/// they are one number. Returns the digits taken.
fn take_groups_up_to_a_power(cursor: &mut Cursor) -> usize {
    let (mut end, mut digits) = (*cursor, 0);
    loop {
        let mut rest = end;
        let blanks = rest.take_blanks();
        if blanks <= MOST_BLANKS && times_ten(rest).is_some() {
            *cursor = end;
            return digits;
        }
        let length = rest.take_digits();
        if blanks != 1 || length == 0 {
            return 0;
        }
        (end, digits) = (rest, digits + length);
    }
}

/// A further group of decimals, after a group of `previous` digits. `width` is that of a full
/// group, once it is known that there are groups.
fn next_group(
    mut cursor: Cursor,
    style: Style,
    previous: usize,
    width: Option<usize>,
) -> Option<(Cursor, usize)> {
    let is_fortran = style.language.is_fortran();
    let is_marked = !is_fortran && cursor.take(b"_'");
    let blanks = if is_marked { 0 } else { cursor.take_blanks() };
    let length = cursor.take_digits();
    let starts_number = blanks > 0 && cursor.peek() == b'.' || cursor.sees_fraction(style.point);
    if previous == 0 || length == 0 || starts_number && !is_marked {
        return None;
    }
    let is_group = match width {
        // The 8 of 0.5773502691896257_8 is Fortran's kind.
        _ if is_marked => GROUP_WIDTHS.contains(&previous) || length > 2,
        _ if is_fortran => true,
        _ if blanks != 1 || !style.language.is_prose() => false,
        Some(width) => previous == width && length <= width,
        // The 1 of "0.57735 1" is a weight.
        None => GROUP_WIDTHS.contains(&previous) && (length > 2 || previous == 5 && length == 2),
    };
    is_group.then_some((cursor, length))
}

/// Mathematica's `` `30. ``
fn take_precision_mark(cursor: &mut Cursor) {
    let mut rest = *cursor;
    if rest.take_while(|byte| byte == b'`') == 0 {
        return;
    }
    if rest.take_while(|byte| byte.is_ascii_digit() || byte == b'.') > 0 || rest.peek() == b'*' {
        *cursor = rest;
    }
}

fn exponent(cursor: &mut Cursor, style: Style, decimals: usize) -> Option<Span> {
    let mut start = *cursor;
    let blanks = start.take_blanks();
    if blanks > MOST_BLANKS && !style.language.is_fortran() {
        return None;
    }
    let is_long = decimals > SHORT_DIGITS as usize;
    let (span, rest) = lettered(start, blanks == 0 || decimals > 0)
        .or_else(|| single_precision(start, style.language).filter(|_| blanks == 0))
        .or_else(|| times_ten(start))
        .or_else(|| times_ten(next_cell(start)?).filter(|_| is_long && style.language.is_prose()))
        .or_else(|| bracketed(start).filter(|_| is_long && style.language.is_prose()))
        .or_else(|| bare(start).filter(|_| is_long && blanks == 0 && style.language.is_prose()))?;
    if rest.sees_fraction(style.point) {
        return None;
    }
    *cursor = rest;
    Some(span)
}

/// Printed tables align a power of ten in a column of its own.
fn next_cell(mut cursor: Cursor) -> Option<Cursor> {
    (cursor.take_while(|byte| b" \t|&".contains(&byte)) > 0).then_some(cursor)
}

/// `e-1`, `D+00`, `E 01`
fn lettered(cursor: Cursor, is_allowed: bool) -> Option<(Span, Cursor)> {
    let mut cursor = cursor.after(b"eEdDqQ").filter(|_| is_allowed)?;
    cursor.take(b" ");
    Some((cursor.take_signed()?, cursor))
}

/// Julia's `f-1`, but not Rust's `f32`.
fn single_precision(cursor: Cursor, language: Language) -> Option<(Span, Cursor)> {
    let mut cursor = cursor.after(b"f")?;
    let is_type = ["16", "32", "64", "128"]
        .iter()
        .any(|bits| cursor.view[cursor.at..].starts_with(bits.as_bytes()));
    let is_exponent = language == Language::Julia || language == Language::Plain && !is_type;
    Some((cursor.take_signed().filter(|_| is_exponent)?, cursor))
}

/// `*^-2`, `× 10^-2`, `\times 10^{-2}`, `*10**(-2)`, `×10⁻²`
fn times_ten(cursor: Cursor) -> Option<(Span, Cursor)> {
    let mut cursor = cursor.after(b"*x")?;
    if !cursor.take(b"^") {
        cursor.take_blanks();
        cursor = cursor.after(b"1")?.after(b"0")?;
        let is_set_apart = cursor.next_offset() > cursor.at || cursor.peek() == b'-';
        match cursor.after(b"^").or_else(|| cursor.after(b"*")?.after(b"*")) {
            Some(raised) => cursor = raised,
            None if is_set_apart => {}
            None => return None,
        }
    }
    let is_bracketed = cursor.take(b"({");
    let span = cursor.take_signed()?;
    (!is_bracketed || cursor.take(b")}")).then_some((span, cursor))
}

/// `4.589(-1)`. Without a sign it would be an uncertainty.
fn bracketed(cursor: Cursor) -> Option<(Span, Cursor)> {
    let mut cursor = cursor.after(b"(")?;
    cursor.take_blanks();
    cursor.after(b"+-")?;
    let span = cursor.take_signed()?;
    cursor = cursor.after(b")")?;
    // In "0.22284 (-1)4.589" the exponent belongs to the next number.
    (!cursor.peek().is_ascii_digit()).then_some((span, cursor))
}

/// `0.1234-100`: Fortran drops the letter from an exponent of three digits.
fn bare(mut cursor: Cursor) -> Option<(Span, Cursor)> {
    let start = cursor.next_offset();
    (cursor.take(b"+-") && cursor.take_digits() == 3).then(|| (Span::new(start, cursor.at), cursor))
}

/// The value of an exponent's span, unless it is too large.
pub(in crate::check) fn exponent_value(view: &[u8], span: Span) -> Option<i64> {
    let symbols = &view[span.range()];
    let digits = symbols.iter().filter(|byte| byte.is_ascii_digit()).skip_while(|&&b| b == b'0');
    if digits.clone().count() > EXPONENT_DIGITS {
        return None;
    }
    let size = digits.fold(0, |size, digit| 10 * size + i64::from(digit - b'0'));
    Some(if symbols.contains(&b'-') { -size } else { size })
}

fn measure(literal: &mut Literal, view: &[u8], decimals: usize) {
    let radix = literal.radix();
    let figures = view[literal.mantissa.range()].iter();
    let figures = figures.filter_map(|&byte| char::from(byte).to_digit(radix));
    let (mut leading, mut count, mut zeros) = (0u128, 0u32, 0u32);
    for figure in figures.skip_while(|&figure| figure == 0) {
        if count < LEADING_DIGITS {
            leading = leading * u128::from(radix) + u128::from(figure);
        }
        count += 1;
        zeros = if figure == 0 { zeros + 1 } else { 0 };
    }
    let (step, base_size) = if radix == 16 { (4, LN_2) } else { (1, LN_10) };
    let place = exponent_value(view, literal.exponent).map(|power| power - step * decimals as i64);
    let Some(place) = place.and_then(|place| i32::try_from(place).ok()) else {
        literal.form = Form::Opaque;
        return;
    };
    let dropped = step * i64::from(count.saturating_sub(LEADING_DIGITS));
    literal.size = (leading as f64).ln() + (i64::from(place) + dropped) as f64 * base_size;
    literal.place = place;
    literal.digits = if radix == 16 { (4.0 * f64::from(count) * LOG10_2) as u32 } else { count };
    let is_padded = count - zeros <= SHORT_DIGITS && zeros >= PADDING_ZEROS;
    literal.is_precise =
        literal.form != Form::Integer && literal.digits > SHORT_DIGITS && !is_padded;
}
