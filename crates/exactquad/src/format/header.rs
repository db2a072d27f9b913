//! The `name: value` lines that stand above the numbers, in every format but JSON.

use crate::Table;
use crate::table::Subject;

pub(super) type Field = (&'static str, String);

/// The field that holds a shell command.
pub(super) const REQUEST: &str = "request";

pub(super) fn of_subject(subject: &Subject) -> Vec<Field> {
    let mut fields = vec![("weight", subject.weight.clone())];
    let formula = subject.formula.clone().filter(|formula| *formula != subject.weight);
    let variable = if subject.on_circle { 't' } else { 'x' };
    fields.extend(formula.map(|formula| ("formula", format!("w({variable}) = {formula}"))));
    if subject.on_circle {
        fields.push(("domain", "the unit circle z = exp(i t), with dt/(2 pi)".to_owned()));
    }
    if let Some([lower, upper]) = &subject.interval {
        let open = if lower == "-inf" { '(' } else { '[' };
        let close = if upper == "inf" { ')' } else { ']' };
        fields.push(("interval", format!("{open}{lower}, {upper}{close}")));
    }
    fields
}

/// The fields of the whole table, whichever rows it holds.
pub(super) fn of_table(table: &Table) -> Vec<Field> {
    with_remarks(table, Vec::new())
}

/// The fields of a table that stands alone, and so must say which rows it holds.
pub(super) fn of_piece(table: &Table, mut remarks: Vec<Field>) -> Vec<Field> {
    let rows = table.header.rows.iter();
    remarks.extend(rows.map(|rows| ("rows", format!("{}..{}", rows.start(), rows.end()))));
    with_remarks(table, remarks)
}

fn with_remarks(table: &Table, remarks: Vec<Field>) -> Vec<Field> {
    let header = &table.header;
    let mut fields = of_subject(&header.subject);
    fields.push(("kind", header.kind.to_string()));
    if !header.fixed.is_empty() {
        fields.push(("fixed", header.fixed.join(", ")));
    }
    if !header.extends.is_empty() {
        let sizes: Vec<String> = header.extends.iter().map(ToString::to_string).collect();
        fields.push(("extends", sizes.join(", ")));
    }
    fields.push(("n", header.n.to_string()));
    let (degree, lowest) = (header.degree, 1 - header.n as i64);
    fields.push(match header.subject.on_circle {
        true => ("degree", format!("{degree} (exact for z^{lowest} .. z^{degree})")),
        false => ("degree", degree.to_string()),
    });
    if header.normalized {
        fields.push(("normalized", "the weights are divided by their sum".to_owned()));
    }
    if header.scaled {
        fields.push(("scaled", "each weight is divided by w(node)".to_owned()));
    }
    fields.push(match table.float_type() {
        Some(float_type) => ("type", float_type.to_string()),
        None => ("digits", table.digits().to_string()),
    });
    fields.push(("accuracy", table.accuracy().to_string()));
    fields.extend(header.notes.iter().map(|note| ("note", note.clone())));
    fields.extend(remarks);
    fields.extend(header.request.clone().map(|command| (REQUEST, command)));
    fields
}
