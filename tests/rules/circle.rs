//! Rules on the unit circle.

use exactquad::rug::Rational;
use exactquad::rug::ops::Pow;
use exactquad::{Ball, ComplexBall, ComplexRule};

use crate::support::*;

type Moment = fn(i64) -> (Rational, Rational);

/// Each weight with the mean of `w z^k`, as its real and imaginary part.
const WEIGHTS: [(&str, Moment); 3] = [
    ("sin(t)^2", |k| {
        (rational(["1/2", "0", "-1/4"].get(k.unsigned_abs() as usize).unwrap_or(&"0")), 0.into())
    }),
    ("3+2*cos(t)+sin(t)", |k| match k {
        0 => (3.into(), 0.into()),
        1 | -1 => (1.into(), (k, 2).into()),
        _ => (0.into(), 0.into()),
    }),
    ("(1-1/4)/(1-cos(t)+1/4)+1+cos(t)", |k| {
        let polynomial = rational(["1", "1/2"].get(k.unsigned_abs() as usize).unwrap_or(&"0"));
        (Rational::from((1, 2)).pow(k.unsigned_abs() as u32) + polynomial, 0.into())
    }),
];

fn is_exact(rule: &ComplexRule, moment: Moment, k: i64) -> bool {
    let terms = rule.node_enclosures().iter().zip(rule.weight_enclosures());
    let sum = terms.fold(ComplexBall::zero(2), |sum, (z, weight)| &sum + &(weight * &z.powi(k)));
    let (re, im) = moment(k);
    sum.radius().log2() < -60.0 && sum.re.contains_rational(&re) && sum.im.contains_rational(&im)
}

fn assert_sorted_by_angle(rule: &ComplexRule) {
    let angles: Vec<f64> = rule.nodes().into_iter().map(|z| z.arg().real().to_f64()).collect();
    assert!(angles.is_sorted(), "{angles:?}");
}

#[test]
fn gauss_rules_lie_inside_the_disc_and_are_exact() {
    for (weight, moment) in WEIGHTS {
        for n in [2, 4, 8, 14] {
            let rule = request(&format!("{weight} --circle -n {n}")).complex_rule().unwrap();
            assert!((1 - n..=n).all(|k| is_exact(&rule, moment, k)), "{weight}, {n} nodes");
            assert!(
                rule.node_enclosures().iter().all(|z| (Ball::one(2) - &z.norm()).is_positive())
            );
            assert_eq!(rule.table().degree(), n as usize);
            assert_sorted_by_angle(&rule);
        }
    }
}

#[test]
fn szego_rules_lie_on_the_circle_with_positive_weights() {
    for (weight, moment) in WEIGHTS {
        for n in [1, 2, 3, 6, 13] {
            let arguments = format!("{weight} --circle --kind szego -n {n}");
            let rule = request(&arguments).complex_rule().unwrap();
            assert!((1 - n..n).all(|k| is_exact(&rule, moment, k)), "{arguments}");
            assert!(rule.node_enclosures().iter().all(|z| z.norm().contains_rational(&1.into())));
            assert!(
                rule.weight_enclosures().iter().all(|w| w.re.is_positive() && w.im.may_be_zero())
            );
            assert!(
                rule.node_enclosures()
                    .iter()
                    .any(|z| z.is_real() && z.re.is_exact() && *z.re.mid() == 1)
            );
            assert_sorted_by_angle(&rule);
        }
    }
}

#[test]
fn the_szego_rule_of_a_constant_has_the_roots_of_unity() {
    let table = table("1 --circle --kind szego -n 4 --digits 1");
    assert_eq!(cells(table.nodes()), ["0 -1e0", "1e0 0", "0 1e0", "-1e0 0"]);
    assert_eq!(cells(table.weights()), ["2e-1 0"; 4]);
}

/// Many nodes lie almost on a ring, which is the hard case for finding roots.
#[test]
fn large_rules() {
    for (arguments, (weight, moment)) in
        [("-n 150", WEIGHTS[0]), ("-n 90", WEIGHTS[1]), ("--kind szego -n 101", WEIGHTS[0])]
    {
        let rule = request(&format!("{weight} --circle {arguments}")).complex_rule().unwrap();
        assert!((-3..=40).all(|k| is_exact(&rule, moment, k)), "{weight} {arguments}");
    }
}
