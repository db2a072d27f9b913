//! `y` and `y'` at a long point, from the explicit polynomial by rectangular splitting (Paterson
//! and Stockmeyer, 1973; Smith, 1989).
//!
//! Around a finite end, or around the centre of an even weight, the ratio of successive
//! coefficients is a short fraction. So `N` terms need only O(sqrt(N)) long products.

use rug::Integer;

use super::equation::{Equation, Shape};
use super::jet::Jet;
use super::local::LocalEquation;
use crate::ball::Fixed;
use crate::limbs::{bit_length, lower, upper};
use crate::{Ball, Magnitude};

/// The factor and the divisor of a chunk fit one limb, for which GMP has its fastest loops.
const CHUNK_BITS: i64 = 64;

/// One step of Horner's rule over a few terms: `sum = (factor sum + Σ weight_i z^i) / divisor`.
struct Chunk {
    lowest_power: usize,
    weights: Vec<Integer>,
    factor: Integer,
    divisor: Integer,
}

/// `first x^odd Σ c_k z^k` with `c_0 = 1`.
struct Series {
    first: Integer,
    odd: bool,
    /// Highest powers first. No chunk reaches over a multiple of the block length.
    chunks: Vec<Chunk>,
}

impl Series {
    /// From the ratios `c_(k+1) / c_k`.
    fn new(first: Integer, odd: bool, ratios: &[(Integer, Integer)], block: usize) -> Self {
        let mut chunks: Vec<Chunk> = Vec::new();
        let last = (Integer::new(), Integer::from(1));
        for (k, (numerator, denominator)) in ratios.iter().chain([&last]).enumerate() {
            let fits = |chunk: &Chunk| {
                let sizes = [(&chunk.factor, numerator), (&chunk.divisor, denominator)];
                sizes
                    .iter()
                    .all(|(product, next)| bit_length(product) + bit_length(next) <= CHUNK_BITS)
            };
            match chunks.last_mut() {
                Some(chunk) if k % block != 0 && fits(chunk) => {
                    chunk.weights.push(chunk.factor.clone());
                    chunk.weights.iter_mut().for_each(|weight| *weight *= denominator);
                    chunk.factor *= numerator;
                    chunk.divisor *= denominator;
                }
                _ => chunks.push(Chunk {
                    lowest_power: k % block,
                    weights: vec![denominator.clone()],
                    factor: numerator.clone(),
                    divisor: denominator.clone(),
                }),
            }
        }
        chunks.reverse();
        Self { first, odd, chunks }
    }

    fn evaluate(&self, x: &Ball, powers: &Powers) -> Option<Ball> {
        let (block, precision) = (powers.fixed.len(), x.precision());
        let (mut sum, scale) = (Fixed::ZERO, i64::from(precision));
        for chunk in &self.chunks {
            if chunk.lowest_power + chunk.weights.len() == block && chunk.factor != 0 {
                sum = Fixed::new(&(sum.to_ball(scale, precision) * &powers.highest), scale)?;
            }
            sum.count *= &chunk.factor;
            sum.error *= upper(&chunk.factor);
            for (weight, power) in chunk.weights.iter().zip(&powers.fixed[chunk.lowest_power..]) {
                sum.count += weight * &power.count;
                sum.error += upper(weight) * power.error;
            }
            sum.count /= &chunk.divisor;
            sum.error = sum.error / lower(&chunk.divisor) + Magnitude::ONE;
        }
        let sum = sum.to_ball(scale, precision);
        Some(if self.odd { sum * x } else { sum }.mul_integer(&self.first))
    }
}

struct Powers {
    /// `z^0` to `z^(block - 1)`, over `2^precision`.
    fixed: Vec<Fixed>,
    /// `z^block`
    highest: Ball,
}

impl Powers {
    fn new(z: Ball, block: usize) -> Option<Self> {
        let precision = z.precision();
        let mut powers = vec![Ball::one(precision), z];
        for k in 2..=block {
            let next =
                if k % 2 == 0 { powers[k / 2].square() } else { &powers[k - 1] * &powers[1] };
            powers.push(next);
        }
        let highest = powers.pop()?;
        let fixed = powers.iter().map(|power| Fixed::new(power, precision.into()));
        Some(Self { fixed: fixed.collect::<Option<_>>()?, highest })
    }
}

/// `y` and `y'` in powers of `z = (x - origin)^stride`.
struct Expansion {
    origin: i32,
    stride: usize,
    block: usize,
    value: Series,
    slope: Series,
}

impl Expansion {
    /// Around a finite end, where `(k+1) (k σ' + τ) a_(k+1) = -λ_k a_k`.
    fn at_end(equation: &Equation, origin: i32) -> Self {
        let tau = Integer::from(&equation.tau_slope * origin) + &equation.tau_origin;
        let sigma_slope = equation.q.clone() * if origin == 0 { 1 } else { -2 * origin };
        let factor = |k: usize| -(Integer::from(&sigma_slope * k) + &tau);
        let first = (0..equation.n).map(factor).product();
        Self::new(equation, origin, 1, first, &|k| factor(k) * (k + 1))
    }

    /// Around the centre of an even weight, where `(k+1) (k+2) a_(k+2) = -λ_k a_k`.
    fn at_centre(equation: &Equation) -> Self {
        let parity = equation.n % 2;
        let factor = |k: usize| -equation.lambda_of_derivative(k + 1) * &equation.q;
        let product: Integer = (parity..equation.n).step_by(2).map(factor).product();
        let first = if parity == 1 { product * &equation.lambda } else { product };
        Self::new(equation, 0, 2, first, &|k| -equation.q.clone() * (k + 1) * (k + 2))
    }

    /// For `a_(k+stride) / a_k = qλ_k / divisor(k)`, from the `first` coefficient that is not zero.
    fn new(
        equation: &Equation,
        origin: i32,
        stride: usize,
        first: Integer,
        divisor: &dyn Fn(usize) -> Integer,
    ) -> Self {
        let (n, lowest) = (equation.n, equation.n % stride);
        // Balances the powers against the two series' products by the highest power.
        let block = (2 * n / stride).isqrt().max(1);
        let ratios = |from: usize, differentiate: bool| -> Vec<_> {
            let ratio = |k: usize| {
                let (up, down) = if differentiate { (k + stride, k) } else { (1, 1) };
                let ratio = (equation.lambda_of_derivative(k) * up, divisor(k) * down);
                rug::Rational::from(ratio).into_numer_denom()
            };
            (from..n).step_by(stride).map(ratio).collect()
        };
        let slope = if lowest == 1 {
            Series::new(first.clone(), false, &ratios(1, true), block)
        } else {
            let first = (Integer::from(&first * &equation.lambda) * stride) / divisor(0);
            Series::new(first, stride == 2, &ratios(stride, true), block)
        };
        let value = Series::new(first, lowest == 1, &ratios(lowest, false), block);
        Self { origin, stride, block, value, slope }
    }

    fn evaluate(&self, local: &LocalEquation, precision: u32) -> Option<[Ball; 2]> {
        let scale = i32::try_from(local.point.scale).ok()?;
        let offset = &local.point.mantissa - (Integer::from(self.origin) << scale);
        let x = Ball::with_val(precision, &offset).mul_pow2(-scale);
        let z = if self.stride == 2 { x.square() } else { x.clone() };
        let powers = Powers::new(z, self.block)?;
        let slope = self.slope.evaluate(&x, &powers)?.mul_pow2(i32::try_from(local.unit).ok()?);
        Some([self.value.evaluate(&x, &powers)?, slope])
    }
}

/// The expansions made so far, and what the last evaluation taught.
#[derive(Default)]
pub(super) struct Explicit {
    /// For negative and for positive points.
    expansions: [Option<Expansion>; 2],
    /// The bits that cancel in the sums.
    cancellation: i64,
}

impl Explicit {
    /// Sets the jet of `y` at `local.point`, with an error near the last of `precision` bits.
    pub fn evaluate(
        &mut self,
        equation: &Equation,
        local: &LocalEquation,
        precision: i64,
        jet: &mut Jet,
    ) -> Option<()> {
        /// The cancellation changes by less from one root to the next, as a rule.
        const MARGIN: i64 = 32;
        /// Enough doublings for any cancellation that fits in memory.
        const MOST_TRIES: usize = 24;
        let positive = local.point.mantissa.is_positive();
        let expansion =
            self.expansions[usize::from(positive)].get_or_insert_with(|| match equation.shape {
                _ if equation.is_even() => Expansion::at_centre(equation),
                Shape::Jacobi => Expansion::at_end(equation, if positive { 1 } else { -1 }),
                _ => Expansion::at_end(equation, 0),
            });
        for _ in 0..MOST_TRIES {
            let working = precision + self.cancellation + MARGIN;
            let [value, slope] = expansion.evaluate(local, i32::try_from(working).ok()? as u32)?;
            let radius = value.radius().max(slope.radius());
            let size = value.abs_lower().max(slope.abs_lower());
            radius.is_finite().then_some(())?;
            let Some(size_bits) = size.exponent() else {
                self.cancellation += working;
                continue;
            };
            let accuracy = radius.exponent().map_or(working, |bits| size_bits - bits);
            self.cancellation = (working - accuracy).max(0);
            if accuracy >= precision {
                jet.exponent = size_bits - precision;
                jet.unit = local.unit;
                let value = Fixed::new(&value, -jet.exponent)?;
                let slope = Fixed::new(&slope, -jet.exponent)?;
                jet.error = value.error.max(slope.error);
                (jet.value, jet.slope) = (value.count, slope.count);
                return Some(());
            }
        }
        None
    }
}
