//! Drives the march: threads take stretches, and only rows in doubt are done again.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use exactquad_eigen::march::ShortBall;
use rayon::prelude::*;

use super::columns::{Columns, Sheet};
use super::finish::Finisher;
use super::{Solution, negative_weights_note};
use crate::Result;
use crate::base::precision::{self, Failure};
use crate::number::round::{Rounder, ShortRounder};
use crate::route::March;

/// A stretch is worth a thread from this many rows times bits on, which is about 0.2 ms.
const LEAST_STRETCH_WORK: usize = 20_000;
/// Rows between two reports of progress, at 1,000 bits.
const REPORT_WORK: usize = 64_000;
/// Rows of the short march between two reports.
const SHORT_REPORT_ROWS: usize = 1024;
/// Marching over this many finished rows is cheaper than a new start.
const BRIDGED_GAP: usize = 16;

/// Takes a row, its node and its weight.
type ShortSink<'a> = &'a mut dyn FnMut(usize, ShortBall, ShortBall);
/// Sends the rows of one stretch to a sink.
type ShortRows<'a> = &'a dyn Fn(ShortSink);

pub(super) fn solve(finisher: &Finisher, march: &March, wanted: Range<usize>) -> Result<Solution> {
    Ok(Solution {
        columns: finish_rows(finisher, march, wanted, true)?,
        rounding: finisher.job.rounding,
        is_complex: false,
        notes: notes(finisher, march),
    })
}

/// Hands each stretch of the short march to `consume`, if that march applies. Rows may be missing
/// or unwanted, and a folded rule has only its upper half.
pub(super) fn in_short_balls(
    finisher: &Finisher,
    march: &March,
    wanted: &Range<usize>,
    consume: &(dyn Fn(ShortRows) + Sync),
) {
    let (job, bits) = (finisher.job, finisher.job.rounding.bits());
    let Some(pass) = (!finisher.needs_balls()).then(|| march.short_pass(bits)).flatten() else {
        return;
    };
    let (places, reflect) = (march.places(wanted), !finisher.is_folded());
    let rows_a_place = if reflect && finisher.plan.centre.is_some() { 2 } else { 1 };
    job.progress.begin(places.len());
    let run = |stretch: Range<usize>| {
        consume(&|sink| {
            let mut unreported = 0;
            pass.run(stretch.clone(), reflect, |row, node, weight| {
                sink(row, node, weight);
                unreported += 1;
                if unreported == SHORT_REPORT_ROWS {
                    job.progress.advance(std::mem::take(&mut unreported) / rows_a_place);
                }
            });
            job.progress.advance(unreported.div_ceil(rows_a_place));
        });
    };
    for_each_stretch(vec![places], bits, run);
}

/// The wanted rows as text. With `try_short`, the short march goes first.
pub(super) fn finish_rows(
    finisher: &Finisher,
    march: &March,
    wanted: Range<usize>,
    try_short: bool,
) -> Result<Columns> {
    let (job, is_folded) = (finisher.job, finisher.is_folded());
    let rounded = if is_folded { march.places(&wanted) } else { wanted.clone() };
    let attempts = job.attempts(march.cost())?;
    let sheet = Sheet::new(finisher, wanted.clone());
    if try_short {
        in_short_balls(finisher, march, &wanted, &|rows| {
            let rounder = || ShortRounder::new(job.rounding);
            let Some((mut nodes, mut weights)) = rounder().zip(rounder()) else { return };
            let mut writer = sheet.writer();
            rows(&mut |index, node, weight| {
                if let Some((node, weight)) = nodes.cell(node).zip(weights.cell(weight)) {
                    writer.put_cells(
                        index,
                        node.text,
                        weight.text,
                        node.underflows || weight.underflows,
                    );
                }
            });
        });
    }
    let mut missing = sheet.missing(rounded.clone());
    let settled = precision::settle(attempts, |attempt| {
        if missing.is_empty() {
            return Ok(());
        }
        let pass = march.pass(attempt).ok_or(Failure::Coarse)?;
        let first_failure = Mutex::new(None::<(usize, Failure)>);
        let places: Vec<_> =
            runs(missing.iter().copied()).iter().map(|rows| march.places(rows)).collect();
        job.progress.begin(places.iter().map(Range::len).sum());
        let run = |stretch: Range<usize>| {
            let (mut rounder, mut unreported) = (Rounder::new(job.rounding), 0);
            let mut writer = sheet.writer();
            let rows_a_place = if is_folded || finisher.plan.centre.is_none() { 1 } else { 2 };
            pass.run(stretch, !is_folded, &mut |index, mut row| {
                unreported += 1;
                if unreported % rows_a_place == 0
                    && unreported * attempt.target as usize >= REPORT_WORK
                {
                    job.progress.advance(std::mem::take(&mut unreported) / rows_a_place);
                }
                if missing.binary_search(&index).is_err() {
                    return;
                }
                finisher.scale(&mut row, attempt);
                match finisher.round(&mut rounder, (index, row), false, attempt, &|role| {
                    march.known(index, role)
                }) {
                    Ok(finished) => writer.put(index, finished),
                    Err(failure) => {
                        let mut first =
                            first_failure.lock().unwrap_or_else(PoisonError::into_inner);
                        if first.as_ref().is_none_or(|(earliest, _)| index < *earliest) {
                            *first = Some((index, failure));
                        }
                    }
                }
            });
            job.progress.advance(unreported.div_ceil(rows_a_place));
        };
        for_each_stretch(places, attempt.target, run);
        missing = sheet.missing(rounded.clone());
        let first_failure = first_failure.into_inner().unwrap_or_else(PoisonError::into_inner);
        match first_failure {
            Some((_, failure)) => Err(failure),
            None if missing.is_empty() => Ok(()),
            None => Err(Failure::Coarse),
        }
    });
    settled.map_err(|failure| {
        let node = missing.first().unwrap_or(&0) + 1;
        failure.into_error(|| {
            format!("node {node} could not be enclosed at the highest precision tried")
        })
    })?;

    Ok(sheet.into_columns())
}

/// The weights share the sign of the mass, as does the weight function.
pub(super) fn notes(finisher: &Finisher, march: &March) -> Vec<String> {
    let divisors = finisher.job.settings.divisors;
    let are_negative =
        divisors.normalize == divisors.scaled && march.sign().is_some_and(|sign| sign.is_lt());
    negative_weights_note(if are_negative { finisher.plan.n } else { 0 }).into_iter().collect()
}

fn for_each_stretch(places: Vec<Range<usize>>, bits: u32, run: impl Fn(Range<usize>) + Sync) {
    match &stretches(places, bits)[..] {
        [only] => run(only.clone()),
        several => several.par_iter().cloned().for_each(&run),
    }
}

/// Cuts the ranges so that each thread has a stretch.
fn stretches(places: Vec<Range<usize>>, bits: u32) -> Vec<Range<usize>> {
    let total: usize = places.iter().map(Range::len).sum();
    let worthwhile = total * bits as usize / LEAST_STRETCH_WORK;
    if worthwhile < 2 {
        return places;
    }
    let length = total.div_ceil(worthwhile.min(rayon::current_num_threads()));
    let cut = |range: Range<usize>| {
        range.clone().step_by(length).map(move |start| start..range.end.min(start + length))
    };
    places.into_iter().flat_map(cut).collect()
}

/// Ranges that cover these ascending rows.
pub(super) fn runs(rows: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for row in rows {
        match runs.last_mut() {
            Some(last) if row <= last.end + BRIDGED_GAP => last.end = row + 1,
            _ => runs.push(row..row + 1),
        }
    }
    runs
}
