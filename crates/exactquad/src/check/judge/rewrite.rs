//! The right literal, in the style and at the length of the wrong one.

use exactquad_eigen::Ball;

use super::{DEFAULT_DIGITS, leading_place, noise};
use crate::FloatType;
use crate::check::literal::{Form, Literal, Span, power_of_ten};
use crate::check::scan::{SUPERSCRIPTS, TAIL, exponent_value};
use crate::check::source::Document;

/// `0.0123D+00` keeps its exponent of 0, unless that would cost more digits than this.
const DIGITS_TO_SPARE: i64 = 2;

type Edit = (Span, String);

pub(super) struct Rewrite {
    pub found: String,
    pub expected: String,
    /// They change single digits, so that groups, markup and suffixes stay. Empty if the literal
    /// cannot be rewritten.
    pub edits: Vec<Edit>,
}

impl Rewrite {
    /// `padded_to` is a last place to be used in place of the literal's own.
    pub fn new(
        document: &Document,
        literal: &Literal,
        truth: &Ball,
        padded_to: Option<i64>,
    ) -> Self {
        let text = document.text(literal.span);
        let is_detached = !literal.sign.is_empty() && literal.sign.start < literal.span.start;
        let outer = |is_negative: bool| if is_detached && is_negative { "-" } else { "" };
        let found = format!("{}{text}", outer(literal.negative));
        if !literal.is_positional() {
            let expected = scientific(truth, DEFAULT_DIGITS as usize);
            // A letter may give a type, which plain digits would lose.
            let is_bare = literal.form == Form::Expression
                && text.bytes().all(|b| b"0123456789./- ".contains(&b));
            let edit = (is_bare && !is_detached).then(|| (literal.span, expected.clone()));
            return Self { found, expected, edits: edit.into_iter().collect() };
        }
        let editor = Editor { document, literal };
        let mut edits = editor.digits(truth, padded_to);
        edits.extend(editor.sign(truth.is_negative()));
        edits.sort_by_key(|(span, _)| (span.start, span.end));
        let (mut expected, mut at) = (outer(truth.is_negative()).to_owned(), literal.span.start);
        for (span, replacement) in edits.iter().filter(|(span, _)| span.start >= literal.span.start)
        {
            expected.extend([document.text(Span { start: at, end: span.start }), replacement]);
            at = span.end;
        }
        expected.push_str(document.text(Span { start: at, end: literal.span.end }));
        Self { found, expected, edits }
    }

    pub fn as_binary(
        document: &Document,
        literal: &Literal,
        truth: &Ball,
        float_type: FloatType,
    ) -> Self {
        let nearest = noise::nearest(truth, float_type).mid().to_f64();
        let expected = match float_type {
            FloatType::F32 => format!("{:e}", nearest as f32),
            _ => format!("{nearest:e}"),
        };
        Self { found: document.text(literal.span).to_owned(), expected, edits: Vec::new() }
    }
}

/// As our tables print it.
pub(super) fn scientific(value: &Ball, digits: usize) -> String {
    match value.mid().to_sign_string_exp(10, Some(digits)) {
        (is_negative, digits, Some(exponent)) if !value.may_be_zero() => {
            let (first, rest) = digits.split_at(1);
            let (sign, point) =
                (if is_negative { "-" } else { "" }, if rest.is_empty() { "" } else { "." });
            format!("{sign}{first}{point}{rest}e{}", exponent - 1)
        }
        _ => "0".to_owned(),
    }
}

struct Editor<'a> {
    document: &'a Document,
    literal: &'a Literal,
}

impl Editor<'_> {
    /// The whole character, or entity, at an offset.
    fn symbol(&self, at: usize) -> Span {
        let tail = self.document.view[at + 1..].iter().take_while(|&&byte| byte == TAIL).count();
        Span::new(at, at + 1 + tail)
    }

    fn digits(&self, truth: &Ball, padded_to: Option<i64>) -> Vec<Edit> {
        let (literal, view) = (self.literal, &self.document.view);
        let is_figure = |at: &usize| char::from(view[*at]).is_digit(literal.radix());
        let mantissa = literal.mantissa.range();
        let point = mantissa.clone().find(|&at| matches!(view[at], b'.' | b','));
        let whole_end = point.unwrap_or(mantissa.end);
        let fraction: Vec<usize> = (whole_end..mantissa.end).filter(is_figure).collect();

        let (power, mut decimals) = self.scale(truth, fraction.len() as i64, padded_to);
        let unit = match literal.form {
            Form::Hexadecimal => literal.unit(truth.precision()),
            _ => power_of_ten(power - decimals as i64, truth.precision()),
        };
        let count = (&truth.abs() / &unit).mid().to_integer().unwrap_or_default();
        let mut figures = count.to_string_radix(literal.radix() as i32);
        figures.insert_str(0, &"0".repeat((decimals + 1).saturating_sub(figures.len())));
        // An exact value needs no more zeros than the short literal had.
        let is_exact = (&unit.mul_integer(&count) - &truth.abs()).may_be_zero();
        let is_spare = |decimals: usize| literal.exponent.is_empty() && decimals > fraction.len();
        // The truth of our own table ends at its last place, so a zero beyond is no true digit.
        let is_surplus =
            |decimals: usize| padded_to > Some(power - decimals as i64) && decimals > 0;
        while is_exact && (is_spare(decimals) || is_surplus(decimals)) && figures.ends_with('0') {
            figures.pop();
            decimals -= 1;
        }
        let (whole, rest) = figures.split_at(figures.len() - decimals);

        let mut edits = Vec::new();
        let old_whole: Vec<u8> =
            (mantissa.start..whole_end).filter(is_figure).map(|at| view[at]).collect();
        if old_whole != whole.as_bytes() && !(old_whole.is_empty() && whole == "0") {
            edits.push((Span::new(mantissa.start, whole_end), whole.to_owned()));
        }
        let changed = fraction
            .iter()
            .zip(rest.chars())
            .filter(|(at, new)| !new.eq_ignore_ascii_case(&view[**at].into()));
        edits.extend(changed.map(|(&at, new)| (self.symbol(at), new.to_string())));
        edits.extend(fraction.iter().skip(decimals).map(|&at| (self.symbol(at), String::new())));
        if decimals > fraction.len() {
            let point = if point.is_some() { "" } else { "." };
            edits.push((
                Span::new(mantissa.end, mantissa.end),
                format!("{point}{}", &rest[fraction.len()..]),
            ));
        }
        edits.extend(self.exponent(power));
        edits
    }

    /// The new exponent, and the number of decimals. The mantissa keeps its magnitude.
    fn scale(&self, truth: &Ball, decimals: i64, padded_to: Option<i64>) -> (i64, usize) {
        let (literal, view) = (self.literal, &self.document.view);
        let old = exponent_value(view, literal.exponent).unwrap_or(0);
        let mantissa_lead =
            if literal.is_zero() { 0 } else { i64::from(literal.digits) - decimals - 1 };
        let moved = leading_place(truth) - mantissa_lead;
        let letter = view[literal.mantissa.end as usize..literal.span.end as usize]
            .trim_ascii_start()
            .first();
        let is_type_mark =
            old == 0 && (mantissa_lead != 0 || matches!(letter, Some(b'd' | b'D' | b'q' | b'Q')));
        let power = match () {
            () if literal.exponent.is_empty() || literal.form == Form::Hexadecimal => old,
            () if truth.may_be_zero() => 0,
            () if is_type_mark && moved >= -DIGITS_TO_SPARE => 0,
            () => moved,
        };
        let padded =
            padded_to.filter(|_| literal.form != Form::Hexadecimal && !truth.may_be_zero());
        (power, padded.map_or(decimals, |place| decimals.max(power - place)) as usize)
    }

    fn exponent(&self, power: i64) -> Option<Edit> {
        let (view, mut span) = (&self.document.view, self.literal.exponent);
        if span.is_empty() || exponent_value(view, span) == Some(power) {
            return None;
        }
        let old = &view[span.range()];
        let old_digits = || old.iter().filter(|byte| byte.is_ascii_digit());
        let has_sign = old.contains(&b'+') || old.contains(&b'-');
        let width = if old_digits().next() == Some(&b'0') { old_digits().count() } else { 1 };
        let sign = match power {
            ..0 => "-",
            _ if old.contains(&b'+') || has_sign && width > 1 => "+",
            _ => "",
        };
        let text = format!("{sign}{:0width$}", power.abs());
        // The view puts a caret in the first byte of a superscript.
        if !self.document.source.text().is_char_boundary(span.start as usize) {
            span.start -= 1;
            let raise = |c: char| {
                c.to_digit(10)
                    .map_or(if c == '-' { '⁻' } else { '⁺' }, |d| SUPERSCRIPTS[d as usize])
            };
            return Some((span, text.chars().map(raise).collect()));
        }
        let old_minus =
            old.starts_with(b"-").then(|| self.document.text(self.symbol(span.start as usize)));
        Some((span, text.replace('-', old_minus.unwrap_or("-"))))
    }

    fn sign(&self, is_negative: bool) -> Option<Edit> {
        let (literal, view) = (self.literal, &self.document.view);
        if literal.negative == is_negative {
            return None;
        }
        if literal.sign.is_empty() {
            let start = if literal.form == Form::Hexadecimal {
                literal.span.start
            } else {
                literal.mantissa.start
            };
            return Some((Span { start, end: start }, "-".to_owned()));
        }
        // The minus of `a-0.5` cannot just be dropped.
        let before = view[..literal.sign.start as usize].trim_ascii_end().last();
        let is_binary =
            before.is_some_and(|byte| byte.is_ascii_alphabetic() || b")]".contains(byte));
        let replacement = match view[literal.sign.start as usize] {
            b'+' => "-",
            _ if is_binary || view.get(literal.sign.end as usize) == Some(&b' ') => "+",
            _ => "",
        };
        Some((literal.sign, replacement.to_owned()))
    }
}
