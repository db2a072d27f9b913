//! The value and the slope of a solution at one point, in fixed point with one error bound.

use rug::Integer;

use crate::Magnitude;
use crate::limbs::{bit_length, lower, shift, upper};

/// `y(x)` is within `error` of `value`, and `2^unit y'(x)` of `slope`, all times `2^exponent`.
pub(super) struct Jet {
    pub value: Integer,
    pub slope: Integer,
    pub error: Magnitude,
    pub unit: i64,
    pub exponent: i64,
}

impl Default for Jet {
    fn default() -> Self {
        let (value, slope) = Default::default();
        Self { value, slope, error: Magnitude::INFINITY, unit: 0, exponent: 0 }
    }
}

impl Jet {
    /// At least the larger of `|value|` and `|slope|`.
    pub fn size_upper(&self) -> Magnitude {
        upper(&self.value).max(upper(&self.slope))
    }

    /// At most the larger of `|value|` and `|slope|`.
    pub fn size_lower(&self) -> Magnitude {
        lower(&self.value).max(lower(&self.slope))
    }

    /// Gives the larger of `value` and `slope` this many bits.
    pub fn round(&mut self, precision: i64) {
        let places = precision - bit_length(&self.value).max(bit_length(&self.slope));
        shift(&mut self.value, places);
        shift(&mut self.slope, places);
        self.exponent -= places;
        // A floor errs by less than 1.
        self.error = self.error.mul_pow2(places) + Magnitude::ONE;
    }

    /// Measures the slope in another unit of length.
    pub fn change_unit(&mut self, unit: i64) {
        let places = unit - self.unit;
        if places != 0 {
            shift(&mut self.slope, places);
            self.unit = unit;
            // The slope's error scales and gains that of a floor. The value's stays.
            self.error = self.error.mul_pow2(places.max(0)) + Magnitude::ONE;
        }
    }

    /// About how many bits of the nearest root the point has right, counted from the unit.
    pub fn closeness(&self) -> i64 {
        bit_length(&self.slope) - bit_length(&self.value)
    }
}
