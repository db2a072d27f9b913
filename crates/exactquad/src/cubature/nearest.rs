//! The exact rule that is nearest to a table, and the entries that stand out from it.
//!
//! A rule with spare unknowns lies in a family. The held values are then moved along it by
//! Gauss-Newton steps, until the errors are least in units of each entry's uncertainty.

use std::collections::HashMap;

use exactquad_eigen::Ball;
use rug::Float;

use super::element::to_f64;
use super::fit::{BITS, Fit, Observation, Span};
use super::hold;
use super::identify::Identified;
use super::orbit::Orbits;
use super::residual::Cluster;
use super::solution::Solution;
use crate::number::evaluate;
use crate::{Accuracy, Limits};

/// The fit has converged when a step moves no entry by more than this part of its uncertainty.
const CONVERGED: f64 = 1.0 / 64.0;
/// Each step must shrink the next by this much.
const LEAST_GAIN: f64 = 100.0;
/// A rule that is farther from an entry, which is no outlier, is another rule.
const FARTHEST: f64 = 1e-3;

/// A number in a file, and the entry of the table that it gives.
pub(crate) struct Given {
    /// Its radius is what it may be off by.
    pub value: Ball,
    pub row: usize,
    pub column: usize,
    /// It is so many times the entry: the weight of a whole orbit is.
    pub times: i64,
}

impl Given {
    pub fn among(&self, rows: &[Vec<Ball>]) -> Ball {
        rows[self.row][self.column].mul_i64(self.times)
    }

    fn slack(&self) -> Float {
        Float::with_val(BITS, self.value.radius().to_float())
    }

    /// In units of what it may be off by.
    fn error(&self, rows: &[Vec<Ball>]) -> Float {
        Float::with_val(BITS, self.value.mid() - self.among(rows).mid()) / self.slack()
    }
}

pub(crate) struct Nearest {
    pub rows: Vec<Vec<Ball>>,
    pub accuracy: Accuracy,
    /// It has no spare unknowns, so no other rule of its symmetry is near.
    pub is_isolated: bool,
    /// For each given number: whether it is among the few that stand out.
    pub outliers: Vec<bool>,
}

pub(crate) fn nearest(table: &Identified, given: &[Given], limits: &Limits) -> Option<Nearest> {
    let mut estimated = None;
    let attempt = |orbits: &Orbits| {
        let found = approach(orbits.clone(), table.degree, given)?;
        if found.accuracy == Accuracy::Proved {
            return Some(found);
        }
        estimated.get_or_insert(found);
        None
    };
    let proved = hold::try_each(&table.reading(), table.tolerance, table.degree, limits, attempt);
    proved.ok().flatten().or(estimated)
}

fn add(orbits: &mut Orbits, (o, place): (usize, usize), change: &Float) -> Option<()> {
    let value = &mut orbits.orbits[o].values[place];
    *value = &*value + &evaluate::to_exact(&change.to_rational()?);
    Some(())
}

fn approach(mut orbits: Orbits, degree: usize, given: &[Given]) -> Option<Nearest> {
    let (held, bits) = (orbits.places(true), given[0].value.precision());
    let mut origins = vec![(0, 0); orbits.size()];
    for (o, orbit) in orbits.orbits.iter().enumerate() {
        orbit.points.iter().enumerate().for_each(|(k, &(_, row))| origins[row] = (o, k));
    }
    let tangents = tangents(&orbits, degree, given, &origins);
    lengthen_held(&mut orbits, given);
    let mut last_step: Option<Float> = None;
    loop {
        let Solution { rows, accuracy, .. } = Solution::new(&orbits, degree, bits).ok()?;
        // Copies of a number within an orbit are one observation.
        let (mut classes, mut observations) = (HashMap::new(), Vec::new());
        let class_of = |(index, given): (usize, &Given)| {
            let error = given.error(&rows);
            let (value, size) = (given.value.mid().to_f64().abs(), error.as_abs().to_f32_exp());
            let key = (origins[given.row].0, value.to_bits(), size.0.to_bits(), size.1);
            *classes.entry(key).or_insert_with(|| {
                observations.push(Observation {
                    error,
                    slack: given.slack(),
                    slopes: &tangents[index],
                });
                observations.len() - 1
            })
        };
        let classes: Vec<usize> = given.iter().enumerate().map(class_of).collect();
        let fit = Fit::without_outliers(&observations);
        if fit.step <= CONVERGED {
            let outliers: Vec<bool> =
                classes.iter().map(|class| fit.left_out.contains(class)).collect();
            let is_near = |(given, &is_outlier): (&Given, &bool)| {
                is_outlier || (given.error(&rows) * given.slack()).abs() <= FARTHEST
            };
            let is_rule = given.iter().zip(&outliers).all(is_near)
                && rows.iter().all(|row| !row[row.len() - 1].may_be_zero());
            return is_rule.then_some(Nearest {
                rows,
                accuracy,
                is_isolated: held.is_empty(),
                outliers,
            });
        } else if !fit.step.is_finite()
            || last_step.is_some_and(|last| last / LEAST_GAIN < fit.step)
        {
            return None;
        }
        held.iter()
            .zip(&fit.changes)
            .try_for_each(|(&place, change)| add(&mut orbits, place, change))?;
        last_step = Some(fit.step);
    }
}

/// Gives the held values all the digits of the file, of which an `f64` has kept the first.
fn lengthen_held(orbits: &mut Orbits, given: &[Given]) {
    for place in orbits.places(true) {
        let (orbit, column) = (&orbits.orbits[place.0], orbits.column_of(place));
        let is_own = |given: &&Given| (given.row, given.column) == (orbit.points[0].1, column);
        let Some(Given { value, times, .. }) = given.iter().find(is_own) else { continue };
        let constant = |exact| evaluate::constant(exact, value.precision());
        let value = match place.1 {
            0 => &value.div_i64(*times) / &constant(&orbits.total),
            _ => value.clone(),
        };
        let change = (value - &constant(&orbit.values[place.1])).into_mid();
        if change.as_abs().to_f64() <= f64::EPSILON {
            add(orbits, place, &change);
        }
    }
}

/// For each given number, its derivatives along the family by the held values.
fn tangents(
    orbits: &Orbits,
    degree: usize,
    given: &[Given],
    origins: &[(usize, usize)],
) -> Vec<Vec<f64>> {
    let (held, free) = (orbits.places(true), orbits.places(false));
    if held.is_empty() {
        return vec![Vec::new(); given.len()];
    }
    let is_held = orbits.orbits.iter().flat_map(|orbit| &orbit.held);
    let (spare, solved): (Vec<_>, Vec<_>) =
        hold::jacobian(orbits, degree).into_iter().zip(is_held).partition(|(_, is_held)| **is_held);
    let span = Span::of(solved.into_iter().map(|(column, _)| column));
    let direction = |((column, _), (o, place)): ((Vec<f64>, _), (usize, usize))| {
        let mut changes = vec![[0.0; 4]; orbits.orbits.len()];
        changes[o][place] = 1.0;
        free.iter().zip(span.fit(column).0).for_each(|(&(o, place), x)| changes[o][place] = -x);
        changes
    };
    let directions: Vec<Vec<[f64; 4]>> = spare.into_iter().zip(held).map(direction).collect();
    let (clusters, total) = (Cluster::of_orbits(orbits), to_f64(&orbits.total));
    let slopes = |given: &Given| {
        let (o, k) = origins[given.row];
        let slope = |changes: &Vec<[f64; 4]>| {
            if given.column == orbits.element.width() {
                return changes[o][0] * total * given.times as f64;
            }
            let point = clusters[o].points[k];
            let velocity = point.map(|jet| (1..4).map(|p| jet.0[p] * changes[o][p]).sum());
            orbits.element.column_along(given.column, &velocity)
        };
        directions.iter().map(slope).collect()
    };
    given.iter().map(slopes).collect()
}
