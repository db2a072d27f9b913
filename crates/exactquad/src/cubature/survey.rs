//! Whether a table is a rule: its best reading and its degree, or else what seems to be wrong.

use super::matching;
use super::reading::{Reading, Tolerance, Total};
use super::suspect::{self, Suspect};
use crate::base::limits;
use crate::{Limits, Result};

/// A slip up to this size, relative in a weight, leaves six digits or so to refine from.
const SMALL_SLIP: f64 = 1e-5;
/// A table that passes degree 2 to its last digit owes that to more than symmetry. If it passes this
/// many degrees more to six digits, that may be chance, and not a slip.
const CHANCE_DEGREES: usize = 2;

/// A table with a large slip passes only what its symmetry does, 6 degrees at most, and a few by chance.
const SPOILT_DEGREES: usize = 12;

pub(crate) struct Survey<'a> {
    pub reading: Reading<'a>,
    /// The degree plus 1, or 0 if not even the sum of the weights is right.
    pub passed: usize,
    /// What the entries must be allowed for that.
    pub tolerance: Tolerance,
    pub is_rule: bool,
    /// In a rule, a small slip.
    pub suspect: Option<Suspect>,
}

/// Whether it has so many unknowns for its degree that it may be a better rule with a slip in an orbit.
fn is_wasteful(reading: &Reading, passed: usize) -> bool {
    matching::orbits(reading, Tolerance::SixDigits, false)
        .is_none_or(|orbits| orbits.is_wasteful(passed - 1))
}

/// Whether it is a coordinate of just 0 or ±1, which a rule such as Lobatto's has by design.
fn is_deliberate(reading: &Reading, suspect: &Suspect) -> bool {
    suspect.column < reading.element.width()
        && [0.0, 1.0].contains(&reading.rows[suspect.row][suspect.column].value.abs())
}

pub(super) fn check_unknowns(count: usize, limits: &Limits) -> Result<()> {
    limits::check(
        count,
        limits.refined_unknowns,
        "unknowns or equations in a rule to refine",
        "refine a smaller rule",
    )
}

/// `least` is the degree that is expected, if any. `None` if no reading makes sense.
pub(crate) fn survey<'a>(
    readings: &[Reading<'a>],
    least: Option<usize>,
    limits: &Limits,
) -> Result<Option<Survey<'a>>> {
    let rated = readings.iter().map(|reading| {
        (reading.passed(Tolerance::SixDigits, usize::MAX), reading.is_plausible(), reading)
    });
    let sensible: Vec<_> =
        rated.filter(|&(passed, is_plausible, _)| passed >= 2 || is_plausible).collect();
    let Some(&(loose, _, reading)) = sensible
        .iter()
        .rev()
        .max_by_key(|(passed, is_plausible, reading)| (*passed, *is_plausible, reading.origin))
    else {
        return Ok(None);
    };
    let needed = least.unwrap_or(1).max(1) + 1;
    let mut survey = Survey {
        reading: reading.clone(),
        passed: loose,
        tolerance: Tolerance::SixDigits,
        is_rule: loose >= needed,
        suspect: None,
    };
    // A rule that is too large is refused before the search for a slip. Any other table may owe its
    // unknowns to the slip, which hides its symmetry.
    if survey.is_rule
        && let Some(orbits) = matching::orbits(reading, Tolerance::SixDigits, true)
    {
        check_unknowns(orbits.places(false).len(), limits)?;
    }

    let is_odd =
        || loose <= SPOILT_DEGREES && (reading.origin < Total::One || is_wasteful(reading, loose));
    if !survey.is_rule || least.is_none() && is_odd() {
        // Beyond degree 1 a reading is right, but for its sum.
        let rivals = sensible
            .iter()
            .filter(|rated| loose <= 2 || std::ptr::eq(rated.2, reading))
            .flat_map(|rated| rated.2.with_usual_totals());
        let suspects =
            rivals.filter_map(|rival| Some((suspect::find(&rival, Tolerance::SixDigits)?, rival)));
        let is_own = |rival: &Reading| {
            rival.element.description == reading.element.description && rival.total == reading.total
        };
        let helps = |suspect: &Suspect| suspect.explains && suspect.passed > loose;
        let suspects: Vec<_> = suspects
            .filter(|(suspect, rival)| !(survey.is_rule && is_deliberate(rival, suspect)))
            .filter(|(suspect, rival)| helps(suspect) || !survey.is_rule && is_own(rival))
            .collect();
        if let Some((suspect, rival)) =
            suspects.into_iter().rev().max_by_key(|(suspect, _)| (helps(suspect), suspect.passed))
        {
            let passed = rival.passed(Tolerance::SixDigits, usize::MAX);
            return Ok(Some(Survey {
                reading: rival,
                passed,
                is_rule: false,
                suspect: Some(suspect),
                ..survey
            }));
        }
    }
    if !survey.is_rule {
        return Ok(Some(survey));
    }
    let tight = reading.passed(Tolerance::Printed, loose);
    if tight < loose && tight >= needed.max(3) && tight + CHANCE_DEGREES >= loose {
        // A degree that holds by chance hardly holds to many more digits; one under noise does.
        survey.passed = reading.passed(Tolerance::Halfway, loose);
    }
    if tight == survey.passed {
        return Ok(Some(Survey { tolerance: Tolerance::Printed, ..survey }));
    }
    if let Some(suspect) = suspect::find(reading, Tolerance::Printed).filter(|suspect| {
        suspect.explains && suspect.passed >= loose && !is_deliberate(reading, suspect)
    }) {
        let entry = reading.rows[suspect.row][suspect.column].value;
        let scale = if suspect.column == reading.element.width() { entry.abs() } else { 1.0 };
        if (suspect.mended - entry).abs() > SMALL_SLIP * scale {
            (survey.is_rule, survey.passed) = (false, tight);
        }
        survey.suspect = Some(suspect);
    }
    Ok(Some(survey))
}
