//! Rows of cells, in the plainest layout that fits the pages of the class `article`.

use std::fmt::{self, Formatter};

use super::super::comment::Comment;
use super::super::write_joined;
use super::{Cell, width};

// Lengths are in points, and those of `article` at 10 points on letter paper.
const TEXT_WIDTH: f64 = 345.0;
/// With room for a heading and a caption.
const TEXT_HEIGHT: f64 = 480.0;
const INDENT: f64 = 15.0;
/// Both sides of a column.
const COLUMN_GAP: f64 = 12.0;
const LINE_HEIGHT: f64 = 12.0;
/// A fraction with exponents, and the gap above it.
const FRACTION_HEIGHT: f64 = 20.0;
/// Takes a number that is not broken, or the longest power of ten.
const NARROWEST_PARAGRAPH: f64 = 90.0;

/// Keeps fractions, and cells of several lines, apart from those of the next row.
pub(super) const ROW_GAP: &str = "\\noalign{\\smallskip}\n";

pub(in crate::output::format) struct Grid<Rows> {
    /// In math mode.
    pub titles: Vec<String>,
    /// They are gone through twice: to measure, and to write.
    pub rows: Rows,
    /// The `i` of the first row, unless the rows hold their own index.
    pub first_row: Option<usize>,
}

/// What rows of cells need.
#[derive(Default)]
pub(super) struct Survey {
    rows: usize,
    /// Of each column, with every cell on one line.
    widths: Vec<f64>,
    longest_broken: f64,
    pub has_fractions: bool,
    needs_amsmath: bool,
}

impl Survey {
    pub fn of<'a>(titles: &[String], rows: impl Iterator<Item = Vec<Cell<'a>>>) -> Self {
        let widths =
            titles.iter().map(|title| width::terms(title).iter().sum::<f64>().ceil()).collect();
        let mut survey = Self { widths, ..Self::default() };
        for row in rows {
            survey.rows += 1;
            survey.widths.resize(row.len(), 0.0);
            for (cell, widest) in row.iter().zip(&mut survey.widths) {
                *widest = widest.max(cell.width().ceil());
                survey.longest_broken = survey.longest_broken.max(cell.broken_width());
                if let Cell::Formula { math, .. } = cell {
                    survey.has_fractions |= math.contains("\\frac");
                    survey.needs_amsmath |= math.contains("\\operatorname");
                }
            }
        }
        survey
    }

    /// What is left of a line when each cell takes one.
    fn spare_width(&self) -> f64 {
        TEXT_WIDTH - self.widths.iter().map(|width| width + COLUMN_GAP).sum::<f64>()
    }

    /// Whether all is on one page, with `frame` points beside it.
    pub fn fits_a_page(&self, frame: f64) -> bool {
        let height = if self.has_fractions { FRACTION_HEIGHT } else { LINE_HEIGHT };
        self.spare_width() >= frame && self.rows as f64 * height <= TEXT_HEIGHT
    }

    /// The width to which the widest columns must be cut for all to fit a line. `None` if that
    /// leaves too little, or makes a cell taller than a page, which TeX cannot break.
    fn widest_allowed(&self) -> Option<f64> {
        let mut widths = self.widths.clone();
        widths.sort_by(f64::total_cmp);
        let mut left = TEXT_WIDTH - COLUMN_GAP * widths.len() as f64;
        for (index, width) in widths.iter().enumerate() {
            let share = left / (widths.len() - index) as f64;
            if *width > share {
                // Any two lines of a paragraph together are longer than one full line.
                let lines = 2.0 * self.longest_broken / share;
                let height = if self.has_fractions { FRACTION_HEIGHT } else { LINE_HEIGHT };
                return (share >= NARROWEST_PARAGRAPH && lines * height <= TEXT_HEIGHT)
                    .then_some(share);
            }
            left -= width;
        }
        Some(f64::INFINITY)
    }
}

pub(super) fn name_packages(f: &mut Formatter, packages: &[&str]) -> fmt::Result {
    let field = (!packages.is_empty()).then(|| ("packages", packages.join(", ")));
    Comment::PERCENT.write(f, field.as_slice())
}

impl<'a, Rows: Fn() -> All, All: Iterator<Item = Vec<Cell<'a>>>> Grid<Rows> {
    pub fn write(&self, f: &mut Formatter) -> fmt::Result {
        let survey = Survey::of(&self.titles, (self.rows)());
        let (widest, is_long) = (survey.widest_allowed(), !survey.fits_a_page(INDENT));
        let packages = [
            survey.needs_amsmath.then_some("amsmath"),
            (widest.is_some() && is_long).then_some("array, longtable"),
        ];
        name_packages(f, &packages.into_iter().flatten().collect::<Vec<_>>())?;
        match widest {
            Some(widest) => self.table(f, &survey, widest, is_long),
            None => self.paragraphs(f),
        }
    }

    fn table(&self, f: &mut Formatter, survey: &Survey, widest: f64, is_long: bool) -> fmt::Result {
        let environment = if is_long { "longtable" } else { "tabular" };
        // Whole percents, since `check` would take a decimal fraction for an entry.
        let percent = (100.0 * widest / TEXT_WIDTH).floor();
        // With fixed widths, a `longtable` is aligned in the first run of TeX.
        let kind = |width: &f64| match *width > widest {
            true => {
                format!(">{{\\raggedright\\arraybackslash}}p{{\\dimexpr\\linewidth*{percent}/100}}")
            }
            false if is_long => {
                format!(">{{\\raggedleft\\arraybackslash}}p{{\\dimexpr {width}em/10}}")
            }
            false => "r".to_owned(),
        };
        let kinds: String = survey.widths.iter().map(kind).collect();
        writeln!(f, "\\begin{{{environment}}}{{{kinds}}}\n\\hline")?;
        writeln!(f, "${}$ \\\\\n\\hline", self.titles.join("$ & $"))?;
        f.write_str(if is_long { "\\endhead\n" } else { "" })?;
        let gap = if survey.has_fractions || widest.is_finite() { ROW_GAP } else { "" };
        let typeset = |(cell, width): (&Cell, &f64)| match *width > widest {
            true => cell.broken(TEXT_WIDTH * percent / 100.0),
            false => format!("${}$", cell.math()),
        };
        for row in (self.rows)() {
            f.write_str(gap)?;
            write_joined(f, " & ", row.iter().zip(&survey.widths).map(typeset))?;
            f.write_str(" \\\\\n")?;
        }
        writeln!(f, "{gap}\\hline\n\\end{{{environment}}}")
    }

    /// A paragraph for each cell, which may go on over any number of pages.
    fn paragraphs(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str("\\begin{flushleft}\n")?;
        for (index, row) in (self.rows)().enumerate() {
            f.write_str(if index > 0 { "\\medskip\n" } else { "" })?;
            if let Some(first) = self.first_row {
                writeln!(f, "$i$ = {} \\par\\nopagebreak", first + index)?;
            }
            for (title, cell) in self.titles.iter().zip(&row) {
                writeln!(f, "${title}$ = {} \\par", cell.broken(TEXT_WIDTH))?;
            }
        }
        f.write_str("\\end{flushleft}\n")
    }
}
