//! Elementary functions of forms. Six are computed, and the others are written in terms of those.

use std::cmp::Ordering;
use std::iter::successors;

use rug::Rational;

use super::{Context, Factored, Fault, Form, Monomial, Outcome, PiLinear, Region, Scalar, Term};
use crate::{Ball, ComplexBall, Magnitude};

/// `exp` of less than 2^this is far from overflow, even in a product of many.
const MODERATE_EXPONENT_BITS: i64 = 16;
/// Up to this power, repeated squaring is cheaper than a logarithm and an exponential.
const SMALL_POWER: u32 = 64;

const NEGATIVE_BASE: &str = "raises a negative number to a power that is not whole";
const NEGATIVE_ROOT: &str = "takes the square root of a negative number";

fn half() -> Magnitude {
    Magnitude::pow2(-1)
}

/// `first`, and then `next(j, previous)` for `j = 1 .. count - 1`.
fn sequence(first: Scalar, count: usize, next: impl Fn(i64, &Scalar) -> Scalar) -> Vec<Scalar> {
    let mut indices = 1..count as i64;
    successors(Some(first), |previous| Some(next(indices.next()?, previous))).collect()
}

/// Words a fault of a function's formula as one of the function.
fn blaming(outcome: Outcome, breach: &'static str) -> Outcome {
    outcome.map_err(|fault| if fault == Fault::Unknown { fault } else { Fault::Undefined(breach) })
}

impl Form {
    /// `self + whole`.
    pub fn plus_whole(&self, whole: i64, cx: &Context) -> Self {
        self.plus(&Self::fraction(whole, 1, cx), cx)
    }

    /// `self * numerator / denominator`.
    pub fn times_fraction(&self, numerator: i64, denominator: i64, cx: &Context) -> Self {
        self.scaled(&Scalar::fraction(numerator, denominator, cx.bits))
    }

    /// The exponential.
    pub fn exp(&self, cx: &Context) -> Outcome {
        let (mut large, mut rest) = (Monomial::default(), Form::default());
        for term in &self.terms {
            let range = term.range(cx);
            let is_constant = term.monomial.is_one() || (cx.order == 0 && range.is_finite());
            let is_moderate = range.radius() <= Magnitude::pow2(-3)
                && range.abs_upper() <= Magnitude::pow2(MODERATE_EXPONENT_BITS);
            if range.abs_upper() <= half() || (is_constant && is_moderate) {
                rest.terms.push(term.clone());
            } else if is_constant && !term.monomial.is_one() {
                let flat = Term::new(Scalar::function(range), Monomial::default());
                large = large.times(&Monomial::exp(&flat, cx.bits));
            } else {
                large = large.times(&Monomial::exp(term, cx.bits));
            }
        }
        let taylor = |c: &Scalar, count| sequence(c.exp(), count, |j, last| last.scaled((1, j)));
        self.clone().checked()?;
        Ok(rest.composed(half(), taylor, cx)?.times_monomial(&large))
    }

    /// The natural logarithm.
    pub fn ln(&self, cx: &Context) -> Outcome {
        if self.is_zero() {
            return Err(Fault::Undefined("takes the logarithm of zero"));
        }
        let Factored { monomial, cofactor, range } = self.factored(cx).ok_or(Fault::Unknown)?;
        if range.re.is_negative() {
            return Err(Fault::Undefined("takes the logarithm of a negative number"));
        }
        if !range.re.is_positive() {
            return Err(Fault::Unknown);
        }
        let taylor = |c: &Scalar, count: usize| {
            let mut all = vec![c.ln()];
            if count > 1 {
                let inverse = c.reciprocal();
                let next = |j: i64, last: &Scalar| last.times(&inverse).scaled((-j, j + 1));
                all.extend(sequence(inverse.clone(), count - 1, next));
            }
            all
        };
        let mut terms = cofactor.composed(range.abs_lower() * half(), taylor, cx)?.terms;
        terms.extend(monomial.exponent_terms());
        terms.push(Term::new(Scalar::exactly(-monomial.a, cx.bits), Monomial::powers(0, 1)));
        if !monomial.k.is_zero() {
            let (ball, power) = match &cx.region {
                Region::Logarithmic(t) => (t.ln(), Rational::new()),
                // 0 <= ln t <= (8 / e) t^(1/8) < 3 t^(1/8) for t >= 1.
                Region::Ray(_) => (from_zero_to(&Ball::with_val(cx.bits, 3)), (1, 8).into()),
                Region::Apart | Region::Around(_) => return Err(Fault::Unknown),
            };
            let coefficient = Scalar::function(ball).scaled(monomial.k);
            terms.push(Term::new(coefficient, Monomial::powers(0, power)));
        }
        Self::merged(terms).shortened(cx).checked()
    }

    /// A rational power. A negative base takes only whole ones.
    pub fn pow(&self, power: &Rational, cx: &Context) -> Outcome {
        if power.is_zero() {
            return Ok(Self::fraction(1, 1, cx));
        }
        if self.is_zero() && power.is_negative() {
            return Err(Fault::Undefined("divides by zero"));
        }
        if self.is_zero() || *power == 1 {
            return Ok(self.clone());
        }
        let Some(factored) = self.factored(cx).filter(|base| !base.range.re.may_be_zero()) else {
            let times = power.numer().to_u64().filter(|_| power.is_integer());
            return self.multiplied_out(times.ok_or(Fault::Unknown)?, cx).checked();
        };
        let Factored { monomial, mut cofactor, range } = factored;
        if range.re.is_negative() {
            if !power.is_integer() {
                let is_root = *power == Rational::from((1, 2));
                return Err(Fault::Undefined(if is_root { NEGATIVE_ROOT } else { NEGATIVE_BASE }));
            }
            cofactor = cofactor.negated();
        }
        // (c + u)^p = c^p (1 + u / c)^p, where |p u / c| is small.
        let steepness = Ball::with_val(32, power).abs_upper().max(Magnitude::ONE);
        let (centre, small) = cofactor.split(range.abs_lower() * half() / steepness, cx);
        let mut result = Self::power_of_scalar(&centre, power, steepness, cx)?;
        if !small.is_zero() {
            let taylor = |c: &Scalar, count| {
                let exact = c.exact().and_then(|c| c.pow(power));
                let first = c.map(exact, |c| c.pow(&Ball::with_val(cx.bits, power).into()));
                let inverse = c.reciprocal();
                sequence(first, count, |j, last| {
                    last.times(&inverse).scaled((power.clone() - (j - 1)) / j)
                })
            };
            let ratio = small.scaled(&centre.reciprocal()).plus_whole(1, cx);
            result = result.times(&ratio.composed(Magnitude::INFINITY, taylor, cx)?, cx);
        }
        if range.re.is_negative() && power.numer().is_odd() {
            result = result.negated();
        }
        result.times_monomial(&monomial.pow(power)).checked()
    }

    /// A power of a scalar with positive real part. A wide or extreme one is kept as an exponential,
    /// which still shows that it has no zero.
    fn power_of_scalar(base: &Scalar, power: &Rational, size: Magnitude, cx: &Context) -> Outcome {
        if let Some(exact) = base.exact().and_then(|base| base.pow(power)) {
            return Ok(Scalar::exactly(exact, cx.bits).into());
        }
        let ball = base.ball();
        let is_tame = (ball.radius() * size).mul_pow2(4) < ball.abs_lower()
            && ball.abs_upper().log2().abs() < f64::from(1 << MODERATE_EXPONENT_BITS);
        match power.numer().to_i32().filter(|p| p.unsigned_abs() <= SMALL_POWER) {
            Some(whole) if is_tame && power.is_integer() => {
                Self::from(base.map(None, |ball| ball.powi(whole.into()))).checked()
            }
            _ => Self::from(base.ln().scaled(power)).exp(cx),
        }
    }

    /// A whole power of a form whose sign is not known.
    fn multiplied_out(&self, times: u64, cx: &Context) -> Self {
        let square = |form: &Form| match &form.terms[..] {
            [Term { coefficient, monomial }] if coefficient.ball().is_real() => {
                let square = coefficient.map(None, |c| c.re.even_monotone(Ball::square).into());
                Self::from(square).times_monomial(&monomial.times(monomial))
            }
            _ => form.times(form, cx),
        };
        (0..times.ilog2()).rev().fold(self.clone(), |power, bit| match times >> bit & 1 {
            1 => square(&power).times(self, cx),
            _ => square(&power),
        })
    }

    /// Any power. `is_never_negative` says that the base is known to be so, from its formula.
    pub fn raised_to(&self, power: &Form, is_never_negative: bool, cx: &Context) -> Outcome {
        let exact = match power.as_rational() {
            Some(rational) => self.pow(&rational, cx),
            None if self.is_zero() && power.sign(cx) == Some(Ordering::Greater) => Ok(self.clone()),
            None => match self.ln(cx) {
                Ok(logarithm) => logarithm.times(power, cx).exp(cx),
                Err(Fault::Undefined(_)) if !self.is_zero() && is_never_whole(power, cx) => {
                    Err(Fault::Undefined(NEGATIVE_BASE))
                }
                Err(_) => Err(Fault::Unknown),
            },
        };
        let may_vanish = is_never_negative && !cx.is_analytic;
        match exact {
            // 0 <= b <= B gives 0 <= b^p <= B^p for p > 0.
            Err(Fault::Unknown) if may_vanish && power.sign(cx) == Some(Ordering::Greater) => {
                let top = self.majorant(cx)?.raised_to(power, false, cx)?;
                Ok(top.scaled(&unit_interval(cx)))
            }
            decided => decided,
        }
    }

    /// A positive form that is at least `|self|`.
    fn majorant(&self, cx: &Context) -> Outcome {
        let Factored { monomial, range, .. } = self.factored(cx).ok_or(Fault::Unknown)?;
        let top = Ball::with_val(cx.bits, range.abs_upper().to_float());
        Ok(Self::within(top)?.times_monomial(&monomial))
    }

    /// The square root.
    pub fn sqrt(&self, cx: &Context) -> Outcome {
        self.pow(&(1, 2).into(), cx)
    }

    /// `1 / self`.
    pub fn reciprocal(&self, cx: &Context) -> Outcome {
        self.pow(&Rational::from(-1), cx)
    }

    /// The quotient.
    pub fn over(&self, divisor: &Form, cx: &Context) -> Outcome {
        self.times(&divisor.reciprocal(cx)?, cx).checked()
    }

    /// The absolute value. Where the sign is one, it continues as `self` or `-self`.
    pub fn abs(&self, cx: &Context) -> Outcome {
        match self.sign(cx) {
            Some(Ordering::Less) => Ok(self.negated()),
            Some(_) => Ok(self.clone()),
            None if cx.is_analytic => Err(Fault::Unknown),
            None => Ok(self.majorant(cx)?.scaled(&unit_interval(cx))),
        }
    }

    /// A function that lies between this one and `other` at each point.
    pub fn or_up_to(&self, other: &Form, cx: &Context) -> Outcome {
        if cx.is_analytic {
            return Err(Fault::Unknown);
        }
        self.plus(&other.minus(self, cx).scaled(&unit_interval(cx)), cx).checked()
    }

    /// The real cube root.
    pub fn cbrt(&self, cx: &Context) -> Outcome {
        let root = self.abs(cx)?.raised_to(&Self::fraction(1, 3, cx), true, cx)?;
        match self.sign(cx) {
            Some(Ordering::Less) => Ok(root.negated()),
            Some(_) => Ok(root),
            None => root.or_up_to(&root.negated(), cx),
        }
    }

    /// The sine after this many quarter turns.
    fn wave(&self, quarter_turns: usize, cx: &Context) -> Outcome {
        let taylor = |c: &Scalar, count: usize| {
            let [sin, cos] = c.sin_cos();
            let cycle = [sin.clone(), cos.clone(), sin.negated(), cos.negated()];
            let derivative = |j: usize| cycle[(j + quarter_turns) % 4].clone();
            let divided = |j: usize| derivative(j).scaled((1, (1..=j as u128).product::<u128>()));
            (0..count).map(divided).collect()
        };
        match self.composed(half(), taylor, cx) {
            Err(_) if !cx.is_analytic && self.is_finite() => {
                Self::within(Ball::zero(cx.bits).widened(Magnitude::ONE))
            }
            outcome => outcome,
        }
    }

    /// The sine.
    pub fn sin(&self, cx: &Context) -> Outcome {
        self.wave(0, cx)
    }

    /// The cosine.
    pub fn cos(&self, cx: &Context) -> Outcome {
        self.wave(1, cx)
    }

    fn pi_times(numerator: i64, denominator: i64, cx: &Context) -> Self {
        Scalar::exactly(PiLinear::pi_times((numerator, denominator).into()), cx.bits).into()
    }

    /// The inverse tangent.
    pub fn atan(&self, cx: &Context) -> Outcome {
        // The coefficients d of the derivative 1 / (q + 2 c u + u^2), with q = 1 + c^2, obey
        // q d_j + 2 c d_(j-1) + d_(j-2) = 0.
        let taylor = |c: &Scalar, count: usize| {
            let mut all = vec![c.atan()];
            if count > 1 {
                let inverse = c.times(c).plus(&Scalar::fraction(1, 1, cx.bits)).reciprocal();
                let (mut before, mut last) = (Scalar::fraction(0, 1, cx.bits), inverse.clone());
                for j in 1..count {
                    all.push(last.scaled((1, j)));
                    let next = c.times(&last).scaled(2).plus(&before).times(&inverse).negated();
                    before = std::mem::replace(&mut last, next);
                }
            }
            all
        };
        let series = |argument: &Form| argument.composed(Magnitude::pow2(-2), taylor, cx);
        if self.range(cx).abs_upper() > Magnitude::pow2(1)
            && let Some(sign) = self.sign(cx)
            && let Ok(rest) = self.reciprocal(cx).and_then(|inverse| series(&inverse))
        {
            return Ok(Self::pi_times(sign as i64, 2, cx).minus(&rest, cx));
        }
        series(self).or_else(|_| Self::pi_times(-1, 2, cx).or_up_to(&Self::pi_times(1, 2, cx), cx))
    }

    /// The inverse sine, `2 atan(x / (1 + sqrt(1 - x^2)))`.
    pub fn asin(&self, cx: &Context) -> Outcome {
        let [below, above] = [self.negated(), self.clone()].map(|x| x.plus_whole(1, cx).sqrt(cx));
        let breach = "takes asin or acos of a number outside [-1, 1]";
        let cosine = blaming(below, breach)?.times(&blaming(above, breach)?, cx);
        Ok(self.over(&cosine.plus_whole(1, cx), cx)?.atan(cx)?.times_fraction(2, 1, cx))
    }

    /// The inverse cosine.
    pub fn acos(&self, cx: &Context) -> Outcome {
        Ok(Self::pi_times(1, 2, cx).minus(&self.asin(cx)?, cx))
    }

    /// `(e^x + sign e^-x) / 2`.
    fn hyperbolic(&self, sign: i64, cx: &Context) -> Outcome {
        let falling = self.negated().exp(cx)?.times_fraction(sign, 1, cx);
        Ok(self.exp(cx)?.plus(&falling, cx).times_fraction(1, 2, cx))
    }

    /// The hyperbolic sine.
    pub fn sinh(&self, cx: &Context) -> Outcome {
        self.hyperbolic(-1, cx)
    }

    /// The hyperbolic cosine.
    pub fn cosh(&self, cx: &Context) -> Outcome {
        self.hyperbolic(1, cx)
    }

    /// The hyperbolic tangent, `1 - 2 / (e^2x + 1)`.
    pub fn tanh(&self, cx: &Context) -> Outcome {
        match self.times_fraction(2, 1, cx).exp(cx)?.plus_whole(1, cx).reciprocal(cx) {
            Ok(inverse) => Ok(inverse.times_fraction(-2, 1, cx).plus_whole(1, cx)),
            Err(_) => Self::fraction(-1, 1, cx).or_up_to(&Self::fraction(1, 1, cx), cx),
        }
    }

    /// The inverse hyperbolic sine, `ln(x + sqrt(x^2 + 1))`, which is odd.
    pub fn asinh(&self, cx: &Context) -> Outcome {
        let sign = match self.sign(cx) {
            Some(Ordering::Less) => -1,
            // It lies between 0 and x.
            None if !cx.is_analytic && self.range(cx).abs_upper() > Magnitude::ONE => {
                return Self::default().or_up_to(self, cx);
            }
            _ => 1,
        };
        let root = self.pow(&2.into(), cx)?.plus_whole(1, cx).sqrt(cx)?;
        Ok(self.times_fraction(sign, 1, cx).plus(&root, cx).ln(cx)?.times_fraction(sign, 1, cx))
    }

    /// The inverse hyperbolic cosine, `ln(x + sqrt(x - 1) sqrt(x + 1))`.
    pub fn acosh(&self, cx: &Context) -> Outcome {
        let below = blaming(self.plus_whole(-1, cx).sqrt(cx), "takes acosh of a number below 1")?;
        self.plus(&below.times(&self.plus_whole(1, cx).sqrt(cx)?, cx), cx).ln(cx)
    }

    /// The inverse hyperbolic tangent, `(ln(1 + x) - ln(1 - x)) / 2`.
    pub fn atanh(&self, cx: &Context) -> Outcome {
        let [below, above] = [self.negated(), self.clone()].map(|x| x.plus_whole(1, cx).ln(cx));
        let breach = "takes atanh of a number outside (-1, 1)";
        Ok(blaming(above, breach)?.minus(&blaming(below, breach)?, cx).times_fraction(1, 2, cx))
    }
}

fn is_never_whole(power: &Form, cx: &Context) -> bool {
    let range = power.range(cx).re;
    range.is_finite() && range.lower().ceil() > range.upper()
}

fn from_zero_to(top: &Ball) -> ComplexBall {
    Ball::zero(top.precision()).union(top).into()
}

/// A function with values in [0, 1].
fn unit_interval(cx: &Context) -> Scalar {
    Scalar::function(Ball::with_val(cx.bits, 0.5).widened(half()))
}
