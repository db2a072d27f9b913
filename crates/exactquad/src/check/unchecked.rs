//! Reports the numbers that were not judged, so that silence is never taken for a pass.

use super::asked::Asked;
use super::find::Found;
use super::literal::Form;
use super::report::{Finding, Unchecked};
use super::source::Document;

/// So many numbers of so many digits, close together, look like a table.
const LEAST_NUMBERS: usize = 6;
const LEAST_DIGITS: u32 = 8;
/// The most literals between two numbers of one run.
const CLOSE: usize = 4;

/// The runs of precise numbers that belong to no table. Within a table's lists, one is enough.
pub(super) fn runs(document: &Document, claimed: &[bool]) -> Vec<Unchecked> {
    let literals = &document.literals;
    let is_open = |&position: &usize| {
        let literal = &literals[position];
        let is_written = matches!(literal.form, Form::Decimal | Form::Hexadecimal);
        !claimed[position]
            && !document.is_ignored(position)
            && is_written
            && literal.is_precise
            && literal.digits >= LEAST_DIGITS
    };
    let open: Vec<usize> = (0..literals.len()).filter(is_open).collect();
    let adjoins_table = |run: &[usize]| {
        let beside =
            |at: usize| [at.wrapping_sub(1), at + 1].into_iter().map(move |other| (at, other));
        let mut neighbours = beside(run[0]).chain(beside(run[run.len() - 1]));
        neighbours.any(|(at, other)| {
            claimed.get(other) == Some(&true)
                && (run.len() > 1 || literals[other].run == literals[at].run)
        })
    };
    let runs = open
        .chunk_by(|a, b| b - a <= CLOSE)
        .filter(|run| run.len() >= LEAST_NUMBERS || adjoins_table(run));
    runs.map(|run| Unchecked {
        file: document.source.name(),
        line: document.line_of(run[0]),
        count: run.len(),
        reason: "not recognised".to_owned(),
    })
    .collect()
}

pub(super) fn other_rule(documents: &[Document], table: &Found) -> Unchecked {
    let document = &documents[table.head().document];
    Unchecked {
        file: document.source.name(),
        line: document.line_of(table.head().first()),
        count: table.places().count(),
        reason: format!("not checked: {} was not asked for", table.rule().name()),
    }
}

/// The fault of a table that cannot be compared, entry by entry, with the rule that was asked for.
pub(super) fn not_asked(documents: &[Document], table: &Found, asked: &Asked) -> Finding {
    let (head, document) = (table.head(), &documents[table.head().document]);
    let mut finding =
        Finding::at(document, head.document, document.literals[head.first()].span.start as usize);
    finding.entry = "table".to_owned();
    finding.cause = "it is of another rule".to_owned();
    (finding.found, finding.expected) = (table.rule().name(), asked.name());
    finding
}
