//! Whether a layout is a rule, and which of its entries may be called wrong.
//!
//! Evidence is counted in digits, as for rules in one dimension. Each moment equation that holds,
//! and that neither symmetry nor a mended entry made hold, is worth the table's digits up to `MOST`.

use std::cell::LazyCell;

use exactquad_eigen::Ball;

use super::pieces::LARGEST_ENTRY;
use super::printed::Printed;
use super::{Expected, Layout, Shape};
use crate::check::find;
use crate::check::judge::{self, Claim, Mark, Standard};
use crate::check::literal::{Form, Signed};
use crate::check::report::{CheckedTable, Class, Finding, Heading};
use crate::check::source::Document;
use crate::cubature::defence;
use crate::cubature::element::{Element, to_f64};
use crate::cubature::identify::{Identified, identify};
use crate::cubature::nearest::{Given, Nearest, nearest};
use crate::cubature::pattern;
use crate::{Accuracy, Limits, Region};

/// The most that one equation is worth: the search allows for a slip in the later digits.
const MOST: f64 = 6.0;
/// The worth of a value that is no short fraction; of `--region`, `--degree`, or another table in the
/// file; and what it costs to choose the types of orbits.
const IRRATIONAL: f64 = 6.0;
const KIN: f64 = 6.0;
const TYPES: f64 = 6.0;
/// What a table needs in order to be named; to have a near miss or a sign called wrong; and to have
/// an entry called wrong that only its place identifies.
const TO_NAME: f64 = 8.0;
const TO_ACCUSE_NEAR_MISS: f64 = 12.0;
const TO_ACCUSE: f64 = 24.0;
/// A fraction is short up to this denominator.
const SHORT_DENOMINATOR: i64 = 100;

/// A rule is proved if it has at most so many unknowns, which takes about a second; or, if it seems
/// to be at fault, as many as Lebedev's largest, which takes a minute.
const MOST_UNKNOWNS: [usize; 2] = [128, 600];
/// The digits in which the moments show a slip in `f64`; and those that they show to be right in a
/// table that is not right to its last.
const UNPROVED_DIGITS: [usize; 2] = [11, 5];

/// How large a rule is proved.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::check) enum Effort {
    Usual,
    /// As large as if it seemed to be at fault.
    Full,
}

impl Effort {
    pub fn nearest(self, found: &Identified, given: &[Given], limits: &Limits) -> Option<Nearest> {
        let most = MOST_UNKNOWNS[usize::from(self == Self::Full || !found.seems_faultless())];
        (found.unknowns() <= most).then(|| nearest(found, given, limits))?
    }
}

/// What may be called wrong.
pub(in crate::check) enum Accusation {
    /// For each given number, whether it may.
    Entries(Vec<bool>),
    /// No exact rule lies within the digits, but in a family no one entry need be to blame.
    Table,
}

impl Accusation {
    /// A table that meets the moment equations as well as its digits allow is a valid rule, though its
    /// entries may be far from the exact ones. In it, only a plain slip in a unique rule is wrong.
    pub fn new(rows: &[Vec<Ball>], given: &[Given], found: &Identified, nearest: &Nearest) -> Self {
        let fails = LazyCell::new(|| {
            // An orbit may have been made without its wrong parameter.
            given.iter().any(|given| !given.value.overlaps(&given.among(rows)))
                || defence::fails(rows, &found.element, &found.total, found.degree)
        });
        let is_off = |given: &Given| !given.value.overlaps(&given.among(&nearest.rows));
        let off: Vec<bool> = given.iter().map(is_off).collect();
        let is_unique = nearest.is_isolated && nearest.accuracy == Accuracy::Proved;
        match () {
            () if !off.contains(&true) || is_unique && off == nearest.outliers => {
                Self::Entries(off)
            }
            () if !*fails => Self::Entries(vec![false; off.len()]),
            () if nearest.outliers.contains(&true) => Self::Entries(nearest.outliers.clone()),
            () if is_unique => Self::Entries(off),
            () => Self::Table,
        }
    }
}

/// A fault of a whole table in the last document, unless a comment leaves out its first entry, which
/// is at `offset`.
pub(in crate::check) fn table_fault(
    documents: &[Document],
    offset: usize,
    cause: String,
) -> Option<Finding> {
    let (index, document) = (documents.len() - 1, &documents[documents.len() - 1]);
    let first = document.literals.partition_point(|literal| (literal.span.start as usize) < offset);
    let is_heeded = first == document.literals.len() || !document.is_ignored(first);
    is_heeded.then(|| Finding {
        entry: "table".to_owned(),
        cause,
        ..Finding::at(document, index, offset)
    })
}

/// A table of which only the moments were tried.
pub(in crate::check) fn unproved(
    mut heading: Heading,
    entries: usize,
    digits: usize,
) -> CheckedTable {
    heading.conventions.push("moments only".to_owned());
    let table = CheckedTable::new(Heading { accuracy: Accuracy::Estimated, ..heading }, entries);
    CheckedTable {
        correct_digits: digits.min(UNPROVED_DIGITS[0]),
        worst_ulps: f64::INFINITY,
        ..table
    }
}

/// What a table needs besides its own evidence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Support {
    Nothing,
    /// Another table in its file, or the user's word that there is one.
    Kin,
    /// That word, and no better table in its file: it is of degree 1, or wastes points.
    Expectation,
}

pub(super) struct Verdict {
    pub table: CheckedTable,
    pub needs: Support,
}

pub(super) struct Judge<'a> {
    pub documents: &'a [Document],
    pub expected: Expected,
    pub effort: Effort,
    pub limits: &'a Limits,
}

/// A layout with the rule that it seems to be.
struct Case<'a> {
    layout: &'a Layout,
    positions: Vec<usize>,
    printed: Printed,
    found: Identified,
}

impl Case<'_> {
    /// Whether it has no more points or orbits than a rule of its degree may need. The cells of a mesh
    /// integrate low degrees too.
    fn is_economical(&self) -> bool {
        let (region, nodes) = (self.found.element.region, self.found.degree + 1);
        match self.layout.shape {
            Shape::Orbits(..) => !self.found.is_wasteful(),
            _ if region == Region::Sphere => self.found.size() <= 2 * nodes * nodes,
            _ => self.found.size() <= nodes.pow(region.dimension() as u32),
        }
    }

    /// The rule's value for a given number, as far as `f64` tells.
    fn value(&self, given: &Given) -> f64 {
        self.found.value(given.row, given.column) * given.times as f64
    }

    fn evidence(&self) -> f64 {
        let is_irrational = |given: &Given| {
            let (value, slack) = (self.value(given), given.value.radius().to_float().to_f64());
            let slack = slack.max(super::SMALL_SLIP * super::SMALL_SLIP);
            let is_multiple =
                |below: f64| (value * below - (value * below).round()).abs() <= below * slack;
            (value - given.value.mid().to_f64()).abs() <= super::SMALL_SLIP
                && !(1..=SHORT_DENOMINATOR).any(|below| is_multiple(below as f64))
        };
        self.found.equations as f64 * f64::from(self.printed.digits).min(MOST)
            + if self.printed.given.iter().any(is_irrational) { IRRATIONAL } else { 0.0 }
            - if matches!(self.layout.shape, Shape::Orbits(..)) { TYPES } else { 0.0 }
    }

    fn conventions(&self) -> Vec<String> {
        let Identified { element, total, .. } = &self.found;
        let is_standard = Element::all(element.region)
            .next()
            .is_some_and(|first| first.description == element.description);
        let mut conventions = match &self.layout.shape {
            Shape::Orbits(choice, _) if choice.is_per_orbit => {
                vec!["orbits with their whole weights".to_owned()]
            }
            Shape::Orbits(..) => vec!["orbits".to_owned()],
            Shape::Points(..) if is_standard => Vec::new(),
            Shape::Points(..) => vec![element.description.to_owned()],
        };
        conventions.extend((*total != element.volume).then(|| format!("mass {total}")));
        conventions
    }
}

impl Judge<'_> {
    fn document(&self) -> &Document {
        &self.documents[self.documents.len() - 1]
    }

    fn identify(&self, layout: &Layout, printed: &Printed) -> Option<Identified> {
        let elements = match &layout.shape {
            Shape::Points(elements, _) => elements.clone(),
            Shape::Orbits(choice, _) => vec![pattern::element(choice.region)],
        };
        let (wanted, others): (Vec<_>, Vec<_>) =
            elements.into_iter().partition(|element| self.expected.region == Some(element.region));
        let mut lists = [wanted, others].into_iter().filter(|elements| !elements.is_empty());
        lists.find_map(|elements| {
            let found = identify(&printed.rows, &elements, self.limits);
            if printed.mended.is_empty() || found.as_ref().is_some_and(|found| !found.is_wasteful())
            {
                return found;
            }
            // On the sphere a parameter moves two coordinates, and the survey tries only one at a time.
            let mut rows = printed.rows.clone();
            printed.mended.iter().for_each(|(row, entries)| rows[*row] = entries.clone());
            identify(&rows, &elements, self.limits)?.after_mending(1)
        })
    }

    pub fn examine(&self, layout: &Layout) -> Option<Verdict> {
        let printed = Printed::new(self.document(), layout)?;
        // Any huge sum of weights passes for a whole number.
        let found = self
            .identify(layout, &printed)
            .filter(|found| to_f64(&found.total) <= LARGEST_ENTRY)?;
        let case = Case { layout, positions: layout.positions().collect(), printed, found };
        let Case { printed, found, .. } = &case;
        let is_list = matches!(layout.shape, Shape::Points(..));
        let is_rule = case.is_economical() && found.degree >= 2 && found.equations >= 2;
        let stands = match self.expected.is_some() {
            true => is_rule || is_list && !found.is_mended,
            false => is_rule && !(is_list && found.is_tensor_product()),
        };
        // Any call with two fractions may pass for one orbit, and any array for some table's weights.
        let evidence = case.evidence();
        let kin = |needed: f64| {
            if (is_list || layout.records.len() > 1) && needed < TO_ACCUSE { KIN } else { 0.0 }
        };
        if !stands || evidence + kin(TO_NAME) < TO_NAME {
            return None;
        }

        let first = case.positions.iter().copied().min()?;
        let heading = Heading {
            conventions: case.conventions(),
            ..Heading::of_cubature(
                self.document().source.name(),
                self.document().line_of(first),
                found.element.region,
                found.size(),
                found.degree,
            )
        };
        let nearest =
            is_rule.then(|| self.effort.nearest(found, &printed.given, self.limits)).flatten();
        let (mut table, needed) = match &nearest {
            Some(nearest) => self.judge(&case, nearest, heading)?,
            None => self.estimate(&case, heading),
        };
        if let Some(mut fault) = self.expected.degree_fault(self.documents, first, found.degree) {
            let rows = nearest.as_ref().map_or(&printed.rows, |nearest| &nearest.rows);
            let mut higher = (found.degree + 1..=self.expected.degree?).take(2);
            if !higher.any(|degree| defence::fails(rows, &found.element, &found.total, degree)) {
                fault.doubt();
            }
            table.findings.insert(0, fault);
        }
        let needs = match () {
            () if evidence + kin(needed) < needed => return None,
            () if !is_rule => Support::Expectation,
            () if evidence < needed => Support::Kin,
            () => Support::Nothing,
        };
        Some(Verdict { table, needs })
    }

    fn claim(&self, case: &Case, index: usize, truth: Ball, mark: Mark) -> Claim {
        let (position, label) = (case.positions[index], case.printed.labels[index]);
        Claim { document: self.documents.len() - 1, position, label, truth, mark }
    }

    /// The table against the nearest exact rule, and the evidence that this needs.
    fn judge(
        &self,
        case: &Case,
        nearest: &Nearest,
        heading: Heading,
    ) -> Option<(CheckedTable, f64)> {
        let (Printed { rows, given, .. }, document) = (&case.printed, self.document());
        let accusation = Accusation::new(rows, given, &case.found, nearest);
        let (mut claims, mut needed) = (Vec::new(), TO_NAME);
        for (index, given) in given.iter().enumerate() {
            let (truth, at) = (given.among(&nearest.rows), case.positions[index]);
            let (mark, bar) = match &accusation {
                Accusation::Table => (Mark::Doubtful, TO_ACCUSE_NEAR_MISS),
                Accusation::Entries(accused) if !accused[index] => (Mark::Doubtful, TO_NAME),
                _ if is_near_miss(document, at, given, &truth) => (Mark::None, TO_ACCUSE_NEAR_MISS),
                // The rest of its formula may account for it.
                _ if document.literals[at].is_operand => return None,
                _ if given.value.overlaps(&-&truth) => (Mark::Placed, TO_ACCUSE_NEAR_MISS),
                _ => (Mark::Placed, TO_ACCUSE),
            };
            claims.push(self.claim(case, index, truth, mark));
            needed = needed.max(bar);
        }
        let heading = Heading { accuracy: nearest.accuracy, ..heading };
        let mut table = judge::judge(self.documents, heading, &claims, &[], Standard::OwnLength);
        if !nearest.is_isolated {
            // They may be the correct roundings of another rule of the family.
            table
                .findings
                .retain(|finding| matches!(finding.class, Class::Wrong | Class::Doubtful));
        }
        if matches!(&accusation, Accusation::Entries(accused) if !accused.contains(&true)) {
            for finding in table.findings.iter_mut().filter(|f| f.class == Class::Doubtful) {
                finding.cause += ", but the moments hold as well as the digits allow";
            }
        }
        if matches!(accusation, Accusation::Table) {
            let (correct_digits, first) =
                (table.correct_digits, case.positions.iter().copied().min()?);
            let first = document.literals[first].span.start as usize;
            let cause = format!(
                "no exact rule lies within its digits; the nearest shares {correct_digits}"
            );
            let fault = table_fault(self.documents, first, cause);
            table.findings.splice(..0, fault.map(|fault| Finding { correct_digits, ..fault }));
        }
        Some((table, needed))
    }

    /// The same without an exact rule, so nothing is called wrong.
    fn estimate(&self, case: &Case, heading: Heading) -> (CheckedTable, f64) {
        let digits = UNPROVED_DIGITS[usize::from(!case.found.seems_faultless())];
        let mut table = unproved(
            heading.clone(),
            case.positions.len(),
            digits.min(case.printed.digits as usize),
        );
        let claim = |(index, given): (usize, &Given)| {
            let truth = Ball::with_val(given.value.precision(), case.value(given));
            let is_mended = (case.value(given) - given.value.mid().to_f64()).abs() > super::TIE[1];
            is_mended.then(|| self.claim(case, index, truth, Mark::Doubtful))
        };
        let claims: Vec<Claim> = case.printed.given.iter().enumerate().filter_map(claim).collect();
        table.findings =
            judge::judge(self.documents, heading, &claims, &[], Standard::OwnLength).findings;
        table.findings.retain(|finding| finding.class == Class::Doubtful);
        table.correct_digits =
            table.findings.iter().map(|f| f.correct_digits).fold(table.correct_digits, usize::min);
        (table, if claims.is_empty() { TO_NAME } else { TO_ACCUSE })
    }
}

/// Whether the entry is an attempt at its true value: a near miss as in one dimension, or a short
/// number, such as -0.5635, with just one digit wrong.
fn is_near_miss(document: &Document, position: usize, given: &Given, truth: &Ball) -> bool {
    let literal = &document.literals[position];
    let has_one_wrong_digit = || {
        let count = (&truth.abs() / &literal.unit(truth.precision())).mid().to_integer();
        let [found, right] = [literal.count(&document.view), count.unwrap_or_default()]
            .map(|count| count.to_string());
        let mut pairs = found.bytes().zip(right.bytes());
        found.len() == right.len()
            && pairs.next().is_some_and(|(a, b)| a == b)
            && pairs.filter(|(a, b)| a != b).count() == 1
    };
    let is_tiny = || given.value.mid().to_f64().abs() < super::TIE[1];
    match truth.may_be_zero() {
        true => is_tiny(),
        false if given.value.is_negative() != truth.is_negative() => false,
        false => {
            find::is_attempt(document, position, Signed::of(truth))
                || literal.is_precise && literal.form == Form::Decimal && has_one_wrong_digit()
        }
    }
}
