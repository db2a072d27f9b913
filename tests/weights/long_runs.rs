//! Moments whose closed forms grow long, and which are therefore evaluated in steps.

use exactquad::rug::Float;
use exactquad::rug::float::Constant;
use exactquad::rug::ops::Pow;
use exactquad::{Accuracy, ErrorKind, Limits, Rule};

use crate::support::request;

const BITS: u32 = 400;

fn pi() -> Float {
    Float::with_val(BITS, Constant::Pi)
}

fn e() -> Float {
    Float::with_val(BITS, 1).exp()
}

fn rule(arguments: &str) -> Rule {
    let rule = request(arguments).digits(50).rule().expect(arguments);
    assert_eq!(rule.table().accuracy(), Accuracy::Proved, "{arguments}");
    rule
}

fn assert_close(found: Float, expected: Float) {
    assert!((found.clone() / &expected - 1u8).abs() < 1e-40, "{found} is not {expected}");
}

#[test]
fn a_sine_obeys_integration_by_parts() {
    // The integral of (f + f'') sin(x) from 0 to pi is f(0) + f(pi).
    let found = rule("sin(x) --on 0,pi -n 100")
        .integrate(|x| x.clone().pow(197) * (x.clone().square() + 199 * 198));
    assert_close(found, pi().pow(199));
}

#[test]
fn a_gaussian_with_irrational_parameters_integrates_a_derivative() {
    // The derivative of x^78 exp(-pi (x-e)^2).
    let found = rule("exp(-pi*(x-e)^2) --on 0,1+sqrt(2) -n 40")
        .integrate(|x| x.clone().pow(77) * ((e() - x) * x * pi() * 2u8 + 78u8));
    let end = Float::with_val(BITS, 2).sqrt() + 1u8;
    assert_close(found, end.clone().pow(78) * (-pi() * (end - e()).square()).exp());
}

#[test]
fn a_logarithm_at_an_irrational_point_is_the_one_at_zero_moved() {
    let found = rule("-ln(x-pi) --on pi,pi+1 -n 30").integrate(|x| (x.clone() - pi()).pow(59));
    assert_close(found, Float::with_val(BITS, 3600).recip());
}

#[test]
fn a_sum_of_irrational_powers_has_the_sum_of_their_moments() {
    // With u = 1 + x, and by symmetry, both are integrals of u^(59+a) from 0 to 2.
    let integral = |a: Float| Float::with_val(BITS, 2).pow(a.clone() + 60u8) / (a + 60u8);
    let found = rule("(1+x)^pi+(1+x)^e --on -1,1 -n 30").integrate(|x| (x.clone() + 1u8).pow(59));
    assert_close(found, integral(pi()) + integral(e()));
}

#[test]
fn stretching_a_weight_by_a_sum_stretches_its_rule() {
    for (weight, unit, stretched) in [
        ("abs(X)*sqrt(1-X^2)", "-1,1", "-1-pi,1+pi"),
        ("sqrt(X)/(1+X^2)^(41+1/3)", "0,inf", "0,inf"),
        ("X^(1/3)*exp(-X^3)", "0,inf", "0,inf"),
    ] {
        let integral = |x: &str, on: &str| {
            rule(&format!("{} --on {on} -n 30", weight.replace('X', x)))
                .integrate(|x| x.clone().pow(58))
        };
        assert_close(integral("(x/(1+pi))", stretched), integral("x", unit) * (pi() + 1u8).pow(59));
    }
}

#[test]
fn moments_that_vanish_in_the_steps_do_no_harm() {
    let rule = rule("abs(x)*(1+cos(x))+x^2 --on -pi-1,pi+1 -n 21");
    assert_eq!(rule.table().nodes().get(10), Some("0"));
}

#[test]
fn cancellation_counts_against_the_working_memory() {
    let mut limits = Limits::default();
    limits.working_memory = 100_000;
    let error = request("exp(x) --on 0,(1+pi)/10^300 -n 20").limits(limits).table().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::PastLimit, "{error}");
}
