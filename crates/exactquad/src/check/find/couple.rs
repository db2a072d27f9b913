//! Pairs strands of nodes with strands of weights.

use std::collections::HashMap;

use super::search::{Readings, evidence_needed};
use super::strand::{self, Strand, WIDEST_ROW};
use super::{Found, recast};
use crate::check::catalogue::{Candidate, Content, Factor, NodeMap};
use crate::check::source::Document;

/// A strand of nodes is tried with so many strands of weights on each side.
const NEIGHBOURS: usize = 4;

/// The pairs that belong to one rule, and the strands that are left.
pub(super) fn couple(
    documents: &[Document],
    readings: Vec<Readings>,
) -> (Vec<Found>, Vec<Readings>) {
    let all = || {
        let numbered = readings.iter().enumerate();
        numbered.flat_map(|(id, readings)| readings.iter().map(move |strand| (id, strand)))
    };
    let mut weights: HashMap<usize, Vec<(usize, &Strand)>> = HashMap::new();
    for (id, strand) in all().filter(|(_, strand)| !strand.column.holds_nodes()) {
        weights.entry(strand.column.rule.id()).or_default().push((id, strand));
    }
    let mut pairs = Vec::new();
    for (id, nodes) in all().filter(|(_, strand)| strand.column.holds_nodes()) {
        let Some(others) = weights.get(&nodes.column.rule.id()) else { continue };
        let at = others.partition_point(|(other, _)| *other < id);
        let around = &others[at.saturating_sub(NEIGHBOURS)..others.len().min(at + NEIGHBOURS)];
        for &(other, weights) in around.iter().filter(|(other, _)| *other != id) {
            pairs.extend(
                cost(nodes, weights, documents).map(|cost| (cost, [id, other], [nodes, weights])),
            );
        }
    }
    pairs.sort_by_key(|(cost, ..)| *cost);
    let mut is_paired = vec![false; readings.len()];
    let mut tables = Vec::new();
    for (_, ids, strands) in pairs {
        if !ids.iter().any(|&id| is_paired[id]) {
            ids.iter().for_each(|&id| is_paired[id] = true);
            tables.push(Found::of(strands.map(Strand::clone)));
        }
    }
    let left = readings.into_iter().zip(is_paired).filter(|(_, is_paired)| !is_paired);
    (tables, left.map(|(readings, _)| readings).collect())
}

/// Lower for a likelier pair; `None` if the two are too far apart for their evidence.
fn cost(nodes: &Strand, weights: &Strand, documents: &[Document]) -> Option<[usize; 6]> {
    let family = &nodes.column.rule.family;
    let is_sure = |strand: &Strand| {
        let literals = documents[strand.document].literals.len();
        strand.evidence >= evidence_needed(family.standing, literals)
    };
    let is_plain = |strand: &Strand| is_sure(strand) || strand.is_whole() && strand.is_tight;
    let files_apart = nodes.document.abs_diff(weights.document);
    let distance = if files_apart == 0 { nodes.distance(weights) } else { files_apart };
    let is_credible = if files_apart == 0 {
        // Small Chebyshev rules are made of a few cosines and fractions of pi, which they share.
        distance <= strand::reach(&nodes.column) && !family.is_trigonometric()
            || is_plain(nodes) && is_plain(weights)
    } else {
        let folder = |strand: &Strand| documents[strand.document].source.path.parent();
        let are_sure = is_sure(nodes) && is_sure(weights) && folder(nodes) == folder(weights);
        are_sure || documents.len() == 2 && is_plain(nodes) && is_plain(weights)
    };
    let length = |strand: &Strand| {
        let literals = &documents[strand.document].literals;
        let written = strand.positions().map(|at| &literals[at]).filter(|l| l.is_positional());
        written.map(|literal| literal.digits).max()
    };
    let lengths = length(nodes).zip(length(weights));
    let differ_in_length =
        distance > 0 && lengths.is_some_and(|(a, b)| 4 * a.abs_diff(b) > a.max(b));
    let is_far = files_apart > 0 || distance > strand::reach(&nodes.column);
    is_credible.then_some([
        2 * files_apart.min(1) + usize::from(is_far),
        usize::from(differ_in_length),
        distance,
        family.standing as usize,
        usize::from(!is_consistent(nodes, weights)),
        usize::from(weights.first() < nodes.first()),
    ])
}

/// Whether nodes and weights are for the same interval, or the same scaling of Hermite's weight.
fn is_consistent(nodes: &Strand, weights: &Strand) -> bool {
    let is_own_frame = nodes.column.content == Content::Nodes(NodeMap::Own);
    matches!(weights.column.content, Content::Weights(s) if (s.factor == Factor::One) == is_own_frame)
}

/// Makes one table of the nodes of one rule and the weights of another, where they stand together
/// and neither has a partner. The one whose family is rarer in the file takes the blame.
pub(super) fn join_strangers(
    tables: &mut Vec<Found>,
    documents: usize,
    is_asked: &dyn Fn(&Candidate) -> bool,
) {
    let mut popularity: HashMap<_, usize> = HashMap::new();
    let family =
        |strand: &Strand| (strand.document, std::sync::Arc::as_ptr(&strand.column.rule.family));
    for table in tables.iter().filter(|table| table.lone().is_none()) {
        *popularity.entry(family(table.head())).or_default() += 1;
    }
    let is_whole_input = tables.len() == 2 && documents == 2;
    let mut joined: Vec<Found> = Vec::with_capacity(tables.len());
    for table in tables.drain(..) {
        let pair = joined.last().and_then(Found::lone).zip(table.lone());
        let Some((a, b)) = pair.filter(|(a, b)| stand_together(a, b, is_whole_input)) else {
            joined.push(table);
            continue;
        };
        let claim = |strand: &Strand| {
            let popularity = popularity.get(&family(strand)).copied();
            (is_asked(&strand.column.rule), popularity, !strand.column.holds_nodes())
        };
        let (host, stranger) = if claim(a) > claim(b) { (a, b) } else { (b, a) };
        let table = Found::of([host.clone(), recast(stranger, &host.column.rule)]);
        joined.pop();
        joined.push(table);
    }
    *tables = joined;
}

fn stand_together(a: &Strand, b: &Strand, is_whole_input: bool) -> bool {
    let (first, second) = (&a.column.rule, &b.column.rule);
    let are_close =
        if a.document == b.document { a.distance(b) <= WIDEST_ROW } else { is_whole_input };
    // A nested rule's nodes stand beside the weights of the rule inside it.
    let is_simple = |strand: &Strand| !strand.column.rule.is_nested() && !strand.is_repeated;
    are_close
        && a.column.holds_nodes() != b.column.holds_nodes()
        && first.id() != second.id()
        && is_simple(a)
        && is_simple(b)
        && a.members.len() == b.members.len()
        && (first.n() == second.n()
            || a.is_half && b.is_half && first.n().abs_diff(second.n()) == 1)
}
