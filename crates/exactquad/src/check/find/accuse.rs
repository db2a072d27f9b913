//! Decides which entries of an identified table may be called wrong: a near miss of its value, the
//! one bad slot of a list that is otherwise complete, and the entries of a pair of lists that
//! fails the defence. The rest is doubtful.

use std::collections::{HashMap, HashSet};
use std::f64::consts::LN_10;

use super::matched::{Grade, Matched, Member};
use super::{Found, defence, evidence, partner};
use crate::check::catalogue::Candidate;
use crate::check::judge::Mark;
use crate::check::lists::WIDEST_ROW;
use crate::check::literal::{Form, Signed};
use crate::check::source::Document;

/// In a pair that fails the defence, one entry in so many may be bad; more is a wrong reading.
const ENTRIES_A_FAULT: usize = 4;

/// Marks the entries of a table. Returns false if the table is another valid rule.
pub(super) fn accuse(table: &mut Found, documents: &[Document], claimed: &[Vec<bool>]) -> bool {
    let (is_paired, is_rational) =
        (table.is_paired(documents), evidence::has_only_fractions(table));
    if let (Some(nodes), Some(weights)) = (&mut table.nodes, &mut table.weights) {
        // One entry cannot turn a valid rule into another.
        let is_off = |member: &&Member| member.grade > Grade::Agrees;
        let is_far_off = |m: &Matched| {
            let distance = |member: &&Member| {
                let literal = &documents[m.document].literals[member.position];
                (literal.size - m.column.values[member.row].size).abs()
                    > literal.grain().sqrt().max(1e-5)
            };
            m.members.iter().filter(is_off).filter(distance).count()
        };
        if is_far_off(nodes) + is_far_off(weights) > 1
            && defence::is_valid_rule(nodes, weights, nodes, documents)
        {
            return false;
        }
        if !is_rational {
            check_pairing(nodes, weights, is_paired, documents);
        }
    }
    let missing: Vec<HashSet<usize>> = table
        .columns()
        .map(|m| m.missing.iter().map(|&row| m.column.rule.orbit(row)).collect())
        .collect();
    let has_partner =
        missing.len() > 1 && missing.iter().flatten().collect::<HashSet<_>>().len() <= 1;
    let fails_defence =
        is_paired && table.columns().all(|m| m.missing.is_empty() && m.strays.is_empty());
    let is_bare = table.is_bare_cosines();
    for matched in table.columns_mut() {
        let document = &documents[matched.document];
        pass_over_split_exponents(matched, document);
        let is_one = matched.faults() == 1 && (has_partner || matched.members.len() > 3);
        let is_few = ENTRIES_A_FAULT * matched.bad() <= matched.members.len();
        let is_sure = is_one || fails_defence && is_few;
        // The argument of another function than its neighbours' is no entry like theirs.
        let callee = |member: &Member| {
            let group = &document.groups[document.literals[member.position].group as usize];
            group.parent.map_or("", |_| document.text(group.callee))
        };
        let sure = matched.members.iter().filter(|member| member.grade < Grade::Bad);
        let callees: HashSet<&str> = sure.map(callee).chain([""]).collect();
        for member in &mut matched.members {
            let is_sure = is_sure && callees.contains(callee(member));
            let is_moved = is_paired && matches!(member.mark, Mark::OfRow(_));
            if member.grade == Grade::Bad && !is_sure && !is_moved || is_bare {
                member.mark = Mark::Doubtful;
            }
        }
        settle_absences(matched, document, &claimed[matched.document], is_one && has_partner);
    }
    true
}

/// A power of ten may stand in the next cell as a plain integer.
fn pass_over_split_exponents(matched: &mut Matched, document: &Document) {
    let values = &matched.column.values;
    matched.members.retain(|member| {
        let (literal, value) = (&document.literals[member.position], values[member.row]);
        let is_its_exponent = |at: usize| {
            let power = document.literals.get(at).filter(|next| next.form == Form::Integer);
            power.is_some_and(|power| {
                evidence::agrees(
                    literal,
                    Signed { size: value.size - power.approximate() * LN_10, ..value },
                )
            })
        };
        let is_off = member.grade == Grade::Bad && !evidence::agrees(literal, value);
        !(is_off
            && [member.position.wrapping_sub(1), member.position + 1]
                .into_iter()
                .any(is_its_exponent))
    });
}

/// Rows are missed only in a list with slots, and only if their values stand nowhere near.
fn settle_absences(matched: &mut Matched, document: &Document, claimed: &[bool], is_sure: bool) {
    let literals = &document.literals;
    let margin = WIDEST_ROW * matched.stride.unwrap_or(1);
    let around =
        matched.first().saturating_sub(margin)..literals.len().min(matched.last() + margin);
    let has_ellipsis = literals[matched.first()..around.end].iter().any(|l| l.follows_ellipsis);
    if !matched.missing.is_empty() && (has_ellipsis || matched.stride.is_none()) {
        matched.is_excerpt = true;
        matched.missing.clear();
    }
    let column = matched.column.clone();
    matched.missing.retain(|&row| {
        let is_it = |at: usize| !claimed[at] && evidence::agrees(&literals[at], column.values[row]);
        !around.clone().any(is_it)
    });
    let is_gap = |at: &usize| {
        literals[*at].form == Form::Opaque && literals[*at].run == literals[matched.first()].run
    };
    let has_gaps = !matched.gaps.is_empty() || around.clone().filter(is_gap).count() == 1;
    matched.is_doubtful =
        !is_sure || has_gaps || matched.missing.iter().any(|&row| column.is_round(row));
    // An entry that is listed twice.
    if let [stray] = matched.strays[..]
        && let Some(row) =
            column.nearest(&literals[stray]).filter(|_| literals[stray].is_precise && is_sure)
        && let member = Member::new(document, stray, &column, row)
        && member.grade == Grade::Agrees
        && !claimed[stray]
    {
        let at = matched.members.partition_point(|member| member.position < stray);
        matched.members.insert(at, Member { mark: Mark::Extra, ..member });
    }
}

/// Moves each member that stands beside the partner of another row to that row, where it is wrong.
fn check_pairing(
    nodes: &mut Matched,
    weights: &mut Matched,
    is_paired: bool,
    documents: &[Document],
) {
    let Some(pairs) = pairs(nodes, weights, documents) else { return };
    let (rule, column) = (nodes.column.rule.clone(), weights.column.clone());
    let disagree =
        |&(x, w): &(usize, usize)| column.key(nodes.members[x].row) != weights.members[w].row;
    let faults: Vec<(usize, usize)> = pairs.iter().copied().filter(disagree).collect();
    // Lists that stand apart belong together only if one exchange puts them in the same order.
    if !is_paired && (faults.len() > 2 || pairs.len() < 3 * faults.len()) {
        return;
    }
    let are_nodes_to_blame = nodes.disorder() > weights.disorder();
    let mut vacated: Vec<usize> = faults.iter().map(|&(x, _)| nodes.members[x].row).collect();
    for (x, w) in faults {
        let is_guess = |m: &Matched, at: usize| {
            m.members[at].grade == Grade::Bad || m.column.is_round(m.members[at].row)
        };
        let (matched, at, row) = if (is_guess(nodes, x) || are_nodes_to_blame)
            && weights.members[w].grade < Grade::Bad
        {
            // It takes a row that was vacated, so that each is there once.
            let free = vacated.iter().position(|&row| column.key(row) == weights.members[w].row);
            (&mut *nodes, x, free.map_or(weights.members[w].row, |free| vacated.swap_remove(free)))
        } else {
            let row = rule.orbit(nodes.members[x].row);
            (&mut *weights, w, row)
        };
        let old = &matched.members[at];
        let mut member =
            Member::new(&documents[matched.document], old.position, &matched.column, row);
        if member.grade > Grade::Agrees {
            let is_placed = old.grade == Grade::Bad || matched.column.is_round(old.row);
            (member.grade, member.mark) =
                (Grade::Bad, if is_placed { Mark::Placed } else { Mark::OfRow(old.row) });
        }
        matched.members[at] = member;
    }
}

/// The indices of the members that stand together: by subscript, or else first with first.
fn pairs(
    nodes: &Matched,
    weights: &Matched,
    documents: &[Document],
) -> Option<Vec<(usize, usize)>> {
    let is_full = |m: &Matched| {
        m.stride.is_some() && m.missing.is_empty() && m.gaps.is_empty() && m.strays.is_empty()
    };
    if !is_full(nodes)
        || !is_full(weights)
        || nodes.is_half != weights.is_half
        || nodes.column.part != weights.column.part
    {
        return None;
    }
    let [x, w] = [(nodes, weights), (weights, nodes)].map(|(matched, other)| {
        let is_shared = |member: &Member| {
            !matched.column.rule.is_implied(member.row)
                || other.lists(member.row)
                || weights.column.is_constant()
        };
        let literals = &documents[matched.document].literals;
        let mut shared: Vec<usize> =
            (0..matched.members.len()).filter(|&at| is_shared(&matched.members[at])).collect();
        let has_subscripts = |m: &Matched| {
            m.positions().all(|at| documents[m.document].literals[at].subscript.is_some())
        };
        if has_subscripts(matched) && has_subscripts(other) {
            shared.sort_by_key(|&at| literals[matched.members[at].position].subscript);
        }
        shared
    });
    (x.len() == w.len()).then(|| x.into_iter().zip(w).collect())
}

/// A half table may leave out its centre, but not in a series whose other tables list theirs.
pub(super) fn miss_centres(tables: &mut [Found]) {
    let lists_centre = |table: &Found| {
        let (rule, centre) = (table.rule(), table.rule().n() / 2);
        let is_plain_half = |m: &Matched| {
            m.is_half && m.stride.is_some() && m.faults() == 0 && !m.is_excerpt && m.gaps.is_empty()
        };
        let (nodes, weights) = table.nodes.as_ref().zip(table.weights.as_ref())?;
        let has_say =
            rule.is_centre(centre) && !rule.is_nested() && table.columns().all(is_plain_half);
        (has_say && nodes.lists(centre) == weights.lists(centre)).then(|| weights.lists(centre))
    };
    let series =
        |table: &Found| (table.head().document, std::sync::Arc::as_ptr(&table.rule().family));
    let mut majorities: HashMap<_, isize> = HashMap::new();
    for table in tables.iter() {
        *majorities.entry(series(table)).or_default() +=
            lists_centre(table).map_or(0, |lists| if lists { 1 } else { -1 });
    }
    for table in tables.iter_mut().filter(|table| lists_centre(table) == Some(false)) {
        let (is_outvoted, centre) = (majorities[&series(table)] > 0, table.rule().n() / 2);
        if let Some(weights) = table.weights.as_mut().filter(|_| is_outvoted) {
            (weights.missing, weights.is_doubtful) = (vec![centre], false);
        }
    }
}

/// Makes one table of the nodes of one rule and the weights of another, where they stand together,
/// have no other partner, and fail the defence. The one whose family is rarer in the file is blamed.
pub(super) fn join_strangers(
    tables: &mut Vec<Found>,
    documents: &[Document],
    is_asked: &dyn Fn(&Candidate) -> bool,
) {
    let family = |m: &Matched| (m.document, std::sync::Arc::as_ptr(&m.column.rule.family));
    let mut popularity: HashMap<_, usize> = HashMap::new();
    for table in tables.iter().filter(|table| table.lone().is_none()) {
        *popularity.entry(family(table.head())).or_default() += 1;
    }
    let is_whole_input = tables.len() == 2 && documents.len() == 2;
    let are_strangers = |&(a, b): &(&Matched, &Matched)| {
        let (nodes, weights) = if a.column.holds_nodes() { (a, b) } else { (b, a) };
        let (first, second) = (&a.column.rule, &b.column.rule);
        // A nested rule's nodes stand beside the weights of the rule inside it.
        let is_simple =
            |m: &Matched| !m.column.rule.is_nested() && m.stride.is_some() && m.faults() == 0;
        let is_valid = |measure| defence::is_valid_rule(nodes, weights, measure, documents);
        (partner::are_adjacent(a, b, documents) || is_whole_input && a.document != b.document)
            && a.column.holds_nodes() != b.column.holds_nodes()
            && first.name() != second.name()
            && is_simple(a)
            && is_simple(b)
            && (a.members.len(), a.is_half) == (b.members.len(), b.is_half)
            && first.n().abs_diff(second.n()) <= usize::from(a.is_half)
            && !is_valid(a)
            && !is_valid(b)
    };
    for table in std::mem::take(tables) {
        let lone = |table| Found::lone(table).filter(|_| !evidence::has_only_common_values(table));
        let Some((a, b)) = tables.last().and_then(lone).zip(lone(&table)).filter(are_strangers)
        else {
            tables.push(table);
            continue;
        };
        let claim = |m: &Matched| {
            (is_asked(&m.column.rule), popularity.get(&family(m)), !m.column.holds_nodes())
        };
        let (host, stranger) = if claim(a) > claim(b) { (a, b) } else { (b, a) };
        let joined = Found::of([host.clone(), super::recast(stranger, &host.column.rule)]);
        tables.pop();
        tables.push(joined);
    }
}
