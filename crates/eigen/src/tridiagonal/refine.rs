//! Rayleigh quotient iteration on twisted vectors (Dhillon and Parlett, 2004), as Newton's method
//! with doubling precision. It only proposes: [`certify`] proves.

use rug::Float;

use super::certify::certify;
use super::isolate::Cells;
use super::model::Model;
use super::unit_interval;
use crate::{Ball, Magnitude};

/// Extra steps at full precision. One is rare; the limit only bounds the time.
const SPARE_STEPS: usize = 4;

/// The bits by which the gap around `row` is below 1, or `None` if no gap is proved.
fn gap_bits(cells: &Cells, row: usize) -> Option<u32> {
    let gap = cells.clearance(row, &cells.cell(row).centre);
    gap.exponent().map(|exponent| (1 - exponent).max(0) as u32)
}

/// The precision at which the weight of `row` comes out with `bits` correct bits.
pub(super) fn working_precision(cells: &Cells, row: usize, bits: u32) -> u32 {
    // `certify` multiplies the error of x by up to 6 n^(3/2) / gap, and a sweep's own error is up to
    // 16 units, counted twice.
    let size_bits = (cells.matrix.size().ilog2() + 1) * 3 / 2;
    bits + gap_bits(cells, row).unwrap_or(0) + size_bits + 8
}

/// Encloses eigenvalue `row` of `H`, and the square of the first entry of its unit eigenvector.
pub(super) fn eigenpair(model: &Model, cells: &Cells, row: usize, bits: u32) -> (Ball, Ball) {
    converge(model, cells, row, bits).unwrap_or_else(|| (cells.enclosure(row), unit_interval()))
}

fn converge(model: &Model, cells: &Cells, row: usize, bits: u32) -> Option<(Ball, Ball)> {
    let (cell, gap) = (cells.cell(row), gap_bits(cells, row)?);
    let working = working_precision(cells, row, bits);
    let peak = cells.peak(row);
    let mut x = cell.centre.clone();
    let step = |x: &Float, correction: &Ball, precision: u32| {
        Float::with_val(precision + 2, x - correction.mid())
    };
    for precision in precision_schedule(cell.depth, working, gap).into_iter().rev() {
        x = step(&x, &model.twisted(&x, peak, precision)?.correction, precision);
    }
    let mut twisted = model.twisted(&x, peak, working)?;
    for _ in 0..SPARE_STEPS {
        if twisted.correction.abs_lower() <= Magnitude::pow2(4 - i64::from(working)) {
            break;
        }
        x = step(&x, &twisted.correction, working);
        twisted = model.twisted(&x, peak, working)?;
    }
    certify(model, &x, peak, &twisted, cells.clearance(row, &x))
}

/// The accuracies to pass through, highest first. A step takes an error `e` to about `4 e^2 / gap`.
fn precision_schedule(start: u32, target: u32, gap: u32) -> Vec<u32> {
    let below = |&bits: &u32| Some((bits + gap + 3) / 2).filter(|&lower| lower < bits);
    std::iter::successors(Some(target), below).take_while(|&bits| bits > start).collect()
}
