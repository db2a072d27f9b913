//! A normal form for weights, so that their spelling does not matter.
//!
//! The domain is cut wherever a factor under a root, logarithm, absolute value or fraction bar
//! changes its sign. On each piece the weight is then a sum of [`Term`]s: a polynomial times powers
//! of [`Atom`]s that are positive there. The form equals the weight wherever the weight is defined.

mod convert;
mod factor;
mod growth;
mod span;
mod special;
mod splitting;
mod term;

use std::collections::BTreeMap;

pub(crate) use convert::pieces;
pub(crate) use growth::{check_convergence, extreme_rate};
pub(crate) use span::{Attempt, Distance, Span, Stop, known, require};
pub(crate) use special::{Decaying, Special};
pub(crate) use term::{Atom, Shape, Term};

use crate::exact::Key;
use crate::limits::Budget;
use crate::{Endpoint, Error, Exact, Signs};

/// The weight between two neighbouring cuts.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub lower: Endpoint,
    pub upper: Endpoint,
    /// In lowest terms, and no two of one class.
    pub terms: Vec<Term>,
}

impl Piece {
    pub fn span<'a>(&'a self, budget: &'a Budget<'a>, signs: &'a dyn Signs) -> Span<'a> {
        Span { lower: &self.lower, upper: &self.upper, budget, signs }
    }

    /// The same piece, with every term over the same sums of exponentials. In `1 - tanh(x)` that
    /// cancels the terms which do not decay.
    pub fn over_common_denominator(&self, budget: &Budget) -> Result<Piece, Error> {
        let mut common = Term::constant(Exact::one());
        for (atom, power) in self.terms.iter().flat_map(|term| term.shape.powers()) {
            let excess = power - &common.shape.power_of(atom);
            if matches!(atom, Atom::Exponentials(_)) && excess.leads_negative() {
                common.shape.include(atom.clone(), &excess);
            }
        }
        let mut numerator = Form::default();
        for term in &self.terms {
            let powers = common.shape.powers();
            let cleared = powers.fold(term.clone(), |all, (atom, n)| all.with(atom.clone(), &-n));
            numerator = numerator.add(Form::multiplied_out(cleared, budget)?, budget)?;
        }
        let terms = numerator.mul(&common.into(), budget)?.reduced_terms(budget)?;
        Ok(Piece { terms, ..self.clone() })
    }
}

/// A sum of terms, none of them zero, keyed by their class.
#[derive(Clone, Default)]
struct Form(BTreeMap<Shape, Term>);

impl From<Term> for Form {
    fn from(term: Term) -> Form {
        let nonzero = Some(term).filter(|term| !term.numerator.is_zero());
        Form(nonzero.map(|term| (term.shape.class(), term)).into_iter().collect())
    }
}

impl Form {
    /// A term as a form, in which sums of exponentials may only divide.
    fn multiplied_out(mut term: Term, budget: &Budget) -> Result<Form, Error> {
        take_sums(&mut term.shape, 1, budget)?.mul(&term.into(), budget)
    }

    fn reduced_terms(&self, budget: &Budget) -> Result<Vec<Term>, Error> {
        self.terms().map(|term| term.reduced(budget)).collect()
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        self.0.values()
    }

    fn single_term(&self) -> Option<&Term> {
        self.terms().next().filter(|_| self.0.len() == 1)
    }

    fn include(&mut self, term: Term, budget: &Budget) -> Result<(), Error> {
        budget.spend(2 * term.shape.bulk())?;
        let class = term.shape.class();
        let sum = match self.0.remove(&class) {
            Some(own) => own.add(term, budget)?,
            None => term,
        };
        if !sum.numerator.is_zero() {
            self.0.insert(class, sum);
        }
        Ok(())
    }

    fn add(mut self, other: Form, budget: &Budget) -> Result<Form, Error> {
        other.0.into_values().try_for_each(|term| self.include(term, budget))?;
        Ok(self)
    }

    fn mul(&self, other: &Form, budget: &Budget) -> Result<Form, Error> {
        let mut product = Form::default();
        for a in self.terms() {
            other.terms().try_for_each(|b| product.include(a.mul(b, budget)?, budget))?;
        }
        Ok(product)
    }

    fn scaled(&self, by: Exact, budget: &Budget) -> Result<Form, Error> {
        self.mul(&Term::constant(by).into(), budget)
    }

    fn sub(self, other: &Form, budget: &Budget) -> Result<Form, Error> {
        self.add(other.scaled((-1).into(), budget)?, budget)
    }

    fn pow(&self, n: usize, budget: &Budget) -> Result<Form, Error> {
        if n > budget.limits.degree {
            return Err(budget.limits.degree_too_high());
        }
        let one = Form::from(Term::constant(Exact::one()));
        (0..usize::BITS - n.leading_zeros()).rev().try_fold(one, |power, bit| {
            let square = power.mul(&power, budget)?;
            if n >> bit & 1 == 1 { square.mul(self, budget) } else { Ok(square) }
        })
    }

    fn conjugate(&self) -> Form {
        Form(self.terms().map(Term::conjugate).map(|term| (term.shape.class(), term)).collect())
    }

    /// The coefficients by rate, if this is a sum of constants times `exp(rate * x)`.
    fn as_exponentials(&self) -> Option<BTreeMap<Key, Key>> {
        let entry = |term: &Term| {
            let plain = term.shape.powers().all(|(atom, _)| *atom == Atom::EXP_X);
            let coefficient = term.numerator.as_constant().filter(|_| plain)?;
            Some((Key(term.shape.power_of(&Atom::EXP_X)), Key(coefficient)))
        };
        self.terms().map(entry).collect()
    }
}

/// Removes from `shape` the sums of exponentials whose power has this sign, and multiplies out
/// their powers without it.
fn take_sums(shape: &mut Shape, sign: i64, budget: &Budget) -> Result<Form, Error> {
    let mut product = Form::from(Term::constant(Exact::one()));
    for (atom, power) in shape.clone().powers() {
        if let (Atom::Exponentials(sum), Some(n)) = (atom, power.times(sign).as_count()) {
            let mut factor = Form::default();
            for (Key(rate), Key(c)) in sum {
                factor.include(Term::constant(c.clone()).with(Atom::EXP_X, rate), budget)?;
            }
            product = product.mul(&factor.pow(n, budget)?, budget)?;
            shape.take(atom);
        }
    }
    Ok(product)
}

/// Removes the sums of exponentials that `shape` divides by, and returns their product by rate.
pub(crate) fn take_denominator(shape: &mut Shape, budget: &Budget) -> Attempt<BTreeMap<Key, Key>> {
    known(take_sums(shape, -1, budget)?.as_exponentials())
}
