//! Checks the tables that we wrote, against the request that each carries.
//!
//! Such a table claims to be what its request prints, so a number that differs is wrong, even in
//! its last place.

mod header;
mod refined;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::path::Path;

use self::header::Header;
use super::align::{self, Alignment, Cell, Key};
use super::asked::Asked;
use super::cubature::Expected;
use super::judge::{self, Claim, GUARD_DIGITS, Gap, Label, Mark, Standard, bits_for};
use super::literal::{Form, Literal};
use super::report::{CheckedTable, Heading};
use super::source::{Document, Source};
use crate::base::options::Rounding;
use crate::output::column::NamedColumn;
use crate::{Cubature, CubatureTable, Error, FloatType, Limits, Request, Result};

/// A request is run if it prints at most so many digits more than four times the text under it.
/// So a short file cannot ask for long work.
const SPARE_DIGITS: usize = 1_000_000;
pub(super) const ROLES: [&str; 3] = ["node", "weight", "embedded weight"];

/// A header in the last document, and the text under it.
struct Stored<'a> {
    documents: &'a [Document],
    header: &'a Header,
    region: Range<usize>,
}

/// Checks each of our tables in the last document, and marks its literals as `claimed`. A table of
/// another rule than the one asked for is left to the search.
pub(super) fn check(
    documents: &[Document],
    claimed: &mut [bool],
    asked: Option<&Asked>,
    expected: Expected,
    limits: &Limits,
) -> Result<Vec<CheckedTable>> {
    let document = &documents[documents.len() - 1];
    let headers = header::headers(document.source.text());
    let mut tables = Vec::new();
    let mut spare_digits = SPARE_DIGITS;
    for (index, header) in headers.iter().enumerate() {
        let end = headers
            .get(index + 1)
            .map_or(document.view.len(), |next| next.start.min(next.span.start));
        let stored = Stored { documents, header, region: header.start..end.max(header.start) };
        let table = match header.verb() {
            "cubature" | "refine" if asked.is_some() && !expected.is_some() => Ok(None),
            "cubature" | "refine" => {
                stored.cubature(expected, limits, &mut spare_digits, claimed).map(Some)
            }
            _ if asked.is_none() && expected.is_some() => Ok(None),
            _ => stored.rule(asked, limits, &mut spare_digits, claimed),
        };
        tables.extend(table.map_err(|error| {
            let (line, _) = document.locate(header.span.start);
            Error::new(error.kind(), format!("{}:{line}: {error}", document.source.name()))
        })?);
    }
    Ok(tables)
}

impl Stored<'_> {
    fn document(&self) -> &Document {
        &self.documents[self.documents.len() - 1]
    }

    fn folder(&self) -> &Path {
        self.document().source.path.parent().unwrap_or(Path::new(""))
    }

    /// The positions of the literals that may be the table's.
    fn numbers(&self) -> impl Iterator<Item = usize> {
        let literals = &self.document().literals;
        let first_at = |offset: usize| {
            literals.partition_point(|literal| (literal.span.start as usize) < offset)
        };
        // Every number that we print has a point or an exponent, but for 0.
        let is_number = |position: &usize| {
            let literal = &literals[*position];
            !self.header.span.contains(&(literal.span.start as usize))
                && (literal.is_zero() || literal.is_positional() && literal.form != Form::Integer)
        };
        (first_at(self.region.start)..first_at(self.region.end)).filter(is_number)
    }

    fn rule(
        &self,
        asked: Option<&Asked>,
        limits: &Limits,
        spare_digits: &mut usize,
        claimed: &mut [bool],
    ) -> Result<Option<CheckedTable>> {
        let mut request = Request::from_command(&self.header.command, self.folder())?;
        if asked.is_some_and(|asked| !asked.is_request(&request)) {
            return Ok(None);
        }
        let settings = &mut request.settings;
        (settings.limits, settings.rows) = (limits.clone(), self.header.rows.clone());
        let n = settings.nodes.unwrap_or(0);
        crate::base::limits::check(n, limits.nodes, "nodes in one rule", "mend the request")?;
        settings.check_table_size([n].into_iter())?;
        let rows = settings.rows.as_ref().map_or(n, |rows| rows.clone().count().min(n));
        let numbers = if settings.extras.collocation { rows.saturating_mul(n) } else { rows };
        self.afford(numbers, settings.rounding.unwrap_or(Rounding::DEFAULT), spare_digits)?;
        let table = request.table()?;
        let heading = Heading::of(&table, self.document().source.name(), 0);
        Ok(Some(self.compare(&table.columns, table.header.rounding)?.judge(heading, claimed)))
    }

    fn cubature(
        &self,
        expected: Expected,
        limits: &Limits,
        spare_digits: &mut usize,
        claimed: &mut [bool],
    ) -> Result<CheckedTable> {
        let mut make = || {
            let request = Cubature::from_command(&self.header.command, self.folder())?;
            self.afford(request.settings.size(), request.settings.rounding, spare_digits)?;
            let table = request.limits(limits.clone()).table()?;
            Ok((self.compare(&table.columns, table.rounding)?, table))
        };
        let heading = |table: &CubatureTable| Heading {
            accuracy: table.accuracy(),
            ..Heading::of_cubature(
                self.document().source.name(),
                0,
                table.region(),
                table.size(),
                table.degree(),
            )
        };
        let mut table = match make() {
            Ok((comparison, table)) if table.kind().is_some() || comparison.mostly_agrees() => {
                comparison.judge(heading(&table), claimed)
            }
            Err(error) if self.header.verb() != "refine" => return Err(error),
            // The file that was refined is gone, or is another by now.
            _ => refined::check(self, limits, claimed)?,
        };
        let fault = |(first, degree)| expected.degree_fault(self.documents, first, degree);
        table.findings.splice(..0, self.numbers().next().zip(table.degree).and_then(fault));
        Ok(table)
    }

    fn afford(&self, rows: usize, rounding: Rounding, spare_digits: &mut usize) -> Result<()> {
        let (digits, bytes) = (rounding.digits(), self.region.len());
        let excess = rows.saturating_mul(digits).saturating_sub(4 * bytes);
        *spare_digits = spare_digits.checked_sub(excess).ok_or_else(|| {
            Error::past_limit(format!(
                "the request is for {rows} rows of {digits} digits, far more than the {bytes} bytes under it; \
                 check the whole table"
            ))
        })?;
        Ok(())
    }

    fn compare(&self, columns: &[NamedColumn], rounding: Rounding) -> Result<Comparison<'_>> {
        let first_row = self.header.rows.as_ref().map_or(0, |rows| rows.start() - 1);
        let (printed, cells) = expected(columns, first_row, rounding)?;
        let (document, literals) = (self.document(), &self.document().literals);
        let keyed =
            |position: usize| (position, key(document, &literals[position], rounding.float_type()));
        let found: Vec<_> = self.numbers().map(keyed).collect();
        let alignment =
            align::align(&cells, cells.len() / columns[0].column.len(), literals, &found);
        Ok(Comparison { stored: self, rounding, printed, cells, alignment })
    }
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
fn expected(
    columns: &[NamedColumn],
    first_row: usize,
    rounding: Rounding,
) -> Result<(Document, Vec<Cell>)> {
    let (mut text, mut cells) = (String::new(), Vec::new());
    for row in 0..columns[0].column.len() {
        for (column, named) in columns.iter().enumerate() {
            let role = match named.label.cell {
                "embedded_weight" => ROLES[2],
                "barycentric_weight" => "barycentric weight",
                "differentiation" => "differentiation row",
                "integration" => "integration row",
                role => role,
            };
            for number in named.column.get(row).unwrap_or_default().split(' ') {
                text.extend([number, "\n"]);
                cells.push(Cell { label: Label { role, row: first_row + row }, column, key: 0 });
            }
        }
    }
    let unlimited = Limits { file_size: usize::MAX, digits: usize::MAX, ..Limits::default() };
    let document = Document::scan(Source::from_text("table.json", &text)?, &unlimited)?;
    for (cell, literal) in cells.iter_mut().zip(&document.literals) {
        cell.key = key(&document, literal, rounding.float_type());
    }
    Ok((document, cells))
}

/// A stored table, lined up with what it should be.
struct Comparison<'a> {
    stored: &'a Stored<'a>,
    rounding: Rounding,
    printed: Document,
    cells: Vec<Cell>,
    alignment: Alignment,
}

impl Comparison<'_> {
    fn mostly_agrees(&self) -> bool {
        2 * self.alignment.same.len() > self.cells.len().max(self.stored.numbers().count())
    }

    fn judge(self, heading: Heading, claimed: &mut [bool]) -> CheckedTable {
        let Self { stored, rounding, printed, cells, mut alignment } = self;
        let (Stored { documents, header, region }, document) = (stored, stored.document());
        let (index, literals, digits) =
            (documents.len() - 1, &document.literals, rounding.digits());
        let is_excerpt =
            !alignment.missing.is_empty() && document.view[region.clone()].contains(&b'~');
        if is_excerpt {
            alignment.missing.clear();
        }

        let bits = bits_for(digits + 2 * GUARD_DIGITS);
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
        conventions.extend(
            header.rows.iter().map(|rows| format!("rows {}..{}", rows.start(), rows.end())),
        );
        conventions.extend(is_excerpt.then(|| "excerpt".to_owned()));
        let line = positions
            .min()
            .map_or_else(|| document.locate(header.span.start).0, |at| document.line_of(at));
        let heading = Heading { conventions, line, ..heading };
        let mut checked =
            judge::judge(documents, heading, &claims, &gaps, Standard::Changed(digits as u32));
        checked.entries += alignment.same.len();
        if checked.findings.is_empty() {
            checked.correct_digits = digits;
        }
        checked.worst_ulps = checked.worst_ulps.max(rounding_ulps(rounding, &printed));
        checked
    }
}

/// A bound on the error of the table's rounding, in ulps of f64.
fn rounding_ulps(rounding: Rounding, printed: &Document) -> f64 {
    let double = f64::from(f64::MANTISSA_DIGITS);
    match rounding.float_type() {
        Some(float_type) => (double - f64::from(Rounding::Type(float_type).bits()) - 1.0).exp2(),
        None => {
            let ulps = |literal: &Literal| {
                let binade = (literal.size / std::f64::consts::LN_2).floor() + 1.0;
                (literal.unit_size() / std::f64::consts::LN_2 - 1.0 - binade + double).exp2()
            };
            let is_full = |literal: &&Literal| literal.digits as usize == rounding.digits();
            printed.literals.iter().filter(is_full).map(ulps).fold(0.0, f64::max)
        }
    }
}
