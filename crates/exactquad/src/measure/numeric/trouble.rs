//! Why a weight could not be integrated, and how to say so.

use rug::Float;

use super::survey::MOST_PIECES;
use crate::Error;

#[derive(Debug)]
pub(super) enum Trouble {
    /// A constant in the weight, as text.
    NotReal(String),
    /// The name of a function that takes no variable.
    ConstantsOnly(&'static str),
    Undefined {
        at: Float,
        breach: &'static str,
    },
    Divergent {
        order: usize,
        at: Float,
    },
    Vanishes,
    TooManyPieces,
    /// No affordable precision gave the weight, or the end of its tail, near this point.
    Inaccurate {
        at: Float,
    },
    Unsettled {
        around: Float,
    },
    TooCostly {
        bits: u32,
        work: f64,
        limit: u64,
    },
}

impl Trouble {
    /// `is_inside` tells whether a point lies strictly between the ends of the interval.
    pub(super) fn explain(self, variable: char, is_inside: impl Fn(&Float) -> bool) -> Error {
        let place = |at: &Float| format!("{variable} = {}", brief(at));
        match self {
            Self::NotReal(constant) => {
                Error::invalid(format!("the weight must be real, but {constant} is no real number"))
            }
            Self::ConstantsOnly(name) => {
                Error::invalid(format!("{name} takes only a whole number, not the variable"))
            }
            Self::Undefined { at, breach } => Error::invalid(format!(
                "the weight is undefined on part of its domain: at {} it {breach}; choose a \
                 domain on which it is real",
                place(&at)
            )),
            Self::Divergent { at, .. } if is_inside(&at) => Error::invalid(format!(
                "the weight has a pole at {}, so moment 0 diverges; choose a domain that avoids it",
                place(&at)
            )),
            Self::Divergent { order, at } => {
                let integrand = match order {
                    0 => "the weight".to_owned(),
                    1 => "x times the weight".to_owned(),
                    _ => format!("x^{order} times the weight"),
                };
                let cure = match order / 2 {
                    0 => "choose a domain that avoids that end".to_owned(),
                    nodes => format!("the moments below it allow a Gauss rule up to n = {nodes}"),
                };
                let at = place(&at);
                Error::invalid(format!(
                    "moment {order}, the integral of {integrand}, diverges at {at}; {cure}"
                ))
            }
            Self::Vanishes => Error::invalid(
                "the weight is zero, or too small to represent, wherever it was evaluated; check \
                 the formula and its domain",
            ),
            Self::TooManyPieces => Error::not_established(format!(
                "the moments do not settle: the weight has more than {MOST_PIECES} kinks, \
                 singularities or narrow peaks; choose a shorter interval"
            )),
            Self::Inaccurate { at } => Error::not_established(format!(
                "the moments do not settle: near {} the weight falls off too slowly, or cannot be \
                 evaluated accurately; rewrite it, or supply its moments with --moments",
                place(&at)
            )),
            Self::Unsettled { around } => Error::not_established(format!(
                "the moments do not settle: the weight oscillates too fast, or is not smooth, on \
                 the stretch around {}; supply its moments with --moments",
                place(&around)
            )),
            Self::TooCostly { bits, work, limit } => Error::past_limit(format!(
                "integrating this weight numerically to {bits} bits takes about {work:.0e} \
                 operations, past the limit of {limit:e}; ask for fewer nodes or digits"
            )),
        }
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
