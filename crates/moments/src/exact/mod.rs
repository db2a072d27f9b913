//! Exact constants in a canonical form.
//!
//! Every rewriting rule is an identity, so equal forms have equal values. The converse holds for the
//! common constants but cannot hold for all: a form that is not zero may still have the value zero.

mod defined;
mod display;
mod elementary;
mod evaluate;
mod opaque;
mod power;
mod primes;
mod product;
mod special;
mod trigonometric;

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

pub(crate) use defined::SIGN_COST;
pub(crate) use evaluate::Evaluator;
pub use product::Product;
use product::{Base, Factor};
pub(crate) use special::{ERF_TAIL, Zigzag};

use crate::rational;

/// A constant in canonical form: a rational combination of products of symbolic constants.
///
/// It prints as text that parses back to the same form. The constants are real, except for a
/// possible factor `i`.
///
/// ```
/// use exactquad_moments::{Exact, Limits};
///
/// let parse = |text| Exact::parse(text, &Limits::default());
/// assert_eq!(parse("ln(4) + sqrt(8)")?.to_string(), "2*sqrt(2) + 2*ln(2)");
/// assert_eq!(parse("gamma(5/2)")?.to_string(), "3*sqrt(pi)/4");
/// assert!((&parse("zeta(2)")? - &parse("pi^2/6")?).is_zero());
/// # Ok::<(), exactquad_moments::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Exact {
    /// Sorted by product, each product once, no coefficient zero.
    terms: Vec<(Product, BigRational)>,
}

/// An [`Exact`] ordered by its form, which has nothing to do with its size.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(pub Exact);

impl Ord for Key {
    fn cmp(&self, other: &Self) -> Ordering {
        let (left, right) = (&self.0.terms, &other.0.terms);
        let mut pairs = left
            .iter()
            .zip(right)
            .map(|((p, a), (q, b))| p.cmp(q).then_with(|| rational::compare(a, b)));
        pairs.find(|order| order.is_ne()).unwrap_or(left.len().cmp(&right.len()))
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        self.terms.len() == other.terms.len()
            && self
                .terms
                .iter()
                .zip(&other.terms)
                .all(|((p, a), (q, b))| a.numer() == b.numer() && a.denom() == b.denom() && p == q)
    }
}

impl Eq for Exact {}

impl Hash for Exact {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.terms.len().hash(state);
        for (product, coefficient) in &self.terms {
            product.hash(state);
            rational::hash(coefficient, state);
        }
    }
}

impl From<BigRational> for Exact {
    /// The value must be in lowest terms, as every `BigRational` is unless built by `new_raw`.
    fn from(value: BigRational) -> Self {
        Exact::term(Product::default(), value)
    }
}

impl From<i64> for Exact {
    fn from(value: i64) -> Self {
        rational::whole(value).into()
    }
}

impl Exact {
    /// The value, if its form is a rational number.
    pub fn as_rational(&self) -> Option<BigRational> {
        match &self.terms[..] {
            [] => Some(BigRational::zero()),
            [(product, coefficient)] if product.is_one() => Some(coefficient.clone()),
            _ => None,
        }
    }

    /// Whether the form is zero. `false` does not prove that the value is not.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The product with a rational number.
    pub fn scaled(&self, by: &BigRational) -> Exact {
        if by.is_zero() {
            return Exact::default();
        }
        let terms = self.terms.iter().map(|(product, c)| (product.clone(), rational::mul(c, by)));
        Exact { terms: terms.collect() }
    }

    /// `self / other`, if the forms show it to be rational.
    pub fn rational_ratio(&self, other: &Exact) -> Option<BigRational> {
        let (_, divisor) = other.terms.first()?;
        let Some((_, dividend)) = self.terms.first() else { return Some(BigRational::zero()) };
        if !self.terms.iter().map(|term| &term.0).eq(other.terms.iter().map(|term| &term.0)) {
            return None;
        }
        let ratio = rational::mul(dividend, &divisor.recip());
        (self.terms.len() == 1 || other.scaled(&ratio) == *self).then_some(ratio)
    }

    /// The terms without a factor `i`.
    pub fn real_part(&self) -> Exact {
        Exact { terms: self.terms.iter().filter(|term| !term.0.is_imaginary()).cloned().collect() }
    }

    /// The terms with a factor `i`, less that factor.
    pub fn imaginary_part(&self) -> Exact {
        let imaginary = self.terms.iter().filter(|term| term.0.is_imaginary());
        let stripped = imaginary.map(|(p, c)| (p.filtered(|f| f.base != Base::I), c.clone()));
        Exact::collect(stripped.collect())
    }

    /// The coefficients, none of them zero, and the products they multiply.
    pub fn terms(&self) -> impl Iterator<Item = (&BigRational, &Product)> {
        self.terms.iter().map(|(product, coefficient)| (coefficient, product))
    }

    pub(crate) fn term(product: Product, coefficient: BigRational) -> Exact {
        Exact { terms: if coefficient.is_zero() { vec![] } else { vec![(product, coefficient)] } }
    }

    /// The sum of `terms`, which may repeat and come in any order.
    pub(crate) fn collect(mut terms: Vec<(Product, BigRational)>) -> Exact {
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, kept| {
            let alike = later.0 == kept.0;
            if alike {
                kept.1 = rational::add(&kept.1, &later.1);
            }
            alike
        });
        terms.retain(|term| !term.1.is_zero());
        Exact { terms }
    }

    pub(crate) fn sum(values: impl IntoIterator<Item = Exact>) -> Exact {
        Exact::collect(values.into_iter().flat_map(|value| value.terms).collect())
    }

    pub(crate) fn one() -> Exact {
        Exact::from(1)
    }

    pub(crate) fn fraction(numerator: i64, denominator: i64) -> Exact {
        rational::ratio(numerator, denominator).into()
    }

    pub(crate) fn pi() -> Exact {
        Factor::alone(Base::Pi, Exact::one())
    }

    pub(crate) fn i() -> Exact {
        Factor::alone(Base::I, Exact::one())
    }

    /// A real unknown: any point, in the proof of an identity, or the value of a step.
    pub(crate) fn unknown(number: usize) -> Exact {
        Factor::alone(Base::Unknown(number), Exact::one())
    }

    pub(crate) fn has_unknown(&self) -> bool {
        self.terms.iter().any(|term| term.0.unknown().is_some())
    }

    /// The coefficient of each unknown, and under `None` the rest. It is never empty.
    pub(crate) fn by_unknown(&self) -> Vec<(Option<usize>, Exact)> {
        if !self.has_unknown() {
            return vec![(None, self.clone())];
        }
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (product, coefficient) in &self.terms {
            let number = product.unknown();
            let taken = number.map(Base::Unknown);
            let rest = product.filtered(|factor| Some(&factor.base) != taken.as_ref());
            groups.entry(number).or_default().push((rest, coefficient.clone()));
        }
        groups.into_iter().map(|(number, terms)| (number, Exact::collect(terms))).collect()
    }

    pub(crate) fn plus(&self, n: i64) -> Exact {
        self + &Exact::from(n)
    }

    pub(crate) fn times(&self, n: i64) -> Exact {
        self.scaled(&rational::whole(n))
    }

    /// The quotient by `n`, which must not be zero.
    pub(crate) fn over(&self, n: i64) -> Exact {
        self.scaled(&rational::ratio(1, n))
    }

    pub(crate) fn is_one(&self) -> bool {
        matches!(&self.terms[..], [(product, c)] if product.is_one() && c.is_one())
    }

    pub(crate) fn is_real(&self) -> bool {
        !self.terms.iter().any(|term| term.0.is_imaginary())
    }

    pub(crate) fn conjugate(&self) -> Exact {
        self.flipping(Product::is_imaginary)
    }

    /// The same terms, with the sign changed on those that `chosen` picks.
    fn flipping(&self, chosen: impl Fn(&Product) -> bool) -> Exact {
        let flip =
            |(p, c): &(Product, BigRational)| (p.clone(), if chosen(p) { -c } else { c.clone() });
        Exact { terms: self.terms.iter().map(flip).collect() }
    }

    /// The value, if it is an integer of moderate size.
    pub(crate) fn as_integer(&self) -> Option<i64> {
        let value = self.as_rational().filter(BigRational::is_integer)?;
        i32::try_from(value.numer()).ok().map(i64::from)
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.terms.iter().all(|(product, c)| product.is_one() && c.is_integer())
    }

    /// The value, if it is a whole number from 0. One too large for the type becomes its maximum.
    pub(crate) fn as_count(&self) -> Option<usize> {
        let is_count = self.is_whole() && !self.leads_negative();
        is_count.then(|| self.rational_part().numer().try_into().unwrap_or(usize::MAX))
    }

    /// The term that has no symbolic factor.
    pub(crate) fn rational_part(&self) -> BigRational {
        self.terms.first().filter(|term| term.0.is_one()).map(|t| t.1.clone()).unwrap_or_default()
    }

    /// The sign, where every term plainly has the same one.
    pub(crate) fn evident_sign(&self) -> Option<Ordering> {
        let Some((_, first)) = self.terms.first() else { return Some(Ordering::Equal) };
        let alike = |(product, c): &(Product, BigRational)| {
            c.is_positive() == first.is_positive() && product.is_positive()
        };
        let sign = if first.is_positive() { Ordering::Greater } else { Ordering::Less };
        self.terms.iter().all(alike).then_some(sign)
    }

    /// Picks one of `x` and `-x`, for functions that are even or odd.
    pub(crate) fn leads_negative(&self) -> bool {
        self.terms.first().is_some_and(|term| term.1.is_negative())
    }

    pub(crate) fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// The bits in the longest numerator or denominator.
    pub(crate) fn bits(&self) -> u64 {
        self.terms.iter().map(|term| rational::bits(&term.1)).max().unwrap_or(0)
    }

    /// The machine words in all the coefficients.
    pub(crate) fn words(&self) -> u64 {
        self.terms.iter().map(|term| rational::bits(&term.1) / 64 + 1).sum()
    }

    pub(crate) fn denominator_words(&self) -> u64 {
        self.terms.iter().map(|term| term.1.denom().bits() / 64).sum()
    }

    /// About the length of the printed form.
    pub(crate) fn size(&self) -> u64 {
        let digits = |c: &BigRational| (c.numer().bits() + c.denom().bits()) * 3 / 10 + 4;
        self.terms.iter().map(|(product, c)| digits(c) + product.size()).sum()
    }
}

impl Add for &Exact {
    type Output = Exact;

    fn add(self, other: &Exact) -> Exact {
        Exact::collect([&self.terms[..], &other.terms[..]].concat())
    }
}

impl Sub for &Exact {
    type Output = Exact;

    fn sub(self, other: &Exact) -> Exact {
        Exact::sum([self.clone(), -other])
    }
}

impl Neg for &Exact {
    type Output = Exact;

    fn neg(self) -> Exact {
        self.flipping(|_| true)
    }
}

impl Mul for &Exact {
    type Output = Exact;

    fn mul(self, other: &Exact) -> Exact {
        let mut terms = Vec::with_capacity(self.terms.len() * other.terms.len());
        for (p, a) in &self.terms {
            for (q, b) in &other.terms {
                p.multiply_into(q, rational::mul(a, b), &mut terms);
            }
        }
        Exact::collect(terms)
    }
}
