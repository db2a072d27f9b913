//! Orthogonal polynomials on the unit circle in O(n^2): Schur's algorithm (1917) for the Verblunsky
//! coefficients, and Szegő's recursion.
//!
//! With `g` the integral of `z Φ_k` over that of `Φ*_k`, `Φ_(k+1) = z Φ_k - g Φ*_k` and
//! `Φ*_(k+1) = Φ*_k - conj(g) z Φ_k`. The integrals against the powers of z obey the same two lines.
//! Each divisor is a ratio of Toeplitz determinants, so a result also proves that it is unique.

use super::Field;
use super::polynomial::{sum_of_products, value};
use crate::ComplexBall;
use crate::recurrence::map_row;

/// The monic `Φ_n`, from the integrals of `z^0 .. z^n`. `None` if a divisor may be zero.
pub fn orthogonal(moments: &[ComplexBall], mut precision: u32) -> Option<Vec<ComplexBall>> {
    // The integrals of Φ_k z^(l+1), and of Φ*_k z^l.
    let (mut direct, mut reversed) = (moments[1..].to_vec(), moments.to_vec());
    let mut opposites = Vec::new();
    while let Some(first) = direct.first() {
        precision = reversed[0].useful_precision(precision);
        let opposite =
            first.rounded_to(precision).over(&reversed[0].rounded_to(precision))?.negated();
        let (conjugate, length) = (opposite.conj(), direct.len() - 1);
        let step = |entry: &ComplexBall, factor, other| {
            sum_of_products(entry.rounded_to(precision), [(factor, other)].into_iter())
        };
        let next = map_row(0..length, precision, |l| {
            (
                step(&direct[l + 1], &opposite, &reversed[l + 1]),
                step(&reversed[l], &conjugate, &direct[l]),
            )
        });
        (direct, reversed) = next.into_iter().unzip();
        opposites.push(opposite);
    }
    let one = vec![ComplexBall::one(precision)];
    Some(
        opposites.iter().fold(one, |phi, opposite| advanced(&phi, &opposite.rounded_to(precision))),
    )
}

/// `z Φ + factor Φ*`
fn advanced(phi: &[ComplexBall], factor: &ComplexBall) -> Vec<ComplexBall> {
    let precision = factor.precision();
    map_row(0..phi.len() + 1, precision, |k| {
        let start =
            k.checked_sub(1).map_or_else(|| ComplexBall::zero(precision), |k| phi[k].clone());
        let mirrored = phi.len().checked_sub(k + 1).map(|k| phi[k].conj());
        sum_of_products(start, mirrored.iter().map(|c| (factor, c)))
    })
}

/// The monic para-orthogonal polynomial of degree n that is zero at 1, over `z - 1`, from the
/// integrals of `z^0 .. z^(n-1)`. `None` if a divisor may be zero.
pub fn para_orthogonal(moments: &[ComplexBall], precision: u32) -> Option<Vec<ComplexBall>> {
    let phi = orthogonal(moments, precision)?;
    let at_one = value(&phi, &phi[0].integer(1));
    let mut quotient = advanced(&phi, &at_one.over(&at_one.conj())?.negated()).split_off(1);
    for k in (1..quotient.len()).rev() {
        quotient[k - 1] = quotient[k - 1].plus(&quotient[k]);
    }
    Some(quotient)
}
