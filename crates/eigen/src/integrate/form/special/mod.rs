//! Special functions of forms: the series at 0, Taylor's series at another point, or an asymptotic
//! series. docs/proofs/special.md states the bounds.

mod far;
mod gamma;
mod near;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use super::{Context, Fault, Form, Outcome, Scalar};
use crate::special::Special;
use crate::{Ball, ComplexBall, Magnitude};

/// The series at 0 cancels by no more than `e^(2 |x|)`, which is harmless for `|x| <= 2^this`.
const SERIES_REACH_BITS: i64 = 1;
/// A single point with a larger exponent would make a long rational.
const MOST_EXACT_EXPONENT: u32 = 1 << 10;

const NEGATIVE_ARGUMENT: &str = "takes a special function of a negative number, outside its domain";

/// A number, which is exact if its ball is, so that it can cancel.
fn number(ball: &Ball, cx: &Context) -> Scalar {
    let is_short = ball.mid().get_exp().is_none_or(|e| e.unsigned_abs() <= MOST_EXACT_EXPONENT);
    match (ball.is_exact() && is_short).then(|| ball.mid().to_rational()).flatten() {
        Some(exact) => Scalar::exactly(exact, cx.bits),
        None => Scalar::number(ball.rounded_to(cx.bits)),
    }
}

fn values(function: &Special, argument: &ComplexBall, cx: &Context) -> ComplexBall {
    if cx.is_analytic { function.complex(argument) } else { function.real(&argument.re).into() }
}

impl Form {
    /// A special function of this form.
    pub fn special(&self, function: &Special, cx: &Context) -> Outcome {
        if !self.is_finite() || !function.has_usable_order() {
            return Err(Fault::Unknown);
        }
        match self.sign(cx) {
            Some(Ordering::Less) if function.needs_positive() => {
                return Err(Fault::Undefined(NEGATIVE_ARGUMENT));
            }
            Some(Ordering::Equal) => {
                return Self::from(number(&function.real(&Ball::zero(cx.bits)), cx)).checked();
            }
            None if function.needs_positive() => return self.directly(function, cx),
            _ => {}
        }
        match function {
            Special::Gamma => self.gamma_to_the(1, cx).or_else(|_| self.directly(function, cx)),
            Special::RecipGamma => {
                self.gamma_to_the(-1, cx).or_else(|_| self.directly(function, cx))
            }
            Special::LnGamma => self.of_positive(function, cx),
            Special::Digamma => self.digamma(cx),
            Special::Erf
            | Special::Erfc
            | Special::Erfcx
            | Special::AiryAi
            | Special::BesselJ(_)
            | Special::BesselY(_)
            | Special::BesselI(_)
            | Special::BesselK(_)
            | Special::ExpInt(_)
            | Special::GammaP(_)
            | Special::GammaQ(_) => self.hypergeometric(function, cx),
        }
    }

    /// From the range alone.
    fn directly(&self, function: &Special, cx: &Context) -> Outcome {
        Self::within(values(function, &self.range(cx), cx))
    }

    /// The argument is positive if the function needs that.
    fn hypergeometric(&self, function: &Special, cx: &Context) -> Outcome {
        let is_small = self.range(cx).abs_upper() <= Magnitude::pow2(SERIES_REACH_BITS);
        let far = if is_small { None } else { self.far(function, cx) };
        if let Some(far) = far.as_ref().filter(|far| far.is_sharp) {
            return Ok(far.form.clone());
        }
        let vanishes = cx.order > 0 && !self.terms.iter().any(|term| term.monomial.is_one());
        let series = || is_small.then(|| self.by_series(function, cx)).flatten();
        vanishes
            .then(series)
            .flatten()
            .or_else(|| self.by_taylor(function, cx).ok())
            .or_else(series)
            .or(far.map(|far| far.form))
            .map_or_else(|| bounded(function, cx), Ok)
    }
}

/// What holds on the whole real line.
fn bounded(function: &Special, cx: &Context) -> Outcome {
    let (lower, upper) = match function {
        Special::Erf | Special::AiryAi => (-1, 1),
        Special::BesselJ(order) if order.whole().is_some() => (-1, 1),
        Special::Erfc => (0, 2),
        Special::GammaP(_) | Special::GammaQ(_) => (0, 1),
        _ => return Err(Fault::Unknown),
    };
    Form::fraction(lower, 1, cx).or_up_to(&Form::fraction(upper, 1, cx), cx)
}
