//! The differential equation `σ y'' + τ y' + λ y = 0`, multiplied by `q` to clear denominators.

use rug::{Integer, Rational};

use super::{Error, Family};
use crate::Magnitude;
use crate::limbs::{bit_length, upper};

/// Which `σ` the equation has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// `1 - x^2`
    Jacobi,
    /// `x`
    Laguerre,
    /// `1`
    Hermite,
}

pub(super) struct Equation {
    pub shape: Shape,
    pub n: usize,
    /// The common denominator of the parameters.
    pub q: Integer,
    /// `q (exponent + 1)` at the left and at the right end, where that end is finite.
    pub ends: [Option<Integer>; 2],
    /// `q σ''/2`
    pub sigma_curvature: Integer,
    /// `q τ(0)`
    pub tau_origin: Integer,
    /// `q τ'`
    pub tau_slope: Integer,
    /// `q λ`
    pub lambda: Integer,
    /// The bit length of the largest of `q λ`, `q τ'` and `q σ''/2`.
    pub rate_bits: i64,
    /// `4q (λ - g')`, where `g = (τ - σ')/2`. The potential is `P = (λ - g') σ - g^2`.
    pub potential_factor: Integer,
    /// At least `-4q^2 P''/2`.
    pub concavity: Magnitude,
}

impl Equation {
    pub fn new(family: &Family, n: usize) -> Result<Self, Error> {
        let (shape, exponents) = match family {
            Family::Jacobi { a, b } => (Shape::Jacobi, [Some(b), Some(a)]),
            Family::Laguerre { a } => (Shape::Laguerre, [Some(a), None]),
            Family::Hermite => (Shape::Hermite, [None, None]),
        };
        let q = exponents.iter().flatten().fold(Integer::from(1), |q, e| q.lcm(e.denom()));
        let cleared = |e: &Rational| Integer::from(&q / e.denom()) * e.numer() + &q;
        let ends = exponents.map(|exponent| exponent.map(cleared));
        if ends.iter().flatten().any(|end| !end.is_positive()) {
            return Err(Error::Parameter);
        }
        let (sigma_curvature, tau_origin, tau_slope) = match &ends {
            [Some(left), Some(right)] => {
                (-q.clone(), Integer::from(left - right), -Integer::from(left + right))
            }
            [Some(left), None] => (Integer::new(), left.clone(), -q.clone()),
            _ => (Integer::new(), Integer::new(), Integer::from(-2)),
        };
        let lambda = -(sigma_curvature.clone() * n.saturating_sub(1) + &tau_slope) * n;
        let rate_bits =
            bit_length(&lambda).max(bit_length(&tau_slope)).max(bit_length(&sigma_curvature));
        let twice_g_slope = &tau_slope - (sigma_curvature.clone() << 1u32);
        let potential_factor = ((lambda.clone() << 1u32) - &twice_g_slope) << 1u32;
        let concavity = upper(&(twice_g_slope.square() - &potential_factor * &sigma_curvature));
        Ok(Self {
            shape,
            n,
            q,
            ends,
            sigma_curvature,
            tau_origin,
            tau_slope,
            lambda,
            rate_bits,
            potential_factor,
            concavity,
        })
    }

    /// `q λ_k`, where `λ_k = λ + k τ' + k (k-1) σ''/2` is the `λ` of the `k`-th derivative.
    pub fn lambda_of_derivative(&self, k: usize) -> Integer {
        (self.sigma_curvature.clone() * k.saturating_sub(1) + &self.tau_slope) * k + &self.lambda
    }

    pub fn is_even(&self) -> bool {
        self.ends[0] == self.ends[1]
    }

    /// Whether the weight function is unbounded at the left (0) or right (1) end.
    pub fn is_unbounded_at(&self, end: usize) -> bool {
        self.ends[end].as_ref().is_some_and(|cleared| *cleared < self.q)
    }

    /// Whether the exponent at that end is below -3/4. From about -0.83 down, the first zero of
    /// Bessel's function of that order, and so the outermost root, lies where `P <= 0`.
    pub fn has_root_apart(&self, end: usize) -> bool {
        self.ends[end].as_ref().is_some_and(|cleared| Integer::from(cleared << 2u32) < self.q)
    }

    /// The bits it takes to write a parameter.
    pub fn parameter_bits(&self) -> i64 {
        bit_length(&self.q).max(bit_length(&self.tau_origin)).max(bit_length(&self.tau_slope))
    }

    /// Whether `y` rises through the root in this row. It rises through the last one.
    pub fn rises_at(&self, row: usize) -> bool {
        (self.n - row) % 2 == 1
    }
}
