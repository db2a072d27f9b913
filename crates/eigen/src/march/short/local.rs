//! The equation in short balls, divided by `q`, and its coefficients at a point.

use rug::{Integer, Rational};

use super::split;
use super::terms::RATE_BITS;
use crate::Ball;
use crate::limbs::{ShortBall, Triple, bit_length, power_of_two};
use crate::march::bound::{Bound, Double};
use crate::march::comparison::Site;
use crate::march::equation::{Equation, Shape};
use crate::march::local::Rates;
use crate::march::propagation::EnergyNorm;

/// A point has this many bits, which leaves room for a sign and for the sum of two.
const POINT_BITS: i64 = 125;
/// Enough for a short ball.
const PARAMETER_BITS: u32 = 200;

pub(super) struct ShortEquation {
    shape: Shape,
    /// Points are integers over this power of two.
    pub scale: i64,
    /// `τ(0)`, unless it is 0.
    tau_origin: Option<ShortBall>,
    tau_slope: ShortBall,
    lambda: ShortBall,
    /// At least `λ`, `|τ'|` and `|σ''/2|`.
    largest_rate: Double,
    /// `|σ''/2|`
    pub curvature: Double,
    /// At least `|2g'|`.
    g_slope: Double,
    /// At most and at least `4 (λ - g')`.
    potential_factor: [Double; 2],
    /// At least `-4 P''/2`.
    pub concavity: Double,
}

/// The equation at `x = point / 2^scale`.
#[derive(Clone, Copy)]
pub(super) struct ShortLocal {
    pub point: i128,
    pub sigma: ShortBall,
    /// `1 / σ`
    pub inverse: ShortBall,
    pub sigma_slope: ShortBall,
    pub tau: ShortBall,
    /// `2g = τ - σ'`
    pub twice_g: ShortBall,
    /// The length `ℓ = 2^unit` keeps all five [`Rates`] within `[-1, 1]`.
    pub unit: i64,
}

impl ShortEquation {
    pub fn new(equation: &Equation) -> Option<Self> {
        let q = &equation.q;
        let enclose = |cleared: &Integer| {
            ShortBall::new(&match *q == 1 {
                true => Ball::with_val(PARAMETER_BITS, cleared),
                false => Ball::with_val(PARAMETER_BITS, Rational::from((cleared, q))),
            })
        };
        // Every root is within 2^size of 0. A wrong size would only end the march early.
        let size = match equation.shape {
            Shape::Jacobi => 0,
            Shape::Laguerre => {
                bit_length(&(Integer::from(&equation.tau_origin / q) + equation.n)) + 3
            }
            Shape::Hermite => i64::from(equation.n.ilog2()) / 2 + 2,
        };
        let (tau_slope, lambda) = (enclose(&equation.tau_slope)?, enclose(&equation.lambda)?);
        let curvature = Double::exact((equation.shape == Shape::Jacobi).into());
        let factor = enclose(&equation.potential_factor)?;
        let concavity = equation.concavity / crate::limbs::lower(q) / crate::limbs::lower(q);
        (size < POINT_BITS && equation.potential_factor.is_positive()).then_some(Self {
            shape: equation.shape,
            scale: POINT_BITS - size,
            tau_origin: Some(enclose(&equation.tau_origin)?).filter(|_| equation.tau_origin != 0),
            tau_slope,
            lambda,
            largest_rate: Double(lambda.upper().max(tau_slope.upper())).larger(curvature),
            curvature,
            g_slope: Double(tau_slope.upper()) + curvature.scaled(1),
            potential_factor: [Double(factor.lower()), Double(factor.upper())],
            concavity: Double::above(concavity.to_float().to_f64()),
        })
    }

    /// `None` outside the open interval of the weight function, or the range of points.
    #[inline(always)]
    pub fn at(&self, point: i128) -> Option<ShortLocal> {
        let is_inside = self.shape != Shape::Laguerre || point > 0;
        (is_inside && point.unsigned_abs() < 1 << POINT_BITS).then_some(())?;
        let exact = |count| ShortBall::exact(count, -self.scale);
        let (x, one) = (exact(point), ShortBall::exact(1, 0));
        let (sigma, sigma_slope) = match self.shape {
            Shape::Jacobi => {
                let end = 1 << POINT_BITS;
                (exact(end - point) * exact(end + point), (-x).mul_pow2(1))
            }
            Shape::Laguerre => (x, one),
            Shape::Hermite => (one, ShortBall::ZERO),
        };
        let inverse = if self.shape == Shape::Hermite { one } else { sigma.recip() };
        let tau = self.tau_slope * x;
        let tau = if let Some(origin) = self.tau_origin { origin + tau } else { tau };

        // At least the square of each first-order rate, and each other rate, for the length 1.
        let over_sigma = Double(inverse.upper());
        let first_order = Double(tau.upper()).larger(Double(sigma_slope.upper())) * over_sigma;
        let square = (first_order * first_order).larger(self.largest_rate * over_sigma).0;
        square.is_normal().then_some(())?;
        // The square is below 2^bits.
        let bits = (square.to_bits() >> 52) as i64 - 1022;
        let twice_g = tau - sigma_slope;
        Some(ShortLocal { point, sigma, inverse, sigma_slope, tau, twice_g, unit: -bits >> 1 })
    }

    /// The rates `α, β, γ, δ, ζ` as [`Series::sum`](super::series::Series::sum) takes them, from
    /// `h / σ` and `h^2 / σ`.
    #[inline(always)]
    pub fn rates(
        &self,
        local: &ShortLocal,
        [first, second]: [ShortBall; 2],
    ) -> Option<[(Triple, f64); 5]> {
        let (scale, zero) = (i64::from(RATE_BITS), (Triple::ZERO, 0.0));
        Some([
            local.tau.product_to_fraction(first, scale)?,
            match self.shape {
                Shape::Jacobi => local.sigma_slope.product_to_fraction(first, scale)?,
                Shape::Laguerre => first.to_fraction(scale)?,
                Shape::Hermite => zero,
            },
            self.lambda.product_to_fraction(second, scale)?,
            self.tau_slope.product_to_fraction(second, scale)?,
            if self.shape == Shape::Jacobi { (-second).to_fraction(scale)? } else { zero },
        ])
    }

    /// About the rates in units of `ℓ`, for heuristics only.
    #[inline(always)]
    pub fn estimated_rates(&self, local: &ShortLocal) -> Rates {
        let first = local.inverse.estimate() * power_of_two(local.unit);
        let second = first * power_of_two(local.unit);
        Rates {
            tau: local.tau.estimate() * first,
            sigma_slope: local.sigma_slope.estimate() * first,
            lambda: self.lambda.estimate() * second,
            tau_slope: self.tau_slope.estimate() * second,
            sigma_curvature: if self.shape == Shape::Jacobi { -second } else { 0.0 },
        }
    }

    /// About `share 2^unit`, in steps of the grid.
    #[inline(always)]
    pub fn on_grid(&self, share: f64, unit: i64) -> Option<i128> {
        let (count, exponent) = split(share)?;
        match exponent + unit + self.scale {
            places @ ..0 => Some(i128::from(count) >> (-places).min(127)),
            places @ 0..=73 => Some(i128::from(count) << places),
            _ => None,
        }
    }

    /// About `-y / y'` at -1, for a Jacobi weight.
    pub fn left_step(&self) -> f64 {
        let origin = self.tau_origin.map_or(0.0, ShortBall::estimate);
        (origin - self.tau_slope.estimate()) / self.lambda.estimate()
    }

    /// Those of the monic Jacobi polynomial, the lowest power first. They follow
    /// `(k+1) ((k+2) c_(k+2) + τ(0) c_(k+1)) = (n-k) (τ' - (n+k-1)) c_k`.
    pub fn monic_coefficients(&self, n: usize) -> Vec<ShortBall> {
        let whole = |count: usize| ShortBall::exact(count as i128, 0);
        let mut coefficients = vec![ShortBall::ZERO; n + 2];
        coefficients[n] = whole(1);
        // Those that are 0 by symmetry stay exact.
        for k in (0..n).rev().filter(|k| self.tau_origin.is_some() || (n - k).is_multiple_of(2)) {
            let even = whole(k + 2) * coefficients[k + 2];
            let sum = self.tau_origin.map_or(even, |origin| even + origin * coefficients[k + 1]);
            let divisor = whole(n - k) * (self.tau_slope - whole(n + k - 1));
            coefficients[k] = whole(k + 1) * sum * divisor.recip();
        }
        coefficients.truncate(n + 1);
        coefficients
    }

    /// At least `count / 2^scale`, for a count from 0 to `2^126`.
    #[inline(always)]
    pub fn distance(&self, count: i128) -> Double {
        let (high, low) = ((count >> 63) as i64, count as i64 & i64::MAX);
        Double::above(high as f64 * power_of_two(63) + low as f64).scaled(-self.scale)
    }

    /// The norm, and at most the potential `4P = 4 (λ - g') σ - (2g)^2`, if that is positive.
    #[inline(always)]
    pub fn energy_norm(&self, local: &ShortLocal) -> Option<(EnergyNorm<Double>, Double)> {
        let [least_factor, most_factor] = self.potential_factor;
        let (least_g, most_g) = (Double(local.twice_g.lower()), Double(local.twice_g.upper()));
        let sigma = Double(local.sigma.upper());
        let least = least_factor.mul_down(Double(local.sigma.lower())).sub_down(most_g * most_g);
        let most = (most_factor * sigma).sub_up(least_g.mul_down(least_g));
        (least.0 > 0.0).then(|| (EnergyNorm::new([least, most], sigma, local.unit), least))
    }

    /// Bounds that hold within `ℓ/64` of the point.
    #[inline(always)]
    pub fn site(&self, local: &ShortLocal) -> Site<Double> {
        let reach = Double::exact(1).scaled(local.unit - 6);
        // σ changes by at most |σ'| reach + reach^2.
        let change = (Double(local.sigma_slope.upper()) + reach) * reach;
        let change = if self.shape == Shape::Hermite { Double(0.0) } else { change };
        let least_g = Double(local.twice_g.lower()).sub_down(self.g_slope * reach);
        let product = self.potential_factor[1] * (Double(local.sigma.upper()) + change);
        Site {
            sigma: Double(local.sigma.lower()).sub_down(change),
            potential: product.sub_up(least_g.mul_down(least_g)),
        }
    }
}
