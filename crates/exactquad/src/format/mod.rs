//! Tables and listings as text, as data and as source code.

mod bases;
mod code;
pub(crate) mod comment;
mod header;
mod json;
mod latex;
mod listing;
mod plain;

use std::fmt::{self, Display, Formatter};
use std::slice;

use self::code::Code;
use self::listing::Listing;
use crate::options::named_choices;
use crate::{BasisReport, Column, Error, FloatType, Matrices, Moments, Recurrence, Result, Table};

/// The `"format"` of the JSON that this version writes, and the newest that it reads.
pub(crate) const JSON_FORMAT: u64 = 1;

/// Fortran allows 63 characters, of which the size and `_embedded_weights` take up to 26.
const LONGEST_NAME: usize = 37;

named_choices!(
    /// A way to print a table.
    Format, "format", {
    /// `#` header lines, then one row a node.
    Text = "text",
    /// `#` header lines, the names of the columns, then one row a node.
    Csv = "csv",
    /// One object, or an array of them for several tables. Numbers are strings.
    Json = "json",
    /// A `tabular`; matrices need the package `amsmath`.
    Latex = "latex",
    /// C99 arrays.
    C = "c",
    /// C++17 arrays.
    Cpp = "cpp",
    /// Rust constants.
    Rust = "rust",
    /// A Fortran 2008 module.
    Fortran = "fortran",
    /// Python lists.
    Python = "python",
    /// Julia vectors.
    Julia = "julia",
    /// MATLAB or Octave column vectors.
    Matlab = "matlab",
});

/// Prints tables and listings in a [`Format`].
///
/// What its methods return is written piece by piece as it is displayed, so a huge table is never
/// copied.
///
/// ```
/// use exactquad::{Format, Printer, Request};
/// let table = Request::new("legendre").nodes(2).digits(5).table()?;
/// let csv = Printer::new(Format::Csv).table(&table).to_string();
/// assert!(csv.ends_with("node,weight\n-5.7735e-1,1.0000e0\n5.7735e-1,1.0000e0\n"));
/// # Ok::<(), exactquad::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Printer {
    format: Format,
    name: Option<String>,
}

impl Printer {
    /// A printer of this format.
    pub fn new(format: Format) -> Self {
        Self { format, name: None }
    }

    /// What the names in source code start with, as in `NAME_nodes`, or `NAME_7_nodes` among
    /// several tables. The default is the kind of rule. Other formats have no names.
    pub fn name(self, name: &str) -> Result<Self> {
        let is_valid = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && name.len() <= LONGEST_NAME;
        if !is_valid {
            return Err(Error::invalid(format!(
                "--name {name:?} cannot start an identifier; use an ASCII letter, then letters, \
                 digits and underscores, {LONGEST_NAME} at most"
            )));
        }
        Ok(Self { name: Some(name.to_owned()), ..self })
    }

    /// One table.
    pub fn table(&self, table: &Table) -> impl Display {
        self.tables(slice::from_ref(table))
    }

    /// Tables of different sizes, as one file.
    pub fn tables(&self, tables: &[Table]) -> impl Display {
        let kind = tables.first().map_or("rule", |table| table.kind().name());
        let name = self.name.clone().unwrap_or_else(|| kind.replace('-', "_"));
        let format = self.format;
        displayed(move |f| match format {
            Format::Text => plain::text(f, tables),
            Format::Csv => plain::csv(f, tables),
            Format::Json => json::tables(f, tables),
            Format::Latex => latex::tables(f, tables),
            Format::C => code::c::write(f, &Code::new(tables, &name)),
            Format::Cpp => code::cpp::write(f, &Code::new(tables, &name)),
            Format::Rust => code::rust::write(f, &Code::new(tables, &name)),
            Format::Fortran => code::fortran::write(f, &Code::new(tables, &name)),
            Format::Python => code::python::write(f, &Code::new(tables, &name)),
            Format::Julia => code::julia::write(f, &Code::new(tables, &name)),
            Format::Matlab => code::matlab::write(f, &Code::new(tables, &name)),
        })
    }

    /// Moments. The formats of source code are refused.
    pub fn moments(&self, moments: &Moments) -> Result<impl Display> {
        Listing::Moments(moments).in_format(self.format)
    }

    /// Recurrence coefficients. The formats of source code are refused.
    pub fn recurrence(&self, recurrence: &Recurrence) -> Result<impl Display> {
        Listing::Recurrence(recurrence).in_format(self.format)
    }

    /// The matrices of a pencil. The formats of source code are refused.
    pub fn matrices(&self, matrices: &Matrices) -> Result<impl Display> {
        Listing::Matrices(matrices).in_format(self.format)
    }

    /// A comparison of bases. The formats of source code are refused.
    pub fn bases(&self, report: &BasisReport) -> Result<impl Display> {
        bases::in_format(report, self.format)
    }
}

/// The error for a format that only tables have.
fn for_tables_only(format: Format) -> Error {
    Error::invalid(format!(
        "the format {format} is for rules only; choose text, csv, json or latex"
    ))
}

/// The `text` format.
impl Display for Table {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        plain::text(f, slice::from_ref(self))
    }
}

/// A value that is displayed by calling `write`.
fn displayed(write: impl Fn(&mut Formatter) -> fmt::Result) -> impl Display {
    struct Displayed<F>(F);
    impl<F: Fn(&mut Formatter) -> fmt::Result> Display for Displayed<F> {
        fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
            (self.0)(f)
        }
    }
    Displayed(write)
}

fn write_joined<T: Display>(
    f: &mut Formatter,
    separator: &str,
    items: impl IntoIterator<Item = T>,
) -> fmt::Result {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            f.write_str(separator)?;
        }
        item.fmt(f)?;
    }
    Ok(())
}

/// The columns in their order, each with the name of one of its cells.
fn columns(table: &Table) -> impl Iterator<Item = (&'static str, &Column)> {
    let embedded = table.embedded_weights().map(|column| ("embedded_weight", column));
    [("node", table.nodes()), ("weight", table.weights())].into_iter().chain(embedded)
}

/// Which numbers make up a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
struct CellShape {
    is_complex: bool,
    is_double_double: bool,
}

impl CellShape {
    fn of(table: &Table) -> Self {
        let is_double_double = table.float_type() == Some(FloatType::DoubleDouble);
        Self { is_complex: table.is_complex(), is_double_double }
    }

    /// How many times a cell is a pair of smaller things.
    fn depth(self) -> usize {
        usize::from(self.is_complex) + usize::from(self.is_double_double)
    }

    /// What tells the numbers of a cell apart in the name of a column.
    fn suffixes(self) -> &'static [&'static str] {
        match (self.is_complex, self.is_double_double) {
            (false, false) => &[""],
            (false, true) => &["_hi", "_lo"],
            (true, false) => &["_re", "_im"],
            (true, true) => &["_re_hi", "_re_lo", "_im_hi", "_im_lo"],
        }
    }

    /// The real and the imaginary part of a complex cell.
    fn parts(self, cell: &str) -> Option<(&str, &str)> {
        let mut blanks = cell.match_indices(' ').map(|(at, _)| at);
        let at = self.is_complex.then(|| blanks.nth(usize::from(self.is_double_double)))??;
        Some((&cell[..at], &cell[at + 1..]))
    }
}
