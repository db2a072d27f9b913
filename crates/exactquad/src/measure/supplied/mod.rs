//! Measures that the user supplies as data: moments, a recurrence, points, samples or enclosures.

mod density;
mod enclosures;
mod modified;
mod moments;
mod points;
mod power_sums;
mod recurrence;
mod resemblance;
mod sums;

use std::cmp::Ordering;

use exactquad_moments::{Domain, Endpoint, Exact};

pub(super) use self::density::SampledDensity;
pub(crate) use self::enclosures::{Enclose, Enclosures};
pub(super) use self::moments::SuppliedMoments;
pub(super) use self::points::Discrete;
pub(super) use self::recurrence::SuppliedRecurrence;
use crate::input::data::{Data, Number};
use crate::measure::Description;
use crate::number::evaluate;
use crate::{Error, Limits, Result};

/// Exact work that grows with the square of the moments takes about a second for this many.
const MOST_EXACT_MOMENTS: usize = 400;
/// Moments in irrational coefficients have exponentially many terms.
const MOST_SYMBOLIC_MOMENTS: usize = 12;
/// Bits for each moment that a guess at the recurrence may lose; if it loses more, it is made again.
const GUESS_LOSS: u32 = 6;

/// The domain that was asked for, once it is known to be one.
pub(super) fn checked_domain(given: &Description, limits: &Limits) -> Result<Option<Domain>> {
    let domain = given.domain(limits)?;
    let Some(Domain::Interval(lower, upper)) = &domain else { return Ok(domain) };
    let is_real = |end: &Exact| evaluate::constant(end, 32).is_finite();
    let ascends = match (lower, upper) {
        (Endpoint::Finite(a), Endpoint::Finite(b)) => {
            is_real(a) && evaluate::sign(&(b - a)) == Some(Ordering::Greater)
        }
        (Endpoint::NegativeInfinity, Endpoint::PositiveInfinity) => true,
        (Endpoint::NegativeInfinity, Endpoint::Finite(end))
        | (Endpoint::Finite(end), Endpoint::PositiveInfinity) => is_real(end),
        _ => false,
    };
    if !ascends {
        return Err(Error::invalid(format!(
            "{lower},{upper} is no interval; give two different real ends, the lower one first"
        )));
    }
    Ok(domain)
}

/// The domain of a measure that cannot be on the circle.
fn domain_on_line(given: &Description, limits: &Limits, option: &str) -> Result<Option<Domain>> {
    if given.circle {
        return Err(Error::invalid(format!(
            "{option} describes a measure on the real line; on the circle, use --moments"
        )));
    }
    checked_domain(given, limits)
}

pub(super) fn check_real<'a>(
    data: &Data,
    numbers: impl IntoIterator<Item = &'a Number>,
    cure: &str,
) -> Result<()> {
    match numbers.into_iter().find(|number| !number.is_real()) {
        Some(number) => Err(data.fault_at(number.line, format!("the entry is not real; {cure}"))),
        None => Ok(()),
    }
}

pub(super) fn too_few_moments(name: &str, known: usize, count: usize) -> Error {
    Error::invalid(format!(
        "{count} moments are needed, and {name} determines only {known}; supply more, or ask for \
         fewer nodes"
    ))
}

fn half(value: &Exact) -> Exact {
    value.scaled(&num_rational::BigRational::new(1.into(), 2.into()))
}
