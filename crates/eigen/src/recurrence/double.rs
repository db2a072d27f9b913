//! Gauss rules in `f64`, to nine digits or more: Golub and Welsch's method (1969), and Olver's
//! expansion in Bessel zeros for large Legendre rules. They only propose: no verdict rests on them.

use std::f64::consts::PI;
use std::sync::LazyLock;

use rug::Float;

use super::Coefficients;

/// QL converges cubically, in two or three sweeps an eigenvalue.
const MOST_SWEEPS: usize = 50;
/// Far from overflow even when squared.
const RESCALE: f64 = 1e100;
/// A node this close to 0 or to ±1 is taken to be there.
const SNAP: f64 = 1e-13;
/// From here on, the expansions of J0's zeros and of J1 there are good to nine digits.
const FIRST_ASYMPTOTIC_ZERO: usize = 40;

/// Ascending nodes, and the logarithms of their weights.
pub type Approximation = (Vec<f64>, Vec<f64>);

impl Coefficients<f64> {
    pub fn gauss(&self) -> Approximation {
        let roots: Vec<f64> = self.beta.iter().map(|beta| beta.sqrt()).collect();
        let mut nodes = eigenvalues(self.alpha.clone(), &roots[1..]);
        for node in &mut nodes {
            if node.abs() < 1.0 + SNAP && (*node - node.round()).abs() < SNAP {
                *node = node.round();
            }
        }
        let inverses: Vec<f64> = roots.iter().map(|root| root.recip()).collect();
        // The weight is the mass over the sum of the squares of the orthonormal polynomials.
        let weight = |&x: &f64| {
            let (mut previous, mut current, mut sum, mut scale) = (0.0, 1.0, 1.0, 0.0);
            for k in 1..roots.len() {
                let next =
                    ((x - self.alpha[k - 1]) * current - roots[k - 1] * previous) * inverses[k];
                (previous, current, sum) = (current, next, sum + next * next);
                if current.abs() > RESCALE {
                    (previous, current) = (previous / RESCALE, current / RESCALE);
                    (sum, scale) = (sum / (RESCALE * RESCALE), scale + 2.0 * RESCALE.ln());
                }
            }
            (self.beta[0] / sum).ln() - scale
        };
        let weights = nodes.iter().map(weight).collect();
        (nodes, weights)
    }
}

/// Of a symmetric tridiagonal matrix, ascending, by QL with implicit shifts.
fn eigenvalues(mut d: Vec<f64>, off_diagonal: &[f64]) -> Vec<f64> {
    let n = d.len();
    let mut e = [off_diagonal, &[0.0]].concat();
    for first in 0..n {
        for _ in 0..MOST_SWEEPS {
            let is_split = |&k: &usize| e[k].abs() <= f64::EPSILON * (d[k].abs() + d[k + 1].abs());
            let last = (first..n - 1).find(is_split).unwrap_or(n - 1);
            if last == first {
                break;
            }
            let slope = (d[first + 1] - d[first]) / (2.0 * e[first]);
            let mut g = d[last] - d[first] + e[first] / (slope + slope.hypot(1.0).copysign(slope));
            let (mut sine, mut cosine, mut shift) = (1.0, 1.0, 0.0);
            for k in (first..last).rev() {
                let (bulge, kept) = (sine * e[k], cosine * e[k]);
                let length = (bulge * bulge + g * g).sqrt();
                e[k + 1] = length;
                (sine, cosine) = (bulge / length, g / length);
                let lower = d[k + 1] - shift;
                let mixed = (d[k] - lower) * sine + 2.0 * cosine * kept;
                shift = sine * mixed;
                d[k + 1] = lower + shift;
                g = cosine * mixed - kept;
            }
            d[first] -= shift;
            (e[first], e[last]) = (g, 0.0);
        }
    }
    d.sort_by(f64::total_cmp);
    d
}

/// Gauss-Legendre in O(n), for n above 256: the angles are Bessel zeros with one correction.
pub fn large_legendre(n: usize) -> Approximation {
    let rho = n as f64 + 0.5;
    let (mut nodes, mut weights) = (vec![0.0; n], vec![0.0; n]);
    for k in 0..n.div_ceil(2) {
        let (zero, slope_squared) = bessel_zero(k + 1);
        let angle = zero / rho;
        let (sine, cosine) = angle.sin_cos();
        let bend = (angle * cosine / sine - 1.0) / angle;
        let node = (angle + bend / (8.0 * rho * rho)).cos();
        let correction = 1.0 + (bend / angle + 1.0) / (8.0 * rho * rho);
        let weight = (2.0 * sine / (angle * slope_squared * rho * rho * correction)).ln();
        if 2 * k + 1 < n {
            (nodes[k], nodes[n - 1 - k]) = (-node, node);
        }
        (weights[k], weights[n - 1 - k]) = (weight, weight);
    }
    (nodes, weights)
}

/// The k-th zero of J0, and J1^2 there.
fn bessel_zero(k: usize) -> (f64, f64) {
    fn mcmahon(k: usize) -> f64 {
        let phase = (k as f64 - 0.25) * PI;
        phase + 1.0 / (8.0 * phase) - 31.0 / (384.0 * phase.powi(3))
    }
    static FIRST: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
        let j1 = |x: f64| Float::with_val(53, x).j1().to_f64();
        let newton = |x: f64| x + Float::with_val(53, x).j0().to_f64() / j1(x);
        let zeros = (1..FIRST_ASYMPTOTIC_ZERO).map(|k| newton(newton(mcmahon(k))));
        zeros.map(|zero| (zero, j1(zero).powi(2))).collect()
    });
    FIRST.get(k - 1).copied().unwrap_or_else(|| {
        let zero = mcmahon(k);
        (zero, 2.0 / (PI * zero) * (1.0 + 1.0 / (8.0 * zero * zero)))
    })
}
