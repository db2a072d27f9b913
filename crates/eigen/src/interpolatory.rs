//! Interpolatory rules on [-1, 1] at Chebyshev or evenly spaced nodes, from moments, in O(n^2).
//!
//! At Chebyshev nodes the weights are a discrete cosine or sine transform of the modified moments
//! (Fejér 1933, Clenshaw and Curtis 1960; for any weight, Sloan and Smith 1978). At evenly spaced
//! ones they follow from Newton's forward differences. Each step is an identity in balls.

use rayon::prelude::*;
use rug::Rational;

use crate::ball::Fixed;
use crate::interrupt::checkpoint;
use crate::recurrence::recentre;
use crate::{Ball, Magnitude};

/// Passes over the long sums of a Newton-Cotes rule go together, while their entries are in the cache.
const PASSES_AT_ONCE: usize = 12;

/// Where the nodes lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// `cos(j pi / (n - 1))`, for n of 2 or more.
    Extrema,
    /// The zeros of `T_n`.
    FirstKind,
    /// The zeros of `U_n`.
    SecondKind,
    /// For n of 2 or more, the ends included.
    Even,
}

impl Spacing {
    /// Node j from the left is `-cos(pi m / (2 d))`, for this `[m, d]`.
    fn angle(self, n: usize, j: usize) -> [usize; 2] {
        match self {
            Self::Extrema | Self::Even => [2 * j, n - 1],
            Self::FirstKind => [2 * j + 1, n],
            Self::SecondKind => [2 * j + 2, n + 1],
        }
    }

    /// Node j from the left, if it is rational.
    pub fn rational_node(self, n: usize, j: usize) -> Option<Rational> {
        let [m, d] = self.angle(n, j);
        match self {
            Self::Even => Some(Rational::from((m, d)) - 1u8),
            _ => rational_cosine(&Rational::from((m, 2 * d))).map(|cosine| -cosine),
        }
    }

    /// The bits that cancel for each node between the moments and the weights.
    pub fn loss_per_node(self) -> f64 {
        match self {
            // The falling factorials cancel by a factor 2 a degree, and so do the differences.
            Self::Even => 2.05,
            // The coefficients of U_k sum to about (1 + sqrt 2)^k in modulus.
            _ => 1.28,
        }
    }

    /// The ascending nodes with their weights, one for each of the `moments`, which are those of the
    /// powers of the variable. The stable steps work at `bits`. `progress` is told of n steps.
    pub fn rule(
        self,
        moments: Vec<Ball>,
        bits: u32,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Vec<[Ball; 2]> {
        let n = moments.len();
        let precision = moments.iter().map(Ball::precision).fold(bits, u32::max);
        if self != Self::Even {
            return self.transform(moments, [precision, bits], progress);
        }
        let nodes = (0..n).map(|j| Ball::with_val(bits, Rational::from((2 * j, n - 1)) - 1u8));
        let weights = newton_cotes(&moments, [precision, bits], progress)
            .unwrap_or_else(|| vec![Ball::whole_line(bits); n]);
        nodes.zip(weights).map(Into::into).collect()
    }

    fn transform(
        self,
        mut moments: Vec<Ball>,
        [precision, bits]: [u32; 2],
        progress: &(dyn Fn(usize) + Sync),
    ) -> Vec<[Ball; 2]> {
        let (n, d) = (moments.len(), self.angle(moments.len(), 0)[1]);
        recentre::rescale(&mut moments, &Ball::with_val(2, 0.5), precision);
        let second = recentre::second_kind(&moments, precision);
        // 2 T_k = U_k - U_(k-2). The term T_0 of a cosine series counts half, and so does the last
        // one at the extrema.
        let term = |k: usize| match self {
            Self::SecondKind => second[k].mul_pow2(1),
            _ => {
                let twice = if k < 2 { second[k].clone() } else { &second[k] - &second[k - 2] };
                twice.mul_pow2(-i32::from(self == Self::Extrema && k == n - 1))
            }
        };
        let terms: Vec<Ball> = (0..n).map(|k| term(k).rounded_to(bits).div_i64(d as i64)).collect();
        let cosines = cosines(d, bits);
        let cosine = |m: usize| &cosines[m % (4 * d)];
        let sine = |m: usize| cosine(m + 3 * d);
        // The terms of even and of odd degree give the weights at a node and at its mirror image.
        let pair = |j: usize| {
            let m = self.angle(n, j)[0];
            let mut sums = [Ball::zero(bits), Ball::zero(bits)];
            for (k, term) in terms.iter().enumerate().filter(|(_, term)| !term.is_zero()) {
                let wave = if self == Self::SecondKind { sine((k + 1) * m) } else { cosine(k * m) };
                sums[k % 2].add_mul(term, wave);
            }
            let weight = |sum: Ball| match self {
                Self::SecondKind => sum * sine(m),
                _ => sum.mul_pow2(-i32::from(m == 0)),
            };
            progress(2);
            let [even, odd] = &sums;
            ([-cosine(m), weight(even - odd)], [cosine(m).clone(), weight(even + odd)])
        };
        let (mut rule, right): (Vec<_>, Vec<_>) =
            (0..n.div_ceil(2)).into_par_iter().map(pair).unzip();
        rule.extend(right.into_iter().take(n / 2).rev());
        rule
    }
}

/// `cos(pi angle)` for an angle in [0, 2], where it is rational (Niven's theorem).
pub fn rational_cosine(angle: &Rational) -> Option<Rational> {
    let sixths = Some(angle.clone() * 6u8).filter(Rational::is_integer)?.numer().to_u32()?;
    let halves = match sixths.min(12 - sixths) {
        0 => 2,
        2 => 1,
        3 => 0,
        4 => -1,
        6 => -2,
        _ => return None,
    };
    Some((halves, 2).into())
}

/// `cos(pi m / (2 d))` over one period. The rational ones are exact, so that zeros stay zeros.
fn cosines(d: usize, bits: u32) -> Vec<Ball> {
    let step = Ball::pi(bits).div_i64(2 * d as i64);
    let cosine = |m: usize| match rational_cosine(&Rational::from((m, 2 * d))) {
        Some(exact) => Ball::with_val(bits, exact),
        // As a sine, a small value keeps its relative accuracy.
        None => step.mul_i64((d - m) as i64).sin(),
    };
    let quarter: Vec<Ball> = (0..=d).into_par_iter().map(cosine).collect();
    let half = |m: usize| if m <= d { quarter[m].clone() } else { -&quarter[2 * d - m] };
    (0..4 * d).map(|m| half(m.min(4 * d - m))).collect()
}

/// With `s = (n - 1)(t + 1)/2`, the interpolant is the sum of `C(s, k)` times the k-th forward
/// difference. So the weights are the coefficients of the sum of `(z - 1)^k ∫ C(s, k)`.
fn newton_cotes(
    moments: &[Ball],
    [precision, bits]: [u32; 2],
    progress: &(dyn Fn(usize) + Sync),
) -> Option<Vec<Ball>> {
    moments.iter().all(Ball::is_finite).then_some(())?;
    let n = moments.len();
    let is_even = moments.iter().skip(1).step_by(2).all(Ball::is_zero);
    let is_odd = moments.iter().step_by(2).all(Ball::is_zero);
    // The smallest moment keeps its precision, unless that would more than double the work.
    let sizes = || moments.iter().filter_map(|moment| moment.abs_upper().exponent());
    let [least, most] = [sizes().min(), sizes().max()].map(|size| size.unwrap_or(0));
    let scale = i64::from(precision) - least.max(most - i64::from(precision));
    let mut sums = binomial_integrals(moments, scale, precision, progress)?;

    // Horner's rule at -1 gives one coefficient a pass. With a symmetry, half of them do.
    let passes = if is_even || is_odd { n.div_ceil(2) } else { n };
    for done in (0..passes).step_by(PASSES_AT_ONCE) {
        checkpoint();
        // Each pass follows one entry behind the one before it.
        for front in (done + 1..n).rev() {
            for k in front..n.min(front + PASSES_AT_ONCE) {
                let (lower, upper) = sums.split_at_mut(k);
                lower[k - 1].count -= &upper[0].count;
                lower[k - 1].error += upper[0].error;
            }
        }
    }
    let weight = |j: usize| match j < passes {
        _ if is_odd && 2 * j + 1 == n => Ball::zero(bits),
        true => sums[j].to_ball(scale, bits),
        false if is_even => sums[n - 1 - j].to_ball(scale, bits),
        false => -sums[n - 1 - j].to_ball(scale, bits),
    };
    Some((0..n).map(weight).collect())
}

/// Each `∫ C(s, k)`, over `2^scale`.
fn binomial_integrals(
    moments: &[Ball],
    scale: i64,
    precision: u32,
    progress: &(dyn Fn(usize) + Sync),
) -> Option<Vec<Fixed>> {
    /// A limb is dropped once the first floors have grown this many bits past it.
    const SPARE_BITS: i64 = 8;
    let last = moments.len() as i64 - 1;
    // The integrals of t^j times the first k factors 2 (s - i) = (n - 1) t + n - 1 - 2i.
    let mut row: Vec<Fixed> =
        moments.iter().map(|m| Fixed::new(m, scale)).collect::<Option<_>>()?;
    let (mut integrals, mut divisor, mut growth) =
        (Vec::new(), Ball::one(precision), Magnitude::ONE);
    for k in 0..=last {
        checkpoint();
        integrals.push(Fixed::new(&(row[0].to_ball(0, precision) / &divisor), 0)?);
        divisor = divisor.mul_i64(2 * (k + 1));
        let [own, next] =
            [last - 2 * k, last].map(|factor| Magnitude::from_u64(factor.unsigned_abs()));
        for j in 1..row.len() {
            let (lower, upper) = row.split_at_mut(j);
            let (entry, above) = (&mut lower[j - 1], &upper[0]);
            entry.count *= last - 2 * k;
            entry.count += &above.count * last;
            entry.error = entry.error * own + above.error * next;
        }
        row.pop();
        growth *= own + next;
        if growth > Magnitude::pow2(64 + SPARE_BITS) {
            row.iter_mut().for_each(|entry| entry.shift(-64));
            (divisor, growth) = (divisor.mul_pow2(-64), growth.mul_pow2(-64));
        }
        progress(1);
    }
    Some(integrals)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The weight `t^power` on [-1, 1], plus `offset`.
    fn moment(power: usize, offset: u8, k: usize) -> Rational {
        let plain = |k: usize| Rational::from((2 * ((k + 1) % 2), k + 1));
        plain(k + power) + plain(k) * offset
    }

    #[test]
    fn rules_reproduce_their_moments_even_with_no_guard_bits() {
        for spacing in [Spacing::Extrema, Spacing::FirstKind, Spacing::SecondKind, Spacing::Even] {
            for (n, bits) in (2..12).flat_map(|n| [6, 13, 40, 200].map(|bits| (n, bits))) {
                for (power, offset) in [(0, 0), (1, 0), (3, 1)] {
                    let moments = (0..n).map(|k| Ball::with_val(bits, moment(power, offset, k)));
                    let rule = spacing.rule(moments.collect(), bits, &|_| ());
                    let case = (spacing, n, bits, power);
                    for k in 0..n {
                        let terms = rule.iter().map(|[x, w]| x.rounded_to(300).powi(k as i64) * w);
                        let sum = terms.fold(Ball::zero(300), |sum, term| sum + &term);
                        assert!(sum.contains_rational(&moment(power, offset, k)), "{case:?}");
                        assert!(sum.radius().log2() < 40.0 - f64::from(bits), "{case:?}");
                    }
                    for (j, [x, _]) in rule.iter().enumerate() {
                        let known = spacing.rational_node(n, j);
                        assert!(known.is_none_or(|known| x.contains_rational(&known)), "{case:?}");
                    }
                    assert!(power != 1 || n % 2 == 0 || rule[n / 2][1].is_zero(), "{case:?}");
                }
            }
        }
    }

    /// Limbs are dropped from about 15 nodes on. The Lagrange polynomials in rationals are the check.
    #[test]
    fn larger_newton_cotes_rules_hold_the_exact_weights() {
        for (n, bits) in [(24, 20), (41, 130), (60, 300)] {
            let nodes: Vec<Rational> =
                (0..n).map(|j| Rational::from((2 * j, n - 1)) - 1u8).collect();
            let moments = (0..n).map(|k| Ball::with_val(bits, moment(3, 1, k))).collect();
            let rule = Spacing::Even.rule(moments, bits, &|_| ());
            for j in [0, n / 3, n - 1] {
                // The integrals of t^k times the factors of the Lagrange polynomial so far.
                let mut row: Vec<Rational> = (0..n).map(|k| moment(3, 1, k)).collect();
                for other in nodes.iter().filter(|&other| *other != nodes[j]) {
                    let gap = nodes[j].clone() - other;
                    row = row.windows(2).map(|m| (&m[1] - m[0].clone() * other) / &gap).collect();
                }
                let weight = &rule[j][1];
                assert!(weight.contains_rational(&row[0]), "weight {j} of {n}");
                assert!(weight.accuracy() > i64::from(bits) - 3 * n as i64, "weight {j} of {n}");
            }
        }
    }

    /// Each moment's radius must reach each weight, though the midpoints are exact.
    #[test]
    fn rules_of_wide_moments_hold_the_rules_of_their_ends() {
        for spacing in [Spacing::Extrema, Spacing::FirstKind, Spacing::SecondKind, Spacing::Even] {
            for (n, wide) in [5, 18].into_iter().flat_map(|n| (0..n).map(move |k| (n, k))) {
                let rule = |moment: Ball| {
                    let mut moments = vec![Ball::one(200); n];
                    moments[wide] = moment;
                    spacing.rule(moments, 200, &|_| ())
                };
                let at_end = rule(Ball::with_val(200, 2));
                let whole = rule(Ball::one(200).widened(Magnitude::ONE));
                let holds = whole.iter().zip(&at_end).all(|(a, b)| a[1].overlaps(&b[1]));
                assert!(holds, "moment {wide} of {n}, {spacing:?}");
            }
        }
    }
}
