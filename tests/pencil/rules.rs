//! A rule does not depend on the basis or the solver.

use exactquad::rug::Float;
use exactquad::{Ball, Data, ErrorKind, Limits, Request, Solver};

use crate::support::{cells, error, request, table};

fn assert_same_in(bases: &[&str], request: &Request) {
    let expected = request.table().unwrap_or_else(|error| panic!("{request:?}: {error}"));
    for basis in bases {
        let by_default = request.clone().basis(*basis);
        for request in [by_default.clone(), by_default.solver(Solver::Qz)] {
            assert_eq!(request.table().as_ref(), Ok(&expected), "in the basis {basis}");
        }
    }
}

#[test]
fn the_example_of_the_paper_has_one_table_in_every_basis() {
    let bases = [
        "monomial",
        "(1+x)*monomial",
        "(1+x)*legendre",
        "legendre",
        "chebyshev",
        "bernstein",
        "random(1)",
        "random(2)",
    ];
    assert_same_in(&bases, &request("1/(1+x) --on 0,1 -n 20 --digits 100"));
}

#[test]
fn every_kind_agrees_with_the_default_route() {
    for arguments in [
        "legendre -n 1",
        "hermite -n 7",
        "jacobi(1/3,-1/2) --on 1,pi -n 5 --scaled",
        "binomial(5,1/3) -n 6",
        "poisson(1/10) -n 12",
        "ln(x) --on 0,1 -n 6 --normalize",
        "x --on -1,2 -n 5",
        "x --on -1,1 -n 4",
        "x^2-1/3 --on -1,1 -n 4 --complex",
        "laguerre --kind radau-left -n 6",
        "1/(1+x) --on 0,1 --kind radau-right -n 6",
        "legendre --kind lobatto -n 7",
        "legendre --kind lobatto -n 2",
        "legendre --fixed 1/3,-2 -n 7",
        "legendre --fixed 0 -n 5",
        "legendre --kind kronrod -n 15",
        "1/(1+x) --on 0,1 --kind kronrod -n 9",
        "hermite --kind kronrod -n 7 --complex",
        "legendre --kind patterson -n 15",
        "normal --extend 1,3,9 -n 19",
        "laguerre --kind anti-gauss -n 6",
        "1/(1+x) --on 0,1 --kind averaged -n 9",
        "sin(t)^2 --circle -n 8",
        "1 --circle -n 1",
        "2+sin(t)+cos(2*t)/2 --circle -n 5",
        "2+sin(t) --circle --kind szego -n 6",
        "1 --circle --kind szego -n 4",
        "legendre -n 6 --type f64",
    ] {
        assert_same_in(&["monomial", "(3+x)*legendre", "random(7)"], &request(arguments));
    }
}

#[test]
fn measures_without_closed_forms_agree_with_the_default_route() {
    let of_log =
        |count: usize, bits| (1..=count).map(|k| Ball::with_val(bits, k * k).recip()).collect();
    for request in [
        request("exp(sin(x)) --on 0,1 -n 4 --digits 15"),
        request("exp(cos(x)) --on -1,1 --kind lobatto -n 5 --digits 15"),
        Request::from_enclosures(of_log).nodes(7),
        Request::from_points(Data::from_values(["0", "sqrt(2)", "2", "pi", "7", "8"])).nodes(4),
        Request::from_recurrence(Data::from_rows([["1", "2"], ["e", "1/3"], ["0", "5"]])),
    ] {
        assert_same_in(&["chebyshev", "random(3)"], &request);
    }
}

#[test]
fn complex_bases_serve_on_the_circle_only() {
    assert_same_in(&["1+i*z;z-2*i;z^2+(1+i)*z"], &request("2+sin(t) --circle -n 3"));
    assert!(error("legendre -n 2 --basis 1;i*x").to_string().contains("real coefficients"));
}

#[test]
fn each_node_has_its_own_basis_element() {
    // x and x^2 + x vanish at the centre, x^2 - 3/5 at both other nodes.
    let table = table("legendre -n 3 --digits 10 --basis x;x^2-3/5;x^2+x");
    assert_eq!(cells(table.nodes()), ["-7.745966692e-1", "0", "7.745966692e-1"]);
    assert_eq!(cells(table.weights()), ["5.555555556e-1", "8.888888889e-1", "5.555555556e-1"]);
}

#[test]
fn the_smallest_laguerre_weight_has_all_its_digits() {
    let rule = request("laguerre -n 25 --basis monomial").rule().unwrap();
    assert_eq!(rule.table(), &table("laguerre -n 25"));
    // w = x / ((n + 1) L_(n+1)(x))^2
    let x = Float::with_val(400, &rule.nodes()[24]);
    let (mut before, mut value) = (Float::new(400), Float::with_val(400, 1));
    for k in 0..26 {
        let next = ((2 * k + 1 - x.clone()) * &value - before * k) / (k + 1);
        (before, value) = (value, next);
    }
    let weight: Float = x / (value * 26u8).square();
    assert!(weight < 1e-35 && (weight / &rule.weights()[24] - 1u8).abs() < 1e-30);
}

#[test]
fn the_precision_rises_as_far_as_the_basis_demands() {
    for arguments in [
        "legendre --on 1e30,1e30+1 -n 8 --digits 40",
        "legendre --on 0,1e-40 -n 8",
        "normal(1000,1e-6) -n 7",
        "laguerre -n 30",
    ] {
        assert_same_in(&["monomial", "legendre", "random(1)"], &request(arguments));
    }
    assert_same_in(&["1;1+1e-300*x;1+1e-500*x^2"], &request("legendre -n 3"));
}

#[test]
fn zeros_and_ties_are_settled() {
    for arguments in [
        "legendre --on 0,1/2 -n 3 --digits 1",
        "jacobi(1,0) --on -1,2 -n 1",
        "chebyshev1 --normalize -n 4 --digits 1",
    ] {
        assert_same_in(&["monomial", "random(4)"], &request(arguments));
    }
}

#[test]
fn refusals_are_those_of_the_default_route() {
    for arguments in [
        "1 --circle -n 4",
        "sin(t)^2 --circle -n 7",
        "hermite --kind kronrod -n 7",
        "x --on -1,1 -n 3",
        "x/(1+x^2) --on -1,1 -n 3",
        "legendre --fixed 0 -n 2",
    ] {
        assert_eq!(error(&format!("{arguments} --basis chebyshev")), error(arguments));
    }
}

#[test]
fn jacobi_takes_definite_pencils_only() {
    let by_jacobi = |arguments| request(arguments).solver(Solver::Jacobi).table();
    // B is negative definite here.
    assert_eq!(by_jacobi("ln(x) --on 0,1 -n 5"), Ok(table("ln(x) --on 0,1 -n 5")));
    for arguments in ["x --on -1,2 -n 5", "legendre --kind kronrod -n 7", "sin(t)^2 --circle -n 4"]
    {
        let error = by_jacobi(arguments).unwrap_err();
        assert_eq!(error.exit_code(), 2);
        assert!(error.to_string().contains("use --solver qz"), "{error}");
    }
}

#[test]
fn lists_that_are_no_basis_are_refused() {
    for (basis, reason) in [
        ("1;x;2*x+3", "dependent"),
        ("1;x", "length is 2"),
        ("1;x;x^3", "degree"),
        ("1;x;sqrt(1-pi)*x^2", "`sqrt(1-pi)` has no real value"),
        ("legender", "legendre"),
    ] {
        let error = error(&format!("legendre -n 3 --basis {basis}"));
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn the_size_of_a_pencil_is_limited() {
    assert_eq!(error("legendre -n 100000 --basis legendre").kind(), ErrorKind::PastLimit);
    assert_eq!(
        error("legendre -n 300 --digits 90000 --basis legendre").kind(),
        ErrorKind::PastLimit
    );
    let mut limits = Limits::default();
    limits.pencil_nodes = 3;
    let lobatto = request("legendre --kind lobatto --basis monomial").limits(limits);
    assert!(lobatto.clone().nodes(5).table().is_ok());
    assert!(lobatto.nodes(6).table().unwrap_err().to_string().contains("3 rows in a pencil"));
}
