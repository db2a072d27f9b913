//! Each bound and check of the short march by itself, where the slack of no other can hide it.

use fastrand::Rng;
use rug::{Float, Rational};

use super::*;
use crate::march::Family;
use crate::march::equation::Shape;

const BITS: u32 = 400;

fn equations(n: usize) -> impl Iterator<Item = Equation> {
    let jacobi = |a: Rational, b: Rational| Family::Jacobi { a, b };
    let families = [
        jacobi(0.into(), 0.into()),
        jacobi((-1, 3).into(), 40.into()),
        Family::Laguerre { a: (1, 7).into() },
        Family::Hermite,
    ];
    families.into_iter().map(move |family| Equation::new(&family, n).unwrap())
}

fn start(equation: &Equation, row: usize, precision: i64) -> ShortRun<'_> {
    let plan = ShortPlan { precision, closeness: 20, direct_precision: 250, in_pairs: false };
    ShortRun::new(equation, plan, row).unwrap()
}

fn scaled(x: Float, places: i64) -> Float {
    x << i32::try_from(places).unwrap()
}

/// `σ, σ', σ''/2, τ, τ', λ` at a point of the grid.
fn coefficients(run: &ShortRun, point: i128) -> [Float; 6] {
    let (equation, x) = (run.equation, scaled(Float::with_val(BITS, point), -run.short.scale));
    let [curvature, origin, slope, lambda] =
        [&equation.sigma_curvature, &equation.tau_origin, &equation.tau_slope, &equation.lambda]
            .map(|cleared| Float::with_val(BITS, cleared) / &equation.q);
    let (sigma, sigma_slope) = match equation.shape {
        Shape::Jacobi => (1 - x.clone().square(), x.clone() * -2),
        Shape::Laguerre => (x.clone(), Float::with_val(BITS, 1)),
        Shape::Hermite => (Float::with_val(BITS, 1), Float::new(BITS)),
    };
    [sigma, sigma_slope, curvature, x * &slope + origin, slope, lambda]
}

/// `α, β, γ, δ, ζ` for the length `h`.
fn rates(run: &ShortRun, point: i128, h: &Float) -> [Float; 5] {
    let [sigma, sigma_slope, curvature, tau, tau_slope, lambda] = coefficients(run, point);
    [tau, sigma_slope, lambda * h, tau_slope * h, curvature * h].map(|rate| rate * h / &sigma)
}

/// `4P`
fn potential(run: &ShortRun, point: i128) -> Float {
    let [sigma, sigma_slope, curvature, tau, tau_slope, lambda] = coefficients(run, point);
    (lambda + curvature - tau_slope / 2u8) * sigma * 4u8 - (tau - sigma_slope).square()
}

#[test]
fn the_unit_and_the_site_keep_their_promises() {
    for equation in equations(30) {
        let mut run = start(&equation, 1, 100);
        for _ in 1..29 {
            run.next_root().unwrap();
            let State { local, site, least_potential, .. } = run.state;
            let unit = scaled(Float::with_val(BITS, 1), local.unit);
            assert!(rates(&run, local.point, &unit).into_iter().all(|rate| rate.abs() <= 1));
            assert!(least_potential.0 <= potential(&run, local.point));
            for side in [-1, 0, 1] {
                let point = local.point + (side << (run.short.scale + local.unit - 6));
                assert!(site.sigma.0 <= coefficients(&run, point)[0], "row {}", run.row);
                assert!(site.potential.0 >= potential(&run, point), "row {}", run.row);
            }
        }
    }
}

/// From a jet that is taken to be exact, the new error is that of the one step.
#[test]
fn a_step_holds_the_solution_that_it_follows() {
    let mut rng = Rng::with_seed(24);
    for equation in equations(200) {
        for precision in [30, 100, 158].repeat(4) {
            let mut run = start(&equation, rng.usize(20..180), precision);
            run.next_root().unwrap();
            let old = run.state;
            let (norm, _) = run.short.energy_norm(&old.local).unwrap();
            run.state.propagated = RelativeError::new(norm, Double(0.0), Double(1.0));
            let gap = i128::from(rng.u32(1 << 29..)) << (run.short.scale + old.local.unit - 30);
            let (new, step) = run.step(gap).unwrap();

            let h = scaled(Float::with_val(BITS, gap), -run.short.scale);
            let [alpha, beta, gamma, delta, zeta] = rates(&run, old.local.point, &h);
            let exact = |x: Triple| Float::with_val(BITS, x.to_integer());
            let mut older = exact(old.value);
            let mut newer = scaled(exact(old.slope) * &h, -old.local.unit);
            let (mut value, mut slope) = (Float::new(BITS), Float::new(BITS));
            for k in 0..200i32 {
                (value, slope) = (value + &older, slope + older.clone() * k);
                let second = (zeta.clone() * (k - 1) + &delta) * k + &gamma;
                let sum = (beta.clone() * k + &alpha) * (k + 1) * &newer + second * older;
                (older, newer) = (newer, -sum / ((k + 1) * (k + 2)));
            }
            let (slope, places) = (scaled(slope / h, new.local.unit), old.exponent - new.exponent);
            let error = new.propagated.of_jet(size(new.estimates));
            for (found, truth) in [(new.value, value), (new.slope, slope)] {
                assert!(
                    (scaled(truth, places) - exact(found)).abs() <= error.0,
                    "{precision} bits"
                );
            }
            // The norms' condition hides what the series really loses, so see that it is counted.
            let (norm, _) = run.short.energy_norm(&new.local).unwrap();
            let of_series = Double(step.error).scaled(places);
            assert!(error >= RelativeError::new(norm, of_series, Double(1.0)).of_jet(Double(1.0)));
        }
    }
}

#[test]
fn a_repeated_or_skipped_root_is_refused() {
    for equation in equations(40) {
        let mut run = start(&equation, 15, 100);
        run.next_root().unwrap();
        let known = (run.mark, run.row);
        // The same root again, the next one, and the three after that.
        for ahead in 0..5 {
            let (State { local, site, estimates: [_, slope], .. }, own) =
                (run.state, (run.mark, run.row));
            (run.mark, run.row) = known;
            // The comparison allows two roots, and only the slope tells them apart.
            assert!(
                ahead != 1 || run.pass_root(local.point, local.unit, site, slope < 0.0).is_none()
            );
            let verdict = run.pass_root(local.point, local.unit, site, slope > 0.0);
            assert_eq!(verdict.is_some(), ahead == 1, "{ahead} ahead");
            (run.mark, run.row) = own;
            run.next_root().unwrap();
        }
    }
}

#[test]
fn a_series_refuses_what_its_bound_does_not_cover() {
    let power = |places| Triple::from_i128(1).shifted(places);
    // y'' + 32 y = 0, whose term u_4 is 43 times u_0.
    let sum = |rate_error: f64, slope_error: f64, bits: i64| {
        let mut rates = [(Triple::ZERO, 0.0); 5];
        rates[2] = (power(189), rate_error);
        Series::default().sum(rates, power(bits), (Triple::ZERO, Double(slope_error))).is_some()
    };
    assert!(sum(512.0, 16.0, 164));
    for (rate_error, slope_error) in [(513.0, 0.0), (0.0, 17.0), (f64::NAN, 0.0), (0.0, f64::NAN)] {
        assert!(!sum(rate_error, slope_error, 164), "{rate_error}, {slope_error}");
    }
    assert!(!sum(0.0, 0.0, 165) && !sum(0.0, 0.0, 170));
}

#[test]
fn a_scaled_jet_counts_the_radius_of_its_factor() {
    let x = Triple::from_i128(1).shifted(180);
    let (product, error) = series::scale(x, ShortBall::exact(3, 0).widened(1.0, -170)).unwrap();
    assert_eq!(product, x.times_integer(3));
    assert!((1024.0..1100.0).contains(&error.0), "{error:?}");
    assert!(series::scale(x.shifted(3), ShortBall::exact(3, 0)).is_none());
    assert!(series::scale(x, ShortBall::exact(128, 0)).is_none());
}

#[test]
fn only_moderate_numbers_are_split() {
    assert_eq!(split(-0.75), Some((-3 << 51, -53)));
    assert_eq!(split(power_of_two(-948)), Some((1 << 52, -1000)));
    assert_eq!([f64::NAN, f64::INFINITY, f64::MAX, f64::MIN_POSITIVE].map(split), [None; 4]);
}
