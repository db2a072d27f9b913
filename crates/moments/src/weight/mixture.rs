//! Sums of distributions, functions and point masses. Their moments are the sums of the parts'.

use std::cmp::Ordering;

use super::expression::{self, ANALYSIS, Expression};
use super::families::Body;
use super::law::Law;
use super::masses::{Masses, is_positive_constant};
use super::parts::{Base, Bases, Part, real_polynomial, times};
use super::{Classical, Kind, Weight, symmetry};
use crate::error::brief;
use crate::form::{Attempt, Span, Stop, known};
use crate::limits::Budget;
use crate::moments::multiplied_moments;
use crate::{Domain, Error, Exact, Expr, Limits, Polynomial, Signs};

#[derive(Clone, Debug, Default)]
pub(super) struct Mixture {
    /// That of `laws` and `rest` together, if there are any.
    pub density: Option<Expr>,
    /// Whole distributions, each times a polynomial.
    laws: Vec<(Polynomial, Law)>,
    pub rest: Option<Weight>,
    pub masses: Masses,
    pub centre: Option<Exact>,
}

/// The weight of an expression that has symbols in it.
pub(super) fn analyse(
    expr: &Expr,
    asked: Option<Domain>,
    limits: &Limits,
    signs: &dyn Signs,
) -> Result<Weight, Error> {
    let has_interval = asked.is_some();
    let bases = Bases::read(expr, asked, limits, signs)?;
    let parts = bases.parts(expr)?;
    if !has_interval && !bases.has_family() && parts.iter().any(|part| part.base.is_none()) {
        return Err(super::interval_is_missing());
    }
    let (domain, mut warnings) = (bases.domain.clone(), bases.warnings.clone());
    let (budget, [lower, upper]) = (Budget::new(limits), domain.ends());
    let span = Span { lower: &lower, upper: &upper, budget: &budget, signs };

    let mut masses = Masses::new(domain == Domain::Circle);
    let mut terms = Vec::new();
    for Part { factor, base } in parts {
        match base {
            Some(Base::Point { at, mass }) => {
                if !masses.add_point(at, mass, &factor, span)? {
                    let at = brief(at);
                    warnings.push(format!("the point mass at {at} lies outside, and is left out"));
                }
            }
            Some(Base::Member(member)) => match &member.body {
                Body::Discrete(law, _) => masses.add_law(law, &factor, span)?,
                Body::Continuous(_, law) => {
                    let [low, high] = &member.support;
                    let is_whole = lower.compare(low, signs).is_some_and(Ordering::is_le)
                        && upper.compare(high, signs).is_some_and(Ordering::is_ge);
                    let density = base.and_then(|base| bases.density(base));
                    let law = law.as_ref().filter(|_| is_whole);
                    terms.push(Term::new(factor, density, law, member.domain() == domain, span));
                }
            },
            None => terms.push(Term::new(factor, None, None, false, span)),
        }
    }
    let is_positive = !masses.is_signed && terms.iter().all(|term| term.is_positive);
    let kind = combine(terms, masses, &domain, span)?;
    let formula = Some(bases.formula(expr));
    let name = expr.to_text(domain.variable());
    Ok(Weight { name, formula, is_positive, warnings, ..Weight::of(kind, domain, limits) })
}

/// A part that has a density.
struct Term {
    density: Expr,
    /// If it is a polynomial times a distribution that is not cut off.
    law: Option<(Polynomial, Law)>,
    /// Whether the distribution's support is the domain.
    fills: bool,
    is_positive: bool,
}

impl Term {
    fn new(factor: Expr, base: Option<Expr>, law: Option<&Law>, fills: bool, span: Span) -> Self {
        // Whatever is wrong with the factor, the analysis of the density will say.
        let budget = Budget::with(span.budget.limits, ANALYSIS);
        let is_wanted = law.is_some() || factor.is_constant();
        let polynomial =
            is_wanted.then(|| real_polynomial(&factor, &budget, span.signs).ok()?).flatten();
        let polynomial = polynomial.filter(|p| !p.is_zero());
        let is_defined_everywhere = polynomial.is_some() || factor.is_constant();
        let multiply: fn(Expr, Expr) -> Expr =
            if is_defined_everywhere { times } else { times_on_support };
        Term {
            is_positive: polynomial.as_ref().is_some_and(|p| is_positive_constant(p, span)),
            law: polynomial.zip(law.cloned()),
            density: base.into_iter().fold(factor, multiply),
            fills,
        }
    }
}

/// A family is zero off its support, whether or not its factor is defined there.
fn times_on_support(factor: Expr, density: Expr) -> Expr {
    match density {
        Expr::Where(mut choice) if choice.then == Expr::integer(0) => {
            choice.otherwise = times_on_support(factor, choice.otherwise);
            Expr::Where(choice)
        }
        other => times(factor, other),
    }
}

fn sum<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Option<Expr> {
    let terms: Vec<_> = terms.into_iter().map(|term| (false, term.density.clone())).collect();
    (!terms.is_empty()).then(|| Expr::sum(terms))
}

fn combine(
    mut terms: Vec<Term>,
    masses: Masses,
    domain: &Domain,
    span: Span,
) -> Result<Kind, Error> {
    let (limits, signs) = (span.budget.limits, span.signs);
    if let [Term { density, law, fills: true, .. }] = &mut terms[..]
        && let Some((factor, Law::Classical(classical))) = law
        && masses.is_empty()
    {
        if let Some(constant) = factor.as_constant().filter(|c| span.is_nonzero(c)) {
            let mass = span.budget.mul(&classical.mass, &constant)?;
            return Ok(Kind::Classical(Classical { mass, ..classical.clone() }, density.clone()));
        }
        // The normal form knows what a polynomial does to a classical weight.
        *law = None;
    }
    // Heavy tails of both signs may cancel, which only the normal form can see.
    let may_cancel = terms.iter().any(|term| !term.is_positive);
    for term in &mut terms {
        term.law.take_if(|(_, law)| may_cancel && law.tail_index().is_some());
    }
    let rest = match sum(terms.iter().filter(|term| term.law.is_none())) {
        Some(density) => expression::analyse(density, domain, limits, signs)?,
        None => None,
    };
    let laws: Vec<_> = terms.iter().filter_map(|term| term.law.clone()).collect();
    if laws.is_empty() && masses.is_empty() {
        return rest.ok_or_else(super::is_zero);
    }
    let density = sum(&terms).filter(|_| rest.is_some() || !laws.is_empty());
    let rest = rest.map(|kind| Weight::of(kind, domain.clone(), limits));
    let mut mixture = Mixture { density, laws, rest, masses, centre: None };
    mixture.centre = mixture.find_centre(domain, span);
    Ok(Kind::Mixture(Box::new(mixture)))
}

impl Mixture {
    fn find_centre(&self, domain: &Domain, span: Span) -> Option<Exact> {
        let (limits, signs) = (span.budget.limits, span.signs);
        let mean = || {
            let budget = Budget::with(limits, ANALYSIS);
            let first = self.moments(2, Span { budget: &budget, ..span }).ok()?;
            first[1].checked_div(&first[0]).filter(|_| span.is_nonzero(&first[0]))
        };
        let centre = symmetry::candidate(domain, mean).filter(|c| self.masses.is_even(c))?;
        let is_centred = |own: Option<Exact>| own.as_ref() == Some(&centre);
        let each_is_even = self.rest.as_ref().is_none_or(|rest| is_centred(rest.centre()))
            && self.laws.iter().all(|(p, law)| p.degree() == Some(0) && is_centred(law.centre()));
        let sum_is_even = |density| symmetry::is_even(density, &centre, domain, limits, signs);
        (each_is_even || self.density.as_ref().is_some_and(sum_is_even)).then(|| centre.clone())
    }

    /// `span` is the whole domain.
    pub fn moments(&self, count: usize, span: Span) -> Attempt<Vec<Exact>> {
        let budget = span.budget;
        let of_law = |(factor, law): &(Polynomial, Law)| {
            let moments = law.moments(count + factor.degree().unwrap_or(0), span)?;
            Ok(multiplied_moments(&moments, factor, budget)?)
        };
        let of_rest = |rest: &Weight| known(rest.derive(count, budget, span.signs)?);
        let mut all: Vec<_> =
            self.laws.iter().map(of_law).chain(self.rest.iter().map(of_rest)).collect();
        // The heaviest tail is the one to report.
        all.sort_by_key(|outcome| match outcome {
            Err(Stop::Refused(Error::Divergent { order, .. })) => *order,
            _ => usize::MAX,
        });
        let all: Vec<_> = all.into_iter().collect::<Attempt<_>>()?;
        let mut sums = self.masses.moments(count, span)?;
        for moments in all {
            for (sum, moment) in sums.iter_mut().zip(&moments) {
                *sum = budget.add(sum, moment)?;
            }
        }
        Ok(sums)
    }

    /// The same mixture, with `whole` in place of all the parts that have a density.
    pub fn with_density(&self, whole: Weight) -> Kind {
        Kind::Mixture(Box::new(Mixture { laws: Vec::new(), rest: Some(whole), ..self.clone() }))
    }

    /// The part with a density, without its closed forms, and the part without one.
    pub fn split(&self) -> Option<[Kind; 2]> {
        let density = self.density.clone().filter(|_| !self.masses.is_empty())?;
        let (masses, centre) = (self.masses.clone(), self.centre.clone());
        let continuous =
            Expression { density, pieces: None, centre: centre.clone(), multiple: None };
        let discrete = Mixture { masses, centre, ..Mixture::default() };
        Some([Kind::Expression(Box::new(continuous)), Kind::Mixture(Box::new(discrete))])
    }
}
