//! The special functions whose Mellin transforms are products of gamma functions.

use super::{Atom, Attempt, Distance, Span, Term, known, require};
use crate::Exact;
use crate::exact::Key;

/// A function of t > 0 with an order. Each is positive, and like exp(-t) times a power at infinity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Decaying {
    /// K_v, for v from 0.
    BesselK,
    /// E_n.
    ExpInt,
    /// The regularised upper incomplete gamma function Q(a, t), for a > 0.
    GammaQ,
}

/// `scale * distance^power`, where the scale is positive and the power is real and not zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Monomial {
    pub distance: Distance,
    pub scale: Key,
    pub power: Key,
}

/// `function(order, argument)`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Special {
    pub function: Decaying,
    pub order: Key,
    pub argument: Monomial,
}

impl Monomial {
    /// A factored term, if it is of this kind.
    pub(super) fn of(term: &Term, span: Span) -> Attempt<Monomial> {
        let scale = known(term.numerator.as_constant())?;
        let (distance, power) = known(match term.shape.powers().collect::<Vec<_>>()[..] {
            [(Atom::Distance(distance), power)] => Some((distance.clone(), power.clone())),
            _ => None,
        })?;
        require(span.sign(&scale)?.is_gt() && span.sign(&power)?.is_ne())?;
        Ok(Monomial { distance, scale: Key(scale), power: Key(power) })
    }

    /// `factor * self^exponent`, both positive.
    fn raised(&self, factor: &Exact, exponent: &Exact, span: Span) -> Attempt<Monomial> {
        let scale = span.budget.mul(factor, &span.power(&self.scale.0, exponent)?)?;
        let power = span.budget.mul(&self.power.0, exponent)?;
        Ok(Monomial { distance: self.distance.clone(), scale: Key(scale), power: Key(power) })
    }

    pub(super) fn apply(self, function: Decaying, order: &Exact, span: Span) -> Attempt<Term> {
        require(order.is_real())?;
        let order = match function {
            Decaying::BesselK => order.times(span.sign(order)? as i64),
            Decaying::ExpInt => order.clone(),
            Decaying::GammaQ => require(span.sign(order)?.is_gt()).map(|()| order.clone())?,
        };
        let atom = Atom::Special(Box::new(Special { function, order: Key(order), argument: self }));
        Ok(Term::constant(Exact::one()).with(atom, &Exact::one()))
    }

    /// erfc(t) = Q(1/2, t²), by DLMF 8.4.6.
    pub(super) fn erfc(self, span: Span) -> Attempt<Term> {
        let square = self.raised(&Exact::one(), &2.into(), span)?;
        square.apply(Decaying::GammaQ, &Exact::fraction(1, 2), span)
    }

    /// Ai(t) = √(t/3) K_(1/3)(2 t^(3/2) / 3) / π, by DLMF 9.6.1.
    pub(super) fn airy(self, span: Span) -> Attempt<Term> {
        let factor = span.quotient(&known(Exact::fraction(1, 3).sqrt())?, &Exact::pi())?;
        let Monomial { distance, scale, power } =
            self.raised(&factor, &Exact::fraction(1, 2), span)?;
        let root = Term::constant(scale.0).with(Atom::Distance(distance), &power.0);
        let argument = self.raised(&Exact::fraction(2, 3), &Exact::fraction(3, 2), span)?;
        let bessel = argument.apply(Decaying::BesselK, &Exact::fraction(1, 3), span)?;
        Ok(root.mul(&bessel, span.budget)?)
    }
}

impl Special {
    /// The power of t that the function is like as t falls to 0, but for a factor -ln t in K_0 and
    /// E_1 (DLMF 10.30.2, 10.30.3, 8.19.8 and 8.19.10).
    pub fn power_at_zero(&self, span: Span) -> Attempt<Exact> {
        let order = &self.order.0;
        Ok(match self.function {
            Decaying::BesselK => -order,
            Decaying::ExpInt if span.sign(&order.plus(-1))?.is_lt() => order.plus(-1),
            Decaying::ExpInt | Decaying::GammaQ => Exact::default(),
        })
    }
}
