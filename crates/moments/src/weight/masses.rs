//! The part of a measure that has no density: point masses and discrete distributions.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Zero;

use super::discrete::Discrete;
use super::parts::real_polynomial;
use crate::domain::sign;
use crate::error::brief;
use crate::exact::Evaluator;
use crate::form::{Attempt, Span, Stop, known};
use crate::limits::Budget;
use crate::moments::{Column, columns, multiplied_moments};
use crate::{Endpoint, Error, Exact, Expr, Function, Polynomial, rational};

/// A discrete distribution with more points is summed by its own formulas, if it can be.
const FEW_POINTS: usize = 64;
/// No distribution with finitely many points has one beyond this.
const FARTHEST_POINT: i64 = i64::MAX / 4;

#[derive(Clone, Debug, Default)]
pub(super) struct Masses {
    /// Points and their masses. The points are proved to ascend, and the masses not to be zero.
    atoms: Vec<(Exact, Exact)>,
    /// Whole distributions, each times a polynomial.
    laws: Vec<(Polynomial, Discrete)>,
    /// Whether something that was added may be negative.
    pub is_signed: bool,
    is_on_circle: bool,
}

/// In all methods, `span` is the whole domain, with its ends.
impl Masses {
    pub fn new(is_on_circle: bool) -> Self {
        Self { is_on_circle, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.atoms.is_empty() && self.laws.is_empty()
    }

    /// The points with their masses, if there is nothing else.
    pub fn atoms(&self) -> Option<&[(Exact, Exact)]> {
        self.laws.is_empty().then_some(&self.atoms)
    }

    /// Adds `mass` times `factor` at `point`. `false` if the point lies outside.
    pub fn add_point(
        &mut self,
        point: &Exact,
        mass: &Exact,
        factor: &Expr,
        span: Span,
    ) -> Result<bool, Error> {
        if compare(point, span.lower, span)?.is_lt() || compare(point, span.upper, span)?.is_gt() {
            return Ok(false);
        }
        let mass = self.weighted(point, mass, factor, span)?;
        self.is_signed |= sign(&mass, span.signs).is_none_or(Ordering::is_lt);
        self.insert(self.wrapped(point.clone()), mass, span).map(|()| true)
    }

    /// Adds the points of `law` that lie inside, each times `factor` there.
    pub fn add_law(&mut self, law: &Discrete, factor: &Expr, span: Span) -> Result<(), Error> {
        let (first, last) = law.range();
        let start = first_where(first, |k| Ok(compare(&k.into(), span.lower, span)?.is_ge()))?;
        let beyond = first_where(first, |k| Ok(compare(&k.into(), span.upper, span)?.is_gt()))?;
        let is_cut_above = span.upper.finite().is_some() && last.is_none_or(|last| beyond <= last);
        let is_long = law.support_size().is_none_or(|size| size > FEW_POINTS && start == first);
        let masses = |last: i64| {
            law.masses(last, span).map_err(|stop| match stop {
                Stop::Refused(error) => error,
                _ => Error::Parameter("the parameters of a distribution are out of range".into()),
            })
        };
        let polynomial = real_polynomial(factor, span.budget, span.signs)?;
        match (polynomial.filter(|_| is_long && !is_cut_above), last) {
            (Some(polynomial), _) => {
                self.is_signed |= !is_positive_constant(&polynomial, span);
                for (k, mass) in masses(start - 1)? {
                    let cut_off = self.weighted(&k.into(), &-&mass, factor, span)?;
                    self.insert(k.into(), cut_off, span)?;
                }
                self.laws.extend((!polynomial.is_zero()).then(|| (polynomial, law.clone())));
            }
            (None, None) if !is_cut_above => {
                return Err(Error::Domain(
                    "a distribution with infinitely many points can be multiplied only by a \
                     polynomial; cut it off with --on, such as --on 0,100"
                        .into(),
                ));
            }
            (None, _) => {
                for (k, mass) in masses(last.map_or(beyond - 1, |last| last.min(beyond - 1)))? {
                    self.add_point(&k.into(), &mass, factor, span)?;
                }
            }
        }
        Ok(())
    }

    fn weighted(
        &self,
        at: &Exact,
        mass: &Exact,
        factor: &Expr,
        span: Span,
    ) -> Result<Exact, Error> {
        let evaluator =
            Evaluator { variable: Some(at), ..Evaluator::checking(span.budget, span.signs) };
        match evaluator.value(factor) {
            Ok(value) => span.budget.mul(&value, mass),
            Err(Error::Undefined(why)) => Err(Error::Undefined(format!(
                "the point mass at {} has no value, since there {why}; give it a constant factor",
                brief(at)
            ))),
            Err(error) => Err(error),
        }
    }

    /// On the circle, the angles -π and π are one point.
    fn wrapped(&self, point: Exact) -> Exact {
        if self.is_on_circle && point == -&Exact::pi() { Exact::pi() } else { point }
    }

    fn insert(&mut self, point: Exact, mut mass: Exact, span: Span) -> Result<(), Error> {
        let (mut low, mut high) = (0, self.atoms.len());
        while low < high {
            let middle = low + (high - low) / 2;
            match compare(&point, &Endpoint::Finite(self.atoms[middle].0.clone()), span)? {
                Ordering::Less => high = middle,
                Ordering::Greater => low = middle + 1,
                Ordering::Equal => {
                    mass = span.budget.add(&mass, &self.atoms.remove(middle).1)?;
                    (low, high) = (middle, middle);
                }
            }
        }
        match sign(&mass, span.signs) {
            Some(Ordering::Equal) => {}
            Some(_) => self.atoms.insert(low, (point, mass)),
            None => {
                return Err(Error::Undefined(format!(
                    "the mass {} at {} is not real, or cannot be told from zero; write it more simply",
                    brief(&mass),
                    brief(&point)
                )));
            }
        }
        Ok(())
    }

    /// Whether the mirror image about `centre` is proved to be the same.
    pub fn is_even(&self, centre: &Exact) -> bool {
        let mirrored = |point: &Exact| self.wrapped(&centre.times(2) - point);
        // A point that is its own image needs no partner; on the circle, π has none in the list.
        let paired = self.atoms.iter().filter(|(point, _)| mirrored(point) != *point);
        let mut pairs = paired.clone().zip(paired.rev());
        self.laws.is_empty() && pairs.all(|(a, b)| mirrored(&a.0) == b.0 && a.1 == b.1)
    }

    /// The moments of each point and each distribution, summed.
    pub fn moments(&self, count: usize, span: Span) -> Attempt<Vec<Exact>> {
        let budget = span.budget;
        let mut terms = vec![Vec::new(); count];
        for (factor, law) in &self.laws {
            let moments = known(law.moments(count + factor.degree().unwrap_or(0), budget))?;
            let moments = multiplied_moments(&moments, factor, budget)?;
            terms.iter_mut().zip(moments).for_each(|(terms, moment)| terms.push(moment));
        }
        let is_whole = |atom: &&(Exact, Exact)| atom.0.is_whole() && !self.is_on_circle;
        let (whole, others): (Vec<_>, Vec<_>) = self.atoms.iter().partition(is_whole);
        add_power_sums(&whole, &mut terms, budget)?;
        for (point, mass) in others {
            let mut power = match self.is_on_circle {
                true => span.quotient(mass, &Exact::pi().times(2))?,
                false => mass.clone(),
            };
            for (k, terms) in terms.iter_mut().enumerate() {
                if self.is_on_circle {
                    let wave = span.apply(Function::Exp, &(&Exact::i() * point).times(k as i64))?;
                    terms.push(budget.mul(&power, &wave)?);
                } else {
                    terms.push(power.clone());
                    power = budget.next_power(&power, point)?;
                }
            }
        }
        terms.into_iter().map(|terms| Ok(budget.admit(Exact::sum(terms))?)).collect()
    }
}

/// Appends to `terms[k]` the sum of mass times point^k, for whole points. Over one denominator, the
/// long masses of a distribution cost no gcd each.
fn add_power_sums(
    atoms: &[&(Exact, Exact)],
    terms: &mut [Vec<Exact>],
    budget: &Budget,
) -> Result<(), Error> {
    let points: Vec<_> = atoms.iter().map(|atom| atom.0.rational_part().to_integer()).collect();
    let masses: Vec<_> = atoms.iter().map(|atom| atom.1.clone()).collect();
    let words = |n: &BigInt| n.bits() / 64 + 1;
    for Column { product, numerators, denominator } in columns(&masses) {
        let mut row: Vec<_> =
            numerators.into_iter().zip(&points).filter(|e| !e.0.is_zero()).collect();
        for terms in terms.iter_mut() {
            let products: u64 = row.iter().map(|(power, point)| words(power) * words(point)).sum();
            budget.spend(2 * products + words(&denominator).pow(2))?;
            let sum: BigInt = row.iter().map(|entry| &entry.0).sum();
            terms.push(Exact::term(product.clone(), rational::ratio(sum, denominator.clone())));
            row.iter_mut().for_each(|(power, point)| *power *= *point);
        }
    }
    Ok(())
}

pub(super) fn is_positive_constant(polynomial: &Polynomial, span: Span) -> bool {
    polynomial.as_constant().and_then(|c| sign(&c, span.signs)).is_some_and(Ordering::is_gt)
}

fn compare(point: &Exact, other: &Endpoint, span: Span) -> Result<Ordering, Error> {
    Endpoint::Finite(point.clone()).compare(other, span.signs).ok_or_else(|| {
        Error::Domain(format!(
            "the order of the points {} and {} could not be decided; write them more simply",
            brief(point),
            brief(other)
        ))
    })
}

/// The first whole number from `low` on at which `holds` does, by bisection; or one far out.
fn first_where(mut low: i64, holds: impl Fn(i64) -> Result<bool, Error>) -> Result<i64, Error> {
    let mut high = FARTHEST_POINT;
    while low < high {
        let middle = low + (high - low) / 2;
        (low, high) = if holds(middle)? { (low, middle) } else { (middle + 1, high) };
    }
    Ok(low)
}
