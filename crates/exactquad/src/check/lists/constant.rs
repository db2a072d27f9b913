//! Parses one constant expression, by recursive descent.

use super::expression::{Expression, Function};
use crate::check::literal::{Form, Literal, Span};
use crate::check::scan::number::{self, Cursor, MOST_BLANKS, Style, is_word};
use crate::check::scan::{Language, ROOT, TAIL, UNSEEN};

/// No entry of a table has more operands. This bounds the recursion and the work of a failed parse.
const MOST_OPERANDS: usize = 32;
/// No name, type or list of subscripts is longer.
pub(super) const LOOKAHEAD: usize = 80;
/// A call of one integer is a conversion, and no subscript, if its name holds one of these.
const TYPE_WORDS: [&str; 11] =
    ["real", "double", "dble", "float", "scalar", "cast", "mpf", "big", "num", "const", "decimal"];
/// A call of one number converts it, unless it is of one of these or of those that are evaluated.
const FUNCTIONS: [&str; 14] = [
    "exp", "log", "log2", "log10", "ln", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh",
    "cbrt", "abs",
];

/// Where an expression stands, which decides what a blank or the end of a line means.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub style: Style,
    pub is_bracketed: bool,
    pub is_assigned: bool,
    /// In Fortran's DATA, a slash ends the list and a star repeats.
    pub is_data: bool,
    /// `5/9` is 0.
    pub divides_integers: bool,
}

pub(super) struct Parser<'a> {
    view: &'a [u8],
    setting: Setting,
    /// The end of the last symbol taken.
    pub at: usize,
    /// The name of an unknown call that was taken for a conversion; empty if there is none.
    pub wrapper: Span,
    /// The last operand has the type of an integer.
    is_integer: bool,
    depth: usize,
    operands: usize,
}

impl<'a> Parser<'a> {
    pub fn new(view: &'a [u8], at: usize, setting: Setting) -> Self {
        Self {
            view,
            setting,
            at,
            wrapper: Span::default(),
            is_integer: false,
            depth: 0,
            operands: 0,
        }
    }

    fn language(&self) -> Language {
        self.setting.style.language
    }

    fn byte(&self, at: usize) -> u8 {
        self.view.get(at).copied().unwrap_or(0)
    }

    /// The offset of the next symbol, on this line or, if `is_open`, on a later one.
    fn skip(&self, mut at: usize, is_open: bool) -> usize {
        let mut is_open = is_open && !self.language().is_prose();
        loop {
            match self.byte(at) {
                b' ' | b'\t' | TAIL | UNSEEN => {}
                b'\n' | b'\r' if is_open => {}
                b'\n' | b'\r' if self.language().is_continued(self.view, at) => is_open = true,
                b'&' if self.language().is_fortran() => is_open = true,
                b'.' if self.view[at..].starts_with(b"...") => (at, is_open) = (at + 2, true),
                _ => return at,
            }
            at += 1;
        }
    }

    fn take(&mut self, symbols: &[u8]) -> Option<u8> {
        let at = self.skip(self.at, self.depth > 0);
        symbols.contains(&self.byte(at)).then(|| {
            self.at = at + 1;
            self.byte(at)
        })
    }

    pub fn starts_number(&self, at: usize) -> bool {
        let mut cursor = Cursor::new(self.view, at);
        cursor.take(b".");
        cursor.peek().is_ascii_digit()
    }

    /// The binary operator that comes next, and its end. `left` is the operand, if it is a bare
    /// number: in a row of numbers, a sign starts the next.
    pub fn operator(&self, left: Option<&Literal>) -> Option<(u8, usize)> {
        let Setting { is_bracketed, is_assigned, is_data, .. } = self.setting;
        let language = self.language();
        let has_rows = matches!(language, Language::Matlab | Language::Julia);
        let is_open = self.depth > 0 || !has_rows && (is_bracketed || language == Language::C);
        let mut at = self.skip(self.at, is_open);
        at += usize::from(self.byte(at) == b'.' && has_rows);
        let (operator, end) = match (self.byte(at), self.byte(at + 1)) {
            (b'*', b'*') => (b'^', at + 2),
            (b'/', b'/') => (b'/', at + 2),
            (symbol @ (b'+' | b'-' | b'*' | b'/' | b'^'), _) => (symbol, at + 1),
            _ => return None,
        };
        let next = self.skip(end, true);
        let has_operand = is_word(self.byte(next)) || b"(.+-\\$".contains(&self.byte(next));
        if !has_operand && self.byte(next) != ROOT || is_data && self.depth == 0 {
            return None;
        }
        if self.depth > 0 || !b"+-".contains(&operator) {
            return Some((operator, end));
        }
        let before = &self.view[self.at..at];
        let is_glued = !self.view[end..next].contains(&b' ');
        let is_spaced_as_sign = is_glued && before.iter().any(u8::is_ascii_whitespace);
        let is_in_row = has_rows || language.is_prose() || !is_bracketed && !is_assigned;
        let parts_numbers = left.filter(|_| self.starts_number(next)).is_some_and(|left| {
            let is_long = || number::read(self.view, next, self.setting.style, None).0.is_rounded();
            language.is_prose() && !is_bracketed && !is_assigned
                || is_spaced_as_sign && before.contains(&b'\n')
                || left.is_rounded() && is_long()
        });
        (!(is_spaced_as_sign && is_in_row || parts_numbers)).then_some((operator, end))
    }

    /// The whole expression that starts here, if it is constant.
    pub fn expression(&mut self) -> Option<Expression> {
        self.chain(0)
    }

    /// Operands joined by operators that bind at least as tightly as `least`.
    fn chain(&mut self, least: u8) -> Option<Expression> {
        let mut left = self.signed()?;
        loop {
            let bare = if let Expression::Number(literal) = &left { Some(literal) } else { None };
            let Some((operator, end)) = self.operator(bare) else { return Some(left) };
            let binding = u8::from(!b"+-".contains(&operator)) + u8::from(operator == b'^');
            if binding < least {
                return Some(left);
            }
            let is_floor = self.language() == Language::Python && self.view[..end].ends_with(b"//");
            let was_integer = self.is_integer;
            self.at = self.skip(end, true);
            left = match operator {
                b'^' => power(left, &self.chain(binding)?)?,
                _ => left.join(operator, self.chain(binding + 1)?),
            };
            self.is_integer &= was_integer;
            if is_floor || operator == b'/' && self.is_integer && self.setting.divides_integers {
                left = left.truncated();
            }
        }
    }

    fn signed(&mut self) -> Option<Expression> {
        self.operands += 1;
        if self.operands > MOST_OPERANDS {
            return None;
        }
        let Some(symbol) = self.take(b"+-") else { return self.primary() };
        let mut cursor = Cursor::new(self.view, self.at - 1);
        cursor.take(b"+-");
        let sign = Span::new(self.at - 1, cursor.at);
        // In prose, a rule or a dash in an empty cell is no sign.
        let is_distant = cursor.take_blanks() > MOST_BLANKS
            || b"-\t".contains(&cursor.peek())
            || self.view[..self.at - 1].ends_with(b"-");
        if is_distant && self.language().is_prose() {
            return None;
        }
        self.at = self.skip(sign.end as usize, true);
        Some(match self.chain(2)? {
            Expression::Number(literal) => Expression::Number(literal.signed(sign, self.view)),
            other if symbol == b'-' => other.apply(Function::Negative),
            other => other,
        })
    }

    fn primary(&mut self) -> Option<Expression> {
        let at = self.skip(self.at, self.depth > 0);
        self.at = at;
        let mut value = match self.byte(at) {
            _ if self.starts_number(at) => self.number(at, None)?,
            b'(' => self.parenthesis(at)?,
            b'"' | b'\'' if self.depth > 0 => self.enclosed()?,
            ROOT => {
                self.at += 1;
                self.signed()?.apply(Function::Root)
            }
            _ => self.named(at)?,
        };
        self.is_integer &= self.byte(at) == b'(' || self.byte(at).is_ascii_digit();
        // Rust's `0.6_f64.sqrt()`. Any other method leaves the value unknown.
        while self.byte(self.at) == b'.' && self.byte(self.at + 1).is_ascii_alphabetic() {
            match self.view[self.at..].strip_prefix(b".sqrt()") {
                Some(rest) => self.at = self.view.len() - rest.len(),
                None if self.language().is_fortran() || self.language().is_prose() => break,
                None => return None,
            }
            value = value.apply(Function::Root);
        }
        Some(value)
    }

    fn number(&mut self, at: usize, front: Option<Span>) -> Option<Expression> {
        let (literal, end) = number::read(self.view, at, self.setting.style, front);
        self.at = end;
        // A suffix may give it another type.
        self.is_integer = literal.form == Form::Integer && literal.span.end as usize == end;
        (literal.form != Form::Opaque).then_some(Expression::Number(literal))
    }

    /// An exponent in front, as in `(-1)4.589`; a cast, as in `(double) 5`; or mere brackets.
    fn parenthesis(&mut self, at: usize) -> Option<Expression> {
        let may_be_exponent =
            self.language().is_prose() && !self.view[..at].last().is_some_and(|&b| is_word(b));
        let front = number::front_exponent(Cursor::new(self.view, at), self.setting.style.point);
        if let Some((exponent, mut rest)) = front.filter(|_| may_be_exponent) {
            let start = rest.next_offset();
            let sign = rest.take(b"+-").then(|| Span::new(start, rest.at));
            let Expression::Number(mut literal) =
                self.number(rest.next_offset(), Some(exponent))?
            else {
                return None;
            };
            if let Some(sign) = sign {
                literal = literal.signed(sign, self.view);
            }
            literal.span.start = at as u32;
            return Some(Expression::Number(literal));
        }
        let inside = &self.view[at + 1..];
        let name = inside.iter().take(LOOKAHEAD).take_while(|&&b| is_word(b) || b == b' ').count();
        if inside.get(name) == Some(&b')') && is_type(&inside[..name]) {
            self.at = at + name + 2;
            return self.signed().inspect(|_| self.is_integer = false);
        }
        self.enclosed()
    }

    /// An expression between brackets or quotes.
    fn enclosed(&mut self) -> Option<Expression> {
        self.arguments(false).map(|(only, _)| only)
    }

    /// The first argument and, if there `may_be_two`, the second where that is constant.
    fn arguments(&mut self, may_be_two: bool) -> Option<(Expression, Option<Expression>)> {
        let closer = match self.take(b"([{\"'")? {
            b'(' => b')',
            b'[' => b']',
            b'{' => b'}',
            quote => quote,
        };
        self.depth += 1;
        let (first, mut second) = (self.expression()?, None);
        if may_be_two && self.take(b",").is_some() {
            let start = self.at;
            second = self.expression();
            if second.is_none() {
                let is_kind = |byte: &&u8| is_word(**byte) || b" =".contains(byte);
                self.at = start + self.view[start..].iter().take_while(is_kind).count();
            }
        }
        self.take(&[closer])?;
        self.depth -= 1;
        Some((first, second))
    }

    /// A constant, a function of constants, or a conversion such as `T(0.5)` or `big"0.5"`.
    fn named(&mut self, at: usize) -> Option<Expression> {
        let (word, end) = name(self.view, at)?;
        let (callee, path, word) = (word, &self.view[at..end], &self.view[word.range()]);
        self.at = end;
        let next = self.byte(self.skip(end, false));
        if !b"([{".contains(&next) && self.byte(end) != b'"' {
            return Expression::named(word);
        }
        // Fortran's dsqrt and C's sqrtl are sqrt.
        let is = |name: &str| {
            let bare = [Some(word), word.get(1..), word.get(..word.len() - 1)];
            let marks = [b'd', word[0], word[word.len() - 1]];
            bare.into_iter().zip(marks).any(|(bare, mark)| {
                bare.is_some_and(|bare| bare.eq_ignore_ascii_case(name.as_bytes()))
                    && b"dDqQfl".contains(&mark)
            })
        };
        let functions =
            [("sqrt", Function::Root), ("sin", Function::Sine), ("cos", Function::Cosine)];
        if let Some((_, function)) = functions.into_iter().find(|(name, _)| is(name)) {
            return Some(self.enclosed()?.apply(function));
        } else if is("frac") || is("tfrac") {
            return Some(self.enclosed()?.join(b'/', self.enclosed()?));
        } else if is("pow") {
            let (base, exponent) = self.arguments(true)?;
            return power(base, &exponent?);
        } else if is("fraction") || is("rational") {
            let (above, below) = self.arguments(true)?;
            return Some(above.join(b'/', below?));
        }
        // A call that is a statement by itself converts nothing.
        let is_inner = self.setting.is_bracketed || self.setting.is_assigned || self.depth > 0;
        let is_call = self.byte(end) == b'(' && is_inner || self.byte(end) == b'"' || is_type(path);
        if !is_call || next == b'[' || FUNCTIONS.into_iter().any(is) {
            return None;
        }
        if !is_type(path) {
            self.wrapper = callee;
        }
        // A macro may do anything with its argument. The second of a conversion is a kind.
        let divides_integers = std::mem::take(&mut self.setting.divides_integers);
        let (value, second) = self.arguments(is_type(word) && word.len() > 1)?;
        self.setting.divides_integers = divides_integers;
        let is_integer =
            |e: &Expression| matches!(e, Expression::Number(l) if l.form == Form::Integer);
        let is_subscript = is_integer(&value) && (!is_type(path) || self.byte(self.at) == b'.');
        let is_kind = |e: &Expression| is_integer(e) && e.approximate(0.0) > 2.0;
        (!is_subscript && second.as_ref().is_none_or(is_kind)).then_some(value)
    }
}

fn power(base: Expression, exponent: &Expression) -> Option<Expression> {
    let doubled = 2.0 * exponent.approximate(0.0);
    let is_small_half = (doubled - doubled.round()).abs() < 1e-12 && doubled.abs() < 1e3;
    is_small_half.then(|| match doubled.round() as i32 {
        1 => base.apply(Function::Root),
        even if even % 2 == 0 => base.apply(Function::Power(even / 2)),
        odd => base.apply(Function::Root).apply(Function::Power(odd)),
    })
}

fn is_type(name: &[u8]) -> bool {
    let holds =
        |word: &&str| name.windows(word.len()).any(|w| w.eq_ignore_ascii_case(word.as_bytes()));
    name == b"T" || TYPE_WORDS.iter().any(holds)
}

/// The last word and the end of a name such as `std::numbers::pi`, `$x` or `static_cast<T>`.
pub(super) fn name(view: &[u8], start: usize) -> Option<(Span, usize)> {
    let mut at = start + usize::from(b"$\\".contains(view.get(start)?));
    loop {
        let length = view[at..].iter().take_while(|&&byte| is_word(byte)).count();
        if length == 0 || view[at].is_ascii_digit() {
            return None;
        }
        let (word, mut end) = (Span::new(at, at + length), at + length);
        if view.get(end) == Some(&b'<') {
            let is_type = |byte: &&u8| is_word(**byte) || b"<>:, ".contains(byte);
            let inside = view[end..].iter().take(LOOKAHEAD).take_while(is_type).count();
            end += view[end..end + inside].iter().rposition(|&b| b == b'>').map_or(0, |at| at + 1);
        }
        let joint =
            [&b"::"[..], b"->", b".", b"%"].into_iter().find(|j| view[end..].starts_with(j));
        match joint.map(|joint| end + joint.len()) {
            Some(next) if view.get(next).is_some_and(|b| b.is_ascii_alphabetic() || *b == b'_') => {
                at = next;
            }
            _ => return Some((word, end)),
        }
    }
}
