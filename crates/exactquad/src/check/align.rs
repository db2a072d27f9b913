//! Lines a list of literals up with the cells of a table whose order is known, as `diff` does.

use std::collections::HashMap;
use std::ops::Range;

use super::judge::Label;
use super::literal::{Form, Literal};

/// Equal for a literal and a cell that are the same number.
pub(super) type Key = u64;

/// One number of a table.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub label: Label,
    /// The place of its column in the table.
    pub column: usize,
    pub key: Key,
}

#[derive(Default)]
pub(super) struct Alignment {
    /// Positions of literals, with the indices of their cells.
    pub same: Vec<(usize, usize)>,
    pub changed: Vec<(usize, usize)>,
    /// Literals too many, with a cell nearby.
    pub extra: Vec<(usize, usize)>,
    /// Cells without a literal, with the position of the literal before them.
    pub missing: Vec<(Option<usize>, Vec<usize>)>,
}

/// The best alignment, among the orders in which tables are written. `cells` go row by row, `width`
/// to a row; `found` holds the position and the key of each literal that may be one of them.
pub(super) fn align(
    cells: &[Cell],
    width: usize,
    literals: &[Literal],
    found: &[(usize, Key)],
) -> Alignment {
    // By rows, by columns, and by columns in the order of their names, as in JSON with sorted keys.
    let mut best: Option<Alignment> = None;
    for sequence in 0..3 {
        let place = |cell: &Cell| [(0, ""), (cell.column, ""), (0, cell.label.role)][sequence];
        let mut order: Vec<usize> = (0..cells.len()).collect();
        order.sort_by_key(|&index| place(&cells[index]));
        let keys: Vec<Key> = order.iter().map(|&index| cells[index].key).collect();
        let aligner = Aligner { order: &order, keys: &keys, width, literals, found };
        let alignment = aligner.run();
        if alignment.same.len() == cells.len() {
            return alignment;
        }
        best = best.filter(|best| best.same.len() >= alignment.same.len()).or(Some(alignment));
    }
    best.unwrap_or_default()
}

struct Aligner<'a> {
    order: &'a [usize],
    keys: &'a [Key],
    width: usize,
    literals: &'a [Literal],
    found: &'a [(usize, Key)],
}

impl Aligner<'_> {
    fn run(&self) -> Alignment {
        let mut alignment = Alignment::default();
        let mut places: Option<HashMap<Key, Vec<usize>>> = None;
        // The first cell, and the first literal, that are not settled.
        let (mut cell, mut open) = (0, 0);
        for (at, &(position, key)) in self.found.iter().enumerate() {
            let is_at = |place: &usize| self.keys.get(*place) == Some(&key);
            let place = [cell + at - open, cell].into_iter().find(is_at).or_else(|| {
                let places = places.get_or_insert_with(|| self.places()).get(&key)?;
                let later = places[places.partition_point(|&place| place < cell)..].iter().take(2);
                later.copied().find(|&place| self.goes_on(place, at))
            });
            // Equal weights match after a doubled row too, but then the table resumes within a row.
            let resumes = |later: usize| {
                self.found.get(later).is_some_and(|(_, key)| *key == self.keys[cell])
                    && self.goes_on(cell, later)
            };
            let is_inserted = at > open
                && place.is_some_and(|place| !self.goes_on(place, at))
                && (at + 1..=at + self.width).any(resumes);
            let is_far_outside = alignment.same.is_empty()
                && self.literals[position].is_zero()
                && at + 1 < self.found.len()
                && place.is_some_and(|place| !self.goes_on(place, at));
            if let Some(place) = place.filter(|_| !is_far_outside && !is_inserted) {
                self.settle(&mut alignment, cell..place, open..at);
                alignment.same.push((position, self.order[place]));
                (cell, open) = (place + 1, at + 1);
            }
            if cell == self.keys.len() {
                break;
            }
        }
        self.settle(&mut alignment, cell..self.keys.len(), open..self.found.len());
        alignment
    }

    fn places(&self) -> HashMap<Key, Vec<usize>> {
        let mut places: HashMap<Key, Vec<usize>> = HashMap::new();
        for (place, key) in self.keys.iter().enumerate() {
            places.entry(*key).or_default().push(place);
        }
        places
    }

    /// Whether more than a row agrees from here on: a mirrored row may agree by itself.
    fn goes_on(&self, place: usize, at: usize) -> bool {
        let is_entry = |offset: usize| {
            self.found.get(at + offset).is_some_and(|(position, _)| {
                self.literals[*position].run == self.literals[self.found[at].0].run
            })
        };
        (1..=self.width).all(|offset| {
            match (self.keys.get(place + offset), self.found.get(at + offset)) {
                (Some(key), Some((_, found))) => key == found,
                (None, _) => !is_entry(offset),
                (Some(_), None) => true,
            }
        })
    }

    /// Between two matches, takes the literals for changed cells, as far as there are both.
    fn settle(&self, alignment: &mut Alignment, cells: Range<usize>, open: Range<usize>) {
        let before = open.start.checked_sub(1).map(|at| self.found[at].0);
        let after = self.found.get(open.end).map(|(position, _)| *position);
        let mut positions: Vec<usize> =
            self.found[open].iter().map(|(position, _)| *position).collect();
        // Other numbers may stand around the table, and zeros pad it.
        let is_listed = |position: usize| {
            let literal = &self.literals[position];
            let is_like = |other: usize| self.literals[other].run == literal.run;
            literal.form == Form::Decimal
                && !literal.is_zero()
                && before.into_iter().chain(after).any(is_like)
        };
        if positions.len() > cells.len() {
            let listed = positions.iter().filter(|&&position| is_listed(position)).count();
            if listed >= cells.len() {
                positions.retain(|&position| is_listed(position));
            } else if before.is_none() && after.is_some() {
                positions.drain(..positions.len() - cells.len());
            } else {
                positions.truncate(cells.len());
            }
        }
        let cells = &self.order[cells.clone()];
        alignment.changed.extend(positions.iter().copied().zip(cells.iter().copied()));
        let nearby = alignment.same.last().map_or(self.order[0], |(_, cell)| *cell);
        alignment
            .extra
            .extend(positions.iter().skip(cells.len()).map(|&position| (position, nearby)));
        if cells.len() > positions.len() {
            alignment.missing.push((
                positions.last().copied().or(before).or(after),
                cells[positions.len()..].to_vec(),
            ));
        }
    }
}
