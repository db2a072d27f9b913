//! What the text between literals tells: quotients, expressions, references and runs.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::Found;
use super::number::is_word;
use crate::check::literal::{Form, Literal, Span};

/// A pattern of text between literals that comes back within so many literals is part of a list.
const LONGEST_ROW: usize = 6;
/// Operators and function names between the numbers of one expression take no more bytes.
const LONGEST_JOINT: usize = 32;
/// An exact value counts as this many digits when rules are searched for.
pub(super) const EXACT_DIGITS: u32 = 17;
const LARGEST_OPERAND: f64 = 1e9;

pub(super) fn interpret(view: &[u8], found: Vec<Found>) -> Vec<Literal> {
    let mut joined: Vec<Found> = Vec::with_capacity(found.len());
    // The place in `joined` of each literal that was found.
    let mut places = Vec::with_capacity(found.len());
    for mut next in found {
        if let Form::Reference(target) = next.literal.form {
            resolve(&mut next.literal, places[target as usize], &joined);
        }
        if !joined.last_mut().is_some_and(|last| join(view, last, &next)) {
            joined.push(next);
        }
        places.push(joined.len() as u32 - 1);
    }
    for found in &mut joined {
        if !found.literal.is_precise && is_operand(view, found) {
            found.literal = Literal::opaque(found.literal.span);
        }
    }
    mark_runs(view, &mut joined);
    joined.into_iter().map(|found| found.literal).collect()
}

fn resolve(reference: &mut Literal, place: u32, earlier: &[Found]) {
    let target = &earlier[place as usize].literal;
    let form = match target.form {
        Form::Opaque | Form::Reference(_) => target.form,
        _ => Form::Reference(place),
    };
    *reference = Literal {
        form,
        negative: reference.negative != target.negative,
        size: target.size,
        digits: target.digits,
        place: match target.form {
            Form::Ratio { .. } | Form::Named(_) | Form::Hexadecimal => -(EXACT_DIGITS as i32),
            _ => target.place,
        },
        is_precise: target.is_precise,
        ..reference.clone()
    };
}

/// Makes one literal of two that form a quotient, or belong to one expression of short numbers.
fn join(view: &[u8], last: &mut Found, next: &Found) -> bool {
    let between = view.get(last.end..next.literal.span.start as usize).unwrap_or_default();
    if between.len() > LONGEST_JOINT || between.contains(&b'\n') {
        return false;
    }
    let symbols: Vec<u8> = between.iter().copied().filter(|&b| b > b' ' && !is_word(b)).collect();
    let is_fraction =
        symbols == b"}{" && view[..last.literal.mantissa.start as usize].ends_with(b"frac{");
    let is_quotient =
        is_fraction || [&b"/"[..], b"//", b")/", b"/(", b")/("].contains(&&symbols[..]);
    let span = Span { start: last.literal.span.start, end: next.literal.span.end };
    let operands = whole_number(&last.literal).zip(whole_number(&next.literal));
    if let Some((numerator, denominator @ 1..)) = operands.filter(|_| is_quotient) {
        let literal = &mut last.literal;
        literal.form = Form::Ratio { numerator, denominator };
        literal.negative ^= next.literal.negative;
        literal.size = (f64::from(numerator) / f64::from(denominator)).ln();
        (literal.span, literal.digits) = (span, EXACT_DIGITS);
        literal.is_precise = numerator % denominator != 0;
    } else {
        let is_short = |literal: &Literal| {
            !matches!(literal.form, Form::Reference(_))
                && (!literal.is_precise || !literal.is_positional())
        };
        let is_arithmetic = symbols.iter().all(|symbol| b"*/+-^():.".contains(symbol))
            && (symbols.iter().any(|symbol| b"*/^".contains(symbol)) || names_root(between));
        if !(is_arithmetic && is_short(&last.literal) && is_short(&next.literal)) {
            return false;
        }
        last.literal = Literal::opaque(span);
    }
    last.end = next.end;
    true
}

fn whole_number(literal: &Literal) -> Option<u32> {
    let value = literal.size.exp();
    let is_whole = value < LARGEST_OPERAND && (value - value.round()).abs() <= 1e-13 * value;
    (literal.is_positional() && is_whole).then(|| value.round() as u32)
}

fn names_root(text: &[u8]) -> bool {
    text.windows(4).any(|word| word.eq_ignore_ascii_case(b"sqrt"))
}

/// Whether a short number is a factor or a radicand, and so no entry of a table.
fn is_operand(view: &[u8], found: &Found) -> bool {
    let start = found.literal.span.start as usize;
    let before = view[start.saturating_sub(LONGEST_JOINT)..start].trim_ascii_end();
    let after = view[found.end..view.len().min(found.end + LONGEST_JOINT)].trim_ascii_start();
    let callee = before.strip_suffix(b"(").unwrap_or_default();
    let callee = callee.rsplit(|&byte| !is_word(byte)).next().unwrap_or_default();
    // Any other slash may be that of a Fortran DATA statement.
    let dividend = before.strip_suffix(b"/").unwrap_or_default().trim_ascii_end();
    dividend.last_chunk::<2>().is_some_and(|name| name.eq_ignore_ascii_case(b"pi"))
        || before.ends_with(b"*")
        || before.ends_with(b"^")
        || after.starts_with(b"*")
        || names_root(callee)
}

/// A run ends at words, brackets or empty lines that are not repeated nearby.
fn mark_runs(view: &[u8], literals: &mut [Found]) {
    let mut end = 0;
    let mut patterns = Vec::with_capacity(literals.len());
    for found in literals.iter_mut() {
        let between = view.get(end..found.literal.span.start as usize).unwrap_or_default();
        found.literal.follows_ellipsis = between.contains(&b'~');
        patterns.push(pattern(between));
        end = found.end;
    }
    let mut run = 0;
    for (at, found) in literals.iter_mut().enumerate() {
        let nearby =
            &patterns[at.saturating_sub(LONGEST_ROW)..patterns.len().min(at + LONGEST_ROW + 1)];
        let is_repeated = || nearby.iter().filter(|&&other| other == patterns[at]).count() > 1;
        run += u32::from(patterns[at].is_some() && !is_repeated());
        found.literal.run = run;
    }
}

/// A hash of the words and brackets between two literals; `None` if there are only separators.
fn pattern(between: &[u8]) -> Option<u64> {
    let count = |end: u8| between.iter().filter(|&&byte| byte == end).count();
    let has_empty_line = count(b'\n').max(count(b'\r')) > 1;
    let is_telling = |byte: &&u8| byte.is_ascii_alphabetic() || b"=(){}[]".contains(byte);
    let mut telling = between.iter().filter(is_telling).peekable();
    if telling.peek().is_none() && !has_empty_line {
        return None;
    }
    let mut hasher = DefaultHasher::new();
    has_empty_line.hash(&mut hasher);
    telling.for_each(|byte| byte.hash(&mut hasher));
    Some(hasher.finish())
}
