//! Finds the one fault in a tensor product, where each node comes equally often.

use std::collections::{BTreeMap, HashMap};

use super::strand::{Mark, Member, Strand, WIDEST_ROW, agrees};
use crate::check::literal::{Form, Literal};

/// The longest period of a product that is looked for, in literals.
const LONGEST_PERIOD: isize = 256;
/// So many repeats on one side show a period well enough.
const LONGEST_CHAIN: isize = 4;
/// So many literals are tried for the fault.
const MOST_SUSPECTS: usize = 4096;

/// If one row comes once less than all others, finds the literal that should have been it: the one
/// that best continues the periods of the table.
pub(super) fn find_fault(strand: &mut Strand, literals: &[Literal], claimed: &mut [bool]) {
    let column = strand.column.clone();
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    let telling = strand.members.iter().filter(|member| !column.is_round(member.row));
    telling.for_each(|member| *counts.entry(member.row).or_default() += 1);
    let usual = counts.values().sum::<usize>().div_ceil(counts.len().max(1));
    let unusual = || counts.iter().filter(|(_, count)| **count != usual);
    let with_count =
        |count: usize| unusual().find(|(_, other)| **other == count).map(|(row, _)| *row);
    let (Some(lacking), excess) = (with_count(usual.wrapping_sub(1)), with_count(usual + 1)) else {
        return;
    };
    if unusual().count() != 1 + usize::from(excess.is_some()) {
        return;
    }

    let rows: HashMap<usize, usize> = strand.members.iter().map(|m| (m.position, m.row)).collect();
    // Along some lag, a row comes again and again.
    let recurrence = |position: usize, row: usize| -> f64 {
        let chain = |lag: isize| {
            let at = |step: isize| position.wrapping_add_signed(step * lag);
            (1..=LONGEST_CHAIN).take_while(|&step| rows.get(&at(step)) == Some(&row)).count()
        };
        (1..=LONGEST_PERIOD).map(|lag| (chain(lag) + chain(-lag)).pow(3) as f64).sum()
    };
    let support = |position: usize| {
        recurrence(position, lacking) - excess.map_or(0.0, |row| recurrence(position, row))
    };
    let extent =
        strand.first().saturating_sub(WIDEST_ROW)..literals.len().min(strand.last() + WIDEST_ROW);
    let runs = literals[strand.first()].run..=literals[strand.last()].run;
    let is_suspect = |position: &usize| match excess {
        Some(_) => rows.get(position).copied() == excess,
        None => {
            let literal = &literals[*position];
            !claimed[*position] && runs.contains(&literal.run) && literal.form != Form::Opaque
        }
    };
    let supported =
        extent.filter(is_suspect).take(MOST_SUSPECTS).map(|position| (support(position), position));
    let best = supported
        .filter(|(support, _)| *support > 0.0 || excess.is_some())
        .max_by(|a, b| a.0.total_cmp(&b.0));
    let Some((_, position)) = best else { return };
    let mark = match excess {
        _ if agrees(&literals[position], column.values[lacking].size) => Mark::None,
        Some(row) => Mark::OfRow(row),
        None => Mark::Placed,
    };
    strand.members.retain(|member| member.position != position);
    strand.members.push(Member { position, row: lacking, mark });
    strand.members.sort_by_key(|member| member.position);
    claimed[position] = true;
}
