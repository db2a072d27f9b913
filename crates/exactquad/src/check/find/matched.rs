//! A matched column: one copy of a rule's nodes or weights in a list.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use super::evidence;
use super::slots::Slots;
use crate::check::catalogue::{Column, RuleFamily};
use crate::check::judge::Mark;
use crate::check::lists::{WIDEST_ROW, nesting};
use crate::check::literal::Literal;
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
    /// Among the entries of its list.
    pub slot: usize,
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
        let slot = document.literals[position].slot as usize;
        Self { position, slot, row: column.key(row), grade, digits, mark: Mark::None }
    }

    /// An entry in the row whose value is nearest.
    pub fn nearest(document: &Document, position: usize, column: &Column) -> Option<Self> {
        Some(Self::new(document, position, column, column.nearest(&document.literals[position])?))
    }
}

/// How often each item comes.
pub(super) fn tally<T: Ord>(items: impl Iterator<Item = T>) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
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
    /// Some slots hold what cannot be evaluated.
    pub has_gaps: bool,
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
            has_gaps: false,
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

    pub fn literals<'a>(&self, documents: &'a [Document]) -> impl Iterator<Item = &'a Literal> {
        self.positions().map(|at| &documents[self.document].literals[at])
    }

    /// The positions from `margin` before it to `margin` after it.
    pub fn around(&self, margin: usize, document: &Document) -> Range<usize> {
        self.first().saturating_sub(margin)..document.literals.len().min(self.last() + margin)
    }

    /// Adds a member, in place of any at its position.
    pub fn insert(&mut self, member: Member) {
        match self.members.binary_search_by_key(&member.position, |other| other.position) {
            Ok(at) => self.members[at] = member,
            Err(at) => self.members.insert(at, member),
        }
    }

    pub fn has(&self, position: usize) -> bool {
        self.members.binary_search_by_key(&position, |member| member.position).is_ok()
    }

    pub fn lists(&self, row: usize) -> bool {
        let orbit = |row: usize| self.column.rule.orbit(row);
        self.members.iter().any(|member| orbit(member.row) == orbit(row))
    }

    /// Equal for the columns of one family in one file.
    pub fn series(&self) -> (usize, *const RuleFamily) {
        (self.document, Arc::as_ptr(&self.column.rule.family))
    }

    /// Whether both are for the same part of their rule.
    pub fn is_parallel(&self, other: &Self) -> bool {
        (self.is_half, self.column.part) == (other.is_half, other.column.part)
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

    /// It has slots, and none is at odds.
    pub fn is_faultless(&self) -> bool {
        self.stride.is_some() && self.faults() == 0
    }

    /// It is all there, but for one fault; and where it repeats, each value comes equally often.
    pub fn is_whole(&self) -> bool {
        let counts = self.counts();
        let is_even = counts.values().min() == counts.values().max();
        self.faults() <= usize::from(self.stride.is_some()) && (!self.is_repeated || is_even)
    }

    /// How often each value comes, where the weights of mirrored rows count half.
    fn counts(&self) -> BTreeMap<usize, usize> {
        let mut counts = tally(self.members.iter().map(|member| member.row));
        counts.iter_mut().for_each(|(row, count)| *count *= 2 / self.column.capacity(*row).min(2));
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
        let is_own = |m: &&Member| m.grade < Grade::Bad && !column.is_spare(m.row);
        let key = |member: &Member| {
            (reading.document, member.position, column.rule.id(), column.content, column.part)
        };
        let keys = reading.members.iter().filter(is_own).map(key);
        let mut rivals = keys.clone().filter_map(|key| owners.get(&key)).flatten();
        let is_kept = !rivals.any(|&(other, better)| other == form || better > 2 * fit + 2);
        keys.filter(|_| is_kept).for_each(|key| owners.entry(key).or_default().push((form, fit)));
        is_kept
    });
}

/// Makes matched columns of *hits*: entries of one list that are close to values of a column.
pub(super) struct Matcher<'a> {
    pub document: &'a Document,
    pub index: usize,
    pub column: &'a Arc<Column>,
}

impl Matcher<'_> {
    fn literal(&self, member: &Member) -> &Literal {
        &self.document.literals[member.position]
    }

    fn is_flipped(&self, member: &Member) -> bool {
        let literal = self.literal(member);
        !literal.is_operand && literal.negative != self.column.values[member.row].negative
    }

    /// The column of these members. It is negated if most of them are.
    fn matched(&self, members: Vec<Member>) -> Matched {
        let is_negated = 2 * members.iter().filter(|m| self.is_flipped(m)).count() > members.len();
        Matched { is_negated, ..Matched::new(self.index, self.column, members) }
    }

    /// The readings of the hits. They may overlap: it is for the tables to choose among them.
    pub fn readings(&self, hits: &[Member], stride: Option<usize>) -> Vec<Matched> {
        let list = &self.document.lists[self.literal(&hits[0]).list as usize];
        let mut readings = Vec::new();
        for copy in self.copies(hits).into_iter().filter(|copy| self.covers_half(copy)) {
            let first = readings.len();
            // Common values that come again and again are a mesh, or at best a tensor product.
            let is_mesh = stride.is_none()
                && self.overflow(copy) > 1
                && copy.iter().all(|hit| evidence::common_worth(self.column, hit.row).is_some());
            if !list.is_loose && !is_mesh {
                let strides = self.strides(copy, stride).into_iter();
                readings.extend(strides.flat_map(|stride| self.at_stride(copy, stride)));
            }
            let takes_all =
                |m: &Matched| m.strays.len() <= 1 && copy.iter().all(|hit| m.has(hit.position));
            if !readings[first..].iter().any(takes_all) {
                readings.extend(self.scattered(copy, &list.entries));
            }
        }
        // Nodes of the opposite sign are those of another rule.
        readings.retain(|m| m.fit() > 0 && !(m.is_negated && self.column.holds_nodes()));
        readings
    }

    fn orbits(&self, hits: &[Member]) -> HashSet<usize> {
        hits.iter().map(|hit| self.column.rule.orbit(hit.row)).collect()
    }

    /// A nested column must cover half of its old rows, and half of its new ones.
    fn covers_half(&self, hits: &[Member]) -> bool {
        let (column, orbits) = (self.column, self.orbits(hits));
        let is_new = |row: &usize| column.rule.is_new.get(*row) == Some(&true);
        [false, true].into_iter().all(|new| {
            let rows = column.telling_rows().iter().filter(|row| is_new(row) == new);
            rows.map(|row| if orbits.contains(row) { 1 } else { -1 }).sum::<isize>() >= 0
        })
    }

    /// How many of the hits find their row taken.
    fn overflow(&self, hits: &[Member]) -> usize {
        let counts = tally(hits.iter().map(|hit| hit.row));
        counts.into_iter().map(|(row, count)| count.saturating_sub(self.column.capacity(row))).sum()
    }

    /// Cuts where a new run starts, unless that goes on with the rows that are left.
    fn copies<'h>(&self, hits: &'h [Member]) -> Vec<&'h [Member]> {
        let (mut copies, mut start, mut end) = (Vec::new(), 0, 0);
        for next in hits.chunk_by(|a, b| self.literal(a).run == self.literal(b).run) {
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

    /// The widths of the rows around the first hit, the usual distance between hits, and the least.
    /// Of equal readings the first is kept, so rows such as `{1 - x, x}` are read by their columns.
    fn strides(&self, hits: &[Member], known: Option<usize>) -> Vec<usize> {
        let gaps = tally(hits.windows(2).map(|pair| pair[1].slot - pair[0].slot));
        let usual = gaps.keys().copied().max_by_key(|gap| gaps[gap]);
        let least = gaps.keys().copied().next();
        // Two hits may lie on both sides of the centre.
        let halved = least.filter(|gap| hits.len() == 2 && gap % 2 == 0).map(|gap| gap / 2);
        let widths =
            nesting(&self.document.groups, self.literal(&hits[0])).map(|g| g.entries.len());
        let others = [Some(1), halved, least, known, usual].into_iter().flatten();
        let mut seen = HashSet::new();
        widths.chain(others).filter(|s| (1..=WIDEST_ROW).contains(s) && seen.insert(*s)).collect()
    }

    fn at_stride(&self, hits: &[Member], stride: usize) -> Vec<Matched> {
        let mut hits = hits.to_vec();
        hits.sort_by_key(|hit| hit.slot % stride);
        let is_in_step = |a: &Member, b: &Member| {
            a.slot % stride == b.slot % stride && b.slot - a.slot <= (MOST_HOLES + 1) * stride
        };
        let mut readings = Vec::new();
        for stretch in hits.chunk_by(is_in_step) {
            // One fault takes one row twice. More is a series of copies, or of nested rules.
            let (is_series, mut counts) = (self.overflow(stretch) > 1, HashMap::new());
            // From the end, where the largest of nested rules stands.
            let is_one_copy = |earlier: &Member, later: &Member| {
                *counts.entry(later.row).or_insert(0) += 1;
                let is_full = counts.get(&earlier.row) >= Some(&self.column.capacity(earlier.row));
                if is_full {
                    counts.clear();
                }
                !is_series || !is_full
            };
            let copies = stretch.chunk_by(is_one_copy).rev().take(MOST_COPIES);
            for copy in copies.filter(|copy| self.covers_half(copy)) {
                let whole = Matched { stride: Some(stride), ..self.matched(copy.to_vec()) };
                let half = self
                    .column
                    .rule
                    .is_symmetric
                    .then(|| Matched { is_half: true, ..whole.clone() });
                let forms = [whole].into_iter().chain(half);
                readings.extend(forms.filter_map(|hits| Slots::matched(hits, self.document)));
            }
        }
        readings
    }

    /// The hits wherever they stand, with the near misses among them. Without a slot to vouch for
    /// it, a near miss must be of a value that comes less often than the others, or be a long one.
    fn scattered(&self, hits: &[Member], entries: &[u32]) -> Option<Matched> {
        let (document, column, first, last) = (self.document, self.column, &hits[0], hits.last()?);
        let runs = self.literal(first).run..=self.literal(last).run;
        let around = entries.iter().take(last.slot + WIDEST_ROW + 1);
        let around = around.skip(first.slot.saturating_sub(WIDEST_ROW)).map(|&at| at as usize);
        let (mut members, others): (Vec<Member>, Vec<Member>) = around
            .filter(|&at| {
                document.literals[at].is_precise && runs.contains(&document.literals[at].run)
            })
            .filter_map(|at| Member::nearest(document, at, column))
            // With no slot to say otherwise, a node of the other sign is the mirrored rule's.
            .filter(|member| !(column.holds_nodes() && self.is_flipped(member)))
            .partition(|member| member.grade == Grade::Agrees);
        members.retain(|m| (first.slot..=last.slot).contains(&m.slot) && !column.is_round(m.row));
        let mut matched = self.matched(members);
        let counts = matched.counts();
        // One slip is a typo. Several with no right value are points that only lie near the nodes.
        let most = counts.values().max().or((hits.len() == 1).then_some(&1))?;
        let lacks = |row: usize| {
            counts.get(&row).map_or(!counts.contains_key(&column.rule.mirror(row)), |n| n < most)
        };
        let rows = column.rows().filter(|&row| column.key(row) == row && !column.is_round(row));
        let lacking: Vec<usize> = rows.filter(|&row| lacks(row)).take(2 * WIDEST_ROW).collect();
        let is_credible = |member: &Member| {
            member.grade == Grade::NearMiss
                && (lacks(member.row) || member.digits >= evidence::MOST)
        };
        for other in others {
            let rows = lacking.iter().map(|&row| column.on_side(row, self.literal(&other)));
            let offers = rows.map(|row| Member::new(document, other.position, column, row));
            let offers = offers.chain([other.clone()]).filter(is_credible);
            matched.members.extend(offers.max_by(|a, b| a.digits.total_cmp(&b.digits)));
        }
        matched.members.sort_by_key(|member| member.position);
        matched.members.first()?;
        let orbits = self.orbits(&matched.members);
        matched.missing.extend(column.telling_rows().iter().filter(|row| !orbits.contains(row)));
        matched.is_repeated = self.overflow(&matched.members) > 1;
        matched.is_half = column.rule.is_symmetric && orbits.len() == matched.members.len();
        Some(matched)
    }
}
