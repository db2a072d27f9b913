//! The report in SARIF 2.1.0, the OASIS format that code review tools read.

use serde_json::{Value, json};

use super::{CheckedTable, Class, Finding, Report};

const CLASSES: [(Class, &str); 4] = [
    (Class::Wrong, "An entry of a quadrature table is wrong"),
    (Class::Doubtful, "An entry may be wrong, or may be no part of the table"),
    (Class::LastPlace, "An entry is truncated or misrounded"),
    (Class::FloatNoise, "An entry has the rounding error of a binary float"),
];

impl Report {
    /// The report as a SARIF log, with a line end. Each fault is an error, and each other doubtful
    /// entry a note.
    pub fn to_sarif(&self) -> String {
        let rules = CLASSES
            .map(|(class, text)| json!({"id": class.name(), "shortDescription": {"text": text}}));
        let results = self.tables.iter().flat_map(|table| {
            let shown = table.findings.iter().filter(|f| f.is_fault || f.class == Class::Doubtful);
            shown.map(move |finding| result(table, finding))
        });
        let log = json!({
            "version": "2.1.0",
            "runs": [{
                "tool": {"driver": {"name": "exactquad", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
                "columnKind": "unicodeCodePoints",
                "results": results.collect::<Vec<_>>(),
            }],
        });
        format!("{log:#}\n")
    }
}

fn result(table: &CheckedTable, finding: &Finding) -> Value {
    let Finding { entry, cause, expected, .. } = finding;
    let mut text = format!("{}: {entry}: {cause}", table.name());
    if !expected.is_empty() {
        text += &format!("; expected {expected}");
    }
    json!({
        "ruleId": finding.class.name(),
        "level": if finding.is_fault { "error" } else { "note" },
        "message": {"text": text},
        "locations": [{"physicalLocation": {
            "artifactLocation": {"uri": uri(&finding.file)},
            "region": {"startLine": finding.line, "startColumn": finding.column},
        }}],
    })
}

/// A path as a URI reference (RFC 3986).
fn uri(path: &str) -> String {
    let path = path.replace(std::path::MAIN_SEPARATOR, "/");
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let escaped: String = path.trim_start_matches("./").bytes().map(escape).collect();
    if escaped.starts_with('/') { format!("file://{escaped}") } else { escaped }
}
