//! Products of powers of symbolic constants, and the rules that keep them canonical.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::{Exact, Key, trigonometric};
use crate::{Binary, Choice, Comparison, Expr, Function, rational};

/// What a factor is a power of. The order is the order of printing.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Base {
    /// A prime, or a number too large to factor. The exponent's rational part lies in [0, 1).
    Prime(BigInt),
    Pi,
    E,
    /// The exponent is whole unless the value is plainly positive, and at most 1 on sin and cos.
    Call(Function, Key),
    /// The exponent is whole.
    Call2(Binary, Box<[Key; 2]>),
    /// A value that is compared with zero, and the two branches. The exponent is whole.
    Where(Comparison, Box<[Key; 3]>),
    /// A value that cannot be split. The exponent's rational part lies in [0, 1).
    Radicand(Key),
    /// A sum. The exponent is a negative integer.
    Divisor(Key),
    /// A real unknown, by its number. The exponent is whole.
    Unknown(usize),
    /// The exponent is 1.
    I,
}

impl Base {
    pub fn is_positive(&self) -> bool {
        use Function::*;
        let positive = |value: &Key| value.0.evident_sign() == Some(Ordering::Greater);
        match self {
            Base::Prime(_) | Base::Pi | Base::E | Base::Call(DirichletBeta | Erfc, _) => true,
            Base::Call(Gamma | Erf | Atan, x) | Base::Radicand(x) | Base::Divisor(x) => positive(x),
            Base::Call(Zeta, x) => x.0.plus(-1).evident_sign() == Some(Ordering::Greater),
            Base::Call(Ln, x) => {
                x.0 == Exact::pi() || x.0.plus(-1).evident_sign() == Some(Ordering::Greater)
            }
            _ => false,
        }
    }

    fn arguments(&self) -> &[Key] {
        match self {
            Base::Call(_, x) | Base::Radicand(x) | Base::Divisor(x) => std::slice::from_ref(x),
            Base::Call2(_, arguments) => &arguments[..],
            Base::Where(_, arguments) => &arguments[..],
            _ => &[],
        }
    }

    pub fn to_expr(&self) -> Expr {
        match self {
            Base::Prime(p) => Expr::integer(p.clone()),
            Base::Pi => Expr::Pi,
            Base::E => Expr::E,
            Base::Call(function, x) => Expr::call(*function, x.0.to_expr()),
            Base::Call2(function, x) => Expr::call2(*function, x[0].0.to_expr(), x[1].0.to_expr()),
            Base::Where(comparison, x) => {
                let [left, then, otherwise] = x.each_ref().map(|x| x.0.to_expr());
                let (comparison, right) = (*comparison, Expr::integer(0));
                Expr::Where(Box::new(Choice { left, comparison, right, then, otherwise }))
            }
            Base::Radicand(x) | Base::Divisor(x) => x.0.to_expr(),
            Base::Unknown(_) => Expr::Variable,
            Base::I => Expr::I,
        }
    }
}

#[derive(Debug)]
pub(super) struct Factor {
    pub base: Base,
    pub exponent: Key,
    /// The factor is `expr` to the power `power`.
    pub expr: Expr,
    pub power: i64,
    pub positive: bool,
    size: u64,
}

impl Factor {
    /// `base` to the power `exponent`, which must already obey the base's rule.
    pub fn alone(base: Base, exponent: Exact) -> Exact {
        if exponent.is_zero() {
            return Exact::one();
        }
        let root = |exponent: &Exact| match *exponent == Exact::fraction(1, 2) {
            true => Expr::call(Function::Sqrt, base.to_expr()),
            false => base.to_expr().pow(exponent.to_expr()),
        };
        let (expr, power) = match exponent.as_integer() {
            Some(1) => (base.to_expr(), 1),
            _ if base == Base::E => (Expr::call(Function::Exp, exponent.to_expr()), 1),
            Some(power) => (base.to_expr(), power),
            None if exponent.as_rational().is_some_and(|r| r.is_negative()) => {
                (root(&-&exponent), -1)
            }
            None => (root(&exponent), 1),
        };
        let own = if let Base::Prime(p) = &base { p.bits() / 3 } else { 0 };
        let size = own + exponent.size() + base.arguments().iter().map(|x| x.0.size()).sum::<u64>();
        let positive = base.is_positive();
        let factor = Factor { base, exponent: Key(exponent), expr, power, positive, size };
        Exact::term(Product(vec![Arc::new(factor)]), BigRational::one())
    }

    /// A sine or cosine to the first power.
    fn wave(&self) -> Option<(Function, &Exact)> {
        match &self.base {
            Base::Call(f @ (Function::Sin | Function::Cos), x) if self.exponent.0.is_one() => {
                Some((*f, &x.0))
            }
            _ => None,
        }
    }
}

impl PartialEq for Factor {
    fn eq(&self, other: &Self) -> bool {
        self.base == other.base && self.exponent == other.exponent
    }
}

impl Eq for Factor {}

impl Hash for Factor {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.base, &self.exponent).hash(state);
    }
}

impl Ord for Factor {
    fn cmp(&self, other: &Self) -> Ordering {
        if std::ptr::eq(self, other) {
            return Ordering::Equal;
        }
        (&self.base, &self.exponent).cmp(&(&other.base, &other.exponent))
    }
}

impl PartialOrd for Factor {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A product of symbolic constants, such as `sqrt(2)*pi^2`. The empty product is 1.
///
/// Products are ordered by their form, not by their size.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Product(pub(super) Vec<Arc<Factor>>);

impl Product {
    /// Each constant and its power. All are real but [`Expr::I`], which occurs only as a factor of
    /// its own, to the power 1.
    pub fn factors(&self) -> impl Iterator<Item = (&Expr, i64)> {
        self.0.iter().map(|factor| (&factor.expr, factor.power))
    }

    pub(crate) fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn is_imaginary(&self) -> bool {
        self.0.last().is_some_and(|factor| factor.base == Base::I)
    }

    /// The number of the first unknown that is a factor to the power 1.
    pub(super) fn unknown(&self) -> Option<usize> {
        self.0.iter().find_map(|factor| match factor.base {
            Base::Unknown(number) if factor.power == 1 => Some(number),
            _ => None,
        })
    }

    pub(super) fn is_positive(&self) -> bool {
        self.0.iter().all(|factor| factor.positive)
    }

    pub(super) fn size(&self) -> u64 {
        self.0.iter().map(|factor| factor.size).sum()
    }

    pub(super) fn filtered(&self, keep: impl Fn(&Factor) -> bool) -> Product {
        Product(self.0.iter().filter(|factor| keep(factor)).cloned().collect())
    }

    /// The base, if the product is one constant to the first power.
    pub(super) fn lone_base(&self) -> Option<&Base> {
        match &self.0[..] {
            [factor] if factor.exponent.0.is_one() => Some(&factor.base),
            _ => None,
        }
    }

    /// Appends the terms of `coefficient * self * other` to `terms`.
    pub(super) fn multiply_into(
        &self,
        other: &Product,
        mut coefficient: BigRational,
        terms: &mut Vec<(Product, BigRational)>,
    ) {
        if self.is_one() || other.is_one() {
            return terms.push(((if self.is_one() { other } else { self }).clone(), coefficient));
        }
        let mut kept = self.0.clone();
        let mut rewritten = Vec::new();
        for factor in &other.0 {
            match kept.binary_search_by(|own| own.base.cmp(&factor.base)) {
                Err(place) => kept.insert(place, factor.clone()),
                Ok(place) => {
                    let exponent = &kept.remove(place).exponent.0 + &factor.exponent.0;
                    match &factor.base {
                        // The two commonest cases, for speed.
                        Base::I => coefficient = -coefficient,
                        Base::Prime(p) if exponent.is_one() => {
                            coefficient = rational::mul(&coefficient, &p.clone().into());
                        }
                        base => rewritten.push(base.raised(exponent)),
                    }
                }
            }
        }
        let waves: Vec<_> = kept.iter().filter_map(|factor| factor.wave()).collect();
        if let [first, second] = waves[..] {
            rewritten.push(trigonometric::product_to_sum(first, second));
            kept.retain(|factor| factor.wave().is_none());
        }
        let plain = Exact::term(Product(kept), coefficient);
        terms.extend(rewritten.iter().fold(plain, |all, next| &all * next).terms);
    }
}
