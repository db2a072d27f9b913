//! The corrector: Newton's and Chebyshev's methods, with the jet carried over each step by its
//! Taylor series. Each step doubles or triples the correct bits of the point.
//!
//! The step has only the bits that the method has right, so the products are long by short.

use rug::ops::NegAssign;
use rug::{Assign, Integer};

use super::equation::Equation;
use super::jet::Jet;
use super::local::{LocalEquation, Rates};
use crate::Magnitude;
use crate::limbs::{bit_length, quotient, shift};

/// The bits of the third-order term of a step that an `f64` has right.
const THIRD_ORDER_BITS: i64 = 50;
/// Beyond this closeness that term adds little, and soon leaves the range of `f64`.
const MOST_THIRD_ORDER_CLOSENESS: i64 = 256;
/// More doublings than any precision needs.
const MOST_STEPS: usize = 40;

/// Storage that one step leaves to the next.
#[derive(Default)]
pub(super) struct Corrector {
    /// The step is `θ ℓ`, with `θ = step / 2^step_scale`.
    step: Integer,
    step_scale: i64,
    /// `V_(k+1)`, the `(k+1)`-th term of the series divided by `θ`.
    slope_term: Integer,
    /// `G_k`, the `k`-th term of the series.
    value_term: Integer,
    /// `k S' + T`
    slope_factor: Integer,
    /// `qλ_k` and its first and second differences in `k`.
    value_factor: [Integer; 3],
    /// `S` without its trailing zeros.
    odd_sigma: Integer,
    short: Integer,
    sum: Integer,
    product: Integer,
}

impl Corrector {
    /// Moves the point and its jet until the point has `goal` bits of the nearest root.
    pub fn approach(
        &mut self,
        equation: &Equation,
        local: &mut LocalEquation,
        jet: &mut Jet,
        goal: i64,
    ) -> Option<()> {
        for _ in 0..MOST_STEPS {
            if jet.closeness() >= goal {
                return Some(());
            }
            self.choose_step(equation, local, jet, goal)?;
            self.sum_series(equation, local, jet);
            self.move_point(equation, local)?;
            jet.change_unit(local.unit);
        }
        None
    }

    /// Moves the point by one step of at most `goal` bits, and leaves the jet behind.
    pub fn leap(
        &mut self,
        equation: &Equation,
        local: &mut LocalEquation,
        jet: &Jet,
        goal: i64,
    ) -> Option<()> {
        self.choose_step(equation, local, jet, goal)?;
        self.move_point(equation, local)
    }

    /// Chooses the step. `None` unless `|θ| < 1/16` and `j >= 0`, which the series needs.
    ///
    /// With `h = Y / D`, the root is at `θ = -h + α h^2 / 2 + (2γ - 2α^2 + αβ - δ) h^3 / 6 + …`.
    fn choose_step(
        &mut self,
        equation: &Equation,
        local: &LocalEquation,
        jet: &Jet,
        goal: i64,
    ) -> Option<()> {
        let (closeness, j) = (jet.closeness(), local.unit_in_grid());
        if closeness < 4 || j < 0 {
            return None;
        }
        let is_third_order = 3 * closeness < goal && closeness <= MOST_THIRD_ORDER_CLOSENESS;
        let reach =
            3 * closeness + if is_third_order { closeness.min(THIRD_ORDER_BITS) } else { 0 };
        // Four more bits keep the step's own rounding from showing in the closeness.
        self.step_scale = reach.min(goal) + 4;
        self.product.assign(&jet.value << self.step_scale as usize);
        self.step.assign(&self.product / &jet.slope);
        self.step.neg_assign();
        if 2 * closeness < goal {
            self.short.assign(self.step.square_ref());
            shift(&mut self.short, -self.step_scale);
            self.sum.assign(&self.short * &local.tau);
            shift(&mut self.sum, j - 1);
            self.short.assign(&self.sum / &local.sigma);
            self.step += &self.short;
        }
        if is_third_order {
            let Rates { tau, sigma_slope, lambda, tau_slope, .. } = local.rates(equation);
            let factor = (2.0 * (lambda - tau * tau) + tau * sigma_slope - tau_slope) / 6.0;
            let newton = quotient(&jet.value, 0, &jet.slope);
            self.step += (factor * newton * newton * quotient(&self.product, 0, &jet.slope)) as i64;
        }
        (bit_length(&self.step) <= self.step_scale - 4).then_some(())
    }

    fn move_point(&mut self, equation: &Equation, local: &mut LocalEquation) -> Option<()> {
        local.point.add(&mut self.step, self.step_scale - local.unit);
        local.update(equation)
    }

    /// Carries the jet over the step: `y = Σ G_k` and `ℓ y' = Σ k V_k`, where `G_k = θ V_k` and
    /// `V_(k+2) = -2^j ((k+1) (k S' + T) G_(k+1) + qλ_k θ 2^j G_k) / (S (k+1) (k+2))`.
    fn sum_series(&mut self, equation: &Equation, local: &LocalEquation, jet: &mut Jet) {
        let j = local.unit_in_grid();
        let zeros = local.sigma.find_one(0).unwrap_or(0);
        self.odd_sigma.assign(&local.sigma >> zeros);
        self.slope_factor.assign(&local.tau);
        let [factor, difference, second_difference] = &mut self.value_factor;
        factor.assign(&equation.lambda);
        difference.assign(&equation.tau_slope);
        second_difference.assign(&equation.sigma_curvature << 1u32);
        self.value_term.assign(&jet.value);
        self.slope_term.assign(&jet.slope);

        // |θ| < 2^-gain
        let gain = self.step_scale - bit_length(&self.step);
        let mut k = 0u64;
        // At the end θ V_(k+1) and θ G_k are below 1/2.
        while bit_length(&self.slope_term).max(bit_length(&self.value_term)) >= gain {
            self.product.assign(&self.step * &self.value_term);
            shift(&mut self.product, j - self.step_scale);

            self.value_term.assign(&self.step * &self.slope_term);
            shift(&mut self.value_term, -self.step_scale);
            jet.value += &self.value_term;

            self.short.assign(&self.slope_factor * (k + 1));
            self.sum.assign(&self.short * &self.value_term);
            self.sum += &*factor * &self.product;
            shift(&mut self.sum, j - i64::from(zeros));
            self.short.assign(&self.odd_sigma * ((k + 1) * (k + 2)));
            self.slope_term.assign(&self.sum / &self.short);
            self.slope_term.neg_assign();
            jet.slope += &self.slope_term * (k + 2);

            self.slope_factor += &local.sigma_slope;
            *factor += &*difference;
            *difference += &*second_difference;
            k += 1;
        }
        // The old error grows by at most 1 / (1 - 2θ)^2 < 3/2. Each V errs by less than 4, so the
        // terms up to V_(k+1) and those left out add at most 2 (k + 4)^2.
        jet.error += jet.error.mul_pow2(-1) + Magnitude::from_u64(2 * (k + 4) * (k + 4));
    }
}
