//! Checks a table that `refine` wrote, without the file that it was made from. Its header names the
//! element and the degree, and the table itself is the start for the exact rule.

use exactquad_eigen::{Ball, Magnitude};
use exactquad_moments::Exact;

use super::Stored;
use crate::base::options::Rounding;
use crate::check::cubature::{Accusation, Effort, table_fault, unproved};
use crate::check::judge::{self, GUARD_DIGITS, bits_for};
use crate::check::report::{CheckedTable, Heading};
use crate::cubature::defence;
use crate::cubature::element::{Element, exact};
use crate::cubature::identify::identify;
use crate::cubature::nearest::Given;
use crate::number::round::Rounder;
use crate::output::column::{Label, NamedColumn};
use crate::{Accuracy, Column, Error, FloatType, Limits, Result};

/// An entry may be off by its size times 2 to the power of this, less the bits of its rounding: that
/// is some units of the last place, whatever its first digit.
const SLACK_BITS: i64 = 5;

/// What the header says.
struct Stated {
    element: &'static Element,
    total: Exact,
    n: usize,
    degree: usize,
    rounding: Rounding,
}

impl Stated {
    fn read(stored: &Stored) -> Option<Self> {
        let field = |name| stored.header.field(stored.document().source.text(), name);
        let (region, description) = (field("region")?.parse().ok()?, field("element")?);
        let rounding = match stored.header.command.rsplit(' ').collect::<Vec<_>>()[..] {
            [float_type, "--type", ..] => Rounding::Type(float_type.parse().ok()?),
            [digits, "--digits", ..] => Rounding::Digits(digits.parse().ok().filter(|&d| d > 0)?),
            _ => return None,
        };
        Some(Self {
            element: Element::all(region).find(|element| element.description == description)?,
            total: exact(field("sum")?)?,
            n: field("n")?.parse().ok().filter(|&n| n > 0)?,
            degree: field("degree")?.parse().ok()?,
            rounding,
        })
    }

    /// The literals of one entry.
    fn parts(&self) -> usize {
        if self.rounding.float_type() == Some(FloatType::DoubleDouble) { 2 } else { 1 }
    }

    /// The entries, if the table is written row by row, and if its points come before its weights.
    fn orders(&self, stored: &Stored, positions: &[usize]) -> [Vec<Vec<Ball>>; 2] {
        let (document, width) = (stored.document(), self.element.width());
        let bits = bits_for(self.parts() * self.rounding.digits() + 2 * GUARD_DIGITS);
        let part = |&at: &usize| {
            let value = document.literals[at].value(&document.literals, &document.view, bits)?;
            Some(
                self.rounding
                    .float_type()
                    .map_or(value.clone(), |float_type| judge::nearest(&value, float_type)),
            )
        };
        let entry = |parts: &[usize]| {
            let value =
                parts.iter().filter_map(part).fold(Ball::zero(bits), |sum, part| sum + &part);
            let size = if value.may_be_zero() { Magnitude::ONE } else { value.abs_upper() };
            value.widened(size.mul_pow2(SLACK_BITS - i64::from(self.rounding.bits())))
        };
        let entries: Vec<Ball> = positions.chunks(self.parts()).map(entry).collect();
        let (points, weights) = entries.split_at(self.n * width);
        let apart = points
            .chunks(width)
            .zip(weights.chunks(1))
            .map(|(point, weight)| [point, weight].concat());
        [entries.chunks(width + 1).map(<[Ball]>::to_vec).collect(), apart.collect()]
    }

    /// What the table should be. In a family that is what it is, but for the entries that stand out.
    fn mended(&self, rows: &[Vec<Ball>], limits: &Limits) -> Option<([NamedColumn; 2], Accuracy)> {
        let found =
            identify(rows, &[self.element], limits).filter(|found| found.degree == self.degree)?;
        let places =
            (0..self.n).flat_map(|row| (0..=self.element.width()).map(move |column| (row, column)));
        let given: Vec<Given> = places
            .map(|(row, column)| Given { value: rows[row][column].clone(), row, column, times: 1 })
            .collect();
        let nearest = Effort::Full.nearest(&found, &given, limits)?;
        let Accusation::Entries(accused) = Accusation::new(rows, &given, &found, &nearest) else {
            return None;
        };
        let mut rounder = Rounder::new(self.rounding);
        let mut round =
            |ball: Ball| Some(rounder.cell(&ball.into(), false, &|_, _| None).ok()?.text);
        let cell = |(given, is_accused): (&Given, bool)| {
            let truth = given.among(&nearest.rows);
            let truth = if truth.may_be_zero() { Ball::zero(truth.precision()) } else { truth };
            // A tie is left as it stands.
            let mended = (is_accused || nearest.is_isolated).then(|| round(truth)).flatten();
            mended.or_else(|| round(Ball::exact(given.value.mid().clone())))
        };
        let cells: Vec<Box<str>> = given.iter().zip(accused).map(cell).collect::<Option<_>>()?;
        let rows = cells.chunks(self.element.width() + 1).filter_map(<[_]>::split_last);
        let (points, weights) = rows.map(|(weight, point)| (point.join(" "), weight)).unzip();
        let named = |label, cells| NamedColumn { label, column: Column { cells } };
        Some((
            [named(Label::new("point", ""), points), named(Label::WEIGHT, weights)],
            nearest.accuracy,
        ))
    }
}

pub(super) fn check(
    stored: &Stored,
    limits: &Limits,
    claimed: &mut [bool],
) -> Result<CheckedTable> {
    let stated = Stated::read(stored).ok_or_else(|| {
        Error::invalid(
            "the file that was refined is not beside the table, and its header does not name its \
             region, element, n, degree and sum; restore either",
        )
    })?;
    let Stated { element, total, n, degree, rounding } = &stated;
    let cure = "mend the header";
    crate::base::limits::check(*n, limits.refined_points, "points in a rule to refine", cure)?;
    crate::base::limits::check(
        *degree,
        limits.cubature_degree,
        "for the degree of cubature",
        cure,
    )?;
    stored.afford(*n, *rounding, &mut { super::SPARE_DIGITS })?;
    let count = n * (element.width() + 1) * stated.parts();
    let positions: Vec<usize> = stored.numbers().take(count).collect();
    let (document, first) = (stored.document(), positions.first().copied());
    let line = first.map_or(document.locate(stored.header.span.start).0, |at| document.line_of(at));
    let heading = Heading::of_cubature(document.source.name(), line, element.region, *n, *degree);

    let cause = if positions.len() < count {
        Some(format!("it has {} of the {count} numbers that its header states", positions.len()))
    } else {
        let orders = stated.orders(stored, &positions);
        if let Some((columns, accuracy)) =
            orders.iter().find_map(|rows| stated.mended(rows, limits))
        {
            return Ok(stored
                .compare(&columns, *rounding)?
                .judge(Heading { accuracy, ..heading }, claimed));
        }
        let fails = orders.iter().all(|rows| defence::fails(rows, element, total, *degree));
        fails.then(|| {
            "no rule of the degree that its header states lies within its digits".to_owned()
        })
    };
    positions.iter().for_each(|&at| claimed[at] = true);
    let digits = if cause.is_some() { 0 } else { rounding.digits() };
    let heading = Heading { conventions: vec!["its own request".to_owned()], ..heading };
    let mut table = unproved(heading, positions.len(), digits);
    let offset =
        first.map_or(stored.header.span.start, |at| document.literals[at].span.start as usize);
    table.findings.extend(cause.and_then(|cause| table_fault(stored.documents, offset, cause)));
    Ok(table)
}
