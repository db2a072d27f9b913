//! Tables whose entries stand in columns: by rows, interleaved, or with one array a column.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::pieces::{self, MOST_ARRAYS, Piece};
use super::{Layout, Numbers, Shape, records, tolerance};
use crate::check::lists::WIDEST_ROW;
use crate::check::literal::Form;
use crate::cubature::screen::{self, Columns};

/// No rule has fewer points, but for a midpoint rule; and none that is written out has more.
const FEWEST_POINTS: usize = 3;
const MOST_POINTS: usize = 20_000;
/// So many arrays of the right length, the nearest first, are tried as the weights of some points.
const PARTNERS: usize = 8;

struct Column {
    positions: Vec<usize>,
    values: Vec<f64>,
    content: Content,
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Values,
    /// Indices, or types of orbits.
    Integers,
    /// Dummy zeros, or names.
    Nothing,
    /// Values, some of which are not known.
    Gaps,
}

impl Column {
    fn new(numbers: &Numbers, positions: Vec<usize>) -> Self {
        let values: Vec<f64> = positions.iter().map(|&at| numbers.values[at]).collect();
        let are_all = |form| positions.iter().all(|&at| numbers.document.literals[at].form == form);
        let content = match () {
            () if values.iter().all(|&value| value == 0.0) || are_all(Form::Opaque) => {
                Content::Nothing
            }
            () if values.iter().any(|value| !value.is_finite()) => Content::Gaps,
            () if are_all(Form::Integer) => Content::Integers,
            () => Content::Values,
        };
        Self { positions, values, content }
    }

    /// Most weights are positive, and so is their sum.
    fn may_be_weights(&self) -> bool {
        let count = |sign: f64| self.values.iter().filter(|&&value| value * sign > 0.0).count();
        self.content == Content::Values && count(1.0) >= count(-1.0)
    }
}

struct Search<'a> {
    numbers: &'a Numbers<'a>,
    /// Those that may be weights by themselves, by length and then in the order of the text.
    weights: Vec<&'a Column>,
    layouts: Vec<Layout>,
    /// Hashes of the values that were no orbits. Generated files have the same ones again and again.
    fruitless: HashSet<u64>,
}

pub(super) fn layouts(numbers: &Numbers) -> Vec<Layout> {
    let pieces = pieces::all(numbers).into_iter();
    let arrays: Vec<Column> = pieces.map(|piece| Column::new(numbers, piece)).collect();
    let weights = arrays.iter().filter(|array| array.may_be_weights()).collect();
    let mut search = Search { numbers, weights, layouts: Vec::new(), fruitless: HashSet::new() };
    for (index, array) in arrays.iter().enumerate() {
        if numbers.are_telling(array.positions.iter().copied()) || array.content == Content::Values
        {
            search.split(&array.positions);
        }
        let follows = |two: &&[Column]| {
            let [a, b] = [&two[0].positions, &two[1].positions];
            a.len() == b.len() && b[0] <= a[a.len() - 1] + WIDEST_ROW
        };
        let more = arrays[index..].windows(2).take(MOST_ARRAYS - 1).take_while(follows).count();
        for last in index + 1..=index + more {
            search.consider(&arrays[index..=last]);
        }
    }
    search.layouts
}

impl Search<'_> {
    /// Deals a piece out to columns: an entry at a time, and a column at a time.
    fn split(&mut self, piece: &Piece) {
        for width in (2..=MOST_ARRAYS).filter(|&width| piece.len().is_multiple_of(width)) {
            let (numbers, length) = (self.numbers, piece.len() / width);
            if length > MOST_POINTS || length < 2 && !numbers.is_expected {
                continue;
            }
            let dealt = (0..width).map(|k| piece[k..].iter().copied().step_by(width).collect());
            self.consider(&dealt.map(|column| Column::new(numbers, column)).collect::<Vec<_>>());
            let blocks = piece.chunks(length).map(|block| Column::new(numbers, block.to_vec()));
            self.consider(&blocks.collect::<Vec<_>>());
        }
    }

    /// The weights are the last of the columns, the first, or an array elsewhere.
    fn consider(&mut self, all: &[Column]) {
        let of = |content| all.iter().filter(move |column| column.content == content);
        let (columns, types): (Vec<&Column>, _) =
            (of(Content::Values).collect(), of(Content::Integers).next());
        let ([first, later @ ..], [earlier @ .., last]) = (&columns[..], &columns[..]) else {
            return;
        };
        if later.is_empty() || of(Content::Gaps).next().is_some() {
            return;
        }
        self.read(earlier, last, types);
        self.read(later, first, types);
        let key = |column: &Column| (column.positions.len(), column.positions[0]);
        let at = self.weights.partition_point(|column| key(column) < key(first));
        let around =
            &self.weights[at.saturating_sub(PARTNERS)..self.weights.len().min(at + PARTNERS)];
        let start = first.positions[0];
        let end = last.positions[last.positions.len() - 1];
        let is_partner = |array: &&Column| {
            key(array).0 == key(first).0
                && columns.iter().all(|own| own.positions[0] != array.positions[0])
        };
        let mut partners: Vec<&Column> = around.iter().copied().filter(is_partner).collect();
        partners.sort_by_key(|array| {
            array.positions[0]
                .saturating_sub(end)
                .max(start.saturating_sub(array.positions[key(array).0 - 1]))
        });
        for weights in partners.into_iter().take(PARTNERS) {
            self.read(&columns, weights, types);
        }
    }

    fn read(&mut self, coordinates: &[&Column], weights: &Column, types: Option<&Column>) {
        let (numbers, length) = (self.numbers, weights.values.len());
        let positions =
            || coordinates.iter().chain([&weights]).flat_map(|c| c.positions.iter().copied());
        if coordinates.len() > 4
            || length > MOST_POINTS
            || !weights.may_be_weights()
            || !coordinates.iter().all(|column| screen::may_be_coordinates(&column.values))
            || !numbers.are_telling(positions())
        {
            return;
        }
        // Rows without a weight pad an array.
        let rows = || (0..length).filter(|&row| weights.values[row] != 0.0);
        let record =
            |row: usize| coordinates.iter().chain([&weights]).map(|c| c.positions[row]).collect();
        let records = || rows().map(record).collect::<Vec<Vec<usize>>>();
        let unit = numbers.unit(positions());
        if length >= FEWEST_POINTS || numbers.is_expected {
            let values: Vec<&[f64]> = coordinates.iter().map(|column| &column.values[..]).collect();
            let tolerance = tolerance(unit, length);
            let list = Columns { coordinates: &values, weights: &weights.values, tolerance };
            let (elements, is_faultless) = list.elements(if numbers.is_expected { 1 } else { 2 });
            // The search for rules in one dimension names the factors of a tensor product.
            if !elements.is_empty() && (numbers.is_expected || !screen::is_grid(&values)) {
                self.layouts.push(Layout {
                    records: records(),
                    shape: Shape::Points(elements, is_faultless),
                });
            }
        }
        if !records::may_be_orbits(rows().map(|row| weights.values[row])) {
            return;
        }
        let mut hasher = DefaultHasher::new();
        (length, coordinates.len(), unit.to_bits()).hash(&mut hasher);
        let columns = coordinates.iter().chain([&weights]).chain(&types);
        columns.flat_map(|column| &column.values).for_each(|x| x.to_bits().hash(&mut hasher));
        let (key, known) = (hasher.finish(), self.layouts.len());
        if !self.fruitless.contains(&key) {
            let (records, tag) =
                (records(), |row: usize| types.map_or(0, |types| types.values[row].to_bits()));
            let tags = || vec![rows().map(tag).collect(), vec![0; records.len()]];
            self.layouts.extend(records::as_points(numbers, &records));
            self.layouts.extend(records::as_types(numbers, &records, tags));
            self.fruitless.extend((self.layouts.len() == known).then_some(key));
        }
    }
}
