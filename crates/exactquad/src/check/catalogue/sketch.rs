//! Rules in f64, to nine digits or more. They only propose: no verdict rests on them.

use std::f64::consts::PI;
use std::sync::LazyLock;

use rug::Float;

/// QL converges cubically, in two or three sweeps an eigenvalue.
const MOST_SWEEPS: usize = 50;
/// Far from overflow even when squared.
const RESCALE: f64 = 1e100;
/// A node this close to 0 or to ±1 is taken to be there.
const SNAP: f64 = 1e-13;
/// From here on, the expansions of J0's zeros and of J1 there are good to nine digits.
const FIRST_ASYMPTOTIC_ZERO: usize = 40;

/// Ascending nodes, and the logarithms of their weights.
pub(super) type Sketch = (Vec<f64>, Vec<f64>);

/// The monic recurrence p_(k+1) = (x - alpha_k) p_k - beta_k p_(k-1), where beta_0 is the mass.
#[derive(Clone)]
pub(super) struct Recurrence {
    pub alpha: Vec<f64>,
    pub beta: Vec<f64>,
}

impl Recurrence {
    fn from_fn(n: usize, mass: f64, terms: impl Fn(f64) -> (f64, f64)) -> Self {
        let (alpha, mut beta): (Vec<f64>, Vec<f64>) = (0..n).map(|k| terms(k as f64)).unzip();
        beta[0] = mass;
        Self { alpha, beta }
    }

    pub fn jacobi(a: f64, b: f64, n: usize) -> Self {
        let mass = (a + b + 1.0).exp2() * gamma(a + 1.0) * gamma(b + 1.0) / gamma(a + b + 2.0);
        Self::from_fn(n, mass, |k| {
            let s = 2.0 * k + a + b;
            // At k = 0 and k = 1 the general forms have a factor 0/0 for some parameters.
            let alpha = (b - a) / (s + 2.0) * if k == 0.0 { 1.0 } else { (a + b) / s };
            let ratio = if k == 1.0 { 1.0 } else { (k + a + b) / (s - 1.0) };
            (alpha, 4.0 * k * (k + a) * (k + b) * ratio / (s * s * (s + 1.0)))
        })
    }

    pub fn laguerre(a: f64, n: usize) -> Self {
        Self::from_fn(n, gamma(a + 1.0), |k| (2.0 * k + a + 1.0, k * (k + a)))
    }

    pub fn hermite(n: usize) -> Self {
        Self::from_fn(n, PI.sqrt(), |k| (0.0, k / 2.0))
    }

    /// Legendre's matrix, with the last row changed so that `end` is a node.
    pub fn radau(end: f64, n: usize) -> Self {
        let mut matrix = Self::jacobi(0.0, 0.0, n);
        matrix.alpha[n - 1] = end * n as f64 / (2 * n - 1) as f64;
        matrix
    }

    /// Legendre's matrix, with the last row changed so that -1 and 1 are nodes.
    pub fn lobatto(n: usize) -> Self {
        let mut matrix = Self::jacobi(0.0, 0.0, n);
        matrix.beta[n - 1] = (n - 1) as f64 / (2 * n - 3) as f64;
        matrix
    }

    /// Legendre's Jacobi-Kronrod matrix of n = 2m + 1 rows (Laurie 1997). Its trailing m rows have
    /// the leading m rows' eigenvalues, so the mixed moments of the two blocks vanish in column m.
    pub fn kronrod(n: usize) -> Self {
        let m = n / 2;
        let mut matrix = Self::jacobi(0.0, 0.0, n);
        let beta = &mut matrix.beta;
        // moments[k] is the mixed moment in row k of one antidiagonal; the odd ones are zero.
        let mut moments = vec![0.0; m + 1];
        moments[0] = 1.0;
        for half in 1..m {
            let earlier = std::mem::replace(&mut moments, vec![0.0; m + 1]);
            let step = |k: usize, beta: &[f64]| {
                let above = if k == 0 { 0.0 } else { beta[m + 1 + k] * earlier[k - 1] };
                above - beta[2 * half - 1 - k] * earlier[k]
            };
            if 2 * half < m {
                moments[half] = beta[m + 1 + half] * earlier[half - 1];
                for k in (0..half).rev() {
                    moments[k] = moments[k + 1] + step(k, beta);
                }
            } else {
                for k in 2 * half - m..half {
                    moments[k + 1] = moments[k] - step(k, beta);
                }
                beta[m + 1 + half] = moments[half] / earlier[half - 1];
            }
        }
        matrix
    }

    pub fn truncated(&self, n: usize) -> Option<Self> {
        Some(Self { alpha: self.alpha.get(..n)?.to_vec(), beta: self.beta.get(..n)?.to_vec() })
    }

    pub fn gauss(&self) -> Sketch {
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

/// At a positive multiple of 1/2.
fn gamma(x: f64) -> f64 {
    match x {
        ..0.75 => PI.sqrt(),
        ..1.25 => 1.0,
        _ => (x - 1.0) * gamma(x - 1.0),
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
pub(super) fn large_legendre(n: usize) -> Sketch {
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
