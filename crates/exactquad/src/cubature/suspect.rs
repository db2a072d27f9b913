//! The one entry, or the one value of an orbit, whose change raises a table's degree most.
//!
//! One slip leaves a residual along one column of the Jacobian. So each value in turn is fitted alone,
//! by Gauss-Newton steps, to one degree after another.

use std::collections::BTreeMap;

use exactquad_eigen::multivariate::{Jet, Orthonormal};
use rayon::prelude::*;

use super::element::to_f64;
use super::matching;
use super::reading::{Reading, Tolerance};
use super::residual::{self, Cluster, Residual};
use crate::Region;

/// Degrees beyond the first that fails, in which the candidates compete. The second tells points apart,
/// and symmetry may pass the others for free.
const FURTHER_DEGREES: usize = 4;
/// Enough for a slip in the first digit.
const MOST_STEPS: usize = 12;
/// A step this much shorter than the change so far no longer shows in `f64`, once it is squared.
const CONVERGED: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct Suspect {
    pub row: usize,
    /// The weights' is the last.
    pub column: usize,
    /// The rows that change together, each with its mended entries: one, or some of an orbit.
    pub rows: Vec<(usize, Vec<f64>)>,
    /// The value that fits best, and how many degrees from 0 on then pass.
    pub mended: f64,
    pub passed: usize,
    /// Whether that meets more equations than one free value can by chance.
    pub explains: bool,
}

struct Fit {
    cluster: usize,
    place: usize,
    moved: Cluster,
    change: f64,
    passed: usize,
    /// The squared errors that are left in the last degrees tried.
    left: f64,
}

/// `bases` rise by one degree from the first that fails, which is `failed`.
fn fit(
    region: Region,
    residual: &Residual,
    bases: &[Orthonormal],
    failed: usize,
    clusters: &[Cluster],
    (cluster, place): (usize, usize),
) -> Fit {
    let own = &clusters[cluster];
    let mut best = Fit {
        cluster,
        place,
        moved: own.clone(),
        change: 0.0,
        passed: failed,
        left: f64::INFINITY,
    };
    for (basis, degree) in bases.iter().zip(failed..) {
        let others: Vec<f64> = basis
            .sums(&own.points)
            .iter()
            .zip(&residual.errors)
            .map(|(sum, error)| error - own.share * sum.0[0])
            .collect();
        let (mut moved, mut change, mut errors) = (best.moved.clone(), best.change, Vec::new());
        let mut is_last = false;
        for steps in 1..=MOST_STEPS {
            let sums = basis.sums(&moved.points);
            errors = others
                .iter()
                .zip(&sums)
                .map(|(other, sum)| other + moved.share * sum.0[0])
                .collect();
            let slopes = moved.slopes(&sums, place);
            let dot = |other: &[f64]| slopes.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
            let step = -dot(&errors) / dot(&slopes);
            if is_last || steps == MOST_STEPS || !step.is_finite() {
                break;
            }
            moved.shift(place, step);
            change += step;
            is_last = step.abs() <= CONVERGED * change.abs();
        }
        best.left = errors.iter().map(|error| error * error).sum::<f64>().min(f64::INFINITY);
        let passes = residual.passed(&errors) > degree;
        if passes || degree == failed {
            (best.moved, best.change) = (moved, change);
        }
        if !passes {
            break;
        }
        best.passed = degree + 1;
    }
    if region == Region::Sphere {
        // The moments see only a point's direction, which more than one coordinate may mend.
        let excess = best.moved.points[0].iter().map(|jet| jet.0[0] * jet.0[0]).sum::<f64>() - 1.0;
        best.left += excess * excess;
    }
    best
}

/// The best fit among these values of the clusters, with all the degrees that it passes.
fn best_fit(
    reading: &Reading,
    tolerance: Tolerance,
    failed: usize,
    clusters: &[Cluster],
    places: Vec<(usize, usize)>,
    rows_of: impl Fn(usize) -> Vec<usize>,
) -> Option<Fit> {
    let (region, units) = (reading.element.region, reading.units(tolerance));
    let residual = Residual::new(region, &reading.clusters, &units, failed + FURTHER_DEGREES);
    let bases: Vec<_> = (failed..=failed + FURTHER_DEGREES)
        .map(|degree| Orthonormal::new(region.shape(), degree))
        .collect();
    let fits: Vec<Fit> = places
        .into_par_iter()
        .map(|place| fit(region, &residual, &bases, failed, clusters, place))
        .collect();
    let mut best =
        fits.into_iter().min_by(|a, b| b.passed.cmp(&a.passed).then(a.left.total_cmp(&b.left)))?;
    if best.passed > failed + FURTHER_DEGREES {
        let mut mended = reading.clusters.clone();
        for (row, &point) in rows_of(best.cluster).into_iter().zip(&best.moved.points) {
            mended[row] = Cluster { points: vec![point], share: best.moved.share };
        }
        best.passed = best.passed.max(residual::passed(region, &mended, &units, usize::MAX));
    }
    Some(best)
}

fn describe(
    reading: &Reading,
    fit: &Fit,
    rows: &[usize],
    column: usize,
    explains: bool,
) -> Suspect {
    let element = &reading.element;
    let entries = |point: &[Jet; 4]| {
        let point = point.map(|jet| jet.0[0]);
        let length = match element.region {
            Region::Sphere => point.iter().map(|x| x * x).sum::<f64>().sqrt(),
            _ => 1.0,
        };
        let coordinates = (0..element.width()).map(|k| element.column_at(k, &point) / length);
        coordinates.chain([fit.moved.share * to_f64(&reading.total)]).collect::<Vec<f64>>()
    };
    let rows: Vec<_> = rows.iter().copied().zip(fit.moved.points.iter().map(entries)).collect();
    let (row, mended) = (rows[0].0, rows[0].1[column]);
    Suspect { row, column, rows, mended, passed: fit.passed, explains }
}

/// A value that was copied to several rows with its slip, while the others of its orbit are right.
fn copied(reading: &Reading, tolerance: Tolerance, failed: usize) -> Option<Suspect> {
    let element = &reading.element;
    // For a weight and a magnitude: each row that has both, and the parameters at which it does.
    let mut copies: BTreeMap<[u64; 2], BTreeMap<usize, Vec<usize>>> = BTreeMap::new();
    for (row, entries) in reading.rows.iter().enumerate() {
        for (parameter, &column) in element.generic.columns.iter().enumerate() {
            let key = [element.width(), column].map(|k| entries[k].value.abs().to_bits());
            copies.entry(key).or_default().entry(row).or_default().push(parameter);
        }
    }
    let copies: Vec<_> = copies.into_values().filter(|rows| rows.len() > 1).collect();
    let cluster = |rows: &BTreeMap<usize, Vec<usize>>| {
        let point = |(&row, parameters): (&usize, &Vec<usize>)| {
            let sign = |k: usize| reading.rows[row][element.generic.columns[k]].value.signum();
            reading.clusters[row].points[0].map(|Jet(jet)| {
                Jet([jet[0], parameters.iter().map(|&k| sign(k) * jet[k + 1]).sum(), 0.0, 0.0])
            })
        };
        let share = rows.keys().next().map_or(0.0, |&row| reading.clusters[row].share);
        Cluster { points: rows.iter().map(point).collect(), share }
    };
    let clusters: Vec<Cluster> = copies.iter().map(cluster).collect();
    let rows_of = |index: usize| copies[index].keys().copied().collect::<Vec<_>>();
    let places = (0..clusters.len()).map(|index| (index, 1)).collect();
    let fit = best_fit(reading, tolerance, failed, &clusters, places, rows_of)?;
    let column = element.generic.columns[copies[fit.cluster].values().next()?[0]];
    (fit.passed > 2).then(|| describe(reading, &fit, &rows_of(fit.cluster), column, true))
}

/// The most suspect entry of a table whose entries may be off by `tolerance`.
pub(crate) fn find(reading: &Reading, tolerance: Tolerance) -> Option<Suspect> {
    let (element, count) = (&reading.element, reading.rows.len());
    let failed =
        residual::passed(element.region, &reading.clusters, &reading.units(tolerance), usize::MAX);
    // A wrong entry that is in one row only spoils the sum of the weights or the centroid.
    let rows = if failed < 2 { 0..count } else { 0..0 };
    let places =
        rows.flat_map(|row| (0..=element.generic.columns.len()).map(move |place| (row, place)));
    let single =
        best_fit(reading, tolerance, failed, &reading.clusters, places.collect(), |row| vec![row])
            .map(|fit| {
                let column = fit
                    .place
                    .checked_sub(1)
                    .map_or(element.width(), |parameter| element.generic.columns[parameter]);
                describe(reading, &fit, &[fit.cluster], column, fit.passed > 2)
            });
    let orbits = matching::orbits(reading, tolerance, false)
        .filter(|orbits| orbits.group.order() > 1 || single.is_none());
    let shared = orbits.and_then(|orbits| {
        let rows_of =
            |o: usize| orbits.orbits[o].points.iter().map(|&(_, row)| row).collect::<Vec<_>>();
        let fit = best_fit(
            reading,
            tolerance,
            failed,
            &Cluster::of_orbits(&orbits),
            orbits.places(false),
            rows_of,
        )?;
        let equations =
            |passed: usize| passed.checked_sub(1).map_or(0, |degree| orbits.equations(degree));
        let explains = equations(fit.passed) >= equations(failed) + 2;
        Some(describe(
            reading,
            &fit,
            &rows_of(fit.cluster),
            orbits.column_of((fit.cluster, fit.place)),
            explains,
        ))
    });
    let stray = (0..count).find_map(|row| {
        let (column, mended) = reading.stray(row, tolerance)?;
        let mut entries: Vec<f64> = reading.rows[row].iter().map(|entry| entry.value).collect();
        entries[column] = mended;
        Some(Suspect {
            row,
            column,
            rows: vec![(row, entries)],
            mended,
            passed: failed,
            explains: failed >= 2,
        })
    });
    let is_open = failed < 2 && single.as_ref().is_none_or(|single| !single.explains);
    let copied = is_open.then(|| copied(reading, tolerance, failed)).flatten();
    // The last of equals wins.
    [copied, shared, single, stray]
        .into_iter()
        .flatten()
        .max_by_key(|suspect| (suspect.explains, suspect.passed))
}
