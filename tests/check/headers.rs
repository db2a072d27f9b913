//! Our own tables of cubature and collocation, and those with more columns, check by their header.

use std::fs;
use std::path::Path;

use exactquad::check::{Checker, Report, Source};
use exactquad::{
    Cubature, CubatureKind, CubatureTable, Data, ErrorKind, FloatType, Format, Printer, Region,
    Request,
};

use crate::own::extension;
use crate::{check, check_with, fixed};

/// The text with a digit of a cell's first number changed: its last, or its fourth.
fn edited(text: &str, cell: &str, is_last: bool) -> String {
    let mantissa = cell.trim_start_matches('-').split('e').next().unwrap();
    // LaTeX parts the digits into groups.
    let (offsets, dense): (Vec<usize>, String) =
        text.char_indices().filter(|(_, c)| *c != ' ').unzip();
    let at = offsets[dense.rfind(mantissa).unwrap() + if is_last { mantissa.len() - 1 } else { 4 }];
    format!("{}{}{}", &text[..at], if &text[at..=at] == "7" { 2 } else { 7 }, &text[at + 1..])
}

#[track_caller]
fn assert_own(report: &Report, text: &str) {
    assert!(report.passes() && report.unchecked().is_empty(), "{text}{report}");
    assert!(
        report.tables().iter().map(|table| &*table.convention).eq(["its own request"]),
        "{text}{report}"
    );
}

/// The text passes, and an edit of each cell is its one fault and is undone.
#[track_caller]
fn assert_guarded(name: &str, text: &str, cells: &[&str], is_last: bool) {
    assert_own(&check(name, text), text);
    for cell in cells {
        let report = check(name, &edited(text, cell, is_last));
        assert_eq!((report.faults().count(), &*fixed(&report)), (1, text), "{report}");
    }
}

fn name(format: Format) -> String {
    format!("t.{}", extension(format))
}

/// Each format with each type in turn, and all formats with digits.
fn assert_all_formats(request: &Cubature) {
    let typed = FloatType::ALL.iter().map(|&float_type| request.clone().float_type(float_type));
    let tables: Vec<CubatureTable> =
        typed.chain([request.clone().digits(25)]).map(|request| request.table().unwrap()).collect();
    let (decimal, binary) = tables.split_last().unwrap();
    let pairs =
        binary.iter().filter(|table| table.float_type() == Some(FloatType::DoubleDouble)).cycle();
    for ((&format, typed), pair) in Format::ALL.iter().zip(binary.iter().cycle()).zip(pairs) {
        for table in [decimal, typed, pair] {
            let text = Printer::new(format).cubature(table).to_string();
            let cell = if table == decimal { table.weights() } else { table.points() }
                .get(table.size() - 1)
                .unwrap();
            assert_guarded(&name(format), &text, &[cell], table == decimal);
        }
    }
}

fn six_digits(request: Cubature) -> String {
    let table = request.digits(7).table().unwrap();
    table.points().iter().zip(table.weights().iter()).map(|(x, w)| format!("{x} {w}\n")).collect()
}

#[test]
fn cubature_tables_pass_until_a_digit_is_edited() {
    assert_all_formats(&Cubature::new(Region::Triangle, 5));
    for &region in Region::ALL {
        let table = Cubature::new(region, 5).kind(CubatureKind::Product).digits(8).table().unwrap();
        assert_guarded("t.txt", &table.to_string(), &[table.points().get(0).unwrap()], true);
        let report = check_with(Checker::new().degree(6), "t.txt", &table.to_string());
        let table = &report.tables()[0];
        assert_eq!(
            (table.region, table.degree, report.faults().count()),
            (Some(region), Some(5), 1)
        );
    }
}

#[test]
fn refined_tables_need_no_input() {
    let refine = |degree| {
        Cubature::refine(Data::from_text(
            "gone.txt",
            six_digits(Cubature::new(Region::Triangle, degree)),
        ))
    };
    assert_all_formats(&refine(5));
    // This rule has a spare unknown, so its last digits are not determined.
    let table = refine(11).digits(60).table().unwrap();
    assert!(!table.held().is_empty());
    let text = table.to_string();
    assert_own(&check("t.txt", &text), &text);
    let report = check("t.txt", &edited(&text, table.weights().get(4).unwrap(), false));
    assert!(report.faults().count() == 1 && check("t.txt", &fixed(&report)).passes(), "{report}");

    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    for faulty in [lines[..lines.len() - 1].concat(), text.replace("degree: 11", "degree: 12")] {
        assert_eq!(check("t.txt", &faulty).faults().count(), 1, "{faulty}");
    }
    let short = refine(5).digits(2).table().unwrap().to_string();
    assert!(check("t.txt", &short).passes(), "{short}");
    let error = Checker::new()
        .add(Source::from_text("t.txt", &text.replace("# region", "# place")).unwrap());
    assert!(error.unwrap_err().to_string().contains("not beside the table"));
}

#[test]
fn an_input_beside_a_refined_table_counts_only_while_it_is_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let (input, name) = (folder.path().join("rule.txt"), folder.path().join("t.txt"));
    fs::write(&input, six_digits(Cubature::new(Region::Triangle, 11))).unwrap();
    let table = Cubature::refine(Data::read(&input).unwrap()).table().unwrap();
    let (name, text) = (name.to_str().unwrap(), table.to_string());
    assert_guarded(name, &text, &[table.weights().get(0).unwrap()], true);
    for other in [six_digits(Cubature::new(Region::Triangle, 4)), "no rule\n".to_owned()] {
        fs::write(&input, other).unwrap();
        assert_own(&check(name, &text), &text);
    }
}

#[test]
fn matrices_and_barycentric_weights_are_checked_too() {
    let request = Request::new("legendre").on(0, 1).nodes(4).barycentric(true);
    for request in [request.clone(), request.collocation(true)] {
        for request in [request.clone().digits(20), request.float_type(FloatType::DoubleDouble)] {
            let table = request.table().unwrap();
            let columns =
                [table.barycentric_weights(), table.differentiation(), table.integration()];
            let cells: Vec<&str> =
                columns.iter().flatten().map(|column| column.get(0).unwrap()).collect();
            for &format in Format::ALL {
                let text = Printer::new(format).table(&table).to_string();
                assert_guarded(&name(format), &text, &cells, false);
            }
        }
    }
}

#[test]
fn json_passes_with_its_keys_sorted() {
    let json = Printer::new(Format::Json);
    let refined = Cubature::refine(Data::from_text(
        "gone.txt",
        six_digits(Cubature::new(Region::Triangle, 11)),
    ));
    let collocation = Request::new("legendre").nodes(3).barycentric(true).collocation(true);
    for text in [
        json.cubature(&Cubature::new(Region::Sphere, 7).table().unwrap()).to_string(),
        json.cubature(&refined.table().unwrap()).to_string(),
        json.table(&collocation.table().unwrap()).to_string(),
    ] {
        let members: std::collections::BTreeMap<String, serde_json::Value> =
            serde_json::from_str(&text).unwrap();
        let sorted = serde_json::to_string_pretty(&members).unwrap();
        assert_own(&check("t.json", &sorted), &sorted);
    }
}

#[test]
fn a_table_that_was_only_estimated_when_it_was_stored_passes() {
    let rule = Request::new("exp(sin(x))").on(0, 1).nodes(3).table().unwrap();
    for &format in Format::ALL {
        let text = Printer::new(format).table(&rule).to_string();
        assert!(text.contains("proved"));
        assert_own(&check(&name(format), &text.replace("proved", "estimated")), &text);
    }
}

#[test]
fn a_short_file_cannot_ask_for_long_work() {
    for words in
        ["cubature cube --degree 150 --digits 100", "collocation legendre -n 900 --digits 100"]
    {
        let source = Source::from_text(
            Path::new("t.txt"),
            &format!("# request: exactquad {words}\n0 2.0\n"),
        );
        assert_eq!(Checker::new().add(source.unwrap()).unwrap_err().kind(), ErrorKind::PastLimit);
    }
}
