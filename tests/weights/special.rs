//! Weights with special functions that have no closed form here, against integrals from tables.

use exactquad::Accuracy;

use crate::support::table;

/// A weight with its interval, and its mass. Together they reach each function's behaviour at 0,
/// at its poles and at infinity.
const MASSES: &[(&str, &str)] = &[
    ("besselk(0,x)^2 --on 0,inf", "pi^2/4"),
    ("besselk(1/3,x)^2 --on 0,inf", "pi^2/2"),
    ("besselk(1/pi,x)^2 --on 0,inf", "pi^2/(4*cos(1))"),
    ("besselk(0,abs(x))*cos(x) --on -inf,inf", "pi/sqrt(2)"),
    ("besseli(0,x)*exp(-2*x) --on 0,inf", "1/sqrt(3)"),
    ("besseli(0,x)*exp(-x^2) --on -inf,inf", "sqrt(pi)*exp(1/8)*besseli(0,1/8)"),
    ("besselj(1,x)/x*exp(-x) --on 0,inf", "sqrt(2)-1"),
    ("besselj(-1/3,x)*exp(-x) --on 0,inf", "cbrt(sqrt(2)+1)/sqrt(2)"),
    ("(1-besselj(0,x))/x*exp(-x) --on 0,inf", "ln((1+sqrt(2))/2)"),
    ("bessely(0,x)*exp(-x) --on 0,inf", "-sqrt(2)*asinh(1)/pi"),
    ("airyai(x)^2 --on 0,inf", "1/(cbrt(3)*gamma(1/3))^2"),
    ("airyai(x)*exp(3*x) --on -inf,inf", "exp(9)"),
    ("expint(1,x)^2 --on 0,inf", "2*ln(2)"),
    ("expint(2,1-x)*exp(x-1) --on -inf,1", "1-ln(2)"),
    ("gammaincc(3/2,x)*exp(-x) --on 0,inf", "1-2^(-3/2)"),
    ("gammainc(1/2,1/x)/x^2*exp(-1/x) --on 0,inf", "1/sqrt(2)"),
    ("erfc(x)^2 --on 0,inf", "(2-sqrt(2))/sqrt(pi)"),
    ("erfcx(x)*exp(-2*x^2) --on -inf,inf", "sqrt(pi)"),
    ("erf(x)^2*exp(-x^2) --on -inf,inf", "sqrt(pi)/3"),
    ("lngamma(x) --on 0,1", "ln(2*pi)/2"),
    ("x*digamma(x) --on 0,1", "-ln(2*pi)/2"),
    ("digamma(x)/gamma(x) --on 1,inf", "1"),
    ("x/(gamma(1+x)*gamma(1-x)) --on 1/2,3", "1/pi^2"),
    // The Fransén-Robinson constant, OEIS A058655.
    ("1/gamma(x) --on 0,inf", "2.8077702420285193652215011865577729323080859209302"),
];

#[test]
fn masses_agree_with_known_integrals() {
    for (weight, mass) in MASSES {
        let found = table(&format!("{weight} -n 1 --digits 25"));
        let expected = table(&format!("{mass} --on 0,1 -n 1 --digits 25"));
        assert_eq!(found.accuracy(), Accuracy::Proved, "{weight}");
        assert!(found.weights().iter().eq(expected.weights().iter()), "{weight}: {found:?}");
    }
}

/// The rule was computed independently with FLINT's balls.
#[test]
fn the_rule_of_k0_is_the_same_from_closed_forms_and_by_integration() {
    let known: serde_json::Value =
        serde_json::from_str(include_str!("../data/bessel.json")).unwrap();
    let cells = |name: &str| known[name].as_array().unwrap().iter().map(|c| c.as_str().unwrap());
    let arguments = cells("arguments").collect::<Vec<_>>().join(" ");
    // No closed form covers an arctangent, even one that counts for nothing.
    for arguments in [format!("0*atan(x)+{arguments}"), arguments] {
        let found = table(&arguments);
        assert_eq!(found.accuracy(), Accuracy::Proved, "{arguments}");
        assert!(found.nodes().iter().eq(cells("nodes")), "{arguments}");
        assert!(found.weights().iter().eq(cells("weights")), "{arguments}");
    }
}
