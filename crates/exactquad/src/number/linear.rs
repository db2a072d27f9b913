//! Exact matrix products and Gauss-Jordan elimination, within an allowance. Zeros cost nothing.

use exactquad_eigen::algebra::{Allowance, Field};

pub(crate) type Rows<F> = Vec<Vec<F>>;

/// The allowance is spent.
pub(crate) struct TooMuchWork;

/// `row += factor * other`
fn add_multiple<F: Field>(
    allowance: &mut Allowance,
    row: &mut [F],
    factor: &F,
    other: &[F],
) -> Result<(), TooMuchWork> {
    if factor.is_zero() {
        return Ok(());
    }
    for (sum, term) in row.iter_mut().zip(other).filter(|(_, term)| !term.is_zero()) {
        let product = factor.times(term);
        allowance.spend(2, &product).ok_or(TooMuchWork)?;
        sum.increase(&product);
    }
    Ok(())
}

pub(crate) fn product<F: Field + Default>(
    allowance: &mut Allowance,
    left: &Rows<F>,
    right: &Rows<F>,
) -> Result<Rows<F>, TooMuchWork> {
    let mut rows = vec![vec![F::default(); right[0].len()]; left.len()];
    for (row, factors) in rows.iter_mut().zip(left) {
        for (factor, other) in factors.iter().zip(right) {
            add_multiple(allowance, row, factor, other)?;
        }
    }
    Ok(rows)
}

/// `matrix`⁻¹ `right`, or `None` if there is no inverse.
pub(crate) fn solve<F: Field + Default>(
    allowance: &mut Allowance,
    mut matrix: Rows<F>,
    right: Rows<F>,
) -> Result<Option<Rows<F>>, TooMuchWork> {
    let size = matrix.len();
    matrix.iter_mut().zip(right).for_each(|(row, more)| row.extend(more));
    for k in 0..size {
        let found = (k..size).find_map(|i| Some((i, matrix[i][k].inverse()?)));
        let Some((i, inverse)) = found else { return Ok(None) };
        matrix.swap(k, i);
        let mut pivot = vec![F::default(); matrix[k].len()];
        add_multiple(allowance, &mut pivot, &inverse, &matrix[k])?;
        for (_, row) in matrix.iter_mut().enumerate().filter(|(i, _)| *i != k) {
            let factor = row[k].negated();
            add_multiple(allowance, row, &factor, &pivot)?;
        }
        matrix[k] = pivot;
    }
    Ok(Some(matrix.into_iter().map(|mut row| row.split_off(size)).collect()))
}
