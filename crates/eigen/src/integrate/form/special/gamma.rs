//! The gamma function and its kin of forms: Stirling's series far out, and the recurrence and the
//! reflection formula at the poles (DLMF 5.5, 5.11).

use std::cmp::Ordering;

use super::super::{Context, Fault, Form, Outcome, PiLinear, Scalar};
use super::far::{Far, Inverse, SPARE_BITS};
use crate::Ball;
use crate::special::{Special, gamma};

/// Below this, the pole at 0 is taken out by the recurrence.
const NEAR_THE_POLE: f64 = 0.5;

fn pi(cx: &Context) -> Scalar {
    Scalar::exactly(PiLinear::pi_times(1.into()), cx.bits)
}

impl Form {
    fn is_positive(&self, cx: &Context) -> bool {
        self.sign(cx) == Some(Ordering::Greater)
    }

    /// `gamma(self)^power`, for a power of 1 or -1.
    pub(super) fn gamma_to_the(&self, power: i64, cx: &Context) -> Outcome {
        let of_positive = |z: &Form, power| {
            z.of_positive(&Special::LnGamma, cx)?.times_fraction(power, 1, cx).exp(cx)
        };
        if self.is_positive(cx) {
            return of_positive(self, power);
        }
        let (next, mirrored) = (self.plus_whole(1, cx), self.negated().plus_whole(1, cx));
        let (value, below) = if next.range(cx).re.is_positive() {
            (of_positive(&next, power)?, self.clone())
        } else if mirrored.is_positive(cx) {
            let sine = self.scaled(&pi(cx)).sin(cx)?;
            (of_positive(&mirrored, -power)?, sine.scaled(&pi(cx).reciprocal()))
        } else {
            return Err(Fault::Unknown);
        };
        value.times(&below.pow(&(-power).into(), cx)?, cx).checked()
    }

    pub(super) fn digamma(&self, cx: &Context) -> Outcome {
        let mirrored = self.negated().plus_whole(1, cx);
        if self.is_positive(cx) || self.plus_whole(1, cx).range(cx).re.is_positive() {
            return self.of_positive(&Special::Digamma, cx);
        }
        if !mirrored.is_positive(cx) {
            return Err(Fault::Unknown);
        }
        let angle = self.scaled(&pi(cx));
        let cotangent = angle.cos(cx)?.over(&angle.sin(cx)?, cx)?;
        mirrored.of_positive(&Special::Digamma, cx)?.minus(&cotangent.scaled(&pi(cx)), cx).checked()
    }

    /// ln gamma of a positive form, or psi of one above -1.
    pub(super) fn of_positive(&self, function: &Special, cx: &Context) -> Outcome {
        let is_digamma = matches!(function, Special::Digamma);
        // Apart from the ends nothing is gained by symbols, and values are tighter.
        if cx.order == 0
            && let Ok(form) = self.directly(function, cx)
        {
            return Ok(form);
        }
        let far = self.is_positive(cx).then(|| self.stirling(is_digamma, cx)).flatten();
        if let Some(far) = far.as_ref().filter(|far| far.is_sharp) {
            return Ok(far.form.clone());
        }
        let near = || {
            if self.range(cx).re.lower() >= NEAR_THE_POLE {
                return self.by_taylor(function, cx);
            }
            let pole = if is_digamma { self.reciprocal(cx) } else { self.ln(cx) };
            self.plus_whole(1, cx).by_taylor(function, cx)?.minus(&pole?, cx).checked()
        };
        near().or_else(|fault| far.map(|far| far.form).ok_or(fault))
    }

    fn stirling(&self, is_digamma: bool, cx: &Context) -> Option<Far> {
        let inverse = Inverse::of(self, cx)?;
        let (u, logarithm) = (&inverse.form, self.ln(cx).ok()?);
        let w = u.times(u, cx);
        let (sum, remainder) =
            gamma::correction(is_digamma, &w.range(cx), inverse.bits + SPARE_BITS);
        let sum = Scalar::function(sum);
        let form = if is_digamma {
            logarithm.minus(&u.times_fraction(1, 2, cx), cx).minus(&w.scaled(&sum), cx)
        } else {
            let constant = Scalar::number(Ball::pi(cx.bits).mul_pow2(1).ln().mul_pow2(-1));
            // z (ln z - 1) - ln z / 2 + ln(2 pi) / 2 + sum / z
            self.times(&logarithm.plus_whole(-1, cx), cx)
                .minus(&logarithm.times_fraction(1, 2, cx), cx)
                .plus(&u.scaled(&sum).plus(&constant.into(), cx), cx)
        };
        Some(Far { form: form.checked().ok()?, is_sharp: inverse.is_negligible(remainder) })
    }
}
