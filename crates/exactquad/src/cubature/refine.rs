//! From a file with an approximate rule to the exact rule beside it.

use exactquad_eigen::Ball;
use exactquad_eigen::newton::Unsolved;
use rug::Float;

use super::finish::column_name;
use super::orbit::Orbits;
use super::reading::{self, Entry, Reading, Rows, Total};
use super::solution::Solution;
use super::survey::{Survey, survey};
use super::suspect::Suspect;
use super::{Settings, hold};
use crate::base::limits;
use crate::base::precision::Failure;
use crate::number::evaluate;
use crate::{Accuracy, CubatureTable, Data, Error, ErrorKind, Result};

/// A root that agrees with the file to fewer digits is another rule.
const LEAST_DIGITS: usize = 2;
/// For a table that fails, and not by one entry.
const CURE: &str =
    "If it is on another element or has fewer than 6 digits, map it to a usual one or give more";

pub(super) fn table(settings: &Settings, data: &Data) -> Result<CubatureTable> {
    let file = data.cubature(&settings.limits)?;
    let lines: Vec<usize> = file.rows.iter().map(|row| row[0].line).collect();
    limits::check(
        lines.len(),
        settings.limits.refined_points,
        "points in a rule to refine",
        "refine a smaller rule",
    )?;
    let rows = reading::entries(
        file.rows
            .iter()
            .map(|row| row.iter().map(|number| (number.exact(), number.printed_digits())).collect())
            .collect(),
    );
    if let Some(row) = rows.iter().position(|row| row.iter().any(|entry| !entry.value.is_finite()))
    {
        return Err(data.fault_at(lines[row], "an entry is too large for a cubature rule"));
    }
    let mut readings = Reading::all(&rows, settings.region);
    if let (Some(region), []) = (settings.region, &readings[..]) {
        let message = format!(
            "it has {} coordinates and a weight, which make no point of the {region}; check --region",
            rows[0].len() - 1
        );
        return Err(data.fault_at(lines[0], message));
    }
    let weight_first: Vec<Vec<Entry>> =
        rows.iter().map(|row| [&row[1..], &row[..1]].concat()).collect();
    if !file.names_weight {
        // With any sum allowed, a column of coordinates would too often pass for weights.
        readings.extend(
            Reading::all(&weight_first, settings.region)
                .into_iter()
                .filter(|reading| reading.origin > Total::Fraction),
        );
    }
    let name = data.title();
    let named = |error: Error| Error::new(error.kind(), format!("{name}: {error}"));
    let survey = survey(&readings, settings.degree, &settings.limits).map_err(named)?;
    let survey = survey.ok_or_else(|| {
        let place = settings.region.map_or("any region".to_owned(), |region| format!("the {region}"));
        Error::not_established(format!(
            "{name} does not seem to be a cubature rule: read as a point and its weight on each line, it does not seem to reach degree 1, and most of its points are outside the usual reference elements of {place}. {CURE}"
        ))
    })?;
    let is_explained =
        survey.suspect.as_ref().is_some_and(|suspect| explains(suspect, survey.passed));
    // A table of degree 2 or more is more likely a lower rule than a faulty one.
    let suspicion = survey
        .suspect
        .as_ref()
        .filter(|_| is_explained || survey.passed <= 2)
        .map(|suspect| accuse(&survey.reading, suspect, lines[suspect.row], survey.passed));
    if !survey.is_rule {
        let element = &survey.reading.element;
        let column = if file.names_weight {
            "named"
        } else if std::ptr::eq(survey.reading.rows, weight_first.as_slice()) {
            "first"
        } else {
            "last"
        };
        let reached = match survey.passed {
            0 => "does not seem to reach even degree 0".to_owned(),
            passed => format!("seems to reach only degree {}", passed - 1),
        };
        let wanted = settings.degree.map_or(String::new(), |degree| format!(" of degree {degree}"));
        let mut sentences = vec![format!(
            "{name} does not seem to be a cubature rule{wanted}: read on the {} ({}), with weights in the {column} column that should sum to {}, it {reached}",
            element.region,
            element.description,
            short(super::element::to_f64(&survey.reading.total)),
        )];
        sentences.extend(suspicion.map(|suspicion| format!("Most suspect is {suspicion}")));
        if !is_explained {
            sentences.push(CURE.to_owned());
        }
        if survey.passed >= 2 {
            sentences.push(format!("If degree {0} is meant, say --degree {0}", survey.passed - 1));
        }
        return Err(Error::not_established(sentences.join(". ")));
    }
    let found = survey.passed - 1;
    let mut table = best_table(settings, &survey, found).or_else(|error| match settings.degree {
        Some(degree) if (1..found).contains(&degree) => best_table(settings, &survey, degree),
        _ => Err(error),
    });
    if let Ok(table) = &mut table {
        table.warnings.extend(
            suspicion.map(|suspicion| format!("{name} seems to have a slip in {suspicion}")),
        );
    }
    table.map_err(named)
}

/// As many digits as a fit in `f64` can vouch for.
fn short(value: f64) -> String {
    format!("{:?}", format!("{value:.11e}").parse().unwrap_or(value))
        .trim_end_matches(".0")
        .to_owned()
}

fn explains(suspect: &Suspect, passed: usize) -> bool {
    suspect.explains && suspect.passed >= passed
}

fn accuse(reading: &Reading, suspect: &Suspect, line: usize, passed: usize) -> String {
    let Entry { value, unit, .. } = reading.rows[suspect.row][suspect.column];
    let mut text =
        format!("{} on line {line}, {value:?}", column_name(&reading.element, suspect.column));
    if suspect.rows.len() > 1 {
        text += &format!(", and likewise in all {} rows of its orbit", suspect.rows.len());
    }
    if !explains(suspect, passed) {
        return text + ", but no one entry seems to explain it";
    }
    let units = (suspect.mended / unit).round();
    let mended = if units.is_finite() { units * unit } else { suspect.mended };
    format!(
        "{text}: with about {} the table seems to have degree {}",
        short(mended),
        suspect.passed - 1
    )
}

/// The first table that is proved, else the first that is estimated.
fn best_table(settings: &Settings, survey: &Survey, degree: usize) -> Result<CubatureTable> {
    let Survey { reading, tolerance, .. } = survey;
    let mut best = Err(Error::not_established("its points do not form orbits"));
    let attempt = |orbits: &Orbits| {
        let mut is_in_doubt = false;
        match solve(settings, reading.rows, orbits, degree, &mut is_in_doubt) {
            Ok(table) if table.accuracy == Accuracy::Proved => return Some(Ok(table)),
            Err(error) if error.kind() != ErrorKind::NotEstablished => return Some(Err(error)),
            // Other held values would make the choice of the rule depend on the digits asked for.
            Err(error) if is_in_doubt => return Some(Err(error)),
            outcome if best.is_err() => best = outcome,
            _ => {}
        }
        None
    };
    hold::try_each(reading, *tolerance, degree, &settings.limits, attempt)?.unwrap_or(best)
}

/// Sets `is_in_doubt` if the rule was found, and only the rounding of an entry failed.
fn solve(
    settings: &Settings,
    rows: &Rows,
    orbits: &Orbits,
    degree: usize,
    is_in_doubt: &mut bool,
) -> Result<CubatureTable> {
    let unknowns = orbits.places(false).len();
    let give_up = |cause: &str| {
        Failure::Fatal(Error::not_established(format!(
            "it seems to have degree {degree} on the {}, but {cause}; give more digits, or a lower --degree",
            orbits.region()
        )))
    };
    settings.settle(
        rows.len(),
        [orbits.orbits.len() * unknowns, (rows.len() + unknowns) * unknowns * unknowns],
        |attempt, bits| {
            *is_in_doubt = false;
            let solution = Solution::new(orbits, degree, bits).map_err(|why| {
                give_up(match why {
                    Unsolved::Singular => "its equations are singular",
                    Unsolved::Diverges => "Newton's method does not converge to such a rule",
                    Unsolved::Unproved => {
                        "the rule that Newton's method finds could not be enclosed"
                    }
                })
            })?;
            let most = settings.rounding.digits();
            let digits = correct_digits(rows, &solution.rows, most.max(LEAST_DIGITS));
            if digits < LEAST_DIGITS {
                return Err(give_up("Newton's method leads far from it"));
            }
            let mut table = solution
                .table(settings.rounding, attempt)
                .inspect_err(|failure| *is_in_doubt = matches!(failure, Failure::InDoubt(_)))?;
            let place = |place: (usize, usize)| {
                (orbits.orbits[place.0].points[0].1, orbits.column_of(place))
            };
            (table.input_digits, table.held) =
                (Some(digits.min(most)), orbits.places(true).into_iter().map(place).collect());
            Ok(table)
        },
    )
}

/// The digits, `most` at most, to which all entries are the exact ones rounded: significant digits of a
/// weight, and places after the point of a coordinate or of a weight that is given as 0.
fn correct_digits(rows: &Rows, exact: &[Vec<Ball>], most: usize) -> usize {
    /// An error of just half a unit is a correct rounding.
    const MARGIN: f64 = 1e-9;
    let log = |x: &Float| Float::with_val(64, &*x.as_abs()).log10().to_f64();
    let digits = |entry: &Entry, exact: &Ball, is_weight: bool| {
        let error = evaluate::constant(&entry.exact, exact.precision()) - exact;
        let first_place = if is_weight && entry.value != 0.0 && !exact.may_be_zero() {
            (log(exact.mid()) + MARGIN).floor() + 1.0
        } else {
            0.0
        };
        if error.may_be_zero() {
            most
        } else {
            (first_place - log(error.mul_pow2(1).mid()) + MARGIN) as usize
        }
    };
    let of_row = |(row, exact): (&Vec<Entry>, &Vec<Ball>)| {
        (0..row.len())
            .map(|k| digits(&row[k], &exact[k], k + 1 == row.len()))
            .fold(most, usize::min)
    };
    rows.iter().zip(exact).map(of_row).fold(most, usize::min)
}
