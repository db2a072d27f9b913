//! The rules that a file is searched for, on shelves that are filled when first needed.
//!
//! A shelf holds rules of like size, and an index from magnitudes to their columns. Nothing is
//! stored: the rules are computed in f64, at run time.

mod candidate;
mod column;
mod family;
mod interpolatory;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock, OnceLock};

use rayon::prelude::*;

pub(super) use self::candidate::{APPROXIMATION_ERROR, Candidate, Truth};
pub(super) use self::column::{Column, Content, Part};
use self::family::FAMILIES;
pub(super) use self::family::{Factor, NodeMap, RuleFamily, Standing};
pub(super) use self::interpolatory::interpolatory_weights;
use super::literal::Literal;

/// The sizes on each shelf, and whether it is that of the rare families; cheap and likely first.
const SHELVES: [(RangeInclusive<usize>, bool); 12] = [
    (1..=16, false),
    (1..=16, true),
    (17..=32, false),
    (33..=64, false),
    (17..=32, true),
    (65..=128, false),
    (33..=64, true),
    (129..=201, false),
    (202..=256, false),
    (257..=512, false),
    (513..=1024, false),
    (65..=128, true),
];

/// Rules up to this size are all made at once.
const LARGEST_CHEAP: usize = 32;

/// A half table of new nodes lists a quarter of a rule's nodes, and no table lists less.
const LEAST_SHARE: usize = 4;

/// An index key is a size in steps of 2^-26, above 24 bits for the column.
const SIZE_STEPS: f64 = (1u64 << 26) as f64;
const COLUMN_BITS: u32 = 24;
const LARGEST_SIZE: f64 = 8000.0;

pub(super) static CATALOGUE: LazyLock<Vec<Shelf>> = LazyLock::new(|| {
    let mut shelves = Vec::new();
    for (sizes, is_rare) in SHELVES {
        let families = FAMILIES.iter().filter(|f| (f.standing == Standing::Rare) == is_rare);
        let mut plain = Vec::new();
        for family in families.filter(|family| !family.is_chain()) {
            let sizes = family.sizes.iter().filter(|n| sizes.contains(*n));
            plain.extend(sizes.map(|&n| (family.clone(), n)));
        }
        if *sizes.end() <= LARGEST_CHEAP {
            shelves.push(Shelf::new(plain));
        } else {
            // A few stray numbers are no reason to make rules whose tables are longer.
            plain.sort_by_key(|(family, _)| family.least_quarters());
            for rules in plain.chunk_by(|a, b| a.0.least_quarters() == b.0.least_quarters()) {
                let mut shelf = Shelf::new(rules.to_vec());
                // A table has a centre or two ends that are round, and may have a typo.
                let listed = rules[0].0.least_quarters() * shelf.smallest / LEAST_SHARE;
                shelf.least_numbers = shelf.least_numbers.max(listed.saturating_sub(2));
                shelves.push(shelf);
            }
        }
        // A small nested rule is cheap, and may well stand alone in a file. A large one is made
        // only where its parent was found, so it is likelier there than any other large rule.
        let is_due = |n: &usize| !is_rare && sizes.contains(&LARGEST_CHEAP.min(*n));
        for family in FAMILIES.iter().filter(|family| family.is_chain()) {
            shelves.extend(family.sizes.iter().copied().filter(is_due).map(|n| Shelf {
                parent: (n > LARGEST_CHEAP).then(|| (family.weight.clone(), family.parent(n))),
                ..Shelf::new(vec![(family.clone(), n)])
            }));
        }
    }
    shelves
});

pub(super) struct Shelf {
    rules: Vec<(Arc<RuleFamily>, usize)>,
    /// The number of nodes of the smallest rule.
    smallest: usize,
    /// The fewest precise numbers that a table of one of its rules has.
    pub least_numbers: usize,
    /// The weight and the size of the nested rule that this shelf's one rule extends.
    pub parent: Option<(String, usize)>,
    index: OnceLock<Index>,
}

pub(super) struct Index {
    pub columns: Vec<Arc<Column>>,
    keys: Vec<i64>,
    /// Literals with fewer digits would match too many of its values.
    least_digits: u32,
    /// A literal this close to a value points to it, whatever its length.
    tolerance: f64,
}

impl Shelf {
    pub fn new(rules: Vec<(Arc<RuleFamily>, usize)>) -> Self {
        let smallest = rules.iter().map(|(_, n)| *n).min().unwrap_or(0);
        Self {
            rules,
            smallest,
            least_numbers: smallest / LEAST_SHARE,
            parent: None,
            index: OnceLock::new(),
        }
    }

    /// A shelf of rules that are at hand.
    pub fn of(rules: Vec<Candidate>) -> Self {
        let index = Index::new(rules.into_par_iter(), 0);
        Self { index: index.into(), ..Self::new(Vec::new()) }
    }

    /// A rule that must be proved to be found is proved for literals of so many `digits` at once.
    pub fn index(&self, digits: usize) -> &Index {
        // Not `get_or_init`: a thread that waits in rayon may pick up work that asks for it again.
        if let Some(index) = self.index.get() {
            return index;
        }
        let approximate = |(family, n): &(Arc<RuleFamily>, usize)| match family.standing {
            Standing::Asked => Candidate::prove(family, *n).unwrap_or_default(),
            _ => Candidate::approximate(family, *n, digits).into_iter().collect(),
        };
        let crowd = if self.rules.len() > 1 { self.smallest } else { 0 };
        let index = Index::new(self.rules.par_iter().flat_map_iter(approximate), crowd);
        self.index.get_or_init(|| index)
    }
}

impl Index {
    /// `crowd` is the size of the rules, if there are many: the more values, the closer a match
    /// must be to mean anything.
    fn new(rules: impl ParallelIterator<Item = Candidate>, crowd: usize) -> Self {
        let columns: Vec<Arc<Column>> =
            rules.flat_map_iter(|rule| Column::all(&Arc::new(rule))).collect();
        let keys_of = |(id, column): (usize, &Arc<Column>)| -> Vec<i64> {
            column.distinct_rows().map(|row| key(column.values[row].size) | id as i64).collect()
        };
        let mut keys: Vec<i64> = columns.par_iter().enumerate().flat_map_iter(keys_of).collect();
        keys.par_sort_unstable();
        let (least_digits, tolerance) = match crowd {
            0..=16 => (4, 3e-5),
            17..=128 => (5, 3e-6),
            _ => (6, 3e-7),
        };
        Self { columns, keys, least_digits, tolerance }
    }

    /// How far a literal may be from a value that it points to; `None` if it is too short.
    pub fn reach(&self, literal: &Literal) -> Option<f64> {
        let is_long = literal.is_precise && literal.digits >= self.least_digits;
        is_long.then(|| self.tolerance.max(1.5 * literal.grain()))
    }

    /// The columns that hold a magnitude close to the literal's; some may come twice.
    pub fn columns_near(&self, literal: &Literal) -> impl Iterator<Item = usize> {
        let near = self.reach(literal).map_or(&[][..], |reach| {
            let start = self.keys.partition_point(|&other| other < key(literal.size - reach));
            let end = key(literal.size + reach) + (1 << COLUMN_BITS);
            let rest = &self.keys[start..];
            &rest[..rest.iter().take_while(|&&other| other < end).count()]
        });
        near.iter().map(|key| (key & ((1 << COLUMN_BITS) - 1)) as usize)
    }
}

fn key(size: f64) -> i64 {
    ((size.clamp(-LARGEST_SIZE, LARGEST_SIZE) * SIZE_STEPS).floor() as i64) << COLUMN_BITS
}

/// Whether one of the families that are searched for without a hint passes a test.
pub(super) fn has(test: impl Fn(&RuleFamily) -> bool) -> bool {
    FAMILIES.iter().any(|family| test(family))
}
