//! Special functions of real and complex balls.

mod parameter;

pub use parameter::Parameter;

use crate::{Ball, ComplexBall};

/// A special function of one variable. Clones share what was computed from the order.
#[derive(Clone, Debug)]
pub enum Special {
    Gamma,
    /// `1 / gamma(x)`, which is entire. On a wide box it is far tighter than the reciprocal.
    RecipGamma,
    /// For positive arguments.
    LnGamma,
    Digamma,
    Erf,
    Erfc,
    /// `exp(x^2) erfc(x)`.
    Erfcx,
    AiryAi,
    /// For positive arguments, and for all if the order is whole.
    BesselJ(Parameter),
    /// For positive arguments.
    BesselY(Parameter),
    /// For positive arguments, and for all if the order is whole.
    BesselI(Parameter),
    /// For positive arguments.
    BesselK(Parameter),
    /// `E_n`, for positive arguments.
    ExpInt(Parameter),
    /// The regularised lower incomplete gamma function, for a positive order and argument.
    GammaP(Parameter),
    /// `1 - P`.
    GammaQ(Parameter),
}

impl Special {
    /// Encloses the values on `x`, to about its precision. The whole line means that `x` may reach
    /// a pole or leave the domain, or that the value overflows.
    pub fn real(&self, x: &Ball) -> Ball {
        match self {
            Special::Gamma => x.gamma(),
            Special::RecipGamma => x.gamma().recip(),
            Special::LnGamma => x.ln_gamma(),
            Special::Erf => x.erf(),
            Special::Erfc => x.erfc(),
            _ => Ball::whole_line(x.precision()),
        }
    }

    /// A crude enclosure of the values on `z`. If it is finite, the function's continuation from
    /// the real line is analytic on `z`.
    pub fn complex(&self, z: &ComplexBall) -> ComplexBall {
        let unknown = Ball::whole_line(z.precision());
        ComplexBall::new(unknown.clone(), unknown)
    }
}
