//! The constants of standard libraries that stand in tables. Linters ask for them in place of digits.

use exactquad_eigen::Ball;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Constant {
    /// The square root of this quotient.
    Root(u8, u8),
    PiOver(u8),
}

impl Constant {
    /// By its name in Rust, C, C++ or JavaScript.
    pub fn named(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"SQRT_2" | b"M_SQRT2" | b"SQRT2" => Self::Root(2, 1),
            b"SQRT_3" => Self::Root(3, 1),
            b"FRAC_1_SQRT_2" | b"M_SQRT1_2" | b"SQRT1_2" => Self::Root(1, 2),
            b"FRAC_1_SQRT_3" | b"inv_sqrt3" => Self::Root(1, 3),
            b"FRAC_PI_2" | b"M_PI_2" => Self::PiOver(2),
            b"FRAC_PI_3" => Self::PiOver(3),
            b"FRAC_PI_4" | b"M_PI_4" => Self::PiOver(4),
            b"FRAC_PI_6" => Self::PiOver(6),
            b"FRAC_PI_8" => Self::PiOver(8),
            _ => return None,
        })
    }

    pub fn value(self, bits: u32) -> Ball {
        match self {
            Self::Root(numerator, denominator) => {
                Ball::with_val(bits, u32::from(numerator)).div_i64(denominator.into()).sqrt()
            }
            Self::PiOver(divisor) => Ball::pi(bits).div_i64(divisor.into()),
        }
    }
}
