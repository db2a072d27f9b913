//! Rules that come from a Jacobi matrix. The general route is barred, so none comes from there.

use std::sync::{Arc, Mutex};

use exactquad::rug::ops::Pow;
use exactquad::rug::{Float, Integer, Rational};
use exactquad::{Ball, Data, ErrorKind, Limits, Request, Rule};
use fastrand::Rng;

use crate::support::*;

/// The general route takes no more nodes than this, which is also the most fixed nodes.
const GENERAL_NODES: usize = 4;

fn without_general_route(request: Request) -> Request {
    let mut limits = Limits::default();
    limits.general_nodes = GENERAL_NODES;
    request.limits(limits)
}

fn rule(arguments: &str) -> Rule {
    let request = without_general_route(request(arguments));
    request.rule().unwrap_or_else(|error| panic!("{arguments}: {error}"))
}

fn assert_degree(arguments: &str, degree: usize, moment: impl Fn(usize) -> Rational) {
    let rule = without_general_route(request(arguments)).complex_rule();
    let rule = rule.unwrap_or_else(|error| panic!("{arguments}: {error}"));
    assert_eq!(rule.table().degree(), degree, "{arguments}");
    assert_eq!(measured_degree(&rule, moment), degree, "{arguments}");
}

fn power_sum(rule: &Rule, weights: &[Ball], k: usize) -> Ball {
    let terms = rule.node_enclosures().iter().zip(weights);
    terms.fold(Ball::zero(2), |sum, (x, w)| sum + &(x.powi(k as i64) * w))
}

/// The moments of -ln(x) on [0, 1].
fn logarithmic_moment(k: usize) -> Rational {
    (1, (k + 1) * (k + 1)).into()
}

#[test]
fn march_and_recurrence_print_the_same_digits() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..rounds(40) {
        let [a, b] = [(); 2].map(|()| Rational::from((rng.i32(-6..40), 7)));
        let (weight, kind) = match rng.u8(0..6) {
            0 => (format!("jacobi({a},{b}) --on -1/3,5"), "gauss"),
            1 => (format!("jacobi({a},{a}) --on -1,1"), "lobatto"),
            2 => (format!("jacobi({a},{b}) --on 2,3"), "radau-right"),
            3 => (format!("laguerre({a}) --on 0,inf"), "radau-left"),
            4 => (format!("laguerre({a}) --on 0,inf"), "gauss"),
            _ => ("hermite --on -inf,inf".to_owned(), "gauss"),
        };
        let (n, digits) = (rng.usize(5..70), rng.usize(1..120));
        let marched = request(&format!("{weight} -n {n}"));
        let listed = marched.recurrence().unwrap();
        let rows = listed.alpha().iter().zip(listed.beta()).map(|(a, b)| [a, b]);
        let (lower, upper) = weight.rsplit_once(' ').unwrap().1.split_once(',').unwrap();
        let supplied = Request::from_recurrence(Data::from_rows(rows)).on(lower, upper).nodes(n);
        let [marched, solved] = [marched, without_general_route(supplied)]
            .map(|request| request.kind(kind.parse().unwrap()).digits(digits).rule().unwrap());
        let case = format!("{weight} --kind {kind} -n {n} --digits {digits}");
        assert_eq!(cells(marched.table().nodes()), cells(solved.table().nodes()), "{case}");
        assert_eq!(cells(marched.table().weights()), cells(solved.table().weights()), "{case}");
        let balls = |rule: &Rule| [rule.node_enclosures(), rule.weight_enclosures()].concat();
        for (a, b) in balls(&marched).iter().zip(balls(&solved)) {
            assert!(a.overlaps(&b) && b.accuracy() > 3 * digits as i64, "{case}: {a:?} {b:?}");
        }
    }
}

#[test]
fn every_kind_has_its_degree_and_no_more() {
    for (kind, degree) in [
        ("-n 12", 23),
        ("-n 60", 119),
        ("--kind radau-left -n 12", 22),
        ("--kind radau-right -n 12", 22),
        ("--kind lobatto -n 12", 21),
        ("--fixed -2,-1 -n 12", 21),
        ("--fixed -1/1000,0,1,7 -n 12", 19),
        ("--fixed -1,0,1,2 -n 5", 5),
        ("--kind anti-gauss -n 12", 21),
        ("--kind averaged -n 13", 13),
        ("--kind kronrod -n 13", 19),
        ("--kind kronrod -n 15", 22),
    ] {
        let on_unit = |weight| format!("{weight} --on 0,1 {kind} --digits 120");
        assert_degree(&on_unit("-ln(x)"), degree, logarithmic_moment);
        assert_degree(&on_unit("ln(x)"), degree, |k| -logarithmic_moment(k));
        let power = |k| power_integral(&0.into(), &1.into(), k);
        assert_degree(&on_unit("2+x^3"), degree, |k| power(k) * 2 + power(k + 3));
    }
}

#[test]
fn the_anti_gauss_error_is_the_opposite_of_the_gauss_error() {
    let [gauss, anti] = ["-n 9", "-n 10 --kind anti-gauss"]
        .map(|size| rule(&format!("-ln(x) --on 0,1 {size} --digits 60")));
    for k in [18, 19] {
        let [gauss, anti] = [&gauss, &anti].map(|r| power_sum(r, r.weight_enclosures(), k));
        assert!(!gauss.contains_rational(&logarithmic_moment(k)));
        assert!((gauss + &anti).contains_rational(&(logarithmic_moment(k) * 2)));
    }
}

#[test]
fn embedded_weights_are_the_gauss_rule() {
    for (weight, kind) in
        [("-ln(x) --on 0,1", "kronrod"), ("legendre", "kronrod"), ("laguerre(1/2)", "averaged")]
    {
        let [outer, inner] = [format!("--kind {kind} -n 21"), "-n 10".to_owned()]
            .map(|size| rule(&format!("{weight} {size}")));
        let (outer, inner) = (outer.table(), inner.table());
        let embedded = outer.embedded_weights().unwrap();
        assert!(embedded.iter().step_by(2).all(|cell| cell == "0"), "{weight}");
        assert!(embedded.iter().skip(1).step_by(2).eq(inner.weights().iter()), "{weight}");
        assert!(outer.nodes().iter().skip(1).step_by(2).eq(inner.nodes().iter()), "{weight}");
    }
}

#[test]
fn legendre_has_a_kronrod_rule_of_1101_nodes() {
    let kronrod = rule("legendre --kind kronrod -n 1101");
    assert_eq!(kronrod.table().degree(), 1651);
    let gauss = table("legendre -n 550");
    assert!(kronrod.table().nodes().iter().skip(1).step_by(2).eq(gauss.nodes().iter()));
    assert!(kronrod.weight_enclosures().iter().all(Ball::is_positive));
    // T_k integrates to 2 / (1 - k^2), and unlike x^k it shows the first degree that fails.
    let integrates = |k: i64| {
        let terms = kronrod.node_enclosures().iter().zip(kronrod.weight_enclosures());
        let sum = terms.fold(Ball::zero(2), |sum, (x, w)| sum + &(x.acos().mul_i64(k).cos() * w));
        sum.contains_rational(&(2, 1 - k * k).into())
    };
    assert_eq!([0, 2, 1100, 1650, 1652].map(integrates), [true, true, true, true, false]);
}

#[test]
fn a_binomial_rule_with_all_points_is_the_distribution() {
    for kind in ["gauss", "lobatto"] {
        let rule = rule(&format!("binomial(40,1/3) -n 41 --kind {kind}"));
        let rows = rule.node_enclosures().iter().zip(rule.weight_enclosures());
        for (k, (node, weight)) in (0u32..).zip(rows) {
            let ways = Integer::from(Integer::binomial_u(40, k)) << (40 - k);
            assert!(node.contains_rational(&k.into()));
            assert!(weight.contains_rational(&(ways, Integer::from(3).pow(40)).into()));
        }
        assert_eq!(rule.table().nodes().get(0), Some("0"));
    }
}

/// The nodes are the zeros of a Charlier polynomial, whose constant term is `(-l)^n`.
#[test]
fn the_tiny_poisson_node_has_all_its_digits() {
    for n in [12, 150] {
        let rule = rule(&format!("poisson(1/10) -n {n}"));
        let product = rule.node_enclosures().iter().fold(Ball::one(200), |all, x| all * x);
        assert!(product.contains_rational(&Rational::from((1, 10)).pow(n)), "{n}");
        assert!(product.accuracy() > 90, "{n}");
    }
}

#[test]
fn tiny_and_far_off_intervals_have_the_weights_of_the_unit_interval() {
    for kind in ["-n 7", "-n 60", "-n 9 --kind lobatto", "-n 11 --kind kronrod"] {
        let weights = |arguments: &str| {
            let rule = rule(&format!("{arguments} {kind} --normalize"));
            cells(rule.table().weights()).join(" ")
        };
        let expected = weights("1/(1+x^2) --on 0,1");
        assert_eq!(weights("1/(1+(x-1e30)^2) --on 1e30,1e30+1"), expected, "{kind}");
        assert_eq!(weights("1/(1+(1e50*x)^2) --on 0,1e-50"), expected, "{kind}");
        let expected = weights("1/(1+x) --on 0,1");
        assert_eq!(weights("1/(1+x-1e100) --on 1e100,1e100+1"), expected, "{kind}");
        assert_eq!(weights("1/(1+1e300*x) --on 0,1e-300"), expected, "{kind}");
    }
}

/// For `x^a exp(-x)`, the nodes sum to `n (n + a)`, and the weights to `Gamma(a + 1)`.
#[test]
fn classical_weights_take_irrational_parameters() {
    let (rule, pi) = (rule("laguerre(pi) -n 100"), Ball::pi(200));
    let sum = |balls: &[Ball]| balls.iter().fold(Ball::zero(200), |sum, x| sum + x);
    assert!(sum(rule.node_enclosures()).overlaps(&(Ball::with_val(200, 100) + &pi).mul_i64(100)));
    assert!(sum(rule.weight_enclosures()).overlaps(&(Ball::one(200) + &pi).gamma()));
    assert!(rule.weights()[99] < Float::with_val(53, 1e-150));
}

#[test]
fn what_no_jacobi_matrix_describes_is_left_to_the_general_route() {
    for (arguments, outcome) in [
        ("x --on -1,2 -n 6", Ok(11)),
        ("legendre --fixed -1/2,1/2 -n 7", Ok(11)),
        ("legendre --fixed 0 -n 6", Err(ErrorKind::DoesNotExist)),
        ("x --on -1,1 -n 5", Err(ErrorKind::DoesNotExist)),
        ("hermite --kind kronrod -n 7", Err(ErrorKind::NotReal)),
    ] {
        let outcome_of = |request: Request| {
            request.table().map(|table| table.degree()).map_err(|error| error.kind())
        };
        assert_eq!(outcome_of(request(arguments)), outcome, "{arguments}");
        assert!(outcome_of(without_general_route(request(arguments))).is_err(), "{arguments}");
    }
}

#[test]
fn progress_reaches_its_total_and_threads_change_nothing() {
    let last = Arc::new(Mutex::new((0, 0)));
    let seen = Arc::clone(&last);
    let request = request("-ln(x) --on 0,1 -n 150");
    let watched = request.clone().on_progress(move |done, all| *seen.lock().unwrap() = (done, all));
    let [one, two] = [watched.threads(1), request.threads(2)].map(|r| r.table().unwrap());
    assert_eq!(one.to_string(), two.to_string());
    assert_eq!(*last.lock().unwrap(), (150, 150));
}

#[test]
fn a_kronrod_rule_too_large_for_the_general_route_is_proved_not_to_be_positive() {
    let refusal = |arguments| without_general_route(request(arguments)).table().unwrap_err();
    let error = refusal("hermite --kind kronrod -n 41");
    assert_eq!(error.exit_code(), 3);
    assert!(error.to_string().contains("weights of one sign"), "{error}");
    assert!(error.to_string().contains("anti-gauss"), "{error}");
    assert_eq!(refusal("hermite --kind kronrod -n 41 --complex").kind(), ErrorKind::PastLimit);
    // The other kinds are no cure for a weight that changes sign.
    assert!(!refusal("x --on -1,2 --kind kronrod -n 9").to_string().contains("anti-gauss"));
}

#[test]
fn pieces_join_to_the_whole_table() {
    let moments = |scale: i32| Data::from_values((1..=14).map(move |k| format!("{scale}/{k}")));
    let rounded = Data::from_values((1..=10).map(|k| format!("{:.15e}", 1.0 / f64::from(k))));
    for whole in [
        request("-ln(x) --on 0,1 -n 9 --normalize"),
        request("1/(1+x^2) --on -1,1 -n 9 --scaled"),
        // The middle node is a tie, and the least node of the next rule is tiny.
        request("1+(x-1/4)^2 --on -3/4,5/4 -n 5 --digits 1"),
        request("poisson(1/1000) -n 30 --digits 5"),
        request("1/(1+x) --on 0,1 --kind lobatto -n 8"),
        // These have notes that count all rows, or digits that depend on all.
        Request::from_moments(moments(-1)).nodes(7),
        Request::from_moments(moments(1)).nodes(7).on("0", "3/5"),
        Request::from_moments(moments(1)).nodes(7).on("2/5", "1"),
        Request::from_moments(rounded).nodes(5).input_digits(15),
    ] {
        let table = whole.table().unwrap();
        let n = table.nodes().len();
        for length in [1, 3] {
            let piece = |first: usize| whole.clone().rows(first..=n.min(first + length - 1));
            let pieces = (1..=n).step_by(length).map(|first| piece(first).table().unwrap());
            let joined: String = pieces.map(|piece| piece.to_string()).collect();
            assert_eq!(joined, table.to_string());
        }
    }
}

#[test]
fn a_piece_encloses_only_its_rows_their_neighbours_and_the_ends() {
    let last = Arc::new(Mutex::new((0, 0)));
    let seen = Arc::clone(&last);
    let piece = request("1/(1+x) --on 0,1 -n 500").rows(101..=110);
    piece.on_progress(move |done, all| *seen.lock().unwrap() = (done, all)).table().unwrap();
    assert_eq!(*last.lock().unwrap(), (14, 14));
}

/// The free node is the mean of `(x + 1/2) (x - 1)` on [-1, 1], which is 1.
#[test]
fn a_free_node_on_a_fixed_one_is_proved_to_leave_no_rule() {
    assert_eq!(error("legendre --fixed -1/2,1 -n 3").kind(), ErrorKind::DoesNotExist);
}
