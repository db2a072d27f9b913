//! Reads the lists of a text, in any language: initialisers, runs of indexed assignments, rows, and
//! the arguments of a run of like calls.
//!
//! An entry of a list is a [`Literal`]: a number, a constant expression such as `-sqrt(3/7)`, or a
//! reference such as `-x[0]`. One that cannot be evaluated is a gap, which keeps its place. The
//! reader knows nothing of quadrature.
//!
//! ```text
//! add(Point(0.5, a), 1/6);     list     0.5  gap  1/6  0.25  0.25  1/3
//! add(Point(0.25, 0.25), 1/3); groups   add( Point( 0.5 gap ) 1/6 ), add( Point( 0.25 0.25 ) 1/3 )
//! ```

mod clause;
mod constant;
mod expression;
mod reader;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(super) use self::expression::Expression;
use super::literal::{Literal, Span};
use super::scan::number::Style;
use super::scan::{self, Language};
use super::source::Source;
use crate::{Error, Limits, Result};

/// A file may hold one number for so many bytes of the limit on its size, which bounds the memory.
const BYTES_A_NUMBER: usize = 10;
/// However low that limit, a file may hold so many numbers.
const LEAST_NUMBERS: usize = 80;
/// No row of a table holds more entries.
pub(super) const WIDEST_ROW: usize = 16;

/// A pair of brackets, or a statement or line with all that is in it.
pub(super) struct Group {
    /// The group around it; `None` for a statement or line.
    pub parent: Option<u32>,
    /// The name before the bracket, or the target of the statement; empty if there is none.
    pub callee: Span,
    /// The positions of its entries, with those of the groups inside it.
    pub entries: Range<u32>,
}

pub(super) struct List {
    /// Positions of literals, ascending. Those of other lists may lie between them.
    pub entries: Vec<u32>,
    /// These are named constants, or the long numbers of formulas: neighbours, but with no slots.
    pub is_loose: bool,
}

/// All that was read in a text.
#[derive(Default)]
pub(super) struct Lists {
    /// The entries of all lists, in the order of the text.
    pub literals: Vec<Literal>,
    pub groups: Vec<Group>,
    pub lists: Vec<List>,
}

/// The groups around a literal, from the innermost to its statement.
pub(super) fn nesting<'a>(
    groups: &'a [Group],
    literal: &Literal,
) -> impl Iterator<Item = &'a Group> + use<'a> {
    let parent = move |group: &&Group| group.parent.map(|parent| &groups[parent as usize]);
    std::iter::successors(groups.get(literal.group as usize), parent)
}

/// The masked view of the text, and its lists.
pub(super) fn read(source: &Source, limits: &Limits) -> Result<(Vec<u8>, Lists)> {
    let text = source.text();
    let too_long = || {
        Error::past_limit(format!(
            "a number in {} is past the limit of {} digits; shorten it",
            source.name(),
            limits.digits
        ))
    };
    // Leading zeros aside, this is the test below; it comes first because it is much quicker.
    let mut digit_runs = text.as_bytes().split(|byte| !byte.is_ascii_digit());
    if digit_runs.any(|run| run.len() / 2 > limits.digits) {
        return Err(too_long());
    }
    let language = Language::of(&source.path, text);
    let view = scan::mask(text, language);
    let style = Style { language, point: scan::decimal_mark(&view, language) };
    let most = (limits.file_size / BYTES_A_NUMBER).max(LEAST_NUMBERS);
    let divides_integers = language.divides_integers(&source.path);
    let mut lists = reader::read(text, &view, style, divides_integers, most).ok_or_else(|| {
        Error::past_limit(format!(
            "{} is past the limit of {most} numbers in a file; split it",
            source.name()
        ))
    })?;
    let is_too_long = |l: &Literal| l.core().is_positional() && l.digits as usize > limits.digits;
    if lists.literals.iter().any(is_too_long) {
        return Err(too_long());
    }
    for (slot, &at) in lists.lists.iter().flat_map(|list| list.entries.iter().enumerate()) {
        lists.literals[at as usize].slot = slot as u32;
    }
    Ok((view, lists))
}
