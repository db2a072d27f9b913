//! Rational linear maps on sequences of constants, in integer arithmetic.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::limits::Budget;
use crate::{Error, Exact, Polynomial, Product, Threshold, rational};

/// The coefficients of one symbolic product along a sequence, over a common denominator.
pub(crate) struct Column {
    pub product: Product,
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
}

/// Splits `values` into a column for each product that occurs in them.
pub(crate) fn columns(values: &[Exact]) -> impl Iterator<Item = Column> {
    let mut entries: BTreeMap<&Product, Vec<(usize, &BigRational)>> = BTreeMap::new();
    for (index, value) in values.iter().enumerate() {
        for (coefficient, product) in value.terms() {
            entries.entry(product).or_default().push((index, coefficient));
        }
    }
    entries.into_iter().map(|(product, entries)| {
        let denominator =
            entries.iter().fold(BigInt::one(), |all, e| rational::lcm(&all, e.1.denom()));
        let mut numerators = vec![BigInt::zero(); values.len()];
        for (index, coefficient) in entries {
            numerators[index] = coefficient.numer() * (&denominator / coefficient.denom());
        }
        Column { product: product.clone(), numerators, denominator }
    })
}

/// The number of columns.
fn products(values: &[Exact]) -> usize {
    values.iter().flat_map(Exact::terms).map(|term| term.1).collect::<BTreeSet<_>>().len()
}

/// The moments of the powers of x from those of the products (x - c_0) ... (x - c_(j-1)), where
/// c_j is `node(j) / scale`. Each pass multiplies the weight by x.
pub(crate) fn newton_transform(
    values: &[Exact],
    node: impl Fn(usize) -> BigInt,
    scale: &BigInt,
    budget: &Budget,
) -> Result<Vec<Exact>, Error> {
    let count = values.len();
    let nodes: Vec<BigInt> = (0..count).map(node).collect();
    let node_words = nodes.iter().chain([scale]).map(|n| n.bits() / 64 + 1).max().unwrap_or(1);
    let mut terms = vec![Vec::new(); count];
    for Column { product, numerators: mut row, mut denominator } in columns(values) {
        for moment in &mut terms {
            let words: u64 = row.iter().map(|n| n.bits() / 64 + 16).sum();
            let reduction = (row[0].bits() / 64) * (denominator.bits() / 64);
            budget.spend(2 * words * node_words + reduction)?;
            moment.push((product.clone(), rational::ratio(row[0].clone(), denominator.clone())));
            for j in 1..row.len() {
                let (before, after) = row.split_at_mut(j);
                before[j - 1] *= &nodes[j - 1];
                match scale.is_one() {
                    true => before[j - 1] += &after[0],
                    false => before[j - 1] += &after[0] * scale,
                }
            }
            row.pop();
            denominator *= scale;
        }
    }
    Ok(terms.into_iter().map(Exact::collect).collect())
}

/// The moments in the variable `offset + slope x`.
pub(crate) fn affine_moments(
    moments: &[Exact],
    offset: &Exact,
    slope: &Exact,
    budget: &Budget,
) -> Result<Vec<Exact>, Error> {
    let stretched = |moments: &[Exact]| {
        let mut power = Exact::one();
        let mut next = |moment| {
            let product = budget.mul(moment, &power)?;
            power = budget.mul(&power, slope)?;
            Ok(product)
        };
        moments.iter().map(&mut next).collect::<Result<Vec<_>, Error>>()
    };
    let translated = |moments: &[Exact], by: BigRational| match by.is_zero() {
        true => Ok(moments.to_vec()),
        false => newton_transform(moments, |_| by.numer().clone(), by.denom(), budget),
    };
    // An irrational offset multiplies the terms, and each column takes a transform of its own.
    if let Some(recorder) = budget.recorder.as_ref().filter(|_| !offset.is_zero())
        && (offset.as_rational().is_none() || !Threshold::CarriedTerms.admits(products(moments)))
    {
        return recorder.borrow_mut().translated(&stretched(moments)?, offset, budget);
    }
    if let Some(ratio) = offset.rational_ratio(slope) {
        return stretched(&translated(moments, ratio)?);
    }
    let mut row = stretched(moments)?;
    if let Some(offset) = offset.as_rational() {
        return translated(&row, offset);
    }
    let step = Polynomial::with_root(&-offset);
    let mut moved = Vec::new();
    while let Some(first) = row.first() {
        moved.push(first.clone());
        row = multiplied_moments(&row, &step, budget)?;
    }
    Ok(moved)
}

/// The moments of the weight times `factor`: fewer, by its degree.
pub(crate) fn multiplied_moments(
    moments: &[Exact],
    factor: &Polynomial,
    budget: &Budget,
) -> Result<Vec<Exact>, Error> {
    if factor.is_one() {
        return Ok(moments.to_vec());
    }
    let terms: Vec<_> = factor.terms().collect();
    let combine = |window: &[Exact]| {
        let mut products = terms.iter().map(|&(power, c)| budget.mul(&window[power], c));
        products.try_fold(Exact::default(), |sum, product| budget.add(&sum, &product?))
    };
    moments.windows(factor.degree().unwrap_or(0) + 1).map(combine).collect()
}
