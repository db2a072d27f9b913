//! Starting values from the QZ algorithm.

use rug::Float;

use super::pencil::{Approximation, Pencil};
use super::search::{Method, Reduction};
use crate::ComplexBall;
use crate::dense::elimination::Elimination;
use crate::dense::number::{Pair, Real, complex_dot, largest};
use crate::dense::qz::Schur;
use crate::dense::{Error, Matrix};

/// For any pencil whose B is invertible.
pub(super) struct General;

impl Method for General {
    type Entry = ComplexBall;

    fn start<R: Real>(
        pencil: &Pencil<ComplexBall>,
        precision: u32,
    ) -> Option<Approximation<ComplexBall>> {
        let size = pencil.size();
        let b = midpoints::<R>(&pencil.b, precision);
        let schur = Schur::of(midpoints(&pencil.a, precision), b.clone()).ok()?;
        let value = |k| {
            let (alpha, beta) = schur.ratio(k);
            Some(alpha.over(&beta)).filter(Pair::finite)
        };
        let values: Vec<Pair<R>> = (0..size).map(value).collect::<Option<_>>()?;
        let real_pencil = pencil.is_real();
        let real: Vec<bool> = (0..size).map(|j| real_pencil && looks_real(&values, j)).collect();
        let settle = |j: usize, z: Pair<R>| if real[j] { Pair::real(z.re) } else { z };

        let right = schur.vectors().transpose().update(|j, _, entry| settle(j, entry));
        let images =
            Matrix::par_from_fn(size, size, |i, j| complex_dot(&values[0], b.row(i), right.row(j)));
        let left = Elimination::of(images).ok()?.inverse();
        // Left and right vectors of equal size share the error bounds evenly among the discs.
        let balance = |j| (largest(left.row(j).iter()) / &largest(right.row(j).iter())).root();
        let factors: Vec<R> = (0..size).map(balance).collect();
        Some(Approximation {
            values: values.into_iter().enumerate().map(|(j, z)| exact(&settle(j, z))).collect(),
            right: right.update(|j, _, entry| exact(&entry.times_real(&factors[j]))),
            left: Some(left.update(|j, _, entry| exact(&settle(j, entry).over_real(&factors[j])))),
        })
    }

    fn reduction(b: &Matrix<ComplexBall>, precision: u32) -> Result<Reduction<ComplexBall>, Error> {
        let Elimination { p, pivots, q_transposed } =
            Elimination::<Float>::of(midpoints(b, precision)).map_err(|_| Error::NotSeparated)?;
        let roots: Vec<Float> = pivots.iter().map(|pivot| pivot.modulus().sqrt()).collect();
        let scaled = |m: Matrix<Pair<Float>>| m.update(|i, _, z| exact(&z.over_real(&roots[i])));
        Ok(Reduction { p: Some(scaled(p)), q_transposed: scaled(q_transposed) })
    }
}

/// Whether an eigenvalue of a real pencil is nearer to its own conjugate than any other is.
fn looks_real<R: Real>(values: &[Pair<R>], j: usize) -> bool {
    let distance = |k: usize| values[j].conjugate().minus(&values[k]).size();
    let own = distance(j);
    (0..values.len()).all(|k| distance(k) >= own)
}

fn midpoints<R: Real>(m: &Matrix<ComplexBall>, precision: u32) -> Matrix<Pair<R>> {
    m.map(|entry| Pair::from_floats(entry.re.mid(), entry.im.mid(), precision))
}

fn exact<R: Real>(z: &Pair<R>) -> ComplexBall {
    ComplexBall::exact(z.to_complex())
}
