//! Maps numbers of any size, however close together, to coordinates of an ordinary size.

use std::ops::Range;

use rug::Float;
use rug::ops::Pow;

/// Enough to tell apart the nodes of a tiny interval that lies far from 0.
pub(super) const BITS: u32 = 256;
/// Values that agree in more digits than this are shown as differences.
const MOST_SHARED_DIGITS: i32 = 3;
/// Sizes within this power of ten either way are shown as they are.
const PLAIN_EXPONENTS: i32 = 3;
/// The part of the range that is left free at each end.
pub(super) const PADDING: f64 = 0.05;

/// A value stands at `(value - origin) / 10^exponent`.
pub(super) struct Axis {
    origin: Float,
    exponent: i32,
    unit: Float,
    pub range: Range<f64>,
}

impl Axis {
    /// An axis that shows all the finite ones of these values.
    pub fn around<'a>(values: impl Iterator<Item = &'a Float>) -> Self {
        let zero = Float::new(BITS);
        let mut values = values.filter(|value| value.is_finite());
        let first = values.next().unwrap_or(&zero);
        let (low, high) = values.fold((first, first), |(low, high), value| {
            (if value < low { value } else { low }, if value > high { value } else { high })
        });
        let decade = |value: &Float| value.clone().abs().log10().floor().to_i32_saturating();
        let size = low.clone().abs().max(&high.as_abs());
        let size = decade(&size).filter(|_| !size.is_zero()).unwrap_or(0);
        let span =
            decade(&Float::with_val(BITS, high - low)).filter(|_| low != high).unwrap_or(size);
        let (origin, exponent) = match size - span > MOST_SHARED_DIGITS {
            true => ((low / power_of_ten(span + 1)).round() * power_of_ten(span + 1), span),
            false => (zero.clone(), size),
        };
        let exponent = if exponent.abs() > PLAIN_EXPONENTS { exponent } else { 0 };
        let mut axis = Self { origin, exponent, unit: power_of_ten(exponent), range: 0.0..1.0 };
        let (low, high) = (axis.place(low), axis.place(high));
        let padding = if low < high { (high - low) * PADDING } else { 1.0 };
        axis.range = low - padding..high + padding;
        axis
    }

    pub fn place(&self, value: &Float) -> f64 {
        (Float::with_val(BITS, value - &self.origin) / &self.unit).to_f64()
    }

    pub fn value(&self, place: f64) -> Float {
        Float::with_val(BITS, &self.unit * place) + &self.origin
    }

    /// What the coordinates are, if the values are called `quantity`.
    pub fn name(&self, quantity: &str) -> String {
        let mut name = quantity.to_owned();
        if !self.origin.is_zero() {
            // A digit takes under 4 bits, so these digits do not show the origin's rounding.
            let (negative, digits, point) =
                self.origin.to_sign_string_exp(10, Some(BITS as usize / 4));
            let (first, rest) = digits.trim_end_matches('0').split_at(1);
            let size = format!("{first}.{rest}e{}", point.unwrap_or(1) - 1).replace(".e", "e");
            name = format!("({name} {} {size})", if negative { '+' } else { '-' });
        }
        if self.exponent != 0 {
            name += &format!(" / 1e{}", self.exponent);
        }
        name
    }
}

fn power_of_ten(exponent: i32) -> Float {
    Float::with_val(BITS, 10).pow(exponent)
}

/// The label of a tick, without the noise of binary fractions.
pub(super) fn tick(place: &f64) -> String {
    match format!("{place:.9}").trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".to_owned(),
        text => text.to_owned(),
    }
}
