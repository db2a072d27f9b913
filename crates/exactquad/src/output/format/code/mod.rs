//! Tables as source code: one array a column, in the language's own types where it has them.

pub(super) mod c;
pub(super) mod cpp;
pub(super) mod fortran;
pub(super) mod julia;
pub(super) mod matlab;
pub(super) mod python;
pub(super) mod rust;

use std::fmt::{self, Display, Formatter};

use super::comment::Comment;
use super::{CellShape, Page, displayed, write_joined};
use crate::output::column::NamedColumn;
use crate::{Column, FloatType};

/// Decimal exponents up to these sizes are safely those of normal numbers.
const DOUBLE_EXPONENTS: u64 = 307;
const QUAD_EXPONENTS: u64 = 4931;

/// The tables of one file.
pub(super) struct Code<'a> {
    tables: &'a [Page<'a>],
    name: &'a str,
}

/// One column, to be declared.
struct Array<'a> {
    name: String,
    column: &'a Column,
    shape: CellShape,
    /// The length of each cell, if the cells are vectors.
    width: Option<usize>,
}

impl<'a> Code<'a> {
    pub fn new(tables: &'a [Page<'a>], name: &'a str) -> Self {
        Self { tables, name }
    }

    /// The binary type of each number; for a double-double, of each half.
    fn binary_type(&self) -> Option<FloatType> {
        let half = |table: &Page| match table.float_type()? {
            FloatType::DoubleDouble => Some(FloatType::F64),
            float_type => Some(float_type),
        };
        let first = half(self.tables.first()?);
        first.filter(|_| self.tables.iter().all(|table| half(table) == first))
    }

    /// Whether the numbers are decimals of at most as many digits as `longest` prints, which lie
    /// within this size of exponent.
    fn decimals_fit(&self, longest: FloatType, exponents: u64) -> bool {
        let in_range = |number: &str| {
            number.rsplit_once('e').is_none_or(|(_, exponent)| {
                exponent.parse::<i64>().is_ok_and(|size| size.unsigned_abs() <= exponents)
            })
        };
        self.tables.iter().all(|table| {
            table.float_type().is_none()
                && table.rounding.digits() <= longest.layout().round_trip_digits
                && table.cells().flatten().flat_map(|cell| cell.split(' ')).all(in_range)
        })
    }

    /// The type of the literals, if decimals up to the length of `longest` become doubles. `None`
    /// stands for strings, or for the language's multiprecision type.
    fn literal_type(&self, longest: FloatType) -> Option<FloatType> {
        let double = || self.decimals_fit(longest, DOUBLE_EXPONENTS).then_some(FloatType::F64);
        self.binary_type().or_else(double)
    }

    fn has_complex(&self) -> bool {
        self.tables.iter().any(|table| table.is_complex)
    }

    /// Starts the file. Python looks for an encoding in the first two lines, so they hold no text
    /// of the user's.
    fn write_title(&self, f: &mut Formatter, comment: Comment) -> fmt::Result {
        writeln!(f, "{} Quadrature nodes and weights, made by exactquad.\n", comment.marker)
    }

    /// Writes each table's header, and has `declare` write its arrays. `are_binary` says whether
    /// the literals are of a binary type.
    fn write_tables(
        &self,
        f: &mut Formatter,
        comment: Comment,
        are_binary: bool,
        declare: impl Fn(&mut Formatter, &Array) -> fmt::Result,
    ) -> fmt::Result {
        for (index, table) in self.tables.iter().enumerate() {
            let shape = table.shape();
            let mut remarks = Vec::new();
            if shape.suffixes().len() > 1 {
                remarks
                    .push(("entries", shape.suffixes().join(",").replace('_', " ").trim().into()));
            }
            if are_binary && table.float_type().is_none() {
                let remark = "they are rounded again to the type below; --type rounds only once";
                remarks.push(("literals", remark.to_owned()));
            }
            f.write_str(if index > 0 { "\n" } else { "" })?;
            comment.write(f, &table.own_header(remarks))?;
            let stem = match self.tables.len() {
                1 => self.name.to_owned(),
                _ => format!("{}_{}", self.name, table.size),
            };
            for NamedColumn { label, column } in table.columns {
                f.write_str("\n")?;
                let (name, width) = (format!("{stem}_{}", label.whole()), label.components.len());
                declare(f, &Array { name, column, shape, width: (width > 0).then_some(width) })?;
            }
        }
        Ok(())
    }
}

/// What stands before and after something.
type Brackets<'a> = [&'a str; 2];

const QUOTES: Brackets = ["\"", "\""];

/// How a language writes a cell.
#[derive(Clone, Copy)]
struct Syntax<'a> {
    number: Brackets<'a>,
    /// What stands for the `e` of an exponent.
    exponent: &'a str,
    /// Around the halves of a double-double.
    pair: Brackets<'a>,
    /// Around the real and the imaginary part.
    complex: Brackets<'a>,
    /// Around the components of a vector.
    vector: Brackets<'a>,
}

impl<'a> Syntax<'a> {
    /// Complex numbers and vectors are written like pairs.
    fn new(number: Brackets<'a>, pair: Brackets<'a>) -> Self {
        Self { number, exponent: "e", pair, complex: pair, vector: pair }
    }

    fn write_number(&self, f: &mut Formatter, number: &str) -> fmt::Result {
        let [before, after] = self.number;
        match number.rsplit_once('e') {
            Some((digits, power)) => write!(f, "{before}{digits}{}{power}{after}", self.exponent),
            // Zero, which must not be taken for an integer.
            None if self.exponent == "e" => write!(f, "{before}0.0{after}"),
            None => write!(f, "{before}0.0{}0{after}", self.exponent),
        }
    }

    fn write_real(&self, f: &mut Formatter, part: &str) -> fmt::Result {
        let Some((high, low)) = part.split_once(' ') else { return self.write_number(f, part) };
        f.write_str(self.pair[0])?;
        self.write_number(f, high)?;
        f.write_str(", ")?;
        self.write_number(f, low)?;
        f.write_str(self.pair[1])
    }

    fn value(&self, cell: &str, shape: CellShape) -> impl Display {
        displayed(move |f| {
            let Some((re, im)) = shape.parts(cell) else { return self.write_real(f, cell) };
            f.write_str(self.complex[0])?;
            self.write_real(f, re)?;
            f.write_str(", ")?;
            self.write_real(f, im)?;
            f.write_str(self.complex[1])
        })
    }
}

impl Array<'_> {
    /// The dimensions of a cell, the innermost first.
    fn dimensions(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.shape.depth()).map(|_| 2).chain(self.width)
    }

    /// One indented cell a line, each followed by `separator`.
    fn write_cells(&self, f: &mut Formatter, syntax: Syntax, separator: &str) -> fmt::Result {
        let [open, close] = if self.width.is_some() { syntax.vector } else { ["", ""] };
        self.column.iter().try_for_each(|cell| {
            write!(f, "    {open}")?;
            write_joined(
                f,
                ", ",
                self.shape.values(cell).map(|value| syntax.value(value, self.shape)),
            )?;
            writeln!(f, "{close}{separator}")
        })
    }
}
