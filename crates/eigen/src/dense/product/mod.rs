//! Products of ball matrices.

mod fixed;

use rayon::prelude::*;

use self::fixed::{FixedVector, Scratch};
use super::error::check_precision;
use super::{Entry, Error, Matrix};
use crate::Ball;

/// Planes cost the square of the precision. From about 100 of them on, GMP's subquadratic
/// multiplication of one entry at a time is faster.
pub(super) const FIXED_POINT_LIMIT: u32 = 6000;

/// Encloses the product of two ball matrices, with midpoints of `precision` bits.
///
/// The radius of an entry is small beside the largest entry of its row on the left times the
/// largest of its column on the right, and not always beside the entry itself. Bands of zeros and
/// short entries cost little.
///
/// ```
/// use exactquad_eigen::Ball;
/// use exactquad_eigen::dense::{Matrix, product};
///
/// let thirds = Matrix::from_fn(3, 3, |_, _| Ball::with_val(200, 3).recip());
/// let square = product(&thirds, &thirds, 200)?;
/// assert!(square[(0, 2)].contains_rational(&(1, 3).into()));
/// assert!(square[(0, 2)].accuracy() > 190);
/// # Ok::<(), exactquad_eigen::dense::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Shape`] unless `left` has as many columns as `right` has rows, and [`Error::Precision`].
pub fn product<T: Entry>(
    left: &Matrix<T>,
    right: &Matrix<T>,
    precision: u32,
) -> Result<Matrix<T>, Error> {
    check_precision(precision)?;
    if left.columns() != right.rows() {
        return Err(Error::Shape);
    }
    Ok(times(left, right, precision))
}

/// `left` × `right`, whose shapes fit.
pub(super) fn times<T: Entry>(left: &Matrix<T>, right: &Matrix<T>, precision: u32) -> Matrix<T> {
    Vectors::rows(left, precision).dots(&Vectors::columns(right, precision))
}

/// `left` × `right`ᵀ, whose shapes fit.
pub(super) fn times_transposed<T: Entry>(
    left: &Matrix<T>,
    right: &Matrix<T>,
    precision: u32,
) -> Matrix<T> {
    Vectors::rows(left, precision).dots(&Vectors::rows(right, precision))
}

/// The real or the imaginary part of a vector.
enum Part<'a> {
    Fixed(FixedVector),
    Floating(Vec<&'a Ball>),
}

impl<'a> Part<'a> {
    fn new(entries: Vec<&'a Ball>, precision: u32) -> Self {
        if precision <= FIXED_POINT_LIMIT {
            Self::Fixed(FixedVector::new(&entries, precision))
        } else {
            Self::Floating(entries)
        }
    }

    fn dot(&self, other: &Self, precision: u32, scratch: &mut Scratch) -> Ball {
        match (self, other) {
            (Self::Fixed(x), Self::Fixed(y)) => x.dot(y, precision, scratch),
            (Self::Floating(x), Self::Floating(y)) => {
                let mut sum = Ball::zero(precision);
                x.iter().zip(y).for_each(|(x, y)| sum.add_mul(x, y));
                sum
            }
            _ => unreachable!("both factors are prepared for one precision"),
        }
    }
}

/// The rows or the columns of a matrix, prepared for dot products at one precision.
pub(super) struct Vectors<'a> {
    /// Real parts, and imaginary parts that are not exactly zero.
    parts: Vec<(Part<'a>, Option<Part<'a>>)>,
    precision: u32,
}

impl<'a> Vectors<'a> {
    pub fn rows<T: Entry>(m: &'a Matrix<T>, precision: u32) -> Self {
        Self::new(m.rows(), |i| m.row(i).iter(), precision)
    }

    pub fn columns<T: Entry>(m: &'a Matrix<T>, precision: u32) -> Self {
        Self::new(m.columns(), |j| m.column(j), precision)
    }

    fn new<T: Entry + 'a, I: Iterator<Item = &'a T>>(
        count: usize,
        vector: impl Fn(usize) -> I + Sync,
        precision: u32,
    ) -> Self {
        let prepare = |i| {
            let re = Part::new(vector(i).map(|entry| entry.parts().0).collect(), precision);
            let complex = T::COMPLEX && !vector(i).all(T::has_no_imaginary_part);
            let im = || vector(i).filter_map(|entry| entry.parts().1).collect();
            (re, complex.then(|| Part::new(im(), precision)))
        };
        Self { parts: (0..count).into_par_iter().map(prepare).collect(), precision }
    }

    fn dot<T: Entry>(&self, i: usize, other: &Self, j: usize, scratch: &mut Scratch) -> T {
        let ((x_re, x_im), (y_re, y_im)) = (&self.parts[i], &other.parts[j]);
        let mut dot = |x: &Part, y: &Part| x.dot(y, self.precision, scratch);
        let mut re = dot(x_re, y_re);
        if let (Some(x_im), Some(y_im)) = (x_im, y_im) {
            re -= &dot(x_im, y_im);
        }
        T::from_parts(re, || match (x_im, y_im) {
            (Some(x_im), Some(y_im)) => dot(x_im, y_re) + &dot(x_re, y_im),
            (Some(x_im), None) => dot(x_im, y_re),
            (None, Some(y_im)) => dot(x_re, y_im),
            (None, None) => Ball::zero(self.precision),
        })
    }

    /// The matrix of the dot products, without conjugation, of these vectors with the others.
    pub fn dots<T: Entry>(&self, other: &Self) -> Matrix<T> {
        let shape = (self.parts.len(), other.parts.len());
        Matrix::par_with_scratch(shape, |i, j, scratch| self.dot(i, other, j, scratch))
    }

    /// The diagonal of [`Self::dots`].
    pub fn paired_dots<T: Entry>(&self, other: &Self) -> Vec<T> {
        let indices = (0..self.parts.len()).into_par_iter();
        indices.map_init(Scratch::default, |scratch, i| self.dot(i, other, i, scratch)).collect()
    }
}
