//! Lower bounds on the distances between many discs, in `f64`.
//!
//! Each operation of IEEE arithmetic errs by a factor 1 ± 2^-53, or by less than 1e-300. The bounds
//! here give away far more than that.

use num_complex::Complex64;
use rug::{Complex, Float};

use crate::Magnitude;

/// Centres must be smaller than this, and are told apart only beyond its reciprocal. So no square or
/// running product leaves the range of `f64`.
pub(super) const RANGE: f64 = 1e60;
/// Covers the rounding of a centre, and the few operations of a distance.
const SLACK: f64 = 1.0 / (1u64 << 49) as f64;
/// Running products are brought back by this exact power of two.
const RESCALE_BITS: i32 = 400;

pub(super) fn to_double(z: &Complex) -> Complex64 {
    Complex64::new(z.real().to_f64(), z.imag().to_f64())
}

/// At least `size`, and at least 1/RANGE^2.
pub(super) fn double_above(size: Magnitude) -> f64 {
    size.to_float().to_f64().max(1.0 / (RANGE * RANGE))
}

pub(super) fn magnitude_above(value: f64) -> Magnitude {
    Magnitude::from_float(&Float::with_val(53, value))
}

pub(super) struct Gaps {
    centres: Vec<Complex64>,
    /// At least the radius about each of `centres`, with its share of the roundings of a distance.
    radii: Vec<f64>,
}

impl Gaps {
    pub fn new<'a>(discs: impl Iterator<Item = (&'a Complex, Magnitude)>) -> Self {
        let disc = |(centre, radius): (&Complex, Magnitude)| {
            let z = to_double(centre);
            let size = if z.l1_norm() < RANGE { z.l1_norm() } else { f64::INFINITY };
            (z, 2.0 * double_above(radius) + size * SLACK + 1.0 / RANGE)
        };
        let (centres, radii) = discs.map(disc).unzip();
        Self { centres, radii }
    }

    /// Each other disc with at most its distance from disc i; 0 if they may meet.
    pub fn around(&self, i: usize) -> impl Iterator<Item = (usize, f64)> {
        let distance = move |j: usize| {
            let between = (self.centres[i] - self.centres[j]).norm_sqr().sqrt();
            // `max` also turns NaN into 0.
            (j, (between - self.radii[i] - self.radii[j]).max(0.0))
        };
        (0..self.centres.len()).filter(move |&j| j != i).map(distance)
    }

    pub fn nearest(&self, i: usize) -> f64 {
        self.around(i).map(|(_, gap)| gap).fold(RANGE, f64::min)
    }

    /// At most the product of the distances from disc i to the others.
    pub fn product(&self, i: usize) -> Magnitude {
        let step = f64::from_bits(((1023 + RESCALE_BITS) as u64) << 52);
        let (mut product, mut exponent) = (1.0, 0i64);
        for (_, gap) in self.around(i) {
            product *= gap;
            if product > step {
                (product, exponent) = (product / step, exponent + i64::from(RESCALE_BITS));
            } else if product < step.recip() {
                (product, exponent) = (product * step, exponent - i64::from(RESCALE_BITS));
            }
        }
        // Fewer than 2^50 roundings lose less than the factor 2.
        Magnitude::from_float_down(&Float::with_val(53, product)).mul_pow2(exponent - 1)
    }
}
