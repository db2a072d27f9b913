//! The functions whose integrals against the weight are wanted, and how large those integrals are.

use exactquad_eigen::Ball;
use rug::{Assign, Float};

use super::piece::log2;

#[derive(Clone)]
pub(super) struct Kernel {
    pub family: Family,
    /// The orders are `0..count`.
    pub count: usize,
    /// Whether only the even functions are wanted: even powers, or cosines.
    pub is_even: bool,
}

#[derive(Clone)]
pub(super) enum Family {
    /// `(x - centre)^k`
    Powers { centre: Ball },
    /// `cos(k x)` and `sin(k x)`
    Waves,
}

impl Kernel {
    /// The order of each function, in the sequence of [`Kernel::accumulate`].
    pub(super) fn orders(&self) -> Vec<usize> {
        match (&self.family, self.is_even) {
            (Family::Powers { .. }, true) => (0..self.count).step_by(2).collect(),
            (Family::Waves, false) => (0..self.count).flat_map(|k| [k, k]).collect(),
            _ => (0..self.count).collect(),
        }
    }

    /// The function of order k is at most `2^(k growth)` at `x`.
    pub(super) fn growth(&self, x: &Ball) -> f64 {
        match &self.family {
            Family::Powers { centre } => {
                log2(&Float::with_val(53, x.mid() - centre.mid())).max(-1e12)
            }
            Family::Waves => 0.0,
        }
    }

    /// Adds `mass` times each function at `x` to `sums`, at the precision of `mass`.
    pub(super) fn accumulate(&self, sums: &mut [Float], x: &Ball, mut mass: Float) {
        let bits = mass.prec();
        if let Family::Powers { centre } = &self.family {
            let mut factor = Float::with_val(bits, x.mid() - centre.mid());
            if self.is_even {
                factor.square_mut();
            }
            for sum in sums {
                *sum += &mass;
                mass *= &factor;
            }
            return;
        }
        // Each turn adds a few units of the last place to the error, and magnifies none.
        let (sin, cos) = Float::with_val(bits, x.mid()).sin_cos(Float::new(bits));
        let (mut re, mut im, mut next) = (mass, Float::new(bits), Float::new(bits));
        for sums in sums.chunks_mut(if self.is_even { 1 } else { 2 }) {
            sums.iter_mut().zip([&re, &im]).for_each(|(sum, part)| *sum += part);
            next.assign(&re * &cos - &im * &sin);
            im.mul_add_mul_mut(&cos, &re, &sin);
            std::mem::swap(&mut re, &mut next);
        }
    }
}

/// The size of the integrands at one point, in bits.
#[derive(Clone, Copy)]
pub(super) struct Size {
    /// `log2` of the weight times the measure of the variable of integration; NaN if unknown.
    pub mass: f64,
    /// See [`Kernel::growth`].
    pub growth: f64,
}

impl Size {
    pub(super) fn of_order(self, order: usize) -> f64 {
        self.mass + order as f64 * self.growth
    }
}

/// For each order, `log2` of the integral of the absolute value, roughly. Errors are measured
/// against these.
#[derive(Clone)]
pub(super) struct Scale(pub Vec<f64>);

impl Scale {
    pub(super) fn empty(count: usize) -> Self {
        Self(vec![f64::NEG_INFINITY; count])
    }

    /// Takes in a stretch of length `width` on which the integrands have this size.
    pub(super) fn include(&mut self, size: Size, width: f64) {
        if size.mass.is_finite() {
            let terms = (0..).map(|order| size.of_order(order) + width.log2());
            self.0.iter_mut().zip(terms).for_each(|(total, term)| *total = log_sum(*total, term));
        }
    }

    pub(super) fn merge(&mut self, other: &Scale) {
        self.0.iter_mut().zip(&other.0).for_each(|(total, &part)| *total = log_sum(*total, part));
    }

    /// `log2` of the largest share that a point of this size has in any of the integrals.
    pub(super) fn share(&self, size: Size) -> f64 {
        let shares = self.0.iter().enumerate().map(|(order, total)| size.of_order(order) - total);
        shares.fold(f64::NEG_INFINITY, f64::max)
    }
}

fn log_sum(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low == f64::NEG_INFINITY { high } else { high + (1.0 + (low - high).exp2()).log2() }
}
