//! The moments of rational points and masses, exactly, in integers over common denominators.
//!
//! For short decimals this is faster than sums of balls, and it serves every precision at once.

use exactquad_eigen::interrupt::checkpoint;
use rayon::prelude::*;
use rug::{Integer, Rational};

/// Points whose common denominator is longer than this are summed in balls.
const MOST_DENOMINATOR_BITS: u32 = 1 << 13;
/// Bounds the memory of the numerators.
const MOST_BITS: u64 = 1 << 30;

/// Rationals as integers over one denominator.
pub(super) struct Scaled {
    pub numerators: Vec<Integer>,
    pub denominator: Integer,
    /// The bits of the longest of them all.
    pub bits: u32,
}

impl Scaled {
    pub fn new(values: &[&Rational]) -> Option<Self> {
        let mut denominator = Integer::from(1);
        for value in values {
            if !denominator.is_divisible(value.denom()) {
                denominator.lcm_mut(value.denom());
                let bits = denominator.significant_bits();
                if bits > MOST_DENOMINATOR_BITS || u64::from(bits) * values.len() as u64 > MOST_BITS
                {
                    return None;
                }
            }
        }
        let scale = |value: &&Rational| {
            Integer::from(denominator.div_exact_ref(value.denom())) * value.numer()
        };
        let numerators: Vec<Integer> = values.iter().map(scale).collect();
        let bits = numerators.iter().chain([&denominator]).map(Integer::significant_bits).max()?;
        Some(Self { numerators, denominator, bits })
    }

    /// The limb products, on average, for one of `count` successive products of `first` by these.
    pub fn term_cost(&self, first: &Self, count: usize) -> f64 {
        let limbs = |bits: u32| f64::from(bits) / 64.0;
        let length = limbs(first.bits) + limbs(self.bits) * count as f64 / 2.0;
        length * (limbs(self.bits).ceil() + 1.0)
    }
}

pub(super) struct PowerSums {
    points: Scaled,
    masses: Scaled,
}

impl PowerSums {
    pub fn new(points: &[&Rational], masses: &[&Rational]) -> Option<Self> {
        Some(Self { points: Scaled::new(points)?, masses: Scaled::new(masses)? })
    }

    /// The limb products for one term of `count` moments, on average.
    pub fn term_cost(&self, count: usize) -> f64 {
        self.points.term_cost(&self.masses, count)
    }

    pub fn moments(&self, count: usize) -> Vec<Rational> {
        let zeros = || vec![Integer::new(); count];
        let add_point = |(mut sums, mut term): (Vec<Integer>, Integer), (point, mass)| {
            checkpoint();
            term.clone_from(mass);
            for sum in &mut sums {
                *sum += &term;
                term *= point;
            }
            (sums, term)
        };
        let pairs =
            self.points.numerators.par_iter().zip(&self.masses.numerators).with_min_len(1024);
        let parts = pairs.fold(|| (zeros(), Integer::new()), add_point).map(|(sums, _)| sums);
        let sums = parts.reduce(zeros, |a, b| a.into_iter().zip(b).map(|(a, b)| a + b).collect());
        let mut denominator = self.masses.denominator.clone();
        let over_its_denominator = |sum: Integer| {
            let moment = Rational::from((sum, &denominator));
            denominator *= &self.points.denominator;
            moment
        };
        sums.into_iter().map(over_its_denominator).collect()
    }
}
