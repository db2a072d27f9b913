//! Cuts lines into cells, in each of the ways that the text allows.

use std::borrow::Cow;

use super::lines::{Document, Line};
use super::number::{Decimal, has_decimal_comma};
use super::sheet::{Row, Sheet, is_known_name};
use super::{Fault, quote};
use crate::{ErrorKind, Limits};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Mark(char),
    /// Blanks, except those within an expression such as `1 - ln(2)`.
    Blanks,
    /// Each line is one cell.
    None,
}

/// The result of `layout` under the one reading of the document for which it succeeds.
pub(super) fn only_reading<T>(
    document: &Document,
    limits: &Limits,
    layout: impl Fn(&Sheet) -> Result<T, Fault>,
) -> Result<T, Fault> {
    let read = |separator| layout(&sheet(document, separator, limits)?);
    let (first, second) = separators(document);
    let Some(second) = second else { return read(first) };
    match (read(first), read(second)) {
        (Ok(_), Ok(_)) => Err(ambiguity(document, first)),
        (Err(fault), _) if fault.kind == ErrorKind::PastLimit => Err(fault),
        (Ok(value), _) | (_, Ok(value)) => Ok(value),
        (Err(fault), _) => Err(fault),
    }
}

fn ambiguity(document: &Document, first: Separator) -> Fault {
    let mark = if first == Separator::Blanks { ' ' } else { ',' };
    let mut lines = document.rows.iter();
    let line = lines.find(|line| content(line.text).contains(mark)).unwrap_or(&document.rows[0]);
    let text = quote(line.text.trim());
    Fault::at(
        line.number,
        match first {
            Separator::Blanks => format!(
                "{text} may be one expression or several entries; put semicolons between \
                 entries, or make `sep=;` the first line if each line is one entry"
            ),
            _ => format!(
                "the comma in {text} may separate two entries or be a decimal comma; make `sep=,` \
                 the first line if it separates, or `sep=;` if it is decimal"
            ),
        },
    )
}

/// A line without the marks that only end it.
fn content(line: &str) -> &str {
    line.trim_end_matches(|c: char| c.is_whitespace() || c == ',' || c == ';').trim_start()
}

/// The likely separator, and another if the text does not rule it out.
fn separators(document: &Document) -> (Separator, Option<Separator>) {
    if let Some(mark) = document.separator {
        return (if mark == ' ' { Separator::Blanks } else { Separator::Mark(mark) }, None);
    }
    let lines = || document.rows.iter().map(|line| content(line.text));
    let occurs = |mark: char| lines().any(|line| outside_quotes(line).any(|(_, c)| c == mark));
    if occurs(';') {
        return (Separator::Mark(';'), None);
    }
    // Bars also enclose absolute values, but those of a table stand beside blanks.
    if lines().all(|line| line.contains(" |") || line.matches('|').count() % 2 == 1) {
        return (Separator::Mark('|'), None);
    }
    let words = || lines().flat_map(str::split_whitespace);
    let may_be_decimal = words().all(|word| !word.contains(',') || has_decimal_comma(word));
    if occurs('\t') && !lines().any(|line| line.contains(",\t")) {
        // Numbers lined up with a mixture of tabs and blanks.
        let is_plain = |word| Decimal::parse(word).is_some();
        let is_aligned = lines().any(|line| line.contains(' ')) && words().all(is_plain);
        return (if is_aligned { Separator::Blanks } else { Separator::Mark('\t') }, None);
    }
    if occurs(',') {
        let comma = Separator::Mark(',');
        if !may_be_decimal || lines().any(|line| line.contains('.')) || has_comma_header(document) {
            return (comma, None);
        }
        // Nobody writes 05 or -0 as an entry.
        let is_decimal = |line: &str| {
            let is_padded =
                |after: &str| after.starts_with('0') && after[1..].starts_with(char::is_numeric);
            line.contains(' ') || line.starts_with("-0,") || line.split(',').skip(1).any(is_padded)
        };
        let has_one_name = document.heading.is_some_and(|line| is_known_name(line.text));
        return match has_one_name || lines().any(is_decimal) {
            true => (Separator::Blanks, None),
            false => (comma, Some(Separator::Blanks)),
        };
    }
    let has_columns = || lines().any(|line| blank_cells(line).nth(1).is_some());
    let may_be_whole = lines().all(|line| {
        let cells: Vec<&str> = blank_cells(line).take(64).collect();
        cells.windows(2).all(|pair| !are_surely_apart(pair[0], pair[1]))
    });
    (Separator::Blanks, (may_be_whole && has_columns()).then_some(Separator::None))
}

fn has_comma_header(document: &Document) -> bool {
    let names = |line: Line| line.text.contains(',') && line.text.split(',').any(is_known_name);
    let is_terse = |line: Line| line.text.contains(',') && !line.text.trim().contains(' ');
    document.heading.or(document.comment).is_some_and(names)
        || document.heading.is_some_and(is_terse)
}

/// Whether nobody would write these two, with a blank between, as one expression.
fn are_surely_apart(left: &str, right: &str) -> bool {
    let starts_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let is_number = |text: &str| !text.contains(|c: char| c.is_alphabetic() && !"eEdD".contains(c));
    starts_number(right) || is_number(left) && is_number(right) || right.starts_with('"')
}

/// The characters that are neither within double quotes nor within round brackets.
fn outside_quotes(line: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut is_quoted, mut depth) = (false, 0usize);
    line.char_indices().filter(move |&(_, c)| {
        match c {
            '"' => is_quoted = !is_quoted,
            '(' if !is_quoted => depth += 1,
            ')' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        !is_quoted && depth == 0
    })
}

/// The pieces of `line` between the places that `cuts` gives.
fn between(line: &str, cuts: impl Iterator<Item = (usize, char)>) -> impl Iterator<Item = &str> {
    let mut start = 0;
    cuts.chain([(line.len(), ' ')]).map(move |(at, mark)| {
        let piece = &line[start..at];
        start = at + mark.len_utf8();
        piece
    })
}

/// As in a matrix typed into Matlab, `1 -2` is two entries and `1 - 2` is one.
pub(super) fn blank_cells(line: &str) -> impl Iterator<Item = &str> {
    const OPERATORS: [char; 7] = ['+', '-', '*', '/', '^', '×', '·'];
    let separates = move |&(at, c): &(usize, char)| {
        let before = &line[..at];
        if !c.is_whitespace() || before.ends_with(char::is_whitespace) {
            return false;
        }
        let after = line[at..].trim_start();
        let is_signed =
            after.starts_with(['+', '-']) && !after[1..].starts_with(char::is_whitespace);
        let is_exponent = after.strip_prefix(['e', 'E', 'd', 'D']).is_some_and(|power| {
            let power = power.split(char::is_whitespace).next().unwrap_or(power);
            power.parse::<i32>().is_ok()
                && before.bytes().rev().find(|b| !b.is_ascii_digit()) == Some(b'.')
        });
        !before.ends_with(OPERATORS) && !is_exponent && (is_signed || !after.starts_with(OPERATORS))
    };
    between(line, outside_quotes(line).filter(separates))
}

/// The cells of a line, up to the last that is not empty. There are at most `most`.
pub(super) fn cells(line: &str, separator: Separator, most: usize) -> Vec<Cow<'_, str>> {
    let pieces: Vec<&str> = match separator {
        Separator::Mark(mark) => {
            let line = line.trim_end_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
            between(line, outside_quotes(line).filter(|&(_, c)| c == mark)).take(most).collect()
        }
        Separator::Blanks => blank_cells(content(line)).take(most).collect(),
        Separator::None => vec![content(line)],
    };
    let unquoted = pieces.into_iter().map(str::trim).map(|cell| {
        let inside = |mark: char| cell.strip_prefix(mark)?.strip_suffix(mark);
        inside('"').or_else(|| inside('\'')).map_or(cell, str::trim)
    });
    let mut cells: Vec<_> = unquoted.map(Cow::Borrowed).collect();
    while cells.last().is_some_and(|cell| cell.is_empty()) {
        cells.pop();
    }
    cells
}

fn sheet<'a>(
    document: &Document<'a>,
    separator: Separator,
    limits: &'a Limits,
) -> Result<Sheet<'a>, Fault> {
    let mut room = limits.data_entries;
    let mut rows = Vec::with_capacity(document.rows.len());
    for line in &document.rows {
        let cells = cells(line.text, separator, room.saturating_add(1));
        room = room.checked_sub(cells.len()).ok_or_else(|| Fault::too_many_entries(limits))?;
        rows.push(Row { line: line.number, cells });
    }
    // Several tabs in a row may only line up the columns.
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let has_uneven_tabs = rows.iter().any(|row| row.cells.len() != rows[0].cells.len());
    if separator == Separator::Mark('\t')
        && has_uneven_tabs
        && rows.iter().all(|row| filled(row) == filled(&rows[0]))
    {
        rows.iter_mut().for_each(|row| row.cells.retain(|cell| !cell.is_empty()));
    }
    let mut sheet = Sheet::new(rows, separator == Separator::Mark(';'), limits);
    sheet.take_names(document, separator)?;
    sheet.tidy()?;
    Ok(sheet)
}
