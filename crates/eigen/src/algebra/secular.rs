//! Proposes all roots of a monic polynomial at once: Aberth's iteration (1973) in `f64` on a secular
//! equation, which is made again at the new points until they stand still (Bini and Robol 2014).
//!
//! With `W_j = p(z_j) / prod (z_j - z_k)`, p is `prod (x - z_j)` times `1 + sum W_j / (x - z_j)`. Unlike
//! the coefficients of p, that form is well conditioned once the `z_j` are near the roots.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rayon::prelude::*;
use rug::Complex;
use rug::ops::Pow;

use super::gaps::{RANGE, to_double};
use super::horner::{Horner, modulus};
use super::weierstrass::corrections;
use crate::ComplexBall;

/// About the bits that the proposals have right.
pub(super) const PROPOSED_BITS: u32 = 80;
/// A point that moves by less than this share of the distance to its neighbour has arrived.
const STILL: f64 = 1e-8;
/// Each secular equation makes up for about 50 bits by which the points were ill conditioned, and a
/// start of the wrong shape is so by a few bits a root.
const LEAST_EQUATIONS: usize = 12;
const ROOTS_PER_EQUATION: usize = 8;
/// Aberth's iteration converges cubically; a root that has far to go goes on in the next equation.
const MOST_SWEEPS: usize = 40;
/// This power of a root at twice the distance of the others outweighs thousands of them.
const POWERS: usize = 16;
/// A sum that is below this share of its terms' moduli is rounding noise.
const NOISE: f64 = 64.0 * f64::EPSILON;

/// `None` if the roots are too close, too large or too small for `f64`.
pub(super) fn propose(p: &[ComplexBall]) -> Option<Vec<Complex>> {
    let horner = Horner::new(p);
    let mut points = ellipse(p, &horner)?;
    let aims: Vec<_> = (0..points.len()).map(|i| (i, 2 * f64::MANTISSA_DIGITS)).collect();
    for _ in 0..LEAST_EQUATIONS + p.len() / ROOTS_PER_EQUATION {
        let exact: Vec<Complex> =
            points.iter().map(|z| Complex::with_val(53, (z.re, z.im))).collect();
        let equation =
            Secular::new(&points, &corrections(&horner, &exact, &aims, f64::MANTISSA_DIGITS)?)?;
        let moves = equation.solve();
        let has_arrived = |i: usize| {
            let others = points[..i].iter().chain(&points[i + 1..]);
            let gap = others.map(|z| (points[i] - z).l1_norm()).fold(RANGE, f64::min);
            moves[i].l1_norm() < STILL * gap
        };
        if (0..points.len()).into_par_iter().all(has_arrived) {
            let moved =
                |(z, step): (Complex, &Complex64)| Complex::with_val(128, (step.re, step.im)) + z;
            return Some(exact.into_iter().zip(&moves).map(moved).collect());
        }
        points.iter_mut().zip(moves).for_each(|(z, step)| *z += step);
    }
    None
}

/// Points with the mean and the variance of the roots, and with their geometric mean distance from
/// that mean. For roots on a segment the ellipse is thin, and for roots on a circle it is the circle.
fn ellipse(p: &[ComplexBall], horner: &Horner) -> Option<Vec<Complex64>> {
    let (bits, sums) = (p[0].precision(), power_sums(p));
    // A signed weight often has one node far outside, which would stretch the ellipse. It rules the
    // high power sums, so their ratio gives it (Bernoulli's method).
    let far = sums[POWERS].clone() / &sums[POWERS - 1];
    let share = to_double(&(far.clone().pow(POWERS as u32) / &sums[POWERS]));
    let far = ((share - 1.0).l1_norm() < 0.5).then_some(far);
    let n = p.len() - 1 - far.iter().len();
    let mean_power =
        |k: usize| far.iter().fold(sums[k].clone(), |sum, far| sum - far.clone().pow(k as u32)) / n;
    let mean = mean_power(1);
    let variance = mean_power(2) - mean.clone().square();
    let at_mean = horner.value(&mean, horner.sums(&mean), bits).mid();
    let at_mean = far.iter().fold(at_mean, |value, far| value / (mean.clone() - far));
    let (mean, half) = (to_double(&mean), to_double(&variance) / 2.0);
    let thinnest = half.norm_sqr().sqrt().sqrt() * (1.0 + 2.0 / n as f64);
    let radius = (modulus(&at_mean).log2() / n as f64).exp2().max(thinnest);
    let point = |k: usize| {
        // The offset keeps the points from sharing a symmetry of the polynomial.
        let (sine, cosine) = (TAU * (k as f64 + 0.3) / n as f64).sin_cos();
        let turn = Complex64::new(cosine, sine) * radius;
        mean + turn + half / turn
    };
    (RANGE.recip()..RANGE)
        .contains(&radius)
        .then(|| (0..n).map(point).chain(far.iter().map(to_double)).collect())
}

/// The sums of the roots' powers up to [`POWERS`], by Newton's identities.
fn power_sums(p: &[ComplexBall]) -> Vec<Complex> {
    let (n, bits) = (p.len() - 1, p[0].precision());
    let mut sums = vec![Complex::with_val(bits, n)];
    for k in 1..=POWERS {
        let term = |i: usize| {
            p[n - i].mid() * if i == k { Complex::with_val(bits, k) } else { sums[k - i].clone() }
        };
        sums.push((1..=k.min(n)).fold(Complex::new(bits), |sum, i| sum - term(i)));
    }
    sums
}

/// `constant + sum weights_j / (x - poles_j)`, scaled into the range of `f64`.
struct Secular<'a> {
    poles: &'a [Complex64],
    weights: Vec<Complex64>,
    constant: f64,
}

impl<'a> Secular<'a> {
    fn new(poles: &'a [Complex64], corrections: &[Complex]) -> Option<Self> {
        let largest = corrections.iter().filter_map(|w| modulus(w).exponent()).fold(0, i64::max);
        let shift = i32::try_from(largest).ok()?;
        let weights = corrections.iter().map(|w| to_double(&(w.clone() >> shift))).collect();
        Some(Self { poles, weights, constant: f64::from(-shift).exp2() })
    }

    /// How far each root is from its pole.
    fn solve(&self) -> Vec<Complex64> {
        let mut moves = vec![Complex64::default(); self.poles.len()];
        let mut moving: Vec<usize> = (0..moves.len()).collect();
        for _ in 0..MOST_SWEEPS {
            crate::interrupt::checkpoint();
            let steps: Vec<_> =
                moving.par_iter().filter_map(|&i| Some((i, self.step(i, &moves)?))).collect();
            steps.iter().for_each(|&(i, step)| moves[i] -= step);
            moving = steps.into_iter().map(|(i, _)| i).collect();
        }
        moves
    }

    /// Aberth's correction of root i, or `None` if it is a root as far as `f64` can tell.
    fn step(&self, i: usize, moves: &[Complex64]) -> Option<Complex64> {
        let (mut sum, mut size) = (Complex64::from(self.constant), self.constant);
        let (mut slope, mut repulsion) = (Complex64::default(), Complex64::default());
        for j in (0..moves.len()).filter(|&j| j != i) {
            let offset = self.poles[i] - self.poles[j] + moves[i];
            let inverse = offset.inv();
            let term = self.weights[j] * inverse;
            (sum, size, slope) = (sum + term, size + term.l1_norm(), slope - term * inverse);
            repulsion += inverse - (offset - moves[j]).inv();
        }
        // The equation times the distance from its own pole, which is smooth there.
        let value = moves[i] * sum + self.weights[i];
        let noise = NOISE * (moves[i].l1_norm() * size + self.weights[i].l1_norm());
        // Dividing by the modulus first keeps the squares in range.
        let scale = value.l1_norm();
        let step = ((sum + moves[i] * slope) / scale / (value / scale) + repulsion).inv();
        (scale > noise && step.l1_norm() < RANGE).then_some(step)
    }
}
