//! The errors of an approximate rule in an orthonormal basis, against what its rounding explains.

use exactquad_eigen::multivariate::{Jet, Orthonormal};
use rayon::prelude::*;

use super::element::{Locus, to_f64};
use super::orbit::{Orbit, Orbits};
use crate::Region;

/// Clusters are summed in so many parts whatever the threads, so that all machines round alike.
const PARTS: usize = 8;
/// The degree that is tried first. Most wrong readings of a table fail by then.
const FIRST_DEGREE: usize = 3;

/// Points that share a weight and parameters: a row of a table, or an orbit.
#[derive(Clone, Debug)]
pub(super) struct Cluster {
    /// The symmetric coordinates, with their derivatives by the parameters.
    pub points: Vec<[Jet; 4]>,
    /// A point's share of the total weight.
    pub share: f64,
}

/// A locus in `f64`: for each of 1 and the parameters, its part in the symmetric coordinates.
pub(super) fn directions(locus: &Locus) -> [[f64; 4]; 4] {
    let entry = |k: usize, axis: usize| {
        locus.map.get(axis).and_then(|form| form.get(k)).map_or(0.0, to_f64)
    };
    std::array::from_fn(|k| std::array::from_fn(|axis| entry(k, axis)))
}

/// The point with these parameters.
pub(super) fn jets(directions: &[[f64; 4]; 4], parameters: &[f64]) -> [Jet; 4] {
    std::array::from_fn(|axis| {
        let mut jet = directions.map(|direction| direction[axis]);
        jet[0] += parameters.iter().zip(&jet[1..]).map(|(t, slope)| t * slope).sum::<f64>();
        Jet(jet)
    })
}

impl Cluster {
    pub fn of_orbits(orbits: &Orbits) -> Vec<Self> {
        let cluster = |orbit: &Orbit| {
            let (directions, values) =
                (directions(&orbit.locus), orbit.values.iter().map(to_f64).collect::<Vec<_>>());
            let point = |&(g, _): &(usize, usize)| {
                jets(&directions.map(|part| orbits.group.elements[g].image(&part)), &values[1..])
            };
            Self { points: orbit.points.iter().map(point).collect(), share: values[0] }
        };
        orbits.orbits.iter().map(cluster).collect()
    }

    /// Adds `change` to the share, at place 0, or to a parameter.
    pub fn shift(&mut self, place: usize, change: f64) {
        match place {
            0 => self.share += change,
            _ => {
                self.points.iter_mut().flatten().for_each(|Jet(jet)| jet[0] += change * jet[place])
            }
        }
    }

    /// From the sums of a basis over the points, their derivatives by the value at `place`.
    pub fn slopes(&self, sums: &[Jet], place: usize) -> Vec<f64> {
        let factor = if place == 0 { 1.0 } else { self.share };
        sums.iter().map(|sum| factor * sum.0[place]).collect()
    }
}

pub(super) struct Residual {
    pub basis: Orthonormal,
    pub errors: Vec<f64>,
    /// For each degree, the largest sum of squared errors that the entries' uncertainty explains.
    allowed: Vec<f64>,
}

impl Residual {
    /// `units` has the uncertainty of each cluster's share and parameters.
    pub fn new(region: Region, clusters: &[Cluster], units: &[[f64; 4]], degree: usize) -> Self {
        let basis = Orthonormal::new(region.shape(), degree);
        let zeros = || (vec![0.0; basis.size()], vec![0.0; degree + 1]);
        let part = |(clusters, units): (&[Cluster], &[[f64; 4]])| {
            let (mut errors, mut variances) = zeros();
            for (cluster, &units) in clusters.iter().zip(units) {
                basis.accumulate(
                    &cluster.points,
                    cluster.share,
                    units,
                    &mut errors,
                    &mut variances,
                );
            }
            (errors, variances)
        };
        let length = clusters.len().div_ceil(PARTS);
        let parts: Vec<_> =
            clusters.par_chunks(length).zip(units.par_chunks(length)).map(part).collect();
        let (mut errors, mut allowed) = zeros();
        // By the Cauchy-Schwarz inequality, n changes sum to at most √n times their root sum of squares.
        let entries = (clusters.len() * (region.dimension() + 1)) as f64;
        for (more_errors, variances) in parts {
            errors.iter_mut().zip(more_errors).for_each(|(sum, error)| *sum += error);
            allowed
                .iter_mut()
                .zip(variances)
                .for_each(|(sum, variance)| *sum += entries * variance);
        }
        errors[0] -= 1.0;
        Self { basis, errors, allowed }
    }

    /// How many degrees, from 0 on, have only errors that are explained. `errors` may end early.
    pub fn passed(&self, errors: &[f64]) -> usize {
        let passes = |(degree, allowed): &(usize, &f64)| {
            let own = errors.get(self.basis.of_degree(*degree));
            allowed.is_finite()
                && own.is_some_and(|own| {
                    own.iter().map(|error| error * error).sum::<f64>() <= **allowed
                })
        };
        self.allowed.iter().enumerate().take_while(passes).count()
    }
}

/// The highest degree that so many points can have: else the square of some polynomial of half the
/// degree vanishes at them all.
fn highest_degree(region: Region, points: usize) -> usize {
    let dimension = |half: usize| match region {
        Region::Sphere => (half + 1) * (half + 1),
        _ if region.dimension() == 2 => (half + 1) * (half + 2) / 2,
        _ => (half + 1) * (half + 2) * (half + 3) / 6,
    };
    2 * (1..).take_while(|&half| dimension(half) <= points).count() + 1
}

/// How many degrees, from 0 on and `most` at most, the clusters integrate within their uncertainty.
pub(super) fn passed(
    region: Region,
    clusters: &[Cluster],
    units: &[[f64; 4]],
    most: usize,
) -> usize {
    let points = clusters.iter().map(|cluster| cluster.points.len()).sum();
    let highest = highest_degree(region, points).min(most.saturating_sub(1));
    let mut degree = FIRST_DEGREE.min(highest);
    loop {
        let residual = Residual::new(region, clusters, units, degree);
        let passed = residual.passed(&residual.errors);
        if passed <= degree || degree == highest {
            return passed.min(most);
        }
        // Each try costs at least three times the last, so the earlier ones add little.
        degree = if 3 * degree >= highest { highest } else { 2 * degree };
    }
}

/// As [`passed`], for orbits of the octahedral group on the sphere, at a sixteenth of the cost.
/// `units` and `rows` are those of the table's rows.
pub(super) fn passed_by_octahedral(orbits: &Orbits, rows: &[Cluster], units: &[[f64; 4]]) -> usize {
    // The symmetries that keep the z axis leave three points of an orbit to stand for it. They cancel
    // all harmonics but the tetragonal ones.
    let fold = |orbit: &Orbit| {
        let (row, each) = (orbit.points[0].1, orbit.points.len() as f64 / 3.0);
        let ([x, y, z, _], [share, a, b, c]) = (rows[row].points[0], units[row]);
        let points = [[x, y, z], [y, z, x], [z, x, y]].map(|[x, y, z]| [x, y, z, Jet::default()]);
        (Cluster { points: points.into(), share: each * rows[row].share }, [each * share, a, b, c])
    };
    let (clusters, units): (Vec<_>, Vec<_>) = orbits.orbits.iter().map(fold).unzip();
    let degree = highest_degree(Region::Sphere, rows.len());
    let residual = Residual::new(Region::Sphere, &clusters, &units, degree);
    let mut errors = vec![0.0; residual.errors.len()];
    residual.basis.tetragonal().for_each(|place| errors[place] = residual.errors[place]);
    residual.passed(&errors)
}
