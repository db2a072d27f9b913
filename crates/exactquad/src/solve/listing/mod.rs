//! Moments, recurrence coefficients and matrices, as closed forms or as proved decimals.

mod known;
mod matrices;
mod moments;
mod recurrence;

use std::cmp::Ordering;

use exactquad_moments::Exact;
use rayon::prelude::*;

pub(crate) use self::matrices::matrices;
pub(crate) use self::moments::moments;
pub(crate) use self::recurrence::recurrence;
use super::Verify;
use super::doubt::{describe_doubt, roundings_to_try};
use super::job::Job;
use super::settings::ROW_OVERHEAD;
use crate::base::limits;
use crate::base::options::Rounding;
use crate::base::precision::{self, Attempt, Cost, Failure};
use crate::number::evaluate;
use crate::number::round::{Part, Referee, Rounder, Unrounded};
use crate::number::value::Value;
use crate::output::listing::{Form, Heading};
use crate::{Entry, Error, Result};

const UNDERFLOW: &str =
    "an entry underflows the type, to a subnormal number or to 0; --digits keeps it";

/// Refuses a listing of `job.n` entries of a kind, which rest on `moments` moments.
fn check_size(job: &Job, what: &str, moments: usize) -> Result<()> {
    let (n, limits) = (job.n, &job.settings.limits);
    limits::check(n, limits.recurrence_nodes, &format!("{what} in a listing"), "ask for fewer")?;
    let size = moments.saturating_mul(job.rounding.digits() + ROW_OVERHEAD);
    limits::check(
        size,
        limits.table_size,
        "characters in a table",
        "ask for fewer entries or digits",
    )?;
    match job.measure.known_moments() {
        Some(known) if known < moments => Err(Error::invalid(format!(
            "{n} {what} need {moments} moments, and {} determines only {known}; supply more, or \
             ask for fewer",
            job.measure.name()
        ))),
        _ => Ok(()),
    }
}

pub(super) fn heading(job: &Job, digits: Option<usize>) -> Heading {
    let warnings = job.measure.warnings(digits.unwrap_or(0));
    Heading { subject: job.subject(), digits, warnings }
}

/// Whether to start from `count` moments in closed form. If not, they only settle a doubt.
fn prefers_closed_forms(job: &Job, count: usize) -> Result<bool> {
    Ok(job.settings.rounding.is_none() || !job.measure.has_long_closed_forms(count)?)
}

/// Lists exact values: as closed forms, unless digits were asked for.
fn from_exact(job: &Job, values: Vec<Exact>) -> Result<(Heading, Vec<Entry>)> {
    let enclose = |bits| evaluate::complex_constants(&values, bits).into_iter().map(Value::from);
    if job.settings.rounding.is_some() {
        let count = values.len() as u64;
        let cost = Cost { loss: 0, products: count, stored: count };
        let exact = |index: usize, _| Some(values[index].clone());
        return rounded(job, cost, |attempt| Ok(Some(enclose(attempt.target).collect())), exact);
    }
    let enclosures: Vec<Value> = enclose(job.rounding.bits()).collect();
    let pairs = values.into_iter().zip(enclosures);
    Ok((
        heading(job, None),
        pairs.map(|(exact, value)| Entry { form: Form::Closed(exact), value }).collect(),
    ))
}

/// Lists decimals. `enclose` gives all values, or `None` if the attempt was too coarse; `exact`
/// is asked for a value that is in doubt, since enclosures cannot settle a zero or a tie.
fn rounded(
    job: &Job,
    cost: Cost,
    mut enclose: impl FnMut(Attempt) -> Result<Option<Vec<Value>>>,
    exact: impl Fn(usize, Attempt) -> Option<Exact>,
) -> Result<(Heading, Vec<Entry>)> {
    if job.rounding.float_type().is_some() && !job.settings.binary_listing {
        return Err(Error::invalid("--type applies to rules only; use --digits"));
    }
    let is_second = matches!(job.settings.verify, Verify::Second { .. });
    let settled = precision::settle(job.attempts(cost)?, |attempt| {
        let values = enclose(attempt)?.ok_or(Failure::Coarse)?;
        let round_all = |rounding: Rounding| {
            let round = |rounder: &mut Rounder, value: &Value, referee: Referee| {
                let cell = rounder.cell(value, value.im.is_some(), referee)?;
                Ok((
                    Entry { form: Form::Rounded(cell.text), value: value.clone() },
                    cell.underflows,
                ))
            };
            let plainly =
                |rounder: &mut Rounder, value: &Value| round(rounder, value, &|_, _| None).ok();
            let plain: Vec<_> =
                values.par_iter().map_init(|| Rounder::new(rounding), plainly).collect();
            // On this thread alone, since `exact` may share out work while it holds a lock.
            let mut rounder = Rounder::new(rounding);
            let settle = |(index, entry): (usize, Option<(Entry, bool)>)| {
                let compare = |part: Part, candidate: &rug::Rational| {
                    // No integral shows a zero. What is compared then is the ball.
                    if is_second && attempt.round > 0 && *candidate == 0 {
                        return Some(Ordering::Equal);
                    }
                    let known = part.of(&exact(index, attempt)?);
                    Some(evaluate::rational_value(&known)?.cmp(candidate))
                };
                entry
                    .map_or_else(|| round(&mut rounder, &values[index], &compare), Ok)
                    .map_err(|why: Unrounded| (index, why))
            };
            plain
                .into_iter()
                .enumerate()
                .map(settle)
                .collect::<Result<(Vec<Entry>, Vec<bool>), _>>()
        };
        let mut failure = Failure::Coarse;
        for rounding in roundings_to_try(job, attempt, values.iter()) {
            match round_all(rounding) {
                Ok((entries, underflows)) => {
                    let mut heading = heading(job, Some(rounding.digits()));
                    heading
                        .warnings
                        .extend(underflows.contains(&true).then(|| UNDERFLOW.to_owned()));
                    return Ok((heading, entries));
                }
                Err((index, Unrounded::Overflow)) => {
                    let message = format!("entry {} overflows the type; use --digits", index + 1);
                    return Err(Error::invalid(message).into());
                }
                Err((index, Unrounded::InDoubt)) => {
                    failure = Failure::InDoubt(describe_doubt(
                        &format!("entry {}", index + 1),
                        &values[index],
                    ));
                }
            }
        }
        Err(failure)
    });
    settled.map_err(|failure| failure.into_error(|| "the values could not be enclosed".to_owned()))
}
