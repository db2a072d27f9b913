//! Starting values from Cholesky and Jacobi, and the proof that a matrix is not definite.

use rug::Float;

use super::pencil::{Approximation, Pencil};
use super::search::{Method, Reduction};
use crate::dense::cholesky::{Breakdown, factor, invert_lower};
use crate::dense::number::Real;
use crate::dense::{Error, Matrix, jacobi};
use crate::{Ball, Magnitude};

/// For pencils whose B should be positive definite.
pub(super) struct Definite;

impl Method for Definite {
    type Entry = Ball;

    fn start<R: Real>(pencil: &Pencil<Ball>, precision: u32) -> Option<Approximation<Ball>> {
        let solution =
            jacobi::solve::<R>(midpoints(&pencil.a, precision), midpoints(&pencil.b, precision));
        let solution = solution.ok().filter(|solution| solution.positive)?;
        let exact = |value: &R| Ball::exact(value.to_float());
        Some(Approximation {
            values: solution.values.iter().map(exact).collect(),
            right: solution.vectors.transpose().map(exact),
            left: None,
        })
    }

    fn reduction(b: &Matrix<Ball>, precision: u32) -> Result<Reduction<Ball>, Error> {
        match factor::<Float>(midpoints(b, precision)) {
            Ok(l) => {
                let q_transposed = invert_lower(&l).update(|_, _, entry| Ball::exact(entry));
                Ok(Reduction { p: None, q_transposed })
            }
            Err(_) if is_not_positive(b, precision) && is_not_positive(&negated(b), precision) => {
                Err(Error::NotDefinite)
            }
            Err(_) => Err(Error::NotSeparated),
        }
    }
}

pub(super) fn negated(m: &Matrix<Ball>) -> Matrix<Ball> {
    m.map(|entry| -entry)
}

fn midpoints<R: Real>(m: &Matrix<Ball>, precision: u32) -> Matrix<R> {
    m.map(|entry| R::from_float(entry.mid(), precision))
}

/// True only if some u ≠ 0 has uᵀ B u ≤ 0 for every B in the balls, which are balanced.
fn is_not_positive(b: &Matrix<Ball>, precision: u32) -> bool {
    let size = b.rows();
    let at_most_zero = |value: &Ball| value.is_negative() || value.is_zero();
    if (0..size).any(|i| at_most_zero(&b[(i, i)])) {
        return true;
    }
    // A breakdown on B + τ I gives uᵀ B u ≤ -τ |u|² but for rounding. This τ outweighs the radii and
    // the roundings, which are up to n times those of one entry, and 16 times leaves a margin.
    let count = Magnitude::from_u64(size as u64);
    let radius = b.iter().map(Ball::radius).max().unwrap_or(Magnitude::ZERO);
    let tau = ((radius + count.mul_pow2(-i64::from(precision))) * count).mul_pow2(4).to_float();
    let mut raised: Matrix<Float> = midpoints(b, precision);
    (0..size).for_each(|i| raised[(i, i)] += &tau);
    let Err(Breakdown(u)) = factor(raised) else { return false };
    // One component of u is exactly 1.
    let u: Vec<Ball> = u.into_iter().map(Ball::exact).collect();
    let dot_u = |x: &[Ball]| {
        let mut sum = Ball::zero(precision);
        x.iter().zip(&u).for_each(|(x, u)| sum.add_mul(x, u));
        sum
    };
    let image: Vec<Ball> = (0..size).map(|i| dot_u(b.row(i))).collect();
    at_most_zero(&dot_u(&image))
}
