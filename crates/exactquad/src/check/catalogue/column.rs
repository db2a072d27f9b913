//! The nodes or the weights of a candidate, under one convention.

use std::f64::consts::{LN_2, SQRT_2};
use std::sync::{Arc, OnceLock};

use exactquad_eigen::Ball;

use super::candidate::{APPROXIMATION_ERROR, Candidate, Truth};
use super::family::{Factor, NodeMap, Scaling};
use crate::check::literal::{Literal, SHORT_DIGITS, Signed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::check) enum Content {
    Nodes(NodeMap),
    Weights(Scaling),
}

pub(in crate::check) struct Column {
    pub rule: Arc<Candidate>,
    pub content: Content,
    /// It lists only the rows that a nested rule adds.
    pub is_new_only: bool,
    /// One for each row of the rule.
    pub values: Vec<Signed>,
    layout: OnceLock<Layout>,
}

struct Layout {
    /// One row for each magnitude, by ascending size.
    by_size: Vec<usize>,
    /// For each row of the rule, how many rows of the column come before it.
    ranks: Vec<usize>,
    telling_orbits: usize,
}

impl Column {
    pub fn new(rule: &Arc<Candidate>, content: Content, is_new_only: bool) -> Self {
        let values = match content {
            Content::Nodes(frame) => {
                let map = |x: &f64| match frame {
                    NodeMap::Own => *x,
                    NodeMap::Unit => (x + 1.0) / 2.0,
                    NodeMap::Centred => x / 2.0,
                    NodeMap::Probabilist => x * SQRT_2,
                };
                rule.nodes.iter().map(map).map(Signed::new).collect()
            }
            Content::Weights(Scaling { factor, growth }) => {
                let signed = |w: &Signed| if w.negative { -w.size.exp() } else { w.size.exp() };
                let shift = match factor {
                    Factor::One => 0.0,
                    Factor::Half => -LN_2,
                    Factor::MassOne => -rule.weights.iter().map(signed).sum::<f64>().abs().ln(),
                    Factor::RootTwo(power) => f64::from(power) * LN_2 / 2.0,
                };
                let scale = |(weight, x): (&Signed, &f64)| {
                    let grown = if growth == 0 { 0.0 } else { x.powi(growth) };
                    Signed { size: weight.size + shift + grown, ..*weight }
                };
                rule.weights.iter().zip(&rule.nodes).map(scale).collect()
            }
        };
        Self { rule: rule.clone(), content, is_new_only, values, layout: OnceLock::new() }
    }

    /// The rule's columns under each of its family's conventions.
    pub fn all(rule: &Arc<Candidate>) -> Vec<Arc<Self>> {
        let nodes = rule.family.frames.iter().copied().map(Content::Nodes);
        let contents = nodes.chain(rule.family.scalings.iter().copied().map(Content::Weights));
        let parts = if rule.is_nested() { &[false, true][..] } else { &[false] };
        let columns = contents.flat_map(|content| parts.iter().map(move |&new| (content, new)));
        columns.map(|(content, new)| Arc::new(Self::new(rule, content, new))).collect()
    }

    pub fn holds_nodes(&self) -> bool {
        matches!(self.content, Content::Nodes(_))
    }

    pub fn rows(&self) -> impl Iterator<Item = usize> {
        (0..self.rule.n()).filter(|&row| !self.is_new_only || self.rule.is_new[row])
    }

    /// Whether a row and its mirror have the same magnitude.
    pub fn is_mirrored(&self) -> bool {
        let (first, last) = (self.values[0].size, self.values[self.values.len() - 1].size);
        self.rule.is_symmetric && (first - last).abs() <= APPROXIMATION_ERROR
    }

    /// One row for each magnitude.
    pub fn distinct_rows(&self) -> impl Iterator<Item = usize> {
        let is_mirrored = self.is_mirrored();
        self.rows().filter(move |&row| {
            self.values[row].size.is_finite() && (!is_mirrored || row == self.rule.orbit(row))
        })
    }

    /// Whether the row's value is written exactly in a few digits, as 0, 1 and 0.25 are.
    pub fn is_round(&self, row: usize) -> bool {
        let size = self.values[row].size / std::f64::consts::LN_10;
        let scaled = 10f64.powf(size - size.floor() + f64::from(SHORT_DIGITS - 1));
        self.values[row].is_zero() || (scaled - scaled.round()).abs() < 1e-12 * scaled
    }

    fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| {
            let mut by_size: Vec<usize> = self.distinct_rows().collect();
            by_size.sort_by(|&a, &b| self.values[a].size.total_cmp(&self.values[b].size));
            let rows: Vec<usize> = self.rows().collect();
            let ranks = (0..self.rule.n()).map(|row| rows.partition_point(|&r| r < row)).collect();
            let is_telling = |row: &usize| self.rule.orbit(*row) == *row && !self.is_round(*row);
            Layout { by_size, ranks, telling_orbits: self.rows().filter(is_telling).count() }
        })
    }

    pub fn rank(&self, row: usize) -> usize {
        self.layout().ranks[row]
    }

    /// The pairs of mirrored rows, or single rows, whose value is not round.
    pub fn telling_orbits(&self) -> usize {
        self.layout().telling_orbits
    }

    /// The row whose magnitude is nearest to the literal's, and the relative distance from there
    /// to the next magnitude. Of two mirrored rows, a node's sign chooses.
    pub fn nearest(&self, literal: &Literal) -> Option<(usize, f64)> {
        let by_size = &self.layout().by_size;
        let size = |at: usize| self.values[by_size[at]].size;
        let above = by_size.partition_point(|&row| self.values[row].size < literal.size);
        let distance = |at: &usize| (size(*at) - literal.size).abs();
        let around = above.saturating_sub(1)..by_size.len().min(above + 1);
        let at = around.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let neighbours = [at.checked_sub(1), Some(at + 1).filter(|&next| next < by_size.len())];
        let spacing = neighbours.iter().flatten().map(|&next| (size(next) - size(at)).abs());
        let row = by_size[at];
        let is_other_side = self.holds_nodes() && self.is_mirrored() && !literal.negative;
        Some((if is_other_side { self.rule.mirror(row) } else { row }, spacing.fold(1.0, f64::min)))
    }

    /// The enclosure of a row's value.
    pub fn enclose(&self, row: usize, truth: &Truth, bits: u32) -> Ball {
        let x = truth.nodes[row].rounded_to(bits);
        let root_two = || Ball::with_val(bits, 2).sqrt();
        match self.content {
            Content::Nodes(NodeMap::Own) => x,
            Content::Nodes(NodeMap::Unit) => (&x + &Ball::one(bits)).mul_pow2(-1),
            Content::Nodes(NodeMap::Centred) => x.mul_pow2(-1),
            Content::Nodes(NodeMap::Probabilist) => &x * &root_two(),
            Content::Weights(Scaling { factor, growth }) => {
                let weight = truth.weights[row].rounded_to(bits);
                let weight = match factor {
                    Factor::One => weight,
                    Factor::Half => weight.mul_pow2(-1),
                    Factor::MassOne => &weight / &truth.mass.abs(),
                    Factor::RootTwo(power) => &weight * &root_two().powi(power.into()),
                };
                if growth == 0 { weight } else { &weight * &x.powi(growth.into()).exp() }
            }
        }
    }
}
