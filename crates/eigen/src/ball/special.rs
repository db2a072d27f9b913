//! Gamma, error and zeta functions of real balls.

use rug::{Complete, Float, Integer, Rational};

use super::{Ball, Magnitude};
use crate::special::gamma::gamma_of_fraction;

/// The series for gamma is used for `0 < a <= 64`, with denominators of at most this many bits,
/// from this precision on: MPFR's Stirling series needs Bernoulli numbers, which take minutes at
/// 10,000 digits.
const SERIES_ARGUMENT: u32 = 64;
const SERIES_DENOMINATOR_BITS: u32 = 256;
const SERIES_PRECISION: u32 = 1000;

impl Ball {
    /// At least `|psi(x)|` on a positive ball, from `ln x - 1/x < psi(x) < ln x`.
    fn digamma_bound(&self) -> Magnitude {
        self.rounded_to(64).ln().abs_upper() + Magnitude::ONE / self.positive_lower()
    }

    /// The logarithm of gamma, for a positive ball.
    pub fn ln_gamma(&self) -> Ball {
        if !self.is_positive() {
            return Ball::whole_line(self.precision());
        }
        let at_mid = Ball::with_val(self.precision(), self.mid.ln_gamma_ref());
        self.with_slope(at_mid, |_| self.digamma_bound())
    }

    /// The gamma function.
    pub fn gamma(&self) -> Ball {
        let precision = self.precision();
        if self.is_negative() {
            let pi = Ball::pi(precision);
            return &pi / &((&pi * self).sin() * &(Ball::one(precision) - self).gamma());
        }
        if !self.is_positive() {
            return Ball::whole_line(precision);
        }
        let at_mid = Ball::with_val(precision, self.mid.gamma_ref());
        if self.is_exact() {
            return at_mid;
        }
        // |ln gamma(x) - ln gamma(mid)| <= radius * max |psi|
        at_mid * &Ball::zero(precision).widened(self.radius * self.digamma_bound()).exp()
    }

    /// The gamma function of a rational, which is far quicker than [`gamma`](Self::gamma).
    pub fn gamma_of_rational(precision: u32, a: &Rational) -> Ball {
        let suits_series = *a > 0
            && *a <= SERIES_ARGUMENT
            && a.denom().significant_bits() <= SERIES_DENOMINATOR_BITS;
        if !suits_series || a.is_integer() {
            Ball::with_val(precision, a).gamma()
        } else if precision >= SERIES_PRECISION {
            gamma_by_series(precision, a)
        } else {
            gamma_of_fraction(a, precision)
        }
    }

    /// At least `|erf'| = 2 exp(-x^2) / sqrt(pi)` on the ball.
    fn erf_slope(&self) -> Magnitude {
        let least = self.abs_lower().min(Magnitude::pow2(20));
        if least < Magnitude::ONE {
            return Magnitude::pow2(1);
        }
        (-Ball::with_val(64, least.to_float()).square()).exp().abs_upper().mul_pow2(1)
    }

    /// The error function.
    pub fn erf(&self) -> Ball {
        self.with_slope(Ball::with_val(self.precision(), self.mid.erf_ref()), |_| self.erf_slope())
    }

    /// The complementary error function.
    pub fn erfc(&self) -> Ball {
        self.with_slope(Ball::with_val(self.precision(), self.mid.erfc_ref()), |_| self.erf_slope())
    }

    /// Riemann's zeta function at an integer of 2 or more.
    pub fn zeta(precision: u32, s: u32) -> Ball {
        Ball::with_val(precision, Float::zeta_u(s))
    }

    /// Dirichlet's beta function, the sum of `(-1)^k / (2k+1)^s`, at a positive integer.
    pub fn dirichlet_beta(precision: u32, s: u32) -> Ball {
        if s == 0 {
            return Ball::whole_line(precision);
        }
        let term = |k: u64, working| Ball::with_val(working, 2 * k + 1).powi(-i64::from(s));
        alternating_sums(precision, 1, |k| 2 * k + 1, term).swap_remove(0)
    }

    /// Dirichlet's beta function at this positive ball, and at it plus 1, 2, ...: `count` values.
    #[doc(hidden)]
    pub fn dirichlet_beta_run(&self, count: usize) -> Vec<Ball> {
        self.alternating_run(count, |k| 2 * k + 1)
    }

    /// Likewise Riemann's zeta function, which is the alternating series over `1 - 2^(1-s)`.
    #[doc(hidden)]
    pub fn zeta_run(&self, count: usize) -> Vec<Ball> {
        let one = Ball::one(self.precision());
        let power = one.mul_pow2(1).pow(&(&one - self));
        let sums = self.alternating_run(count, |k| k + 1).into_iter();
        sums.zip(0..).map(|(sum, j)| sum / &(&one - &power.mul_pow2(-j))).collect()
    }

    fn alternating_run(&self, count: usize, base: fn(u64) -> u64) -> Vec<Ball> {
        if !self.is_positive() {
            return vec![Ball::whole_line(self.precision()); count];
        }
        let exponent = -self;
        let term = |k: u64, working| Ball::with_val(working, base(k)).pow(&exponent);
        alternating_sums(self.precision(), count, base, term)
    }
}

/// The sums over `k` of `(-1)^k base(k)^-(s + j)`, for `j` below `count`. `term(k, bits)` is
/// `base(k)^-s` for some `s > 0`, and `base` is linear and rises from 1.
fn alternating_sums(
    precision: u32,
    count: usize,
    base: fn(u64) -> u64,
    term: impl Fn(u64, u32) -> Ball,
) -> Vec<Ball> {
    // The terms are moments of a positive measure of mass 1 on [0, 1], so weighting them with the
    // coefficients of T_n(1 - 2x) leaves an error of at most 1 / T_n(3)
    // (Cohen, Rodriguez Villegas and Zagier 2000). T_n(3) gains 2.54 bits for each term.
    let n = u64::from(precision) * 2 / 5 + 2;
    let working = precision + 32;
    let (mut coefficient, mut tail) = (Integer::from(1), Integer::new());
    let mut sums = vec![Ball::zero(working); count];
    // Downwards from the leading coefficient, 2^(2n-1) in absolute value.
    coefficient <<= (2 * n - 1) as u32;
    for k in (0..n).rev() {
        tail += &coefficient;
        let mut weighted = term(k, working).mul_integer(&tail);
        if k % 2 == 1 {
            weighted = -weighted;
        }
        for sum in &mut sums {
            *sum += &weighted;
            weighted = weighted.div_i64(base(k) as i64);
        }
        coefficient *= (2 * k + 1) * (k + 1);
        coefficient.div_exact_mut(&Integer::from(2 * (n + k) * (n - k)));
    }
    let at_three = Ball::with_val(working, tail + coefficient);
    let error = Magnitude::ONE / at_three.abs_lower();
    sums.into_iter().map(|sum| (sum / &at_three).widened(error).rounded_to(precision)).collect()
}

/// `gamma(a) = N^a e^-N sum_k N^k / (a (a+1) .. (a+k)) + integral from N to infinity`.
pub(super) fn gamma_by_series(precision: u32, a: &Rational) -> Ball {
    // e^-N N^a is below 2^-precision, and the terms have fallen by e^-N again after 3N of them.
    gamma_cut_at(u64::from(precision) * 7 / 10 + 20 * u64::from(SERIES_ARGUMENT), precision, a)
}

/// That formula for `N = cut >= 2a`.
pub(super) fn gamma_cut_at(cut: u64, precision: u32, a: &Rational) -> Ball {
    let working = precision + 64;
    let terms = 3 * cut;
    let (numerator, denominator, partial) = split_series(a, cut, 1, terms + 1);
    let denominator = Ball::with_val(working, denominator);
    let last = Ball::with_val(working, numerator) / &denominator;
    // Later terms fall by N / (a + k) < 1/2 each, so together they are below the last one.
    let sum = (Ball::with_val(working, partial) / &denominator + &Ball::one(working))
        .widened(last.abs_upper());
    let (a, cut) = (Ball::with_val(working, a), Ball::with_val(working, cut));
    let factor = (cut.ln() * &a - &cut).exp();
    // For N >= 2a, t^(a-1) e^(-t/2) falls beyond N, so the integral is below 2 N^(a-1) e^-N.
    let integral = factor.abs_upper();
    (sum * &factor / &a).widened(integral).rounded_to(precision)
}

/// Binary splitting over `k` in `from..to` of the ratios `N / (a + k)`: their product is the first
/// result over the second, and the sum of their running products the third over the second.
fn split_series(a: &Rational, cut: u64, from: u64, to: u64) -> (Integer, Integer, Integer) {
    if to - from == 1 {
        let numerator = (a.denom() * cut).complete();
        return (numerator.clone(), (a.denom() * from).complete() + a.numer(), numerator);
    }
    let middle = from.midpoint(to);
    let (p1, q1, t1) = split_series(a, cut, from, middle);
    let (p2, q2, t2) = split_series(a, cut, middle, to);
    crate::interrupt::checkpoint();
    let partial = t1 * &q2 + t2 * &p1;
    (p1 * p2, q1 * q2, partial)
}
