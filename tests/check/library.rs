//! The comparison and the assertion for other crates' tests.

use exactquad::Request;
use exactquad::check::{Class, assert_within_ulps, compare};

/// The three-node rule, from its closed form.
fn gauss_3() -> ([f64; 3], [f64; 3]) {
    let x = 0.6_f64.sqrt();
    ([-x, 0.0, x], [5.0 / 9.0, 8.0 / 9.0, 5.0 / 9.0])
}

#[test]
fn floats_are_classed_by_their_ulps() {
    let (nodes, mut weights) = gauss_3();
    weights[0] = f64::from_bits(weights[0].to_bits() + 3);
    weights[1] = f64::from_bits(weights[1].to_bits() + 9);
    let report = compare(&Request::new("legendre"), &nodes, &weights).unwrap();
    let findings = &report.tables()[0].findings;
    let seen: Vec<_> = findings.iter().map(|f| (&*f.file, f.line, f.class)).collect();
    assert_eq!(seen, [("weights", 1, Class::FloatNoise), ("weights", 2, Class::Wrong)]);
    assert!((findings[1].ulps - 9.0).abs() <= 0.5);
    assert_eq!(findings[1].expected.parse::<f64>().unwrap(), 8.0 / 9.0);
    assert_within_ulps(&Request::new("legendre"), &nodes, &weights, 10.0);
}

#[test]
fn the_float_below_a_power_of_two_is_not_the_nearest() {
    let report = compare(&Request::new("legendre"), &[0.0], &[2.0_f64.next_down()]).unwrap();
    assert_eq!(report.tables()[0].findings[0].class, Class::FloatNoise);
}

#[test]
fn single_precision_is_judged_in_its_own_ulps_and_in_any_order() {
    let (nodes, weights) = gauss_3();
    let shuffled = |values: [f64; 3]| [1, 2, 0].map(|index| values[index] as f32);
    assert_within_ulps(&Request::new("legendre"), &shuffled(nodes), &shuffled(weights), 0.0);
}

#[test]
#[should_panic(expected = "weights:2:1: wrong: weight 2")]
fn the_assertion_names_the_entry() {
    let (nodes, mut weights) = gauss_3();
    weights[1] += 1e-14;
    assert_within_ulps(&Request::new("legendre"), &nodes, &weights, 8.0);
}

#[test]
fn no_convention_or_broken_value_passes() {
    let (nodes, weights) = gauss_3();
    let faults = |nodes: &[f64], weights: &[f64]| {
        compare(&Request::new("legendre"), nodes, weights).unwrap().faults().count()
    };
    assert_eq!(faults(&nodes, &weights.map(|weight| weight / 2.0)), 3);
    assert_eq!(faults(&[nodes[0], f64::NAN, nodes[2]], &weights), 1);
    assert_eq!(faults(&[nodes[2], 0.0, nodes[2]], &weights), 1);
    assert_eq!(faults(&nodes, &[weights[0], weights[1], f64::NEG_INFINITY]), 1);
    assert!(compare(&Request::new("legendre").nodes(4), &nodes, &weights).is_err());
    assert!(compare(&Request::new("legendre"), &["zero"], &["2"]).is_err());
}
