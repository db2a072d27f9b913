//! Classical rules, above all those that other libraries have got wrong.

use exactquad::Ball;
use exactquad::rug::{Float, Integer, Rational};

use crate::support::*;

/// Jacobi's weight on [0, 1], with mass 1, has the moments `(b+1)_k / (a+b+2)_k`.
fn assert_jacobi_is_exact(a: &str, b: &str, n: usize, up_to: usize) {
    let arguments = format!("jacobi({a},{b}) --on 0,1 --normalize -n {n} --digits 60");
    let rule = request(&arguments).complex_rule().unwrap();
    let (a, b) = (rational(a), rational(b));
    for (k, sum) in power_sums(&rule, rule.weight_enclosures(), up_to).iter().enumerate() {
        let moment = rising(&(b.clone() + 1u8), k) / rising(&(a.clone() + &b + 2u8), k);
        assert!(holds(sum, &moment) && sum.re.accuracy() > 190, "{arguments}, degree {k}");
    }
}

#[test]
fn an_uneven_weight_has_no_node_at_the_centre() {
    // The Radau nodes of Abramowitz and Stegun, table 25.5.
    assert_eq!(table("jacobi(1,0) -n 5 --digits 6").nodes().get(2), Some("-1.24050e-1"));
    for n in [1, 3, 7, 9] {
        assert_jacobi_is_exact("1", "0", n, 2 * n - 1);
    }
}

#[test]
fn parameters_whose_sum_makes_the_textbook_recurrence_divide_by_zero() {
    for (a, b) in [("-1/2", "-1/2"), ("-1/4", "-3/4"), ("-1/1000", "-999/1000"), ("1/3", "-1/3")] {
        for n in [1, 2, 3, 8] {
            assert_jacobi_is_exact(a, b, n, 2 * n - 1);
        }
    }
}

#[test]
fn huge_parameters() {
    assert_jacobi_is_exact("511", "512", 10, 19);
    assert_jacobi_is_exact("249", "169", 2000, 40);
    assert_jacobi_is_exact("89999", "9999", 24, 47);
    let same = table("jacobi(89999,9999) --on 0,1 --normalize -n 24");
    let beta = table("beta(10000,90000) -n 24");
    assert_eq!((beta.nodes(), beta.weights()), (same.nodes(), same.weights()));
}

#[test]
fn parameters_next_to_minus_one() {
    let close = "-999999999999999999999999999999/1000000000000000000000000000000";
    assert_jacobi_is_exact(close, "0", 6, 11);
    assert_jacobi_is_exact(close, close, 7, 13);
}

#[test]
fn the_last_weight_of_a_large_rule() {
    let table = table("jacobi(1/4,0) -n 1024 --digits 25");
    let last = table.weights().get(1023).unwrap();
    assert!(last.starts_with("3.6075549046043107791") && last.ends_with("e-7"), "{last}");
}

#[test]
fn a_single_node_is_the_mean() {
    let table = table("jacobi(0,-1/3) --on 0,1 -n 1 --digits 4");
    assert_eq!((cells(table.nodes()), cells(table.weights())), (vec!["4.000e-1"], vec!["1.500e0"]));
}

/// `L_n^(1)(x)` from its explicit coefficients.
fn laguerre_one(n: u32, x: &Ball) -> Ball {
    (0..=n).rev().fold(Ball::zero(x.precision()), |sum, k| {
        let size = Rational::from((Integer::from(n + 1).binomial(n - k), Integer::factorial(k)));
        sum * &-x + &Ball::with_val(x.precision(), size)
    })
}

#[test]
fn the_smallest_laguerre_weights_have_all_their_digits() {
    let nodes = request("laguerre(1) -n 200 --digits 400").rule().unwrap();
    let (plain, scaled) = (table("laguerre(1) -n 200"), table("laguerre(1) -n 200 --scaled"));
    let parsed = |cell: Option<&str>| Float::with_val(200, Float::parse(cell.unwrap()).unwrap());
    for row in [0, 100, 198, 199] {
        // w = x / ((n+1) L_(n+1)(x)^2)
        let x = &nodes.node_enclosures()[row];
        let weight = x / &laguerre_one(201, x).square().mul_i64(201);
        let over_density = &weight * &x.exp() / x;
        for (table, truth) in [(&plain, weight), (&scaled, over_density)] {
            let error = parsed(table.weights().get(row)) / truth.mid() - 1u8;
            assert!(truth.accuracy() > 120 && error.abs() < 5e-30, "row {row}");
        }
    }
}

#[test]
fn legendre_with_1080_nodes() {
    let rule = request("legendre -n 1080").complex_rule().unwrap();
    let sums = power_sums(&rule, rule.weight_enclosures(), 60);
    assert!(sums.iter().enumerate().all(|(k, sum)| holds(sum, &legendre_moment(k))));
    assert!(sums[60].re.accuracy() > 100);
}

#[test]
fn the_normal_distribution_has_variance_one() {
    let rule = request("normal -n 5").complex_rule().unwrap();
    assert_eq!(measured_degree(&rule, normal_moment), 9);
}

#[test]
fn lobatto_with_ten_thousand_nodes() {
    let rule = request("legendre --kind lobatto -n 10000 --digits 20").complex_rule().unwrap();
    assert!(holds(&rule.weight_enclosures()[0], &(2, 10_000 * 9_999).into()));
    let sums = power_sums(&rule, rule.weight_enclosures(), 6);
    assert!(sums.iter().enumerate().all(|(k, sum)| holds(sum, &legendre_moment(k))));
}

#[test]
fn tiny_and_far_intervals_are_images_of_the_standard_one() {
    let tiny = table("legendre --on -1e-1000,1e-1000 -n 2 --digits 5");
    assert_eq!(cells(tiny.nodes()), ["-5.7735e-1001", "5.7735e-1001"]);
    let far = table("legendre --on 10^20-1,10^20+1 -n 2 --digits 25");
    assert_eq!(far.nodes().get(1), Some("1.000000000000000000005774e20"));
}

#[test]
fn threads_and_pieces_give_the_same_rows() {
    for arguments in [
        "legendre -n 1501",
        "laguerre(1/3) -n 700 --kind radau-left",
        "hermite -n 900 --scaled",
        "jacobi(2,2) --on 0,3 -n 801 --kind lobatto",
        "1/(1+x) --on 0,1 -n 40",
        "legendre -n 31 --kind patterson",
    ] {
        let whole = request(arguments).threads(1).table().unwrap();
        assert_eq!(whole, request(arguments).threads(2).table().unwrap(), "{arguments}");
        let n = whole.size();
        let pieces = [1..=1, 2..=n / 3, n / 3 + 1..=n - 2, n - 1..=n]
            .map(|rows| request(arguments).rows(rows).table().unwrap());
        assert!(pieces.iter().flat_map(|piece| piece.nodes().iter()).eq(whole.nodes().iter()));
        assert!(pieces.iter().flat_map(|piece| piece.weights().iter()).eq(whole.weights().iter()));
    }
}

/// As fractions they would have billions of bits. For parameters 0 they are 1/n and 1/(n (n-1)).
#[test]
fn end_weights_with_long_parameters() {
    let first = |arguments: &str| {
        let request = request(arguments).normalize(true).digits(25).rows(1..=1);
        request.table().unwrap().weights().get(0).unwrap().to_owned()
    };
    let radau = first("laguerre(1e-3000) --kind radau-left -n 300000");
    assert_eq!(radau, "3.333333333333333333333333e-6");
    let lobatto = first("jacobi(1e-3000,2e-3000) --kind lobatto -n 1001");
    assert_eq!(lobatto, "9.990009990009990009990010e-7");
}

/// The mass of the first comes from a series, and that of the second from gamma functions.
#[test]
fn a_jacobi_weight_has_one_rule_by_its_name_and_by_its_formula() {
    for (named, formula) in [
        ("jacobi(1/3,-2/7)", "(1-x)^(1/3)*(1+x)^(-2/7) --on -1,1"),
        ("jacobi(500/3,1/7) --on 3,5", "(5-x)^(500/3)*(x-3)^(1/7) --on 3,5"),
        ("jacobi(1/3,1/7) --on 0,1", "(1-x)^(1/3)*x^(1/7) --on 0,1"),
        ("gegenbauer(5/6)", "(1-x^2)^(1/3) --on -1,1"),
        ("beta(4/3,8/7) --on -1,1", "(1+x)^(1/3)*(1-x)^(1/7) --on -1,1 --normalize"),
    ] {
        for options in ["-n 7 --type f64", "-n 4 --kind lobatto --digits 60"] {
            let [one, other] = [named, formula].map(|weight| table(&format!("{weight} {options}")));
            assert_eq!((one.nodes(), one.weights()), (other.nodes(), other.weights()), "{named}");
        }
    }
}
