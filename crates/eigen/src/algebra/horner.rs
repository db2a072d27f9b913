//! Horner's rule at an exact point, in floating point with a bound on its error.
//!
//! With u = 2^-bits, one step errs by at most 4u of the moduli that enter it: 2 sqrt(2) u (1 + u) in
//! the product, and u in the sum. So for n coefficients, and 4 n u <= 1, the value errs by at most
//! `((1 + 4u)^n - 1) sum |c_k| |z|^k <= 8 n u sum |c_k| |z|^k`. Unlike rectangles, this bound does
//! not widen as z turns them.

use rug::{Assign, Complex, Float};

use crate::{Ball, ComplexBall, Magnitude};

/// With these, 4 n u <= 1 for any n that fits in memory.
const LEAST_BITS: u32 = 64;

pub(super) struct Horner<'a> {
    coefficients: &'a [ComplexBall],
    /// At least the modulus and the radius of each.
    bounds: Vec<[Magnitude; 2]>,
    pub is_real: bool,
}

pub(super) fn modulus(z: &Complex) -> Magnitude {
    let [re, im] = [z.real(), z.imag()].map(Magnitude::from_float);
    (re * re + im * im).sqrt()
}

impl<'a> Horner<'a> {
    pub fn new(coefficients: &'a [ComplexBall]) -> Self {
        // The seven operations of a step may each underflow.
        let underflow = Magnitude::pow2(i64::from(rug::float::exp_min()) + 3);
        let bounds = coefficients.iter().map(|c| [c.abs_upper(), c.radius() + underflow]).collect();
        Self { coefficients, bounds, is_real: coefficients.iter().all(ComplexBall::is_real) }
    }

    /// At least `sum |c_k| |z|^k`, and the same for the radii.
    pub fn sums(&self, z: &Complex) -> [Magnitude; 2] {
        let size = modulus(z);
        let step = |[a, b]: [Magnitude; 2], [c, r]: &[Magnitude; 2]| [a * size + *c, b * size + *r];
        self.bounds.iter().rev().fold([Magnitude::ZERO; 2], step)
    }

    /// Encloses the value at `z`, whose [`sums`](Self::sums) these are.
    pub fn value(&self, z: &Complex, [moduli, radii]: [Magnitude; 2], bits: u32) -> ComplexBall {
        crate::interrupt::checkpoint();
        let bits = bits.max(LEAST_BITS);
        let is_real = self.is_real && z.imag().is_zero();
        let mut sum = Running::new(0, bits);
        for c in self.coefficients.iter().rev() {
            if is_real {
                sum.re *= z.real()
            } else {
                sum.multiply(z.real(), z.imag())
            }
            sum.re += c.re.mid();
            if !self.is_real {
                sum.im += c.im.mid();
            }
        }
        let roundings =
            Magnitude::from_u64(8 * self.coefficients.len() as u64).mul_pow2(-i64::from(bits));
        // An underflow's error is rounded too, which the factor 2 covers.
        let error = moduli * roundings + radii.mul_pow2(1);
        let im = if is_real { Ball::zero(bits) } else { Ball::new(sum.im, error) };
        ComplexBall::new(Ball::new(sum.re, error), im)
    }
}

/// A complex number that is multiplied in place, by four rounded products and two rounded sums.
pub(super) struct Running {
    pub re: Float,
    pub im: Float,
    scratch: [Float; 2],
}

impl Running {
    pub fn new(value: u32, bits: u32) -> Self {
        Self {
            re: Float::with_val(bits, value),
            im: Float::new(bits),
            scratch: [Float::new(bits), Float::new(bits)],
        }
    }

    pub fn multiply(&mut self, re: &Float, im: &Float) {
        let [cross, other] = &mut self.scratch;
        cross.assign(&self.im * im);
        other.assign(&self.re * im);
        self.re *= re;
        self.re -= &*cross;
        self.im *= re;
        self.im += &*other;
    }
}
