//! One term of a normal form: a polynomial times powers of atoms.

use std::collections::BTreeMap;

use num_rational::BigRational;

use super::{Distance, Special};
use crate::exact::Key;
use crate::limits::Budget;
use crate::{Error, Exact, Polynomial, rational};

/// A function that terms hold powers of. All but `Exponentials` are positive on the whole span,
/// which is what makes the laws of powers and logarithms hold for them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    Distance(Distance),
    /// `(x - centre)^2 + lift`, where the lift is positive.
    Quadratic {
        centre: Key,
        lift: Key,
    },
    /// `sign * ln(distance)`. Once the form is complete, a whole power from 1 may be carried across
    /// its zero: see [`Term::across_zeros`].
    Log {
        distance: Distance,
        sign: i64,
    },
    /// `exp(x^degree)`. Only this atom takes complex powers, which stand for sines and cosines.
    Exp {
        degree: usize,
    },
    /// `exp(distance^power)`, where the power is negative or not whole.
    Stretched {
        distance: Distance,
        power: Key,
    },
    /// `exp(ln(distance)^2)`.
    LogNormal(Distance),
    Special(Box<Special>),
    /// The sum of `coefficient * exp(rate * x)`, keyed by rate. It takes only whole powers.
    Exponentials(BTreeMap<Key, Key>),
}

impl Atom {
    pub const EXP_X: Atom = Atom::Exp { degree: 1 };
    pub const EXP_SQUARE: Atom = Atom::Exp { degree: 2 };

    pub fn polynomial(&self) -> Option<Polynomial> {
        match self {
            Atom::Distance(distance) => Some(distance.polynomial()),
            Atom::Quadratic { centre: Key(centre), lift: Key(lift) } => {
                Some(Polynomial::new(vec![&(centre * centre) + lift, centre.times(-2), 1.into()]))
            }
            _ => None,
        }
    }

    fn is_polynomial(&self) -> bool {
        matches!(self, Atom::Distance(_) | Atom::Quadratic { .. })
    }
}

/// Atoms and their powers, none of which is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shape(BTreeMap<Atom, Key>);

impl Shape {
    pub fn powers(&self) -> impl Iterator<Item = (&Atom, &Exact)> {
        self.0.iter().map(|(atom, power)| (atom, &power.0))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn power_of(&self, atom: &Atom) -> Exact {
        self.0.get(atom).map(|power| power.0.clone()).unwrap_or_default()
    }

    /// Removes `atom`, and returns the power it had.
    pub fn take(&mut self, atom: &Atom) -> Exact {
        self.0.remove(atom).map(|power| power.0).unwrap_or_default()
    }

    /// Multiplies by a power of `atom`.
    pub fn include(&mut self, atom: Atom, power: &Exact) {
        let total = &self.take(&atom) + power;
        if !total.is_zero() {
            self.0.insert(atom, Key(total));
        }
    }

    /// What is left when rational factors are ignored. Terms of one class add up to one term.
    pub(super) fn class(&self) -> Shape {
        let mut class = self.clone();
        for (atom, power) in self.powers().filter(|(atom, _)| atom.is_polynomial()) {
            let whole = BigRational::from(-rational::floor(&power.rational_part()));
            class.include(atom.clone(), &whole.into());
        }
        class
    }

    /// The cost of copying and comparing.
    pub(super) fn bulk(&self) -> u64 {
        const ATOM_COST: u64 = 1000;
        let size = |value: &Key| ATOM_COST + value.0.size();
        let own = |atom: &Atom| match atom {
            Atom::Exponentials(sum) => sum.iter().map(|(r, c)| size(r) + size(c)).sum(),
            Atom::Quadratic { centre, lift } => size(centre) + size(lift),
            Atom::Special(special) => {
                let Special { order, argument, .. } = &**special;
                size(order) + size(&argument.scale) + size(&argument.power)
            }
            Atom::Distance(distance)
            | Atom::LogNormal(distance)
            | Atom::Log { distance, .. }
            | Atom::Stretched { distance, .. } => distance.origin().size(),
            Atom::Exp { .. } => 0,
        };
        self.0.iter().map(|(atom, power)| own(atom) + size(power)).sum()
    }
}

/// `numerator * shape`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub numerator: Polynomial,
    pub shape: Shape,
}

impl From<Polynomial> for Term {
    fn from(numerator: Polynomial) -> Term {
        Term { numerator, shape: Shape::default() }
    }
}

impl Term {
    pub fn constant(value: Exact) -> Term {
        Polynomial::constant(value).into()
    }

    /// The product with a power of `atom`.
    pub fn with(mut self, atom: Atom, power: &Exact) -> Term {
        self.shape.include(atom, power);
        self
    }

    pub fn mul(&self, other: &Term, budget: &Budget) -> Result<Term, Error> {
        budget.spend(self.shape.bulk() + other.shape.bulk())?;
        let numerator = self.numerator.mul(&other.numerator, budget)?;
        let product = Term { numerator, shape: self.shape.clone() };
        Ok(other.shape.powers().fold(product, |all, (atom, power)| all.with(atom.clone(), power)))
    }

    /// The sum with a term of the same class, over their common denominator.
    pub(super) fn add(mut self, mut other: Term, budget: &Budget) -> Result<Term, Error> {
        let atoms: Vec<Atom> = self.shape.0.keys().chain(other.shape.0.keys()).cloned().collect();
        for atom in &atoms {
            let excess = &self.shape.power_of(atom) - &other.shape.power_of(atom);
            match excess.leads_negative() {
                true => other.multiply_out(atom, &-&excess, budget)?,
                false => self.multiply_out(atom, &excess, budget)?,
            }
        }
        Ok(Term { numerator: self.numerator.add(&other.numerator, budget)?, shape: self.shape })
    }

    /// Moves `power`, a whole number from 0, of a polynomial atom into the numerator.
    pub fn multiply_out(
        &mut self,
        atom: &Atom,
        power: &Exact,
        budget: &Budget,
    ) -> Result<(), Error> {
        if !power.is_zero()
            && let Some(factor) = atom.polynomial()
        {
            let factor = factor.pow(power.as_count().unwrap_or(usize::MAX), budget)?;
            self.numerator = self.numerator.mul(&factor, budget)?;
            self.shape.include(atom.clone(), &-power);
        }
        Ok(())
    }

    /// The same term, with every factor that is a polynomial in the numerator.
    pub fn expanded(&self, budget: &Budget) -> Result<Term, Error> {
        let mut term = self.clone();
        for (atom, power) in self.shape.powers().filter(|(_, power)| power.as_count().is_some()) {
            term.multiply_out(atom, power, budget)?;
        }
        Ok(term)
    }

    /// Moves as many factors `atom` out of the numerator as it has.
    pub fn extract(&mut self, atom: &Atom, budget: &Budget) -> Result<(), Error> {
        if let Some(factor) = atom.polynomial() {
            let count;
            (self.numerator, count) = self.numerator.without_factor(&factor, budget)?;
            self.shape.include(atom.clone(), &(count as i64).into());
        }
        Ok(())
    }

    /// The same term in lowest terms.
    pub fn reduced(&self, budget: &Budget) -> Result<Term, Error> {
        let mut term = self.clone();
        self.shape.powers().try_for_each(|(atom, _)| term.extract(atom, budget))?;
        Ok(term)
    }

    /// The same term, with its whole powers of logarithms spelled as they are beyond their zeros.
    pub(super) fn across_zeros(&self) -> Term {
        let mut term = self.clone();
        for (atom, power) in self.shape.powers().filter(|(_, power)| power.as_count().is_some()) {
            if let Atom::Log { distance, sign: -1 } = atom {
                term.shape.take(atom);
                term.shape.include(Atom::Log { distance: distance.clone(), sign: 1 }, power);
                if !power.over(2).is_whole() {
                    term.numerator = term.numerator.negated();
                }
            }
        }
        term
    }

    pub fn conjugate(&self) -> Term {
        let conjugate = |value: &Key| Key(value.0.conjugate());
        let atom = |atom: &Atom| match atom {
            Atom::Exponentials(sum) => {
                Atom::Exponentials(sum.iter().map(|(r, c)| (conjugate(r), conjugate(c))).collect())
            }
            real => real.clone(),
        };
        let coefficients = self.numerator.coefficients().iter().map(Exact::conjugate);
        Term {
            numerator: Polynomial::new(coefficients.collect()),
            shape: Shape(self.shape.0.iter().map(|(a, p)| (atom(a), conjugate(p))).collect()),
        }
    }
}
