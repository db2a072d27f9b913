//! A rule that a file may hold: rough values to search by, and the way to proved ones.

use std::sync::Arc;

use exactquad_eigen::Ball;
use exactquad_eigen::recurrence::double;

use super::family::{Method, RuleFamily};
use crate::check::literal::Signed;
use crate::{Accuracy, Kind, Request, Result};

/// Enough for an f64.
const APPROXIMATION_DIGITS: usize = 17;
/// Above this size the asymptotic Gauss-Legendre rule is good to nine digits.
const LARGEST_SMALL_LEGENDRE: usize = 256;
/// The relative error of an approximation stays below this.
pub(in crate::check) const APPROXIMATION_ERROR: f64 = 2e-9;

pub(in crate::check) struct Candidate {
    pub family: Arc<RuleFamily>,
    /// The size that the family's request is made with.
    size: usize,
    /// This is the rule inside that of the request.
    pub is_embedded: bool,
    pub nodes: Vec<f64>,
    pub weights: Vec<Signed>,
    /// Which nodes the rule adds to the one it extends; empty if it extends none.
    pub is_new: Vec<bool>,
    pub is_symmetric: bool,
}

/// Proved enclosures of a candidate.
pub(in crate::check) struct Truth {
    pub nodes: Vec<Ball>,
    pub weights: Vec<Ball>,
    pub mass: Ball,
    pub accuracy: Accuracy,
}

impl Candidate {
    pub(super) fn approximate(family: &Arc<RuleFamily>, n: usize) -> Option<Self> {
        let (nodes, weights) = match family.method {
            Method::Legendre if n > LARGEST_SMALL_LEGENDRE => double::large_legendre(n),
            Method::Proved => return Self::prove(family, n).ok()?.into_iter().next(),
            _ => family.jacobi_matrix(n)?.gauss(),
        };
        let weights = weights.into_iter().map(|size| Signed { size, negative: false }).collect();
        let is_new = match family.method {
            Method::Kronrod => (0..n).map(|row| row % 2 == 0).collect(),
            _ => Vec::new(),
        };
        Some(Self::new(family, n, nodes, weights, is_new))
    }

    /// The family's rule of `n` nodes; then the rule that it extends, if there is one.
    pub fn prove(family: &Arc<RuleFamily>, n: usize) -> Result<Vec<Self>> {
        let rule = family.request.clone().nodes(n).digits(APPROXIMATION_DIGITS).rule()?;
        let nodes: Vec<f64> =
            rule.node_enclosures().iter().map(|ball| ball.mid().to_f64()).collect();
        let weights = rule.weight_enclosures().iter().map(Signed::of).collect();
        let embedded = rule.embedded_weight_enclosures().unwrap_or_default();
        let is_new = embedded.iter().map(Ball::is_zero).collect();
        let inherited = nodes.iter().zip(embedded).filter(|(_, weight)| !weight.is_zero());
        let (old_nodes, old_weights) =
            inherited.map(|(x, weight)| (*x, Signed::of(weight))).unzip();
        let inner = Self::new(family, n, old_nodes, old_weights, Vec::new());
        let mut rules = vec![Self::new(family, n, nodes, weights, is_new)];
        rules.extend((!inner.nodes.is_empty()).then_some(Self { is_embedded: true, ..inner }));
        Ok(rules)
    }

    fn new(
        family: &Arc<RuleFamily>,
        size: usize,
        nodes: Vec<f64>,
        weights: Vec<Signed>,
        is_new: Vec<bool>,
    ) -> Self {
        let n = nodes.len();
        let is_symmetric = (0..n.div_ceil(2)).all(|low| {
            let (high, span) = (n - 1 - low, nodes[n - 1] - nodes[0]);
            let imbalance = (nodes[low] - nodes[0]) - (nodes[n - 1] - nodes[high]);
            imbalance.abs() <= APPROXIMATION_ERROR * span
                && (weights[low].size - weights[high].size).abs() <= APPROXIMATION_ERROR
                && weights[low].negative == weights[high].negative
        });
        let family = family.clone();
        Self { family, size, is_embedded: false, nodes, weights, is_new, is_symmetric }
    }

    pub fn n(&self) -> usize {
        self.nodes.len()
    }

    /// Tells this candidate from all others that are alive.
    pub fn id(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    pub fn is_nested(&self) -> bool {
        !self.is_new.is_empty()
    }

    pub fn request(&self) -> Request {
        self.family.request.clone().nodes(self.size)
    }

    pub fn kind(&self) -> Kind {
        match self.family.request.settings.design.kind {
            Kind::Kronrod | Kind::Averaged if self.is_embedded => Kind::Gauss,
            kind => kind,
        }
    }

    /// The sizes of the rules that this one extends, where its kind does not tell them.
    pub fn ancestry(&self) -> Vec<usize> {
        self.family
            .request
            .settings
            .design
            .extend
            .iter()
            .copied()
            .filter(|&size| size < self.n())
            .collect()
    }

    /// Such as "legendre lobatto, n = 6".
    pub fn name(&self) -> String {
        format!("{} {}, n = {}", self.family.weight, self.kind(), self.n())
    }

    /// The row that mirrors this one, or the row itself if the rule is not symmetric.
    pub fn mirror(&self, row: usize) -> usize {
        if self.is_symmetric { self.n() - 1 - row } else { row }
    }

    /// The lower of a row and its mirror.
    pub fn orbit(&self, row: usize) -> usize {
        row.min(self.mirror(row))
    }

    pub fn is_centre(&self, row: usize) -> bool {
        self.is_symmetric && self.mirror(row) == row
    }

    pub fn truth(&self, digits: usize, limits: &crate::Limits) -> Result<Truth> {
        let rule = self.request().digits(digits).limits(limits.clone()).rule()?;
        let weights = match rule.embedded_weight_enclosures() {
            Some(embedded) if self.is_embedded => embedded,
            _ => rule.weight_enclosures(),
        };
        let rows = rule.node_enclosures().iter().cloned().zip(weights.iter().cloned());
        let (nodes, weights): (Vec<Ball>, Vec<Ball>) =
            rows.filter(|(_, weight)| !(self.is_embedded && weight.is_zero())).unzip();
        let mass =
            weights.iter().fold(Ball::zero(weights[0].precision()), |sum, weight| &sum + weight);
        Ok(Truth { nodes, weights, mass, accuracy: rule.table().accuracy() })
    }
}
