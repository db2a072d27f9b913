//! Rounded data: the warning, and the digits that they support.

use exactquad::rug::{Float, Rational};
use exactquad::{Ball, Data, Request};

use crate::support::{columns, file, refusal, rounds};

fn decimal(value: &Rational, digits: usize) -> String {
    Float::with_val(400, value).to_string_radix(10, Some(digits))
}

/// The digits that `rows` support once they are rounded to `digits`, after checking that all of
/// those are the digits of the exact rows' rule.
#[track_caller]
fn supported(request: impl Fn(Data) -> Request, rows: &[Vec<Rational>], digits: usize) -> usize {
    let rounded = rows.iter().map(|row| row.iter().map(|value| decimal(value, digits)));
    let found = columns(&request(Data::from_rows(rounded)).input_digits(digits).digits(60));
    let supported = found[1][0].split('e').next().unwrap().matches(char::is_numeric).count();
    assert_eq!(found, columns(&request(Data::from_rows(rows)).digits(supported)), "{rows:?}");
    supported
}

#[test]
fn rounded_decimals_bring_a_warning_only_when_more_digits_are_asked_for() {
    let warnings = |text, digits| {
        Request::from_moments(file(text)).digits(digits).table().unwrap().warnings().join("\n")
    };
    let warning = warnings("2 0 0.666667 0", 7);
    assert!(
        warning.contains("taken as exact") && warning.contains("--input-digits 6"),
        "{warning}"
    );
    assert_eq!(warnings("2 0 0.666667 0", 6), "");
    assert_eq!(warnings("2.0 0.0 2/3 0", 30), "");
}

#[test]
fn ordinary_moments_lose_digits_and_modified_ones_keep_them() {
    let ordinary: Vec<_> = (1..=12).map(|k| vec![Rational::from((1, k * k))]).collect();
    assert!((9..=14).contains(&supported(Request::from_moments, &ordinary, 20)));
    let rounded = ordinary.iter().map(|row| decimal(&row[0], 4));
    refusal(&Request::from_moments(Data::from_values(rounded)).input_digits(4), 3, "more digits");

    let moment = |k: i32| vec![Rational::from((1 - k % 2 * 2, (k * (k + 1)).max(1)))];
    let modified: Vec<_> = (0..40).map(moment).collect();
    let request = |data| Request::from_moments(data).on(0, 1).basis("legendre");
    assert!(supported(request, &modified, 20) >= 11);
    let as_many = (1..=40).map(|k| decimal(&Rational::from((1, k * k)), 20));
    refusal(&Request::from_moments(Data::from_values(as_many)).input_digits(20), 3, "more digits");
}

#[test]
fn the_supported_digits_are_those_of_the_unrounded_data() {
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..rounds(3) {
        let mut number = || Rational::from((random.i32(300..900), 701));
        let rows: Vec<_> = (0..60).map(|_| vec![number(), number()]).collect();
        assert!(supported(|data| Request::from_points(data).nodes(12), &rows, 20) >= 12);
        let far_off: Vec<_> = rows.iter().map(|row| vec![row[0].clone() + 1_000_000_000]).collect();
        assert!(supported(|data| Request::from_points(data).nodes(12), &far_off, 20) >= 2);
        assert!(supported(Request::from_recurrence, &rows[..10], 20) >= 12);
    }
}

#[test]
fn a_number_that_looks_whole_may_have_been_rounded_but_zero_and_fractions_are_exact() {
    let weight =
        |text| columns(&Request::from_moments(file(text)).input_digits(5).digits(9))[1][0].clone();
    assert_eq!(weight("2\n0"), "2.000e0");
    assert_eq!(weight("2/1\n0"), "2.00000000e0");
    refusal(&Request::new("legendre").nodes(2).input_digits(5), 2, "data file");
    refusal(&Request::from_moments(file("2\n0")).input_digits(0), 2, "1 or more");
}

#[test]
fn enclosures_that_do_not_narrow_give_the_digits_they_support() {
    let coarse = |count: usize, _| -> Vec<Ball> {
        (1..=count).map(|k| Ball::with_val(53, k).recip()).collect()
    };
    let found = columns(&Request::from_enclosures(coarse).nodes(3));
    let digits = found[0][0].len() - ".e-1".len();
    assert!((10..16).contains(&digits), "{found:?}");
    assert_eq!(found, columns(&Request::new("legendre").on(0, 1).nodes(3).digits(digits)));
}

#[test]
fn rounded_points_that_look_alike_may_be_different_points() {
    let is_called_exact = |text| {
        let request = Request::from_points(file(text)).nodes(2).input_digits(6);
        request.table().unwrap().to_string().contains("exact for every degree")
    };
    assert!(is_called_exact("1.5\n3.5"));
    assert!(is_called_exact("1.5 1\n2.5 0\n3.5 1"));
    assert!(!is_called_exact("1.5\n1.5\n3.5"));
    assert!(!is_called_exact("1.5 1\n2.5 1\n2.5 -1\n3.5 1"));
}

/// The rule of one node is the point and the mass, or `alpha_0` and `beta_0`.
#[test]
fn an_entry_stands_for_a_whole_unit_of_its_last_digit_on_either_side() {
    for (text, digits, unit) in [("1.000", 4, -3), ("-9.87e-20", 3, -22), ("1e30", 9, 22)] {
        let row = || Data::from_rows([[text, text]]);
        let [value, unit] = [text, &format!("1e{unit}")]
            .map(|text| Float::with_val(400, Float::parse(text).unwrap()).to_rational().unwrap());
        let nearly_a_unit = unit * Rational::from((999, 1000));
        for request in [Request::from_recurrence(row()), Request::from_points(row())] {
            let rule = request.nodes(1).input_digits(digits).digits(1).rule().unwrap();
            for ball in [&rule.node_enclosures()[0], &rule.weight_enclosures()[0]] {
                assert!(ball.contains_rational(&(value.clone() + &nearly_a_unit)), "{text}");
                assert!(ball.contains_rational(&(value.clone() - &nearly_a_unit)), "{text}");
            }
        }
    }
}

/// Were the symmetry believed, the middle node would be 2 with no radius.
#[test]
fn rounded_data_that_look_symmetric_need_not_be() {
    let points = Request::from_points(file("1.0\n2.0\n3.0"));
    for request in [points, Request::from_recurrence(file("2.0 1\n2.0 1\n2.0 1"))] {
        let rule = request.nodes(3).input_digits(10).digits(3).rule().unwrap();
        let shifted = Rational::from((1, 2_000_000_000)) + 2;
        assert!(rule.node_enclosures()[1].contains_rational(&shifted));
    }
}
