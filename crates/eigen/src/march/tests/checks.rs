//! The checks that stand between a poor proposal and a wrong row. Good proposals never trip them.

use fastrand::Rng;
use rug::{Float, Integer};

use super::steps::Case;
use super::{Family, jacobi, laguerre, oracle, rounds};
use crate::Magnitude;
use crate::limbs::{lower, upper};
use crate::march::certify::Certifier;
use crate::march::comparison::peak;
use crate::march::constant::Constant;
use crate::march::direct::Direct;
use crate::march::equation::Equation;
use crate::march::jet::Jet;
use crate::march::local::LocalEquation;
use crate::march::plan::Plan;
use crate::march::point::Point;
use crate::march::run::Run;
use crate::march::start;
use crate::march::window::Window;

fn point(mantissa: i32, scale: i64) -> Point {
    Point { mantissa: mantissa.into(), scale }
}

fn sharp_jet(equation: &Equation, local: &LocalEquation) -> Jet {
    let mut jet = Jet::default();
    Direct::default().evaluate(equation, local, 200, &mut jet).unwrap();
    jet
}

#[test]
fn a_count_of_roots_is_right_or_declined() {
    let mut rng = Rng::with_seed(10);
    let (mut counted, mut declined) = (0, 0);
    for _ in 0..rounds(60) {
        let case = Case::random(&mut rng, 30);
        let oracle = oracle(&case.family, case.equation.n, 100);
        for row in 0..case.equation.n {
            let (local, precision) = (case.near(row, rng.i64(5..30)), rng.i64(1..40));
            let x = Float::with_val(1000, &local.point.mantissa) >> local.point.scale as i32;
            let (mut direct, mut jet) = (Direct::default(), Jet::default());
            match direct.count_roots_below(&case.equation, &local, precision, &mut jet) {
                Some(count) => {
                    assert_eq!(count, oracle.count(&x), "{:?} at {x:.30}", case.family);
                    counted += 1;
                }
                None => declined += 1,
            }
        }
    }
    assert!(counted.min(declined) > rounds(100), "{counted} counted, {declined} declined");
}

#[test]
fn a_start_before_another_row_is_refused() {
    let equation = Equation::new(&jacobi(1, 2), 12).unwrap();
    let plan = Plan::new(&equation, 1, 64);
    for row in 0..equation.n {
        let start = start::estimate(&equation, 5).unwrap();
        assert_eq!(Run::new(&equation, &plan, start, row).is_some(), row == 5, "row {row}");
    }
}

#[test]
fn a_jet_far_from_a_root_or_too_vague_certifies_nothing() {
    let equation = Equation::new(&jacobi(0, 0), 3).unwrap();
    let mut certifier = Certifier::new(Constant::new(&equation, 64), 64);
    // The middle root is 0, and the unit of length there 1/4 or 1/8.
    let [near, far] = [30, 6].map(|scale| LocalEquation::at(&equation, point(1, scale)).unwrap());
    assert!(certifier.certify(&far, &sharp_jet(&equation, &far)).is_none());
    let mut jet = sharp_jet(&equation, &near);
    assert!(certifier.certify(&near, &jet).is_some());
    jet.error = upper(&jet.slope).mul_pow2(-4);
    assert!(certifier.certify(&near, &jet).is_none());
}

#[test]
fn the_peak_covers_the_potential_between_two_points() {
    for family in [jacobi(0, 0), jacobi((1, 3), 5), laguerre(2), Family::Hermite] {
        let equation = Equation::new(&family, 9).unwrap();
        let (places, scale) = match family {
            Family::Jacobi { .. } => (-6..7, 3),
            Family::Laguerre { .. } => (2..38, 0),
            Family::Hermite => (-8..9, 1),
        };
        let potential = |place| {
            let (local, mut potential) =
                (LocalEquation::at(&equation, point(place, scale)), Integer::new());
            local.unwrap().potential(&equation, &mut potential);
            potential.max(Integer::new())
        };
        let [first, last] = [places.start, places.end - 1];
        let [one, other] = [first, last].map(|end| upper(&potential(end)).mul_pow2(-2 * scale));
        let gap = Magnitude::from_u64((last - first) as u64).mul_pow2(-scale);
        let highest = lower(&places.map(potential).max().unwrap()).mul_pow2(-2 * scale);
        assert!(one.max(other) < highest, "{family:?}");
        assert!(highest <= peak(equation.concavity, one, other, gap), "{family:?}");
    }
}

/// Legendre's potential is positive right up to 1, so it does not stop the windows.
#[test]
fn a_guess_beyond_the_end_stops_the_march() {
    let equation = Equation::new(&jacobi(0, 0), 30).unwrap();
    for beyond in [point(1, 0), point(3, 1)] {
        let start = start::estimate(&equation, 20).unwrap();
        let jet = sharp_jet(&equation, &start);
        let mut window = Window::new(&equation, start, jet, 100, 10.0).unwrap();
        let mut local = LocalEquation { point: beyond, ..LocalEquation::default() };
        assert!(window.evaluate(&equation, &mut local, &mut Jet::default()).is_none());
    }
}
