//! The inputs that cost the fuzzer most time. Each must end, and with the right answer.

use exactquad::ErrorKind;

use crate::support::*;

/// A factor of 10^power moves the exponent of each weight, and nothing else.
fn assert_is_scaled(scaled: &str, plain: &str, power: i64) {
    let (scaled, plain) = (table(scaled), table(plain));
    let shifted = plain.weights().iter().map(|cell| {
        let (digits, exponent) = cell.split_once('e').unwrap();
        format!("{digits}e{}", exponent.parse::<i64>().unwrap() + power)
    });
    assert_eq!(scaled.nodes(), plain.nodes());
    assert_eq!(cells(scaled.weights()), shifted.collect::<Vec<_>>());
}

#[test]
fn huge_constants_in_a_weight_without_closed_form() {
    let rest = "--on 0,1 -n 2 --digits 5";
    assert_is_scaled(
        &format!("8e+100000sqrt(1-x^2^2+1e-2) {rest}"),
        &format!("8sqrt(1.01-x^4) {rest}"),
        100_000,
    );
    assert_is_scaled(
        &format!("sqrt(5cos(1x)-x^4)/(x^4+1e2222-2) {rest}"),
        &format!("sqrt(5cos(x)-x^4) {rest}"),
        -2222,
    );
}

#[test]
fn a_mass_beyond_the_exponent_range() {
    let error = error("jacobi(1888888888888888/2,2-.3) --on -1,pi -n 2 --digits 5");
    assert_eq!(error.kind(), ErrorKind::PastLimit);
}

#[test]
fn a_high_power_on_the_circle() {
    // The weight is odd, so its mean, which is the sum of the rule's weights, is zero.
    let rule = request("sin(t)^627(2-cos(t)) --circle -n 2").complex_rule().unwrap();
    assert!(holds(&power_sums(&rule, rule.weight_enclosures(), 0)[0], &0.into()));
}

/// The one node is the mean a + 1, and the two are a + 2 ± sqrt(a + 2), with nearly equal weights.
#[test]
fn a_mass_out_of_range_is_normalised_also_with_an_irrational_exponent() {
    let one = table("laguerre(pi*10^9) -n 1 --normalize --digits 12");
    assert_eq!(cells(one.nodes()), ["3.14159265459e9"]);
    let two = table("laguerre(pi*10^9) -n 2 --normalize --digits 6");
    assert_eq!(cells(two.nodes()), ["3.14154e9", "3.14165e9"]);
    assert_eq!(cells(two.weights()), ["5.00009e-1", "4.99991e-1"]);
}

/// By the binomial theorem, moment k is the sum of C(195, j) / (15^j (17 j + k + 1)).
#[test]
fn a_polynomial_weight_of_a_high_degree() {
    let table = table("(1+x^17/15)^(390/2) --on 0,1 -n 1 --digits 12");
    assert_eq!(cells(table.nodes()), ["9.93828945265e-1"]);
    assert_eq!(cells(table.weights()), ["1.53406476262e3"]);
}
