//! Constants on which a simplifier can go wrong: large powers, and parts that have no value.

use exactquad::{Data, ErrorKind, Request};

use crate::support::{cells, error, request, table};

/// Zero, by Euler's formula for pi/4, though no form shows it.
const ZERO: &str = "(atan(1/2)+atan(1/3)-pi/4)";

fn last_moment(arguments: &str) -> String {
    let listing = request(arguments).digits(10).moments().expect(arguments);
    listing.values().last().unwrap().to_string()
}

/// The values are from mpmath.
#[test]
fn odd_powers_too_large_to_expand_keep_their_sign() {
    // 200! (pi-1)^201
    assert_eq!(last_moment("x^200*exp(-x/(pi-1)) --on 0,inf -n 1"), "2.371369274e441");
    // (1 - pi^-149) / (149 (pi-1))
    assert_eq!(last_moment("(1+(pi-1)*x)^(-150) --on 0,1 -n 1"), "3.133840315e-3");
    // gamma(121/4) (e+pi-1)^(121/4) / 2
    assert_eq!(last_moment("sqrt(x)*exp(-x^2/(e+pi-1)) --on 0,inf -n 60"), "6.079055246e51");
    for weight in ["x^200*exp(-x/(pi-1)) --on 0,inf", "(1+(pi-1)*x)^(-150) --on 0,1"] {
        let table = table(&format!("{weight} -n 2"));
        assert!(cells(table.weights()).iter().all(|cell| !cell.starts_with('-')), "{weight}");
    }
}

#[test]
fn undefined_constants_are_refused_even_where_they_cancel() {
    for constant in [
        "(1-pi)^(301/2)",
        "sqrt(3-pi)^2",
        "(2+0*ln(3-pi))",
        "(2+ln(3-pi)-ln(3-pi))",
        "exp(sqrt(3-pi))",
        "sqrt(3-pi)^0",
        "(3-pi)^(1/3)*(3-pi)^(2/3)",
        "1/(3-pi)^(1/2)/(3-pi)^(1/2)",
        "asin(pi-2)/asin(pi-2)",
        "(2+0*acos(2-pi))",
        "(2+0*acosh(pi-3))",
        "(2+0*acosh(-pi))",
        "(2+0*lngamma(3-pi))",
        "(2+0*0^(3-pi))",
        "tanh(tanh(atanh(e))+erfc(pi/3))",
    ] {
        for arguments in [
            format!("{constant}*x --on 0,1 -n 2 --normalize"),
            format!("exp(sin(x))*{constant} --on 0,1 -n 2"),
            format!("legendre --on -9,{constant} -n 2"),
            format!("laguerre({constant}) -n 2"),
            format!("legendre --fixed {constant} -n 2"),
            format!("legendre --basis 1;x+{constant} -n 2"),
        ] {
            let error = error(&arguments);
            assert_eq!(error.kind(), ErrorKind::InvalidInput, "{arguments}");
            let message = error.to_string();
            let reasons = ["is undefined", "has no real value", "divides by zero"];
            assert!(reasons.iter().any(|why| message.contains(why)), "{arguments}: {message}");
        }
        let data = Data::from_values(["1", constant]);
        assert_eq!(Request::from_moments(data).table().unwrap_err().exit_code(), 2, "{constant}");
    }
}

#[test]
fn a_zero_that_no_form_shows_does_not_cancel() {
    for constant in
        ["Z/Z", "(1+0/Z)", "(1+1/Z^(-2))", "(1+0*ln(Z))", "(1+0*gamma(Z-2))", "(1+0*cot(Z))"]
    {
        let constant = constant.replace('Z', ZERO);
        assert_eq!(error(&format!("{constant}*x --on 0,1 -n 2")).exit_code(), 2, "{constant}");
        let message = error(&format!("legendre --on 0,{constant} -n 2")).to_string();
        assert!(message.contains("could not be shown to have a value"), "{message}");
    }
}

#[test]
fn constants_at_the_edge_of_a_domain_keep_their_value() {
    for one in ["0^0", "(1+0^(pi-3))", "sqrt(pi-3)^2/(pi-3)", "(3-pi)^301/(3-pi)^301", "(1+Z)"] {
        let one = one.replace('Z', ZERO);
        assert_eq!(last_moment(&format!("{one}*x --on 0,1 -n 2")), "3.333333333e-1", "{one}");
    }
}

#[test]
fn a_branch_that_is_never_taken_needs_no_value() {
    assert_eq!(last_moment("where(x<2,1,ln(-1)) --on 0,1 -n 2"), "5.000000000e-1");
    for weight in ["where(x<2,1,ln(-1))", "where(x<2,1,2)+0*ln(-1)", "where(x<2,1,x^ln(-1))"] {
        let message = error(&format!("{weight} --on 0,3 -n 2")).to_string();
        assert!(message.contains("`ln(-1)` has no real value"), "{message}");
    }
}

#[test]
fn a_number_that_is_whole_only_in_value_is_not_accused() {
    for (constant, verdict) in [
        ("besselj(heaviside(sin(1)),-1)", "could not be shown to have a value"),
        ("expint(2,max(0,sin(4)))", "could not be shown to have a value"),
        ("besselj(1/2,-1)", "has no real value"),
        ("besselj(pi,-1)", "has no real value"),
    ] {
        let error = Request::new("legendre").on(-9, constant).nodes(2).table().unwrap_err();
        assert!(error.to_string().contains(verdict), "{constant}: {error}");
    }
}

#[test]
fn a_bessel_order_past_the_limit_is_refused() {
    for weight in ["besselk(10^6,1)", "besselj(10^6,x)", "besseli(-16385,x)"] {
        let error = error(&format!("{weight} --on 1,2 -n 1"));
        assert_eq!(error.kind(), ErrorKind::PastLimit, "{error}");
        assert!(error.to_string().contains("Bessel function, which is 16384"), "{error}");
    }
}

#[test]
fn orders_and_gamma_arguments_need_not_be_written_as_fractions() {
    let mass = |weight: &str| last_moment(&format!("{weight} --on 0,1 -n 1"));
    // The integral of J_1 is 1 - J_0(1), and gamma(z+1) = z gamma(z).
    assert_eq!(mass("besselj(sqrt(2)^2-1,x)"), "2.348023134e-1");
    assert_eq!(mass("gamma(sin(1)+1)/gamma(sin(1))"), "8.414709848e-1");
}
