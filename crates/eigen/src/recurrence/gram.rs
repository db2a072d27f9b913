//! The recurrence from uncertain data, about as tight as they allow, in O(n^4): Cholesky's
//! method on the Gram matrix of a preconditioning basis (Gautschi 1970).
//!
//! Chebyshev's algorithm in balls counts each moment's error many times over. Here the midpoints
//! give polynomials `q_k` that are nearly orthogonal. Each `∫ q_j q_k` is then one dot product with
//! the data, and elimination on that nearly diagonal matrix hardly widens the balls.

use super::chebyshev::{self, ModifiedMoments, Reference};
use super::{Coefficients, map_row};
use crate::Ball;
use crate::algebra::polynomial;

/// Beyond this it takes seconds; data would need about a hundred digits to get so far.
pub const MOST_MOMENTS: usize = 130;

/// Monic polynomials `q_0 .. q_(count/2)` that are nearly orthogonal, for `count` moments.
pub struct Guess {
    /// Their recurrence, in exact numbers.
    steps: Coefficients,
    /// Their coefficients, lowest first.
    basis: Vec<Vec<Ball>>,
    count: usize,
    precision: u32,
}

impl Guess {
    /// `None` if there are too many moments, or their midpoints break down.
    pub fn new(moments: &[Ball], precision: u32) -> Option<Self> {
        let count = Some(moments.len()).filter(|&count| count <= MOST_MOMENTS)?;
        let midpoints = |balls: &[Ball]| -> Vec<Ball> {
            balls.iter().map(|ball| Ball::exact(ball.mid().clone())).collect()
        };
        let powers =
            ModifiedMoments { reference: Reference::Powers, values: midpoints(moments), count };
        let found = chebyshev::recurrence(powers, None, precision, &|_| ());
        let steps = Coefficients { alpha: midpoints(&found.alpha), beta: midpoints(&found.beta) };
        (steps.alpha.len() == count / 2).then(|| Self::of_steps(steps, count, precision))
    }

    fn of_steps(steps: Coefficients, count: usize, precision: u32) -> Self {
        let mut basis = vec![vec![Ball::one(precision)]];
        for (k, (alpha, beta)) in steps.alpha.iter().zip(&steps.beta).enumerate() {
            let mut next = [&[Ball::zero(precision)], &basis[k][..]].concat();
            next.iter_mut().zip(&basis[k]).for_each(|(sum, c)| sum.sub_mul(alpha, c));
            if k > 0 {
                next.iter_mut().zip(&basis[k - 1]).for_each(|(sum, c)| sum.sub_mul(beta, c));
            }
            basis.push(next);
        }
        Self { steps, basis, count, precision }
    }

    /// The guess with a shorter recurrence, which is cheaper to evaluate.
    pub fn rounded_to(&self, precision: u32) -> Self {
        let short = |balls: &[Ball]| -> Vec<Ball> {
            balls.iter().map(|ball| Ball::exact(ball.rounded_to(precision).into_mid())).collect()
        };
        let steps = Coefficients { alpha: short(&self.steps.alpha), beta: short(&self.steps.beta) };
        Self::of_steps(steps, self.count, precision)
    }

    /// The coefficients of `q_k q_l`.
    pub fn product(&self, k: usize, l: usize) -> Vec<Ball> {
        polynomial::product(&self.basis[k], &self.basis[l])
    }

    /// All `q_k` on the ball `x`, whose radius the recurrence alone would magnify at each step.
    pub fn values(&self, x: &Ball) -> Vec<Ball> {
        let (zero, mid) = (Ball::zero(self.precision), Ball::exact(x.mid().clone()));
        let (mut value, mut value_before) = (Ball::one(self.precision), zero.clone());
        // (q_k(x) - q_k(mid)) / (x - mid), which obeys the recurrence at x with q_k(mid) added.
        let (mut slope, mut slope_before) = (zero.clone(), zero);
        let mut values = vec![value.clone()];
        for (alpha, beta) in self.steps.alpha.iter().zip(&self.steps.beta) {
            let next_slope = (x - alpha) * &slope - &(beta * &slope_before) + &value;
            let next = (&mid - alpha) * &value - &(beta * &value_before);
            (slope_before, slope, value_before, value) = (slope, next_slope, value, next);
            values.push(value.clone().widened(slope.abs_upper() * x.radius()));
        }
        values
    }

    /// The true recurrence, up to the first `beta` that may be zero. `integral(k, l)` encloses
    /// `∫ q_k q_l`; it is asked for `k <= l` with `k + l` below the number of moments.
    pub fn refine(&self, integral: impl Fn(usize, usize) -> Ball + Sync) -> Coefficients {
        let mut found: Coefficients = Coefficients::default();
        // rows[k][l - k] = ∫ p_k q_l
        let mut rows: Vec<Vec<Ball>> = Vec::new();
        for k in 0..self.count.div_ceil(2) {
            let columns = k..self.basis.len().min(self.count - k);
            let mut row = map_row(columns, self.precision, |l| integral(k, l));
            for (j, earlier) in rows.iter().enumerate() {
                let multiple = &earlier[k - j] / &earlier[0];
                let pairs = row.iter_mut().zip(&earlier[k - j..]);
                pairs.for_each(|(sum, s)| sum.sub_mul(&multiple, s));
            }
            let above = rows.last();
            found.beta.push(above.map_or_else(|| row[0].clone(), |above| &row[0] / &above[0]));
            if found.beta[k].may_be_zero() || row.len() == 1 {
                break;
            }
            let slope_above = above.map_or_else(|| Ball::zero(2), |above| &above[1] / &above[0]);
            found.alpha.push(&row[1] / &row[0] + &self.steps.alpha[k] - &slope_above);
            rows.push(row);
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Magnitude;

    #[test]
    fn values_on_a_ball_hold_those_at_its_ends() {
        let moments: Vec<Ball> = (1..=16).map(|k| Ball::one(300).div_i64(k)).collect();
        let guess = Guess::new(&moments, 300).unwrap();
        for (middle, radius) in (-4..20).flat_map(|k| [(k, -3), (k, -40)]) {
            let middle = Ball::with_val(300, middle).mul_pow2(-4);
            let wide = guess.values(&middle.clone().widened(Magnitude::pow2(radius.into())));
            for side in [-1, 1] {
                let at_end = guess.values(&(Ball::with_val(300, side).mul_pow2(radius) + &middle));
                assert!(wide.iter().zip(&at_end).all(|(a, b)| a.overlaps(b)), "{middle:?}");
            }
        }
    }
}
