//! The recurrence of a measure times or over a polynomial, by the theorems of Christoffel and Uvarov
//! (Gautschi 2004, section 2.4), and with it rules that have fixed nodes.
//!
//! With `F` the product of `x - y` over the fixed nodes `y`, the free nodes are the Gauss nodes of
//! the measure times `F`. That measure has one sign if no `y` is inside the interval.

use super::Coefficients;
use super::chebyshev::{self, ModifiedMoments, Reference};
use crate::{Ball, Magnitude};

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
pub fn times_factors(known: &Coefficients, nodes: &[Ball]) -> Coefficients {
    nodes.iter().fold(known.clone(), times_factor)
}

/// The product of `x - y` over `nodes`.
pub fn product_at(x: &Ball, nodes: &[Ball]) -> Ball {
    nodes.iter().fold(Ball::one(x.precision()), |product, y| product * &(x - y))
}

/// The weights of the fixed nodes. `known` has all the coefficients that determine the rule.
///
/// Times the factors of some fixed nodes, the rule is the one for the measure times those factors
/// with the other nodes fixed. Halving the nodes thus leads to Radau rules.
pub fn weights(known: &Coefficients, nodes: &[Ball]) -> Vec<Ball> {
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

/// The first `count` coefficients for the measure divided by `x - pole`. The measure has one sign,
/// and `end` lies between its support and the pole.
///
/// They follow from the ratios `r_k` of consecutive integrals of `p_k / (pole - x)`, which obey
/// `r_(k-1) = beta_k / (pole - alpha_k - r_k)`. Run backwards, this forgets its start.
pub fn divide(known: &Coefficients, pole: &Ball, end: &Ball, count: usize) -> Coefficients {
    let Coefficients { alpha, beta } = known;
    let precision = pole.precision();
    // The last r_k lies between 0 and p_(k+1)(end) / p_k(end).
    let bound = alpha
        .iter()
        .zip(beta)
        .skip(1)
        .fold(end - &alpha[0], |pivot, (alpha, beta)| (end - alpha) - &(beta / &pivot));
    let half = bound.mul_pow2(-1);
    let spread: Magnitude = half.abs_upper();
    let mut ratio = half.rounded_to(precision).widened(spread);
    // ratios[k] = r_(k-1)
    let mut ratios = vec![Ball::zero(2); count + 1];
    for k in (0..alpha.len()).rev() {
        ratio = &beta[k] / &((pole - &alpha[k]) - &ratio);
        if k <= count {
            ratios[k] = ratio.clone();
        }
    }
    let pair = |k: usize| match k {
        0 => (&alpha[0] + &ratios[1], -&ratios[0]),
        _ => (&ratios[k + 1] - &ratios[k] + &alpha[k], &beta[k - 1] * &ratios[k] / &ratios[k - 1]),
    };
    let (alpha, beta) = (0..count).map(pair).unzip();
    Coefficients { alpha, beta }
}

/// The coefficients that `count` moments of the measure times a polynomial determine. In the
/// measure's own polynomials all but the first few of those moments vanish.
pub fn multiply(
    mut known: Coefficients,
    polynomial: &[Ball],
    count: usize,
    precision: u32,
) -> Coefficients {
    if let [constant] = polynomial {
        known.beta[0] *= constant;
        return known;
    }
    // Horner's rule in that basis, where x p_l = p_(l+1) + alpha_l p_l + beta_l p_(l-1).
    let mut values: Vec<Ball> = Vec::new();
    for coefficient in polynomial.iter().rev() {
        let mut next = [&[coefficient.rounded_to(precision)], &values[..]].concat();
        for (l, value) in values.iter().enumerate() {
            next[l].add_mul(&known.alpha[l], value);
            if l > 0 {
                next[l - 1].add_mul(&known.beta[l], value);
            }
        }
        values = next;
    }
    let mut norm = Ball::one(precision);
    for (value, beta) in values.iter_mut().zip(&known.beta) {
        norm *= beta;
        *value *= &norm;
    }
    values.truncate(count);
    let moments = ModifiedMoments { reference: Reference::Recurrence(&known), values, count };
    chebyshev::recurrence(moments, None, precision, &|_| ())
}

/// Adds the last `alpha`, which `known` lacks, so that `y` is an eigenvalue (Golub 1973). The matrix
/// stays symmetric wherever `y` lies.
pub fn radau(mut known: Coefficients, y: &Ball) -> Coefficients {
    let last =
        known.beta.last().zip(ratios(&known, y).pop()).map(|(beta, ratio)| y - &(beta / &ratio));
    known.alpha.push(last.unwrap_or_else(|| y.clone()));
    known
}
