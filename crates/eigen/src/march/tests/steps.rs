//! Each proved step by itself, against exact values. Later steps would hide a bound that is a
//! little too small under their own slack.

use fastrand::Rng;
use rug::{Float, Integer, Rational};

use super::{oracle, random_family, rounds};
use crate::Magnitude;
use crate::march::certify::Certifier;
use crate::march::comparison::SturmComparison;
use crate::march::constant::Constant;
use crate::march::corrector::Corrector;
use crate::march::direct::Direct;
use crate::march::equation::Equation;
use crate::march::explicit::Explicit;
use crate::march::full_series::FullSeries;
use crate::march::jet::Jet;
use crate::march::local::LocalEquation;
use crate::march::point::Point;
use crate::march::window::Window;
use crate::march::{Family, enclose, start};

/// A rule with its nodes to 400 bits, which serve only to place points.
pub struct Case {
    pub family: Family,
    pub equation: Equation,
    nodes: Vec<Float>,
}

impl Case {
    pub fn random(rng: &mut Rng, most_nodes: usize) -> Self {
        let (family, n) = (random_family(rng), rng.usize(4..most_nodes));
        let mut nodes = Vec::new();
        enclose(&family, n, 0..n, 400, &mut |_, node, _| nodes.push(node.into_mid())).unwrap();
        Self { equation: Equation::new(&family, n).unwrap(), family, nodes }
    }

    /// A point within about `2^-bits` units of the root in `row`.
    pub fn near(&self, row: usize, bits: i64) -> LocalEquation {
        let mut point = Point::from_float(&self.nodes[row]).unwrap();
        point.round_down(point.scale.min(700));
        let mut local = LocalEquation::at(&self.equation, point).unwrap();
        local.point.round_down(bits - local.unit);
        local.point.mantissa.set_bit(0, true);
        local.update(&self.equation).unwrap();
        local
    }

    /// The exact jet, cut to `bits` bits and then moved to the edge of an error of its own.
    fn rough_jet(&self, rng: &mut Rng, local: &LocalEquation, bits: i64) -> Jet {
        let mut jet = Jet::default();
        Direct::default().evaluate(&self.equation, local, bits + 600, &mut jet).unwrap();
        jet.round(bits);
        let error = [0, 1_000_000][rng.usize(..2)];
        jet.value += if rng.bool() { error } else { -error };
        jet.slope += if rng.bool() { error } else { -error };
        jet.error += Magnitude::from_u64(error as u64);
        jet
    }

    fn assert_holds(&self, step: &str, local: &LocalEquation, jet: &Jet) {
        let (equation, n) = (&self.equation, self.equation.n);
        let precision = 3000 + 8 * equation.parameter_bits() as u32;
        let x = Float::with_val(precision, &local.point.mantissa) >> local.point.scale as i32;
        let leading: Rational = (0..n)
            .map(|k| Rational::from((equation.lambda_of_derivative(k), Integer::from(k + 1))))
            .product();
        let [value, slope] = oracle::Oracle::new(&self.family, n, precision).monic_jet(&x);
        for (exact, computed) in [(value, &jet.value), (slope << jet.unit as i32, &jet.slope)] {
            let miss = (((exact * &leading) >> jet.exponent as i32) - computed).abs();
            let family = &self.family;
            assert!(miss <= jet.error.to_float(), "{step} for {family:?}, n = {n}, at {x:.30}");
        }
    }
}

#[test]
fn each_jet_contains_the_true_one() {
    let mut rng = Rng::with_seed(5);
    let (mut corrections, mut windows) = (0, 0);
    for _ in 0..rounds(150) {
        let case = Case::random(&mut rng, 70);
        let (equation, row) = (&case.equation, rng.usize(..case.equation.n));
        let (mut local, mut jet) = (case.near(row, rng.i64(6..60)), Jet::default());
        if Direct::default().evaluate(equation, &local, rng.i64(8..80), &mut jet).is_some() {
            case.assert_holds("direct", &local, &jet);
        }
        Explicit::default().evaluate(equation, &local, rng.i64(8..200), &mut jet).unwrap();
        case.assert_holds("explicit", &local, &jet);

        let bits = rng.i64(60..400);
        jet = case.rough_jet(&mut rng, &local, bits);
        let goal = jet.closeness() + 1;
        if Corrector::default().approach(equation, &mut local, &mut jet, goal).is_some() {
            case.assert_holds("corrector", &local, &jet);
            corrections += 1;
        }

        let (start, mut local) = (start::estimate(equation, row).unwrap(), case.near(row, 20));
        let scale = case.rough_jet(&mut rng, &start, 60);
        let mut full_series = FullSeries::new(equation, start, &scale, rng.i64(1..200));
        if full_series.evaluate(equation, &mut local, &mut jet).is_some() {
            case.assert_holds("full series", &local, &jet);
        }

        // Either the first jet or the windows' own rounding is the larger error.
        let (start, bits) = (start::estimate(equation, row).unwrap(), rng.i64(60..200));
        let jet_bits = if rng.bool() { bits } else { 400 };
        let first = case.rough_jet(&mut rng, &start, jet_bits);
        let span = 0.5 + 20.0 * rng.f64();
        let Some(mut window) = Window::new(equation, start, first, bits, span) else { continue };
        for row in (row..equation.n).step_by(equation.n / 4) {
            let mut local = case.near(row, 20);
            if window.evaluate(equation, &mut local, &mut jet).is_none() {
                break;
            }
            case.assert_holds("window", &local, &jet);
            windows += 1;
        }
    }
    assert!(
        corrections > rounds(100) && windows > rounds(250),
        "{corrections} corrections, {windows} windows"
    );
}

/// With so few bits, terms look negligible while the true ones still grow, and every floor shows.
#[test]
fn jets_of_a_few_bits_contain_the_true_one() {
    let mut rng = Rng::with_seed(9);
    let (mut corrections, mut windows) = (0, 0);
    for _ in 0..rounds(150) {
        let case = Case::random(&mut rng, 40);
        let (equation, row) = (&case.equation, rng.usize(..case.equation.n));
        let (mut local, mut jet) = (case.near(row, rng.i64(5..9)), Jet::default());
        if Direct::default().evaluate(equation, &local, rng.i64(2..16), &mut jet).is_some() {
            case.assert_holds("direct", &local, &jet);
        }
        Explicit::default().evaluate(equation, &local, rng.i64(1..8), &mut jet).unwrap();
        case.assert_holds("explicit", &local, &jet);

        Direct::default().evaluate(equation, &local, 600, &mut jet).unwrap();
        jet.round(rng.i64(8..24));
        case.assert_holds("rounding", &local, &jet);
        for places in [-3, 6, -3] {
            jet.change_unit(jet.unit + places);
            case.assert_holds("change of unit", &local, &jet);
        }

        jet = case.rough_jet(&mut rng, &local, 30);
        let goal = jet.closeness() + 1;
        if Corrector::default().approach(equation, &mut local, &mut jet, goal).is_some() {
            case.assert_holds("corrector", &local, &jet);
            corrections += 1;
        }

        let start = start::estimate(equation, row).unwrap();
        let first = case.rough_jet(&mut rng, &start, 400);
        let (bits, span) = (rng.i64(1..24), 0.5 + 20.0 * rng.f64());
        let Some(mut window) = Window::new(equation, start, first, bits, span) else { continue };
        for row in (row..equation.n).take(4) {
            let mut local = case.near(row, 20);
            if window.evaluate(equation, &mut local, &mut jet).is_none() {
                break;
            }
            case.assert_holds("window", &local, &jet);
            windows += 1;
        }
    }
    assert!(
        corrections > rounds(75) && windows > rounds(250),
        "{corrections} corrections, {windows} windows"
    );
}

#[test]
fn a_rough_jet_certifies_the_true_root_and_weight() {
    let mut rng = Rng::with_seed(6);
    let mut certified = 0;
    for _ in 0..rounds(150) {
        let case = Case::random(&mut rng, 12);
        let oracle = oracle(&case.family, case.equation.n, 100);
        for row in 0..case.equation.n {
            let [closeness, bits, precision] = [5..40, 30..100, 20..90].map(|range| rng.i64(range));
            let local = case.near(row, closeness);
            let jet = case.rough_jet(&mut rng, &local, bits);
            let mut certifier = Certifier::new(Constant::new(&case.equation, precision), precision);
            if let Some(root) = certifier.certify(&local, &jet) {
                let name = format!("{:?}, n = {}", case.family, case.equation.n);
                super::assert_contains(&oracle, row, &root.node, &root.weight, &name);
                certified += 1;
            }
        }
    }
    assert!(certified > rounds(700), "only {certified} roots were certified");
}

#[test]
fn the_sturm_comparison_accepts_only_the_next_root() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..rounds(100) {
        let case = Case::random(&mut rng, 20);
        let (equation, next) = (&case.equation, rng.usize(1..case.equation.n - 1));
        let start = start::estimate(equation, next).unwrap();
        for row in 0..equation.n {
            let mut comparison = SturmComparison::new(equation, &start, next);
            let passed = comparison.advance(equation, &case.near(row, 30), equation.rises_at(row));
            assert_eq!(passed, (row == next).then_some(next), "{:?}, row {row}", case.family);
        }
    }
}
