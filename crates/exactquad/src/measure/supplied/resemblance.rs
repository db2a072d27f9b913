//! Guesses whether points and masses are really samples of a density. It decides only a warning.

use crate::input::data::{Number, Points};

/// Fewer rows show no shape.
const LEAST_ROWS: usize = 16;
/// On a grid whose steps differ by less than this factor, samples and masses give nearly one measure.
const UNEVEN: f64 = 1.5;
/// Most neighbouring samples of a curve differ by less than this factor; counts and tails do not.
const SMOOTH: f64 = 1.25;

pub(super) fn looks_sampled(rows: &Points) -> bool {
    let Some(masses) =
        rows.masses.as_ref().filter(|all| all.len() >= LEAST_ROWS && !rows.are_named)
    else {
        return false;
    };
    let doubles =
        |all: &[Number]| Vec::from_iter(all.iter().map(|n| n.value.enclose(53).mid().to_f64()));
    let (x, masses) = (doubles(&rows.points), doubles(masses));
    let steps: Vec<f64> =
        x.windows(2).map(|pair| (pair[1] - pair[0]) * (x[1] - x[0]).signum()).collect();
    let spread = |values: &[f64]| {
        values.iter().copied().fold(0.0, f64::max)
            / values.iter().copied().fold(f64::INFINITY, f64::min)
    };
    let is_gentle = |pair: &&[f64]| pair[0].min(pair[1]) > 0.0 && spread(pair) < SMOOTH;
    // The weights of a rule for a flat weight follow the steps.
    let per_length: Vec<f64> =
        steps.windows(2).zip(&masses[1..]).map(|(h, mass)| mass / (h[0] + h[1])).collect();
    steps.iter().all(|&step| step > 0.0)
        && spread(&steps) >= UNEVEN
        && 2 * masses.windows(2).filter(is_gentle).count() > masses.len()
        && !(0.0..UNEVEN).contains(&spread(&per_length))
}
