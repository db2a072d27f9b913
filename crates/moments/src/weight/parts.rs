//! Takes an expression with families and point masses apart, into a sum of functions times measures.

use std::collections::HashMap;

use super::families::{Body, Member, Named, OnInterval, number};
use crate::domain::{is_real_number, sign};
use crate::error::brief;
use crate::exact::Evaluator;
use crate::expr::Symbol;
use crate::limits::Budget;
use crate::{Comparison, Domain, Endpoint, Error, Exact, Expr, Limits, Polynomial, Signs};

/// What a symbol stands for.
pub(super) enum Base {
    Member(Box<Member>),
    Point { at: Exact, mass: Exact },
}

/// `factor` times a base, or times dx.
pub(super) struct Part<'a> {
    pub factor: Expr,
    pub base: Option<&'a Base>,
}

/// The symbols of one expression.
pub(super) struct Bases<'a> {
    /// In the order of the text, each once.
    all: Vec<(&'a Expr, Base)>,
    positions: HashMap<&'a Expr, usize>,
    pub domain: Domain,
    pub warnings: Vec<String>,
    limits: &'a Limits,
    signs: &'a dyn Signs,
}

impl<'a> Bases<'a> {
    pub fn read(
        expr: &'a Expr,
        asked: Option<Domain>,
        limits: &'a Limits,
        signs: &'a dyn Signs,
    ) -> Result<Self, Error> {
        let (mut all, mut positions, mut warnings) = (Vec::new(), HashMap::new(), Vec::new());
        let budget = Budget::new(limits);
        let mut pending = vec![expr];
        while let Some(next) = pending.pop() {
            pending.extend(next.children().collect::<Vec<_>>().into_iter().rev());
            let Expr::Symbol(symbol) = next else { continue };
            if *positions.entry(next).or_insert(all.len()) < all.len() {
                continue;
            }
            let base = match Named::bind(symbol, limits, signs)? {
                Some(named) => {
                    refuse_circle(symbol, asked.as_ref())?;
                    let member = named.member(None)?;
                    let [lower, upper] = &member.support;
                    if named.on_interval() == OnInterval::Moved
                        && asked.as_ref().is_some_and(|asked| *asked != member.domain())
                    {
                        warnings.push(format!(
                            "inside an expression, {} stays on {lower},{upper} and is zero \
                             elsewhere; to move it, write out its formula",
                            brief(named.name())
                        ));
                    }
                    Base::Member(Box::new(member))
                }
                None => point_mass(symbol, &budget, signs)?,
            };
            all.push((next, base));
        }
        let domain = match asked {
            Some(domain) => domain,
            None => hull(all.iter().map(|entry| &entry.1), signs)?,
        };
        Ok(Self { all, positions, domain, warnings, limits, signs })
    }

    fn base(&self, symbol: &Expr) -> &Base {
        &self.all[self.positions[symbol]].1
    }

    pub fn has_family(&self) -> bool {
        self.all.iter().any(|(_, base)| matches!(base, Base::Member(_)))
    }

    /// Whether a symbol in `expr` has no density.
    fn has_points(&self, expr: &Expr) -> bool {
        expr.any(&|node| matches!(node, Expr::Symbol(_)) && self.density(self.base(node)).is_none())
    }

    pub fn parts(&self, expr: &Expr) -> Result<Vec<Part<'_>>, Error> {
        let each = |linear: &Expr, size: usize, apply: &dyn Fn(Expr) -> Expr| {
            let parts = self.parts(linear)?;
            let own: usize = parts.iter().map(|part| part.factor.size()).sum();
            if own.saturating_add(size.saturating_mul(parts.len())) > self.limits.tokens() {
                return Err(self.limits.too_many_tokens());
            }
            let applied = parts.into_iter().map(|part| Part { factor: apply(part.factor), ..part });
            Ok(applied.collect::<Vec<_>>())
        };
        let joined = |mut first: Vec<_>, second: Vec<_>| {
            first.extend(second);
            first
        };
        Ok(match expr {
            Expr::Symbol(_) => vec![Part { factor: Expr::integer(1), base: Some(self.base(expr)) }],
            _ if !expr.has_symbol() => vec![Part { factor: expr.clone(), base: None }],
            Expr::Neg(a) => each(a, 1, &Expr::negated)?,
            Expr::Add(a, b) => joined(self.parts(a)?, self.parts(b)?),
            Expr::Sub(a, b) => joined(self.parts(a)?, each(b, 1, &Expr::negated)?),
            Expr::Mul(a, b) => {
                let (linear, other) =
                    if self.has_points(b) || !a.has_symbol() { (b, a) } else { (a, b) };
                let other = self.function(other)?;
                each(linear, other.size(), &|factor| times(other.clone(), factor))?
            }
            Expr::Div(a, b) => {
                refuse_special_function(expr)?;
                let divisor = self.function(b)?;
                each(a, divisor.size(), &|factor| factor.over(divisor.clone()))?
            }
            Expr::Where(choice) if self.has_points(expr) => {
                let (left, right) = (self.function(&choice.left)?, self.function(&choice.right)?);
                let size = left.size() + right.size();
                let chosen = |then, otherwise| {
                    Expr::choose(left.clone(), choice.comparison, right.clone(), [then, otherwise])
                };
                joined(
                    each(&choice.then, size, &|factor| chosen(factor, Expr::integer(0)))?,
                    each(&choice.otherwise, size, &|factor| chosen(Expr::integer(0), factor))?,
                )
            }
            _ => vec![Part { factor: self.function(expr)?, base: None }],
        })
    }

    /// `expr` with each family written out. It must not hold a point mass.
    fn function(&self, expr: &Expr) -> Result<Expr, Error> {
        refuse_special_function(expr)?;
        if !matches!(expr, Expr::Symbol(_)) {
            return expr.map_children(|child| self.function(child));
        }
        self.density(self.base(expr)).ok_or_else(|| {
            Error::Undefined(format!(
                "`{}` is no function: it can only be added, or multiplied by a function",
                brief(expr.to_text(self.domain.variable()))
            ))
        })
    }

    /// The density on the whole domain, if there is one. At an end of its support it is not yet zero.
    pub fn density(&self, base: &Base) -> Option<Expr> {
        let Base::Member(member) = base else { return None };
        let Body::Continuous(density, _) = &member.body else { return None };
        let Domain::Interval(lower, upper) = &self.domain else { return None };
        let sides = [(1, upper, Comparison::Greater), (0, lower, Comparison::Less)];
        Some(sides.into_iter().fold(density.clone(), |inside, (side, end, beyond)| {
            let own = &member.support[side];
            let is_reached = end.compare(own, self.signs).is_none_or(|order| beyond.holds(order));
            match own.finite().filter(|_| is_reached) {
                Some(own) => {
                    Expr::choose(Expr::Variable, beyond, number(own), [Expr::integer(0), inside])
                }
                None => inside,
            }
        }))
    }

    /// The expression for people to read, with what each family stands for.
    pub fn formula(&self, expr: &Expr) -> String {
        let variable = self.domain.variable();
        let mut text = self.written_out(expr).to_text(variable);
        for (symbol, base) in &self.all {
            if let Base::Member(member) = base
                && let Body::Discrete(_, formula) = &member.body
            {
                if *symbol == expr {
                    return formula.clone();
                }
                text += &format!("; {} is {formula}", symbol.to_text(variable));
            }
        }
        text
    }

    fn written_out(&self, expr: &Expr) -> Expr {
        if let Expr::Symbol(_) = expr {
            return self.density(self.base(expr)).unwrap_or_else(|| expr.clone());
        }
        let Ok(written) =
            expr.map_children(|c| Ok::<_, std::convert::Infallible>(self.written_out(c)));
        written
    }
}

impl Member {
    pub fn domain(&self) -> Domain {
        let [lower, upper] = self.support.clone();
        Domain::Interval(lower, upper)
    }
}

pub(super) fn refuse_circle(family: &Symbol, domain: Option<&Domain>) -> Result<(), Error> {
    if domain != Some(&Domain::Circle) {
        return Ok(());
    }
    Err(Error::Domain(format!(
        "{} is a weight on the real line; on the circle give an expression in t",
        family.name
    )))
}

/// In a pasted density, a divisor `beta(a,b)` or `gamma(a,b)` is a function, not the distribution.
fn refuse_special_function(expr: &Expr) -> Result<(), Error> {
    let is_beta = |node: &Expr| matches!(node, Expr::Symbol(symbol) if symbol.name == "beta");
    let is_gamma = |node: &Expr| matches!(node, Expr::Symbol(symbol) if symbol.name == "gamma");
    match expr {
        Expr::Div(_, part) | Expr::Pow(part, _) if part.any(&is_beta) => Err(Error::Undefined(
            "beta(a,b) is the distribution; for the beta function write \
             (gamma(a)*gamma(b)/gamma(a+b))"
                .into(),
        )),
        Expr::Div(_, divisor) if divisor.any(&is_gamma) => Err(Error::Undefined(
            "gamma(a,b) is the distribution, and cannot divide; for the incomplete gamma function \
             write (gamma(a)*gammaincc(a,b))"
                .into(),
        )),
        _ => Ok(()),
    }
}

/// `expr` expanded, if it is a polynomial whose constants are all proved to be real numbers.
pub(super) fn real_polynomial(
    expr: &Expr,
    budget: &Budget,
    signs: &dyn Signs,
) -> Result<Option<Polynomial>, Error> {
    let polynomial = Polynomial::from_expr(expr, Evaluator::checking(budget, signs))?;
    Ok(polynomial.filter(|p| p.coefficients().iter().all(|c| is_real_number(c, signs))))
}

/// delta(slope x + offset) has the mass 1 / |slope|.
fn point_mass(delta: &Symbol, budget: &Budget, signs: &dyn Signs) -> Result<Base, Error> {
    let line = match &delta.arguments[..] {
        [(None, argument)] => real_polynomial(argument, budget, signs)?,
        _ => None,
    };
    let point = line.filter(|line| line.degree() == Some(1)).and_then(|line| {
        let slope = line.coefficient(1);
        let direction = sign(&slope, signs).filter(|sign| sign.is_ne())?;
        let at =
            (-&line.coefficient(0)).checked_div(&slope).filter(|at| is_real_number(at, signs))?;
        Some(Base::Point { at, mass: slope.reciprocal()?.times(direction as i64) })
    });
    point.ok_or_else(|| {
        Error::Undefined(
            "delta takes one real, linear argument; write a mass 2 at the point 1 as 2*delta(x-1)"
                .into(),
        )
    })
}

/// The smallest interval around the supports; around a single point, the whole line.
fn hull<'a>(bases: impl Iterator<Item = &'a Base>, signs: &dyn Signs) -> Result<Domain, Error> {
    let undecided =
        || Error::Domain("the order of the supports could not be decided; give --on".into());
    let (mut lower, mut upper) = (Endpoint::PositiveInfinity, Endpoint::NegativeInfinity);
    for base in bases {
        let [low, high] = match base {
            Base::Member(member) => member.support.clone(),
            Base::Point { at, .. } => [at, at].map(|at| Endpoint::Finite(at.clone())),
        };
        if low.compare(&lower, signs).ok_or_else(undecided)?.is_lt() {
            lower = low;
        }
        if high.compare(&upper, signs).ok_or_else(undecided)?.is_gt() {
            upper = high;
        }
    }
    Ok(match lower == upper {
        true => Domain::Interval(Endpoint::NegativeInfinity, Endpoint::PositiveInfinity),
        false => Domain::Interval(lower, upper),
    })
}

pub(super) fn times(a: Expr, b: Expr) -> Expr {
    match Expr::integer(1) {
        one if a == one => b,
        one if b == one => a,
        _ => Expr::Mul(Box::new(a), Box::new(b)),
    }
}
