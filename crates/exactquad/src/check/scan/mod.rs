//! Finds every numeric literal of a text, with its position and its own length.

mod context;
mod mask;
mod number;
mod syntax;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

pub(super) use self::mask::{SUPERSCRIPTS, TAIL};
pub(super) use self::number::exponent_value;
use self::number::{Cursor, MOST_BLANKS, Style, is_word};
use self::syntax::Language;
use super::constant::Constant;
use super::literal::{Form, Literal, Signed, Span};
use super::source::Source;
use crate::{Error, Limits, Result};

/// A file may hold one number for so many bytes of the limit on its size, which bounds the memory.
const BYTES_A_NUMBER: usize = 10;
/// No macro's name, and no list of subscripts, is longer.
const LOOKAHEAD: usize = 80;

/// The masked view of the text, and its literals.
pub(super) fn scan(source: &Source, limits: &Limits) -> Result<(Vec<u8>, Vec<Literal>)> {
    let text = source.text();
    let too_long = || {
        Error::past_limit(format!(
            "a number in {} is past the limit of {} digits; shorten it",
            source.name(),
            limits.digits
        ))
    };
    // Leading zeros aside, this is the test below; it comes first because it is much quicker.
    let mut digit_runs = text.as_bytes().split(|byte| !byte.is_ascii_digit());
    if digit_runs.any(|run| run.len() / 2 > limits.digits) {
        return Err(too_long());
    }
    let language = Language::of(&source.path, text);
    let view = mask::mask(text, language);
    let style = Style { language, point: decimal_mark(&view, language) };
    let mut scanner = Scanner {
        text,
        view: &view,
        style,
        found: Vec::new(),
        depth: 0,
        outer_sign: None,
        targets: Vec::new(),
        assigned: HashMap::new(),
    };
    let most = (limits.file_size / BYTES_A_NUMBER).max(LOOKAHEAD);
    let mut at = 0;
    while at < view.len() {
        at = scanner.step(at);
        if scanner.found.len() > most {
            return Err(Error::past_limit(format!(
                "{} is past the limit of {most} numbers in a file; split it",
                source.name()
            )));
        }
    }
    if scanner.found.iter().any(|found| found.literal.digits as usize > limits.digits) {
        return Err(too_long());
    }
    let literals = context::interpret(&view, scanner.found);
    Ok((view, literals))
}

/// A comma, if it stands before long fractions more often than a point does.
fn decimal_mark(view: &[u8], language: Language) -> u8 {
    let count = |mark: u8| {
        let is_fraction = |window: &&[u8]| {
            window[1] == mark && window[..1].iter().chain(&window[2..]).all(u8::is_ascii_digit)
        };
        view.windows(6).filter(is_fraction).count()
    };
    if language.is_prose() && count(b',') > count(b'.') { b',' } else { b'.' }
}

/// A literal, before its surroundings are looked at.
struct Found {
    literal: Literal,
    /// The end of its suffix.
    end: usize,
}

/// An element of an array, such as `x[2][3]`.
struct Element {
    name: Vec<u8>,
    subscript: u32,
    end: usize,
}

struct Scanner<'a> {
    text: &'a str,
    view: &'a [u8],
    style: Style,
    found: Vec<Found>,
    /// Of round brackets.
    depth: usize,
    /// The minus sign of `-MACRO(`, and the depth inside that bracket.
    outer_sign: Option<(Span, usize)>,
    /// The elements that the next value is assigned to.
    targets: Vec<Element>,
    /// For each element, the index in `found` of the value last assigned.
    assigned: HashMap<Vec<u8>, usize>,
}

impl<'a> Scanner<'a> {
    fn cursor(&self, at: usize) -> Cursor<'a> {
        Cursor::new(self.view, at)
    }

    fn before(&self, at: usize) -> u8 {
        at.checked_sub(1).map_or(b' ', |at| self.view[at])
    }

    fn starts_number(&self, mut cursor: Cursor) -> bool {
        cursor.take(b".");
        cursor.peek().is_ascii_digit()
    }

    /// Reads what starts at `at`, and returns where to go on.
    fn step(&mut self, at: usize) -> usize {
        match self.view[at] {
            // A superscript that is no number's exponent.
            _ if !self.text.is_char_boundary(at) => at + 1,
            b'0'..=b'9' => self.number(at, Span::default(), None),
            b'.' if self.before(at) != b'.' && self.starts_number(self.cursor(at)) => {
                self.number(at, Span::default(), None)
            }
            b'+' | b'-' => self.signed(at, None),
            b'(' => self.bracket(at),
            b')' => {
                self.outer_sign = self.outer_sign.filter(|(_, depth)| *depth < self.depth);
                self.depth = self.depth.saturating_sub(1);
                at + 1
            }
            b';' | b'\n' | b'{' | b'[' => {
                self.targets.clear();
                at + 1
            }
            byte if is_word(byte) => self.word(at, Span::default()),
            _ => at + 1,
        }
    }

    fn bracket(&mut self, at: usize) -> usize {
        let may_be_exponent = self.style.language.is_prose() && !is_word(self.before(at));
        let front = number::front_exponent(self.cursor(at), self.style.point);
        let Some((exponent, rest)) = front.filter(|_| may_be_exponent) else {
            self.depth += 1;
            return at + 1;
        };
        let start = rest.next_offset();
        let end = match rest.peek() {
            b'+' | b'-' => self.signed(start, Some(exponent)),
            _ => self.number(start, Span::default(), Some(exponent)),
        };
        if let Some(found) = self.found.last_mut() {
            found.literal.span.start = at as u32;
        }
        end
    }

    fn signed(&mut self, at: usize, front: Option<Span>) -> usize {
        let mut cursor = self.cursor(at);
        cursor.take(b"+-");
        let sign = Span::new(at, cursor.at);
        // In prose, a rule or a dash in an empty cell is no sign.
        let is_distant = cursor.take_blanks() > MOST_BLANKS || self.before(at) == b'-';
        let next = cursor.next_offset();
        if is_distant && self.style.language.is_prose() {
            return next;
        }
        if self.starts_number(cursor) {
            return self.number(next, sign, front);
        }
        if let Some(start) = self.number_on_next_line(sign) {
            return self.number(start, sign, front);
        }
        if self.view[at] == b'+' {
            return next;
        }
        let is_name = |byte: &&u8| is_word(**byte) || b":<>.$\\ ".contains(byte);
        let name = self.view[next..].iter().take(LOOKAHEAD).take_while(is_name).count();
        match self.view.get(next + name) {
            Some(b'(') => self.outer_sign = Some((sign, self.depth + 1)),
            // Julia's big"0.5", and LaTeX's \num{0.5}
            Some(b'"' | b'{') if name > 0 && self.starts_number(self.cursor(next + name + 1)) => {
                return self.number(self.cursor(next + name + 1).next_offset(), sign, None);
            }
            _ => {}
        }
        cursor.take(b"$");
        if is_word(cursor.peek()) { self.word(cursor.next_offset(), sign) } else { next }
    }

    /// A formatter may break the line between an entry of a list and its sign.
    fn number_on_next_line(&self, sign: Span) -> Option<usize> {
        let is_filler = |byte: &&u8| byte.is_ascii_whitespace() || **byte == b'&';
        let before = self.view[..sign.start as usize].iter().rfind(|byte| !is_filler(byte))?;
        let rest = &self.view[sign.end as usize..];
        let rest = rest.trim_ascii_start().strip_prefix(b"...").unwrap_or(rest);
        let start = self.view.len() - rest.len() + rest.iter().take_while(is_filler).count();
        let is_entry = !self.style.language.is_prose() && b",([{=/".contains(before);
        (is_entry && self.starts_number(self.cursor(start))).then_some(start)
    }

    fn number(&mut self, at: usize, sign: Span, front: Option<Span>) -> usize {
        let (mut literal, end) = number::read(self.view, at, self.style, front);
        literal.sign = sign;
        if !sign.is_empty() {
            literal.negative = self.view[sign.start as usize] == b'-';
            if self.view[sign.end as usize..at]
                .iter()
                .all(|byte| *byte <= b' ' && !b"\n\r".contains(byte))
            {
                literal.span.start = sign.start;
            }
        }
        // An integer beside other arguments is the macro's precision or kind.
        let is_sole_argument = self.before(at) == b'(' && self.cursor(end).peek() == b')';
        if (literal.form != Form::Integer || is_sole_argument)
            && let Some((outer, _)) = self.outer_sign.take()
        {
            literal.negative = !literal.negative;
            literal.sign = if sign.is_empty() { outer } else { sign };
        }
        self.push(literal, end);
        end
    }

    fn push(&mut self, mut literal: Literal, end: usize) {
        for target in self.targets.drain(..) {
            literal.subscript = Some(target.subscript);
            self.assigned.insert(target.name, self.found.len());
        }
        self.found.push(Found { literal, end });
    }

    /// Passes over a name with its subscripts, which are no values.
    fn word(&mut self, at: usize, sign: Span) -> usize {
        let end = at + self.view[at..].iter().take_while(|&&byte| is_word(byte)).count();
        if let Some(literal) = self.constant(at, end) {
            self.push(literal, end);
            return end;
        }
        let Some(element) = self.element(at, end) else { return end };
        let element_end = element.end;
        let mut rest = self.cursor(element_end);
        rest.take_blanks();
        let is_assigned = match rest.peek() {
            b'=' => rest.take(b"=") && rest.peek() != b'=',
            b'<' => rest.take(b"<") && rest.take(b"-"),
            b'/' => self.style.language.is_fortran() && rest.take(b"/"),
            _ => false,
        };
        if is_assigned {
            self.targets.push(element);
            return rest.at;
        }
        let ends_statement = b";\n\r\0".contains(&rest.peek()) && !self.targets.is_empty();
        let mut preceding =
            self.view[..if sign.is_empty() { at } else { sign.start as usize }].iter();
        if let Some(&target) = self.assigned.get(&element.name).filter(|_| ends_statement)
            && preceding.rfind(|byte| !b" $".contains(byte)) == Some(&b'=')
        {
            let start = if sign.is_empty() { at } else { sign.start as usize };
            let mut literal = Literal::opaque(Span::new(start, element_end));
            literal.form = Form::Reference(target as u32);
            literal.negative = !sign.is_empty();
            self.outer_sign = None;
            self.push(literal, element_end);
            return element_end;
        }
        // T(0) is a value, but p(0).x is not.
        let is_call = self.view[element_end - 1] == b')' && rest.peek() != b'.';
        if is_call {
            return end;
        }
        self.outer_sign = None;
        element_end
    }

    /// A named constant, with its path and sign, that is a whole entry of a list.
    fn constant(&self, at: usize, end: usize) -> Option<Literal> {
        let constant = Constant::named(&self.view[at..end])?;
        let is_path = |byte: &&u8| is_word(**byte) || b":.".contains(byte);
        let path = self.view[..at].iter().rev().take(LOOKAHEAD).take_while(is_path).count();
        let before = self.view[..at - path].trim_ascii_end();
        let unsigned = before.strip_suffix(b"-");
        let opener = *unsigned.unwrap_or(before).trim_ascii_end().last()?;
        let closer = *self.view[end..].trim_ascii_start().first()?;
        let is_argument = (opener, closer) == (b'(', b')');
        (b",([{=".contains(&opener) && b",)]};".contains(&closer) && !is_argument).then(|| {
            Literal {
                form: Form::Named(constant),
                negative: unsigned.is_some(),
                size: Signed::of(&constant.value(f64::MANTISSA_DIGITS)).size,
                digits: context::EXACT_DIGITS,
                is_precise: true,
                ..Literal::opaque(Span::new(unsigned.map_or(at - path, <[u8]>::len), end))
            }
        })
    }

    fn element(&self, start: usize, name_end: usize) -> Option<Element> {
        let mut end = name_end;
        let mut subscript = None;
        loop {
            let mut cursor = self.cursor(end);
            if self.style.language.is_fortran() {
                cursor.take_blanks();
            }
            if !cursor.take(b"([") {
                break;
            }
            let inside = &self.view[cursor.at..];
            let is_subscript = |byte: &&u8| byte.is_ascii_digit() || b" ,".contains(byte);
            let length = inside.iter().take(LOOKAHEAD).take_while(is_subscript).count();
            let text = std::str::from_utf8(&inside[..length]).ok()?;
            if text.trim().is_empty() || !matches!(inside.get(length), Some(b')' | b']')) {
                break;
            }
            // Which of x(i, j)'s subscripts runs is not known, but their sum runs with it.
            let sum = text.split(',').filter_map(|part| part.trim().parse::<u32>().ok());
            subscript = Some(sum.fold(subscript.unwrap_or(0), u32::wrapping_add));
            end = cursor.at + length + 1;
        }
        let subscript = subscript?;
        let name = self.view[start..end].iter().copied().filter(|&byte| byte != b' ').collect();
        Some(Element { name, subscript, end })
    }
}
