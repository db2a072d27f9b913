//! Equilibration (Ruiz, 2001): powers of two that bring the largest entry of every row and column
//! of a matrix close to 1.
//!
//! Scaling by them is exact and changes no eigenvalue. It makes errors that are small beside the
//! norm small in every row, however the rows were graded.

use rug::{Complex, Float};

use super::Matrix;
use super::number::Pair;

/// Entry (i, j) is to be multiplied by 2^(`rows[i]` + `columns[j]`).
pub(super) struct Balance {
    pub rows: Vec<i64>,
    pub columns: Vec<i64>,
}

impl Balance {
    /// Ruiz's iteration on the binary exponents of a square matrix, `None` standing for zero.
    /// Symmetric exponents give the same powers for rows and columns.
    pub fn of(exponents: &Matrix<Option<i64>>) -> Self {
        let size = exponents.rows();
        let mut balance = Self { rows: vec![0; size], columns: vec![0; size] };
        // Each pass halves the distance to a balance, which starts below 2^64.
        for _ in 0..64 {
            let (mut rows, mut columns) = (vec![None; size], vec![None; size]);
            for (i, j, exponent) in balance.scaled(exponents) {
                rows[i] = rows[i].max(Some(exponent));
                columns[j] = columns[j].max(Some(exponent));
            }
            let mut changed = false;
            let powers = balance.rows.iter_mut().chain(&mut balance.columns);
            for (power, largest) in powers.zip(rows.into_iter().chain(columns)) {
                let step = largest.unwrap_or(0) / 2;
                *power -= step;
                changed |= step != 0;
            }
            if !changed {
                break;
            }
        }
        balance
    }

    /// The largest exponent of a matrix after scaling, or 0 if the matrix is zero.
    pub fn largest(&self, exponents: &Matrix<Option<i64>>) -> i64 {
        self.scaled(exponents).map(|(_, _, exponent)| exponent).max().unwrap_or(0)
    }

    pub fn power(&self, row: usize, column: usize) -> i64 {
        self.rows[row] + self.columns[column]
    }

    /// The balanced matrix times 2^`shift`, rounded to `precision` bits.
    pub fn pairs(&self, m: &Matrix<Complex>, shift: i64, precision: u32) -> Matrix<Pair<Float>> {
        Matrix::par_from_fn(m.rows(), m.columns(), |i, j| {
            let entry = m[(i, j)].clone() << (self.power(i, j) + shift) as isize;
            Pair::from_floats(entry.real(), entry.imag(), precision)
        })
    }

    fn scaled<'a>(
        &'a self,
        exponents: &'a Matrix<Option<i64>>,
    ) -> impl Iterator<Item = (usize, usize, i64)> + 'a {
        let size = exponents.rows();
        let places = (0..size).flat_map(move |i| (0..size).map(move |j| (i, j)));
        places.filter_map(|(i, j)| Some((i, j, exponents[(i, j)]? + self.power(i, j))))
    }
}
