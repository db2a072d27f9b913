//! Linear least squares that leaves out outliers one by one, by their studentised residuals (Baarda's
//! data snooping, 1968).

use rug::Float;

/// More wrong values than this are no slips.
const MOST_OUTLIERS: usize = 3;
/// An outlier's error is so many times that of all other entries, and of a correct rounding.
const STANDS_OUT: f64 = 16.0;
const ROUNDING: f64 = 0.25;
/// In a family, leaving out the next best entry instead must leave so many times the error.
const CLEARLY: f64 = 4.0;
/// Errors are floats of so many bits, since their ratios may be past the range of an `f64`.
pub(super) const BITS: u32 = 64;

/// An error, what it may be, and its derivatives by the unknowns.
pub(super) struct Observation<'a> {
    /// In units of its slack.
    pub error: Float,
    pub slack: Float,
    pub slopes: &'a [f64],
}

/// The changes of the unknowns that make the errors least.
pub(super) struct Fit {
    pub left_out: Vec<usize>,
    pub changes: Vec<Float>,
    /// In units of the slacks: the most that it moves an entry, and the largest error that is left.
    pub step: Float,
    worst: Float,
    /// The observations whose leaving out would help most, the best first.
    suspects: Vec<usize>,
}

impl Fit {
    fn new(all: &[Observation], left_out: Vec<usize>) -> Self {
        let kept: Vec<usize> = (0..all.len()).filter(|k| !left_out.contains(k)).collect();
        let each = || kept.iter().map(|&k| &all[k]);
        let scale = each().fold(Float::with_val(BITS, 1), |most, o| most.max(&o.error.as_abs()));
        let unit = each().fold(all[kept[0]].slack.clone(), |least, o| least.min(&o.slack));
        let ratio = |a: &Float, b: &Float| Float::with_val(BITS, a / b).to_f64();
        let errors: Vec<f64> = each().map(|o| ratio(&o.error, &scale)).collect();
        let column = |k: usize| each().map(|o| o.slopes[k] * ratio(&unit, &o.slack)).collect();
        let span = Span::of((0..all[0].slopes.len()).map(column));
        let (changes, left) = span.fit(errors.clone());
        let scaled = |x: f64| Float::with_val(BITS, &scale * x);
        let most = |a: f64, b: f64| if b.abs() <= a { a } else { b.abs() };
        let studentised =
            |k: usize| left[k].abs() / (1.0 - span.leverage(k)).max(f64::EPSILON).sqrt();
        let mut order: Vec<(f64, usize)> =
            (0..kept.len()).map(|k| (studentised(k), kept[k])).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        Self {
            left_out,
            changes: changes.into_iter().map(|change| scaled(change) * &unit).collect(),
            step: scaled(errors.iter().zip(&left).map(|(a, b)| a - b).fold(0.0, most)),
            worst: scaled(left.iter().copied().fold(0.0, most)),
            suspects: order.into_iter().take(2).map(|(_, index)| index).collect(),
        }
    }

    /// The error of an observation after the step.
    fn error(&self, observation: &Observation) -> Float {
        let moves = self.changes.iter().zip(observation.slopes).map(|(x, slope)| x.clone() * slope);
        moves.fold(observation.error.clone(), |error, x| error - x / &observation.slack).abs()
    }

    pub fn without_outliers(all: &[Observation]) -> Self {
        let (mut best, spare) = (Self::new(all, Vec::new()), all[0].slopes.len());
        let (mut left_out, mut suspects) = (Vec::new(), best.suspects.clone());
        // In a family, two observations to spare are needed to tell which one is at fault.
        let most = all.len().saturating_sub(if spare == 0 { 1 } else { spare + 1 });
        while best.worst > 1.0 && left_out.len() < most.min(MOST_OUTLIERS) {
            let without = |&suspect: &usize| Self::new(all, [&left_out[..], &[suspect]].concat());
            let mut fits: Vec<Self> = suspects.iter().map(without).collect();
            fits.sort_by(|a, b| a.worst.total_cmp(&b.worst));
            let fit = fits.remove(0);
            let is_clear =
                spare == 0 || fits.iter().all(|rival| rival.worst > fit.worst.clone() * CLEARLY);
            let bar = fit.worst.clone().max(&Float::with_val(BITS, ROUNDING)) * STANDS_OUT;
            (left_out, suspects) = (fit.left_out.clone(), fit.suspects.clone());
            if is_clear && left_out.iter().all(|&k| fit.error(&all[k]) >= bar) {
                best = fit;
            }
        }
        best
    }
}

/// The span of some columns, by modified Gram-Schmidt.
#[derive(Default)]
pub(super) struct Span {
    basis: Vec<Vec<f64>>,
    /// Each column in the basis.
    triangle: Vec<Vec<f64>>,
}

impl Span {
    pub fn of(columns: impl Iterator<Item = Vec<f64>>) -> Self {
        let mut span = Self::default();
        for mut column in columns {
            let mut parts = span.project(&mut column);
            let length = column.iter().map(|x| x * x).sum::<f64>().sqrt();
            column.iter_mut().for_each(|x| *x /= length);
            parts.push(length);
            span.basis.push(column);
            span.triangle.push(parts);
        }
        span
    }

    /// Takes from a vector its parts along the basis, and returns them.
    fn project(&self, vector: &mut [f64]) -> Vec<f64> {
        let part = |axis: &Vec<f64>| {
            let part: f64 = axis.iter().zip(&*vector).map(|(a, b)| a * b).sum();
            vector.iter_mut().zip(axis).for_each(|(x, a)| *x -= part * a);
            part
        };
        self.basis.iter().map(part).collect()
    }

    /// The combination of the columns that is nearest to a vector, and what is left of that.
    pub fn fit(&self, mut vector: Vec<f64>) -> (Vec<f64>, Vec<f64>) {
        let mut x = self.project(&mut vector);
        for (k, column) in self.triangle.iter().enumerate().rev() {
            x[k] /= column[k];
            (0..k).for_each(|j| x[j] -= column[j] * x[k]);
        }
        (x, vector)
    }

    fn leverage(&self, row: usize) -> f64 {
        self.basis.iter().map(|axis| axis[row] * axis[row]).sum()
    }
}
