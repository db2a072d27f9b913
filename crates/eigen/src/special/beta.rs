//! The beta function of two fractions, as two incomplete ones at 1/2 (DLMF 8.17.8). Their series
//! need no logarithm, and so cost less than one gamma function.

use rug::{Integer, Rational};

use crate::ball::Fixed;
use crate::limbs::{lower, upper};
use crate::{Ball, Magnitude};

/// The terms rise for about as many steps as the larger argument.
const LARGEST_ARGUMENT: u32 = 200;
/// The cost is quadratic, and beyond this binary splitting for gamma is quicker.
const MOST_BITS: u32 = 1 << 13;
/// Covers the floors of all terms.
const GUARD_BITS: u32 = 16;

/// `2^(p+q-1) B(p, q)`, the integral of `(1-t)^(p-1) (1+t)^(q-1)` over `[-1, 1]`. `None` unless both
/// are positive, and where gamma functions are quicker.
pub fn jacobi_mass(p: &Rational, q: &Rational, precision: u32) -> Option<Ball> {
    let suits = |x: &Rational| *x > 0 && *x <= LARGEST_ARGUMENT;
    (suits(p) && suits(q) && precision <= MOST_BITS).then_some(())?;
    let (total, bits) = (Rational::from(p + q), precision + GUARD_BITS);
    let left = half_integral(p, &total, bits);
    let sum = if p == q { left.mul_pow2(1) } else { left + &half_integral(q, &total, bits) };
    Some(sum.mul_pow2(-1).rounded_to(precision))
}

/// `Σ (total)_k / (2^k (p)_(k+1))`, with the first term cut to `bits`.
fn half_integral(p: &Rational, total: &Rational, bits: u32) -> Ball {
    let unit = p.denom().clone().lcm(total.denom());
    let cleared = |x: &Rational| Integer::from(&unit / x.denom()) * x.numer();
    let twice_unit = Integer::from(&unit << 1u32);
    let (mut above, mut below) = (cleared(total), (cleared(p) << 1u32) + &twice_unit);
    let mut term = Fixed { count: Integer::from(1) << bits, error: Magnitude::ZERO };
    let mut sum = term.clone();
    loop {
        // The ratios tend to 1/2 and are monotone. From 3/4 down, the tail is at most three terms.
        let ratio = upper(&above) / lower(&below);
        if term.count.is_zero() && ratio <= Magnitude::from_u64(3).mul_pow2(-2) {
            sum.error += term.error * Magnitude::from_u64(3);
            return sum.to_ball(bits.into(), bits) / &Ball::with_val(bits, p);
        }
        term.count *= &above;
        term.count /= &below;
        term.error = term.error * ratio + Magnitude::ONE;
        sum.count += &term.count;
        sum.error += term.error;
        above += &unit;
        below += &twice_unit;
    }
}

#[test]
fn the_series_agrees_with_gamma_functions_at_any_precision() {
    let mut rng = fastrand::Rng::with_seed(31);
    for _ in 0..crate::test_scale::rounds(150) {
        let mut draw = || -> Rational {
            let below = rng.u64(1..) >> rng.u32(..64) | 1;
            let size = [1, 3, 200][rng.usize(..3)];
            Rational::from((rng.u64(1..=below), below)) * size
        };
        let (p, other) = (draw(), draw());
        let q = if rng.u8(..4) == 0 { p.clone() } else { other };
        let (total, bits) = (Rational::from(&p + &q), rng.u32(2..300));
        let gamma = |x: &Rational| Ball::with_val(500, x).gamma();
        let power = Ball::with_val(500, 2).pow(&Ball::with_val(500, &total));
        let truth = (gamma(&p) * &gamma(&q) / &gamma(&total) * &power).mul_pow2(-1);
        let mass = jacobi_mass(&p, &q, bits).unwrap();
        assert!(
            mass.contains(&truth) && mass.accuracy() + 3 >= i64::from(bits),
            "{p}, {q}, {bits}"
        );
        // With no guard bits, and so with the floors and the tail in view.
        let halves = half_integral(&p, &total, bits % 24 + 2) + &half_integral(&q, &total, 400);
        assert!(halves.mul_pow2(-1).contains(&truth), "{p}, {q}, {bits}");
    }
    assert!(jacobi_mass(&201.into(), &1.into(), 64).is_none());
}
