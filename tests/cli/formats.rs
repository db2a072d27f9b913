//! What all formats share, and those that are not compiled.

use exactquad::{FloatType, Format};

use crate::support::{Folder, assert_snapshot, body, print};

#[test]
fn each_format_keeps_its_look() {
    for format in Format::ALL {
        let cases = [
            "legendre --kind kronrod -n 3 --type f64 --name gk",
            "hermite -n 1..2 --type f32",
            "'sin(t)^2' --circle -n 2 --digits 40",
            "laguerre -n 3 --rows 2..3 --type double-double",
        ];
        let show = |case| {
            let arguments = format!("rule {case} --format {format}");
            format!("$ exactquad {arguments}\n{}", print(&arguments))
        };
        assert_snapshot("formats", format.name(), &cases.map(show).join("\n"));
    }
}

#[test]
fn check_verifies_every_format_and_finds_a_changed_digit() {
    let types = FloatType::ALL.iter().map(|float_type| format!("--type {float_type}"));
    let roundings: Vec<_> = types.chain([30, 150].map(|d| format!("--digits {d}"))).collect();
    let mut failures = String::new();
    for format in Format::ALL {
        let folder = Folder::new();
        // Pieces of text and CSV do not stand alone.
        let rows = if matches!(format, Format::Text | Format::Csv) { "1..6" } else { "2..5" };
        for rounding in &roundings {
            for rule in [
                "'1/(1+x)' --on 0,1 --kind kronrod -n 3,5",
                "'sin(t)^2' --circle -n 4",
                &format!("legendre --on -2,-1 -n 6 --rows {rows}"),
            ] {
                let script = format!("exactquad rule {rule} {rounding} --format {format} -o table");
                let outcome = folder.shell(&format!("{script} && exactquad check --strict table"));
                if outcome.status != Some(0) {
                    failures += &format!("{script}\n{}{}", outcome.stdout, outcome.stderr);
                }
            }
        }
        // The one node is 1/ln 2 - 1 = 0.44269504...
        let table = print(&format!("rule '1/(1+x)' --on 0,1 -n 1 --format {format}"));
        folder.write("table", &table.replace("4.42695", "4.42659"));
        assert_eq!(folder.shell("exactquad check table").status, Some(1), "{format}");
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn pieces_join_to_the_whole_table() {
    for format in ["text", "csv"] {
        let rule = format!("rule hermite -n 9 --format {format}");
        let pieces = ["1..2", "3", "4..9"].map(|rows| print(&format!("{rule} --rows {rows}")));
        assert_eq!(pieces.concat(), print(&rule));
    }
}

#[test]
fn csv_of_several_sizes_has_one_set_of_columns() {
    let text = print("rule hermite --kind kronrod -n 3,7 --complex --digits 2 --format csv");
    let rows = body(&text);
    let names = "n,node_re,node_im,weight_re,weight_im,embedded_weight_re,embedded_weight_im";
    // The centre of the 3-node rule has the weight 2 sqrt(pi)/3, and alone sqrt(pi).
    assert_eq!((rows[0], rows[2]), (names, "3,0,0,1.2e0,0,1.8e0,0"));
    assert!(rows.len() == 11 && rows.iter().all(|row| row.split(',').count() == 7));

    let text = print("rule legendre --kind patterson -n 1,3 --digits 2 --format csv");
    assert_eq!(body(&text)[..2], ["n,node,weight,embedded_weight", "1,0,2.0e0,"]);
}

#[test]
fn no_cell_of_a_csv_is_a_formula() {
    let folder = Folder::new();
    folder.write("a,=1+1;@b,\"+c\n-d", "1\n0\n");
    for command in [
        "rule --moments a*",
        "rule -x --on -2,-1 --fixed -2,-1 -n 3",
        "moments '1/(1+x)' --on 0,1 -n 4",
        "matrices '1/(1+x)' --on 0,1 -n 2 --basis '-1;-x'",
        "bases legendre -n 2 --basis '-x;-1'",
    ] {
        let text = folder.shell(&format!("exactquad {command} --format csv")).success();
        for delimiter in [b',', b';'] {
            let mut reader = csv::ReaderBuilder::new();
            reader.delimiter(delimiter).has_headers(false).flexible(true);
            for record in reader.from_reader(text.as_bytes()).records() {
                for cell in &record.unwrap() {
                    let is_numbers = cell.split(',').all(|number| number.parse::<f64>().is_ok());
                    let is_formula = cell.starts_with(['=', '+', '-', '@']) && !is_numbers;
                    assert!(!is_formula, "{command}: {cell}");
                }
            }
        }
    }
}

#[test]
fn users_text_stays_in_one_comment_line() {
    let folder = Folder::new();
    folder.write("a\nb\r\\end{tabular}%$\u{2028}c", "1\n0\n");
    for (format, marker) in [("text", '#'), ("latex", '%'), ("julia", '#'), ("matlab", '%')] {
        let text =
            folder.shell(&format!("exactquad rule --moments a* --format {format}")).success();
        let lines = text.split(['\n', '\r', '\u{2028}']).filter(|line| line.contains("%$"));
        let lines: Vec<_> = lines.collect();
        assert!(!lines.is_empty() && lines.iter().all(|line| line.starts_with(marker)), "{text}");
    }
}
