//! The exponential, the logarithm and the functions built from them.

use std::cmp::Ordering;

use num_rational::BigRational;

use super::product::{Base, Factor};
use super::{Exact, Key, primes};
use crate::Function;

impl Exact {
    /// A call that does not simplify.
    pub(super) fn opaque(function: Function, argument: Exact) -> Exact {
        Factor::alone(Base::Call(function, Key(argument)), Exact::one())
    }

    pub(crate) fn exp(&self) -> Exact {
        let modulus = Base::E.raised(self.real_part());
        if self.is_real() {
            return modulus;
        }
        let angle = self.imaginary_part();
        &modulus * &(&angle.cos() + &(&Exact::i() * &angle.sin()))
    }

    /// The real logarithm, or `None` where there plainly is none.
    pub(crate) fn ln(&self) -> Option<Exact> {
        if !self.is_real() || self.evident_sign().is_some_and(Ordering::is_le) {
            return None;
        }
        // ln(ab) = ln(a) + ln(b) needs a > 0.
        let (content, rest) = self.without_content(|factor| factor.positive);
        let (product, coefficient) = &content.terms[0];
        let opaque = |argument| Exact::opaque(Function::Ln, argument);
        let mut terms = Vec::new();
        for (prime, count) in primes::factor(coefficient) {
            terms.push(opaque(BigRational::from(prime).into()).times(count));
        }
        for factor in &product.0 {
            let logarithm = match &factor.base {
                Base::E => Exact::one(),
                Base::Prime(prime) => opaque(BigRational::from(prime.clone()).into()),
                Base::Radicand(x) | Base::Divisor(x) => x.0.ln()?,
                base => opaque(Factor::alone(base.clone(), Exact::one())),
            };
            terms.push(&logarithm * &factor.exponent.0);
        }
        if !rest.is_one() {
            terms.push(opaque(rest));
        }
        Some(Exact::sum(terms))
    }

    pub(crate) fn abs(&self) -> Exact {
        if !self.is_real() {
            let norm = (self * &self.conjugate()).real_part();
            return norm.sqrt().unwrap_or_else(|| Exact::opaque(Function::Sqrt, norm));
        }
        if self.leads_negative() {
            return (-self).abs();
        }
        if self.evident_sign().is_some() {
            return self.clone();
        }
        let (content, rest) = self.without_content(|factor| factor.positive);
        let rest = if rest.leads_negative() { -&rest } else { rest };
        &content * &Exact::opaque(Function::Abs, rest)
    }

    /// `function(self)`, or `None` where that is undefined or is not supported off the real line.
    pub(crate) fn apply(&self, function: Function) -> Option<Exact> {
        use Function::*;
        let sinh = || (&self.exp() - &(-self).exp()).over(2);
        let cosh = || (&self.exp() + &(-self).exp()).over(2);
        match function {
            Exp => Some(self.exp()),
            Ln => self.ln(),
            Sqrt => self.sqrt(),
            Abs => Some(self.abs()),
            Sinh => Some(sinh()),
            Cosh => Some(cosh()),
            Tanh => sinh().checked_div(&cosh()),
            Coth => cosh().checked_div(&sinh()),
            Sech => cosh().reciprocal(),
            Csch => sinh().reciprocal(),
            Expm1 => Some(self.exp().plus(-1)),
            Log1p => self.plus(1).ln(),
            _ if !self.is_real() => None,
            Asin | Atan | Asinh | Atanh | Sign | Cbrt if self.leads_negative() => {
                Some(-&(-self).apply(function)?)
            }
            Sin => Some(self.sin()),
            Cos => Some(self.cos()),
            Tan => self.sin().checked_div(&self.cos()),
            Cot => self.cos().checked_div(&self.sin()),
            Sec => self.cos().reciprocal(),
            Csc => self.sin().reciprocal(),
            Asin => self.asin(),
            Acos => Some(&Exact::pi().over(2) - &self.apply(Asin)?),
            Atan => Some(self.atan()),
            Asinh => (self + &self.powi(2)?.plus(1).sqrt()?).ln(),
            Acosh if self.plus(-1).evident_sign() == Some(Ordering::Less) => None,
            Acosh => (self + &self.powi(2)?.plus(-1).sqrt()?).ln(),
            Atanh => Some((&self.plus(1).ln()? - &(-self).plus(1).ln()?).over(2)),
            Gamma => self.gamma(),
            LnGamma => self.ln_gamma(),
            Erf => Some(self.erf()),
            Erfc => Some(self.erfc()),
            Zeta | DirichletBeta => self.dirichlet_series(function),
            Sign => Some(self.signum()),
            Heaviside => Some(self.apply(Sign)?.plus(1).over(2)),
            Cbrt if self.evident_sign().is_some() => self.pow(&Exact::fraction(1, 3)),
            Erfcx if self.is_zero() => Some(Exact::one()),
            Digamma if self.is_whole() && self.evident_sign().is_some_and(Ordering::is_le) => None,
            Cbrt | Erfcx | Digamma | AiryAi => Some(Exact::opaque(function, self.clone())),
        }
    }
}
