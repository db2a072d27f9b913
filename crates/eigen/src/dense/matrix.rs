//! Storage for dense matrices.

use std::ops::{Index, IndexMut};

use rayon::prelude::*;

use super::Error;

/// A dense matrix of any kind of entry, stored by rows and indexed as `m[(row, column)]` from 0.
///
/// ```
/// use exactquad_eigen::dense::Matrix;
///
/// let m = Matrix::from_fn(2, 3, |i, j| 10 * i + j);
/// assert_eq!(m.row(1), [10, 11, 12]);
/// assert_eq!(m.transpose()[(2, 1)], 12);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix<T> {
    rows: usize,
    columns: usize,
    entries: Vec<T>,
}

impl<T> Matrix<T> {
    /// The matrix whose entry in row i and column j is `entry(i, j)`, called row by row.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        let entries = (0..rows * columns).map(|k| entry(k / columns, k % columns)).collect();
        Self { rows, columns, entries }
    }

    /// Like [`Matrix::from_fn`], with the entries computed in parallel.
    pub fn par_from_fn(
        rows: usize,
        columns: usize,
        entry: impl Fn(usize, usize) -> T + Sync,
    ) -> Self
    where
        T: Send,
    {
        Self::par_with_scratch((rows, columns), |i, j, (): &mut ()| entry(i, j))
    }

    /// Like [`Matrix::par_from_fn`], with storage that each task reuses.
    pub(super) fn par_with_scratch<S: Default>(
        (rows, columns): (usize, usize),
        entry: impl Fn(usize, usize, &mut S) -> T + Sync,
    ) -> Self
    where
        T: Send,
    {
        let indices = (0..rows * columns).into_par_iter().with_min_len(columns.max(1));
        let entries = indices.map_init(S::default, |s, k| entry(k / columns, k % columns, s));
        Self { rows, columns, entries: entries.collect() }
    }

    /// Replaces each entry by `entry(i, j, old)`, in parallel.
    pub(crate) fn update<U: Send>(self, entry: impl Fn(usize, usize, T) -> U + Sync) -> Matrix<U>
    where
        T: Send,
    {
        let Self { rows, columns, entries } = self;
        let old = entries.into_par_iter().enumerate().with_min_len(columns.max(1));
        let entries = old.map(|(k, old)| entry(k / columns, k % columns, old)).collect();
        Matrix { rows, columns, entries }
    }

    /// The matrix with these rows.
    ///
    /// # Errors
    ///
    /// [`Error::Shape`] if their lengths differ.
    pub fn from_rows(rows: Vec<Vec<T>>) -> Result<Self, Error> {
        let columns = rows.first().map_or(0, Vec::len);
        if rows.iter().any(|row| row.len() != columns) {
            return Err(Error::Shape);
        }
        Ok(Self { rows: rows.len(), columns, entries: rows.into_iter().flatten().collect() })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// One row. Panics if there is no such row.
    pub fn row(&self, row: usize) -> &[T] {
        &self.entries[row * self.columns..][..self.columns]
    }

    /// The entries of one column, from the top. Panics if there is no such column.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &T> + Clone {
        assert!(column < self.columns, "column {column} of {}", self.columns);
        self.entries.iter().skip(column).step_by(self.columns)
    }

    /// All entries, row by row.
    pub fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        self.entries.iter()
    }

    /// The matrix of the images of the entries, computed in parallel.
    pub fn map<U: Send>(&self, image: impl Fn(&T) -> U + Sync) -> Matrix<U>
    where
        T: Sync,
    {
        Matrix::par_from_fn(self.rows, self.columns, |i, j| image(&self[(i, j)]))
    }

    /// The transpose, without conjugation.
    pub fn transpose(&self) -> Self
    where
        T: Clone + Send + Sync,
    {
        Self::par_from_fn(self.columns, self.rows, |i, j| self[(j, i)].clone())
    }

    /// Whether `same` holds between every entry and its mirror image.
    pub(super) fn is_symmetric_by(&self, same: impl Fn(&T, &T) -> bool) -> bool {
        (0..self.rows).all(|i| (0..i).all(|j| same(&self[(i, j)], &self[(j, i)])))
    }

    pub(super) fn rows_mut(&mut self) -> impl Iterator<Item = &mut [T]> {
        self.entries.chunks_mut(self.columns)
    }

    pub(super) fn par_rows_mut(&mut self) -> impl IndexedParallelIterator<Item = &mut [T]>
    where
        T: Send,
    {
        self.entries.par_chunks_mut(self.columns)
    }

    /// Rows `upper` and `upper + 1`.
    pub(super) fn adjacent_rows_mut(&mut self, upper: usize) -> (&mut [T], &mut [T]) {
        self.entries[upper * self.columns..][..2 * self.columns].split_at_mut(self.columns)
    }

    pub(super) fn swap_rows(&mut self, i: usize, j: usize) {
        (0..self.columns)
            .for_each(|k| self.entries.swap(i * self.columns + k, j * self.columns + k));
    }

    pub(super) fn swap_columns(&mut self, i: usize, j: usize) {
        self.rows_mut().for_each(|row| row.swap(i, j));
    }
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &T {
        assert!(column < self.columns, "column {column} of {}", self.columns);
        &self.entries[row * self.columns + column]
    }
}

impl<T> IndexMut<(usize, usize)> for Matrix<T> {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut T {
        assert!(column < self.columns, "column {column} of {}", self.columns);
        &mut self.entries[row * self.columns + column]
    }
}
