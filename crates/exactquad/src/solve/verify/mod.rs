//! Makes a result a second time by independent means, and compares the two.
//!
//! A result has two halves that can be done another way: the moments, by integrating the weight as
//! it was typed, and the route from them to a rule. Where only one can, a warning says so. Where
//! neither can, there is no result.

#[cfg(test)]
mod tests;

use exactquad_eigen::Ball;

use super::Settings;
use super::job::Job;
use crate::base::options::Rounding;
use crate::base::words::counted;
use crate::output::listing::{Entry, Form, Heading};
use crate::route::{self, RouteName};
use crate::{Accuracy, Error, ErrorKind, Result, Table};

/// Beyond this many nodes it takes minutes to change both halves, since the second route is O(n³).
const MOST_NODES_FOR_BOTH: usize = 200;
/// Enough to ask whether a moment exists.
const ROUGH_BITS: u32 = 64;

/// What part a computation has in a verification.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verify {
    No,
    First,
    Second { avoided: Option<RouteName> },
}

/// The halves that a second way changes.
#[derive(Clone, Copy)]
enum Way {
    Both,
    Moments,
    Route,
}

/// What the first making of a rule used.
#[derive(Clone, Copy)]
pub(super) struct FirstWay {
    route: Option<RouteName>,
    is_simplified: bool,
    is_classical: bool,
}

impl FirstWay {
    pub fn of(job: &Job) -> Self {
        let settings = job.settings;
        let is_chosen = settings.measure.pencil_basis().is_some() || settings.solver.is_some();
        Self {
            route: if is_chosen { Some(route::PENCIL) } else { job.route.get().copied() },
            is_simplified: job.measure.is_simplified(),
            is_classical: job.measure.classical().is_some(),
        }
    }

    /// The most independent first.
    fn second_ways(self, nodes: usize) -> &'static [Way] {
        match nodes > MOST_NODES_FOR_BOTH {
            _ if !self.is_simplified => &[Way::Route],
            false => &[Way::Both, Way::Moments, Way::Route],
            true if self.is_classical => &[Way::Route],
            true => &[Way::Moments, Way::Route],
        }
    }

    fn second_settings(self, first: &Settings, way: Way) -> Settings {
        let mut second = first.clone();
        second.verify = Verify::Second { avoided: None };
        second.measure.as_typed = !matches!(way, Way::Route);
        if !matches!(way, Way::Moments) {
            (second.verify, second.solver) = (Verify::Second { avoided: self.route }, None);
            second.measure.basis.take_if(|_| first.measure.pencil_basis().is_some());
        }
        second
    }
}

/// Verifies `table`, and warns in it of what the two ways have in common.
pub(super) fn rule(settings: &Settings, first: FirstWay, table: &mut Table) -> Result<()> {
    let make = |settings: &Settings| Ok::<_, Error>(super::rule::solve(settings, false)?.0);
    let mut obstacle = None;
    for &way in first.second_ways(table.size()) {
        let second = match make(&first.second_settings(settings, way)) {
            Ok(second) => second,
            Err(error) => {
                obstacle.get_or_insert(as_obstacle(error, settings)?);
                continue;
            }
        };
        if second.header.rounding == table.header.rounding {
            compare_tables(table, &second)?;
        } else {
            // Uncertain input supports more digits on one route than on another.
            let digits = second.header.rounding.digits().min(table.header.rounding.digits());
            let rounding = Some(Rounding::Digits(digits));
            let fewer = Settings { rounding, verify: Verify::No, ..settings.clone() };
            compare_tables(&make(&fewer)?, &make(&first.second_settings(&fewer, way))?)?;
            table.warnings.push(format!("--verify could compare only {digits} digits"));
        }
        table.warnings.extend(only_estimated(table.accuracy(), second.accuracy()));
        let why = match obstacle {
            Some(obstacle) => format!("a fuller check failed: {obstacle}"),
            None if first.is_simplified => {
                format!("it changes both only up to {MOST_NODES_FOR_BOTH} nodes")
            }
            None => "there is no second way to those".to_owned(),
        };
        let shared = match way {
            Way::Both => return Ok(()),
            Way::Moments => "integrated the weight anew, but kept the route from its moments",
            Way::Route => "took another route, but from the same moments or recurrence",
        };
        table.warnings.push(format!("--verify {shared}; {why}"));
        return Ok(());
    }
    Err(unverified(&obstacle.map(|obstacle| obstacle.to_string()).unwrap_or_default()))
}

/// Lists the entries of `job`, audits them, and verifies them if that was asked for.
pub(super) fn listing(
    job: &Job,
    list: impl Fn(&Job) -> Result<(Heading, Vec<Entry>)>,
) -> Result<(Heading, Vec<Entry>)> {
    if job.settings.verify != Verify::First {
        return job.audited(list(job));
    }
    if !job.measure.is_simplified() {
        return Err(unverified(&format!(
            "a listing is verified by integrating a density whose moments have closed forms, and \
             {} is none",
            job.measure.name()
        )));
    }
    let (mut heading, entries) = job.audited(list(job))?;
    let mut settings = FirstWay::of(job).second_settings(job.settings, Way::Moments);
    settings.rounding = Some(job.rounding);
    let (second_heading, second) = match job.again(&settings).and_then(|job| list(&job)) {
        Ok(listed) => listed,
        Err(error) => return Err(unverified(&as_obstacle(error, job.settings)?.to_string())),
    };
    let mut too_small = 0;
    for (index, (first, second)) in entries.iter().zip(&second).enumerate() {
        let (own, other) = (first.complex_enclosure(), second.complex_enclosure());
        // Integrals cannot show a zero, so the second way prints one wherever its ball holds it.
        let is_taken_for_zero = |part: &Ball| part.may_be_zero() && !part.is_zero();
        let digits_differ = matches!((&first.form, &second.form), (Form::Rounded(a), Form::Rounded(b)) if a != b)
            && !is_taken_for_zero(&other.re)
            && !is_taken_for_zero(&other.im);
        if digits_differ || !own.overlaps(&other) {
            let what = format!("entry {} is {first} one way and {second} the other", index + 1);
            return Err(difference(&what, second_heading.subject.accuracy));
        }
        too_small += usize::from(other.may_be_zero() && !own.may_be_zero());
    }
    let accuracies = (heading.subject.accuracy, second_heading.subject.accuracy);
    heading.warnings.extend(only_estimated(accuracies.0, accuracies.1));
    if too_small > 0 {
        let entries = counted(too_small, "entry", "entries");
        heading.warnings.push(format!("--verify could not tell {entries} from zero"));
    }
    Ok((heading, entries))
}

fn compare_tables(first: &Table, second: &Table) -> Result<()> {
    let differ = |what: &str| Err(difference(what, second.accuracy()));
    let shape = |table: &Table| (table.columns.len(), table.nodes().len());
    if shape(first) != shape(second) {
        return differ("the tables have different rows or columns");
    }
    let skipped = first.header.rows.as_ref().map_or(0, |rows| rows.start() - 1);
    for (own, other) in first.columns.iter().zip(&second.columns) {
        let pairs = own.column.iter().zip(other.column.iter());
        if let Some((index, (a, b))) = pairs.enumerate().find(|(_, (a, b))| a != b) {
            let (cell, row) = (own.label.cell, skipped + index + 1);
            return differ(&format!("the {cell} in row {row} is {a} one way and {b} the other"));
        }
    }
    Ok(())
}

fn only_estimated(first: Accuracy, second: Accuracy) -> Option<String> {
    (first != second).then(|| "--verify compared with integrals that are only estimated".into())
}

/// An error of the second way only stops that way, unless it contradicts the first.
fn as_obstacle(error: Error, first: &Settings) -> Result<Error> {
    // Another route may ask for a moment that the first neither needs nor holds to exist.
    let has_moment = |order: usize| {
        Job::new(first).is_ok_and(|job| job.measure.moments(order + 1, ROUGH_BITS).is_ok())
    };
    let is_denial = matches!(error.kind(), ErrorKind::DoesNotExist | ErrorKind::NotReal);
    match error.kind() {
        _ if is_denial || error.refutes(has_moment) => {
            Err(difference(&format!("one way gave a result, the other: {error}"), Accuracy::Proved))
        }
        ErrorKind::Mismatch | ErrorKind::Cancelled => Err(error),
        _ => Ok(error),
    }
}

fn difference(what: &str, second: Accuracy) -> Error {
    let message = format!("--verify failed: {what}");
    match second {
        Accuracy::Proved => Error::own_fault(&message),
        _ => Error::new(ErrorKind::Mismatch, format!("{message}, which is only estimated")),
    }
}

fn unverified(why: &str) -> Error {
    Error::not_established(format!(
        "--verify found no independent second way, so nothing was compared; drop it to get the \
         result. The obstacle: {why}"
    ))
}
