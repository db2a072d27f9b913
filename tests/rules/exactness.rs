//! Random rules are exact to their stated degree and not beyond, with tight enclosures.

use exactquad::rug::Rational;
use exactquad::{ErrorKind, Request};
use fastrand::Rng;

use crate::support::*;

const DIGITS: usize = 80;

struct Case {
    arguments: String,
    moment: Box<dyn Fn(usize) -> Rational>,
    finite_ends: usize,
}

fn fraction(rng: &mut Rng, least: i32, most: i32) -> Rational {
    let denominator = rng.i32(1..8);
    (rng.i32(least * denominator + 1..=most * denominator), denominator).into()
}

/// A weight whose moments the test knows by itself. The polynomials may change sign.
fn random_weight(rng: &mut Rng) -> Case {
    let (a, b) = (fraction(rng, 0, 5), fraction(rng, 0, 5));
    match rng.u8(0..5) {
        0 => Case {
            arguments: format!("beta({a},{b})"),
            moment: Box::new(move |k| rising(&a, k) / rising(&(a.clone() + &b), k)),
            finite_ends: 2,
        },
        1 => Case {
            arguments: format!("laguerre({a}-1) --normalize"),
            moment: Box::new(move |k| rising(&a, k)),
            finite_ends: 1,
        },
        2 => Case { arguments: "normal".into(), moment: Box::new(normal_moment), finite_ends: 0 },
        _ => {
            let (c, lower) = (fraction(rng, -4, 4), fraction(rng, -3, 1));
            let upper = lower.clone() + b;
            Case {
                arguments: format!("{a}*x^2+x+({c}) --on {lower},{upper}"),
                moment: Box::new(move |k| {
                    let power = |j| power_integral(&lower, &upper, k + j);
                    power(2) * &a + power(1) + power(0) * &c
                }),
                finite_ends: 2,
            }
        }
    }
}

fn random_kind(rng: &mut Rng, finite_ends: usize) -> String {
    let m = rng.usize(1..7);
    match rng.u8(0..8) {
        0 if finite_ends > 0 => format!("--kind radau-left -n {m}"),
        1 if finite_ends > 1 => format!("--kind lobatto -n {}", m + 1),
        2 => format!("--kind kronrod -n {}", 2 * m + 1),
        3 => format!("--kind anti-gauss -n {}", m + 1),
        4 => format!("--kind averaged -n {}", 2 * m + 1),
        5 => format!("--extend 1,3 -n {}", m + 5),
        6 => {
            let (low, step) = (fraction(rng, -3, 3), fraction(rng, 0, 2));
            let nodes: Vec<_> = (0..rng.u8(1..4)).map(|j| format!("{low}+{j}*{step}")).collect();
            format!("--fixed {} -n {}", nodes.join(","), m + nodes.len() - 1)
        }
        _ => format!("-n {}", 2 * m - rng.usize(0..2)),
    }
}

fn assert_exact_and_tight(request: &Request, case: &Case) -> Option<()> {
    let rule = match request.complex_rule() {
        Err(error) if error.kind() == ErrorKind::DoesNotExist => return None,
        result => result.unwrap_or_else(|error| panic!("{request:?}: {error}")),
    };
    assert_eq!(measured_degree(&rule, &case.moment), rule.table().degree(), "{request:?}");
    for ball in rule.node_enclosures().iter().chain(rule.weight_enclosures()) {
        let allowed = ball.abs_upper().mul_pow2(-((DIGITS - 1) as i64) * 33 / 10);
        assert!(ball.radius() <= allowed, "{request:?}: {ball:?}");
    }
    Some(())
}

#[test]
fn random_rules_have_the_stated_degree() {
    let (mut rng, mut existing) = (Rng::with_seed(4), 0);
    for _ in 0..rounds(300) {
        let case = random_weight(&mut rng);
        let kind = random_kind(&mut rng, case.finite_ends);
        let request = request(&format!("{} {kind}", case.arguments)).digits(DIGITS);
        existing += assert_exact_and_tight(&request, &case).iter().count();
    }
    assert!(existing > rounds(250), "only {existing} rules exist");
}

/// Rounding the far tighter enclosure with MPFR is another algorithm for the same digits.
#[test]
fn short_tables_are_long_ones_rounded() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..rounds(150) {
        let case = random_weight(&mut rng);
        let kind = random_kind(&mut rng, case.finite_ends);
        let (request, digits) = (request(&format!("{} {kind}", case.arguments)), rng.usize(2..20));
        let Ok(long) = request.clone().digits(DIGITS).rule() else { continue };
        let short = request.clone().digits(digits).table().unwrap();
        let balls = long.node_enclosures().iter().chain(long.weight_enclosures());
        for (cell, ball) in short.nodes().iter().chain(short.weights().iter()).zip(balls) {
            let ends = [ball.lower(), ball.upper()].map(|end| format!("{end:.digits$e}"));
            let is_zero = ball.is_zero() && cell == "0";
            assert!(is_zero || ends.iter().any(|end| end == cell), "{request:?}: {cell}, {ends:?}");
        }
    }
}
