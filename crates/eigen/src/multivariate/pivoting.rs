//! Gram-Schmidt with column pivoting (Businger and Golub 1965).
//!
//! It uses only the basic operations of IEEE 754 in a fixed order, so every machine chooses alike.

use rayon::prelude::*;

use crate::interrupt::checkpoint;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Independent sums can share a vector register.
    const LANES: usize = 8;
    let (mut sums, whole) = ([0.0; LANES], a.len() / LANES * LANES);
    for (a, b) in a.chunks_exact(LANES).zip(b.chunks_exact(LANES)) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.into_iter().chain(a[whole..].iter().zip(&b[whole..]).map(|(a, b)| a * b)).sum()
}

/// At most `most` columns, each the farthest from the span of those before it, with that distance.
pub fn independent_columns(columns: Vec<Vec<f64>>, most: usize) -> Vec<(usize, f64)> {
    let mut left: Vec<(usize, f64, Vec<f64>)> = columns
        .into_iter()
        .enumerate()
        .map(|(index, column)| (index, dot(&column, &column), column))
        .collect();
    let mut chosen = Vec::new();
    while chosen.len() < most {
        checkpoint();
        let farthest =
            (0..left.len()).reduce(|best, k| if left[k].1 > left[best].1 { k } else { best });
        let Some(farthest) = farthest.filter(|&k| left[k].1 > 0.0) else { break };
        let (index, square, pivot) = left.remove(farthest);
        chosen.push((index, square.sqrt()));
        left.par_iter_mut().for_each(|(_, own_square, column)| {
            let factor = dot(column, &pivot) / square;
            column.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
            *own_square = dot(column, column);
        });
    }
    chosen
}
