//! Fixed nodes, by Christoffel's theorem.
//!
//! With `F` the product of `x - y` over the fixed nodes `y`, the free nodes are the Gauss nodes of
//! the measure times `F`. That measure has one sign if no `y` is inside the interval.

use exactquad_eigen::Ball;

use crate::measure::Coefficients;

/// `p_(k+1)(y) / p_k(y)` for each `alpha_k`.
fn ratios(known: &Coefficients, y: &Ball) -> Vec<Ball> {
    let mut ratios: Vec<Ball> = Vec::with_capacity(known.alpha.len());
    for (alpha, beta) in known.alpha.iter().zip(&known.beta) {
        let offset = y - alpha;
        ratios.push(match ratios.last() {
            Some(before) => offset - &(beta / before),
            None => offset,
        });
    }
    ratios
}

/// The coefficients for the measure times `x - y`: one fewer, as it has one moment fewer.
fn times_factor(known: Coefficients, y: &Ball) -> Coefficients {
    let (d, beta) = (ratios(&known, y), &known.beta);
    let new_beta = |k: usize| match k {
        0 => -(&beta[0] * &d[0]),
        _ => &beta[k] * &d[k] / &d[k - 1],
    };
    // This is y - d_k - beta_(k+1) / d_k, in a form that does not cancel for a far-off y.
    let new_alpha = |k: usize| match k {
        0 => &known.alpha[0] - &(&beta[1] / &d[0]),
        _ => &beta[k] / &d[k - 1] - &(&beta[k + 1] / &d[k]) + &known.alpha[k],
    };
    Coefficients {
        alpha: (0..beta.len().saturating_sub(1)).map(new_alpha).collect(),
        beta: (0..d.len()).map(new_beta).collect(),
    }
}

/// The coefficients for the measure times `x - y` for each of `nodes`.
pub(super) fn times_factors(known: &Coefficients, nodes: &[Ball]) -> Coefficients {
    nodes.iter().fold(known.clone(), times_factor)
}

/// The product of `x - y` over `nodes`.
pub(super) fn product_at(x: &Ball, nodes: &[Ball]) -> Ball {
    nodes.iter().fold(Ball::one(x.precision()), |product, y| product * &(x - y))
}

/// The weights of the fixed nodes. `known` has all the coefficients that determine the rule.
///
/// Times the factors of some fixed nodes, the rule is the one for the measure times those factors
/// with the other nodes fixed. Halving the nodes thus leads to Radau rules.
pub(super) fn weights(known: &Coefficients, nodes: &[Ball]) -> Vec<Ball> {
    if let [y] = nodes {
        return vec![radau_weight(known, y)];
    }
    let (low, high) = nodes.split_at(nodes.len() / 2);
    let half = |(kept, removed): (&[Ball], &[Ball])| {
        let weights = weights(&times_factors(known, removed), kept).into_iter().zip(kept);
        weights.map(|(weight, y)| weight / &product_at(y, removed)).collect::<Vec<_>>()
    };
    [(low, high), (high, low)].map(half).concat()
}

/// Christoffel's function: the reciprocal of the sum of `p_k(y)^2 / ∫ p_k^2`.
fn radau_weight(known: &Coefficients, y: &Ball) -> Ball {
    let one = Ball::one(y.precision());
    let steps = ratios(known, y).into_iter().zip(&known.beta[1..]).rev();
    &known.beta[0] / &steps.fold(one.clone(), |sum, (d, beta)| sum * &d.square() / beta + &one)
}
