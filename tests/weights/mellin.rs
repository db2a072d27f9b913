//! The closed forms that come from Mellin transforms of special functions.

use exactquad::rug::Float;
use exactquad::rug::float::Constant;
use exactquad::rug::ops::Pow;
use exactquad::{Accuracy, Data, Request};
use exactquad_moments::Threshold;

use crate::support::{error, request};

const BITS: u32 = 400;

#[test]
fn closed_forms_agree_with_numerical_integration() {
    for line in include_str!("../data/mellin.txt").lines().skip(1) {
        let [weight, on, mass, fourth] = line.split(' ').collect::<Vec<_>>()[..] else { panic!() };
        let request = request(&format!("{weight} --on {on} -n 5"));
        let check = |request: Request| {
            let decimals = request.digits(15).moments().expect(line);
            assert_eq!([0, 4].map(|k| decimals.values()[k].to_string()), [mass, fourth], "{line}");
        };
        check(request.clone());
        Threshold::shrunk(|| check(request.clone()));
        let closed = request.moments().expect(line);
        assert!(closed.values().iter().all(|entry| entry.is_closed_form()), "{line}");
        check(Request::from_moments(Data::from_values(closed.values())).nodes(5));
    }
}

#[test]
fn closed_forms_print_as_tables_have_them() {
    for (weight, mass) in [
        ("besselk(0,x)", "pi/2"),
        ("airyai(x)", "1/3"),
        ("erfc(x)", "1/sqrt(pi)"),
        ("expint(3,x)", "1/3"),
        ("ln(x)*exp(-x)", "digamma(1)"),
        ("sqrt(x)/(exp(x)-1)", "sqrt(pi)*zeta(3/2)/2"),
        ("exp(-ln(x)^2/100)", "10*sqrt(pi)*exp(25)"),
    ] {
        let listing = request(&format!("{weight} --on 0,inf -n 1")).moments().unwrap();
        assert_eq!(listing.values()[0].to_string(), mass);
    }
}

#[test]
fn log_normal_rules_reach_their_last_moment() {
    let root_pi = Float::with_val(BITS, Constant::Pi).sqrt();
    // Moment k of exp(-ln(x)^2 / c) is sqrt(c pi) exp(c (k+1)^2 / 4).
    for (c, n) in [(100_u32, 32_u32), (2, 100), (50, 20)] {
        let rule = request(&format!("exp(-ln(x)^2/{c}) --on 0,inf -n {n}")).rule().unwrap();
        assert_eq!(rule.table().accuracy(), Accuracy::Proved);
        for k in [0, n, 2 * n - 1] {
            let exponent = Float::with_val(BITS, c * (k + 1) * (k + 1)) / 4u8;
            let expected = exponent.exp() * &root_pi * Float::with_val(BITS, c).sqrt();
            let found = rule.integrate(|x| x.clone().pow(k));
            assert!((found / expected - 1u8).abs() < 1e-25, "{c} {n} {k}");
        }
    }
}

#[test]
fn divergence_is_read_from_the_functions_growth() {
    for (weight, order, end) in [
        ("besselk(1,x)", 0, "0"),
        ("besselk(-1/2,x^2)", 0, "0"),
        ("besselk(0,x)/x", 0, "0"),
        ("expint(0,x)", 0, "0"),
        ("expint(2,x)/x", 0, "0"),
        ("erfc(1/x)/x^3", 2, "inf"),
        ("besselk(2,1/x)/x^4", 1, "inf"),
        ("airyai(x)*exp(x^2)", 0, "inf"),
        ("besselk(0,x)*exp(2*x)", 0, "inf"),
        ("exp(ln(x)^2-x)", 0, "0"),
        ("exp(sqrt(x)-ln(x)^2)", 0, "inf"),
    ] {
        let message = error(&format!("{weight} --on 0,inf -n 2")).to_string();
        let (start, place) = (format!("moment {order},"), format!("diverges at x = {end}"));
        assert!(message.starts_with(&start) && message.contains(&place), "{weight}: {message}");
    }
}
