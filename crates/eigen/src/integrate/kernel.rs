//! The functions whose integrals against the weight are wanted, and the sizes of those integrals.

use std::ops::Range;

use rug::Rational;

use crate::{Ball, ComplexBall, Magnitude};

/// The function of each order `k`.
#[derive(Clone, Debug)]
pub enum Kernel {
    /// `(x - centre)^k`.
    Powers(Rational),
    /// `cos(k x)` and then `sin(k x)`.
    Waves,
}

impl Kernel {
    /// The functions of one order.
    pub(super) fn width(&self) -> usize {
        if matches!(self, Self::Waves) { 2 } else { 1 }
    }

    /// The functions of order `k` are at most the `k`-th power of this on `x`.
    pub(super) fn growth(&self, x: &ComplexBall) -> Magnitude {
        match self {
            Self::Powers(centre) => (x - &Ball::with_val(x.precision(), centre).into()).abs_upper(),
            // |cos z| and |sin z| are at most exp |Im z|.
            Self::Waves => Ball::exact(x.im.abs_upper().to_float()).exp().abs_upper(),
        }
    }

    /// Bits that [`accumulate`](Self::accumulate) loses: a rectangle that is turned grows by sqrt 2.
    pub(super) fn loss(&self, count: usize) -> u32 {
        if matches!(self, Self::Waves) { count as u32 / 2 } else { 0 }
    }

    /// Adds `mass` times the functions of these orders at `x` to `sums`, at the precision of `mass`.
    pub(super) fn accumulate(&self, sums: &mut [Ball], orders: Range<usize>, x: &Ball, mass: Ball) {
        let (bits, first) = (mass.precision(), orders.start as i64);
        let sums = &mut sums[orders.start * self.width()..orders.end * self.width()];
        if let Self::Powers(centre) = self {
            let factor = (x - &Ball::with_val(x.precision(), centre)).rounded_to(bits);
            let mut term = if first == 0 { mass } else { mass * &factor.powi(first) };
            for sum in sums {
                *sum += &term;
                term *= &factor;
            }
            return;
        }
        let turn = ComplexBall::new(x.rounded_to(bits).cos(), x.rounded_to(bits).sin());
        let mut term = turn.powi(first).scaled(&mass);
        for pair in sums.chunks_mut(2) {
            pair[0] += &term.re;
            pair[1] += &term.im;
            term = &term * &turn;
        }
    }
}

/// Binary logarithms of upper bounds, for the first order and for the last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub first: i64,
    pub last: i64,
}

impl Bound {
    /// For a function of at most `2^first`, and a kernel of this [growth](Kernel::growth).
    pub fn growing(first: i64, growth: Magnitude, count: usize) -> Option<Self> {
        Some(Self { first, last: first + exponent(growth.pow(count as u64 - 1))? })
    }

    pub fn times_pow2(self, shift: i64) -> Self {
        Self { first: self.first + shift, last: self.last + shift }
    }

    pub fn min(self, other: Self) -> Self {
        Self { first: self.first.min(other.first), last: self.last.min(other.last) }
    }

    /// `f g^k = f^(1 - k/K) (f g^K)^(k/K)`, so the logarithm of its supremum is convex in `k`. So is
    /// that of its integral, by Hölder's inequality.
    pub fn of_order(self, order: usize, count: usize) -> Magnitude {
        let rise = i128::from(self.last - self.first) * order as i128;
        let rise = -(-rise).div_euclid((count - 1).max(1) as i128);
        Magnitude::pow2(self.first + rise as i64)
    }
}

/// An `e` with `size <= 2^e`.
pub(super) fn exponent(size: Magnitude) -> Option<i64> {
    size.max(Magnitude::pow2(i64::MIN)).exponent()
}

/// For each order, an estimate from below of `log2` of the integral of the absolute value. Errors
/// are measured against these, so they decide the cost and the width of the result, not its truth.
pub(super) struct Scale(Vec<f64>);

/// Near the lower end of MPFR's range.
pub(super) const LEAST_SCALE: f64 = -5e8;

/// Binary logarithms of the weight's share of a stretch, and of the kernel's growth there.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub mass: f64,
    pub growth: f64,
}

impl Sample {
    pub fn new(mass: Magnitude, growth: Magnitude) -> Self {
        // Where x overflows, only order 0 has a value.
        let growth = if growth.is_finite() { growth } else { Magnitude::ZERO };
        Self { mass: mass.log2(), growth: growth.log2().max(-1e15) }
    }
}

impl Scale {
    pub fn new(count: usize) -> Self {
        Self(vec![LEAST_SCALE; count])
    }

    pub fn is_empty(&self) -> bool {
        self.0[0] == LEAST_SCALE
    }

    pub fn include(&mut self, sample: Sample) {
        for (order, scale) in self.0.iter_mut().enumerate() {
            *scale = scale.max(sample.mass + order as f64 * sample.growth);
        }
    }

    fn shares(&self, first: f64, slope: f64) -> impl Iterator<Item = f64> {
        self.0.iter().enumerate().map(move |(order, scale)| first + order as f64 * slope - scale)
    }

    /// `log2` of the largest share that a sample has in any integral.
    pub fn share(&self, sample: Sample) -> f64 {
        self.shares(sample.mass, sample.growth).fold(f64::NEG_INFINITY, f64::max)
    }

    /// By how many bits a bound lies above the scale, for each order.
    pub fn excesses(&self, bound: Bound) -> impl Iterator<Item = f64> {
        let slope = (bound.last - bound.first) as f64 / (self.0.len() - 1).max(1) as f64;
        self.shares(bound.first as f64, slope)
    }

    pub fn excess(&self, bound: Bound) -> f64 {
        self.excesses(bound).fold(f64::NEG_INFINITY, f64::max)
    }

    /// About `2^-bits` of the integral of this order.
    pub fn tolerance(&self, order: usize, bits: u32) -> Magnitude {
        Magnitude::pow2(self.0[order] as i64 - i64::from(bits))
    }
}
