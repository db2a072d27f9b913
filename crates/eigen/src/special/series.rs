//! Hypergeometric series by Horner's rule on stored coefficients, with a geometric bound on the
//! tail (Johansson, Computing hypergeometric functions rigorously, 2019), and the expansions at 0
//! that Frobenius's method builds from them.

use std::sync::{Arc, Mutex, PoisonError};

use rug::float::Constant;

use crate::{Ball, ComplexBall, Magnitude};

/// A longer sum takes seconds.
const MOST_TERMS: usize = 1 << 18;
/// The coefficients that one series stores: 32 MiB. Longer sums make theirs as they go.
const MOST_TABLE_BITS: usize = 1 << 28;
const FIRST_TABLE_TERMS: usize = 16;

/// What multiplies the hypergeometric term `k` at a whole order `n`.
#[derive(Clone, Copy)]
pub(super) enum Multiplier {
    One,
    /// `psi(k + 1) + psi(n + k + 1) + 2 ln 2`.
    Digammas(u64),
    /// `1 / (k + 1 - n)`, and `-psi(n)` in place of its pole.
    Reciprocal(u64),
}

/// The sum over `k < length` of `first step^k prod (upper)_k / prod (lower)_k multiplier_k w^k`.
pub(crate) struct Series {
    first: Ball,
    step: Ball,
    upper: Vec<Ball>,
    lower: Vec<Ball>,
    multiplier: Multiplier,
    length: usize,
    table: Mutex<Arc<Vec<Ball>>>,
}

/// `psi(n) = 1 + 1/2 + .. + 1/(n - 1) - gamma`.
fn digamma(n: u64, bits: u32) -> Ball {
    (1..n).fold(-Ball::with_val(bits, Constant::Euler), |sum, k| sum + &reciprocal(k, bits))
}

fn reciprocal(k: u64, bits: u32) -> Ball {
    Ball::one(bits).div_i64(k as i64)
}

impl Series {
    /// A series that converges everywhere. Its coefficients have the precision of `first`.
    pub(super) fn new(first: Ball, step: Ball, lower: Vec<Ball>) -> Self {
        let (upper, multiplier, table) = (Vec::new(), Multiplier::One, Mutex::default());
        Self { first, step, upper, lower, multiplier, length: usize::MAX, table }
    }

    pub(super) fn constant(value: Ball) -> Self {
        Self::new(value, Ball::one(2), Vec::new()).cut_to(1)
    }

    pub(super) fn cut_to(self, length: usize) -> Self {
        Self { length, ..self }
    }

    pub(super) fn times(self, multiplier: Multiplier) -> Self {
        Self { multiplier, ..self }
    }

    /// With upper parameters only the coefficients are of use: no tail is bounded.
    pub(super) fn with_upper(self, upper: Vec<Ball>) -> Self {
        Self { upper, ..self }
    }

    fn generate(&self) -> impl Iterator<Item = Ball> {
        let bits = self.first.precision();
        let mut term = self.first.clone();
        let mut digammas = match self.multiplier {
            Multiplier::Digammas(n) => {
                digamma(1, bits) + &digamma(n + 1, bits) + &Ball::with_val(bits, 4).ln()
            }
            _ => Ball::zero(2),
        };
        (0..self.length as u64).map(move |k| {
            if k > 0 {
                let before = Ball::with_val(u64::BITS, k - 1);
                term *= &self.step;
                self.upper.iter().for_each(|a| term *= &(a + &before));
                self.lower.iter().for_each(|b| term /= &(b + &before));
            }
            match self.multiplier {
                Multiplier::One => term.clone(),
                Multiplier::Digammas(n) => {
                    let coefficient = &term * &digammas;
                    digammas += &(reciprocal(k + 1, bits) + &reciprocal(n + k + 1, bits));
                    coefficient
                }
                Multiplier::Reciprocal(n) if k + 1 == n => -(&term * &digamma(n, bits)),
                Multiplier::Reciprocal(n) => term.div_i64(k as i64 + 1 - n as i64),
            }
        })
    }

    /// At least `count` coefficients, or all. `None` if they are too many to store.
    pub(crate) fn coefficients(&self, count: usize) -> Option<Arc<Vec<Ball>>> {
        let stored = || self.table.lock().unwrap_or_else(PoisonError::into_inner);
        let count = count.max(FIRST_TABLE_TERMS).next_power_of_two().min(self.length);
        let known = stored().clone();
        if known.len() >= count {
            return Some(known);
        }
        if count > MOST_TERMS.min(MOST_TABLE_BITS / self.first.precision() as usize) {
            return None;
        }
        let table = Arc::new(self.generate().take(count).collect::<Vec<_>>());
        *stored() = table.clone();
        Some(table)
    }

    /// At least `|c_(j+1) / c_j|` for all `j >= k`.
    fn ratio_from(&self, k: usize) -> Magnitude {
        let growth = match self.multiplier {
            Multiplier::One => Magnitude::ONE,
            // From k = 1 on it exceeds 2, and grows by at most 2 / (k + 1).
            Multiplier::Digammas(_) if k >= 1 => Magnitude::pow2(1),
            Multiplier::Reciprocal(n) if k as u64 >= n => Magnitude::ONE,
            _ => return Magnitude::INFINITY,
        };
        debug_assert!(self.upper.is_empty());
        let k = Ball::with_val(u64::BITS, k);
        // A positive b + j grows with j.
        self.lower.iter().map(|b| b + &k).fold(self.step.abs_upper() * growth, |ratio, b| {
            if b.is_positive() { ratio / b.abs_lower() } else { Magnitude::INFINITY }
        })
    }

    /// Is shown the coefficients from `start` on. Answers with a bound on the sum from the present
    /// term on, for `|w| <= size`, as soon as that is `bits` below the largest term.
    fn tail_finder(
        &self,
        start: usize,
        size: Magnitude,
        bits: u32,
    ) -> impl FnMut(&Ball) -> Option<Magnitude> {
        let (mut k, mut power, mut largest) = (start, Magnitude::ONE, Magnitude::ZERO);
        move |coefficient| {
            let term = coefficient.abs_upper() * power;
            (k, power, largest) = (k + 1, power * size, largest.max(term));
            let allowed = largest.mul_pow2(-i64::from(bits));
            if !term.is_finite() || k > MOST_TERMS {
                return Some(Magnitude::INFINITY);
            }
            if term > allowed {
                return None;
            }
            // The terms fall by q < 1 each, so they sum to at most term / (1 - q).
            let tail = term / Magnitude::ONE.sub_down(self.ratio_from(k - 1) * size);
            (tail <= allowed).then_some(tail)
        }
    }

    /// The coefficients, the index at which to stop, and a bound on the rest.
    fn truncated(
        &self,
        start: usize,
        size: Magnitude,
        bits: u32,
    ) -> Option<(Arc<Vec<Ball>>, usize, Magnitude)> {
        let mut tail_from = self.tail_finder(start, size, bits);
        let mut next = start;
        loop {
            let table = self.coefficients(next + 1)?;
            for k in next..table.len() {
                if let Some(tail) = tail_from(&table[k]) {
                    return Some((table, k, tail));
                }
            }
            next = table.len();
            if next == self.length {
                return Some((table, next, Magnitude::ZERO));
            }
        }
    }

    /// The sum, cut off `bits` below its largest term.
    pub(super) fn sum(&self, w: &Ball, bits: u32) -> Ball {
        match self.truncated(0, w.abs_upper(), bits) {
            Some((table, end, tail)) => horner(table[..end].iter(), w).widened(tail),
            None => self.sum_without_table(w, bits),
        }
    }

    pub(super) fn sum_without_table(&self, w: &Ball, bits: u32) -> Ball {
        let mut tail_from = self.tail_finder(0, w.abs_upper(), bits);
        let (mut sum, mut power) = (Ball::zero(w.precision()), Ball::one(w.precision()));
        for coefficient in self.generate() {
            if let Some(tail) = tail_from(&coefficient) {
                return sum.widened(tail);
            }
            sum.add_mul(&coefficient, &power);
            power *= w;
        }
        sum
    }

    /// The sum of `c_k w^(k - start)` over `k >= start`, which is an entire function.
    pub(crate) fn sum_from(&self, start: usize, w: &ComplexBall) -> ComplexBall {
        match self.truncated(start, w.abs_upper(), w.precision()) {
            Some((table, end, tail)) => polynomial(&table[start.min(end)..end], w, tail),
            None => ComplexBall::whole_plane(w.precision()),
        }
    }
}

/// The polynomial with these coefficients, the constant first, at the precision of `w`.
pub(super) fn horner<'a>(
    coefficients: impl DoubleEndedIterator<Item = &'a Ball>,
    w: &Ball,
) -> Ball {
    let mut sum = Ball::zero(w.precision());
    for coefficient in coefficients.rev() {
        sum *= w;
        sum += coefficient;
    }
    sum
}

/// A real function that is within `error` of the polynomial with these coefficients.
pub(super) fn polynomial(coefficients: &[Ball], w: &ComplexBall, error: Magnitude) -> ComplexBall {
    if w.is_real() {
        return horner(coefficients.iter(), &w.re).widened(error).into();
    }
    let mut sum = ComplexBall::zero(w.precision());
    for coefficient in coefficients.iter().rev() {
        sum = &sum * w;
        sum.re += coefficient;
    }
    sum.widened(error)
}

/// What a series is multiplied by, besides a power of `x`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Factor {
    One,
    /// `ln x`.
    Logarithm,
    /// `exp(-w)`.
    Decay,
}

/// `x^(orders * order + shift) factor series(w)`.
pub(crate) struct Part {
    /// -1, 0 or 1.
    pub orders: i64,
    pub shift: i64,
    pub factor: Factor,
    pub series: Series,
}

impl Part {
    /// `x^shift series(w)`.
    pub(super) fn new(shift: i64, series: Series) -> Self {
        Self { orders: 0, shift, factor: Factor::One, series }
    }

    pub(super) fn with_orders(self, orders: i64) -> Self {
        Self { orders, ..self }
    }

    pub(super) fn times(self, factor: Factor) -> Self {
        Self { factor, ..self }
    }
}

/// A function as a sum of parts in `w = x^degree`, on its whole domain.
pub(crate) struct Expansion {
    pub degree: i64,
    pub order: Ball,
    pub parts: Vec<Part>,
}

impl Expansion {
    /// The value at the precision of `x`, with each series cut off `bits` below its largest term.
    pub(super) fn at(&self, x: &Ball, bits: u32) -> Ball {
        let w = x.powi(self.degree);
        let has_power = self.parts.iter().any(|part| part.orders != 0);
        let power = has_power.then(|| x.pow(&self.order.rounded_to(x.precision())));
        self.parts.iter().fold(Ball::zero(x.precision()), |sum, part| {
            let mut term = part.series.sum(&w, bits) * &x.powi(part.shift);
            match &power {
                Some(power) if part.orders > 0 => term *= power,
                Some(power) if part.orders < 0 => term /= power,
                _ => {}
            }
            match part.factor {
                Factor::One => {}
                Factor::Logarithm => term *= &x.ln(),
                Factor::Decay => term *= &(-&w).exp(),
            }
            sum + &term
        })
    }
}
