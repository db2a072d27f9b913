//! Fortran 2008: one module, in free form.

use std::fmt::{self, Formatter};
use std::ops::Range;

use super::{Array, Code, QUAD_EXPONENTS, QUOTES, Syntax};
use crate::FloatType;
use crate::output::format::comment::Comment;
use crate::output::format::displayed;

const COMMENT: Comment = Comment::plain("!");
/// The standard allows a statement 255 continuation lines, of which the brackets take two.
const MOST_LINES: usize = 253;
/// The standard allows a line 132 characters, of which indentation and punctuation take some.
const LONGEST_ITEM: usize = 120;

pub(in crate::output::format) fn write(f: &mut Formatter, code: &Code) -> fmt::Result {
    let quad = || code.decimals_fit(FloatType::F128, QUAD_EXPONENTS).then_some(FloatType::F128);
    let kind = code.literal_type(FloatType::F64).or_else(quad).map(|float_type| match float_type {
        FloatType::F32 => "real32",
        FloatType::F64 | FloatType::DoubleDouble => "real64",
        FloatType::F80 => "selected_real_kind(18)",
        FloatType::F128 => "real128",
    });
    code.write_title(f, COMMENT)?;
    writeln!(f, "module {}_rule", code.name)?;
    if let Some(kind) = kind.filter(|kind| kind.starts_with("real")) {
        writeln!(f, "  use, intrinsic :: iso_fortran_env, only: {kind}")?;
    }
    f.write_str("  implicit none\n  private\n")?;
    if let Some(kind) = kind {
        writeln!(f, "  integer, parameter :: wp = {kind}")?;
    }
    f.write_str("\n")?;
    code.write_tables(f, COMMENT, kind.is_some(), |f, array| {
        Declaration::new(array, kind.is_some()).write(f)
    })?;
    writeln!(f, "\nend module {}_rule", code.name)
}

/// An array as a flat list of items: complex literals where there are such, else single numbers.
struct Declaration<'a> {
    array: &'a Array<'a>,
    syntax: Syntax<'static>,
    type_name: String,
    /// How many times a value is a pair of items.
    depth: usize,
    lines_per_row: usize,
}

impl<'a> Declaration<'a> {
    fn new(array: &'a Array, is_float: bool) -> Self {
        let syntax = Syntax::new(if is_float { ["", "_wp"] } else { QUOTES }, ["(", ")"]);
        let numbers = array.column.iter().flat_map(|cell| cell.split(' '));
        let length = numbers.map(str::len).fold("0.0".len(), usize::max);
        let (type_name, depth) = match is_float {
            true if array.shape.is_complex && array.shape.depth() == 1 => {
                ("complex(wp)".to_owned(), 0)
            }
            true => ("real(wp)".to_owned(), array.shape.depth()),
            false => (format!("character(len={length})"), array.shape.depth()),
        };
        let lines_per_value = (length + QUOTES.len()).div_ceil(LONGEST_ITEM) << depth;
        let lines_per_row = lines_per_value * array.width.unwrap_or(1);
        Self { array, syntax, type_name, depth, lines_per_row }
    }

    /// A constant if one statement can hold it; else a protected variable, filled piece by piece.
    fn write(&self, f: &mut Formatter) -> fmt::Result {
        let (name, type_name, rows) = (&self.array.name, &self.type_name, self.array.column.len());
        // Fortran's first index is the innermost.
        let inner: Vec<usize> = (0..self.depth).map(|_| 2).chain(self.array.width).collect();
        let dimensions =
            inner.iter().map(|size| format!("{size}, ")).collect::<String>() + &rows.to_string();
        let rows_per_statement = (MOST_LINES / self.lines_per_row).max(1);
        if rows <= rows_per_statement {
            let (open, close) = match inner.len() {
                0 => ("[", "]".to_owned()),
                _ => ("reshape([", format!("], [{dimensions}])")),
            };
            writeln!(f, "  {type_name}, parameter, public :: {name}({dimensions}) = &")?;
            writeln!(f, "    {open}{type_name} :: &")?;
            return self.write_items(f, 0..rows, &close);
        }
        writeln!(f, "  {type_name}, protected, public :: {name}({dimensions})")?;
        for first in (0..rows).step_by(rows_per_statement) {
            let end = rows.min(first + rows_per_statement);
            writeln!(f, "  data {name}({}{}:{end}) / &", ":, ".repeat(inner.len()), first + 1)?;
            self.write_items(f, first..end, "/")?;
        }
        Ok(())
    }

    fn write_items(&self, f: &mut Formatter, rows: Range<usize>, close: &str) -> fmt::Result {
        let mut before = "    ";
        let cells = rows.map(|row| &self.array.column.cells[row]);
        for value in cells.flat_map(|cell| self.array.shape.values(cell)) {
            for item in value.splitn(1 << self.depth, ' ') {
                f.write_str(std::mem::replace(&mut before, ", &\n    "))?;
                // A complex literal has the form of a pair.
                let text = displayed(|f| self.syntax.write_real(f, item)).to_string();
                let mut rest = text.as_str();
                while rest.len() > LONGEST_ITEM {
                    let (line, more) = rest.split_at(LONGEST_ITEM);
                    write!(f, "{line}&\n    &")?;
                    rest = more;
                }
                f.write_str(rest)?;
            }
        }
        writeln!(f, " &\n    {close}")
    }
}
