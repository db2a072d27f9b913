//! The nodes or the weights of a candidate, under one convention.

use std::f64::consts::{LN_2, SQRT_2};
use std::sync::{Arc, OnceLock};

use exactquad_eigen::Ball;

use super::candidate::{APPROXIMATION_ERROR, Candidate, Truth};
use super::family::{Factor, NodeMap, Scaling};
use crate::check::literal::{Literal, Signed};

/// Which rows of a nested rule a column lists. The centre may stand with either part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::check) enum Part {
    All,
    New,
    Old,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::check) enum Content {
    Nodes(NodeMap),
    Weights(Scaling),
}

pub(in crate::check) struct Column {
    pub rule: Arc<Candidate>,
    pub content: Content,
    pub part: Part,
    /// One for each row of the rule.
    pub values: Vec<Signed>,
    layout: OnceLock<Layout>,
}

struct Layout {
    /// One row for each magnitude, by ascending size.
    by_size: Vec<usize>,
    /// For each row of the rule, how many rows of the column come before it.
    ranks: Vec<usize>,
    telling_rows: Vec<usize>,
    is_round: Vec<bool>,
}

impl Column {
    pub fn new(rule: &Arc<Candidate>, content: Content, part: Part) -> Self {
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
                let shift = match factor {
                    Factor::One => 0.0,
                    Factor::Half => -LN_2,
                    Factor::MassOne => {
                        -rule.weights.iter().map(|w| w.to_f64()).sum::<f64>().abs().ln()
                    }
                    Factor::RootTwo(power) => f64::from(power) * LN_2 / 2.0,
                };
                let scale = |(weight, x): (&Signed, &f64)| {
                    let grown = if growth == 0 { 0.0 } else { x.powi(growth) };
                    Signed { size: weight.size + shift + grown, ..*weight }
                };
                rule.weights.iter().zip(&rule.nodes).map(scale).collect()
            }
        };
        Self { rule: rule.clone(), content, part, values, layout: OnceLock::new() }
    }

    /// The rule's columns under each of its family's conventions.
    pub fn all(rule: &Arc<Candidate>) -> Vec<Arc<Self>> {
        let nodes = rule.family.frames.iter().copied().map(Content::Nodes);
        let contents = nodes.chain(rule.family.scalings.iter().copied().map(Content::Weights));
        let parts =
            if rule.is_nested() { &[Part::All, Part::New, Part::Old][..] } else { &[Part::All] };
        let columns = contents.flat_map(|content| parts.iter().map(move |&part| (content, part)));
        // The old nodes are those of another rule.
        let columns = columns.filter(|column| !matches!(column, (Content::Nodes(_), Part::Old)));
        columns.map(|(content, part)| Arc::new(Self::new(rule, content, part))).collect()
    }

    pub fn holds_nodes(&self) -> bool {
        matches!(self.content, Content::Nodes(_))
    }

    pub fn is_all(&self) -> bool {
        self.part == Part::All
    }

    pub fn rows(&self) -> impl Iterator<Item = usize> {
        let is_in_part = |row: usize| self.rule.is_new[row] == (self.part == Part::New);
        (0..self.rule.n())
            .filter(move |&row| self.is_all() || is_in_part(row) || self.rule.is_centre(row))
    }

    fn are_equal(&self, a: usize, b: usize) -> bool {
        (self.values[a].size - self.values[b].size).abs() <= APPROXIMATION_ERROR
    }

    /// Whether a row and its mirror have the same magnitude.
    pub fn is_mirrored(&self) -> bool {
        self.rule.is_symmetric && self.are_equal(0, self.values.len() - 1)
    }

    /// Whether all weights are the same, as Chebyshev's are.
    pub fn is_constant(&self) -> bool {
        let n = self.rule.n();
        !self.holds_nodes()
            && self.is_mirrored()
            && [n.min(2) - 1, n / 2].into_iter().all(|row| self.are_equal(0, row))
    }

    /// The first row with the value of this one.
    pub fn key(&self, row: usize) -> usize {
        match () {
            () if self.holds_nodes() => row,
            () if self.is_constant() => 0,
            () => self.rule.orbit(row),
        }
    }

    /// How many rows have the value of this one.
    pub fn capacity(&self, row: usize) -> usize {
        match () {
            () if self.is_constant() => self.rule.n(),
            () => 1 + usize::from(!self.holds_nodes() && self.rule.mirror(row) != row),
        }
    }

    /// One row for each magnitude but 0.
    pub fn distinct_rows(&self) -> impl Iterator<Item = usize> {
        let is_mirrored = self.is_mirrored();
        self.rows().filter(move |&row| {
            let first = if is_mirrored { self.key(self.rule.orbit(row)) } else { row };
            self.values[row].size.is_finite() && row == first
        })
    }

    pub fn is_round(&self, row: usize) -> bool {
        self.layout().is_round[row]
    }

    /// Whether a row is a round centre or end, which many rules have and a table may leave out.
    pub fn is_spare(&self, row: usize) -> bool {
        self.is_round(row) && self.rule.is_implied(row)
    }

    fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| {
            let mut by_size: Vec<usize> = self.distinct_rows().collect();
            by_size.sort_by(|&a, &b| self.values[a].size.total_cmp(&self.values[b].size));
            let rows: Vec<usize> = self.rows().collect();
            let ranks = (0..self.rule.n()).map(|row| rows.partition_point(|&r| r < row)).collect();
            let is_round: Vec<bool> = self.values.iter().map(|value| value.is_round()).collect();
            let is_telling = |&row: &usize| {
                self.key(self.rule.orbit(row)) == row
                    && !is_round[row]
                    && !self.rule.is_implied(row)
            };
            Layout {
                by_size,
                ranks,
                telling_rows: self.rows().filter(is_telling).collect(),
                is_round,
            }
        })
    }

    pub fn rank(&self, row: usize) -> usize {
        self.layout().ranks[row]
    }

    /// How many orbits apart two rows are, in this column.
    pub fn steps(&self, a: usize, b: usize) -> usize {
        self.rank(self.rule.orbit(a)).abs_diff(self.rank(self.rule.orbit(b)))
    }

    /// One row for each orbit that every table lists, and whose value is not round.
    pub fn telling_rows(&self) -> &[usize] {
        &self.layout().telling_rows
    }

    /// A lower bound on their number, for the many columns whose layout is never needed.
    pub fn least_telling(&self) -> usize {
        let orbits =
            self.rule.n() >> (usize::from(self.rule.is_symmetric) + usize::from(!self.is_all()));
        if self.is_constant() { 1 } else { orbits.saturating_sub(2) }
    }

    /// The row whose magnitude is nearest to the literal's.
    pub fn nearest(&self, literal: &Literal) -> Option<usize> {
        let by_size = &self.layout().by_size;
        let above = by_size.partition_point(|&row| self.values[row].size < literal.size);
        let distance = |row: &&usize| (self.values[**row].size - literal.size).abs();
        let around = &by_size[above.saturating_sub(1)..by_size.len().min(above + 1)];
        let row = around.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        Some(self.on_side(*row, literal))
    }

    /// Of two mirrored nodes, the one with the literal's sign.
    pub fn on_side(&self, row: usize, literal: &Literal) -> usize {
        let is_other = self.holds_nodes()
            && self.is_mirrored()
            && self.values[row].negative != literal.negative;
        if is_other { self.rule.mirror(row) } else { row }
    }

    /// The relative distance from a row's magnitude to the next, up to 1.
    pub fn spacing(&self, row: usize) -> f64 {
        let (by_size, size) = (&self.layout().by_size, self.values[row].size);
        let at =
            by_size.partition_point(|&other| self.values[other].size < size - APPROXIMATION_ERROR);
        let around = [at.wrapping_sub(1), at + 1].into_iter().filter_map(|at| by_size.get(at));
        around.map(|&other| (self.values[other].size - size).abs()).fold(1.0, f64::min)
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
