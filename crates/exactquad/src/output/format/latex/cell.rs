//! One entry: as a formula on one line, or in pieces that TeX may put on several.

use super::width::{self, TYPEWRITER_WIDTH};
use crate::Entry;
use crate::output::listing::Form;

/// As in printed tables. `check` reads such groups as one number.
const GROUP_DIGITS: usize = 5;
/// Up to this many digits, or letters, stay in one piece.
const LONGEST_WORD: usize = 12;
/// TeX cannot read a source line of any length.
const GROUPS_IN_A_LINE: usize = 200;

#[derive(Clone)]
pub(in crate::output::format) enum Cell<'a> {
    Index(usize),
    /// A rounded number, or the real and the imaginary part of one with a blank between.
    Number(&'a str),
    /// LaTeX, and the same as plain text.
    Formula {
        math: String,
        text: String,
    },
    /// A user's text.
    Text(&'a str),
}

impl<'a> Cell<'a> {
    pub fn of(entry: &'a Entry) -> Self {
        match &entry.form {
            Form::Closed(exact) => {
                Self::Formula { math: exact.to_latex(), text: exact.to_string() }
            }
            Form::Rounded(cell) => Self::Number(cell),
        }
    }

    /// For math mode.
    pub(super) fn math(&self) -> String {
        match self {
            Self::Index(index) => index.to_string(),
            Self::Number(cell) => match parts(cell) {
                (re, None) => decimal(re),
                (re, Some((sign, im))) => format!("{} {sign} {}\\,i", decimal(re), decimal(im)),
            },
            Self::Formula { math, .. } => math.clone(),
            Self::Text(text) => verbatim(text),
        }
    }

    /// That of [`math`](Self::math), in points.
    pub(super) fn width(&self) -> f64 {
        match self {
            Self::Text(text) => TYPEWRITER_WIDTH * text.chars().count() as f64,
            _ => width::terms(&self.math()).iter().sum(),
        }
    }

    /// At least the length of [`broken`](Self::broken) on one line.
    pub(super) fn broken_width(&self) -> f64 {
        let text = match self {
            Self::Formula { text, .. } => TYPEWRITER_WIDTH * text.len() as f64,
            _ => 0.0,
        };
        self.width().max(text) * (1.0 + 1.0 / GROUP_DIGITS as f64)
    }

    /// For a paragraph whose lines have this width.
    pub(super) fn broken(&self, line: f64) -> String {
        match self {
            Self::Index(index) => index.to_string(),
            Self::Number(cell) => match parts(cell) {
                (re, None) => grouped(re),
                (re, Some((sign, im))) => format!("{} ${sign}$ {}$\\,i$", grouped(re), grouped(im)),
            },
            // TeX breaks a formula only between its terms.
            Self::Formula { math, .. } if width::terms(math).iter().all(|term| *term <= line) => {
                format!("${}$", math.replace(" + ", "\n+ ").replace(" - ", "\n- "))
            }
            Self::Formula { text, .. } => broken_verbatim(text),
            Self::Text(text) => broken_verbatim(text),
        }
    }
}

/// The real part, and the sign and size of an imaginary part that is not 0.
fn parts(cell: &str) -> (&str, Option<(char, &str)>) {
    let (re, im) = cell.split_once(' ').unwrap_or((cell, "0"));
    (re, (im != "0").then(|| im.strip_prefix('-').map_or(('+', im), |size| ('-', size))))
}

fn decimal(number: &str) -> String {
    match number.rsplit_once('e') {
        Some((digits, power)) => format!("{digits}\\times 10^{{{power}}}"),
        None => number.to_owned(),
    }
}

/// The decimals stand outside math mode, where a blank both shows and allows a break.
fn grouped(number: &str) -> String {
    let pieces =
        number.split_once('.').and_then(|(whole, rest)| Some((whole, rest.split_once('e')?)));
    let Some((whole, (decimals, power))) = pieces.filter(|(_, (all, _))| all.len() > LONGEST_WORD)
    else {
        return format!("${}$", decimal(number));
    };
    format!("{}.{} $\\times 10^{{{power}}}$", whole.replace('-', "$-$"), in_groups(decimals, 0))
}

/// `digits` in groups, of which the first lacks `short` digits.
fn in_groups(digits: &str, short: usize) -> String {
    let mut text = String::new();
    for (place, digit) in (short..).zip(digits.chars()) {
        if place > 0 && place % GROUP_DIGITS == 0 {
            let ends_line = place % (GROUP_DIGITS * GROUPS_IN_A_LINE) == 0;
            text.push_str(if ends_line { "\\\n " } else { " " });
        }
        text.push(digit);
    }
    text
}

fn escaped(text: &str) -> String {
    let escaped = |c: char| match "\\{}$&#^_~%".contains(c) {
        true => format!("\\symbol{{{}}}", u32::from(c)),
        false => c.to_string(),
    };
    text.chars().map(escaped).collect()
}

/// Text in a formula, character for character.
pub(in crate::output::format) fn verbatim(text: &str) -> String {
    format!("\\texttt{{{}}}", escaped(text))
}

/// Text that may break after each operator or bracket, and between the groups of a long number.
fn broken_verbatim(text: &str) -> String {
    let (mut pieces, mut follows_point) = (Vec::new(), false);
    for piece in text.split_inclusive(|c: char| !c.is_alphanumeric()) {
        let (digits, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_digit).count());
        // Groups are counted from the point.
        let short = if follows_point {
            0
        } else {
            digits.len().next_multiple_of(GROUP_DIGITS) - digits.len()
        };
        let digits =
            if digits.len() > LONGEST_WORD { in_groups(digits, short) } else { digits.into() };
        pieces.push(digits + &escaped(rest));
        follows_point = piece.ends_with('.');
    }
    format!("{{\\ttfamily {}}}", pieces.join("\\allowbreak\n"))
}
