//! Rounding against exact rational arithmetic and against the standard library's parser.

use exactquad_eigen::{Ball, Magnitude};
use fastrand::Rng;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use super::decimal::{Decimal, MOST_DIGITS};
use super::{Part, Rounder, Unrounded, negated};
use crate::FloatType;
use crate::base::options::Rounding;
use crate::number::value::Value;

fn known(rounding: Rounding, re: &Rational, im: Option<&Rational>) -> Result<String, Unrounded> {
    let enclose = |part| Ball::with_val(rounding.bits() + 80, part);
    let value = Value { re: enclose(re), im: im.map(enclose) };
    let referee =
        |part, candidate: &Rational| Some(if part == Part::Real { re } else { im? }.cmp(candidate));
    Rounder::new(rounding).cell(&value, im.is_some(), &referee).map(|cell| cell.text.into())
}

fn enclosed(digits: usize, ball: Ball) -> Option<String> {
    let cell = Rounder::new(Rounding::Digits(digits)).cell(&ball.into(), false, &|_, _| None);
    cell.ok().map(|cell| cell.text.into())
}

/// Schoolbook rounding of a non-zero rational.
fn by_hand(value: &Rational, digits: usize) -> String {
    let (mut size, mut exponent) = (value.clone().abs(), 0);
    while size >= 10 {
        (size, exponent) = (size / 10, exponent + 1);
    }
    while size < 1 {
        (size, exponent) = (size * 10, exponent - 1);
    }
    let (fraction, floor) =
        (size * Integer::from(10).pow(digits as u32 - 1)).fract_floor(Integer::new());
    let half = Rational::from((1, 2));
    let up = fraction > half || (fraction == half && floor.is_odd());
    let text = (floor + u32::from(up)).to_string();
    let (sign, point) = (if *value < 0 { "-" } else { "" }, if digits > 1 { "." } else { "" });
    format!(
        "{sign}{}{point}{}e{}",
        &text[..1],
        &text[1..digits],
        exponent + (text.len() - digits) as i32
    )
}

/// Often a tie, a power of ten, or next to one.
fn awkward(rng: &mut Rng) -> Rational {
    let count = [1, 5, 95, 995, 9995, 15, 25, 1005, rng.i32(1..2000)][rng.usize(..9)];
    let nudge = Rational::from((rng.i32(-1..=1), Integer::from(10).pow(rng.u32(1..12))));
    (nudge + count) * Rational::from(10).pow(rng.i32(-8..8)) * if rng.bool() { 1 } else { -1 }
}

#[test]
fn known_values_round_as_by_hand() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..5000 {
        let (value, digits) = (awkward(&mut rng), rng.usize(1..5));
        let text = known(Rounding::Digits(digits), &value, None).unwrap();
        assert_eq!(text, by_hand(&value, digits), "{value}");
        assert_eq!(*negated(&text), by_hand(&-value, digits));
    }
}

#[test]
fn a_ball_rounds_only_if_both_its_ends_round_so() {
    let mut rng = Rng::with_seed(2);
    let mut rounded = 0;
    for _ in 0..20000 {
        let (mid, digits) = (Float::with_val(rng.u32(4..60), awkward(&mut rng)), rng.usize(1..5));
        let radius = (Magnitude::from_float(&mid) * Magnitude::from_u64(rng.u64(8..16)))
            .mul_pow2(-rng.i64(3..24));
        let ball = Ball::new(mid, radius);
        let Some(text) = enclosed(digits, ball.clone()) else { continue };
        rounded += 1;
        for side in [-1, 1] {
            let end =
                ball.mid().to_rational().unwrap() + radius.to_float().to_rational().unwrap() * side;
            assert_eq!(text, by_hand(&end, digits), "{ball:?}");
        }
    }
    assert!(rounded > 5000);
}

#[test]
fn the_shortcut_agrees_with_the_plain_rounding() {
    let mut rng = Rng::with_seed(5);
    let mut taken = 0;
    for round in 0..6000 {
        let digits = if round < 4 { MOST_DIGITS } else { (rng.f64() * 5.5).exp() as usize };
        let bits = Rounding::Digits(digits).bits();
        // Next to a tie, a value of the grid or a power of ten, with any exponent.
        let count: Integer = match rng.u8(..4) {
            0 => Integer::from(10).pow(digits as u32 - rng.u32(..2)),
            _ => (0..digits).map(|_| rng.digit(10)).collect::<String>().parse().unwrap(),
        };
        let nudge = Float::with_val(53, rng.f64() - 0.5) >> rng.u32(..70);
        let units = Float::with_val(bits + 200, count) + f64::from(rng.i32(-1..2)) / 2.0 + nudge;
        let reach = [25, 25, 300_000_000][rng.usize(..3)];
        let scale = Float::with_val(bits + 200, 10).pow(rng.i32(-reach..reach) - digits as i32);
        let sign = if rng.bool() { 1 } else { -1 };
        let mid = Float::with_val(bits + rng.u32(..130), units * &scale * sign);
        let ball = Ball::new(mid, Magnitude::from_float(&scale).mul_pow2(-rng.i64(0..80)));

        let mut shortcut = Decimal::new(digits).unwrap();
        let Some(text) = shortcut.round(&ball) else { continue };
        taken += 1;
        let mut plain = Rounder { shortcut: None, ..Rounder::new(Rounding::Digits(digits)) };
        for end in [-1, 1] {
            let offset = ball.radius().to_float() * end;
            let end = Ball::with_val(bits + 300, ball.mid() + &offset);
            let cell = plain.cell(&end.into(), false, &|_, _| None).unwrap();
            assert_eq!(text, &*cell.text, "{ball:?}");
        }
    }
    assert!(taken > 2500, "{taken}");
    let third = |digits| known(Rounding::Digits(digits), &(2, 3).into(), None).unwrap();
    for digits in [MOST_DIGITS, MOST_DIGITS + 1] {
        assert_eq!(third(digits), format!("6.{}7e-1", "6".repeat(digits - 2)));
    }
}

#[test]
fn the_shortcut_prints_binary_numbers_as_mpfr_does() {
    let mut rng = Rng::with_seed(6);
    for &float_type in FloatType::ALL {
        let rounding = Rounding::Type(float_type);
        let mut quick = Rounder::new(rounding);
        let mut plain = Rounder { shortcut: None, ..Rounder::new(rounding) };
        for _ in 0..1000 {
            // Short ones are often ties in decimal.
            let mid = Float::with_val(rng.u32(2..128), rng.i128(..)) >> rng.u32(10..280);
            let value = Ball::exact(mid).into();
            let [quick, plain] = [&mut quick, &mut plain]
                .map(|rounder| rounder.cell(&value, false, &|_, _| None).map(|cell| cell.text));
            assert_eq!(quick, plain);
        }
    }
}

#[test]
fn a_known_value_in_a_wide_ball_is_never_misrounded() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..20000 {
        let (value, digits) = (awkward(&mut rng), rng.usize(1..4));
        let ball = Value::from(Ball::with_val(rng.u32(2..16), &value));
        let cell =
            Rounder::new(Rounding::Digits(digits)).cell(&ball, false, &|_, c| Some(value.cmp(c)));
        assert!(
            cell.is_err() || *cell.unwrap().text == by_hand(&value, digits),
            "{value} {ball:?}"
        );
    }
}

#[test]
fn zeros_and_ties_need_exact_knowledge() {
    let around = |mid: f64| Ball::new(Float::with_val(200, mid), Magnitude::pow2(-190));
    assert_eq!(enclosed(1, around(0.25)), None);
    assert_eq!(enclosed(9, around(0.0)), None);
    assert_eq!(enclosed(9, Ball::whole_line(64)), None);
    assert_eq!(enclosed(3, around(1.0)).unwrap(), "1.00e0");
    assert_eq!(enclosed(3, Ball::zero(64)).unwrap(), "0");
}

#[test]
fn the_ends_of_the_exponent_range_print() {
    let power = |exponent| enclosed(5, Ball::one(64).mul_pow2(exponent)).unwrap();
    for exponent in [1_073_741_820, -1_073_741_820] {
        let expected: Float = Float::with_val(64, 1) << exponent;
        assert_eq!(power(exponent), expected.to_string_radix(10, Some(5)));
    }
}

#[test]
fn complex_parts_share_the_last_place_of_the_larger() {
    let pair = |re: (i32, i32), im: (i32, i32)| {
        known(Rounding::Digits(3), &re.into(), Some(&im.into())).unwrap()
    };
    assert_eq!(pair((100, 3), (-1, 3)), "3.33e1 -3e-1");
    assert_eq!(pair((1, 3000), (2, 1)), "0 2.00e0");
    assert_eq!(pair((9996, 1000), (125, 100)), "1.00e1 1.2e0");
    assert_eq!(pair((9995, 1000), (-9995, 1000)), "1.00e1 -1.00e1");
    assert_eq!(pair((0, 1), (0, 1)), "0 0");
    let (below, above) = (
        Rational::from((9995, 1000)) - Rational::from((1, 1u64 << 50)),
        Rational::from((9995, 1000)),
    );
    assert_eq!(known(Rounding::Digits(3), &below, Some(&above)).unwrap(), "1.00e1 1.00e1");
}

#[test]
fn binary_types_round_once_like_the_standard_parser() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..5000 {
        let (count, exponent) = (rng.i64(..) | 1, rng.i32(-70..25));
        let value = |shift| Rational::from(10).pow(exponent + shift) * count;
        match known(Rounding::Type(FloatType::F32), &value(0), None) {
            Ok(text) => assert_eq!(text.parse::<f32>(), format!("{count}e{exponent}").parse()),
            Err(why) => assert!(why == Unrounded::Overflow && value(0).abs() > f32::MAX),
        }
        let text = known(Rounding::Type(FloatType::F64), &value(-280), None).unwrap();
        assert_eq!(text.parse::<f64>(), format!("{count}e{}", exponent - 280).parse());
    }
    let tie = Rational::from((1 << 24) + 1);
    assert_eq!(known(Rounding::Type(FloatType::F32), &tie, None).unwrap(), "1.67772160e7");
}

#[test]
fn a_double_double_is_the_nearest_double_and_the_nearest_to_the_rest() {
    let rounding = Rounding::Type(FloatType::DoubleDouble);
    // 1/3 - fl(1/3) = 2^-54 / 3
    let third = known(rounding, &(1, 3).into(), None).unwrap();
    let halves: Vec<f64> = third.split(' ').map(|half| half.parse().unwrap()).collect();
    assert_eq!(halves, [1.0 / 3.0, 2f64.powi(-54) / 3.0]);
    assert_eq!(known(rounding, &(1, 2).into(), None).unwrap(), "5.0000000000000000e-1 0");
    let complex = known(rounding, &0.into(), Some(&(1, 2).into())).unwrap();
    assert_eq!(complex, "0 0 5.0000000000000000e-1 0");
}

/// A short ball may decline, but never disagrees, however near a tie or the end of a type's range.
#[test]
fn short_balls_round_as_exact_values_do() {
    use exactquad_eigen::march::ShortBall;
    let (mut rng, mut rounded, mut declined) = (Rng::with_seed(41), 0, 0);
    let types = [FloatType::F32, FloatType::F64, FloatType::F80, FloatType::F128];
    let roundings = types.map(Rounding::Type).into_iter();
    for rounding in roundings.chain([1, 2, 16, 19, 20, 30, 36].map(Rounding::Digits)) {
        let mut rounder = super::ShortRounder::new(rounding).unwrap();
        let layout = rounding.float_type().map(FloatType::layout);
        let (radix, digits) = layout.map_or((10, rounding.digits() as u32), |l| (2, l.precision));
        let edges = layout.map_or([-400, 400], |l| [l.least_place(), l.max_exponent]);
        for _ in 0..300 {
            let limit = Integer::from(radix).pow(digits);
            let count = [limit.clone() - 1u8, limit.clone(), rng.u128(1..) % limit + 1u8];
            let half = Rational::from((rng.u8(..2), 2));
            let nudge = Rational::from((rng.i8(-1..=1), 1u128 << rng.u8(2..60)));
            let place = [0, edges[0], edges[1]][rng.usize(..3)] - rng.i64(0..i64::from(digits) + 4);
            let value = (half + nudge + &count[rng.usize(..3)])
                * Rational::from(radix).pow(place as i32)
                * [-1, 1][rng.usize(..2)];
            // The value lies at the middle of the ball, or at an end.
            let mid = Ball::with_val(300, &value);
            let offset = mid.mul_pow2(-rng.i32(4..400)).mul_i64(rng.i64(-1..=1));
            let ball = ShortBall::new(&(mid + &offset).widened(offset.abs_upper())).unwrap();
            match rounder.cell(ball) {
                Some(cell) => {
                    assert_eq!(Ok(cell.text.into()), known(rounding, &value, None), "{value}");
                    rounded += 1;
                }
                None => declined += 1,
            }
        }
    }
    assert!(rounded > 2000 && declined > 100, "{rounded} rounded, {declined} declined");
}

/// Below a power of ten the grid is finer, so 0.9992 does not round as 1.002 does.
#[test]
fn a_short_ball_across_a_power_of_ten_is_rounded_on_both_grids() {
    use exactquad_eigen::march::ShortBall;
    let mut rounder = super::ShortRounder::new(Rounding::Digits(3)).unwrap();
    let mut text = |radius: f64| {
        let ball = ShortBall::exact(1025, -10).widened(radius, -10);
        rounder.cell(ball).map(|cell| cell.text.to_owned())
    };
    assert_eq!((text(0.5).as_deref(), text(1.9)), (Some("1.00e0"), None));
}

/// The f32 1 + 2^-9 is 1.001953125, a tie at nine digits.
#[test]
fn a_binary_number_on_a_decimal_tie_is_printed_as_by_the_general_rounding() {
    let mut rounder = super::ShortRounder::new(Rounding::Type(FloatType::F32)).unwrap();
    let cell = rounder.cell(exactquad_eigen::march::ShortBall::exact(513, -9)).unwrap();
    assert_eq!(cell.text, "1.00195312e0");
}

#[test]
fn digits_are_written_as_the_standard_library_writes_them() {
    // Every value of each half of a word of eight digits.
    for value in (0..10_000u64).map(|four| four * 10_000 + (9_999 - four)) {
        let (value, mut text) = (value * 100_000_001 + value % 1000 * 10u64.pow(16), [0; 19]);
        super::decimal::write_digits(&mut text, value);
        assert_eq!(text, format!("{value:019}").as_bytes());
    }
}
