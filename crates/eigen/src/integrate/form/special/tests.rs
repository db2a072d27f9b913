//! Forms of special functions against values from Arb.

use fastrand::Rng;
use rug::Float;

use super::super::{Context, Form, Region, Scalar};
use super::far::Inverse;
use crate::special::tests::{Row, rows};
use crate::special::{Parameter, Special};
use crate::{Ball, ComplexBall, Magnitude};

const BITS: u32 = 128;

fn ball(x: f64) -> Ball {
    Ball::with_val(BITS, x)
}

/// The form holds on its whole region, so also where `t` is this point of it.
fn value_at(form: &Form, t: &ComplexBall, cx: &Context) -> ComplexBall {
    form.range(&Context { region: Region::Logarithmic(t.clone()), ..cx.clone() })
}

/// `origin + scale s^power`.
fn argument(origin: &Ball, scale: &Ball, power: i32, cx: &Context) -> Form {
    let distance = Form::distance_to_the(power, cx).scaled(&Scalar::number(scale.clone()));
    distance.plus(&Scalar::number(origin.clone()).into(), cx)
}

#[test]
fn forms_on_rays_and_rectangles_hold_the_real_values() {
    let mut rng = Rng::with_seed(1);
    let (mut finite, mut all) = (0, 0);
    for Row { text, function, x, value, .. } in rows(true) {
        // At t = 3 the argument is x: on its way to 0, to infinity, or to a point nearby.
        let (t, s) = (ball(3.0), ball(-3.0).exp());
        let step = ball(x.abs().min(1.0) * if rng.bool() { 0.01 } else { -0.001 });
        let outward = if x.abs() < 2.0 { 1 } else { -1 };
        for (origin, scale, power) in [
            (ball(0.0), ball(x) * &s.powi(-outward), outward as i32),
            (ball(x) - &step, &step / &s, 1),
        ] {
            let rectangle = ComplexBall::from(ball(3.06)).widened(Magnitude::pow2(-4));
            for (region, is_analytic) in
                [(Region::Ray(t.clone()), false), (Region::Logarithmic(rectangle), true)]
            {
                let cx = Context { region, order: rng.usize(1..4), bits: BITS, is_analytic };
                all += 1;
                let Ok(form) = argument(&origin, &scale, power, &cx).special(&function, &cx) else {
                    continue;
                };
                let found = value_at(&form, &t.clone().into(), &cx);
                assert!(found.overlaps(&value), "{text} in {cx:?}: {found:?}");
                finite += usize::from(found.is_finite());
            }
        }
    }
    assert!(finite * 10 > all * 9, "{finite} of {all}");
}

#[test]
fn forms_hold_the_complex_values() {
    let mut rng = Rng::with_seed(2);
    for Row { text, function, x, y, value } in rows(false) {
        // The argument is x + iy at this t, and the region reaches the real line.
        let z = ComplexBall::new(ball(x.abs()), ball(y * x.signum()));
        let power = if x.abs() < 2.0 { 1 } else { -1 };
        let mut t = z.ln().scaled(&ball(f64::from(-power)));
        t.re += &ball(5.0);
        let scale = ball(5.0 * f64::from(power)).exp() * &ball(x.signum());
        let height = Ball::zero(BITS).widened(t.im.abs_upper());
        let region = Region::Logarithmic(ComplexBall::new(t.re.clone(), height));
        let cx = Context { region, order: rng.usize(1..4), bits: BITS, is_analytic: true };
        match argument(&ball(0.0), &scale, power, &cx).special(&function, &cx) {
            Ok(form) => assert!(value_at(&form, &t, &cx).overlaps(&value), "{text}: {form:?}"),
            Err(fault) => assert!(x < 0.0, "{text}: {fault:?}"),
        }
    }
}

#[test]
fn close_to_an_end_forms_are_as_tight_as_values() {
    // One row for each function and order. Near a whole order the parts cancel by 200 bits.
    let is_first = |row: &Row| row.x.abs() < 0.125 && !row.text.contains("0001/");
    for Row { text, function, .. } in rows(true).filter(is_first) {
        for (origin, power, t) in [(0.0, 1, 100.0), (2.5, 1, 100.0), (0.0, -1, 9.0)] {
            let region = Region::Logarithmic(ball(t).into());
            let cx = Context { region, order: 2, bits: BITS, is_analytic: false };
            let argument = argument(&ball(origin), &ball(1.0), power, &cx);
            let found = argument.special(&function, &cx).expect(text).range(&cx).re;
            let value = function.real(&argument.range(&cx).re);
            // Gamma is the exponential of a series in 1 / x, whose remainder is not summed.
            let least =
                if matches!(function, Special::Gamma | Special::RecipGamma) { 40 } else { 80 };
            let is_tight = found.accuracy() > least;
            assert!(found.overlaps(&value) && is_tight, "{text} at {origin}, {t}: {found:?}");
        }
    }
}

#[test]
fn gamma_has_its_residues_at_the_poles() {
    let region = Region::Ray(Ball::exact(Float::with_val(BITS, 40)));
    let cx = Context { region, order: 1, bits: BITS, is_analytic: false };
    let s = Form::distance_to_the(1, &cx);
    for (pole, factorial) in [(0, 1), (-1, -1), (-4, 24)] {
        let near = |function| s.plus_whole(pole, &cx).special(&function, &cx).unwrap();
        for (form, expected) in [
            (near(Special::Gamma).times(&s, &cx), (1, factorial)),
            (near(Special::RecipGamma).over(&s, &cx).unwrap(), (factorial, 1)),
            (near(Special::Digamma).times(&s, &cx), (-1, 1)),
        ] {
            let found = form.range(&cx).re;
            let error =
                (&found - &Form::fraction(expected.0, expected.1, &cx).range(&cx).re).abs_upper();
            assert!(error < Magnitude::pow2(-45), "{pole}: {found:?}");
        }
    }
}

/// At the order 1/2 Hankel's series has one term, so what is left out is all that there is.
#[test]
fn far_out_the_bessel_functions_of_order_one_half_are_elementary() {
    let (half, pi) = (Parameter::rational((1, 2).into()), Ball::pi(BITS));
    // Here sin x is 1.
    let x = &pi * &ball(2.5);
    let (t, amplitude) = (x.ln(), (&pi * &x).mul_pow2(-1).sqrt().recip());
    let cx = Context { region: Region::Ray(ball(2.0)), order: 1, bits: BITS, is_analytic: false };
    let z = Form::distance_to_the(-1, &cx);
    let (j, i) = (Special::BesselJ(half.clone()), Special::BesselI(half));
    for (function, value) in [(&j, amplitude.clone()), (&i, amplitude * &x.sinh())] {
        let found = value_at(&z.far(function, &cx).unwrap().form, &t.clone().into(), &cx);
        assert!(found.re.contains(&value), "{function:?}: {found:?}");
    }

    let turned = |angle: f64| {
        let t = ComplexBall::new(t.clone(), ball(-angle).union(&ball(angle)));
        Context { region: Region::Logarithmic(t), is_analytic: true, ..cx.clone() }
    };
    assert!(z.far(&j, &turned(0.5)).is_none(), "an envelope is not analytic");
    assert!(Inverse::of(&z, &turned(1.5)).is_some() && Inverse::of(&z, &turned(1.6)).is_none());
}

#[test]
fn a_bessel_function_of_negative_order_has_no_bound_at_zero() {
    let cx = Context { region: Region::Ray(ball(1.0)), order: 1, bits: BITS, is_analytic: false };
    let z = argument(&ball(0.0), &ball(100.0), 1, &cx);
    let found = z.special(&Special::BesselJ(Parameter::rational((-1, 2).into())), &cx);
    assert!(found.ok().and_then(|form| form.bound(&cx)).is_none());
}
