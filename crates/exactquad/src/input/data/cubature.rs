//! The rows of a cubature rule: two to four coordinates, and a weight.

use super::number::Number;
use super::sheet::{Name, Row, Sheet};
use super::{Data, Fault};
use crate::{Limits, Result};

pub(crate) struct CubatureRows {
    /// Without any index. Columns that the header names are in the order x, y, z, weight.
    pub rows: Vec<Vec<Number>>,
    pub names_weight: bool,
}

impl Data {
    pub(crate) fn cubature(&self, limits: &Limits) -> Result<CubatureRows> {
        self.interpret(limits, None, &[&["points[]", "weights"], &["nodes[]", "weights"]], layout)
    }
}

impl Number {
    /// The significant digits of the decimal fraction in it, if it has one.
    pub(crate) fn printed_digits(&self) -> Option<usize> {
        self.decimal_digits
    }
}

/// The first entry of a column that counts upwards from any whole number that is not negative.
fn count_start(sheet: &Sheet, column: usize) -> Option<f64> {
    let start =
        sheet.rows[0].index(column).filter(|start| *start >= 0.0 && start.fract() == 0.0)?;
    let counts = |(k, row): (usize, &Row)| row.index(column) == Some(start + k as f64);
    sheet.rows.iter().enumerate().all(counts).then_some(start)
}

fn layout(sheet: &Sheet) -> Result<CubatureRows, Fault> {
    // No rule of three points or more has a column that counts, nor a shorter one beside three others.
    let counts = sheet.counts_from(0);
    let has_index = sheet.width > 3
        && (sheet.rows.len() > 2 && counts.is_some() || sheet.rows.len() == 2 && counts == Some(1));
    let axis = |column: &usize| {
        let title = sheet.titles.get(*column)?.trim_matches([' ', '"']);
        ["x", "y", "z"].iter().position(|name| name.eq_ignore_ascii_case(title))
    };
    // A name may be a word of a comment, as in `degree 3, 8 points`, so the cells must agree with it.
    let names_axis = (0..sheet.width).any(|column| axis(&column).is_some());
    let is_index = |column: usize| match (sheet.names.get(column), count_start(sheet, column)) {
        (Some(Name::RowNumber), Some(_)) => true,
        (Some(Name::Order), Some(start)) => start > 0.0 || sheet.rows.len() > 2 || names_axis,
        _ => column == 0 && has_index,
    };
    let is_weight = |column: &usize| sheet.names.get(*column) == Some(&Name::Mass);
    // A column of numbers is never left out: without z, a rule on the cube is one on the square.
    let is_remark = |column: usize| {
        let has_digit = |row: &Row| row.cells[column].contains(|c: char| c.is_ascii_digit());
        matches!(sheet.names.get(column), Some(Name::Other | Name::RowNumber))
            && !sheet.rows.iter().any(has_digit)
    };
    let mut columns: Vec<usize> = (0..sheet.width).collect();
    columns.retain(|&column| !is_index(column) && !is_remark(column));
    if !(3..=5).contains(&columns.len()) {
        let entries = crate::base::words::counted(columns.len(), "entry", "entries");
        return Err(Fault::at(
            sheet.rows[0].line,
            format!(
                "it has {entries}; give the 2 to 4 coordinates of a point and then its weight on each line"
            ),
        ));
    }
    // In `u v w weight` the first of them is a coordinate, and in `p q r wt` so is the only one.
    let count = columns.len() - 1;
    let has_axes = columns.iter().filter_map(axis).count() == count;
    let named = columns.iter().rposition(is_weight).filter(|&place| place == count || has_axes);
    if let Some(place) = named {
        columns[place..].rotate_left(1);
        if has_axes {
            columns[..count].sort_by_key(axis);
        }
    }
    let mut rows = vec![Vec::new(); sheet.rows.len()];
    for column in columns {
        rows.iter_mut().zip(sheet.column(column)?).for_each(|(row, number)| row.push(number));
    }
    match rows.iter().flatten().find(|number| !number.is_real()) {
        Some(number) => Err(Fault::at(number.line, "points and weights must be real")),
        None => Ok(CubatureRows { rows, names_weight: named.is_some() }),
    }
}
