//! Drives the routes that enclose all rows at once.

use std::ops::Range;

use rayon::prelude::*;
use rug::Rational;

use super::arrange::{Arranged, arrange, arrange_piece};
use super::finish::{Finished, Finisher};
use super::{Solution, negative_weights_note};
use crate::base::precision::{self, Attempt, Failure};
use crate::base::words::counted;
use crate::number::evaluate;
use crate::number::round::Rounder;
use crate::problem::{Plan, Role, Row};
use crate::route::{Outcome, Route};
use crate::solve::doubt::roundings_to_try;
use crate::{Error, Result};

/// Rows that one thread rounds at a time.
const ROUNDING_BATCH: usize = 128;

/// `None` if the route declines.
pub(super) fn solve(
    finisher: &Finisher,
    route: &dyn Route,
    wanted: &Range<usize>,
) -> Result<Option<Solution>> {
    let (job, plan) = (finisher.job, finisher.plan);
    let settled = precision::settle(job.attempts(route.cost())?, |attempt| {
        let arranged = match arrange_piece(job, plan, route, wanted, attempt)? {
            None => match route.enclose(attempt)? {
                Outcome::Rows(rows) => arrange(job, plan, rows, attempt)?,
                Outcome::NeedsPrecision => None,
                Outcome::Declined => return Ok(None),
            },
            piece => piece,
        };
        let arranged = arranged.ok_or(Failure::Coarse)?;
        finish(finisher, arranged, wanted, attempt).map(Some)
    });
    settled.map_err(|failure| not_established(finisher, failure))
}

pub(super) fn not_established(finisher: &Finisher, failure: Failure) -> Error {
    let (job, plan) = (finisher.job, finisher.plan);
    Error::not_established(match failure {
        Failure::Fatal(error) => return error,
        _ if job.measure.is_uncertain() => format!(
            "the digits of the input do not determine this rule of {} nodes; supply more digits, or \
             ask for fewer nodes",
            plan.n
        ),
        Failure::InDoubt(doubt) => doubt,
        Failure::Coarse if job.measure.pencil().is_some() => format!(
            "the rule with {} nodes could not be established: B may be singular, an eigenvalue may be \
             repeated, the known element may be zero at a node, or the matrices may belong to no \
             weight; check them, or give another element with --known",
            plan.n
        ),
        Failure::Coarse => format!(
            "the rule with {} nodes could not be established: at the highest precision tried, its \
             moment matrix cannot be told from a singular one, or two nodes from each other{}. It \
             may not exist; try another -n",
            plan.n,
            if plan.on_circle { " or from 0" } else { "" }
        ),
    })
}

fn finish(
    finisher: &Finisher,
    arranged: Arranged,
    wanted: &Range<usize>,
    attempt: Attempt,
) -> Result<Solution, Failure> {
    let Arranged { mut rows, first, exact_nodes, is_complex, outside } = arranged;
    let job = finisher.job;
    if job.settings.divisors.normalize {
        normalize(finisher, &mut rows, attempt)?;
    }
    if job.settings.divisors.scaled {
        if is_complex {
            return Err(Failure::Fatal(Error::invalid(
                "--scaled needs real nodes, and this rule has others; drop it",
            )));
        }
        rows.par_iter_mut().for_each(|row| finisher.scale(row, attempt));
    }
    let values =
        rows.iter().flat_map(|row| [&row.node, &row.weight].into_iter().chain(&row.embedded));
    let mut failure = Failure::Coarse;
    for rounding in roundings_to_try(job, attempt, values) {
        // Exact knowledge is derived under locks, by code that shares out work itself. A thread that
        // waited for that work could take up another row and wait for its own lock. So the rows
        // that need it are left to this thread alone.
        let plainly = |rounder: &mut Rounder, (place, row): (usize, &Row)| {
            let without_algebra = Attempt { round: 0, ..attempt };
            finisher
                .round(rounder, (first + place, row.clone()), is_complex, without_algebra, &|_| {
                    None
                })
                .ok()
        };
        let plain = rows.par_iter().enumerate().with_min_len(ROUNDING_BATCH);
        let plain: Vec<_> = plain.map_init(|| Rounder::new(rounding), plainly).collect();
        let mut rounder = None;
        let settle = |(place, finished): (usize, Option<Finished>)| {
            let (index, row) = (first + place, &rows[place]);
            let known = |role| match role {
                Role::Node => evaluate::rational_value(exact_nodes.get(&index)?),
                Role::Weight => equal_share(finisher, finisher.plan.n),
                // At the new nodes it is exactly zero, and so never in doubt.
                Role::Embedded => equal_share(finisher, finisher.plan.embedded_size()?),
            };
            finished.map(Ok).unwrap_or_else(|| {
                let rounder = rounder.get_or_insert_with(|| Rounder::new(rounding));
                finisher.round(rounder, (index, row.clone()), is_complex, attempt, &known)
            })
        };
        match plain.into_iter().enumerate().map(settle).collect::<Result<Vec<_>, Failure>>() {
            Ok(finished) => {
                let notes = notes(finisher.plan, &rows, outside, is_complex);
                let finished = finished.into_iter().skip(wanted.start - first);
                let columns = finished.take(wanted.len()).collect();
                return Ok(Solution { columns, rounding, is_complex, notes });
            }
            Err(why) => failure = why,
        }
    }
    Err(failure)
}

/// Each weight of a rule of one node, or of a symmetric one of two, whatever the other moments are.
fn equal_share(finisher: &Finisher, size: usize) -> Option<Rational> {
    if size > 1 + usize::from(finisher.plan.centre.is_some()) {
        return None;
    }
    let job = finisher.job;
    let mass = match job.settings.divisors.normalize {
        true => 1.into(),
        false => evaluate::rational_value(job.measure.exact_moments(1).ok()??.first()?)?,
    };
    Some(mass / size)
}

fn notes(plan: &Plan, rows: &[Row], outside: usize, is_complex: bool) -> Vec<String> {
    let negative = rows.iter().filter(|row| !is_complex && row.weight.re.is_negative()).count();
    let not_real = rows.iter().filter(|row| !plan.on_circle && row.node.im.is_some()).count();
    let nodes_are = |count, what| {
        (count > 0).then(|| format!("{} {what}", counted(count, "node is", "nodes are")))
    };
    let notes = [
        nodes_are(not_real, "not real"),
        nodes_are(outside, "outside the interval"),
        negative_weights_note(negative),
    ];
    notes.into_iter().flatten().collect()
}

fn normalize(finisher: &Finisher, rows: &mut [Row], attempt: Attempt) -> Result<()> {
    let mass = finisher.job.measure.complex_moments(1, attempt.working(16))?.swap_remove(0).re;
    if mass.is_zero() {
        return Err(Error::invalid(
            "--normalize divides by the integral of the weight, which is zero; drop it",
        ));
    }
    for row in rows {
        [&mut row.weight]
            .into_iter()
            .chain(&mut row.embedded)
            .for_each(|weight| weight.divide(&mass));
    }
    Ok(())
}
