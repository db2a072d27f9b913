//! A rule's header: the `name: value` lines above the numbers, and the same as members of JSON.

use crate::output::table::Subject;
use crate::{FloatType, Table};

pub(super) type Field = (&'static str, String);
/// It is left out if it is null, false or an empty array.
pub(super) type Member = (&'static str, serde_json::Value);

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

pub(super) fn fields(table: &Table) -> Vec<Field> {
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
    if table.is_normalized() {
        fields.push(("normalized", "the weights are divided by their sum".to_owned()));
    }
    if table.is_scaled() {
        fields.push(("scaled", "each weight is divided by w(node)".to_owned()));
    }
    fields.push(match table.float_type() {
        Some(float_type) => ("type", float_type.to_string()),
        None => ("digits", table.digits().to_string()),
    });
    fields.push(("accuracy", table.accuracy().to_string()));
    fields.extend(header.notes.iter().map(|note| ("note", note.clone())));
    fields
}

pub(super) fn members_of_subject(subject: &Subject) -> Vec<Member> {
    vec![
        ("weight", subject.weight.clone().into()),
        ("formula", subject.formula.clone().into()),
        ("interval", subject.interval.clone().map(Vec::from).into()),
        ("circle", subject.on_circle.into()),
    ]
}

pub(super) fn members(table: &Table) -> Vec<Member> {
    let header = &table.header;
    let mut members = members_of_subject(&header.subject);
    members.extend([
        ("kind", header.kind.name().into()),
        ("fixed", header.fixed.clone().into()),
        ("extends", header.extends.clone().into()),
        ("n", header.n.into()),
        ("degree", header.degree.into()),
        ("normalized", table.is_normalized().into()),
        ("scaled", table.is_scaled().into()),
        ("type", table.float_type().map(FloatType::name).into()),
        ("digits", table.digits().into()),
        ("accuracy", table.accuracy().name().into()),
        ("notes", header.notes.clone().into()),
    ]);
    members
}
