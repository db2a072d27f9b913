//! Each bound on its own, where it is nearly reached. In the functions' values the better of two
//! bounds is taken, or guard bits are added, and either would hide one that is too small.

use super::super::asymptotic::{Asymptotic, Sector};
use super::super::series::Factor;
use super::*;

const BITS: u32 = 256;
/// The coefficients of a series rise again where a lower parameter is next to a negative integer.
const ORDERS: [&str; 11] =
    ["0", "1", "-3", "9", "1/100", "1/2", "-1/2", "-17/7", "13/2", "-6000001/1000000", "pi"];

/// The functions of these names, at each order that they take.
fn at_all_orders(names: &[&str]) -> Vec<Special> {
    let all = names.iter().flat_map(|name| ORDERS.map(|v| function(name, v)));
    all.filter(Special::has_usable_order).collect()
}

fn with_series() -> Vec<Special> {
    let names = ["erf", "erfc", "airyai", "besselj", "bessely", "besseli", "besselk", "expint"];
    [at_all_orders(&names), at_all_orders(&["gammainc", "gammaincc"])].concat()
}

fn complex(x: f64, y: f64) -> ComplexBall {
    ComplexBall::new(point(BITS, x), point(BITS, y))
}

/// Between `2^low` and `2^high`, in a few bits.
fn size(low: f64, high: f64, rng: &mut Rng) -> f64 {
    Float::with_val(12, (low + (high - low) * rng.f64()).exp2()).to_f64()
}

/// psi or ln gamma for `Re z >= 0`, by Stirling's series at `z` itself.
fn stirling(is_digamma: bool, z: &ComplexBall, bits: u32) -> ComplexBall {
    let (u, logarithm) = (z.recip(), z.ln());
    let (sum, _) = gamma::correction(is_digamma, &(&u * &u), bits);
    if is_digamma {
        return &(&logarithm - &u.mul_pow2(-1)) - &(&(&u * &u) * &sum);
    }
    let mut value = &(&(&(z - &complex(0.5, 0.0)) * &logarithm) - z) + &(&u * &sum);
    value.re += &Ball::pi(BITS).mul_pow2(1).ln().mul_pow2(-1);
    value
}

/// The value at a point with `|z|` below 20 or so, which uses none of the bounds on a rectangle.
fn continued(function: &Special, z: &ComplexBall) -> ComplexBall {
    let shifted = |is_digamma: bool, step: fn(&ComplexBall) -> ComplexBall| {
        let moved = |k: u8| z + &complex(k.into(), 0.0);
        (0..32).fold(stirling(is_digamma, &moved(32), 150), |sum, k| &sum - &step(&moved(k)))
    };
    let expansion = match function {
        Special::LnGamma => return shifted(false, ComplexBall::ln),
        Special::Digamma => return shifted(true, ComplexBall::recip),
        Special::Gamma => return continued(&Special::LnGamma, z).exp(),
        Special::RecipGamma => return continued(&Special::Gamma, z).recip(),
        Special::Erfcx => return &continued(&Special::Erfc, z) * &(z * z).exp(),
        _ => function.expansion(BITS).unwrap(),
    };
    let w = z.powi(expansion.degree);
    expansion.parts.iter().fold(ComplexBall::zero(BITS), |sum, part| {
        let mut term = &part.series.sum_from(0, &w) * &z.powi(part.shift);
        if part.orders != 0 {
            term = &term * &z.pow(&expansion.order.mul_i64(part.orders).into());
        }
        match part.factor {
            Factor::One => &sum + &term,
            Factor::Logarithm => &sum + &(&term * &z.ln()),
            Factor::Decay => &sum + &(&term * &(-&w).exp()),
        }
    })
}

#[test]
fn the_continuation_agrees_with_arb() {
    for Row { text, function, x, y, value } in rows(false).filter(|row| row.x.abs() < 6.0) {
        let found = continued(&function, &complex(x, y));
        assert!(found.overlaps(&value) && found.is_narrow(), "{text}: {found:?}");
    }
}

/// A rectangle about a real centre, and a point of its upper side.
fn rectangle(function: &Special, rng: &mut Rng) -> (ComplexBall, ComplexBall) {
    let x = size(-4.0, 2.5, rng);
    let is_cut = function.needs_positive();
    let width = if is_cut { x * size(-7.0, -0.1, rng) } else { size(-7.0, 1.0, rng) };
    let x = if is_cut || rng.bool() { x } else { -x };
    let height = [size(-12.0, -6.0, rng), size(-4.0, 2.0, rng)][rng.usize(..2)];
    let side = |mid, radius| point(40, mid).widened(point(40, radius).abs_lower());
    let corner = complex(x + width * f64::from(rng.i8(-1..=1)), height);
    (ComplexBall::new(side(x, width), side(0.0, height)), corner)
}

#[test]
fn changes_and_moduli_are_bounded_on_rectangles() {
    let mut rng = Rng::with_seed(11);
    let functions = [with_series(), at_all_orders(&["erfcx"])].concat();
    for function in functions.iter().cycle().take(rounds(1500)) {
        let (z, corner) = rectangle(function, &mut rng);
        let exact = continued(function, &corner);
        let what = || format!("{function:?} on {z:?} at {corner:?}: {exact:?}");
        assert!(exact.is_narrow() && function.complex(&z).overlaps(&exact), "{}", what());
        let strip = Strip { re: &z.re, height: z.im.abs_upper() };
        assert!(exact.abs_lower() <= function.modulus(&strip), "modulus of {}", what());
        if *strip.centre() > 0 || !matches!(function.family(), Family::Bessel(_)) {
            let value = function.at(strip.centre(), 64);
            let change = (&exact - &value.clone().into()).abs_lower();
            assert!(change <= function.change(&strip, &value), "change of {}", what());
        }
    }
}

#[test]
fn the_gamma_family_is_bounded_on_rectangles() {
    let mut rng = Rng::with_seed(12);
    let functions = [Special::Gamma, Special::RecipGamma, Special::LnGamma, Special::Digamma];
    for function in functions.iter().cycle().take(rounds(240)) {
        let (z, corner) = rectangle(function, &mut rng);
        let (found, exact) = (function.complex(&z), continued(function, &corner));
        assert!(exact.is_narrow() && found.overlaps(&exact), "{function:?} on {z:?}: {found:?}");
    }
}

#[test]
fn wide_balls_hold_the_extremes_inside() {
    let mut rng = Rng::with_seed(13);
    let gammas = at_all_orders(&["gamma", "rgamma", "lngamma", "digamma"]);
    for function in [with_series(), gammas].concat().iter().cycle().take(rounds(450)) {
        let (z, _) = rectangle(function, &mut rng);
        let radius = z.re.abs_upper().mul_pow2(-rng.i64(1..4)).max(z.re.radius());
        let ball = Ball::new(z.re.into_mid(), radius);
        let inside = radius.to_float() * (2.0 * rng.f64() - 1.0) + ball.mid();
        let (found, exact) = (function.real(&ball), function.real(&Ball::exact(inside)));
        assert!(found.overlaps(&exact), "{function:?} on {ball:?}: {found:?}, {exact:?}");
    }
    // The least value of gamma is at 1.46163214496836...
    for function in [Special::Gamma, Special::RecipGamma, Special::LnGamma] {
        let least = point(64, 1.461_632_144_968_36);
        for shift in [-1, -5, -12] {
            let found = function.real(&least.clone().widened(Magnitude::pow2(shift)));
            assert!(found.is_finite() && found.contains(&function.real(&least)), "{function:?}");
        }
    }
}

#[test]
fn the_tail_of_each_series_is_bounded() {
    let mut rng = Rng::with_seed(14);
    for function in with_series().iter().cycle().take(rounds(600)) {
        for part in &function.expansion(BITS).unwrap().parts {
            let w = point(BITS, size(-6.0, 4.0, &mut rng) * [1.0, -1.0][rng.usize(..2)]);
            let (bits, exact) = (rng.u32(..12), part.series.sum(&w, 100));
            let found = part.series.sum(&w, bits);
            assert!(found.is_finite() && found.overlaps(&exact), "{function:?}, {w:?}, {bits}");
        }
    }
}

#[test]
fn the_continued_fraction_holds_at_any_depth() {
    let mut rng = Rng::with_seed(15);
    let functions = [at_all_orders(&["expint"]), vec![function("expint", "-61/2")]].concat();
    let mut served = 0;
    for function in functions.iter().cycle().take(rounds(400)) {
        let v = function.order().unwrap();
        // It converges most slowly where x + v is just above 0.
        let x = complex(size(-8.0, 4.0, &mut rng) - v.rough().mid().to_f64().min(0.0), 0.0);
        if let Some(found) = incomplete::fraction(&v.ball(BITS), &x.re, rng.u32(..8)) {
            let exact = continued(function, &x).re * &x.re.exp();
            assert!(found.overlaps(&exact), "{function:?} at {x:?}: {found:?}, {exact:?}");
            served += usize::from(found.is_finite());
        }
    }
    assert!(served > rounds(200), "{served}");
}

#[test]
fn asymptotic_remainders_hold_up_to_the_edge_of_their_sector() {
    let mut rng = Rng::with_seed(16);
    for function in at_all_orders(&["besselk", "expint"]).iter().cycle().take(rounds(500)) {
        let (v, is_bessel) = (function.order().unwrap(), matches!(function, Special::BesselK(_)));
        let (r, is_left) = (size(-1.0, 4.0, &mut rng), is_bessel && rng.bool());
        let z = match is_left {
            true => complex(-r, r / 1024.0),
            false => [complex(r, 0.0), complex(0.0, r)][rng.usize(..2)].clone(),
        };
        let (series, scale) = match is_bessel {
            true => (
                Asymptotic::of_bessel(&v.ball(BITS)),
                z.scaled(&Ball::pi(BITS).recip()).mul_pow2(1).sqrt(),
            ),
            false => (Asymptotic::of_exponential_integral(&v.ball(BITS)), z.clone()),
        };
        let exact = &(&continued(function, &z) * &z.exp()) * &scale;
        let (u, sector) = (z.recip(), if is_left { Sector::Anywhere } else { Sector::RightHalf });
        let start = rng.usize(..4);
        let cut = series.truncated(start, u.abs_upper(), sector, rng.u32(..40)).unwrap();
        let head = series::polynomial(&cut.coefficients()[..start], &u, Magnitude::ZERO);
        let found = &head + &(&cut.sum_from(start, &u) * &u.powi(start as i64));
        assert!(exact.is_narrow() && found.overlaps(&exact), "{function:?} at {z:?}: {found:?}");
        assert!(exact.abs_lower() <= series.modulus(u.abs_upper(), sector), "{function:?}, {z:?}");
    }
}

#[test]
fn far_values_hold_at_small_arguments() {
    let mut rng = Rng::with_seed(17);
    let functions = at_all_orders(&["besselj", "bessely", "besseli", "besselk"]);
    let mut served = 0;
    for function in functions.iter().cycle().take(rounds(400)) {
        let x = complex(size(-1.0, 4.0, &mut rng), 0.0);
        if let Some(found) = function.far(&x.re, rng.u32(..12)) {
            assert!(found.overlaps(&continued(function, &x).re), "{function:?} at {x:?}");
            served += 1;
        }
    }
    assert!(served > rounds(100), "{served}");
}

#[test]
fn stirlings_remainder_holds_on_the_imaginary_axis() {
    let mut rng = Rng::with_seed(18);
    for (is_digamma, function) in [(true, Special::Digamma), (false, Special::LnGamma)] {
        for _ in 0..rounds(20) {
            let z = complex(1.0 / 1024.0, size(0.0, 3.6, &mut rng));
            let found = stirling(is_digamma, &z, rng.u32(..160));
            assert!(found.is_finite() && found.overlaps(&continued(&function, &z)), "{z:?}");
        }
    }
}
