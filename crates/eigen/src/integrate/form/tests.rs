//! The inequalities of forms where they are tight, and each hypothesis where it fails.

use rug::Rational;

use super::{Context, Fault, Form, Monomial, Region, Scalar};
use crate::{Ball, ComplexBall, Magnitude};

const BITS: u32 = 24;

fn ball(x: f64) -> Ball {
    Ball::with_val(53, x)
}

fn between(lower: f64, upper: f64) -> Ball {
    ball(lower).union(&ball(upper))
}

fn on(region: Region, is_analytic: bool) -> Context {
    let order = if matches!(region, Region::Apart) { 0 } else { 2 };
    Context { region, order, bits: BITS, is_analytic }
}

fn ray(start: f64) -> Context {
    on(Region::Ray(ball(start)), false)
}

fn around(reach: f64) -> Context {
    on(Region::Around(between(0.0, reach).into()), true)
}

/// `s^a t^k`.
fn powers(a: f64, k: f64, cx: &Context) -> Form {
    let [a, k] = [a, k].map(|power| Rational::from_f64(power).unwrap());
    Form::of_monomial(Monomial::powers(a, k), cx)
}

fn function(lower: f64, upper: f64) -> Form {
    Form::within(between(lower, upper)).unwrap()
}

#[test]
fn bounds_hold_all_along_a_ray() {
    let mut bounded = 0;
    let grid = |one: [f64; 4], other: [f64; 3]| one.map(|a| other.map(|b| (a, b))).concat();
    for (k, a) in grid([-3.0, 0.0, 1.0, 20.0], [-0.125, 0.0, 0.125]) {
        for (start, q) in grid([1.0, 5.0, 40.0, 300.0], [-1.0 / 64.0, 0.0, 1.0 / 64.0]) {
            // s^a t^k exp(q t^2)
            let cx = ray(start);
            let exponent = powers(0.0, 2.0, &cx).scaled(&Scalar::number(ball(q)));
            let form = powers(a, k, &cx).times(&exponent.exp(&cx).unwrap(), &cx);
            let (Some(bound), range) = (form.bound(&cx), form.range(&cx).re) else { continue };
            bounded += 1;
            for t in (0..40).map(|step| start * 1.2f64.powi(step)) {
                let value = ball(k * t.ln() - a * t + q * t * t).exp();
                let holds = value.abs_lower() <= Magnitude::pow2(bound)
                    && range.overlaps(&value.widened(range.abs_upper().mul_pow2(-30)));
                assert!(holds, "{k}, {a}, {q} from {start} at {t}: {bound}, {range:?}");
            }
        }
    }
    assert!(bounded > 50, "{bounded}");
}

#[test]
fn a_bound_counts_every_term() {
    let cx = ray(1.0);
    let term = |k: f64| powers(0.0, -k, &cx).times_fraction(9, 10, &cx);
    let sum = [1.0, 2.0, 3.0].into_iter().fold(term(0.0), |sum, k| sum.plus(&term(k), &cx));
    // It is 3.6 at t = 1.
    assert_eq!(sum.bound(&cx), Some(2));
}

#[test]
fn powers_of_t_have_their_integrals_or_diverge() {
    for start in [1.0, 3.0, 1e6] {
        let cx = ray(start);
        for k in [-3.0, -2.0, -1.5, -1.125] {
            let (form, integral) = (powers(0.0, k, &cx), start.powf(k + 1.0) / -(k + 1.0));
            assert!(form.tail_bound(&cx).unwrap() as f64 >= integral.log2(), "{k} from {start}");
            assert!(!form.diverges(&cx), "{k}");
        }
        for k in [-1.0, 0.0, 2.0] {
            let form = powers(0.0, k, &cx);
            assert!(form.tail_bound(&cx).is_none() && form.diverges(&cx), "{k}");
            assert!(!form.times(&function(0.0, 1.0), &cx).diverges(&cx), "it may be zero");
        }
    }
}

#[test]
fn the_logarithm_of_t_is_enclosed_where_it_is_largest_beside_its_power() {
    let cx = ray(1.0);
    let logarithm = powers(0.0, 1.0, &cx).ln(&cx).unwrap();
    let there = on(Region::Logarithmic(ball(8.0).exp().into()), false);
    assert!(logarithm.range(&there).re.contains(&ball(8.0)));
}

#[test]
fn only_whole_powers_of_s_are_analytic_at_the_end() {
    let cx = around(0.5);
    assert!(powers(2.0, 0.0, &cx).bound(&cx).is_some());
    for (a, k) in [(0.5, 0.0), (1.5, 0.0), (-1.0, 0.0), (1.0, 1.0), (0.0, -1.0)] {
        assert_eq!(powers(a, k, &cx).bound(&cx), None, "{a}, {k}");
    }
}

#[test]
fn t_has_no_sign_where_s_passes_one() {
    let beyond = on(Region::Logarithmic(between(-1.0, 2.0).into()), false);
    for (cx, has_sign) in [(around(0.5), true), (around(2.0), false), (beyond, false)] {
        assert_eq!(powers(0.0, 1.0, &cx).sign(&cx).is_some(), has_sign, "{cx:?}");
    }
}

#[test]
fn what_may_jump_or_bend_has_no_analytic_form() {
    let (cx, x) = (on(Region::Apart, true), function(-1.0, 1.0));
    let root = function(0.0, 1.0).raised_to(&Form::fraction(1, 2, &cx), true, &cx);
    for outcome in [x.abs(&cx), x.cbrt(&cx), x.or_up_to(&Form::default(), &cx), root] {
        assert_eq!(outcome.err(), Some(Fault::Unknown));
    }
}

#[test]
fn a_power_is_undefined_only_if_it_is_so_throughout() {
    let cx = on(Region::Apart, false);
    let fault = |base: Form, power: Form| base.raised_to(&power, false, &cx).err();
    assert!(matches!(fault(function(-2.0, -1.0), function(0.2, 0.8)), Some(Fault::Undefined(_))));
    assert_eq!(fault(function(-2.0, -1.0), function(0.9, 1.1)), Some(Fault::Unknown));
    assert_eq!(fault(function(-1.0, 2.0), function(0.2, 0.8)), Some(Fault::Unknown));
}

#[test]
fn two_functions_in_one_ball_do_not_cancel() {
    let cx = on(Region::Apart, false);
    let [one, other] = [(); 2].map(|()| function(0.0, 3.0).exp(&cx).unwrap());
    assert!(one.minus(&one, &cx).is_zero());
    assert!(one.minus(&other, &cx).range(&cx).re.contains(&between(-19.0, 19.0)));
}

#[test]
fn a_constant_is_dropped_only_if_it_is_the_limit() {
    let cx = ray(2.0);
    let (small, s) = (between(-1e-9, 1e-9), powers(1.0, 0.0, &cx));
    let vanishing = |constant: Scalar, other: &Form| {
        Form::from(constant).plus(other, &cx).vanishing_at_the_end(&cx)
    };
    assert!(vanishing(Scalar::number(small.clone()), &s).unwrap().minus(&s, &cx).is_zero());
    assert!(vanishing(Scalar::function(small.clone()), &s).is_none());
    // Neither of these need tend to 0.
    let growing = s.times(&powers(0.0, 2.0, &cx).exp(&cx).unwrap(), &cx);
    for other in [growing, function(-1.0, 1.0).times(&powers(0.0, 1.0, &cx), &cx)] {
        assert!(vanishing(Scalar::number(small.clone()), &other).is_none());
    }

    let t = ComplexBall::from(ball(5.0)).widened(Magnitude::pow2(-2));
    let way = on(Region::Logarithmic(t), true).up_to_the_end().unwrap();
    assert!(s.range(&way).may_be_zero(), "a limit needs a region that reaches the end");
}
