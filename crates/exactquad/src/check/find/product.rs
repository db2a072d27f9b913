//! Finds the one fault in a tensor product, where each node comes equally often.

use std::collections::{BTreeMap, HashMap};

use super::strand::{Mark, Member, Strand, WIDEST_ROW, agrees};
use crate::check::literal::{Form, Literal};

/// The longest period of a product that is looked for, in literals.
const LONGEST_PERIOD: usize = 256;
/// The periods are measured on so many members.
const SAMPLE: usize = 4096;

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
    let sample = &strand.members[..strand.members.len().min(SAMPLE)];
    // For each lag, by how much the same row comes again more often than another does.
    let strength = |lag: usize| {
        let later = sample.iter().filter_map(|m| Some(*rows.get(&(m.position + lag))? == m.row));
        let (same, all) =
            later.fold((0, 0), |(same, all), is_same| (same + usize::from(is_same), all + 1));
        (same as f64 / (all + 1) as f64).powi(4)
    };
    let strengths: Vec<f64> = (1..=LONGEST_PERIOD).map(strength).collect();
    let support = |position: usize| -> f64 {
        let own = rows.get(&position);
        let vote = |at: usize| match rows.get(&at) {
            Some(&row) if row == lacking => 1.0,
            row if row.is_some() && (row == own || own.is_none()) => -1.0,
            _ => 0.0,
        };
        let by_lag = strengths.iter().zip(1..);
        by_lag.map(|(s, lag)| s * (vote(position + lag) + vote(position.wrapping_sub(lag)))).sum()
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
        extent.filter(is_suspect).take(SAMPLE).map(|position| (support(position), position));
    let best = supported.filter(|(support, _)| *support > 0.0).max_by(|a, b| a.0.total_cmp(&b.0));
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
