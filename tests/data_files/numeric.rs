//! Weights that are integrated numerically: their estimated digits must be the true ones.

use exactquad::rug::Float;
use exactquad::{Accuracy, ErrorKind, Kind, Request};

use crate::support::{columns, reference, refusal, rounds};

/// `weight` times a 1 that no simplification sees through.
fn disguised(weight: &str, variable: char) -> Request {
    let u = format!("atan(1 + cos({variable})^2)");
    let u = if variable == 't' { u } else { "atan(1 + x^2)".into() };
    Request::new(format!("({weight})*(cosh({u})^2 - sinh({u})^2)"))
}

#[track_caller]
fn estimated(request: &Request) -> [Vec<String>; 2] {
    assert_eq!(
        request.clone().nodes(2).digits(3).table().map(|t| t.accuracy()),
        Ok(Accuracy::Estimated)
    );
    columns(request)
}

#[test]
fn integration_gives_the_reference_rules() {
    for (weight, lower, upper, n) in [
        ("-ln(x)", "0", "1", 12),
        ("1/(1+x^2)", "-1", "1", 10),
        ("exp(-x^2/2)", "-1.5", "1.5", 7),
        ("x/(exp(x)-1)", "0", "inf", 8),
    ] {
        let request = disguised(weight, 'x').on(lower, upper).nodes(n).digits(100);
        assert_eq!(estimated(&request), reference(weight), "{weight}");
    }
    let circle = disguised("sin(t)^2", 't').circle(true).digits(100);
    assert_eq!(
        estimated(&circle.kind(Kind::Szego).nodes(6)),
        reference("sin(t)^2 --circle --kind")
    );
}

#[test]
fn hard_weights_give_the_rules_of_their_families() {
    for (weight, lower, upper, family) in [
        ("x^(-0.99)", "0", "1", "jacobi(0,-0.99)"),
        ("(3-x)^(-0.9)*(x-1)^(-1/3)", "1", "3", "jacobi(-0.9,-1/3)"),
        ("(1-x)^500*(1+x)^900", "-1", "1", "jacobi(500,900)"),
        ("x^(-0.95)*exp(-x)", "0", "inf", "laguerre(-0.95)"),
        ("exp(-x^2)", "-inf", "inf", "hermite"),
        ("exp(-(x-10^9)^2/2)/sqrt(2*pi)", "-inf", "inf", "normal(10^9,1)"),
        ("10^8*exp(-10^16*(x-1/3)^2/2)/sqrt(2*pi)", "-inf", "inf", "normal(1/3,10^-8)"),
    ] {
        let request = |request: Request| request.on(lower, upper).nodes(5).digits(25);
        let expected = columns(&request(Request::new(family)));
        assert_eq!(estimated(&request(disguised(weight, 'x'))), expected, "{weight}");
    }
}

#[test]
fn random_jacobi_weights_give_their_proved_rules() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..rounds(4) {
        let [a, b] = [(); 2].map(|()| format!("({}/17)", random.i32(-15..60)));
        let lower = random.i32(-9..9);
        let upper = lower + random.i32(1..9);
        let (n, digits) = (random.usize(1..8), random.usize(10..30));
        let request = |request: Request| request.on(lower, upper).nodes(n).digits(digits);
        let numeric = request(disguised(&format!("({upper}-x)^{a}*(x-({lower}))^{b}"), 'x'));
        assert_eq!(columns(&numeric), columns(&request(Request::new(format!("jacobi({a},{b})")))));
    }
}

/// The first moment, against a constant that is evaluated by balls.
#[test]
fn hard_integrals_match_their_closed_forms() {
    for (weight, lower, upper, integral) in [
        ("-ln(abs(x-1/3))", "0", "1", "1 + ln(3)/3 + 2*ln(3/2)/3"),
        ("1/sqrt(abs(x^2-2))", "0", "2", "pi/2 + ln(1+sqrt(2))"),
        ("abs(sin(x))", "0", "10", "7 + cos(10)"),
        ("2 + sin(300*x)", "0", "1", "2 + (1-cos(300))/300"),
        ("1/(10^-20 + (x-0.7)^2)", "0", "1", "10^10*(atan(3*10^9) + atan(7*10^9))"),
        ("exp(-x) + exp(-(x-5000)^2)", "0", "inf", "1 + sqrt(pi)"),
        ("1 + 10^-9*exp(-10^14*(x-0.6)^2)", "0", "1", "1 + sqrt(pi)/10^16"),
        ("1 + tanh(10^9*(x-0.3))/3", "0", "1", "17/15"),
        ("(1+x)^(-1.05)/3", "0", "inf", "20/3"),
        ("exp(-x)*cos(10*x)^2", "0", "inf", "201/401"),
        ("(1-cos(x))*exp(-x)/x^2", "0", "inf", "pi/4 - ln(2)/2"),
    ] {
        let mass = |request: Request| match request.nodes(1).digits(25).moments() {
            Ok(moments) => moments.values()[0].to_string(),
            Err(error) => panic!("{weight}: {error}"),
        };
        let expected = mass(Request::new(integral).on(0, 1));
        assert_eq!(mass(disguised(weight, 'x').on(lower, upper)), expected, "{weight}");
    }
}

#[test]
fn an_even_weight_has_its_middle_node_exactly() {
    let middle = |weight: &str, lower, upper, digits| {
        estimated(&Request::new(weight).on(lower, upper).nodes(5).digits(digits))[0][2].clone()
    };
    assert_eq!(middle("exp(cos(x))", "-1", "1", 20), "0");
    assert_eq!(middle("exp(-cosh(x))", "-inf", "inf", 20), "0");
    assert_eq!(middle("exp(cos(x-1/4))", "0", "1/2", 1), "2e-1");
}

#[test]
fn a_closure_is_a_weight() {
    let logarithm = Request::from_function(|x| -x.clone().ln()).on(0, 1).nodes(12).digits(100);
    assert_eq!(estimated(&logarithm), reference("-ln(x)"));

    let step = |x: &Float| Float::with_val(x.prec(), u8::from(x.clone() * 3 < 1));
    let request = Request::from_function(step).on(0, 1).nodes(4).digits(12);
    let expected = columns(&Request::new("legendre").on(0, "1/3").nodes(4).digits(12));
    assert_eq!(columns(&request.clone().breaks(["1/3"])), expected);
    refusal(&request.clone().nodes(1), 3, "do not settle");
    refusal(&request.breaks([2]), 2, "ascend");
    refusal(&Request::from_function(|x| x.clone().sqrt()).on(-1, 1).nodes(2), 2, "undefined");
    refusal(&Request::from_function(Float::clone).nodes(2), 2, "interval");
}

#[test]
fn a_weight_without_moments_is_refused_with_the_cause() {
    for (weight, lower, upper, cause) in [
        ("exp(sin(x))/x", "0", "1", "moment 0"),
        ("atan(x)/(1+x^4)", "0", "inf", "moment 3"),
        ("exp(sqrt(x))/(1+x)", "0", "inf", "moment 0"),
        ("2+sin(sin(x))", "0", "inf", "moment 0"),
        ("tan(x)", "0", "2", "pole at x = 1.5708"),
        ("exp(sin(x))/(x-0.3)^2", "0", "1", "pole at x = 0.3"),
        ("sqrt(cos(x))", "0", "2", "square root of a negative"),
        ("ln(sin(x)-10^-9)", "0", "1", "logarithm of a negative"),
        ("sqrt((x-0.4)^2-10^-12)*exp(x)", "0", "1", "undefined"),
    ] {
        refusal(&Request::new(weight).on(lower, upper).nodes(3).digits(10), 2, cause);
    }
}

#[test]
fn what_cannot_be_integrated_ends_with_a_message() {
    refusal(&Request::new("2+sin(1/x)").on(0, 1).nodes(2).digits(10), 3, "do not settle");
    let costly = Request::new("exp(sin(x))").on(0, 1).nodes(2).digits(100_000);
    assert_eq!(refusal(&costly, 2, "limit").kind(), ErrorKind::PastLimit);
}
