//! Eigenvectors from the Schur form: β S u = α T u by back substitution, and then v = Z u.

use rayon::prelude::*;

use super::Schur;
use crate::dense::Matrix;
use crate::dense::number::{Pair, Real, complex_dot, largest};

impl<R: Real> Schur<R> {
    /// The eigenvectors as columns, each with 1 as its largest component.
    pub fn vectors(&self) -> Matrix<Pair<R>> {
        let size = self.s.rows();
        let columns: Vec<_> = (0..size).into_par_iter().map(|k| self.vector(k)).collect();
        Matrix::par_from_fn(size, size, |i, j| columns[j][i].clone())
    }

    /// The k-th eigenvalue as the ratio α : β.
    pub fn ratio(&self, k: usize) -> (Pair<R>, Pair<R>) {
        let beta = &self.t[(k, k)];
        let beta = if self.is_infinite(k) { beta.constant(0.0) } else { beta.clone() };
        (self.s[(k, k)].clone(), beta)
    }

    fn vector(&self, k: usize) -> Vec<Pair<R>> {
        let (alpha, beta) = self.ratio(k);
        let noise = beta.size() * &self.s_noise + &(alpha.size() * &self.t_noise);
        let mut u = vec![alpha.constant(0.0); k + 1];
        u[k] = alpha.constant(1.0);
        for i in (0..k).rev() {
            let tail = &u[i + 1..];
            let row_times_u = |m: &Matrix<Pair<R>>| complex_dot(&alpha, &m.row(i)[i + 1..], tail);
            let sum = alpha.times(&row_times_u(&self.t)).minus(&beta.times(&row_times_u(&self.s)));
            let gap = beta.times(&self.s[(i, i)]).minus(&alpha.times(&self.t[(i, i)]));
            if gap.size() > noise {
                u[i] = sum.over(&gap);
            } else if sum.size() > largest(tail.iter()) * &noise {
                // A repeated eigenvalue without a second vector: this one comes out parallel to
                // the first. With a second vector the sum vanishes too, and u_i stays zero.
                u[i] = sum.over_real(&noise);
            }
        }
        let v: Vec<_> =
            (0..self.z.rows()).map(|i| complex_dot(&alpha, self.z.row(i), &u)).collect();
        let larger = |x: Pair<R>, y: Pair<R>| if y.size() > x.size() { y } else { x };
        let pivot = v.iter().cloned().fold(alpha.constant(0.0), larger);
        v.iter().map(|component| component.over(&pivot)).collect()
    }
}
