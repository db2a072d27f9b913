//! Finds cubature tables. No catalogue could hold them, so the moment equations are the evidence.
//!
//! 1. [`columns`] and [`records`] cut a document's lists into *layouts*: readings of some entries as
//!    points or orbits, each with its weight. Only those that meet the lowest moments are kept.
//! 2. [`printed`] writes a layout out as a table of balls, as wide as its digits are uncertain.
//! 3. [`verdict`] finds the rule that it stands for, weighs the evidence, and judges its entries.

mod columns;
mod pieces;
mod printed;
mod records;
mod verdict;

use std::cmp::Reverse;

pub(super) use self::verdict::{Accusation, Effort, table_fault, unproved};
use self::verdict::{Support, Verdict};
use super::lists::nesting;
use super::literal::{EXACT_DIGITS, Form, Literal};
use super::report::{CheckedTable, Finding, Unchecked};
use super::source::Document;
use crate::cubature::element::Element;
use crate::cubature::pattern::Choice;
use crate::{Limits, Region};

/// A table needs a literal of so many digits, or too much fits within its rounding. Such a literal is
/// rounded at its own length, and a shorter one beside it is exact.
const LONG_DIGITS: u32 = 6;
/// The screens let a slip below this pass for none, since Newton's method mends it.
const SMALL_SLIP: f64 = 1e-5;
/// Coordinates of one point are equal within so many units of their last place, or within the drift
/// of a rule that was solved in `f64`.
const TIE: [f64; 2] = [8.0, 1e-10];
/// A file whose brackets nest deeper is passed over, since each bracket is read by itself.
const DEEPEST: usize = 200;

/// The cubature that the user says the files hold.
#[derive(Clone, Copy, Default)]
pub(super) struct Expected {
    pub region: Option<Region>,
    pub degree: Option<usize>,
}

impl Expected {
    pub fn is_some(self) -> bool {
        self.region.is_some() || self.degree.is_some()
    }

    /// The fault of a table whose degree is too low. `position` is that of its first entry.
    pub fn degree_fault(
        self,
        documents: &[Document],
        position: usize,
        degree: usize,
    ) -> Option<Finding> {
        let wanted = self.degree.filter(|&wanted| degree < wanted)?;
        let cause = format!("its degree is {degree}, and {wanted} is expected");
        let offset = documents[documents.len() - 1].literals[position].span.start;
        table_fault(documents, offset as usize, cause)
    }

    /// Sets aside the tables of one document that are on another region. If there are only such, they
    /// stand in the place of the expected one, which is a fault.
    pub fn sift(self, documents: &[Document], tables: &mut Vec<CheckedTable>) -> Vec<Unchecked> {
        let Some(wanted) = self.region else { return Vec::new() };
        let is_other = |table: &CheckedTable| table.region.is_some_and(|region| region != wanted);
        if tables.iter().all(|table| table.region != Some(wanted)) {
            let document = &documents[documents.len() - 1];
            for table in tables.iter_mut().filter(|table| is_other(table)) {
                let offset = document.start_of_line(table.line);
                let cause = format!("it is a rule on another region than the {wanted}");
                table.findings.splice(..0, table_fault(documents, offset, cause));
            }
            return Vec::new();
        }
        let unchecked = |table: CheckedTable| Unchecked {
            reason: format!("not checked: {} was not asked for", table.name()),
            file: table.file,
            line: table.line,
            count: table.entries,
        };
        tables.extract_if(.., |table| is_other(table)).map(unchecked).collect()
    }
}

/// Some entries, read as a rule.
struct Layout {
    /// For each point or orbit, the positions of its coordinates or parameters, and then of its weight.
    records: Vec<Vec<usize>>,
    shape: Shape,
}

enum Shape {
    /// A full list, on one of these elements; and whether it meets the lowest moments as it stands.
    Points(Vec<&'static Element>, bool),
    /// With what tells two coordinates apart.
    Orbits(Choice, f64),
}

impl Layout {
    fn positions(&self) -> impl Iterator<Item = usize> {
        self.records.iter().flatten().copied()
    }
}

/// A document's entries in `f64`.
struct Numbers<'a> {
    document: &'a Document,
    /// Not a number for a gap, and for an entry that belongs to a table already.
    values: Vec<f64>,
    is_expected: bool,
}

impl Numbers<'_> {
    /// Whether it may as well be an index, a size or a name.
    fn is_label(&self, position: usize) -> bool {
        matches!(self.document.literals[position].form, Form::Integer | Form::Opaque)
    }

    /// Whether the entries have enough digits to point to a rule.
    fn are_telling(&self, mut positions: impl Iterator<Item = usize>) -> bool {
        let is_long = |literal: &Literal| literal.is_precise && literal.digits >= LONG_DIGITS;
        self.is_expected || positions.any(|at| is_long(&self.document.literals[at]))
    }

    /// A unit in the last place of the longest of some entries, if it is of size 1.
    fn unit(&self, positions: impl Iterator<Item = usize>) -> f64 {
        let precise = positions.map(|at| &self.document.literals[at]).filter(|l| l.is_precise);
        0.1f64.powi(precise.map(|literal| literal.digits).max().unwrap_or(EXACT_DIGITS) as i32)
    }
}

/// What rounding to `unit` may add to a mean over so many weights. They err at random, and their sum
/// may be as small as 1/6.
fn tolerance(unit: f64, weights: usize) -> f64 {
    (6.0 * unit * (weights as f64).sqrt()).max(SMALL_SLIP)
}

fn tie(unit: f64) -> f64 {
    (TIE[0] * unit).max(TIE[1])
}

/// The factor that a formula such as `-0.5625 * area` puts before its number.
fn outer_sign(document: &Document, position: usize) -> i64 {
    let literal = &document.literals[position];
    let before = || document.view[..literal.span.start as usize].trim_ascii_end();
    if literal.is_operand && before().ends_with(b"-") { -1 } else { 1 }
}

/// Checks the cubature tables in the last document, and marks their literals as `claimed`.
pub(super) fn check(
    documents: &[Document],
    claimed: &mut [bool],
    expected: Expected,
    effort: Effort,
    limits: &Limits,
) -> Vec<CheckedTable> {
    let document = &documents[documents.len() - 1];
    let mut numbers = Numbers { document, values: Vec::new(), is_expected: expected.is_some() };
    let is_too_deep = |literal| nesting(&document.groups, literal).nth(DEEPEST).is_some();
    if !numbers.are_telling((0..claimed.len()).filter(|&at| !claimed[at]))
        || document.literals.iter().any(is_too_deep)
    {
        return Vec::new();
    }
    let value = |at: usize| match claimed[at] {
        true => f64::NAN,
        false => document.literals[at].approximate() * outer_sign(document, at) as f64,
    };
    numbers.values = (0..claimed.len()).map(value).collect();
    let mut layouts = columns::layouts(&numbers);
    layouts.extend(records::layouts(&numbers));
    // A part of a table may be a rule too, as two of three barycentric coordinates are.
    layouts.sort_by_cached_key(|layout| {
        (Reverse(layout.positions().count()), !matches!(layout.shape, Shape::Points(_, true)))
    });

    let judge = verdict::Judge { documents, expected, effort, limits };
    let (mut tables, mut waiting) = (Vec::new(), Vec::new());
    let mut accept = |layout: &Layout, table: CheckedTable, claimed: &mut [bool]| {
        layout.positions().for_each(|at| claimed[at] = true);
        let is_ignored = layout.positions().any(|at| document.is_in_ignored_run(at));
        tables.extend((!is_ignored).then_some(table));
    };
    let is_free = |layout: &Layout, claimed: &[bool]| layout.positions().all(|at| !claimed[at]);
    // First the tables that tell by themselves, and then those that need support.
    let mut is_found = false;
    for layout in &layouts {
        match is_free(layout, claimed).then(|| judge.examine(layout)).flatten() {
            Some(Verdict { table, needs: Support::Nothing }) => {
                accept(layout, table, claimed);
                is_found = true;
            }
            Some(verdict) => waiting.push((layout, verdict)),
            None => {}
        }
    }
    waiting.sort_by_key(|(_, verdict)| verdict.needs);
    for (layout, Verdict { table, needs }) in waiting {
        let is_supported = match needs {
            Support::Expectation => !is_found,
            _ => is_found || expected.is_some(),
        };
        if is_supported && is_free(layout, claimed) {
            accept(layout, table, claimed);
            is_found |= needs == Support::Kin;
        }
    }
    tables
}
