//! From canonical forms to expression trees and text.

use std::fmt;

use num_rational::BigRational;
use num_traits::{One, Signed};

use super::Exact;
use super::product::{Base, Factor, Product};
use crate::{Expr, Function};

impl Exact {
    /// An expression with this value.
    pub fn to_expr(&self) -> Expr {
        Expr::sum(self.signed_terms(None))
    }

    /// LaTeX for math mode. It needs the package `amsmath`.
    pub fn to_latex(&self) -> String {
        self.to_expr().to_latex('x')
    }

    /// Text without blanks, for use inside a name or formula.
    pub(crate) fn to_compact_text(&self) -> String {
        self.to_expr().to_text('x')
    }

    /// The terms for [`Expr::sum`], each multiplied by `extra`.
    pub(crate) fn signed_terms(&self, extra: Option<&Expr>) -> Vec<(bool, Expr)> {
        self.terms()
            .map(|(c, product)| (c.is_negative(), unsigned_term(c, product, extra)))
            .collect()
    }
}

fn unsigned_term(coefficient: &BigRational, product: &Product, extra: Option<&Expr>) -> Expr {
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for (part, side) in [(coefficient.numer(), &mut above), (coefficient.denom(), &mut below)] {
        if !part.magnitude().is_one() {
            side.push((false, Expr::integer(part.abs())));
        }
    }
    // Square roots of small primes share one radical: sqrt(6), not sqrt(2)*sqrt(3).
    let mut radicand = 1_u32;
    let mut shares_radical = |factor: &Factor| match (&factor.base, &factor.expr) {
        (Base::Prime(p), Expr::Call(Function::Sqrt, _)) => {
            let product = u32::try_from(p).ok().and_then(|p| radicand.checked_mul(p));
            product.map(|product| radicand = product).is_some()
        }
        _ => false,
    };
    let others: Vec<_> = product.0.iter().filter(|factor| !shares_radical(factor)).collect();
    if radicand > 1 {
        above.push((false, Expr::call(Function::Sqrt, Expr::integer(radicand))));
    }
    for factor in others {
        let power = match factor.power.abs() {
            1 => factor.expr.clone(),
            n => factor.expr.clone().pow(Expr::integer(n)),
        };
        (if factor.power > 0 { &mut above } else { &mut below }).push((false, power));
    }
    above.extend(extra.map(|extra| (false, extra.clone())));
    let numerator = Expr::product(above);
    if below.is_empty() { numerator } else { numerator.over(Expr::product(below)) }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.to_expr().to_spaced_text('x'))
    }
}

impl fmt::Debug for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
