mod checks;
mod constant;
mod full_series;
mod oracle;
mod series;
mod short;
mod steps;

use std::ops::Range;

use fastrand::Rng;
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::certify::Root;
use super::equation::Equation;
use super::plan::{Method, Plan, PrecisionLevel};
use super::run::Run;
use super::{Error, Family, enclose, start};
use crate::{Ball, Magnitude};
use oracle::Oracle;

use crate::test_scale::rounds;

fn jacobi(a: impl Into<Rational>, b: impl Into<Rational>) -> Family {
    Family::Jacobi { a: a.into(), b: b.into() }
}

fn laguerre(a: impl Into<Rational>) -> Family {
    Family::Laguerre { a: a.into() }
}

fn ten_to(power: i32) -> Rational {
    Rational::from(10).pow(power)
}

fn random_exponent(rng: &mut Rng) -> Rational {
    match rng.u8(..8) {
        0 => ten_to(-rng.i32(1..40)) - 1,
        1 => ten_to(rng.i32(1..20)) * rng.u32(1..10),
        2 => Rational::from((rng.u128(..), Integer::from(rng.u128(1..)))) - 1,
        3 => Rational::from((rng.i32(-1..4), 2)),
        4 => Rational::from((rng.i32(-99..20), 100)),
        5 => rng.u32(..600).into(),
        _ => Rational::from((rng.i32(1..60), rng.i32(1..12))) - 1,
    }
}

fn random_family(rng: &mut Rng) -> Family {
    let a = random_exponent(rng);
    match rng.u8(..8) {
        0 => Family::Hermite,
        1 | 2 => laguerre(a),
        3 | 4 => jacobi(a.clone(), a),
        _ => jacobi(a, random_exponent(rng)),
    }
}

fn random_rows(rng: &mut Rng, n: usize, most: usize) -> Range<usize> {
    let count = rng.usize(1..=most.min(n));
    let first = [0, n - count, (n / 2).min(n - count), rng.usize(..=n - count)][rng.usize(..4)];
    first..first + count
}

/// An oracle with far more than `bits` of accuracy.
fn oracle(family: &Family, n: usize, bits: u32) -> Oracle {
    let parameter_bits = Equation::new(family, n).unwrap().parameter_bits() as u32;
    Oracle::new(family, n, 2 * bits + 400 + 4 * parameter_bits)
}

fn assert_contains(oracle: &Oracle, row: usize, node: &Ball, weight: &Ball, case: &str) {
    let (true_node, true_weight, true_row) = oracle.polish(node.mid());
    assert_eq!(row, true_row, "{case}");
    assert!(node.contains(&Ball::exact(true_node)), "node {row} of {case}");
    assert!(weight.contains(&Ball::exact(true_weight)), "weight {row} of {case}");
}

/// Every row must come once and be tight. The oracle sees those at both ends and a few between.
fn check(family: &Family, n: usize, rows: Range<usize>, bits: u32) -> Vec<(Ball, Ball)> {
    let case = format!("{family:?}, n = {n}, rows {rows:?}, {bits} bits");
    let oracle = oracle(family, n, bits);
    let ends: &[i32] = match family {
        Family::Jacobi { .. } => &[-1, 1],
        _ => &[],
    };
    let mut table = Vec::new();
    let result = enclose(family, n, rows.clone(), bits, &mut |row, node, weight| {
        assert_eq!(row, rows.start + table.len(), "{case}");
        let tight = |ball: &Ball| ball.radius() <= ball.abs_upper().mul_pow2(-i64::from(bits));
        let is_zero = node.may_be_zero() && node.radius() < Magnitude::pow2(-i64::from(bits));
        assert!(tight(&weight) && (tight(&node) || is_zero), "row {row} of {case}");
        for &end in ends {
            assert!(tight(&(&node - &Ball::with_val(2, end))), "row {row} of {case}");
        }
        if row < rows.start + 2 || row + 2 >= rows.end || row % (rows.len() / 3 + 1) == 0 {
            assert_contains(&oracle, row, &node, &weight, &case);
        }
        table.push((node, weight));
    });
    assert_eq!((result, table.len()), (Ok(()), rows.len()), "{case}");
    table
}

fn check_whole(family: &Family, n: usize, bits: u32) {
    let table = check(family, n, 0..n, bits);
    let mass = table.iter().fold(Ball::zero(bits + 64), |sum, (_, weight)| &sum + weight);
    assert!(mass.contains_rational(&1.into()), "{family:?}, n = {n}");
}

#[test]
fn small_rules_of_every_size() {
    let families = [
        jacobi(0, 0),
        jacobi(1, 0),
        jacobi((-1, 2), (-1, 2)),
        jacobi((-1, 3), (-2, 3)),
        jacobi((1, 2), (-1, 2)),
        laguerre(0),
        laguerre((-9, 10)),
        Family::Hermite,
    ];
    for family in &families {
        (1..=12).for_each(|n| check_whole(family, n, 10 + 9 * n as u32));
    }
}

#[test]
fn awkward_parameters() {
    let near = |digits: i32| ten_to(-digits) - 1u32;
    for n in [1, 2, 3, 10, 75] {
        for family in [
            jacobi(near(30), near(30)),
            jacobi(near(30), 0),
            jacobi(ten_to(9), near(30)),
            jacobi(near(400), 5),
            jacobi(ten_to(9), ten_to(9)),
            jacobi(ten_to(400), ten_to(399)),
            jacobi(ten_to(-60), 0),
            jacobi(511, 512),
            laguerre(near(30)),
            laguerre(ten_to(9)),
            laguerre(ten_to(400)),
        ] {
            check_whole(&family, n, 70);
        }
    }
    check_whole(&jacobi(89999, 9999), 24, 120);
    check_whole(&jacobi(249, 169), 2000, 64);
    check_whole(&laguerre(1), 1500, 64);
}

#[test]
fn a_zero_node_of_an_uneven_weight_gets_a_small_ball() {
    // P_2^(a,b)(0) = 0 where (a - b)^2 = a + b + 4.
    let table = check(&jacobi(4, 1), 2, 0..2, 100);
    assert!(table[1].0.contains_rational(&Rational::new()));
}

#[test]
fn random_runs_are_right_and_tight() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..rounds(100) {
        let n = 1 + (rng.f64() * 6.5).exp() as usize;
        let bits = (1.0 + rng.f64() * 6.0).exp() as u32;
        check(&random_family(&mut rng), n, random_rows(&mut rng, n, 300), bits);
    }
}

/// The roots that a plan delivers before it fails, with no fallback and no test of their accuracy.
fn follow(equation: &Equation, plan: &Plan, rows: Range<usize>) -> Vec<Root> {
    let run = Run::before(equation, plan, rows.start);
    run.map_or(Vec::new(), |mut run| rows.map_while(|_| run.next_root()).collect())
}

/// The fallback hides a failed heuristic, at a cost of O(n) a row.
#[test]
fn the_first_plan_needs_no_fallback() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..rounds(300) {
        let (family, n) = (random_family(&mut rng), 3 + (rng.f64() * 8.5).exp() as usize);
        let equation = Equation::new(&family, n).unwrap();
        let [first, last] = [0, 1].map(|end| usize::from(equation.is_unbounded_at(end)));
        let inner = random_rows(&mut rng, n - first - last, 1000);
        let bits = rng.i64(10..400);
        for rows in [0..1, inner.start + first..inner.end + first, n - 1..n] {
            let roots = follow(&equation, &Plan::new(&equation, rows.len(), bits), rows.clone());
            let sharp = roots.iter().take_while(|root| root.weight.accuracy() >= bits).count();
            assert_eq!(sharp, rows.len(), "{family:?}, n = {n}, rows {rows:?}, {bits} bits");
        }
    }
}

#[test]
fn small_rules_need_no_fallback() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..rounds(300) {
        let mut exponent = || Rational::from((rng.i32(0..30), 10));
        let (a, b) = (exponent(), exponent());
        let families =
            [jacobi(a.clone(), b), jacobi(a.clone(), a.clone()), laguerre(a), Family::Hermite];
        let (family, n, bits) = (&families[rng.usize(..4)], rng.usize(3..90), rng.i64(10..400));
        let (equation, rows) = (Equation::new(family, n).unwrap(), [0, n / 2][rng.usize(..2)]..n);
        let roots = follow(&equation, &Plan::new(&equation, rows.len(), bits), rows.clone());
        let sharp = roots.iter().take_while(|root| root.weight.accuracy() >= bits).count();
        assert_eq!(sharp, rows.len(), "{family:?}, n = {n}, rows {rows:?}, {bits} bits");
    }
}

#[test]
fn starved_of_guard_bits_the_balls_still_hold() {
    let mut rng = Rng::with_seed(3);
    // Rows by each method alone, and by the explicit polynomial after any.
    let mut checked = [0; 4];
    for _ in 0..rounds(400) {
        let (family, n) = (random_family(&mut rng), 1 + (rng.f64() * 5.0).exp() as usize);
        // Any one of the precisions may be the weakest.
        let mut bits = || if rng.bool() { rng.i64(24..110) } else { 200 };
        let mut levels = vec![PrecisionLevel { target: bits(), precision: bits() }];
        let (direct_precision, precision) = (bits(), bits() + 20);
        let second = PrecisionLevel { target: bits() + 60, precision: bits() + 60 };
        levels.extend((rng.u8(..4) == 0).then_some(second));
        levels
            .iter_mut()
            .for_each(|level| level.target = level.target.min(2 * level.precision - 40));
        let march = Method::March { span: 0.5 + 20.0 * rng.f64(), precision };
        let choice = rng.usize(..4).min(2);
        let method = [Method::Direct, Method::FullSeries, march][choice];
        let path = if levels.len() > 1 { 3 } else { choice };
        let plan = Plan { method, direct_precision, levels };

        let rows = random_rows(&mut rng, n, 150);
        let case = format!("{family:?}, n = {n}, rows {rows:?}, {plan:?}");
        let oracle = oracle(&family, n, 100);
        let roots = follow(&Equation::new(&family, n).unwrap(), &plan, rows.clone());
        for (row, root) in rows.zip(&roots).rev().step_by(roots.len() / 3 + 1) {
            assert_contains(&oracle, row, &root.node, &root.weight, &case);
            checked[path] += 1;
        }
    }
    assert!(checked.iter().all(|&rows| rows > rounds(40)), "only {checked:?} rows were delivered");
}

#[test]
fn both_sides_of_each_crossover() {
    let mild = [jacobi(0, 0), jacobi((1, 3), (1, 2)), laguerre((1, 3)), Family::Hermite];
    for family in mild.into_iter().chain([jacobi(9, 2), laguerre(9)]) {
        let plan = |n, bits| Plan::new(&Equation::new(&family, n).unwrap(), 4, bits);
        let n = (4..).find(|&n| matches!(plan(n, 100).method, Method::March { .. })).unwrap();
        check_whole(&family, n - 1, 100);
        check_whole(&family, n, 100);
        for rows in 1..=3 {
            check(&family, n - 1, 5..5 + rows, 100);
        }
        for n in [4, 7, n] {
            let bits = (100..).find(|&bits| plan(n, bits).levels.len() > 1).unwrap() as u32;
            for bits in [bits - 1, bits] {
                check(&family, n, n / 2 - 2..n / 2 + 2, bits);
            }
        }
    }
}

/// Windows fall back on integers where their factors outgrow a limb, and levels are further apart
/// in larger rules.
#[test]
fn long_factors_and_each_spacing_of_levels() {
    for bits in (4..64).step_by(4) {
        let tiny = Rational::from((1, 1u64 << bits));
        check(&jacobi(tiny.clone(), tiny), 300, 150..300, 100);
    }
    for n in [60, 61, 400, 401] {
        let plan = Plan::new(&Equation::new(&laguerre(0), n).unwrap(), 3, 6000);
        assert!(plan.levels.len() > 1);
        check(&laguerre(0), n, n - 3..n, 6000);
    }
}

#[test]
fn very_high_precision() {
    for n in 1..=3 {
        check_whole(&jacobi((1, 3), 2), n, 20_000);
        check_whole(&Family::Hermite, n, 20_000);
    }
    check(&jacobi(0, 0), 5, 4..5, 330_000);
    check(&jacobi(ten_to(9), ten_to(-30) - 1u32), 6, 0..2, 20_000);
}

/// The nodes of `(1 - t^2)^(-1/2)` are cosines, and its weights are all equal.
#[test]
fn chebyshev_rows_of_a_large_rule() {
    let (n, bits) = (200_001, 100);
    for rows in [0..50, n / 2..n / 2 + 2000, n - 50..n] {
        enclose(&jacobi((-1, 2), (-1, 2)), n, rows, bits, &mut |row, node, weight| {
            let angle = Ball::pi(300).mul_i64(2 * (n - row) as i64 - 1).div_i64(2 * n as i64);
            assert!(node.contains(&angle.cos()), "row {row}");
            assert!(weight.contains_rational(&(1, n).into()), "row {row}");
        })
        .unwrap();
    }
}

#[test]
fn bisection_finds_a_start_for_every_row() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..rounds(60) {
        let (family, n) = (random_family(&mut rng), rng.usize(1..40));
        let (equation, row) =
            (Equation::new(&family, n).unwrap(), random_rows(&mut rng, n, 1).start);
        let case = format!("{family:?}, n = {n}, row {row}");
        let plan = Plan::new(&equation, 1, 200);
        let start = start::bisect(&equation, row, 400).expect(&case);
        let root = Run::new(&equation, &plan, start, row).and_then(|mut s| s.next_root());
        let root = root.expect(&case);
        assert_contains(&oracle(&family, n, 200), row, &root.node, &root.weight, &case);
    }
}

#[test]
fn bad_requests_are_errors() {
    let run = |family, n, rows| enclose(&family, n, rows, 64, &mut |_, _, _| panic!("a row"));
    assert_eq!(run(jacobi(-1, 0), 3, 0..3), Err(Error::Parameter));
    assert_eq!(run(laguerre(-2), 3, 0..3), Err(Error::Parameter));
    assert_eq!(run(Family::Hermite, 3, 2..4), Err(Error::Rows));
    assert_eq!(run(Family::Hermite, usize::MAX, 0..1), Err(Error::TooLarge));
    assert_eq!(run(Family::Hermite, 0, 0..0), Ok(()));
}
