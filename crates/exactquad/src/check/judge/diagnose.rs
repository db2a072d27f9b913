//! Says what happened to an entry, where that can be told.

use super::{Claim, Mark, least_quotient};
use crate::check::literal::{Form, Signed};
use crate::check::report::{Class, Finding};
use crate::check::source::Document;

/// So many other literals of about the right value are looked at for a copy that is right.
const COPIES_TRIED: usize = 16;
/// A slip must leave so many digits after it to be told from a value that is merely inexact.
const WITNESS_DIGITS: usize = 2;

pub(super) fn cause(document: &Document, claim: &Claim, finding: &Finding) -> String {
    let role = claim.label.role;
    match (finding.class, &claim.mark) {
        (Class::LastPlace, _) => "it is truncated or misrounded".to_owned(),
        (Class::FloatNoise, _) => "it has the rounding error of a binary float".to_owned(),
        (_, Mark::Extra) => "it is one too many".to_owned(),
        (_, Mark::OfRule(name)) => format!("it is a {role} of {name}"),
        (_, Mark::OfRow(row)) => format!("it is {role} {}, in the wrong place", row + 1),
        _ => match right_copy(document, claim, finding) {
            Some(line) => format!(
                "{}; in this copy only, line {line} has it right",
                slip(document, claim, finding)
            ),
            None => slip(document, claim, finding),
        },
    }
}

fn slip(document: &Document, claim: &Claim, finding: &Finding) -> String {
    let (literal, truth) = (document.literals[claim.position].core(), Signed::of(&claim.truth));
    let is_in_mantissa = |(span, _): &&(crate::check::literal::Span, String)| {
        (literal.mantissa.start..=literal.mantissa.end).contains(&span.start)
            && *span != literal.sign
    };
    let only_sign = || finding.edits.len() == 1 && literal.negative != truth.negative;
    match literal.form {
        Form::Opaque => return "it is not a finite number".to_owned(),
        Form::Reference(_) => return "it copies the wrong entry, or has the wrong sign".to_owned(),
        _ if literal.expression.as_ref().is_some_and(|expression| expression.truncates()) => {
            return "a division of integers drops the fraction".to_owned();
        }
        _ if literal.is_zero() => return "it is zero, but the true value is not".to_owned(),
        _ if truth.is_zero() => return "the true value is zero".to_owned(),
        _ if only_sign() && literal.is_positional() => return "the sign is wrong".to_owned(),
        _ if !finding.edits.is_empty()
            && !finding.edits.iter().any(|edit| is_in_mantissa(&edit)) =>
        {
            return "the exponent is wrong".to_owned();
        }
        _ => {}
    }
    let digits = |text: &str| -> Vec<u8> {
        let figures = text.bytes().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0');
        figures.take(literal.digits as usize).collect()
    };
    let has_front_exponent =
        !literal.exponent.is_empty() && literal.exponent.start < literal.mantissa.start;
    let mantissa = |text: &'_ str| match text.split_once(')') {
        Some((_, rest)) if has_front_exponent => digits(rest),
        _ => digits(text),
    };
    let (found, expected) = (mantissa(&finding.found), mantissa(&finding.expected));
    let is_same = found.iter().zip(&expected).all(|(a, b)| a == b)
        && found.len().min(expected.len()) > WITNESS_DIGITS;
    let told =
        digit_slip(&found, &expected).or(is_same.then_some("the point is in the wrong place"));
    match (told.filter(|_| literal.form == Form::Decimal), finding.correct_digits) {
        (Some(told), _) => told.to_owned(),
        (None, 0) => "no digit is right".to_owned(),
        (None, 1) => "only 1 digit is right".to_owned(),
        (None, right) => format!("only {right} digits are right"),
    }
}

/// The one slip that turns these significant digits into those found.
pub(in crate::check) fn digit_slip(found: &[u8], expected: &[u8]) -> Option<&'static str> {
    let first = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
    let (found, expected) = (&found[first..], &expected[first..]);
    // The last digit may differ by rounding.
    let match_on = |a: usize, b: usize, witnesses: usize| {
        let (found, expected) =
            (found.get(a..).unwrap_or_default(), expected.get(b..).unwrap_or_default());
        let length = found.len().min(expected.len());
        length > witnesses && found[..length - 1] == expected[..length - 1]
    };
    match (found, expected) {
        ([a, b, rest @ ..], [c, d, others @ ..])
            if a == d && b == c && (rest == others || match_on(2, 2, 0)) =>
        {
            Some("two digits are swapped")
        }
        ([_, rest @ ..], [_, others @ ..]) if rest == others && rest.len() >= WITNESS_DIGITS => {
            Some("one digit is mistyped")
        }
        _ if match_on(1, 1, WITNESS_DIGITS) => Some("one digit is mistyped"),
        _ if match_on(0, 1, WITNESS_DIGITS) => Some("a digit is left out"),
        _ if match_on(1, 0, WITNESS_DIGITS) => Some("there is a digit too many"),
        _ => None,
    }
}

/// The line of another literal of the same magnitude, which is right where this one is wrong.
fn right_copy(document: &Document, claim: &Claim, finding: &Finding) -> Option<usize> {
    let (truth, bits) = (claim.truth.abs(), claim.truth.precision());
    let is_right = |&position: &usize| {
        let other = &document.literals[position];
        let is_telling =
            other.is_positional() && other.digits as usize > finding.correct_digits + 1;
        position != claim.position
            && is_telling
            && (other.digits + 2 >= document.literals[claim.position].digits)
            && other.value(&document.literals, &document.view, bits).is_some_and(|value| {
                least_quotient(&(&value.abs() - &truth), &other.unit(bits)) <= 1.0
            })
    };
    let literal = document.literals[claim.position].core();
    let size = Signed::of(&truth).size;
    let tolerance = if literal.is_precise { literal.grain().max(1e-13) } else { 1e-13 };
    let is_typo = finding.correct_digits > 0;
    let copy = document.near(size, tolerance).take(COPIES_TRIED).find(is_right);
    copy.filter(|_| is_typo).map(|position| document.line_of(position))
}
