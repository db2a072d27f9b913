//! Forms: sums of terms `c s^a t^k exp(E)`, where `s` is the distance from an end of the interval
//! (or `1 / |x|`), `t = -ln s`, and `E` is such a sum again. They are Taylor models (Makino and
//! Berz 2003) over the monomials of a transseries.
//!
//! A form holds on the [`Region`] of its [`Context`]: at the real points of the region with `s > 0`,
//! the function is defined and *equals* the form, for some coefficients `c` that are functions with
//! values in their balls. Remainders are such coefficients. In an analytic context they are also
//! analytic on the whole region.
//!
//! Powers of `s` stay symbolic, so they meet no branch cut, and exponentials do not overflow.

mod bounds;
mod elementary;
mod monomial;
mod scalar;
mod special;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::f64::consts::LN_2;

use rug::Rational;

use self::monomial::Monomial;
pub use self::scalar::{PiLinear, Scalar};
use crate::{Ball, ComplexBall, Magnitude};

/// Where a form holds.
#[derive(Clone, Debug)]
pub enum Region {
    /// No end is near: the variable is a ball, and forms have neither `s` nor `t`.
    Apart,
    /// `s` lies in this rectangle, which holds 0.
    Around(ComplexBall),
    /// `t` lies in this rectangle.
    Logarithmic(ComplexBall),
    /// `t` is real, and at least this exact number, which is at least 1.
    Ray(Ball),
}

/// How forms are computed.
#[derive(Clone, Debug)]
pub struct Context {
    /// Where they hold.
    pub region: Region,
    /// The terms of a Taylor series that precede its remainder; 0 apart from the ends.
    pub order: usize,
    /// The working precision.
    pub bits: u32,
    /// Whether coefficients must be analytic. If not, the region is real, and they may jump.
    pub is_analytic: bool,
}

impl Context {
    /// A context whose region includes this one's and the way from there to the end.
    pub fn up_to_the_end(&self) -> Option<Context> {
        let region = match &self.region {
            Region::Apart => return None,
            Region::Logarithmic(t) => {
                let s = (-t).exp();
                Region::Around(ComplexBall::new(with_zero(&s.re), with_zero(&s.im)))
            }
            region => region.clone(),
        };
        Some(Context { region, ..self.clone() })
    }

    /// Whether `t > 0` at each real point of the region. Around an end, `s` may pass 1.
    fn has_positive_t(&self) -> bool {
        match &self.region {
            Region::Around(s) => s.re.abs_upper() < Magnitude::ONE,
            Region::Logarithmic(t) => t.re.is_positive(),
            Region::Apart | Region::Ray(_) => true,
        }
    }

    /// The `t` at which terms are compared. Their order affects only the quality of bounds.
    fn typical_t(&self) -> f64 {
        match &self.region {
            Region::Apart => 1.0,
            Region::Around(s) => -s.abs_upper().log2() * LN_2,
            Region::Logarithmic(t) => t.re.mid().to_f64().min(1e300),
            Region::Ray(start) => start.mid().to_f64().min(1e300),
        }
    }

    /// A series with its remainder fits, and so does one that follows a cancelled term.
    fn most_terms(&self) -> usize {
        if self.order == 0 { 1 } else { 2 * self.order + 2 }
    }
}

fn with_zero(ball: &Ball) -> Ball {
    if ball.is_zero() { ball.clone() } else { ball.union(&Ball::zero(ball.precision())) }
}

/// Why there is no form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A singularity may lie in the region, or the balls are too wide to tell.
    Unknown,
    /// At every real point of the region the function does this, such as "divides by zero".
    Undefined(&'static str),
}

/// A form, or why there is none.
pub type Outcome = Result<Form, Fault>;

#[derive(Clone, Debug)]
struct Term {
    coefficient: Scalar,
    monomial: Monomial,
}

impl Term {
    fn new(coefficient: Scalar, monomial: Monomial) -> Self {
        Self { coefficient, monomial }
    }

    fn range(&self, cx: &Context) -> ComplexBall {
        match self.monomial.is_one() {
            true => self.coefficient.ball().clone(),
            false => self.coefficient.ball().times(&self.monomial.range(cx)),
        }
    }

    fn times_monomial(&self, monomial: &Monomial) -> Self {
        Self::new(self.coefficient.clone(), self.monomial.times(monomial))
    }
}

/// A sum of terms with different monomials.
#[derive(Clone, Debug, Default)]
pub struct Form {
    terms: Vec<Term>,
}

/// A form as a monomial times a bounded form.
struct Factored {
    monomial: Monomial,
    cofactor: Form,
    /// That of the cofactor.
    range: ComplexBall,
}

impl From<Scalar> for Form {
    fn from(coefficient: Scalar) -> Self {
        Self::merged([Term::new(coefficient, Monomial::default())])
    }
}

impl Form {
    /// `s^power`.
    pub fn distance_to_the(power: impl Into<Rational>, cx: &Context) -> Self {
        Self::of_monomial(Monomial::powers(power, 0), cx)
    }

    /// Exactly `numerator / denominator`.
    pub fn fraction(numerator: i64, denominator: i64, cx: &Context) -> Self {
        Scalar::fraction(numerator, denominator, cx.bits).into()
    }

    /// A function that is known only to have its values in `ball`. In an analytic context it must be
    /// analytic wherever the ball is finite.
    pub fn within(ball: impl Into<ComplexBall>) -> Outcome {
        Self::from(Scalar::function(ball)).checked()
    }

    fn of_monomial(monomial: Monomial, cx: &Context) -> Self {
        Self { terms: vec![Term::new(Scalar::fraction(1, 1, cx.bits), monomial)] }
    }

    fn merged(terms: impl IntoIterator<Item = Term>) -> Self {
        let mut sum: Vec<Term> = Vec::new();
        for term in terms {
            match sum.iter_mut().find(|own| own.monomial == term.monomial) {
                Some(own) => own.coefficient = own.coefficient.plus(&term.coefficient),
                None => sum.push(term),
            }
        }
        sum.retain(|term| !term.coefficient.is_zero());
        Self { terms: sum }
    }

    /// Whether the function is proved to be zero.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    fn is_finite(&self) -> bool {
        self.terms.iter().all(|term| term.coefficient.ball().is_finite())
    }

    /// The form, unless a coefficient is unbounded.
    pub fn checked(self) -> Outcome {
        if self.is_finite() { Ok(self) } else { Err(Fault::Unknown) }
    }

    /// The value, if it is a rational that does not depend on the variable.
    pub fn as_rational(&self) -> Option<Rational> {
        match &self.terms[..] {
            [] => Some(Rational::new()),
            [term] if term.monomial.is_one() => term.coefficient.as_rational().cloned(),
            _ => None,
        }
    }

    /// Encloses the values on the region.
    pub fn range(&self, cx: &Context) -> ComplexBall {
        self.terms.iter().fold(ComplexBall::zero(cx.bits), |sum, term| &sum + &term.range(cx))
    }

    /// The sign at the real points of the region, if it is proved to be one.
    pub fn sign(&self, cx: &Context) -> Option<Ordering> {
        if self.is_zero() {
            return Some(Ordering::Equal);
        }
        self.factored(cx)?.range.re.sign().filter(|sign| sign.is_ne())
    }

    /// Whether the term with the lowest power of `s` is proved to be there, so that longer series
    /// would not remove it.
    pub(super) fn has_leading_term(&self) -> bool {
        let lowest = self.terms.iter().min_by_key(|term| &term.monomial.a);
        lowest.is_some_and(|term| !term.coefficient.ball().may_be_zero())
    }

    /// The form without its constant term, for a function that is known to tend to 0 at the end, on
    /// a region that [reaches it](Context::up_to_the_end). The other terms must tend to 0 too.
    pub fn vanishing_at_the_end(mut self, cx: &Context) -> Option<Self> {
        let is_constant = |term: &Term| term.monomial.is_one() && term.coefficient.is_number();
        let constant = self.terms.iter().position(is_constant).map(|at| self.terms.remove(at));
        let tends_to_zero = |Term { monomial, .. }: &Term| {
            monomial.a.is_positive()
                && monomial.exponent_terms().all(|term| term.range(cx).is_finite())
        };
        let is_consistent = constant.is_none_or(|term| term.coefficient.ball().may_be_zero());
        (is_consistent && self.terms.iter().all(tends_to_zero)).then_some(self)
    }

    /// `-self`.
    pub fn negated(&self) -> Self {
        let negate = |term: &Term| Term::new(term.coefficient.negated(), term.monomial.clone());
        Self { terms: self.terms.iter().map(negate).collect() }
    }

    /// The product with a scalar.
    pub fn scaled(&self, factor: &Scalar) -> Self {
        let scale = |term: &Term| Term::new(term.coefficient.times(factor), term.monomial.clone());
        Self::merged(self.terms.iter().map(scale))
    }

    fn times_monomial(&self, monomial: &Monomial) -> Self {
        Self { terms: self.terms.iter().map(|term| term.times_monomial(monomial)).collect() }
    }

    /// The sum.
    pub fn plus(&self, other: &Self, cx: &Context) -> Self {
        Self::merged(self.terms.iter().chain(&other.terms).cloned()).shortened(cx)
    }

    /// The difference.
    pub fn minus(&self, other: &Self, cx: &Context) -> Self {
        self.plus(&other.negated(), cx)
    }

    /// The product.
    pub fn times(&self, other: &Self, cx: &Context) -> Self {
        // A factor 0 must not hide a singularity.
        if let Some(unknown) = [self, other].into_iter().find(|form| !form.is_finite()) {
            return unknown.clone();
        }
        let products = self.terms.iter().flat_map(|a| {
            other.terms.iter().map(|b| {
                Term::new(a.coefficient.times(&b.coefficient), a.monomial.times(&b.monomial))
            })
        });
        Self::merged(products).shortened(cx)
    }

    /// The terms, from the largest to the smallest as far as estimates tell.
    fn descending(terms: Vec<Term>, cx: &Context) -> Vec<Term> {
        let mut sorted: Vec<([f64; 2], Term)> = Vec::with_capacity(terms.len());
        for term in terms {
            let [exponent, powers] = term.monomial.estimate(cx.typical_t());
            let powers = powers + term.coefficient.ball().abs_upper().log2() * LN_2;
            // By insertion, since this comparison need not be transitive.
            let is_smaller = |([e, p], _): &([f64; 2], Term)| (e - exponent) + (p - powers) < 0.0;
            let place = sorted.iter().position(is_smaller).unwrap_or(sorted.len());
            sorted.insert(place, ([exponent, powers], term));
        }
        sorted.into_iter().map(|(_, term)| term).collect()
    }

    /// Moves the smallest terms into the coefficients of others: `c m + d n = (c + d n / m) m`.
    fn shortened(self, cx: &Context) -> Self {
        if self.terms.len() <= cx.most_terms() {
            return self;
        }
        let mut terms = Self::descending(self.terms, cx);
        let mut last = terms.len();
        while terms.len() > cx.most_terms() && last > 0 {
            last -= 1;
            let share = |host: usize| {
                let share = terms[last].times_monomial(&terms[host].monomial.reciprocal());
                Some((host, share.range(cx))).filter(|(_, share)| share.is_finite())
            };
            let Some((host, share)) = (0..last).rev().chain(last + 1..terms.len()).find_map(share)
            else {
                continue;
            };
            // Where neither of two terms dominates, a quotient would only add to the widths.
            let dominates =
                share.abs_upper().mul_pow2(1) < terms[host].coefficient.ball().abs_lower();
            if cx.order == 0 && terms.len() == 2 && !dominates {
                let sum = &terms[0].range(cx) + &terms[1].range(cx);
                if sum.is_finite() {
                    return Scalar::function(sum).into();
                }
            }
            terms[host].coefficient = terms[host].coefficient.plus(&Scalar::function(share));
            terms.remove(last);
        }
        if terms.len() > 2 * cx.most_terms() {
            return Scalar::function(ComplexBall::whole_plane(cx.bits)).into();
        }
        Self { terms }
    }

    /// Takes out the positive monomial of the largest term by which all others are bounded.
    fn factored(&self, cx: &Context) -> Option<Factored> {
        let is_positive = |term: &Term| term.monomial.k.is_zero() || cx.has_positive_t();
        Self::descending(self.terms.clone(), cx).into_iter().filter(is_positive).find_map(
            |Term { monomial, .. }| {
                let cofactor = self.times_monomial(&monomial.reciprocal());
                let range = cofactor.range(cx);
                range.is_finite().then_some(Factored { monomial, cofactor, range })
            },
        )
    }

    /// The form as a scalar plus the terms that are at most `reach`, and are worth a series.
    fn split(&self, reach: Magnitude, cx: &Context) -> (Scalar, Form) {
        let (mut constant, mut small) = (Scalar::fraction(0, 1, cx.bits), Form::default());
        for term in &self.terms {
            if term.monomial.is_one() {
                constant = constant.plus(&term.coefficient);
                continue;
            }
            let range = term.range(cx);
            if cx.order > 0 && !term.monomial.is_slow() && range.abs_upper() <= reach {
                small.terms.push(term.clone());
            } else {
                constant = constant.plus(&Scalar::function(range));
            }
        }
        (constant, small)
    }

    /// An analytic function `F` of a bounded form, by Taylor's theorem. `taylor(c, n)` gives
    /// `F^(j)(c) / j!` for `j < n`, and they are finite only if `F` is analytic on `c`. Terms up to
    /// `reach` count as small.
    pub fn composed(
        &self,
        reach: Magnitude,
        taylor: impl Fn(&Scalar, usize) -> Vec<Scalar>,
        cx: &Context,
    ) -> Outcome {
        let (centre, small) = self.split(reach, cx);
        if !centre.ball().is_finite() {
            return Err(Fault::Unknown);
        }
        if small.is_zero() {
            return Self::from(taylor(&centre, 1).swap_remove(0)).checked();
        }
        // F(c + u) = sum_{j<N} F_j(c) u^j + R u^N, where R is a mean of F_N between c and c + u, and
        // so lies in any rectangle that holds F_N there.
        let step = small.range(cx);
        let between = centre.ball() + &ComplexBall::new(with_zero(&step.re), with_zero(&step.im));
        let mut over = taylor(&Scalar::function(between), cx.order + 1);
        if !over.iter().all(|coefficient| coefficient.ball().is_finite()) {
            return Err(Fault::Unknown);
        }
        let remainder = Self::within(over.swap_remove(cx.order).ball().clone())?;
        let horner =
            |sum: Form, coefficient: Scalar| sum.times(&small, cx).plus(&coefficient.into(), cx);
        taylor(&centre, cx.order).into_iter().rev().fold(remainder, horner).checked()
    }
}
