//! Pairs matched columns of nodes with partner columns of weights.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::Found;
use super::evidence::{self, tells};
use super::matched::{Grade, Hit, Matched, Matcher, Member};
use crate::check::catalogue::{Column, Content, Factor, NodeMap, Part};
use crate::check::lists::WIDEST_ROW;
use crate::check::literal::Form;
use crate::check::source::Document;

/// A column of nodes is tried with so many readings of weights on each side.
const NEIGHBOURS: usize = 8;

/// How far apart, in literals, the columns of one table lie at most if they stand together.
fn reach(matched: &Matched) -> usize {
    WIDEST_ROW + 2 * matched.column.rule.n()
}

pub(super) fn are_close(a: &Matched, b: &Matched) -> bool {
    a.document == b.document && a.distance(b) <= reach(a)
}

/// The columns of round or few values that stand beside one of `readings`. The search, which goes
/// by precise numbers, may have missed them.
pub(super) fn beside(readings: &[Matched], documents: &[Document]) -> Vec<Matched> {
    let mut columns: HashMap<usize, Vec<Arc<Column>>> = HashMap::new();
    let mut found = Vec::new();
    for anchor in readings.iter().filter(|anchor| anchor.stride.is_some() && anchor.is_whole()) {
        let rule = &anchor.column.rule;
        let others = columns.entry(rule.id()).or_insert_with(|| {
            Column::all(rule)
                .into_iter()
                .filter(|c| c.is_all() && c.telling_rows().len() <= 1)
                .collect()
        });
        let others =
            others.iter().filter(|other| other.holds_nodes() != anchor.column.holds_nodes());
        for column in others.filter(|_| evidence::of_column(anchor, true) >= 0.0) {
            let around =
                anchor.first().saturating_sub(reach(anchor))..anchor.last() + reach(anchor);
            found.extend(within(around, column, anchor, &documents[anchor.document]));
        }
    }
    found
}

/// The readings of a column among some positions, round values included.
pub(super) fn within(
    positions: Range<usize>,
    column: &Arc<Column>,
    anchor: &Matched,
    document: &Document,
) -> Vec<Matched> {
    let mut hits: Vec<(usize, Hit)> = Vec::new();
    for position in positions.start..positions.end.min(document.literals.len()) {
        let literal = &document.literals[position];
        let is_right = |row: &usize| evidence::agrees(literal, column.values[*row]);
        if let Some(row) = column.nearest(literal).filter(is_right).filter(|_| !literal.is_zero()) {
            let list = literal.list as usize;
            let slot = document.lists[list].entries.partition_point(|&at| (at as usize) < position);
            hits.push((list, Hit { slot, row }));
        }
    }
    hits.sort_by_key(|(list, _)| *list);
    let readings = hits.chunk_by(|a, b| a.0 == b.0).flat_map(|same| {
        let hits: Vec<Hit> = same.iter().map(|(_, hit)| *hit).collect();
        Matcher { document, index: anchor.document, list: same[0].0, column }
            .readings(&hits, anchor.stride)
    });
    // A lone 1 is as likely an index or a size.
    let is_telling =
        |m: &Matched| m.members.len() > 1 || document.literals[m.first()].form != Form::Integer;
    readings.filter(|reading| reading.is_half == anchor.is_half && is_telling(reading)).collect()
}

/// The pairs of readings that may be one table.
pub(super) fn pairs(readings: &[Matched], documents: &[Document]) -> Vec<Found> {
    let place = |matched: &Matched| (matched.document, matched.first());
    let mut weights: HashMap<usize, Vec<&Matched>> = HashMap::new();
    for matched in readings.iter().filter(|m| !m.column.holds_nodes() && m.column.part != Part::Old)
    {
        weights.entry(matched.column.rule.id()).or_default().push(matched);
    }
    weights.values_mut().for_each(|others| others.sort_by_key(|other| place(other)));
    let mut pairs = Vec::new();
    for nodes in readings.iter().filter(|matched| matched.column.holds_nodes()) {
        let Some(others) = weights.get(&nodes.column.rule.id()) else { continue };
        let at = others.partition_point(|other| place(other) < place(nodes));
        let around = &others[at.saturating_sub(NEIGHBOURS)..others.len().min(at + NEIGHBOURS)];
        let credible = around.iter().filter(|weights| may_pair(nodes, weights, documents));
        pairs.extend(credible.map(|&weights| Found::of([nodes.clone(), weights.clone()])));
    }
    pairs
}

/// A column that tells by itself may stand anywhere. Any other must be whole, and of the same part
/// of the rule as its partner.
fn may_pair(nodes: &Matched, weights: &Matched, documents: &[Document]) -> bool {
    let is_parallel = nodes.is_half == weights.is_half && nodes.is_repeated == weights.is_repeated;
    let is_credible = |matched: &Matched| tells(matched) || is_parallel && matched.is_whole();
    if nodes.document != weights.document {
        let folder = |matched: &Matched| documents[matched.document].source.path.parent();
        let is_whole_input = documents.len() == 2 && is_credible(nodes) && is_credible(weights);
        return is_whole_input
            || tells(nodes) && tells(weights) && folder(nodes) == folder(weights);
    }
    let is_shared = |at: usize| weights.members.binary_search_by_key(&at, |m| m.position).is_ok();
    let is_precise =
        |m: &Matched| m.positions().any(|at| documents[m.document].literals[at].is_precise);
    is_credible(nodes)
        && is_credible(weights)
        && (are_close(nodes, weights) || is_precise(nodes) && is_precise(weights))
        && (nodes.distance(weights) > 0 || !nodes.positions().any(is_shared))
}

/// Among pairs that fit equally well, lower for a likelier one.
pub(super) fn oddness(nodes: &Matched, weights: &Matched, documents: &[Document]) -> [usize; 5] {
    let files_apart = nodes.document.abs_diff(weights.document);
    let distance = if files_apart == 0 { nodes.distance(weights) } else { files_apart };
    let length = |matched: &Matched| {
        let literals = matched.positions().map(|at| &documents[matched.document].literals[at]);
        literals.filter(|literal| literal.is_positional()).map(|literal| literal.digits).max()
    };
    let lengths = length(nodes).zip(length(weights));
    let differ_in_length =
        distance > 0 && lengths.is_some_and(|(a, b)| 4 * a.abs_diff(b) > a.max(b));
    // Both should be for the same interval, or the same scaling of Hermite's weight.
    let is_own_frame = nodes.column.content == Content::Nodes(NodeMap::Own);
    let is_consistent = matches!(weights.column.content, Content::Weights(s) if (s.factor == Factor::One) == is_own_frame);
    [
        files_apart.min(1) + usize::from(!are_close(nodes, weights)),
        usize::from(differ_in_length),
        distance,
        usize::from(!is_consistent),
        usize::from(weights.first() < nodes.first()),
    ]
}

/// Whether two columns share their rows, or one list follows the other with no table between.
pub(super) fn are_adjacent(a: &Matched, b: &Matched, documents: &[Document]) -> bool {
    let literals = &documents[a.document].literals;
    let (before, after) = (a.last().min(b.last()), a.first().max(b.first()));
    let is_one_run = |m: &Matched| literals[m.first()].run == literals[m.last()].run;
    match a.distance(b) {
        _ if a.document != b.document => false,
        0 => a.first().abs_diff(b.first()) == a.last().abs_diff(b.last()),
        1..=WIDEST_ROW => {
            is_one_run(a)
                && is_one_run(b)
                && !literals[before + 1..after].iter().any(|l| l.is_precise)
        }
        _ => false,
    }
}

/// Of a rule that was asked for, the precise numbers beside a lone column are its partner, whatever
/// they are: those next in its rows, or those of the list before or after it.
pub(super) fn by_place(anchor: &Matched, document: &Document, claimed: &[bool]) -> Option<Matched> {
    let (rule, stride) = (&anchor.column.rule, anchor.stride? as isize);
    let is_other = |column: &Arc<Column>| {
        column.is_all() && column.holds_nodes() != anchor.column.holds_nodes()
    };
    let column = Column::all(rule).into_iter().find(is_other)?;
    let length = (anchor.last() - anchor.first()) as isize + 1;
    let offsets = (1..stride).chain([length]).flat_map(|offset| [offset, -offset]);
    let shifted = |offset: isize| {
        let member = |(index, member): (usize, &Member)| {
            let at = member.position.checked_add_signed(offset)?;
            let literal = document.literals.get(at).filter(|_| !claimed[at])?;
            let is_upper = !anchor.column.holds_nodes()
                && (anchor.is_half || 2 * index >= anchor.members.len());
            let row = column
                .on_side(if is_upper { rule.mirror(member.row) } else { member.row }, literal);
            let member = Member::new(document, at, &column, row);
            (literal.is_precise || member.grade == Grade::Agrees).then_some(member)
        };
        anchor.members.iter().enumerate().map(member).collect::<Option<Vec<_>>>()
    };
    let members = offsets.filter_map(shifted).find(|members| members.len() > 1)?;
    Some(Matched { is_half: anchor.is_half, ..Matched::new(anchor.document, &column, members) })
}
