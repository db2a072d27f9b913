//! Judges each literal against the enclosure of the value that it stands for.

mod diagnose;
mod noise;
mod rewrite;

use std::collections::HashMap;
use std::f64::consts::{LN_10, LOG2_10};
use std::sync::Arc;

use exactquad_eigen::Ball;

pub(super) use self::diagnose::digit_slip;
pub(super) use self::noise::{nearest, printed_from};
use self::rewrite::Rewrite;
use super::literal::{Form, Literal, SHORT_DIGITS, Signed, power_of_ten};
use super::report::{CheckedTable, Class, Finding, Heading};
use super::source::Document;
use crate::FloatType;

/// Enclosures have so many digits more than the longest literal. Mapping a node near -1 to [0, 1],
/// or multiplying a weight by exp(x^2), costs up to 7 of them.
pub(super) const GUARD_DIGITS: usize = 20;
/// The length at which a value is shown where no literal sets one.
const DEFAULT_DIGITS: u32 = 17;
pub(super) const LAST_PLACE_UNITS: f64 = 2.0;
pub(super) const NOISE_ULPS: f64 = 4.0;
/// A literal that shares so many digits with a value is an attempt at it.
pub(super) const NEAR_MISS: f64 = 4.0;

pub(super) fn bits_for(digits: usize) -> u32 {
    (digits as f64 * LOG2_10) as u32 + 1
}

/// An entry of a rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Label {
    /// Such as "node".
    pub role: &'static str,
    /// Counted from 0.
    pub row: usize,
}

impl std::fmt::Display for Label {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.role, self.row + 1)
    }
}

/// What is known of an entry from its place, before its digits are looked at.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Mark {
    /// Its digits, or the request, tell what it stands for.
    None,
    /// Its value is not that of its row; the row was told by the place.
    Placed,
    /// It is the entry of this other row.
    OfRow(usize),
    /// It belongs to the rule of this name.
    OfRule(Arc<str>),
    /// The column is complete without it.
    Extra,
    /// It may be no part of the table.
    Doubtful,
}

/// A literal, and the value that it should have.
#[derive(Clone)]
pub(super) struct Claim {
    pub document: usize,
    pub position: usize,
    pub label: Label,
    pub truth: Ball,
    pub mark: Mark,
}

impl Claim {
    /// The rounded number of an expression answers for it: the claim is what that should be.
    fn for_core(&self, documents: &[Document]) -> Self {
        let document = &documents[self.document];
        let literal = &document.literals[self.position];
        let expression = literal.expression.as_ref().filter(|_| literal.core().is_positional());
        let solved =
            expression.and_then(|expression| expression.solve(&self.truth, &document.view));
        Self { truth: solved.unwrap_or_else(|| self.truth.clone()), ..self.clone() }
    }
}

/// Entries that have no literal.
pub(super) struct Gap {
    pub document: usize,
    /// Where in the text they are missed.
    pub offset: usize,
    /// The first of them, and its value.
    pub label: Label,
    pub truth: Ball,
    pub count: usize,
}

/// What a literal must be in order to be correct.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standard {
    /// The true value, rounded at its own length.
    OwnLength,
    /// The print of the nearest number of this type.
    Binary(FloatType),
    /// The claims are those cells of one of our tables, of so many digits, that were changed.
    Changed(u32),
}

/// The usual length of a column's literals.
#[derive(Clone, Copy)]
struct Length {
    digits: u32,
    /// The last place, if the column has a fixed number of decimals.
    place: Option<i32>,
}

impl Length {
    fn of<'a>(literals: impl Iterator<Item = &'a Literal> + Clone) -> Option<Self> {
        let mut precise: Vec<&Literal> =
            literals.filter(|literal| literal.is_precise && literal.is_positional()).collect();
        precise.sort_by_key(|literal| literal.digits);
        let middle = *precise.get(precise.len() / 2)?;
        let has_place =
            |literal: &&&Literal| literal.place == middle.place && literal.form == Form::Decimal;
        let is_fixed = 3 * precise.iter().filter(has_place).count() >= 2 * precise.len()
            && precise.iter().all(|literal| literal.exponent.is_empty());
        Some(Self { digits: middle.digits, place: is_fixed.then_some(middle.place) })
    }

    /// The last place of a value that is written at this length.
    fn place_for(self, truth: &Ball) -> i64 {
        self.place.map_or(leading_place(truth) + 1 - i64::from(self.digits), i64::from)
    }
}

/// The power of ten of the first digit; that of 0.1 for zero.
fn leading_place(value: &Ball) -> i64 {
    let size = Signed::of(value).size / LN_10;
    // A hair is added so that a power of ten is not taken for the number just below it.
    if size.is_finite() { (size + 1e-12).floor() as i64 } else { -1 }
}

/// `error / unit`, as an f64 that is at most the true quotient.
fn least_quotient(error: &Ball, unit: &Ball) -> f64 {
    (error / unit).abs_lower().to_float().to_f64_round(rug::float::Round::Down)
}

struct Verdict {
    class: Class,
    error: Option<Ball>,
    /// The last place at which a short literal is judged.
    padded_to: Option<i64>,
}

struct Judge<'a> {
    documents: &'a [Document],
    standard: Standard,
    lengths: HashMap<&'static str, Length>,
    /// The largest value of each role. The error of a zero is measured against it.
    scales: HashMap<&'static str, &'a Ball>,
}

/// Judges the claims of one table.
pub(super) fn judge(
    documents: &[Document],
    heading: Heading,
    claims: &[Claim],
    gaps: &[Gap],
    standard: Standard,
) -> CheckedTable {
    let truths: HashMap<(usize, usize), &Ball> =
        claims.iter().map(|claim| ((claim.document, claim.position), &claim.truth)).collect();
    let heeded =
        claims.iter().filter(|claim| !documents[claim.document].is_ignored(claim.position));
    let solved: Vec<Claim> = heeded.map(|claim| claim.for_core(documents)).collect();
    let judge = Judge::new(documents, &solved, standard);
    let claims: Vec<&Claim> =
        solved.iter().filter(|claim| !judge.is_sound_reference(claim, &truths)).collect();
    let mut verdicts: Vec<Verdict> = claims.iter().map(|claim| judge.verdict(claim)).collect();
    let is_excuse_frail = judge.excuse_noise(&claims, &mut verdicts);
    judge.excuse_zeros(&claims, &mut verdicts);
    let may_be_meant = judge.may_be_meant(&claims, &verdicts);

    let mut table = CheckedTable::new(heading, truths.len());
    table.correct_digits =
        judge.lengths.values().map(|length| length.digits as usize).min().unwrap_or(0);
    for (claim, verdict) in claims.into_iter().zip(verdicts) {
        let ulps = judge.ulps(claim, &verdict, FloatType::F64);
        table.worst_ulps = table.worst_ulps.max(ulps);
        let (literal, length) = (judge.literal(claim), judge.lengths[claim.label.role]);
        if verdict.class != Class::Correct {
            let mut finding = judge.finding(claim, &verdict);
            finding.is_safe &= !may_be_meant;
            finding.is_mended_along = is_excuse_frail && verdict.class == Class::FloatNoise;
            if verdict.class != Class::LastPlace {
                table.correct_digits = table.correct_digits.min(finding.correct_digits);
            }
            table.findings.push(finding);
        } else if literal.is_precise
            && literal.digits + 2 < length.digits
            && length.place != Some(literal.place)
            && standard == Standard::OwnLength
            && verdict.error.is_some_and(|error| !error.may_be_zero())
        {
            table.correct_digits = table.correct_digits.min(literal.digits as usize);
        }
    }
    let is_heeded = |gap: &&Gap| {
        let document = &documents[gap.document];
        let at = document.literals.partition_point(|l| (l.span.start as usize) < gap.offset);
        at == document.literals.len() || !document.is_ignored(at)
    };
    for gap in gaps.iter().filter(is_heeded) {
        table.findings.push(judge.missing(gap));
        (table.correct_digits, table.worst_ulps) = (0, f64::INFINITY);
    }
    table.findings.sort_by_key(|finding| (finding.document, finding.line, finding.column));
    table
}

impl<'a> Judge<'a> {
    fn new(documents: &'a [Document], claims: &'a [Claim], standard: Standard) -> Self {
        let mut judge =
            Self { documents, standard, lengths: HashMap::new(), scales: HashMap::new() };
        let literal = |claim: &Claim| documents[claim.document].literals[claim.position].core();
        let overall = Length::of(claims.iter().map(literal)).unwrap_or_else(|| {
            let digits = claims.iter().map(|claim| literal(claim).digits).max();
            Length { digits: digits.unwrap_or(DEFAULT_DIGITS).max(1), place: None }
        });
        for claim in claims {
            let role = claim.label.role;
            judge.lengths.entry(role).or_insert_with(|| match standard {
                Standard::Changed(digits) => Length { digits, place: None },
                _ => {
                    let column = claims.iter().filter(|claim| claim.label.role == role);
                    Length::of(column.map(literal)).unwrap_or(overall)
                }
            });
            let scale = judge.scales.entry(role).or_insert(&claim.truth);
            if claim.truth.abs_upper() > scale.abs_upper() {
                *scale = &claim.truth;
            }
        }
        judge
    }

    fn literal(&self, claim: &Claim) -> &'a Literal {
        self.documents[claim.document].literals[claim.position].core()
    }

    fn value(&self, claim: &Claim) -> Option<Ball> {
        let document = &self.documents[claim.document];
        self.literal(claim).value(&document.literals, &document.view, claim.truth.precision())
    }

    /// Whether the claim copies the right entry, which answers for the digits.
    fn is_sound_reference(&self, claim: &Claim, truths: &HashMap<(usize, usize), &Ball>) -> bool {
        let literal = self.literal(claim);
        let Form::Reference(target) = literal.form else { return false };
        let is_negated =
            literal.negative != self.documents[claim.document].literals[target as usize].negative;
        truths.get(&(claim.document, target as usize)).is_some_and(|&copied| {
            if is_negated { claim.truth.overlaps(&-copied) } else { claim.truth.overlaps(copied) }
        })
    }

    /// A class is given only if the error is proved to exceed the bound of the class before it.
    fn verdict(&self, claim: &Claim) -> Verdict {
        let (literal, bits) = (self.literal(claim), claim.truth.precision());
        let mut value = self.value(claim);
        if let Standard::Binary(float_type) = self.standard {
            value = value.map(|value| noise::nearest(&value, float_type));
        }
        let error = value.as_ref().map(|value| (value - &claim.truth).abs());
        // A spreadsheet shows small numbers as 3.61E-05, which is rounded and not exact.
        let is_rounded = literal.digits == SHORT_DIGITS && !literal.exponent.is_empty();
        let padded = self.lengths[claim.label.role].place_for(&claim.truth);
        let is_changed = matches!(self.standard, Standard::Changed(_));
        let is_short =
            !literal.is_precise && !is_rounded && (padded as f64) * LN_10 < literal.unit_size();
        let padded_to = (is_short || is_changed).then_some(padded);
        let class = match (&error, self.standard) {
            (None, _) | (_, Standard::Changed(_)) => Class::Wrong,
            _ if claim.mark == Mark::Extra => Class::Wrong,
            (Some(error), Standard::Binary(float_type)) => {
                // Just below a power of two, the floats are twice as dense.
                let is_within_own =
                    |x: &Ball| least_quotient(error, &noise::ulp(x, float_type)) <= 0.5;
                let may_be_nearest = value.iter().all(is_within_own)
                    && (!claim.truth.may_be_zero() || error.may_be_zero());
                match least_quotient(error, &self.ulp(claim, float_type)) {
                    ..=0.5 if may_be_nearest => Class::Correct,
                    ..=NOISE_ULPS => Class::FloatNoise,
                    _ => Class::Wrong,
                }
            }
            (Some(error), _) if literal.form == Form::Expression => {
                if error.may_be_zero() {
                    Class::Correct
                } else {
                    Class::Wrong
                }
            }
            (Some(error), _) => {
                let unit =
                    padded_to.map_or_else(|| literal.unit(bits), |place| power_of_ten(place, bits));
                let exceeds = |bound: Ball| (error - &bound).is_positive();
                if !exceeds(unit.mul_pow2(-1)) {
                    Class::Correct
                } else if !exceeds(&unit * &Ball::with_val(bits, LAST_PLACE_UNITS)) {
                    Class::LastPlace
                } else {
                    Class::Wrong
                }
            }
        };
        Verdict { class, error, padded_to }
    }

    /// Returns whether mending the wrong entries could cost the others their excuse: true digits
    /// are no prints of floats.
    fn excuse_noise(&self, claims: &[&Claim], verdicts: &mut [Verdict]) -> bool {
        if self.standard != Standard::OwnLength || verdicts.iter().all(|v| v.class != Class::Wrong)
        {
            return false;
        }
        let printed =
            claims.iter().map(|claim| (&self.documents[claim.document], self.literal(claim)));
        let Some(float_type) = noise::printed_from(printed, 0) else { return false };
        for (claim, verdict) in claims.iter().zip(verdicts.iter_mut()) {
            let is_printed = self.literal(claim).is_positional() && claim.mark != Mark::Extra;
            if verdict.class == Class::Wrong
                && is_printed
                && self.ulps(claim, verdict, float_type) <= NOISE_ULPS
            {
                verdict.class = Class::FloatNoise;
            }
        }
        let left = claims.iter().zip(verdicts.iter()).filter(|(_, v)| v.class != Class::Wrong);
        let mended = claims.len() - left.clone().count();
        let left = left.map(|(claim, _)| (&self.documents[claim.document], self.literal(claim)));
        mended > 0 && noise::printed_from(left, mended) != Some(float_type)
    }

    /// A computed zero such as 5.4e-109 has no digits of its own, and is held to its column's.
    fn excuse_zeros(&self, claims: &[&Claim], verdicts: &mut [Verdict]) {
        for (claim, verdict) in claims.iter().zip(verdicts) {
            let is_within = |error: &Ball| {
                let place = self.lengths[claim.label.role].place_for(&claim.truth);
                least_quotient(error, &power_of_ten(place, error.precision())) <= LAST_PLACE_UNITS
            };
            if verdict.class == Class::Wrong
                && self.standard == Standard::OwnLength
                && claim.truth.may_be_zero()
                && claim.mark != Mark::Extra
                && verdict.error.as_ref().is_some_and(is_within)
            {
                verdict.class = Class::LastPlace;
            }
        }
    }

    /// A typo is an exception. A column with more wrong entries than right ones may have been moved
    /// on purpose, unless it is right to all the digits of an `f64`.
    fn may_be_meant(&self, claims: &[&Claim], verdicts: &[Verdict]) -> bool {
        let is_moved = |role: &&str| {
            let column = claims.iter().zip(verdicts).filter(|(claim, _)| claim.label.role == *role);
            let vote = |(claim, verdict): (&&Claim, &Verdict)| match verdict.class {
                Class::Wrong => 1,
                Class::LastPlace => 0,
                _ => -isize::from(!claim.truth.may_be_zero()),
            };
            let is_far = |(claim, verdict): (&&Claim, &Verdict)| {
                verdict.class == Class::Wrong
                    && self.correct_digits(claim, verdict) < f64::DIGITS as usize
            };
            column.clone().map(vote).sum::<isize>() > 0 && column.clone().any(is_far)
        };
        self.standard == Standard::OwnLength && self.lengths.keys().any(is_moved)
    }

    /// The true value or, for a zero, the largest of its column.
    fn scale<'c>(&'c self, claim: &'c Claim) -> &'c Ball {
        if claim.truth.may_be_zero() { self.scales[claim.label.role] } else { &claim.truth }
    }

    fn ulp(&self, claim: &Claim, float_type: FloatType) -> Ball {
        noise::ulp(self.scale(claim), float_type)
    }

    fn ulps(&self, claim: &Claim, verdict: &Verdict, float_type: FloatType) -> f64 {
        match &verdict.error {
            Some(error) if claim.mark != Mark::Extra => {
                least_quotient(error, &self.ulp(claim, float_type))
            }
            _ => f64::INFINITY,
        }
    }

    /// The most significant digits at which the error is within half a unit.
    fn correct_digits(&self, claim: &Claim, verdict: &Verdict) -> usize {
        let Some(error) = verdict.error.as_ref().filter(|_| claim.mark != Mark::Extra) else {
            return 0;
        };
        let error_place = Signed::of(&error.mul_pow2(1)).size / LN_10;
        let digits = (leading_place(self.scale(claim)) as f64 + 1.0 - error_place).floor().max(0.0);
        let most = self.literal(claim).digits.max(self.lengths[claim.label.role].digits);
        (digits as usize).min(most as usize)
    }

    fn finding(&self, claim: &Claim, verdict: &Verdict) -> Finding {
        let (document, literal) = (&self.documents[claim.document], self.literal(claim));
        let mut finding = Finding::at(document, claim.document, literal.span.start as usize);
        let rewrite = match self.standard {
            Standard::Binary(float_type) => {
                Rewrite::as_binary(document, literal, &claim.truth, float_type)
            }
            _ => Rewrite::new(document, literal, &claim.truth, verdict.padded_to),
        };
        finding.class = verdict.class;
        finding.entry = claim.label.to_string();
        finding.correct_digits = self.correct_digits(claim, verdict);
        finding.ulps = match self.standard {
            Standard::Binary(float_type) => self.ulps(claim, verdict, float_type),
            _ => self.ulps(claim, verdict, FloatType::F64),
        };
        finding.found = rewrite.found;
        if claim.mark == Mark::Extra {
            finding.entry = claim.label.role.to_owned();
        } else {
            (finding.expected, finding.edits) = (rewrite.expected, rewrite.edits);
        }
        finding.cause = diagnose::cause(document, claim, &finding);
        // A new sign could run into the operator before it.
        let entry = &document.literals[claim.position];
        let is_flipped = literal.negative != claim.truth.is_negative();
        if is_flipped && entry.form == Form::Expression && literal.is_positional() {
            finding.edits.clear();
        }
        // An exact expression has no length to be judged at, so a close one may be a rounding.
        let is_exact = self.standard == Standard::OwnLength && literal.form == Form::Expression;
        finding.is_near_miss = claim.mark == Mark::None && !is_exact;
        finding.is_safe = finding.is_near_miss;
        if claim.mark == Mark::Doubtful || is_exact && finding.correct_digits as f64 >= NEAR_MISS {
            finding.doubt();
        }
        finding
    }

    fn missing(&self, gap: &Gap) -> Finding {
        let mut finding = Finding::at(&self.documents[gap.document], gap.document, gap.offset);
        let digits = match self.standard {
            Standard::Changed(digits) => digits,
            _ => self.lengths.get(gap.label.role).map_or(DEFAULT_DIGITS, |length| length.digits),
        };
        finding.entry = gap.label.to_string();
        finding.expected = rewrite::scientific(&gap.truth, digits as usize);
        finding.cause = match gap.count {
            1 => "it is missing".to_owned(),
            count => format!("{count} entries are missing, of which this is the first"),
        };
        finding
    }
}
