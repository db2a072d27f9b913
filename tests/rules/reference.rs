//! Rules to 100 digits that were computed independently with FLINT's balls.

use serde_json::Value;

use crate::support::request;

fn cells(column: &Value) -> Vec<String> {
    let cell = |value: &Value| match value.as_array() {
        Some(parts) => format!("{} {}", parts[0].as_str().unwrap(), parts[1].as_str().unwrap()),
        None => value.as_str().unwrap().to_owned(),
    };
    column.as_array().unwrap().iter().map(cell).collect()
}

#[test]
fn every_reference_rule_matches_digit_for_digit() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../data/rules.json")).unwrap();
    let mut faults = Vec::new();
    for case in &cases {
        let arguments = cells(&case["arguments"]).join(" ");
        match request(&arguments).table() {
            Ok(table) => {
                assert_eq!(table.accuracy(), exactquad::Accuracy::Proved, "{arguments}");
                assert!(table.nodes().iter().eq(cells(&case["nodes"])), "{arguments}: {table:?}");
                assert!(
                    table.weights().iter().eq(cells(&case["weights"])),
                    "{arguments}: {table:?}"
                );
            }
            Err(error) => faults.push(format!("{arguments}: {error}")),
        }
    }
    assert!(faults.is_empty() && cases.len() > 20, "{faults:#?}");
}
