//! The constant `C` of the weight formula `w = C / (σ(x) y'(x)^2)`.

use rug::float::Constant::Log2;
use rug::{Assign, Integer, Rational};

use super::equation::{Equation, Shape};
use crate::Ball;
use crate::limbs::bit_length;
use crate::special::Special;

/// Factors are multiplied exactly up to this size, since a product of balls has a fixed cost.
const LEAST_BATCH_BITS: i64 = 1024;

/// Two logarithms of gamma cost about as much as the square of the precision, over this, factors.
const STIRLING_DIVISOR: u64 = 8;
/// Covers the whole part of a logarithm: 26 bits of the count, and those of a factor's length.
const LOGARITHM_BITS: u32 = 64;
/// The two logarithms cancel if the first factor has many more bits than the step.
const MOST_LEAD_BITS: i64 = 24;

/// `mantissa 2^exponent`: these products outgrow MPFR's exponents.
pub(super) struct Constant {
    pub mantissa: Ball,
    pub exponent: i64,
}

impl Constant {
    /// Encloses `q C`, for mass 1 and the normalisation of [`super::direct`].
    pub fn new(equation: &Equation, precision: i64) -> Self {
        let (n, q) = (equation.n, &equation.q);
        // At most 4n + 4 roundings add up.
        let precision = (precision + i64::from((4 * n + 4).ilog2()) + 1) as u32;
        let mut constant = Self { mantissa: Ball::one(precision), exponent: 0 };
        // Equal progressions, as in every even weight function, are multiplied out once.
        let mut firsts: Vec<_> = equation.ends.iter().flatten().chain([q]).collect();
        firsts.sort();
        for equal in firsts.chunk_by(|one, other| one == other) {
            constant.multiply_by_power(equal[0], q, n, equal.len());
        }
        match &equation.ends {
            [Some(left), Some(right)] => {
                let mut divisor = Self { mantissa: Ball::one(precision), exponent: 0 };
                divisor.multiply_by_progression(&Integer::from(left + right), q, n - 1);
                constant.mantissa = &constant.mantissa / &divisor.mantissa;
                constant.exponent += 2 * n as i64 - divisor.exponent;
            }
            [Some(_), None] => constant.multiply(q),
            _ => constant.exponent += n as i64 + 1,
        }
        constant
    }

    /// For an even weight function, encloses the one of `|y(0)|` and `|y'(0)|` that is not 0.
    ///
    /// There `p_k = -q qλ_(k+1) p_(k+2)`, and `qλ_k = (n - k) (-qτ' - (n + k - 1) qσ''/2)`.
    pub fn at_centre(equation: &Equation, precision: i64) -> Self {
        let (n, curvature) = (equation.n, &equation.sigma_curvature);
        // At most 2n + 4 roundings add up.
        let precision = (precision + i64::from((2 * n + 4).ilog2()) + 1) as u32;
        let mut size = Self { mantissa: Ball::one(precision), exponent: 0 };
        size.multiply_by_progression(&1.into(), &2.into(), n.div_ceil(2));
        let first = -(curvature.clone() * (n - n % 2) + &equation.tau_slope);
        size.multiply_by_progression(&first, &(curvature.clone() * -2), n.div_ceil(2));
        size.multiply_by_progression(&equation.q, &Integer::ZERO, n / 2);
        size
    }

    /// `|y|` at a finite left end, where `p_k = (k S' + T) p_(k+1)`. `cleared` is `q (exponent + 1)`.
    pub fn at_left_end(equation: &Equation, cleared: &Integer, precision: i64) -> Self {
        let precision = (precision + i64::from((equation.n + 4).ilog2()) + 1) as u32;
        let exponent = if equation.shape == Shape::Jacobi { equation.n as i64 } else { 0 };
        let mut size = Self { mantissa: Ball::one(precision), exponent };
        size.multiply_by_progression(cleared, &equation.q, equation.n);
        size
    }

    /// Multiplies by `first (first + step) (first + 2 step) …`, with `count` positive factors.
    fn multiply_by_progression(&mut self, first: &Integer, step: &Integer, count: usize) {
        self.multiply_by_power(first, step, count, 1);
    }

    /// Multiplies by such a product `power` times.
    fn multiply_by_power(&mut self, first: &Integer, step: &Integer, count: usize, power: usize) {
        // The denominator of a double is a long power of two.
        let zeros = Integer::from(first | step).find_one(0).unwrap_or(0);
        let [first, step] = &[first, step].map(|x| Integer::from(x >> zeros));
        self.exponent += i64::from(zeros) * (count * power) as i64;
        let is_long =
            count as u64 >= u64::from(self.mantissa.precision()).pow(2) / STIRLING_DIVISOR;
        if is_long && self.multiply_by_gammas(first, step, count, power).is_some() {
            return;
        }
        let batch = LEAST_BATCH_BITS.max(self.mantissa.precision().into());
        let mut exact = Integer::from(1);
        let mut include = |factor: &Integer| {
            exact *= factor;
            if bit_length(&exact) > batch {
                (0..power).for_each(|_| self.multiply(&exact));
                exact.assign(1);
            }
        };
        let mut factor = Integer::from(step * count) + first;
        if let (Some(_), Some(first), Some(step)) = (factor.to_u64(), first.to_u64(), step.to_u64())
        {
            // Most factors are small: gather as many as fit a word.
            let mut word = 1u64;
            for next in (0..count as u64).map(|k| first + k * step) {
                word = word.checked_mul(next).unwrap_or_else(|| {
                    factor.assign(word);
                    include(&factor);
                    next
                });
            }
            include(&word.into());
        } else {
            // The products of the k-th factors from both ends have constant second differences.
            let fall = step.clone().square() << 1u32;
            let mut rise = step.clone().square() * (count as i64 - 2);
            factor = (factor - step) * first;
            for _ in 0..count / 2 {
                include(&factor);
                factor += &rise;
                rise -= &fall;
            }
            if count % 2 == 1 {
                include(&(Integer::from(step * (count / 2)) + first));
            }
        }
        (0..power).for_each(|_| self.multiply(&exact));
    }

    /// The same in O(1), as `step^count Γ(z + count) / Γ(z)` with `z = first / step`.
    fn multiply_by_gammas(
        &mut self,
        first: &Integer,
        step: &Integer,
        count: usize,
        power: usize,
    ) -> Option<()> {
        let bits = self.mantissa.precision() + LOGARITHM_BITS;
        let times_count = |base: &Integer| Ball::with_val(bits, base).ln().mul_i64(count as i64);
        let logarithm = if step.is_zero() {
            times_count(first)
        } else {
            (bit_length(first) <= bit_length(step) + MOST_LEAD_BITS).then_some(())?;
            let z = Rational::from((first, step));
            let ln_gamma = |z: Rational| Special::LnGamma.real(&Ball::with_val(bits, z));
            times_count(step) + &ln_gamma(z.clone() + count) - &ln_gamma(z)
        };
        let (logarithm, ln_two) = (logarithm.mul_i64(power as i64), Ball::with_val(bits, Log2));
        let places = (&logarithm / &ln_two).mid().to_integer()?.to_i64()?;
        self.mantissa *= &(logarithm - &ln_two.mul_i64(places)).exp();
        self.exponent += places;
        Some(())
    }

    fn multiply(&mut self, factor: &Integer) {
        let product = self.mantissa.mul_integer(factor);
        let places = product.mid().get_exp().unwrap_or(0);
        self.mantissa = product.mul_pow2(-places);
        self.exponent += i64::from(places);
    }
}
