//! The recurrence coefficients of the classical weights (Gautschi 2004, table 1.1), in any arithmetic.

use super::{Classical, Family};
use crate::Exact;

/// The numbers in which coefficients are wanted: exact ones, or a caller's enclosures.
#[doc(hidden)]
pub trait Arithmetic {
    type Number;
    fn constant(&self, value: &Exact) -> Option<Self::Number>;
    fn integer(&self, value: i64) -> Self::Number;
    fn sum(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn product(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn quotient(&self, a: &Self::Number, b: &Self::Number) -> Option<Self::Number>;
}

/// The coefficients alpha, and the coefficients beta.
type Coefficients<T> = (Vec<T>, Vec<T>);

pub(super) struct Exactly;

impl Arithmetic for Exactly {
    type Number = Exact;

    fn constant(&self, value: &Exact) -> Option<Exact> {
        Some(value.clone())
    }

    fn integer(&self, value: i64) -> Exact {
        value.into()
    }

    fn sum(&self, a: &Exact, b: &Exact) -> Exact {
        a + b
    }

    fn product(&self, a: &Exact, b: &Exact) -> Exact {
        a * b
    }

    fn quotient(&self, a: &Exact, b: &Exact) -> Option<Exact> {
        a.checked_div(b)
    }
}

impl Classical {
    /// The first `count` coefficients of the monic recurrence.
    #[doc(hidden)]
    pub fn recurrence<A: Arithmetic>(
        &self,
        count: usize,
        ops: &A,
    ) -> Option<Coefficients<A::Number>> {
        let (shift, scale) = (ops.constant(&self.shift)?, ops.constant(&self.scale)?);
        let square = ops.product(&scale, &scale);
        let (alpha, beta) = self.family.recurrence(count as i64, ops)?;
        let alpha = alpha.iter().map(|alpha| ops.sum(&shift, &ops.product(&scale, alpha)));
        let later = beta.iter().map(|beta| ops.product(&square, beta));
        let beta = [ops.constant(&self.mass)?].into_iter().chain(later).take(count);
        Some((alpha.collect(), beta.collect()))
    }
}

impl Family {
    /// In t, and with beta from k = 1 on. In terms of a + 1 and b + 1, which are positive, no sum
    /// cancels.
    fn recurrence<A: Arithmetic>(&self, count: i64, ops: &A) -> Option<Coefficients<A::Number>> {
        let plus = |value: &A::Number, k: i64| ops.sum(value, &ops.integer(k));
        let ratio = |above: &[&A::Number], below: &[&A::Number]| {
            let product =
                above.iter().fold(ops.integer(1), |all, factor| ops.product(&all, factor));
            below.iter().try_fold(product, |all, divisor| ops.quotient(&all, divisor))
        };
        let both = |alpha: &dyn Fn(i64) -> Option<A::Number>,
                    beta: &dyn Fn(i64) -> Option<A::Number>| {
            Some((
                (0..count).map(alpha).collect::<Option<_>>()?,
                (1..count).map(beta).collect::<Option<_>>()?,
            ))
        };
        match self {
            Self::Jacobi { a, b } => {
                let [sum, difference, total, a1, b1] =
                    [a + b, b - a, (a + b).plus(2), a.plus(1), b.plus(1)].map(|c| ops.constant(&c));
                let (sum, difference, total, a1, b1) = (sum?, difference?, total?, a1?, b1?);
                // a + b + j
                let s = |j: i64| plus(&total, j - 2);
                let alpha = |k: i64| match k {
                    _ if a == b => Some(ops.integer(0)),
                    // The factor a + b, which may be zero, cancels.
                    0 => ops.quotient(&difference, &total),
                    _ => ratio(&[&difference, &sum], &[&s(2 * k), &s(2 * k + 2)]),
                };
                let beta = |k: i64| {
                    let ends =
                        ratio(&[&plus(&a1, k - 1), &plus(&b1, k - 1), &ops.integer(4 * k)], &[])?;
                    let (even, above) = (s(2 * k), s(2 * k + 1));
                    match k {
                        // The factor a + b + 1, which may be zero, cancels.
                        1 => ratio(&[&ends], &[&even, &even, &above]),
                        _ => ratio(&[&ends, &s(k)], &[&even, &even, &above, &s(2 * k - 1)]),
                    }
                };
                both(&alpha, &beta)
            }
            Self::Laguerre { a } => {
                let a1 = ops.constant(&a.plus(1))?;
                let beta = |k| Some(ops.product(&plus(&a1, k - 1), &ops.integer(k)));
                both(&|k| Some(plus(&a1, 2 * k)), &beta)
            }
            Self::Hermite => {
                both(&|_| Some(ops.integer(0)), &|k| ops.quotient(&ops.integer(k), &ops.integer(2)))
            }
        }
    }
}
