//! Proves that a rational function of two real nodes equals a rational, by Liouville's inequality.
//!
//! Let P be the node polynomial with its denominators cleared, and l the binary logarithm of the sum
//! of its coefficients' moduli. A root u of degree k has `k h(u) <= l`, where h is the height. For
//! `v = F(u1, u2) / G(u1, u2)`, with integer polynomials of degree at most n in each variable whose
//! coefficients' moduli sum to at most `2^L`, and for a rational c:
//!
//! `h(v - c) <= L + n h(u1) + n h(u2) + h(c) + 1`, and `v = c` or `|v - c| >= 2^(-k1 k2 h(v - c))`.
//!
//! The entries that this serves, in the variable of P, with a lower end a:
//!
//! | Entry | F / G | `2^(L - l)` at most |
//! |---|---|---|
//! | barycentric | `±P'(u1) / P'(u2)` | n |
//! | differentiation | `P'(u1) / (P'(u2) (u1 - u2))`, or `P''(u1) / (2 P'(u1))` | 2 n^2 |
//! | integration | the integral of `(P(s) - P(u2)) / (s - u2)` from a to u1, over `P'(u2)` | 2 n 3^n H(a)^n |
//!
//! In the last row, lcm(1..n) < 3^n and the n-th power of a's denominator clear the fractions.

use std::sync::OnceLock;

use exactquad_eigen::algebra::Field;
use exactquad_eigen::{Ball, Magnitude};
use exactquad_moments::Exact;
use rug::Rational;

use super::ties::log_length;
use super::{Factors, Plan, Variable};
use crate::measure::Measure;
use crate::number::evaluate;
use crate::number::field::ComplexRational;

/// Which function of the nodes an entry is.
#[derive(Clone, Copy)]
pub(crate) enum NodeFunction<'a> {
    Barycentric,
    Differentiation,
    /// From this lower end.
    Integration(&'a Exact),
}

pub(crate) struct Separation<'a> {
    plan: &'a Plan,
    variable: Variable<'a>,
    /// l, if the node polynomial is rational and can be had.
    length: OnceLock<Option<i64>>,
}

impl<'a> Separation<'a> {
    pub fn new(measure: &'a dyn Measure, plan: &'a Plan) -> Self {
        Self { plan, variable: Variable::natural(measure), length: OnceLock::new() }
    }

    /// Whether the value in `entry` is proved to be `candidate`. `degrees` are at least k1 and k2;
    /// if the entry depends on one node only, the second is 1.
    pub fn is_equal(
        &self,
        function: NodeFunction,
        degrees: [usize; 2],
        entry: &Ball,
        candidate: &Rational,
    ) -> bool {
        self.try_equal(function, degrees.map(|k| k as i64), entry, candidate) == Some(true)
    }

    fn try_equal(
        &self,
        function: NodeFunction,
        [k1, k2]: [i64; 2],
        entry: &Ball,
        candidate: &Rational,
    ) -> Option<bool> {
        let n = self.plan.n as i64;
        let distance = (entry - &Ball::with_val(entry.precision(), candidate)).abs_upper();
        // The bound below is never above this, so nothing exact is computed in vain.
        if self.plan.on_circle || distance > Magnitude::pow2(-2 * n * k1 * k2) {
            return None;
        }
        // What turns the entry into that of the variable of P.
        let scale = &self.variable.scale;
        let (factor, start) = match function {
            NodeFunction::Barycentric => (1.into(), Rational::new()),
            NodeFunction::Differentiation => (scale.clone(), Rational::new()),
            NodeFunction::Integration(lower) => {
                let start = self.variable.locate(&ComplexRational::default(), lower)?.re;
                (Exact::from(1).checked_div(scale)?, start)
            }
        };
        let candidate = evaluate::rational_value(&(&factor * &evaluate::to_exact(candidate)))?;
        let distance = distance * evaluate::constant(&factor, 32).abs_upper();
        let l = self.length()?;
        // 2 n^2 and 2 n 3^n are both below 2^(3n).
        let of_quotient = l + n * (3 + start.size() as i64);
        let bits = k1 * k2 * (of_quotient + candidate.size() as i64 + 1) + n * l * (k1 + k2);
        Some(distance < Magnitude::pow2(-bits))
    }

    fn length(&self) -> Option<i64> {
        *self.length.get_or_init(|| {
            let (pattern, count) = (ComplexRational::default(), self.plan.moments_needed());
            let all = match self.plan.grid() {
                Some(grid) => grid.polynomial(&pattern, &self.variable)?,
                None => Factors::new(&pattern, &self.variable, self.plan, count).ok()?.ok()?.all,
            };
            all.iter().all(|c| c.im.is_zero()).then(|| log_length(&all))
        })
    }

    /// Whether this node is rational in the variable of P, and so of degree 1.
    pub fn is_rational(&self, node: &Exact) -> bool {
        self.variable.locate(&ComplexRational::default(), node).is_some()
    }
}
