//! Looks the entries of one document up in the catalogue, shelf by shelf, until its precise
//! numbers are explained.

use std::collections::HashSet;

use super::evidence;
use super::matched::{self, Hit, MOST_HOLES, Matched, Matcher};
use crate::check::asked::Asked;
use crate::check::catalogue::{CATALOGUE, LARGEST_CHEAP, Shelf, Standing};
use crate::check::lists::WIDEST_ROW;
use crate::check::literal::Literal;
use crate::check::source::Document;

/// The readings of a document's lists, with rivals among them. What is `claimed` is passed over.
pub(in crate::check) fn search(
    document: &Document,
    index: usize,
    claimed: &[bool],
    asked: Option<&Asked>,
) -> Vec<Matched> {
    let is_open = |(literal, is_claimed): (&Literal, &bool)| literal.is_precise && !is_claimed;
    let open: Vec<bool> = document.literals.iter().zip(claimed).map(is_open).collect();
    let numbers = open.iter().filter(|is_open| **is_open).count();
    let (found, nested, stretches) = (Vec::new(), HashSet::new(), Vec::new());
    let mut search = Search {
        document,
        index,
        claimed,
        open,
        numbers,
        found,
        nested,
        stretches,
        lists: Vec::new(),
    };
    search.stretches = search.survey();
    search.lists = search.stretches.clone();
    let (small, large) = asked.map_or((&[][..], &[][..]), Asked::shelves);
    small.iter().for_each(|shelf| search.consult(shelf));
    if asked.is_none_or(Asked::is_in_catalogue) {
        CATALOGUE.iter().for_each(|shelf| search.consult(shelf));
    }
    if let Some(asked) = asked {
        let longest = search.stretches.iter().map(|stretch| stretch.numbers).max().unwrap_or(0);
        asked.guesses(longest).for_each(|shelf| search.consult(&shelf));
        large.iter().for_each(|shelf| search.consult(shelf));
        if !asked.is_in_catalogue() {
            CATALOGUE.iter().for_each(|shelf| search.consult(shelf));
        }
    }
    search.found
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

struct Search<'a> {
    document: &'a Document,
    index: usize,
    claimed: &'a [bool],
    /// Which literals are precise, and not explained.
    open: Vec<bool>,
    numbers: usize,
    found: Vec<Matched>,
    /// The weights and sizes of the nested rules that were found.
    nested: HashSet<(String, usize)>,
    /// With all their precise numbers: a later shelf may explain them better.
    lists: Vec<Stretch>,
    /// With those that are not explained.
    stretches: Vec<Stretch>,
}

impl Search<'_> {
    fn survey(&self) -> Vec<Stretch> {
        let stretch = |(list, entries): (usize, &[u32])| {
            let (mut numbers, mut count, mut last, mut digits) = (0, 0, 0, 0);
            for (slot, &at) in entries.iter().enumerate().filter(|(_, at)| self.open[**at as usize])
            {
                count = if slot - last <= WIDEST_ROW { count + 1 } else { 1 };
                (numbers, last) = (numbers.max(count), slot);
                digits = digits.max(self.document.literals[at as usize].digits as usize);
            }
            (numbers > 0).then_some(Stretch { list, numbers, digits })
        };
        let lists = self.document.lists.iter().map(|list| &list.entries[..]);
        lists.enumerate().filter_map(stretch).collect()
    }

    fn consult(&mut self, shelf: &Shelf) {
        let is_long = |stretch: &&Stretch| stretch.numbers >= shelf.least_numbers;
        let Some(digits) =
            self.stretches.iter().filter(is_long).map(|stretch| stretch.digits).max()
        else {
            return;
        };
        // A large nested rule is costly, and holds the nodes of its parent.
        if shelf.parent.as_ref().is_some_and(|parent| !self.nested.contains(parent)) {
            return;
        }
        let (document, index) = (self.document, shelf.index(digits));
        let mut pending: Vec<Vec<Hit>> = vec![Vec::new(); index.columns.len()];
        let (mut found, mut touched) = (Vec::new(), Vec::new());
        for &Stretch { list, .. } in self.lists.iter().filter(is_long) {
            let entries = &document.lists[list].entries;
            let literal = |slot: usize| &document.literals[entries[slot] as usize];
            let mut flush = |id: usize, hits: &mut Vec<Hit>| {
                let column = &index.columns[id];
                if 2 * hits.len() >= column.least_telling() {
                    // Many rules have the node that is written 0.99999999, so only its slot tells.
                    hits.retain_mut(|hit| {
                        let row =
                            column.nearest(literal(hit.slot)).filter(|&row| !column.is_round(row));
                        row.map(|row| hit.row = row).is_some()
                    });
                    let is_right =
                        |hit: &Hit| evidence::agrees(literal(hit.slot), column.values[hit.row]);
                    // One fraction is left to the search for partners.
                    let is_one_fraction = hits.first().is_none_or(|first| {
                        hits.iter().all(|hit| hit.row == first.row)
                            && evidence::is_fraction(column, first.row)
                    });
                    if !is_one_fraction && (hits.len() > 1 || is_right(&hits[0])) {
                        let matcher = Matcher { document, index: self.index, list, column };
                        let mut readings = matcher.readings(hits, None);
                        matched::prune(&mut readings);
                        found.append(&mut readings);
                    }
                }
                hits.clear();
            };
            for slot in (0..entries.len()).filter(|&slot| !self.claimed[entries[slot] as usize]) {
                for id in index.columns_near(literal(slot)) {
                    let hits = &mut pending[id];
                    match hits.last() {
                        None => touched.push(id),
                        Some(last) if last.slot == slot => continue,
                        Some(last) if slot - last.slot > MOST_HOLES * WIDEST_ROW => flush(id, hits),
                        Some(_) => {}
                    }
                    hits.push(Hit { slot, row: 0 });
                }
            }
            touched.drain(..).for_each(|id| flush(id, &mut pending[id]));
        }
        let needed = evidence::needed(Standing::Common, self.numbers);
        let mut is_changed = false;
        for matched in &found {
            let rule = &matched.column.rule;
            if evidence::of_column(matched, false) >= needed {
                if rule.is_nested() && rule.n() > LARGEST_CHEAP / 2 {
                    self.nested.insert((rule.family.weight.clone(), rule.n()));
                }
                if matched.faults() <= 1 {
                    matched.positions().for_each(|position| self.open[position] = false);
                    is_changed = true;
                }
            }
        }
        self.found.append(&mut found);
        if is_changed {
            self.stretches = self.survey();
        }
    }
}
