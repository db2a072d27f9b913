//! Finds the partner of a lone strand by its place. The search by value misses columns whose values
//! are round, or all equal, or mostly wrong.

use std::f64::consts::LN_2;
use std::sync::Arc;

use super::Found;
use super::search::Readings;
use super::strand::{Mark, Member, Strand, agrees};
use crate::check::catalogue::{Candidate, Column};
use crate::check::literal::Form;
use crate::check::source::Document;

/// Between nodes and weights stand no more numbers than this: sizes, ends, the centre.
const MOST_BETWEEN: usize = 5;
/// So many matches in the right places are no chance, however many others fail.
const ENOUGH_MATCHES: usize = 3;
/// A value that is right to three digits, and in its place, is meant to be that value.
const ROUGH_MATCH: f64 = 1e-3;

/// The likeliest reading, with its partner if one lies at a constant offset from it.
pub(super) fn with_partner(
    readings: &Readings,
    document: &Document,
    claimed: &[bool],
    is_asked: &dyn Fn(&Candidate) -> bool,
) -> Found {
    let mut best: Option<(&Strand, Strand)> = None;
    let is_anchor =
        |strand: &&Strand| !strand.is_repeated && (strand.is_tight || strand.magnitudes > 2);
    for strand in readings.iter().filter(is_anchor) {
        let rule = &strand.column.rule;
        let others = Column::all(rule).into_iter().filter(|other| {
            other.holds_nodes() != strand.column.holds_nodes()
                && other.is_new_only == strand.column.is_new_only
        });
        for column in others {
            for offset in offsets(strand) {
                let shadow = Shadow { strand, column: &column, document, claimed, offset };
                if let Some(partner) = shadow.cast(is_asked(rule))
                    && best.as_ref().is_none_or(|(_, best)| partner.fit > best.fit)
                {
                    best = Some((strand, partner));
                }
            }
        }
    }
    match best {
        Some((strand, partner)) => Found::of([strand.clone(), partner]),
        None => Found::of([readings[0].clone()]),
    }
}

/// The round weights of two nodes, in a file that lists all nodes and then all weights. They stand
/// right before `next`, the weights of the next rule.
pub(super) fn two_weights(
    nodes: &Strand,
    next: &Strand,
    document: &Document,
    claimed: &[bool],
) -> Option<Strand> {
    let (literals, rule) = (&document.literals, &nodes.column.rule);
    let column = Arc::new(Column::new(rule, next.column.content, false));
    let size = column.values[0].size;
    let mut before = next.first().saturating_sub(MOST_BETWEEN)..next.first();
    let second = before.rfind(|&at| literals[at].form != Form::Integer)?;
    let pair = [second.checked_sub(1)?, second];
    // The weight of one node is twice as large.
    let is_entry = |&at: &usize| {
        !claimed[at] && literals[at].form == Form::Decimal && !agrees(&literals[at], size + LN_2)
    };
    let is_right = |&at: &usize| agrees(&literals[at], size);
    let member = |position: usize| {
        let mark = if is_right(&position) { Mark::None } else { Mark::Placed };
        Member { position, row: 0, mark }
    };
    (pair.iter().all(is_entry) && pair.iter().any(is_right) && !next.is_negated)
        .then(|| Strand::new(next.document, &column, pair.map(member).into()))
}

/// Those of the next columns in a row, and of the next list.
fn offsets(strand: &Strand) -> impl Iterator<Item = isize> {
    let span = strand.last() - strand.first();
    let step = strand.members.windows(2).map(|pair| pair[1].position - pair[0].position).min();
    let step = step.unwrap_or(1).min(MOST_BETWEEN);
    let (in_row, in_next_list) = (1..step, span + 1..=span + MOST_BETWEEN * step);
    in_row.chain(in_next_list).flat_map(|offset| [offset as isize, -(offset as isize)])
}

struct Shadow<'a> {
    strand: &'a Strand,
    column: &'a Arc<Column>,
    document: &'a Document,
    claimed: &'a [bool],
    offset: isize,
}

impl Shadow<'_> {
    /// Of a rule that was asked for, precise numbers in these places are taken whatever they are.
    fn cast(&self, is_asked: bool) -> Option<Strand> {
        let (literals, rule) = (&self.document.literals, &self.column.rule);
        let (mut matched, mut others) = (Vec::new(), Vec::new());
        for member in &self.strand.members {
            let position = member.position.checked_add_signed(self.offset)?;
            let literal = literals.get(position).filter(|_| !self.claimed[position])?;
            let mut rows = [member.row, rule.mirror(member.row)];
            if !self.column.holds_nodes() {
                rows = [rule.orbit(member.row); 2];
            } else if literal.negative != self.column.values[member.row].negative {
                rows.reverse();
            }
            let fits = |row: &usize| {
                let size = self.column.values[*row].size;
                agrees(literal, size)
                    || literal.is_precise && (literal.size - size).abs() < ROUGH_MATCH
            };
            match rows.into_iter().find(fits) {
                Some(row) => matched.push(Member { position, row, mark: Mark::None }),
                None if literal.form == Form::Integer && !literal.is_zero() => return None,
                None => others.push(Member { position, row: rows[0], mark: Mark::Placed }),
            }
        }
        let run = |member: &Member| literals[member.position].run;
        let is_one_list = matched.iter().chain(&others).map(run).min()
            == matched.iter().chain(&others).map(run).max();
        // A lone 0 or 1 is as likely an index or a size.
        let is_telling =
            matched.len() > 1 || matched.iter().any(|m| literals[m.position].form != Form::Integer);
        let is_matched =
            is_telling && (others.is_empty() || is_one_list && matched.len() >= others.len());
        // Of offsets that match equally well, the shortest is the likeliest.
        let fit = matched.len() as f64 + 1.0 / (2 + self.offset.unsigned_abs()) as f64;
        let members = if is_matched || matched.len() >= ENOUGH_MATCHES {
            matched
        } else if is_asked
            && others.len() > 1
            && others.iter().all(|m| literals[m.position].is_precise)
        {
            matched.append(&mut others);
            matched.sort_by_key(|member| member.position);
            matched
        } else {
            return None;
        };
        let mut partner = Strand::new(self.strand.document, self.column, members);
        partner.weigh(literals);
        partner.fit = fit;
        (!partner.is_negated || !self.column.holds_nodes()).then_some(partner)
    }
}
