//! Looks for each entry that did not match, in the place where it should stand.
//!
//! The members of a strand mostly lie a constant stride apart, so a free literal one stride from a
//! member is in a *slot*. An entry that is wildly wrong is a row without a literal beside a slot
//! without a row.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::spacing::{orbits_beside, stride};
use super::strand::{Mark, Member, Strand, agrees};
use super::{Found, order, product};
use crate::check::catalogue::{Candidate, Column};
use crate::check::literal::{Form, Literal};
use crate::check::source::Document;

/// With more rows open than this, a slot is tried only with those next to its neighbours.
const FEW_ROWS: usize = 16;
/// Literals that begin alike to this relative distance are taken for attempts at one value.
const NEAR_MISS: f64 = 0.01;
/// A computed zero is below this.
const NOISY_ZERO: f64 = 1e-10;

/// Sure matches are made first, in all tables, so that a guess never takes another's entry.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Stage {
    Exact,
    /// Any literal for a row that must be there.
    Required,
    /// Any literal for a centre or an end, whose weight is listed.
    Implied,
}

pub(super) fn complete(
    tables: &mut [Found],
    documents: &[Document],
    claimed: &mut [Vec<bool>],
    is_asked: &dyn Fn(&Candidate) -> bool,
) {
    for table in tables.iter_mut() {
        let guesses = [&table.nodes, &table.weights].map(|strand| strand.as_ref().map(looks_half));
        for (strand, partner) in
            [&mut table.nodes, &mut table.weights].into_iter().zip([guesses[1], guesses[0]])
        {
            if let Some(strand) = strand {
                strand.is_half = is_half(strand, partner);
            }
        }
    }
    for stage in [Stage::Exact, Stage::Required, Stage::Implied] {
        for Found { nodes, weights, .. } in tables.iter_mut() {
            let mut fill = |strand: &mut Option<Strand>, partner: &Option<Strand>| {
                let Some(strand) = strand else { return };
                let (document, claimed) =
                    (&documents[strand.document], &mut claimed[strand.document]);
                if strand.is_repeated {
                    if stage == Stage::Required {
                        product::find_fault(strand, &document.literals, claimed);
                    }
                    return;
                }
                let mut filler = Filler::new(strand, partner.as_ref(), document, claimed);
                filler.fill(stage);
                if stage == Stage::Implied {
                    filler.conclude(is_asked(&filler.column.rule));
                }
            };
            fill(weights, nodes);
            fill(nodes, weights);
        }
    }
}

/// How many orbits, the centre aside, have one member and how many have more.
fn singles_and_pairs(strand: &Strand) -> (usize, usize) {
    let rule = &strand.column.rule;
    let mut counts: HashMap<usize, usize> = HashMap::new();
    for member in strand.members.iter().filter(|member| !rule.is_centre(member.row)) {
        *counts.entry(rule.orbit(member.row)).or_default() += 1;
    }
    let singles = counts.values().filter(|&&count| count == 1).count();
    (singles, counts.len() - singles)
}

fn looks_half(strand: &Strand) -> bool {
    let rule = &strand.column.rule;
    let (singles, pairs) = singles_and_pairs(strand);
    let is_lower = |member: &&Member| member.row < rule.mirror(member.row);
    let lower = strand.members.iter().filter(is_lower).count();
    let is_one_sided = strand.column.holds_nodes() && (lower == 0 || lower == strand.members.len());
    rule.is_symmetric && (pairs < singles || pairs == 0 || is_one_sided && !strand.is_whole())
}

/// One member, or one pair, says too little; then the partner's form decides.
fn is_half(strand: &Strand, partner_is_half: Option<bool>) -> bool {
    let column = &strand.column;
    let is_telling = |row: &usize| *row < column.rule.mirror(*row) && !column.is_round(*row);
    match (singles_and_pairs(strand), partner_is_half) {
        ((0 | 1, 0), Some(false)) if column.rows().filter(is_telling).count() <= 1 => false,
        ((_, 1), Some(true)) if !strand.column.holds_nodes() && !strand.is_whole() => true,
        _ => looks_half(strand),
    }
}

struct Filler<'a> {
    strand: &'a mut Strand,
    partner: Option<&'a Strand>,
    column: std::sync::Arc<Column>,
    literals: &'a [Literal],
    view: &'a [u8],
    claimed: &'a mut [bool],
    /// The row of each member, by position.
    rows: BTreeMap<usize, usize>,
    /// For each row, how many more literals it should have; negative if it has too many.
    wanted: BTreeMap<usize, isize>,
    stride: usize,
    /// By position, the orbit of the partner's entry in the same row of the table.
    beside: HashMap<usize, usize>,
    is_orderly: bool,
    /// Each entry stands beside its mirror.
    is_alternating: bool,
}

impl<'a> Filler<'a> {
    fn new(
        strand: &'a mut Strand,
        partner: Option<&'a Strand>,
        document: &'a Document,
        claimed: &'a mut [bool],
    ) -> Self {
        let column = strand.column.clone();
        let rule = &column.rule;
        let side = |member: &Member| rule.mirror(member.row).cmp(&member.row) as isize;
        let is_lower = strand.members.iter().map(side).sum::<isize>() > 0;
        let mut wanted: BTreeMap<usize, isize> = BTreeMap::new();
        for row in column.rows() {
            let is_listed =
                !strand.is_half || rule.is_centre(row) || (row == rule.orbit(row)) == is_lower;
            let key = if column.holds_nodes() { row } else { rule.orbit(row) };
            *wanted.entry(key).or_default() += isize::from(is_listed);
        }
        strand.members.iter().for_each(|member| *wanted.entry(member.row).or_default() -= 1);
        wanted.retain(|_, count| *count != 0);
        let is_pair = |pair: &&[Member]| rule.orbit(pair[0].row) == rule.orbit(pair[1].row);
        let own_stride = stride(strand, claimed);
        let partner_here = partner.filter(|partner| partner.document == strand.document);
        let stride = own_stride.or_else(|| stride(partner_here?, claimed)).unwrap_or(1);
        let beside = partner_here.map(|partner| orbits_beside(strand, partner, stride));
        Self {
            stride,
            beside: beside.unwrap_or_default(),
            rows: strand.members.iter().map(|member| (member.position, member.row)).collect(),
            is_orderly: order::is_orderly(strand),
            is_alternating: strand.members.windows(2).filter(is_pair).count() > 1,
            literals: &document.literals,
            view: &document.view,
            strand,
            partner,
            column,
            claimed,
            wanted,
        }
    }

    fn wants(&self, row: usize) -> isize {
        self.wanted.get(&row).copied().unwrap_or(0)
    }

    /// Tables often leave out a centre at 0, and the ends of the interval.
    fn is_implied(&self, row: usize) -> bool {
        let rule = &self.column.rule;
        let is_end =
            (row == 0 || row + 1 == rule.n()) && [0.0, 1.0].contains(&rule.nodes[row].abs());
        rule.is_centre(row) || is_end
    }

    fn partner_lists(&self, row: usize) -> bool {
        let orbit = |row: usize| self.column.rule.orbit(row);
        self.partner
            .is_some_and(|partner| partner.members.iter().any(|m| orbit(m.row) == orbit(row)))
    }

    fn slots_beside(&self, position: usize) -> impl Iterator<Item = usize> + use<> {
        position.checked_sub(self.stride).into_iter().chain([position + self.stride])
    }

    fn is_free(&self, position: usize) -> bool {
        self.claimed.get(position) == Some(&false)
    }

    fn is_slot(&self, position: usize) -> bool {
        self.slots_beside(position).any(|other| self.rows.contains_key(&other))
    }

    fn is_inside(&self, position: usize) -> bool {
        self.neighbours(position).count() == 2
    }

    /// The members before and after a position.
    fn neighbours(&self, position: usize) -> impl Iterator<Item = (usize, usize)> {
        let before = self.rows.range(..position).next_back();
        before
            .into_iter()
            .chain(self.rows.range(position + 1..).next())
            .map(|(at, row)| (*at, *row))
    }

    /// How well a row continues the order of the members around a position.
    fn continuity(&self, position: usize, row: usize) -> f64 {
        let rule = &self.column.rule;
        let same_side = |other: usize| (other == rule.orbit(other)) == (row == rule.orbit(row));
        let from_neighbour = |(_, other): (usize, usize)| {
            let closeness = [0.5, 1.0].get(self.steps(other, row));
            closeness.map_or(0.0, |closeness| closeness + if same_side(other) { 0.1 } else { 0.0 })
        };
        // Where signs alternate, the side is that of the member two steps away.
        let second = [position.wrapping_sub(2 * self.stride), position + 2 * self.stride];
        let alike = second
            .iter()
            .filter_map(|at| self.rows.get(at))
            .filter(|&&other| self.is_alternating && same_side(other));
        self.neighbours(position).map(from_neighbour).sum::<f64>() + 0.15 * alike.count() as f64
    }

    /// How likely the literal at `position` is meant for `row`; `None` if it cannot be.
    fn score(&self, position: usize, row: usize, stage: Stage) -> Option<f64> {
        let (literal, value) = (&self.literals[position], self.column.values[row]);
        let continuity = self.continuity(position, row);
        let is_noisy_zero = value.is_zero() && literal.size < NOISY_ZERO.ln();
        let is_equal = agrees(literal, value.size);
        if let Some(&own) = self.rows.get(&position) {
            let may_move =
                self.wants(own) < 0 && (is_equal || stage > Stage::Exact && !self.is_implied(own));
            let gain = continuity - self.continuity(position, own);
            // Other things being equal, a reference is the slip, and else the rows ascend.
            let is_reference = matches!(literal.form, Form::Reference(_));
            let lateness = (position - self.strand.first()) as f64 / self.literals.len() as f64;
            let gain = gain
                + f64::from(u8::from(is_reference))
                + 0.01 * lateness * f64::from(row.cmp(&own) as i8);
            return may_move.then_some(gain + if is_equal { 4.0 } else { 2.0 });
        }
        let beside = self.beside.get(&position).map(|&orbit| orbit == self.column.rule.orbit(row));
        let is_paired = beside == Some(true);
        let (is_slot, is_inside) = (self.is_slot(position) || is_paired, self.is_inside(position));
        let is_in_order = is_paired || is_inside || !self.is_orderly || continuity >= 0.5;
        let in_run = self.neighbours(position).any(|(at, _)| self.literals[at].run == literal.run);
        let is_alike =
            literal.is_zero() || literal.negative == (value.negative != self.strand.is_negated);
        let signs = [is_slot, is_inside, in_run, is_alike, is_paired];
        let score = continuity + signs.into_iter().filter(|&holds| holds).count() as f64;
        let is_optional = self.is_implied(row) && self.column.holds_nodes();
        let is_round =
            !literal.is_precise || self.column.holds_nodes() && self.column.is_round(row);
        if is_equal && is_round || is_noisy_zero {
            if beside == Some(false) && stage == Stage::Exact {
                return None;
            }
            // An index or a dummy entry may have a round value too.
            let is_in_order = match is_inside {
                // A zero in the midst of the list is a node forced to zero, not the centre.
                true => {
                    is_paired
                        || !self.is_orderly
                        || self.neighbours(position).all(|(_, other)| self.steps(other, row) <= 2)
                }
                false => is_in_order || self.follows_gap(position, row),
            };
            let mut beside = self.slots_beside(position).filter_map(|slot| self.rows.get(&slot));
            let score =
                score + f64::from(u8::from(beside.any(|&other| self.steps(other, row) == 1)));
            let is_placed =
                is_slot && is_in_order && (in_run || is_inside || literal.form != Form::Integer);
            if is_placed || is_alike && !is_optional && stage == Stage::Implied {
                return Some(score + 4.0);
            } else if is_equal {
                return None;
            }
        }
        if is_equal || literal.is_precise && self.resembles(literal, row) {
            return Some(score + if is_equal { 4.0 } else { 3.0 });
        }
        let is_due = match stage {
            Stage::Exact => false,
            _ if !self.is_implied(row) || is_inside => true,
            Stage::Required => false,
            Stage::Implied => self.partner_lists(row),
        };
        // The size of the next array stands inside a column that is spread over several arrays.
        let may_be_size = self.column.rule.is_nested() || !is_inside;
        let may_be_entry = literal.form != Form::Integer || !may_be_size || literal.is_zero();
        (is_due && is_slot && is_in_order && may_be_entry && (in_run || is_inside)).then_some(score)
    }

    /// How many orbits apart two rows are.
    fn steps(&self, a: usize, b: usize) -> usize {
        let rank = |row: usize| self.column.rank(self.column.rule.orbit(row));
        rank(a).abs_diff(rank(b))
    }

    /// Whether a row would be next in order at the end of the list, had not one been left out.
    fn follows_gap(&self, position: usize, row: usize) -> bool {
        let goes_on = |slot: usize| {
            self.is_free(slot) && self.literals[slot].run == self.literals[position].run
        };
        self.neighbours(position).any(|(_, other)| self.steps(other, row) == 2)
            && !self
                .slots_beside(position)
                .any(|slot| goes_on(slot) && self.literals[slot].form != Form::Integer)
    }

    /// Whether a literal begins like the row's value, or has its digits after an early slip.
    fn resembles(&self, literal: &Literal, row: usize) -> bool {
        let size = self.column.values[row].size / std::f64::consts::LN_10;
        if !size.is_finite() || literal.form != Form::Decimal {
            return false;
        }
        let digits = format!("{:.9}", 10f64.powf(size - size.floor()));
        let figures = literal.figures(self.view);
        let has_middle = !self.column.is_round(row)
            && figures.windows(5).take(10).any(|run| run == &digits.as_bytes()[4..9]);
        has_middle
            || (literal.size - self.column.values[row].size).abs() < NEAR_MISS && literal.digits > 6
    }

    fn open_rows(&self, position: usize) -> Vec<usize> {
        let is_open = |(row, count): (&usize, &isize)| (*count > 0).then_some(*row);
        if self.wanted.len() <= FEW_ROWS {
            return self.wanted.iter().filter_map(is_open).collect();
        }
        let nearest = self.column.nearest(&self.literals[position]).map(|(row, _)| row);
        let around = self.neighbours(position).map(|(_, row)| row).chain(nearest);
        let beside = |row: usize| {
            self.wanted.range(..row).next_back().into_iter().chain(self.wanted.range(row..).take(2))
        };
        around.flat_map(beside).filter_map(is_open).collect()
    }

    fn fill(&mut self, stage: Stage) {
        if self.wanted.is_empty() {
            return;
        }
        let margin = 3 * self.stride + 2;
        let extent = self.strand.first().saturating_sub(margin)..=self.strand.last() + margin;
        let is_spare =
            |at: &usize| self.rows.get(at).map_or(self.is_free(*at), |&row| self.wants(row) < 0);
        let mut spare: BTreeSet<usize> = extent.filter(is_spare).collect();
        let mut frontier: Vec<usize> = spare.iter().copied().collect();
        while !frontier.is_empty() {
            let mut offers = Vec::new();
            for position in frontier.drain(..).filter(|position| spare.contains(position)) {
                for row in self.open_rows(position) {
                    offers.extend(
                        self.score(position, row, stage).map(|score| (score, position, row)),
                    );
                }
            }
            offers.sort_by(|a, b| b.0.total_cmp(&a.0));
            for (_, position, row) in offers {
                let is_movable = self.rows.get(&position).is_none_or(|&own| self.wants(own) < 0);
                if self.wants(row) > 0 && is_movable && spare.remove(&position) {
                    self.assign(position, row);
                    let beside = self.slots_beside(position).filter(|&slot| self.is_free(slot));
                    frontier.extend(beside.inspect(|&slot| _ = spare.insert(slot)));
                }
            }
        }
        self.strand.members.sort_by_key(|member| member.position);
    }

    fn assign(&mut self, position: usize, row: usize) {
        let is_equal = agrees(&self.literals[position], self.column.values[row].size);
        let former = self.rows.insert(position, row);
        let mark = match former {
            _ if is_equal => Mark::None,
            Some(former) => Mark::OfRow(former),
            None => Mark::Placed,
        };
        for (row, change) in former.map(|former| (former, 1)).into_iter().chain([(row, -1)]) {
            match self.wants(row) + change {
                0 => self.wanted.remove(&row),
                count => self.wanted.insert(row, count),
            };
        }
        if former.is_some() {
            self.strand.members.retain(|member| member.position != position);
        }
        self.strand.members.push(Member { position, row, mark });
        self.claimed[position] = true;
    }

    /// Settles which rows are missing, and which literals are too many.
    fn conclude(&mut self, is_asked: bool) {
        let open = self.wanted.iter().filter(|(_, count)| **count > 0).map(|(row, _)| *row);
        let mut missing: Vec<usize> =
            open.filter(|&row| !self.may_be_absent(row, is_asked)).collect();
        let extent = &self.literals
            [self.strand.first()..self.literals.len().min(self.strand.last() + self.stride + 1)];
        // Two or three numbers may be quoted from a table for any reason.
        let is_quotation = self.partner.is_none() && !is_asked && self.strand.magnitudes < 3;
        if !missing.is_empty()
            && (is_quotation || extent.iter().any(|literal| literal.follows_ellipsis))
        {
            self.strand.is_excerpt = true;
            missing.clear();
        }
        self.strand.missing = missing;
        if self.partner.is_some() {
            self.mark_extra();
        }
        let is_known = |member: &Member| self.literals[member.position].form != Form::Opaque;
        self.strand.members.retain(is_known);
    }

    fn may_be_absent(&self, row: usize, is_asked: bool) -> bool {
        let rule = &self.column.rule;
        let is_lone_pair =
            self.column.rows().count() <= 3 && singles_and_pairs(self.strand) == (1, 0);
        if !self.is_implied(row) || self.rows.values().any(|&other| other == rule.mirror(row)) {
            // `-a, 0, a` beside three weights: the half table that it seemed at first.
            return is_lone_pair
                && !rule.is_centre(row)
                && self.wants(row) == 1
                && !self.strand.is_half
                && self.partner.is_some_and(|partner| partner.distance(self.strand) > 0)
                && self.strand.members.len() == 1;
        }
        let is_centre = rule.is_centre(row);
        if !self.partner_lists(row) {
            let has_nodes = self.column.holds_nodes() || self.partner.is_some();
            return has_nodes
                && if is_centre { self.strand.is_half } else { !is_asked || self.is_nearby(row) }
                || self.column.holds_nodes() && self.is_nearby(row);
        }
        let has_subscripts =
            self.strand.positions().all(|at| self.literals[at].subscript.is_some());
        // A formula such as `w0 * f(c) + w1 * (f(c - x1) + f(c + x1))` has no literal for the centre.
        let is_list = !has_subscripts
            && !self.strand.is_half
            && self.partner.is_some_and(|partner| !partner.is_half);
        self.column.holds_nodes() && (is_centre && !is_list || self.is_nearby(row))
    }

    /// Whether the row's round value stands close by, though not in a slot.
    fn is_nearby(&self, row: usize) -> bool {
        let margin = 2 * self.stride;
        let mut extent = self.strand.first().saturating_sub(margin)..=self.strand.last() + margin;
        let value = self.column.values[row];
        extent.any(|at| {
            self.is_free(at)
                && agrees(&self.literals[at], value.size)
                && (value.is_zero() || self.literals[at].form != Form::Integer)
        })
    }

    /// Marks a row that is listed twice, or a stray number between two members, if it is the only one.
    fn mark_extra(&mut self) {
        let is_doubled = |(&position, &row): (&usize, &usize)| {
            let follows_itself = self.rows.get(&position.wrapping_sub(self.stride)) == Some(&row);
            (follows_itself && self.wants(row) < 0 && !self.column.rule.is_centre(row))
                .then_some((position, row))
        };
        let is_stray = |(&position, &row): (&usize, &usize)| {
            let slot = position + self.stride;
            let is_between = self.rows.contains_key(&(slot + self.stride)) && self.is_free(slot);
            let is_listed = || {
                self.literals[slot].is_precise
                    && self.literals[slot].run == self.literals[position].run
            };
            (is_between && is_listed()).then_some((slot, row))
        };
        let doubled: Vec<_> = self.rows.iter().filter_map(is_doubled).collect();
        let strays: Vec<_> = self.rows.iter().filter_map(is_stray).collect();
        let rows: BTreeSet<usize> = doubled.iter().map(|(_, row)| *row).collect();
        let (position, row) = match (rows.len(), &strays[..]) {
            (1, []) => doubled[0],
            (0, [stray]) if self.rows.len() > 3 => *stray,
            _ => return,
        };
        self.strand.members.retain(|member| member.position != position);
        self.strand.members.push(Member { position, row, mark: Mark::Extra });
        self.strand.members.sort_by_key(|member| member.position);
        self.claimed[position] = true;
    }
}
