//! The `latex` format.

mod cell;
mod grid;
mod width;

use std::fmt::{self, Formatter};

pub(super) use self::cell::{Cell, verbatim};
pub(super) use self::grid::Grid;
use self::grid::{ROW_GAP, Survey};
use super::comment::Comment;
use super::listing::Listing;
use super::{CellShape, Page, displayed, write_joined};
use crate::Entry;

/// As many as amsmath's matrices take unless told otherwise.
const MATRIX_COLUMNS: usize = 10;
/// In points: `A =` and the two brackets.
const MATRIX_FRAME: f64 = 30.0;

pub(super) fn tables(f: &mut Formatter, pages: &[Page]) -> fmt::Result {
    for (index, page) in pages.iter().enumerate() {
        f.write_str(if index > 0 { "\n" } else { "" })?;
        Comment::PERCENT.write(f, &page.own_header(Vec::new()))?;
        let rows = || {
            page.cells().map(|row| row.flat_map(|cell| cell.split(' ')).map(Cell::Number).collect())
        };
        let first_row = page.rows.as_ref().map_or(1, |rows| *rows.start());
        Grid { titles: titles(page), rows, first_row: Some(first_row) }.write(f)?;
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

pub(super) fn listing(listing: Listing, f: &mut Formatter) -> fmt::Result {
    Comment::PERCENT.write(f, &listing.fields())?;
    let titles: &[&str] = match listing {
        Listing::Moments(_) => &["k", "\\mu_k"],
        Listing::Recurrence(_) => &["k", "\\alpha_k", "\\beta_k"],
        Listing::Matrices(_) => {
            return listing.matrices().iter().try_for_each(|(name, rows)| matrix(f, name, rows));
        }
    };
    let rows = || {
        let rows = listing.rows().enumerate();
        rows.map(|(k, row)| {
            [Cell::Index(k)].into_iter().chain(row.into_iter().map(Cell::of)).collect()
        })
    };
    Grid { titles: titles.iter().map(ToString::to_string).collect(), rows, first_row: None }
        .write(f)
}

/// A `pmatrix` if that fits a page, and else a row for each entry.
fn matrix(f: &mut Formatter, name: &str, entries: &[Vec<Entry>]) -> fmt::Result {
    let rows = || entries.iter().map(|row| row.iter().map(Cell::of).collect());
    let survey = Survey::of(&[], rows());
    if !survey.fits_a_page(MATRIX_FRAME) {
        let (size, titles) = (entries.len(), ["i".into(), "j".into(), format!("{name}_{{ij}}")]);
        let rows = || {
            let places = (0..size * size).map(|place| (place / size, place % size));
            places.map(|(i, j)| {
                vec![Cell::Index(i + 1), Cell::Index(j + 1), Cell::of(&entries[i][j])]
            })
        };
        Grid { titles: titles.into(), rows, first_row: None }.write(f)?;
        return f.write_str("\\par\\medskip\n");
    }
    grid::name_packages(f, &["amsmath"])?;
    if entries.len() > MATRIX_COLUMNS {
        writeln!(f, "\\setcounter{{MaxMatrixCols}}{{{}}}", entries.len())?;
    }
    writeln!(f, "\\[\n{name} = \\begin{{pmatrix}}")?;
    let line = |row: Vec<Cell>| row.iter().map(Cell::math).collect::<Vec<_>>();
    let lines = rows().map(line).map(|row| displayed(move |f| write_joined(f, " & ", &row)));
    let gap = if survey.has_fractions { ROW_GAP } else { "" };
    write_joined(f, &format!(" \\\\\n{gap}"), lines)?;
    f.write_str("\n\\end{pmatrix}\n\\]\n")
}
