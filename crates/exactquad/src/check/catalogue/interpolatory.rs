//! Interpolatory rules in `f64`: each weight is the integral of a Lagrange polynomial, taken in the
//! barycentric form (Berrut and Trefethen 2004) by a rule that is exact for it.

use std::f64::consts::PI;

use super::family::RuleFamily;
use crate::Kind;
use crate::check::literal::Signed;

/// The weights at `nodes` for the measure that has `masses` at `points`.
pub(in crate::check) fn interpolatory_weights(
    nodes: &[f64],
    points: &[f64],
    masses: &[f64],
) -> Vec<f64> {
    let (lowest, highest) =
        nodes.iter().fold((f64::MAX, f64::MIN), |(a, b), &x| (a.min(x), b.max(x)));
    // An interval's capacity is a quarter of its length, so these products stay in range.
    let scale = 4.0 / (highest - lowest);
    let product = |i: usize| {
        let others = nodes.iter().enumerate().filter(|(j, _)| *j != i);
        others.map(|(_, other)| scale * (nodes[i] - other)).product::<f64>()
    };
    let barycentric: Vec<f64> = (0..nodes.len()).map(|i| product(i).recip()).collect();
    let mut weights = vec![0.0; nodes.len()];
    for (&point, mass) in points.iter().zip(masses) {
        if let Some(same) = nodes.iter().position(|&node| node == point) {
            weights[same] += mass;
            continue;
        }
        let terms = || nodes.iter().zip(&barycentric).map(|(node, b)| b / (point - node));
        let share = mass / terms().sum::<f64>();
        weights.iter_mut().zip(terms()).for_each(|(weight, term)| *weight += share * term);
    }
    weights
}

/// The family's rule of `n` nodes on [-1, 1].
pub(super) fn rule(family: &RuleFamily, n: usize) -> Option<(Vec<f64>, Vec<Signed>)> {
    let node = |k: usize| {
        // From -1 to 1 in steps of 2, so that the centre is exactly 0.
        let (step, n) = ((2 * k + 1) as f64 - n as f64, n as f64);
        match family.request.settings.design.kind {
            Kind::ClenshawCurtis => (PI * step / (2.0 * (n - 1.0))).sin(),
            Kind::Fejer1 => (PI * step / (2.0 * n)).sin(),
            Kind::Fejer2 => (PI * step / (2.0 * (n + 1.0))).sin(),
            _ => step / (n - 1.0),
        }
    };
    let nodes: Vec<f64> = (0..n).map(node).collect();
    let (points, sizes) = family.jacobi_matrix(n / 2 + 1)?.gauss();
    let masses: Vec<f64> = sizes.into_iter().map(f64::exp).collect();
    let weights = interpolatory_weights(&nodes, &points, &masses);
    Some((nodes, weights.into_iter().map(Signed::new).collect()))
}
