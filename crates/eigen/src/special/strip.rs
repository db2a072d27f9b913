//! The rectangles on which functions are bounded, and bounds that several functions share.

use rug::Float;
use rug::float::Round;

use super::precision::LOW_BITS;
use crate::{Ball, Magnitude};

/// The numbers with real part in `re` and `|Im z| <= height`. It is convex and meets the real
/// line, so a value at a real centre and a bound on the change enclose a function on all of it.
pub(super) struct Strip<'a> {
    pub re: &'a Ball,
    pub height: Magnitude,
}

impl Strip<'_> {
    fn diagonal(&self, width: Magnitude) -> Magnitude {
        if self.height.is_zero() { width } else { (width.pow(2) + self.height.pow(2)).sqrt() }
    }

    pub fn centre(&self) -> &Float {
        self.re.mid()
    }

    /// At least `|z - centre|`.
    pub fn reach(&self) -> Magnitude {
        self.diagonal(self.re.radius())
    }

    /// At most `|Re z|`, and so at most `|z|`.
    pub fn nearest(&self) -> Magnitude {
        self.re.abs_lower()
    }

    /// At least `|z|`.
    pub fn farthest(&self) -> Magnitude {
        self.diagonal(self.re.abs_upper())
    }

    /// At most `Re z`, in a few bits.
    pub fn left(&self) -> Ball {
        Ball::exact(Float::with_val_round(LOW_BITS, self.re.lower(), Round::Down).0)
    }

    /// The left end of the disc that has the strip's centre and reach.
    pub fn disc_left(&self) -> Ball {
        Ball::with_val(LOW_BITS, self.centre()) - &at_least(self.reach())
    }

    /// At least `|f(z) - f(centre)|` for a completely monotone `f` with `|f' / f| <= rate` between
    /// the disc's left end and its centre: the Taylor series at the centre is largest at that end.
    pub fn monotone_change(&self, value: &Ball, rate: Magnitude) -> Magnitude {
        value.abs_upper() * expm1(rate * self.reach())
    }
}

/// A single point, no smaller than `size`.
pub(super) fn at_least(size: Magnitude) -> Ball {
    Ball::with_val(LOW_BITS, size.to_float())
}

/// At least `e^x` on the ball.
pub(super) fn exp(x: &Ball) -> Magnitude {
    Magnitude::from_float(&Float::with_val_round(32, x.upper().exp_ref(), Round::Up).0)
}

/// At least `e^x - 1`.
pub(super) fn expm1(x: Magnitude) -> Magnitude {
    // e^x - 1 <= x + x^2 on [0, 1].
    if x <= Magnitude::ONE { x + x * x } else { exp(&at_least(x)) }
}
