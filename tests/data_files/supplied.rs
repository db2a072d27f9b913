//! Exact moments, recurrences, points and enclosures give the rules of the weights they came from.

use exactquad::rug::{Integer, Rational};
use exactquad::{Accuracy, Ball, ComplexBall, Data, Kind, Request};

use crate::support::{columns, file, reference, refusal, rounds};

/// The moments of 1 on [-1, 1].
fn legendre_moments(count: usize) -> Data {
    Data::from_values((0..count).map(|k| format!("{}/{}", 2 - k % 2 * 2, k + 1)))
}

fn legendre_recurrence(count: usize) -> Data {
    let beta = |k: usize| if k == 0 { "2".into() } else { format!("{k}^2/(4*{k}^2-1)") };
    Data::from_rows((0..count).map(|k| ["0".into(), beta(k)]))
}

#[test]
fn moments_give_the_reference_rules() {
    let logarithm = Data::from_values((1..=24).map(|k| format!("1/{k}^2")));
    assert_eq!(columns(&Request::from_moments(logarithm).digits(100)), reference("-ln(x)"));

    // m_k = 1/k - m_(k-1) for 1/(1+x).
    let mut rational = Rational::new();
    let closed_form = |k: i32| {
        rational = if k == 0 { Rational::new() } else { Rational::from((1, k)) - &rational };
        format!("{rational} + ({})*ln(2)", 1 - k % 2 * 2)
    };
    let request = Request::from_moments(Data::from_values((0..40).map(closed_form))).digits(100);
    assert_eq!(columns(&request), reference("1/(1+x) --on 0,1 -n 20"));
    let lobatto = request.on(0, 1).kind(Kind::Lobatto).nodes(7);
    assert_eq!(columns(&lobatto), reference("1/(1+x) --on 0,1 --kind lobatto"));

    let kronrod = Request::from_moments(legendre_moments(23)).kind(Kind::Kronrod).nodes(15);
    assert_eq!(columns(&kronrod.digits(100)), reference("legendre --kind kronrod"));
}

#[test]
fn moments_on_the_circle_give_the_reference_rules() {
    let sine_squared =
        Request::from_moments(file("1/2 0 -1/4 0 0 0 0 0 0")).circle(true).digits(100);
    assert_eq!(columns(&sine_squared), reference("sin(t)^2 --circle -n 8"));
    let szego = sine_squared.kind(Kind::Szego).nodes(6);
    assert_eq!(columns(&szego), reference("sin(t)^2 --circle --kind szego"));
    // With one node, it is m_1 / m_0.
    let tilted = Request::from_moments(file("2\n1/2 + i\n")).circle(true).digits(2);
    assert_eq!(columns(&tilted)[0], ["2.5e-1 5.0e-1"]);
}

#[test]
fn modified_moments_give_the_same_rule_in_any_basis() {
    // The integrals of -ln(x) times the shifted Legendre polynomials are (-1)^k / (k (k + 1)).
    let moment = |k: i32| if k == 0 { "1".into() } else { format!("(-1)^{k}/{}", k * (k + 1)) };
    let request = Request::from_moments(Data::from_values((0..24).map(moment))).on(0, 1);
    assert_eq!(columns(&request.basis("legendre").digits(100)), reference("-ln(x)"));

    let legendre = |n| columns(&Request::new("legendre").nodes(n));
    for (basis, moments, n) in [
        ("legendre", "2 0 0 0 0 0", 3),
        ("chebyshev", "2 0 -2/3 0 -2/15 0", 3),
        ("bernstein", "1/3 1/3 1/3 1/3 1/3 1/3", 3),
        ("(1+x)*monomial", "2 2/3 2/3 2", 2),
        ("x^3;x^2+x;1;x+1", "0 2/3 2 2", 2),
    ] {
        let request = Request::from_moments(file(moments)).on(-1, 1).basis(basis);
        assert_eq!(columns(&request), legendre(n), "{basis}");
    }
}

#[test]
fn a_recurrence_gives_the_reference_rules() {
    let laguerre = (0..11).map(|k| {
        let beta = if k == 0 { "sqrt(pi)".into() } else { format!("{k}*({k} - 1/2)") };
        [format!("{} + 1/2", 2 * k), beta]
    });
    let request = Request::from_recurrence(Data::from_rows(laguerre)).digits(100);
    assert_eq!(columns(&request), reference("laguerre(-1/2)"));
    let legendre = Request::from_recurrence(legendre_recurrence(12)).digits(100);
    assert_eq!(
        columns(&legendre.clone().fixed(["1/3"]).nodes(5)),
        reference("legendre --fixed 1/3")
    );
    assert_eq!(
        columns(&legendre.kind(Kind::Kronrod).nodes(15)),
        reference("legendre --kind kronrod")
    );
}

#[test]
fn a_zero_beta_ends_the_measure() {
    let coin = Request::from_recurrence(file("1/2 1\n1/2 1/4\n9 0\n9 9")).digits(2);
    assert_eq!(columns(&coin), [["0", "1.0e0"], ["5.0e-1", "5.0e-1"]]);
    refusal(&coin.nodes(3), 2, "only 2 points");
    refusal(&Request::from_recurrence(file("0 0\n0 1/3")), 2, "line 1: beta_0");
}

#[test]
fn points_give_the_rule_of_their_distribution() {
    let mass = |k: u32| format!("{}*2^{}/3^12", Integer::from(12).binomial(k), 12 - k);
    let points = Data::from_rows((0..=12).map(|k| [k.to_string(), mass(k)]));
    for n in [1, 5, 12, 13] {
        let binomial = Request::new("binomial(12,1/3)").nodes(n);
        assert_eq!(columns(&Request::from_points(points.clone()).nodes(n)), columns(&binomial));
    }
    // The Gauss rule of a Gauss rule is a Gauss rule.
    let chebyshev = (0..6).map(|k| [format!("cos({}*pi/12)", 2 * k + 1), "pi/6".into()]);
    let request = Request::from_points(Data::from_rows(chebyshev)).nodes(5);
    assert_eq!(columns(&request), columns(&Request::new("chebyshev1").nodes(5)));
}

#[test]
fn many_points_match_the_recurrence_of_the_discrete_chebyshev_polynomials() {
    let count = 5001;
    let beta = |k: usize| match k {
        0 => count.to_string(),
        _ => format!("({count}^2 - {k}^2)/(4*(4 - 1/{k}^2))/1000^2"),
    };
    let recurrence = Data::from_rows((0..21).map(|k| ["2.5".into(), beta(k)]));
    let points = Data::from_values((0..count).map(|k| format!("{k}e-3")));
    let expected = columns(&Request::from_recurrence(recurrence));
    assert_eq!(columns(&Request::from_points(points).nodes(21)), expected);
}

#[test]
fn random_points_match_their_own_moments() {
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..rounds(12) {
        // Long denominators, all different, take the sums in balls.
        let most = if round % 4 == 0 { i64::MAX } else { 4 };
        let mut number = |least| Rational::from((random.i64(least..40), random.i64(1..most)));
        let rows: Vec<[Rational; 2]> = (0..30).map(|_| [number(-40), number(1)]).collect();
        let power = |x: &Rational, k| (0..k).map(|_| x).product::<Rational>();
        let moment = |k| rows.iter().map(|[x, mass]| power(x, k) * mass).sum::<Rational>();
        let expected = columns(&Request::from_moments(Data::from_values((0..8).map(moment))));
        let request = Request::from_points(Data::from_rows(&rows)).nodes(4);
        assert_eq!(columns(&request), expected, "{rows:?}");
    }
}

#[test]
fn a_measure_is_its_own_rule_however_many_points_it_has() {
    let squares = Data::from_rows((0..1000).rev().map(|k| [k * k, k + 1]));
    let values = |column: Vec<String>| column.into_iter().map(|cell| cell.parse::<f64>().unwrap());
    let [nodes, weights] = columns(&Request::from_points(squares).nodes(1000)).map(values);
    assert!(nodes.eq((0..1000).map(|k| f64::from(k * k))) && weights.eq((1..=1000).map(f64::from)));
}

#[test]
fn repeated_points_add_up_and_empty_ones_do_not_count() {
    let expected = [["1.0e0", "2.5e0"], ["3.0e0", "1.0e0"]];
    for text in ["1\n2.5\n1.0\n2/2", "1 1\n7 0\n5/2 1\n1 2\n9 1\n9 -1"] {
        let request = Request::from_points(file(text)).digits(2);
        assert_eq!(columns(&request.clone().nodes(2)), expected);
        refusal(&request.nodes(3), 2, "only 2 points");
    }
}

#[test]
fn exact_data_settle_zeros_and_ties() {
    let middle = |request: Request| columns(&request.nodes(3).digits(1))[0][1].clone();
    assert_eq!(middle(Request::from_points(file("-7\n-0.1\n0.1\n7"))), "0");
    assert_eq!(middle(Request::from_points(file("-pi\n-sqrt(2)\nsqrt(2)\npi"))), "0");
    assert_eq!(middle(Request::from_points(file("0\n0.1\n0.4\n0.5"))), "2e-1");
    assert_eq!(middle(Request::from_points(file("-1\n0\n5"))), "0");
    assert_eq!(middle(Request::from_points(file("0\n0.35\n5"))), "4e-1");
    assert_eq!(middle(Request::from_moments(legendre_moments(6))), "0");
    let on_half = (1..=6).map(|k| format!("1/({k}*2^{k})"));
    assert_eq!(middle(Request::from_moments(Data::from_values(on_half))), "2e-1");
    assert_eq!(
        middle(Request::from_moments(file("1 0 0 0 0 0")).on(0, 0.7).basis("chebyshev")),
        "4e-1"
    );
    assert_eq!(middle(Request::from_recurrence(file("0.15 pi\n0.15 e\n0.15 1"))), "2e-1");
}

#[test]
fn the_degree_claims_nothing_of_a_moment_that_was_not_given() {
    let degree = |count| {
        let request = Request::from_moments(legendre_moments(count)).fixed([0]).nodes(3);
        request.table().unwrap().degree()
    };
    assert_eq!([degree(5), degree(6), degree(9)], [4, 5, 5]);
}

#[test]
fn data_that_do_not_fit_the_request_are_refused() {
    refusal(&Request::from_moments(legendre_moments(7)).nodes(4), 2, "needs 8 moments");
    refusal(&Request::from_recurrence(legendre_recurrence(3)).nodes(4), 2, "needs 8 moments");
    refusal(&Request::from_moments(file("1\ni")), 2, "line 2");
    refusal(&Request::from_moments(legendre_moments(4)).on(1, 0), 2, "no interval");
    refusal(&Request::from_moments(file("1 1 1 1")), 3, "singular");
    refusal(&Request::from_points(file("0\n2\n1")).on(0, 1).nodes(1), 2, "line 2");
    refusal(&Request::from_points(file("0\n1")).circle(true).nodes(1), 2, "real line");
    refusal(&Request::from_points(file("0 0\n1 0")).nodes(1), 2, "mass zero");
}

#[test]
fn enclosures_give_proved_rules() {
    let logarithm = |count: usize, bits| -> Vec<Ball> {
        (1..=count).map(|k| Ball::with_val(bits, k * k).recip()).collect()
    };
    let request = Request::from_enclosures(logarithm).nodes(12).digits(100);
    assert_eq!(columns(&request), reference("-ln(x)"));
    assert_eq!(request.table().unwrap().accuracy(), Accuracy::Proved);

    let fixed = |values: &'static [f64]| {
        Request::from_enclosures(move |_, _| -> Vec<ComplexBall> {
            values.iter().map(|&value| Ball::with_val(53, value).into()).collect()
        })
    };
    let normal = fixed(&[1.0, 0.0, 1.0, 0.0, 3.0, 0.0, 15.0, 0.0, 105.0, 0.0]).digits(100);
    assert_eq!(columns(&normal.clone().nodes(5)), reference("normal -n 5"));
    refusal(&normal.nodes(6), 2, "needs 12 moments");
    let circle = fixed(&[0.5, 0.0, -0.25, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]).circle(true);
    assert_eq!(columns(&circle.nodes(8).digits(100)), reference("sin(t)^2 --circle -n 8"));
}

/// Every Bernstein polynomial of degree 9 has the integral 1/10 over [0, 1].
#[test]
fn a_low_limit_on_nodes_leaves_the_size_of_the_basis_alone() {
    let mut limits = exactquad::Limits::default();
    limits.recurrence_nodes = 2;
    let request = Request::from_moments(Data::from_values(["1/10"; 10])).basis("bernstein");
    let expected = columns(&Request::new("legendre").on(0, 1).nodes(2));
    assert_eq!(columns(&request.on(0, 1).nodes(2).limits(limits)), expected);
}

#[test]
fn an_interval_far_too_short_for_the_moments_costs_no_memory() {
    let request = Request::from_moments(legendre_moments(200)).on("0", "1e-30000");
    assert_eq!(columns(&request), columns(&Request::new("legendre").nodes(100)));
}

#[test]
fn a_damaged_exponent_is_not_read_as_an_expression() {
    for cell in ["1.25e", "1.25E- 3", "1.25e -3", "1.0-100", "0.12+100"] {
        refusal(&Request::from_points(Data::from_values([cell])).nodes(1), 2, "exponent");
    }
    let node = |cell| columns(&Request::from_points(Data::from_values([cell])).nodes(1).digits(3));
    assert_eq!(node("2*e - 3")[0], ["2.44e0"]);
    assert_eq!(node("1.5 e-3")[0], ["1.50e-3"]);
}
