//! A matched column: one copy of a rule's nodes or weights in a list.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::evidence;
use super::slots::Slots;
use crate::check::catalogue::Column;
use crate::check::judge::Mark;
use crate::check::lists::{WIDEST_ROW, nesting};
use crate::check::source::Document;

/// So many slots in a row may hold something else than a match: a centre between two faults.
pub(super) const MOST_HOLES: usize = 3;
/// One run holds no more copies of a column, unless it is a tensor product.
const MOST_COPIES: usize = 4;

/// How an entry compares with the value of its row, the closest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::check) enum Grade {
    Agrees,
    NearMiss,
    /// Only its slot tells what it stands for.
    Bad,
}

#[derive(Clone, Debug)]
pub(in crate::check) struct Member {
    /// Among the document's literals.
    pub position: usize,
    /// Of equal weights, the first row.
    pub row: usize,
    pub grade: Grade,
    /// Those that it shares with its value, beyond chance.
    pub digits: f64,
    pub mark: Mark,
}

impl Member {
    pub fn new(document: &Document, position: usize, column: &Column, row: usize) -> Self {
        let (grade, digits) =
            evidence::grade(document, position, column.values[row], column.spacing(row));
        Self { position, row: column.key(row), grade, digits, mark: Mark::None }
    }
}

#[derive(Clone)]
pub(in crate::check) struct Matched {
    pub document: usize,
    pub column: Arc<Column>,
    /// In the order of the file.
    pub members: Vec<Member>,
    /// The entries from one slot to the next; `None` if the members are scattered over their list.
    pub stride: Option<usize>,
    /// Rows that it should list, and does not.
    pub missing: Vec<usize>,
    /// Positions of slots between its members that stand for no row.
    pub strays: Vec<usize>,
    /// Rows whose slots hold what cannot be evaluated.
    pub gaps: Vec<usize>,
    /// Entries come many times, as in a tensor product.
    pub is_repeated: bool,
    pub is_half: bool,
    pub is_negated: bool,
    /// Rows are left out on purpose.
    pub is_excerpt: bool,
    /// That the missing rows are missing is only likely.
    pub is_doubtful: bool,
}

impl Matched {
    pub fn new(document: usize, column: &Arc<Column>, members: Vec<Member>) -> Self {
        Self {
            document,
            column: column.clone(),
            members,
            stride: None,
            missing: Vec::new(),
            strays: Vec::new(),
            gaps: Vec::new(),
            is_repeated: false,
            is_half: false,
            is_negated: false,
            is_excerpt: false,
            is_doubtful: false,
        }
    }

    pub fn first(&self) -> usize {
        self.members[0].position
    }

    pub fn last(&self) -> usize {
        self.members[self.members.len() - 1].position
    }

    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.members.iter().map(|member| member.position)
    }

    pub fn lists(&self, row: usize) -> bool {
        let orbit = |row: usize| self.column.rule.orbit(row);
        self.members.iter().any(|member| orbit(member.row) == orbit(row))
    }

    /// The literals between this column and another; 0 if they interleave.
    pub fn distance(&self, other: &Self) -> usize {
        self.first().max(other.first()).saturating_sub(self.last().min(other.last()))
    }

    pub fn bad(&self) -> usize {
        self.members.iter().filter(|member| member.grade == Grade::Bad).count()
    }

    /// The slots and rows that are at odds with the column, near misses aside.
    pub fn faults(&self) -> usize {
        self.bad() + self.missing.len() + self.strays.len()
    }

    /// It is all there, but for one fault; and where it repeats, each value comes equally often.
    pub fn is_whole(&self) -> bool {
        let counts = self.counts();
        let is_even = counts.values().min() == counts.values().max();
        self.faults() <= usize::from(self.stride.is_some()) && (!self.is_repeated || is_even)
    }

    /// How often each value comes, where the weights of mirrored rows count half.
    pub fn counts(&self) -> HashMap<usize, usize> {
        let mut counts = HashMap::new();
        for member in &self.members {
            *counts.entry(member.row).or_default() += 2 / self.column.capacity(member.row).min(2);
        }
        counts
    }

    /// Ranks the readings of the same literals: twice the entries that it explains, less its
    /// faults. Scattered entries count half, since their places explain nothing.
    pub fn fit(&self) -> isize {
        let explained = (self.members.len() - self.bad()) << usize::from(self.stride.is_some());
        explained as isize - self.faults() as isize
    }

    /// How many orbits the members pass over, from each to the next.
    pub fn disorder(&self) -> usize {
        let steps = self.members.windows(2).map(|pair| self.column.steps(pair[0].row, pair[1].row));
        steps.map(|step| step.saturating_sub(1)).sum()
    }
}

/// Of the readings of one column that share entries, keeps the best of each form, unless a reading
/// of another form is far better. The partner may yet decide between a half table and a whole one.
pub(super) fn prune(readings: &mut Vec<Matched>) {
    // What is right in one rule is no near miss in another: a nested rule's old weights are close
    // to half of its parent's.
    let mut right = HashSet::new();
    for reading in readings.iter().filter(|reading| evidence::tells(reading)) {
        let agreeing = reading.members.iter().filter(|member| member.grade == Grade::Agrees);
        right.extend(agreeing.map(|member| (reading.document, member.position)));
    }
    readings.retain(|reading| {
        let is_foreign = |m: &&Member| {
            m.grade == Grade::NearMiss && right.contains(&(reading.document, m.position))
        };
        reading.members.iter().filter(is_foreign).count() <= 1
    });
    readings.sort_by_cached_key(|reading| std::cmp::Reverse(reading.fit()));
    let mut owners: HashMap<_, Vec<_>> = HashMap::new();
    readings.retain(|reading| {
        let (column, fit) = (&reading.column, reading.fit());
        let form = (reading.is_half, reading.stride.is_some());
        let is_own = |member: &&Member| {
            member.grade < Grade::Bad
                && !(column.is_round(member.row) && column.rule.is_implied(member.row))
        };
        let key = |member: &Member| {
            (reading.document, member.position, column.rule.id(), column.content, column.part)
        };
        let keys: Vec<_> = reading.members.iter().filter(is_own).map(key).collect();
        let mut rivals = keys.iter().filter_map(|key| owners.get(key)).flatten();
        let is_kept = !rivals.any(|&(other, better)| other == form || better > 2 * fit + 2);
        keys.into_iter()
            .filter(|_| is_kept)
            .for_each(|key| owners.entry(key).or_default().push((form, fit)));
        is_kept
    });
}

/// An entry that is close to a value of a column.
#[derive(Clone, Copy)]
pub(super) struct Hit {
    /// Its index in its list.
    pub slot: usize,
    pub row: usize,
}

/// Makes matched columns of the hits in one list.
pub(super) struct Matcher<'a> {
    pub document: &'a Document,
    pub index: usize,
    pub list: usize,
    pub column: &'a Arc<Column>,
}

impl Matcher<'_> {
    fn entries(&self) -> &[u32] {
        &self.document.lists[self.list].entries
    }

    fn position(&self, hit: &Hit) -> usize {
        self.entries()[hit.slot] as usize
    }

    /// The readings of the hits. They may overlap: it is for the tables to choose among them.
    pub fn readings(&self, hits: &[Hit], stride: Option<usize>) -> Vec<Matched> {
        let mut readings = Vec::new();
        for copy in self.copies(hits).into_iter().filter(|copy| self.covers_half(copy)) {
            let first = readings.len();
            // Common values that come again and again are a mesh, or at best a tensor product.
            let is_mesh = stride.is_none()
                && self.overflow(copy) > 1
                && copy.iter().all(|hit| evidence::common_worth(self.column, hit.row).is_some());
            if !self.document.lists[self.list].is_loose && !is_mesh {
                for stride in self.strides(copy, stride) {
                    readings.extend(self.at_stride(copy, stride));
                }
            }
            let takes_all = |reading: &Matched| {
                let is_member =
                    |at| reading.members.binary_search_by_key(&at, |m| m.position).is_ok();
                reading.strays.len() <= 1
                    && copy.iter().map(|hit| self.position(hit)).all(is_member)
            };
            if !readings[first..].iter().any(takes_all) {
                readings.extend(self.scattered(copy));
            }
        }
        // Nodes of the opposite sign are those of another rule.
        readings.retain(|reading| {
            reading.fit() > 0 && !(reading.is_negated && self.column.holds_nodes())
        });
        readings
    }

    fn orbits(&self, hits: &[Hit]) -> HashSet<usize> {
        hits.iter().map(|hit| self.column.rule.orbit(hit.row)).collect()
    }

    /// A nested column must cover half of its old rows, and half of its new ones.
    fn covers_half(&self, hits: &[Hit]) -> bool {
        let (column, orbits) = (self.column, self.orbits(hits));
        let is_new = |row: &usize| column.rule.is_new.get(*row) == Some(&true);
        [false, true].into_iter().all(|new| {
            let rows = column.telling_rows().iter().filter(|row| is_new(row) == new);
            rows.map(|row| if orbits.contains(row) { 1 } else { -1 }).sum::<isize>() >= 0
        })
    }

    /// How many of the hits find their row taken.
    fn overflow(&self, hits: &[Hit]) -> usize {
        let mut counts = HashMap::new();
        hits.iter().for_each(|hit| *counts.entry(hit.row).or_insert(0usize) += 1);
        counts.into_iter().map(|(row, count)| count.saturating_sub(self.column.capacity(row))).sum()
    }

    /// Cuts where a new run starts, unless that goes on with the rows that are left.
    fn copies<'h>(&self, hits: &'h [Hit]) -> Vec<&'h [Hit]> {
        let run = |hit: &Hit| self.document.literals[self.position(hit)].run;
        let (mut copies, mut start, mut end) = (Vec::new(), 0, 0);
        for next in hits.chunk_by(|a, b| run(a) == run(b)) {
            let (so_far, both) = (&hits[start..end], &hits[start..end + next.len()]);
            let is_complete = self.orbits(so_far).len() >= self.column.telling_rows().len();
            if end > start && (self.overflow(both) > 0 || is_complete && so_far.len() > 1) {
                copies.push(so_far);
                start = end;
            }
            end += next.len();
        }
        copies.push(&hits[start..]);
        copies
    }

    /// The usual distance between hits, the least, and the widths of the rows around the first.
    fn strides(&self, hits: &[Hit], known: Option<usize>) -> Vec<usize> {
        let mut gaps: Vec<usize> =
            hits.windows(2).map(|pair| pair[1].slot - pair[0].slot).collect();
        gaps.sort_unstable();
        let usual = gaps.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| same[0]);
        let groups =
            nesting(&self.document.groups, &self.document.literals[self.position(&hits[0])]);
        let widths = groups.map(|group| group.entries.len());
        // Two hits may lie on both sides of the centre.
        let halved = gaps.first().filter(|gap| hits.len() == 2 && *gap % 2 == 0).map(|gap| gap / 2);
        let others = [usual, gaps.first().copied(), halved, known, Some(1)].into_iter().flatten();
        let mut strides: Vec<usize> =
            widths.chain(others).filter(|s| (1..=WIDEST_ROW).contains(s)).collect();
        strides.sort_unstable();
        strides.dedup();
        strides
    }

    fn at_stride(&self, hits: &[Hit], stride: usize) -> Vec<Matched> {
        let mut hits = hits.to_vec();
        hits.sort_by_key(|hit| hit.slot % stride);
        let is_in_step = |a: &Hit, b: &Hit| {
            a.slot % stride == b.slot % stride && b.slot - a.slot <= (MOST_HOLES + 1) * stride
        };
        let mut readings = Vec::new();
        for mut stretch in hits.chunk_by(is_in_step) {
            // One fault takes one row twice. More is a series of copies, or of nested rules.
            let is_series = self.overflow(stretch) > 1;
            for _ in 0..MOST_COPIES {
                if stretch.is_empty() {
                    break;
                }
                let mut counts = HashMap::new();
                let has_room = |hit: &&Hit| {
                    let count = counts.entry(hit.row).or_insert(0);
                    *count += 1;
                    !is_series || *count <= self.column.capacity(hit.row)
                };
                let length = stretch.iter().rev().take_while(has_room).count().max(1);
                let (earlier, copy) = stretch.split_at(stretch.len() - length);
                if self.covers_half(copy) {
                    let halves = [false, true]
                        .into_iter()
                        .take(1 + usize::from(self.column.rule.is_symmetric));
                    readings.extend(
                        halves.filter_map(|is_half| Slots::matched(self, copy, stride, is_half)),
                    );
                }
                stretch = earlier;
            }
        }
        readings
    }

    /// The hits wherever they stand, with the near misses among them. Without a slot to vouch for
    /// it, a near miss must be of a value that comes less often than the others, or be a long one.
    fn scattered(&self, hits: &[Hit]) -> Option<Matched> {
        let (document, column, entries) = (self.document, self.column, self.entries());
        let run = |slot: usize| document.literals[entries[slot] as usize].run;
        let (first, last) = (hits[0].slot, hits[hits.len() - 1].slot);
        let around = first.saturating_sub(WIDEST_ROW)..entries.len().min(last + WIDEST_ROW + 1);
        let (mut members, mut others) = (Vec::new(), Vec::new());
        for slot in around.filter(|&slot| (run(first)..=run(last)).contains(&run(slot))) {
            let (position, literal) =
                (entries[slot] as usize, &document.literals[entries[slot] as usize]);
            let Some(row) = column.nearest(literal).filter(|_| literal.is_precise) else {
                continue;
            };
            match Member::new(document, position, column, row) {
                member if member.grade > Grade::Agrees => others.push(position),
                member if (first..=last).contains(&slot) && !column.is_round(row) => {
                    members.push(member)
                }
                _ => {}
            }
        }
        let mut matched = Matched::new(self.index, column, members);
        let counts = matched.counts();
        let most = counts.values().copied().max()?;
        let is_absent = |row: &usize| {
            !counts.contains_key(row) && !counts.contains_key(&column.rule.mirror(*row))
        };
        let lacks = |row: usize| counts.get(&row).map_or(is_absent(&row), |&count| count < most);
        let rows: Vec<usize> =
            column.rows().filter(|&row| column.key(row) == row && !column.is_round(row)).collect();
        let lacking: Vec<usize> =
            rows.iter().copied().filter(|&row| lacks(row)).take(2 * WIDEST_ROW).collect();
        for position in others {
            let literal = &document.literals[position];
            let rows = lacking
                .iter()
                .copied()
                .chain(column.nearest(literal))
                .map(|row| column.on_side(row, literal));
            let is_credible = |member: &Member| {
                let needed = if lacks(member.row) { 0.0 } else { 2.0 * evidence::FAULT };
                member.grade == Grade::NearMiss && member.digits >= needed
            };
            let offers =
                rows.map(|row| Member::new(document, position, column, row)).filter(is_credible);
            matched.members.extend(offers.max_by(|a, b| a.digits.total_cmp(&b.digits)));
        }
        matched.members.sort_by_key(|member| member.position);
        let hits: Vec<Hit> = matched.members.iter().map(|m| Hit { slot: 0, row: m.row }).collect();
        let orbits = self.orbits(&hits);
        matched.missing =
            column.telling_rows().iter().copied().filter(|row| !orbits.contains(row)).collect();
        matched.is_repeated = self.overflow(&hits) > 1;
        matched.is_half = column.rule.is_symmetric && orbits.len() == hits.len();
        let is_flipped = |member: &&Member| {
            let literal = &document.literals[member.position];
            !literal.is_operand && literal.negative != column.values[member.row].negative
        };
        matched.is_negated = 2 * matched.members.iter().filter(is_flipped).count() > hits.len();
        Some(matched)
    }
}
