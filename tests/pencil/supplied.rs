//! Two matrices and one basis element are enough.

use exactquad::{Data, ErrorKind, Format, Kind, Printer, Request, Solver, Table};

use crate::matrices::{matrices, texts};
use crate::support::{cells, request, table};

fn fed_back(arguments: &str, index: usize, element: &str) -> Request {
    let matrices = matrices(arguments);
    let [a, b] = [matrices.a(), matrices.b()].map(|rows| Data::from_rows(texts(rows)));
    Request::from_pencil(a, b, index, element).circle(arguments.contains("--circle"))
}

fn from_text(a: &str, b: &str, index: usize, element: &str) -> Request {
    Request::from_pencil(Data::from_text("a.txt", a), Data::from_text("b.txt", b), index, element)
}

fn assert_same_numbers(found: &Request, expected: &Table) {
    let found = found.table().unwrap_or_else(|error| panic!("{}: {error}", expected.weight()));
    assert_eq!((found.nodes(), found.weights()), (expected.nodes(), expected.weights()));
}

#[test]
fn listed_matrices_give_the_rule_back() {
    for (rule, basis, index, element) in [
        ("1/(1+x) --on 0,1 -n 6", "(1+x)*monomial", 6, "1"),
        ("1/(1+x) --on 0,1 -n 6", "(1+x)*monomial", 3, "x^2+x^3"),
        ("1/(1+x) --on 0,1 -n 12", "legendre", 2, "2*x-1"),
        ("laguerre -n 15", "monomial", 15, "x^14"),
        ("x --on -1,2 -n 5", "bernstein", 1, "((2-x)/3)^4"),
        ("hermite -n 5", "(1+x)*chebyshev", 1, "1+x"),
        ("sin(t)^2 --circle -n 8", "monomial", 3, "z^2"),
        ("2+sin(t) --circle -n 3", "1+i*z;z-2*i;z^2", 2, "z-2*i"),
    ] {
        let supplied = fed_back(&format!("{rule} --basis {basis}"), index, element);
        assert_same_numbers(&supplied, &table(rule));
        assert_same_numbers(&supplied.clone().solver(Solver::Qz), &table(rule));
        assert_same_numbers(&supplied.normalize(true), &table(&format!("{rule} --normalize")));
    }
}

#[test]
fn one_file_may_hold_both_matrices() {
    for text in [
        "# legendre\n# A\n0\t2/3\n2/3\t0\n# B\n2\t0\n0\t2/3\n",
        "matrix,row,column,value\nA,1,1,0\nA,1,2,2/3\nA,2,1,2/3\nA,2,2,0\nB,1,1,2\nB,1,2,0\nB,2,1,0\nB,2,2,2/3\n",
        r#"{"format": 1, "A": [["0", "2/3"], ["2/3", "0"]], "B": [["2", "0"], ["0", "2/3"]]}"#,
    ] {
        let both = Data::from_text("both", text);
        assert_same_numbers(
            &Request::from_pencil(both.clone(), both, 1, "1"),
            &table("legendre -n 2"),
        );
    }
}

#[test]
fn printed_matrices_are_read_back() {
    let listed = matrices("1/(1+x) --on 0,1 -n 3 --basis (1+x)*monomial");
    for format in [Format::Text, Format::Csv, Format::Json] {
        let text = Printer::new(format).matrices(&listed).unwrap().to_string();
        assert_same_numbers(&from_text(&text, &text, 3, "1"), &table("1/(1+x) --on 0,1 -n 3"));
    }
}

#[test]
fn zeros_and_ties_are_settled() {
    for (rule, basis, digits, element) in [
        // By rational algebra, with no symmetry to be seen.
        ("jacobi(1,0) --on -1,2 -n 1", "monomial", 5, "1"),
        ("legendre --on 0,1/2 -n 3", "1+x;x^2;x", 1, "1+x"),
        ("chebyshev1 -n 3", "2+x;x^2+x;x", 5, "2+x"),
        // By symmetry, with irrational entries.
        ("1/(1+x^2) --on -1,1 -n 5", "monomial", 5, "1"),
        ("1/(1+(4*x-1)^2) --on 0,1/2 -n 3", "legendre", 1, "1"),
    ] {
        let supplied = fed_back(&format!("{rule} --basis {basis}"), 1, element).digits(digits);
        assert_same_numbers(&supplied, &request(rule).digits(digits).table().unwrap());
    }
}

#[test]
fn a_pencil_stands_for_its_measure_in_other_rules() {
    for weight in ["1/(1+x) --on 0,1", "-ln(x) --on 0,1"] {
        let supplied = fed_back(&format!("{weight} -n 5 --basis chebyshev"), 1, "1").on(0, 1);
        assert_same_numbers(&supplied.clone().nodes(3), &table(&format!("{weight} -n 3")));
        assert_same_numbers(
            &supplied.clone().basis("random(1)"),
            &table(&format!("{weight} -n 5")),
        );
        let lobatto = table(&format!("{weight} --kind lobatto -n 6"));
        assert_same_numbers(&supplied.clone().kind(Kind::Lobatto).nodes(6), &lobatto);
        assert!(supplied.nodes(6).table().unwrap_err().to_string().contains("determines only 10"));
    }
}

#[test]
fn rounded_entries_give_only_the_digits_that_they_support() {
    for (rule, basis, element) in [
        ("1/(1+x) --on 0,1 -n 6", "monomial", "1"),
        ("2+sin(t) --circle -n 3", "1/3+z/7;z;z^2", "1/3+z/7"),
    ] {
        let supplied = fed_back(&format!("{rule} --basis {basis} --digits 20"), 1, element);
        let found = supplied.clone().input_digits(20).table().unwrap();
        assert!((8..20).contains(&found.digits()), "{}", found.digits());
        let expected = request(rule).digits(found.digits()).table().unwrap();
        assert_eq!((found.nodes(), found.weights()), (expected.nodes(), expected.weights()));
        // Taken as exact, they get a warning; on the circle they then fit no weight.
        let remark =
            supplied.table().map_or_else(|error| error.to_string(), |t| t.warnings().concat());
        assert!(remark.contains("--input-digits"), "{remark}");
    }
    let noisy = from_text("0 0.6666667\n0.6666666 0", "2 0\n0 0.6666667", 1, "1");
    assert!(noisy.table().unwrap_err().to_string().contains("not symmetric"));
    assert_eq!(cells(noisy.input_digits(7).digits(3).table().unwrap().nodes())[1], "5.77e-1");
}

#[test]
fn what_is_no_pencil_is_refused_with_the_reason() {
    let (a, b) = ("0 1\n1 0", "1 0\n0 1");
    for (request, reason) in [
        (from_text("1 2 3\n2 1 0", b, 1, "1"), "square"),
        (from_text("1 0 0\n0 2 0\n0 0 3", b, 1, "1"), "A in a.txt has 3 rows and B in b.txt has 2"),
        (from_text("0 1\n2 0", b, 1, "1"), "a.txt, line 2: A is not symmetric"),
        (from_text(a, "1 pi\n3 1", 1, "1"), "b.txt, line 2: B is not symmetric"),
        (from_text("0 i\ni 0", b, 1, "1"), "only with --circle"),
        (from_text(a, "2 i\ni 2", 1, "1").circle(true), "not Hermitian"),
        (from_text("1/2 1\n1/3 0", b, 1, "1").circle(true), "not the matrices of a weight"),
        (from_text(a, b, 0, "1"), "from 1 to 2"),
        (from_text(a, b, 3, "1"), "from 1 to 2"),
        (from_text(a, b, 1, "x^2"), "has degree 2"),
        (from_text(a, b, 1, "0"), "is zero"),
        (from_text(a, b, 1, "x+i"), "is not real"),
        (from_text(a, b, 1, "x-1"), "is zero at a node"),
        (fed_back("1/(1+x^2) --on -1,1 -n 5", 3, "x^2"), "is zero at a node"),
    ] {
        let error = request.table().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput, "{error}");
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn pencils_without_a_rule_are_refused() {
    // B is singular; the pencil is one Jordan block.
    for (a, b) in [("1 2\n2 3", "1 1\n1 1"), ("1 0\n0 0", "0 1\n1 0")] {
        let error = from_text(a, b, 1, "1").table().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::DoesNotExist, "{error}");
    }
    // One node is 0, where the constant element alone would still give a weight.
    let error = fed_back("sin(t)^2 --circle -n 3", 1, "1").table().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::DoesNotExist, "{error}");
    let error = from_text("0 1\n1 0", "1 0\n0 -1", 1, "1").table().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotReal);
}

#[test]
fn matrices_of_no_weight_give_no_rule_and_no_moments() {
    let identity = "1 0\n0 1";
    for request in [
        // Here x times the element 1 is a multiple of it.
        from_text(identity, identity, 1, "1"),
        from_text("1 0\n0 2", identity, 1, "1"),
        // The first rows fit a weight on the circle, but |z|^2 has another integral than 1 has.
        from_text("0 1/2\n3 0", "1 0\n0 3", 1, "1").circle(true),
        from_text("0 1/2\npi 0", "1 0\n0 pi", 1, "1").circle(true),
        fed_back("2+sin(t)+cos(2*t)/2 --circle -n 3", 2, "1+z/5"),
    ] {
        let one_node = request.clone().nodes(1);
        let errors = [request.table().err(), one_node.table().err(), one_node.moments().err()];
        for error in errors.map(Option::unwrap) {
            assert_eq!(error.kind(), ErrorKind::InvalidInput, "{error}");
            assert!(error.to_string().contains("not the matrices of a weight"), "{error}");
        }
    }
}

#[test]
fn what_only_exact_arithmetic_could_refuse_is_left_in_doubt_with_the_causes() {
    for (a, element) in [("1 0\n0 pi", "1"), ("1 pi\npi 1", "x-1-pi")] {
        let error = from_text(a, "1 0\n0 1", 1, element).table().unwrap_err();
        assert_eq!(error.exit_code(), 3);
        assert!(error.to_string().contains("--known"), "{error}");
    }
}

/// The nodes are ±1 and the weights 1/(2 q(±1)^2), so only an even or odd q gives a symmetric rule.
#[test]
fn symmetry_needs_both_the_matrices_and_the_element() {
    let mean = |a: &str, element: &str| {
        let rule = from_text(a, "1 0\n0 1", 1, element).nodes(1).digits(5).table().unwrap();
        cells(rule.nodes())[0].to_owned()
    };
    assert_eq!(mean("0 1\n1 0", "x"), "0");
    assert_eq!(mean("0 1\n1 0", "x+2"), "-8.0000e-1");
    // A joins three rows in a ring, so there are no two classes. Its nodes solve x^3 = 14 x + 12.
    let ring = from_text("0 1 2\n1 0 3\n2 3 0", "1 0 0\n0 1 0\n0 0 1", 1, "1");
    assert_eq!(cells(ring.digits(3).table().unwrap().nodes()), ["-3.20e0", "-9.11e-1", "4.11e0"]);
}
