//! `y` and `y'` at a point in O(n), by the recurrence of the derivatives. Their signs count the
//! roots below the point, by the Budan–Fourier theorem.
//!
//! With `p_n = 1` and `p_k = (k S' + T) p_(k+1) - S qλ_(k+1) p_(k+2)`, the `k`-th derivative of `y`
//! is a positive multiple of `(-1)^(n-k) p_k`. This recurrence fixes the normalisation of `y`.

use std::mem::swap;

use rug::ops::NegAssign;
use rug::{Assign, Integer};

use super::equation::Equation;
use super::jet::Jet;
use super::local::LocalEquation;
use crate::Magnitude;
use crate::limbs::{bit_length, lower, shift, upper};

/// `mantissa 2^exponent`
#[derive(Default)]
struct Term {
    mantissa: Integer,
    exponent: i64,
}

/// Storage that one evaluation leaves to the next.
#[derive(Default)]
pub(super) struct Direct {
    newer: Term,
    older: Term,
    /// `k S' + T`
    newer_factor: Integer,
    /// `S qλ_(k+1)`, and its first and second differences in `k`.
    older_factor: [Integer; 3],
    aligned: Integer,
    product: Integer,
}

impl Direct {
    /// Sets `jet`, and returns the number of roots of `y'` below the point. `None` if the precision
    /// does not settle the sign of every derivative.
    pub fn evaluate(
        &mut self,
        equation: &Equation,
        local: &LocalEquation,
        precision: i64,
        jet: &mut Jet,
    ) -> Option<usize> {
        self.begin(equation, local);
        let rounding = Magnitude::pow2(1 - precision);
        // The relative error of the latest ratio p_k / p_(k+1), and the sum of all those so far.
        let (mut ratio_error, mut total_error) = (Magnitude::ZERO, Magnitude::ZERO);
        let mut sign_changes = 0;
        for _ in 1..equation.n {
            let inherited = self.descend(local, ratio_error);
            let places = (bit_length(&self.newer.mantissa) - precision).max(0);
            shift(&mut self.newer.mantissa, -places);
            self.newer.exponent += places;
            // The floor errs by less than 1, and if it errs at all, leaves at least 2^(precision-1).
            // A zero term gives an infinite bound.
            ratio_error = inherited.mul_pow2(-places) / lower(&self.newer.mantissa) + rounding;
            total_error += ratio_error;
            sign_changes +=
                usize::from(self.newer.mantissa.is_negative() != self.older.mantissa.is_negative());
        }
        // Each ratio errs by less than itself, so every sign is right.
        if total_error >= Magnitude::pow2(-1) {
            return None;
        }
        let inherited = self.descend(local, ratio_error);
        // p_1 is the product of the ratios: its relative error is at most exp(t) - 1 <= 2t < 1.
        self.finish(equation, local, inherited, total_error.mul_pow2(1), jet);
        jet.round(precision);
        Some(sign_changes)
    }

    /// The number of roots of `y` below the point, and the `jet` there.
    pub fn count_roots_below(
        &mut self,
        equation: &Equation,
        local: &LocalEquation,
        precision: i64,
        jet: &mut Jet,
    ) -> Option<usize> {
        let critical_points = self.evaluate(equation, local, precision, jet)?;
        // The root next above these critical points is behind us if y has the sign of y'.
        let passed = jet.value.is_positive() == equation.rises_at(critical_points);
        (lower(&jet.value) > jet.error).then_some(critical_points + usize::from(passed))
    }

    fn begin(&mut self, equation: &Equation, local: &LocalEquation) {
        let k = equation.n - 1;
        self.newer.mantissa.assign(1);
        self.older.mantissa.assign(0);
        (self.newer.exponent, self.older.exponent) = (0, 0);
        self.newer_factor.assign(&local.sigma_slope * k);
        self.newer_factor += &local.tau;
        // λ_n = 0, and λ_(k+1) - λ_k = τ' + k σ''.
        let [factor, difference, second_difference] = &mut self.older_factor;
        factor.assign(0);
        second_difference.assign(&local.sigma * &equation.sigma_curvature);
        *second_difference <<= 1u32;
        difference.assign(&*second_difference * k);
        *difference += &local.sigma * &equation.tau_slope;
    }

    /// One exact step from `k + 1` to `k`. Returns the error that the new term inherits from the
    /// last ratio, in units of its last place.
    fn descend(&mut self, local: &LocalEquation, ratio_error: Magnitude) -> Magnitude {
        let [factor, difference, second_difference] = &mut self.older_factor;
        let lead = self.newer.exponent - self.older.exponent;
        self.product.assign(&*factor * &self.older.mantissa);
        shift(&mut self.product, (-lead).max(0));
        self.aligned.assign(&self.newer_factor << lead.max(0) as usize);
        self.older.mantissa.assign(&self.aligned * &self.newer.mantissa);
        self.older.mantissa -= &self.product;
        self.older.exponent += lead.min(0);
        swap(&mut self.newer, &mut self.older);

        self.newer_factor -= &local.sigma_slope;
        *factor -= &*difference;
        *difference -= &*second_difference;
        // |1 - 1/(1 + d)| <= e / (1 - e) for |d| <= e
        upper(&self.product) * ratio_error / Magnitude::ONE.sub_down(ratio_error)
    }

    /// `y = (-1)^n p_0 / 2^(sn)` and `ℓ y' = -(-1)^n qλ p_1 2^j / 2^(sn)`.
    fn finish(
        &mut self,
        equation: &Equation,
        local: &LocalEquation,
        inherited: Magnitude,
        relative_error: Magnitude,
        jet: &mut Jet,
    ) {
        let slope_exponent = self.older.exponent + local.unit_in_grid();
        let exponent = self.newer.exponent.min(slope_exponent);
        let value_places = self.newer.exponent - exponent;
        jet.value.assign(&self.newer.mantissa << value_places as usize);
        jet.slope.assign(&self.older.mantissa * &equation.lambda);
        shift(&mut jet.slope, slope_exponent - exponent);
        if equation.n % 2 == 1 { &mut jet.value } else { &mut jet.slope }.neg_assign();
        jet.unit = local.unit;
        jet.exponent = exponent - local.point.scale * equation.n as i64;
        // Both carry p_1's relative error r < 1; p_0 also the inherited error times 1 + r <= 2.
        jet.error = jet.size_upper() * relative_error + inherited.mul_pow2(value_places + 1);
    }
}
