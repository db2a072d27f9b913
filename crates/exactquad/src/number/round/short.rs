//! Rounds a short ball in machine words, for the values that are in no doubt.

use exactquad_eigen::march::{ShortBall, ShortInterval};

use super::decimal::{finish_text, write_digits};
use crate::base::options::Layout;

/// A count of this many digits leaves a few bits of a [`ShortInterval`] below its last place.
const MOST_DIGITS: usize = 36;
/// The digits that fit a limb.
const CHUNK: usize = 19;
/// Beyond this binary exponent the general rounding decides, since MPFR's range ends near it.
const MOST_EXPONENT: u64 = 1 << 29;

/// `count 2^place` in a binary type. The count has all the type's bits, unless it is subnormal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Binary {
    pub is_negative: bool,
    pub count: u128,
    pub place: i64,
    /// The value is not zero, and came out subnormal or zero.
    pub underflows: bool,
}

impl Binary {
    /// The number nearest to every point of the ball. `None` if in doubt, or too large for the type.
    #[inline]
    pub fn nearest(ball: ShortBall, layout: Layout) -> Option<Self> {
        let (precision, least_place) = (i64::from(layout.precision), layout.least_place());
        if ball.is_zero() {
            return Some(Self {
                is_negative: false,
                count: 0,
                place: least_place,
                underflows: false,
            });
        }
        let interval = interval(ball)?;
        // The grid is that of the least point. If the others round alike, none is past a power of
        // two by half a place, so the coarser grid there gives the same.
        let mut place = (magnitude(interval) - precision).max(least_place);
        let mut count = nearest_count(interval, place)?;
        if count >> precision != 0 {
            (count, place) = (count >> 1, place + 1);
        }
        let underflows = count >> (precision - 1) == 0;
        (place + precision <= layout.max_exponent).then_some(Self {
            is_negative: interval.is_negative,
            count,
            place,
            underflows,
        })
    }

    pub fn signed_count(self) -> i128 {
        if self.is_negative { -(self.count as i128) } else { self.count as i128 }
    }
}

#[inline]
fn interval(ball: ShortBall) -> Option<ShortInterval> {
    ball.interval().filter(|interval| interval.exponent.unsigned_abs() < MOST_EXPONENT)
}

/// The `e` with `2^(e-1) <= least 2^exponent < 2^e`.
#[inline]
fn magnitude(interval: ShortInterval) -> i64 {
    interval.exponent + i64::from(u128::BITS - interval.least.leading_zeros())
}

/// The whole multiples of `2^place` in `size 2^exponent`, for `place >= exponent`.
#[inline]
fn floor(size: u128, exponent: i64, place: i64) -> Option<u128> {
    Some(size.checked_shr(u32::try_from(place - exponent).ok()?).unwrap_or(0))
}

/// The multiple of `2^place` that is nearest to every size in the interval, none being a tie.
#[inline]
fn nearest_count(interval: ShortInterval, place: i64) -> Option<u128> {
    let nearest = |size| Some(floor(size, interval.exponent, place - 1)?.div_ceil(2));
    let count = nearest(interval.least - 1)?;
    (count == nearest(interval.most)?).then_some(count)
}

/// Writes the values of one column, whose power of ten changes little from each to the next.
pub(super) struct ShortDecimal {
    digits: usize,
    /// `10^(digits-1)`
    least_count: u128,
    /// `10` and `1/10`
    factors: [ShortBall; 2],
    /// Encloses `10^-place`.
    power: ShortBall,
    place: i64,
    text: Vec<u8>,
}

impl ShortDecimal {
    pub fn new(digits: usize) -> Option<Self> {
        let ten = ShortBall::exact(10, 0);
        (digits <= MOST_DIGITS).then(|| Self {
            digits,
            least_count: 10u128.pow(digits as u32 - 1),
            factors: [ten, ten.recip()],
            power: ShortBall::exact(1, 0),
            place: 0,
            text: Vec::new(),
        })
    }

    /// The text that every point of the ball rounds to, if that is plain to see.
    pub fn round(&mut self, ball: ShortBall) -> Option<&str> {
        // The last place, or one below it.
        let decades = (magnitude(interval(ball)?) - 1) as f64 * std::f64::consts::LOG10_2;
        let lowest = decades as i64 - i64::from(decades < 0.0) + 1 - self.digits as i64;
        let mut place = self.place.clamp(lowest, lowest + 1);
        for _ in 0..2 {
            self.move_to(place);
            let units = (ball * self.power).interval()?;
            if floor(units.least, units.exponent, 0)? < self.least_count {
                place -= 1;
                continue;
            }
            // Beyond 10^digits the grid is coarser, so that count is the nearest there too.
            let count = nearest_count(units, 0)?;
            match count.cmp(&(10 * self.least_count)) {
                std::cmp::Ordering::Less => return self.write(units.is_negative, count, place),
                std::cmp::Ordering::Equal => {
                    return self.write(units.is_negative, self.least_count, place + 1);
                }
                std::cmp::Ordering::Greater => place += 1,
            }
        }
        None
    }

    fn move_to(&mut self, place: i64) {
        let mut factor = self.factors[usize::from(place > self.place)];
        let mut steps = place.abs_diff(self.place);
        while steps > 0 {
            if steps % 2 == 1 {
                self.power = self.power * factor;
            }
            steps /= 2;
            if steps > 0 {
                factor = factor * factor;
            }
        }
        self.place = place;
    }

    fn write(&mut self, is_negative: bool, count: u128, place: i64) -> Option<&str> {
        self.text.clear();
        self.text.resize(2 + self.digits, b'-');
        let digits = &mut self.text[2..];
        if digits.len() <= CHUNK {
            write_digits(digits, count as u64);
        } else {
            let (high, low) = digits.split_at_mut(self.digits - CHUNK);
            let chunk = 10u128.pow(CHUNK as u32);
            write_digits(high, (count / chunk) as u64);
            write_digits(low, (count % chunk) as u64);
        }
        finish_text(&mut self.text, is_negative, place + self.digits as i64 - 1)
    }
}
