//! The one reader of users' data files.
//!
//! A file is decoded and cut into [`lines`]. [`split`] gives every way of cutting those into cells
//! that the text allows, as a [`sheet`], and [`layout`] finds the wanted columns in each. Exactly
//! one reading must succeed: with two, the file is ambiguous and the user is asked.

mod cubature;
mod json;
mod layout;
mod lines;
mod number;
mod sheet;
mod split;
#[cfg(test)]
mod tests;
mod uncertainty;
mod units;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use exactquad_eigen::recurrence::Coefficients;

use self::json::Json;
pub(crate) use self::layout::Points;
use self::lines::Document;
pub(crate) use self::number::{Constant, Number};
use self::sheet::Sheet;
pub(crate) use self::uncertainty::Uncertainty;
use crate::input::encoding;
use crate::{Error, ErrorKind, Limits, Result};

/// The contents of a file of moments, recurrence coefficients, points, samples or a matrix.
///
/// It may be text with one row a line, or JSON, as a spreadsheet or another program saved it.
/// Entries are exact expressions. Nothing is parsed until a [`Request`](crate::Request) uses it,
/// and clones share their contents.
///
/// ```
/// use exactquad::{Data, Request};
/// let moments = Data::from_text("moments.csv", "k;moment\n0;2\n1;0\n2;2/3\n3;0\n");
/// let table = Request::from_moments(moments).digits(5).table()?;
/// assert!(table.nodes().iter().eq(["-5.7735e-1", "5.7735e-1"]));
/// # Ok::<(), exactquad::Error>(())
/// ```
#[derive(Clone)]
pub struct Data {
    name: Arc<str>,
    bytes: Arc<Vec<u8>>,
}

/// One of the two matrices of a pencil.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Matrix {
    A,
    B,
}

/// What is wrong with a file, before its name is added.
#[derive(Debug)]
struct Fault {
    kind: ErrorKind,
    line: Option<usize>,
    message: String,
}

impl Fault {
    fn new(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::InvalidInput, line: None, message: message.into() }
    }

    fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(message) }
    }

    fn past_limit(self) -> Self {
        Self { kind: ErrorKind::PastLimit, ..self }
    }

    fn entry_too_long(line: usize, limits: &Limits) -> Self {
        let limit = limits.expression_length;
        Self::at(line, format!("an entry is past the limit of {limit} characters")).past_limit()
    }

    fn too_many_entries(limits: &Limits) -> Self {
        let limit = limits.data_entries;
        Self::new(format!("it is past the limit of {limit} entries in a file")).past_limit()
    }
}

impl Data {
    /// Reads a file that is within the default [`Limits`]. For a larger one, see
    /// [`from_reader`](Self::from_reader).
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|error| unreadable(path, &error))?;
        Self::from_reader(path.to_string_lossy(), file, &Limits::default())
    }

    /// Reads to the end of `reader`, but no further than `limits` allow. Messages and tables call
    /// the data `name`; `"-"` stands for standard input.
    pub fn from_reader(name: impl AsRef<str>, reader: impl Read, limits: &Limits) -> Result<Self> {
        let mut bytes = Vec::new();
        let read = reader.take((limits.file_size as u64).saturating_add(1)).read_to_end(&mut bytes);
        read.map_err(|error| unreadable(Path::new(name.as_ref()), &error))?;
        let data = Self::from_bytes(name, bytes);
        data.check_size(limits).map(|()| data)
    }

    /// Data in UTF-8, UTF-16 or a legacy code page.
    pub fn from_bytes(name: impl AsRef<str>, bytes: impl Into<Vec<u8>>) -> Self {
        let name = name.as_ref();
        let base = Path::new(name).file_name().and_then(|base| base.to_str()).unwrap_or(name);
        Self { name: base.replace(char::is_control, " ").into(), bytes: Arc::new(bytes.into()) }
    }

    /// Data that is already text.
    pub fn from_text(name: impl AsRef<str>, text: impl Into<String>) -> Self {
        Self::from_bytes(name, text.into())
    }

    /// One entry a row: moments, or points of mass 1. Each is taken as it prints, so the `f64`
    /// nearest to 0.1 is 1/10; [`from_floats`](Self::from_floats) takes it exactly.
    pub fn from_values(values: impl IntoIterator<Item = impl ToString>) -> Self {
        Self::from_rows(values.into_iter().map(|value| [value]))
    }

    /// Rows of entries, each taken as it prints: `alpha_k` and `beta_k`, a point and its mass, or a
    /// row of a matrix.
    pub fn from_rows(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl ToString>>,
    ) -> Self {
        let line = |row: Vec<String>| serde_json::Value::from(row).to_string();
        let rows = rows.into_iter().map(|row| row.into_iter().map(|entry| entry.to_string()));
        let lines: Vec<String> = rows.map(|row| line(row.collect())).collect();
        Self::from_text("data", format!("[{}]", lines.join(",\n")))
    }

    /// One entry a row, each the exact value of its binary number.
    ///
    /// ```
    /// use exactquad::{Data, Request};
    /// let table = Request::from_points(Data::from_floats([0.1])).nodes(1).digits(20).table()?;
    /// assert_eq!(table.nodes().get(0), Some("1.0000000000000000555e-1"));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn from_floats(values: impl IntoIterator<Item = impl Into<f64>>) -> Self {
        Self::from_float_rows(values.into_iter().map(|value| [value]))
    }

    /// Rows of entries, each the exact value of its binary number.
    pub fn from_float_rows(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<f64>>>,
    ) -> Self {
        // Always a fraction, which is never taken for a rounded decimal. The reader refuses NaN and
        // the infinities, and names their row.
        let exactly = |value: f64| match rug::Rational::from_f64(value) {
            Some(exact) => format!("{}/{}", exact.numer(), exact.denom()),
            None => value.to_string(),
        };
        Self::from_rows(rows.into_iter().map(|row| row.into_iter().map(|x| exactly(x.into()))))
    }

    /// The file's name without its directory, as tables and messages give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The moments, from the zeroth on.
    pub(crate) fn moments(&self, limits: &Limits) -> Result<Vec<Number>> {
        self.interpret(limits, None, &[&["moments"]], layout::moments)
    }

    pub(crate) fn recurrence(&self, limits: &Limits) -> Result<Coefficients<Number>> {
        self.interpret(limits, None, &[&["alpha", "beta"]], layout::recurrence)
    }

    pub(crate) fn points(&self, columns: Option<&[String; 2]>, limits: &Limits) -> Result<Points> {
        let keys: [&[&str]; 4] =
            [&["nodes", "weights"], &["points", "masses"], &["points", "weights"], &["points"]];
        match columns {
            Some(columns) => self.chosen(columns, limits),
            None => self.interpret(limits, None, &keys, layout::points),
        }
    }

    /// Samples of a density. Its values stand in the place of masses.
    pub(crate) fn samples(&self, columns: Option<&[String; 2]>, limits: &Limits) -> Result<Points> {
        let keys: [&[&str]; 4] =
            [&["x", "density"], &["x", "w"], &["x", "y"], &["points", "values"]];
        match columns {
            Some(columns) => self.chosen(columns, limits),
            None => self.interpret(limits, None, &keys, layout::samples),
        }
    }

    fn chosen(&self, [first, second]: &[String; 2], limits: &Limits) -> Result<Points> {
        let layout =
            |sheet: &Sheet| layout::pair(sheet, [sheet.chosen(first)?, sheet.chosen(second)?]);
        self.interpret(limits, None, &[&[first, second]], layout)
    }

    /// The rows of a square matrix. `which` chooses in a file that holds both of a pencil.
    pub(crate) fn matrix(&self, which: Matrix, limits: &Limits) -> Result<Vec<Vec<Number>>> {
        let key = if which == Matrix::A { "A" } else { "B" };
        self.interpret(limits, Some(which), &[&[key]], layout::matrix)
    }

    /// The name as messages give it.
    pub(crate) fn title(&self) -> &str {
        if self.name() == "-" { "standard input" } else { self.name() }
    }

    /// An error about the entry on `line`.
    pub(crate) fn fault_at(&self, line: usize, message: impl Into<String>) -> Error {
        self.blame(Fault::at(line, message))
    }

    /// `keys` are the sets of arrays that a JSON object may hold the columns in. A key that ends in
    /// `[]` holds several, as a list for each row.
    fn interpret<T>(
        &self,
        limits: &Limits,
        section: Option<Matrix>,
        keys: &[&[&str]],
        layout: impl Fn(&Sheet) -> Result<T, Fault>,
    ) -> Result<T> {
        self.with_text(limits, |text| {
            let uncommented = json::without_comments(text);
            if let Some(json) = Json::parse(&uncommented, limits)? {
                return layout(&json.sheet(keys, section.is_some())?);
            }
            let document = Document::new(text, section, limits)?;
            split::only_reading(&document, limits, layout)
        })
    }

    fn with_text<T>(
        &self,
        limits: &Limits,
        read: impl FnOnce(&str) -> Result<T, Fault>,
    ) -> Result<T> {
        self.check_size(limits)?;
        let decoded = encoding::decode(&self.bytes);
        let text = decoded.map_err(|reason| self.blame(Fault::new(reason.to_string())))?.text;
        let text = lines::normalized(&text);
        let result = lines::check_word_lengths(&text, limits).and_then(|()| read(&text));
        result.map_err(|fault| self.blame(fault))
    }

    fn check_size(&self, limits: &Limits) -> Result<()> {
        if self.bytes.len() <= limits.file_size {
            return Ok(());
        }
        let message = format!("it is past the limit of {} bytes in a file", limits.file_size);
        Err(self.blame(Fault::new(message).past_limit()))
    }

    fn blame(&self, fault: Fault) -> Error {
        let name = self.title();
        let line = fault.line.map(|line| format!(", line {line}")).unwrap_or_default();
        Error::new(fault.kind, format!("{name}{line}: {}", fault.message))
    }
}

fn unreadable(path: &Path, error: &std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read {}: {error}", path.display()))
}

/// `text` as a message may quote it: short, and on one line.
fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    let start = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c });
    let more = if text.chars().nth(LONGEST).is_some() { "..." } else { "" };
    format!("`{}{more}`", start.collect::<String>())
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Data").field("name", &self.name).field("bytes", &self.bytes.len()).finish()
    }
}
