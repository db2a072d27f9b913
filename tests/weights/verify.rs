//! `verify` on right results: it must pass, and say what its two ways shared.

use exactquad::{Data, ErrorKind, Request};

use crate::support::request;

const SAME_MOMENTS: &str = "took another route, but from the same moments or recurrence";

fn warnings(request: Request) -> String {
    let verified = request.clone().verify(true).table();
    let verified = verified.unwrap_or_else(|error| panic!("{request:?}: {error}"));
    assert_eq!(verified, request.table().unwrap());
    verified.warnings().join("\n")
}

#[test]
fn densities_are_verified_in_both_halves() {
    for arguments in [
        "legendre -n 7",
        "laguerre(1/3) -n 6 --scaled",
        "hermite -n 5 --type f64",
        "legendre --kind kronrod -n 7",
        "legendre --kind clenshaw-curtis -n 6",
        "1/(1+x) --on 0,1 -n 8 --kind lobatto",
        "1/(1+x) --on 0,1 -n 4 --basis legendre",
        "x^200*exp(-x/(pi-1)) --on 0,inf -n 2",
        "0.3*normal(-1,0.5)+0.7*normal(2,1) -n 4",
        "-ln(x)+2*delta(x-1) --on 0,1 -n 4",
        "x-1/5 --on 0,1 -n 3 --complex",
        "exp(cos(1)*t) --circle -n 3 --kind szego",
    ] {
        assert_eq!(warnings(request(arguments)), "", "{arguments}");
    }
}

#[test]
fn a_shared_half_is_named() {
    let moments = || Data::from_values(["1", "0.5", "0.333333333333", "0.25"]);
    for (request, warning) in [
        (request("poisson(2) -n 4"), "there is no second way to those"),
        (request("binomial(3,1/3) -n 4"), SAME_MOMENTS),
        (request("exp(sin(x)) --on 0,1 -n 3"), SAME_MOMENTS),
        (request("legendre -n 201 --digits 5"), "only up to 200 nodes"),
        (request("-ln(x) --on 0,1 -n 201 --digits 5"), "kept the route"),
        // The outer weights are the tie 0.25, which no integral can settle.
        (request("1 --on 0,9/10 -n 3 --digits 1"), "a fuller check failed"),
        (Request::from_moments(moments()), SAME_MOMENTS),
        (Request::from_moments(moments()).input_digits(12), SAME_MOMENTS),
        (Request::from_points(Data::from_values(1..=6)).nodes(3), SAME_MOMENTS),
    ] {
        let found = warnings(request.clone());
        assert!(found.contains(warning), "{request:?}: {found}");
    }
}

#[test]
fn listings_are_verified_by_integration() {
    for arguments in ["1/(1+x) --on 0,1 -n 4", "legendre -n 3 --digits 20 --basis legendre"] {
        let request = request(arguments).verify(true);
        assert!(request.moments().expect(arguments).warnings().is_empty());
        assert!(request.recurrence().expect(arguments).warnings().is_empty());
        assert!(request.matrices().expect(arguments).warnings().is_empty());
    }
}

#[test]
fn without_a_second_way_there_is_no_result() {
    for error in [
        request("poisson(2) -n 4").verify(true).moments().unwrap_err(),
        Request::from_moments(Data::from_values([1, 1])).verify(true).recurrence().unwrap_err(),
        request("chebyshev1 -n 20001 --digits 3").verify(true).table().unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::NotEstablished, "{error}");
        assert!(error.to_string().contains("no independent second way"), "{error}");
    }
}
