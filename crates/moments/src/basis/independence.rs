//! Whether a list of polynomials is a basis, by Gaussian elimination: modulo a prime, then exactly.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::error::brief;
use crate::limits::Budget;
use crate::{Error, Exact, Polynomial, rational};

pub(super) fn check(list: &[Polynomial], size: usize, budget: &Budget) -> Result<(), Error> {
    let fault = |index: usize, why: &str| {
        let element = brief(&list[index]);
        Err(Error::Basis(format!(
            "the list is not a basis: element {}, {element}, {why}",
            index + 1
        )))
    };
    if list.len() != size {
        return Err(Error::Basis(format!(
            "the list is not a basis: its length is {}, but it must be {size}, one polynomial for \
             each free node",
            list.len()
        )));
    }
    for (index, element) in list.iter().enumerate() {
        match element.degree() {
            None => return fault(index, "is zero, so the elements are linearly dependent"),
            Some(degree) if degree >= size => {
                let highest = size - 1;
                return fault(index, &format!("has degree {degree}, but the highest is {highest}"));
            }
            Some(_) => {}
        }
    }
    let integer_rows: Option<Vec<_>> = list
        .iter()
        .map(|element| {
            let row: Option<Vec<_>> =
                (0..size).map(|k| element.coefficient(k).as_rational()).collect();
            Some(rational::common_denominator(&row?).0)
        })
        .collect();
    if integer_rows.is_some_and(|rows| independent_modulo_prime(rows.into_iter())) {
        return Ok(());
    }
    match first_dependent(list, budget)? {
        Some(index) => fault(index, "is linearly dependent on those before it"),
        None => Ok(()),
    }
}

/// Gaussian elimination from the highest power down.
fn first_dependent(list: &[Polynomial], budget: &Budget) -> Result<Option<usize>, Error> {
    let mut pivots: Vec<Option<Polynomial>> = vec![None; list.len()];
    for (index, element) in list.iter().enumerate() {
        let mut rest = element.clone();
        loop {
            let Some(degree) = rest.degree() else { return Ok(Some(index)) };
            let leading = rest.coefficient(degree);
            let Some(pivot) = &pivots[degree] else {
                let inverse = leading.reciprocal().filter(|inverse| (inverse * &leading).is_one());
                pivots[degree] = Some(rest.scaled(&inverse.unwrap_or_else(Exact::one), budget)?);
                break;
            };
            let scaled = rest.scaled(&pivot.coefficient(degree), budget)?;
            let reduced = scaled.add(&pivot.scaled(&-&leading, budget)?, budget)?;
            // The leading terms cancel, whether or not their forms show it.
            rest = Polynomial::new(reduced.coefficients().iter().take(degree).cloned().collect());
        }
    }
    Ok(None)
}

/// `true` proves integer rows of one length independent. `false` makes dependence very likely.
pub(super) fn independent_modulo_prime(rows: impl Iterator<Item = Vec<BigInt>>) -> bool {
    /// So large that a chance zero is rare, and so small that two products sum within a `u64`.
    const PRIME: u64 = (1 << 31) - 1;
    let residue = |n: &BigInt| n.mod_floor(&PRIME.into()).to_u64().unwrap_or(0);
    let mut pivots: Vec<(usize, Vec<u64>)> = Vec::new();
    for row in rows {
        let mut row: Vec<u64> = row.iter().map(residue).collect();
        for (place, pivot) in &pivots {
            let (keep, remove) = (pivot[*place], PRIME - row[*place]);
            for (entry, other) in row.iter_mut().zip(pivot) {
                *entry = (*entry * keep + other * remove) % PRIME;
            }
        }
        let Some(place) = row.iter().position(|&entry| entry != 0) else { return false };
        pivots.push((place, row));
    }
    true
}
