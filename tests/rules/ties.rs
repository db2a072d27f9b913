//! Exact zeros and ties, which no enclosure settles. Each expected value is a known rational.

use exactquad::rug::Rational;
use exactquad::{Data, Request};

use crate::support::*;

fn assert_node(arguments: &str, row: usize, expected: &str) {
    assert_eq!(table(arguments).nodes().get(row), Some(expected), "{arguments}");
}

fn assert_weight(arguments: &str, row: usize, expected: &str) {
    assert_eq!(table(arguments).weights().get(row), Some(expected), "{arguments}");
}

#[test]
fn nodes_that_are_exactly_zero() {
    assert_node("jacobi(1,0) --on -1,2 -n 1", 0, "0");
    assert_node("legendre -n 1001", 500, "0");
    assert_node("1/(1+x^2) --on -1,1 -n 7", 3, "0");
    // L_2^(2) has the roots 2 and 6.
    assert_node("(x+2)^2*exp(-x) --on -2,inf -n 2", 0, "0");
    assert_node("chebyshev1 --on -3,1 --kind lobatto -n 4", 2, "0");
    assert_node("poisson(1/3) --kind radau-left -n 4", 0, "0");
}

#[test]
fn ties_go_to_the_even_digit() {
    for basis in ["", " --basis monomial"] {
        assert_node(&format!("legendre --on 0,1/2 -n 3 --digits 1{basis}"), 1, "2e-1");
        assert_node(&format!("legendre --on 0,0.7 -n 3 --digits 1{basis}"), 1, "4e-1");
        assert_node(&format!("legendre --on -1.9,0 -n 5 --digits 1{basis}"), 2, "-1e0");
        assert_weight(&format!("legendre --on 0,0.3 -n 2 --digits 1{basis}"), 0, "2e-1");
        assert_weight(&format!("laguerre(2) -n 2 --normalize --digits 1{basis}"), 0, "8e-1");
        assert_weight(&format!("laguerre(2) -n 2 --normalize --digits 1{basis}"), 1, "2e-1");
    }
    assert_node("normal(0,1/4) -n 2 --digits 1", 1, "2e-1");
    assert_weight("binomial(3,1/2) -n 4 --digits 2", 0, "1.2e-1");
    assert_weight("binomial(3,1/2) -n 4 --digits 2", 1, "3.8e-1");
    assert_weight("chebyshev1 --normalize -n 8000 --digits 2", 17, "1.2e-4");
    assert_weight("legendre --kind lobatto -n 16 --on 0,36 --digits 1", 0, "2e-1");
    assert_node("legendre --fixed 0.45 -n 3 --digits 1", 1, "4e-1");
}

#[test]
fn a_value_just_beside_a_tie_is_not_one() {
    assert_node("legendre --on 0,1/2+1e-300 -n 3 --digits 1", 1, "3e-1");
    assert_node("legendre --on 0,0.7-1e-300 -n 3 --digits 1", 1, "3e-1");
    assert_weight("legendre --on 0,1/2+1e-200 -n 2 --digits 1", 0, "3e-1");
    assert_node("jacobi(1,0) --on -1,2+3e-200 -n 1 --digits 2", 0, "1.0e-200");
}

#[test]
fn a_weight_that_is_exactly_zero() {
    // The midpoint rule is exact to degree 1, so a second node gets no weight.
    assert_weight("legendre --fixed 0,1 -n 2", 1, "0");
}

#[test]
fn a_tie_in_a_binary_type_goes_to_the_even_number() {
    let node = |upper: &str| {
        let table = table(&format!("legendre --on 0,{upper} -n 1 --type f32"));
        table.nodes().get(0).unwrap().parse::<f32>().unwrap()
    };
    assert_eq!(node("2+2^-23"), 1.0);
    assert_eq!(node("2+3*2^-23"), 1.0 + 2.0 * f32::EPSILON);
}

#[test]
fn a_double_double_of_an_exact_weight_has_no_low_part() {
    let arguments = "1/(1+x^2) --on -1,1 --normalize --type double-double";
    assert_weight(&format!("{arguments} -n 1"), 0, "1.0000000000000000e0 0");
    assert_weight(&format!("{arguments} -n 2"), 0, "5.0000000000000000e-1 0");
    assert_weight(
        "legendre -n 4 --kind lobatto --on 0,3 --type double-double",
        1,
        "1.2500000000000000e0 0",
    );
}

#[test]
fn a_tie_in_one_row_is_not_taken_for_one_in_another() {
    let points = Data::from_rows([["0", "0.25"], ["1", "0.25+10^-300"], ["3", "1"]]);
    let table = Request::from_points(points).nodes(3).digits(1).basis("monomial").table().unwrap();
    assert_eq!(cells(table.weights()), ["2e-1", "3e-1", "1e0"]);
}

#[test]
fn one_part_of_a_complex_node_at_and_beside_a_tie() {
    let tiny = rational(&format!("1/1{}", "0".repeat(40)));
    let cases = [("1/4", 0, "2e-1"), ("1/4", 1, "3e-1"), ("7/20", 0, "4e-1"), ("7/20", -1, "3e-1")];
    for (tie, side, expected) in cases {
        // The power sums of re + 2i/3 and its conjugate.
        let re: Rational = rational(tie) + tiny.clone() * side;
        let (sum, norm) = (re.clone() * 2u8, re.square() + rational("4/9"));
        let mut moments: Vec<Rational> = vec![2.into(), sum.clone()];
        for k in 0..2 {
            moments.push(sum.clone() * &moments[k + 1] - norm.clone() * &moments[k]);
        }
        let request = Request::from_moments(Data::from_values(moments)).nodes(2).digits(1);
        let table = request.complex(true).table().unwrap();
        assert_eq!(table.nodes().get(1).unwrap(), format!("{expected} 7e-1"));
    }
}

/// The centre is 0, by the reflection formula, which the closed forms do not know.
#[test]
fn a_hidden_zero_among_slow_constants_is_given_up_on() {
    let error = error("legendre --on -pi,gamma(pi)*gamma(1-pi)*sin(pi^2) -n 1 --digits 3");
    assert!(error.to_string().contains("may be exactly zero"), "{error}");
}
