//! Elementary functions of real balls: MPFR's correctly rounded value at the midpoint, widened by
//! the radius times a bound on the derivative over the ball.

use rug::Float;
use rug::float::Round;

use super::{Ball, Magnitude};

/// Reducing an argument with this many bits of pi is quick, whatever the precision asked for.
const CHEAP_REDUCTION_BITS: i64 = 65536;

impl Ball {
    /// Widens `at_mid`, the function at the midpoint, by the mean value theorem.
    pub(super) fn with_slope(&self, at_mid: Ball, slope: impl FnOnce(&Ball) -> Magnitude) -> Ball {
        if self.is_exact() {
            return at_mid;
        }
        if !self.is_finite() {
            return Ball::whole_line(self.precision());
        }
        let spread = self.radius * slope(&at_mid);
        at_mid.widened(spread)
    }

    /// At least `e^radius`.
    fn radius_growth(&self) -> Magnitude {
        if self.radius <= Magnitude::ONE {
            // e^r <= 1 + 2r on [0, 1], by convexity.
            return Magnitude::ONE + self.radius.mul_pow2(1);
        }
        Magnitude::from_float(
            &Float::with_val_round(32, self.radius.to_float().exp_ref(), Round::Up).0,
        )
    }

    /// At most `1 - x^2` on the ball; zero if it reaches outside (-1, 1).
    fn one_minus_square(&self) -> Magnitude {
        let one = Ball::one(self.precision());
        let value = (&one - self) * &(&one + self);
        if value.is_positive() { value.abs_lower() } else { Magnitude::ZERO }
    }

    /// At most `x` on the ball; zero unless it is positive.
    pub(super) fn positive_lower(&self) -> Magnitude {
        if self.is_positive() { self.abs_lower() } else { Magnitude::ZERO }
    }

    /// The square root.
    pub fn sqrt(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.sqrt_ref());
        self.with_slope(at_mid, |_| Magnitude::pow2(-1) / self.positive_lower().sqrt_down())
    }

    /// The exponential.
    pub fn exp(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.exp_ref());
        self.with_slope(at_mid, |value| value.abs_upper() * self.radius_growth())
    }

    /// The natural logarithm.
    pub fn ln(&self) -> Ball {
        // MPFR keeps this constant, but would work the logarithm out anew.
        let at_mid = match self.mid == 2 {
            true => Ball::with_val(self.precision(), rug::float::Constant::Log2),
            false => Ball::with_val(self.precision(), self.mid.ln_ref()),
        };
        self.with_slope(at_mid, |_| Magnitude::ONE / self.positive_lower())
    }

    /// The real cube root.
    #[doc(hidden)]
    pub fn cbrt(&self) -> Ball {
        let at = |x: &Float| Ball::with_val(self.precision(), x.cbrt_ref());
        if self.is_exact() { at(&self.mid) } else { at(&self.lower()).union(&at(&self.upper())) }
    }

    /// `exp(self) - 1`.
    #[doc(hidden)]
    pub fn expm1(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.exp_m1_ref());
        self.with_slope(at_mid, |_| self.rounded_to(64).exp().abs_upper())
    }

    /// `ln(1 + self)`.
    #[doc(hidden)]
    pub fn log1p(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.ln_1p_ref());
        self.with_slope(at_mid, |_| Magnitude::ONE / (self + &Ball::one(2)).positive_lower())
    }

    /// `self^power` for a positive base, or for a base that is exactly zero and a positive power.
    pub fn pow(&self, power: &Ball) -> Ball {
        let precision = self.precision().max(power.precision());
        if self.is_zero() && power.is_positive() {
            return Ball::zero(precision);
        }
        (self.rounded_to(precision).ln() * power).exp()
    }

    /// Whether reducing the midpoint by multiples of pi would cost far more than the precision
    /// asked for; MPFR would then work with as many bits as the exponent is large.
    fn is_beyond_reduction(&self) -> bool {
        let limit = CHEAP_REDUCTION_BITS + 4 * i64::from(self.precision());
        self.mid.get_exp().is_some_and(|exponent| i64::from(exponent) > limit)
    }

    /// The sine.
    pub fn sin(&self) -> Ball {
        if self.is_beyond_reduction() {
            return Ball::zero(self.precision()).widened(Magnitude::ONE);
        }
        self.with_slope(Ball::with_val(self.precision(), self.mid.sin_ref()), |_| Magnitude::ONE)
    }

    /// The cosine.
    pub fn cos(&self) -> Ball {
        if self.is_beyond_reduction() {
            return Ball::zero(self.precision()).widened(Magnitude::ONE);
        }
        self.with_slope(Ball::with_val(self.precision(), self.mid.cos_ref()), |_| Magnitude::ONE)
    }

    /// The hyperbolic sine.
    pub fn sinh(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.sinh_ref());
        // cosh(x) <= cosh(mid) e^radius <= (1 + |sinh(mid)|) e^radius
        self.with_slope(at_mid, |value| (Magnitude::ONE + value.abs_upper()) * self.radius_growth())
    }

    /// The hyperbolic cosine.
    pub fn cosh(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.cosh_ref());
        // |sinh(x)| <= cosh(x) <= cosh(mid) e^radius
        self.with_slope(at_mid, |value| value.abs_upper() * self.radius_growth())
    }

    /// The hyperbolic tangent.
    pub fn tanh(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.tanh_ref());
        self.with_slope(at_mid, |_| self.arctangent_slope())
    }

    /// `1 / (1 + x^2)`, which also bounds `sech(x)^2` since `cosh(x)^2 >= 1 + x^2`.
    fn arctangent_slope(&self) -> Magnitude {
        let least = self.abs_lower();
        Magnitude::ONE / Magnitude::ONE.add_down(least.mul_down(least))
    }

    /// The inverse tangent.
    pub fn atan(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.atan_ref());
        self.with_slope(at_mid, |_| self.arctangent_slope())
    }

    /// The inverse sine.
    pub fn asin(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.asin_ref());
        self.with_slope(at_mid, |_| Magnitude::ONE / self.one_minus_square().sqrt_down())
    }

    /// The inverse cosine.
    pub fn acos(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.acos_ref());
        self.with_slope(at_mid, |_| Magnitude::ONE / self.one_minus_square().sqrt_down())
    }

    /// The inverse hyperbolic sine.
    pub fn asinh(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.asinh_ref());
        self.with_slope(at_mid, |_| self.arctangent_slope().sqrt())
    }

    /// The inverse hyperbolic cosine.
    pub fn acosh(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.acosh_ref());
        self.with_slope(at_mid, |_| {
            let above_one = (self - &Ball::one(self.precision())).positive_lower();
            // x^2 - 1 = (x - 1) ((x - 1) + 2)
            Magnitude::ONE / above_one.mul_down(above_one.add_down(Magnitude::pow2(1))).sqrt_down()
        })
    }

    /// The inverse hyperbolic tangent.
    pub fn atanh(&self) -> Ball {
        let at_mid = Ball::with_val(self.precision(), self.mid.atanh_ref());
        self.with_slope(at_mid, |_| Magnitude::ONE / self.one_minus_square())
    }
}
