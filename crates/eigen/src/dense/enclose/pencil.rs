//! A ball pencil, and approximations to its solution.

use crate::Magnitude;
use crate::dense::balance::Balance;
use crate::dense::product::Vectors;
use crate::dense::{Entry, Matrix};

pub(super) struct Pencil<T> {
    pub a: Matrix<T>,
    pub b: Matrix<T>,
}

/// How [`Pencil::balanced`] scaled a pencil: both matrices by `balance`, and A by 2^-`shift` too.
pub(super) struct Scaling {
    pub balance: Balance,
    pub shift: i64,
}

/// Points, as balls of radius zero, with A X ≈ B X Λ and Y B X ≈ I.
#[derive(Clone)]
pub(super) struct Approximation<T> {
    /// The diagonal of Λ.
    pub values: Vec<T>,
    /// Xᵀ: its rows are the right eigenvectors.
    pub right: Matrix<T>,
    /// Y, whose rows are the left eigenvectors, unless it is Xᵀ.
    pub left: Option<Matrix<T>>,
}

/// Enclosures, for every pencil in the balls, of how well an approximation fits.
pub(super) struct Residual<T> {
    /// (B X)ᵀ.
    pub images: Matrix<T>,
    /// (A X - B X Λ)ᵀ.
    pub defects: Matrix<T>,
}

impl<T: Entry> Pencil<T> {
    /// The pencil scaled by powers of two, so that the largest entry of A, and that of each row and
    /// column of B, is close to 1.
    ///
    /// With `symmetric`, only the lower triangles are read. They hold every symmetric matrix that
    /// the balls hold, and give rows and columns the same scaling, which keeps it symmetric.
    pub fn balanced(a: &Matrix<T>, b: &Matrix<T>, symmetric: bool) -> (Self, Scaling) {
        let size = a.rows();
        let place = |i: usize, j: usize| if symmetric && j > i { (j, i) } else { (i, j) };
        let exponents = |m: &Matrix<T>| {
            Matrix::par_from_fn(size, size, |i, j| m[place(i, j)].upper_modulus().exponent())
        };
        let balance = Balance::of(&exponents(b));
        let shift = balance.largest(&exponents(a));
        let scaled = |m: &Matrix<T>, shift: i64| {
            Matrix::par_from_fn(size, size, |i, j| {
                m[place(i, j)].clone().shifted(balance.power(i, j) - shift)
            })
        };
        (Self { a: scaled(a, shift), b: scaled(b, 0) }, Scaling { balance, shift })
    }

    pub fn size(&self) -> usize {
        self.a.rows()
    }

    pub fn is_real(&self) -> bool {
        self.a.iter().chain(self.b.iter()).all(T::has_no_imaginary_part)
    }

    pub fn residual(&self, approximation: &Approximation<T>, precision: u32) -> Residual<T> {
        let vectors = Vectors::rows(&approximation.right, precision);
        let images: Matrix<T> = vectors.dots(&Vectors::rows(&self.b, precision));
        let defects = vectors
            .dots(&Vectors::rows(&self.a, precision))
            .update(|j, i, entry: T| entry.minus(&images[(j, i)].times(&approximation.values[j])));
        Residual { images, defects }
    }
}

impl<T: Entry> Approximation<T> {
    /// Y.
    pub fn left(&self) -> &Matrix<T> {
        self.left.as_ref().unwrap_or(&self.right)
    }

    /// An estimate of the bits by which the eigenvectors fall short of the working precision, for
    /// a balanced pencil: log₂ of n ‖X‖ ‖Y‖ max(1, ‖Λ‖) / (the smallest gap).
    pub fn lost_bits(&self) -> i64 {
        let size = self.values.len();
        let differences = Matrix::par_from_fn(size, size, |i, j| {
            (i < j).then(|| self.values[i].minus(&self.values[j]).upper_modulus())
        });
        let gap = differences.iter().flatten().copied().min().unwrap_or(Magnitude::ONE);
        let spectrum = largest(&self.values).max(Magnitude::ONE);
        let vectors = largest(self.right.iter()) * largest(self.left().iter());
        let loss = Magnitude::from_u64(size as u64) * vectors.max(Magnitude::ONE) * spectrum / gap;
        loss.exponent().unwrap_or(i64::from(i32::MAX)).max(0)
    }
}

/// At least the modulus of every entry.
pub(super) fn largest<'a, T: Entry + 'a>(entries: impl IntoIterator<Item = &'a T>) -> Magnitude {
    entries.into_iter().map(T::upper_modulus).max().unwrap_or(Magnitude::ZERO)
}

/// A square matrix minus the identity.
pub(super) fn minus_identity<T: Entry>(mut m: Matrix<T>) -> Matrix<T> {
    let one = T::from(crate::Ball::one(8));
    for i in 0..m.rows() {
        m[(i, i)] = m[(i, i)].minus(&one);
    }
    m
}
