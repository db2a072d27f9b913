//! From an approximation to enclosures, by Gershgorin's theorem (1931). Nothing else is trusted.
//!
//! For any pencil in the balls let G = Y B X and C = Y (A X - B X Λ). If ‖G - I‖ < 1, then B and X
//! are invertible and X⁻¹ B⁻¹ A X = Λ + E with E = G⁻¹ C. Norms are maximum row sums.

use rayon::prelude::*;

use super::Eigensystem;
use super::pencil::{Approximation, Pencil, largest, minus_identity};
use crate::dense::product::{Vectors, times, times_transposed};
use crate::dense::{Entry, Matrix};
use crate::{Ball, Magnitude};

/// Only the sizes of G - I and C matter: this many bits beyond what cancels show them well.
const SIZE_BITS: i64 = 32;

/// Enclosures for every pencil in the balls, or `None` if the discs are not apart.
///
/// If the approximation has no left eigenvectors of its own, the result holds for the real
/// symmetric pencils in the balls, and proves Vᵀ B V = I.
pub(super) fn prove<T: Entry>(
    pencil: &Pencil<T>,
    approximation: &Approximation<T>,
    precision: u32,
) -> Option<Eigensystem<T>> {
    let Approximation { values, right, left } = approximation;
    let residual = pencil.residual(approximation, precision);
    let rough = (approximation.lost_bits() + SIZE_BITS).min(i64::from(precision)) as u32;
    let y = Vectors::rows(approximation.left(), rough);
    let delta = norm(&minus_identity(y.dots::<T>(&Vectors::rows(&residual.images, rough))));
    let coupling = y.dots::<T>(&Vectors::rows(&residual.defects, rough));
    let radii = disc_radii(&coupling, delta)?;
    let sigmas = eigenvector_errors(values, &radii)?;
    let values = eigenvalues(values, &radii, pencil.is_real())?;

    let vectors = widened_columns(right, &sigmas);
    let images = widened_columns(&residual.images, &sigmas);
    if let Some(left) = left {
        let inverse = inverse(times(left, &pencil.b, precision), right, &sigmas, precision)?;
        return Some(Eigensystem { values, vectors, images, inverse });
    }
    let diagonal: Vec<T> =
        Vectors::rows(right, precision).paired_dots(&Vectors::rows(&residual.images, precision));
    let unit_factor = |(g, &sigma): (&T, &Magnitude)| {
        // |v_jᵀ B v_j - G_jj| = |z_jᵀ G z_j - G_jj| ≤ ((1 + σ_j)² - 1) max |G|, and |G| ≤ 1 + δ
        let error = (sigma + sigma + sigma * sigma) * (Magnitude::ONE + delta);
        let square = g.parts().0.clone().widened(error);
        square.is_positive().then(|| T::from(square.sqrt().recip()))
    };
    let factors: Vec<T> = diagonal.iter().zip(&sigmas).map(unit_factor).collect::<Option<_>>()?;
    let normalized = |m: Matrix<T>| m.update(|_, j, entry| entry.times(&factors[j]));
    let images = normalized(images);
    // Eigenvectors of distinct eigenvalues of a symmetric pencil are B-orthogonal: Vᵀ B V = I.
    Some(Eigensystem { values, vectors: normalized(vectors), inverse: images.transpose(), images })
}

fn sum(terms: impl IntoIterator<Item = Magnitude>) -> Magnitude {
    terms.into_iter().fold(Magnitude::ZERO, |sum, term| sum + term)
}

fn row_sum<T: Entry>(m: &Matrix<T>, row: usize) -> Magnitude {
    sum(m.row(row).iter().map(T::upper_modulus))
}

/// At least the largest sum of moduli in a row.
fn norm<T: Entry>(m: &Matrix<T>) -> Magnitude {
    (0..m.rows()).into_par_iter().map(|i| row_sum(m, i)).max().unwrap_or(Magnitude::ZERO)
}

/// At least the largest modulus in each column.
fn column_maxima<T: Entry>(m: &Matrix<T>) -> Vec<Magnitude> {
    (0..m.columns()).into_par_iter().map(|j| largest(m.column(j))).collect()
}

/// At least δ / (1 - δ), if δ < 1.
///
/// If ‖K - I‖ ≤ δ, then K⁻¹ w - w = Σ_{m ≥ 1} (I - K)^m w has no entry above this times max |w|.
fn neumann_tail(delta: Magnitude) -> Option<Magnitude> {
    (delta < Magnitude::ONE).then(|| delta / Magnitude::ONE.sub_down(delta))
}

/// r_i ≥ Σ_j |E_ij|, diagonal included, from C and δ ≥ ‖G - I‖.
fn disc_radii<T: Entry>(coupling: &Matrix<T>, delta: Magnitude) -> Option<Vec<Magnitude>> {
    // |E_ij| ≤ |C_ij| + δ / (1 - δ) max_k |C_kj|
    let shared = neumann_tail(delta)? * sum(column_maxima(coupling));
    Some((0..coupling.rows()).into_par_iter().map(|i| row_sum(coupling, i) + shared).collect())
}

/// If the discs |μ - λ_i| ≤ r_i are apart, each holds one eigenvalue μ_j of Λ + E. Returns
/// σ_j ≥ Σ_{k ≠ j} |z_k|, where z is its eigenvector with z_j = 1.
///
/// Row k of the eigenvalue equation is (μ_j - λ_k) z_k = Σ_i E_ki z_i. So the largest component is
/// one whose disc holds μ_j, which is the j-th, and |z_k| ≤ r_k / (|λ_j - λ_k| - r_j).
fn eigenvector_errors<T: Entry>(centres: &[T], radii: &[Magnitude]) -> Option<Vec<Magnitude>> {
    let sigma = |j: usize| {
        (0..centres.len()).filter(|&k| k != j).try_fold(Magnitude::ZERO, |sigma, k| {
            let gap = centres[j].minus(&centres[k]).lower_modulus();
            // The factor 2 also keeps apart the squares around the discs.
            let apart = gap > (radii[j] + radii[k]).mul_pow2(1);
            apart.then(|| sigma + radii[k] / gap.sub_down(radii[j]))
        })
    };
    (0..centres.len()).into_par_iter().map(sigma).collect()
}

/// The discs as balls. For a real pencil, each eigenvalue is proved real or proved not real.
fn eigenvalues<T: Entry>(centres: &[T], radii: &[Magnitude], real_pencil: bool) -> Option<Vec<T>> {
    let enclose = |(centre, &radius): (&T, &Magnitude)| {
        if real_pencil && centre.has_no_imaginary_part() {
            // The disc is its own mirror image, so its one eigenvalue is its own conjugate.
            return Some(centre.parts().0.clone().widened(radius).into());
        }
        let value = centre.clone().within(radius);
        (!(real_pencil && value.parts().1.is_some_and(Ball::may_be_zero))).then_some(value)
    };
    centres.iter().zip(radii).map(enclose).collect()
}

/// M Z from Mᵀ, where Z holds the eigenvectors z_j: |(M Z)_ij - M_ij| ≤ σ_j max_k |M_ik|.
fn widened_columns<T: Entry>(transposed: &Matrix<T>, sigmas: &[Magnitude]) -> Matrix<T> {
    let maxima = column_maxima(transposed);
    Matrix::par_from_fn(sigmas.len(), sigmas.len(), |i, j| {
        transposed[(j, i)].clone().within(sigmas[j] * maxima[i])
    })
}

/// (X Z)⁻¹ from any guess W of X⁻¹: it is K⁻¹ W with K = W X Z.
fn inverse<T: Entry>(
    guess: Matrix<T>,
    right: &Matrix<T>,
    sigmas: &[Magnitude],
    precision: u32,
) -> Option<Matrix<T>> {
    let mut w = guess.update(|_, _, entry| entry.centre());
    // ‖Z - I‖ is at most the sum of all its entries.
    let sigma = sum(sigmas.iter().copied());
    let mut previous = Magnitude::ONE;
    let delta = loop {
        let excess = minus_identity(times_transposed(&w, right, precision));
        let delta = norm(&excess);
        if delta <= sigma || delta.mul_pow2(2) >= previous {
            break delta;
        }
        // Schulz's step squares W X - I.
        let change = times(&excess, &w, precision);
        w = w.update(|i, j, entry| entry.minus(&change[(i, j)]).centre());
        previous = delta;
    };
    // ‖K - I‖ ≤ ‖W X - I‖ + ‖W X‖ ‖Z - I‖
    let tail = neumann_tail(delta + (Magnitude::ONE + delta) * sigma)?;
    let maxima = column_maxima(&w);
    Some(w.update(|_, j, entry| entry.within(tail * maxima[j])))
}
