//! The report as a compiler's messages.

use std::fmt::{self, Display, Formatter};

use super::{CheckedTable, Class, Finding, Report};
use crate::Accuracy;
use crate::base::words::{counted, on_one_line};

/// Longer literals are wrapped, and only the line with the first wrong digit is marked.
const MARKED_WIDTH: usize = 72;
const MARKED_MARGIN: usize = 24;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for table in &self.tables {
            for fault in table.findings.iter().filter(|finding| finding.is_fault) {
                write!(f, "{fault}")?;
            }
            writeln!(f, "{table}")?;
        }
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
        let Self { line, kind, n, .. } = self;
        write!(
            f,
            "{}:{line}: {} {kind}, n = {n}",
            on_one_line(&self.file),
            on_one_line(&self.weight)
        )?;
        if self.convention != "standard" {
            write!(f, " ({})", self.convention)?;
        }
        write!(f, ": {}", counted(self.entries, "entry", "entries"))?;
        for class in [Class::Wrong, Class::FloatNoise, Class::LastPlace] {
            match self.findings.iter().filter(|finding| finding.class == class).count() {
                0 => {}
                count => write!(f, ", {count} {class}")?,
            }
        }
        f.write_str(if self.findings.is_empty() { ", all correct" } else { "" })?;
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
