//! The bound on one series, for any rates. In a window, the slack of the propagated error would
//! hide a fault.

use fastrand::Rng;
use rug::{Float, Integer};

use super::rounds;
use crate::limbs::{FixedPolynomial, Recurrence};
use crate::march::window::SeriesError;

/// The rates are integer multiples of its reciprocal.
const DIVISOR: i64 = 100;
/// The true terms have fallen far below 1 by then.
const TRUE_TERMS: i64 = 600;

/// For the rates `α, β, γ, δ, ζ`, and a true `u_1` just short of the next integer.
fn assert_bounded(rates: [i64; 5], start: [i64; 2]) {
    let [alpha, beta, gamma, delta, zeta] = rates;
    let recurrence = Recurrence {
        first: [alpha, beta].map(Integer::from),
        second: [gamma, delta, 2 * zeta].map(Integer::from),
        divisor: DIVISOR.into(),
    };
    let (bound, mut series) = (SeriesError::new(&recurrence).unwrap(), FixedPolynomial::default());
    let mut terms = start.map(Integer::from).to_vec();
    recurrence.solve(&mut terms, (40, 400), &|k| bound.contracts(k), &mut series);
    let (mut value, mut slope) = (Integer::new(), Integer::new());
    series.evaluate_at_one(&mut value, &mut slope);

    let [mut older, mut newer] = start.map(|term| Float::with_val(256, term));
    newer += 0.999;
    let mut misses = [value, slope].map(|sum| Float::with_val(256, sum));
    for k in 0..TRUE_TERMS {
        misses[0] -= &older;
        misses[1] -= older.clone() * k;
        let sum = newer.clone() * ((k + 1) * (k * beta + alpha))
            + older * (gamma + k * delta + k * (k - 1) * zeta);
        (older, newer) = (newer, -sum / (DIVISOR * (k + 1) * (k + 2)));
    }
    let error = bound.total(series.count()).unwrap().to_float();
    assert!(misses.into_iter().all(|miss| miss.abs() <= error), "{rates:?} from {start:?}");
}

#[test]
fn a_slow_tail_is_counted() {
    assert_bounded([-20, -69, 0, 0, 0], [0, 49]);
}

#[test]
fn a_series_does_not_end_while_its_true_terms_grow() {
    assert_bounded([-2000, 0, 0, 0, 0], [0, 0]);
}

#[test]
fn floors_and_tail_stay_within_the_bound() {
    let mut rng = Rng::with_seed(11);
    for _ in 0..rounds(300) {
        let rates = [2000, 45, 20_000, 2000, 20].map(|most| rng.i64(-most..=most) >> rng.u8(..6));
        assert_bounded(rates, [(); 2].map(|()| rng.i64(..) >> rng.u8(..64)));
    }
}
