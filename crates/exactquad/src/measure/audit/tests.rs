use std::cell::RefCell;

use exactquad_moments::{Expr, Limits};

use crate::{ErrorKind, Request, Result};

thread_local! {
    /// Stands in for the typed weight, as if the simplifier had turned this into the other.
    pub static TYPED: RefCell<Option<Expr>> = const { RefCell::new(None) };
}

fn outcomes(request: &Request) -> [Result<()>; 4] {
    let decimals = request.clone().digits(10);
    [
        request.table().map(drop),
        request.moments().map(drop),
        decimals.moments().map(drop),
        decimals.matrices().map(drop),
    ]
}

#[test]
fn wrong_closed_forms_give_no_result() {
    let on = |weight: &str, upper: &str| Request::new(weight).on(0, upper).nodes(3);
    for (request, typed, is_in_mass) in [
        // The sign of a large odd power, lost in a Laguerre weight.
        (on("-x^200*exp(-x/(pi-1))", "inf"), "x^200*exp(-x/(pi-1))", true),
        (on("1/(1+x)", "1"), "1.000001/(1+x)", true),
        // The masses agree. The first rule comes from a recurrence, the second from moments.
        (on("1/(1+x)", "1"), "1/(1+x)+(x-1/2)/10^5", false),
        (on("-ln(x)", "1"), "-ln(x)+(x-1/2)/10^5", false),
        (on("-ln(x)+delta(x-1)", "1"), "-ln(x)+(x-1/2)/10^5", false),
        (Request::new("2+cos(t)").circle(true).nodes(2), "2+cos(t)+sin(t)+sin(2*t)", false),
    ] {
        assert_eq!(outcomes(&request), [const { Ok(()) }; 4], "{typed}");
        let variable = if typed.contains('t') { 't' } else { 'x' };
        TYPED.set(Expr::parse(typed, Some(variable), &Limits::default()).ok());
        for outcome in outcomes(&request) {
            let error = outcome.expect_err(typed);
            assert_eq!((error.kind(), error.exit_code()), (ErrorKind::Mismatch, 1), "{error}");
            let message = error.to_string();
            assert!(message.contains("The fault lies in exactquad"), "{message}");
            assert_eq!(message.starts_with("moment 0 "), is_in_mass, "{message}");
        }
        TYPED.set(None);
    }
}

#[test]
fn a_rule_is_not_denied_on_wrong_closed_forms() {
    let request = Request::new("x").on(-1, 1).nodes(3);
    assert_eq!(request.table().unwrap_err().kind(), ErrorKind::DoesNotExist);
    TYPED.set(Expr::parse("abs(x)", Some('x'), &Limits::default()).ok());
    assert_eq!(request.table().unwrap_err().kind(), ErrorKind::Mismatch);
}

#[test]
fn closed_forms_for_integrals_that_do_not_exist_give_no_result() {
    for (weight, upper, typed) in [
        ("1/(1+x)", "1", "sqrt(x-2)"),
        ("1/(1+x)", "1", "1/x"),
        ("(1+x)^(-9)", "inf", "(1+x)^(-3)/4"),
    ] {
        TYPED.set(Expr::parse(typed, Some('x'), &Limits::default()).ok());
        for outcome in outcomes(&Request::new(weight).on(0, upper).nodes(3)) {
            let error = outcome.expect_err(typed);
            assert_eq!(error.kind(), ErrorKind::Mismatch, "{error}");
            assert!(error.to_string().contains("integration proves otherwise"), "{error}");
        }
    }
}

#[test]
fn removable_points_and_unused_orders_are_no_fault() {
    for (weight, lower, upper) in [
        ("x/x", "-1", "1"),
        ("(x^2-1)/(x-1)", "0", "2"),
        ("x^(sqrt(2)^2)", "-1", "1"),
        ("(1+x)^(-5)", "0", "inf"),
    ] {
        let request = Request::new(weight).on(lower, upper).nodes(2);
        assert_eq!(outcomes(&request), [const { Ok(()) }; 4], "{weight}");
    }
}
