//! What a check found.

mod json;
mod sarif;
mod text;

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use super::literal::Span;
use super::source::{Document, Source};
use crate::base::options::named_choices;
use crate::{Accuracy, Kind, Region, Table};

named_choices!(
    /// How right an entry is.
    Class, "class", {
    /// The true value, rounded at the entry's own length.
    Correct = "correct",
    /// Within 2 units of its last place: truncated or misrounded.
    LastPlace = "last-place",
    /// The table was printed from binary floats, and the entry is within 4 ulp in their type.
    FloatNoise = "float-noise",
    /// Anything else, a missing entry included.
    Wrong = "wrong",
    /// It may be wrong, or may be no part of the table.
    Doubtful = "doubtful",
});

/// An entry that is not correct.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The name of the source.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// Of the literal's first character, counted from 1.
    pub column: usize,
    /// Never [`Class::Correct`].
    pub class: Class,
    /// Such as `node 3`, counted from 1 in the ascending order of the whole rule. The points and
    /// orbits of a cubature rule are counted in the order of the file.
    pub entry: String,
    /// The literal as it stands; empty if the entry is missing.
    pub found: String,
    /// The right literal, in the same style; empty if there should be none.
    pub expected: String,
    /// What seems to have happened, for people to read.
    pub cause: String,
    /// The significant digits that are right.
    pub correct_digits: usize,
    /// The error in ulps of `f64`, or of `f32` if those were compared.
    pub ulps: f64,
    /// Whether this finding fails the check.
    pub is_fault: bool,
    pub(super) document: usize,
    pub(super) edits: Vec<(Span, String)>,
    /// Its digits tell what it stands for, and not only its place.
    pub(super) is_near_miss: bool,
    /// The edits mend a near miss that cannot be meant, or an entry of a rule that was named.
    pub(super) is_safe: bool,
    /// It is no fault now, but would be one once the table's faults are mended.
    pub(super) is_mended_along: bool,
}

impl Finding {
    /// A wrong entry, of which nothing more is known yet.
    pub(super) fn at(document: &Document, index: usize, offset: usize) -> Self {
        let (line, column) = document.locate(offset);
        Self {
            file: document.source.name(),
            line,
            column,
            class: Class::Wrong,
            entry: String::new(),
            found: String::new(),
            expected: String::new(),
            cause: String::new(),
            correct_digits: 0,
            ulps: f64::INFINITY,
            is_fault: true,
            document: index,
            edits: Vec::new(),
            is_near_miss: false,
            is_safe: false,
            is_mended_along: false,
        }
    }

    /// What is only likely changes no file.
    pub(super) fn doubt(&mut self) {
        if self.class == Class::Wrong {
            self.class = Class::Doubtful;
        }
        self.edits.clear();
    }
}

/// Where a table is, and what it was taken for.
#[derive(Clone)]
pub(super) struct Heading {
    pub file: String,
    pub line: usize,
    pub weight: String,
    pub kind: Kind,
    pub n: usize,
    /// The region and the degree of a cubature rule.
    pub cubature: Option<(Region, usize)>,
    pub conventions: Vec<String>,
    pub accuracy: Accuracy,
}

impl Heading {
    /// For a table that is laid out as this one of ours.
    pub fn of(table: &Table, file: String, line: usize) -> Self {
        Self {
            file,
            line,
            weight: table.weight().to_owned(),
            kind: table.kind(),
            n: table.size(),
            cubature: None,
            conventions: Vec::new(),
            accuracy: table.accuracy(),
        }
    }

    pub fn of_cubature(file: String, line: usize, region: Region, n: usize, degree: usize) -> Self {
        Self {
            file,
            line,
            weight: "1".to_owned(),
            kind: Kind::Cubature,
            n,
            cubature: Some((region, degree)),
            conventions: Vec::new(),
            accuracy: Accuracy::Proved,
        }
    }
}

/// A table that was recognised, and how right it is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckedTable {
    /// The name of the source.
    pub file: String,
    /// Of the first entry, counted from 1.
    pub line: usize,
    /// A family, or an expression.
    pub weight: String,
    /// The kind of rule.
    pub kind: Kind,
    /// The number of nodes, or of points, of the whole rule.
    pub n: usize,
    /// The region of a cubature rule.
    pub region: Option<Region>,
    /// The total degree of a cubature rule, once its wrong entries are mended.
    pub degree: Option<usize>,
    /// How the table departs from the rule, such as `half table, on [0,1]`; else `standard`.
    pub convention: String,
    /// The number of literals that were judged.
    pub entries: usize,
    /// The significant digits that are right in the worst entry, last places aside.
    pub correct_digits: usize,
    /// The largest error, in ulps of `f64`. For one of our own tables it is an upper bound. It is
    /// infinite if an entry is missing, or if only the moments of a cubature rule were tried.
    pub worst_ulps: f64,
    /// What the values that the table was compared with rest on.
    pub accuracy: Accuracy,
    /// The entries that are not correct, in the order of the file.
    pub findings: Vec<Finding>,
}

impl CheckedTable {
    pub(super) fn new(heading: Heading, entries: usize) -> Self {
        let Heading { file, line, weight, kind, n, cubature, conventions, accuracy } = heading;
        let (region, degree) = cubature.unzip();
        let convention =
            if conventions.is_empty() { "standard".to_owned() } else { conventions.join(", ") };
        let (correct_digits, worst_ulps, findings) = (0, 0.0, Vec::new());
        Self {
            file,
            line,
            weight,
            kind,
            n,
            region,
            degree,
            convention,
            entries,
            correct_digits,
            worst_ulps,
            accuracy,
            findings,
        }
    }

    /// Such as `legendre gauss, n = 6` or `triangle cubature, n = 7, degree 5`.
    pub(super) fn name(&self) -> String {
        let Self { weight, kind, n, .. } = self;
        match self.region.zip(self.degree) {
            Some((region, degree)) => format!("{region} {kind}, n = {n}, degree {degree}"),
            None => format!("{weight} {kind}, n = {n}"),
        }
    }
}

/// Numbers that were seen and not judged.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unchecked {
    /// The name of the source.
    pub file: String,
    /// Of the first number, counted from 1.
    pub line: usize,
    /// How many numbers there are.
    pub count: usize,
    /// Why, for people to read.
    pub reason: String,
}

/// The result of a check. It prints as a compiler's messages do.
#[derive(Clone)]
pub struct Report {
    pub(super) tables: Vec<CheckedTable>,
    pub(super) unchecked: Vec<Unchecked>,
    /// Those that findings may edit, by the number of their document.
    pub(super) sources: BTreeMap<usize, Source>,
}

impl Report {
    /// The tables, in the order of the files.
    pub fn tables(&self) -> &[CheckedTable] {
        &self.tables
    }

    /// Runs of precise numbers that match no rule, or not the one that was asked for.
    pub fn unchecked(&self) -> &[Unchecked] {
        &self.unchecked
    }

    /// The findings that fail the check.
    pub fn faults(&self) -> impl Iterator<Item = &Finding> {
        self.tables.iter().flat_map(|table| &table.findings).filter(|finding| finding.is_fault)
    }

    /// Whether there is a table, and no fault. Finding nothing is never a pass.
    pub fn passes(&self) -> bool {
        !self.tables.is_empty() && self.faults().next().is_none()
    }

    /// For each source with faults that can be mended safely, its bytes with those literals
    /// rewritten and all else as it was. Nothing is written to disk.
    ///
    /// It is safe to mend the digits of a near miss in a column that is mostly right, and any entry
    /// of a rule that was named by [`Checker::expecting`](super::Checker::expecting) or by the
    /// table's own header.
    pub fn repairs(&self) -> Vec<Repair<'_>> {
        self.repairs_of(|fault| fault.is_safe)
    }

    /// As [`repairs`](Self::repairs), but with every wrong entry mended: also those that only their
    /// place in the table identifies.
    pub fn unsafe_repairs(&self) -> Vec<Repair<'_>> {
        self.repairs_of(|_| true)
    }

    fn repairs_of(&self, is_allowed: fn(&Finding) -> bool) -> Vec<Repair<'_>> {
        let is_mended = |finding: &Finding| {
            finding.is_fault && !finding.edits.is_empty() && is_allowed(finding)
        };
        let tables = self.tables.iter().filter(|table| table.findings.iter().any(is_mended));
        let findings = tables.flat_map(|table| &table.findings);
        let mut mended: Vec<&Finding> =
            findings.filter(|f| is_mended(f) || f.is_mended_along).collect();
        mended.sort_by_key(|finding| finding.document);
        let repair = |findings: &[&Finding]| {
            let source = self.sources.get(&findings[0].document)?;
            let bytes = source.edited(findings.iter().flat_map(|finding| &finding.edits).collect());
            Some(Repair { path: &source.path, bytes, literals: findings.len() })
        };
        mended.chunk_by(|a, b| a.document == b.document).filter_map(repair).collect()
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut report = f.debug_struct("Report");
        report
            .field("tables", &self.tables)
            .field("unchecked", &self.unchecked)
            .finish_non_exhaustive()
    }
}

/// The mended content of one source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repair<'a> {
    /// The path or name of the source.
    pub path: &'a Path,
    /// The whole file, in its own encoding.
    pub bytes: Vec<u8>,
    /// How many literals were rewritten.
    pub literals: usize,
}
