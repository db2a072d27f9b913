//! Jacobi's method (1846): A V = B V D for symmetric n×n matrices with B definite, so that D is
//! real and Vᵀ B V = ±I.
//!
//! With ±B = L Lᵀ, plane rotations Q make C = ±L⁻¹ A L⁻ᵀ diagonal, and V = L⁻ᵀ Q. A sweep visits
//! all pairs of indices in the order of a round-robin tournament. The pairs of one round are
//! disjoint, so their rotations run in parallel, and the result does not depend on the threads.

use std::cmp::Ordering;

use rayon::prelude::*;
use rug::Float;

use super::cholesky::{factor, invert_lower};
use super::error::check_square;
use super::number::{Real, dot};
use super::{Error, Matrix};
use crate::interrupt::checkpoint;

/// Far more sweeps than a plain spectrum takes. The limit only bounds the time.
const SPARE_SWEEPS: usize = 60;

/// The solution of a definite pencil, from [`jacobi`].
#[derive(Clone, Debug)]
pub struct DefiniteEigen {
    solution: Solution<Float>,
}

impl DefiniteEigen {
    /// The eigenvalues, ascending.
    pub fn values(&self) -> &[Float] {
        &self.solution.values
    }

    /// V, whose columns are the eigenvectors in the order of the values.
    pub fn vectors(&self) -> &Matrix<Float> {
        &self.solution.vectors
    }

    /// Whether B is positive, so that Vᵀ B V = I. If not, Vᵀ B V = -I.
    pub fn is_positive(&self) -> bool {
        self.solution.positive
    }
}

/// Solves A V = B V D by Cholesky and cyclic Jacobi with `precision` bits, in O(n³) operations.
///
/// A and B are symmetric, and B is positive or negative definite. The result loses about
/// log₂ cond(B) bits; [`enclose_definite`](super::enclose_definite) bounds the error.
///
/// ```
/// use exactquad_eigen::dense::{Matrix, jacobi};
/// use rug::Float;
///
/// let matrix = |rows: [[i32; 2]; 2]| Matrix::from_fn(2, 2, |i, j| Float::with_val(200, rows[i][j]));
/// let eigen = jacobi(&matrix([[0, 2], [2, 0]]), &matrix([[1, 0], [0, 2]]), 200)?;
/// let root_two = Float::with_val(200, 2).sqrt();
/// assert!((root_two - &eigen.values()[1]).abs() < 1e-58);
/// # Ok::<(), exactquad_eigen::dense::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NotDefinite`] if Cholesky breaks down at this precision, [`Error::NotSymmetric`], and
/// those of bad arguments.
pub fn jacobi(
    a: &Matrix<Float>,
    b: &Matrix<Float>,
    precision: u32,
) -> Result<DefiniteEigen, Error> {
    check_square(&[a, b], precision, Float::is_finite)?;
    if !(a.is_symmetric_by(Float::eq) && b.is_symmetric_by(Float::eq)) {
        return Err(Error::NotSymmetric);
    }
    let round = |m: &Matrix<Float>| m.map(|entry| Float::with_val(precision, entry));
    Ok(DefiniteEigen { solution: solve(round(a), round(b))? })
}

#[derive(Clone, Debug)]
pub(super) struct Solution<R> {
    pub values: Vec<R>,
    pub vectors: Matrix<R>,
    pub positive: bool,
}

pub(super) fn solve<R: Real>(a: Matrix<R>, b: Matrix<R>) -> Result<Solution<R>, Error> {
    let size = a.rows();
    let like = a[(0, 0)].clone();
    let positive = b[(0, 0)] > 0.0;
    let signed = |m: Matrix<R>| if positive { m } else { m.map(|entry| -entry.clone()) };
    let (a, b) = (signed(a), signed(b));
    let inverse = invert_lower(&factor(b).map_err(|_| Error::NotDefinite)?);
    let lower = |i: usize| &inverse.row(i)[..=i];
    let half = Matrix::par_from_fn(size, size, |i, j| dot(&like, lower(i), a.row(j)));
    let mut c =
        Matrix::par_from_fn(size, size, |i, j| dot(&like, half.row(i.max(j)), lower(i.min(j))));
    if !c.iter().all(R::finite) {
        return Err(Error::NotFinite);
    }
    // Rotating the rows of L⁻¹ along with C turns it into Qᵀ L⁻¹ = Vᵀ.
    let mut rows = inverse;
    diagonalize(&mut c, &mut rows)?;
    let mut order: Vec<usize> = (0..size).collect();
    order.sort_by(|&i, &j| c[(i, i)].partial_cmp(&c[(j, j)]).unwrap_or(Ordering::Equal));
    Ok(Solution {
        values: order.iter().map(|&i| c[(i, i)].clone()).collect(),
        vectors: Matrix::par_from_fn(size, size, |i, j| rows[(order[j], i)].clone()),
        positive,
    })
}

/// The rotation of the plane (p, q), with p < q.
struct Rotation<R> {
    p: usize,
    q: usize,
    cosine: R,
    sine: R,
}

impl<R: Real> Rotation<R> {
    /// The smaller of the two rotations that annihilate C_pq.
    fn annihilating(c: &Matrix<R>, p: usize, q: usize) -> Self {
        let off = &c[(p, q)];
        let half_gap = (c[(q, q)].clone() - &c[(p, p)]) / &off.constant(2.0);
        let radius = half_gap.hypotenuse(off);
        let divisor = if half_gap < 0.0 { half_gap - &radius } else { half_gap + &radius };
        let tangent = off.clone() / &divisor;
        let one = off.constant(1.0);
        let cosine = one.clone() / &one.hypotenuse(&tangent);
        Self { p, q, sine: tangent * &cosine, cosine }
    }

    #[inline]
    fn apply(&self, x: &mut R, y: &mut R, [from_x, from_y]: &mut [R; 2]) {
        from_x.set_product(&self.sine, x);
        from_y.set_product(&self.sine, y);
        *x *= &self.cosine;
        *x -= from_y;
        *y *= &self.cosine;
        *y += from_x;
    }

    fn scratch(&self) -> [R; 2] {
        [self.sine.clone(), self.sine.clone()]
    }

    fn apply_to_rows(&self, x: &mut [R], y: &mut [R]) {
        let mut scratch = self.scratch();
        x.iter_mut().zip(y).for_each(|(x, y)| self.apply(x, y, &mut scratch));
    }
}

fn diagonalize<R: Real>(c: &mut Matrix<R>, rows: &mut Matrix<R>) -> Result<(), Error> {
    let size = c.rows();
    let norm = c.iter().map(R::absolute).fold(c[(0, 0)].constant(0.0), R::larger);
    // Entries below an eighth of the rounding error of the largest are left alone.
    let negligible = norm.epsilon() * &norm / &norm.constant(8.0);
    // Convergence is quadratic after about log n sweeps; a cluster may add a few for each of its
    // members, and each level of a graded spectrum a few more.
    for _ in 0..SPARE_SWEEPS + 4 * size + norm.bits() as usize / 8 {
        let mut converged = true;
        for round in 0..size {
            checkpoint();
            let rotations: Vec<_> = (0..size)
                .map(|p| (p, (round + size - p) % size))
                .filter(|&(p, q)| p < q && c[(p, q)].absolute() > negligible)
                .map(|(p, q)| Rotation::annihilating(c, p, q))
                .collect();
            if !rotations.is_empty() {
                converged = false;
                rotate(c, rows, &rotations);
            }
        }
        if converged {
            return Ok(());
        }
    }
    Err(Error::NoConvergence)
}

/// Replaces C by Jᵀ C J and `rows` by Jᵀ `rows`, where J is the product of disjoint rotations.
fn rotate<R: Real>(c: &mut Matrix<R>, rows: &mut Matrix<R>, rotations: &[Rotation<R>]) {
    let size = c.rows();
    let mut partner: Vec<_> = c.rows_mut().zip(rows.rows_mut()).map(Some).collect();
    let mut take = |i: usize| partner[i].take().expect("the pairs of a round are disjoint");
    let pairs: Vec<_> = rotations.iter().map(|turn| (turn, take(turn.p), take(turn.q))).collect();
    let resting: Vec<_> = partner.into_iter().flatten().collect();
    let rotate_columns = |row: &mut [R]| {
        let mut scratch = rotations[0].scratch();
        for turn in rotations {
            let (head, tail) = row.split_at_mut(turn.q);
            turn.apply(&mut head[turn.p], &mut tail[0], &mut scratch);
        }
    };
    let pairs = pairs.into_par_iter().with_min_len(R::rows_per_task(3 * size));
    pairs.for_each(|(turn, (c_p, rows_p), (c_q, rows_q))| {
        turn.apply_to_rows(c_p, c_q);
        turn.apply_to_rows(rows_p, rows_q);
        rotate_columns(c_p);
        rotate_columns(c_q);
        c_p[turn.q] = turn.sine.constant(0.0);
        c_q[turn.p] = turn.sine.constant(0.0);
    });
    let resting = resting.into_par_iter().with_min_len(R::rows_per_task(rotations.len()));
    resting.for_each(|(c_row, _)| rotate_columns(c_row));
}
