//! Weights without closed forms, whose moments are proved by integration.

use exactquad::rug::Float;
use exactquad::{Accuracy, ErrorKind, Limits, Request, Table};
use serde_json::Value;

use crate::support::{cells, error, request, rounds, table};

/// The weight times a 1 that no simplification sees through, on the same domain.
fn disguised(arguments: &str) -> String {
    let (weight, rest) = arguments.split_once(' ').unwrap();
    let u = if rest.contains("--circle") { "atan(1+cos(t)^2)" } else { "atan(1+x^2)" };
    format!("({weight})*(cosh({u})^2-sinh({u})^2) {rest}")
}

#[track_caller]
fn proved(arguments: &str) -> Table {
    let table = table(arguments);
    assert_eq!(table.accuracy(), Accuracy::Proved, "{arguments}: {:?}", table.warnings());
    table
}

#[track_caller]
fn assert_same_rule(one: &str, other: &str) {
    let [a, b] = [one, other].map(proved);
    assert_eq!(cells(a.nodes()), cells(b.nodes()), "{one}");
    assert_eq!(cells(a.weights()), cells(b.weights()), "{one}");
}

#[track_caller]
fn moments(arguments: &str, count: usize, digits: usize) -> Vec<String> {
    let listing = request(arguments).nodes(count).digits(digits).proved(true).moments();
    let listing = listing.unwrap_or_else(|error| panic!("{arguments}: {error}"));
    listing.values().iter().map(ToString::to_string).collect()
}

/// The digits of a constant, which is evaluated by balls.
fn digits_of(constant: &str, digits: usize) -> String {
    moments(&format!("{constant} --on 0,1"), 1, digits).remove(0)
}

#[test]
fn the_reference_rules_match_digit_for_digit() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../data/integrated.json")).unwrap();
    let texts = |column: &Value| -> Vec<String> {
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let cell = |value: &Value| match value.as_array() {
            Some(parts) => format!("{} {}", text(&parts[0]), text(&parts[1])),
            None => text(value),
        };
        column.as_array().unwrap().iter().map(cell).collect()
    };
    assert_eq!(cases.len(), 6);
    for case in &cases {
        let arguments = texts(&case["arguments"]).join(" ");
        let table = proved(&arguments);
        assert_eq!(cells(table.nodes()), texts(&case["nodes"]), "{arguments}");
        assert_eq!(cells(table.weights()), texts(&case["weights"]), "{arguments}");
    }
}

#[test]
fn the_weights_of_the_literature_are_proved() {
    let lines = include_str!("../data/literature.txt").lines();
    let weights: Vec<_> = lines.filter(|line| line.contains("--")).collect();
    assert_eq!(weights.len(), 60);
    let size = if rounds(1) > 1 { "-n 20 --digits 100" } else { "-n 2 --digits 10" };
    let is_proved =
        |weight: &&str| table(&format!("{weight} {size}")).accuracy() == Accuracy::Proved;
    let (_, estimated): (Vec<_>, Vec<_>) = weights.into_iter().partition(is_proved);
    assert!(estimated.is_empty(), "{estimated:?}");
}

#[test]
fn hard_weights_give_the_rules_of_their_families() {
    for (weight, domain, family) in [
        ("x^(-0.99)", "--on 0,1", "jacobi(0,-0.99)"),
        ("(3-x)^(-0.999)*(x-1)^(-1/3)", "--on 1,3", "jacobi(-0.999,-1/3)"),
        ("(1-x)^500*(1+x)^900", "--on -1,1", "jacobi(500,900)"),
        ("(2-x^2)^(-0.9)", "--on -sqrt(2),sqrt(2)", "jacobi(-0.9,-0.9)"),
        ("x^(pi-4)*exp(-x)", "--on 0,inf", "laguerre(pi-4)"),
        ("exp(-x^2)", "--on -inf,inf", "hermite"),
        ("exp(-(x-10^9)^2/2)/sqrt(2*pi)", "--on -inf,inf", "normal(10^9,1)"),
        ("10^8*exp(-10^16*(x-1/3)^2/2)/sqrt(2*pi)", "--on -inf,inf", "normal(1/3,10^-8)"),
        ("sin(t)^2", "--circle --kind szego", "sin(t)^2"),
    ] {
        let rest = format!("{domain} -n 5 --digits 25");
        assert_same_rule(&disguised(&format!("{weight} {rest}")), &format!("{family} {rest}"));
    }
}

#[test]
fn all_kinds_and_bases_work_on_integrated_moments() {
    for options in [
        "--kind radau-left -n 4",
        "--kind lobatto -n 5",
        "--kind kronrod -n 5",
        "--kind anti-gauss -n 4",
        "--fixed 1/3 -n 4",
        "--basis chebyshev -n 4",
    ] {
        let arguments = format!("(1-x)^(1/3)/(2+x) --on 0,1 {options}");
        assert_same_rule(&disguised(&arguments), &arguments);
    }
}

#[test]
fn random_jacobi_weights_give_their_rules() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..rounds(4) {
        let [a, b] = [(); 2].map(|()| format!("({}/17)", random.i32(-16..60)));
        let lower = random.i32(-9..9);
        let upper = lower + random.i32(1..9);
        let (n, digits) = (random.usize(1..8), random.usize(10..30));
        let rest = format!("--on {lower},{upper} -n {n} --digits {digits}");
        let formula = disguised(&format!("({upper}-x)^{a}*(x-({lower}))^{b} {rest}"));
        assert_same_rule(&formula, &format!("jacobi({a},{b}) {rest}"));
    }
}

#[test]
fn hard_integrals_match_their_closed_forms() {
    for (weight, interval, integral) in [
        // Breaks at rational, irrational and double zeros.
        ("-ln(abs(x-1/3))", "0,1", "1+ln(3)/3+2*ln(3/2)/3"),
        ("1/sqrt(abs(x^2-2))", "0,2", "pi/2+ln(1+sqrt(2))"),
        ("abs(sin(x))", "0,10", "7+cos(10)"),
        ("ln(1-cos(x))", "-pi,3*pi", "-4*pi*ln(2)"),
        ("ln(1+sin(x+1))", "0,2*pi", "-2*pi*ln(2)"),
        ("sqrt(1-cos(x-e))", "0,2*pi", "4*sqrt(2)"),
        ("where(x^2<2,sqrt(2-x^2),1)", "0,2", "pi/2+2-sqrt(2)"),
        ("max(sin(x),cos(x))+heaviside(x-1/e)", "0,1", "sqrt(2)-cos(1)+1-1/e"),
        ("min(x,1/x)*sign(x-3)+cbrt(x-1)", "0,9", "45/4-1/2"),
        // A logarithm of the distance from an end changes its sign at the distance 1.
        ("max(0,ln(x+2))", "-2,8", "10*ln(10)-9"),
        ("exp(-abs(ln(5-x)))", "0,5", "1/2+ln(5)"),
        ("2+sign(ln(x+2))", "-2,8", "28"),
        ("abs(sin(x))*exp(-x)", "0,inf", "coth(pi/2)/2"),
        // Tails that are bounded only by the shape of the formula.
        ("sqrt(1-cos(2*x))*exp(-5*x)", "0,inf", "sqrt(2)*coth(5*pi/2)/26"),
        ("asin(sin(x))*exp(-5*x)", "0,inf", "(1-sech(5*pi/2))/25"),
        ("exp(-5*x)*(1+asinh(x*sin(x))+asinh(-x*sin(x)))", "0,inf", "1/5"),
        ("exp(-5*x)*(1+(x*sin(x))^2)/((x*sin(x))^2+1)", "0,inf", "1/5"),
        // Waves and peaks.
        ("2+sin(300*x)", "0,1", "2+(1-cos(300))/300"),
        ("1/(10^-20+(x-0.7)^2)", "0,1", "10^10*(atan(3*10^9)+atan(7*10^9))"),
        ("exp(-x)+exp(-(x-5000)^2)", "0,inf", "1+sqrt(pi)"),
        ("1+10^-9*exp(-10^14*(x-0.6)^2)", "0,1", "1+sqrt(pi)/10^16"),
        ("1+tanh(10^9*(x-0.3))/3", "0,1", "17/15"),
        ("exp(-x)*cos(10*x)^2", "0,inf", "201/401"),
        // Slow tails, and terms that cancel.
        ("(1+x)^(-1.05)/3", "0,inf", "20/3"),
        ("1/(x*ln(x)^2)", "0,1/2", "1/ln(2)"),
        ("(1-cos(x))*exp(-x)/x^2", "0,inf", "pi/4-ln(2)/2"),
        ("(x-sin(x))*exp(-x)/x^3", "0,inf", "1/2-ln(2)/2"),
        ("exp(x/10^40)-1", "0,1", "10^40*(exp(10^-40)-1)-1"),
        ("1/x-1/sinh(x)", "0,1", "-ln(2*tanh(1/2))"),
        ("1-tanh(x)", "0,inf", "ln(2)"),
        ("-ln(1-exp(-x))", "0,inf", "pi^2/6"),
        ("(pi/2-atan(x))^2", "0,inf", "pi*ln(2)"),
        ("acos(x/sqrt(3))", "0,sqrt(3)", "sqrt(3)"),
        ("exp(-x-exp(-x))", "-inf,inf", "1"),
        ("exp(-x-1/x)/sqrt(x)", "0,inf", "sqrt(pi)/e^2"),
    ] {
        let found = moments(&disguised(&format!("{weight} --on {interval}")), 1, 25);
        assert_eq!(found[0], digits_of(integral, 25), "{weight}");
    }
}

/// The base is x + 10^-22 for x > 0, although it is 0 at x = 0. So the mass is 22 (1 - 1/10).
#[test]
fn a_part_that_jumps_at_an_end_does_not_vanish_there() {
    let weight = "(x+sin(1)+10^-22*(1-0^x)-sin(1))^(-21/22) --on 0,1";
    assert_eq!(moments(weight, 1, 8), ["1.9800000e1"]);
}

#[test]
fn no_peak_is_lost() {
    // Laplace's method for three peaks; the next term is 9/32 10^-16 of the first.
    let mass = digits_of("3*sqrt(pi)/10^4*(1+10^-8/4)", 14);
    assert_eq!(moments("exp(-10^8*sin(x)^2) --on 1,10", 1, 14), [mass]);
}

#[test]
fn slow_tails_and_strong_singularities_converge() {
    let found = moments(&disguised("exp(-ln(x)^2/100) --on 0,inf"), 64, 10);
    for k in [0, 1, 30, 61, 63] {
        let exponent = 25 * (k + 1) * (k + 1);
        assert_eq!(found[k], digits_of(&format!("10*sqrt(pi)*exp({exponent})"), 10), "{k}");
    }
    // Term by term, from the series of the cosine.
    let series = "24*(0.001^-5-2.001^-5/2+4.001^-5/24-6.001^-5/720)";
    assert_eq!(moments("x^(-0.999)*ln(x)^4*cos(x) --on 0,1", 1, 24), [digits_of(series, 24)]);
}

#[test]
fn parts_may_overflow() {
    // ln(1 + exp(x)) has the odd part x / 2.
    let weight = "ln(1+exp(x))/(1+x^2)^3 --on -inf,inf";
    assert_eq!(moments(weight, 4, 20)[3], digits_of("3*pi/16", 20));
    assert_eq!(proved(&format!("{weight} -n 2")).nodes().len(), 2);
}

#[test]
fn long_closed_forms_give_way_to_integration() {
    let weight = "(x^3-x+1)*cos(cos(1)*x-sqrt(2))^3*pi^x --on -2,0";
    assert_eq!(proved(&format!("{weight} -n 10 --complex")).nodes().len(), 10);
    // A listing still takes the closed forms.
    assert!(request(weight).nodes(1).moments().unwrap().values()[0].is_closed_form());
    let mass = moments(weight, 1, 30);
    assert_eq!(cells(proved(&format!("{weight} -n 1")).weights()), mass);
}

#[test]
fn odd_and_even_parts_give_exact_zeros() {
    let zeros = |arguments| moments(arguments, 4, 10).iter().map(|m| m == "0").collect::<Vec<_>>();
    assert_eq!(zeros("tanh(x)/abs(x)^(1/3) --on -pi,pi"), [true, false, true, false]);
    assert_eq!(zeros("exp(cos(x)) --on -1,1"), [false, true, false, true]);
    assert_eq!(zeros("atan(2*x-1) --on 0,1"), [true, false, false, false]);
    assert_eq!(zeros("exp(sin(t)^2) --circle"), [false, true, false, true]);
    // The moments of exp(sin t) are i^k times those of exp(cos t).
    let [turned, plain] = ["sin", "cos"].map(|f| moments(&format!("exp({f}(t)) --circle"), 3, 10));
    assert_eq!((&turned[0], &turned[2]), (&plain[0], &format!("-{}", plain[2])));
    assert!(turned[1].contains(&plain[1]), "{turned:?}");

    let middle =
        |arguments: &str| cells(proved(&format!("{arguments} -n 5")).nodes())[2].to_owned();
    assert_eq!(middle("exp(cos(x)) --on -1,1"), "0");
    assert_eq!(middle("exp(-cosh(x)) --on -inf,inf"), "0");
    assert_eq!(middle("exp(cos(x-1/4)) --on 0,1/2 --digits 1"), "2e-1");
}

#[test]
fn a_weight_without_moments_is_refused_with_the_cause() {
    for (arguments, cause) in [
        ("exp(sin(x))/x --on 0,1", "moment 0"),
        ("exp(sin(x))+10^-60/x --on 0,1", "diverges at x = 0"),
        ("cos(x)/(x*ln(x)) --on 0,1/2", "diverges at x = 0"),
        ("atan(x)/(1+x^4) --on 0,inf", "moment 3"),
        ("exp(sqrt(x))/(1+x) --on 0,inf", "moment 0"),
        ("2+sin(sin(x)) --on 0,inf", "moment 0"),
        ("tan(x) --on 0,2", "pole at x = 1.5708"),
        ("tan(exp(x)) --on -1,1", "pole at x = 0.451583"),
        ("sec(1-x^2) --on 1,2", "pole at x = 1.60337"),
        ("cot(x^2) --on 1,2", "pole at x = 1.77245"),
        ("csc(x^2) --on 1,2", "pole at x = 1.77245"),
        ("gamma(1-x^2) --on 1.1,1.5", "pole at x = 1.41421"),
        ("digamma(-exp(x)) --on 0.1,1", "pole at x = 0.693147"),
        ("gammainc(-1,x) --on 0,1", "defined for a > 0"),
        ("gammaincc(sqrt(2)^2-2,x)*atan(x) --on 0,1", "defined for a > 0"),
        ("gammainc(cos(2^-200)-1,x)*atan(x) --on 0,1", "defined for a > 0"),
        ("exp(-x^2)/cos(x/10)^2 --on -inf,inf", "pole at x = 15.708"),
        ("exp(sin(x))/(x-0.3)^2 --on 0,1", "pole at x = 0.3"),
        ("1/(x-cos(x)) --on 0,1", "pole at x = 0.739085"),
        ("sqrt(cos(x)) --on 0,2", "square root of a negative"),
        ("exp(cos(x))*sqrt(x)^4 --on -1,1", "undefined"),
        ("ln(sin(x)-10^-9) --on 0,1", "logarithm of a negative"),
        ("sqrt((x-0.4)^2-10^-12)*exp(x) --on 0,1", "undefined"),
        ("asin(x)*exp(x) --on 0,1.001", "outside [-1, 1]"),
        ("tanh(tanh(atanh(e))+erfc(pi/3)) --on 0,1", "no real value"),
    ] {
        let error = error(&format!("{arguments} -n 3 --digits 10"));
        assert!(error.to_string().contains(cause), "{arguments}: {error}");
        assert_eq!(error.exit_code(), 2, "{arguments}");
    }
}

#[test]
fn a_tangent_has_the_singularities_of_its_quotient() {
    for (call, quotient) in [("tan(x^2)", "sin(x^2)/cos(x^2)"), ("csc(x^2)", "1/sin(x^2)")] {
        let [one, other] =
            [call, quotient].map(|part| format!("sqrt(abs({part})) --on 1,2 -n 2 --digits 12"));
        assert_same_rule(&one, &other);
    }
}

/// The values are mpmath's.
#[test]
fn the_poles_of_gamma_at_irrational_points_are_breaks() {
    assert_eq!(moments("asinh(gamma(1-x^2)) --on 1.1,1.8", 1, 10), ["-1.974057258e-1"]);
    assert_eq!(moments("atan(digamma(-x^2)) --on 1.1,1.5", 1, 10), ["9.561763873e-2"]);
}

/// The second term of the series is far below the last digit.
#[test]
fn zeta_takes_a_huge_whole_argument() {
    assert_eq!(digits_of("zeta(10^10+1)+dirichlet_beta(10^30)", 5), "2.0000e0");
}

/// The value is mpmath's.
#[test]
fn a_double_zero_at_an_irrational_point_is_estimated() {
    let table = table("ln(exp(x)-2+2*ln(2)-2*x) --on 0,2 -n 1 --digits 12");
    assert_eq!(
        (table.accuracy(), cells(table.weights())),
        (Accuracy::Estimated, vec!["-3.57953615274e0"])
    );
}

#[test]
fn a_formula_that_defeats_the_proof_is_estimated_with_a_warning() {
    // It has a singularity at every multiple of pi, so no bound holds on a tail.
    let request = request("-ln(abs(sin(x)))*exp(-5*x) --on 0,inf -n 1 --digits 6");
    let table = request.table().unwrap();
    assert_eq!(table.accuracy(), Accuracy::Estimated);
    assert!(table.warnings()[0].contains("ln(abs(sin(x))) near x = inf"), "{:?}", table.warnings());
    // From the Fourier series -ln |sin x| = ln 2 + sum cos(2 k x) / k.
    let series: f64 = (1..100_000).map(f64::from).map(|k| 5.0 / (k * (25.0 + 4.0 * k * k))).sum();
    let mass = Float::with_val(53, Float::parse(cells(table.weights())[0]).unwrap());
    assert!((mass - series - 2f64.ln() / 5.0).abs() < 1e-6);

    let error = request.proved(true).table().unwrap_err();
    assert_eq!((error.kind(), error.exit_code()), (ErrorKind::NotEstablished, 3));
    assert!(error.to_string().contains("ln(abs(sin(x)))"), "{error}");
}

#[test]
fn what_cannot_be_integrated_ends_with_a_message() {
    let wild = error("2+sin(1/x) --on 0,1 -n 2 --digits 10");
    assert!(wild.to_string().contains("do not settle") && wild.exit_code() == 3, "{wild}");
    assert_eq!(error("atan(x)*(sin(x)^2+cos(x)^2-1) --on 0,1 -n 1").exit_code(), 3);
    let costly = error("exp(sin(x)) --on 0,1 -n 2 --digits 100000");
    assert_eq!(costly.kind(), ErrorKind::PastLimit);
    let mut limits = Limits::default();
    limits.integration_work = 10_000_000;
    for weight in ["2+sin(1/x)", "2+sin(10^6*x^2)", "abs(sin(10^6*x^2))"] {
        let request = Request::new(weight).on(0, 1).nodes(2).limits(limits.clone());
        assert_eq!(request.table().unwrap_err().kind(), ErrorKind::PastLimit, "{weight}");
    }
}
