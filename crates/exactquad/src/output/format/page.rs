//! Any table as the formats see it: a header and named columns.

use std::ops::RangeInclusive;

use super::header::{self, Field, Member, REQUEST};
use crate::base::options::Rounding;
use crate::output::column::NamedColumn;
use crate::{FloatType, Table};

pub(super) struct Page<'a> {
    /// The header as comments, and as the members of a JSON object.
    pub fields: Vec<Field>,
    pub members: Vec<Member>,
    /// The command that makes the whole table again.
    pub request: Option<&'a str>,
    /// The rows of the whole table, and those that are here, counted from 1, unless all are.
    pub size: usize,
    pub rows: Option<RangeInclusive<usize>>,
    pub rounding: Rounding,
    pub is_complex: bool,
    /// At least one, all of one length.
    pub columns: &'a [NamedColumn],
}

impl<'a> Page<'a> {
    pub fn of_table(table: &'a Table) -> Self {
        let header = &table.header;
        Self {
            fields: header::fields(table),
            members: header::members(table),
            request: header.request.as_deref(),
            size: header.n,
            rows: header.rows.clone(),
            rounding: header.rounding,
            is_complex: table.is_complex,
            columns: &table.columns,
        }
    }

    /// The header of the whole table, whichever rows are here.
    pub fn whole_header(&self) -> Vec<Field> {
        self.header_with(Vec::new())
    }

    /// The header of a table that stands alone, and so must say which rows it holds.
    pub fn own_header(&self, mut remarks: Vec<Field>) -> Vec<Field> {
        let rows = self.rows.iter();
        remarks.extend(rows.map(|rows| ("rows", format!("{}..{}", rows.start(), rows.end()))));
        self.header_with(remarks)
    }

    fn header_with(&self, remarks: Vec<Field>) -> Vec<Field> {
        let request = self.request.map(|command| (REQUEST, command.to_owned()));
        self.fields.iter().cloned().chain(remarks).chain(request).collect()
    }

    pub fn float_type(&self) -> Option<FloatType> {
        self.rounding.float_type()
    }

    pub fn shape(&self) -> CellShape {
        let is_double_double = self.float_type() == Some(FloatType::DoubleDouble);
        CellShape { is_complex: self.is_complex, is_double_double }
    }

    /// The name and the symbol of each value in a row.
    pub fn values(&self) -> impl Iterator<Item = [&'a str; 2]> {
        self.columns.iter().flat_map(|named| named.label.values())
    }

    /// The cells of each row.
    pub fn cells(&self) -> impl Iterator<Item = impl Iterator<Item = &'a str>> {
        let columns = self.columns;
        let row = move |row: usize| columns.iter().map(move |named| &named.column.cells[row]);
        (0..columns[0].column.len()).map(row)
    }
}

/// Which numbers make up a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct CellShape {
    pub is_complex: bool,
    pub is_double_double: bool,
}

impl CellShape {
    /// How many times a value is a pair of smaller things.
    pub fn depth(self) -> usize {
        usize::from(self.is_complex) + usize::from(self.is_double_double)
    }

    /// What tells the numbers of a value apart in the name of a column.
    pub fn suffixes(self) -> &'static [&'static str] {
        match (self.is_complex, self.is_double_double) {
            (false, false) => &[""],
            (false, true) => &["_hi", "_lo"],
            (true, false) => &["_re", "_im"],
            (true, true) => &["_re_hi", "_re_lo", "_im_hi", "_im_lo"],
        }
    }

    /// The values in a cell: one, or the components of a vector.
    pub fn values(self, cell: &str) -> impl Iterator<Item = &str> {
        let (numbers, mut blanks) = (self.suffixes().len(), 0);
        cell.split(move |c| {
            blanks += usize::from(c == ' ');
            c == ' ' && blanks % numbers == 0
        })
    }

    /// The real and the imaginary part of a complex value.
    pub fn parts(self, cell: &str) -> Option<(&str, &str)> {
        let mut blanks = cell.match_indices(' ').map(|(at, _)| at);
        let at = self.is_complex.then(|| blanks.nth(usize::from(self.is_double_double)))??;
        Some((&cell[..at], &cell[at + 1..]))
    }
}
