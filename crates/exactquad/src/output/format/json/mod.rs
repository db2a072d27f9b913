//! The `json` format. It is laid out here, one number a line, so that stored tables diff well and
//! do not change with the version of a dependency.

mod read;

use std::fmt::{self, Display, Formatter};

use serde_json::Value;

use super::header::{self, Member};
use super::{CellShape, JSON_FORMAT, Page, displayed, write_joined};
use crate::output::column::NamedColumn;
use crate::output::table::Subject;

/// Writes the members of one object, which starts with the format number.
pub(super) struct Object<'a, 'b> {
    f: &'a mut Formatter<'b>,
}

impl<'a, 'b> Object<'a, 'b> {
    pub fn begin(f: &'a mut Formatter<'b>) -> Result<Self, fmt::Error> {
        write!(f, "{{\n  \"format\": {JSON_FORMAT}")?;
        Ok(Self { f })
    }

    pub fn member(&mut self, name: &str, value: impl Into<Value>) -> fmt::Result {
        write!(self.f, ",\n  \"{name}\": {}", inline(&value.into()))
    }

    /// A member that is left out if it is null, false or an empty array.
    pub fn optional(&mut self, name: &str, value: impl Into<Value>) -> fmt::Result {
        match value.into() {
            Value::Null | Value::Bool(false) => Ok(()),
            Value::Array(items) if items.is_empty() => Ok(()),
            value => self.member(name, value),
        }
    }

    /// An array with one item a line. The items display as JSON.
    pub fn lines(&mut self, name: &str, items: impl Iterator<Item = impl Display>) -> fmt::Result {
        write!(self.f, ",\n  \"{name}\": [\n    ")?;
        write_joined(self.f, ",\n    ", items)?;
        self.f.write_str("\n  ]")
    }

    pub fn subject(&mut self, subject: &Subject) -> fmt::Result {
        self.members(&header::members_of_subject(subject))
    }

    fn members(&mut self, members: &[Member]) -> fmt::Result {
        members.iter().try_for_each(|(name, value)| self.optional(name, value.clone()))
    }

    pub fn end(self) -> fmt::Result {
        self.f.write_str("\n}")
    }
}

/// A value on one line.
pub(super) fn inline(value: &Value) -> String {
    match value {
        Value::Array(items) => {
            format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", "))
        }
        _ => value.to_string(),
    }
}

pub(super) fn tables(f: &mut Formatter, tables: &[Page]) -> fmt::Result {
    if let [only] = tables {
        table(f, only)?;
        return f.write_str("\n");
    }
    f.write_str("[")?;
    write_joined(f, ", ", tables.iter().map(|each| displayed(move |f| table(f, each))))?;
    f.write_str("]\n")
}

fn table(f: &mut Formatter, page: &Page) -> fmt::Result {
    let mut object = Object::begin(f)?;
    object.members(&page.members)?;
    object.optional("request", page.request)?;
    object.optional("rows", page.rows.as_ref().map(|rows| vec![*rows.start(), *rows.end()]))?;
    let shape = page.shape();
    for NamedColumn { label, column } in page.columns {
        let cell = |f: &mut Formatter, text| {
            if label.components.is_empty() {
                return value(f, text, shape);
            }
            let values = shape.values(text).map(|text| displayed(move |f| value(f, text, shape)));
            f.write_str("[")?;
            write_joined(f, ", ", values)?;
            f.write_str("]")
        };
        object
            .lines(&label.whole(), column.iter().map(|text| displayed(move |f| cell(f, text))))?;
    }
    object.end()
}

/// Numbers need no escapes.
fn value(f: &mut Formatter, text: &str, shape: CellShape) -> fmt::Result {
    let real = |f: &mut Formatter, part: &str| match shape.is_double_double {
        true => write!(f, "[\"{}\"]", part.replace(' ', "\", \"")),
        false => write!(f, "\"{part}\""),
    };
    let Some((re, im)) = shape.parts(text) else { return real(f, text) };
    write!(f, "[{}, {}]", displayed(|f| real(f, re)), displayed(|f| real(f, im)))
}
