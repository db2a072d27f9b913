//! The report as a compiler's messages.

use std::collections::HashSet;
use std::fmt::{self, Display, Formatter};

use super::{CheckedTable, Class, Finding, Report};
use crate::Accuracy;
use crate::base::words::{counted, on_one_line};

/// Longer literals are wrapped, and only the line with the first wrong digit is marked.
const MARKED_WIDTH: usize = 72;
const MARKED_MARGIN: usize = 24;

/// So many inexact entries of one table are shown each by itself; of more, `EXAMPLES` are.
const MOST_SHOWN: usize = 5;
const EXAMPLES: usize = 3;

impl Report {
    /// The faults with their tables, and one line that sums up the rest: the report for a tree.
    pub fn brief(&self) -> String {
        let is_faulty =
            |table: &&CheckedTable| table.findings.iter().any(|finding| finding.is_fault);
        let mut text: String =
            self.tables.iter().filter(is_faulty).map(|table| Details(table).to_string()).collect();
        let files: HashSet<&str> = self.tables.iter().map(|table| &*table.file).collect();
        let findings = self.tables.iter().flat_map(|table| &table.findings);
        let doubtful = findings.filter(|f| f.class == Class::Doubtful && !f.is_fault).count();
        let faults = match self.faults().count() {
            0 => "no fault".to_owned(),
            count => counted(count, "fault", "faults"),
        };
        let (tables, files) =
            (counted(self.tables.len(), "table", "tables"), counted(files.len(), "file", "files"));
        text += &format!("{tables} in {files}: {faults}");
        if doubtful > 0 {
            text += &format!(", {}", counted(doubtful, "doubtful entry", "doubtful entries"));
        }
        if !self.unchecked.is_empty() {
            text += &format!(
                "; {} not checked",
                counted(self.unchecked.len(), "run of numbers", "runs of numbers")
            );
        }
        text + "\n"
    }
}

/// A table's faults and doubts, and then its own line.
struct Details<'a>(&'a CheckedTable);

impl Display for Details<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let shown = self.0.findings.iter().filter(|f| f.is_fault || f.class == Class::Doubtful);
        let (mut inexact, others): (Vec<&Finding>, Vec<&Finding>) =
            shown.clone().partition(|finding| {
                let is_doubtful = finding.class == Class::Doubtful;
                finding.correct_digits > 0
                    && (finding.is_near_miss || finding.is_safe || is_doubtful)
            });
        if inexact.len() <= MOST_SHOWN {
            shown.into_iter().try_for_each(|finding| write!(f, "{finding}"))?;
            return writeln!(f, "{}", self.0);
        }
        let (Finding { file, line, column, .. }, count) = (inexact[0], inexact.len());
        inexact.sort_by_key(|finding| (finding.class != Class::Wrong, finding.correct_digits));
        let (file, class) = (on_one_line(file), inexact[0].class);
        writeln!(
            f,
            "{file}:{line}:{column}: {class}: {count} entries are inexact; the worst are these"
        )?;
        for finding in &inexact[..EXAMPLES] {
            writeln!(f, "  line {}: {}: {}", finding.line, finding.entry, finding.cause)?;
            finding.write_values(f)?;
        }
        others.into_iter().try_for_each(|finding| write!(f, "{finding}"))?;
        writeln!(f, "{}", self.0)
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.tables.iter().try_for_each(|table| Details(table).fmt(f))?;
        for run in &self.unchecked {
            let numbers = counted(run.count, "number", "numbers");
            writeln!(f, "{}:{}: {numbers} {}", on_one_line(&run.file), run.line, run.reason)?;
        }
        Ok(())
    }
}

/// Several lines, each with its end.
impl Display for Finding {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { line, column, class, entry, cause, .. } = self;
        writeln!(f, "{}:{line}:{column}: {class}: {entry}: {cause}", on_one_line(&self.file))?;
        self.write_values(f)
    }
}

impl Finding {
    fn write_values(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (found, expected) = (on_one_line(&self.found), on_one_line(&self.expected));
        let same = found.chars().zip(expected.chars()).take_while(|(a, b)| a == b).count();
        if !found.is_empty() {
            let skipped = if same > MARKED_WIDTH { same - MARKED_MARGIN } else { 0 };
            let shown: String =
                found.chars().skip(skipped).take(MARKED_WIDTH + MARKED_MARGIN).collect();
            let cut = |is_cut: bool| if is_cut { "..." } else { "" };
            let (head, tail) = (cut(skipped > 0), cut(!found.ends_with(&shown)));
            writeln!(f, "     found {head}{shown}{tail}")?;
            writeln!(f, "           {:indent$}^", "", indent = head.len() + same - skipped)?;
        }
        if !expected.is_empty() {
            writeln!(f, "  expected {expected}")?;
        }
        Ok(())
    }
}

/// One line, without its end.
impl Display for CheckedTable {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", on_one_line(&self.file), self.line, on_one_line(&self.name()))?;
        if self.convention != "standard" {
            write!(f, " ({})", self.convention)?;
        }
        write!(f, ": {}", counted(self.entries, "entry", "entries"))?;
        for class in [Class::Wrong, Class::Doubtful, Class::FloatNoise, Class::LastPlace] {
            match self.findings.iter().filter(|finding| finding.class == class).count() {
                0 => {}
                count => write!(f, ", {count} {class}")?,
            }
        }
        let is_judged = self.worst_ulps.is_finite() || self.region.is_none();
        f.write_str(if self.findings.is_empty() && is_judged { ", all correct" } else { "" })?;
        write!(f, "; {}", counted(self.correct_digits, "correct digit", "correct digits"))?;
        match self.worst_ulps {
            f64::INFINITY => Ok(()),
            ..0.01 => f.write_str(", worst error below 0.01 ulp"),
            ulps @ ..10.0 => write!(f, ", worst error {ulps:.2} ulp"),
            ulps @ ..1e4 => write!(f, ", worst error {ulps:.0} ulp"),
            ulps => write!(f, ", worst error {ulps:.1e} ulp"),
        }?;
        f.write_str(if self.accuracy == Accuracy::Proved {
            ""
        } else {
            "; against estimated values"
        })
    }
}
