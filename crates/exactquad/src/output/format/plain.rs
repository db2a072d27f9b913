//! The `text` and `csv` formats of a table.

use std::fmt::{self, Formatter};

use super::comment::Comment;
use super::{CellShape, Page, write_joined};

/// Only the piece with row 1 has the header, so that pieces join to the whole table's bytes.
fn has_header(page: &Page) -> bool {
    page.rows.as_ref().is_none_or(|rows| *rows.start() == 1)
}

fn column_names(page: &Page, shape: CellShape) -> Vec<String> {
    let names = |name| shape.suffixes().iter().map(move |suffix| format!("{name}{suffix}"));
    page.values().flat_map(|[name, _]| names(name)).collect()
}

pub(super) fn text(f: &mut Formatter, pages: &[Page]) -> fmt::Result {
    for (index, page) in pages.iter().enumerate() {
        if index > 0 {
            f.write_str("\n")?;
        }
        if has_header(page) {
            let mut fields = page.whole_header();
            fields.push(("columns", column_names(page, page.shape()).join(" ")));
            Comment::HASH.write(f, &fields)?;
        }
        let mut line = String::new();
        for row in page.cells() {
            line.clear();
            for cell in row {
                line.push_str(cell);
                line.push(' ');
            }
            line.pop();
            line.push('\n');
            f.write_str(&line)?;
        }
    }
    Ok(())
}

/// Several tables share one row of names, so they get a column `n` and the widest one's columns.
pub(super) fn csv(f: &mut Formatter, pages: &[Page]) -> fmt::Result {
    let Some(widest) = pages.iter().max_by_key(|page| page.values().count()) else {
        return Ok(());
    };
    let is_complex = pages.iter().any(|page| page.is_complex);
    let shape = CellShape { is_complex, ..widest.shape() };
    let names = column_names(widest, shape);
    let several = pages.len() > 1;
    for (index, page) in pages.iter().enumerate() {
        if has_header(page) {
            Comment::CSV.write(f, &page.whole_header())?;
        }
        if has_header(page) && index == 0 {
            f.write_str(if several { "n," } else { "" })?;
            write_joined(f, ",", &names)?;
            f.write_str("\n")?;
        }
        let start = if several { format!("{},", page.size) } else { String::new() };
        let absent_parts = shape.suffixes().len().saturating_sub(page.shape().suffixes().len());
        let zeros = "0,".repeat(absent_parts);
        // The empty cells before each value, and at the end of the row.
        let (mut gaps, mut next) = (Vec::new(), 0);
        for first in column_names(page, shape).iter().step_by(shape.suffixes().len()) {
            let absent = names.iter().skip(next).position(|name| name == first).unwrap_or(0);
            gaps.push(",".repeat(absent));
            next += absent + shape.suffixes().len();
        }
        let end = ",".repeat(names.len().saturating_sub(next)) + "\n";
        let mut line = String::new();
        for row in page.cells() {
            line.clone_from(&start);
            for (value, gap) in row.flat_map(|cell| page.shape().values(cell)).zip(&gaps) {
                line.push_str(gap);
                line.extend(value.split(' ').flat_map(|number| [number, ","]));
                line.push_str(&zeros);
            }
            line.pop();
            line.push_str(&end);
            f.write_str(&line)?;
        }
    }
    Ok(())
}
