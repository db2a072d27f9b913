//! Which element and sum of weights a table is for, and which degree it then has. All of it is a guess.

use exactquad_moments::{BigRational, Exact};

use super::element::{Element, to_f64};
use super::region::at;
use super::residual::{self, Cluster};
use crate::Region;

/// What evaluation in `f64` can tell, relative to a weight or to the size of the region.
const LEAST_UNIT: f64 = 2e-15;
/// The errors of six right digits, in a coordinate and relative to a weight.
const SIX_DIGITS: [f64; 2] = [1e-6, 5e-6];
/// Numbers that all have fewer digits, such as 0.125, are meant exactly.
const LEAST_ROUNDED_DIGITS: usize = 4;
/// The sum of the weights may be any fraction with a denominator up to this, as 4/3 or 1/6 is.
const LARGEST_DENOMINATOR: i64 = 12;
/// Fractions with denominators up to q lie about 1/q² apart. A slack above this part of that gap would
/// match one of them by chance too often.
const CHANCE_MATCH: f64 = 0.01;

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub exact: Exact,
    pub value: f64,
    /// A unit in its last printed place.
    pub unit: f64,
}

/// The coordinates and then the weight of each point. There is at least one.
pub(crate) type Rows = [Vec<Entry>];

/// Entries from their values and their printed significant digits. A short one may have lost its final
/// zeros, so each counts as rounded to the most digits or to the most places that any has.
pub(crate) fn entries(rows: Vec<Vec<(Exact, Option<usize>)>>) -> Vec<Vec<Entry>> {
    // Through text, since that is exact and a logarithm differs between machines.
    let exponent = |value: f64| {
        format!("{value:e}")
            .split_once('e')
            .and_then(|(_, exponent)| exponent.parse::<i64>().ok())
            .unwrap_or(0)
    };
    let (mut longest, mut last_place) = (0, i64::MAX);
    let mut entry = |(exact, digits): (Exact, Option<usize>)| {
        let value = to_f64(&exact);
        if let Some(digits) = digits.filter(|_| value != 0.0) {
            (longest, last_place) =
                (longest.max(digits), last_place.min(exponent(value) + 1 - digits as i64));
        }
        Entry { exact, value, unit: 0.0 }
    };
    let mut rows: Vec<Vec<Entry>> =
        rows.into_iter().map(|row| row.into_iter().map(&mut entry).collect()).collect();
    for entry in rows.iter_mut().flatten().filter(|_| longest >= LEAST_ROUNDED_DIGITS) {
        let place = if entry.value == 0.0 {
            last_place
        } else {
            last_place.max(exponent(entry.value) + 1 - longest as i64)
        };
        entry.unit = format!("1e{place}").parse().unwrap_or(0.0);
    }
    rows
}

/// How far the entries may be off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tolerance {
    /// By a unit in their last place.
    Printed,
    /// By the geometric mean of the other two.
    Halfway,
    /// By a unit in their last place, or in their seventh digit.
    SixDigits,
}

impl Tolerance {
    pub fn of_coordinate(self, entry: &Entry) -> f64 {
        self.of(entry, [LEAST_UNIT, SIX_DIGITS[0]])
    }

    pub fn of_weight(self, entry: &Entry) -> f64 {
        self.of(entry, [LEAST_UNIT, SIX_DIGITS[1]].map(|share| entry.value.abs() * share))
    }

    fn of(self, entry: &Entry, [least, of_six_digits]: [f64; 2]) -> f64 {
        let (tight, loose) = (entry.unit.max(least), entry.unit.max(of_six_digits));
        match self {
            Self::Printed => tight,
            Self::Halfway => (tight * loose).sqrt(),
            Self::SixDigits => loose,
        }
    }
}

/// Where a sum of weights comes from, the likeliest last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Total {
    /// It is just what the weights add up to.
    AsPrinted,
    Fraction,
    One,
    Volume,
}

/// A table, taken to be for an element and a sum of weights.
#[derive(Clone)]
pub(crate) struct Reading<'a> {
    pub rows: &'a Rows,
    pub element: Element,
    pub total: Exact,
    pub origin: Total,
    /// One for each row.
    pub(super) clusters: Vec<Cluster>,
}

impl<'a> Reading<'a> {
    /// For each element with as many columns, in order of preference, the reading with the table's own sum.
    pub fn all(rows: &'a Rows, region: Option<Region>) -> Vec<Self> {
        let is_wanted = |element: &&Element| region.is_none_or(|region| region == element.region);
        Self::on(rows, Element::preferred().filter(is_wanted))
    }

    /// The same for some elements.
    pub fn on<'e>(rows: &'a Rows, elements: impl Iterator<Item = &'e Element>) -> Vec<Self> {
        let width = rows[0].len() - 1;
        let weights = || rows.iter().map(|row| &row[width]);
        let sum: f64 = weights().map(|weight| weight.value).sum();
        let [slack, printed] = [Tolerance::SixDigits, Tolerance::Printed]
            .map(|tolerance| weights().map(|weight| tolerance.of_weight(weight)).sum::<f64>());
        let fraction = |below: i64| {
            let above = (sum * below as f64).round() as i64;
            let is_telling = slack * (below * below) as f64 <= CHANCE_MATCH;
            let total = Exact::from(BigRational::new(above.into(), below.into()));
            (total, Total::Fraction, if is_telling { slack } else { printed })
        };
        let reading = |element: Element| {
            let usual =
                [(element.volume.clone(), Total::Volume, slack), (1.into(), Total::One, slack)];
            let mut totals = usual.into_iter().chain((1..=LARGEST_DENOMINATOR).map(fraction));
            let (total, origin) = totals
                .find(|(total, _, slack)| !total.is_zero() && (to_f64(total) - sum).abs() <= *slack)
                .map(|(total, origin, _)| (total, origin))
                .unwrap_or_else(|| {
                    let total =
                        weights().fold(Exact::from(0), |total, weight| &total + &weight.exact);
                    (if total.is_zero() { 1.into() } else { total }, Total::AsPrinted)
                });
            Self::new(rows, element, total, origin)
        };
        elements.filter(|element| element.width() == width).cloned().map(reading).collect()
    }

    pub(super) fn new(rows: &'a Rows, element: Element, total: Exact, origin: Total) -> Self {
        let (directions, sum) = (residual::directions(&element.generic), to_f64(&total));
        let cluster = |row: &Vec<Entry>| {
            let parameters: Vec<f64> =
                element.generic.columns.iter().map(|&column| row[column].value).collect();
            Cluster {
                points: vec![residual::jets(&directions, &parameters)],
                share: row[element.width()].value / sum,
            }
        };
        Self { clusters: rows.iter().map(cluster).collect(), rows, element, total, origin }
    }

    /// This reading and, if a wrong weight may have spoilt its sum, those with the usual sums.
    pub fn with_usual_totals(&self) -> Vec<Self> {
        let usual = [(self.element.volume.clone(), Total::Volume), (1.into(), Total::One)];
        let others = usual.into_iter().filter(|_| self.origin < Total::One);
        others
            .map(|(total, origin)| Self::new(self.rows, self.element.clone(), total, origin))
            .chain([self.clone()])
            .collect()
    }

    /// The symmetric coordinates of a row.
    pub(super) fn point(&self, row: usize) -> [f64; 4] {
        self.clusters[row].points[0].map(|jet| jet.0[0])
    }

    /// For each row, the uncertainty of its share and of its parameters.
    pub(super) fn units(&self, tolerance: Tolerance) -> Vec<[f64; 4]> {
        let (columns, total) = (&self.element.generic.columns, to_f64(&self.total).abs());
        let unit = |row: &[Entry], place: usize| match place {
            0 => tolerance.of_weight(&row[self.element.width()]) / total,
            _ => {
                columns.get(place - 1).map_or(0.0, |&column| tolerance.of_coordinate(&row[column]))
            }
        };
        self.rows.iter().map(|row| std::array::from_fn(|place| unit(row, place))).collect()
    }

    /// What the row's coordinates may be off by together.
    pub(super) fn slack(&self, row: usize, tolerance: Tolerance) -> f64 {
        self.rows[row][..self.element.width()]
            .iter()
            .map(|entry| tolerance.of_coordinate(entry))
            .sum()
    }

    /// If the row is off the sphere, or its barycentric coordinates do not sum to 1: a column that the
    /// moments do not see, and the value that would mend the row.
    pub(super) fn stray(&self, row: usize, tolerance: Tolerance) -> Option<(usize, f64)> {
        let (point, entries) = (self.point(row), &self.rows[row]);
        let (column, mended) = if self.element.region == Region::Sphere {
            let largest = (0..3).max_by(|&a, &b| point[a].abs().total_cmp(&point[b].abs()))?;
            (largest, point[largest] / point.iter().map(|x| x * x).sum::<f64>().sqrt())
        } else {
            let spare = (0..self.element.width())
                .find(|column| !self.element.generic.columns.contains(column))?;
            (spare, self.element.column_at(spare, &point))
        };
        let fits = (mended - entries[column].value).abs() <= self.slack(row, tolerance);
        (!fits).then_some((column, mended))
    }

    /// Whether most points are in the region, as they are even in a faulty rule.
    pub fn is_plausible(&self) -> bool {
        let is_inside = |&row: &usize| {
            let slack = self.slack(row, Tolerance::SixDigits);
            self.stray(row, Tolerance::SixDigits).is_none()
                && self
                    .element
                    .region
                    .faces()
                    .iter()
                    .all(|face| at(face, &self.point(row)) >= -slack)
        };
        2 * (0..self.rows.len()).filter(is_inside).count() >= self.rows.len()
    }

    /// Whether a point is off the sphere, or its barycentric coordinates do not sum to 1.
    pub(super) fn has_stray(&self, tolerance: Tolerance) -> bool {
        (0..self.rows.len()).any(|row| self.stray(row, tolerance).is_some())
    }

    /// How many degrees, from 0 on and `most` at most, the table integrates. That is its degree plus 1.
    pub fn passed(&self, tolerance: Tolerance, most: usize) -> usize {
        // With a point that is none of the region's, only the sum of the weights can be right.
        let most = if self.has_stray(tolerance) { most.min(1) } else { most };
        residual::passed(self.element.region, &self.clusters, &self.units(tolerance), most)
    }
}
