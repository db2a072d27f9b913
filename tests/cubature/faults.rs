//! Tables that are no rules, and requests that make no sense.

use exactquad::rug::Float;
use exactquad::{Cubature, CubatureKind, ErrorKind, Limits, Region};

use crate::judge::{assert_snapshot, own, refine, rows, text};

fn refusal(file: &str) -> String {
    let error = refine(file).table().unwrap_err();
    assert_eq!(error.exit_code(), 3, "{error}");
    error.to_string()
}

#[test]
fn one_wrong_entry_is_named_wherever_it_is() {
    let mut random = fastrand::Rng::with_seed(2);
    for (region, degree) in [
        (Region::Triangle, 8),
        (Region::Tetrahedron, 5),
        (Region::Sphere, 9),
        (Region::Pyramid, 5),
        (Region::Square, 7),
    ] {
        let exact = rows(&own(region, degree));
        for (slip, digits) in [(3e-4, 15), (2e-2, 7), (-0.3, 15), (0.01, 15)] {
            let (row, column) = (random.usize(..exact.len()), random.usize(..exact[0].len()));
            let mut wrong = exact.clone();
            wrong[row][column] += slip;
            let message = refusal(&text(&wrong, digits));
            let name =
                if column == region.dimension() { "the weight" } else { ["x", "y", "z"][column] };
            let names_it =
                message.contains(&format!("Most suspect is {name} on line {},", row + 1));
            assert!(
                names_it && message.contains(&format!("the table seems to have degree {degree}")),
                "{region}, {row}, {column}, {slip}: {message}"
            );
        }
    }
}

#[test]
fn a_small_slip_is_mended_with_a_warning() {
    let exact = rows(&own(Region::Triangle, 8));
    let mut wrong = exact.clone();
    wrong[4][1] += 9e-9;
    let table = refine(&text(&wrong, 15)).table().unwrap();
    assert!(rows(&table) == exact && table.input_digits() == Some(7), "{table}");
    assert!(table.warnings()[0].contains("y on line 5"), "{:?}", table.warnings());
}

#[test]
fn poor_rules_are_not_taken_for_faulty_ones() {
    let vertices = "0 0 0.166667\n1 0 0.166667\n0 1 0.166667\n";
    let corners = "-1 -1 1\n-1 1 1\n1 -1 1\n1 1 1\n";
    let cells: String =
        (0..25).map(|k| format!("0.{} 0.{} 0.04\n", 2 * (k % 5) + 1, 2 * (k / 5) + 1)).collect();
    for file in [vertices, corners, &cells] {
        assert_eq!(refine(file).table().unwrap().degree(), 1, "{file}");
    }
}

#[test]
fn coordinates_on_the_boundary_are_no_slips() {
    let g = "0.57735026918962573";
    let lobatto_gauss = format!("-1 -{g} 1\n-1 {g} 1\n1 -{g} 1\n1 {g} 1\n");
    let shell: String = ["-", ""]
        .iter()
        .flat_map(|sign| lobatto_gauss.lines().map(move |line| format!("{sign}{g} {line}\n")))
        .collect();
    let wedge: String = ["1/6 1/6", "1/6 2/3", "2/3 1/6"]
        .map(|point| format!("{point} -1 1/6\n{point} 1 1/6\n"))
        .concat();
    for file in [&lobatto_gauss, &shell, &wedge] {
        let table = refine(file).table().unwrap();
        assert!(table.degree() == 1 && table.warnings().is_empty(), "{table}");
    }
}

#[test]
fn a_guess_is_worded_as_one_and_a_right_rule_has_no_suspect() {
    let radon = text(&rows(&own(Region::Triangle, 5)), 14);
    let message = refine(&radon).degree(6).table().unwrap_err().to_string();
    for words in ["does not seem to be", "last column", "seems to reach only degree 5", "map it"] {
        assert!(message.contains(words), "{message}");
    }
    assert!(!message.contains("suspect"), "{message}");
}

#[test]
fn the_limit_comes_before_the_search_for_a_slip() {
    // The orbit of Radon's rule that has a slip here is named if the limit allows.
    let radon = text(&rows(&own(Region::Triangle, 5)), 6);
    let wrong = radon.replace("4.70142", "4.70412").replace("5.97159", "5.91760");
    assert!(refusal(&wrong).contains("Most suspect"));
    let mut limits = Limits::default();
    limits.refined_unknowns = 4;
    assert_eq!(refine(&wrong).limits(limits).table().unwrap_err().kind(), ErrorKind::PastLimit);
}

#[test]
fn json_keeps_points_and_weights_apart() {
    refusal(r#"{"points":[[4,0]],"weights":[0]}"#);
    for (file, words) in [
        (r#"{"points":[[0.5,0.5],[0.5],[0,0.5]],"weights":[1,[0,1],1]}"#, "has a list in it"),
        (r#"{"points":[[0.5,0.5],[0.5],[0,0.5]],"weights":[1,1,1]}"#, "differ in length"),
    ] {
        let message = refine(file).table().unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn the_degree_that_1000_is_raised_to_is_within_the_limit() {
    // The limit on points comes next, and spares the work.
    let mut limits = Limits::default();
    limits.cubature_points = 1;
    let error = Cubature::new(Region::Square, 1001).limits(limits).table().unwrap_err();
    assert!(error.to_string().starts_with("251001 is past the limit"), "{error}");
}

#[test]
fn messages() {
    let radon = |a: f64| {
        let orbit = |a: f64, w: f64| [[a, a, w], [a, 1.0 - 2.0 * a, w], [1.0 - 2.0 * a, a, w]];
        let all = [
            &[[1.0 / 3.0, 1.0 / 3.0, 0.1125]][..],
            &orbit(0.101286507323456, 0.0629695902724136),
            &orbit(a, 0.0661970763942531),
        ]
        .concat();
        text(
            &all.iter().map(|row| row.map(|x| Float::with_val(53, x)).to_vec()).collect::<Vec<_>>(),
            14,
        )
    };
    let right = radon(0.470142064105115);
    let mut limits = Limits::default();
    limits.refined_unknowns = 4;
    let requests = [
        refine(
            "0.333333333333333 0.333333333333333 -0.5635\n0.6 0.2 0.520833333333333\n0.2 0.6 0.520833333333333\n0.2 0.2 0.520833333333333",
        ),
        refine(&radon(0.470412064105115)),
        refine(&radon(0.47)).degree(5),
        refine(&right).degree(6),
        refine(&right).region(Region::Square),
        refine(&right).region(Region::Cube),
        refine(&right).limits(limits),
        refine(&right).kind(CubatureKind::Product),
        refine(
            "0.666667 0.166667 0.166667 0.333333\n0.166667 0.666667 0.176667 0.333333\n0.166667 0.166667 0.666667 0.333333",
        ),
        refine("0.1 0.2 0.3\n0.4 0.1 0.1\n0.2 0.2 0.1"),
        refine("10 20 3\n40 10 1"),
        refine("0 0 0 0"),
        refine("1e400 0 1"),
        refine("0 i 4"),
        refine("0.5 1\n0.2 1"),
        refine(""),
        Cubature::new(Region::Triangle, 21).kind(CubatureKind::Symmetric),
        Cubature::new(Region::Prism, 2).kind(CubatureKind::Symmetric),
        Cubature::new(Region::Prism, 2).digits(0),
    ];
    let errors = requests.map(|request| request.table().unwrap_err());
    assert!(errors[..5].iter().all(|error| error.kind() == ErrorKind::NotEstablished));
    assert_snapshot(
        "messages",
        &errors.map(|error| format!("{}: {error}\n", error.exit_code())).concat(),
    );
}
