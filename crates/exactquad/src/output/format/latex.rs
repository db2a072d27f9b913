//! The `latex` format.

use std::fmt::{self, Display, Formatter};

use super::comment::Comment;
use super::listing::Listing;
use super::{CellShape, Page, displayed, write_joined};
use crate::Entry;
use crate::output::listing::Form;

/// As many as amsmath's matrices take unless told otherwise.
const MATRIX_COLUMNS: usize = 10;

/// A `tabular` whose cells are formulas.
pub(super) fn tabular<Row>(
    f: &mut Formatter,
    titles: &[String],
    rows: impl Iterator<Item = Row>,
) -> fmt::Result
where
    Row: IntoIterator<Item: Display>,
{
    writeln!(f, "\\begin{{tabular}}{{{}}}\n\\hline", "r".repeat(titles.len()))?;
    writeln!(f, "${}$ \\\\\n\\hline", titles.join("$ & $"))?;
    for row in rows {
        f.write_str("$")?;
        write_joined(f, "$ & $", row)?;
        f.write_str("$ \\\\\n")?;
    }
    f.write_str("\\hline\n\\end{tabular}\n")
}

pub(super) fn tables(f: &mut Formatter, pages: &[Page]) -> fmt::Result {
    for (index, page) in pages.iter().enumerate() {
        f.write_str(if index > 0 { "\n" } else { "" })?;
        Comment::PERCENT.write(f, &page.own_header(Vec::new()))?;
        let rows = page.cells().map(|row| row.flat_map(|cell| cell.split(' ')).map(decimal));
        tabular(f, &titles(page), rows)?;
    }
    Ok(())
}

fn titles(page: &Page) -> Vec<String> {
    let CellShape { is_complex, is_double_double } = page.shape();
    let parts: &[&str] = if is_complex { &["\\mathrm{Re}\\,", "\\mathrm{Im}\\,"] } else { &[""] };
    let halves: &[&str] =
        if is_double_double { &["^\\mathrm{hi}", "^\\mathrm{lo}"] } else { &[""] };
    let mut titles = Vec::new();
    for [_, symbol] in page.values() {
        for part in parts {
            titles.extend(halves.iter().map(|half| format!("{part}{symbol}{half}")));
        }
    }
    titles
}

/// Text in a formula, character for character.
pub(super) fn verbatim(text: &str) -> String {
    let escaped = |c: char| match "\\{}$&#^_~%".contains(c) {
        true => format!("\\symbol{{{}}}", u32::from(c)),
        false => c.to_string(),
    };
    format!("\\texttt{{{}}}", text.chars().map(escaped).collect::<String>())
}

fn decimal(number: &str) -> impl Display {
    displayed(move |f| match number.rsplit_once('e') {
        Some((digits, power)) => write!(f, "{digits}\\times 10^{{{power}}}"),
        None => f.write_str(number),
    })
}

fn entry(entry: &Entry) -> String {
    match &entry.form {
        Form::Closed(exact) => exact.to_latex(),
        Form::Rounded(cell) => match cell.split_once(' ').unwrap_or((cell, "0")) {
            (re, "0") => decimal(re).to_string(),
            (re, im) => {
                let (sign, size) = im.strip_prefix('-').map_or(('+', im), |size| ('-', size));
                format!("{} {sign} {}\\,i", decimal(re), decimal(size))
            }
        },
    }
}

pub(super) fn listing(listing: Listing, f: &mut Formatter) -> fmt::Result {
    Comment::PERCENT.write(f, &listing.fields())?;
    let titles: &[&str] = match listing {
        Listing::Moments(_) => &["k", "\\mu_k"],
        Listing::Recurrence(_) => &["k", "\\alpha_k", "\\beta_k"],
        Listing::Matrices(_) => {
            return listing.matrices().iter().try_for_each(|(name, rows)| matrix(f, name, rows));
        }
    };
    let titles: Vec<String> = titles.iter().map(ToString::to_string).collect();
    let rows = listing.rows().enumerate();
    tabular(
        f,
        &titles,
        rows.map(|(k, row)| [k.to_string()].into_iter().chain(row.into_iter().map(entry))),
    )
}

fn matrix(f: &mut Formatter, name: &str, rows: &[Vec<Entry>]) -> fmt::Result {
    if rows.len() > MATRIX_COLUMNS {
        writeln!(f, "\\setcounter{{MaxMatrixCols}}{{{}}}", rows.len())?;
    }
    writeln!(f, "\\[\n{name} = \\begin{{pmatrix}}")?;
    let rows = rows.iter().map(|row| displayed(|f| write_joined(f, " & ", row.iter().map(entry))));
    write_joined(f, " \\\\\n", rows)?;
    f.write_str("\n\\end{pmatrix}\n\\]\n")
}
