//! Special functions against values from Arb, against MPFR, and against identities.

mod bounds;

use fastrand::Rng;
use rug::{Float, Rational};

use super::*;
use crate::test_scale::rounds;

/// The digits in `arb.txt` are good for this many bits.
const REAL_BITS: u32 = 160;
const COMPLEX_BITS: i64 = 44;

fn order(text: &str) -> Parameter {
    text.parse().map_or_else(|_| Parameter::real(Ball::pi), Parameter::rational)
}

fn function(name: &str, v: &str) -> Special {
    match name {
        "gamma" => Special::Gamma,
        "rgamma" => Special::RecipGamma,
        "lngamma" => Special::LnGamma,
        "digamma" => Special::Digamma,
        "erf" => Special::Erf,
        "erfc" => Special::Erfc,
        "erfcx" => Special::Erfcx,
        "airyai" => Special::AiryAi,
        "besselj" => Special::BesselJ(order(v)),
        "bessely" => Special::BesselY(order(v)),
        "besseli" => Special::BesselI(order(v)),
        "besselk" => Special::BesselK(order(v)),
        "expint" => Special::ExpInt(order(v)),
        "gammainc" => Special::GammaP(order(v)),
        "gammaincc" => Special::GammaQ(order(v)),
        _ => panic!("{name}"),
    }
}

pub(crate) struct Row {
    pub text: &'static str,
    pub function: Special,
    pub x: f64,
    pub y: f64,
    pub value: ComplexBall,
}

/// The rows of `arb.txt` at real points, or those off the real line.
pub(crate) fn rows(are_real: bool) -> impl Iterator<Item = Row> {
    let row = |text: &'static str| {
        let words: Vec<&str> = text.split(' ').collect();
        let part = |word: &&str| Ball::with_val(2 * REAL_BITS, Float::parse(word).unwrap());
        let re = part(&words[4]);
        let value = match words.get(5).map(part) {
            None => re.clone().widened(re.abs_upper().mul_pow2(-i64::from(REAL_BITS))).into(),
            Some(im) => {
                let value = ComplexBall::new(re, im);
                value.clone().widened(value.abs_upper().mul_pow2(-COMPLEX_BITS))
            }
        };
        let (x, y) = (words[2].parse().unwrap(), words[3].parse().unwrap());
        Row { text, function: function(words[0], words[1]), x, y, value }
    };
    let lines = include_str!("../arb.txt").lines().skip(1);
    lines.map(row).filter(move |row| (row.y == 0.0) == are_real)
}

fn point(bits: u32, x: f64) -> Ball {
    Ball::exact(Float::with_val(bits, x))
}

fn assert_equal(left: &Ball, right: &Ball, bits: u32, what: &str) {
    assert!(left.overlaps(right), "{what}: {left:?} and {right:?}");
    assert!(
        left.accuracy().min(right.accuracy()) >= i64::from(bits),
        "{what}: {left:?}, {right:?}"
    );
}

#[test]
fn values_agree_with_arb_and_are_tight() {
    let mut rng = Rng::with_seed(1);
    for Row { text, function, x, value, .. } in rows(true) {
        for bits in [rng.u32(53..100), rng.u32(100..400)] {
            let found = function.real(&point(bits, x));
            assert!(found.overlaps(&value.re), "{text} at {bits} bits: {found:?}");
            assert!(found.accuracy() >= i64::from(bits) - 3, "{text} at {bits} bits: {found:?}");
        }
    }
}

#[test]
fn values_hold_at_a_few_bits() {
    let mut rng = Rng::with_seed(7);
    let (mut count, mut finite) = (0, 0);
    for Row { text, function, x, y, value } in rows(true).chain(rows(false)) {
        let bits = rng.u32(2..20);
        let z = ComplexBall::new(Ball::with_val(bits, x), Ball::with_val(bits, y));
        let found = function.complex(&z);
        assert!(found.overlaps(&value), "{text} at {bits} bits: {found:?}");
        (count, finite) = (count + 1, finite + usize::from(found.is_finite()));
    }
    assert!(10 * finite > 9 * count, "{finite} of {count}");
}

/// The arithmetic is nearly exact here, so that only the bounds on the tails cover the error.
#[test]
fn every_method_holds_when_it_is_cut_off_early() {
    let mut rng = Rng::with_seed(2);
    let mut far_values = 0;
    for Row { text, function, x, value, .. } in rows(true) {
        let (ball, bits) = (point(500, x), rng.u32(1..40));
        let near = function.expansion(500).filter(|_| x.abs() < 30.0).map(|e| e.at(&ball, bits));
        let far = function.far(&ball, bits);
        far_values += usize::from(far.is_some());
        let stirling = match function {
            Special::Gamma => Some(gamma::gamma(&ball, bits)),
            Special::Digamma => Some(gamma::digamma(&ball, bits)),
            _ => None,
        };
        for found in [near, far, stirling].into_iter().flatten() {
            assert!(found.overlaps(&value.re), "{text} cut at {bits} bits: {found:?}");
        }
    }
    assert!(far_values > 100, "{far_values}");
}

/// A ball of this radius that has `x` at one end, where a bound that is too small shows.
fn ending_at(x: f64, radius: f64, rng: &mut Rng) -> Ball {
    let other = Float::with_val(200, x) + if rng.bool() { 2.0 * radius } else { -2.0 * radius };
    Ball::between(200, &Float::with_val(53, x), &other)
}

#[test]
fn balls_hold_the_values_at_their_ends_and_narrow_ones_stay_narrow() {
    let mut rng = Rng::with_seed(3);
    for Row { text, function, x, value, .. } in rows(true) {
        for shift in [rng.i32(0..4), rng.i32(4..30), 120] {
            let ball = ending_at(x, x.abs() * 0.5f64.powi(shift), &mut rng);
            let found = function.real(&ball);
            assert!(found.overlaps(&value.re), "{text} on {ball:?}: {found:?}");
            // The condition number alone reaches 2^27 here.
            assert!(shift < 120 || found.accuracy() > 85, "{text} on {ball:?}: {found:?}");
        }
    }
}

#[test]
fn rectangles_hold_the_values_at_their_corners() {
    let mut rng = Rng::with_seed(4);
    for Row { text, function, x, y, value } in rows(false) {
        for shift in [0, 2, rng.i32(3..8), 30] {
            let re = ending_at(x, x.abs() * 0.5f64.powi(shift), &mut rng).rounded_to(40);
            let height = Magnitude::from_float(&Float::with_val(53, y));
            let z = ComplexBall::new(re, Ball::zero(40).widened(height));
            let found = function.complex(&z);
            assert!(found.overlaps(&value), "{text} on {z:?}: {found:?}");
            assert!(found.is_finite() || shift < 2 || x < 0.0, "{text} on {z:?}");
            let is_thin = shift == 30 && y < 0.1 && y < x / 50.0;
            assert!(
                !is_thin || found.abs_upper() < value.abs_upper().mul_pow2(6),
                "{text}: {found:?}"
            );
        }
    }
}

#[test]
fn poles_and_cuts_are_reported() {
    let around = |x: f64| ComplexBall::from(point(40, x)).widened(Magnitude::pow2(-10));
    let cut = ["lngamma", "besselj", "bessely", "besseli", "besselk", "expint", "gammainc"];
    for name in cut.into_iter().chain(["gamma", "digamma"]) {
        for z in [around(0.0), around(-3.0)] {
            let function = function(name, "1/3");
            assert!(
                !function.complex(&z).is_finite() && !function.real(&z.re).is_finite(),
                "{name}"
            );
        }
    }
    for name in ["rgamma", "erf", "erfc", "erfcx", "airyai", "besselj", "besseli"] {
        for z in [around(0.0), around(-3.0), around(0.0).widened(Magnitude::pow2(3))] {
            assert!(function(name, "2").complex(&z).is_finite(), "{name} on {z:?}");
        }
    }
    // Defined at 0, but not analytic there.
    let (root, zero) = (function("besselj", "1/2"), Ball::zero(40));
    assert!(root.real(&zero).is_zero() && !root.complex(&zero.clone().into()).is_finite());
    assert!(function("expint", "3").real(&zero).contains_rational(&(1, 2).into()));
    for (name, v) in [("expint", "1"), ("expint", "1/2"), ("besselk", "0"), ("gammaincc", "-1")] {
        assert!(!function(name, v).real(&zero).is_finite(), "{name} {v}");
    }
}

#[test]
fn a_rectangle_that_only_touches_a_pole_or_a_cut_is_reported() {
    let mut rng = Rng::with_seed(8);
    let cut = ["lngamma", "besselj", "bessely", "besseli", "besselk", "expint", "gammaincc"];
    let cut = cut.map(|name| function(name, "7/2"));
    let logarithmic = ["bessely", "besselk", "expint"].map(|name| function(name, "2"));
    for _ in 0..rounds(200) {
        let (pole, bits) = (-rng.i32(0..4), rng.u32(2..60));
        let [re, im] = [pole, 0].map(|at| {
            let radius = Magnitude::from_u64(rng.u64(0..8)).mul_pow2(-rng.i64(0..24));
            let mid = Float::with_val(64, radius.to_float()) * rng.i32(-1..=1) + at;
            Ball::new(mid, radius).rounded_to(bits)
        });
        let z = ComplexBall::new(re, im);
        for function in cut.iter().chain(&logarithmic).chain(&[Special::Gamma, Special::Digamma]) {
            assert!(!function.complex(&z).is_finite(), "{function:?} on {z:?}");
        }
    }
}

#[test]
fn wronskians_and_recurrences_hold_at_high_precision() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..rounds(40) {
        let bits = rng.u32(300..1200);
        let v = Rational::from((rng.i32(-4..40), rng.i32(1..5)));
        let x = point(bits, (rng.f64() * 14.0 - 3.0).exp2());
        let what = format!("order {v} at {x:?}");
        let pair = |function: fn(Parameter) -> Special| {
            [v.clone(), v.clone() + 1].map(|v| function(Parameter::rational(v)).real(&x))
        };
        let ([j, j1], [y, y1]) = (pair(Special::BesselJ), pair(Special::BesselY));
        let expected = (Ball::pi(bits) * &x).recip().mul_pow2(1);
        assert_equal(&(j1 * &y - &(j * &y1)), &expected, bits - 60, &what);
        let ([i, i1], [k, k1]) = (pair(Special::BesselI), pair(Special::BesselK));
        assert_equal(&(i1 * &k + &(i * &k1)), &x.recip(), bits - 60, &what);
        let [e, e1] = pair(Special::ExpInt);
        assert_equal(&(e1 * &Ball::with_val(bits, &v) + &(e * &x)), &(-&x).exp(), bits - 40, &what);
    }
}

#[test]
fn values_agree_with_mpfr_at_high_precision() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..rounds(12) {
        let bits = rng.u32(300..900);
        let x = Float::with_val(bits, (rng.f64() * 9.0 - 3.0).exp2());
        let x = if rng.bool() { x } else { -x };
        for (name, expected) in [
            ("gamma", Ball::with_val(bits, x.gamma_ref())),
            ("digamma", Ball::with_val(bits, x.digamma_ref())),
            ("erf", Ball::with_val(bits, x.erf_ref())),
            ("erfc", Ball::with_val(bits, x.erfc_ref())),
            ("airyai", Ball::with_val(bits, x.ai_ref())),
            ("besselj", Ball::with_val(bits, x.jn_ref(3))),
        ] {
            let found = function(name, "3").real(&Ball::exact(x.clone()));
            assert_equal(&found, &expected, bits - 3, &format!("{name} of {x}"));
        }
    }
}

#[test]
fn half_integer_orders_are_elementary_even_at_extreme_arguments() {
    for exponent in [-100_000, -40, 1, 9, 25] {
        let x = Ball::one(200).mul_pow2(exponent);
        let root = (Ball::pi(200) * &x).mul_pow2(-1).sqrt();
        for (name, expected) in [
            ("besselj", x.sin() / &root),
            ("bessely", -x.cos() / &root),
            ("besseli", x.sinh() / &root),
            ("besselk", (-&x).exp() * &root / &x),
        ] {
            assert_equal(&function(name, "1/2").real(&x), &expected, 190, &format!("{name} {x:?}"));
        }
    }
    let huge = Ball::one(64).mul_pow2(100_000);
    for name in ["besselk", "expint", "gammaincc", "erfc", "airyai", "rgamma"] {
        let found = function(name, "1").real(&Ball::one(64).mul_pow2(40));
        assert!(found.abs_upper() < Magnitude::pow2(-1 << 28), "{name}: {found:?}");
    }
    assert!(function("besselj", "0").real(&huge).abs_upper() < Magnitude::pow2(-49_000));
    assert!(!function("besselk", "10000000").real(&Ball::one(64)).is_finite());
}

/// Reaches the constants from binary splitting, and the sum of a series that is too long to store.
#[test]
fn the_ways_for_thousands_of_bits_agree_with_the_others() {
    let (x, bits) = (point(5000, 2.5), 5000);
    let [rising, falling] = ["1/3", "-4/3"].map(|v| function("besseli", v));
    let [other, another] = ["-1/3", "4/3"].map(|v| function("besseli", v));
    let wronskian = rising.real(&x) * &falling.real(&x) - &(other.real(&x) * &another.real(&x));
    let expected = -Ball::with_val(bits, 3).sqrt() / &Ball::pi(bits) / &x;
    assert_equal(&wronskian, &expected, bits - 20, "Wronskian");

    let exponential = series::Series::new(Ball::one(200), Ball::one(2), vec![Ball::one(2)]);
    for cut in [3, 200] {
        let x = point(200, 2.5);
        assert_equal(&exponential.sum_without_table(&x, cut), &x.exp(), cut * 9 / 10, "exp");
    }
}

/// The continued fraction's tail lies near a repelling point here.
#[test]
fn a_high_order_at_a_small_argument_obeys_the_recurrence() {
    for bits in (60..200).step_by(7) {
        let x = point(bits, 2.13e-6);
        let [e, e1] = ["201/2", "203/2"].map(|v| function("expint", v).real(&x));
        assert_equal(&(e1 * &point(bits, 100.5) + &(e * &x)), &(-&x).exp(), bits - 8, "E");
    }
}
