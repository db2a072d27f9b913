//! The gamma function and its kin by Stirling's series (DLMF 5.11), with Bernoulli numbers from
//! the tangent numbers (Brent and Harvey 2013). For real `x > 0` the remainder of either series is
//! at most its first term left out.

use std::sync::LazyLock;

use rug::{Float, Integer, Rational};

use super::precision::{Cache, GUARD_BITS, LOW_BITS, refined, whole_bits};
use super::series::{horner, polynomial};
use super::strip::Strip;
use crate::interrupt::checkpoint;
use crate::{Ball, ComplexBall, Magnitude};

/// At `x = bits / 4`, `bits / 8` terms are enough: term `n` is about `(n / (pi e x))^2n`. That
/// balances the terms against the steps of the shift, which are taken in pairs.
const BITS_PER_SHIFT: u32 = 4;
const BITS_PER_TERM: u32 = 8;
/// Added to both counts, for low precisions.
const SPARE: u32 = 8;
/// From here on, binary splitting at a rational is quicker than making the Bernoulli numbers.
const SPLITTING_BITS: u32 = 1 << 12;
/// [`Ball::gamma_of_rational`] splits only for arguments up to 64.
const LARGEST_SPLITTING: u64 = 63;
/// Up to here a factorial is quicker than the series, and exact if it fits.
const LARGEST_FACTORIAL: u32 = 1000;
/// Ball arithmetic through the series widens a radius some tenfold, which is harmless below this.
const NARROW_BITS: i64 = 16;
/// A wider rectangle than this is not shifted off the poles.
const MOST_SHIFTS: i32 = 256;

/// The coefficients `B_2k / 2k` of psi, and `B_2k / (2k (2k - 1))` of ln gamma, from `k = 1`.
struct Stirling {
    digamma: Vec<Ball>,
    ln_gamma: Vec<Ball>,
    ln_root_two_pi: Ball,
}

static STIRLING: LazyLock<Cache<(), Stirling>> = LazyLock::new(Cache::default);

impl Stirling {
    fn new(bits: u32) -> Self {
        let count = (bits / BITS_PER_TERM + SPARE) as usize;
        let mut tangent = vec![Integer::from(1)];
        for k in 1..count {
            tangent.push((&tangent[k - 1] * k).into());
        }
        for k in 1..count {
            checkpoint();
            for j in k..count {
                let (before, from) = tangent.split_at_mut(j);
                from[0] *= j - k + 2;
                from[0] += &before[j - 1] * (j - k) as u64;
            }
        }
        // B_2k / 2k = (-1)^(k-1) T_k / (4^k (4^k - 1))
        let coefficient = |(tangent, k): (&Integer, i32)| {
            let size = Ball::with_val(bits, tangent).mul_pow2(-2 * k)
                / &Ball::with_val(bits, (Integer::from(1) << (2 * k)) - 1u8);
            if k % 2 == 1 { size } else { -size }
        };
        let digamma: Vec<Ball> = tangent.iter().zip(1..).map(coefficient).collect();
        let ln_gamma = digamma.iter().zip(1..).map(|(b, k)| b.div_i64(2 * k - 1)).collect();
        Self { digamma, ln_gamma, ln_root_two_pi: Ball::pi(bits).mul_pow2(1).ln().mul_pow2(-1) }
    }
}

/// The sum of `coefficients[k] w^k`, widened by the first term left out.
fn enveloped(coefficients: &[Ball], w: &Ball, bits: u32) -> Ball {
    let (mut count, mut power) = (0, Magnitude::ONE);
    let small = Magnitude::pow2(-i64::from(bits));
    while count + 1 < coefficients.len() && coefficients[count].abs_upper() * power > small {
        (count, power) = (count + 1, power * w.abs_upper());
    }
    horner(coefficients[..count].iter(), w).widened(coefficients[count].abs_upper() * power)
}

/// Stirling's sum `c_1 + c_2 w + ..` of psi or of ln gamma, at `w = 1 / z^2` with `Re z > 0`, and the
/// bound on its remainder that it includes: `2^(n+1)` times the term with `B_2n` (DLMF 5.11(ii)).
pub(crate) fn correction(is_digamma: bool, w: &ComplexBall, bits: u32) -> (ComplexBall, Magnitude) {
    let constants = STIRLING.get((), w.precision(), Stirling::new);
    let coefficients = if is_digamma { &constants.digamma } else { &constants.ln_gamma };
    let (mut count, mut power) = (0, Magnitude::pow2(2));
    let mut remainder = coefficients[0].abs_upper() * power;
    while remainder > Magnitude::pow2(-i64::from(bits)) && count + 1 < coefficients.len() {
        power *= w.abs_upper().mul_pow2(1);
        let next = coefficients[count + 1].abs_upper() * power;
        if next >= remainder {
            break;
        }
        (count, remainder) = (count + 1, next);
    }
    (polynomial(&coefficients[..count], w, remainder), remainder)
}

/// `x + m` for an even `m` that suits the series, and the products `(x + k) (x + m - 1 - k)` for
/// `k < m / 2`, which are `x (x + m - 1) + k (m - 1 - k)`.
fn shifted(x: &Ball, bits: u32) -> (Ball, impl Iterator<Item = Ball>) {
    let lacking = f64::from(bits / BITS_PER_SHIFT + SPARE) - x.mid().to_f64();
    let pairs = (lacking / 2.0).ceil() as i64;
    let (pairs, whole) = (pairs.max(0), |n: i64| Ball::with_val(u64::BITS, n));
    let moved = (x + &whole(2 * pairs)).rounded_to(x.precision());
    let first = x.clone() * &(&moved - &Ball::one(2));
    (moved, (0..pairs).map(move |k| &first + &whole(k * (2 * pairs - 1 - k))))
}

/// `ln gamma(x + m)` and `x (x + 1) .. (x + m - 1)`.
fn stirling(x: &Ball, bits: u32) -> (Ball, Ball) {
    if !x.is_positive() {
        return (Ball::whole_line(x.precision()), Ball::one(2));
    }
    let (y, pairs) = shifted(x, bits);
    let rising = pairs.fold(Ball::one(x.precision()), |product, pair| product * &pair);
    (stirling_series(&y, &y.ln(), bits), rising)
}

/// `ln gamma(y)`, for a positive `y` that suits the series.
fn stirling_series(y: &Ball, ln_y: &Ball, bits: u32) -> Ball {
    let (constants, u) = (STIRLING.get((), bits, Stirling::new), y.recip());
    let mut sum = enveloped(&constants.ln_gamma, &u.square(), bits) * &u;
    sum.add_mul(&(y - &Ball::with_val(2, 0.5)), ln_y);
    sum -= y;
    sum + &constants.ln_root_two_pi
}

/// `gamma(a)` for `0 < a <= 64`, with no logarithm but that of 2, which is most of the cost at a
/// few limbs. The argument is shifted to `y = 2^m + f` with `0 <= f < 1`, and
/// `ln y = m ln 2 + 2 atanh(f / (2^(m+1) + f))`.
pub(crate) fn gamma_of_fraction(a: &Rational, precision: u32) -> Ball {
    let (fraction, whole) = a.clone().fract_floor(Integer::new());
    let whole = whole.to_u32_wrapping();
    let centre = (precision / BITS_PER_SHIFT + SPARE).max(whole).next_power_of_two();
    // The logarithm is about y ln y.
    let bits = precision + 2 * centre.ilog2() + 2;
    let (above, below) = fraction.into_numer_denom();
    let (mut factor, mut rising) = (a.numer().clone(), Integer::from(1));
    for _ in whole..centre {
        rising *= &factor;
        factor += &below;
    }
    let y = Ball::with_val(bits, &factor) / &Ball::with_val(bits, &below);
    let v = Ball::with_val(bits, &above) / &Ball::with_val(bits, factor + &below * centre);
    // v^2 < 2^-gain, so the terms from `count` on add less than 2^(-gain count) to atanh(v) / v.
    let gain = 2 * (centre.ilog2() + 1);
    let (count, square) = (bits.div_ceil(gain), v.square());
    let (mut series, mut odd_product) = (Ball::zero(bits), Integer::from(1));
    for k in (0..count).rev() {
        // Over the product of the odd numbers so far, which spares a division for each.
        series *= &square;
        series = series.mul_i64((2 * k + 1).into()) + &Ball::with_val(bits, &odd_product);
        odd_product *= 2 * k + 1;
    }
    let series = (series / &Ball::with_val(bits, odd_product))
        .widened(Magnitude::pow2(-i64::from(gain * count)));
    let ln_y = (series * &v).mul_pow2(1)
        + &Ball::with_val(bits, rug::float::Constant::Log2).mul_i64(centre.ilog2().into());
    let shift =
        Ball::with_val(bits, below).powi((centre - whole).into()) / &Ball::with_val(bits, rising);
    (stirling_series(&y, &ln_y, bits).exp() * &shift).rounded_to(precision)
}

pub(super) fn sin_pi(x: &Ball) -> Ball {
    if x.radius() > Magnitude::pow2(-NARROW_BITS) {
        return (Ball::pi(x.precision()) * x).sin_cos_range().0;
    }
    Ball::with_val(x.precision(), x.mid().sin_pi_ref()).widened(x.radius().mul_pow2(2))
}

pub(super) fn cos_pi(x: &Ball) -> Ball {
    Ball::with_val(x.precision(), x.mid().cos_pi_ref()).widened(x.radius().mul_pow2(2))
}

// The next four take a narrow ball, work at its precision, and cut their series off at `bits`.

pub(super) fn ln_gamma(x: &Ball, bits: u32) -> Ball {
    if x.is_exact() && (*x.mid() == 1 || *x.mid() == 2) {
        return Ball::zero(x.precision());
    }
    let (logarithm, rising) = stirling(x, bits);
    logarithm - &rising.ln()
}

pub(super) fn gamma(x: &Ball, bits: u32) -> Ball {
    if let Some(factorial) = factorial(x) {
        return factorial;
    }
    let (logarithm, rising) = stirling(x, bits);
    logarithm.exp() / &rising
}

pub(super) fn recip_gamma(x: &Ball, bits: u32) -> Ball {
    if !x.is_positive() {
        let mirrored = gamma(&(Ball::one(2) - x), bits);
        return sin_pi(x) * &mirrored / &Ball::pi(x.precision());
    }
    if let Some(factorial) = factorial(x) {
        return factorial.recip();
    }
    let (logarithm, rising) = stirling(x, bits);
    (-logarithm).exp() * &rising
}

pub(super) fn digamma(x: &Ball, bits: u32) -> Ball {
    if !x.is_positive() {
        return Ball::whole_line(x.precision());
    }
    let (y, pairs) = shifted(x, bits);
    let (u, constants) = (y.recip(), STIRLING.get((), bits, Stirling::new));
    let w = u.square();
    let far = y.ln() - &u.mul_pow2(-1) - &(enveloped(&constants.digamma, &w, bits) * &w);
    // 1 / (x + k) + 1 / (x + m - 1 - k) = (2x + m - 1) / pair, summed over one denominator.
    let (mut above, mut below) = (Ball::zero(x.precision()), Ball::one(x.precision()));
    for pair in pairs {
        above *= &pair;
        above += &below;
        below *= &pair;
    }
    far - &(above / &below * &(y + x - &Ball::one(2)))
}

/// `gamma(x)` at a small positive integer.
fn factorial(x: &Ball) -> Option<Ball> {
    let n = x.mid().to_u32_saturating().filter(|n| (1..=LARGEST_FACTORIAL).contains(n))?;
    (x.is_exact() && x.mid().is_integer())
        .then(|| Ball::with_val(x.precision(), Float::factorial(n - 1)))
}

/// `1 / gamma(x)` for a constant `x`, whose exact value may be known.
pub(super) fn recip_gamma_of_constant(x: &Ball, exact: Option<Rational>) -> Ball {
    let bits = x.precision();
    let is_small = x.abs_upper() < Magnitude::from_u64(LARGEST_SPLITTING);
    match exact.filter(|exact| bits >= SPLITTING_BITS && is_small && !exact.is_integer()) {
        Some(exact) if exact.is_positive() => Ball::gamma_of_rational(bits, &exact).recip(),
        Some(exact) => sin_pi(x) * &Ball::gamma_of_rational(bits, &(1u8 - exact)) / &Ball::pi(bits),
        None => recip_gamma(x, bits),
    }
}

/// The members of the family.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Member {
    Gamma,
    Reciprocal,
    Logarithm,
    Digamma,
}

impl Member {
    /// On a narrow positive ball.
    fn narrow(self, x: &Ball) -> Ball {
        let function = match self {
            Member::Gamma => gamma,
            Member::Reciprocal => recip_gamma,
            Member::Logarithm => ln_gamma,
            Member::Digamma => digamma,
        };
        let at = |working| function(&x.rounded_to(working), working);
        // ln gamma has about twice as many bits before the point as x, and is exponentiated.
        let loss = 2 * whole_bits(x.mid()).min(LOW_BITS);
        match x.is_exact() {
            true => refined(x.precision(), loss, at),
            false => at(x.precision() + loss + GUARD_BITS).rounded_to(x.precision()),
        }
    }

    /// Between two positive numbers. Psi rises. The others have one extreme, at 1.4616..., where
    /// ln gamma is -0.12148...
    fn between(self, ends: [Float; 2]) -> Ball {
        let turns = self != Member::Digamma && ends[0] < 1.47 && ends[1] > 1.46;
        let [lower, upper] = ends.map(|end| self.narrow(&Ball::exact(end)));
        let extreme = Ball::with_val(LOW_BITS, -0.1215);
        let extreme = match self {
            _ if !turns => return lower.union(&upper),
            Member::Gamma => extreme.exp(),
            Member::Reciprocal => (-extreme).exp(),
            Member::Logarithm | Member::Digamma => extreme,
        };
        lower.union(&upper).union(&extreme)
    }

    pub fn real(self, x: &Ball) -> Ball {
        let bits = x.precision();
        let (lower, upper) = (x.lower(), x.upper());
        if lower > 0 {
            let is_narrow =
                x.accuracy() > NARROW_BITS && x.radius() < Magnitude::pow2(-NARROW_BITS);
            return if is_narrow { self.narrow(x) } else { self.between([lower, upper]) };
        }
        if self == Member::Logarithm || !x.is_finite() {
            return Ball::whole_line(bits);
        }
        let half = Float::with_val(bits, 0.5);
        if upper > 0.75 {
            // Only the reciprocal has no pole in such a ball.
            if self != Member::Reciprocal || lower < -MOST_SHIFTS {
                return Ball::whole_line(bits);
            }
            let left = self.real(&Ball::between(bits + LOW_BITS, &lower, &half));
            return left.union(&self.between([half, upper])).rounded_to(bits);
        }
        // The reflection formulas; the guard bits keep 1 - x from losing what x has.
        let x = x.rounded_to(bits + GUARD_BITS + whole_bits(x.mid()).min(LOW_BITS));
        let (mirrored, pi) = (Ball::one(2) - &x, Ball::pi(x.precision()));
        if !mirrored.is_positive() {
            return Ball::whole_line(bits);
        }
        let value = match self {
            Member::Gamma => Member::Reciprocal.real(&mirrored).times(&sin_pi(&x).recip()) * &pi,
            Member::Reciprocal => Member::Gamma.real(&mirrored).times(&sin_pi(&x)) / &pi,
            _ => self.real(&mirrored) - &(cos_pi(&x) / &sin_pi(&x) * &pi),
        };
        value.rounded_to(bits)
    }

    /// For `Re z >= l > 0`, where `|psi'(z)| <= psi'(Re z) <= 1 / Re z + 1 / (Re z)^2`.
    fn right_half(self, z: &ComplexBall) -> ComplexBall {
        let strip = Strip { re: &z.re, height: z.im.abs_upper() };
        let centre = Ball::exact(strip.centre().clone());
        let inverse = Magnitude::ONE / strip.nearest();
        let (slope, reach) = (Member::Digamma.real(&centre), strip.reach());
        if self == Member::Digamma {
            return ComplexBall::from(slope).widened(reach * (inverse + inverse * inverse));
        }
        // Taylor's remainder is reach^2 times the integral of (1 - s) |psi'| along the way, where
        // Re z >= l and Re z >= (1 - s) centre.
        let mean = inverse.mul_pow2(-1).min(Magnitude::ONE / centre.abs_lower());
        let mut logarithm = (z - &centre.clone().into()).scaled(&slope);
        logarithm.re += &Member::Logarithm.real(&centre);
        let logarithm = logarithm.widened(reach * reach * mean * (Magnitude::ONE + inverse));
        match self {
            Member::Gamma => logarithm.exp(),
            Member::Reciprocal => (-&logarithm).exp(),
            _ => logarithm,
        }
    }

    pub fn complex(self, z: &ComplexBall) -> ComplexBall {
        let bits = z.precision();
        let (one, left) = (ComplexBall::one(bits), z.re.lower());
        if !z.is_finite() || (self == Member::Logarithm && !z.re.is_positive()) {
            return ComplexBall::whole_plane(bits);
        }
        if z.re.is_negative() {
            let (pi, mirrored) = (Ball::pi(bits), &one - z);
            let (sin, cos) = z.scaled(&pi).sin_cos();
            let sin = sin.scaled(&pi.recip());
            return match self {
                Member::Gamma => Member::Reciprocal.complex(&mirrored).times(&sin.reciprocal()),
                Member::Reciprocal => Member::Gamma.complex(&mirrored).times(&sin),
                _ => &self.complex(&mirrored) - &cos.times(&sin.reciprocal()),
            };
        }
        // The bounds are poor near the pole at 0, so gamma(z + 1) = z gamma(z) moves away from it.
        let shifts = (1u8 - left).ceil().to_i32_saturating().unwrap_or(i32::MAX).max(0);
        let moved = |k: i32| z + &Ball::with_val(u32::BITS, k).into();
        if shifts > MOST_SHIFTS || !moved(shifts).re.is_positive() {
            return ComplexBall::whole_plane(bits);
        }
        (0..shifts).map(moved).fold(self.right_half(&moved(shifts)), |value, step| match self {
            Member::Gamma => value.times(&step.reciprocal()),
            Member::Reciprocal => value.times(&step),
            Member::Logarithm => &value - &step.ln(),
            Member::Digamma => &value - &step.reciprocal(),
        })
    }
}
