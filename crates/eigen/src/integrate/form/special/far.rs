//! Special functions of large forms, by asymptotic series. Their exponentials stay symbolic.

use std::cmp::Ordering;

use super::super::{Context, Form, Scalar};
use crate::special::asymptotic::{Asymptotic, Sector};
use crate::special::{Parameter, Special, airy};
use crate::{Ball, ComplexBall, Magnitude};

/// A series is sharp if it errs by less than its argument is wide, and by less than 2^-this.
const LEAST_SHARP_BITS: f64 = 3.0;
/// It is summed to this many bits more, if it gets there.
pub(super) const SPARE_BITS: u32 = 8;
/// Below pi / 2.
const LARGEST_ANGLE: f64 = 1.57;

pub(super) struct Far {
    pub form: Form,
    /// Whether it says about as much as values of the function would.
    pub is_sharp: bool,
}

impl Far {
    pub fn then(self, change: impl FnOnce(Form) -> Option<Form>) -> Option<Far> {
        Some(Far { form: change(self.form)?.checked().ok()?, ..self })
    }
}

/// `1 / z` for a large `z` that has `Re z > 0` on the whole region.
pub(super) struct Inverse {
    pub form: Form,
    pub range: ComplexBall,
    /// The accuracy that makes a series in it sharp.
    pub bits: u32,
}

impl Inverse {
    /// For a form that is positive at the real points.
    pub fn of(z: &Form, cx: &Context) -> Option<Self> {
        let form = z.reciprocal(cx).ok()?;
        let range = form.range(cx);
        // The logarithm continues from the real points, so its imaginary part is the argument.
        let angle = || Some(z.ln(cx).ok()?.range(cx).im.abs_upper().to_float());
        let is_right = || range.re.is_positive() || angle().is_some_and(|a| a < LARGEST_ANGLE);
        let bits = -(range.radius() / range.abs_upper()).log2();
        let bits = (bits.max(LEAST_SHARP_BITS) as u32).min(cx.bits);
        (range.abs_upper() <= Magnitude::ONE && (!cx.is_analytic || is_right())).then_some(Self {
            form,
            range,
            bits,
        })
    }

    pub fn is_negligible(&self, error: Magnitude) -> bool {
        error <= Magnitude::pow2(-i64::from(self.bits))
    }

    /// The function that has this series, plus one within `error |z|^-order`.
    fn sum(
        &self,
        series: &Asymptotic,
        sector: Sector,
        error: Magnitude,
        cx: &Context,
    ) -> Option<Far> {
        let size = self.range.abs_upper();
        let mut cut = series.truncated(cx.order, size, sector, self.bits + SPARE_BITS)?;
        cut.remainder += error;
        let rest = cut.sum_from(cx.order, &self.range);
        let form = self.form.polynomial(&cut.coefficients()[..cx.order], rest, cx);
        let is_sharp = self.is_negligible(cut.remainder * size.pow(cx.order as u64))
            && form.range(cx).re.is_positive();
        Some(Far { form, is_sharp })
    }
}

fn root_pi(cx: &Context) -> Ball {
    Ball::pi(cx.bits).sqrt()
}

impl Form {
    pub(super) fn far(&self, function: &Special, cx: &Context) -> Option<Far> {
        match self.sign(cx)? {
            Ordering::Greater => self.far_right(function, cx),
            _ => self.negated().far_left(function, cx),
        }
    }

    /// The function at `-self`.
    fn far_left(&self, function: &Special, cx: &Context) -> Option<Far> {
        let mirrored = || self.far_right(function, cx);
        match function {
            Special::Erf => mirrored()?.then(|erf| Some(erf.negated())),
            Special::Erfc => mirrored()?.then(|erfc| Some(erfc.negated().plus_whole(2, cx))),
            Special::Erfcx => mirrored()?.then(|erfcx| {
                let growth = self.pow(&2.into(), cx).ok()?.exp(cx).ok()?;
                Some(growth.times_fraction(2, 1, cx).minus(&erfcx, cx))
            }),
            Special::BesselJ(order) | Special::BesselI(order) => {
                let sign = if order.whole()? % 2 == 0 { 1 } else { -1 };
                mirrored()?.then(|value| Some(value.times_fraction(sign, 1, cx)))
            }
            // Ai(-x) = sqrt(x) (J - Y / sqrt(3)) / 2, so it is at most sqrt(x) |J + i Y|.
            Special::AiryAi => {
                let wave = self.airy_phase(cx)?.envelope(&airy::THIRD, cx)?;
                wave.then(|wave| Some(wave.times(&self.sqrt(cx).ok()?, cx)))
            }
            _ => None,
        }
    }

    fn far_right(&self, function: &Special, cx: &Context) -> Option<Far> {
        let complement = |value: Form| Some(value.negated().plus_whole(1, cx));
        let times_exp =
            |value: Form, exponent: Form| Some(value.times(&exponent.exp(cx).ok()?, cx));
        match function {
            Special::BesselJ(order) | Special::BesselY(order) => self.envelope(order, cx),
            Special::BesselI(order) => self.bessel_i(order, cx),
            Special::BesselK(order) => self.bessel_k(order, cx),
            Special::AiryAi => self.airy_phase(cx)?.bessel_k(&airy::THIRD, cx)?.then(|k| {
                let scale = Ball::with_val(cx.bits, 3).sqrt() * &Ball::pi(cx.bits);
                Some(k.times(&self.sqrt(cx).ok()?, cx).scaled(&Scalar::number(scale.recip())))
            }),
            Special::ExpInt(order) => self
                .scaled_exponential_integral(&order.ball(cx.bits), cx)?
                .then(|scaled| times_exp(scaled, self.negated())),
            Special::GammaQ(a) => {
                let order = Ball::one(2) - &a.ball(cx.bits);
                self.scaled_exponential_integral(&order, cx)?.then(|scaled| {
                    let power = self.power_by_order(function, [1, 0], cx)?;
                    let ln_gamma = Form::from(super::number(&a.ln_gamma(cx.bits), cx));
                    let decaying = times_exp(scaled.times(&power, cx), self.negated())?;
                    times_exp(decaying, ln_gamma.negated())
                })
            }
            Special::GammaP(a) => self.far_right(&Special::GammaQ(a.clone()), cx)?.then(complement),
            Special::Erfcx => {
                let (square, half) = (self.pow(&2.into(), cx).ok()?, Ball::with_val(cx.bits, 0.5));
                // Of the two roots of the square, this must be the one in the right half-plane.
                Inverse::of(self, cx)?;
                square.scaled_exponential_integral(&half, cx)?.then(|scaled| {
                    Some(scaled.times(self, cx).scaled(&Scalar::number(root_pi(cx).recip())))
                })
            }
            Special::Erfc => self
                .far_right(&Special::Erfcx, cx)?
                .then(|erfcx| times_exp(erfcx, self.pow(&2.into(), cx).ok()?.negated())),
            Special::Erf => self.far_right(&Special::Erfc, cx)?.then(complement),
            Special::Gamma | Special::RecipGamma | Special::LnGamma | Special::Digamma => None,
        }
    }

    /// `2/3 self^(3/2)`.
    fn airy_phase(&self, cx: &Context) -> Option<Form> {
        Some(self.pow(&(3, 2).into(), cx).ok()?.times_fraction(2, 3, cx))
    }

    /// `e^z E_v(z)`.
    fn scaled_exponential_integral(&self, order: &Ball, cx: &Context) -> Option<Far> {
        let (inverse, series) =
            (Inverse::of(self, cx)?, Asymptotic::of_exponential_integral(order));
        let sum = inverse.sum(&series, Sector::RightHalf, Magnitude::ZERO, cx)?;
        sum.then(|sum| Some(sum.times(&inverse.form, cx)))
    }

    /// `sum scale e^(sign z) / sqrt(2 z)`.
    fn with_exponential(&self, sum: Far, scale: Ball, sign: i64, cx: &Context) -> Option<Far> {
        let root = self.pow(&(-1, 2).into(), cx).ok()?;
        let scale = Scalar::number(scale / &Ball::with_val(cx.bits, 2).sqrt());
        let exponential = self.times_fraction(sign, 1, cx).exp(cx).ok()?;
        sum.then(|sum| Some(sum.times(&root, cx).times(&exponential, cx).scaled(&scale)))
    }

    fn bessel_k(&self, order: &Parameter, cx: &Context) -> Option<Far> {
        let hankel = order.hankel(cx.bits);
        let sum =
            Inverse::of(self, cx)?.sum(&hankel.series, Sector::RightHalf, Magnitude::ZERO, cx);
        self.with_exponential(sum?, root_pi(cx), -1, cx)
    }

    /// Hankel's series at `-z`, plus at most `|e^-2z|` times the one at `z`.
    fn bessel_i(&self, order: &Parameter, cx: &Context) -> Option<Far> {
        let (inverse, hankel) = (Inverse::of(self, cx)?, order.hankel(cx.bits));
        let decay = self.times_fraction(-2, 1, cx).exp(cx).ok()?;
        let decay = decay.times(&self.pow(&cx.order.into(), cx).ok()?, cx).range(cx).abs_upper();
        let error = decay * hankel.series.modulus(inverse.range.abs_upper(), Sector::RightHalf);
        let opposite = Inverse { form: inverse.form.negated(), range: -&inverse.range, ..inverse };
        let sum = opposite.sum(&hankel.series, Sector::Anywhere, error, cx)?;
        self.with_exponential(sum, root_pi(cx).recip(), 1, cx)
    }

    /// A real function that is at most `|J + i Y|`, which is `sqrt(2 / (pi x))` times Hankel's series.
    fn envelope(&self, order: &Parameter, cx: &Context) -> Option<Far> {
        let inverse = Inverse::of(self, cx).filter(|_| !cx.is_analytic)?;
        let size =
            order.hankel(cx.bits).series.modulus(inverse.range.abs_upper(), Sector::RightHalf);
        let wave = Form::within(Ball::zero(cx.bits).widened(size)).ok()?;
        Some(Far { form: wave.times(&inverse.form.sqrt(cx).ok()?, cx), is_sharp: false })
    }
}
