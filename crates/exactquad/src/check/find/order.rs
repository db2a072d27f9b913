//! Checks that each weight stands with its node.

use std::collections::{HashMap, HashSet};

use super::Found;
use super::strand::{Mark, Member, Strand, WIDEST_ROW};
use crate::check::literal::Literal;
use crate::check::source::Document;

/// With fewer weights, any order is one exchange away from a natural one.
const LEAST_FOR_ORDER: usize = 5;

/// Whether the members mostly go from one row to the next, or to its mirror.
pub(super) fn is_orderly(strand: &Strand) -> bool {
    let rank = |member: &Member| strand.column.rank(strand.column.rule.orbit(member.row));
    let steps = strand.members.windows(2);
    let jumps = steps.clone().filter(|pair| rank(&pair[0]).abs_diff(rank(&pair[1])) > 1).count();
    steps.len() > 0 && 4 * jumps <= steps.len()
}

/// Moves each member that stands in the place of another row to that row, where it will be wrong.
pub(super) fn check(table: &mut Found, documents: &[Document]) {
    if table
        .strands()
        .any(|strand| strand.is_repeated || strand.is_excerpt || !strand.missing.is_empty())
    {
        return;
    }
    match (&mut table.nodes, &mut table.weights) {
        (Some(nodes), Some(weights)) => check_pairs(nodes, weights, documents),
        (None, Some(weights)) => check_sequence(weights),
        _ => {}
    }
}

fn check_pairs(nodes: &mut Strand, weights: &mut Strand, documents: &[Document]) {
    let rule = nodes.column.rule.clone();
    let literals = |strand: &Strand| &documents[strand.document].literals[..];
    let by_subscript = pairs_by_subscript([(nodes, literals(nodes)), (weights, literals(weights))]);
    let is_one_list = |strand: &Strand| {
        literals(strand)[strand.first()].run == literals(strand)[strand.last()].run
    };
    let are_together = nodes.document != weights.document || nodes.distance(weights) <= WIDEST_ROW;
    let are_interleaved = nodes.document == weights.document
        && nodes.distance(weights) == 0
        && nodes.first().abs_diff(weights.first()) < WIDEST_ROW.min(nodes.members.len() + 1)
        && nodes.last().abs_diff(weights.last()) == nodes.first().abs_diff(weights.first());
    let is_plain = are_together && is_one_list(nodes) && is_one_list(weights) || are_interleaved;
    let Some(pairs) = by_subscript.or_else(|| pairs_in_order(nodes, weights)) else { return };
    let disagree = |&(x, w): &(usize, usize)| {
        rule.orbit(nodes.members[x].row)
            != weights.members[w].row.min(rule.mirror(weights.members[w].row))
    };
    let faults: Vec<(usize, usize)> = pairs.iter().copied().filter(disagree).collect();
    // Lists that stand apart are plainly paired only if most of their entries are.
    if !is_plain && 2 * faults.len() >= pairs.len() {
        return;
    }
    let are_nodes_to_blame = turns(nodes) > turns(weights);
    for (x, w) in faults {
        // The centre is on neither side, so a node that was taken for it goes with its neighbour.
        let is_sided = |member: &&Member| !rule.is_centre(member.row);
        let sided = nodes.members[x..].iter().chain(nodes.members[..x].iter().rev()).find(is_sided);
        let is_lower = sided.is_none_or(|member| member.row == rule.orbit(member.row));
        let (node, weight) = (&mut nodes.members[x], &mut weights.members[w]);
        let is_guess = |member: &Member| member.mark != Mark::None;
        if is_guess(node) && !is_guess(weight) || are_nodes_to_blame && !is_guess(weight) {
            let orbit = rule.orbit(weight.row);

            move_to(node, if is_lower { orbit } else { rule.mirror(orbit) });
        } else {
            move_to(weight, rule.orbit(node.row));
        }
    }
    if are_nodes_to_blame {
        settle_sides(nodes);
    }
}

fn move_to(member: &mut Member, row: usize) {
    if member.mark == Mark::None {
        member.mark = Mark::OfRow(member.row);
    }
    member.row = row;
}

/// Nodes that changed places take the rows that were vacated, so that each row is there once.
fn settle_sides(nodes: &mut Strand) {
    let rule = nodes.column.rule.clone();
    let vacated =
        |member: &Member| if let Mark::OfRow(row) = member.mark { Some(row) } else { None };
    let mut free: HashSet<usize> = nodes.members.iter().filter_map(vacated).collect();
    for member in nodes.members.iter_mut().filter(|member| vacated(member).is_some()) {
        if !free.remove(&member.row) && free.remove(&rule.mirror(member.row)) {
            member.row = rule.mirror(member.row);
        }
    }
}

/// How far the strand's order is from a natural one: the sum of its steps between orbits.
fn turns(strand: &Strand) -> usize {
    let column = &strand.column;
    let rank = |member: &Member| column.rank(column.rule.orbit(member.row));
    let is_off_centre = |member: &&Member| !column.rule.is_centre(member.row) || !strand.is_half;
    let ranks: Vec<usize> = strand.members.iter().filter(is_off_centre).map(rank).collect();
    ranks.windows(2).map(|pair| pair[0].abs_diff(pair[1]).saturating_sub(1)).sum()
}

/// Indices of members that are assigned to elements with the same subscript.
fn pairs_by_subscript(strands: [(&Strand, &[Literal]); 2]) -> Option<Vec<(usize, usize)>> {
    let [nodes, weights] = strands.map(|(strand, literals)| {
        let subscripts =
            strand.positions().enumerate().map(|(i, at)| Some((literals[at].subscript?, i)));
        let by_subscript: HashMap<u32, usize> = subscripts.collect::<Option<_>>()?;
        (by_subscript.len() == strand.members.len()).then_some(by_subscript)
    });
    let (nodes, weights) = (nodes?, weights?);
    let shared = nodes.iter().filter_map(|(subscript, &x)| Some((x, *weights.get(subscript)?)));
    let mut pairs: Vec<_> = shared.collect();
    pairs.sort_unstable();
    // A centre that only one array lists shifts the subscripts.
    let are_alike = pairs.len() == nodes.len() && pairs.len() == weights.len();
    are_alike.then_some(pairs)
}

/// Indices of members, first with first, among the rows that both strands list.
fn pairs_in_order(nodes: &Strand, weights: &Strand) -> Option<Vec<(usize, usize)>> {
    let shared = |strand: &Strand, other: &Strand| -> Vec<usize> {
        let (rule, listed) = (&strand.column.rule, other.orbits());
        let is_shared = |member: &Member| {
            member.mark != Mark::Extra && listed.contains(&rule.orbit(member.row))
        };
        (0..strand.members.len()).filter(|&index| is_shared(&strand.members[index])).collect()
    };
    let (x, w) = (shared(nodes, weights), shared(weights, nodes));
    (x.len() == w.len()).then(|| x.into_iter().zip(w).collect())
}

/// Weights without nodes are taken to be in a natural order, if one exchange puts them there.
fn check_sequence(weights: &mut Strand) {
    let (column, is_half) = (weights.column.clone(), weights.is_half);
    let listed = column.rows().filter(|&row| !is_half || row == column.rule.orbit(row));
    let mut natural: Vec<usize> = listed.map(|row| column.rule.orbit(row)).collect();
    if natural.len() != weights.members.len() || natural.len() < LEAST_FOR_ORDER {
        return;
    }
    for _ in 0..2 {
        let misplaced =
            weights.members.iter_mut().zip(&natural).filter(|(member, row)| member.row != **row);
        let misplaced: Vec<_> = misplaced.collect();
        if misplaced.len() == 2 {
            return misplaced.into_iter().for_each(|(member, row)| move_to(member, *row));
        }
        natural.reverse();
    }
}
