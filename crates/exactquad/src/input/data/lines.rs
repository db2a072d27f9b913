//! Sorts the lines of a file into comments, titles and rows of data.

use std::borrow::Cow;

use exactquad_moments::Expr;

use super::{Fault, Matrix, quote, split, units};
use crate::Limits;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

#[derive(Default)]
pub(super) struct Document<'a> {
    /// The separator that a line such as `sep=;` names.
    pub separator: Option<char>,
    /// The last line of words above the data, which may name the columns.
    pub heading: Option<Line<'a>>,
    /// Whether a row of units under it was skipped.
    has_units: bool,
    /// The last comment above the data, without its mark. It too may name the columns.
    pub comment: Option<Line<'a>>,
    /// At least one.
    pub rows: Vec<Line<'a>>,
}

/// What programs write for a value that they lack.
const MISSING: [&str; 9] = ["nan", "na", "n/a", "inf", "infinity", "null", "none", "nil", "?"];

/// Gives each character that has a plain spelling that spelling, and every line the end `\n`.
pub(super) fn normalized(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && !b"\r\x0c\x1a".iter().any(|byte| text.as_bytes().contains(byte)) {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        let rest = &text[at + c.len_utf8()..];
        match c {
            '\r' if rest.starts_with('\n') => {}
            '\r' | '\x0c' | '\u{85}' | '\u{2028}' | '\u{2029}' => plain.push('\n'),
            '\x1a' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {}
            '\u{2010}'..='\u{2013}' | '\u{2212}' => plain.push('-'),
            '\u{201c}'..='\u{201e}' => plain.push('"'),
            '\u{ff01}'..='\u{ff5e}' => plain.extend(char::from_u32(c as u32 - 0xfee0)),
            '\u{a0}' | '\u{2009}' | '\u{202f}' if groups_digits(&plain, rest) => {}
            c if c.is_whitespace() && !c.is_ascii() => plain.push(' '),
            c => plain.push(c),
        }
    }
    plain.into()
}

/// Whether a no-break or thin space stands between a digit and a group of three.
fn groups_digits(before: &str, after: &str) -> bool {
    let group = after.bytes().take(4).take_while(u8::is_ascii_digit).count();
    group == 3 && before.ends_with(|c: char| c.is_ascii_digit())
}

/// The text of a comment line.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    let text = ["#", "%", "!", "//", "```"].iter().find_map(|mark| line.strip_prefix(mark))?;
    // A spreadsheet's #N/A or #DIV/0! stands in the place of an entry.
    let word = text.split([',', ';', '\t', '"']).next().unwrap_or(text).trim_end();
    let is_code = !word.contains(|c: char| c.is_lowercase() || c == ' ') && word.len() > 3;
    let is_error =
        line.starts_with('#') && (word == "N/A" || is_code && word.ends_with(['!', '?']));
    (!is_error).then(|| text.trim())
}

fn without_remark(line: &str) -> &str {
    let starts = [" #", "\t#", " //", "\t//", " %", "\t%", " !", "\t!"].iter();
    let is_remark = |&at: &usize| comment(&line[at..]).is_some() && line[at..].trim() != "%";
    let start = starts.filter_map(|mark| line.find(mark)).filter(is_remark).min();
    &line[..start.unwrap_or(line.len())]
}

/// `[1, 0, 1/3]` or `{1, 0, 1/3}`, as other programs print a list.
fn without_list_brackets(line: &str) -> &str {
    let inside = |open, close| line.trim().strip_prefix(open)?.strip_suffix(close);
    let list = inside('[', ']').or_else(|| inside('{', '}'));
    list.filter(|list| list.contains([',', ' ']) && !list.starts_with(['[', '{'])).unwrap_or(line)
}

/// Which matrix a line such as `# A` or `B =` introduces.
fn matrix_label(line: &str) -> Option<Matrix> {
    match line.trim_matches(|c: char| c.is_whitespace() || "#%\",;:=".contains(c)) {
        "A" => Some(Matrix::A),
        "B" => Some(Matrix::B),
        _ => None,
    }
}

/// The first word of a line, and what follows the mark after it.
fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim_start();
    let (word, rest) = line.split_at(line.find([',', ';', '\t', ' ']).unwrap_or(line.len()));
    let rest = rest.trim_start_matches(' ');
    (word, rest.strip_prefix([',', ';', '\t']).unwrap_or(rest))
}

/// Whether a line begins `matrix,row`, so that each line below is one entry of A or of B.
fn is_entrywise_header(first: &str, rest: &str) -> bool {
    let is = |word: &str, name| word.trim_matches('"').eq_ignore_ascii_case(name);
    is(first, "matrix") && is(first_word(rest).0, "row")
}

/// Refuses an endless number before anything slower looks at it.
pub(super) fn check_word_lengths(text: &str, limits: &Limits) -> Result<(), Fault> {
    let (mut line, mut length) = (1, 0);
    for byte in text.bytes() {
        line += usize::from(byte == b'\n');
        length = if byte <= b' ' || byte == b',' || byte == b';' { 0 } else { length + 1 };
        if length > limits.expression_length {
            return Err(Fault::entry_too_long(line, limits));
        }
    }
    Ok(())
}

impl<'a> Document<'a> {
    /// Keeps, of a file that labels both matrices of a pencil, only `section`.
    pub(super) fn new(
        text: &'a str,
        section: Option<Matrix>,
        limits: &Limits,
    ) -> Result<Self, Fault> {
        let lines = || text.lines().zip(1..).map(|(text, number)| Line { number, text });
        let has = |label| text.lines().any(|line| matrix_label(line) == Some(label));
        let has_both = section.is_some() && has(Matrix::A) && has(Matrix::B);
        let (mut document, mut label) = (Self::default(), None);
        let mut is_entrywise = false;
        for line in lines() {
            let (first, text) = first_word(line.text);
            if section.is_some() && document.rows.is_empty() && is_entrywise_header(first, text) {
                (is_entrywise, document.heading) = (true, Some(Line { text, ..line }));
            } else if let Some(found) = matrix_label(first).filter(|_| is_entrywise) {
                if Some(found) == section {
                    document.add(Line { text, ..line }, limits)?;
                }
            } else if let Some(found) = section.and(matrix_label(line.text)) {
                label = Some((found, line.number));
            } else if !has_both || label.is_none_or(|(label, _)| Some(label) == section) {
                document.add(line, limits)?;
                if let Some((label, number)) = label.filter(|(label, _)| Some(*label) != section) {
                    let name = if label == Matrix::A { "A" } else { "B" };
                    let message =
                        format!("this is the matrix {name}; give the file of A, then that of B");
                    return Err(Fault::at(number, message));
                }
            }
        }
        match (document.rows.is_empty(), document.heading) {
            (false, _) => Ok(document),
            (true, None) => Err(Fault::new("it holds no numbers")),
            (true, Some(Line { number, text })) => Err(Fault::at(
                number,
                format!(
                    "the file holds no row of numbers: {} begins with a word",
                    quote(text.trim())
                ),
            )),
        }
    }

    fn add(&mut self, line: Line<'a>, limits: &Limits) -> Result<(), Fault> {
        let is_above = self.rows.is_empty();
        if let Some(text) = comment(line.text) {
            if is_above {
                self.comment = Some(Line { text, ..line });
            }
            return Ok(());
        }
        let line = Line { text: without_remark(line.text), ..line };
        if is_blank_or_ruled(line.text) {
            return Ok(());
        }
        let is_units = |header: Line| is_row_of_units(line.text, header.text, limits);
        if is_above && !self.has_units && self.heading.is_some_and(is_units) {
            self.has_units = true;
            return Ok(());
        }
        let line = Line { text: without_list_brackets(line.text), ..line };
        if is_above {
            let setting = line.text.trim_start_matches([' ', '"']).strip_prefix("sep=");
            if let Some(separator) = setting.and_then(|rest| rest.chars().next()) {
                self.separator = Some(separator);
                return Ok(());
            }
            if is_heading(line.text, limits) {
                (self.heading, self.has_units) = (Some(line), false);
                return Ok(());
            }
        }
        if self.rows.len() >= limits.data_entries {
            return Err(Fault::too_many_entries(limits));
        }
        self.rows.push(line);
        Ok(())
    }
}

/// An empty row, the bracket around a list, or a rule under a header. A lone dash is rather a missing entry.
fn is_blank_or_ruled(line: &str) -> bool {
    let is_empty = |c: char| c.is_whitespace() || ",;|\"".contains(c);
    line.chars().all(is_empty)
        || matches!(line.trim_matches(is_empty), "[" | "]" | "{" | "}")
        || line.chars().all(|c| is_empty(c) || "-=:+_*".contains(c))
            && ["---", "===", "___", "***"].iter().any(|rule| line.contains(rule))
}

/// Under a mere title, a line such as `nm,counts` is the header itself.
fn is_row_of_units(line: &str, above: &str, limits: &Limits) -> bool {
    let cells = units::cells(line);
    let has_marks = |line: &str| line.trim().contains([',', ';', '\t', '|']);
    // A column without a unit may have an empty cell.
    let fits = match has_marks(line) {
        true => has_marks(above) && cells.len() <= units::cells(above).len(),
        false => cells.len() == units::cells(above).len(),
    };
    match is_heading(without_list_brackets(line), limits) {
        true => fits && units::are_likely_units(&cells),
        false => units::are_surely_units(&cells),
    }
}

/// Whether a line above the data is a title or a header. Skipping a mistyped first entry would
/// shift all the others, so whatever resembles a number counts as data, and fails there.
fn is_heading(line: &str, limits: &Limits) -> bool {
    let mut words =
        line.split(|c: char| c.is_whitespace() || ",;|\"".contains(c)).filter(|w| !w.is_empty());
    let Some(first) = words.next() else { return false };
    let is_constant = |word: &str| Expr::parse(word, None, &limits.expressions()).is_ok();
    let has_digit = first.contains(|c: char| c.is_ascii_digit());
    let resembles_number = first.starts_with(|c: char| c.is_ascii_digit() || "+-.#".contains(c))
        || has_digit && first.contains(['(', '[', '{', '.', '/', '*', '^', '+', '-', '=', '\''])
        || first.split(|c: char| !c.is_alphabetic()).any(|name| name.eq_ignore_ascii_case("pi"))
        || first.contains('(') && split::blank_cells(line).next().is_some_and(is_constant)
        || first.contains('(') && line.split([',', ';']).next().is_some_and(is_constant)
        || MISSING.contains(&first.to_lowercase().as_str());
    if resembles_number || !line.contains(char::is_alphabetic) {
        // `n=20` is a setting, though.
        return first.starts_with(char::is_alphabetic) && first.contains('=');
    }
    // The letters i and e are both constants and names of columns.
    let is_name =
        |word: &str| word.chars().all(|c| c.is_alphabetic() || c == '_') && !is_constant(word);
    !is_constant(first) || first.len() == 1 && words.next().is_some_and(is_name)
}
