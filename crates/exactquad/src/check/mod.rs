//! Finds the quadrature tables in any source file, and the wrong digits in them.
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
mod constant;
mod find;
mod judge;
mod listed;
mod literal;
mod own;
mod prove;
mod report;
mod scan;
mod source;
mod unchecked;

use std::collections::HashSet;

use self::asked::Asked;
pub use self::compare::{Number, assert_within_ulps, compare};
use self::find::{Found, Readings};
pub use self::report::{CheckedTable, Class, Finding, Repair, Report, Unchecked};
use self::source::Document;
pub use self::source::Source;
use crate::{Limits, Request, Result};

/// Checks the tables in some files. The nodes may be in one file and the weights in another.
#[derive(Default)]
#[must_use]
pub struct Checker {
    asked: Option<Asked>,
    min_digits: Option<usize>,
    strict: bool,
    limits: Limits,
    /// Those that may hold a table. For each, which of its literals belong to one.
    documents: Vec<Document>,
    claimed: Vec<Vec<bool>>,
    readings: Vec<Readings>,
    /// With the index of their document.
    tables: Vec<(usize, CheckedTable)>,
    unchecked: Vec<Unchecked>,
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
        let own = own::check(&self.documents, &mut claimed, asked, &self.limits);
        let own = own.inspect_err(|_| self.documents.truncate(index))?;
        let document = &self.documents[index];
        let readings = find::search(index, &document.literals, &claimed, asked);
        if own.is_empty() && readings.is_empty() && asked.is_none() {
            self.unchecked.extend(unchecked::runs(document, &claimed));
            self.documents.pop();
            return Ok(());
        }
        self.tables.extend(own.into_iter().map(|table| (index, table)));
        self.readings.extend(readings);
        self.claimed.push(claimed);
        Ok(())
    }

    /// Judges all that was found.
    pub fn finish(mut self) -> Result<Report> {
        let readings = std::mem::take(&mut self.readings);
        let mut found =
            find::tables(&self.documents, readings, &mut self.claimed, self.asked.as_ref());
        if let Some(asked) = self.asked.take() {
            found = self.keep_asked(found, &asked)?;
        }
        let judged = prove::tables(&self.documents, &found, &self.limits)?;
        self.tables.extend(found.iter().map(|table| table.head().document).zip(judged));
        self.tables.sort_by_key(|(document, table)| (*document, table.line));
        let mut tables: Vec<CheckedTable> =
            self.tables.into_iter().map(|(_, table)| table).collect();
        for finding in tables.iter_mut().flat_map(|table| &mut table.findings) {
            let has_enough = self.min_digits.is_some_and(|digits| finding.correct_digits >= digits);
            finding.is_fault = self.strict || finding.class == Class::Wrong && !has_enough;
        }
        for (document, claimed) in self.documents.iter().zip(&self.claimed) {
            self.unchecked.extend(unchecked::runs(document, claimed));
        }
        self.unchecked.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
        let sources = self.documents.into_iter().map(|document| document.source).collect();
        Ok(Report { tables, unchecked: self.unchecked, sources })
    }

    /// The tables of the rule that was asked for, and those that stand in its place.
    fn keep_asked(&mut self, found: Vec<Found>, asked: &Asked) -> Result<Vec<Found>> {
        let (mut kept, others): (Vec<Found>, Vec<Found>) =
            found.into_iter().partition(|table| asked.covers(table.rule()));
        let mut present = vec![HashSet::new(); self.documents.len()];
        for strand in kept.iter().flat_map(Found::strands).filter(|s| !s.column.rule.is_embedded) {
            present[strand.document].insert(strand.column.rule.n());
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
