//! Gives the slots of a matched column to the rows that did not match.
//!
//! The members stand a constant stride apart. Each slot between them, or just beyond, is offered to
//! each row that is left, and the best offer is taken until none remains.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::matched::{Grade, Hit, Matched, Matcher, Member};
use crate::check::judge::Mark;
use crate::check::lists::nesting;
use crate::check::literal::{Form, Literal};
use crate::check::source::Document;

/// With more rows left than this, the list is an excerpt or another rule.
const MOST_OPEN: usize = 16;
/// A step to the next orbit counts as so many changes of side.
const QUARTERS: usize = 4;

/// Why a slot may be a row's, the best reason first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    Digits,
    /// An index or a dummy entry may have a round value too.
    RoundValue,
    OppositeSign,
    Inside,
    Beyond,
}

pub(super) struct Slots<'a> {
    document: &'a Document,
    entries: &'a [u32],
    stride: usize,
    matched: Matched,
    /// The member in each slot that is taken; a gap has one too, until the end.
    taken: BTreeMap<usize, Member>,
    /// The rows that are left, and whether each is required.
    open: Vec<(usize, bool)>,
    /// The positions in the rows that the partner column has, where any row may stand.
    shared_rows: Range<usize>,
}

impl<'a> Slots<'a> {
    /// The column of these hits, with every entry that its digits or its neighbours vouch for.
    pub fn matched(
        matcher: &Matcher<'a>,
        hits: &[Hit],
        stride: usize,
        is_half: bool,
    ) -> Option<Matched> {
        let (document, column) = (matcher.document, matcher.column);
        let entries = &document.lists[matcher.list].entries[..];
        let literal = |hit: &Hit| &document.literals[entries[hit.slot] as usize];
        let is_flipped = |hit: &&Hit| literal(hit).negative != column.values[hit.row].negative;
        let is_negated = 2 * hits.iter().filter(is_flipped).count() > hits.len();
        let blank = Matched::new(matcher.index, column, Vec::new());
        let matched = Matched { stride: Some(stride), is_half, is_negated, ..blank };
        let mut slots = Self {
            document,
            entries,
            stride,
            matched,
            taken: BTreeMap::new(),
            open: Vec::new(),
            shared_rows: 0..0,
        };

        // Where a row has too many hits, their places must choose among them.
        let rows = slots.listed_rows(hits.iter().map(|hit| hit.row));
        let mut room: HashMap<usize, isize> = HashMap::new();
        rows.iter().for_each(|&row| *room.entry(column.key(row)).or_default() += 1);
        let listed = room.clone();
        hits.iter().for_each(|hit| *room.entry(hit.row).or_default() -= 1);
        let is_fit =
            |hit: &&Hit| listed.contains_key(&hit.row) && slots.has_sign(literal(hit), hit.row);
        let mut sure: Vec<&Hit> =
            hits.iter().filter(is_fit).filter(|hit| room[&hit.row] >= 0).collect();
        if sure.is_empty() {
            sure.push(hits.iter().find(is_fit)?);
        }
        let member = |hit: &Hit| {
            (hit.slot, Member::new(document, entries[hit.slot] as usize, column, hit.row))
        };
        slots.taken = sure.into_iter().map(member).filter(|(_, m)| m.grade < Grade::Bad).collect();
        slots.taken.first_key_value()?;
        slots.reopen(rows, &[]);
        slots.fill(&|_| true, Reason::Inside);
        Some(slots.finish())
    }

    /// Once all tables have what is surely theirs, the free slots beyond the ends go to the rows
    /// that are missing, and to those that the partner column lists.
    pub fn extend(
        matched: &mut Matched,
        document: &'a Document,
        partner: Option<&Matched>,
        claimed: &[bool],
    ) {
        let Some(mut slots) = Self::of(matched, document) else { return };
        // One member shows no stride.
        if let (1, Some(stride)) =
            (matched.members.len(), partner.and_then(|partner| partner.stride))
        {
            (slots.stride, slots.matched.stride) = (stride, Some(stride));
        }
        let rows = slots.listed_rows(matched.members.iter().map(|member| member.row));
        let is_due = |row: &usize| {
            let is_parallel =
                |partner: &&Matched| partner.stride.is_some() && partner.is_half == matched.is_half;
            partner.filter(is_parallel).is_some_and(|partner| partner.lists(*row))
        };
        let due: Vec<usize> = rows
            .iter()
            .copied()
            .filter(|&row| matched.column.rule.is_implied(row))
            .filter(is_due)
            .collect();
        if let Some(partner) = partner.filter(|partner| partner.distance(matched) == 0) {
            slots.shared_rows =
                (partner.first() + 1).saturating_sub(slots.stride)..partner.last() + slots.stride;
        }
        slots.reopen(rows, &due);
        slots.fill(&|position| !claimed[position], Reason::Beyond);
        // Where the partner's centre or end has no slot here, it is stored apart.
        slots.reopen(slots.listed_rows(matched.members.iter().map(|member| member.row)), &[]);
        *matched = slots.finish();
    }

    /// The entries of the list that stand in step with the column, next to its two ends.
    pub fn neighbours(matched: &Matched, document: &'a Document) -> Vec<usize> {
        let Some(slots) = Self::of(matched, document) else { return Vec::new() };
        let extent = slots.extent(matched.members.len());
        let beyond = slots.beyond(1).filter(|&(slot, end)| slots.is_alike(slot, end, &extent));
        beyond.map(|(slot, _)| slots.entries[slot] as usize).collect()
    }

    fn of(matched: &Matched, document: &'a Document) -> Option<Self> {
        let entries = &document.lists[document.literals[matched.first()].list as usize].entries[..];
        let slot = |member: &Member| entries.partition_point(|&at| (at as usize) < member.position);
        let taken = matched.members.iter().map(|member| (slot(member), member.clone())).collect();
        let (stride, open) = (matched.stride?, Vec::new());
        let matched = Matched { gaps: Vec::new(), ..matched.clone() };
        Some(Self { document, entries, stride, matched, taken, open, shared_rows: 0..0 })
    }

    fn literal(&self, slot: usize) -> &'a Literal {
        &self.document.literals[self.entries[slot] as usize]
    }

    fn has_sign(&self, literal: &Literal, row: usize) -> bool {
        let value = self.matched.column.values[row];
        literal.is_zero()
            || value.is_zero()
            || literal.negative == (value.negative != self.matched.is_negated)
    }

    /// All rows or, of a half table, those on the side of most of the given ones.
    fn listed_rows(&self, given: impl Iterator<Item = usize>) -> Vec<usize> {
        let (column, rule) = (&self.matched.column, &self.matched.column.rule);
        let is_lower = given.map(|row| rule.mirror(row).cmp(&row) as isize).sum::<isize>() > 0;
        let is_listed = |&row: &usize| {
            !self.matched.is_half || rule.is_centre(row) || (row == rule.orbit(row)) == is_lower
        };
        column.rows().filter(is_listed).collect()
    }

    /// Finds which of the rows no member has. A table may leave out its ends, and a centre unless
    /// that is the weight in the middle of a whole list.
    fn reopen(&mut self, rows: Vec<usize>, due: &[usize]) {
        let (column, rule) = (&self.matched.column, &self.matched.column.rule);
        let mut counts: HashMap<usize, isize> = HashMap::new();
        self.taken.values().for_each(|member| *counts.entry(member.row).or_default() += 1);
        let is_required = |row: usize| match () {
            () if !rule.is_implied(row) || due.contains(&row) => true,
            () if rule.is_centre(row) => {
                !self.matched.is_half && !column.holds_nodes() && column.is_all()
            }
            () => !self.matched.is_half && counts.contains_key(&column.key(rule.mirror(row))),
        };
        self.open = rows.into_iter().map(|row| (row, is_required(row))).collect();
        self.open.sort_by_key(|(_, is_required)| !is_required);
        self.open.retain(|(row, _)| {
            let count = counts.entry(column.key(*row)).or_default();
            *count -= 1;
            *count < 0
        });
    }

    fn ends(&self) -> (usize, usize) {
        let mut slots = self.taken.keys().copied();
        let first = slots.next().expect("a column has a member");
        (first, slots.next_back().unwrap_or(first))
    }

    fn holes(&self) -> Vec<usize> {
        let (first, last) = self.ends();
        (first..last).step_by(self.stride).filter(|slot| !self.taken.contains_key(slot)).collect()
    }

    /// The slots so many steps beyond the ends, each with its end.
    fn beyond(&self, steps: usize) -> impl Iterator<Item = (usize, usize)> {
        let ((first, last), length) = (self.ends(), steps * self.stride);
        let slots = [(first.wrapping_sub(length), first), (last + length, last)];
        slots.into_iter().filter(|(slot, _)| *slot < self.entries.len())
    }

    /// The positions in the smallest group that holds the members, and has room for `count` slots.
    fn extent(&self, count: usize) -> Range<u32> {
        let (first, last) = self.ends();
        let room = if self.stride > 1 { count.max(2) * self.stride } else { count };
        let mut groups =
            nesting(&self.document.groups, self.literal(first)).map(|group| &group.entries);
        let extent = groups
            .find(|entries| entries.contains(&self.entries[last]) && entries.len() >= room.max(2));
        extent.cloned().unwrap_or(0..u32::MAX)
    }

    /// Whether nothing parts a slot from the member at an end.
    fn is_alike(&self, slot: usize, end: usize, extent: &Range<u32>) -> bool {
        self.literal(slot).run == self.literal(end).run && extent.contains(&self.entries[slot])
    }

    /// How far a row is from continuing the order around a slot, in quarters of an orbit.
    fn misfit(&self, slot: usize, row: usize) -> usize {
        let (column, rule) = (&self.matched.column, &self.matched.column.rule);
        let around = [self.taken.range(..slot).next_back(), self.taken.range(slot..).next()];
        let misfit = |(_, other): (_, &Member)| {
            let is_across = (row == rule.orbit(row)) != (other.row == rule.orbit(other.row));
            QUARTERS * column.steps(row, other.row) + usize::from(is_across && column.holds_nodes())
        };
        around.into_iter().flatten().map(misfit).sum::<usize>() / around.iter().flatten().count()
    }

    /// Why a slot's value may be meant for a row, and the member that it would be.
    fn offer(&self, slot: usize, row: usize) -> (Option<Reason>, Member) {
        let (column, literal) = (&self.matched.column, self.literal(slot));
        let mut member = Member::new(self.document, self.entries[slot] as usize, column, row);
        let reason = match () {
            () if member.grade == Grade::Bad => None,
            () if !self.has_sign(literal, row) => {
                Some(Reason::OppositeSign).filter(|_| literal.is_precise)
            }
            () if column.is_round(row) || literal.is_zero() => Some(Reason::RoundValue),
            () => Some(Reason::Digits),
        };
        if reason.is_none_or(|reason| reason == Reason::OppositeSign) {
            let is_of = |other: &usize| {
                literal.is_precise
                    && Member::new(self.document, member.position, column, *other).grade
                        == Grade::Agrees
            };
            let other = column.nearest(literal).filter(|_| reason.is_none()).filter(is_of);
            (member.grade, member.mark) = (Grade::Bad, other.map_or(Mark::Placed, Mark::OfRow));
        }
        (reason, member)
    }

    fn fill(&mut self, is_free: &dyn Fn(usize) -> bool, weakest: Reason) {
        let required = self.open.iter().filter(|(_, is_required)| *is_required).count();
        let extent = self.extent(self.taken.len() + required);
        let is_orderly = {
            let members = self.taken.values().cloned().collect();
            2 * Matched { members, ..self.matched.clone() }.disorder() <= self.taken.len()
        };
        while (1..=MOST_OPEN).contains(&self.open.len()) {
            let holes = self.holes();
            if holes.len() > MOST_OPEN {
                return;
            }
            let inside = holes.iter().map(|&slot| (slot, 0, true));
            let outside = [1, 2].into_iter().flat_map(|steps| {
                let (slots, extent) = (&*self, &extent);
                self.beyond(steps)
                    .map(move |(slot, end)| (slot, steps, slots.is_alike(slot, end, extent)))
            });
            let mut offers = Vec::new();
            for (slot, steps, is_alike) in
                inside.chain(outside).filter(|(slot, ..)| is_free(self.entries[*slot] as usize))
            {
                // The slots between the members come first.
                let has_room = self.open.len() >= holes.len() + steps;
                let literal = self.literal(slot);
                for (index, &(row, is_required)) in self.open.iter().enumerate() {
                    let ((reason, member), misfit) =
                        (self.offer(slot, row), self.misfit(slot, row));
                    // A size or an index may follow a list; and dummy zeros stand for no centre weight.
                    let may_be_entry = match literal.is_zero() {
                        true => !self.matched.column.rule.is_implied(row),
                        false => literal.form != Form::Integer,
                    };
                    let is_in_order = misfit < 2 * QUARTERS;
                    let is_next = steps == 1
                        && (is_in_order
                            || !is_orderly
                            || self.shared_rows.contains(&member.position));
                    let reason = match reason {
                        Some(Reason::Digits) if steps == 1 => reason,
                        _ if steps == 0 => reason.or(Some(Reason::Inside)),
                        _ if !is_alike || !has_room => None,
                        None if is_required && is_next && may_be_entry => Some(Reason::Beyond),
                        _ => reason,
                    };
                    let reason = reason.filter(|reason| *reason <= weakest);
                    offers.extend(reason.map(|reason| {
                        ((reason, member.grade, steps / 2, misfit), slot, index, member)
                    }));
                }
            }
            let Some((_, slot, index, member)) = offers.into_iter().min_by_key(|offer| offer.0)
            else {
                return;
            };
            self.open.remove(index);
            self.taken.insert(slot, member);
        }
    }

    fn finish(mut self) -> Matched {
        self.matched.strays =
            self.holes().into_iter().map(|slot| self.entries[slot] as usize).collect();
        let is_gap = |member: &Member| self.document.literals[member.position].form == Form::Opaque;
        let (gaps, members): (Vec<_>, Vec<_>) = self.taken.into_values().partition(is_gap);
        let required = self.open.iter().filter(|(_, is_required)| *is_required);
        let mut missing: Vec<usize> = required.map(|(row, _)| *row).collect();
        missing.sort_unstable();
        Matched { members, missing, gaps: gaps.iter().map(|gap| gap.row).collect(), ..self.matched }
    }
}
