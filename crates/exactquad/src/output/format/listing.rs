//! Moments, recurrence coefficients and matrices, in the formats that are not source code.

use std::fmt::{self, Display, Formatter};

use serde_json::Value;

use super::comment::Comment;
use super::header::{self, Field};
use super::json::{self, Object};
use super::{Format, displayed, for_tables_only, latex, write_joined};
use crate::output::listing::{Form, Heading};
use crate::{Entry, Matrices, Moments, Recurrence, Result};

#[derive(Clone, Copy)]
pub(super) enum Listing<'a> {
    Moments(&'a Moments),
    Recurrence(&'a Recurrence),
    Matrices(&'a Matrices),
}

impl<'a> Listing<'a> {
    pub fn in_format(self, format: Format) -> Result<impl Display> {
        let write = match format {
            Format::Text => Self::text,
            Format::Csv => Self::csv,
            Format::Json => Self::json,
            Format::Latex => Self::latex,
            _ => return Err(for_tables_only(format)),
        };
        Ok(displayed(move |f| write(self, f)))
    }

    fn heading(self) -> &'a Heading {
        match self {
            Self::Moments(moments) => &moments.heading,
            Self::Recurrence(recurrence) => &recurrence.heading,
            Self::Matrices(matrices) => &matrices.heading,
        }
    }

    /// The sequences that are indexed by k, each with its name.
    pub fn sequences(self) -> Vec<(&'static str, &'a [Entry])> {
        match self {
            Self::Moments(moments) => vec![("moment", moments.values())],
            Self::Recurrence(both) => vec![("alpha", both.alpha()), ("beta", both.beta())],
            Self::Matrices(_) => Vec::new(),
        }
    }

    /// The entries of the sequences, for k = 0, 1, …
    pub fn rows(self) -> impl Iterator<Item = Vec<&'a Entry>> {
        let sequences = self.sequences();
        let count = sequences.first().map_or(0, |(_, entries)| entries.len());
        (0..count).map(move |k| sequences.iter().map(|(_, entries)| &entries[k]).collect())
    }

    pub fn matrices(self) -> Vec<(&'static str, &'a [Vec<Entry>])> {
        match self {
            Self::Matrices(matrices) => vec![("A", matrices.a()), ("B", matrices.b())],
            _ => Vec::new(),
        }
    }

    pub fn fields(self) -> Vec<Field> {
        let Heading { subject, digits, .. } = self.heading();
        let mut fields = header::of_subject(subject);
        fields.push(match self {
            Self::Moments(Moments { basis: Some(basis), .. }) => {
                ("moments", format!("the integrals of w times each element of the basis {basis}"))
            }
            Self::Moments(_) => {
                let variable = if subject.on_circle { 'z' } else { 'x' };
                ("moments", format!("the integrals of w {variable}^k, from k = 0"))
            }
            Self::Recurrence(_) => (
                "recurrence",
                "p_(k+1) = (x - alpha_k) p_k - beta_k p_(k-1), from k = 0".to_owned(),
            ),
            Self::Matrices(matrices) => ("basis", matrices.basis.clone()),
        });
        fields.extend(digits.map(|digits| ("digits", digits.to_string())));
        fields.push(("accuracy", subject.accuracy.to_string()));
        fields
    }

    /// Closed forms hold blanks, so a tab parts the entries.
    fn text(self, f: &mut Formatter) -> fmt::Result {
        let mut fields = self.fields();
        if let Self::Recurrence(_) = self {
            fields.push(("columns", "alpha beta".to_owned()));
        }
        Comment::HASH.write(f, &fields)?;
        for row in self.rows() {
            write_joined(f, "\t", row)?;
            f.write_str("\n")?;
        }
        for (name, rows) in self.matrices() {
            writeln!(f, "# {name}")?;
            for row in rows {
                write_joined(f, "\t", row)?;
                f.write_str("\n")?;
            }
        }
        Ok(())
    }

    fn csv(self, f: &mut Formatter) -> fmt::Result {
        Comment::CSV.write(f, &self.fields())?;
        f.write_str(if let Self::Matrices(_) = self { "matrix,row,column,value" } else { "k" })?;
        self.sequences().iter().try_for_each(|(name, _)| write!(f, ",{name}"))?;
        for (k, row) in self.rows().enumerate() {
            write!(f, "\n{k},")?;
            write_joined(f, ",", row.into_iter().map(csv_cell))?;
        }
        for (name, rows) in self.matrices() {
            for (i, row) in rows.iter().enumerate() {
                for (j, entry) in row.iter().enumerate() {
                    write!(f, "\n{name},{},{},{}", i + 1, j + 1, csv_cell(entry))?;
                }
            }
        }
        f.write_str("\n")
    }

    fn latex(self, f: &mut Formatter) -> fmt::Result {
        latex::listing(self, f)
    }

    fn json(self, f: &mut Formatter) -> fmt::Result {
        let Heading { subject, digits, .. } = self.heading();
        let mut object = Object::begin(f)?;
        object.subject(subject)?;
        if let Self::Matrices(matrices) = self {
            object.member("basis", &*matrices.basis)?;
        }
        object.optional("digits", *digits)?;
        object.member("accuracy", subject.accuracy.name())?;
        for (name, entries) in self.sequences() {
            let name = if let Self::Moments(_) = self { "moments" } else { name };
            object.lines(name, entries.iter().map(|entry| json::inline(&json_value(entry))))?;
        }
        for (name, rows) in self.matrices() {
            let row = |row: &Vec<Entry>| json::inline(&row.iter().map(json_value).collect());
            object.lines(name, rows.iter().map(row))?;
        }
        object.end()?;
        f.write_str("\n")
    }
}

/// A spreadsheet runs a cell that starts with a sign and is no plain number. Brackets prevent that,
/// and keep the value.
pub(super) fn csv_text(expression: &str) -> String {
    let mut text = expression.to_owned();
    if text.starts_with('-') && text.parse::<f64>().is_err() {
        text = format!("({text})");
    }
    if text.contains([',', ';']) { format!("\"{text}\"") } else { text }
}

fn csv_cell(entry: &Entry) -> String {
    csv_text(&entry.to_string())
}

fn json_value(entry: &Entry) -> Value {
    match &entry.form {
        Form::Rounded(cell) if cell.contains(' ') => cell.split(' ').collect(),
        _ => entry.to_string().into(),
    }
}

/// Each listing displays in the `text` format.
macro_rules! display_as_text {
    ($($Listing:ident),*) => {$(
        /// The `text` format.
        impl Display for $Listing {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                Listing::$Listing(self).text(f)
            }
        }
    )*};
}

display_as_text!(Moments, Recurrence, Matrices);
