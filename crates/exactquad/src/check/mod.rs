//! Finds the quadrature and cubature tables in any source file, and the wrong digits in them.
//!
//! A [`Checker`] takes files as they stand, and names the rules in them by their values. For the
//! tests of a library that computes rules, there are [`compare`] and [`assert_within_ulps`].
//!
//! ```
//! use exactquad::check::{Checker, Source};
//!
//! let code = "double x[] = {0.339981043584856, 0.861136315194053};
//!             double w[] = {0.652145154862546, 0.347854845137454};";
//! let mut checker = Checker::new();
//! checker.add(Source::from_text("gauss.c", code)?)?;
//! let report = checker.finish()?;
//!
//! assert_eq!((report.tables()[0].n, &*report.tables()[0].convention), (4, "half table"));
//! let fault = report.faults().next().unwrap();
//! assert_eq!((&*fault.expected, &*fault.cause), ("0.861136311594053", "two digits are swapped"));
//! # Ok::<(), exactquad::Error>(())
//! ```

mod align;
mod asked;
mod catalogue;
mod compare;
mod cubature;
mod find;
mod judge;
mod listed;
mod lists;
mod literal;
mod own;
mod prove;
mod report;
mod scan;
mod source;
mod unchecked;

use std::collections::{BTreeMap, HashSet};

use self::asked::Asked;
pub use self::compare::{Number, assert_within_ulps, compare};
use self::cubature::{Effort, Expected};
use self::find::{Found, Matched};
pub use self::report::{CheckedTable, Class, Finding, Repair, Report, Unchecked};
use self::source::Document;
pub use self::source::Source;
use crate::{Error, Limits, Region, Request, Result};

/// The files that may hold tables wait for one another, since nodes and weights may stand in two.
/// Past so many bytes they are judged and let go, so that memory does not grow with a tree.
const MOST_WAITING: usize = 32 << 20;

/// Checks the tables in some files. The nodes may be in one file and the weights in another.
#[derive(Default)]
#[must_use]
pub struct Checker {
    asked: Option<Asked>,
    expected: Expected,
    min_digits: Option<usize>,
    strict: bool,
    limits: Limits,
    /// Those that are waiting. For each, which of its literals belong to one.
    documents: Vec<Document>,
    claimed: Vec<Vec<bool>>,
    readings: Vec<Matched>,
    /// With the index of their document.
    tables: Vec<(usize, CheckedTable)>,
    unchecked: Vec<Unchecked>,
    /// What is left of the documents that were let go: their number, tables and sources to mend.
    settled: usize,
    judged: Vec<CheckedTable>,
    sources: BTreeMap<usize, Source>,
    /// From judging those, which is not the fault of the source that was being added.
    failure: Option<Error>,
}

impl std::fmt::Debug for Checker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Checker").finish_non_exhaustive()
    }
}

impl Checker {
    /// A checker that finds and names the usual rules by itself.
    pub fn new() -> Self {
        Self::default()
    }

    /// A checker that expects the rule of this request, in any of these sizes. With no size, here
    /// or in the request, it finds the size. Another rule in its place is a fault.
    pub fn expecting(request: &Request, sizes: &[usize]) -> Result<Self> {
        let asked = Some(Asked::new(request, sizes)?);
        Ok(Self { asked, limits: request.settings.limits.clone(), ..Self::default() })
    }

    /// Expects cubature rules on this region. Rules in one dimension are then not checked, and one on
    /// another region is a fault if its source has none on this one.
    pub fn region(mut self, region: Region) -> Self {
        self.expected.region = Some(region);
        self
    }

    /// Expects cubature rules of at least this total degree. A lower one is a fault.
    ///
    /// ```
    /// use exactquad::Region;
    /// use exactquad::check::{Checker, Source};
    ///
    /// let rows = "0.5 0.0 0.1666666667\n0.5 0.5 0.1666666667\n0.0 0.5 0.1666666667\n";
    /// let mut checker = Checker::new().region(Region::Triangle).degree(3);
    /// checker.add(Source::from_text("midpoints.txt", rows)?)?;
    /// let report = checker.finish()?;
    /// assert_eq!((report.tables()[0].degree, report.passes()), (Some(2), false));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn degree(mut self, degree: usize) -> Self {
        self.expected.degree = Some(degree);
        self
    }

    /// A wrong entry is a fault only if fewer of its digits than this are right.
    pub fn min_digits(mut self, digits: usize) -> Self {
        self.min_digits = Some(digits);
        self
    }

    /// Every entry that is not correct is a fault.
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Replaces the limits, which also bind the requests that files carry.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Searches one more source. After an error the checker is as it was before.
    pub fn add(&mut self, source: Source) -> Result<()> {
        let (index, asked) = (self.documents.len(), self.asked.as_ref());
        self.documents.push(Document::scan(source, &self.limits)?);
        let mut claimed = vec![false; self.documents[index].literals.len()];
        let own = own::check(&self.documents, &mut claimed, asked, self.expected, &self.limits);
        let mut tables = own.inspect_err(|_| self.documents.truncate(index))?;
        if asked.is_none() || self.expected.is_some() {
            let effort = if self.strict { Effort::Full } else { Effort::Usual };
            let (documents, limits) = (&self.documents, &self.limits);
            tables.extend(cubature::check(documents, &mut claimed, self.expected, effort, limits));
            self.unchecked.extend(self.expected.sift(documents, &mut tables));
        }
        let document = &self.documents[index];
        let readings = find::search(document, index, &claimed, asked);
        if tables.is_empty() && readings.is_empty() && asked.is_none() {
            self.unchecked.extend(unchecked::runs(document, &claimed));
            self.documents.pop();
            return Ok(());
        }
        self.tables.extend(tables.into_iter().map(|table| (index, table)));
        self.readings.extend(readings);
        self.claimed.push(claimed);
        if self.documents.iter().map(Document::memory).sum::<usize>() > MOST_WAITING {
            self.settle();
        }
        Ok(())
    }

    /// Judges all that was found.
    pub fn finish(mut self) -> Result<Report> {
        self.settle();
        self.unchecked.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
        let report =
            Report { tables: self.judged, unchecked: self.unchecked, sources: self.sources };
        self.failure.map_or(Ok(report), Err)
    }

    /// Judges the waiting documents, and keeps of them only what the report needs.
    fn settle(&mut self) {
        if let Err(error) = self.judge_waiting() {
            self.failure.get_or_insert(error);
        }
        self.tables.sort_by_key(|(document, table)| (*document, table.line));
        let mut to_mend = HashSet::new();
        for (_, mut table) in self.tables.drain(..) {
            let is_named = self.asked.is_some() && table.region.is_none();
            for finding in &mut table.findings {
                let has_enough =
                    self.min_digits.is_some_and(|digits| finding.correct_digits >= digits);
                let is_wrong =
                    finding.class == Class::Wrong || finding.class == Class::Doubtful && is_named;
                finding.is_fault = self.strict || is_wrong && !has_enough;
                finding.is_safe |= is_named;
                to_mend.extend(
                    (finding.is_fault || finding.is_mended_along).then_some(finding.document),
                );
                finding.document += self.settled;
            }
            self.judged.push(table);
        }
        let (first, waiting) = (self.settled, self.documents.drain(..).zip(self.claimed.drain(..)));
        for (index, (document, claimed)) in waiting.enumerate() {
            self.unchecked.extend(unchecked::runs(&document, &claimed));
            self.sources
                .extend(to_mend.contains(&index).then_some((first + index, document.source)));
            self.settled += 1;
        }
    }

    fn judge_waiting(&mut self) -> Result<()> {
        let readings = std::mem::take(&mut self.readings);
        let mut found =
            find::tables(&self.documents, readings, &mut self.claimed, self.asked.as_ref());
        if let Some(asked) = self.asked.take() {
            let kept = self.keep_asked(found, &asked);
            self.asked = Some(asked);
            found = kept?;
        } else if self.expected.is_some() {
            let others =
                found.drain(..).map(|table| unchecked::other_rule(&self.documents, &table));
            self.unchecked.extend(others);
        }
        let judged = prove::tables(&self.documents, &found, &self.limits)?;
        self.tables.extend(found.iter().map(|table| table.head().document).zip(judged));
        Ok(())
    }

    /// The tables of the rule that was asked for, and those that stand in its place.
    fn keep_asked(&mut self, found: Vec<Found>, asked: &Asked) -> Result<Vec<Found>> {
        let (mut kept, others): (Vec<Found>, Vec<Found>) =
            found.into_iter().partition(|table| asked.covers(table.rule()));
        let mut present = vec![HashSet::new(); self.documents.len()];
        for matched in kept.iter().flat_map(Found::columns).filter(|s| !s.column.rule.is_embedded) {
            present[matched.document].insert(matched.column.rule.n());
        }
        for (document, table) in &self.tables {
            present[*document].insert(table.n);
        }
        let has_others: HashSet<usize> = others.iter().map(|table| table.head().document).collect();
        for (index, sizes) in present.iter_mut().enumerate() {
            if asked.is_complex {
                self.release(others.iter().filter(|table| table.head().document == index));
            }
            if sizes.is_empty()
                && (asked.is_complex || !has_others.contains(&index))
                && let Some(table) =
                    listed::check(&self.documents, index, asked, &mut self.claimed[index])?
            {
                sizes.insert(table.n);
                self.tables.push((index, table));
            }
        }
        for table in others {
            let (index, rule) = (table.head().document, table.rule());
            if !asked.is_supplanted_by(&table, &present[index]) {
                self.unchecked.extend(
                    (!asked.is_complex).then(|| unchecked::other_rule(&self.documents, &table)),
                );
            } else if let Some(right) = asked.rule(rule.n()) {
                kept.push(table.recast(&right));
            } else {
                let mut judged =
                    prove::tables(&self.documents, std::slice::from_ref(&table), &self.limits)?;
                for mut judged in judged.drain(..) {
                    judged.findings.insert(0, unchecked::not_asked(&self.documents, &table, asked));
                    self.tables.push((index, judged));
                }
            }
        }
        Ok(kept)
    }

    fn release<'a>(&mut self, tables: impl Iterator<Item = &'a Found>) {
        for (document, position) in tables.flat_map(Found::places) {
            self.claimed[document][position] = false;
        }
    }
}
