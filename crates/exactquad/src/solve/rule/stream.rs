//! Drives the march: threads take stretches, and only rows in doubt are done again.

use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

use super::finish::{Finished, Finisher};
use super::{Solution, negative_weights_note};
use crate::Result;
use crate::base::precision::{self, Failure};
use crate::number::evaluate;
use crate::number::round::Rounder;
use crate::route::March;

/// A stretch is worth a thread from this many rows times bits on, which is about 0.2 ms.
const LEAST_STRETCH_WORK: usize = 20_000;
/// Rows between two reports of progress, at 1,000 bits.
const REPORT_WORK: usize = 64_000;
/// Marching over this many finished rows is cheaper than a new start.
const BRIDGED_GAP: usize = 16;

pub(super) fn solve(finisher: &Finisher, march: &March, wanted: Range<usize>) -> Result<Solution> {
    let (job, n) = (finisher.job, finisher.plan.n);
    // About the centre 0, the lower half is the upper one with other signs, text included.
    let is_folded = finisher.plan.centre.as_ref().is_some_and(|centre| centre.is_zero());
    let rounded = if is_folded { march.places(&wanted) } else { wanted.clone() };
    let slots: Vec<OnceLock<Finished>> = wanted.clone().map(|_| OnceLock::new()).collect();
    let empty_slot =
        |row: usize| slots.get(row.wrapping_sub(wanted.start)).filter(|slot| slot.get().is_none());
    // The slots that wait for this row: its own, and that of its mirror image.
    let waiting = |row: usize| {
        let mirror = Some(n - 1 - row).filter(|&mirror| is_folded && mirror != row);
        (empty_slot(row), mirror.and_then(empty_slot))
    };

    let mut pending = vec![rounded.clone()];
    let settled = precision::settle(job.attempts(march.cost())?, |attempt| {
        let pass = march.pass(attempt);
        let first_failure = Mutex::new(None::<(usize, Failure)>);
        let places: Vec<_> = pending.iter().map(|rows| march.places(rows)).collect();
        job.progress.begin(places.iter().map(Range::len).sum());
        let run = |stretch: Range<usize>| {
            let (mut rounder, mut unreported) = (Rounder::new(job.rounding), 0);
            let rows_a_place = if is_folded || finisher.plan.centre.is_none() { 1 } else { 2 };
            pass.run(stretch, !is_folded, &mut |index, mut row| {
                unreported += 1;
                if unreported % rows_a_place == 0
                    && unreported * attempt.target as usize >= REPORT_WORK
                {
                    job.progress.advance(std::mem::take(&mut unreported) / rows_a_place);
                }
                let (own, mirror) = waiting(index);
                if own.or(mirror).is_none() {
                    return;
                }
                finisher.scale(&mut row, attempt);
                match finisher.round(&mut rounder, (index, row), false, attempt, &|role| {
                    march.known(index, role)
                }) {
                    Ok(finished) => {
                        drop(mirror.map(|slot| slot.set(finished.reflected())));
                        drop(own.map(|slot| slot.set(finished)));
                    }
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
        match &stretches(places, attempt.target)[..] {
            [only] => run(only.clone()),
            several => several.par_iter().cloned().for_each(run),
        }
        pending = runs(rounded.clone().filter(|&row| !matches!(waiting(row), (None, None))));
        let first_failure = first_failure.into_inner().unwrap_or_else(PoisonError::into_inner);
        match first_failure {
            Some((_, failure)) => Err(failure),
            None if pending.is_empty() => Ok(()),
            None => Err(Failure::Coarse),
        }
    });
    settled.map_err(|failure| {
        let node = pending.first().map_or(0, |rows| rows.start) + 1;
        failure.into_error(|| {
            format!("node {node} could not be enclosed at the highest precision tried")
        })
    })?;

    let rows = slots.into_iter().filter_map(OnceLock::into_inner).collect();
    Ok(Solution { rows, rounding: job.rounding, is_complex: false, notes: notes(finisher) })
}

/// The weights share the sign of the mass, as does the weight function.
fn notes(finisher: &Finisher) -> Vec<String> {
    let divisors = finisher.job.settings.divisors;
    let mass = finisher.job.measure.classical().map(|classical| &classical.mass);
    let mass_is_negative = mass.and_then(evaluate::sign).is_some_and(|sign| sign.is_lt());
    let are_negative = mass_is_negative && divisors.normalize == divisors.scaled;
    negative_weights_note(if are_negative { finisher.plan.n } else { 0 }).into_iter().collect()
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
fn runs(rows: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for row in rows {
        match runs.last_mut() {
            Some(last) if row <= last.end + BRIDGED_GAP => last.end = row + 1,
            _ => runs.push(row..row + 1),
        }
    }
    runs
}
