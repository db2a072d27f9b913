//! `moments`, `recurrence`, `matrices` and `bases`.

use serde_json::{Value, json};

use crate::support::{Folder, assert_snapshot, body, print};

fn members(arguments: &str) -> Value {
    serde_json::from_str(&print(&format!("{arguments} --format json"))).unwrap()
}

#[test]
fn json_has_the_closed_forms() {
    let moments = members("moments '1/(1+x)' --on 0,1 -n 3");
    assert_eq!(moments["moments"], json!(["ln(2)", "1 - ln(2)", "-1/2 + ln(2)"]));
    let recurrence = members("recurrence laguerre -n 3");
    assert_eq!(recurrence["alpha"], json!(["1", "3", "5"]));
    assert_eq!(recurrence["beta"], json!(["1", "1", "4"]));
    let matrices = members("matrices '1/(1+x)' --on 0,1 -n 2 --basis '(1+x)*monomial'");
    assert_eq!(matrices["A"], json!([["5/6", "1/2"], ["1/2", "1 - ln(2)"]]));
    assert_eq!(matrices["B"], json!([["3/2", "1"], ["1", "ln(2)"]]));
}

#[test]
fn listings_read_back() {
    let cases = [
        ("'1/(1+x)' --on 0,1", "moments -n 6", "--moments -"),
        ("'1/(1+x)' --on 0,1", "recurrence -n 3 --digits 40", "--recurrence -"),
        ("'1/(1+x)' --on 0,1", "matrices -n 3", "--pencil - - --known 1:1"),
        ("'2+sin(t)+cos(t)' --circle", "moments -n 4", "--circle --moments -"),
        ("'2+sin(t)+cos(t)' --circle", "moments -n 4 --digits 40", "--circle --moments -"),
    ];
    for (weight, listing, source) in cases {
        let expected = print(&format!("rule {weight} -n 3 --digits 15"));
        for format in ["text", "csv", "json"] {
            let script = format!(
                "exactquad {listing} {weight} --format {format} | exactquad rule {source} -n 3 --digits 15"
            );
            assert_eq!(body(&Folder::new().shell(&script).success()), body(&expected), "{script}");
        }
    }
}

#[test]
fn bases_marks_a_breakdown_and_gives_its_verdict() {
    let report = members("bases '1/(1+x)' --on 0,1 -n 20 --basis monomial --basis legendre");
    assert_eq!(report["bases"], json!(["monomial", "legendre"]));
    assert_eq!(report["bits"], json!([53, 128, 256, 512]));
    assert_eq!((&report["digits"][0][0], &report["independent"]), (&Value::Null, &json!(true)));
    // 128 bits hold 38.5 digits.
    assert!((33.0..39.0).contains(&report["digits"][1][1].as_f64().unwrap()));
}

#[test]
fn each_listing_keeps_its_look() {
    for (name, arguments) in [
        ("moments", "'1/(1+x)' --on 0,1 -n 3"),
        ("recurrence", "hermite -n 3 --digits 5"),
        ("matrices", "'1/(1+x)' --on 0,1 -n 4 --basis '(1+x)*monomial'"),
        ("bases", "legendre -n 3 --basis monomial --basis '1;x;x^2-1/3' --bits 24,128"),
    ] {
        let shown = ["text", "csv", "json", "latex"].map(|format| {
            let command = format!("{name} {arguments} --format {format}");
            format!("$ exactquad {command}\n{}", print(&command))
        });
        assert_snapshot("listings", name, &shown.join("\n"));
    }
}
