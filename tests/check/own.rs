//! Our own tables carry their request, and are checked against it.

use exactquad::check::{Checker, Source};
use exactquad::{ErrorKind, FloatType, Format, Kind, Printer, Request};

use crate::{check, fault_lines, fixed};

pub fn extension(format: Format) -> &'static str {
    match format.name() {
        "text" => "txt",
        "latex" => "tex",
        "rust" => "rs",
        "fortran" => "f90",
        "python" => "py",
        "julia" => "jl",
        "matlab" => "m",
        name => name,
    }
}

#[test]
fn every_format_and_type_passes_until_a_digit_is_edited() {
    let rules = [
        Request::new("legendre").kind(Kind::Kronrod).nodes(5),
        Request::new("0.5+x").on(0, 1).nodes(3),
        Request::new("sin(t)^2").circle(true).nodes(4),
    ];
    for rule in rules {
        let typed = FloatType::ALL.iter().map(|&float_type| rule.clone().float_type(float_type));
        for request in typed.chain([6, 130].map(|digits| rule.clone().digits(digits))) {
            let table = request.table().unwrap();
            let cell = table.weights().get(1).unwrap().trim_start_matches('-');
            for &format in Format::ALL {
                let text = Printer::new(format).table(&table).to_string();
                for name in [&format!("t.{}", extension(format)), "piped"] {
                    let report = check(name, &text);
                    assert!(report.passes() && report.tables().len() == 1, "{text}{report}");
                    assert!(report.unchecked().is_empty(), "{text}{report}");
                }
                let other = if &cell[4..5] == "7" { "2" } else { "7" };
                let edited = text.replacen(&cell[..5], &format!("{}{other}", &cell[..4]), 1);
                let report = check(&format!("t.{}", extension(format)), &edited);
                assert_eq!(report.faults().count(), 1, "{edited}{report}");
                assert_eq!(fixed(&report), text);
            }
        }
    }
}

#[test]
fn a_row_that_is_deleted_doubled_or_moved_is_caught() {
    let text = Request::new("chebyshev1").nodes(7).digits(12).table().unwrap().to_string();
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    for row in lines.len() - 7..lines.len() {
        let mut edited = [lines.clone(), lines.clone(), lines.clone()];
        edited[0].remove(row);
        edited[1].insert(row, lines[row]);
        edited[2].swap(row, if row + 1 < lines.len() { row + 1 } else { row - 1 });
        for lines in edited {
            let report = check("t.txt", &lines.concat());
            assert!((1..=4).contains(&report.faults().count()), "{}{report}", lines.concat());
        }
    }
    assert_eq!(check("t.txt", &lines[..lines.len() - 7].concat()).faults().count(), 1);
}

#[test]
fn even_the_last_digit_must_be_what_the_request_prints() {
    let text = Request::new("legendre").nodes(2).digits(5).table().unwrap().to_string();
    let report = check("t.txt", &text.replace("-5.7735e-1", "-5.7736e-1"));
    assert_eq!(fault_lines(&report), [text.lines().count() - 1]);
}

#[test]
fn ranges_and_pieces_pass() {
    let request = Request::new("hermite").digits(20);
    let (range, piece) =
        (request.tables(1..=4).unwrap(), request.nodes(9).rows(3..=6).table().unwrap());
    for &format in Format::ALL {
        let name = format!("t.{}", extension(format));
        let report = check(&name, &Printer::new(format).tables(&range).to_string());
        assert!(
            report.passes() && report.tables().iter().map(|table| table.n).eq(1..=4),
            "{report}"
        );
        if ![Format::Text, Format::Csv].contains(&format) {
            let report = check(&name, &Printer::new(format).table(&piece).to_string());
            assert!(report.passes() && report.tables()[0].entries == 8, "{report}");
        }
    }
}

#[test]
fn a_request_in_a_file_is_bound_by_the_limits() {
    for words in ["-n 999999999", "-n 5 --digits 999999999", "-n 1000000 --digits 100"] {
        let text = format!("# request: exactquad rule legendre {words}\n0 2.0\n");
        let error = Checker::new().add(Source::from_text("t.txt", &text).unwrap()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::PastLimit, "{error}");
        assert!(error.to_string().starts_with("t.txt:1: "), "{error}");
    }
}
