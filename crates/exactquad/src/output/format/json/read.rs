//! Reads tables back from the `json` format.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::base::options::{Divisors, Rounding};
use crate::output::column::{Label, NamedColumn};
use crate::output::format::{CellShape, JSON_FORMAT};
use crate::output::table::{Header, Subject};
use crate::{Column, Error, FloatType, Result, Table};

/// What every format, past or future, has.
#[derive(Deserialize)]
#[serde(expecting = "an object with a format number")]
struct Version {
    format: u64,
}

/// Format 1. Members that it does not name are ignored, so that later versions may add some.
#[derive(Deserialize)]
struct Stored {
    weight: String,
    formula: Option<String>,
    interval: Option<[String; 2]>,
    #[serde(default)]
    circle: bool,
    kind: String,
    #[serde(default)]
    fixed: Vec<String>,
    #[serde(default)]
    extends: Vec<usize>,
    n: usize,
    degree: usize,
    #[serde(default)]
    normalized: bool,
    #[serde(default)]
    scaled: bool,
    #[serde(rename = "type")]
    float_type: Option<String>,
    digits: usize,
    accuracy: String,
    #[serde(default)]
    notes: Vec<String>,
    request: Option<String>,
    rows: Option<[usize; 2]>,
    nodes: Vec<Cell>,
    weights: Vec<Cell>,
    embedded_weights: Option<Vec<Cell>>,
    barycentric_weights: Option<Vec<Cell>>,
    differentiation: Option<Vec<Vec<Cell>>>,
    integration: Option<Vec<Vec<Cell>>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number in quotes, or a pair of them")]
enum Cell {
    Number(String),
    Pair(Box<[Cell; 2]>),
}

impl Table {
    /// Reads the `json` format: one table, or an array of them. A newer format number is refused.
    ///
    /// The tables say what the text says; nothing is computed or verified.
    ///
    /// ```
    /// use exactquad::{Format, Printer, Request, Table};
    /// let table = Request::new("hermite").nodes(4).table()?;
    /// let json = Printer::new(Format::Json).table(&table).to_string();
    /// assert_eq!(Table::from_json(&json)?, [table]);
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn from_json(text: &str) -> Result<Vec<Self>> {
        // The number comes first, since a newer format may differ in everything else.
        for Version { format } in one_or_many(text)? {
            if format > JSON_FORMAT {
                return Err(Error::invalid(format!(
                    "the table is in format {format}, which is newer than the format {JSON_FORMAT} \
                     that this version of exactquad reads; upgrade exactquad"
                )));
            }
            if format == 0 {
                return Err(malformed("there is no format 0"));
            }
        }
        one_or_many(text)?.into_iter().map(Stored::into_table).collect()
    }
}

fn malformed(why: impl std::fmt::Display) -> Error {
    Error::invalid(format!("this is not a table in exactquad's JSON: {why}"))
}

fn one_or_many<T: DeserializeOwned>(text: &str) -> Result<Vec<T>> {
    let text = text.trim_start_matches('\u{feff}');
    match text.trim_start().starts_with('[') {
        true => serde_json::from_str(text),
        false => serde_json::from_str(text).map(|one| vec![one]),
    }
    .map_err(malformed)
}

impl Stored {
    fn into_table(self) -> Result<Table> {
        let float_type: Option<FloatType> =
            self.float_type.as_deref().map(str::parse).transpose()?;
        let [first, last] = self.rows.unwrap_or([1, self.n]);
        if !(1 <= first && first <= last && last <= self.n) {
            return Err(malformed(format!(
                "a rule of {} nodes has no rows {first}..{last}",
                self.n
            )));
        }
        let is_double_double = float_type == Some(FloatType::DoubleDouble);
        let is_complex = self.nodes.first().map_or(0, Cell::depth) > usize::from(is_double_double);
        let shape = CellShape { is_complex, is_double_double };
        let read = |name, cells: &[Cell]| column(name, cells, last - first + 1, shape);
        let embedded =
            self.embedded_weights.as_deref().map(|cells| read("embedded_weights", cells));
        let subject = Subject {
            weight: self.weight,
            formula: self.formula,
            interval: self.interval,
            on_circle: self.circle,
            accuracy: self.accuracy.parse()?,
        };
        let (nodes, weights) = (read("nodes", &self.nodes)?, read("weights", &self.weights)?);
        let embedded = embedded.transpose()?;
        let header = Header {
            subject,
            kind: self.kind.parse()?,
            n: self.n,
            degree: self.degree,
            rounding: float_type.map_or(Rounding::Digits(self.digits), Rounding::Type),
            fixed: self.fixed,
            extends: self.extends,
            divisors: Divisors { normalize: self.normalized, scaled: self.scaled },
            rows: self.rows.map(|_| first..=last),
            notes: self.notes,
            request: self.request,
        };
        let mut table = Table::new(header, is_complex, nodes, weights, embedded);
        if let Some(cells) = &self.barycentric_weights {
            let column = read("barycentric_weights", cells)?;
            table.columns.push(NamedColumn { label: Label::BARYCENTRIC_WEIGHT, column });
        }
        let labels: [fn(usize) -> Label; 2] = [Label::differentiation, Label::integration];
        for (rows, label) in [&self.differentiation, &self.integration].into_iter().zip(labels) {
            let Some(rows) = rows else { continue };
            let column = matrix(label(0).cell, rows, [last - first + 1, self.n], shape)?;
            table.columns.push(NamedColumn { label: label(self.n), column });
        }
        Ok(table)
    }
}

fn column(name: &str, cells: &[Cell], rows: usize, shape: CellShape) -> Result<Column> {
    if cells.len() != rows {
        return Err(malformed(format!("\"{name}\" has {} entries, not {rows}", cells.len())));
    }
    let cell = |(index, cell): (usize, &Cell)| {
        cell.text(shape.depth()).ok_or_else(|| {
            let like = ["a number", "a pair of numbers", "two pairs of numbers"][shape.depth()];
            malformed(format!("entry {} of \"{name}\" is not {like} like \"5.77e-1\"", index + 1))
        })
    };
    Ok(Column { cells: cells.iter().enumerate().map(cell).collect::<Result<_>>()? })
}

fn matrix(
    name: &str,
    rows: &[Vec<Cell>],
    [count, width]: [usize; 2],
    shape: CellShape,
) -> Result<Column> {
    if rows.len() != count {
        return Err(malformed(format!("\"{name}\" has {} rows, not {count}", rows.len())));
    }
    let row =
        |row: &Vec<Cell>| Ok(Vec::from_iter(column(name, row, width, shape)?.iter()).join(" "));
    Ok(Column { cells: rows.iter().map(row).collect::<Result<_>>()? })
}

impl Cell {
    fn depth(&self) -> usize {
        match self {
            Self::Number(_) => 0,
            Self::Pair(pair) => 1 + pair[0].depth(),
        }
    }

    /// The numbers with blanks between, if they are well formed and nested this deep.
    fn text(&self, depth: usize) -> Option<String> {
        match self {
            Self::Number(number) => (depth == 0 && is_number(number)).then(|| number.clone()),
            Self::Pair(pair) => {
                let depth = depth.checked_sub(1)?;
                Some(format!("{} {}", pair[0].text(depth)?, pair[1].text(depth)?))
            }
        }
    }
}

/// Cells go into source code as they are, so only our own form of number passes.
fn is_number(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let Some((digits, power)) = text.strip_prefix('-').unwrap_or(text).split_once('e') else {
        return text == "0";
    };
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, "0"));
    whole.len() == 1 && is_digits(whole) && is_digits(fraction) && power.parse::<i32>().is_ok()
}
