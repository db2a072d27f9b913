//! Weights on which other libraries have been reported to fail, each against an identity.

use exactquad::rug::ops::Pow;
use exactquad::rug::{Float, Rational};
use exactquad::{Accuracy, Rule};

use crate::support::{error, request, table};

const BITS: u32 = 400;

fn number(value: i32) -> Float {
    Float::with_val(BITS, value)
}

fn rule(arguments: &str) -> Rule {
    let rule = request(arguments).digits(50).rule().expect(arguments);
    assert_eq!(rule.table().accuracy(), Accuracy::Proved, "{arguments}");
    rule
}

fn assert_close(found: Float, expected: Float) {
    assert!((found.clone() / &expected - 1u8).abs() < 1e-45, "{found} is not {expected}");
}

#[test]
fn an_inverse_square_keeps_its_nodes_inside() {
    for n in 1..=30 {
        let rule = rule(&format!("(x+1.99)^-2 --on 0.01,10 -n {n}"));
        assert!(rule.nodes().iter().all(|node| *node > 0.01 && *node < 10), "{n}");
        // With u = x + 1.99, the integral of u^(2n-1) / u^2 from 2 to 11.99.
        let (upper, power) = (number(1199) / 100u8, 2 * n - 2);
        let expected = match power {
            0 => (upper / 2u8).ln(),
            _ => (upper.pow(power) - number(2).pow(power)) / power,
        };
        assert_close(rule.integrate(|x| (number(199) / 100u8 + x).pow(power + 1)), expected);
    }
}

#[test]
fn a_truncated_normal_integrates_a_derivative() {
    // (39 x^38 - x^40) exp(-x^2/2) is the derivative of x^39 exp(-x^2/2).
    let found = rule("exp(-x^2/2) --on -1.5,1.5 -n 21")
        .integrate(|x| x.clone().pow(38) * (number(39) - x.clone().square()));
    assert_close(found, (number(3) / 2u8).pow(39) * (number(-9) / 8u8).exp() * 2u8);
}

#[test]
fn a_far_tail_of_a_normal_keeps_its_digits() {
    // The integrand is the derivative of exp(-(x-300)^2), which is negligible at 0.
    let found = rule("exp(-(x-300)^2) --on 0,pi -n 4").integrate(|x| (number(300) - x) * 2u8);
    let pi = Float::with_val(BITS, exactquad::rug::float::Constant::Pi);
    assert_close(found, (-(pi - 300u16).square()).exp());
}

#[test]
fn a_lorentzian_has_an_exact_middle_node() {
    let rule = rule("1/(1+x^2) --on -1,1 -n 21");
    assert_eq!(rule.table().nodes().get(10), Some("0"));
    let found = rule.integrate(|x| x.clone().pow(38) * (x.clone().square() + 1u8));
    assert_close(found, number(2) / 39u8);
}

#[test]
fn a_squared_cosine_and_sine_add_up() {
    let integral =
        |weight: &str| rule(&format!("{weight} --on 0,1 -n 20")).integrate(|x| x.clone().pow(39));
    assert_close(integral("x*cos(3*x)^2") + integral("x*sin(3*x)^2"), number(1) / 41u8);
    let mass = number(1) / 4u8 + number(6).sin() / 12u8 + (number(6).cos() - 1u8) / 72u8;
    assert_close(rule("x*cos(3*x)^2 --on 0,1 -n 20").integrate(|_| number(1)), mass);
}

#[test]
fn the_weight_x_has_500_exact_recurrence_coefficients() {
    let recurrence = request("x --on 0,1 -n 500").recurrence().unwrap();
    assert_eq!(recurrence.alpha().len(), 500);
    for (k, (alpha, beta)) in (0_u32..).zip(recurrence.alpha().iter().zip(recurrence.beta())) {
        let expected = Rational::from((2 * (k + 1) * (k + 1), (2 * k + 1) * (2 * k + 3)));
        assert_eq!(alpha.to_string(), expected.to_string());
        let expected = if k == 0 { (1, 2) } else { (k * (k + 1), 4 * (2 * k + 1) * (2 * k + 1)) };
        assert_eq!(beta.to_string(), Rational::from(expected).to_string());
    }
}

#[test]
fn a_logarithm_has_its_kronrod_rule() {
    let rule = rule("-ln(x) --on 0,1 --kind kronrod -n 15");
    for k in 0..=22 {
        assert_close(rule.integrate(|x| x.clone().pow(k)), number(1) / ((k + 1) * (k + 1)));
    }
}

#[test]
fn a_classical_expression_prints_its_familys_rule() {
    for (typed, named) in [
        ("1/sqrt(1-x^2) --on -1,1", "chebyshev1"),
        ("e^(-x)*sqrt(x) --on 0,inf", "laguerre(1/2)"),
        ("exp(-x^2/2)/sqrt(2pi) --on -inf,inf", "normal"),
    ] {
        let [typed, named] = [typed, named].map(|weight| table(&format!("{weight} -n 301")));
        assert!(typed.nodes().iter().eq(named.nodes().iter()));
        assert!(typed.weights().iter().eq(named.weights().iter()));
    }
}

#[test]
fn tails_that_cancel_are_integrated_numerically_once_they_must() {
    // Moment 3 of each term diverges, but the sum falls off as x^(-9/2).
    let weight = "(sqrt(1+x)-sqrt(x))/(1+x)^4 --on 0,inf";
    assert_eq!(table(&format!("{weight} -n 1")).accuracy(), Accuracy::Proved);
    let listing = request(&format!("{weight} -n 3")).moments().unwrap();
    assert!(listing.values().iter().all(|moment| moment.is_closed_form()));
    let rule = request(&format!("{weight} -n 2")).digits(50).rule().unwrap();
    assert_eq!(rule.table().accuracy(), Accuracy::Proved);
    let pi = Float::with_val(BITS, exactquad::rug::float::Constant::Pi);
    assert_close(rule.integrate(|x| (x.clone() + 1u8).pow(2)), number(2) - pi / 2u8);
}

#[test]
fn faulty_weights_are_bad_input() {
    for (arguments, reason) in [
        ("1/(1+x^2) --on -inf,inf -n 3", "moment 1"),
        ("1/x --on 0,1 -n 3", "moment 0"),
        ("1/(2x-1) --on 0,1 -n 3", "pole at x = 1/2"),
        ("ln(x) --on -1,1 -n 3", "undefined for x between -1 and 0"),
        ("x-x --on 0,1 -n 3", "zero"),
        ("9^9^9^9*x --on 0,1 -n 3", "limit"),
    ] {
        let error = error(arguments);
        assert_eq!(error.exit_code(), 2, "{arguments}: {error}");
        assert!(error.to_string().contains(reason), "{arguments}: {error}");
    }
}
