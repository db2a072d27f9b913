//! The quick way from a real ball to its decimal cell, for the values that are in no doubt.
//!
//! The value is made a fraction in `[0.1, 1)`, and each product by `10^19` pushes 19 digits out of
//! it. Ties, zeros and wide balls are left to [`Grid`](super::grid::Grid).

use exactquad_eigen::{Ball, Magnitude};

use super::powers::Powers;

/// The cost is quadratic; beyond this, GMP's subquadratic conversion is faster.
pub(super) const MOST_DIGITS: usize = 12_000;
/// The digits that fit a limb.
const CHUNK: usize = 19;
/// Cutting the fraction errs by less than 2^-64 of the last place, fewer than 2^10 times, and so
/// does reading only the top limb of what is left.
const CUTTING_ERROR: i64 = -53;
const _: () = assert!(MOST_DIGITS / CHUNK + 8 < 1 << 10);

pub(super) struct Decimal {
    digits: usize,
    /// At least `10^digits`.
    count_limit: Magnitude,
    powers: Powers,
    /// Lowest limb first.
    fraction: Vec<u64>,
    text: Vec<u8>,
}

impl Decimal {
    pub fn new(digits: usize) -> Option<Self> {
        (digits <= MOST_DIGITS).then(|| Self {
            digits,
            count_limit: Magnitude::from_u64(10).pow(digits as u64),
            powers: Powers::new(10),
            fraction: Vec::new(),
            text: Vec::new(),
        })
    }

    /// The text that every point of the ball rounds to, if that is plain to see.
    pub fn round(&mut self, ball: &Ball) -> Option<&str> {
        // Whole chunks of zeros go by a rounded product, and the rest by exact ones.
        let coarse = leading_zeros(ball)?.div_euclid(CHUNK as i64) * CHUNK as i64;
        let scaled = (coarse != 0).then(|| self.powers.scale(ball, coarse, ball.precision()));
        let ball = scaled.as_ref().unwrap_or(ball);
        let mut zeros = usize::try_from(leading_zeros(ball)?).ok().filter(|&z| z <= CHUNK)?;
        self.load(ball, self.digits + zeros + 1)?;
        let power = 10u64.pow(zeros as u32);
        let mut radius = ball.radius() * Magnitude::from_u64(power);
        let mut overflow = multiply(&mut self.fraction, power);
        if *self.fraction.last()? < u64::MAX / 10 {
            overflow |= multiply(&mut self.fraction, 10);
            radius *= Magnitude::from_u64(10);
            zeros += 1;
        }

        // The sign, a gap for the first digit to move to, and the digits.
        self.text.clear();
        self.text.resize(2 + self.digits, b'-');
        let (mut live, mut remaining) = (&mut self.fraction[..], self.digits);
        for chunk in self.text[2..].chunks_mut(CHUNK) {
            let spare = live.len().saturating_sub(limbs_for(remaining));
            live = &mut live[spare..];
            // A whole chunk has a constant length, which unrolls its loops.
            match <&mut [u8; CHUNK]>::try_from(&mut *chunk) {
                Ok(whole) => write_digits(whole, multiply(live, 10u64.pow(CHUNK as u32))),
                Err(_) => write_digits(chunk, multiply(live, 10u64.pow(chunk.len() as u32))),
            }
            remaining -= chunk.len();
        }

        // In last places, the true value is within `error` of these digits plus `rest / 2^64`.
        let rest = *live.last()?;
        let error = radius * self.count_limit + Magnitude::pow2(CUTTING_ERROR);
        // At most the distance to the tie; 32 bits convert exactly. Below a power of ten the grid
        // is finer, with its first tie 1/20 down.
        let room = Magnitude::from_u64(rest.abs_diff(1 << 63) >> 32).mul_pow2(-32);
        if overflow != 0 || self.text[2] == b'0' || error >= room.min(Magnitude::pow2(-5)) {
            return None;
        }
        if rest > 1 << 63 {
            let last = self.text[2..].iter().rposition(|&digit| digit != b'9')? + 2;
            self.text[last] += 1;
            self.text[last + 1..].fill(b'0');
        }
        finish_text(&mut self.text, ball.mid().is_sign_negative(), -coarse - zeros as i64 - 1)
    }

    /// Sets the fraction to the midpoint's size, cut off for `digits` digits after the point.
    fn load(&mut self, ball: &Ball, digits: usize) -> Option<()> {
        let places = usize::try_from(-ball.mid().get_exp()?).ok()?;
        let significand = ball.mid().get_significand()?;
        let limbs = significand.as_limbs();
        // Counted from the point, with zeros on both sides of the significand.
        let limb = |depth: usize| {
            let index = (limbs.len() + places / 64).wrapping_sub(depth);
            u128::from(limbs.get(index).copied().unwrap_or(0))
        };
        let shifted = |depth| ((limb(depth - 1) << 64 | limb(depth)) >> (places % 64)) as u64;
        self.fraction.clear();
        self.fraction.extend((1..limbs_for(digits) + 1).rev().map(shifted));
        Some(())
    }
}

/// From `--` and the digits to the text of a cell.
pub(super) fn finish_text(text: &mut Vec<u8>, is_negative: bool, exponent: i64) -> Option<&str> {
    (text[1], text[2]) = (text[2], b'.');
    if text.len() == 3 {
        text.pop();
    }
    text.push(b'e');
    if exponent < 0 {
        text.push(b'-');
    }
    let (start, size) = (text.len(), exponent.unsigned_abs());
    text.resize(start + size.max(1).ilog10() as usize + 1, 0);
    write_digits(&mut text[start..], size);
    std::str::from_utf8(&text[usize::from(!is_negative)..]).ok()
}

/// A guess of the zeros between the point and the midpoint's first digit: right, or one too few.
fn leading_zeros(ball: &Ball) -> Option<i64> {
    Some((-f64::from(ball.mid().get_exp()?) * std::f64::consts::LOG10_2).floor() as i64)
}

/// With this many limbs, a unit of the lowest is below `2^-64 10^-digits`: log2(10) < 3.322.
fn limbs_for(digits: usize) -> usize {
    (digits * 3322).div_ceil(64_000) + 1
}

/// Multiplies the fraction exactly, and takes its whole part out.
fn multiply(fraction: &mut [u64], factor: u64) -> u64 {
    fraction.iter_mut().fold(0, |carry, limb| {
        let wide = u128::from(*limb) * u128::from(factor) + u128::from(carry);
        *limb = wide as u64;
        (wide >> 64) as u64
    })
}

/// The eight digits of a value below `10^8`, split in halves three times within one word.
#[inline]
fn eight_digits(value: u64) -> [u8; 8] {
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    // Below 10,000, x / 100 is 10486 x / 2^20; below 100, x / 10 is 103 x / 2^10.
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    (tens | ((twos - 10 * tens) << 8) | u64::from_le_bytes([b'0'; 8])).to_le_bytes()
}

/// Fills `text` with the last digits of `value`.
#[inline]
pub(super) fn write_digits(text: &mut [u8], mut value: u64) {
    let (first, eights) = text.as_rchunks_mut::<8>();
    for eight in eights.iter_mut().rev() {
        *eight = eight_digits(value % 100_000_000);
        value /= 100_000_000;
    }
    for digit in first.iter_mut().rev() {
        *digit = b'0' + (value % 10) as u8;
        value /= 10;
    }
}
