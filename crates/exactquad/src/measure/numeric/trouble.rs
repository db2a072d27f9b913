//! How to say why a weight could not be integrated.

use exactquad_eigen::Ball;
use exactquad_eigen::integrate::Failure;
use exactquad_moments::{Domain, Endpoint};
use rug::Float;

use crate::Error;
use crate::number::evaluate;

/// `x = 0.5`.
pub(super) fn place(at: &Float, domain: &Domain) -> String {
    format!("{} = {}", domain.variable(), brief(at))
}

fn is_inside(at: &Float, domain: &Domain) -> bool {
    let Domain::Interval(lower, upper) = domain else { return true };
    let is_at = |end: &Endpoint| match end {
        Endpoint::Finite(end) => evaluate::constant(end, 48).overlaps(&Ball::with_val(48, at)),
        _ => at.is_infinite(),
    };
    !is_at(lower) && !is_at(upper)
}

/// The error for a failure at `bits` bits, under this limit on work.
pub(super) fn explain(failure: Failure, domain: &Domain, bits: u32, limit: u64) -> Error {
    let missing_moment = match failure {
        Failure::Undefined { .. } => Some(0),
        Failure::Diverges { order, .. } => Some(order),
        _ => None,
    };
    in_words(failure, domain, bits, limit).with_missing_moment(missing_moment)
}

fn in_words(failure: Failure, domain: &Domain, bits: u32, limit: u64) -> Error {
    match failure {
        Failure::Undefined { at, breach } => Error::invalid(format!(
            "the weight is undefined on part of its domain: at {} it {breach}; choose a domain on \
             which it is real",
            place(&at, domain)
        )),
        Failure::Diverges { at, .. } if at.is_finite() && is_inside(&at, domain) => {
            Error::invalid(format!(
                "the weight has a pole at {}, so moment 0 diverges; choose a domain that avoids it",
                place(&at, domain)
            ))
        }
        Failure::Diverges { order, at } => {
            let integrand = match order {
                0 => "the weight".to_owned(),
                1 => "x times the weight".to_owned(),
                _ => format!("x^{order} times the weight"),
            };
            let cure = match order / 2 {
                0 => "choose a domain that avoids that end".to_owned(),
                nodes => format!("the moments below it allow a Gauss rule up to n = {nodes}"),
            };
            let at = place(&at, domain);
            Error::invalid(format!(
                "moment {order}, the integral of {integrand}, diverges at {at}; {cure}"
            ))
        }
        Failure::Vanishes => Error::invalid(
            "the weight is zero, or too small to represent, wherever it was evaluated; check the \
             formula and its domain",
        ),
        Failure::Unproved { at, .. } => Error::not_established(format!(
            "the moments do not settle: around {} the weight oscillates too fast, falls off too \
             slowly or is not smooth; rewrite it, or supply its moments with --moments",
            place(&at, domain)
        )),
        Failure::TooCostly => Error::past_limit(format!(
            "integrating this weight numerically to {bits} bits is past the limit of {limit:e} \
             operations; ask for fewer nodes or digits"
        )),
    }
}

/// Six significant digits, without trailing zeros.
fn brief(value: &Float) -> String {
    let rounded: f64 = format!("{:.5e}", value.to_f64()).parse().unwrap_or(f64::NAN);
    match rounded.abs() {
        0.0 => "0".to_owned(),
        1e-4..1e7 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}
