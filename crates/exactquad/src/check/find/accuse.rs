//! Decides which entries of an identified table may be called wrong: a near miss of its value, the
//! one bad slot of a list that is otherwise complete, and the entries of a pair of lists that
//! fails the defence. The rest is doubtful, and so is all that chance explains in a crowded list.

use std::collections::HashSet;
use std::f64::consts::{LN_2, LN_10};

use super::matched::{Grade, Matched, Member, tally};
use super::{Found, defence, evidence, partner};
use crate::check::catalogue::{Candidate, Column};
use crate::check::judge::Mark;
use crate::check::lists::WIDEST_ROW;
use crate::check::literal::{Form, Signed};
use crate::check::source::Document;

/// In a pair that fails the defence, one entry in so many may be bad; more is a wrong reading.
const ENTRIES_A_FAULT: usize = 4;

/// Marks the entries of a table.
pub(super) fn accuse(table: &mut Found, documents: &[Document], claimed: &[Vec<bool>]) {
    let is_paired = table.is_paired(documents);
    if !evidence::has_only_fractions(table)
        && let (Some(nodes), Some(weights)) = (&mut table.nodes, &mut table.weights)
    {
        check_pairing(nodes, weights, is_paired, documents);
    }
    let missing = table.columns().flat_map(|m| &m.missing).map(|&row| table.rule().orbit(row));
    let has_partner = tally(missing).len() <= 1 && table.columns().count() > 1;
    let fails_defence = is_paired && table.columns().all(|m| m.faults() == m.bad());
    let is_bare = table.is_bare_cosines();
    // Weights in a list of their own vouch for the near misses among crowded nodes, but for no place.
    let is_lone = table.lone().is_some();
    let may_be_chance = |member: &Member| match member.grade {
        Grade::Agrees => false,
        Grade::NearMiss => is_lone && member.digits < evidence::MOST,
        Grade::Bad => true,
    };
    let apart = table.pair().filter(|(x, w)| x.distance(w) > 0).map(|(x, _)| x);
    let is_crowded = table.members().any(|(_, member)| may_be_chance(member))
        && table
            .lone()
            .or(apart)
            .is_some_and(|m| is_crowded(m, &documents[m.document], &claimed[m.document]));
    // Nodes that are short fractions may as well be a Runge-Kutta method's. Their places count only
    // beside a partner, and only if one of the two has no fault.
    let is_vouched = table.pair().is_none_or(|(x, w)| {
        let is_plain =
            |m: &Member| m.grade == Grade::Bad || evidence::is_fraction(&x.column, m.row);
        !x.members.iter().all(is_plain) || is_paired && x.faults().min(w.faults()) == 0
    });
    for matched in table.columns_mut() {
        let (document, column) = (&documents[matched.document], matched.column.clone());
        let is_half = matched.is_half;
        matched.members.retain(|m| !has_factor(m, &column, is_half, document));
        let is_one = matched.faults() == 1 && (has_partner || matched.members.len() > 3);
        let is_few = ENTRIES_A_FAULT * matched.bad() <= matched.members.len();
        let is_sure = is_one || fails_defence && is_few;
        // The argument of another function than its neighbours' is no entry like theirs.
        let callees = |member: &Member| {
            let literal = &document.literals[member.position];
            let group = &document.groups[literal.group as usize];
            [
                group.parent.map_or("", |_| document.text(group.callee)),
                document.text(literal.wrapper),
            ]
        };
        let sure = matched.members.iter().filter(|member| member.grade < Grade::Bad);
        let usual: HashSet<&str> = sure.flat_map(callees).chain([""]).collect();
        for member in &mut matched.members {
            let is_final = callees(member).iter().all(|callee| usual.contains(callee))
                && !document.literals[member.position].is_updated;
            let is_moved = is_paired && matches!(member.mark, Mark::OfRow(_));
            if member.grade == Grade::Bad && !(is_vouched && is_final && (is_sure || is_moved))
                || is_crowded && may_be_chance(member)
                || is_bare
            {
                member.mark = Mark::Doubtful;
            } else if member.mark == Mark::None
                && column.holds_nodes()
                && column.is_spare(member.row)
            {
                // A node may be kept off 0 or an end, where an integrand is singular.
                member.mark = Mark::Placed;
            }
        }
        settle_absences(
            matched,
            document,
            &claimed[matched.document],
            is_one && has_partner && is_vouched,
        );
    }
}

/// Whether a column is only a stretch of its run: its values come again there, or numbers of no table
/// stand in step with it. So it is with the coordinates of a set of points that has a rule's nodes on
/// its edges. Some of them fall in line by chance, or come close to a node.
fn is_crowded(matched: &Matched, document: &Document, claimed: &[bool]) -> bool {
    let [first, last] = [matched.first(), matched.last()].map(|at| &document.literals[at]);
    let stride = matched.stride.unwrap_or(1) as u32;
    document.lists[first.list as usize].entries.iter().any(|&at| {
        let (at, literal) = (at as usize, &document.literals[at as usize]);
        let agrees = |member: Member| member.grade == Grade::Agrees;
        literal.is_precise
            && (first.run..=last.run).contains(&literal.run)
            && !matched.has(at)
            && (!claimed[at] && literal.slot % stride == first.slot % stride
                || Member::nearest(document, at, &matched.column).is_some_and(agrees))
    })
}

/// Whether a bad entry is right but for a factor that is applied elsewhere: a power of ten in the
/// next cell, or 2 for the centre weight of a half table, which a loop over pairs counts twice.
fn has_factor(member: &Member, column: &Column, is_half: bool, document: &Document) -> bool {
    let (literal, value) = (&document.literals[member.position], column.values[member.row]);
    let beside = [member.position.wrapping_sub(1), member.position + 1].into_iter();
    let powers =
        beside.filter_map(|at| document.literals.get(at)).filter(|l| l.form == Form::Integer);
    let is_doubled = is_half && !column.holds_nodes() && column.rule.is_centre(member.row);
    let mut sizes =
        powers.map(|power| power.approximate() * LN_10).chain(is_doubled.then_some(LN_2));
    let agrees = |size: f64| evidence::agrees(literal, Signed { size: value.size - size, ..value });
    member.grade == Grade::Bad && !agrees(0.0) && sizes.any(agrees)
}

/// Rows are missed only in a list with slots, and only if their values stand nowhere near.
fn settle_absences(matched: &mut Matched, document: &Document, claimed: &[bool], is_sure: bool) {
    let literals = &document.literals;
    let around = matched.around(WIDEST_ROW * matched.stride.unwrap_or(1), document);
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
    let has_gaps = matched.has_gaps || around.clone().filter(is_gap).count() == 1;
    matched.is_doubtful =
        !is_sure || has_gaps || matched.missing.iter().any(|&row| column.is_round(row));
    // An entry that is listed twice.
    if let [stray] = matched.strays[..]
        && is_sure
        && literals[stray].is_precise
        && !claimed[stray]
        && let Some(member) = Member::nearest(document, stray, &column)
        && member.grade == Grade::Agrees
    {
        matched.insert(Member { mark: Mark::Extra, ..member });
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
    let is_full = |m: &Matched| m.stride.is_some() && !m.has_gaps && m.faults() == m.bad();
    let both = [nodes, weights];
    let has_subscripts = both.iter().all(|m| m.literals(documents).all(|l| l.subscript.is_some()));
    let [x, w] = both.map(|matched| {
        let (literals, members) = (&documents[matched.document].literals, &matched.members);
        let is_shared = |&at: &usize| {
            !matched.column.rule.is_implied(members[at].row)
                || both.iter().all(|m| m.lists(members[at].row))
                || weights.column.is_constant()
        };
        let mut shared: Vec<usize> = (0..members.len()).filter(is_shared).collect();
        shared
            .sort_by_key(|&at| literals[members[at].position].subscript.filter(|_| has_subscripts));
        shared
    });
    (both.into_iter().all(is_full) && nodes.is_parallel(weights) && x.len() == w.len())
        .then(|| x.into_iter().zip(w).collect())
}

/// A half table may leave out its centre, but not in a series whose other tables list theirs.
pub(super) fn miss_centres(tables: &mut [Found]) {
    let lists_centre = |table: &Found| {
        let (rule, centre, (nodes, weights)) = (table.rule(), table.rule().n() / 2, table.pair()?);
        let is_plain = |m: &Matched| m.is_half && m.is_faultless() && !m.is_excerpt && !m.has_gaps;
        let has_say = rule.is_centre(centre) && !rule.is_nested() && table.columns().all(is_plain);
        let lists = weights.lists(centre);
        (has_say && nodes.lists(centre) == lists).then(|| (table.head().series(), lists))
    };
    let votes = tally(tables.iter().filter_map(lists_centre));
    for table in tables {
        if let Some((series, false)) = lists_centre(table)
            && votes.get(&(series, true)) > votes.get(&(series, false))
            && let Some(weights) = &mut table.weights
        {
            (weights.missing, weights.is_doubtful) = (vec![weights.column.rule.n() / 2], false);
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
    let popularity = tally(tables.iter().filter(|t| t.lone().is_none()).map(|t| t.head().series()));
    let is_whole_input = tables.len() == 2 && documents.len() == 2;
    // A nested rule's nodes stand beside the weights of the rule inside it.
    let is_simple = |table: &Found| {
        table.lone().is_some_and(|m| !m.column.rule.is_nested() && m.is_faultless())
            && !evidence::has_only_common_values(table)
    };
    let joined = |a: &Found, b: &Found| {
        let (x, w) =
            (a.nodes.as_ref().or(b.nodes.as_ref())?, a.weights.as_ref().or(b.weights.as_ref())?);
        let is_valid =
            |measure| defence::is_valid_rule(x, w, measure, defence::UNEXPLAINED, documents);
        let are_strangers = is_simple(a)
            && is_simple(b)
            && (partner::are_adjacent(x, w, documents)
                || is_whole_input && x.document != w.document)
            && a.rule().name() != b.rule().name()
            && (x.members.len(), x.is_half) == (w.members.len(), w.is_half)
            && a.rule().n().abs_diff(b.rule().n()) <= usize::from(x.is_half)
            && !is_valid(x)
            && !is_valid(w);
        let claim = |m: &Matched| (is_asked(&m.column.rule), popularity.get(&m.series()));
        let (host, stranger) = if claim(x) > claim(w) { (x, w) } else { (w, x) };
        are_strangers.then(|| Found::of([host.clone(), super::recast(stranger, &host.column.rule)]))
    };
    tables.dedup_by(|next, table| joined(table, next).map(|both| *table = both).is_some());
}
