//! Solves a Hankel system in balls in O(m^2), by Euclid's algorithm on the series of the moments.
//!
//! Let `F_k` be the series in 1/x whose coefficients are the integrals of `P_k x^l`, with `F_(-1) = 1`.
//! If `Q` is the polynomial part of `F_(k-1) / F_k`, then `P_(k+1) = Q P_k - P_(k-1)` and
//! `F_(k+1) = Q F_k - F_(k-1)`. Where each `Q` is linear this is Chebyshev's algorithm; the longer
//! ones look ahead over leading minors that are exactly zero (Gragg 1974).

use super::polynomial::sum_of_products;
use super::{Breakdown, Field};
use crate::ComplexBall;
use crate::recurrence::map_row;

/// Below this degree, elimination is as quick and loses fewer bits.
const LEAST_DEGREE: usize = 24;
/// Up to this degree, elimination takes seconds, and is tried whenever this algorithm fails.
const CHEAP_DEGREE: usize = 100;
/// Beyond this degree, the matrix of an elimination would take gigabytes.
const MOST_ELIMINATED: usize = 1200;
/// One step loses far fewer bits. After a pivot as sharp as this, one that may be zero likely is.
const SHARP_BITS: u32 = 512;

/// As [`Field::orthogonal`]. Only a leading minor that vanishes by cancellation makes it O(m^3).
pub fn orthogonal(
    pattern: &ComplexBall,
    moments: &[ComplexBall],
) -> Result<Vec<ComplexBall>, Breakdown> {
    let m = moments.len() / 2;
    if m < LEAST_DEGREE {
        return pattern.orthogonal(moments);
    }
    match quotients(pattern, moments) {
        Ok((quotients, precision)) => Ok(denominator(&quotients, precision)),
        Err(Stop::Singular) => Err(Breakdown::Singular),
        Err(Stop::InDoubt { precision })
            if m <= CHEAP_DEGREE || precision > SHARP_BITS && m <= MOST_ELIMINATED =>
        {
            pattern.orthogonal(moments)
        }
        Err(Stop::InDoubt { .. }) => Err(Breakdown::Undecided),
    }
}

enum Stop {
    Singular,
    /// A pivot may be zero. The one before it was worth this precision.
    InDoubt {
        precision: u32,
    },
}

/// The polynomials `Q`, lowest coefficient first, and the precision that the last one is worth.
fn quotients(
    pattern: &ComplexBall,
    moments: &[ComplexBall],
) -> Result<(Vec<Vec<ComplexBall>>, u32), Stop> {
    let (m, mut precision) = (moments.len() / 2, pattern.precision());
    // `above` starts at its leading term, and `row` one power of x below that.
    let (mut above, mut row) = (vec![pattern.integer(1)], moments.to_vec());
    let (mut quotients, mut degree) = (Vec::new(), 0);
    while degree < m {
        // The orthogonal polynomial of degree m is unique only if m is one of the degrees of the P_k.
        let zeros =
            row[..m - degree].iter().position(|term| !term.is_zero()).ok_or(Stop::Singular)?;
        row.drain(..zeros);
        let inverse = row[0].rounded_to(precision).inverse().ok_or(Stop::InDoubt { precision })?;
        precision = inverse.useful_precision(precision);
        // Term j of Q F_k - F_(k-1), with Q from the highest coefficient down.
        let excess = |quotient: &[ComplexBall], j: usize| {
            let start = above.get(j).map_or_else(
                || ComplexBall::zero(precision),
                |term| term.negated().rounded_to(precision),
            );
            sum_of_products(start, quotient.iter().zip(row[..=j].iter().rev()))
        };
        let mut quotient: Vec<ComplexBall> = Vec::new();
        for j in 0..=zeros + 1 {
            quotient.push(excess(&quotient, j).times(&inverse).negated().rounded_to(precision));
        }
        let below = map_row(zeros + 2..row.len(), precision, |j| excess(&quotient, j));
        quotient.reverse();
        quotients.push(quotient);
        (above, row, degree) = (row, below, degree + zeros + 1);
    }
    Ok((quotients, precision))
}

/// The last `P_k`, made monic.
fn denominator(quotients: &[Vec<ComplexBall>], precision: u32) -> Vec<ComplexBall> {
    let (mut before, mut last) = (Vec::<ComplexBall>::new(), vec![ComplexBall::one(precision)]);
    for quotient in quotients {
        let quotient: Vec<_> = quotient.iter().map(|c| c.rounded_to(precision)).collect();
        let coefficient = |k: usize| {
            let start = before.get(k).map_or_else(|| ComplexBall::zero(precision), Field::negated);
            let terms = quotient.iter().enumerate();
            sum_of_products(
                start,
                terms.filter_map(|(i, q)| Some((q, last.get(k.checked_sub(i)?)?))),
            )
        };
        let next = map_row(0..last.len() + quotient.len() - 1, precision, coefficient);
        before = std::mem::replace(&mut last, next);
    }
    let scale = last.pop().map_or_else(|| ComplexBall::one(precision), |leading| leading.recip());
    last.iter().map(|c| c.times(&scale)).chain([ComplexBall::one(precision)]).collect()
}
