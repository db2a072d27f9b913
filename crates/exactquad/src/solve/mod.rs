//! From a request to its table: chooses the route, and raises the precision until all rounds.

mod arrange;
mod finish;
mod stream;
#[cfg(test)]
mod tests;
mod whole;

use std::ops::Range;

use exactquad_eigen::{Ball, Magnitude};

use self::finish::{Finished, Finisher};
use crate::job::Job;
use crate::options::Rounding;
use crate::plan::{Plan, Shape};
use crate::precision::Attempt;
use crate::route::Row;
use crate::route::classical::March;
use crate::table::{Column, Header};
use crate::value::Value;
use crate::{Error, ErrorKind, Request, Result, Table, algebra, limits};

/// What a row costs in memory besides its digits, counted in digits.
const ROW_OVERHEAD: usize = 30;
/// By this round the working precision no longer hides the uncertainty of the input.
const ROUND_OF_FEWER_DIGITS: u32 = 2;
/// Fewer digits than the enclosures suggest are needed only next to ties.
const FEWER_DIGITS_TRIED: usize = 12;

/// The finished rows, and what was seen of the whole rule.
struct Solution {
    rows: Vec<Finished>,
    rounding: Rounding,
    is_complex: bool,
    notes: Vec<String>,
}

/// The table, and its enclosures if they are to be kept.
pub(crate) fn solve(request: &Request, keep_enclosures: bool) -> Result<(Table, Vec<Row>)> {
    let job = Job::new(request)?;
    let plan = job.plan()?;
    let wanted = wanted_rows(request, plan.n)?;
    check_table_size(request, [plan.n].into_iter())?;
    let finisher = Finisher::new(&job, &plan, keep_enclosures)?;
    let may_march = request.basis.is_none() && request.solver.is_none();
    let solution = match March::new(&*job.measure, &plan, request.normalize).filter(|_| may_march) {
        Some(march) => stream::solve(&finisher, &march, wanted),
        None => whole::solve(&finisher, wanted),
    };
    Ok(assemble(&job, &plan, solution.map_err(|error| blame_range(&job, error))?))
}

pub(crate) fn check_table_size(
    request: &Request,
    sizes: impl Iterator<Item = usize>,
) -> Result<()> {
    let chosen = |rows: &std::ops::RangeInclusive<usize>| {
        rows.end().saturating_sub(*rows.start()).saturating_add(1)
    };
    let most_rows = request.rows.as_ref().map_or(usize::MAX, chosen);
    let rows = sizes.fold(0usize, |rows, n| rows.saturating_add(n.min(most_rows)));
    let digits = request.rounding.unwrap_or(Rounding::DEFAULT).digits();
    limits::check(digits, request.limits.digits, "digits", "ask for fewer")?;
    limits::check(
        rows.saturating_mul(digits.saturating_add(ROW_OVERHEAD)),
        request.limits.table_size,
        "for rows times (digits + 30)",
        "ask for fewer nodes or digits, or for the table in pieces with --rows",
    )
}

/// Replaces a failure to establish the rule by its cause, if that is the size of the weight.
fn blame_range(job: &Job, error: Error) -> Error {
    let beyond_range = || {
        let mass = job.measure.complex_moments(1, 64).ok()?.swap_remove(0);
        let least = Magnitude::pow2(i64::from(rug::float::exp_min()) / 2);
        Some(!mass.is_finite() || !mass.re.is_zero() && mass.abs_upper() < least)
    };
    let is_classical = job.measure.classical().is_some();
    let needs_mass = !(is_classical && job.request.normalize) && job.measure.weight().is_some();
    if error.kind() != ErrorKind::NotEstablished || !needs_mass || beyond_range() != Some(true) {
        return error;
    }
    let cure = if is_classical { "add --normalize" } else { "multiply it by a constant" };
    Error::past_limit(format!(
        "the integral of the weight is past the limit on the size of numbers, about 10^(+/-3e8); {cure}"
    ))
}

fn wanted_rows(request: &Request, n: usize) -> Result<Range<usize>> {
    match request.rows.clone().map(|rows| rows.into_inner()) {
        None => Ok(0..n),
        Some((first, last)) if 1 <= first && first <= last && last <= n => Ok(first - 1..last),
        Some((first, last)) => Err(Error::invalid(format!(
            "--rows {first}..{last} is not a range of this table's rows; they run from 1 to {n}"
        ))),
    }
}

fn assemble(job: &Job, plan: &Plan, solution: Solution) -> (Table, Vec<Row>) {
    let (request, measure) = (job.request, &*job.measure);
    let Solution { rows, rounding, is_complex, mut notes } = solution;
    let mut warnings = measure.warnings(rounding.digits());
    let underflows = rows.iter().filter(|row| row.underflows).count();
    if let (1.., Rounding::Type(float_type)) = (underflows, rounding) {
        warnings.push(format!(
            "in {} a value underflows {float_type}, to a subnormal number or to 0; --scaled, \
             --normalize or a wider type may keep its digits",
            counted(underflows, "row", "rows")
        ));
    }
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
        kind: request.kind,
        n: plan.n,
        degree: algebra::degree(measure, plan),
        rounding,
        fixed: plan.fixed().iter().map(ToString::to_string).collect(),
        extends: match &plan.shape {
            Shape::Nested(earlier) => earlier.clone(),
            _ => plan.embedded_size().into_iter().collect(),
        },
        normalized: request.normalize,
        scaled: request.scaled,
        rows: request.rows.clone().filter(|rows| *rows != (1..=plan.n)),
        notes,
        request: request.clone().nodes(plan.n).command(),
    };
    let column = || Column { cells: Vec::with_capacity(rows.len()) };
    let embedded_weights = plan.embedded_size().map(|_| column());
    let mut table = Table {
        header,
        is_complex,
        nodes: column(),
        weights: column(),
        embedded_weights,
        warnings,
    };
    let mut enclosures = Vec::new();
    for row in rows {
        table.nodes.cells.push(row.node);
        table.weights.cells.push(row.weight);
        if let Some(column) = &mut table.embedded_weights {
            column.cells.extend(row.embedded);
        }
        enclosures.extend(row.enclosures.map(|enclosures| *enclosures));
    }
    (table, enclosures)
}

pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

fn negative_weights_note(count: usize) -> Option<String> {
    (count > 0).then(|| format!("{} negative", counted(count, "weight is", "weights are")))
}

/// What to round these values to, in order of preference: what was asked for or, once it is clear
/// that uncertain input does not support that, as many digits as it does.
pub(crate) fn roundings_to_try<'a>(
    job: &Job,
    attempt: Attempt,
    values: impl Iterator<Item = &'a Value>,
) -> Vec<Rounding> {
    let Rounding::Digits(asked) = job.rounding else { return vec![job.rounding] };
    if !job.measure.is_uncertain() || attempt.round < ROUND_OF_FEWER_DIGITS {
        return vec![job.rounding];
    }
    let accuracy =
        |value: &Value| value.im.iter().map(Ball::accuracy).fold(value.re.accuracy(), i64::max);
    // Values that may be zero are left to the exact tests.
    let bits = values.map(accuracy).filter(|&bits| bits > 0).min().unwrap_or(0);
    let most = ((bits as f64 * std::f64::consts::LOG10_2) as usize + 1).min(asked);
    (1..=most).rev().take(FEWER_DIGITS_TRIED).map(Rounding::Digits).collect()
}

/// Says which entry could not be rounded, and how far it is known.
pub(crate) fn describe_doubt(entry: &str, value: &Value) -> String {
    let known = |ball: &Ball| {
        format!("{} +/- {:?}", ball.mid().to_string_radix(10, Some(20)), ball.radius())
    };
    let cause = match &value.im {
        _ if !value.is_finite() => {
            return format!(
                "{entry} could not be enclosed: it may be undefined, or beyond 10^(+/-3e8)"
            );
        }
        None if value.re.may_be_zero() => {
            format!("{}, so it may be exactly zero", known(&value.re))
        }
        None => format!("{}, so it may be exactly a tie; try other --digits", known(&value.re)),
        Some(im) => format!(
            "({}) + ({}) i, so it may be exactly zero or a tie",
            known(&value.re),
            known(im)
        ),
    };
    format!("{entry} is in doubt at the highest precision tried: it is {cause}")
}
