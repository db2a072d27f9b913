//! Rules that do not exist, bad input, and requests past a limit.

use exactquad::{ErrorKind, Limits, Request};

use crate::support::*;

fn assert_all(kind: ErrorKind, cases: &[(&str, &str)]) {
    for (arguments, cause) in cases {
        let error = error(arguments);
        assert!(
            error.kind() == kind && error.to_string().contains(cause),
            "{arguments}: {error:?}"
        );
    }
}

#[test]
fn rules_that_do_not_exist() {
    let cases = [
        ("1 --circle -n 4", "not diagonalizable"),
        ("sin(t)^2 --circle -n 7", "one node would be 0"),
        ("x --on -1,1 -n 3", "singular"),
        ("x --on -1,1 -n 3 --basis legendre", "singular"),
        ("x --on -1,1 -n 201", "singular"),
        ("legendre --fixed 0 -n 2", "singular"),
        ("normal --fixed 1 -n 3", "singular"),
        ("legendre --on 0,pi --fixed pi/2 -n 6", "singular"),
        ("legendre --extend 4 -n 6", "singular"),
    ];
    assert_all(ErrorKind::DoesNotExist, &cases);
}

#[test]
fn complex_nodes_need_permission() {
    let cases = [
        ("hermite --kind kronrod -n 7", "2 of its nodes are not real; add --complex"),
        ("laguerre --kind kronrod -n 9", "anti-gauss"),
    ];
    assert_all(ErrorKind::NotReal, &cases);
}

#[test]
fn what_irrational_data_leave_open_is_not_called_impossible() {
    // The fixed node is a root of P_2, so B is singular; no exact arithmetic here shows that.
    let cases = [("legendre --fixed 1/sqrt(3) -n 3", "could not be established")];
    assert_all(ErrorKind::NotEstablished, &cases);
}

#[test]
fn doubts_name_their_likely_cause() {
    let cases = [
        ("1/(2+cos(t)) --circle -n 6", "or from 0"),
        ("jacobi(-4/5,0) --kind anti-gauss -n 4 --scaled", "drop --scaled"),
    ];
    assert_all(ErrorKind::NotEstablished, &cases);
}

#[test]
fn bad_input() {
    let cases = [
        ("legendre -n 0", "1 or more"),
        ("legendre", "-n"),
        ("legendre -n 3 --digits 0", "1 or more"),
        ("legendr -n 3", "legendre"),
        ("jacobi(-1,-1) -n 3", "-1"),
        ("1/(1+x --on 0,1 -n 3", "^"),
        ("1/x --on -1,1 -n 3", "pole"),
        ("legendre --on 1,1 -n 3", "interval"),
        ("legendre --fixed 1/2,0.5 -n 4", "repeated"),
        ("legendre --kind radau-left --fixed -1 -n 4", "repeated"),
        ("legendre --fixed 0,1/2,1 -n 2", "at least the 3 fixed"),
        ("laguerre --kind lobatto -n 4", "infinite"),
        ("legendre --kind kronrod -n 14", "13 and 15"),
        ("legendre --kind patterson -n 8", "7 and 15"),
        ("legendre --kind szego -n 4", "--circle"),
        ("legendre --extend 3,2 -n 9", "rise"),
        ("binomial(3,1/2) -n 5", "only 4 points"),
        ("x --on -1,1 -n 2 --normalize", "zero"),
        ("chebyshev2 --kind lobatto -n 4 --scaled", "--scaled"),
        ("laguerre(200) -n 4 --type f32", "overflows"),
    ];
    assert_all(ErrorKind::InvalidInput, &cases);
}

#[test]
fn requests_past_a_limit() {
    let nested = format!("{}x{} --on 0,1 -n 2", "(".repeat(30_000), ")".repeat(30_000));
    let cases = [
        "legendre -n 999999999",
        "legendre -n 3 --digits 999999999",
        "legendre -n 1000000 --digits 100000",
        "1/(1+x) --on 0,1 -n 1000000",
        "1/(1+x) --on 0,1 -n 5000 --digits 90000",
        "legendre --kind patterson -n 65535",
        "legendre -n 5000 --basis monomial",
        "laguerre(1e30) -n 3",
        "exp(-(x-1000000)^2) --on 0,1+pi -n 3",
        "weibull(10^-9,1) -n 10",
        "lognormal(0,10^6) -n 10",
        "9^9^9^9*x --on 0,1 -n 2",
        "1e999999999999 --on 0,1 -n 2",
        &nested,
    ];
    assert_all(ErrorKind::PastLimit, &cases.map(|arguments| (arguments, "limit")));
    let range = Request::new("legendre").tables(1..=999_999_999).unwrap_err();
    assert_eq!(range.kind(), ErrorKind::PastLimit);
    // Each of these tables is within the limit by itself.
    let range = Request::new("legendre").collocation(true).digits(1000).tables(2..=400);
    assert_eq!(range.unwrap_err().kind(), ErrorKind::PastLimit);
}

#[test]
fn a_caller_can_raise_a_limit() {
    let long = Request::new(format!("1{}", " ".repeat(Limits::default().expression_length)));
    let long = long.on(0, 1).nodes(1).digits(1);
    assert_eq!(long.table().unwrap_err().kind(), ErrorKind::PastLimit);
    let mut limits = Limits::default();
    limits.expression_length *= 2;
    assert_eq!(long.limits(limits).table().unwrap().nodes().get(0), Some("5e-1"));
}
