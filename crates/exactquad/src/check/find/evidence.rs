//! The one model by which a table is told from chance.
//!
//! Evidence is counted in digits: it is minus the common logarithm of the chance that unrelated
//! numbers fit a rule as well. A table is identified if
//!
//! ```text
//! sum of its entries' worth - FAULT * faults + KIN  >=  LEAST + rivals + log10(numbers in the file)
//! ```
//!
//! An entry is worth the digits that it shares with its value, less those that it would share with
//! some value of that column anyway. A *common* value is worth nothing, unless its table is whole.

use std::collections::HashSet;
use std::f64::consts::{LN_10, PI};

use super::Found;
use super::matched::{Grade, Matched};
use crate::check::catalogue::{APPROXIMATION_ERROR, Column, Standing};
use crate::check::judge::{NEAR_MISS, digit_slip};
use crate::check::literal::{Form, Literal, SHORT_DIGITS, Signed};
use crate::check::source::Document;

/// What a table needs, beyond the number of places where it could stand. Some hundreds of columns
/// are tried, and a tree has some ten thousand files.
const LEAST: f64 = 7.0;
/// The most that one entry is worth: less than a table needs, since any constant may be quoted.
pub(super) const MOST: f64 = 6.0;
/// The most that a common value is worth in a whole table: a surd or cosine, a fraction, and a
/// round number such as 0 or 0.5.
const SURD: f64 = 4.0;
const FRACTION: f64 = 2.0;
const ROUND: f64 = 1.0;
/// The cost of an entry that is wrong or missing: one in a thousand is, in real tables.
const FAULT: f64 = 3.0;
/// The worth of standing in a file that holds an identified table of the same weight.
const KIN: f64 = 6.0;
/// A fraction is short up to this denominator, which covers the weights of five nodes.
const SHORT_DENOMINATOR: f64 = 100.0;
/// The leading digits that the catalogue's approximations are sure to have right.
const SURE_DIGITS: usize = 8;
/// A zero that was computed in doubles is below this.
const NOISY_ZERO: f64 = 1e-10;

/// What is known of a table apart from its entries.
#[derive(Clone, Copy, Default)]
pub(super) struct Prior {
    pub is_asked: bool,
    pub has_kin: bool,
    /// How many precise numbers its file has.
    pub numbers: usize,
}

pub(super) fn is_identified(table: &Found, prior: Prior) -> bool {
    // Among its kin one whole column will do, unless it is of fractions.
    let is_among_kin = prior.has_kin && (table.pair().is_some() || !has_only_fractions(table));
    let is_whole = table.fits_together() || is_among_kin && table.columns().all(Matched::is_whole);
    let counts_common = prior.is_asked || is_whole || table.is_bare_cosines();
    let entries: f64 = table.columns().map(|column| of_column(column, counts_common)).sum();
    let products = table.products.as_ref().map_or(0.0, |all| all.members.len() as f64 * ROUND);
    let kin = if prior.has_kin { KIN } else { 0.0 };
    let standing = if prior.is_asked { Standing::Asked } else { table.rule().family.standing };
    let is_several = prior.is_asked || table.places().nth(1).is_some();
    is_several && entries + products.min(2.0 * MOST) + kin >= needed(standing, prior.numbers)
}

pub(super) fn needed(standing: Standing, numbers: usize) -> f64 {
    // The logarithm of how many more columns are tried than for Legendre's weight.
    let rivals = match standing {
        Standing::Asked => -5.0,
        Standing::Legendre => 0.0,
        Standing::Common | Standing::Interpolatory => 1.0,
        Standing::Rare => 2.0,
    };
    LEAST + rivals + (numbers.max(1) as f64).log10()
}

/// Whether a column says something by itself, though it may be too little to identify it.
pub(super) fn tells(matched: &Matched) -> bool {
    of_column(matched, false) > FAULT
}

/// A value counts once, however often it comes. A common one counts in each of its slots, for what
/// tells there is the shape of the list.
pub(super) fn of_column(matched: &Matched, counts_common: bool) -> f64 {
    let (column, mut seen) = (&matched.column, HashSet::new());
    let mut sum = -FAULT * matched.faults() as f64;
    for member in matched.members.iter().filter(|member| member.grade < Grade::Bad) {
        let limit = common_worth(column, member.row);
        let is_new = match limit {
            None if column.is_mirrored() => seen.insert(column.rule.orbit(member.row)),
            None => seen.insert(member.row),
            Some(_) => counts_common && (!matched.is_repeated || seen.insert(member.row)),
        };
        let doubt = if member.grade == Grade::NearMiss { FAULT } else { 0.0 };
        if is_new {
            sum += (member.digits - doubt).clamp(0.0, limit.unwrap_or(MOST));
        }
    }
    sum
}

/// The most that a row is worth, if its value is one of those that fill Fourier transforms, meshes
/// and other rules.
pub(super) fn common_worth(column: &Column, row: usize) -> Option<f64> {
    let (rule, value) = (&column.rule, column.values[row]);
    let own = if column.holds_nodes() { Signed::new(rule.nodes[row]) } else { rule.weights[row] };
    let is_surd = |x: f64| [x * x, x / PI, x * x / PI].into_iter().any(is_short_fraction);
    let is_cosine = rule.family.has_cosine_nodes()
        && (column.holds_nodes() || rule.family.standing != Standing::Interpolatory);
    let sizes = [value, own].map(|value| value.size.exp());
    if column.is_round(row) {
        Some(ROUND)
    } else if sizes.into_iter().any(is_short_fraction) {
        Some(FRACTION)
    } else {
        // With two nodes to find, a rule comes from a quadratic equation.
        let free_nodes = rule.nodes.iter().filter(|x| ![0.0, 1.0].contains(&x.abs())).take(3);
        (is_cosine || free_nodes.count() < 3 || sizes.into_iter().any(is_surd)).then_some(SURD)
    }
}

pub(super) fn is_fraction(column: &Column, row: usize) -> bool {
    common_worth(column, row).is_some_and(|most| most <= FRACTION)
}

/// Whether some entry of the table may be worth more than `limit`.
fn exceeds(table: &Found, limit: f64) -> bool {
    table.members().any(|(matched, member)| {
        member.grade < Grade::Bad
            && common_worth(&matched.column, member.row).unwrap_or(MOST) > limit
    })
}

pub(super) fn has_only_common_values(table: &Found) -> bool {
    !exceeds(table, SURD)
}

pub(super) fn has_only_fractions(table: &Found) -> bool {
    !exceeds(table, FRACTION)
}

/// By its continued fraction.
fn is_short_fraction(x: f64) -> bool {
    let (mut rest, mut previous, mut denominator) = (x, 0.0, 1.0);
    while (1.0 / SHORT_DENOMINATOR..SHORT_DENOMINATOR).contains(&x)
        && denominator <= SHORT_DENOMINATOR
    {
        let numerator = x * denominator;
        if (numerator - numerator.round()).abs() <= APPROXIMATION_ERROR * numerator {
            return true;
        }
        rest = rest.fract().recip();
        (previous, denominator) = (denominator, rest.floor() * denominator + previous);
    }
    false
}

/// Whether the literal's magnitude is the value's, as far as it goes. A short one must be exact,
/// unless it is so small that its column's format has cut it.
pub(super) fn agrees(literal: &Literal, value: Signed) -> bool {
    let is_cut = literal.form == Form::Decimal
        && (literal.place < -(SHORT_DIGITS as i32) && literal.digits <= SHORT_DIGITS
            || literal.digits == SHORT_DIGITS && !literal.exponent.is_empty());
    if literal.is_zero() {
        return value.is_zero() || is_cut && value.size < literal.unit_size();
    }
    let tolerance = if literal.is_precise || is_cut { 2.0 * literal.grain() } else { 0.0 };
    (literal.size - value.size).abs() <= tolerance + APPROXIMATION_ERROR
}

/// How a literal's magnitude compares with a value, and how many digits it shares with it beyond
/// those that the `spacing` of the values would give anyway.
pub(super) fn grade(document: &Document, at: usize, value: Signed, spacing: f64) -> (Grade, f64) {
    let literal = &document.literals[at];
    let distance = 2.0 * (literal.size - value.size).abs();
    let by_size = (spacing / distance.max(literal.grain())).log10();
    if agrees(literal, value) {
        return (Grade::Agrees, if value.is_round() { ROUND } else { by_size });
    } else if value.is_zero() && literal.size < NOISY_ZERO.ln() {
        return (Grade::NearMiss, 0.0);
    }
    // 0.1555... is 7/45, and no slip for 0.5555...
    let is_attempt = literal.core().form == Form::Decimal && !is_short_fraction(literal.size.exp());
    let digits = by_size.max(after_slip(literal, &document.view, value));
    if is_attempt && digits >= NEAR_MISS { (Grade::NearMiss, digits) } else { (Grade::Bad, 0.0) }
}

/// Whether a literal's magnitude is a value's, or a near miss of it.
pub(in crate::check) fn is_attempt(document: &Document, at: usize, value: Signed) -> bool {
    grade(document, at, value, 1.0).0 < Grade::Bad
}

/// The digits that a literal shares with a value after one is mistyped, dropped or doubled, or two
/// are swapped; less one, for the choice of the slip.
fn after_slip(literal: &Literal, view: &[u8], value: Signed) -> f64 {
    if literal.form != Form::Decimal
        || value.is_round()
        || (literal.size - value.size).abs() > 2.0 * LN_10
    {
        return 0.0;
    }
    // The last figure of each may be rounded, and is not counted.
    let expected = ((value.mantissa() * 10f64.powi(SURE_DIGITS as i32)) as u64).to_string();
    let figures = literal.figures(view).into_iter().skip_while(|&figure| figure == b'0');
    let found: Vec<u8> = figures.take(SURE_DIGITS + 1).collect();
    digit_slip(&found, expected.as_bytes()).map_or(0.0, |_| found.len() as f64 - 3.0)
}
