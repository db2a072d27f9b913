//! The quadratic transformation (Chihara, 1978): symmetric rules, through the rule of half the size
//! in `t = (x - centre)^2`.
//!
//! With a zero diagonal, `J^2` splits into its even and its odd rows. For even n the even rows give
//! the Gauss rule in `t`, whose weights the two nodes `±sqrt(t)` share. For odd n the odd rows give
//! the rule for the measure times `t`, and the middle node is the centre.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rug::Float;

use super::scaled::add_keeping_offset;
use super::{GaussPoint, Progress, unit_interval};
use crate::{Ball, Magnitude};

/// The rows of the rule with at least two nodes whose `alpha_k` are all `centre`.
pub(super) fn solve(
    centre: &Ball,
    beta: &[Ball],
    rows: &[usize],
    bits: u32,
    progress: Progress,
) -> Vec<GaussPoint> {
    let n = beta.len();
    // The rows of the upper half count from 0; the middle row has no place there.
    let place = |row: usize| row.max(n - 1 - row).checked_sub(n.div_ceil(2));
    let places: BTreeSet<usize> = rows.iter().filter_map(|&row| place(row)).collect();
    let places: Vec<usize> = places.into_iter().collect();

    let unreported = AtomicUsize::new(rows.len());
    let report = |count: usize| {
        let take = |left: usize| Some(left.saturating_sub(count));
        progress(count.min(unreported.fetch_update(Relaxed, Relaxed, take).unwrap_or(0)));
    };
    // Enough for the guard bits of any rule whose gaps are a power of 1/n.
    let precision = bits + 32 + 4 * n.ilog2();
    let beta: Vec<Ball> = beta.iter().map(|b| b.rounded_to(precision.max(b.precision()))).collect();
    // Squaring costs uncertain data digits at the centre, so those keep the whole matrix.
    let uncertain = beta[1..].iter().any(|b| b.accuracy() < i64::from(bits));
    let upper = if uncertain {
        let rows: Vec<usize> = places.iter().map(|place| place + n.div_ceil(2)).collect();
        super::solve(&vec![Ball::zero(precision); n], &beta, &rows, bits, &|done| report(2 * done))
    } else {
        upper_half(&beta, &places, bits, &|done| report(2 * done))
    };
    let points = rows.iter().map(|&row| match place(row).map(|p| places.binary_search(&p)) {
        Some(Ok(index)) => {
            let GaussPoint { node, weight } = upper[index].clone();
            let offset = if 2 * row < n { -node } else { node };
            GaussPoint { node: add_keeping_offset(centre, &offset), weight }
        }
        _ => GaussPoint { node: centre.clone(), weight: middle_weight(&beta) },
    });
    let points = points.collect();
    report(rows.len());
    points
}

/// The positive nodes for the centre 0.
fn upper_half(beta: &[Ball], places: &[usize], bits: u32, progress: Progress) -> Vec<GaussPoint> {
    let (n, odd) = (beta.len(), beta.len() % 2);
    let rows = (odd..n).step_by(2);
    let diagonal: Vec<Ball> = rows
        .clone()
        .map(|k| if k == 0 { beta[1].clone() } else { &beta[k] + &beta[k + 1] })
        .collect();
    let squares: Vec<Ball> =
        rows.map(|k| if k == 0 { beta[0].clone() } else { &beta[k - 1] * &beta[k] }).collect();
    // The least t is about its gap, or a small part of it.
    let squared = super::solve(&diagonal, &squares, places, bits + 3, progress);
    let unfold = |GaussPoint { node: t, weight }| {
        if !t.is_positive() {
            let reach = t.abs_upper().sqrt().to_float();
            let weight = if odd == 1 { unit_interval() * &beta[0] } else { weight };
            let node = Ball::between(t.precision(), &Float::new(2), &reach);
            return GaussPoint { node, weight: weight.mul_pow2(-1) };
        }
        let weight: Ball = if odd == 1 { weight / &t } else { weight };
        GaussPoint { node: t.sqrt(), weight: weight.mul_pow2(-1) }
    };
    squared.into_iter().map(unfold).collect()
}

/// At the centre the odd entries of the eigenvector vanish, and
/// `v_(k+1)^2 = v_(k-1)^2 beta_k / beta_(k+1)`.
fn middle_weight(beta: &[Ball]) -> Ball {
    let one = Ball::one(beta[1].precision());
    let sum = beta[1..].chunks(2).rev().fold(one.clone(), |sum, b| sum * &b[0] / &b[1] + &one);
    if sum.radius() < Magnitude::from_float_down(sum.mid()).mul_pow2(-1) {
        &beta[0] / &sum
    } else {
        unit_interval() * &beta[0]
    }
}
