use rug::Rational;
use rug::ops::Pow;

use super::*;

/// Σ x_i^k = Σ (i/n)^k for k = 1..n, whose Jacobian is a Vandermonde matrix.
struct PowerSums(usize);

impl PowerSums {
    fn root(&self) -> impl Iterator<Item = Rational> {
        (1..=self.0).map(|i| Rational::from((i, self.0)))
    }
}

impl System for PowerSums {
    fn values(&self, x: &[Ball]) -> Vec<Ball> {
        let value = |k: usize| {
            let wanted: Rational = self.root().map(|root| root.pow(k as u32)).sum();
            x.iter()
                .fold(-Ball::with_val(x[0].precision(), wanted), |sum, x| sum + &x.powi(k as i64))
        };
        (1..=self.0).map(value).collect()
    }

    fn jacobian(&self, x: &[Ball]) -> Matrix<Ball> {
        Matrix::from_fn(self.0, self.0, |k, i| x[i].powi(k as i64).mul_i64(k as i64 + 1))
    }
}

/// x² + c
struct Parabola(f64);

impl System for Parabola {
    fn values(&self, x: &[Ball]) -> Vec<Ball> {
        vec![x[0].square() + &Ball::with_val(64, self.0)]
    }

    fn jacobian(&self, x: &[Ball]) -> Matrix<Ball> {
        Matrix::from_fn(1, 1, |_, _| x[0].mul_i64(2))
    }
}

/// With 30 unknowns the condition number is past what `f64` can invert.
#[test]
fn roots_are_enclosed_tightly_at_any_condition_and_precision() {
    for (n, error, target) in
        [(1, 1e-3, 50), (1, 0.0, 5_000), (5, 1e-4, 300), (5, 1e-4, 20_000), (30, 1e-14, 300)]
    {
        let system = PowerSums(n);
        let start: Vec<Float> =
            system.root().map(|root| Float::with_val(64, root) + error).collect();
        let found = solve(&system, &start, target, 500).unwrap();
        for ((x, alone), root) in found.x.iter().zip(&found.alone_in).zip(system.root()) {
            assert!(x.contains_rational(&root) && alone.contains(x), "n = {n}: {x:?}");
            assert!(zero_bits(x.radius()) + 40 >= target, "n = {n}: {x:?}");
        }
    }
}

#[test]
fn a_double_root_and_a_near_miss_are_not_proved() {
    let from = |c: f64, start: f64| solve(&Parabola(c), &[Float::with_val(53, start)], 100, 100);
    assert_eq!(from(0.0, 0.1).unwrap_err(), Unsolved::Diverges);
    assert_eq!(from(1e-60, 1e-30).map(drop).ok(), None);
    assert_eq!(from(-1.0, 0.0).unwrap_err(), Unsolved::Singular);
    assert!(from(-0.25, 0.6).unwrap().x[0].contains_rational(&(1, 2).into()));
}

/// Newton's method leaves the test nothing to do. Here the centre and the inverse are poor.
#[test]
fn krawczyks_test_accepts_only_a_box_with_one_root() {
    let mut proved = 0;
    for (c, taken_at) in
        [-0.25, 0.0, 0.01].into_iter().flat_map(|c| [0.1, 0.3, 0.5, 0.9].map(|x| (c, x)))
    {
        let system = Parabola(c);
        let inverse = Inverse::new(&system, &[Float::with_val(53, taken_at)], 0, 10, 100).unwrap();
        for offset in (1..40).map(|k| (-0.8f64).powi(k)) {
            for centre in [taken_at, 0.5].map(|x| [Ball::with_val(64, x + offset)]) {
                let step = inverse.step(&system.values(&centre));
                let Some(root) = krawczyk::test(&system, &centre, &step, &inverse) else {
                    continue;
                };
                assert!(c < 0.0 && root.x[0].contains_rational(&(1, 2).into()), "{c}: {root:?}");
                assert!(!root.alone_in[0].contains_rational(&(-1, 2).into()), "{root:?}");
                proved += 1;
            }
        }
    }
    assert!(proved > 50, "{proved}");
}

/// (x, y + 3x³ - 3x²). One step leads from (1/2, 0) to the root, where the Jacobian is quite another.
struct Shear;

impl System for Shear {
    fn values(&self, x: &[Ball]) -> Vec<Ball> {
        vec![x[0].clone(), (x[0].powi(3) - &x[0].square()).mul_i64(3) + &x[1]]
    }

    fn jacobian(&self, x: &[Ball]) -> Matrix<Ball> {
        let one = Ball::one(x[0].precision());
        Matrix::from_rows(vec![
            vec![one.clone(), Ball::zero(1)],
            vec![x[0].square().mul_i64(9) - &x[0].mul_i64(6), one],
        ])
        .unwrap()
    }
}

#[test]
fn an_inverse_that_is_too_old_for_the_test_is_replaced() {
    let start = [0.5, 0.0].map(|x| Float::with_val(53, x));
    let found = solve(&Shear, &start, 100, 100).unwrap();
    assert!(found.x.iter().all(|x| x.may_be_zero() && zero_bits(x.radius()) >= 100));
}

#[test]
fn dependent_rows_are_passed_over() {
    let entries = [[4, 2], [2, 1], [0, 0], [1, 1]];
    let matrix = Matrix::from_fn(4, 2, |i, k| Ball::with_val(64, entries[i][k]));
    assert_eq!(independent_rows(&matrix), Some(vec![0, 3]));
}
