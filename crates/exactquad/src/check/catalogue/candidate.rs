//! A rule that a file may hold: rough values to search by, and the way to proved ones.

use std::sync::{Arc, Mutex, PoisonError};

use exactquad_eigen::Ball;
use exactquad_eigen::recurrence::double;

use super::family::{Method, RuleFamily};
use super::interpolatory;
use crate::check::judge::GUARD_DIGITS;
use crate::check::literal::Signed;
use crate::{Accuracy, Kind, Limits, Request, Result, Rule};

/// Enough for an f64.
const APPROXIMATION_DIGITS: usize = 17;
/// A rule that is proved to be found gets the digits of its table, up to so many: the file may
/// have longer numbers for another reason.
const MOST_DIGITS_AHEAD: usize = 100;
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
    /// The longest enclosures so far, so that a tree of files proves each rule about once.
    truth: Mutex<Option<Arc<Truth>>>,
}

/// Proved enclosures of a candidate.
pub(in crate::check) struct Truth {
    pub nodes: Vec<Ball>,
    pub weights: Vec<Ball>,
    pub mass: Ball,
    pub accuracy: Accuracy,
    digits: usize,
}

impl Truth {
    fn of(rule: &Rule, is_embedded: bool, digits: usize) -> Arc<Self> {
        let weights = match rule.embedded_weight_enclosures() {
            Some(embedded) if is_embedded => embedded,
            _ => rule.weight_enclosures(),
        };
        let rows = rule.node_enclosures().iter().cloned().zip(weights.iter().cloned());
        let (nodes, weights): (Vec<Ball>, Vec<Ball>) =
            rows.filter(|(_, weight)| !(is_embedded && weight.is_zero())).unzip();
        let mass =
            weights.iter().fold(Ball::zero(weights[0].precision()), |sum, weight| &sum + weight);
        Arc::new(Self { nodes, weights, mass, accuracy: rule.table().accuracy(), digits })
    }
}

impl Candidate {
    pub(super) fn approximate(family: &Arc<RuleFamily>, n: usize, digits: usize) -> Option<Self> {
        let (nodes, weights) = match family.method {
            Method::Legendre if n > LARGEST_SMALL_LEGENDRE => double::large_legendre(n),
            Method::Proved => {
                let digits = digits.clamp(APPROXIMATION_DIGITS, MOST_DIGITS_AHEAD) + GUARD_DIGITS;
                return Self::prove_to(family, n, digits).ok()?.into_iter().next();
            }
            Method::Interpolatory => {
                let (nodes, weights) = interpolatory::rule(family, n)?;
                return Some(Self::new(family, n, nodes, weights, Vec::new()));
            }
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
        Self::prove_to(family, n, APPROXIMATION_DIGITS)
    }

    fn prove_to(family: &Arc<RuleFamily>, n: usize, digits: usize) -> Result<Vec<Self>> {
        let rule = family.request.clone().nodes(n).digits(digits).rule()?;
        let nodes: Vec<f64> =
            rule.node_enclosures().iter().map(|ball| ball.mid().to_f64()).collect();
        let weights = rule.weight_enclosures().iter().map(Signed::of).collect();
        let embedded = rule.embedded_weight_enclosures().unwrap_or_default();
        let is_new = embedded.iter().map(Ball::is_zero).collect();
        let inherited = nodes.iter().zip(embedded).filter(|(_, weight)| !weight.is_zero());
        let (old_nodes, old_weights) =
            inherited.map(|(x, weight)| (*x, Signed::of(weight))).unzip();
        let inner = Self::new(family, n, old_nodes, old_weights, Vec::new());
        let truth = Mutex::new(Some(Truth::of(&rule, false, digits)));
        let mut rules = vec![Self { truth, ..Self::new(family, n, nodes, weights, is_new) }];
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
        let (family, truth) = (family.clone(), Mutex::default());
        Self { family, size, is_embedded: false, nodes, weights, is_new, is_symmetric, truth }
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

    /// Tables often leave out the centre, and the ends of the interval.
    pub fn is_implied(&self, row: usize) -> bool {
        let is_outer = row == 0 || row + 1 == self.n();
        self.is_centre(row) || is_outer && [0.0, 1.0].contains(&self.nodes[row].abs())
    }

    pub fn truth(&self, digits: usize, limits: &Limits) -> Result<Arc<Truth>> {
        let known = || self.truth.lock().unwrap_or_else(PoisonError::into_inner);
        let request = self.request().digits(digits).limits(limits.clone());
        // What is at hand was made within the usual limits, which others may forbid.
        if let Some(truth) =
            known().clone().filter(|t| t.digits >= digits && *limits == Limits::default())
        {
            return Ok(truth);
        }
        let truth = Truth::of(&request.rule()?, self.is_embedded, digits);
        if digits <= MOST_DIGITS_AHEAD + GUARD_DIGITS {
            *known() = Some(truth.clone());
        }
        Ok(truth)
    }
}
