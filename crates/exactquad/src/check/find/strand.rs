//! One copy of a column in a file, and how copies are told apart.

use std::collections::HashSet;
use std::f64::consts::PI;
use std::sync::Arc;

use crate::check::catalogue::{APPROXIMATION_ERROR, Column, Standing};
use crate::check::literal::{Form, Literal};

/// No row of a table holds more numbers.
pub(super) const WIDEST_ROW: usize = 16;
/// One number alone, however long, is never more evidence than this.
const MOST_EVIDENCE: f64 = 9.0;
/// The evidence of a simple fraction, and of its root or product with pi: any code may hold those.
const FRACTION_EVIDENCE: f64 = 2.0;
const SURD_EVIDENCE: f64 = 4.0;
const SIMPLE_DENOMINATOR: u32 = 16;
/// What a wrong entry takes from the evidence: few entries of real tables are wrong.
const MISMATCH_DOUBT: f64 = 1.5;
/// A step between cosines may pass over a round entry and a wrong one.
const COSINE_STRIDES: usize = 3;
/// With no more digits than this, a node may well equal some weight by chance.
const COINCIDENT_DIGITS: u32 = 8;

/// What is known of an entry from its place, before its digits are looked at.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::check) enum Mark {
    None,
    /// Its value is not that of its row; the row was told by the place.
    Placed,
    /// It is the entry of this other row.
    OfRow(usize),
    /// It belongs to the rule of this name.
    OfRule(Arc<str>),
    /// The column is complete without it.
    Extra,
}

#[derive(Clone, Debug)]
pub(in crate::check) struct Member {
    /// Among the document's literals.
    pub position: usize,
    pub row: usize,
    pub mark: Mark,
}

#[derive(Clone)]
pub(in crate::check) struct Strand {
    pub document: usize,
    pub column: Arc<Column>,
    /// In the order of the file.
    pub members: Vec<Member>,
    /// Rows with no literal.
    pub missing: Vec<usize>,
    /// Minus the common logarithm of the chance that other numbers match as well.
    pub evidence: f64,
    /// The magnitudes that match.
    pub magnitudes: usize,
    /// Ranks the readings of the same literals.
    pub fit: f64,
    /// Every member matches as far as it, or the sketch, goes.
    pub is_tight: bool,
    /// Entries come many times, as in a tensor product.
    pub is_repeated: bool,
    pub is_half: bool,
    pub is_negated: bool,
    /// Rows are left out on purpose.
    pub is_excerpt: bool,
}

impl Strand {
    pub fn new(document: usize, column: &Arc<Column>, members: Vec<Member>) -> Self {
        Self {
            document,
            column: column.clone(),
            members,
            missing: Vec::new(),
            evidence: 0.0,
            magnitudes: 0,
            fit: 0.0,
            is_tight: true,
            is_repeated: false,
            is_half: false,
            is_negated: false,
            is_excerpt: false,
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

    pub fn orbits(&self) -> HashSet<usize> {
        self.members.iter().map(|member| self.column.rule.orbit(member.row)).collect()
    }

    /// The literals between this strand and another; 0 if they interleave.
    pub fn distance(&self, other: &Self) -> usize {
        self.first().max(other.first()).saturating_sub(self.last().min(other.last()))
    }

    /// Whether every value that is not round was found.
    pub fn is_whole(&self) -> bool {
        let orbits = self.orbits().into_iter().filter(|&row| !self.column.is_round(row));
        orbits.count() == self.column.telling_orbits()
    }

    /// Sets the evidence and the fit, and returns the evidence before simple values are discounted.
    pub fn weigh(&mut self, literals: &[Literal]) -> f64 {
        let column = self.column.clone();
        let (mut surprise, mut seen) = (0.0, HashSet::new());
        let mut previous = None;
        for member in &self.members {
            let (literal, value) = (&literals[member.position], column.values[member.row]);
            let step = previous.replace(member.position).map_or(1, |last| member.position - last);
            let is_tight = agrees(literal, value.size);
            self.is_tight &= is_tight;
            self.fit += if is_tight { 1.0 } else { 0.8 };
            let magnitude =
                if column.is_mirrored() { column.rule.orbit(member.row) } else { member.row };
            if literal.is_precise && seen.insert(magnitude) {
                let spacing = column.nearest(literal).map_or(1.0, |(_, spacing)| spacing);
                let error = (2.0 * (literal.size - value.size).abs()).max(literal.grain());
                let digits = (spacing / (error * step as f64)).log10();
                let doubt = if is_tight { 0.0 } else { MISMATCH_DOUBT };
                let digits = (digits - doubt).clamp(0.0, MOST_EVIDENCE);
                surprise += digits;
                self.evidence += digits.min(most_evidence(value.size));
            }
        }
        self.magnitudes = seen.len();
        let is_flipped = |member: &&Member| {
            let literal = &literals[member.position];
            !literal.is_zero() && literal.negative != column.values[member.row].negative
        };
        let flipped = self.members.iter().filter(is_flipped).count();
        self.is_negated = 2 * flipped > self.members.len();
        self.fit -= 0.3 * flipped.min(self.members.len() - flipped) as f64;
        let unmatched = column.telling_orbits().saturating_sub(self.orbits().len()) as f64;
        self.fit -= 0.5 * unmatched;
        self.evidence = (self.evidence - MISMATCH_DOUBT * unmatched).max(0.0);
        surprise
    }
}

/// Whether the literal is the value of this size as far as it goes; a short one must be exact.
pub(super) fn agrees(literal: &Literal, size: f64) -> bool {
    let tolerance = if literal.is_precise { 2.0 * literal.grain() } else { 0.0 };
    literal.size == size || (literal.size - size).abs() <= tolerance + APPROXIMATION_ERROR
}

fn most_evidence(size: f64) -> f64 {
    let is_fraction = |value: f64| {
        (0.01..100.0).contains(&value)
            && (1..=SIMPLE_DENOMINATOR)
                .map(|q| value * f64::from(q))
                .any(|p| (p - p.round()).abs() < 1e-11)
    };
    let value = size.exp();
    if is_fraction(value) {
        FRACTION_EVIDENCE
    } else if [value * value, value / PI, value * value / PI].into_iter().any(is_fraction) {
        SURD_EVIDENCE
    } else {
        MOST_EVIDENCE
    }
}

/// How far apart, in literals, the parts of one copy may lie.
pub(super) fn reach(column: &Column) -> usize {
    WIDEST_ROW + 2 * column.rule.n()
}

/// The copies of a column among the literals at `positions`, which all lie close to its values.
pub(super) fn strands(
    document: usize,
    column: &Arc<Column>,
    literals: &[Literal],
    positions: &[usize],
) -> Vec<Strand> {
    let member = |&position: &usize| {
        let (row, _) = column.nearest(&literals[position])?;
        // Many rules have the node that is written 0.99999999, so it is told by its place alone.
        let is_shared = column.holds_nodes() && column.is_round(row);
        (!is_shared).then_some(Member { position, row, mark: Mark::None })
    };
    let members: Vec<Member> = positions.iter().filter_map(member).collect();
    let widest_gap = widest_gap(column, &members);
    let splitter = Splitter { column, literals, widest_gap };
    let lists = members.chunk_by(|a, b| {
        b.position - a.position <= widest_gap.min(WIDEST_ROW)
            && literals[a.position].run == literals[b.position].run
    });
    let mut copies: Vec<Copy> = Vec::new();
    for piece in
        lists.flat_map(|list| splitter.by_length(list)).flat_map(|p| splitter.by_repeats(p))
    {
        match copies.last_mut() {
            Some(copy) if splitter.continues(copy, &piece) => copy.absorb(piece, column),
            _ => copies.push(piece),
        }
    }
    let strand = |copy: Copy| {
        let is_repeated = copy.is_repeated;
        let members =
            if is_repeated { copy.members } else { splitter.without_intruders(&copy.members) };
        let mut strand = Strand { is_repeated, ..Strand::new(document, column, members) };
        let surprise = strand.weigh(literals);
        is_credible(&strand, surprise).then_some(strand)
    };
    copies.into_iter().filter(|copy| covers_half(column, &copy.orbits)).filter_map(strand).collect()
}

/// The most literals from one member of a copy to the next. Chebyshev rules share their nodes, so a
/// large one could be pieced together from a series of small ones.
fn widest_gap(column: &Column, members: &[Member]) -> usize {
    let gaps = sorted_gaps(members);
    // Many of the gaps are between rules, so the stride is the lower quartile.
    match gaps.get(gaps.len() / 4) {
        Some(stride) if column.rule.family.is_trigonometric() => COSINE_STRIDES * stride,
        _ => reach(column),
    }
}

fn sorted_gaps(members: &[Member]) -> Vec<usize> {
    let mut gaps: Vec<usize> =
        members.windows(2).map(|pair| pair[1].position - pair[0].position).collect();
    gaps.sort_unstable();
    gaps
}

/// A nested column must cover half of its old rows, and half of its new ones.
fn covers_half(column: &Column, orbits: &HashSet<usize>) -> bool {
    let found = orbits.iter().filter(|&&row| !column.is_round(row)).count();
    if 2 * found < column.telling_orbits() || found == 0 {
        return false;
    }
    let rule = &column.rule;
    let covers = |is_new: bool| {
        let part = column.rows().filter(|&row| rule.is_new[row] == is_new && !column.is_round(row));
        part.map(|row| if orbits.contains(&rule.orbit(row)) { 1 } else { -1 }).sum::<i64>() >= 0
    };
    !rule.is_nested() || covers(true) && covers(false)
}

fn is_credible(strand: &Strand, surprise: f64) -> bool {
    let standing = strand.column.rule.family.standing;
    let least = if standing <= Standing::Legendre { 3.0 } else { 4.5 };
    // Nodes of the opposite sign are those of another rule.
    let is_reflected = strand.is_negated && strand.column.holds_nodes();
    let equal_values = strand.column.rule.n() > 2 && strand.magnitudes == 1 && strand.is_repeated;
    let is_constant = equal_values && !strand.column.holds_nodes();
    surprise >= least && surprise >= 1.5 * strand.magnitudes as f64 && !is_reflected && !is_constant
}

/// Members that may be one copy, with how often each row comes.
struct Copy {
    members: Vec<Member>,
    counts: std::collections::HashMap<usize, usize>,
    orbits: HashSet<usize>,
    /// Members whose row was full already.
    overflow: usize,
    is_repeated: bool,
}

impl Copy {
    fn of(members: &[Member], column: &Column) -> Self {
        let mut copy = Self {
            members: Vec::new(),
            counts: std::collections::HashMap::new(),
            orbits: HashSet::new(),
            overflow: 0,
            is_repeated: false,
        };
        members.iter().for_each(|member| copy.push(member.clone(), column));
        copy
    }

    /// A weight does not tell which of two mirrored rows it is in, so both count as the lower.
    fn is_full(&self, row: usize, column: &Column) -> bool {
        let is_shared =
            !column.holds_nodes() && column.is_mirrored() && !column.rule.is_centre(row);
        self.counts.get(&row).is_some_and(|&count| count > usize::from(is_shared))
    }

    fn push(&mut self, member: Member, column: &Column) {
        self.overflow += usize::from(self.is_full(member.row, column));
        *self.counts.entry(member.row).or_default() += 1;
        self.orbits.insert(column.rule.orbit(member.row));
        self.members.push(member);
    }

    fn absorb(&mut self, other: Self, column: &Column) {
        self.is_repeated |= other.is_repeated;
        other.members.into_iter().for_each(|member| self.push(member, column));
    }
}

struct Splitter<'a> {
    column: &'a Column,
    literals: &'a [Literal],
    widest_gap: usize,
}

impl Splitter<'_> {
    fn differ_in_length(&self, a: &Member, b: &Member) -> bool {
        let (a, b) = (&self.literals[a.position], &self.literals[b.position]);
        let much = (a.digits.min(b.digits) / 4).max(2);
        let are_decimal = a.form == Form::Decimal && b.form == Form::Decimal;
        are_decimal && a.digits.abs_diff(b.digits) > much && a.place.abs_diff(b.place) > much
    }

    /// Cuts where the literals change their length, unless they do so all the time.
    fn by_length<'m>(&self, list: &'m [Member]) -> Vec<&'m [Member]> {
        let pieces: Vec<_> = list.chunk_by(|a, b| !self.differ_in_length(a, b)).collect();
        if 2 * pieces.len() <= list.len() + 1 { pieces } else { vec![list] }
    }

    /// Cuts a list that holds the column several times, unless its entries repeat all through.
    fn by_repeats(&self, list: &[Member]) -> Vec<Copy> {
        let whole = Copy::of(list, self.column);
        if whole.overflow < 2.max(whole.orbits.len() / 3) {
            return vec![whole];
        }
        let (mut copies, mut rest) = (Vec::new(), list);
        while !rest.is_empty() {
            let mut copy = Copy::of(&[], self.column);
            let fits = rest.iter().take_while(|&member| {
                let has_room = !copy.is_full(member.row, self.column);
                copy.push(member.clone(), self.column);
                has_room
            });
            let (piece, later) = rest.split_at(self.best_cut(rest, fits.count()));
            copies.push(Copy::of(piece, self.column));
            rest = later;
        }
        // The nodes of a nested rule may follow right after those of the rule that it extends.
        let (parent, rule) = (&copies[0].members, &self.column.rule);
        if rule.is_nested() && parent.len() > 1 && parent.iter().all(|m| !rule.is_new[m.row]) {
            let child = Copy::of(&list[parent.len()..], self.column);
            if child.overflow <= 1 {
                return vec![Copy::of(parent, self.column), child];
            }
        }
        let is_copy =
            |copy: &Copy| copy.members.len() > 1 && 5 * copy.orbits.len() >= 2 * whole.orbits.len();
        let like_lengths =
            copies.iter().all(|copy| 3 * copy.members.len() > copies[0].members.len());
        if whole.orbits.len() > 1
            && like_lengths
            && copies.iter().all(is_copy)
            && self.is_orderly(&copies)
        {
            return copies;
        }
        vec![Copy { is_repeated: true, ..whole }]
    }

    /// Copies that follow one another list their rows in order; the rows of a product jump about.
    fn is_orderly(&self, copies: &[Copy]) -> bool {
        let rank = |member: &Member| self.column.rank(self.column.rule.orbit(member.row));
        let steps = || copies.iter().flat_map(|copy| copy.members.windows(2));
        let jumps = steps().filter(|pair| rank(&pair[0]).abs_diff(rank(&pair[1])) > 2).count();
        let lengths: HashSet<usize> = copies.iter().map(|copy| copy.members.len()).collect();
        lengths.len() <= 2 && (4 * jumps <= steps().count() || lengths.len() == 1)
    }

    /// The next copy starts at the first repeat, or a little before it at a jump.
    fn best_cut(&self, list: &[Member], first_repeat: usize) -> usize {
        if first_repeat == list.len() {
            return first_repeat;
        }
        let jump = |&at: &usize| {
            let (a, b) = (&list[at - 1], &list[at]);
            (b.position - a.position, a.row.abs_diff(b.row))
        };
        let earliest =
            if self.column.rule.is_nested() { first_repeat.max(2) - 1 } else { first_repeat };
        (earliest..=first_repeat).max_by_key(jump).unwrap_or(first_repeat)
    }

    /// Drops the members that may match by chance and are out of step with the others. One that
    /// does belong is found again when its row is looked for.
    fn without_intruders(&self, members: &[Member]) -> Vec<Member> {
        let gaps = sorted_gaps(members);
        let usual = gaps.chunk_by(|a, b| a == b).max_by_key(|same| same.len());
        let Some(&[stride, _, ..]) = usual else { return members.to_vec() };
        let is_tight =
            |m: &Member| agrees(&self.literals[m.position], self.column.values[m.row].size);
        let tight: Vec<Member> =
            members.iter().filter(|&member| is_tight(member)).cloned().collect();
        let tight = Copy::of(&tight, self.column);
        let is_member =
            |position: usize| members.binary_search_by_key(&position, |m| m.position).is_ok();
        let belongs = |member: &&Member| {
            let at = member.position;
            let mut around =
                [stride, 2 * stride].into_iter().flat_map(|d| [at.wrapping_sub(d), at + d]);
            let is_in_step = around.any(is_member);
            match is_tight(member) {
                true => is_in_step || self.literals[at].digits > COINCIDENT_DIGITS,
                false => is_in_step && !tight.is_full(member.row, self.column),
            }
        };
        let kept: Vec<Member> = members.iter().filter(belongs).cloned().collect();
        if kept.is_empty() { members.to_vec() } else { kept }
    }

    /// Whether `next` is a further part of `copy`, after a break in the list.
    fn continues(&self, copy: &Copy, next: &Copy) -> bool {
        let (last, first) = (&copy.members[copy.members.len() - 1], &next.members[0]);
        let gap = first.position - last.position;
        if copy.is_repeated || next.is_repeated {
            return copy.is_repeated
                && next.is_repeated
                && gap <= WIDEST_ROW
                && !self.differ_in_length(last, first);
        }
        let clashes = next.members.iter().filter(|m| copy.is_full(m.row, self.column)).count();
        if gap > self.widest_gap || 3 * clashes > copy.members.len().min(next.members.len()) {
            return false;
        }
        let step = copy.members.windows(2).map(|pair| pair[1].position - pair[0].position).min();
        let is_adjacent = gap <= step.map_or(4, |step| 2 * step);
        let adds_orbits = !next.orbits.is_subset(&copy.orbits);
        let is_half_so_far = copy.members.len() == copy.orbits.len();
        adds_orbits || !is_half_so_far || is_adjacent && !self.differ_in_length(last, first)
    }
}
