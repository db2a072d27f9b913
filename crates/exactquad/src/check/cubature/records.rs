//! Tables that are given by orbits: one call or row for each, or assignments and then a call.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::pieces::{between, ends_block, ends_paragraph, words};
use super::{LONG_DIGITS, Layout, Numbers, Shape, tie, tolerance};
use crate::check::lists::{Group, nesting};
use crate::check::source::Document;
use crate::cubature::pattern::{Choice, Record, Records};

/// Lebedev's largest rule has 144.
const MOST_ORBITS: usize = 200;
/// A row or call has at most four coordinates and a weight; and an index, a type and a name besides.
const MOST_VALUES: usize = 5;
const MOST_ENTRIES: usize = 8;
/// The weights of the orbits' first points sum to no less than a 48th of 1/6, and no more than 4π.
const SUMS: std::ops::RangeInclusive<f64> = 0.003..=13.0;
/// The type of an orbit stands within so many bytes of its values.
const NEAR: usize = 200;

/// Whether there are few enough weights, and their sum is of the right size, one slip aside.
pub(super) fn may_be_orbits(weights: impl Iterator<Item = f64>) -> bool {
    let (mut count, mut sum, mut largest) = (0, 0.0, 0.0);
    for weight in weights.take(MOST_ORBITS + 1).map(f64::abs) {
        (count, sum, largest) = (count + 1, sum + weight, weight.max(largest));
    }
    count <= MOST_ORBITS && *SUMS.start() <= sum && sum - largest <= *SUMS.end()
}

fn choose(
    numbers: &Numbers,
    records: &[Vec<usize>],
    choices: impl FnOnce(&Records) -> Vec<Choice>,
) -> Vec<Layout> {
    let record = |positions: &Vec<usize>| {
        let mut parameters: Vec<f64> = positions.iter().map(|&at| numbers.values[at]).collect();
        Record { weight: parameters.pop().unwrap_or(0.0), parameters }
    };
    let (values, unit): (Vec<Record>, _) =
        (records.iter().map(record).collect(), numbers.unit(records.iter().flatten().copied()));
    // With fewer digits, some choice of types fits nearly any numbers.
    if unit > 2.0 * 0.1f64.powi(LONG_DIGITS as i32) {
        return Vec::new();
    }
    // Each weight counts for some ten points.
    let all = Records {
        records: &values,
        tolerance: tolerance(10.0 * unit, values.len()),
        tie: tie(unit),
    };
    let layout =
        |choice| Layout { records: records.to_vec(), shape: Shape::Orbits(choice, all.tie) };
    choices(&all).into_iter().map(layout).collect()
}

/// Each record has one whole point of its orbit, and then its weight.
pub(super) fn as_points(numbers: &Numbers, records: &[Vec<usize>]) -> Vec<Layout> {
    choose(numbers, records, |all| all.as_points())
}

/// Each record has the parameters of some type of orbit, perhaps with zeros for those that are not
/// used, and then its weight. `tags` are as [`Records::as_types`] takes them.
pub(super) fn as_types(
    numbers: &Numbers,
    records: &[Vec<usize>],
    tags: impl Fn() -> Vec<Vec<u64>>,
) -> Vec<Layout> {
    let used = |record: &Vec<usize>| {
        record.iter().copied().filter(|&at| numbers.values[at] != 0.0).collect()
    };
    choose(numbers, &records.iter().map(used).collect::<Vec<_>>(), |all| all.as_types(&tags()))
}

/// The row or the call that holds an entry, with the brackets of its point if it has any.
fn row(document: &Document, position: usize) -> &Group {
    let mut groups = nesting(&document.groups, &document.literals[position]);
    let mut row = groups.next().expect("an entry is in a group");
    for outer in groups {
        let is_direct = |at: u32| {
            std::ptr::eq(&document.groups[document.literals[at as usize].group as usize], outer)
        };
        let adds_entries =
            || outer.entries.len() <= MOST_ENTRIES && outer.entries.clone().any(is_direct);
        if outer.entries != row.entries && !adds_entries() {
            break;
        }
        row = outer;
    }
    row
}

/// The name that an entry is assigned to, if that has no subscript: where it starts.
fn variable(document: &Document, position: usize) -> Option<usize> {
    let literal = &document.literals[position];
    let statement = nesting(&document.groups, literal).last()?;
    (document.lists[literal.list as usize].is_loose && !statement.callee.is_empty())
        .then_some(statement.callee.start as usize)
}

/// Whether two values that follow each other belong to one orbit.
fn are_together(document: &Document, earlier: usize, later: usize) -> bool {
    if let Some((_, start)) = variable(document, earlier).zip(variable(document, later)) {
        // After the end of the earlier statement, a bracket is a call's.
        let gap = document
            .view
            .get(document.literals[earlier].span.end as usize..start)
            .unwrap_or_default();
        return !gap.contains(&b'(') && !ends_block(gap);
    }
    std::ptr::eq(row(document, earlier), row(document, later))
}

/// Hashes of the words that may tell the type of an orbit: of all, and of those that are no numbers,
/// since a number may as well be an offset.
fn tags(document: &Document, record: &[usize]) -> [u64; 2] {
    let (first, last) =
        (&document.literals[record[0]], &document.literals[record[record.len() - 1]]);
    let (start, end, view) = (first.span.start as usize, last.span.end as usize, &document.view);
    let (before, after) =
        (&view[start.saturating_sub(NEAR)..start], &view[end..view.len().min(end + NEAR)]);
    let is_assigned = variable(document, record[0]).is_some();
    let before = before.rsplit(|byte| b"([{;\n".contains(byte)).next().filter(|_| !is_assigned);
    let after = after.split(|byte| *byte == b')' || !is_assigned && b"]};\n".contains(byte)).next();
    let callees = nesting(&document.groups, first).filter(|group| group.parent.is_some());
    let texts = callees.map(|group| &view[group.callee.range()]).chain(before).chain(after);
    let (mut all, mut names) = (DefaultHasher::new(), DefaultHasher::new());
    for word in texts.flat_map(words) {
        word.hash(&mut all);
        if !word[0].is_ascii_digit() {
            word.hash(&mut names);
        }
    }
    [all.finish(), names.finish()]
}

pub(super) fn layouts(numbers: &Numbers) -> Vec<Layout> {
    let document = numbers.document;
    let is_value = |&at: &usize| !numbers.is_label(at) && numbers.values[at] != 0.0;
    let values: Vec<usize> = (0..numbers.values.len()).filter(is_value).collect();
    let records: Vec<&[usize]> = values.chunk_by(|&a, &b| are_together(document, a, b)).collect();
    let gap = |a: &[usize], b: &[usize]| between(document, a[a.len() - 1], b[0]);
    let is_one_block = |a: &&[usize], b: &&[usize]| {
        row(document, a[0]).parent == row(document, b[0]).parent && !ends_block(gap(a, b))
    };
    let mut layouts = Vec::new();
    for block in records.chunk_by(is_one_block) {
        layouts.extend(read(numbers, block));
        for paragraph in block.chunk_by(|a, b| !ends_paragraph(gap(a, b))) {
            layouts.extend(
                (paragraph.len() < block.len())
                    .then(|| read(numbers, paragraph))
                    .into_iter()
                    .flatten(),
            );
        }
    }
    layouts
}

/// With each weight after the parameters, and with each before them.
fn read(numbers: &Numbers, block: &[&[usize]]) -> Vec<Layout> {
    let positions = || block.iter().flat_map(|record| record.iter().copied());
    if block.len() > MOST_ORBITS
        || block.iter().any(|record| record.len() > MOST_VALUES)
        || !positions().all(|at| numbers.values[at].is_finite())
        || !numbers.are_telling(positions())
    {
        return Vec::new();
    }
    let tags = || {
        let (all, names) =
            block.iter().map(|record| <(_, _)>::from(tags(numbers.document, record))).unzip();
        vec![all, names]
    };
    let has_parameters = block.iter().any(|record| record.len() > 1);
    let mut layouts = Vec::new();
    for turn in 0..=usize::from(has_parameters) {
        let turned = |record: &&[usize]| [&record[turn..], &record[..turn]].concat();
        let records: Vec<Vec<usize>> = block.iter().map(turned).collect();
        if may_be_orbits(records.iter().map(|record| numbers.values[record[record.len() - 1]])) {
            layouts.extend(as_types(numbers, &records, tags));
        }
    }
    layouts
}
