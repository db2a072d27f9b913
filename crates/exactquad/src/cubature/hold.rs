//! Which values to hold, where a rule has more unknowns than equations.

use exactquad_eigen::multivariate::{Orthonormal, independent_columns};
use rayon::prelude::*;

use super::orbit::Orbits;
use super::residual::Cluster;

/// A pivot is noise unless it exceeds the first by this many times the entries' uncertainty.
const NOISE: f64 = 100.0;

/// The values in the order in which the equations determine them best, and the size of each pivot.
/// Holding the last ones passes least of their errors on to the others.
pub(super) struct Pivots(Vec<((usize, usize), f64)>);

impl Pivots {
    /// Of orbits in which nothing is held. There are at most `most`.
    pub fn new(orbits: &Orbits, degree: usize, most: usize) -> Self {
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
        let columns = Cluster::of_orbits(orbits)
            .into_par_iter()
            .enumerate()
            .flat_map_iter(of_orbit)
            .collect();
        let places = orbits.places(false);
        Self(
            independent_columns(columns, most)
                .into_iter()
                .map(|(index, size)| (places[index], size))
                .collect(),
        )
    }

    /// How many stand out from the noise of entries with this uncertainty.
    pub fn rank(&self, uncertainty: f64) -> usize {
        self.0.iter().take_while(|(_, size)| *size > NOISE * uncertainty * self.0[0].1).count()
    }

    /// The orbits with all but the first `free` values held.
    pub fn hold(&self, orbits: &Orbits, free: usize) -> Orbits {
        let mut orbits = orbits.clone();
        orbits.orbits.iter_mut().for_each(|orbit| orbit.held.fill(true));
        self.0.iter().take(free).for_each(|&((o, place), _)| orbits.orbits[o].held[place] = false);
        orbits
    }
}
