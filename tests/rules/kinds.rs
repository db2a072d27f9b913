//! Fixed nodes, signed weights and nested rules.

use exactquad::rug::Rational;
use exactquad::{ComplexRule, Kind, Request};

use crate::support::*;

fn rule(arguments: &str) -> ComplexRule {
    request(arguments).complex_rule().unwrap_or_else(|error| panic!("{arguments}: {error}"))
}

fn assert_degree(arguments: &str, moment: impl Fn(usize) -> Rational, degree: usize) {
    let rule = rule(arguments);
    assert_eq!((measured_degree(&rule, moment), rule.table().degree()), (degree, degree));
}

/// The rows with an embedded weight are the rows of `earlier`.
fn assert_extends(arguments: &str, earlier: &str) {
    let (table, earlier) = (table(arguments), table(earlier));
    let rows = table.nodes().iter().zip(table.embedded_weights().unwrap().iter());
    let inherited = rows.filter(|(_, weight)| *weight != "0");
    assert!(inherited.eq(earlier.nodes().iter().zip(earlier.weights().iter())), "{arguments}");
}

#[test]
fn simpson_and_boole_are_rules_with_fixed_nodes() {
    let simpson = table("legendre --fixed -1,0,1 -n 3 --digits 3");
    assert_eq!(cells(simpson.weights()), ["3.33e-1", "1.33e0", "3.33e-1"]);
    assert_eq!(simpson.degree(), 3);
    let boole = table("legendre --on 0,90 --fixed 0,22.5,45,67.5,90 -n 5 --digits 3");
    assert_eq!(cells(boole.weights()), ["7.00e0", "3.20e1", "1.20e1", "3.20e1", "7.00e0"]);
    assert_eq!(boole.degree(), 5);
}

#[test]
fn a_fixed_node_that_is_a_gauss_node_gives_the_gauss_rule() {
    let (fixed, gauss) = (table("legendre --fixed 0 -n 5"), table("legendre -n 5"));
    assert_eq!((fixed.nodes(), fixed.weights()), (gauss.nodes(), gauss.weights()));
    assert_eq!(fixed.degree(), 9);
    assert_degree("beta(2,3) --fixed 2/5 -n 1", |k| rising(&2.into(), k) / rising(&5.into(), k), 1);
}

#[test]
fn nearly_coincident_fixed_nodes() {
    assert_degree("legendre --fixed 1/3,1/3+1e-40 -n 6 --digits 100", legendre_moment, 9);
}

#[test]
fn notes_tell_of_negative_weights_and_outside_nodes() {
    assert_eq!(table("legendre --fixed 3 -n 4").notes(), ["1 node is outside the interval"]);
    assert_eq!(table("ln(x) --on 0,1 -n 4").notes(), ["4 weights are negative"]);
    assert_eq!(table("-2 --on 0,1 -n 1").notes(), ["1 weight is negative"]);
    assert!(table("-2 --on 0,1 -n 3 --normalize").notes().is_empty());
    assert!(table("legendre --kind lobatto -n 4").notes().is_empty());
}

#[test]
fn signed_weights() {
    let first_power = |k| power_integral(&(-1).into(), &2.into(), k + 1);
    for n in 1..10 {
        assert_degree(&format!("x --on -1,2 -n {n}"), first_power, 2 * n - 1);
    }
    assert_degree("ln(x) --on 0,1 -n 7", |k| (-1, (k + 1).pow(2)).into(), 13);
    assert_degree("x --on -1,1 -n 4", |k| legendre_moment(k + 1), 8);
}

#[test]
fn kronrod_rules_embed_the_gauss_rule() {
    for weight in ["legendre", "jacobi(1/2,1/3)", "-ln(x) --on 0,1", "1/(1+x) --on 0,1"] {
        assert_extends(&format!("{weight} --kind kronrod -n 11"), &format!("{weight} -n 5"));
        assert_extends(&format!("{weight} --kind averaged -n 11"), &format!("{weight} -n 5"));
    }
    assert_degree("legendre --kind kronrod -n 15", legendre_moment, 23);
    assert_degree("legendre --kind kronrod -n 21", legendre_moment, 31);
    assert_degree("-ln(x) --on 0,1 --kind kronrod -n 15", |k| (1, (k + 1).pow(2)).into(), 22);
}

#[test]
fn chebyshev_kronrod_rules_have_a_higher_degree() {
    // The second kind extends to its own Gauss rule, and the first to its Lobatto rule.
    let (kronrod, gauss) = (table("chebyshev2 --kind kronrod -n 9"), table("chebyshev2 -n 9"));
    assert_eq!((kronrod.nodes(), kronrod.degree()), (gauss.nodes(), 17));
    let kronrod = table("chebyshev1 --kind kronrod -n 9");
    assert_eq!(
        (kronrod.nodes(), kronrod.degree()),
        (table("chebyshev1 --kind lobatto -n 9").nodes(), 15)
    );
}

#[test]
fn patterson_rules() {
    for (n, degree) in [(1, 1), (3, 5), (7, 11), (15, 23), (31, 47), (63, 95)] {
        let arguments = format!("legendre --kind patterson -n {n} --digits 80");
        assert_degree(&arguments, legendre_moment, degree);
    }
    assert_degree("legendre --kind patterson -n 255 --digits 300", legendre_moment, 383);
    assert_extends("legendre --kind patterson -n 127", "legendre --kind patterson -n 63");
}

#[test]
fn the_sequences_of_quadpack_and_of_genz_and_keister() {
    assert_degree("legendre --extend 10,21 -n 43 --digits 80", legendre_moment, 65);
    assert_degree("legendre --extend 10,21,43 -n 87 --digits 120", legendre_moment, 131);
    assert_extends("legendre --extend 10,21 -n 43", "legendre --kind kronrod -n 21");
    for (n, degree) in [(3, 5), (9, 15), (19, 29), (35, 51)] {
        assert_degree(&format!("normal --extend 1,3,9,19 -n {n}"), normal_moment, degree);
    }
}

#[test]
fn the_anti_gauss_error_is_opposite_to_the_gauss_error() {
    for (weight, m) in [("laguerre", 4), ("laguerre", 9)] {
        let sums = |arguments: String| {
            let rule = rule(&arguments);
            power_sums(&rule, rule.weight_enclosures(), 2 * m + 1)
        };
        let gauss = sums(format!("{weight} -n {m}"));
        let anti = sums(format!("{weight} --kind anti-gauss -n {}", m + 1));
        for (k, (gauss, anti)) in gauss.iter().zip(&anti).enumerate() {
            assert!(holds(&(gauss + anti), &(rising(&1.into(), k) * 2u8)), "degree {k}");
        }
    }
}

#[test]
fn complex_nodes_sort_by_real_and_then_imaginary_part() {
    let rule = Request::new("laguerre").kind(Kind::Kronrod).nodes(11).complex_rule().unwrap();
    let keys: Vec<_> =
        rule.nodes().iter().map(|z| (z.real().to_f64(), z.imag().to_f64())).collect();
    assert!(rule.table().is_complex() && keys.is_sorted(), "{keys:?}");
    assert_eq!(measured_degree(&rule, |k| rising(&1.into(), k)), 16);
}
