//! Ball operations against exact rational arithmetic and against MPFR at far higher precision.

use fastrand::Rng;
use rug::float::Constant;
use rug::{Float, Rational};

use super::special::{gamma_by_series, gamma_cut_at};
use super::{Ball, ComplexBall, Fixed, Magnitude};
use crate::test_scale::rounds;

fn exactly(magnitude: Magnitude) -> Rational {
    magnitude.to_float().to_rational().unwrap()
}

fn random_magnitude(rng: &mut Rng) -> Magnitude {
    let mantissa = match rng.u8(..4) {
        0 => u64::from(u32::MAX),
        1 => 1,
        _ => rng.u64(1..1 << 32),
    };
    Magnitude::from_u64(mantissa).mul_pow2(rng.i64(-70..10))
}

fn random_ball(rng: &mut Rng) -> Ball {
    let mid = Float::with_val(rng.u32(2..100), rng.i128(..)) >> rng.u32(122..132);
    let radius = match rng.u8(..3) {
        0 => Magnitude::ZERO,
        _ => Magnitude::from_u64(rng.u64(1..1 << 32)).mul_pow2(-rng.i64(30..60)),
    };
    Ball::new(mid, radius)
}

/// An end or the midpoint: the ends are where a bound that is too small shows.
fn point_of(ball: &Ball, rng: &mut Rng) -> Rational {
    ball.mid().to_rational().unwrap() + exactly(ball.radius()) * rng.i32(-1..=1)
}

fn holds(ball: &Ball, value: &Rational) -> bool {
    !ball.is_finite() || (ball.mid().to_rational().unwrap() - value).abs() <= exactly(ball.radius())
}

#[test]
fn magnitudes_round_in_the_stated_direction_and_tightly() {
    let mut rng = Rng::with_seed(1);
    let slack = Rational::from(((1u64 << 29) + 1, 1u64 << 29));
    for _ in 0..rounds(5000) {
        let (a, b) = (random_magnitude(&mut rng), random_magnitude(&mut rng));
        let (x, y) = (exactly(a), exactly(b));
        let ordered = |low: Rational, high: Rational, what: &str| {
            assert!(low <= high && high <= low * &slack, "{what} of {x} and {y}");
        };
        ordered(x.clone() + &y, exactly(a + b), "sum");
        ordered(exactly(a.add_down(b)), x.clone() + &y, "lower sum");
        ordered(x.clone() * &y, exactly(a * b), "product");
        ordered(exactly(a.mul_down(b)), x.clone() * &y, "lower product");
        ordered(x.clone() / &y, exactly(a / b), "quotient");
        ordered(exactly(a.sub_down(b)), (x.clone() - &y).max(Rational::new()), "difference");
        ordered(x.clone(), exactly(a.sqrt()).square(), "root");
        ordered(exactly(a.sqrt_down()).square(), x.clone(), "lower root");
        ordered(x.clone().square() * &x, exactly(a.pow(3)), "cube");
        assert_eq!(a.cmp(&b), x.cmp(&y));

        let float = random_ball(&mut rng).into_mid();
        let size = float.to_rational().unwrap().abs();
        ordered(size.clone(), exactly(Magnitude::from_float(&float)), "float");
        ordered(exactly(Magnitude::from_float_down(&float)), size, "lower float");
        let integer = rug::Integer::from(rng.i128(..));
        ordered(
            integer.clone().abs().into(),
            exactly(Magnitude::from_integer(&integer)),
            "integer",
        );
    }
}

#[test]
fn magnitudes_saturate_safely() {
    let (huge, tiny) = (Magnitude::pow2(1 << 47), Magnitude::pow2(-(1 << 47)));
    assert!(!huge.pow(4).is_finite() && huge.mul_down(huge).mul_down(huge).is_finite());
    assert!(!tiny.pow(4).is_zero() && tiny.mul_down(tiny).mul_down(tiny).is_zero());
    assert!(tiny.to_float() > 0 && huge.to_float().is_infinite());
    assert!(!(Magnitude::ONE / Magnitude::ZERO).is_finite());
    assert!(!(Magnitude::INFINITY + Magnitude::ONE).is_finite());
    assert!(!(Magnitude::INFINITY * tiny).is_finite() && !(Magnitude::INFINITY / huge).is_finite());
}

#[test]
fn arithmetic_contains_the_exact_result() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..rounds(5000) {
        let [a, b, c] = [(); 3].map(|()| random_ball(&mut rng));
        let [x, y, z] = [&a, &b, &c].map(|ball| point_of(ball, &mut rng));
        let k = rng.i64(1..1000) * if rng.bool() { 1 } else { -1 };
        let (mut fused_sum, mut fused_difference) = (c.clone(), c.clone());
        fused_sum.add_mul(&a, &b);
        fused_difference.sub_mul(&a, &b);
        let mut cases = vec![
            (&a + &b, x.clone() + &y),
            (a.clone() + &b, x.clone() + &y),
            (&a - &b, x.clone() - &y),
            (a.clone() - &b, x.clone() - &y),
            (&a * &b, x.clone() * &y),
            (a.clone() * &b, x.clone() * &y),
            (fused_sum, z.clone() + x.clone() * &y),
            (fused_difference, z.clone() - x.clone() * &y),
            (-&a, -x.clone()),
            (a.abs(), x.clone().abs()),
            (a.powi(3), x.clone().square() * &x),
            (a.mul_i64(k), x.clone() * k),
            (a.mul_integer(&k.into()), x.clone() * k),
            (a.div_i64(k), x.clone() / k),
            (a.mul_pow2(5), x.clone() * 32),
            (a.rounded_to(rng.u32(2..40)), x.clone()),
            (a.union(&b), x.clone()),
            (a.union(&b), y.clone()),
        ];
        if y != 0 {
            cases.push((&a / &b, x.clone() / &y));
            cases.push((a.clone() / &b, x.clone() / &y));
            cases.push((b.powi(-2), y.clone().square().recip()));
        }
        for (index, (ball, exact)) in cases.iter().enumerate() {
            assert!(holds(ball, exact), "case {index} of {a:?} {b:?} {c:?}");
            assert!(ball.contains_rational(exact), "case {index} of {a:?} {b:?} {c:?}");
        }
        assert!(a.lower() <= x && a.upper() >= x, "{a:?}");
        assert!(
            exactly(a.abs_lower()) <= x.clone().abs() && exactly(a.abs_upper()) >= x.clone().abs()
        );
        assert!(a.sign().is_none_or(|sign| sign == x.cmp0()), "{a:?}");
        assert_eq!(a.contains_rational(&y), holds(&a, &y), "{a:?} {y}");
        assert!(a.overlaps(&b) || !holds(&a, &y), "{a:?} {b:?}");
        assert!(!a.contains(&b) || holds(&a, &y), "{a:?} {b:?}");
    }
}

#[test]
fn arithmetic_is_tight() {
    let (a, b) = (Ball::pi(200), Ball::with_val(200, Rational::from((-1, 3))));
    for result in
        [&a + &b, &a - &b, &a * &b, &a / &b, a.sqrt(), a.exp(), a.ln(), b.sin(), a.gamma()]
    {
        assert!(result.accuracy() >= 194, "{result:?}");
    }
    assert!(!a.overlaps(&b) && a.contains(&a) && !a.contains(&a.clone().widened(a.radius())));
    assert!((Ball::with_val(20, 3) * &Ball::with_val(20, 5)).is_exact());
}

#[test]
fn complex_arithmetic_contains_the_exact_result() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..rounds(2000) {
        let parts = [(); 4].map(|()| random_ball(&mut rng));
        let [p, q, r, s] = [0, 1, 2, 3].map(|i| point_of(&parts[i], &mut rng));
        let [a_re, a_im, b_re, b_im] = parts;
        let (a, b) = (ComplexBall::new(a_re, a_im), ComplexBall::new(b_re, b_im));
        let check = |ball: ComplexBall, re: Rational, im: Rational| {
            assert!(holds(&ball.re, &re) && holds(&ball.im, &im), "{a:?} {b:?}");
        };
        let (re, im) = (p.clone() * &r - q.clone() * &s, p.clone() * &s + q.clone() * &r);
        let mut fused = a.clone();
        fused.sub_mul(&a, &b);
        check(fused, p.clone() - &re, q.clone() - &im);
        check(&a * &b, re, im);
        check(&a + &b, p.clone() + &r, q.clone() + &s);
        check(&a - &b, p.clone() - &r, q.clone() - &s);
        check(a.powi(2), p.clone().square() - q.clone().square(), p.clone() * &q * 2);
        let norm = r.clone().square() + s.clone().square();
        let (re, im) = (p.clone() * &r + q.clone() * &s, q * &r - p * &s);
        check(&a / &b, re / &norm, im / &norm);
        assert!(exactly(b.abs_lower()).square() <= norm && norm <= exactly(b.abs_upper()).square());
    }
}

#[test]
fn functions_contain_their_values_at_both_ends() {
    type Pair = (&'static str, fn(&Ball) -> Ball, fn(Float) -> Float);
    let functions: [Pair; 21] = [
        ("sqrt", Ball::sqrt, Float::sqrt),
        ("exp", Ball::exp, Float::exp),
        ("ln", Ball::ln, Float::ln),
        ("sin", Ball::sin, Float::sin),
        ("cos", Ball::cos, Float::cos),
        ("sinh", Ball::sinh, Float::sinh),
        ("cosh", Ball::cosh, Float::cosh),
        ("tanh", Ball::tanh, Float::tanh),
        ("asin", Ball::asin, Float::asin),
        ("acos", Ball::acos, Float::acos),
        ("atan", Ball::atan, Float::atan),
        ("asinh", Ball::asinh, Float::asinh),
        ("acosh", Ball::acosh, Float::acosh),
        ("atanh", Ball::atanh, Float::atanh),
        ("gamma", Ball::gamma, Float::gamma),
        ("ln_gamma", Ball::ln_gamma, Float::ln_gamma),
        ("erf", Ball::erf, Float::erf),
        ("erfc", Ball::erfc, Float::erfc),
        ("cbrt", Ball::cbrt, Float::cbrt),
        ("expm1", Ball::expm1, Float::exp_m1),
        ("log1p", Ball::log1p, Float::ln_1p),
    ];
    let mut rng = Rng::with_seed(4);
    for (name, on_balls, on_floats) in functions {
        let mut bounded = 0;
        for _ in 0..rounds(400) {
            let ball = random_ball(&mut rng);
            let point = point_of(&ball, &mut rng);
            let result = on_balls(&ball);
            if result.is_finite() {
                bounded += 1;
                let value = on_floats(Float::with_val(400, &point));
                assert!(result.contains(&Ball::exact(value)), "{name} of {ball:?} at {point}");
            }
        }
        assert!(bounded > 30, "{name} gives up too often");
    }
}

#[test]
fn ranges_from_the_ends_hold_at_a_few_bits() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..rounds(3000) {
        let bits = rng.u32(2..14);
        // The last place of the midpoint is about as large as the radius.
        let [a, b] = [(); 2].map(|()| {
            let mid = Float::with_val(bits, rng.i32(-1 << bits..1 << bits)) >> rng.u32(..6);
            Ball::new(mid, Magnitude::from_u64(rng.u64(1..64)).mul_pow2(-rng.i64(4..10)))
        });
        let [x, y] = [&a, &b].map(|ball| point_of(ball, &mut rng));
        assert!(holds(&a.times(&b), &(x.clone() * &y)), "{a:?} {b:?}");
        assert!(holds(&a.even_monotone(Ball::square), &x.clone().square()), "{a:?}");
        let (found, exact) = (a.sin_cos_range(), Float::with_val(60, x).sin_cos(Float::new(60)));
        assert!(found.0.contains(&Ball::exact(exact.0)), "sine of {a:?}: {found:?}");
        assert!(found.1.contains(&Ball::exact(exact.1)), "cosine of {a:?}: {found:?}");
    }
}

#[test]
fn fixed_point_holds_the_ball_through_shifts() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..rounds(1000) {
        let (ball, scale, places) = (random_ball(&mut rng), rng.i64(-8..40), rng.i64(-20..20));
        let mut fixed = Fixed::new(&ball, scale).unwrap();
        fixed.shift(places);
        let found = fixed.to_ball(scale + places, rng.u32(2..100));
        assert!(holds(&found, &point_of(&ball, &mut rng)), "{ball:?}: {found:?}");
        assert!(found.is_finite());
    }
}

#[test]
fn overflow_underflow_and_undefined_values_are_enclosed() {
    let huge = Ball::one(64).mul_pow2(1_000_000_000);
    assert!(!huge.square().is_finite() && !huge.exp().is_finite());
    let tiny = huge.recip().square();
    assert!(!tiny.is_zero() && tiny.may_be_zero() && tiny.upper() > 0);
    assert!((tiny * &huge * &huge).contains_rational(&1.into()));
    let least = Ball::one(64).mul_pow2(rug::float::exp_min() - 1);
    let rounded_up = &least * &Ball::with_val(64, 0.75);
    assert!((rounded_up / &least).contains_rational(&(3, 4).into()));
    let undefined = Ball::with_val(64, -1).sqrt();
    for result in [&undefined * &Ball::zero(64), undefined.sin(), Ball::zero(64).recip()] {
        assert!(!result.is_finite() && result.sign().is_none());
    }
    assert!(huge.sin().contains_rational(&1.into()) && huge.cos().contains_rational(&1.into()));
}

#[test]
fn series_agree_with_mpfr() {
    for (precision, a) in [(10, (1, 3)), (300, (127, 2)), (1500, (1, 1000)), (1500, (22, 7))] {
        let a = Rational::from(a);
        let series = gamma_by_series(precision, &a);
        assert!(series.contains(&Ball::with_val(precision + 200, &a).gamma()), "{a}");
        assert!(series.accuracy() >= i64::from(precision) - 3, "{a}");
    }
    for precision in [2, 10, 64, 1000] {
        let catalan = Ball::dirichlet_beta(precision, 2);
        assert!(catalan.contains(&Ball::with_val(2000, Constant::Catalan)));
        assert!(catalan.accuracy() >= i64::from(precision) - 3);
    }
    assert!(Ball::dirichlet_beta(200, 3).contains(&Ball::pi(400).powi(3).div_i64(32)));
    assert!(Ball::zeta(200, 2).contains(&Ball::pi(400).square().div_i64(6)));
}

#[test]
fn the_series_for_gamma_holds_when_it_is_cut_off_early() {
    for (cut, a) in [(1, (1, 3)), (3, (3, 2)), (10, (1, 1000)), (10, (22, 7)), (127, (127, 2))] {
        let a = Rational::from(a);
        let found = gamma_cut_at(cut, 200, &a);
        assert!(found.is_finite() && found.contains(&Ball::with_val(300, &a).gamma()), "{a}");
    }
}

#[test]
fn runs_of_zeta_and_beta_hold_at_a_few_bits() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..rounds(150) {
        let s = Ball::exact(Float::with_val(rng.u32(2..30), 0.01 + 3.0 * rng.f64()));
        for (j, found) in (0u32..).zip(s.zeta_run(3)) {
            let exact = Ball::with_val(64, (Float::with_val(64, s.mid()) + j).zeta_ref());
            assert!(found.contains(&exact), "{s:?} + {j}: {found:?}");
            assert!(j == 0 || s.precision() < 12 || found.accuracy() > 0, "{s:?} + {j}: {found:?}");
        }
    }
    let pi = Ball::pi(400);
    let betas = [pi.mul_pow2(-2), Ball::with_val(400, Constant::Catalan), pi.powi(3).div_i64(32)];
    for bits in 2..200 {
        for (found, exact) in Ball::one(bits).dirichlet_beta_run(3).iter().zip(&betas) {
            assert!(found.contains(exact) && found.accuracy() >= i64::from(bits) - 3, "{found:?}");
        }
    }
    assert!(!Ball::one(64).zeta_run(1)[0].is_finite());
    assert!(!(-Ball::one(64)).dirichlet_beta_run(1)[0].is_finite());
}

#[test]
fn gamma_of_a_fraction_holds_that_of_mpfr_at_any_precision() {
    let mut rng = Rng::with_seed(1730);
    for _ in 0..rounds(150) {
        let below = 2 + (rng.u64(..) >> rng.u32(1..64));
        let a = Rational::from((rng.u64(1..below), below)) + [0, 0, rng.u32(..64)][rng.usize(..3)];
        let precision = 2 + (rng.u32(..990) >> rng.u32(..8));
        let found = Ball::gamma_of_rational(precision, &a);
        assert!(found.contains(&Ball::with_val(precision + 100, &a).gamma()), "{a}, {precision}");
        assert!(found.accuracy() >= i64::from(precision) - 4, "{a}, {precision}");
    }
}

#[test]
fn a_radius_outside_the_exponent_range_contains_no_more_than_it_should() {
    let least = Ball::one(64).mul_pow2(rug::float::exp_min() - 1);
    let narrow = least.clone().widened(least.abs_lower().mul_pow2(-100));
    assert!(!narrow.contains_rational(&0.into()) && !narrow.contains(&Ball::zero(64)));
    let wide = Ball::zero(64).widened(Magnitude::pow2(1 << 40));
    assert!(wide.contains(&least) && !wide.contains(&Ball::whole_line(64)));
}
