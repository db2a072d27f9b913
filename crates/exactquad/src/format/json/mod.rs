//! The `json` format. It is laid out here, one number a line, so that stored tables diff well and
//! do not change with the version of a dependency.

mod read;

use std::fmt::{self, Display, Formatter};

use serde_json::Value;

use super::{CellShape, JSON_FORMAT, columns, displayed, write_joined};
use crate::Table;
use crate::table::Subject;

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
        self.member("weight", &*subject.weight)?;
        self.optional("formula", subject.formula.clone())?;
        self.optional("interval", subject.interval.clone().map(Vec::from))?;
        self.optional("circle", subject.on_circle)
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

pub(super) fn tables(f: &mut Formatter, tables: &[Table]) -> fmt::Result {
    if let [only] = tables {
        table(f, only)?;
        return f.write_str("\n");
    }
    f.write_str("[")?;
    write_joined(f, ", ", tables.iter().map(|each| displayed(move |f| table(f, each))))?;
    f.write_str("]\n")
}

fn table(f: &mut Formatter, table: &Table) -> fmt::Result {
    let header = &table.header;
    let mut object = Object::begin(f)?;
    object.subject(&header.subject)?;
    object.member("kind", header.kind.name())?;
    object.optional("fixed", header.fixed.clone())?;
    object.optional("extends", header.extends.clone())?;
    object.member("n", header.n)?;
    object.member("degree", header.degree)?;
    object.optional("normalized", header.normalized)?;
    object.optional("scaled", header.scaled)?;
    object.optional("type", table.float_type().map(|float_type| float_type.name()))?;
    object.member("digits", table.digits())?;
    object.member("accuracy", table.accuracy().name())?;
    object.optional("notes", header.notes.clone())?;
    object.optional("request", header.request.clone())?;
    object.optional("rows", header.rows.as_ref().map(|rows| vec![*rows.start(), *rows.end()]))?;
    let shape = CellShape::of(table);
    for (name, column) in columns(table) {
        let cells = column.iter().map(|text| displayed(move |f| cell(f, text, shape)));
        object.lines(&format!("{name}s"), cells)?;
    }
    object.end()
}

/// Numbers need no escapes.
fn cell(f: &mut Formatter, text: &str, shape: CellShape) -> fmt::Result {
    let real = |f: &mut Formatter, part: &str| match shape.is_double_double {
        true => write!(f, "[\"{}\"]", part.replace(' ', "\", \"")),
        false => write!(f, "\"{part}\""),
    };
    let Some((re, im)) = shape.parts(text) else { return real(f, text) };
    write!(f, "[{}, {}]", displayed(|f| real(f, re)), displayed(|f| real(f, im)))
}
