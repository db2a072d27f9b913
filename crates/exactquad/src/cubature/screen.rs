//! A quick test of whether columns of numbers may be a rule, one slip aside.
//!
//! It looks only at the sum of the weights, and at the mean and the mean square of each coordinate.
//! Nearly all data that are no rule end here, at the cost of one pass.

use std::sync::OnceLock;

use super::element::{Element, to_f64};
use crate::Region;
use crate::number::evaluate;

/// No coordinate on a usual element is larger, even of a point that lies outside.
const LARGEST_COORDINATE: f64 = 1.5;
/// A slip that is repeated through an orbit moves a mean by less.
const REPEATED_SLIP: f64 = 0.1;
/// No point has a larger share of the total weight, even beside negative ones.
const LARGEST_SHARE: f64 = 2.0;
/// The largest orbit, which is the icosahedron's.
const LARGEST_ORBIT: usize = 120;
/// An unusual sum of weights is a multiple of one over this, as 2, 4/3 and 1/4 are.
const DENOMINATOR: f64 = 12.0;
/// The lines of a grid are farther apart, and the entries on one line closer.
const GRID_TOLERANCE: f64 = 1e-5;

/// The mean and the mean square of a column.
type Means = [f64; 2];

struct Outline {
    element: &'static Element,
    volume: f64,
    means: Vec<Means>,
}

/// The mean of a product of symmetric coordinates.
pub(super) fn mean(region: Region, factors: &[usize]) -> f64 {
    let exponents = std::array::from_fn(|k| factors.iter().filter(|&&axis| axis == k).count());
    evaluate::to_rational(&region.mean(&exponents)).to_f64()
}

fn outlines() -> &'static [Outline] {
    static ALL: OnceLock<Vec<Outline>> = OnceLock::new();
    let outline = |element: &'static Element| {
        let of_column = |column: usize| {
            let form: Vec<f64> = element.column(column).iter().map(to_f64).collect();
            // Each term is a coefficient, times one symmetric coordinate or none.
            let terms = || form.iter().enumerate().map(|(k, factor)| (factor, k.checked_sub(1)));
            let mean = |axes: [Option<usize>; 2]| {
                mean(element.region, &axes.into_iter().flatten().collect::<Vec<_>>())
            };
            let times = |other| terms().map(|(a, axis)| a * mean([axis, other])).sum::<f64>();
            [times(None), terms().map(|(a, axis)| a * times(axis)).sum()]
        };
        let means = (0..element.width()).map(of_column).collect();
        Outline { element, volume: to_f64(&element.volume), means }
    };
    ALL.get_or_init(|| Element::preferred().map(outline).collect())
}

/// A list of points with their weights.
pub(crate) struct Columns<'a> {
    pub coordinates: &'a [&'a [f64]],
    pub weights: &'a [f64],
    /// What the rounding of the entries may add to a mean.
    pub tolerance: f64,
}

impl Columns<'_> {
    /// The elements that the list may be a rule on, and whether it seems faultless there. A faulty
    /// one must be meant for degree 2 at least; a faultless one for `least_degree`, which is 1 or 2.
    pub fn elements(&self, least_degree: usize) -> (Vec<&'static Element>, bool) {
        let sum: f64 = self.weights.iter().sum();
        let sums = |column: &&[f64]| {
            let terms = column.iter().zip(self.weights);
            terms.fold([0.0; 2], |[first, second], (x, w)| [first + w * x, second + w * x * x])
        };
        let sums: Vec<Means> = self.coordinates.iter().map(sums).collect();
        let (mut faultless, mut faulty) = (Vec::new(), Vec::new());
        for outline in outlines().iter().filter(|outline| outline.means.len() == sums.len()) {
            let errors = |total: f64| {
                let pairs = sums.iter().zip(&outline.means);
                pairs.map(move |(sums, means)| [0, 1].map(|k| means[k] - sums[k] / total))
            };
            let is_sum = |total: f64| total > 0.0 && self.is_zero(1.0 - sum / total);
            let is_usual = is_sum(outline.volume) || is_sum(1.0);
            // A constant column is more often a coordinate than weights with an unusual sum.
            let is_fraction =
                || is_sum((sum * DENOMINATOR).round() / DENOMINATOR) && !self.has_equal_weights();
            let is_centred = errors(sum).all(|[first, _]| self.is_zero(first));
            let is_spread = errors(sum).all(|[_, second]| self.is_zero(second));
            let has_slip = |total: f64| match is_usual {
                true => is_sum(total) && self.has_moved_point(errors(total)),
                false => self.has_wrong_weight(total, 1.0 - sum / total, errors(total), is_centred),
            };
            if is_centred && (is_spread || least_degree < 2) && (is_usual || is_fraction()) {
                if is_spread { &mut faultless } else { &mut faulty }.push(outline.element);
            } else if has_slip(outline.volume) || has_slip(1.0) {
                faulty.push(outline.element);
            }
        }
        let is_faultless = !faultless.is_empty();
        faultless.extend(faulty);
        (
            if faultless.is_empty() || self.is_barycentric() { Vec::new() } else { faultless },
            is_faultless,
        )
    }

    fn is_zero(&self, error: f64) -> bool {
        error.abs() <= self.tolerance
    }

    fn has_equal_weights(&self) -> bool {
        self.weights.iter().all(|weight| *weight == self.weights[0])
    }

    /// Whether the weights are rather the last of the points' barycentric coordinates.
    fn is_barycentric(&self) -> bool {
        let sum = |row: usize| self.coordinates.iter().map(|column| column[row]).sum::<f64>();
        self.weights.iter().enumerate().all(|(row, weight)| self.is_zero(sum(row) + weight - 1.0))
    }

    /// One wrong coordinate spoils the means of its own column only.
    fn has_moved_point(&self, errors: impl Iterator<Item = Means>) -> bool {
        let (mut spoilt, mut worst) = (0, 0.0);
        for error in errors.map(|[first, second]| first.abs().max(second.abs())) {
            (spoilt, worst) = (spoilt + usize::from(!self.is_zero(error)), error.max(worst));
        }
        spoilt <= 1 || worst <= REPEATED_SLIP
    }

    /// Whether the `lack` in the sum of the shares explains the errors, if one point or the points
    /// of one weight get it.
    fn has_wrong_weight(
        &self,
        total: f64,
        lack: f64,
        errors: impl Iterator<Item = Means> + Clone,
        is_centred: bool,
    ) -> bool {
        let explains = |rows: &[usize]| {
            let mended = self.weights[rows[0]] / total + lack / rows.len() as f64;
            mended.abs() <= LARGEST_SHARE
                && errors.clone().zip(self.coordinates).all(|(errors, column)| {
                    let mean = |power| rows.iter().map(|&row| column[row].powi(power)).sum::<f64>();
                    [1, 2].into_iter().zip(errors).all(|(power, error)| {
                        self.is_zero(
                            (error - lack * mean(power) / rows.len() as f64) / (1.0 + lack.abs()),
                        )
                    })
                })
        };
        let rows = 0..self.weights.len();
        let may_be_point =
            errors.clone().all(|[first, _]| (first / lack).abs() <= LARGEST_COORDINATE);
        if may_be_point && rows.clone().any(|row| explains(&[row])) {
            return true;
        } else if !is_centred || self.has_equal_weights() {
            return false;
        }
        let mut rows: Vec<usize> = rows.collect();
        rows.sort_by(|&a, &b| self.weights[a].total_cmp(&self.weights[b]));
        let mut orbits = rows.chunk_by(|&a, &b| self.weights[a] == self.weights[b]);
        orbits.any(|rows| rows.len() <= LARGEST_ORBIT && explains(rows))
    }
}

/// Whether the values, one slip aside, may be coordinates.
pub(crate) fn may_be_coordinates(values: &[f64]) -> bool {
    values.iter().filter(|value| value.abs() > LARGEST_COORDINATE).nth(1).is_none()
}

/// Whether the points are all those of a grid, as in a tensor product.
pub(crate) fn is_grid(coordinates: &[&[f64]]) -> bool {
    let distinct = |column: &&[f64]| {
        let mut values = column.to_vec();
        values.sort_by(f64::total_cmp);
        values.chunk_by(|a, b| b - a <= GRID_TOLERANCE).count()
    };
    coordinates.iter().map(distinct).product::<usize>() == coordinates[0].len()
}
