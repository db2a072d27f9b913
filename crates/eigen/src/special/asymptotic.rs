//! The asymptotic series `sum (a)_k (c)_k (-u)^k / k!` of Tricomi's function (DLMF 13.7.3).
//!
//! For `a > 0` and `n >= -c`, the remainder after `n` terms is at most the next term if `Re u >= 0`.
//! If `a + c = 1`, it is at most `2^(n+1)` times that for `|arg u| <= pi`. docs/proofs/special.md
//! has the proof.

use std::sync::Arc;

use super::series::{Series, polynomial};
use crate::{Ball, ComplexBall, Magnitude};

/// Where `u` lies.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sector {
    RightHalf,
    /// For Bessel functions only.
    Anywhere,
}

impl Sector {
    /// The remainder after `n` terms, over the first term left out.
    fn penalty(self, n: usize) -> Magnitude {
        if self == Sector::RightHalf { Magnitude::ONE } else { Magnitude::pow2(n as i64 + 1) }
    }
}

pub(crate) struct Asymptotic {
    series: Series,
    least_terms: usize,
}

/// The first `count` coefficients, and a bound on the remainder after them.
pub(crate) struct Truncated {
    table: Arc<Vec<Ball>>,
    count: usize,
    pub remainder: Magnitude,
}

impl Asymptotic {
    fn new(step: f64, upper: Vec<Ball>, order: &Ball) -> Self {
        let (first, step) = (Ball::one(order.precision()), Ball::with_val(2, step));
        let series = Series::new(first, step, vec![Ball::one(2)]).with_upper(upper);
        Self { series, least_terms: order.abs_upper().to_float().to_f64().ceil() as usize }
    }

    /// Hankel's series for `sqrt(2 z / pi) e^z K_v(z)`, in `1/z`.
    pub(super) fn of_bessel(order: &Ball) -> Self {
        let half = Ball::with_val(2, 0.5);
        Self::new(-0.5, vec![&half - order, &half + order], order)
    }

    /// The series for `z e^z E_v(z)`, in `1/z`.
    pub(crate) fn of_exponential_integral(order: &Ball) -> Self {
        let series = Self::new(-1.0, vec![Ball::one(2), order.clone()], order);
        if order.is_positive() { Self { least_terms: 0, ..series } } else { series }
    }

    /// Cuts the series off, for `|1/z| <= size` and after at least `start` terms, where the
    /// remainder first falls below `2^-bits` or else is least. The remainder is given in units of
    /// `|z|^-start`.
    pub(crate) fn truncated(
        &self,
        start: usize,
        size: Magnitude,
        sector: Sector,
        bits: u32,
    ) -> Option<Truncated> {
        let mut count = self.least_terms.max(start);
        let mut table = self.series.coefficients(count + 1)?;
        let mut power = size.pow((count - start) as u64);
        let mut remainder = table[count].abs_upper() * power * sector.penalty(count);
        while remainder > Magnitude::pow2(-i64::from(bits)) {
            if count + 1 == table.len() {
                table = self.series.coefficients(count + 2)?;
            }
            power *= size;
            let next = table[count + 1].abs_upper() * power * sector.penalty(count + 1);
            if next >= remainder {
                break;
            }
            (count, remainder) = (count + 1, next);
        }
        Some(Truncated { table, count, remainder })
    }

    /// The series for `x`, if that is large enough for an error below `2^-bits`.
    pub(super) fn reaching(&self, x: &Ball, sector: Sector, bits: u32) -> Option<Truncated> {
        let cut = self.truncated(0, Magnitude::ONE / x.abs_lower(), sector, bits)?;
        (cut.remainder <= Magnitude::pow2(-i64::from(bits))).then_some(cut)
    }

    /// At least the function's modulus for `|1/z| <= size`.
    pub(crate) fn modulus(&self, size: Magnitude, sector: Sector) -> Magnitude {
        self.truncated(0, size, sector, 0).map_or(Magnitude::INFINITY, |cut| cut.modulus(size))
    }
}

impl Truncated {
    pub(crate) fn coefficients(&self) -> &[Ball] {
        &self.table[..self.count]
    }

    pub(super) fn modulus(&self, size: Magnitude) -> Magnitude {
        let terms = self.coefficients().iter().rev();
        terms.fold(Magnitude::ZERO, |sum, a| sum * size + a.abs_upper()) + self.remainder
    }

    /// The function less its first `start` terms, over `u^start`, at `u = 1/z`.
    pub(crate) fn sum_from(&self, start: usize, u: &ComplexBall) -> ComplexBall {
        polynomial(&self.coefficients()[start..], u, self.remainder)
    }
}
