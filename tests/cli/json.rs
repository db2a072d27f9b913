//! JSON reads back into the library, now and in later versions.

use std::fs;

use exactquad::{ErrorKind, Format, Printer, Table};
use serde_json::{Value, json};

use crate::support::{Folder, print, repository};

#[test]
fn the_members_are_those_that_scripts_rely_on() {
    let parse = |arguments| serde_json::from_str::<Value>(&print(arguments)).unwrap();
    let table = parse("rule legendre --on 0,1 --kind kronrod -n 3 --digits 3 --format json");
    let expected = json!({
        "format": 1, "weight": "legendre", "interval": ["0", "1"], "kind": "kronrod", "n": 3,
        "degree": 5, "digits": 3, "accuracy": "proved",
        "nodes": ["1.13e-1", "5.00e-1", "8.87e-1"],
        "weights": ["2.78e-1", "4.44e-1", "2.78e-1"],
        "embedded_weights": ["0", "1.00e0", "0"],
    });
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&table[name], value, "{name}");
    }
    let several = parse("rule 1 --circle --kind szego -n 1..2 --digits 2 --format json");
    assert_eq!(several[1]["nodes"], json!([["1.0e0", "0"], ["-1.0e0", "0"]]));
}

#[test]
fn what_is_read_back_prints_the_same_in_every_format() {
    for rule in [
        "laguerre -n 2..4 --scaled --normalize --type f80",
        "x --on -1,2 -n 6 --rows 2..3",
        "hermite --kind kronrod -n 3,7 --complex --type double-double",
        "'sin(t)^2' --circle -n 4",
        "legendre --kind lobatto -n 4 --digits 1",
    ] {
        let tables = Table::from_json(&print(&format!("rule {rule} --format json"))).unwrap();
        for &format in Format::ALL {
            let printed = Printer::new(format).tables(&tables).to_string();
            assert_eq!(printed, print(&format!("rule {rule} --format {format}")));
        }
    }
}

/// These files must never be changed: they stand for the tables that users keep.
#[test]
fn stored_files_of_format_1_still_read_and_agree_with_their_requests() {
    let files: Vec<_> = fs::read_dir(repository().join("tests/data/format-1")).unwrap().collect();
    assert!(!files.is_empty());
    for file in files {
        let text = fs::read_to_string(file.unwrap().path()).unwrap();
        for stored in Table::from_json(&text).unwrap() {
            let json = Printer::new(Format::Json).table(&stored).to_string();
            let members: Value = serde_json::from_str(&json).unwrap();
            let rows = members.get("rows").map(|rows| format!("--rows {}..{}", rows[0], rows[1]));
            let request = members["request"].as_str().unwrap();
            let script = format!("{request} {} --format json", rows.unwrap_or_default());
            let fresh = &Table::from_json(&Folder::new().shell(&script).success()).unwrap()[0];
            assert_eq!((stored.kind(), stored.degree()), (fresh.kind(), fresh.degree()));
            assert_eq!((stored.nodes(), stored.weights()), (fresh.nodes(), fresh.weights()));
            assert_eq!(stored.embedded_weights(), fresh.embedded_weights());
        }
    }
}

#[test]
fn a_newer_format_and_a_damaged_table_are_refused() {
    let refusal = |text: &str| {
        let error = Table::from_json(text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
        error.to_string()
    };
    let newer = refusal(r#"[{"format": 2, "nodes": {"unheard of": true}}]"#);
    assert!(newer.contains("format 2") && newer.contains("upgrade"), "{newer}");

    let good = print("rule legendre -n 2 --digits 3 --format json");
    assert!(Table::from_json(&format!("\u{feff}{}", good.replace('\n', "\r\n"))).is_ok());
    for (old, new, cause) in [
        ("\"n\": 2", "\"n\": 3", "has 2 entries, not 3"),
        ("\"n\": 2", "\"n\": 0", "no rows"),
        ("\"5.77e-1\"", "\"0}; int x\"", "entry 2 of \"nodes\""),
        ("\"5.77e-1\"", "[\"0\", \"0\"]", "entry 2 of \"nodes\""),
        ("\"5.77e-1\"", "0.577", "a number in quotes"),
        ("\"weights\"", "\"masses\"", "missing field `weights`"),
        ("\n}", "", "EOF"),
    ] {
        let message = refusal(&good.replace(old, new));
        assert!(message.contains(cause), "{message}");
    }
}
