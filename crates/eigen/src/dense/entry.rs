//! One interface to real and complex balls, so that each algorithm on them is written once.

use crate::{Ball, ComplexBall, Magnitude};

/// The entries of a ball matrix: [`Ball`] or [`ComplexBall`]. It cannot be implemented elsewhere.
pub trait Entry: Arithmetic {}

impl Entry for Ball {}
impl Entry for ComplexBall {}

/// The private half of [`Entry`].
pub trait Arithmetic: Clone + Send + Sync + From<Ball> {
    const COMPLEX: bool;

    /// The real part, and the imaginary part if the type has one.
    fn parts(&self) -> (&Ball, Option<&Ball>);
    fn from_parts(re: Ball, im: impl FnOnce() -> Ball) -> Self;
    fn map_parts(self, image: impl Fn(Ball) -> Ball) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    /// At least the modulus of every point.
    fn upper_modulus(&self) -> Magnitude;
    /// At most the modulus of every point.
    fn lower_modulus(&self) -> Magnitude;

    /// At least the distance of every point from the midpoint.
    fn spread(&self) -> Magnitude {
        let (re, im) = self.parts();
        re.radius() + im.map_or(Magnitude::ZERO, Ball::radius)
    }

    fn has_no_imaginary_part(&self) -> bool {
        self.parts().1.is_none_or(Ball::is_zero)
    }

    fn real_part(&self) -> Self {
        self.parts().0.clone().into()
    }

    /// The midpoint, as a ball of radius zero.
    fn centre(self) -> Self {
        self.map_parts(|part| Ball::exact(part.into_mid()))
    }

    fn with_precision(&self, precision: u32) -> Self {
        let (re, im) = self.parts();
        Self::from_parts(re.rounded_to(precision), || {
            im.map_or_else(|| Ball::zero(precision), |im| im.rounded_to(precision))
        })
    }

    /// Contains every point within `error` of this ball.
    fn within(self, error: Magnitude) -> Self {
        self.map_parts(|part| part.widened(error))
    }

    /// `self` times 2^`power`.
    fn shifted(self, power: i64) -> Self {
        self.map_parts(|part| shifted(part, power))
    }
}

pub(super) fn shifted(ball: Ball, power: i64) -> Ball {
    match i32::try_from(power) {
        Ok(0) => ball,
        Ok(power) => ball.mul_pow2(power),
        Err(_) => Ball::zero(ball.precision()).widened(ball.abs_upper().mul_pow2(power)),
    }
}

/// The methods that both kinds of ball already have under other names.
macro_rules! forward {
    () => {
        fn plus(&self, other: &Self) -> Self {
            self + other
        }
        fn minus(&self, other: &Self) -> Self {
            self - other
        }
        fn times(&self, other: &Self) -> Self {
            self * other
        }
        fn over(&self, other: &Self) -> Self {
            self / other
        }
        fn upper_modulus(&self) -> Magnitude {
            self.abs_upper()
        }
        fn lower_modulus(&self) -> Magnitude {
            self.abs_lower()
        }
    };
}

impl Arithmetic for Ball {
    const COMPLEX: bool = false;

    fn parts(&self) -> (&Ball, Option<&Ball>) {
        (self, None)
    }
    fn from_parts(re: Ball, _: impl FnOnce() -> Ball) -> Self {
        re
    }
    fn map_parts(self, image: impl Fn(Ball) -> Ball) -> Self {
        image(self)
    }
    forward!();
}

impl Arithmetic for ComplexBall {
    const COMPLEX: bool = true;

    fn parts(&self) -> (&Ball, Option<&Ball>) {
        (&self.re, Some(&self.im))
    }
    fn from_parts(re: Ball, im: impl FnOnce() -> Ball) -> Self {
        Self::new(re, im())
    }
    fn map_parts(self, image: impl Fn(Ball) -> Ball) -> Self {
        Self::new(image(self.re), image(self.im))
    }
    forward!();
}
