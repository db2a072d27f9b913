//! Gauss rules from the symmetric tridiagonal matrix of a three-term recurrence, in O(n) a node.
//!
//! The n by n matrix `J` has `alpha_k` on its diagonal and `b_k = sqrt(beta_k)` beside it. Its
//! eigenvalues are the nodes, and a weight is `beta_0 v_0^2` for the unit eigenvector `v`
//! (Golub and Welsch, 1969). `docs/proofs/recurrence.md` derives every bound.

mod certify;
mod fixed;
mod fold;
mod isolate;
mod model;
mod plain;
mod refine;
mod scaled;
#[cfg(test)]
mod step_tests;
mod sturm;
mod sweep;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use crate::{Ball, Magnitude};
use scaled::Scaled;

/// Why coefficients do not make a [`JacobiMatrix`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum JacobiMatrixError {
    /// The two lists are empty or differ in length.
    #[error("a Jacobi matrix needs equally many alpha and beta, and at least one of each")]
    Shape,
    /// Coefficient `k` is the whole line, or too near the ends of MPFR's exponent range.
    #[error("alpha_{0} or beta_{0} is unbounded or out of range")]
    OutOfRange(usize),
    /// `beta_k` is not proved positive.
    #[error("beta_{0} is not proved to be positive")]
    NotPositive(usize),
}

/// Enclosures of a node and of its weight.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GaussPoint {
    /// The node.
    pub node: Ball,
    /// The weight.
    pub weight: Ball,
}

/// The Jacobi matrix of the recurrence `p_(k+1) = (x - alpha_k) p_k - beta_k p_(k-1)`.
///
/// Results hold for every choice of coefficients within the balls.
///
/// ```
/// use exactquad_eigen::{Ball, JacobiMatrix, rug::Rational};
/// // The 3-node Gauss-Legendre rule has the weights 5/9, 8/9, 5/9.
/// let beta = [(2, 1), (1, 3), (4, 15)].map(|b| Ball::with_val(200, Rational::from(b)));
/// let matrix = JacobiMatrix::symmetric(Ball::zero(200), beta.to_vec())?;
/// let rule = matrix.gauss(0..3, 150);
/// assert!(rule[1].node.is_zero());
/// assert!(rule[2].weight.contains_rational(&Rational::from((5, 9))));
/// assert!(rule[2].weight.accuracy() >= 150);
/// # Ok::<(), exactquad_eigen::JacobiMatrixError>(())
/// ```
#[derive(Clone, Debug)]
pub struct JacobiMatrix {
    alpha: Vec<Ball>,
    beta: Vec<Ball>,
    /// Whether all `alpha` stand for one number.
    symmetric: bool,
}

/// Binary exponents stay below this, so that products of a few numbers are within MPFR's range.
const EXPONENT_LIMIT: i64 = 1 << 26;

/// Called with the number of rows just finished.
type Progress<'a> = &'a (dyn Fn(usize) + Sync);

impl JacobiMatrix {
    /// The matrix of these coefficients. `beta[0]` is the mass, of either sign.
    ///
    /// # Errors
    /// Unless the lists have one length, are bounded, and `beta[1..]` is proved positive.
    pub fn new(alpha: Vec<Ball>, beta: Vec<Ball>) -> Result<Self, JacobiMatrixError> {
        if alpha.is_empty() || alpha.len() != beta.len() {
            return Err(JacobiMatrixError::Shape);
        }
        let limit = Magnitude::pow2(EXPONENT_LIMIT);
        for (k, (a, b)) in alpha.iter().zip(&beta).enumerate() {
            if k > 0 && !b.is_positive() {
                return Err(JacobiMatrixError::NotPositive(k));
            }
            let in_range =
                k == 0 || (b.abs_upper() < limit && b.abs_lower() * limit > Magnitude::ONE);
            if !(in_range && a.abs_upper() < limit && b.is_finite()) {
                return Err(JacobiMatrixError::OutOfRange(k));
            }
        }
        let symmetric = alpha.iter().all(|a| a.is_exact() && a.mid() == alpha[0].mid());
        Ok(Self { alpha, beta, symmetric })
    }

    /// The matrix whose `alpha_k` are all one number in `centre`. Its rule costs a quarter as much,
    /// and for odd n the middle node is `centre` itself.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn symmetric(centre: Ball, beta: Vec<Ball>) -> Result<Self, JacobiMatrixError> {
        Ok(Self { symmetric: true, ..Self::new(vec![centre; beta.len()], beta)? })
    }

    /// The number of rows, and of nodes.
    pub fn size(&self) -> usize {
        self.alpha.len()
    }

    /// Encloses the given rows of the Gauss rule, whose nodes ascend from row 0.
    ///
    /// If the coefficients are accurate enough, each weight has `bits` correct bits however small
    /// it is, and each node errs by at most `2^-bits` of the distance to the next. Nodes closer than
    /// about `2^-bits` of the rule's width are not told apart, and their weights are only known to
    /// lie between zero and the mass. The cost is O(n) multiplications a row, on all cores.
    ///
    /// # Panics
    /// If a row is not below [`size`](Self::size).
    pub fn gauss(&self, rows: impl IntoIterator<Item = usize>, bits: u32) -> Vec<GaussPoint> {
        self.gauss_with_progress(rows, bits, &|_| ())
    }

    /// As [`gauss`](Self::gauss), calling `progress` with the number of rows just finished.
    ///
    /// # Panics
    /// If a row is not below [`size`](Self::size).
    pub fn gauss_with_progress(
        &self,
        rows: impl IntoIterator<Item = usize>,
        bits: u32,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Vec<GaussPoint> {
        let rows: Vec<usize> = rows.into_iter().collect();
        assert!(rows.iter().all(|&row| row < self.size()), "a row is past the end of the rule");
        if self.symmetric && self.size() > 1 {
            fold::solve(&self.alpha[0], &self.beta, &rows, bits, progress)
        } else {
            solve(&self.alpha, &self.beta, &rows, bits, progress)
        }
    }
}

/// The rows of the rule for valid coefficients, without regard to symmetry.
fn solve(
    alpha: &[Ball],
    beta: &[Ball],
    rows: &[usize],
    bits: u32,
    progress: Progress,
) -> Vec<GaussPoint> {
    if alpha.len() == 1 {
        progress(rows.len());
        return vec![GaussPoint { node: alpha[0].clone(), weight: beta[0].clone() }; rows.len()];
    }
    let matrix = Scaled::new(alpha, beta);
    let cells = isolate::Cells::around(&matrix, rows, bits);
    let working = rows.iter().map(|&row| refine::working_precision(&cells, row, bits)).max();
    let working = working.unwrap_or(bits);
    let model = model::Model::new(&matrix, working);
    // The bounds above are in norm. Where the data limit them, bounds by entry can be far better.
    let corners = (matrix.uncertainty > Magnitude::pow2(-i64::from(bits)))
        .then(|| plain::Corners::new(alpha, beta, working));
    map_tasks(rows, alpha.len() * working as usize, |&row| {
        let (eigenvalue, share) = refine::eigenpair(&model, &cells, row, bits);
        let point = GaussPoint { node: matrix.unscale(&eigenvalue), weight: share * &beta[0] };
        let point = match &corners {
            Some(corners) => corners.sharpen(row, point),
            None => point,
        };
        progress(1);
        point
    })
}

/// The ball for a number of which only `0 <= x <= 1` is known.
fn unit_interval() -> Ball {
    Ball::one(32).mul_pow2(-1).widened(Magnitude::pow2(-1))
}

/// Maps on all cores, unless the work (`cost` an item, in steps times bits) is too small to share.
fn map_tasks<T: Sync, R: Send>(
    items: &[T],
    cost: usize,
    task: impl Fn(&T) -> R + Sync + Send,
) -> Vec<R> {
    // About a third of a millisecond.
    const WORTH_SHARING: usize = 1 << 19;
    if items.len().saturating_mul(cost) < WORTH_SHARING {
        items.iter().map(task).collect()
    } else {
        items.par_iter().with_max_len(1).map(task).collect()
    }
}
