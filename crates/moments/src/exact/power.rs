//! Powers and reciprocals. A power too large to expand is held as an exponential.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::product::{Base, Factor, Product};
use super::{Exact, Key, primes, trigonometric};
use crate::limits::product_cost;
use crate::{Function, Threshold, rational};

impl Base {
    /// `self` to the power `exponent`, in canonical form. The exponent is real, and it is whole
    /// unless the base is positive or a radicand.
    pub(super) fn raised(&self, exponent: Exact) -> Exact {
        let whole = rational::floor(&exponent.rational_part());
        let fractional = || &exponent - &BigRational::from(whole.clone()).into();
        let split = |base: &Exact, radicand: Base| match base.expanded_power(&whole) {
            Some(power) => &power * &Factor::alone(radicand, fractional()),
            None => base.unexpanded_power(&exponent),
        };
        match self {
            Base::Prime(p) => split(&BigRational::from(p.clone()).into(), self.clone()),
            Base::Radicand(x) => split(&x.0, self.clone()),
            Base::Divisor(x) if whole.is_positive() || !fractional().is_zero() => {
                split(&x.0, Base::Radicand(x.clone()))
            }
            Base::Call(f @ (Function::Sin | Function::Cos), x) if whole == 2.into() => {
                trigonometric::product_to_sum((*f, &x.0), (*f, &x.0))
            }
            Base::Call(Function::Sin | Function::Cos, _) if whole > BigInt::one() => {
                Factor::alone(self.clone(), Exact::one()).whole_power(&whole)
            }
            Base::E => exponential(exponent),
            Base::I => {
                let unit = if whole.is_odd() { Exact::i() } else { Exact::one() };
                if whole.bit(1) { -&unit } else { unit }
            }
            _ => Factor::alone(self.clone(), exponent),
        }
    }
}

/// `exp(exponent)` for a real exponent, with the logarithms of primes and of π taken out.
fn exponential(exponent: Exact) -> Exact {
    // These exponents are spelled so because their parts would overflow one by one.
    if exponent.all_factors().any(|factor| matches!(factor.base, Base::Call(Function::LnGamma, _)))
    {
        return Factor::alone(Base::E, exponent);
    }
    let (mut outside, mut inside) = (Exact::one(), Vec::new());
    for (product, coefficient) in exponent.terms {
        let logarithm = product.0.iter().find_map(|factor| match &factor.base {
            Base::Call(Function::Ln, x) if factor.exponent.0.is_one() => Some((factor, &x.0)),
            _ => None,
        });
        let taken = logarithm.and_then(|(logarithm, x)| {
            let power = Exact::term(product.filtered(|f| *f != **logarithm), coefficient.clone());
            let whole = rational::floor(&power.rational_part());
            let base = match x.as_rational() {
                Some(p)
                    if Threshold::ExtractedBits.admits(
                        outside.bits().saturating_add(rational::power_bits(&p, &whole)),
                    ) =>
                {
                    Base::Prime(p.to_integer())
                }
                None if *x == Exact::pi() => Base::Pi,
                _ => return None,
            };
            Some(base.raised(power))
        });
        match taken {
            Some(power) => outside = &outside * &power,
            None => inside.push((product, coefficient)),
        }
    }
    &outside * &Factor::alone(Base::E, Exact { terms: inside })
}

impl Exact {
    /// The quotient, or `None` if the divisor's form is zero.
    pub fn checked_div(&self, by: &Exact) -> Option<Exact> {
        match self.rational_ratio(by) {
            Some(ratio) => Some(ratio.into()),
            None => Some(self * &by.reciprocal()?),
        }
    }

    pub(crate) fn reciprocal(&self) -> Option<Exact> {
        match &self.terms[..] {
            [] => None,
            [(product, c)] => Some(&product.raised(&Exact::from(-1)) * &c.recip().into()),
            _ => {
                let (content, rest) = self.without_content(|_| true);
                let inverse = match rest.conjugate_to_clear() {
                    Some(conjugate) => &conjugate * &(&rest * &conjugate).reciprocal()?,
                    None if rest.leads_negative() => -&(-&rest).reciprocal()?,
                    None => Factor::alone(Base::Divisor(Key(rest)), Exact::from(-1)),
                };
                Some(&content.reciprocal()? * &inverse)
            }
        }
    }

    /// A multiplier that rids this sum of `i`, or of one square root if it has nothing else.
    fn conjugate_to_clear(&self) -> Option<Exact> {
        if !self.is_real() {
            return Some(self.conjugate());
        }
        let mut roots: Vec<_> = self.terms.iter().flat_map(|term| &term.0.0).collect();
        roots.sort();
        roots.dedup();
        let half = Exact::fraction(1, 2);
        // The conjugate is not zero: square roots of true primes are independent, and a lone
        // cofactor that was searched for factors is no square.
        let is_independent = |p: &BigInt| {
            Threshold::FactoredBits.admits(p.bits()) && (p.bits() <= 64 || roots.len() == 1)
        };
        let simple = roots.iter().all(|factor| {
            matches!(&factor.base, Base::Prime(p) if is_independent(p)) && factor.exponent.0 == half
        });
        let root =
            roots.first().filter(|_| simple && Threshold::ClearedRoots.admits(roots.len()))?;
        Some(self.flipping(|product| product.0.contains(root)))
    }

    /// Splits a non-zero value into one term and the rest. That term has a positive coefficient and
    /// those factors common to all terms that `movable` allows; the rest has coprime coefficients.
    pub(super) fn without_content(&self, movable: impl Fn(&Factor) -> bool) -> (Exact, Exact) {
        let has = |product: &Product, factor: &Factor| product.0.iter().any(|own| **own == *factor);
        let common = self.terms[0].0.filtered(|factor| {
            movable(factor) && self.terms.iter().all(|term| has(&term.0, factor))
        });
        let (mut top, mut bottom) = (BigInt::zero(), BigInt::one());
        for (_, coefficient) in &self.terms {
            top = rational::gcd(&top, coefficient.numer());
            bottom = rational::lcm(&bottom, coefficient.denom());
        }
        let content = BigRational::new_raw(top, bottom);
        let rest = self.terms.iter().map(|(product, c)| {
            (product.filtered(|factor| !has(&common, factor)), rational::mul(c, &content.recip()))
        });
        let rest = Exact::collect(rest.collect());
        (Exact::term(common, content), rest)
    }

    /// The power `n`, multiplied out, unless that is too large or divides by zero.
    fn expanded_power(&self, n: &BigInt) -> Option<Exact> {
        if let [(product, c)] = &self.terms[..] {
            let coefficient = match rational::power_bits(c, n) {
                0 => rational::pow(c, n.is_odd().into()),
                bits if Threshold::PowerBits.admits(bits) => rational::pow(c, n.to_i64()?),
                _ => return None,
            };
            let mut bases = product.0.iter().map(|factor| &factor.base);
            // Powers of sines and cosines become sums, and so are expanded like them.
            if !bases.any(|base| matches!(base, Base::Call(Function::Sin | Function::Cos, _))) {
                return Some(
                    product.raised(&BigRational::from(n.clone()).into()).scaled(&coefficient),
                );
            }
        }
        let base = if n.is_negative() { self.reciprocal()? } else { self.clone() };
        let multiply = |a: &Exact, b: &Exact| match a.is_one() {
            true => Some(b.clone()),
            false => Threshold::ExpansionCost.admits(product_cost(a, b)).then(|| a * b),
        };
        let n = n.magnitude().to_u32()?;
        (0..u32::BITS - n.leading_zeros()).rev().try_fold(Exact::one(), |power, bit| {
            let square = multiply(&power, &power)?;
            if n >> bit & 1 == 1 { multiply(&square, &base) } else { Some(square) }
        })
    }

    /// The power of a real value that is not zero in form, as an exponential. The value must be
    /// positive unless the exponent is whole.
    fn unexpanded_power(&self, exponent: &Exact) -> Exact {
        // Only an even power is that of the modulus, so an odd one keeps a factor for its sign.
        if exponent.is_whole() && !exponent.over(2).is_whole() {
            return &self.unexpanded_power(&exponent.plus(-1)) * self;
        }
        let base = if exponent.is_whole() { self.abs() } else { self.clone() };
        let logarithm = base.ln().unwrap_or_else(|| Exact::opaque(Function::Ln, base));
        Factor::alone(Base::E, exponent * &logarithm)
    }

    /// Whether a factor is the exponential of a multiple of a logarithm.
    pub(super) fn has_unexpanded_power(&self) -> bool {
        let is_logarithm = |factor: &Factor| matches!(factor.base, Base::Call(Function::Ln, _));
        self.all_factors()
            .any(|f| f.base == Base::E && f.exponent.0.all_factors().any(is_logarithm))
    }

    fn all_factors(&self) -> impl Iterator<Item = &Factor> {
        self.terms.iter().flat_map(|term| &term.0.0).map(|factor| &**factor)
    }

    /// A whole power of a real value, which must not be zero if `n` is negative.
    fn whole_power(&self, n: &BigInt) -> Exact {
        self.expanded_power(n)
            .unwrap_or_else(|| self.unexpanded_power(&BigRational::from(n.clone()).into()))
    }

    /// The power, or `None` where it is undefined or would need a complex logarithm.
    pub(crate) fn pow(&self, exponent: &Exact) -> Option<Exact> {
        if self.is_zero() {
            return match exponent.evident_sign()? {
                Ordering::Greater => Some(Exact::default()),
                Ordering::Equal => Some(Exact::one()),
                Ordering::Less => None,
            };
        }
        if let Some(n) = exponent.as_rational().filter(BigRational::is_integer) {
            return match self.is_real() {
                true => Some(self.whole_power(n.numer())),
                false => self.expanded_power(n.numer()),
            };
        }
        if !self.is_real() || self.evident_sign() == Some(Ordering::Less) {
            return None;
        }
        if !exponent.is_real() {
            return Some((exponent * &self.ln()?).exp());
        }
        // (ab)^r = a^r b^r needs a > 0.
        let (content, rest) = self.without_content(|factor| factor.positive);
        let (product, coefficient) = &content.terms[0];
        let mut power = product.raised(exponent);
        for (prime, count) in primes::factor(coefficient) {
            power = &power * &Base::Prime(prime).raised(exponent.times(count));
        }
        if !rest.is_one() {
            power = &power * &Base::Radicand(Key(rest)).raised(exponent.clone());
        }
        Some(power)
    }

    pub(crate) fn powi(&self, n: i64) -> Option<Exact> {
        if n == 1 { Some(self.clone()) } else { self.pow(&Exact::from(n)) }
    }

    pub(crate) fn sqrt(&self) -> Option<Exact> {
        self.pow(&Exact::fraction(1, 2))
    }
}

impl Product {
    /// The exponent must be whole unless every factor is positive.
    fn raised(&self, exponent: &Exact) -> Exact {
        let powers = self.0.iter().map(|factor| factor.base.raised(&factor.exponent.0 * exponent));
        powers.fold(Exact::one(), |all, power| &all * &power)
    }
}
