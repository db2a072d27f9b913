//! Estimates from above how wide a formula is, in points of 10-point Computer Modern.

use std::iter::Peekable;
use std::str::Chars;

pub(super) const TYPEWRITER_WIDTH: f64 = 5.25;
const DIGIT: f64 = 5.01;
/// Also a comma, and a thin space.
const POINT: f64 = 2.8;
/// A sign, and nearly any letter.
const LETTER: f64 = 7.8;
/// A sign with the space on both sides, a root sign, and any bracket that grows.
const OPERATOR: f64 = 12.3;
/// The size of exponents and of fractions within a line.
const SCRIPT: f64 = 0.81;
/// Beside a fraction or an exponent.
const PADDING: f64 = 2.4;

/// The widths of the pieces between which TeX may break a line.
pub(super) fn terms(math: &str) -> Vec<f64> {
    let mut rest = math.chars().peekable();
    let (mut terms, mut brackets) = (vec![0.0], 0_usize);
    while let Some(&next) = rest.peek() {
        let last = terms.len() - 1;
        let is_sign = "+-".contains(next);
        if is_sign && terms == [0.0] {
            rest.next();
            terms[last] += LETTER;
            continue;
        }
        terms[last] += atom(&mut rest, &mut brackets);
        if is_sign && brackets == 0 {
            terms.push(0.0);
        }
    }
    terms
}

/// Takes a character, a group in braces, or a command with its arguments.
fn atom(rest: &mut Peekable<Chars>, brackets: &mut usize) -> f64 {
    match rest.next().unwrap_or(' ') {
        ' ' => 0.0,
        '0'..='9' => DIGIT,
        '.' | ',' => POINT,
        '+' | '-' => OPERATOR,
        '^' | '_' => SCRIPT * atom(rest, brackets),
        '{' => {
            let mut width = 0.0;
            while rest.peek().is_some() && rest.next_if_eq(&'}').is_none() {
                width += atom(rest, brackets);
            }
            width
        }
        '\\' => {
            let name: String =
                std::iter::from_fn(|| rest.next_if(char::is_ascii_alphabetic)).collect();
            match name.as_str() {
                "frac" => SCRIPT * atom(rest, brackets).max(atom(rest, brackets)) + PADDING,
                "left" | "right" => {
                    *brackets =
                        if name == "left" { *brackets + 1 } else { brackets.saturating_sub(1) };
                    rest.next();
                    OPERATOR
                }
                "times" | "cdot" | "sqrt" => OPERATOR,
                "" | "mathrm" | "mbox" | "hat" | "operatorname" => 0.0,
                // A function is as long as its name, and a Greek letter is shorter.
                _ => DIGIT * name.len() as f64 + POINT,
            }
        }
        _ => LETTER,
    }
}
