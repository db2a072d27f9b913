//! A rectangle of cells, with the names of its columns if the file gives them.

use std::borrow::Cow;

use rayon::prelude::*;

use super::lines::Document;
use super::number::{Decimal, Number, Reader};
use super::split::{Separator, cells};
use super::{Fault, quote};
use crate::Limits;

pub(super) struct Row<'a> {
    pub line: usize,
    pub cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    /// Some programs write every column in one format, so an index may be 2.000e+00.
    pub(super) fn index(&self, column: usize) -> Option<f64> {
        self.cells[column].replace(',', ".").parse().ok()
    }
}

pub(super) struct Sheet<'a> {
    /// At least one, each with `width` cells.
    pub rows: Vec<Row<'a>>,
    pub width: usize,
    /// One for each column, or none.
    pub names: Vec<Name>,
    /// What the line above the data calls each column, even where that is no known name; or nothing.
    pub titles: Vec<String>,
    /// Where each column stands in the file, counted from 0. Empty ones are left out of the sheet.
    pub places: Vec<usize>,
    /// Whether that line speaks of masses or weights at all.
    pub mentions_masses: bool,
    /// Whether brackets show where each row ends, so that one row is not a list laid flat.
    pub has_marked_rows: bool,
    reader: Reader<'a>,
}

/// What the header says that a column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Name {
    /// A count of rows, which may begin anywhere.
    RowNumber,
    /// The k of a moment or a coefficient.
    Order,
    /// The column of a matrix that an entry is in.
    Column,
    Moment,
    Real,
    Imaginary,
    Alpha,
    Beta,
    Point,
    Mass,
    Other,
}

impl Name {
    fn is_known(self) -> bool {
        !matches!(self, Self::Other | Self::RowNumber)
    }

    pub(super) fn of(header: &str) -> Self {
        let header = header.trim_matches(|c: char| c.is_whitespace() || c == '"').to_lowercase();
        // A subscript, a unit or a second word does not change the meaning.
        match header.split(|c: char| !c.is_alphabetic()).next().unwrap_or("") {
            "" if header.is_empty() || header == "#" => Self::RowNumber,
            "row" | "no" | "nr" | "id" | "unnamed" => Self::RowNumber,
            "k" | "i" | "j" | "n" | "order" | "degree" | "index" | "idx" => Self::Order,
            "moment" | "moments" | "mu" | "μ" => Self::Moment,
            "column" | "col" if !header.contains(char::is_numeric) => Self::Column,
            "re" | "real" => Self::Real,
            "im" | "imag" | "imaginary" => Self::Imaginary,
            "alpha" | "α" => Self::Alpha,
            "beta" | "β" => Self::Beta,
            "x" | "point" | "points" | "node" | "nodes" | "abscissa" | "abscissae" => Self::Point,
            "w" | "weight" | "weights" | "mass" | "masses" | "p" | "prob" | "probability"
            | "count" | "counts" | "freq" | "frequency" => Self::Mass,
            _ => Self::Other,
        }
    }
}

/// Whether `text` is a single word that names a column.
pub(super) fn is_known_name(text: &str) -> bool {
    !text.trim().contains([' ', ',']) && Name::of(text).is_known()
}

impl<'a> Sheet<'a> {
    /// `has_semicolons` tells that the file follows the convention in which commas are decimal.
    pub(super) fn new(rows: Vec<Row<'a>>, has_semicolons: bool, limits: &'a Limits) -> Self {
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let cells = rows.iter().flat_map(|row| &row.cells).map(|cell| &**cell);
        let reader = Reader::new(cells, has_semicolons, limits);
        let (names, titles, places) = (Vec::new(), Vec::new(), (0..width).collect());
        Self {
            rows,
            width,
            names,
            titles,
            places,
            mentions_masses: false,
            has_marked_rows: false,
            reader,
        }
    }

    /// Names the columns after the line above the data, if it has a cell for each.
    pub(super) fn take_names(
        &mut self,
        document: &Document,
        separator: Separator,
    ) -> Result<(), Fault> {
        // A data frame without names has the header `,0,1`, above an index.
        if let [first, second, ..] = &self.rows[..]
            && first.cells.len() > 1
            && first.cells[0].is_empty()
            && second.cells.first().is_some_and(|index| index == "0")
            && first.cells[1..].iter().zip(0..).all(|(cell, k): (_, usize)| cell.parse() == Ok(k))
        {
            self.rows.remove(0);
            self.names = vec![Name::Other; self.width];
            self.names[0] = Name::RowNumber;
            return Ok(());
        }
        let Some(line) = document.heading.or(document.comment) else { return Ok(()) };
        self.mentions_masses =
            line.text.split(|c: char| !c.is_alphabetic()).any(|word| Name::of(word) == Name::Mass);
        let split = |separator| cells(line.text, separator, self.width + 64);
        let mut headers = split(separator);
        // Rows of one entry do not show the separator that the header has.
        if let Some(mark) = [';', ','].into_iter().find(|&mark| line.text.contains(mark))
            && self.width == 1
        {
            headers = split(Separator::Mark(mark));
        } else if headers.len() != self.width && document.heading.is_none() {
            headers = split(if line.text.contains(',') {
                Separator::Mark(',')
            } else {
                Separator::Blanks
            });
        }
        // R leaves out the header of its row names.
        if headers.len() + 1 == self.width
            && line.text.starts_with('"')
            && document.rows[0].text.starts_with('"')
        {
            headers.insert(0, "".into());
        }
        let names: Vec<Name> = headers.iter().map(|header| Name::of(header)).collect();
        if document.heading.is_some() && names.iter().all(|name| name.is_known()) {
            self.check_filled(&headers, line.number)?;
        }
        if headers.len() != self.width {
            return Ok(());
        }
        // `Table 1` is a title, but `l.5, 0.25` is a row with a slip in it.
        let is_entry = |cell: &str| {
            Decimal::parse(cell).is_some() && (separator != Separator::Blanks || cell.contains('.'))
        };
        if headers.iter().any(|cell| is_entry(cell)) {
            let message = format!(
                "{} is neither a header nor a row of numbers; mend it, or begin the line with `#`",
                quote(line.text.trim())
            );
            return document.heading.map_or(Ok(()), |_| Err(Fault::at(line.number, message)));
        }
        self.titles = headers.iter().map(|header| header.to_string()).collect();
        // Words with blanks between may as well be a phrase: `data points`, `mass points`.
        let may_be_prose = !line.text.contains([',', ';', '\t', '|', '"']);
        let known = names.iter().filter(|name| name.is_known()).count();
        let is_prose = may_be_prose
            && (headers[1..].iter().any(|word| word.eq_ignore_ascii_case("points"))
                || known < names.len().min(2)
                    && (document.heading.is_none() || !names[0].is_known()));
        if !is_prose {
            self.names = names;
        }
        Ok(())
    }

    /// Without this, the columns that are left would be read as a file of another shape.
    fn check_filled(&self, headers: &[Cow<str>], line: usize) -> Result<(), Fault> {
        let has =
            |row: &Row, column: usize| row.cells.get(column).is_some_and(|cell| !cell.is_empty());
        let is_empty = |column: &usize| !self.rows.iter().any(|row| has(row, *column));
        (0..headers.len()).find(is_empty).map_or(Ok(()), |column| {
            let name = quote(&headers[column]);
            Err(Fault::at(
                line,
                format!("the column {name} has no entries; fill it, or remove its name"),
            ))
        })
    }

    /// Makes the rows equally long, and drops the columns that are empty throughout.
    pub(super) fn tidy(&mut self) -> Result<(), Fault> {
        let first = &self.rows[0];
        let odd = self.rows.iter().find(|row| row.cells.len() != first.cells.len());
        let is_sparse =
            self.rows.len().saturating_mul(self.width) > self.reader.limits.data_entries;
        if let Some(odd) = odd.filter(|_| self.names.is_empty() || is_sparse) {
            let count = |row: &Row| match row.cells.len() {
                1 => "1 entry".to_owned(),
                count => format!("{count} entries"),
            };
            let message = format!(
                "it has {} where line {} has {}; give every row the same number, and begin any \
                 line that is not data with `#`",
                count(odd),
                first.line,
                count(first)
            );
            return Err(Fault::at(odd.line, message));
        }
        self.rows.iter_mut().for_each(|row| row.cells.resize(self.width, "".into()));
        let is_used = |column: usize| self.rows.iter().any(|row| !row.cells[column].is_empty());
        let used: Vec<bool> = (0..self.width).map(is_used).collect();
        self.rows.iter_mut().for_each(|row| keep(&mut row.cells, &used));
        keep(&mut self.names, &used);
        keep(&mut self.titles, &used);
        keep(&mut self.places, &used);
        self.width = self.rows[0].cells.len();
        if self.width == 0 { Err(Fault::new("it holds no numbers")) } else { Ok(()) }
    }

    /// The first column of this name.
    pub(super) fn named(&self, name: Name) -> Option<usize> {
        self.names.iter().position(|&found| found == name)
    }

    /// The column that the user means: by its title, with or without a unit or its last words, or by
    /// its number from 1.
    pub(super) fn chosen(&self, choice: &str) -> Result<usize, Fault> {
        let wanted = choice.trim().to_lowercase();
        if let Ok(number) = wanted.parse::<usize>() {
            return self.places.iter().position(|&place| place + 1 == number).ok_or_else(|| {
                let last = self.places.last().map_or(0, |place| place + 1);
                Fault::new(format!(
                    "it has no entries in a column {number}; its columns count from 1 to {last}"
                ))
            });
        }
        let fitting = |fits: fn(&str) -> bool| -> Vec<usize> {
            let rest =
                |column: usize| self.titles[column].to_lowercase().strip_prefix(&wanted).map(fits);
            (0..self.titles.len()).filter(|&column| rest(column) == Some(true)).collect()
        };
        let (whole, begun) =
            (fitting(str::is_empty), fitting(|rest| !rest.starts_with(char::is_alphanumeric)));
        let titles = Vec::from_iter(self.titles.iter().map(|title| quote(title))).join(", ");
        let message = match (&whole[..], &begun[..]) {
            (&[column], _) | ([], &[column]) => return Ok(column),
            _ if titles.is_empty() => "it has no header with a name for each column; give --columns as numbers, such as 1,2".to_owned(),
            (_, []) => format!("it has no column {}; its columns are {titles}", quote(choice)),
            _ => format!("{} may be more than one of its columns {titles}; give the number", quote(choice)),
        };
        Err(Fault::new(message))
    }

    /// The first entry of a column that counts upwards from 0 or 1.
    pub(super) fn counts_from(&self, column: usize) -> Option<usize> {
        let counts = |start: &usize| {
            self.rows.iter().zip(*start..).all(|(row, k)| row.index(column) == Some(k as f64))
        };
        [0, 1].into_iter().find(counts)
    }

    pub(super) fn column(&self, column: usize) -> Result<Vec<Number>, Fault> {
        self.numbers(self.rows.par_iter().map(|row| (row.line, &*row.cells[column])))
    }

    /// The entries of a row, from the column `start` on.
    pub(super) fn row(&self, row: &Row, start: usize) -> Result<Vec<Number>, Fault> {
        self.numbers(row.cells[start..].par_iter().map(|cell| (row.line, &**cell)))
    }

    fn numbers<'c>(
        &self,
        cells: impl IndexedParallelIterator<Item = (usize, &'c str)> + Clone,
    ) -> Result<Vec<Number>, Fault> {
        let read = |(line, cell)| self.reader.number(line, cell);
        // Any fault stops the threads; the first in order is then looked for, and reported.
        let numbers = cells.clone().with_min_len(64).map(read).collect::<Result<Vec<_>, _>>();
        numbers.map_err(|fault| match fault.kind {
            crate::ErrorKind::PastLimit => fault,
            _ => cells.find_map_first(|cell| read(cell).err()).unwrap_or(fault),
        })
    }
}

fn keep<T>(items: &mut Vec<T>, wanted: &[bool]) {
    let mut wanted = wanted.iter();
    items.retain(|_| wanted.next() == Some(&true));
}
