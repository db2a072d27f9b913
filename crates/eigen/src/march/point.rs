//! Exact binary fractions.

use rug::{Assign, Float, Integer};

use crate::limbs::shift;

/// The number `mantissa / 2^scale`, with `scale >= 0`.
#[derive(Clone, Default)]
pub(super) struct Point {
    pub mantissa: Integer,
    pub scale: i64,
}

impl Point {
    /// Exactly `x`, if it is finite.
    pub fn from_float(x: &Float) -> Option<Self> {
        let (mantissa, exponent) = x.to_integer_exp()?;
        let scale = if x.is_zero() { 0 } else { -i64::from(exponent) };
        let mut point = Self { mantissa, scale };
        point.round_down(scale);
        Some(point)
    }

    pub fn assign(&mut self, other: &Self) {
        self.mantissa.assign(&other.mantissa);
        self.scale = other.scale;
    }

    /// Moves to the grid of this scale, or of the integers if that is finer.
    pub fn round_down(&mut self, scale: i64) {
        let scale = scale.max(0);
        shift(&mut self.mantissa, scale - self.scale);
        self.scale = scale;
    }

    /// Adds `steps / 2^scale` exactly, and spoils `steps`.
    pub fn add(&mut self, steps: &mut Integer, scale: i64) {
        self.round_down(self.scale.max(scale));
        shift(steps, self.scale - scale);
        self.mantissa += &*steps;
    }

    /// Sets `gap` to `(self - other) 2^scale` exactly, and returns that scale.
    pub fn minus(&self, other: &Self, gap: &mut Integer) -> i64 {
        if self.scale >= other.scale {
            gap.assign(&other.mantissa << (self.scale - other.scale) as usize);
            rug::ops::SubFrom::sub_from(gap, &self.mantissa);
        } else {
            gap.assign(&self.mantissa << (other.scale - self.scale) as usize);
            *gap -= &other.mantissa;
        }
        self.scale.max(other.scale)
    }
}
