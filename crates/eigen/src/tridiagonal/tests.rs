//! The tuned solver against the plain one, against known rules, and against itself at far higher
//! precision.

use fastrand::Rng;
use rug::{Float, Rational};

use super::isolate::Cells;
use super::model::Model;
use super::scaled::Scaled;
use super::*;

type Coefficients = Vec<(Rational, Rational)>;

pub(super) fn repeats(count: u64) -> std::ops::Range<u64> {
    0..crate::test_scale::rounds(count as usize) as u64
}

fn ratio(numerator: i64, denominator: i64) -> Rational {
    Rational::from((numerator, denominator))
}

fn family(n: i64, entry: impl FnMut(i64) -> (Rational, Rational)) -> Coefficients {
    let mut coefficients: Coefficients = (0..n).map(entry).collect();
    coefficients[0].1 = 1.into();
    coefficients
}

fn poisson(n: i64) -> Coefficients {
    family(n, |k| (ratio(10 * k + 1, 10), ratio(k, 10)))
}

fn laguerre(n: i64) -> Coefficients {
    family(n, |k| (ratio(2 * k + 1, 1), ratio(k * k, 1)))
}

/// Wilkinson's matrix, whose largest eigenvalues pair up to about 1 / (m!)^2.
fn wilkinson(m: i64) -> Coefficients {
    family(2 * m + 1, |k| (ratio((k - m).abs(), 1), ratio(1, 1)))
}

/// Small matrices of every awkward kind.
pub(super) fn random(rng: &mut Rng) -> Coefficients {
    let (n, kind) = (rng.i64(1..14), rng.u8(0..8));
    let mut coefficients = family(n, |k| {
        let (a, b) = (ratio(rng.i64(-99..100), 97), ratio(rng.i64(1..100), 89));
        match kind {
            0 => (ratio(0, 1), b),
            1 => (ratio(rng.i64(-1..2), 1), ratio(1, 1)),
            2 => (a << (6 * k as u32), b << (12 * k as u32)),
            3 => (ratio(k % 2, 1), b >> rng.u32(0..70)),
            4 => (ratio(1, 2), b >> rng.u32(0..40)),
            5 => (a / 8, b / 8 + 1),
            _ => (a, b),
        }
    });
    let (scale, shift) = ([0, 0, 3000, -3000][rng.usize(0..4)], [0, 0, 5, 90][rng.usize(0..4)]);
    for (a, b) in &mut coefficients {
        *a = (a.clone() + (ratio(1, 1) << shift) - 1) << scale;
        *b <<= 2 * scale;
    }
    coefficients[0].1 = ratio([-3, 7][rng.usize(0..2)], 5);
    coefficients
}

pub(super) fn balls(coefficients: &Coefficients, precision: u32) -> (Vec<Ball>, Vec<Ball>) {
    let ball = |value| Ball::with_val(precision, value);
    coefficients.iter().map(|(a, b)| (ball(a), ball(b))).unzip()
}

fn tuned(coefficients: &Coefficients, precision: u32, bits: u32) -> Vec<GaussPoint> {
    let (alpha, beta) = balls(coefficients, precision);
    JacobiMatrix::new(alpha, beta).unwrap().gauss(0..coefficients.len(), bits)
}

/// The plain algorithm alone, from Gershgorin's bound.
fn plain(coefficients: &Coefficients, precision: u32) -> Vec<GaussPoint> {
    let (alpha, beta) = balls(coefficients, precision);
    let entries =
        alpha.iter().map(Ball::abs_upper).chain(beta[1..].iter().map(|b| b.abs_upper().sqrt()));
    let node = Ball::zero(precision).widened(entries.max().unwrap().mul_pow2(2));
    let start = GaussPoint { node, weight: Ball::whole_line(precision) };
    let corners = plain::Corners::new(&alpha, &beta, precision);
    (0..alpha.len()).map(|row| corners.sharpen(row, start.clone())).collect()
}

fn assert_overlap(found: &[GaussPoint], expected: &[GaussPoint], case: &dyn std::fmt::Debug) {
    assert_eq!(found.len(), expected.len());
    for (row, (a, b)) in found.iter().zip(expected).enumerate() {
        let agree = a.node.overlaps(&b.node) && a.weight.overlaps(&b.weight);
        assert!(agree, "row {row}: {a:?} against {b:?} for {case:?}");
    }
}

fn weight_accuracy(rule: &[GaussPoint]) -> i64 {
    rule.iter().map(|point| point.weight.accuracy()).min().unwrap()
}

#[test]
fn tuned_and_plain_overlap_and_are_tight() {
    for seed in repeats(80) {
        let mut rng = Rng::with_seed(seed);
        let (coefficients, bits) = (random(&mut rng), rng.u32(200..400));
        let (found, expected) = (tuned(&coefficients, 1000, bits), plain(&coefficients, 1000));
        assert_overlap(&found, &expected, &(seed, &coefficients));
        assert!(weight_accuracy(&expected) > 400, "seed {seed}");
        // Folding gives nodes very near the centre only absolute accuracy in t.
        let slack = if coefficients.iter().all(|c| c.0 == coefficients[0].0) { 150 } else { 0 };
        assert!(weight_accuracy(&found) >= i64::from(bits) - slack, "seed {seed}: {found:?}");
    }
}

#[test]
fn every_limb_count_and_floats_agree_with_plain() {
    for coefficients in [laguerre(9), family(12, |k| (ratio(1, k + 9), ratio(k + 1, 4 * k + 3)))] {
        let expected = plain(&coefficients, 1200);
        for bits in (8..64 * fixed::MOST_LIMBS as u32 + 100).step_by(19) {
            let found = tuned(&coefficients, bits + 64, bits);
            assert_overlap(&found, &expected, &bits);
            assert!(weight_accuracy(&found) >= i64::from(bits), "{bits} bits: {found:?}");
        }
    }
}

#[test]
fn hard_matrices_keep_relative_accuracy() {
    for coefficients in [poisson(100), laguerre(200), wilkinson(30)] {
        let rule = tuned(&coefficients, 700, 300);
        assert!(weight_accuracy(&rule) >= 300);
        let mass = rule.iter().fold(Ball::zero(400), |sum, point| sum + &point.weight);
        assert!(mass.contains_rational(&1.into()) && mass.accuracy() > 290);
    }
    // The nodes multiply to det J = 10^-n, although the least is near 10^-256.
    let rule = tuned(&poisson(100), 1100, 1000);
    let product =
        rule.iter().fold(Ball::one(1100), |product, point| product * &point.node.mul_i64(10));
    assert!(product.contains_rational(&1.into()) && product.accuracy() > 100);
}

#[test]
fn chebyshev_nodes_are_roots_of_earlier_polynomials() {
    // U_n has the nodes cos(j pi / (n + 1)), with the weights 2 sin^2 / (n + 1) for mass 1.
    for n in [2, 3, 11, 23, 24] {
        let (alpha, beta) = balls(&family(n, |_| (ratio(0, 1), ratio(1, 4))), 300);
        let point = |j| {
            let angle = Ball::pi(400).mul_i64(j).div_i64(n + 1);
            GaussPoint { node: angle.cos(), weight: angle.sin().square().mul_i64(2).div_i64(n + 1) }
        };
        let expected: Vec<GaussPoint> = (1..=n).rev().map(point).collect();
        let rows: Vec<usize> = (0..n as usize).collect();
        let unfolded = solve(&alpha, &beta, &rows, 200, &|_| ());
        for found in [unfolded, JacobiMatrix::new(alpha, beta).unwrap().gauss(rows, 200)] {
            assert_overlap(&found, &expected, &n);
            assert!(weight_accuracy(&found) >= 200, "n = {n}");
        }
    }
}

#[test]
fn any_rows_match_the_whole_rule_and_are_all_reported() {
    for seed in repeats(40) {
        let mut rng = Rng::with_seed(seed);
        let coefficients = random(&mut rng);
        let rows: Vec<usize> = (0..rng.u8(0..5)).map(|_| rng.usize(..coefficients.len())).collect();
        let (alpha, beta) = balls(&coefficients, 600);
        let reported = std::sync::Mutex::new(0);
        let report = |count| *reported.lock().unwrap() += count;
        let matrix = JacobiMatrix::new(alpha, beta).unwrap();
        let found = matrix.gauss_with_progress(rows.clone(), 200, &report);
        let whole = matrix.gauss(0..matrix.size(), 200);
        let expected: Vec<GaussPoint> = rows.iter().map(|&row| whole[row].clone()).collect();
        assert_overlap(&found, &expected, &seed);
        assert_eq!(reported.into_inner().unwrap(), rows.len());
    }
}

#[test]
fn few_bits_still_enclose() {
    for seed in repeats(300) {
        let mut rng = Rng::with_seed(seed);
        let coefficients = random(&mut rng);
        let found = tuned(&coefficients, rng.u32(4..130), rng.u32(0..60));
        assert_overlap(&found, &tuned(&coefficients, 900, 500), &(seed, &coefficients));
    }
}

/// No guard bits, any twist, and points that are far from converged: each term of the bound leads
/// in some case.
#[test]
fn certificates_hold_for_poor_proposals() {
    let mut certified = 0;
    for seed in repeats(1500) {
        let mut rng = Rng::with_seed(seed);
        let (alpha, beta) = balls(&random(&mut rng), 800);
        if alpha.len() == 1 {
            continue;
        }
        let (row, r) = (rng.usize(..alpha.len()), rng.usize(..alpha.len()));
        let matrix = Scaled::new(&alpha, &beta);
        let cells = Cells::around(&matrix, &[row], 400);
        let (eigenvalue, share) = refine::eigenpair(&Model::new(&matrix, 700), &cells, row, 400);
        let mut model = Model::new(&matrix, rng.u32(48..200));
        if rng.bool() {
            model.table = None;
        }
        let x = Float::with_val(rng.u32(6..250), eigenvalue.mid());
        let twisted = model.twisted(&x, r, rng.u32(1..150));
        let clearance = cells.clearance(row, &x);
        if let Some(found) = twisted.and_then(|z| certify::certify(&model, &x, r, &z, clearance)) {
            assert!(found.0.overlaps(&eigenvalue) && found.1.overlaps(&share), "seed {seed}");
            certified += usize::from(found.1.accuracy() > 2);
        }
    }
    assert!(certified > 500, "only {certified} cases were put to the test");
}

/// The rules of random corners of the balls lie inside, and spread over much of the enclosure.
#[test]
fn uncertain_data_give_honest_and_tight_rules() {
    let legendre = family(20, |k| (ratio(1, 2), ratio(k * k, 16 * k * k - 4)));
    let graded = family(10, |k| (ratio(3, 1) << (8 * k as u32), ratio(1, 64) << (16 * k as u32)));
    let mut rng = Rng::with_seed(1);
    for coefficients in [legendre, laguerre(20), poisson(8), graded] {
        let blur = |balls: Vec<Ball>| -> Vec<Ball> {
            balls.iter().map(|b| b.clone().widened(b.abs_upper().mul_pow2(-60))).collect()
        };
        let (alpha, beta) = balls(&coefficients, 200);
        let found =
            JacobiMatrix::new(blur(alpha), blur(beta)).unwrap().gauss(0..coefficients.len(), 100);
        let mut hull = tuned(&coefficients, 300, 200);
        for _ in repeats(30) {
            let mut push = |c: &Rational| c + (c.clone() >> 60u32) * [-1, 1][rng.usize(0..2)];
            let corner = coefficients.iter().map(|(a, b)| (push(a), push(b))).collect();
            let corner = tuned(&corner, 300, 200);
            assert_overlap(&found, &corner, &coefficients);
            for (hull, point) in hull.iter_mut().zip(corner) {
                (hull.node, hull.weight) =
                    (hull.node.union(&point.node), hull.weight.union(&point.weight));
            }
        }
        for (found, hull) in found.iter().zip(&hull) {
            assert!(found.node.radius() <= hull.node.radius().mul_pow2(3), "{found:?} {hull:?}");
            assert!(
                found.weight.radius() <= hull.weight.radius().mul_pow2(9),
                "{found:?} {hull:?}"
            );
        }
    }
}

#[test]
fn nodes_too_close_to_tell_apart_get_wide_weights() {
    let rule = tuned(&wilkinson(40), 100, 30);
    assert_overlap(&rule, &tuned(&wilkinson(40), 700, 400), &"Wilkinson");
    assert!(rule[80].node.accuracy() > 40 && rule[80].weight.accuracy() <= 0);
}

#[test]
fn invalid_coefficients_are_refused() {
    let ball = |value: i32| Ball::with_val(64, value);
    let error = |alpha, beta| JacobiMatrix::new(alpha, beta).unwrap_err();
    assert_eq!(error(vec![], vec![]), JacobiMatrixError::Shape);
    assert_eq!(error(vec![ball(0)], vec![ball(1); 2]), JacobiMatrixError::Shape);
    assert_eq!(error(vec![ball(0); 2], vec![ball(1), ball(0)]), JacobiMatrixError::NotPositive(1));
    assert_eq!(error(vec![Ball::whole_line(64)], vec![ball(1)]), JacobiMatrixError::OutOfRange(0));
}
