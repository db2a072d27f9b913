//! Clenshaw-Curtis, Fejér and Newton-Cotes rules.

use exactquad::rug::{Float, Rational};
use exactquad::{ErrorKind, Kind, Request};

use crate::support::*;

const KINDS: [&str; 4] = ["clenshaw-curtis", "fejer1", "fejer2", "newton-cotes"];

#[test]
fn simpsons_and_booles_rules_are_among_them() {
    for kind in ["clenshaw-curtis", "newton-cotes"] {
        let simpson = table(&format!("legendre --on 0,6 --kind {kind} -n 3 --digits 3"));
        assert_eq!(cells(simpson.nodes()), ["0", "3.00e0", "6.00e0"]);
        assert_eq!(cells(simpson.weights()), ["1.00e0", "4.00e0", "1.00e0"]);
    }
    let boole = table("legendre --on 0,90 --kind newton-cotes -n 5 --digits 3");
    assert_eq!(cells(boole.weights()), ["7.00e0", "3.20e1", "1.20e1", "3.20e1", "7.00e0"]);
    assert_eq!(table("legendre --kind newton-cotes -n 9").notes(), ["3 weights are negative"]);
    assert_eq!(cells(table("legendre --kind clenshaw-curtis -n 1").nodes()), ["0"]);
}

#[test]
fn each_has_the_degree_in_its_header_and_no_more() {
    let (lower, upper) = (rational("-1/3"), rational("2"));
    let plain = |k| power_integral(&lower, &upper, k);
    for (kind, n) in KINDS.into_iter().flat_map(|kind| [2, 3, 4, 7, 12].map(|n| (kind, n))) {
        for (weight, shift) in [("1", 0), ("x", 1), ("x^3", 3)] {
            let arguments = format!("{weight} --on -1/3,2 --kind {kind} -n {n}");
            let rule = request(&arguments).complex_rule().unwrap();
            let degree = measured_degree(&rule, |k| plain(k + shift));
            assert_eq!(degree, rule.table().degree(), "{arguments}");
            assert!(degree >= n - 1, "{arguments}");
        }
    }
}

#[test]
fn the_general_route_gives_the_same_tables() {
    for weight in [
        "jacobi(1/3,e) --on 1,pi",
        "cos(5*x) --on -1,1",
        "1/(1+x) --on 0,1",
        "exp(x) --on -1,1+10^-9",
        "binomial(3,1/3) --normalize",
    ] {
        for kind in KINDS {
            let arguments = format!("{weight} --kind {kind} -n 6");
            assert_eq!(table(&arguments), table(&format!("{arguments} --basis monomial")));
        }
    }
}

#[test]
fn chebyshev_weights_make_them_gauss_and_lobatto_rules() {
    for (grid, gauss) in [
        ("chebyshev1 --kind fejer1", "chebyshev1"),
        ("chebyshev2 --kind fejer2", "chebyshev2"),
        ("chebyshev1 --kind clenshaw-curtis", "chebyshev1 --kind lobatto"),
    ] {
        // At 2 digits, weights such as 1/8 are ties.
        for size in ["-n 8 --digits 2", "-n 9 --digits 2", "-n 33 --digits 60"] {
            let [grid, gauss] =
                [grid, gauss].map(|rule| table(&format!("{rule} {size} --normalize")));
            assert_eq!((grid.nodes(), grid.weights()), (gauss.nodes(), gauss.weights()), "{size}");
            assert_eq!(grid.degree(), gauss.degree());
        }
    }
}

#[test]
fn an_oscillating_weight_gives_a_filon_rule() {
    // ∫ exp(x) exp(50 i x) over [-1, 1] is 2 sinh(z)/z, with z = 1 + 50 i.
    let z = exactquad::rug::Complex::with_val(300, (1, 50));
    let exact = z.clone().sinh() * 2u8 / z;
    for (weight, exact) in [("cos(50*x)", exact.real()), ("sin(50*x)", exact.imag())] {
        let rule = Request::new(weight).on(-1, 1).kind(Kind::ClenshawCurtis).nodes(33).digits(50);
        let integral = rule.rule().unwrap().integrate(|x| x.clone().exp());
        assert!(Float::with_val(53, integral - exact).abs() < 1e-45, "{weight}");
    }
    for kind in KINDS {
        let odd = table(&format!("sin(50*x) --on -1,1 --kind {kind} -n 7"));
        assert_eq!(odd.weights().get(3), Some("0"));
    }
}

#[test]
fn a_large_rule_has_its_known_end_weight() {
    let rule = request("legendre --kind clenshaw-curtis -n 513 --digits 50").rule().unwrap();
    assert!(rule.weight_enclosures()[0].contains_rational(&Rational::from((1, 512 * 512 - 1))));
}

#[test]
fn nodes_that_are_zero_or_ties_are_exact() {
    let nodes = table("exp(x) --on -1,3 --kind clenshaw-curtis -n 4 --digits 1");
    assert_eq!(cells(nodes.nodes()), ["-1e0", "0", "2e0", "3e0"]);
    let nodes = table("exp(x) --on 0,0.3 --kind newton-cotes -n 3 --digits 1");
    assert_eq!(cells(nodes.nodes()), ["0", "2e-1", "3e-1"]);
}

#[test]
fn they_need_a_finite_interval() {
    for (arguments, words) in [
        ("hermite --kind fejer1 -n 3", "finite interval"),
        ("1 --circle --kind fejer2 -n 3", "needs an interval"),
        ("legendre --kind newton-cotes -n 1", "2 or more"),
        ("legendre --kind fejer1 --fixed 0 -n 3", "drop --fixed"),
        ("chebyshev2 --kind clenshaw-curtis --scaled -n 4", "zero or undefined at the node -1"),
    ] {
        let error = error(arguments);
        assert!(
            error.kind() == ErrorKind::InvalidInput && error.to_string().contains(words),
            "{error}"
        );
    }
    assert_eq!(error("legendre --kind fejer1 -n 20001").kind(), ErrorKind::PastLimit);
}

#[test]
fn the_reference_rule_matches_digit_for_digit() {
    let case: serde_json::Value =
        serde_json::from_str(include_str!("../data/clenshaw_curtis.json")).unwrap();
    let words = |name: &str| {
        Vec::from_iter(case[name].as_array().unwrap().iter().filter_map(|word| word.as_str()))
    };
    let table = table(&words("arguments").join(" "));
    assert_eq!((cells(table.nodes()), cells(table.weights())), (words("nodes"), words("weights")));
}
