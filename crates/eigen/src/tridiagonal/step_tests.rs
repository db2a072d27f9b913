//! Each step of the proof on its own. In a whole certificate, the slack of one bound hides a fault
//! in another.

use fastrand::Rng;
use rug::Float;

use super::certify::certify;
use super::isolate::Cells;
use super::model::Model;
use super::scaled::Scaled;
use super::tests::{balls, random, repeats};
use super::*;

/// Far more bits than any step under test has.
const FINE: u32 = 1000;

fn exact(x: &Float) -> Ball {
    Ball::with_val(FINE, x)
}

/// The eigenvalues of `H`, and the squares of the first entries of its eigenvectors.
fn fine_rule(matrix: &Scaled) -> Vec<GaussPoint> {
    let beta = [&[Ball::one(FINE)], &matrix.squares[1..]].concat();
    solve(&matrix.diagonal, &beta, &Vec::from_iter(0..matrix.size()), 400, &|_| ())
}

/// Matrices of two rows or more, with the generator that made each.
fn matrices(count: u64) -> impl Iterator<Item = (Rng, Scaled)> {
    repeats(count).filter_map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let (alpha, beta) = balls(&random(&mut rng), FINE);
        (alpha.len() > 1).then(|| (rng, Scaled::new(&alpha, &beta)))
    })
}

#[test]
fn cells_hold_their_eigenvalues_and_clearances_exclude_the_others() {
    for (mut rng, matrix) in matrices(150) {
        let (rule, row) = (fine_rule(&matrix), rng.usize(..matrix.size()));
        let cells = Cells::around(&matrix, &[row], 100);
        assert!(cells.enclosure(row).overlaps(&rule[row].node));
        // Points on both sides of every eigenvalue, where a cell's radius matters.
        for (point, side) in rule.iter().flat_map(|point| [(point, -1), (point, 1)]) {
            let x = point.node.mid() + Float::with_val(FINE, Float::i_exp(side, -rng.i32(30..50)));
            let clearance = cells.clearance(row, &x);
            let mut others = rule.iter().enumerate().filter(|(index, _)| *index != row);
            assert!(others.all(|(_, other)| clearance <= (&other.node - &exact(&x)).abs_upper()));
        }
    }
}

#[test]
fn the_model_is_as_near_as_it_says() {
    for (mut rng, matrix) in matrices(50) {
        let model = Model::new(&matrix, rng.u32(48..100));
        let mut propagated_error = Ball::zero(FINE);
        for (k, square) in matrix.squares.iter().enumerate().skip(1) {
            let product = exact(&model.factors[k - 1]) * &exact(&model.factors[k]);
            propagated_error += &(square * &product - &Ball::one(FINE)).abs();
            assert!(propagated_error.abs_lower() <= model.propagated_error[k]);
            assert!((square.sqrt() - &product.recip().sqrt()).abs_lower() <= model.distance);
        }
    }
}

/// A sweep over one more row repeats the same roundings, so sweeps of all lengths show every `y_k`.
#[test]
fn sweeps_solve_their_rows_up_to_the_stated_perturbation() {
    let mut checked = [0; 2];
    for (mut rng, matrix) in matrices(300) {
        let (model, precision) = (Model::new(&matrix, 300), rng.u32(48..300));
        let x = Float::with_val(300, rng.f64() - 0.5) / 3u32;
        for (in_limbs, checked) in [false, true].into_iter().zip(&mut checked) {
            let run = |rows| match in_limbs {
                true => model.table.as_ref()?.sweep(&x, 0..rows, precision),
                false => sweep::in_floats(&model, &x, 0..rows, precision),
            };
            let (mut before, mut y, mut sum) =
                (Ball::zero(FINE), Ball::one(FINE), Ball::zero(FINE));
            for (k, sweep) in (1..matrix.size()).map_while(run).enumerate() {
                let unscale = |ball: &Ball| ball.rounded_to(FINE).mul_pow2(-sweep.first_exponent);
                let (factor, next) = (exact(&model.factors[k]), unscale(&sweep.last));
                sum += &(&factor * &y.square());
                assert!(unscale(&unscale(&sweep.sum)).overlaps(&sum));
                assert!(unscale(&sweep.previous).overlaps(&y));
                // Row k of (M - x) z is the residual over sqrt(A_k), and only two entries enter E z.
                let offset = exact(&x) - &exact(matrix.diagonal[k].mid());
                let residual = &next + &before - &(&factor * &offset * &y);
                let behind = exact(&model.factors[k.saturating_sub(1)]) * &before.square();
                let size = ((&factor * &y.square() + &behind) * &factor).sqrt();
                assert!((residual / &size).abs_lower() <= sweep.perturbation);
                (before, y) = (y, next);
                *checked += 1;
            }
        }
    }
    assert!(checked.iter().all(|&rows| rows > 500), "{checked:?}");
}

/// Here a sweep's roundings, or the model's, are all that the residual consists of.
#[test]
fn a_certificate_counts_the_roundings_of_a_converged_sweep() {
    for (mut rng, matrix) in matrices(100) {
        let (rule, row) = (fine_rule(&matrix), rng.usize(..matrix.size()));
        let cells = Cells::around(&matrix, &[row], 400);
        for [stored, swept] in [[300, 60], [60, 300]] {
            let mut model = Model::new(&matrix, stored);
            model.table = None;
            let (mut x, r) = (Float::with_val(300, rule[row].node.mid()), cells.peak(row));
            for _ in 0..4 {
                let Some(z) = model.twisted(&x, r, swept) else { break };
                if let Some((node, share)) = certify(&model, &x, r, &z, cells.clearance(row, &x)) {
                    assert!(node.overlaps(&rule[row].node) && share.overlaps(&rule[row].weight));
                    assert!(node.radius() >= z.perturbation.max(model.distance));
                }
                x -= z.correction.mid();
            }
        }
    }
}

/// Only one coefficient is uncertain, so no other radius can cover for it.
#[test]
fn each_uncertain_coefficient_widens_the_rule() {
    for seed in repeats(150) {
        let mut rng = Rng::with_seed(seed);
        let (alpha, beta) = balls(&random(&mut rng), FINE);
        let (list, k, level) = (rng.usize(0..2), rng.usize(..alpha.len()), rng.i32(3..70));
        let rule = |change: &dyn Fn(&Ball) -> Ball, bits| {
            let mut lists = [alpha.clone(), beta.clone()];
            lists[list][k] = change(&lists[list][k]);
            let [alpha, beta] = lists;
            let matrix = JacobiMatrix::new(alpha, beta).unwrap();
            matrix.gauss(0..matrix.size(), bits)
        };
        let blur = |c: &Ball| c.clone().widened(c.abs_upper().mul_pow2((-level).into()));
        for side in [-1, 1] {
            let corner = rule(&|c| c.mul_i64(side).mul_pow2(-level) + c, 200);
            // With few bits the bounds in norm stand alone, and with many those by entry join them.
            for bits in [1, 100] {
                for (wide, fine) in rule(&blur, bits).iter().zip(&corner) {
                    let holds =
                        wide.node.overlaps(&fine.node) && wide.weight.overlaps(&fine.weight);
                    assert!(holds, "seed {seed} with {bits} bits: {wide:?} misses {fine:?}");
                }
            }
        }
    }
}
