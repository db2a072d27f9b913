//! Compares a file with the rule that was asked for, number by number in the order of our tables.
//! This serves where the search by value does not: for complex rules, for tables of very few
//! digits, and for tables in which nothing is right.

use exactquad_eigen::{Ball, ComplexBall};

use super::align::{self, Cell, Key};
use super::asked::Asked;
use super::judge::{self, Claim, GUARD_DIGITS, Gap, Label, Mark, Standard, bits_for};
use super::literal::{Form, Literal, Signed};
use super::own::ROLES;
use super::report::{CheckedTable, Heading};
use super::source::Document;
use crate::{ComplexRule, Result};

/// A literal this close to a value is lined up with it.
const ROUGH_MATCH: f64 = 1e-5;

/// The table in a document, if its numbers are about as many as the rule has, or half of them match.
pub(super) fn check(
    documents: &[Document],
    index: usize,
    asked: &Asked,
    claimed: &mut [bool],
) -> Result<Option<CheckedTable>> {
    let (document, literals) = (&documents[index], &documents[index].literals);
    let all = (0..literals.len())
        .filter(|&position| !claimed[position] && literals[position].form != Form::Opaque);
    let is_number = |position: &usize| literals[*position].form != Form::Integer;
    let numbers = all.clone().filter(is_number).count();
    let parts = if asked.is_complex { 2 } else { 1 };
    let misfit = |n: &&usize| (2 * parts * **n).abs_diff(numbers);
    let Some(&n) = asked.sizes.iter().min_by_key(misfit) else { return Ok(None) };
    let fits = |count: usize| count == 2 * parts * n;
    if !asked.is_complex && !fits(numbers) && !fits(all.clone().count()) && numbers > 3 * n {
        return Ok(None);
    }
    let longest = all.clone().map(|position| literals[position].digits as usize).max().unwrap_or(0);
    let digits = longest.max(f64::DIGITS as usize) + GUARD_DIGITS;
    let rule = asked.request.clone().nodes(n).digits(digits).complex_rule()?;
    let (cells, truths) = cells(&rule, parts, bits_for(digits + GUARD_DIGITS));

    let mut values: Vec<Signed> = truths.iter().map(Signed::of).collect();
    values.sort_by(|a, b| a.size.total_cmp(&b.size));
    let keyed = all.clone().map(|position| (position, nearest_key(&values, &literals[position])));
    let is_whole_file = fits(all.count());
    let found: Vec<(usize, Key)> = keyed
        .filter(|(position, key)| is_whole_file || is_number(position) || key.is_some())
        .map(|(position, key)| (position, key.unwrap_or(Key::MAX)))
        .collect();
    let alignment = align::align(&cells, cells.len() / n, literals, &found);
    let precise = alignment.same.iter().filter(|(position, _)| is_number(position)).count();
    if !(fits(found.len()) || 2 * alignment.same.len() >= cells.len() && precise > 0) {
        return Ok(None);
    }

    let claim = |&(position, cell): &(usize, usize)| Claim {
        document: index,
        position,
        label: cells[cell].label,
        truth: truths[cell].clone(),
        mark: Mark::None,
    };
    let extra = alignment.extra.iter().map(|pair| Claim { mark: Mark::Extra, ..claim(pair) });
    let claims: Vec<Claim> =
        alignment.same.iter().chain(&alignment.changed).map(claim).chain(extra).collect();
    claims.iter().for_each(|claim| claimed[claim.position] = true);
    let gap = |(position, missing): &(Option<usize>, Vec<usize>)| Gap {
        document: index,
        offset: position.map_or(0, |position| literals[position].span.start as usize),
        label: cells[missing[0]].label,
        truth: truths[missing[0]].clone(),
        count: missing.len(),
    };
    let gaps: Vec<Gap> = alignment.missing.iter().map(gap).collect();
    let first = claims.iter().map(|claim| claim.position).min().unwrap_or(0);
    let heading = Heading::of(rule.table(), document.source.name(), document.line_of(first));
    Ok(Some(judge::judge(documents, heading, &claims, &gaps, Standard::OwnLength)))
}

fn cells(rule: &ComplexRule, parts: usize, bits: u32) -> (Vec<Cell>, Vec<Ball>) {
    let columns: [&[ComplexBall]; 2] = [rule.node_enclosures(), rule.weight_enclosures()];
    let (mut cells, mut truths) = (Vec::new(), Vec::new());
    for row in 0..columns[0].len() {
        for (column, values) in columns.iter().enumerate() {
            for part in [&values[row].re, &values[row].im].into_iter().take(parts) {
                let label = Label { role: ROLES[column], row };
                cells.push(Cell { label, column, key: key(Signed::of(part)) });
                truths.push(part.rounded_to(bits));
            }
        }
    }
    (cells, truths)
}

/// The same for values that are equal by symmetry.
fn key(value: Signed) -> Key {
    if value.is_zero() {
        0
    } else {
        Key::from((value.size as f32).to_bits()) << 2 | 2 | Key::from(value.negative)
    }
}

fn nearest_key(values: &[Signed], literal: &Literal) -> Option<Key> {
    let above = values.partition_point(|value| value.size < literal.size);
    let distance = |value: &&Signed| {
        if value.size == literal.size { 0.0 } else { (value.size - literal.size).abs() }
    };
    let around = &values[above.saturating_sub(1)..values.len().min(above + 1)];
    let nearest = around.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    let reach = if literal.digits > 1 { literal.grain().max(ROUGH_MATCH) } else { ROUGH_MATCH };
    (distance(&nearest) <= reach)
        .then(|| key(Signed { size: nearest.size, negative: literal.negative }))
}
