//! Integrals of products of polynomials, from moments, in integer arithmetic.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::family::{BasisFamily, Step, binomials};
use crate::limits::Budget;
use crate::moments::{Column, columns};
use crate::{Error, Exact, Product, rational};

pub(super) type Matrix = Vec<Vec<Exact>>;

/// What an entry costs besides its arithmetic.
const ENTRY_COST: u64 = 1000;

fn words(numbers: &[BigInt]) -> u64 {
    numbers.iter().map(|n| n.bits() / 64 + 4).max().unwrap_or(0)
}

fn dot(a: &[BigInt], b: &[BigInt]) -> BigInt {
    a.iter().zip(b).filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a * b).sum()
}

fn unit(product: &Product) -> Exact {
    Exact::term(product.clone(), One::one())
}

/// Fills the upper triangle of a symmetric matrix from the lower.
fn mirrored(mut rows: Matrix) -> Matrix {
    for i in 0..rows.len() {
        let rest: Vec<_> = rows[i + 1..].iter().map(|row| row[i].clone()).collect();
        rows[i].extend(rest);
    }
    rows
}

/// The sums over j and k of `left[r][j] * right[s][k] * moments[j + k]`, in cubic time. Without
/// `right`, both sides are `left`.
pub(super) fn bilinear(
    left: &[&[Exact]],
    right: Option<&[&[Exact]]>,
    moments: &[Exact],
    budget: &Budget,
) -> Result<Matrix, Error> {
    let partners = right.unwrap_or(left);
    let width = partners.iter().map(|row| row.len()).max().unwrap_or(0);
    let partners: Vec<Vec<Column>> = partners.iter().map(|row| columns(row).collect()).collect();
    let moments: Vec<Column> = columns(moments).collect();
    let mut rows = Vec::new();
    for (r, row) in left.iter().enumerate() {
        let partners = &partners[..if right.is_some() { partners.len() } else { r + 1 }];
        let mut entries = vec![Vec::new(); partners.len()];
        for own in columns(row) {
            for moment in &moments {
                let length = words(&own.numerators) + words(&moment.numerators);
                let work = (row.len() as u64 + length) * length * length / 8 + ENTRY_COST;
                budget.spend(work * width as u64)?;
                let against_powers: Vec<_> =
                    (0..width).map(|k| dot(&own.numerators, &moment.numerators[k..])).collect();
                let symbol = &unit(&own.product) * &unit(&moment.product);
                let denominator = &own.denominator * &moment.denominator;
                for (entry, partner) in entries.iter_mut().zip(partners) {
                    budget.spend(work * partner.len() as u64)?;
                    entry.extend(partner.iter().map(|other| {
                        let sum = dot(&other.numerators, &against_powers);
                        let value = rational::ratio(sum, &denominator * &other.denominator);
                        &symbol * &Exact::term(other.product.clone(), value)
                    }));
                }
            }
        }
        rows.push(entries.into_iter().map(Exact::sum).collect());
    }
    Ok(if right.is_some() { rows } else { mirrored(rows) })
}

/// The integrals of q_i q_j for a family with a structure, in quadratic time, from the first
/// `2 size - 1` moments in the family's own variable.
pub(super) fn family_gram(
    family: BasisFamily,
    size: usize,
    moments: &[Exact],
    budget: &Budget,
) -> Result<Matrix, Error> {
    let mut terms: Vec<Vec<Vec<_>>> = (0..size).map(|i| vec![Vec::new(); i + 1]).collect();
    for Column { product, numerators, denominator } in columns(moments) {
        let length = words(&numerators) + size as u64 / 16;
        budget.spend((size * size) as u64 * (length * length + ENTRY_COST))?;
        let lower = match family {
            BasisFamily::Bernstein => bernstein_gram(numerators, size),
            _ => recurrent_gram(family, numerators, size),
        };
        for (i, (row, entries)) in lower.into_iter().zip(&mut terms).enumerate() {
            for (j, (integral, entry)) in row.into_iter().zip(entries).enumerate() {
                let scale = &denominator << (family.growth().ilog2() as usize * (i + j));
                entry.push((product.clone(), rational::ratio(integral, scale)));
            }
        }
    }
    Ok(mirrored(
        terms.into_iter().map(|row| row.into_iter().map(Exact::collect).collect()).collect(),
    ))
}

/// The lower triangle. A product of two Bernstein polynomials is a multiple of a third.
fn bernstein_gram(mut moments: Vec<BigInt>, size: usize) -> Vec<Vec<BigInt>> {
    for end in (1..moments.len()).rev() {
        for k in 0..end {
            moments[k] = &moments[k] - &moments[k + 1];
        }
    }
    let binomials = binomials(size);
    let entry = |i: usize, j: usize| &binomials[i] * &binomials[j] * &moments[i + j];
    (0..size).map(|i| (0..=i).map(|j| entry(i, j)).collect()).collect()
}

/// The lower triangle, for the integer polynomials of [`Step`].
fn recurrent_gram(family: BasisFamily, moments: Vec<BigInt>, size: usize) -> Vec<Vec<BigInt>> {
    let steps: Vec<Step> = (0..moments.len()).filter_map(|k| family.step(k)).collect();
    // First against the powers of t, which gives the integrals of the p_k alone.
    let mut modified = Vec::new();
    sweep(&steps, moments, |row, k| row[k + 1].clone(), |row| modified.push(row[0].clone()));
    let times_t = |row: &[BigInt], j: usize| {
        let Step { next, along, back } = steps[j];
        (&row[j + 1] * next + &row[j.saturating_sub(1)] * back) / along
    };
    let mut lower: Vec<Vec<BigInt>> = Vec::new();
    sweep(&steps[..size], modified, times_t, |row| lower.push(row[..=lower.len()].to_vec()));
    lower
}

/// Given the integrals of p_0 against a sequence of polynomials, visits those of p_0, p_1, ... in
/// turn, each row one shorter. `times_t` gives an integral with one more factor t. Every division is
/// exact, since it leaves an integer combination of the moments.
fn sweep(
    steps: &[Step],
    mut row: Vec<BigInt>,
    times_t: impl Fn(&[BigInt], usize) -> BigInt,
    mut visit: impl FnMut(&[BigInt]),
) {
    let mut earlier = vec![BigInt::zero(); row.len()];
    for step in steps {
        visit(&row);
        let following = (0..row.len() - 1)
            .map(|k| (times_t(&row, k) * step.along - &earlier[k] * step.back) / step.next)
            .collect();
        earlier = std::mem::replace(&mut row, following);
    }
}
