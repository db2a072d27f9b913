//! Small Jacobi rules from a full series in three limbs.

use super::*;
use crate::march::enclose_short;
use crate::march::plan::FullPlan;
use crate::march::short::all_roots;

/// Returns whether the series delivered.
fn holds(family: &Family, n: usize, plan: FullPlan) -> bool {
    let equation = Equation::new(family, n).unwrap();
    let Some((first, roots)) = all_roots(&equation, plan) else { return false };
    assert_eq!(first + roots.len(), n);
    let (oracle, case) = (oracle(family, n, 100), format!("{family:?}, n = {n}, {plan:?}"));
    for (row, root) in (first..n).zip(roots).step_by(n / 6 + 1) {
        let [node, weight] = root.map(|ball| ball.to_ball(200).unwrap());
        assert_contains(&oracle, row, &node, &weight, &case);
    }
    true
}

/// Up to 140 nodes, cancellation takes all the bits of the series.
#[test]
fn starved_of_guard_bits_the_roots_of_a_full_series_still_hold() {
    let (mut rng, mut delivered) = (Rng::with_seed(24), 0);
    for _ in 0..rounds(200) {
        let n = if rng.bool() { rng.usize(1..30) } else { rng.usize(90..140) };
        let plan = FullPlan { bits: 0, closeness: rng.i64(9..40) };
        delivered += usize::from(holds(&random_family(&mut rng), n, plan));
    }
    assert!(delivered > rounds(30), "only {delivered} rules were delivered");
}

/// The short march would hide a failure, at three times the cost.
#[test]
fn common_small_rules_need_no_steps() {
    let long = Rational::from_f64(0.3).unwrap();
    let families = [jacobi(0, 0), jacobi((-1, 2), (-1, 2)), jacobi(long, (17, 10))];
    for family in families.into_iter().chain([jacobi((-9, 10), 5), jacobi(2, (-99, 100))]) {
        for n in [1, 2, 3, 20, 21, 60] {
            let plan = FullPlan::new(&Equation::new(&family, n).unwrap(), 64).unwrap();
            assert!(holds(&family, n, plan), "{family:?}, n = {n}");
        }
    }
}

#[test]
fn the_march_takes_over_where_the_series_cancels_too_far() {
    let (family, n) = (jacobi(150, 0), 70);
    let plan = FullPlan::new(&Equation::new(&family, n).unwrap(), 64).unwrap();
    assert!(!holds(&family, n, plan));
    // So it does for the lower half of an even weight function's rule.
    for family in [family, jacobi(0, 0)] {
        let mut rows = Vec::new();
        enclose_short(&family, n, 0..n, 64, &mut |row, _, _| rows.push(row)).unwrap();
        assert!(rows.into_iter().eq(0..n), "{family:?}");
    }
}
