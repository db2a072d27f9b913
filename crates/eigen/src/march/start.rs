//! A point a little below a given root, from the Liouville–Green (WKB) approximation or by
//! bisection. Only the count of the roots below it proves anything.

use std::f64::consts::PI;

use rug::{Float, Integer};

use super::constant::Constant;
use super::direct::Direct;
use super::equation::{Equation, Shape};
use super::jet::Jet;
use super::left_end;
use super::local::LocalEquation;
use super::point::Point;
use crate::limbs::{bit_length, quotient};

/// How far before the root to start, as a share of the gap between roots.
pub(super) const LEAD: f64 = 0.125;
/// A start has this many bits below the unit of length.
const START_BITS: i64 = 12;

/// A point with exactly `row` roots below it, and the jet of `y` there.
pub(super) fn with_jet(
    equation: &Equation,
    row: usize,
    precision: i64,
) -> Option<(LocalEquation, Jet)> {
    if equation.is_even() && row == equation.n / 2 {
        return at_centre(equation, precision);
    }
    if let Some(start) = (row == 0).then(|| left_end::start(equation, precision)).flatten() {
        return Some(start);
    }
    let start = estimate(equation, row)?;
    counted_jet(equation, &start, row, precision).map(|jet| (start, jet))
}

/// The jet of `y` at `start`, if exactly `row` roots are proved to lie below it.
pub(super) fn counted_jet(
    equation: &Equation,
    start: &LocalEquation,
    row: usize,
    precision: i64,
) -> Option<Jet> {
    let mut jet = Jet::default();
    (Direct::default().count_roots_below(equation, start, precision, &mut jet)? == row)
        .then_some(jet)
}

/// The centre of an even weight function has half the roots below it, and a jet in closed form.
fn at_centre(equation: &Equation, precision: i64) -> Option<(LocalEquation, Jet)> {
    let local = LocalEquation::at(equation, Point::default())?;
    let Constant { mantissa, exponent } = Constant::at_centre(equation, precision);
    let (size, place) = mantissa.mid().to_integer_exp()?;
    let (n, place) = (equation.n, i64::from(place));
    let part = if n / 2 % 2 == 0 { size } else { -size };
    let (value, slope, exponent) = match n % 2 {
        0 => (part, Integer::new(), exponent + place),
        _ => (Integer::new(), part, exponent + place + local.unit),
    };
    let error = mantissa.radius().mul_pow2(-place);
    let jet = Jet { value, slope, error, unit: local.unit, exponent };
    Some((local, jet))
}

/// A start from asymptotics, in O(1).
pub(super) fn estimate(equation: &Equation, row: usize) -> Option<LocalEquation> {
    // The turning points cancel up to twice the bits of a parameter.
    let precision = (128 + 3 * equation.parameter_bits()) as u32;
    let x = if row == 0 && equation.is_unbounded_at(0) {
        beside_end(equation, 0, precision)?
    } else if row + 1 == equation.n && equation.is_unbounded_at(1) {
        beside_end(equation, 1, precision)?
    } else {
        from_phase(equation, row, precision)
    };
    shorten(equation, Point::from_float(&x)?)
}

pub(super) fn shorten(equation: &Equation, point: Point) -> Option<LocalEquation> {
    let mut local = LocalEquation::at(equation, point)?;
    local.point.round_down(START_BITS - local.unit);
    local.point.mantissa.set_bit(0, true);
    local.update(equation)?;
    Some(local)
}

/// Just below the root next to an end with a negative exponent, from the series at that end.
fn beside_end(equation: &Equation, end: usize, precision: u32) -> Option<Float> {
    // In t, the distance in units of the first Newton step, y = 1 - t + … and |c_k| <= 1/k!.
    const TERMS: usize = 20;
    // From t = 0, more doublings than an f64 needs.
    const NEWTON_STEPS: usize = 8;
    let cleared = equation.ends[end].as_ref()?;
    let mut series = vec![1.0];
    for k in 0..equation.n.min(TERMS) {
        let rate = quotient(&equation.lambda_of_derivative(k), 0, &equation.lambda);
        let damping = quotient(cleared, 0, &(Integer::from(&equation.q * k) + cleared));
        series.push(-series[k] * rate * damping / (k + 1) as f64);
    }
    let mut t = 0.0;
    for _ in 0..NEWTON_STEPS {
        let horner = |(value, slope): (f64, f64), c: &f64| (value * t + c, slope * t + value);
        let (value, slope) = series.iter().rev().fold((0.0, 0.0), horner);
        t -= value / slope;
    }
    let distance = Float::with_val(precision, cleared) / &equation.lambda * t;
    let x = match (equation.shape, end) {
        (Shape::Jacobi, 0) => distance * 2u32 - 1u32,
        (Shape::Jacobi, _) => 1u32 - distance * 2u32,
        _ => return Some(distance * (1.0 - LEAD / 4.0)),
    };
    let to_nearer_end = 1u32 - x.clone().abs();
    Some(x - to_nearer_end * (LEAD / 4.0))
}

/// Where the WKB phase `∫ sqrt(P) / σ` is a little short of the root's.
fn from_phase(equation: &Equation, row: usize, precision: u32) -> Float {
    let (low, high) = turning_points(equation, precision);
    let width = Float::with_val(precision, &high - &low);
    // With x = low + width sin^2(θ/2), each finite end adds a Poisson kernel of this radius.
    let radius = |near: Float, far: Float| &width / (near.abs().sqrt() + far.abs().sqrt()).square();
    let kernels = match equation.shape {
        Shape::Jacobi => {
            let left = radius(low.clone() + 1u32, high.clone() + 1u32);
            let right = radius(1u32 - high.clone(), 1u32 - low.clone());
            let share = (&left / Float::with_val(precision, &left + &right)).to_f64();
            [(share, left.to_f64()), (1.0 - share, -right.to_f64())]
        }
        Shape::Laguerre => [(1.0, radius(low.clone(), high.clone()).to_f64()), (0.0, 0.0)],
        Shape::Hermite => [(1.0, 0.0), (0.0, 0.0)],
    };
    let [left_shift, right_shift] = equation.ends.each_ref().map(|end| {
        end.as_ref().map_or(0.0, |cleared| quotient(cleared, 0, &equation.q).min(1.0) - 1.0)
    });
    // In gaps between roots.
    let total = equation.n as f64 + 0.5 + left_shift + right_shift;
    let wanted = row as f64 + 0.75 + left_shift - LEAD;
    let (mut below, mut above, mut angle) = (0.0, PI, PI / 2.0);
    for _ in 0..f64::MANTISSA_DIGITS {
        let share: f64 = kernels.iter().map(|&(share, r)| share * phase_share(angle, r)).sum();
        let excess = share * total - wanted;
        if excess.abs() < LEAD / 8.0 {
            break;
        }
        *if excess < 0.0 { &mut below } else { &mut above } = angle;
        angle = (below + above) / 2.0;
    }
    let (sine, cosine) = (angle / 2.0).sin_cos();
    if sine < cosine { low + width * (sine * sine) } else { high - width * (cosine * cosine) }
}

/// `2/π ∫ sin^2 φ / (1 - 2r cos φ + r^2) dφ` from 0 to `angle`; 1 at `π`.
fn phase_share(angle: f64, r: f64) -> f64 {
    let (sine, cosine) = angle.sin_cos();
    // The closed form loses the digits of 1/r, and its expansion errs by r^2.
    const SMALL_RADIUS: f64 = 1e-5;
    let periodic = if r.abs() < SMALL_RADIUS {
        sine * (4.0 / 3.0 * r * sine * sine - cosine)
    } else {
        (sine - (1.0 - r * r) / r * (r * sine).atan2(1.0 - r * cosine)) / r
    };
    (angle + periodic) / PI
}

/// The zeros of the potential.
fn turning_points(equation: &Equation, precision: u32) -> (Float, Float) {
    let (q, factor) = (&equation.q, &equation.potential_factor);
    let (sigma_origin, sigma_slope) = match equation.shape {
        Shape::Laguerre => (&Integer::ZERO, q),
        _ => (q, &Integer::ZERO),
    };
    let g_origin = Integer::from(&equation.tau_origin - sigma_slope);
    let g_slope = &equation.tau_slope - (equation.sigma_curvature.clone() << 1u32);
    // 4q^2 P = constant + linear x - square x^2
    let linear = Integer::from(factor * sigma_slope) - ((g_origin.clone() * &g_slope) << 1u32);
    let constant = Integer::from(factor * sigma_origin) - g_origin.square();
    let square = g_slope.square() - factor * &equation.sigma_curvature;
    let discriminant = ((constant * &square) << 2u32) + linear.clone().square();
    let root = Float::with_val(precision, discriminant).sqrt();
    let divisor = square << 1u32;
    ((&linear - root.clone()) / &divisor, (root + &linear) / &divisor)
}

/// A start by bisection on the count of roots: slow, but it needs no luck.
pub(super) fn bisect(equation: &Equation, row: usize, precision: i64) -> Option<LocalEquation> {
    let (mut direct, mut jet) = (Direct::default(), Jet::default());
    // Every root is within 2^size of 0.
    let size = match equation.shape {
        Shape::Jacobi => 0,
        _ => bit_length(&(Integer::from(&equation.tau_origin / &equation.q) + equation.n)) + 3,
    };
    let lowest = if equation.shape == Shape::Laguerre { 0 } else { -1 };
    let mut below = Point { mantissa: Integer::from(lowest) << size as usize, scale: 0 };
    let mut above = Point { mantissa: Integer::from(1) << size as usize, scale: 0 };
    let mut width = Integer::new();
    loop {
        let scale = above.minus(&below, &mut width);
        let width_bits = bit_length(&width) - scale;
        // A little off the middle, which may be a root of a derivative, and elsewhere on a retry.
        let mut middle = below.clone();
        width *= 2000 + precision % 89;
        middle.add(&mut width, scale + 12);
        middle.round_down(16 - width_bits);
        let local = LocalEquation::at(equation, middle)?;
        if width_bits < local.unit - 6 {
            let mut point = local.point;
            point.add(&mut Integer::from(-1), 4 - local.unit);
            return shorten(equation, point);
        }
        let count = direct.count_roots_below(equation, &local, precision, &mut jet)?;
        *if count <= row { &mut below } else { &mut above } = local.point;
    }
}
