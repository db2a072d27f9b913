//! The rule that a table in a source file stands for, one large slip aside. All of it is a guess.

use std::collections::HashSet;

use exactquad_eigen::Ball;
use exactquad_moments::Exact;
use rug::Rational;

use super::element::{Element, to_f64};
use super::orbit::{Orbit, Orbits};
use super::reading::{Entry, Reading, Rows, Tolerance, Total};
use super::survey::{Survey, survey};
use super::{matching, residual, screen};
use crate::number::evaluate;
use crate::{Limits, Region};

/// Points that are closer coincide.
const APART: f64 = 1e-6;
/// A weight that is mended to less than this part of itself belongs to no point.
const VANISHED: f64 = 1e-4;
/// A sum of weights that is so close to a usual one, relative to it, is that one with a small slip.
const SPOILT_SUM: f64 = 1e-3;
/// The order of the octahedral group.
const OCTAHEDRAL: usize = 48;

pub(crate) struct Identified {
    /// With the slip mended.
    rows: Vec<Vec<Entry>>,
    pub element: Element,
    pub total: Exact,
    origin: Total,
    pub(super) tolerance: Tolerance,
    pub(super) orbits: Orbits,
    pub degree: usize,
    /// How many of its moment equations hold, that neither its symmetry nor the mending made hold.
    pub equations: usize,
    pub is_mended: bool,
}

fn entry(value: f64, unit: f64) -> Option<Entry> {
    Some(Entry { exact: evaluate::to_exact(&Rational::from_f64(value)?), value, unit })
}

/// How many rows begin with the same `columns` as an earlier one.
fn repeats(rows: &Rows, columns: usize) -> usize {
    let key = |row: &Vec<Entry>| {
        row[..columns].iter().map(|x| (x.value / APART).round() as i64).collect::<Vec<_>>()
    };
    rows.len() - rows.iter().map(key).collect::<HashSet<_>>().len()
}

/// The radius of each entry is two units of its last place, or what else it may be off by.
pub(crate) fn identify(
    printed: &[Vec<Ball>],
    elements: &[&Element],
    limits: &Limits,
) -> Option<Identified> {
    let of_ball = |ball: &Ball| entry(ball.mid().to_f64(), ball.radius().to_float().to_f64() / 2.0);
    let rows: Vec<Vec<Entry>> =
        printed.iter().map(|row| row.iter().map(of_ball).collect()).collect::<Option<_>>()?;
    let columns = rows.first()?.len();
    if repeats(&rows, columns) > 1 {
        return None;
    }
    let readings = Reading::on(&rows, elements.iter().copied());
    let readings: Vec<Reading> = readings.into_iter().map(with_likely_total).collect();
    let found = readings.iter().find_map(octahedral).or_else(|| surveyed(&readings, limits))?;
    // Grundmann and Möller's rules have a point twice, with two weights. A mended table may not: it
    // would have taken some other number for a part of a weight.
    let is_distinct = repeats(&found.rows, columns - usize::from(found.is_mended)) == 0;
    (found.origin > Total::AsPrinted && is_distinct).then_some(found)
}

fn with_likely_total(reading: Reading) -> Reading {
    let sum = to_f64(&reading.total);
    let is_likely = |other: &Reading| (to_f64(&other.total) / sum - 1.0).abs() <= SPOILT_SUM;
    reading.with_usual_totals().into_iter().find(is_likely).unwrap_or(reading)
}

/// The short way for a faultless rule like Lebedev's, which may have thousands of points.
fn octahedral(reading: &Reading) -> Option<Identified> {
    let tolerance = Tolerance::Printed;
    if reading.element.region != Region::Sphere || reading.has_stray(tolerance) {
        return None;
    }
    let orbits = matching::orbits(reading, tolerance, false)?;
    let passed = (orbits.group.order() == OCTAHEDRAL).then(|| {
        residual::passed_by_octahedral(&orbits, &reading.clusters, &reading.units(tolerance))
    });
    let degree = passed?.checked_sub(1)?;
    let is_complete = orbits.equations(degree) + orbits.constraints() >= orbits.places(false).len();
    is_complete.then(|| Identified::of(reading, tolerance, degree, orbits))
}

fn surveyed(readings: &[Reading], limits: &Limits) -> Option<Identified> {
    let Survey { reading, passed, tolerance, is_rule, suspect } =
        survey(readings, None, limits).ok()??;
    let Some(suspect) = suspect.filter(|suspect| suspect.explains && suspect.passed >= passed)
    else {
        return Identified::new(&reading, tolerance, passed).filter(|_| is_rule);
    };
    // A table that meets more than the sum of the weights to its last digit is some valid rule,
    // though one change would make it a better one.
    let as_it_stands = |reading: &Reading| {
        let found = Identified::new(
            reading,
            Tolerance::Printed,
            reading.passed(Tolerance::Printed, usize::MAX),
        )?;
        (found.degree >= 2 && found.equations >= 2 && found.origin > Total::AsPrinted)
            .then_some(found)
    };
    if let Some(found) = readings.iter().filter(|_| !is_rule).find_map(as_it_stands) {
        return Some(found);
    }
    let mut rows = reading.rows.to_vec();
    for (row, values) in &suspect.rows {
        let weight = values.len() - 1;
        if values[weight].abs() < VANISHED * rows[*row][weight].value.abs() {
            return None;
        }
        for (old, &value) in rows[*row].iter_mut().zip(values) {
            *old = entry(value, old.unit)?;
        }
    }
    let mended = Reading::new(&rows, reading.element, reading.total, reading.origin);
    let tolerance = Tolerance::SixDigits;
    let found = Identified::new(&mended, tolerance, mended.passed(tolerance, usize::MAX))?;
    // The other rows of an orbit tell the value that one row should have, and cost no equation.
    let is_told = |orbit: &&Orbit| orbit.points.len() > suspect.rows.len();
    let mut told = found.orbits.orbits.iter().filter(is_told).flat_map(|orbit| &orbit.points);
    let cost = usize::from(!told.any(|&(_, row)| row == suspect.row));
    found.after_mending(cost)
}

impl Identified {
    fn new(reading: &Reading, tolerance: Tolerance, passed: usize) -> Option<Self> {
        let degree = passed.checked_sub(1).filter(|&degree| degree > 0)?;
        Some(Self::of(reading, tolerance, degree, matching::orbits(reading, tolerance, false)?))
    }

    fn of(reading: &Reading, tolerance: Tolerance, degree: usize, orbits: Orbits) -> Self {
        Self {
            rows: reading.rows.to_vec(),
            element: reading.element.clone(),
            total: reading.total.clone(),
            origin: reading.origin,
            tolerance,
            degree,
            equations: orbits.equations(degree),
            orbits,
            is_mended: false,
        }
    }

    /// Notes that a value was fitted first, to so many equations. `None` if another one was too.
    pub fn after_mending(self, cost: usize) -> Option<Self> {
        let (equations, tolerance) = (self.equations.saturating_sub(cost), Tolerance::SixDigits);
        (!self.is_mended).then_some(Self { equations, tolerance, is_mended: true, ..self })
    }

    pub(super) fn reading(&self) -> Reading<'_> {
        Reading::new(&self.rows, self.element.clone(), self.total.clone(), self.origin)
    }

    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// An entry once the slip is mended, as far as `f64` tells.
    pub fn value(&self, row: usize, column: usize) -> f64 {
        self.rows[row][column].value
    }

    /// Whether it meets the moment equations to its last digits, as far as `f64` tells.
    pub fn seems_faultless(&self) -> bool {
        self.tolerance == Tolerance::Printed
    }

    pub fn is_wasteful(&self) -> bool {
        self.orbits.is_wasteful(self.degree)
    }

    /// The unknowns of its proof or the equations, whichever are more.
    pub fn unknowns(&self) -> usize {
        let equations = self.orbits.equations(self.degree) + self.orbits.constraints();
        self.orbits.places(false).len().max(equations)
    }

    pub fn is_tensor_product(&self) -> bool {
        let column = |k: usize| self.rows.iter().map(|row| row[k].value).collect::<Vec<_>>();
        let columns: Vec<Vec<f64>> = (0..self.element.width()).map(column).collect();
        let columns: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
        matches!(self.element.region, Region::Square | Region::Cube) && screen::is_grid(&columns)
    }
}
