//! A small rule needs no march: the Taylor series of `y` at the start ends after `n + 1` terms, so
//! it serves every root, with no tail and no propagated error.

use rug::{Assign, Integer};

use super::equation::{Equation, Shape};
use super::jet::Jet;
use super::local::LocalEquation;
use super::point::Point;
use crate::Magnitude;
use crate::limbs::{FixedPolynomial, bit_length, shift};

/// Beyond this, the cancellation in the series makes windows as quick.
const MOST_NODES: usize = 56;
/// Allows for `y` being smaller at later roots than at the start.
const MARGIN_BITS: i64 = 24;
/// Longer parameters lengthen the exact terms, and may put a root too near an end for 64 bits.
const MOST_PARAMETER_BITS: i64 = 16;

/// `y(origin + 2^reach t)` for `t` in `[0, 1)`, in units of `2^exponent`.
pub(super) struct FullSeries {
    origin: Point,
    reach: i64,
    exponent: i64,
    polynomial: FixedPolynomial,
    scratch: Integer,
}

impl FullSeries {
    /// Whether the series is short, 64 bits place each root well, and `y` keeps within the margin.
    pub fn suits(equation: &Equation) -> bool {
        let is_mild = |end: &Integer| bit_length(end) <= bit_length(&equation.q) + 1;
        equation.n <= MOST_NODES
            && equation.parameter_bits() <= MOST_PARAMETER_BITS
            && equation.ends.iter().flatten().all(is_mild)
    }

    /// The `jet` at the start only sets the scale.
    pub fn new(equation: &Equation, start: LocalEquation, jet: &Jet, precision: i64) -> Self {
        let n = equation.n;
        // Heuristic: for mild exponents, the last root is nearer than this.
        let reach = i64::from(match equation.shape {
            Shape::Jacobi => u32::from(start.point.mantissa.is_negative()),
            Shape::Laguerre => (4 * n + 8).ilog2() + 1,
            Shape::Hermite => (8 * n).ilog2() / 2 + 1,
        });
        let size = bit_length(&jet.value).max(bit_length(&jet.slope));
        // From its first root to its centre, a Hermite polynomial shrinks by exp(n).
        let shrinks = equation.shape == Shape::Hermite && start.point.mantissa.is_negative();
        let margin = MARGIN_BITS + if shrinks { 3 * n as i64 / 2 } else { 0 };
        let exponent = jet.exponent + size - precision - margin;

        // The p_k of `direct`, exactly and times (-1)^(n-k).
        let lambdas: Vec<_> = (0..=n).map(|k| equation.lambda_of_derivative(k)).collect();
        let mut terms = vec![Integer::new(); n + 2];
        terms[n].assign(1);
        let mut factor = Integer::new();
        for k in (0..n).rev() {
            let (lower, higher) = terms.split_at_mut(k + 1);
            let (term, newer, older) = (&mut lower[k], &higher[0], &higher[1]);
            factor.assign(&start.sigma * &lambdas[k + 1]);
            *term -= &factor * older;
            factor.assign(&start.sigma_slope * k);
            factor += &start.tau;
            *term -= &factor * newer;
        }
        // The k-th coefficient is that over 2^(s(n-k)), times the integer qλ_0 … qλ_(k-1) / k!.
        factor.assign(1);
        for (k, (term, lambda)) in terms.iter_mut().zip(&lambdas).enumerate() {
            *term *= &factor;
            shift(term, reach * k as i64 - start.point.scale * (n - k) as i64 - exponent);
            factor *= lambda;
            factor.div_exact_u_mut(k as u32 + 1);
        }
        let mut polynomial = FixedPolynomial::default();
        polynomial.assign(&terms[..=n]);
        Self { origin: start.point, reach, exponent, polynomial, scratch: factor }
    }

    /// Moves `local.point` a little, and sets the jet of `y` there.
    pub fn evaluate(
        &mut self,
        equation: &Equation,
        local: &mut LocalEquation,
        jet: &mut Jet,
    ) -> Option<()> {
        let (place, place_scale) = (&mut self.scratch, 64 - self.reach);
        let scale = local.point.minus(&self.origin, place);
        shift(place, place_scale - scale);
        self.polynomial.evaluate(place.to_u64()?, &mut jet.value, &mut jet.slope);
        local.point.assign(&self.origin);
        local.point.add(place, place_scale);
        local.update(equation)?;

        // Horner's rule errs by less than K^2, and the floors of the K terms by less than that.
        jet.error = Magnitude::from_u64(2 * (equation.n as u64 + 1).pow(2));
        (jet.exponent, jet.unit) = (self.exponent, self.reach);
        jet.change_unit(local.unit);
        Some(())
    }
}
