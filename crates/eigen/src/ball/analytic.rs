//! Elementary functions of complex balls, on their principal branches.
//!
//! A finite result proves that the function is analytic on the whole rectangle. One that is not
//! finite means that a pole or a branch cut may lie inside, or that the value overflows.

use rug::Float;

use super::wide::NARROW_BITS;
use super::{Ball, ComplexBall, Magnitude};

#[doc(hidden)]
impl ComplexBall {
    /// Nothing is known.
    pub fn whole_plane(precision: u32) -> Self {
        Self::new(Ball::whole_line(precision), Ball::whole_line(precision))
    }

    /// `i self`.
    pub fn times_i(&self) -> Self {
        Self::new(-&self.im, self.re.clone())
    }

    /// `self * 2^shift`.
    pub fn mul_pow2(&self, shift: i32) -> Self {
        Self::new(self.re.mul_pow2(shift), self.im.mul_pow2(shift))
    }

    /// Whether the radius is small beside the modulus.
    pub fn is_narrow(&self) -> bool {
        self.radius().mul_pow2(NARROW_BITS) <= self.abs_lower()
    }

    /// The product, tighter than `*` if both factors are wide.
    pub fn times(&self, other: &Self) -> Self {
        let (a, b, c, d) = (&self.re, &self.im, &other.re, &other.im);
        if !self.is_finite() || !other.is_finite() {
            return Self::whole_plane(self.precision());
        }
        match (self.is_real(), other.is_real()) {
            (true, true) => a.times(c).into(),
            (true, false) => Self::new(a.times(c), a.times(d)),
            (false, true) => Self::new(a.times(c), b.times(c)),
            _ => Self::new(a.times(c) - &b.times(d), a.times(d) + &b.times(c)),
        }
    }

    /// The reciprocal. Unlike [`recip`](Self::recip), it is finite whenever zero lies outside.
    pub fn reciprocal(&self) -> Self {
        if self.may_be_zero() {
            Self::whole_plane(self.precision())
        } else if self.is_real() {
            self.re.monotone(Ball::recip).into()
        } else if self.is_narrow() {
            self.recip()
        } else if self.re.is_negative() {
            -&(-&(-self).ln()).exp()
        } else {
            (-&self.ln()).exp()
        }
    }

    /// The exponential.
    pub fn exp(&self) -> Self {
        let modulus = self.re.monotone(Ball::exp);
        if self.is_real() {
            return modulus.into();
        }
        let (sin, cos) = self.im.sin_cos_range();
        Self::new(modulus.times(&cos), modulus.times(&sin))
    }

    /// The logarithm, cut along the real numbers up to 0.
    pub fn ln(&self) -> Self {
        let precision = self.precision();
        let may_meet_the_cut = self.im.may_be_zero() && !self.re.is_positive();
        if may_meet_the_cut || !self.is_finite() {
            return Self::whole_plane(precision);
        }
        if self.is_real() {
            return self.re.monotone(Ball::ln).into();
        }
        let argument = |x: &Float, y: &Float| Ball::with_val(precision, y.atan2_ref(x));
        if self.is_narrow() {
            // The argument's gradient has length 1 / |z|.
            let turn = argument(self.re.mid(), self.im.mid());
            let turn = turn.widened(self.radius() / self.abs_lower());
            return Self::new(self.norm().ln().mul_pow2(-1), turn);
        }
        let ln = |size: Float| Ball::with_val(precision, size).ln();
        // `to_float` rounds up beyond MPFR's range, which a lower bound must not.
        if self.abs_lower() < Magnitude::pow2(rug::float::exp_min().into()) {
            return Self::whole_plane(precision);
        }
        let size = ln(self.abs_lower().to_float()).union(&ln(self.abs_upper().to_float()));
        // Seen from outside, a rectangle lies between the rays through two of its corners.
        let ([a, b], [c, d]) = [&self.re, &self.im].map(|x| [x.lower(), x.upper()]).into();
        if a <= 0 && c <= 0 && d >= 0 {
            return Self::whole_plane(precision);
        }
        let side = |x: &Float| argument(x, &c).union(&argument(x, &d));
        Self::new(size, side(&a).union(&side(&b)))
    }

    /// The square root, cut like the logarithm.
    pub fn sqrt(&self) -> Self {
        if self.is_real() && self.re.is_positive() {
            return self.re.monotone(Ball::sqrt).into();
        }
        self.ln().mul_pow2(-1).exp()
    }

    /// `self^power`, cut like the logarithm.
    pub fn pow(&self, power: &Self) -> Self {
        self.ln().times(power).exp()
    }

    /// The sine and the cosine.
    pub fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.re.sin_cos_range();
        if self.is_real() {
            return (sin.into(), cos.into());
        }
        let (sinh, cosh) = (self.im.monotone(Ball::sinh), self.im.even_monotone(Ball::cosh));
        (
            Self::new(sin.times(&cosh), cos.times(&sinh)),
            Self::new(cos.times(&cosh), -sin.times(&sinh)),
        )
    }

    /// The sine.
    pub fn sin(&self) -> Self {
        self.sin_cos().0
    }

    /// The cosine.
    pub fn cos(&self) -> Self {
        self.sin_cos().1
    }

    /// The hyperbolic sine.
    pub fn sinh(&self) -> Self {
        -&self.times_i().sin().times_i()
    }

    /// The hyperbolic cosine.
    pub fn cosh(&self) -> Self {
        self.times_i().cos()
    }

    /// The inverse tangent, cut along the imaginary axis from `i` and `-i` outwards.
    pub fn atan(&self) -> Self {
        if self.is_real() {
            return self.re.monotone(Ball::atan).into();
        }
        let (one, turned) = (Self::one(self.precision()), self.times_i());
        (&(&one - &turned).ln() - &(&one + &turned).ln()).times_i().mul_pow2(-1)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use rug::Complex;

    use super::*;
    use crate::test_scale::rounds;

    fn random_ball(rng: &mut Rng, precision: u32) -> Ball {
        let mid = if rng.u8(..5) == 0 { 0.0 } else { (rng.f64() - 0.5) * 12.0 };
        let radius = match rng.u8(..4) {
            0 => Magnitude::ZERO,
            _ => Magnitude::from_u64(rng.u64(1..256)).mul_pow2(-rng.i64(6..18)),
        };
        Ball::new(Float::with_val(precision, mid), radius)
    }

    fn point_of(ball: &Ball, rng: &mut Rng) -> Float {
        let offset = if rng.bool() { f64::from(rng.i8(-1..=1)) } else { 2.0 * rng.f64() - 1.0 };
        Float::with_val(300, ball.radius().to_float()) * offset + ball.mid()
    }

    type Pair = (&'static str, fn(&ComplexBall) -> ComplexBall, fn(Complex) -> Complex);
    const FUNCTIONS: [Pair; 10] = [
        ("exp", ComplexBall::exp, Complex::exp),
        ("ln", ComplexBall::ln, Complex::ln),
        ("sqrt", ComplexBall::sqrt, Complex::sqrt),
        ("sin", ComplexBall::sin, Complex::sin),
        ("cos", ComplexBall::cos, Complex::cos),
        ("sinh", ComplexBall::sinh, Complex::sinh),
        ("cosh", ComplexBall::cosh, Complex::cosh),
        ("atan", ComplexBall::atan, Complex::atan),
        ("reciprocal", ComplexBall::reciprocal, Complex::recip),
        ("square", |z| z.times(z), Complex::square),
    ];

    #[test]
    fn the_balls_hold_the_values_of_mpc() {
        let mut rng = Rng::with_seed(1);
        let mut finite = 0;
        for _ in 0..rounds(600) {
            let precision = rng.u32(4..80);
            let [re, im] = [(); 2].map(|()| random_ball(&mut rng, precision));
            let point = Complex::with_val(300, (point_of(&re, &mut rng), point_of(&im, &mut rng)));
            let ball = ComplexBall::new(re, im);
            for (name, enclose, exact) in FUNCTIONS {
                let (found, value) = (enclose(&ball), ComplexBall::exact(exact(point.clone())));
                let value = value.widened(Magnitude::pow2(-250));
                assert!(found.overlaps(&value), "{name} of {ball:?}: {found:?}, {value:?}");
                finite += usize::from(found.is_finite());
                if ball.radius().is_zero() && found.is_finite() && precision > 20 {
                    let allowed = (found.abs_upper() + Magnitude::ONE).mul_pow2(-12);
                    assert!(found.radius() < allowed, "{name} of {ball:?}: {found:?}");
                }
            }
        }
        assert!(finite > rounds(600) * 9);
    }

    /// A ball that has `at` for its midpoint or for one of its ends, before it is rounded.
    fn touching(at: i32, rng: &mut Rng, precision: u32) -> Ball {
        let radius = Magnitude::from_u64(rng.u64(0..8)).mul_pow2(-rng.i64(0..24));
        let mid = Float::with_val(64, radius.to_float()) * rng.i32(-1..=1) + at;
        Ball::new(mid, radius).rounded_to(precision)
    }

    #[test]
    fn a_rectangle_that_only_touches_a_cut_or_a_pole_is_reported() {
        let mut rng = Rng::with_seed(2);
        for _ in 0..rounds(1000) {
            let (precision, at) = (rng.u32(2..60), rng.i32(0..4));
            let [left, zero, other_zero, beyond_one] =
                [-at, 0, 0, at + 1].map(|at| touching(at, &mut rng, precision));
            let z = ComplexBall::new(left, zero.clone());
            for found in [z.ln(), z.sqrt(), z.pow(&ComplexBall::zero(precision))] {
                assert!(!found.is_finite(), "{z:?}");
            }
            let z = ComplexBall::new(zero.clone(), beyond_one);
            assert!(!z.atan().is_finite() && !z.conj().atan().is_finite(), "{z:?}");
            let z = ComplexBall::new(zero, other_zero);
            assert!(!z.reciprocal().is_finite() && !z.powi(-2).is_finite(), "{z:?}");
        }
    }

    #[test]
    fn cuts_and_poles_are_reported() {
        let near = |re: i32, im: i32| {
            ComplexBall::exact(Complex::with_val(64, (re, im))).widened(Magnitude::pow2(-20))
        };
        assert!(!near(-3, 0).ln().is_finite() && !near(-3, 0).sqrt().is_finite());
        assert!(!near(0, 0).reciprocal().is_finite() && !near(0, 0).sqrt().is_finite());
        assert!(!near(0, 1).atan().is_finite() && !near(0, -5).atan().is_finite());
        assert!(near(-3, 1).ln().is_finite() && near(1, 5).atan().is_finite());
    }
}
