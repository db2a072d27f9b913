//! Weights that are refused, and the reasons given.

use exactquad_moments::Error;

use crate::support::{FloatSigns, exact, moments, try_weight};

fn refusal(text: &str, on: &str, count: usize) -> Error {
    let outcome = try_weight(text, on).and_then(|weight| weight.moments(count, &FloatSigns));
    outcome.map(drop).expect_err(&text[..text.len().min(60)])
}

fn check(cases: &[(&str, &str, &str)]) {
    for (text, on, reason) in cases {
        let message = refusal(text, on, 8).to_string();
        assert!(message.contains(reason), "{text} on {on}: {message}");
    }
}

#[test]
fn the_first_divergent_moment_is_named() {
    for (text, on, first, end) in [
        ("1/x", "0,1", 0, "0"),
        ("1", "0,inf", 0, "inf"),
        ("1/(1+x^2)", "-inf,inf", 1, "-inf"),
        ("(1+x)^(-5)+(1+x)^(-7/2)", "0,inf", 3, "inf"),
        ("x^(-pi)*ln(x)", "1,inf", 3, "inf"),
        ("(1-x)^(-1.001)*exp(x)", "0,1", 0, "1"),
        ("ln(x)/x", "0,1", 0, "0"),
        ("exp(-x)", "-inf,inf", 0, "-inf"),
        ("exp(x^2-x^3)", "-inf,0", 0, "-inf"),
        ("exp(1/x)", "0,1", 0, "0"),
        ("1/(exp(x)-1)", "0,inf", 0, "0"),
        ("x/sinh(x)^2", "0,inf", 0, "0"),
        ("1/(exp(x)+1)", "-inf,inf", 0, "-inf"),
        ("cosh(x)", "0,inf", 0, "inf"),
    ] {
        let error = refusal(text, on, 8);
        let is_named =
            matches!(&error, Error::Divergent { order, at, .. } if *order == first && at == end);
        assert!(is_named, "{text}: {error}");
        if first > 0 {
            assert_eq!(moments(text, on, first).len(), first, "{text}");
        }
    }
}

#[test]
fn divergences_that_cancel_are_no_fault() {
    assert_eq!(moments("1/x-1/(1+x)", "1,inf", 1), [exact("ln(2)")]);
    assert_eq!(moments("(1-x^2)/(1-x)", "0,1", 1), [exact("3/2")]);
    for (text, on) in
        [("1/(exp(x)-1)-1/x", "0,1"), ("1-tanh(x)", "0,inf"), ("sqrt(1+x^2)-x-1/(2x)", "1,inf")]
    {
        assert!(
            try_weight(text, on).and_then(|weight| weight.moments(1, &FloatSigns)).is_ok(),
            "{text}"
        );
    }
}

#[test]
fn poles_and_undefined_parts_are_placed() {
    check(&[
        ("1/x", "-1,1", "pole at x = 0"),
        ("1/(x^3-2x^2-2x+4)", "0,3/2", "pole at x = sqrt(2)"),
        ("abs(3x-1)^(-3/2)", "0,1", "pole at x = 1/3"),
        ("1/t^2", "circle", "pole at t = 0"),
        ("sqrt(x)", "-1,1", "undefined for x between -1 and 0, where `sqrt(x)`"),
        ("sqrt(x)^2", "-1,1", "undefined for x between -1 and 0"),
        ("1+0*ln(x)", "-1,1", "undefined for x between -1 and 0, where `ln(x)`"),
        ("sqrt(x)*sqrt(x-1)", "-2,-1", "undefined for x between -2 and -1"),
        ("x^(2/3)", "-1,1", "root of a negative number"),
        ("sqrt(1-x^2)", "0,2", "undefined for x between 1 and 2"),
        ("1/(abs(x)-x)", "-1,1", "between 0 and 1, where `1/(abs(x)-x)` divides by zero"),
        ("laguerre(1/2)", "-1,1", "undefined for x between -1 and 0"),
        ("exp(sin(x))+1/(1-1)", "0,1", "divides by zero"),
        ("0", "0,1", "the weight is zero"),
        ("sqrt(x^2)-x", "0,1", "the weight is zero"),
    ]);
}

#[test]
fn families_check_their_names_parameters_and_domains() {
    check(&[
        ("legendr", "", "the nearest name is `legendre`"),
        ("Jakobi(1,2)", "", "the nearest name is `jacobi`"),
        ("gauss-hermite", "", "the nearest name is `hermite`"),
        ("jacobi(-1,-1)", "", "needs a > -1"),
        ("jacobi(1)", "", "takes two parameters"),
        ("normal(0,3-pi)", "", "needs sd > 0"),
        ("binomial(5/2,1/2)", "", "whole number"),
        ("legendre", "0,inf", "finite interval"),
        ("legendre", "1,0", "reversed"),
        ("hermite", "circle", "real line"),
        ("1/(1+x)", "", "needs an interval"),
    ]);
}

#[test]
fn weights_past_a_limit_are_refused() {
    for text in [
        "9^9^9^9*x".into(),
        "exp(sin(x))*9^9^9^9".into(),
        "x^1e999999999999".into(),
        "1+x^1000000000".into(),
        "sin(x)^1e30".into(),
        "((1+x^30)^30)^30".into(),
        "(2x)^1e9".into(),
        format!("{}x{}", "(".repeat(30_000), ")".repeat(30_000)),
        "x+".repeat(999_999) + "x",
        "sin(x)+".repeat(50_000) + "x",
        "zeta(1024)+".repeat(5000) + "x",
        "ln(4294967291*4294967279)+".repeat(5000) + "x",
    ] {
        let error = refusal(&text, "0,1", 2);
        assert!(matches!(error, Error::Limit { .. }), "{error}");
    }
}

#[test]
fn deep_and_long_weights_within_the_limits_work() {
    let deep = format!("{}x{}", "abs(1+".repeat(120), ")".repeat(120));
    assert_eq!(moments(&deep, "0,1", 1), [exact("120.5")]);
    assert_eq!(moments(&("x+".repeat(9_999) + "x"), "0,1", 1), [exact("5000")]);
    assert_eq!(moments("x^1e30", "0,1", 1), [exact("1/(1e30+1)")]);
}
