//! The beta function of two fractions, as two incomplete ones at 1/2 (DLMF 8.17.8). Their series
//! need no logarithm, and so cost less than one gamma function.

use rug::Rational;

use crate::Ball;
use crate::limbs::{ShortBall, Triple, power_of_two};

/// The terms rise for about as many steps as the larger argument.
const LARGEST_ARGUMENT: u32 = 200;
/// What short balls hold after a thousand terms.
const MOST_BITS: u32 = 160;

/// `2^(p+q-1) B(p, q)`, the integral of `(1-t)^(p-1) (1+t)^(q-1)` over `[-1, 1]`. `None` unless both
/// are positive and moderate, and a short ball holds the precision.
pub fn jacobi_mass(p: &Rational, q: &Rational, precision: u32) -> Option<Ball> {
    let suits = |x: &Rational| *x > 0 && *x <= LARGEST_ARGUMENT;
    (suits(p) && suits(q) && precision <= MOST_BITS).then_some(())?;
    let enclose = |x: &Rational| ShortBall::new(&Ball::with_val(Triple::BITS as u32, x));
    let (left, right) = (enclose(p)?, enclose(q)?);
    let one = half_integral(left, right, precision);
    let other = if p == q { one } else { half_integral(right, left, precision) };
    (one + other).mul_pow2(-1).to_ball(precision)
}

/// `Σ (p+q)_k / (2^k (p)_(k+1))`, to about `bits`.
fn half_integral(p: ShortBall, q: ShortBall, bits: u32) -> ShortBall {
    let whole = |count: u32| ShortBall::exact(count.into(), 0);
    let (total, next) = (p + q, p + whole(1));
    // The ratios of the terms are monotone and tend to 1/2. From k = 2q on they are below 3/4.
    let (mut count, mut term, least) = (0, 1.0, 2.0 * q.upper());
    let (above, below) = (total.estimate(), next.estimate());
    while f64::from(count) < least || term > power_of_two(-i64::from(bits)) {
        term *= (above + f64::from(count)) / (below + f64::from(count)) / 2.0;
        count += 1;
    }
    // So the terms from there on are 1 to 4 times the first of them. A fraction spares divisions.
    let (mut sum, mut divisor) = (ShortBall::exact(5, -1).widened(1.5, 0), whole(1));
    for k in (0..count).rev().map(whole) {
        divisor = (divisor * (next + k)).mul_pow2(1);
        sum = divisor + sum * (total + k);
    }
    sum * (divisor * p).recip()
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
        let (total, bits) = (Rational::from(&p + &q), rng.u32(2..=MOST_BITS));
        let gamma = |x: &Rational| Ball::with_val(500, x).gamma();
        let power = Ball::with_val(500, 2).pow(&Ball::with_val(500, &total));
        let truth = (gamma(&p) * &gamma(&q) / &gamma(&total) * &power).mul_pow2(-1);
        let mass = jacobi_mass(&p, &q, bits).unwrap();
        assert!(
            mass.contains(&truth) && mass.accuracy() + 3 >= i64::from(bits),
            "{p}, {q}, {bits}"
        );
        // The tail is then larger than a last place.
        let short = |x: &Rational| ShortBall::new(&Ball::with_val(200, x)).unwrap();
        let halves = half_integral(short(&p), short(&q), bits % 8)
            + half_integral(short(&q), short(&p), 160);
        assert!(halves.mul_pow2(-1).to_ball(200).unwrap().contains(&truth), "{p}, {q}, {bits}");
    }
    assert!(jacobi_mass(&201.into(), &1.into(), 64).is_none());
}
