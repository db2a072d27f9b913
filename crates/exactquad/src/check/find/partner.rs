//! Pairs matched columns of nodes with partner columns of weights.

use std::collections::HashMap;
use std::sync::Arc;

use super::Found;
use super::evidence::{self, tells};
use super::matched::{Grade, Matched, Matcher, Member};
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
    let is_sound = |m: &&Matched| {
        let document = &documents[m.document];
        let is_loose = document.lists[document.literals[m.first()].list as usize].is_loose;
        (m.stride.is_some() || is_loose) && m.is_whole() && evidence::of_column(m, true) >= 0.0
    };
    for anchor in readings.iter().filter(is_sound) {
        let (rule, index) = (&anchor.column.rule, anchor.document);
        let (document, literals) = (&documents[index], &documents[index].literals);
        let is_few = |column: &Arc<Column>| column.is_all() && column.telling_rows().len() <= 1;
        let others = columns.entry(rule.id());
        let others =
            others.or_insert_with(|| Column::all(rule).into_iter().filter(is_few).collect());
        // A lone 1 is as likely an index or a size.
        let is_telling = |m: &Matched| {
            m.is_half == anchor.is_half
                && (m.members.len() > 1 || literals[m.first()].form != Form::Integer)
        };
        for column in others.iter().filter(|c| c.holds_nodes() != anchor.column.holds_nodes()) {
            let around =
                anchor.around(reach(anchor), document).filter(|&at| !literals[at].is_zero());
            let hits = around.filter_map(|at| Member::nearest(document, at, column));
            // Named constants have no slots that could vouch for a slip, but a long one needs none.
            let is_slip = |hit: &Member| anchor.stride.is_none() && hit.digits >= evidence::MOST;
            let is_hit = |hit: &Member| hit.grade == Grade::Agrees || is_slip(hit);
            let mut hits: Vec<Member> = hits.filter(is_hit).collect();
            hits.sort_by_key(|hit| literals[hit.position].list);
            for same in hits.chunk_by(|a, b| literals[a.position].list == literals[b.position].list)
            {
                let readings = Matcher { document, index, column }.readings(same, anchor.stride);
                found.extend(readings.into_iter().filter(is_telling));
            }
        }
    }
    found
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
    let is_precise = |m: &Matched| m.literals(documents).any(|literal| literal.is_precise);
    is_credible(nodes)
        && is_credible(weights)
        && (are_close(nodes, weights) || is_precise(nodes) && is_precise(weights))
        && (nodes.distance(weights) > 0 || !nodes.positions().any(|at| weights.has(at)))
}

/// Among pairs that fit equally well, lower for a likelier one.
pub(super) fn oddness(nodes: &Matched, weights: &Matched, documents: &[Document]) -> [usize; 5] {
    let files_apart = nodes.document.abs_diff(weights.document);
    let distance = if files_apart == 0 { nodes.distance(weights) } else { files_apart };
    let length =
        |m: &Matched| m.literals(documents).filter(|l| l.is_positional()).map(|l| l.digits).max();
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

/// The partner that only its place tells of a lone column. In a file that lists all nodes and then
/// all weights, round weights stand right before `next`, those of the next rule. Of a rule that was
/// asked for, any precise numbers will do: those next in its rows, or the list before or after it.
pub(super) fn by_place(
    anchor: &Matched,
    next: Option<&Matched>,
    is_asked: bool,
    document: &Document,
    claimed: &[bool],
) -> Option<Matched> {
    let (rule, stride) = (&anchor.column.rule, anchor.stride? as isize);
    let shifted = |content: Content, offset: isize, takes_any: bool| {
        let column = Arc::new(Column::new(rule, content, Part::All));
        let member = |(index, member): (usize, &Member)| {
            let at = member.position.checked_add_signed(offset)?;
            let literal = document.literals.get(at).filter(|_| !claimed[at])?;
            let is_upper =
                column.holds_nodes() && (anchor.is_half || 2 * index >= anchor.members.len());
            let row = if is_upper { rule.mirror(member.row) } else { member.row };
            let member = Member::new(document, at, &column, column.on_side(row, literal));
            (takes_any && literal.is_precise || member.grade < Grade::Bad).then_some(member)
        };
        let members: Vec<_> =
            anchor.members.iter().enumerate().map(member).collect::<Option<_>>()?;
        let matched = Matched::new(anchor.document, &column, members);
        (matched.members.len() > 1).then_some(Matched { is_half: anchor.is_half, ..matched })
    };
    let holds_nodes = anchor.column.holds_nodes();
    let is_next = |m: &&Matched| m.series() == anchor.series() && m.column.rule.n() == rule.n() + 1;
    let before = next.filter(|next| holds_nodes && is_next(next)).and_then(|next| {
        let distance = next.first() as isize - anchor.last() as isize;
        (1..WIDEST_ROW as isize)
            .find_map(|back| shifted(next.column.content, distance - back, false))
    });
    let (weights, nodes) =
        (Content::Weights(rule.family.scalings[0]), Content::Nodes(rule.family.frames[0]));
    let length = (anchor.last() - anchor.first()) as isize + 1;
    let offsets = (1..stride).chain([length]).flat_map(|offset| [offset, -offset]);
    let content = if holds_nodes { weights } else { nodes };
    before
        .or_else(|| offsets.filter(|_| is_asked).find_map(|offset| shifted(content, offset, true)))
}
