//! Special functions of real and complex balls.
//!
//! A value at a real point comes from the function's series at 0, or from a quicker method far
//! from 0, at a precision that is raised until the cancellation is paid for. On a ball or a
//! rectangle, the value at the centre is widened by a bound on the change. docs/proofs/special.md
//! states each inequality.

pub(crate) mod airy;
pub(crate) mod asymptotic;
mod bessel;
mod beta;
pub(crate) mod gamma;
mod hankel;
mod incomplete;
mod parameter;
mod precision;
pub(crate) mod series;
mod strip;
#[cfg(test)]
pub(crate) mod tests;

use std::sync::Arc;

use rug::Float;

use self::bessel::{Bessel, Kind};
pub use self::beta::jacobi_mass;
use self::gamma::Member;
pub use self::parameter::Parameter;
use self::precision::{LOW_BITS, raised, refined, whole_bits};
use self::series::Expansion;
use self::strip::Strip;
use crate::{Ball, ComplexBall, Magnitude};

/// A monotone function is evaluated at both ends of a ball if its slope leaves fewer bits than this.
const SHARP_BITS: i64 = 8;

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

/// The functions by their methods. A sign of -1 stands for the complement to 1.
#[derive(Clone, Copy)]
enum Family<'a> {
    Gamma(Member),
    Bessel(Bessel<'a>),
    Airy,
    ExpInt(&'a Parameter),
    Incomplete(&'a Parameter, i64),
    Error(i64),
    Erfcx,
}

impl Special {
    /// A Bessel function takes about as many steps as its order is large, for each value.
    #[doc(hidden)]
    pub const LARGEST_BESSEL_ORDER: u64 = 1 << 14;

    /// Whether this is a Bessel function whose order is proved to be beyond the limit.
    #[doc(hidden)]
    pub fn is_past_bessel_limit(&self) -> bool {
        let limit = Magnitude::from_u64(Self::LARGEST_BESSEL_ORDER);
        matches!(self.family(), Family::Bessel(f) if f.order.rough().abs_lower() > limit)
    }

    fn family(&self) -> Family<'_> {
        let bessel = |kind, order| Family::Bessel(Bessel { kind, order });
        match self {
            Special::Gamma => Family::Gamma(Member::Gamma),
            Special::RecipGamma => Family::Gamma(Member::Reciprocal),
            Special::LnGamma => Family::Gamma(Member::Logarithm),
            Special::Digamma => Family::Gamma(Member::Digamma),
            Special::Erf => Family::Error(1),
            Special::Erfc => Family::Error(-1),
            Special::Erfcx => Family::Erfcx,
            Special::AiryAi => Family::Airy,
            Special::BesselJ(order) => bessel(Kind::J, order),
            Special::BesselY(order) => bessel(Kind::Y, order),
            Special::BesselI(order) => bessel(Kind::I, order),
            Special::BesselK(order) => bessel(Kind::K, order),
            Special::ExpInt(order) => Family::ExpInt(order),
            Special::GammaP(order) => Family::Incomplete(order, 1),
            Special::GammaQ(order) => Family::Incomplete(order, -1),
        }
    }

    /// The order, if the function has one.
    pub fn order(&self) -> Option<&Parameter> {
        match self.family() {
            Family::Bessel(Bessel { order, .. })
            | Family::ExpInt(order)
            | Family::Incomplete(order, _) => Some(order),
            Family::Gamma(_) | Family::Airy | Family::Error(_) | Family::Erfcx => None,
        }
    }

    /// Whether values can be had: the order lies in its range, and is not extreme.
    pub fn has_usable_order(&self) -> bool {
        let needs_positive = matches!(self.family(), Family::Incomplete(..));
        !self.is_past_bessel_limit()
            && self
                .order()
                .is_none_or(|a| a.loss().is_some() && (!needs_positive || a.rough().is_positive()))
    }

    /// Whether the domain is the positive numbers, with perhaps 0.
    pub(crate) fn needs_positive(&self) -> bool {
        match self.family() {
            Family::Gamma(member) => member == Member::Logarithm,
            Family::Bessel(bessel) => bessel.entire_order().is_none(),
            Family::ExpInt(_) | Family::Incomplete(..) => true,
            Family::Airy | Family::Error(_) | Family::Erfcx => false,
        }
    }

    /// The series at 0, with coefficients of at least `bits`. The gamma family and erfcx have none.
    pub(crate) fn expansion(&self, bits: u32) -> Option<Arc<Expansion>> {
        Some(match self.family() {
            Family::Gamma(_) | Family::Erfcx => return None,
            Family::Bessel(f) => f.order.expansion(self, bits, |bits| f.expansion(bits)),
            Family::Airy => airy::THIRD.expansion(self, bits, airy::expansion),
            Family::ExpInt(v) => {
                v.expansion(self, bits, |bits| incomplete::exponential_integral(v, bits))
            }
            Family::Incomplete(a, sign) => {
                a.expansion(self, bits, |bits| incomplete::incomplete_gamma(a, sign, bits))
            }
            Family::Error(sign) => incomplete::HALF
                .expansion(self, bits, |bits| incomplete::error_function(sign, bits)),
        })
    }

    /// The value by a method for large arguments, if one reaches `bits`.
    fn far(&self, x: &Ball, bits: u32) -> Option<Ball> {
        let one = Ball::one(2);
        match self.family() {
            Family::Gamma(_) => None,
            Family::Bessel(bessel) => bessel.far(x, bits),
            Family::Airy => airy::far(x, bits),
            Family::ExpInt(v) => {
                Some(incomplete::fraction(&v.ball(x.precision()), x, bits)? * &(-x).exp())
            }
            Family::Incomplete(a, sign) => {
                incomplete::far_upper(a, x, bits).map(|q| if sign < 0 { q } else { one - &q })
            }
            Family::Error(sign) => {
                let tail = incomplete::far_erfcx(&x.abs(), bits)? * &(-x.square()).exp();
                let erfc = if x.is_positive() { tail } else { one.mul_pow2(1) - &tail };
                Some(if sign < 0 { erfc } else { one - &erfc })
            }
            Family::Erfcx => x.is_positive().then(|| incomplete::far_erfcx(x, bits))?,
        }
    }

    /// About the bits by which the series at 0 cancels.
    fn series_loss(&self, x: f64) -> f64 {
        let order = |order: &Parameter| order.rough().mid().to_f64();
        match self.family() {
            Family::Bessel(bessel) => bessel.series_loss(x),
            Family::Airy => airy::series_loss(x),
            Family::ExpInt(v) => incomplete::series_loss(order(v), v.whole().is_some(), x),
            Family::Incomplete(a, -1) => incomplete::series_loss(-order(a), false, x),
            Family::Error(-1) => incomplete::series_loss(0.0, false, x * x.max(0.0)),
            Family::Gamma(_) | Family::Incomplete(..) | Family::Error(_) | Family::Erfcx => 0.0,
        }
    }

    fn near(&self, x: &Float, working: u32) -> Option<Ball> {
        if let Special::Erfcx = self {
            let growth = Ball::with_val(working, x.square_ref()).exp();
            return Some(Special::Erfc.at(x, working) * &growth);
        }
        let working = raised(working, self.series_loss(x.to_f64()))?;
        Some(self.expansion(working)?.at(&Ball::with_val(working, x), working))
    }

    /// The value at 0 of a function that is defined only from there on.
    fn at_zero(&self, bits: u32) -> Option<Ball> {
        match self {
            Special::BesselJ(v) | Special::BesselI(v) | Special::GammaP(v) => {
                v.rough().is_positive().then(|| Ball::zero(bits))
            }
            Special::GammaQ(_) => Some(Ball::one(bits)),
            Special::ExpInt(v) => {
                let excess = |working| v.ball(working) - &Ball::one(2);
                let value = refined(bits, v.loss()?, |working| excess(working).recip());
                value.is_positive().then_some(value)
            }
            _ => None,
        }
    }

    /// The value at a point, to `bits` bits. Bessel functions take no negative one.
    fn at(&self, x: &Float, bits: u32) -> Ball {
        let unknown = || Ball::whole_line(bits);
        if !self.has_usable_order() || !x.is_finite() {
            return unknown();
        }
        if self.needs_positive() && *x <= 0 {
            return x.is_zero().then(|| self.at_zero(bits)).flatten().unwrap_or_else(unknown);
        }
        // x^2 or less stands in an exponent.
        let loss = 2 * whole_bits(x) + self.order().and_then(Parameter::loss).unwrap_or(0);
        refined(bits, loss, |working| {
            let far = self.far(&Ball::with_val(working, x), working);
            far.or_else(|| self.near(x, working)).unwrap_or_else(unknown)
        })
    }

    /// At least `|f(z) - f(centre)|` on a strip in the domain, given the value at the centre.
    fn change(&self, strip: &Strip, value: &Ball) -> Magnitude {
        match self.family() {
            _ if strip.reach().is_zero() => Magnitude::ZERO,
            Family::Gamma(_) => Magnitude::INFINITY,
            Family::Bessel(bessel) => bessel.change(strip, value),
            Family::Airy => strip.reach() * airy::moduli(strip)[1],
            Family::ExpInt(v) => incomplete::exponential_integral_change(v, strip, value),
            Family::Incomplete(a, _) => incomplete::incomplete_gamma_change(a, strip),
            Family::Error(_) => incomplete::error_function_change(strip),
            Family::Erfcx => incomplete::erfcx_change(strip, value),
        }
    }

    /// At least `|f(z)|` for the Laplace transform of a positive function: `|f(z)| <= f(Re z)`.
    fn at_left(&self, strip: &Strip) -> Magnitude {
        self.at(strip.left().mid(), LOW_BITS / 2).abs_upper()
    }

    /// At least `|f(z)|` on a strip in the domain, where something is known beside the change.
    fn modulus(&self, strip: &Strip) -> Magnitude {
        match self.family() {
            Family::Bessel(bessel) => bessel.modulus(strip),
            Family::Airy => airy::moduli(strip)[0],
            Family::ExpInt(_) | Family::Erfcx => self.at_left(strip),
            Family::Gamma(_) | Family::Incomplete(..) | Family::Error(_) => Magnitude::INFINITY,
        }
    }

    /// A real centre and a radius that enclose the values; not finite unless `f` is analytic there.
    fn disc(&self, strip: &Strip) -> (Ball, Magnitude) {
        let bits = strip.re.precision();
        let is_inside = strip.re.is_positive() || !self.needs_positive();
        if !is_inside || !strip.reach().is_finite() || !self.has_usable_order() {
            return (Ball::zero(bits), Magnitude::INFINITY);
        }
        if let Family::Bessel(bessel) = self.family()
            && let Some(order) = bessel.entire_order()
            && *strip.centre() < 0
        {
            let (value, radius) = self.disc(&Strip { re: &-strip.re, ..*strip });
            return (if order % 2 == 0 { value } else { -value }, radius);
        }
        let value = self.at(strip.centre(), bits);
        let change = self.change(strip, &value);
        if value.is_finite() && change <= value.abs_upper() {
            return (value, change);
        }
        match self.modulus(strip) {
            modulus if modulus < value.abs_upper() + change => (Ball::zero(bits), modulus),
            _ => (value, change),
        }
    }

    /// Whether the function is monotone on the part of its domain from `lower` on.
    fn is_monotone_from(&self, lower: &Float) -> bool {
        match self.family() {
            Family::Bessel(Bessel { kind: Kind::I, order }) => {
                *lower >= 0 && (order.whole().is_some() || order.rough().is_positive())
            }
            Family::Bessel(bessel) => bessel.kind == Kind::K,
            Family::Airy => *lower >= 0,
            Family::Gamma(_) => false,
            Family::ExpInt(_) | Family::Incomplete(..) | Family::Error(_) | Family::Erfcx => true,
        }
    }

    /// Encloses the values on `x`, to about its precision. The whole line means that `x` may reach
    /// a pole or leave the domain, or that the value overflows.
    pub fn real(&self, x: &Ball) -> Ball {
        if let Family::Gamma(member) = self.family() {
            return member.real(x);
        }
        if x.is_exact() && *x.mid() >= 0 {
            return self.at(x.mid(), x.precision());
        }
        let (value, radius) = self.disc(&Strip { re: x, height: Magnitude::ZERO });
        let value = value.widened(radius);
        if value.accuracy() >= SHARP_BITS || x.is_exact() || !self.is_monotone_from(&x.lower()) {
            return value;
        }
        self.at(&x.lower(), x.precision()).union(&self.at(&x.upper(), x.precision()))
    }

    /// A crude enclosure of the values on `z`. If it is finite, the function's continuation from
    /// the real line is analytic on `z`. It tightens as `z` shrinks to a real point.
    pub fn complex(&self, z: &ComplexBall) -> ComplexBall {
        if z.is_real() && (z.re.is_positive() || !self.needs_positive()) {
            return self.real(&z.re).into();
        }
        if let Family::Gamma(member) = self.family() {
            return member.complex(z);
        }
        let (value, radius) = self.disc(&Strip { re: &z.re, height: z.im.abs_upper() });
        ComplexBall::from(value).widened(radius)
    }
}
