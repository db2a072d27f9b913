//! Remembers the last few powers of a radix: nodes and weights each keep to their own for long.

use exactquad_eigen::Ball;

/// Squaring doubles the error each time, at most 31 times; this keeps all that 30 bits below the
/// precision of the ball to be scaled.
const GUARD_BITS: u32 = 64;
/// Enough for the parts of a row, each about to change its power.
const KEPT: usize = 6;

pub(super) struct Powers {
    radix: u32,
    /// The latest last.
    recent: Vec<(i64, Ball)>,
}

impl Powers {
    pub fn new(radix: u32) -> Self {
        Self { radix, recent: Vec::new() }
    }

    /// `ball * radix^exponent`, losing nothing of `bits` bits.
    pub fn scale(&mut self, ball: &Ball, exponent: i64, bits: u32) -> Ball {
        let bits = bits + GUARD_BITS;
        let radix = || Ball::with_val(bits, self.radix);
        let serves = |(kept, power): &(i64, Ball)| *kept == exponent && power.precision() >= bits;
        if let Some(index) = self.recent.iter().position(serves) {
            self.recent[index..].rotate_left(1);
        } else {
            // A little more, since the balls of one table differ in precision.
            let power = Ball::with_val(bits.next_multiple_of(64), self.radix).powi(exponent);
            if power.may_be_zero() {
                // In two halves, since the whole power leaves the exponent range of MPFR.
                let half = radix().powi(exponent / 2);
                return &half * ball * &half * &radix().powi(exponent % 2);
            }
            if self.recent.len() == KEPT {
                self.recent.remove(0);
            }
            self.recent.push((exponent, power));
        }
        &self.recent[self.recent.len() - 1].1 * ball
    }
}
