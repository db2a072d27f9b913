//! Rules without a Jacobi matrix, at the sizes where the O(n^2) methods take over.

use exactquad::rug::Rational;
use exactquad::{Ball, ComplexBall};

use crate::support::*;

/// The pencil shares neither the recurrences nor the root finder.
#[test]
fn the_pencil_gives_the_same_tables() {
    for arguments in [
        "legendre --fixed 1/3 -n 40",
        "legendre --fixed -1/2,1/7 -n 36 --complex",
        "legendre --fixed -1/3,1/3 -n 37 --complex",
        "x --on -1,2 -n 33 --complex",
        "x --on -1,1 -n 34",
        "x --on -1,2 --kind anti-gauss -n 35 --complex",
        "(x-1)*exp(-x) --on 0,inf -n 32 --complex",
        "hermite --kind kronrod -n 49 --complex",
        "1+cos(t)/2+sin(2*t)/3 --circle -n 33",
        "sin(t)^2 --circle -n 34",
        "2+sin(t) --circle --kind szego -n 34",
        "1+3*cos(t)+sin(t) --circle -n 32",
    ] {
        assert_eq!(
            table(arguments),
            table(&format!("{arguments} --basis monomial")),
            "{arguments}"
        );
    }
}

#[test]
fn large_rules_have_their_degree_and_no_more() {
    for (arguments, degree) in [
        ("--kind patterson -n 127", 191),
        ("--fixed 1/3 -n 150", 298),
        ("--fixed -1/2,1/7,1 -n 120", 236),
        // A leading minor is zero by parity; and by cancellation, as 0 is a root of every odd P_k.
        ("--fixed 0 -n 61", 121),
        ("--fixed 0,1/2 -n 61", 119),
        // These two are too close for doubles.
        ("--fixed 1/3,1/3+10^-30 -n 40", 77),
    ] {
        let rule = request(&format!("legendre {arguments} --digits 150")).complex_rule().unwrap();
        assert_eq!(measured_degree(&rule, legendre_moment), degree, "{arguments}");
    }
}

#[test]
fn a_large_szego_rule_lies_on_the_circle_and_is_exact() {
    let rule =
        request("1+cos(t)/2 --circle --kind szego -n 120 --digits 40").complex_rule().unwrap();
    assert!(rule.node_enclosures().iter().all(|z| z.norm().contains_rational(&1.into())));
    for power in [0, 1, 2, 60, 119] {
        let terms = rule.node_enclosures().iter().zip(rule.weight_enclosures());
        let sum = terms
            .fold(ComplexBall::from(Ball::zero(200)), |sum, (z, w)| &sum + &(&z.powi(power) * w));
        let moment =
            [Rational::from(1), (1, 4).into()].get(power as usize).cloned().unwrap_or_default();
        assert!(holds(&sum, &moment) && sum.radius().log2() < -100.0, "z^{power}");
    }
}
