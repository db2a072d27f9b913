//! The predictor: Taylor's method in `f64` guesses the next root. Nothing is proved here.
//!
//! It follows the normal form `σ (σ u')' + P u = 0`, whose solutions have the roots of `y` without
//! its exponential growth.

use std::f64::consts::PI;

use rug::{Assign, Integer};

use super::equation::Equation;
use super::jet::Jet;
use super::local::{LocalEquation, Rates};
use super::point::Point;
use crate::limbs::quotient;

/// Enough for `f64` accuracy over a stride.
const MOST_TERMS: usize = 48;
/// A guess has this many bits below the unit of length.
const GUESS_BITS: i64 = 54;
/// A root is usually one or two strides away. The limit only bounds the time.
const MOST_STRIDES: usize = 200;
/// While `u` rises, even a stride a little over one gap holds at most one falling zero.
const RISING_PHASE: f64 = 1.1 * PI;
/// Otherwise a stride stays under one gap, so that it cannot pass two zeros.
const FALLING_PHASE: f64 = 0.9 * PI;
/// A stride may overshoot its phase by this factor, so that shortening it soon ends.
const PHASE_SLACK: f64 = 1.05;
/// A stride goes at most this share of the way to a singular point, so that the terms fall fast.
const SINGULAR_SHARE: f64 = 0.35;
/// Keeps a stride finite where `σ` is constant and `P` vanishes.
const LONGEST_STRIDE: f64 = 1e9;
/// A Newton step this short leaves its square, which is the rounding error of an `f64`.
const LAST_STEP: f64 = 1e-8;

/// A quadratic polynomial, lowest power first.
#[derive(Clone, Copy)]
struct Quadratic([f64; 3]);

impl Quadratic {
    fn at(self, t: f64) -> f64 {
        self.0[0] + t * (self.0[1] + t * self.0[2])
    }

    /// `factor p(origin + length t)`
    fn moved(self, origin: f64, length: f64, factor: f64) -> Self {
        let [_, linear, square] = self.0;
        let slope = linear + 2.0 * origin * square;
        Self([self.at(origin), slope * length, square * length * length].map(|c| c * factor))
    }
}

/// Sets `guess` near the root in `row`, from a jet at or after the root before it.
pub(super) fn guess_root(
    equation: &Equation,
    local: &LocalEquation,
    jet: &Jet,
    row: usize,
    guess: &mut Point,
    scratch: &mut Integer,
) -> Option<()> {
    let larger = if jet.closeness() > 0 { &jet.slope } else { &jet.value };
    let sign = if larger.is_negative() { -1.0 } else { 1.0 };
    let parts = [&jet.value, &jet.slope].map(|part| sign * quotient(part, 0, larger));
    let offset = offset(local.rates(equation), parts, equation.rises_at(row))?;
    scratch.assign((offset * (1u64 << GUESS_BITS) as f64) as i128);
    guess.assign(&local.point);
    guess.add(scratch, GUESS_BITS - local.unit);
    guess.round_down(GUESS_BITS - local.unit);
    // An odd mantissa keeps clear of simple fractions, where a derivative of y may vanish.
    guess.mantissa.set_bit(0, true);
    Some(())
}

/// The way to the next root at which `y` rises, or falls, in the unit of the rates and the slope.
pub(super) fn offset(rates: Rates, [value, slope]: [f64; 2], rises: bool) -> Option<f64> {
    let sigma = Quadratic([1.0, rates.sigma_slope, rates.sigma_curvature]);
    let g = (rates.tau - rates.sigma_slope) / 2.0;
    let g_slope = rates.tau_slope / 2.0 - rates.sigma_curvature;
    let level = rates.lambda - g_slope;
    let potential = Quadratic([
        level - g * g,
        level * rates.sigma_slope - 2.0 * g * g_slope,
        level * rates.sigma_curvature - g_slope * g_slope,
    ]);
    // Scaled so that u is positive before the root.
    let sign = if rises { -1.0 } else { 1.0 };
    next_zero(sigma, potential, sign * value, sign * (slope + g * value))
}

/// The first `t > 0` at which `u` falls through zero.
fn next_zero(sigma: Quadratic, potential: Quadratic, value: f64, slope: f64) -> Option<f64> {
    let (mut origin, mut value, mut slope) = (0.0, value, slope);
    for _ in 0..MOST_STRIDES {
        let inverse = 1.0 / sigma.at(origin);
        let near_sigma = sigma.moved(origin, 1.0, inverse);
        let near_potential = potential.moved(origin, 1.0, inverse * inverse);
        let phase = if slope > 0.0 { RISING_PHASE } else { FALLING_PHASE };
        let length = stride(near_sigma, near_potential, phase);
        let series = Series::new(
            near_sigma.moved(0.0, length, 1.0),
            near_potential.moved(0.0, length, length * length),
            value,
            slope * length,
        );
        let (end_value, end_slope) = series.at(1.0);
        if end_value <= 0.0 {
            return Some(origin + length * series.zero(end_value, end_slope));
        }
        (origin, value, slope) = (origin + length, end_value, end_slope / length);
    }
    None
}

/// A length over which `u` turns by at most `phase`, well inside the series' radius.
fn stride(sigma: Quadratic, potential: Quadratic, phase: f64) -> f64 {
    let nearness = sigma.0[1].abs() + sigma.0[2].abs().sqrt();
    let mut length =
        (SINGULAR_SHARE / nearness).min(phase / potential.0[0].abs().sqrt()).min(LONGEST_STRIDE);
    loop {
        let [constant, linear, square] = potential.0.map(f64::abs);
        let height = constant + length * (linear + length * square);
        let turn = length * height.sqrt() / sigma.at(length).min(1.0);
        if turn.is_nan() || turn <= PHASE_SLACK * phase {
            return length;
        }
        length *= (phase / turn).max(0.5);
    }
}

/// The Taylor series of `u`, for `t` in `[0, 1]`.
struct Series {
    /// After two zeros, which stand for negative powers.
    terms: [f64; MOST_TERMS + 2],
    end: usize,
}

impl Series {
    /// For `σ(0) = 1`.
    fn new(sigma: Quadratic, potential: Quadratic, value: f64, slope: f64) -> Self {
        let [_, linear, square] = sigma.0;
        let sigma_squared =
            [2.0 * linear, linear * linear + 2.0 * square, 2.0 * linear * square, square * square];
        let mut terms = [0.0; MOST_TERMS + 2];
        (terms[2], terms[3]) = (value, slope);
        let negligible = (value.abs() + slope.abs()) * f64::EPSILON / 8.0;
        let mut end = 4;
        while end < terms.len() && terms[end - 1].abs() + terms[end - 2].abs() > negligible {
            let k = (end - 2) as f64;
            let inverse = -1.0 / (k * (k - 1.0));
            // The factor of the term j places back, from σ^2 u'' + (σ^2)' u' / 2 + P u = 0.
            let back = |j: usize, potential: f64| {
                let power = k - j as f64;
                let factor = sigma_squared[j - 1] * power * (power - 1.0 + j as f64 / 2.0);
                (factor + potential) * inverse * terms[end - j]
            };
            let [constant, linear, square] = potential.0;
            terms[end] = back(4, square) + back(3, linear) + back(2, constant) + back(1, 0.0);
            end += 1;
        }
        Self { terms, end }
    }

    fn at(&self, t: f64) -> (f64, f64) {
        let horner = |(value, slope): (f64, f64), term: &f64| (value * t + term, slope * t + value);
        self.terms[2..self.end].iter().rev().fold((0.0, 0.0), horner)
    }

    /// The zero before `t = 1`, by Newton's method kept inside a bracket.
    fn zero(&self, mut value: f64, mut slope: f64) -> f64 {
        let (mut below, mut above, mut t) = (0.0, 1.0, 1.0);
        for _ in 0..f64::MANTISSA_DIGITS {
            let step = value / slope;
            if slope < 0.0 && step.abs() < LAST_STEP {
                return t - step;
            }
            let inside = slope < 0.0 && below < t - step && t - step < above;
            t = if inside { t - step } else { (below + above) / 2.0 };
            (value, slope) = self.at(t);
            *if value > 0.0 { &mut below } else { &mut above } = t;
        }
        t
    }
}
