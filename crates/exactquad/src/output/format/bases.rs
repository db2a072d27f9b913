//! The comparison of bases.

use std::fmt::{self, Display, Formatter};

use super::comment::Comment;
use super::header::{self, Field};
use super::json::{self, Object};
use super::latex::{self, Cell, Grid};
use super::listing::csv_text;
use super::{Format, displayed, for_tables_only};
use crate::{BasisReport, Result};

pub(super) fn in_format(report: &BasisReport, format: Format) -> Result<impl Display> {
    let write = match format {
        Format::Text => text,
        Format::Csv => csv,
        Format::Json => json,
        Format::Latex => latex,
        _ => return Err(for_tables_only(format)),
    };
    Ok(displayed(move |f| write(report, f)))
}

/// The `text` format.
impl Display for BasisReport {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        text(self, f)
    }
}

fn fields(report: &BasisReport) -> Vec<Field> {
    let mut fields = header::of_subject(&report.heading.subject);
    fields.push(("n", report.n.to_string()));
    fields.push(("accuracy", report.accuracy().to_string()));
    fields.push(("entries", "correct digits of the worst node or weight, by working bits".into()));
    fields
}

fn verdict(report: &BasisReport) -> Vec<Field> {
    let answer = match report.is_independent() {
        true => "yes; all bases give one rule, and their digits rise with the precision",
        false => "no",
    };
    let faults = report.faults().iter().map(|fault| ("fault", fault.clone()));
    [("independent", answer.to_owned())].into_iter().chain(faults).collect()
}

/// The names of the columns, and then a row for each basis.
fn rows(report: &BasisReport, name: fn(&str) -> String, breakdown: &str) -> Vec<Vec<String>> {
    let titles = [name("basis")].into_iter().chain(report.bits().iter().map(ToString::to_string));
    let cell = |digits: &Option<f64>| digits.map_or(breakdown.to_owned(), |d| format!("{d:.1}"));
    let body = report.bases().iter().zip(report.digits());
    let body =
        body.map(|(basis, row)| [name(basis)].into_iter().chain(row.iter().map(cell)).collect());
    [titles.collect()].into_iter().chain(body).collect()
}

fn text(report: &BasisReport, f: &mut Formatter) -> fmt::Result {
    Comment::HASH.write(f, &fields(report))?;
    let rows = rows(report, str::to_owned, "fails");
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    for row in &rows {
        write!(f, "{:1$}", row[0], width(0))?;
        (1..row.len()).try_for_each(|column| write!(f, "  {:>1$}", row[column], width(column)))?;
        f.write_str("\n")?;
    }
    Comment::HASH.write(f, &verdict(report))
}

fn csv(report: &BasisReport, f: &mut Formatter) -> fmt::Result {
    Comment::CSV.write(f, &[fields(report), verdict(report)].concat())?;
    rows(report, csv_text, "").iter().try_for_each(|row| writeln!(f, "{}", row.join(",")))
}

fn latex(report: &BasisReport, f: &mut Formatter) -> fmt::Result {
    Comment::PERCENT.write(f, &[fields(report), verdict(report)].concat())?;
    let mut body = rows(report, str::to_owned, "\\mbox{fails}");
    let mut titles = body.remove(0);
    titles[0] = latex::verbatim(&titles[0]);
    let digits = |math: &String| Cell::Formula { math: math.clone(), text: String::new() };
    let rows = || {
        body.iter().map(|row| {
            [Cell::Text(&row[0])].into_iter().chain(row[1..].iter().map(digits)).collect()
        })
    };
    Grid { titles, rows, first_row: None }.write(f)
}

fn json(report: &BasisReport, f: &mut Formatter) -> fmt::Result {
    let mut object = Object::begin(f)?;
    object.subject(&report.heading.subject)?;
    object.member("n", report.n)?;
    object.member("accuracy", report.accuracy().name())?;
    object.member("bases", report.bases())?;
    object.member("bits", report.bits())?;
    object.lines("digits", report.digits().iter().map(|row| json::inline(&row.clone().into())))?;
    object.member("independent", report.is_independent())?;
    object.optional("faults", report.faults())?;
    object.end()?;
    f.write_str("\n")
}
