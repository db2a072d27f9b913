//! The coefficients of the equation at one point, exactly, and a unit of length to suit them.

use rug::ops::NegAssign;
use rug::{Assign, Integer};

use super::equation::{Equation, Shape};
use super::point::Point;
use crate::limbs::{bit_length, quotient};

/// The equation at `x = X / 2^s`.
#[derive(Default)]
pub(super) struct LocalEquation {
    pub point: Point,
    /// `S = q σ(x) 2^(2s)`, positive.
    pub sigma: Integer,
    /// `S' = q σ'(x) 2^s`
    pub sigma_slope: Integer,
    /// `T = q τ(x) 2^s`
    pub tau: Integer,
    /// The length `ℓ = 2^unit` keeps all five [`Rates`] within `[-1, 1]`.
    pub unit: i64,
}

/// The equation divided by `σ(x)`, in units of some length `h`.
#[derive(Clone, Copy)]
pub(super) struct Rates {
    /// `α = τ h / σ`
    pub tau: f64,
    /// `β = σ' h / σ`
    pub sigma_slope: f64,
    /// `γ = λ h^2 / σ`
    pub lambda: f64,
    /// `δ = τ' h^2 / σ`
    pub tau_slope: f64,
    /// `ζ = σ'' h^2 / 2σ`
    pub sigma_curvature: f64,
}

impl LocalEquation {
    /// `None` outside the open interval of the weight function.
    pub fn at(equation: &Equation, point: Point) -> Option<Self> {
        let mut local = Self { point, ..Self::default() };
        local.update(equation)?;
        Some(local)
    }

    /// Follows a change of `point`. `None` outside the open interval of the weight function.
    pub fn update(&mut self, equation: &Equation) -> Option<()> {
        let (x, scale) = (&self.point.mantissa, self.point.scale as usize);
        match equation.shape {
            Shape::Jacobi => {
                self.tau.assign(&equation.q << (2 * scale));
                self.sigma_slope.assign(x.square_ref());
                self.sigma.assign(&self.sigma_slope * &equation.sigma_curvature);
                self.sigma += &self.tau;
                self.sigma_slope.assign(x * &equation.sigma_curvature);
                self.sigma_slope <<= 1u32;
            }
            Shape::Laguerre => {
                self.sigma_slope.assign(&equation.q << scale);
                self.sigma.assign(x * &equation.q);
                self.sigma <<= scale;
            }
            Shape::Hermite => self.sigma.assign(&equation.q << (2 * scale)),
        }
        self.tau.assign(&equation.tau_origin << scale);
        self.tau += x * &equation.tau_slope;

        // S >= 2^room. So |T| 2^j <= S, |S'| 2^j <= S, and q λ, |q τ'|, |q σ''/2| <= S / 2^(2j).
        let room = bit_length(&self.sigma) - 1;
        let first_order = bit_length(&self.tau).max(bit_length(&self.sigma_slope));
        let j = (room - first_order).min((room - equation.rate_bits) >> 1);
        self.unit = j - self.point.scale;
        self.sigma.is_positive().then_some(())
    }

    /// The `j` with `ℓ = 2^(j - s)`.
    pub fn unit_in_grid(&self) -> i64 {
        self.unit + self.point.scale
    }

    /// Sets `potential` to `4q^2 P(x) 2^(2s)`.
    pub fn potential(&self, equation: &Equation, potential: &mut Integer) {
        potential.assign(&self.tau - &self.sigma_slope);
        potential.square_mut();
        potential.neg_assign();
        *potential += &equation.potential_factor * &self.sigma;
    }

    /// The rates in units of `ℓ`, as accurate as [`quotient`].
    pub fn rates(&self, equation: &Equation) -> Rates {
        let j = self.unit_in_grid();
        Rates {
            tau: quotient(&self.tau, j, &self.sigma),
            sigma_slope: quotient(&self.sigma_slope, j, &self.sigma),
            lambda: quotient(&equation.lambda, 2 * j, &self.sigma),
            tau_slope: quotient(&equation.tau_slope, 2 * j, &self.sigma),
            sigma_curvature: quotient(&equation.sigma_curvature, 2 * j, &self.sigma),
        }
    }
}
