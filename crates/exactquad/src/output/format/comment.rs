//! Header fields as comments. Users' text in them stays text.

use std::fmt::{self, Formatter};

use super::header::{Field, REQUEST};
use crate::base::words::on_one_line;

/// How a format writes a comment line.
#[derive(Clone, Copy)]
pub(super) struct Comment {
    pub marker: &'static str,
    /// Whether two characters would mean something to the format's readers if they were adjacent.
    pub must_part: fn(char, char) -> bool,
}

impl Comment {
    pub const HASH: Self = Self::plain("#");
    pub const PERCENT: Self = Self::plain("%");

    /// A spreadsheet knows no comments: it starts a cell after each delimiter, and may run it.
    pub const CSV: Self = Self {
        marker: "#",
        must_part: |left, right| ",;".contains(left) && "=+-@\"".contains(right),
    };

    /// A comment that only the end of the line ends.
    pub const fn plain(marker: &'static str) -> Self {
        Self { marker, must_part: |_, _| false }
    }

    pub fn write(self, f: &mut Formatter, fields: &[Field]) -> fmt::Result {
        for (name, value) in fields {
            // A shell drops an empty pair of quotes, so the command keeps its meaning.
            let wedge = if *name == REQUEST { "''" } else { " " };
            writeln!(f, "{} {name}: {}", self.marker, self.defused(value, wedge))?;
        }
        Ok(())
    }

    fn defused(self, text: &str, wedge: &str) -> String {
        let mut safe = String::with_capacity(text.len());
        for next in on_one_line(text).chars() {
            if safe.chars().next_back().is_some_and(|last| (self.must_part)(last, next)) {
                safe.push_str(wedge);
            }
            safe.push(next);
        }
        // A final backslash would draw the next line into the comment.
        if safe.trim_end().ends_with('\\') {
            safe.push('.');
        }
        safe
    }
}
