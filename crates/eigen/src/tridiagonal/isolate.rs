//! Bisection on Sturm counts (Givens, 1954; Barth, Martin and Wilkinson, 1967): a short enclosure
//! of each wanted eigenvalue and of its neighbours, by index.

use std::collections::{BTreeMap, BTreeSet};

use rug::Float;
use rug::float::Round;

use super::map_tasks;
use super::scaled::Scaled;
use super::sturm::{self, Doubles, LANES};
use crate::interrupt::checkpoint;
use crate::{Ball, Magnitude};

/// Halvings of [-1/2, 1/2] in `f64`. They leave a half-width of 2^-49, above the error 8 u = 2^-50.
const DOUBLE_DEPTH: u32 = 48;
/// Bits that one round in MPFR gains.
const ROUND_DEPTH: u32 = 32;
/// A cell is narrowed to this many bits below its gap, so that Newton's method converges at once.
const SEPARATION: i64 = 24;
/// The peak is sought this many bits of the radius away: above the noise, far below the gap.
const PEAK_OFFSET: u32 = 6;
/// A neighbour's cell only bounds the gap, so an eighth of the gap is narrow enough.
const NEIGHBOUR_SEPARATION: i64 = 3;
/// The rough cost of a matrix row over all halvings in `f64`, to decide whether threads pay.
const DOUBLE_ROW_COST: usize = 64;
/// The same for one round in MPFR.
const FLOAT_ROW_COST: usize = 4096;

/// The eigenvalue of `H_0` with this cell's index is within `2^-depth` of `centre`.
#[derive(Clone, PartialEq)]
pub(super) struct Cell {
    pub centre: Float,
    pub depth: u32,
}

impl Cell {
    fn radius(&self) -> Magnitude {
        Magnitude::pow2(-i64::from(self.depth))
    }
}

/// The cells of the wanted rows and of the rows next to them.
pub(super) struct Cells<'a> {
    pub matrix: &'a Scaled,
    doubles: Doubles,
    cells: BTreeMap<usize, Cell>,
}

impl<'a> Cells<'a> {
    pub fn around(matrix: &'a Scaled, rows: &[usize], bits: u32) -> Self {
        let n = matrix.size();
        let indices: BTreeSet<usize> =
            rows.iter().flat_map(|&row| neighbours(row, n).chain([row])).collect();
        let indices: Vec<usize> = indices.into_iter().collect();
        let doubles = Doubles::new(matrix);
        let chunks: Vec<&[usize]> = indices.chunks(LANES).collect();
        let centres = map_tasks(&chunks, n * LANES * DOUBLE_ROW_COST, |chunk| {
            bisect_doubles(&doubles, chunk)
        });
        let cell = |centre| Cell { centre: Float::with_val(53, centre), depth: DOUBLE_DEPTH };
        let cells = indices.iter().copied().zip(centres.into_iter().flatten().map(cell)).collect();
        let mut this = Self { matrix, doubles, cells };

        // Gaps below the data's uncertainty cannot be proved; those below 2^-bits are not sought.
        let finest = matrix.uncertainty.max(Magnitude::pow2(-i64::from(bits) - 32));
        loop {
            let crowded = this.crowded(rows, finest.mul_pow2(-SEPARATION));
            if crowded.is_empty() {
                return this;
            }
            let groups: Vec<&[usize]> =
                crowded.chunk_by(|i, j| this.cells[i] == this.cells[j]).collect();
            let narrowed = map_tasks(&groups, n * FLOAT_ROW_COST, |group| {
                let cell = &this.cells[&group[0]];
                bisect_floats(matrix, cell, group)
            });
            this.cells.extend(crowded.iter().copied().zip(narrowed.into_iter().flatten()));
        }
    }

    /// The cells wider than `finest` that are too wide for the gaps around the wanted rows.
    fn crowded(&self, rows: &[usize], finest: Magnitude) -> Vec<usize> {
        let mut crowded = BTreeSet::new();
        for &row in rows {
            for other in neighbours(row, self.matrix.size()) {
                let gap = distance(&self.cells[&row].centre, &self.cells[&other].centre);
                for (index, separation) in [(row, SEPARATION), (other, NEIGHBOUR_SEPARATION)] {
                    if self.cells[&index].radius() > gap.mul_pow2(-separation).max(finest) {
                        crowded.insert(index);
                    }
                }
            }
        }
        crowded.into_iter().collect()
    }

    pub fn cell(&self, row: usize) -> &Cell {
        &self.cells[&row]
    }

    /// Encloses eigenvalue `row` of `H`: by Weyl's inequality it is within the uncertainty of that
    /// of `H_0`.
    pub fn enclosure(&self, row: usize) -> Ball {
        let cell = self.cell(row);
        Ball::new(cell.centre.clone(), cell.radius() + self.matrix.uncertainty)
    }

    /// At most the distance from `x` to every eigenvalue of `H` but number `row`.
    pub fn clearance(&self, row: usize, x: &Float) -> Magnitude {
        let beyond = |other: usize| {
            let cell = self.cell(other);
            // Only a neighbour on its proper side of `x` shields the eigenvalues behind it.
            if (other < row) != (cell.centre < *x) {
                return Magnitude::ZERO;
            }
            distance(&cell.centre, x).sub_down(cell.radius() + self.matrix.uncertainty)
        };
        neighbours(row, self.matrix.size()).map(beyond).min().unwrap_or(Magnitude::INFINITY)
    }

    /// A guess at the largest entry of eigenvector `row`.
    pub fn peak(&self, row: usize) -> usize {
        let Cell { centre, depth } = self.cell(row);
        let offset = Float::with_val(2, Float::i_exp(1, PEAK_OFFSET as i32 - *depth as i32));
        let x = offset_by(centre, &offset);
        if *depth == DOUBLE_DEPTH {
            self.doubles.peak(x.to_f64())
        } else {
            sturm::peak(self.matrix, &x, centre.prec())
        }
    }
}

fn neighbours(row: usize, size: usize) -> impl Iterator<Item = usize> {
    row.checked_sub(1).into_iter().chain((row + 1 < size).then_some(row + 1))
}

/// At most `|a - b|`.
fn distance(a: &Float, b: &Float) -> Magnitude {
    Magnitude::from_float_down(&Float::with_val_round(32, a - b, Round::Zero).0)
}

fn offset_by(x: &Float, offset: &Float) -> Float {
    Float::with_val(x.prec(), x + offset)
}

/// The centres for up to [`LANES`] indices. The points are multiples of 2^-49, so exact.
fn bisect_doubles(doubles: &Doubles, indices: &[usize]) -> [f64; LANES] {
    checkpoint();
    let (mut centres, mut step) = ([0.0; LANES], 0.25);
    for _ in 0..DOUBLE_DEPTH {
        let counts = doubles.counts(&centres);
        for ((centre, count), &index) in centres.iter_mut().zip(counts).zip(indices) {
            *centre += if count > index as u64 { -step } else { step };
        }
        step /= 2.0;
    }
    centres
}

/// Narrower cells for ascending indices that share `cell`. They share counts until they part.
fn bisect_floats(matrix: &Scaled, cell: &Cell, indices: &[usize]) -> Vec<Cell> {
    let depth = cell.depth + ROUND_DEPTH;
    // The points are multiples of 2^-(depth + 1) below 1, so exact. The last half-width is
    // 2^-(depth + 1), and the error 8 u of a count is no more than that.
    let precision = depth + 4;
    let mut centres = vec![Float::with_val(precision, &cell.centre); indices.len()];
    for level in cell.depth + 1..=depth + 1 {
        checkpoint();
        let step = Float::with_val(2, Float::i_exp(1, -(level as i32)));
        let mut indices = indices.iter();
        for run in centres.chunk_by_mut(|a, b| a == b) {
            let count = sturm::count(matrix, &run[0], precision);
            for (centre, &index) in run.iter_mut().zip(&mut indices) {
                if count > index { *centre -= &step } else { *centre += &step }
            }
        }
    }
    centres.into_iter().map(|centre| Cell { centre, depth }).collect()
}
