//! A rule's table: takes the first route that serves, and raises the precision until all rounds.

mod arrange;
pub(crate) mod arrays;
mod columns;
pub(crate) mod doubles;
mod finish;
mod stream;
#[cfg(test)]
mod tests;
mod whole;

use std::ops::Range;

use exactquad_eigen::Magnitude;

use self::columns::Columns;
use self::finish::Finisher;
use super::Settings;
use super::lagrange::{self, Extras};
use super::verify::{self, FirstWay, Verify};
use crate::base::options::Rounding;
use crate::base::precision::Failure;
use crate::base::words::counted;
use crate::output::table::Header;
use crate::problem::{self, Plan, Row, Shape};
use crate::route::{self, Chosen, Preference};
use crate::solve::job::Job;
use crate::{Column, Error, ErrorKind, Result, Table};

/// The finished rows, and what was seen of the whole rule.
struct Solution {
    columns: Columns,
    rounding: Rounding,
    is_complex: bool,
    notes: Vec<String>,
}

/// The table, and its enclosures if they are to be kept. Its header names no request yet.
pub(crate) fn solve(settings: &Settings, keep_enclosures: bool) -> Result<(Table, Vec<Row>)> {
    if settings.extras == Extras::default() || settings.rows.is_none() {
        return solve_as_given(settings, keep_enclosures);
    }
    // Each row of the further columns depends on all nodes.
    let (mut table, mut rows) = solve_as_given(&Settings { rows: None, ..settings.clone() }, true)?;
    let wanted = wanted_rows(settings, table.size())?;
    table.header.rows = settings.rows.clone().filter(|_| wanted.len() < table.size());
    for named in &mut table.columns {
        named.column.cells = wanted.clone().map(|row| &named.column.cells[row]).collect();
    }
    Ok((table, rows.drain(wanted).collect()))
}

fn solve_as_given(settings: &Settings, keep_enclosures: bool) -> Result<(Table, Vec<Row>)> {
    let job = Job::new(settings)?;
    let plan = job.plan()?;
    lagrange::check_size(&job, &plan)?;
    let has_extras = settings.extras != Extras::default();
    let (mut table, rows) = job.audited(tabulate(&job, &plan, keep_enclosures || has_extras))?;
    let first = FirstWay::of(&job);
    if has_extras {
        lagrange::extend(job, &plan, &mut table, &rows)?;
    }
    if settings.verify == Verify::First {
        verify::rule(settings, first, &mut table)?;
    }
    Ok((table, rows))
}

/// The nodes and the weights.
pub(super) fn tabulate(job: &Job, plan: &Plan, keep_enclosures: bool) -> Result<(Table, Vec<Row>)> {
    let wanted = wanted_rows(job.settings, plan.n)?;
    job.settings.check_table_size([plan.n].into_iter())?;
    let finisher = Finisher::new(job, plan, keep_enclosures)?;
    let solution = dispatch(&finisher, wanted).map_err(|error| blame_range(job, error))?;
    Ok(assemble(job, plan, solution))
}

fn preference<'a>(job: &Job<'a>) -> Preference<'a> {
    let Settings { ref measure, solver, verify, .. } = *job.settings;
    let avoided = if let Verify::Second { avoided } = verify { avoided } else { None };
    Preference { basis: measure.pencil_basis(), solver, avoided }
}

fn dispatch(finisher: &Finisher, wanted: Range<usize>) -> Result<Solution> {
    let (job, plan) = (finisher.job, finisher.plan);
    for (name, chosen) in route::applicable(job.problem(plan), preference(job)) {
        let solution = match chosen? {
            Chosen::OneByOne(march) => Some(stream::solve(finisher, &march, wanted.clone())?),
            Chosen::AtOnce(route) => whole::solve(finisher, &*route, &wanted)?,
        };
        if let Some(solution) = solution {
            job.route.get_or_init(|| name);
            return Ok(solution);
        }
    }
    Err(whole::not_established(finisher, Failure::Coarse))
}

/// Replaces a failure to establish the rule by its cause, if that is the size of the weight.
fn blame_range(job: &Job, error: Error) -> Error {
    let beyond_range = || {
        let mass = job.measure.complex_moments(1, 64).ok()?.swap_remove(0);
        let least = Magnitude::pow2(i64::from(rug::float::exp_min()) / 2);
        Some(!mass.is_finite() || !mass.re.is_zero() && mass.abs_upper() < least)
    };
    let is_classical = job.measure.classical().is_some();
    let needs_mass =
        !(is_classical && job.settings.divisors.normalize) && job.measure.weight().is_some();
    if error.kind() != ErrorKind::NotEstablished || !needs_mass || beyond_range() != Some(true) {
        return error;
    }
    let cure = if is_classical { "add --normalize" } else { "multiply it by a constant" };
    Error::past_limit(format!(
        "the integral of the weight is past the limit on the size of numbers, about 10^(+/-3e8); {cure}"
    ))
}

fn wanted_rows(settings: &Settings, n: usize) -> Result<Range<usize>> {
    match settings.rows.clone().map(|rows| rows.into_inner()) {
        None => Ok(0..n),
        Some((first, last)) if 1 <= first && first <= last && last <= n => Ok(first - 1..last),
        Some((first, last)) => Err(Error::invalid(format!(
            "--rows {first}..{last} is not a range of this table's rows; they run from 1 to {n}"
        ))),
    }
}

fn assemble(job: &Job, plan: &Plan, solution: Solution) -> (Table, Vec<Row>) {
    let (settings, measure) = (job.settings, &*job.measure);
    let Solution { columns, rounding, is_complex, mut notes } = solution;
    let Columns { nodes, weights, embedded, underflows, enclosures } = columns;
    let mut warnings = measure.warnings(rounding.digits());
    let underflows = underflows.iter().filter(|&&underflows| underflows).count();
    warnings.extend(underflow_warning(underflows, rounding));
    if rounding != job.rounding {
        notes.push(format!(
            "the input supports {} of the {} digits asked for",
            rounding.digits(),
            job.rounding.digits()
        ));
    }
    if plan.shape == Shape::Gauss && measure.support_size() == Some(plan.n) {
        notes.push("the rule is the measure itself, so it is exact for every degree".to_owned());
    }
    let header = Header {
        subject: job.subject(),
        kind: settings.design.kind,
        n: plan.n,
        degree: problem::degree(measure, plan),
        rounding,
        fixed: plan.fixed().iter().map(ToString::to_string).collect(),
        extends: match &plan.shape {
            Shape::Nested(earlier) => earlier.clone(),
            _ => plan.embedded_size().into_iter().collect(),
        },
        divisors: settings.divisors,
        rows: settings.rows.clone().filter(|rows| *rows != (1..=plan.n)),
        notes,
        request: None,
    };
    let [nodes, weights] = [nodes, weights].map(|cells| Column { cells });
    let embedded = plan.embedded_size().map(|_| Column { cells: embedded });
    let enclosures = enclosures.into_iter().flatten().map(|row| *row).collect();
    (Table { warnings, ..Table::new(header, is_complex, nodes, weights, embedded) }, enclosures)
}

fn underflow_warning(rows: usize, rounding: Rounding) -> Option<String> {
    let float_type = rounding.float_type().filter(|_| rows > 0)?;
    Some(format!(
        "in {} a value underflows {float_type}, to a subnormal number or to 0; --scaled, \
         --normalize or a wider type may keep its digits",
        counted(rows, "row", "rows")
    ))
}

fn negative_weights_note(count: usize) -> Option<String> {
    (count > 0).then(|| format!("{} negative", counted(count, "weight is", "weights are")))
}
