//! Closed forms against plain numerical integration of the expression as it was typed.

use std::f64::consts::{PI, TAU};

use exactquad_moments::{Domain, Endpoint, Exact, Family};

use crate::support::{FloatSigns, approximate, at, exact, integrate, moments, repeats, weight};

fn position(end: &Endpoint) -> f64 {
    match end {
        Endpoint::NegativeInfinity => f64::NEG_INFINITY,
        Endpoint::Finite(value) => approximate(value).0,
        Endpoint::PositiveInfinity => f64::INFINITY,
    }
}

/// `case` is `WEIGHT on DOMAIN`, then perhaps ` cut ` and the places of its kinks.
fn check(case: &str, count: usize) {
    let (text, rest) = case.split_once(" on ").unwrap();
    let (on, kinks) = rest.split_once(" cut ").unwrap_or((rest, ""));
    let parsed = weight(text, on);
    let (lower, upper) = match parsed.domain() {
        Domain::Interval(lower, upper) => (position(lower), position(upper)),
        Domain::Circle => (-PI, PI),
    };
    let kinks = kinks.split_whitespace().map(|kink| approximate(&exact(kink)).0);
    let cuts: Vec<f64> = [lower].into_iter().chain(kinks).chain([upper]).collect();
    let compare = |value: &Exact, factor: &dyn Fn(f64) -> f64| {
        let integrand = |x| at(parsed.density().unwrap(), x) * factor(x);
        let over = |f: &dyn Fn(f64) -> f64| cuts.windows(2).map(|c| integrate(f, c[0], c[1])).sum();
        let (expected, scale): (f64, f64) = (over(&integrand), over(&|x| integrand(x).abs()));
        let (found, terms) = approximate(value);
        // Samples cannot come closer to a singular end than an ulp, which loses half the digits.
        let tolerance = 1e-7 * scale + 1e-12 * terms;
        assert!((found - expected).abs() <= tolerance, "{case}: {value} is not {expected}");
    };
    let found = moments(text, on, count);
    assert_eq!(found.len(), count, "{case}");
    assert_eq!(found[..1], moments(text, on, 1), "{case}");
    for (moment, k) in found.iter().zip(0..) {
        assert_eq!(&exact(&moment.to_string()), moment, "{case}");
        if on == "circle" {
            compare(&moment.real_part(), &|t| (f64::from(k) * t).cos() / TAU);
            compare(&moment.imaginary_part(), &|t| (f64::from(k) * t).sin() / TAU);
        } else {
            compare(moment, &|x| x.powi(k));
        }
    }
}

/// Steps are exact, so evaluating them in exact arithmetic must give the closed forms back.
#[test]
fn steps_add_up_to_the_closed_forms() {
    for (text, on) in [
        ("sin(x)", "1,1+pi"),
        ("x*exp(-x)*cos(2*x)^2", "-pi,2+e"),
        ("(1+x)*exp(-(x-e)^2)", "0,1+pi"),
        ("1/((2+x)^2*(1+x^2))", "e-1,1+pi"),
        ("ln(x)^2/sqrt(x)", "1,1+pi"),
        ("-x*ln(x-pi)", "pi,pi+1"),
        ("x^2/(exp(x-1)+1)", "1,inf"),
        ("poisson(pi)", ""),
    ] {
        let count = 16;
        let steps = weight(text, on).moment_steps(count, &FloatSigns).unwrap().expect(text);
        assert_eq!(steps.is_closed_form(), on.is_empty(), "{text}");
        let found = steps.evaluate(steps.constants(), |a, b| &a + b, |a, b| a * b);
        assert!(found == moments(text, on, count), "{text}");
    }
}

#[test]
fn every_listed_weight_has_its_closed_form() {
    let lines = include_str!("closed_forms.txt").lines();
    let cases = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    let failed: Vec<_> =
        cases.filter(|case| std::panic::catch_unwind(|| check(case, 6)).is_err()).collect();
    assert_eq!(failed, [""; 0]);
}

#[test]
fn random_parameters_and_factors() {
    // P is a polynomial, A and B are powers above -1/2, C and D are positive, M is any number.
    const TEMPLATES: &[&str] = &[
        "P/((x+C)^2*(x^2+M*x+9)) on 0,D",
        "P/(x^3+C*x^2+D*x+C*D) on 0,2",
        "P*(D-x)^A*(x+C)^B on -C,D",
        "P*abs(x-M)^C on -4,4 cut M",
        "P*x^A*ln(x)^2+x^B*ln(C*x) on 0,D",
        "P*abs(x)^A*(C^2-x^2)^B on -C,C cut 0",
        "P*x^A*exp(-C*x^(D+1)) on 0,inf",
        "P*exp(-C*abs(x-M)^3) on -inf,inf cut M",
        "P*(M-x)^C*exp(D*x) on -inf,M",
        "P*exp(M*x)+exp(-C*(x-M)^2) on -1,D",
        "P*exp(-C*(x-M)^2) on D,inf",
        "P*sin(C*x+M)^2*cos(D*x) on -1,pi/2",
        "P*x/(exp(C*x)-1)+1/(1+exp(D*x)) on 0,inf",
        "P/cosh(C*(x-M))^3 on -inf,inf cut M",
        "(2+sin(t+M))^2/(C+2+2*cos(t-D)) on circle",
    ];
    let mut rng = fastrand::Rng::with_seed(3);
    for template in TEMPLATES.iter().cycle().take(repeats(10) * TEMPLATES.len()) {
        let mut case = template.replace('P', "(3*x^2+M*x-C)");
        for (name, range) in
            [('A', -4..24), ('B', -4..24), ('C', 6..30), ('D', 6..30), ('M', -30..30)]
        {
            case = case.replace(name, &format!("({}/12)", rng.i32(range)));
        }
        check(&case, 5);
    }
}

#[test]
fn heavy_tails_have_their_first_moments() {
    for case in [
        "1/(1+x^2)^3 on -inf,inf",
        "1/((1+x^2)*(x^2+2x+5)*(2+x)^2) on -1,inf",
        "(1-x)/(x^2-2)^4 on -inf,-2",
        "x^(-5.5)*ln(x) on 1,inf",
        "x^(-6)*sqrt(ln(x)) on 1,inf",
        "(1+(x-1)^2/5)^(-7/2) on -inf,inf",
        "sqrt(x)/(2+x)^7 on 0,inf",
        "x^(-7)*exp(-2/x) on 0,inf",
    ] {
        check(case, 4);
    }
}

#[test]
fn terms_that_do_not_decay_cancel_over_a_common_denominator() {
    for (spelled, plain, on) in [
        ("(1-tanh(x/2)^2)/4", "exp(x)/(1+exp(x))^2", "-inf,inf"),
        ("(1-1/(1+exp(-x)))/(1+exp(-x))", "exp(x)/(1+exp(x))^2", "-inf,inf"),
        ("(1-tanh(x/2))/2", "1/(exp(x)+1)", "0,inf"),
        ("x*(coth(x/2)-1)/2", "x/(exp(x)-1)", "0,inf"),
    ] {
        assert_eq!(moments(spelled, on, 6), moments(plain, on, 6), "{spelled}");
    }
}

#[test]
fn closed_forms_print_readably() {
    for (text, on, expected) in [
        ("1/(1+x)", "0,1", "ln(2); 1 - ln(2); -1/2 + ln(2)"),
        ("1/(1+x^2)", "-1,1", "pi/2; 0; 2 - pi/2"),
        ("ln(1/x)", "0,1", "1; 1/4; 1/9"),
        ("exp(-x^2)", "0,inf", "sqrt(pi)/2; 1/2; sqrt(pi)/4"),
        ("x/(exp(x)-1)", "0,inf", "pi^2/6; 2*zeta(3); pi^4/15"),
        ("sech(x)", "-inf,inf", "pi; 0; pi^3/4"),
        ("sin(x)", "0,pi", "2; pi; -4 + pi^2"),
        ("e^x", "0,1", "-1 + e; 1; -2 + e"),
        ("sin(t)^2", "circle", "1/2; 0; -1/4"),
        ("3/4/abs(1-exp(i*t)/2)^2", "circle", "1; 1/2; 1/4"),
        ("abs(1+i*exp(i*t))^2", "circle", "2; -i; 0"),
        ("poisson(2)", "", "1; 2; 6"),
        ("binomial(4,1/2)", "", "1; 2; 5"),
    ] {
        let printed: Vec<_> = moments(text, on, 3).iter().map(Exact::to_string).collect();
        assert_eq!(printed.join("; "), expected, "{text}");
    }
    assert_eq!(moments("1/(1+x)", "0,1", 3)[2].to_latex(), r"-\frac{1}{2} + \ln\left(2\right)");
}

#[test]
fn classical_weights_are_recognised_however_they_are_spelled() {
    for (text, on, family) in [
        ("1", "0,pi", "legendre"),
        ("x/x", "-1,1", "legendre"),
        ("sin(x)^2+cos(x)^2", "-1,1", "legendre"),
        ("1/sqrt(1-x^2)", "-1,1", "chebyshev1"),
        ("(2-x*x)^0.5", "-sqrt(2),sqrt(2)", "chebyshev2"),
        ("sqrt(x*(pi-x))", "0,pi", "chebyshev2"),
        ("(1+x)/sqrt(1-x^2)", "-1,1", "chebyshev3"),
        ("sqrt((1-x)/(1+x))", "-1,1", "chebyshev4"),
        ("1-x-x^2+x^3", "-1,1", "jacobi(2,1)"),
        ("abs(x)^pi", "-2,0", "jacobi(pi,0)"),
        ("(1-x^2)^50000", "-1,1", "jacobi(50000,50000)"),
        ("e^(-x)", "0,inf", "laguerre"),
        ("exp(ln(x)/2-x)", "0,inf", "laguerre(1/2)"),
        ("x^2/exp(x)", "0,inf", "laguerre(2)"),
        ("exp(-x*x)", "-inf,inf", "hermite"),
        ("exp(-(x-1)^2/8)/sqrt(8pi)", "-inf,inf", "normal(1,2)"),
    ] {
        let (typed, named) = (weight(text, on), weight(family, on));
        assert_eq!(typed.classical(), named.classical(), "{text}");
    }
    let mirrored = weight("-3*exp(2x)", "-inf,1");
    let mirrored = mirrored.classical().unwrap();
    assert_eq!(mirrored.family, Family::Laguerre { a: 0.into() });
    assert_eq!([&mirrored.scale, &mirrored.mass], [&exact("-1/2"), &exact("-3*e^2/2")]);
    for (text, on) in [("x", "-1,1"), ("abs(x)", "-1,1"), ("exp(-x^2)", "0,inf"), ("1", "circle")] {
        assert!(weight(text, on).classical().is_none(), "{text}");
    }
}

#[test]
fn rational_multiples_name_their_poles() {
    let (classical, factor, poles) =
        weight("x*(x+3)/(4-x^2)/(x+2)", "0,1").rational_multiple().unwrap();
    assert_eq!(Some(&classical), weight("jacobi(0,1)", "0,1").classical());
    assert_eq!(factor.to_string(), "-3 - x");
    assert_eq!(poles.iter().map(ToString::to_string).collect::<Vec<_>>(), ["-2", "-2", "2"]);
    assert!(weight("1/(1+x^2)", "0,1").rational_multiple().is_none());
}

#[test]
fn centres_are_found_only_for_even_weights() {
    for (text, on, centre) in [
        ("1/(1+x^2)", "-1,1", Some("0")),
        ("abs(x)^(1/3)*exp(cos(x))", "-2,2", Some("0")),
        ("sin(x)", "0,pi", Some("pi/2")),
        ("-ln(x)-ln(1-x)", "0,1", Some("1/2")),
        ("exp(-x)/(1+exp(-x))^2", "-inf,inf", Some("0")),
        ("exp(-(x-3)^4)", "-inf,inf", Some("3")),
        ("x/sinh(x)", "-inf,inf", Some("0")),
        ("sin(t)^2", "circle", Some("0")),
        ("1+sin(t)", "circle", None),
        ("1/(1+x^2)", "-1,2", None),
        ("sqrt(x^2)+x", "-1,1", None),
        ("x/abs(x)", "-1,1", None),
        ("(x^2)^(1/2)*x+2", "-1,1", None),
        ("exp(-x^2)", "0,inf", None),
    ] {
        assert_eq!(weight(text, on).centre(), centre.map(exact), "{text}");
    }
}

#[test]
fn other_weights_have_no_closed_form() {
    for case in [
        "exp(sin(x))/(1+x^3) on 0,2",
        "1/(1+x+x^3) on 0,1",
        "1/(1+x^4) on 0,1",
        "x^x on 0,1",
        "exp(x^2) on 0,1",
        "exp(-x^3) on 0,1",
        "exp(-x^4+x) on -inf,inf",
        "x^(1/3)*exp(-x) on 0,1",
        "sqrt(1-x^2) on 0,1/2",
        "sqrt(sin(x)^2) on 0,4",
        "sin(x)/x on 0,1",
        "(1-exp(-x))/x on 0,1",
        "1/(x*ln(x)^2) on 0,1/2",
        "1/(exp(x-1)+1) on 0,inf",
        "1/(2+cosh(x)) on 0,inf",
        "1/cosh(x) on 0,1",
        "1/sinh(x) on -inf,inf",
        "exp(i*x) on -1,1",
        "sqrt(1-x)/(1+x)^(3/2) on 0,1",
        "(1-x)/(-ln(x))^(3/2) on 0,1",
        "(x-sqrt(3+2*sqrt(2)))/(x-1-sqrt(2)) on 2,3",
        "abs(exp(i*x))*exp(-i*x) on 0,1",
        "x*abs(1/(1-exp(x))) on 0,inf",
        "x^2/(3+exp(x)+exp(-x)) on -inf,inf",
        "x^(1/3)*sqrt((1+x)*(2-x)) on 0,1",
        "sqrt(-ln(x)) on 0,1/2",
        "sqrt(x)/(1+x)^(7/3) on 0,1",
        "1/(3+exp(i*t)+exp(-2*i*t))+1/(3+exp(-i*t)+exp(2*i*t)) on circle",
        "1/cos(t) on circle",
        "sqrt(abs(t)) on circle",
        "exp(cos(t)) on circle",
    ] {
        let (text, on) = case.split_once(" on ").unwrap();
        assert_eq!(weight(text, on).moments(1, &FloatSigns), Ok(None), "{case}");
    }
}

#[test]
fn steps_and_choices_split_the_interval() {
    for (text, on, mass, first) in [
        ("where(x<1/2, 2, x)", "0,1", "11/8", "13/24"),
        ("where(x>0, sqrt(x), 0)", "-1,1", "2/3", "2/5"),
        ("where(x<=x, 1, 2) + where(x<x, 4, 8)", "0,1", "9", "9/2"),
        ("min(x, 1-x)", "0,1", "1/4", "1/8"),
        ("max(x^2, 1)", "0,2", "10/3", "17/4"),
        ("sign(x) + heaviside(1-x)", "-1,2", "3", "5/2"),
        ("expm1(x)", "0,1", "e-2", "1/2"),
    ] {
        assert_eq!(moments(text, on, 2), [exact(mass), exact(first)], "{text}");
    }
}
