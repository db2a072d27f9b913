//! Checks the tables that we wrote, against the request that each carries.
//!
//! Such a table claims to be what its request prints, so a number that differs is wrong, even in
//! its last place.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::{Range, RangeInclusive};
use std::path::Path;

use super::align::{self, Cell, Key};
use super::asked::Asked;
use super::judge::{self, Claim, GUARD_DIGITS, Gap, Label, Mark, Standard, bits_for};
use super::literal::{Form, Literal};
use super::report::{CheckedTable, Heading};
use super::source::{Document, Source};
use crate::base::options::Rounding;
use crate::{Error, FloatType, Limits, Request, Result, Table};

const COMMAND: &str = "exactquad rule ";
const MARKERS: [&str; 4] = ["#", "//", "!", "%"];
/// A request is run if it prints at most so many digits more than four times the text under it.
/// So a short file cannot ask for long work.
const SPARE_DIGITS: usize = 1_000_000;
/// No header line of ours is longer, but for its expressions.
const HEADER_BYTES: usize = 64;
pub(super) const ROLES: [&str; 3] = ["node", "weight", "embedded weight"];

struct Header {
    command: String,
    /// Of the command.
    span: Range<usize>,
    /// Where the table's numbers may begin.
    start: usize,
    rows: Option<RangeInclusive<usize>>,
}

/// Checks each of our tables in the last document, and marks its literals as `claimed`. A table of
/// another rule than the one asked for is left to the search.
pub(super) fn check(
    documents: &[Document],
    claimed: &mut [bool],
    asked: Option<&Asked>,
    limits: &Limits,
) -> Result<Vec<CheckedTable>> {
    let document = &documents[documents.len() - 1];
    let headers = headers(document.source.text());
    let mut tables = Vec::new();
    let mut spare_digits = SPARE_DIGITS;
    for (index, header) in headers.iter().enumerate() {
        let end = headers
            .get(index + 1)
            .map_or(document.view.len(), |next| next.start.min(next.span.start));
        let region = header.start..end.max(header.start);
        let in_place = |error: Error| {
            let (line, _) = document.locate(header.span.start);
            Error::new(error.kind(), format!("{}:{line}: {error}", document.source.name()))
        };
        let folder = document.source.path.parent().unwrap_or(Path::new(""));
        let mut request = Request::from_command(&header.command, folder).map_err(in_place)?;
        if asked.is_some_and(|asked| !asked.is_request(&request)) {
            continue;
        }
        (request.settings.limits, request.settings.rows) = (limits.clone(), header.rows.clone());
        afford(&request, region.len(), &mut spare_digits).map_err(in_place)?;
        let table = request.table().map_err(in_place)?;
        tables.push(compare(documents, &table, header, region, claimed)?);
    }
    Ok(tables)
}

fn afford(request: &Request, bytes: usize, spare_digits: &mut usize) -> Result<()> {
    let n = request.settings.nodes.unwrap_or(0);
    crate::base::limits::check(
        n,
        request.settings.limits.nodes,
        "nodes in one rule",
        "mend the request",
    )?;
    request.settings.check_table_size([n].into_iter())?;
    let rows = request.settings.rows.as_ref().map_or(n, |rows| rows.clone().count().min(n));
    let digits = request.settings.rounding.unwrap_or(Rounding::DEFAULT).digits();
    *spare_digits = spare_digits.checked_sub((rows * digits).saturating_sub(4 * bytes)).ok_or_else(|| {
        Error::past_limit(format!(
            "the request is for {rows} rows of {digits} digits, far more than the {bytes} bytes under it; \
             check the whole table"
        ))
    })?;
    Ok(())
}

fn headers(text: &str) -> Vec<Header> {
    let mut headers: Vec<Header> = Vec::new();
    for (at, _) in text.match_indices(COMMAND) {
        let floor = headers.last().map_or(0, |last| last.span.end);
        if floor <= at {
            headers.extend(in_comment(text, at).or_else(|| in_json(text, at, floor)));
        }
    }
    headers
}

fn in_comment(text: &str, at: usize) -> Option<Header> {
    let above = comment_before(&text[..at], "request:")?;
    let length = text[at..].find(['\n', '\r']).unwrap_or(text.len() - at);
    let (before, last_word) = above.trim_end().split_at(
        above.trim_end().trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').len(),
    );
    let rows = comment_before(before, "rows:")
        .and(last_word.split_once(".."))
        .and_then(|(first, last)| Some(first.parse().ok()?..=last.parse().ok()?));
    // A spreadsheet pads the line with empty cells.
    let command = text[at..at + length].trim_end_matches([' ', '\t', ',', ';']).to_owned();
    Some(Header { command, span: at..at + length, start: at + length, rows })
}

/// If `text` ends with a comment's mark and this field's name, first in their line, the text above.
fn comment_before<'a>(text: &'a str, field: &str) -> Option<&'a str> {
    let blanks = [' ', '\t'];
    let marked = text.trim_end_matches(blanks).strip_suffix(field)?.trim_end_matches(blanks);
    let above =
        MARKERS.iter().find_map(|marker| marked.strip_suffix(marker))?.trim_end_matches(blanks);
    (above.is_empty() || above.ends_with(['\n', '\r'])).then_some(above)
}

/// `floor` is the end of the request before this one.
fn in_json(text: &str, at: usize, floor: usize) -> Option<Header> {
    let key = text[..at].strip_suffix('"')?.trim_end().strip_suffix(':')?.trim_end();
    let before = key.strip_suffix("\"request\"")?;
    let mut strings = serde_json::Deserializer::from_str(&text[at - 1..]).into_iter::<String>();
    let command = strings.next()?.ok()?;
    let end = at - 1 + strings.byte_offset();
    let following = text[end..].trim_start_matches([',', ' ', '\t', '\r', '\n']);
    let rows = following.strip_prefix("\"rows\"").and_then(|rest| {
        let list = rest.get(..rest.len().min(HEADER_BYTES))?.split_once('[')?.1.split_once(']')?.0;
        let (first, last) = list.split_once(',')?;
        Some(first.trim().parse().ok()?..=last.trim().parse().ok()?)
    });
    // A tool that sorts the keys puts the nodes before the request.
    let object = before.get(floor..)?.rfind(['{', '}']).map_or(before.len(), |brace| floor + brace);
    let first_column = ["\"embedded_weights\"", "\"nodes\""]
        .iter()
        .filter_map(|key| before[object..].find(key))
        .min();
    Some(Header {
        command,
        span: at..end,
        start: first_column.map_or(end, |start| object + start),
        rows,
    })
}

/// The same for literals of the same value or, in a binary type, of the same bits.
fn key(document: &Document, literal: &Literal, float_type: Option<FloatType>) -> Key {
    let mut hasher = DefaultHasher::new();
    if literal.is_zero() {
        return 0;
    }
    let bits = bits_for(literal.digits as usize + 2 * GUARD_DIGITS);
    let value = |_| literal.value(&document.literals, &document.view, bits);
    if let Some((float_type, value)) = float_type.zip(float_type.and_then(value)) {
        judge::nearest(&value, float_type).mid().to_string_radix(16, Some(32)).hash(&mut hasher);
    } else {
        let figures = literal.figures(&document.view);
        let significant = &figures[figures.len().saturating_sub(literal.digits as usize)..];
        let zeros = significant.iter().rev().take_while(|&&figure| figure == b'0').count();
        let digits = &significant[..significant.len() - zeros];
        (literal.negative, digits, i64::from(literal.place) + zeros as i64).hash(&mut hasher);
    }
    hasher.finish()
}

/// The table's numbers, row by row, as a document; and the cell of each.
fn expected(table: &Table) -> Result<(Document, Vec<Cell>)> {
    let columns = [Some(table.nodes()), Some(table.weights()), table.embedded_weights()];
    let first_row = table.header.rows.as_ref().map_or(0, |rows| rows.start() - 1);
    let (mut text, mut cells) = (String::new(), Vec::new());
    for row in 0..table.nodes().len() {
        for (column, numbers) in columns.iter().flatten().enumerate() {
            for number in numbers.get(row).unwrap_or_default().split(' ') {
                text.extend([number, "\n"]);
                cells.push(Cell {
                    label: Label { role: ROLES[column], row: first_row + row },
                    column,
                    key: 0,
                });
            }
        }
    }
    let unlimited = Limits { file_size: usize::MAX, digits: usize::MAX, ..Limits::default() };
    let document = Document::scan(Source::from_text("table.json", &text)?, &unlimited)?;
    for (cell, literal) in cells.iter_mut().zip(&document.literals) {
        cell.key = key(&document, literal, table.float_type());
    }
    Ok((document, cells))
}

fn compare(
    documents: &[Document],
    table: &Table,
    header: &Header,
    region: Range<usize>,
    claimed: &mut [bool],
) -> Result<CheckedTable> {
    let (index, document) = (documents.len() - 1, &documents[documents.len() - 1]);
    let (printed, cells) = expected(table)?;
    let literals = &document.literals;
    let first_at =
        |offset: usize| literals.partition_point(|literal| (literal.span.start as usize) < offset);
    // Every number that we print has a point or an exponent, but for 0.
    let is_number = |position: &usize| {
        let literal = &literals[*position];
        !header.span.contains(&(literal.span.start as usize))
            && (literal.is_zero() || literal.is_positional() && literal.form != Form::Integer)
    };
    let keyed =
        |position: usize| (position, key(document, &literals[position], table.float_type()));
    let found: Vec<_> =
        (first_at(region.start)..first_at(region.end)).filter(is_number).map(keyed).collect();
    let mut alignment = align::align(&cells, cells.len() / table.nodes().len(), literals, &found);
    let is_excerpt = !alignment.missing.is_empty() && document.view[region].contains(&b'~');
    if is_excerpt {
        alignment.missing.clear();
    }

    let bits = bits_for(table.digits() + 2 * GUARD_DIGITS);
    let truth = |cell: usize| {
        let value = printed.literals[cell].value(&printed.literals, &printed.view, bits);
        value.unwrap_or_else(|| crate::Ball::whole_line(bits))
    };
    let claim = |&(position, cell): &(usize, usize), mark: Mark| Claim {
        document: index,
        position,
        label: cells[cell].label,
        truth: truth(cell),
        mark,
    };
    let changed = alignment.changed.iter().map(|pair| claim(pair, Mark::None));
    let claims: Vec<Claim> =
        changed.chain(alignment.extra.iter().map(|pair| claim(pair, Mark::Extra))).collect();
    let gap = |(position, missing): &(Option<usize>, Vec<usize>)| Gap {
        document: index,
        offset: position
            .map_or(header.span.start, |position| literals[position].span.start as usize),
        label: cells[missing[0]].label,
        truth: truth(missing[0]),
        count: missing.len(),
    };
    let gaps: Vec<Gap> = alignment.missing.iter().map(gap).collect();
    let positions = alignment
        .same
        .iter()
        .map(|(position, _)| *position)
        .chain(claims.iter().map(|c| c.position));
    positions.clone().for_each(|position| claimed[position] = true);

    let mut conventions = vec!["its own request".to_owned()];
    conventions
        .extend(header.rows.iter().map(|rows| format!("rows {}..{}", rows.start(), rows.end())));
    conventions.extend(is_excerpt.then(|| "excerpt".to_owned()));
    let line = positions
        .min()
        .map_or_else(|| document.locate(header.span.start).0, |at| document.line_of(at));
    let heading = Heading { conventions, ..Heading::of(table, document.source.name(), line) };
    let mut checked =
        judge::judge(documents, heading, &claims, &gaps, Standard::Changed(table.digits() as u32));
    checked.entries += alignment.same.len();
    if checked.findings.is_empty() {
        checked.correct_digits = table.digits();
    }
    checked.worst_ulps = checked.worst_ulps.max(rounding_ulps(table, &printed));
    Ok(checked)
}

/// A bound on the error of the table's rounding, in ulps of f64.
fn rounding_ulps(table: &Table, printed: &Document) -> f64 {
    let double = f64::from(f64::MANTISSA_DIGITS);
    match table.float_type() {
        Some(float_type) => (double - f64::from(Rounding::Type(float_type).bits()) - 1.0).exp2(),
        None => {
            let ulps = |literal: &Literal| {
                let binade = (literal.size / std::f64::consts::LN_2).floor() + 1.0;
                (literal.unit_size() / std::f64::consts::LN_2 - 1.0 - binade + double).exp2()
            };
            let is_full = |literal: &&Literal| literal.digits as usize == table.digits();
            printed.literals.iter().filter(is_full).map(ulps).fold(0.0, f64::max)
        }
    }
}
