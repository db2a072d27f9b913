//! Hankel's asymptotic series `sum a_k z^-k` for `sqrt(2 z / pi) e^z K_v(z)` (DLMF 10.17.1, 10.40.2).
//!
//! After `n >= |v|` terms the remainder is at most `|a_n z^-n|` for `|arg z| <= pi / 2`, and at
//! most `2^(n+1)` times that for `|arg z| <= pi`. docs/proofs/special.md has the proof.

use std::sync::Arc;

use super::gamma::{cos_pi, sin_pi};
use super::series::{Series, horner};
use crate::{Ball, ComplexBall, Magnitude};

/// Where the argument of K lies.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sector {
    RightHalf,
    Anywhere,
}

pub(crate) struct Hankel {
    series: Series,
    least_terms: usize,
    /// The sine and cosine of `(v / 2 + 1/4) pi`.
    phase: [Ball; 2],
}

/// The first `count` coefficients, and a bound on the remainder after them.
pub(crate) struct Truncated {
    table: Arc<Vec<Ball>>,
    count: usize,
    pub remainder: Magnitude,
}

impl Sector {
    /// The remainder after `n` terms, over the first term left out.
    fn penalty(self, n: usize) -> Magnitude {
        if self == Sector::RightHalf { Magnitude::ONE } else { Magnitude::pow2(n as i64 + 1) }
    }
}

impl Hankel {
    pub(super) fn new(order: &Ball) -> Self {
        let one = Ball::one(order.precision());
        let half = one.mul_pow2(-1);
        let turns = (order + &half).mul_pow2(-1);
        let upper = vec![&half - order, &half + order];
        let size = order.abs_upper().to_float().to_f64();
        Self {
            series: Series::new(one, -half, vec![Ball::one(2)]).with_upper(upper),
            least_terms: size.ceil() as usize,
            phase: [sin_pi(&turns), cos_pi(&turns)],
        }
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

    /// `J_v(x)` and `Y_v(x)`: the parts of `sqrt(2 / (pi x)) e^(i omega) sum i^k a_k x^-k`, where
    /// `omega = x - (v / 2 + 1/4) pi`.
    pub(super) fn j_and_y(&self, cut: &Truncated, x: &Ball) -> [Ball; 2] {
        let bits = x.precision();
        let (u, terms) = (x.recip(), cut.coefficients());
        let w = -u.square();
        let p = horner(terms.iter().step_by(2), &w).widened(cut.remainder);
        let q = (horner(terms.iter().skip(1).step_by(2), &w) * &u).widened(cut.remainder);
        let [sin, cos] = self.phase.each_ref().map(|part| part.rounded_to(bits));
        let wave = &ComplexBall::new(x.cos(), x.sin()) * &ComplexBall::new(cos, -sin);
        let amplitude = (u.mul_pow2(1) / &Ball::pi(bits)).sqrt();
        let hankel = (&wave * &ComplexBall::new(p, q)).scaled(&amplitude);
        [hankel.re, hankel.im]
    }
}

impl Truncated {
    pub(crate) fn coefficients(&self) -> &[Ball] {
        &self.table[..self.count]
    }

    fn modulus(&self, size: Magnitude) -> Magnitude {
        let terms = self.coefficients().iter().rev();
        terms.fold(Magnitude::ZERO, |sum, a| sum * size + a.abs_upper()) + self.remainder
    }

    /// `K_v(x)`.
    pub(super) fn k(&self, x: &Ball) -> Ball {
        let u = x.recip();
        let sum = horner(self.coefficients().iter(), &u).widened(self.remainder);
        (Ball::pi(x.precision()) * &u).mul_pow2(-1).sqrt() * &sum * &(-x).exp()
    }

    /// `I_v(x)`, from `pi i I_v(x) = K_v(x e^(-pi i)) - e^(v pi i) K_v(x)`. The series must have
    /// been cut for [`Sector::Anywhere`].
    pub(super) fn i(&self, x: &Ball) -> Ball {
        let (u, growth) = (x.recip(), x.exp());
        let falling = self.modulus(u.abs_upper()) / growth.abs_lower().mul_down(growth.abs_lower());
        let sum = horner(self.coefficients().iter(), &-&u).widened(self.remainder + falling);
        (u / &Ball::pi(x.precision())).mul_pow2(-1).sqrt() * &sum * &growth
    }
}
