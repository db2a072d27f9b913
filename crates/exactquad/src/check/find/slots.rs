//! Gives the slots of a matched column to the rows that did not match.
//!
//! The members stand a constant stride apart. Each slot between them, or just beyond, is offered to
//! each row that is left, and the best offer is taken until none remains.

use std::ops::Range;

use super::matched::{Grade, Matched, Member, tally};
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
    /// A gap is a member too, until the end.
    matched: Matched,
    /// All rows or, of a half table, those on the side of most members.
    rows: Vec<usize>,
    /// The rows that are left, and whether each is required.
    open: Vec<(usize, bool)>,
    /// The positions in the rows that the partner column has, where any row may stand.
    shared_rows: Range<usize>,
}

impl<'a> Slots<'a> {
    fn of(matched: Matched, document: &'a Document) -> Option<Self> {
        let (stride, rule) = (matched.stride?, &matched.column.rule);
        let entries = &document.lists[document.literals[matched.first()].list as usize].entries[..];
        let sides = matched.members.iter().map(|m| rule.mirror(m.row).cmp(&m.row) as isize);
        let is_lower = sides.sum::<isize>() > 0;
        let is_listed = |&row: &usize| {
            !matched.is_half || rule.is_centre(row) || (row == rule.orbit(row)) == is_lower
        };
        let rows = matched.column.rows().filter(is_listed).collect();
        Some(Self { document, entries, stride, matched, rows, open: Vec::new(), shared_rows: 0..0 })
    }

    /// The column of these hits, with every entry that its digits or its neighbours vouch for.
    pub fn matched(hits: Matched, document: &'a Document) -> Option<Matched> {
        let mut slots = Self::of(hits, document)?;
        let mut hits = std::mem::take(&mut slots.matched.members);
        let room = tally(slots.rows.iter().map(|&row| slots.matched.column.key(row)));
        let counts = tally(hits.iter().map(|hit| hit.row));
        hits.retain(|hit| {
            room.contains_key(&hit.row) && slots.has_sign(slots.literal(hit.slot), hit.row)
        });
        // Where a row has too many hits, their places must choose among them.
        let is_sure = |hit: &Member| counts[&hit.row] <= room[&hit.row];
        if hits.iter().any(is_sure) {
            hits.retain(is_sure)
        } else {
            hits.truncate(1)
        }
        hits.retain(|hit| hit.grade < Grade::Bad);
        slots.matched.members = Some(hits).filter(|hits| !hits.is_empty())?;
        slots.reopen(None);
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
        // One member shows no stride.
        if let (1, Some(stride)) = (matched.members.len(), &mut matched.stride) {
            *stride = partner.and_then(|partner| partner.stride).unwrap_or(*stride);
        }
        let Some(mut slots) = Self::of(matched.clone(), document) else { return };
        if let Some(partner) = partner.filter(|partner| partner.distance(matched) == 0) {
            slots.shared_rows =
                (partner.first() + 1).saturating_sub(slots.stride)..partner.last() + slots.stride;
        }
        slots.reopen(
            partner.filter(|other| other.stride.is_some() && other.is_half == matched.is_half),
        );
        slots.fill(&|position| !claimed[position], Reason::Beyond);
        // Where the partner's centre or end has no slot here, it is stored apart.
        slots.reopen(None);
        *matched = slots.finish();
    }

    /// The entries of the list that stand in step with the column, next to its two ends.
    pub fn neighbours(matched: &Matched, document: &'a Document) -> Vec<usize> {
        let Some(slots) = Self::of(matched.clone(), document) else { return Vec::new() };
        let beyond = slots.beyond(1, slots.extent(matched.members.len()));
        beyond
            .filter(|(_, is_alike)| *is_alike)
            .map(|(slot, _)| slots.entries[slot] as usize)
            .collect()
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

    /// Finds which of the rows no member has. Unless the partner lists them, a table may leave out
    /// its ends, and a centre that is not the weight in the middle of a whole list.
    fn reopen(&mut self, partner: Option<&Matched>) {
        let (column, rule) = (&self.matched.column, &self.matched.column.rule);
        let mut counts = tally(self.matched.members.iter().map(|member| member.row));
        let is_required = |row: usize| match () {
            () if !rule.is_implied(row) || partner.is_some_and(|other| other.lists(row)) => true,
            () if self.matched.is_half => false,
            () if rule.is_centre(row) => !column.holds_nodes() && column.is_all(),
            () => counts.contains_key(&column.key(rule.mirror(row))),
        };
        self.open = self.rows.iter().map(|&row| (row, is_required(row))).collect();
        self.open.sort_by_key(|(_, is_required)| !is_required);
        self.open.retain(|(row, _)| {
            let count = counts.get_mut(&column.key(*row)).filter(|count| **count > 0);
            count.map(|count| *count -= 1).is_none()
        });
    }

    fn holes(&self) -> Vec<usize> {
        let between = |pair: &[Member]| (pair[0].slot..pair[1].slot).step_by(self.stride).skip(1);
        self.matched.members.windows(2).flat_map(between).collect()
    }

    /// The slots so many steps beyond the ends, and whether each is in the run of its end and
    /// within `extent`.
    fn beyond(&self, steps: usize, extent: Range<u32>) -> impl Iterator<Item = (usize, bool)> {
        let (members, length) = (&self.matched.members, steps * self.stride);
        let (first, last) = (members[0].slot, members[members.len() - 1].slot);
        let slots = [(first.wrapping_sub(length), first), (last + length, last)].into_iter();
        slots.filter_map(move |(slot, end)| {
            let is_within = extent.contains(self.entries.get(slot)?);
            Some((slot, is_within && self.literal(slot).run == self.literal(end).run))
        })
    }

    /// The positions in the smallest group that holds the members, and has room for `count` slots.
    fn extent(&self, count: usize) -> Range<u32> {
        let (first, last) = (self.matched.first(), self.matched.last() as u32);
        let room = if self.stride > 1 { count.max(2) * self.stride } else { count.max(2) };
        let mut groups = nesting(&self.document.groups, &self.document.literals[first]);
        let group =
            groups.find(|group| group.entries.contains(&last) && group.entries.len() >= room);
        group.map_or(0..u32::MAX, |group| group.entries.clone())
    }

    /// How far a row is from continuing the order around a slot, in quarters of an orbit.
    fn misfit(&self, slot: usize, row: usize) -> usize {
        let (column, rule) = (&self.matched.column, &self.matched.column.rule);
        let members = &self.matched.members;
        let at = members.partition_point(|member| member.slot < slot);
        let around = &members[at.saturating_sub(1)..members.len().min(at + 1)];
        let misfit = |other: &Member| {
            let is_across = (row == rule.orbit(row)) != (other.row == rule.orbit(other.row));
            QUARTERS * column.steps(row, other.row) + usize::from(is_across && column.holds_nodes())
        };
        around.iter().map(misfit).sum::<usize>() / around.len()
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
            let other = Member::nearest(self.document, member.position, column).filter(|other| {
                reason.is_none() && literal.is_precise && other.grade == Grade::Agrees
            });
            member.mark = other.map_or(Mark::Placed, |other| Mark::OfRow(other.row));
            member.grade = Grade::Bad;
        }
        (reason, member)
    }

    fn fill(&mut self, is_free: &dyn Fn(usize) -> bool, weakest: Reason) {
        let required = self.open.iter().filter(|(_, is_required)| *is_required).count();
        let extent = self.extent(self.matched.members.len() + required);
        let is_orderly = 2 * self.matched.disorder() <= self.matched.members.len();
        while (1..=MOST_OPEN).contains(&self.open.len()) {
            let holes = self.holes();
            if holes.len() > MOST_OPEN {
                return;
            }
            let inside = holes.iter().map(|&slot| (slot, 0, true));
            let outside = [1, 2].into_iter().flat_map(|steps| {
                self.beyond(steps, extent.clone()).map(move |(slot, alike)| (slot, steps, alike))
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
                    if let Some(reason) = reason.filter(|reason| *reason <= weakest) {
                        offers.push(((reason, member.grade, steps / 2, misfit), index, member));
                    }
                }
            }
            let Some((_, index, member)) = offers.into_iter().min_by_key(|offer| offer.0) else {
                return;
            };
            self.open.remove(index);
            self.matched.insert(member);
        }
    }

    fn finish(mut self) -> Matched {
        let strays = self.holes().into_iter().map(|slot| self.entries[slot] as usize).collect();
        let is_gap =
            |member: &mut Member| self.document.literals[member.position].form == Form::Opaque;
        let has_gaps = self.matched.members.extract_if(.., is_gap).count() > 0;
        let required = self.open.iter().filter(|(_, is_required)| *is_required);
        Matched {
            missing: required.map(|(row, _)| *row).collect(),
            strays,
            has_gaps,
            ..self.matched
        }
    }
}
