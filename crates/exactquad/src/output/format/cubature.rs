//! A cubature rule's header.

use std::fmt::{self, Display, Formatter};

use serde_json::{Value, json};

use super::page::Page;
use super::{Printer, plain};
use crate::{CubatureKind, CubatureTable, FloatType};

/// So many held entries fit a comment line in every language.
const HELD_A_LINE: usize = 8;

fn page(table: &CubatureTable) -> Page<'_> {
    let construction = table.kind.map_or("refined", CubatureKind::name);
    let names: Vec<&str> =
        table.columns.iter().flat_map(|named| named.label.values()).map(|[name, _]| name).collect();
    let held = || table.held.iter().map(|&(row, column)| (row + 1, names[column]));
    let is_interior = table.is_interior();
    let properties =
        [(table.is_positive, "all weights are positive"), (is_interior, "all points are inside")];
    let properties: Vec<&str> =
        properties.iter().filter(|(holds, _)| *holds).map(|(_, words)| *words).collect();

    let mut fields = vec![
        ("region", table.region.to_string()),
        ("element", table.element.to_owned()),
        ("kind", "cubature".to_owned()),
        ("construction", construction.to_owned()),
    ];
    fields.extend(table.symmetry.clone().map(|symmetry| ("symmetry", symmetry)));
    fields.extend([
        ("n", table.size().to_string()),
        ("degree", table.degree.to_string()),
        ("sum", table.total.clone()),
    ]);
    fields.extend((!properties.is_empty()).then(|| ("properties", properties.join(", "))));
    fields.push(match table.float_type() {
        Some(float_type) => ("type", float_type.to_string()),
        None => ("digits", table.digits().to_string()),
    });
    fields.push(("accuracy", table.accuracy.to_string()));
    // With held values, another rule of the family may be nearer to the input.
    let is_bound = table.input_digits == Some(table.digits()) || !table.held.is_empty();
    let or_more = if is_bound { " or more" } else { "" };
    fields.extend(
        table.input_digits.map(|digits| ("input", format!("{digits}{or_more} correct digits"))),
    );
    let entries: Vec<String> = held().map(|(row, name)| format!("{name} of point {row}")).collect();
    fields.extend(entries.chunks(HELD_A_LINE).map(|entries| ("held", entries.join(", "))));
    fields.extend(table.notes.iter().map(|note| ("note", note.clone())));

    let members = vec![
        ("weight", "1".into()),
        ("kind", "cubature".into()),
        ("region", table.region.name().into()),
        ("element", table.element.into()),
        ("construction", construction.into()),
        ("symmetry", table.symmetry.clone().into()),
        ("n", table.size().into()),
        ("degree", table.degree.into()),
        ("sum", table.total.clone().into()),
        ("positive", table.is_positive.into()),
        ("interior", is_interior.into()),
        ("type", table.float_type().map(FloatType::name).into()),
        ("digits", table.digits().into()),
        ("accuracy", table.accuracy.name().into()),
        ("input_digits", table.input_digits.into()),
        (
            "held",
            held().map(|(row, name)| json!({"point": row, "column": name})).collect::<Value>(),
        ),
        ("notes", table.notes.clone().into()),
    ];
    Page {
        fields,
        members,
        request: Some(&table.request),
        size: table.size(),
        rows: None,
        rounding: table.rounding,
        is_complex: false,
        columns: &table.columns,
    }
}

impl Printer {
    /// A cubature rule. Unless a name was set, those in source code start with the region's.
    pub fn cubature(&self, table: &CubatureTable) -> impl Display {
        self.pages(vec![page(table)], table.region.name())
    }
}

/// The `text` format.
impl Display for CubatureTable {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        plain::text(f, &[page(self)])
    }
}
