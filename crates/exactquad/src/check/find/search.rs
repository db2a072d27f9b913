//! Looks the entries of one document up in the catalogue, shelf by shelf, until its precise
//! numbers are explained.

use std::collections::HashSet;

use super::evidence;
use super::matched::{self, Grade, MOST_HOLES, Matched, Matcher, Member};
use crate::check::asked::Asked;
use crate::check::catalogue::{CATALOGUE, Index, Shelf, Standing};
use crate::check::lists::{List, WIDEST_ROW};
use crate::check::source::Document;

/// The readings of a document's lists, with rivals among them. What is `claimed` is passed over.
pub(in crate::check) fn search(
    document: &Document,
    index: usize,
    claimed: &[bool],
    asked: Option<&Asked>,
) -> Vec<Matched> {
    let literals = document.literals.iter().zip(claimed);
    let mut open: Vec<bool> = literals.map(|(l, is_claimed)| l.is_precise && !is_claimed).collect();
    let needed = evidence::needed(Standing::Common, open.iter().filter(|is| **is).count());
    let (all, mut nested, mut found) = (survey(document, &open), HashSet::new(), Vec::new());
    let mut unexplained = all.clone();
    // In the order of an index, their look-ups stay in the processor's cache.
    let by_size = |stretch: &Stretch| {
        let mut entries = document.lists[stretch.list].entries.clone();
        let size = |at: &u32| document.literals[*at as usize].size;
        entries.retain(|&at| open[at as usize]);
        entries.sort_by(|a, b| size(a).total_cmp(&size(b)));
        entries
    };
    let sorted: Vec<Vec<u32>> = all.iter().map(by_size).collect();
    let mut consult = |shelf: &Shelf, unexplained: &mut Vec<Stretch>| {
        let is_long = |stretch: &&Stretch| stretch.numbers >= shelf.least_numbers;
        // A large nested rule is costly, and holds the nodes of its parent.
        let has_parent = shelf.parent.as_ref().is_none_or(|parent| nested.contains(parent));
        let digits = unexplained.iter().filter(is_long).map(|stretch| stretch.digits).max();
        let Some(digits) = digits.filter(|_| has_parent) else { return };
        // This shelf may explain better what an earlier one did.
        let lists = all.iter().zip(&sorted).filter(|(stretch, _)| is_long(stretch));
        let lists = lists.map(|(_, entries)| &entries[..]);
        let mut readings = look_up(lists, shelf.index(digits), document, index);
        let mut is_changed = false;
        for matched in readings.iter().filter(|m| evidence::of_column(m, false) >= needed) {
            let rule = &matched.column.rule;
            nested.extend(rule.is_nested().then(|| (rule.family.weight.clone(), rule.n())));
            if matched.faults() <= 1 {
                matched.positions().for_each(|position| open[position] = false);
                is_changed = true;
            }
        }
        found.append(&mut readings);
        if is_changed {
            *unexplained = survey(document, &open);
        }
    };
    let (small, large) = asked.map_or((&[][..], &[][..]), Asked::shelves);
    let is_likely = asked.is_none_or(Asked::is_in_catalogue);
    let (early, late) = CATALOGUE.split_at(if is_likely { CATALOGUE.len() } else { 0 });
    small.iter().chain(early).for_each(|shelf| consult(shelf, &mut unexplained));
    let longest = unexplained.iter().map(|stretch| stretch.numbers).max().unwrap_or(0);
    let guesses = asked.into_iter().flat_map(|asked| asked.guesses(longest));
    guesses.for_each(|shelf| consult(&shelf, &mut unexplained));
    large.iter().chain(late).for_each(|shelf| consult(shelf, &mut unexplained));
    found
}

/// A list that holds precise numbers.
#[derive(Clone)]
struct Stretch {
    list: usize,
    /// The most of them that lie close together.
    numbers: usize,
    /// The length of the longest.
    digits: usize,
}

/// The lists that have `open` entries.
fn survey(document: &Document, open: &[bool]) -> Vec<Stretch> {
    let stretch = |(list, List { entries, .. }): (usize, &List)| {
        let positions = entries.iter().map(|&at| at as usize).filter(|&at| open[at]);
        let literals: Vec<_> = positions.map(|at| &document.literals[at]).collect();
        let close = literals.chunk_by(|a, b| (b.slot - a.slot) as usize <= WIDEST_ROW);
        let digits = literals.iter().map(|literal| literal.digits as usize).max()?;
        Some(Stretch { list, numbers: close.map(<[_]>::len).max()?, digits })
    };
    document.lists.iter().enumerate().filter_map(stretch).collect()
}

/// The readings of some entries of each list as the columns of one shelf.
fn look_up<'a>(
    lists: impl Iterator<Item = &'a [u32]>,
    shelf: &Index,
    document: &Document,
    index: usize,
) -> Vec<Matched> {
    let (mut near, mut found) = (Vec::new(), Vec::new());
    let literal = |at: u32| &document.literals[at as usize];
    for list in lists {
        near.clear();
        for &at in list {
            near.extend(shelf.columns_near(literal(at)).map(|id| (id as u32, at)));
        }
        near.sort_unstable();
        near.dedup();
        let gap = |a: u32, b: u32| (literal(b).slot - literal(a).slot) as usize;
        for close in near.chunk_by(|a, b| a.0 == b.0 && gap(a.1, b.1) <= MOST_HOLES * WIDEST_ROW) {
            let column = &shelf.columns[close[0].0 as usize];
            if 2 * close.len() < column.least_telling() {
                continue;
            }
            let hits =
                close.iter().filter_map(|&(_, at)| Member::nearest(document, at as usize, column));
            // Many rules have the node that is written 0.99999999, so only its slot tells.
            let hits: Vec<Member> = hits.filter(|hit| !column.is_round(hit.row)).collect();
            // One fraction is left to the search for partners.
            if let Some(first) = hits.first()
                && (hits.len() > 1 || first.grade == Grade::Agrees)
                && !(hits.iter().all(|hit| hit.row == first.row)
                    && evidence::is_fraction(column, first.row))
            {
                let mut readings = Matcher { document, index, column }.readings(&hits, None);
                matched::prune(&mut readings);
                found.append(&mut readings);
            }
        }
    }
    found
}
