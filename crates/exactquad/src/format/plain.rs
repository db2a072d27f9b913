//! The `text` and `csv` formats of a table.

use std::fmt::{self, Formatter};

use super::comment::Comment;
use super::{CellShape, columns, header, write_joined};
use crate::Table;

/// Only the piece with row 1 has the header, so that pieces join to the whole table's bytes.
fn has_header(table: &Table) -> bool {
    table.header.rows.as_ref().is_none_or(|rows| *rows.start() == 1)
}

fn column_names(table: &Table, shape: CellShape) -> Vec<String> {
    let names = |name| shape.suffixes().iter().map(move |suffix| format!("{name}{suffix}"));
    columns(table).flat_map(|(name, _)| names(name)).collect()
}

pub(super) fn text(f: &mut Formatter, tables: &[Table]) -> fmt::Result {
    for (index, table) in tables.iter().enumerate() {
        if index > 0 {
            f.write_str("\n")?;
        }
        if has_header(table) {
            let mut fields = header::of_table(table);
            fields.push(("columns", column_names(table, CellShape::of(table)).join(" ")));
            Comment::HASH.write(f, &fields)?;
        }
        let mut line = String::new();
        for row in 0..table.nodes().len() {
            line.clear();
            for (_, column) in columns(table) {
                line.push_str(&column.cells[row]);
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
pub(super) fn csv(f: &mut Formatter, tables: &[Table]) -> fmt::Result {
    let Some(widest) = tables.iter().max_by_key(|table| columns(table).count()) else {
        return Ok(());
    };
    let is_complex = tables.iter().any(Table::is_complex);
    let shape = CellShape { is_complex, ..CellShape::of(widest) };
    let names = column_names(widest, shape);
    let several = tables.len() > 1;
    for (index, table) in tables.iter().enumerate() {
        if has_header(table) {
            Comment::CSV.write(f, &header::of_table(table))?;
        }
        if has_header(table) && index == 0 {
            f.write_str(if several { "n," } else { "" })?;
            write_joined(f, ",", &names)?;
            f.write_str("\n")?;
        }
        let start = if several { format!("{},", table.size()) } else { String::new() };
        let absent_parts =
            shape.suffixes().len().saturating_sub(CellShape::of(table).suffixes().len());
        let zeros = "0,".repeat(absent_parts);
        let end = ",".repeat(names.len() - column_names(table, shape).len()) + "\n";
        let mut line = String::new();
        for row in 0..table.nodes().len() {
            line.clone_from(&start);
            for (_, column) in columns(table) {
                line.extend(column.cells[row].split(' ').flat_map(|number| [number, ","]));
                line.push_str(&zeros);
            }
            line.pop();
            line.push_str(&end);
            f.write_str(&line)?;
        }
    }
    Ok(())
}
