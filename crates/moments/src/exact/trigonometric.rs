//! Circular functions of real constants, and their inverses.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::Exact;
use super::product::Base;
use crate::{Function, rational};

/// The multiples of π/60 in the first quadrant whose sines are sums of square roots. Each has the
/// coefficients of 1, √2, √3, √5 and √6 in four times its sine.
const SINES: &[(i64, [i64; 5])] = &[
    (0, [0, 0, 0, 0, 0]),
    (5, [0, -1, 0, 0, 1]),
    (6, [-1, 0, 0, 1, 0]),
    (10, [2, 0, 0, 0, 0]),
    (15, [0, 2, 0, 0, 0]),
    (18, [1, 0, 0, 1, 0]),
    (20, [0, 0, 2, 0, 0]),
    (25, [0, 1, 0, 0, 1]),
    (30, [4, 0, 0, 0, 0]),
];

/// Likewise for three times the tangent, at multiples of π/24 up to π/4.
const TANGENTS: &[(i64, [i64; 5])] = &[
    (0, [0, 0, 0, 0, 0]),
    (2, [6, 0, -3, 0, 0]),
    (3, [-3, 3, 0, 0, 0]),
    (4, [0, 0, 1, 0, 0]),
    (6, [3, 0, 0, 0, 0]),
    (8, [0, 0, 3, 0, 0]),
    (9, [3, 3, 0, 0, 0]),
    (10, [6, 0, 3, 0, 0]),
];

fn surd(coefficients: &[i64; 5]) -> Exact {
    let present = coefficients.iter().zip([1, 2, 3, 5, 6]).filter(|(c, _)| **c != 0);
    Exact::sum(present.filter_map(|(&c, n)| Some(Exact::from(n).sqrt()?.times(c))))
}

/// The entry of `table` that holds `value`.
fn look_up(table: &[(i64, [i64; 5])], value: &Exact) -> Option<i64> {
    if !value.terms().all(|(c, _)| c.is_integer()) {
        return None;
    }
    table.iter().find(|entry| surd(&entry.1) == *value).map(|entry| entry.0)
}

/// The product of two sines or cosines, as a sum.
pub(super) fn product_to_sum((f, a): (Function, &Exact), (g, b): (Function, &Exact)) -> Exact {
    let (sum, difference) = (a + b, a - b);
    let twice = match (f == Function::Sin, g == Function::Sin) {
        (true, true) => &difference.cos() - &sum.cos(),
        (true, false) => &sum.sin() + &difference.sin(),
        (false, true) => &sum.sin() - &difference.sin(),
        (false, false) => &difference.cos() + &sum.cos(),
    };
    twice.over(2)
}

impl Exact {
    pub(crate) fn cos(&self) -> Exact {
        (self + &Exact::pi().over(2)).sin()
    }

    pub(crate) fn sin(&self) -> Exact {
        let multiple = self.terms.iter().find(|term| term.0.lone_base() == Some(&Base::Pi));
        let multiple = multiple.map(|term| term.1.clone()).unwrap_or_default();
        let rest = self - &Exact::pi().scaled(&multiple);
        if rest.leads_negative() {
            return -&(-self).sin();
        }
        let half = rational::ratio(1, 2);
        let quadrant = rational::floor(&rational::mul(&multiple, &rational::whole(2)));
        let offset = rational::add(&multiple, &rational::ratio(-&quadrant, 2));
        let angle = &rest + &Exact::pi().scaled(&offset);
        let value = match (rest.is_zero(), quadrant.is_odd()) {
            (true, false) => first_quadrant_sine(&offset),
            (true, true) => first_quadrant_sine(&rational::add(&half, &-offset)),
            (false, false) => Exact::opaque(Function::Sin, angle),
            (false, true) => Exact::opaque(Function::Cos, angle),
        };
        if quadrant.bit(1) { -&value } else { value }
    }

    pub(crate) fn atan(&self) -> Exact {
        if self.leads_negative() {
            return -&(-self).atan();
        }
        if let Some(multiple) = look_up(TANGENTS, &self.times(3)) {
            return Exact::pi().times(multiple).over(24);
        }
        if let Some(multiple) = look_up(TANGENTS, &self.times(-3)) {
            return Exact::pi().times(-multiple).over(24);
        }
        match self.reciprocal().filter(|_| self.square_exceeds(1)) {
            Some(inverse) => &Exact::pi().over(2) - &inverse.atan(),
            None => Exact::opaque(Function::Atan, self.clone()),
        }
    }

    /// The inverse sine of a value that does not lead with a minus sign.
    pub(super) fn asin(&self) -> Option<Exact> {
        for sign in [1, -1] {
            if let Some(multiple) = look_up(SINES, &self.times(4 * sign)) {
                return Some(Exact::pi().times(sign * multiple).over(60));
            }
        }
        (!self.square_exceeds(1)).then(|| Exact::opaque(Function::Asin, self.clone()))
    }

    /// Whether this is one positive term whose square is plainly above `bound`.
    pub(super) fn square_exceeds(&self, bound: i64) -> bool {
        let positive = |value: &Exact| value.evident_sign() == Some(Ordering::Greater);
        self.term_count() == 1 && positive(self) && positive(&(self * self).plus(-bound))
    }
}

/// `sin(multiple * π)` for a multiple from 0 to 1/2.
fn first_quadrant_sine(multiple: &BigRational) -> Exact {
    if multiple.is_zero() {
        return Exact::default();
    }
    let sixtieths = rational::mul(multiple, &rational::whole(60));
    let known = SINES
        .iter()
        .find(|entry| sixtieths.denom().is_one() && *sixtieths.numer() == BigInt::from(entry.0));
    match known {
        Some(entry) => surd(&entry.1).over(4),
        None => Exact::opaque(Function::Sin, Exact::pi().scaled(multiple)),
    }
}
