//! The integrals of a kernel against a weight over a whole domain.

use std::sync::Arc;

use exactquad_eigen::{Ball, Magnitude};
use rayon::prelude::*;

use super::Trouble;
use super::divergence::check_ends;
use super::kernel::Kernel;
use super::piece::{Far, Piece, log2};
use super::point::Point;
use super::quadrature::{self, USUAL_POINTS_PER_BIT};
use super::survey::Surveyor;
use super::tape::{Step, Tape};

/// The survey looks for features down to `2^-reach` of a piece: this much, and more for a weight or
/// an interval with extreme constants.
const LEAST_REACH: f64 = 80.0;
const MOST_REACH: f64 = 4096.0;
/// Above this precision, a trial at 64 bits first shows cheaply whether the sums settle at all.
const TRIAL_ABOVE_BITS: u32 = 400;

pub(super) struct Integrals {
    pub values: Vec<Ball>,
    /// Whether the weight had the same sign wherever it was sampled.
    pub has_one_sign: bool,
}

/// The pieces between `cuts`, which ascend, and from the outer ones to infinity where asked.
pub(super) fn pieces(cuts: &[Arc<Point>], below: bool, above: bool) -> Vec<Piece> {
    let piece = |near: &Arc<Point>, far| Piece { near: near.clone(), far };
    let first = cuts.first().filter(|_| below).map(|a| piece(a, Far::Infinite { negative: true }));
    let last = cuts.last().filter(|_| above).map(|b| piece(b, Far::Infinite { negative: false }));
    let between = cuts.windows(2).map(|ends| piece(&ends[0], Far::Finite(ends[1].clone())));
    first.into_iter().chain(between).chain(last).collect()
}

/// The integrals in the sequence of the kernel, each with an estimated error of about `2^-bits`
/// times the integral of the absolute value.
pub(super) fn integrate(
    tape: &Tape,
    kernel: &Kernel,
    pieces: &[Piece],
    bits: u32,
    work_limit: u64,
) -> Result<Integrals, Trouble> {
    let point_cost = point_cost(tape, kernel, bits);
    let afford = |pieces: usize| {
        let work = (pieces * USUAL_POINTS_PER_BIT) as f64 * f64::from(bits) * point_cost;
        if work > work_limit as f64 {
            Err(Trouble::TooCostly { bits, work, limit: work_limit })
        } else {
            Ok(())
        }
    };
    afford(1)?;
    // Before the survey, which a wave that never dies out would exhaust.
    pieces.iter().try_for_each(|piece| check_ends(tape, kernel, piece))?;
    if bits > TRIAL_ABOVE_BITS {
        integrate(tape, &Kernel { count: 1, ..kernel.clone() }, pieces, 64, work_limit)?;
    }

    let surveyor = Surveyor { tape, kernel, target_bits: bits, reach: reach(tape, pieces) };
    let (surveyed, scale) = surveyor.survey(pieces.to_vec())?;
    if surveyed.len() > pieces.len() {
        let checks: Vec<_> =
            surveyed.par_iter().map(|s| check_ends(tape, kernel, &s.piece)).collect();
        checks.into_iter().collect::<Result<(), _>>()?;
    }
    if scale.0[0] == f64::NEG_INFINITY {
        return Err(Trouble::Vanishes);
    }
    afford(surveyed.len())?;

    // The tails that were dropped, the errors in the weight and the roundings stay below this.
    let floor = |order: usize| Magnitude::pow2(scale.0[order].ceil() as i64 - i64::from(bits));
    let mut values: Vec<Ball> =
        kernel.orders().into_iter().map(|order| Ball::zero(bits).widened(floor(order))).collect();
    let most_points = (work_limit as f64 / point_cost) as usize;
    for piece in &surveyed {
        let parts = quadrature::integrate(&surveyor, &scale, piece, most_points)?;
        values
            .iter_mut()
            .zip(parts.into_iter().flatten())
            .for_each(|(sum, part)| *sum = &*sum + &part);
    }
    let occurs = |sign: usize| surveyed.iter().any(|piece| piece.signs[sign]);
    Ok(Integrals { values, has_one_sign: !(occurs(0) && occurs(1)) })
}

/// The limb products for one point, roughly: a function costs about as much as 60 products.
fn point_cost(tape: &Tape, kernel: &Kernel, bits: u32) -> f64 {
    let is_function =
        |step: &&Step| matches!(step, Step::Apply(..) | Step::Power(..) | Step::Closure);
    let functions = 2 + tape.steps.iter().filter(is_function).count();
    let products = kernel.orders().len() + tape.steps.len() + 60 * functions;
    products as f64 * (50.0 + 2.0 * (f64::from(bits) / 64.0).powf(1.6))
}

fn reach(tape: &Tape, pieces: &[Piece]) -> u32 {
    let extremity = |piece: &Piece| {
        let sizes = [Some(piece.near.at(tape, 64).into_mid()), piece.length(tape, 64)];
        sizes.iter().flatten().map(|size| log2(size).abs()).filter(|bits| bits.is_finite()).sum()
    };
    let bits = tape.spread() + pieces.iter().map(extremity).fold(0.0, f64::max);
    (LEAST_REACH + bits).min(MOST_REACH) as u32
}
