//! Which values to hold, where a rule has more unknowns than equations.

use std::cell::LazyCell;

use exactquad_eigen::multivariate::{Orthonormal, independent_columns};
use rayon::prelude::*;

use super::matching;
use super::orbit::Orbits;
use super::reading::{Reading, Tolerance};
use super::residual::Cluster;
use super::survey::check_unknowns;
use crate::{Limits, Result};

/// A pivot is noise unless it exceeds the first by this many times the entries' uncertainty.
const NOISE: f64 = 100.0;

/// Offers `solve` one choice of orbits and held values after another, until it has an answer. Points
/// stay on the faces if they can, and as many values are free as there are equations, unless the
/// Jacobian's rank is lower.
pub(super) fn try_each<T>(
    reading: &Reading,
    tolerance: Tolerance,
    degree: usize,
    limits: &Limits,
    mut solve: impl FnMut(&Orbits) -> Option<T>,
) -> Result<Option<T>> {
    let uncertainty =
        (0..reading.rows.len()).map(|row| reading.slack(row, tolerance)).fold(0.0, f64::max);
    let mut structures: Vec<Orbits> = [true, false]
        .into_iter()
        .filter_map(|on_faces| matching::orbits(reading, tolerance, on_faces))
        .collect();
    structures.dedup_by_key(|orbits| orbits.places(false).len());
    for orbits in &structures {
        let unknowns = orbits.places(false).len();
        let equations = orbits.equations(degree) + orbits.constraints();
        check_unknowns(unknowns.max(equations), limits)?;
        let pivots = LazyCell::new(|| Pivots::new(orbits, degree, equations));
        let most = unknowns.min(equations);
        let ranks = [most]
            .into_iter()
            .chain(std::iter::once_with(|| pivots.rank(uncertainty)).filter(|&rank| rank < most));
        for free in ranks {
            let held = if free < unknowns { &pivots.hold(orbits, free) } else { orbits };
            if let Some(answer) = solve(held) {
                return Ok(Some(answer));
            }
        }
    }
    Ok(None)
}

/// A column for each value of each orbit, held or not, in an orthonormal basis.
pub(super) fn jacobian(orbits: &Orbits, degree: usize) -> Vec<Vec<f64>> {
    let basis = Orthonormal::new(orbits.region().shape(), degree);
    let of_orbit = |(o, cluster): (usize, Cluster)| {
        let sums = basis.sums(&cluster.points);
        let column = |place: usize| {
            let radial: f64 = cluster.points[0].iter().map(|jet| jet.0[0] * jet.0[place]).sum();
            let constraints = (0..orbits.constraints())
                .map(|own| if own == o && place > 0 { radial } else { 0.0 });
            cluster.slopes(&sums, place).into_iter().chain(constraints).collect()
        };
        (0..orbits.orbits[o].values.len()).map(column).collect::<Vec<Vec<f64>>>()
    };
    Cluster::of_orbits(orbits).into_par_iter().enumerate().flat_map_iter(of_orbit).collect()
}

/// The values in the order in which the equations determine them best, and the size of each pivot.
/// Holding the last ones passes least of their errors on to the others.
struct Pivots(Vec<((usize, usize), f64)>);

impl Pivots {
    /// Of orbits in which nothing is held. There are at most `most`.
    fn new(orbits: &Orbits, degree: usize, most: usize) -> Self {
        let columns = jacobian(orbits, degree);
        let places = orbits.places(false);
        Self(
            independent_columns(columns, most)
                .into_iter()
                .map(|(index, size)| (places[index], size))
                .collect(),
        )
    }

    /// How many stand out from the noise of entries with this uncertainty.
    fn rank(&self, uncertainty: f64) -> usize {
        self.0.iter().take_while(|(_, size)| *size > NOISE * uncertainty * self.0[0].1).count()
    }

    /// The orbits with all but the first `free` values held.
    fn hold(&self, orbits: &Orbits, free: usize) -> Orbits {
        let mut orbits = orbits.clone();
        orbits.orbits.iter_mut().for_each(|orbit| orbit.held.fill(true));
        self.0.iter().take(free).for_each(|&((o, place), _)| orbits.orbits[o].held[place] = false);
        orbits
    }
}
