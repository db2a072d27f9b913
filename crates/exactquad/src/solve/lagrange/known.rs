//! What is known exactly of the entries that follow from the nodes: enclosures cannot show a zero.

use std::cmp::Ordering;

use exactquad_eigen::interpolatory::Spacing;
use exactquad_eigen::{ComplexBall, Magnitude};
use exactquad_moments::Exact;
use rug::Rational;

use super::classical::ClassicalRule;
use crate::base::precision::Attempt;
use crate::measure::Measure;
use crate::number::evaluate;
use crate::problem::{NodeFunction, Plan, Separation};

pub(super) struct Known<'a> {
    plan: &'a Plan,
    /// The nodes that are known in closed form, by row.
    exact: Vec<Option<Exact>>,
    are_real: bool,
    is_legendre_lobatto: bool,
    is_chebyshev_lobatto: bool,
    separation: Separation<'a>,
}

impl<'a> Known<'a> {
    pub fn new(measure: &'a dyn Measure, plan: &'a Plan, nodes: &[ComplexBall]) -> Self {
        let mut exact = vec![None; nodes.len()];
        if let Some(grid) = plan.grid() {
            exact = (0..plan.n).map(|index| grid.exact_node(index)).collect();
        } else {
            for node in plan.evident_nodes() {
                // The node is in some row's enclosure, so a row that alone can hold it does.
                let ball = evaluate::constant(&node, nodes[0].precision()).into();
                let mut holders = (0..nodes.len()).filter(|&row| nodes[row].overlaps(&ball));
                if let (Some(row), None) = (holders.next(), holders.next()) {
                    exact[row] = Some(node);
                }
            }
        }
        let is_lobatto = |exponent: Rational| {
            ClassicalRule::of(measure, plan)
                .is_some_and(|rule| rule.is_lobatto(&evaluate::to_exact(&exponent)))
        };
        Self {
            plan,
            exact,
            are_real: nodes.iter().all(ComplexBall::is_real),
            is_legendre_lobatto: is_lobatto(0.into()),
            is_chebyshev_lobatto: is_lobatto((-1, 2).into())
                || plan.grid().is_some_and(|grid| grid.spacing == Spacing::Extrema),
            separation: Separation::new(measure, plan),
        }
    }

    /// Compares the entry at `[row, column]` with `candidate`, if that can be done exactly. An entry
    /// that is not real is compared only if it is zero.
    pub fn compare(
        &self,
        function: NodeFunction,
        entries: &[ComplexBall],
        [i, j]: [usize; 2],
        candidate: &Rational,
        attempt: Attempt,
    ) -> Option<Ordering> {
        if self.is_zero(function, [i, j]) {
            return Some(Rational::new().cmp(candidate));
        }
        if !self.are_real || self.plan.on_circle {
            return None;
        }
        let n = self.plan.n;
        let degree = |row: usize| match &self.exact[row] {
            Some(node) if self.separation.is_rational(node) => 1,
            _ => n,
        };
        let (entry, degrees) = match function {
            NodeFunction::Barycentric => {
                if let Some(modulus) = self.barycentric_modulus(entries, i) {
                    // The signs alternate, and the last is positive.
                    return Some(if (n - i) % 2 == 1 { modulus } else { -modulus }.cmp(candidate));
                }
                (&entries[i], [degree(i), largest(entries).map(degree).max()?])
            }
            _ => (&entries[i * n + j], [degree(i), if i == j { 1 } else { degree(j) }]),
        };
        // A first doubt is mostly bad luck, which more bits cure faster than algebra does.
        let is_equal =
            attempt.round > 0 && self.separation.is_equal(function, degrees, &entry.re, candidate);
        is_equal.then_some(Ordering::Equal)
    }

    /// The point about which the nodes are symmetric. A grid is so whatever the weight.
    fn centre(&self) -> Option<&Exact> {
        self.plan.grid().map(|grid| &grid.middle).or(self.plan.centre.as_ref())
    }

    fn is_zero(&self, function: NodeFunction, [i, j]: [usize; 2]) -> bool {
        let node = self.exact[i].as_ref();
        match function {
            NodeFunction::Barycentric => false,
            // The diagonal is the sum of 1/(x_i - x_k), and also p''/(2 p'). For Lobatto's nodes p''
            // is a multiple of the Legendre polynomial's derivative, which vanishes at the inner ones.
            NodeFunction::Differentiation if i == j => {
                self.plan.n == 1
                    || node.is_some() && node == self.centre()
                    || self.is_legendre_lobatto && 0 < i && i + 1 < self.plan.n
            }
            NodeFunction::Differentiation => false,
            NodeFunction::Integration(start) => node == Some(start),
        }
    }

    fn barycentric_modulus(&self, weights: &[ComplexBall], row: usize) -> Option<Rational> {
        let last = self.plan.n - 1;
        if self.is_chebyshev_lobatto && last > 1 {
            return Some((1, if row == 0 || row == last { 2 } else { 1 }).into());
        }
        // Mirror images have one modulus.
        let is_alike =
            |other: usize| other == row || self.centre().is_some() && other == last - row;
        largest(weights).all(is_alike).then(|| 1.into())
    }
}

/// The rows whose scaled barycentric weight may be the largest.
fn largest(weights: &[ComplexBall]) -> impl Iterator<Item = usize> {
    (0..weights.len()).filter(|&row| weights[row].re.abs_upper() >= Magnitude::ONE)
}
