//! The QZ algorithm (Moler and Stewart, 1973): A V = B V D for any complex n×n matrices. It never
//! inverts B.

mod schur;
mod vectors;

use rug::{Complex, Float};

pub(super) use self::schur::Schur;
use super::balance::Balance;
use super::elimination::{Elimination, exponent, is_finite};
use super::error::check_square;
use super::number::{Pair, Real, largest};
use super::{Error, Matrix};

/// Arbitrary points of size near 1, off the axes, where a regular pencil is unlikely to lose rank.
const GENERIC_POINTS: [(f64, f64); 2] = [(0.613, 0.377), (-0.291, -0.859)];

/// The solution of a general pencil, from [`qz`].
#[derive(Clone, Debug)]
pub struct GeneralEigen {
    values: Vec<Option<Complex>>,
    vectors: Matrix<Complex>,
}

impl GeneralEigen {
    /// The eigenvalues in no particular order. `None` is an infinite one, whose vector has B v = 0.
    pub fn values(&self) -> &[Option<Complex>] {
        &self.values
    }

    /// V, whose columns are the eigenvectors in the order of the values, at no particular scale.
    pub fn vectors(&self) -> &Matrix<Complex> {
        &self.vectors
    }
}

/// Solves A V = B V D by the QZ algorithm with `precision` bits, in O(n³) operations.
///
/// The matrices may be real or complex, and B may be indefinite or singular. The result is exact
/// for a pencil within a few roundings of the given one, after its rows and columns are scaled.
/// What it calls infinite, singular or defective is so for such a pencil;
/// [`enclose`](super::enclose) proves its results.
///
/// ```
/// use exactquad_eigen::dense::{Matrix, qz};
/// use rug::Complex;
///
/// let matrix = |rows: [[i32; 2]; 2]| Matrix::from_fn(2, 2, |i, j| Complex::with_val(200, rows[i][j]));
/// // det(A - x B) = -2 - 4x has lost a degree, so one eigenvalue is infinite.
/// let eigen = qz(&matrix([[1, 2], [3, 4]]), &matrix([[1, 0], [0, 0]]), 200)?;
/// let finite: Vec<_> = eigen.values().iter().flatten().collect();
/// assert_eq!(finite.len(), 1);
/// assert_eq!(finite[0].real().to_f64(), -0.5);
/// # Ok::<(), exactquad_eigen::dense::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Singular`] if det(A - x B) vanishes for every x, [`Error::Defective`] if the
/// eigenvectors are not a basis, [`Error::NoConvergence`], and those of bad arguments.
pub fn qz(a: &Matrix<Complex>, b: &Matrix<Complex>, precision: u32) -> Result<GeneralEigen, Error> {
    let size = check_square(&[a, b], precision, is_finite)?;
    let (a_exponents, b_exponents) = (a.map(exponent), b.map(exponent));
    let top = |exponents: &Matrix<Option<i64>>| exponents.iter().flatten().copied().max();
    let excess = top(&a_exponents).unwrap_or(0) - top(&b_exponents).unwrap_or(0);
    let balance = Balance::of(&Matrix::from_fn(size, size, |i, j| {
        a_exponents[(i, j)].map(|exponent| exponent - excess).max(b_exponents[(i, j)])
    }));
    let (a_shift, b_shift) = (balance.largest(&a_exponents), balance.largest(&b_exponents));
    let (a, b) = (balance.pairs(a, -a_shift, precision), balance.pairs(b, -b_shift, precision));
    if is_singular(&a, &b) {
        return Err(Error::Singular);
    }
    let schur = Schur::of(a, b)?;
    let vectors = schur.vectors();
    if is_defective(&schur, &vectors) {
        return Err(Error::Defective);
    }
    let value = |k| {
        let (alpha, beta) = schur.ratio(k);
        (!beta.is_zero()).then(|| alpha.over(&beta).to_complex() << (a_shift - b_shift) as isize)
    };
    Ok(GeneralEigen {
        values: (0..size).map(value).collect(),
        vectors: Matrix::par_from_fn(size, size, |i, j| {
            vectors[(i, j)].to_complex() << balance.columns[i] as isize
        }),
    })
}

/// Whether A - x B loses rank at two unrelated points, for matrices with entries up to about 1.
///
/// In exact arithmetic a singular pencil shows as S_kk = T_kk = 0, but rounding can hide that.
fn is_singular(a: &Matrix<Pair<Float>>, b: &Matrix<Pair<Float>>) -> bool {
    let size = a.rows();
    let like = &a[(0, 0)].re;
    let noise = like.epsilon() * (2 * size);
    GENERIC_POINTS.into_iter().all(|(re, im)| {
        let x = Pair { re: like.constant(re), im: like.constant(im) };
        let shifted =
            Matrix::par_from_fn(size, size, |i, j| a[(i, j)].clone().minus(&x.times(&b[(i, j)])));
        Elimination::of(shifted).map_or(true, |e| e.pivots.iter().any(|p| p.size() <= noise))
    })
}

/// Whether some eigenvector almost depends on the others, and its eigenvalue is within its own
/// error of another.
///
/// Rounding errors ε split a Jordan block of size k by ε^(1/k), and leave V⁻¹ rows of size
/// ε^(1/k - 1), at least ε^(-1/2). The threshold ε^(-1/4) lies halfway to a sound basis.
fn is_defective(schur: &Schur<Float>, vectors: &Matrix<Pair<Float>>) -> bool {
    let size = vectors.rows();
    let Ok(elimination) = Elimination::of(vectors.clone()) else { return true };
    let inverse = elimination.inverse();
    let epsilon = schur.s_noise.epsilon();
    let threshold = epsilon.clone().sqrt().sqrt().recip();
    let unit_ratio = |k| {
        let (alpha, beta) = schur.ratio(k);
        let length = alpha.modulus().hypotenuse(&beta.modulus());
        (alpha.over_real(&length), beta.over_real(&length), length)
    };
    let ratios: Vec<_> = (0..size).map(unit_ratio).collect();
    ratios.iter().enumerate().any(|(k, (alpha, beta, length))| {
        let condition = largest(inverse.row(k).iter());
        // The factor 16 covers the sum over a block's members and the sizes that stand for norms.
        let error = (schur.s_noise.clone() + &schur.t_noise) * &condition / length * 16;
        let chordal = |i: usize| alpha.times(&ratios[i].1).minus(&beta.times(&ratios[i].0)).size();
        condition > threshold && (0..size).any(|i| i != k && chordal(i) <= error)
    })
}
