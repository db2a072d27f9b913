//! Tables and listings as text, as data and as source code.

mod bases;
mod code;
mod comment;
mod cubature;
mod header;
mod json;
mod latex;
mod listing;
mod page;
mod plain;
#[cfg(test)]
mod tests;

use std::fmt::{self, Display, Formatter};
use std::slice;

use self::code::Code;
use self::listing::Listing;
use self::page::{CellShape, Page};
use crate::base::options::named_choices;
use crate::{BasisReport, Error, Matrices, Moments, Recurrence, Result, Table};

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
        self.pages(tables.iter().map(Page::of_table).collect(), kind)
    }

    /// Any tables. Unless a name was set, those in source code start with `stem`.
    fn pages<'a>(&self, pages: Vec<Page<'a>>, stem: &str) -> impl Display + use<'a> {
        let name = self.name.clone().unwrap_or_else(|| stem.replace('-', "_"));
        let format = self.format;
        displayed(move |f| {
            let code = Code::new(&pages, &name);
            match format {
                Format::Text => plain::text(f, &pages),
                Format::Csv => plain::csv(f, &pages),
                Format::Json => json::tables(f, &pages),
                Format::Latex => latex::tables(f, &pages),
                Format::C => code::c::write(f, &code),
                Format::Cpp => code::cpp::write(f, &code),
                Format::Rust => code::rust::write(f, &code),
                Format::Fortran => code::fortran::write(f, &code),
                Format::Python => code::python::write(f, &code),
                Format::Julia => code::julia::write(f, &code),
                Format::Matlab => code::matlab::write(f, &code),
            }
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
        plain::text(f, &[Page::of_table(self)])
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
