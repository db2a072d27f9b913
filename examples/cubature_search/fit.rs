//! Levenberg-Marquardt on the moment equations, with the damping of Nielsen (1999).

use crate::basis::{Basis, add_multiple, dot};
use crate::orbit::Orbit;

/// A squared residual below this is a root, to rounding.
pub const SOLVED: f64 = 1e-24;
/// A fit ends if so many steps have not cut the squared residual to `PROGRESS` of what it was.
const WINDOW: usize = 8;
const PROGRESS: f64 = 0.9;

pub struct Fit<'a> {
    basis: &'a Basis,
    rule: &'a mut [Orbit],
    width: usize,
}

/// Solves (A + damping I) x = b by Cholesky's method, reading the upper triangle of A.
fn solve(mut a: Vec<f64>, damping: f64, mut b: Vec<f64>) -> Vec<f64> {
    let n = b.len();
    for k in 0..n {
        let (done, rest) = a.split_at_mut((k + 1) * n);
        let row = &mut done[k * n..];
        row[k] += damping;
        for (i, below) in (k + 1..n).zip(rest.chunks_mut(n)) {
            let factor = -row[i] / row[k];
            add_multiple(&mut below[aligned(i)..], factor, &row[aligned(i)..]);
            b[i] += factor * b[k];
        }
    }
    for k in (0..n).rev() {
        b[k] = (b[k] - dot(&a[k * n + k + 1..(k + 1) * n], &b[k + 1..])) / a[k * n + k];
    }
    b
}

/// Rows are worked from a multiple of four, which costs a few idle entries and keeps the loops in vectors.
fn aligned(column: usize) -> usize {
    column / 4 * 4
}

impl<'a> Fit<'a> {
    /// Orbits without a weight get one from the Christoffel function.
    pub fn new(basis: &'a Basis, rule: &'a mut [Orbit]) -> Fit<'a> {
        let rows = basis.evaluate(rule);
        let width = rows.len() / basis.len();
        let mut first = 0;
        for orbit in rule.iter_mut() {
            if orbit.unknowns[0] == 0.0 {
                orbit.set_weight(
                    1.0 / rows.chunks(width).map(|row| row[first] * row[first]).sum::<f64>(),
                );
            }
            first += orbit.shape.repeats.len();
        }
        Fit { basis, rule, width }
    }

    /// The residual and the Jacobian, by rows.
    fn linearise(&self, rule: &[Orbit]) -> (Vec<f64>, Vec<f64>) {
        let (mut weights, mut factors) = (Vec::new(), Vec::new());
        for orbit in rule {
            let (weight, slope) = orbit.weight();
            for part in 0..orbit.shape.repeats.len() {
                weights.push(if part == 0 { weight } else { 0.0 });
                factors.push(if part == 0 { slope } else { weight });
            }
        }
        let mut rows = self.basis.evaluate(rule);
        let mut residual: Vec<f64> =
            rows.chunks(self.width).map(|row| dot(row, &weights)).collect();
        residual[0] -= 1.0;
        rows.chunks_mut(self.width)
            .for_each(|row| row.iter_mut().zip(&factors).for_each(|(x, factor)| *x *= factor));
        (residual, rows)
    }

    /// Moves the rule to a local minimum, and returns the squared residual there.
    pub fn run(self) -> f64 {
        let n = self.width;
        let (mut residual, mut jacobian) = self.linearise(self.rule);
        let mut size = dot(&residual, &residual);
        let (mut damping, mut before) = (1.0, f64::INFINITY);
        while size > SOLVED && size < PROGRESS * before {
            before = size;
            for _ in 0..WINDOW {
                let (mut normal, mut descent) = (vec![0.0; n * n], vec![0.0; n]);
                for (row, r) in jacobian.chunks(n).zip(&residual) {
                    add_multiple(&mut descent, -r, row);
                    for (i, target) in normal.chunks_mut(n).enumerate() {
                        add_multiple(&mut target[aligned(i)..], row[i], &row[aligned(i)..]);
                    }
                }
                let step = solve(normal, damping, descent.clone());
                let mut moved = self.rule.to_vec();
                let unknowns = moved
                    .iter_mut()
                    .flat_map(|orbit| &mut orbit.unknowns[..orbit.shape.repeats.len()]);
                unknowns.zip(&step).for_each(|(unknown, step)| *unknown += step);
                let trial = self.linearise(&moved);
                let trial_size = dot(&trial.0, &trial.0);
                if trial_size < size {
                    let gain =
                        (size - trial_size) / (dot(&step, &descent) + damping * dot(&step, &step));
                    damping *= (1.0 - (2.0 * gain - 1.0).powi(3)).max(0.2);
                    self.rule.copy_from_slice(&moved);
                    ((residual, jacobian), size) = (trial, trial_size);
                } else {
                    damping *= 5.0;
                }
            }
        }
        size
    }
}
