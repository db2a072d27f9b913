//! Bessel functions of large real arguments, by Hankel's series `sum a_k x^-k` (DLMF 10.17, 10.40).

use super::asymptotic::{Asymptotic, Truncated};
use super::gamma::{cos_pi, sin_pi};
use super::series::horner;
use crate::{Ball, ComplexBall};

pub(crate) struct Hankel {
    pub series: Asymptotic,
    /// The sine and cosine of `(v / 2 + 1/4) pi`.
    phase: [Ball; 2],
}

impl Hankel {
    pub(super) fn new(order: &Ball) -> Self {
        let turns = (order + &Ball::with_val(2, 0.5)).mul_pow2(-1);
        Self { series: Asymptotic::of_bessel(order), phase: [sin_pi(&turns), cos_pi(&turns)] }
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
    /// `K_v(x)`.
    pub(super) fn k(&self, x: &Ball) -> Ball {
        let u = x.recip();
        let sum = horner(self.coefficients().iter(), &u).widened(self.remainder);
        (Ball::pi(x.precision()) * &u).mul_pow2(-1).sqrt() * &sum * &(-x).exp()
    }

    /// `I_v(x)`, from `pi i I_v(x) = K_v(x e^(-pi i)) - e^(v pi i) K_v(x)`. The series must have
    /// been cut for any sector.
    pub(super) fn i(&self, x: &Ball) -> Ball {
        let (u, growth) = (x.recip(), x.exp());
        let falling = self.modulus(u.abs_upper()) / growth.abs_lower().mul_down(growth.abs_lower());
        let sum = horner(self.coefficients().iter(), &-&u).widened(self.remainder + falling);
        (u / &Ball::pi(x.precision())).mul_pow2(-1).sqrt() * &sum * &growth
    }
}
