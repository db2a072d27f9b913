//! The short march: its balls with almost no guard bits, its series, and where it gives way.

use fastrand::Rng;
use rug::{Float, Integer};

use super::*;
use crate::limbs::Triple;
use crate::march::bound::Double;
use crate::march::enclose_short;
use crate::march::plan::ShortPlan;
use crate::march::short::{Series, ShortRun};

fn short_rows(family: &Family, n: usize, rows: Range<usize>, bits: u32) -> Vec<usize> {
    let mut delivered = Vec::new();
    enclose_short(family, n, rows, bits, &mut |row, _, _| delivered.push(row)).unwrap();
    delivered
}

#[test]
fn starved_of_guard_bits_the_short_balls_still_hold() {
    let (mut rng, mut checked) = (Rng::with_seed(21), 0);
    for _ in 0..rounds(400) {
        let (family, n) = (random_family(&mut rng), 1 + (rng.f64() * 5.5).exp() as usize);
        // Any one of the three may be the weakest.
        let mut choose =
            |starved: Range<i64>, ample| if rng.bool() { rng.i64(starved) } else { ample };
        let plan = ShortPlan {
            precision: choose(30..120, 158),
            closeness: choose(9..40, 70),
            direct_precision: choose(20..100, 250),
            in_pairs: false,
        };
        let equation = Equation::new(&family, n).unwrap();
        let rows = if rng.bool() { n / 2..n } else { random_rows(&mut rng, n, 150) };
        let Some(mut run) = ShortRun::new(&equation, plan, rows.start) else { continue };
        let roots: Vec<_> = rows.clone().map_while(|_| run.next_root()).collect();
        let case = format!("{family:?}, n = {n}, rows {rows:?}, {plan:?}");
        let oracle = oracle(&family, n, 100);
        for (row, root) in rows.zip(&roots).rev().step_by(roots.len() / 3 + 1) {
            let [node, weight] = root.map(|ball| ball.to_ball(200).unwrap());
            assert_contains(&oracle, row, &node, &weight, &case);
            checked += 1;
        }
    }
    assert!(checked > rounds(400), "only {checked} rows were delivered");
}

/// In a march, the slack of the propagated error would hide a fault in this bound.
#[test]
fn a_short_series_stays_within_its_bound() {
    let (mut rng, mut series, mut summed) = (Rng::with_seed(22), Series::default(), 0);
    let mut inner_sums = 0;
    for _ in 0..rounds(1000) {
        let mut random = |bits: i64| {
            let full = Triple { high: rng.i128(..), low: rng.u64(..) };
            full.shifted(bits - Triple::BITS - rng.i64(0..4))
        };
        // Up to 16, 1/2, 64, 1/2 and 1/8, so that some are refused.
        let rates = [189, 184, 191, 184, 182].map(&mut random);
        let bits = [8, 50, 110, 160, 172][summed % 5];
        let start = [random(bits), random(bits)];
        let given = rates.map(|rate| (rate, 500.0));
        let Some((sums, error)) = series.sum(given, start[0], (start[1], Double(16.0))) else {
            summed += usize::from(bits == 172);
            continue;
        };
        // The true rates and slope lie at the edge of their errors.
        let exact = |x: Triple| Float::with_val(400, x.to_integer());
        let [alpha, beta, gamma, delta, zeta] = rates.map(|rate| (exact(rate) + 500u32) >> 184u32);
        let (mut older, mut newer) = (exact(start[0]), exact(start[1]) + 16u32);
        let mut misses = sums.map(exact);
        // The same at a point t, which may be too far out, and at times with too few bits dropped.
        let t = if rng.u8(..4) == 0 { u64::MAX - rng.u64(..1 << 60) } else { rng.u64(..5 << 61) };
        let dropped = (bits - [95, 95, 140][rng.usize(..3)]).max(0);
        let inside = series.kept.evaluate(t, dropped);
        let (place, mut power) = (Float::with_val(400, t) >> 64u32, Float::with_val(400, 1));
        let mut inner = [Float::new(400), Float::new(400)];
        for k in 0..400i32 {
            misses[0] -= &older;
            misses[1] -= older.clone() * k;
            inner[0] += older.clone() * &power;
            inner[1] += newer.clone() * &power * (k + 1);
            power *= &place;
            let second = (zeta.clone() * (k - 1) + &delta) * k + &gamma;
            let sum = (beta.clone() * k + &alpha) * (k + 1) * &newer + second * older;
            (older, newer) = (newer, -sum / ((k + 1) * (k + 2)));
        }
        assert!(misses.into_iter().all(|miss| miss.abs() <= error), "{rates:?} from {start:?}");
        if let Some((sums, rounding)) = inside {
            for (sum, exact) in sums.into_iter().zip(inner) {
                let miss = ((exact >> dropped as u32) - sum).abs();
                assert!(miss <= error / 2f64.powi(dropped as i32) + rounding, "{rates:?} at {t}");
            }
            inner_sums += 1;
        }
        summed += 1;
    }
    assert!(
        summed > rounds(300) && inner_sums > rounds(100),
        "only {summed} and {inner_sums} sums"
    );
}

/// The long march would hide a failure, at several times the cost.
#[test]
fn common_rules_need_no_long_march() {
    let families = [jacobi(0, 0), jacobi(1, 1), jacobi((1, 3), 7), laguerre(0), laguerre(30)];
    for family in families.into_iter().chain([Family::Hermite]) {
        for (n, bits) in [(2, 60), (3, 30), (20, 110), (21, 64), (100, 112), (3001, 70)] {
            let rows = if Equation::new(&family, n).unwrap().is_even() { n / 2..n } else { 0..n };
            let mut sharp = 0;
            enclose_short(&family, n, rows.clone(), bits, &mut |_, _, weight| {
                let accuracy = weight.to_ball(200).unwrap().accuracy();
                sharp += usize::from(accuracy >= i64::from(bits - n.ilog2() - 6));
            })
            .unwrap();
            assert_eq!(sharp, rows.len(), "{family:?}, n = {n}, {bits} bits");
        }
    }
}

#[test]
fn the_short_march_reaches_the_roots_beside_a_mild_singularity() {
    for family in [jacobi((-1, 2), (-1, 2)), jacobi((-7, 10), (-3, 10)), laguerre((-3, 4))] {
        for n in [20, 21, 500] {
            let oracle = oracle(&family, n, 100);
            assert!(short_rows(&family, n, 0..n, 64).into_iter().eq(0..n), "{family:?}, n = {n}");
            enclose_short(&family, n, 0..n, 64, &mut |row, node, weight| {
                let [node, weight] = [node, weight].map(|ball| ball.to_ball(200).unwrap());
                if row == 0 || row == n - 1 {
                    assert_contains(&oracle, row, &node, &weight, &format!("{family:?}, n = {n}"));
                }
            })
            .unwrap();
        }
    }
}

#[test]
fn what_the_short_march_leaves_out_the_long_one_delivers() {
    let huge = Rational::from(Integer::from(1) << 130u32);
    let unbounded = jacobi((-9, 10), (-9, 10));
    // The outermost roots, too many bits, and points beyond the grid.
    for (family, bits, short) in
        [(&unbounded, 60, 1..39), (&jacobi(0, 0), 140, 0..0), (&laguerre(huge), 60, 0..0)]
    {
        assert!(short_rows(family, 40, 0..40, bits).into_iter().eq(short), "{family:?}");
        check_whole(family, 40, bits);
    }
    // The middle node is about 1e-41, which no short ball holds to 60 bits.
    check_whole(&jacobi(ten_to(-40), 0), 9, 60);
}

#[test]
fn the_centre_is_a_start_for_both_parities() {
    for family in [jacobi(0, 0), jacobi((-1, 2), (-1, 2)), jacobi((7, 3), (7, 3)), Family::Hermite]
    {
        for (n, bits) in (1..=12).chain([60, 61]).flat_map(|n| [(n, 60), (n, 200)]) {
            check(&family, n, n / 2..n, bits);
        }
    }
}

/// Pairs need the smooth gaps of a large rule. The long march, at 200 bits, gives the true values.
#[test]
fn starved_of_guard_bits_the_middle_root_of_a_pair_still_holds() {
    let (mut rng, mut middles) = (Rng::with_seed(23), 0);
    for _ in 0..rounds(60) {
        let (family, n) = (random_family(&mut rng), rng.usize(300..3000));
        let mut choose =
            |starved: Range<i64>, ample| if rng.bool() { rng.i64(starved) } else { ample };
        let plan = ShortPlan {
            precision: choose(55..110, 140),
            closeness: choose(12..30, 45),
            direct_precision: choose(60..100, 250),
            in_pairs: true,
        };
        let (equation, first) = (Equation::new(&family, n).unwrap(), rng.usize(1..n - 61));
        let Some(mut run) = ShortRun::new(&equation, plan, first) else { continue };
        let mut is_alive = true;
        enclose(&family, n, first..first + 60, 200, &mut |row, node, weight| {
            let root = is_alive.then(|| run.next_root()).flatten();
            is_alive = root.is_some();
            for (short, long) in root.into_iter().flatten().zip([node, weight]) {
                let case = format!("row {row} of {family:?}, n = {n}, {plan:?}");
                assert!(short.to_ball(200).unwrap().contains(&long), "{case}");
            }
            middles += usize::from(is_alive && run.is_ahead());
        })
        .unwrap();
    }
    assert!(middles > rounds(300), "only {middles} roots came from pairs");
}

/// Single steps would hide a failure, at half as much time again. The sizes run through the
/// mantissas of `λ`.
#[test]
fn large_rules_go_in_pairs_at_every_size() {
    for family in [jacobi(0, 0), jacobi((1, 3), (1, 2)), laguerre(0), Family::Hermite] {
        for n in (4000..8000).step_by(333) {
            let equation = Equation::new(&family, n).unwrap();
            let plan = ShortPlan::new(&equation, 70).unwrap();
            let mut run = ShortRun::new(&equation, plan, n / 2).unwrap();
            let middles = (0..200).filter(|_| run.next_root().is_some() && run.is_ahead()).count();
            assert!(middles > 90, "{middles} pairs for {family:?}, n = {n}");
        }
    }
}
