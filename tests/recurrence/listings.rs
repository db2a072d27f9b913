//! Listings of moments and of recurrence coefficients.

use exactquad::rug::Rational;
use exactquad::{Ball, Data, Entry, ErrorKind, Request};

use crate::support::*;

fn texts(entries: &[Entry]) -> Vec<String> {
    entries.iter().map(ToString::to_string).collect()
}

fn moments(arguments: &str) -> Vec<String> {
    texts(request(arguments).moments().unwrap().values())
}

fn recurrence(arguments: &str) -> [Vec<String>; 2] {
    let listing = request(arguments).recurrence().unwrap();
    [listing.alpha(), listing.beta()].map(texts)
}

#[test]
fn moments_are_closed_forms_unless_digits_are_asked_for() {
    assert_eq!(moments("1/(1+x) --on 0,1 -n 3"), ["ln(2)", "1 - ln(2)", "-1/2 + ln(2)"]);
    assert_eq!(moments("1/(1+x) --on 0,1 -n 2 --digits 5"), ["6.9315e-1", "3.0685e-1"]);
    // 1/4 is a tie at one digit.
    assert_eq!(moments("1 --on 0,1 -n 4 --digits 1"), ["1e0", "5e-1", "3e-1", "2e-1"]);
    assert_eq!(moments("legendre -n 2 --digits 2"), ["2.0e0", "0"]);
}

/// Against the shifted `P_k`, -ln(x) gives `(-1)^k / (k (k + 1))`.
#[test]
fn a_basis_gives_modified_moments() {
    let found = moments("-ln(x) --on 0,1 -n 40 --basis legendre");
    let expected = (1..40i32).map(|k| Rational::from((1 - k % 2 * 2, k * (k + 1))).to_string());
    assert_eq!(found[0], "1");
    assert_eq!(found[1..], expected.collect::<Vec<_>>());
    assert_eq!(moments("1 --on 0,1 -n 3 --basis bernstein"), ["1/3"; 3]);
}

#[test]
fn modified_moments_without_a_closed_form_are_rounded_the_same() {
    let enclose = |count, bits| {
        let moment = |k| Ball::with_val(bits, legendre_moment(k) + legendre_moment(k + 2));
        (0..count).map(moment).collect::<Vec<Ball>>()
    };
    let [enclosed, closed] = [Request::from_enclosures(enclose), Request::new("1+x^2")]
        .map(|request| request.on(-1, 1).nodes(30).basis("chebyshev").digits(25));
    let [enclosed, closed] = [enclosed, closed].map(|r| texts(r.moments().unwrap().values()));
    assert_eq!(enclosed, closed);
}

#[test]
fn x_on_the_unit_interval_has_500_rational_coefficients() {
    let [alpha, beta] = recurrence("x --on 0,1 -n 500");
    let powers = Data::from_values((0..1000).map(|k| format!("1/{}", k + 2)));
    let from_moments = Request::from_moments(powers).nodes(500).recurrence().unwrap();
    assert_eq!([&alpha, &beta], [&texts(from_moments.alpha()), &texts(from_moments.beta())]);
    for k in 1..500u64 {
        let expected = [
            (2 * (k + 1).pow(2), (2 * k + 1) * (2 * k + 3)),
            (k * (k + 1), 4 * (2 * k + 1).pow(2)),
        ];
        assert_eq!(
            [&alpha, &beta].map(|all| rational(&all[k as usize])),
            expected.map(Rational::from)
        );
    }
}

#[test]
fn decimals_enclose_the_closed_forms() {
    for arguments in ["-ln(x) --on 0,1 -n 55", "2+x^3 --on -1,3 -n 30", "poisson(1/3) -n 40"] {
        let closed = recurrence(arguments).concat();
        let rounded = request(arguments).digits(40).recurrence().unwrap();
        for (exact, entry) in closed.iter().zip(rounded.alpha().iter().chain(rounded.beta())) {
            assert!(entry.enclosure().contains_rational(&rational(exact)), "{arguments}: {exact}");
            assert!(!entry.is_closed_form() && entry.enclosure().accuracy() > 132, "{arguments}");
        }
    }
}

#[test]
fn zeros_and_ties_are_settled_exactly() {
    // These two measures have mean 0 without a symmetry.
    let [alpha, _] = recurrence("(2-x)/3 --on -1,2 -n 2 --digits 3");
    assert_eq!(alpha[0], "0");
    let points = Data::from_rows([["-1/3", "2/7"], ["2/3", "1/7"], ["0", "1/3"]]);
    let listing = Request::from_points(points).nodes(2).digits(3).recurrence().unwrap();
    assert_eq!(listing.alpha()[0].to_string(), "0");
    // alpha_0 = 0.15 and 0.35 are not binary fractions.
    assert_eq!(recurrence("-ln(5*x/3) --on 0,3/5 -n 1 --digits 1")[0], ["2e-1"]);
    assert_eq!(recurrence("-ln(5*x/7) --on 0,7/5 -n 1 --digits 1")[0], ["4e-1"]);
    assert_eq!(recurrence("1/(1+x^2) --on -1,1 -n 20 --digits 5")[0], ["0"; 20]);
}

#[test]
fn a_signed_weight_has_negative_coefficients() {
    // The moments of x on [-1, 2] are 3/2, 3, 15/4.
    let [alpha, beta] = recurrence("x --on -1,2 -n 2");
    assert_eq!([&*alpha[0], &beta[0], &beta[1]], ["2", "3/2", "-3/2"]);
}

#[test]
fn coefficients_without_a_closed_form_are_decimals() {
    let listing = request("1/(1+x) --on 0,1 -n 40").recurrence().unwrap();
    assert!(!listing.alpha().iter().any(Entry::is_closed_form));
    // The nodes are the eigenvalues of the Jacobi matrix, so they sum to its trace.
    let general = request("1/(1+x) --on 0,1 -n 40 --basis legendre").rule().unwrap();
    let pairs = general.node_enclosures().iter().zip(listing.alpha());
    let rest = pairs.fold(Ball::zero(200), |sum, (node, alpha)| sum + node - alpha.enclosure());
    assert!(rest.may_be_zero() && rest.radius().log2() < -90.0);
}

#[test]
fn refusals_name_their_cause() {
    for (arguments, kind, cause) in [
        ("x --on -1,1 -n 3", ErrorKind::DoesNotExist, "beta_0 is zero"),
        ("x^2-1/3 --on -1,1 -n 3 --digits 9", ErrorKind::DoesNotExist, "beta_0 is zero"),
        ("3/5-x^2 --on -1,1 -n 3 --digits 9", ErrorKind::DoesNotExist, "use -n 1 or less"),
        ("binomial(3,1/2) -n 5", ErrorKind::InvalidInput, "only 4 points"),
        ("1 --circle -n 3", ErrorKind::InvalidInput, "no three-term recurrence"),
        ("legendre -n 3 --type f64", ErrorKind::InvalidInput, "--digits"),
        ("legendre -n 1000000", ErrorKind::PastLimit, "20000"),
    ] {
        let error = request(arguments).recurrence().expect_err(arguments);
        assert_eq!(error.kind(), kind, "{arguments}: {error}");
        assert!(error.to_string().contains(cause), "{arguments}: {error}");
    }
}

#[test]
fn an_even_weight_without_closed_forms_has_exact_zeros_in_a_basis() {
    for weight in ["exp(cos(x)) --on -1,1", "exp(cos(x-3)) --on 2,4"] {
        let found = moments(&format!("{weight} -n 20 --basis chebyshev --digits 10"));
        assert_eq!(found[0], "4.683149683e0");
        assert!(found.iter().enumerate().all(|(k, moment)| (moment == "0") == (k % 2 == 1)));
    }
}
