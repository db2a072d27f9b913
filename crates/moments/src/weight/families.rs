//! A family with its parameters, and the classical families.

use std::cmp::Ordering;

use num_traits::Signed;

use super::catalogue::{self, FamilyInfo};
use super::discrete::Discrete;
use super::law::Law;
use super::{Classical, Family};
use crate::domain::{is_real_number, sign};
use crate::error::brief;
use crate::expr::Symbol;
use crate::{Domain, Endpoint, Error, Exact, Expr, Function, Limits, Polynomial, Signs};

/// A family with its parameters read.
pub(super) struct Named<'a> {
    pub info: &'static FamilyInfo,
    /// All parameters, in their order.
    pub values: Vec<Exact>,
    is_bare: bool,
    pub limits: &'a Limits,
    pub signs: &'a dyn Signs,
}

/// The measure that a family and its parameters stand for.
#[derive(Clone)]
pub(super) struct Member {
    /// The ends of the smallest interval around it.
    pub support: [Endpoint; 2],
    pub body: Body,
}

#[derive(Clone)]
pub(super) enum Body {
    /// The density on the support, and a way to its moments if it needs one of its own.
    Continuous(Expr, Option<Law>),
    /// With its formula.
    Discrete(Discrete, String),
}

/// What another interval does to a family that stands alone.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OnInterval {
    Moved,
    /// Its formula is taken there, even beyond its support.
    Continued,
    Refused,
    CutOff,
}

impl<'a> Named<'a> {
    /// Matches the arguments with the parameters. `None` if the symbol is no family.
    pub fn bind(
        symbol: &Symbol,
        limits: &'a Limits,
        signs: &'a dyn Signs,
    ) -> Result<Option<Self>, Error> {
        let Some(info) = catalogue::find(symbol.name) else { return Ok(None) };
        let (word, names) = (symbol.name, info.parameter_names());
        let fault = |what: String| Error::Parameter(format!("{word} {what}; write {}", info.name));
        let required = names.len() - info.defaults.len();
        let given = symbol.arguments.len();
        // Libraries disagree on what one number of a pair such as (mu,sigma) means.
        let is_positional = symbol.arguments.iter().all(|(keyword, _)| keyword.is_none());
        if given > names.len() || is_positional && ![required, names.len()].contains(&given) {
            let counts = ["no parameters", "one parameter", "two parameters", "three parameters"];
            return Err(fault(format!("takes {}", counts[names.len()])));
        }
        let mut values = vec![None; names.len()];
        let mut rate = None;
        for (index, (keyword, argument)) in symbol.arguments.iter().enumerate() {
            let mut value = Exact::from_defined(argument, limits, signs)?;
            let position = match keyword.as_deref() {
                None => index,
                Some("rate") if matches!(word, "exponential" | "gamma") => {
                    rate = Some(value.clone());
                    value = value.reciprocal().unwrap_or_default();
                    names.len() - 1
                }
                Some(keyword) => info
                    .position(keyword)
                    .ok_or_else(|| fault(format!("has no parameter `{}`", brief(keyword))))?,
            };
            if values[position].replace(value).is_some() {
                return Err(fault(format!("is given its {} twice", names[position])));
            }
        }
        if rate.is_some_and(|rate| sign(&rate, signs) != Some(Ordering::Greater)) {
            return Err(Error::Parameter(format!("{word} needs rate > 0")));
        }
        let filled = values.into_iter().enumerate().map(|(position, value)| {
            let default = position.checked_sub(required).map(|index| info.defaults[index].into());
            value.or(default).ok_or_else(|| fault(format!("lacks its {}", names[position])))
        });
        let values = filled.collect::<Result<_, _>>()?;
        Ok(Some(Named { info, values, is_bare: given == 0, limits, signs }))
    }

    pub fn name(&self) -> String {
        // Stored tables have the parameters of the other families as fractions.
        let text = |value: &Exact| match self.on_interval() {
            OnInterval::CutOff => number(value).to_text('x'),
            _ => value.to_compact_text(),
        };
        let values: Vec<_> = self.values.iter().map(text).collect();
        match self.is_bare {
            true => self.info.bare_name().into(),
            false => format!("{}({})", self.info.bare_name(), values.join(",")),
        }
    }

    pub fn on_interval(&self) -> OnInterval {
        match self.info.bare_name() {
            "legendre" | "jacobi" | "gegenbauer" | "beta" => OnInterval::Moved,
            "chebyshev1" | "chebyshev2" | "chebyshev3" | "chebyshev4" => OnInterval::Moved,
            "laguerre" | "hermite" | "normal" => OnInterval::Continued,
            "poisson" | "binomial" => OnInterval::Refused,
            _ => OnInterval::CutOff,
        }
    }

    fn parameter(&self, index: usize, default: i64) -> Exact {
        self.values.get(index).cloned().unwrap_or_else(|| default.into())
    }

    /// Demands that `margin` be positive, which is what `condition` says.
    pub(super) fn require(&self, margin: &Exact, condition: &str) -> Result<(), Error> {
        let verdict = match sign(margin, self.signs) {
            Some(Ordering::Greater) => return Ok(()),
            Some(_) => "does not hold",
            None => "could not be established",
        };
        let (family, name) = (self.info.name, brief(self.name()));
        Err(Error::Parameter(format!("{family} needs {condition}, which {verdict} for {name}")))
    }

    pub(super) fn require_real(&self, value: &Exact, name: &str) -> Result<(), Error> {
        if is_real_number(value, self.signs) {
            return Ok(());
        }
        Err(Error::Parameter(format!("the {name} {} is not real", brief(value))))
    }

    pub(super) fn out_of_range(&self) -> Error {
        Error::Parameter(format!("the parameters of {} are out of range", brief(self.name())))
    }

    /// The measure on the family's own support, or on `domain` if that moves it.
    pub fn member(&self, domain: Option<&Domain>) -> Result<Member, Error> {
        let (first, second) = (self.parameter(0, 0), self.parameter(1, 1));
        let halves = |a, b| (Exact::fraction(a, 2), Exact::fraction(b, 2));
        let (a, b) = match self.info.bare_name() {
            "laguerre" => return self.laguerre(first),
            "hermite" | "normal" => return self.gaussian(first, second),
            "jacobi" => {
                let why = "(otherwise moment 0 diverges)";
                self.require(&first.plus(1), &format!("a > -1 {why}"))?;
                self.require(&second.plus(1), &format!("b > -1 {why}"))?;
                (first, second)
            }
            "beta" => {
                self.require(&first, "a > 0")?;
                self.require(&second, "b > 0")?;
                (second.plus(-1), first.plus(-1))
            }
            "gegenbauer" => {
                let a = &first - &Exact::fraction(1, 2);
                self.require(&a.plus(1), "l > -1/2")?;
                (a.clone(), a)
            }
            "chebyshev1" => halves(-1, -1),
            "chebyshev2" => halves(1, 1),
            "chebyshev3" => halves(-1, 1),
            "chebyshev4" => halves(1, -1),
            "legendre" => halves(0, 0),
            _ => return self.discrete()?.map_or_else(|| self.distribution(), Ok),
        };
        self.jacobi(a, b, domain)
    }

    fn jacobi(&self, a: Exact, b: Exact, domain: Option<&Domain>) -> Result<Member, Error> {
        let name = self.info.bare_name();
        let own = Domain::between(Exact::from(if name == "beta" { 0 } else { -1 }), Exact::one());
        let Some((lower, upper)) = domain.unwrap_or(&own).finite_ends() else {
            return Err(Error::Domain(format!(
                "{name} needs a finite interval; on an infinite one try laguerre or hermite"
            )));
        };
        let integral = Exact::beta_integral(&a.plus(1), &b.plus(1), &(upper - lower));
        let integral = integral.ok_or_else(|| self.out_of_range())?;
        let to_upper = Polynomial::with_root(upper).negated().to_expr();
        let powers = [(to_upper, &a), (distance_from(lower), &b)];
        let (constant, mass) = match name {
            "beta" => (integral.reciprocal().ok_or_else(|| self.out_of_range())?, Exact::one()),
            _ => (Exact::one(), integral),
        };
        let density = density(&constant, &powers, None);
        let classical = Classical::jacobi(a, b, (lower, upper), mass);
        Ok(Member::classical(
            [lower, upper].map(|end| Endpoint::Finite(end.clone())),
            classical,
            density,
        ))
    }

    fn laguerre(&self, a: Exact) -> Result<Member, Error> {
        self.require(&a.plus(1), "a > -1 (otherwise moment 0 diverges)")?;
        let decay = Some(Expr::Variable.negated());
        let density = density(&Exact::one(), &[(Expr::Variable, &a)], decay);
        let mass =
            Exact::gamma_product(&[(&a.plus(1), 1)], &[]).ok_or_else(|| self.out_of_range())?;
        let classical =
            Classical { family: Family::Laguerre { a }, shift: 0.into(), scale: 1.into(), mass };
        let support = [Endpoint::Finite(0.into()), Endpoint::PositiveInfinity];
        Ok(Member::classical(support, classical, density))
    }

    fn gaussian(&self, mean: Exact, sd: Exact) -> Result<Member, Error> {
        self.require(&sd, "sd > 0")?;
        self.require_real(&mean, "mean")?;
        let build = || {
            let root_pi = Exact::pi().sqrt()?;
            let (scale, mass) = match self.info.bare_name() {
                "normal" => (&sd * &Exact::from(2).sqrt()?, Exact::one()),
                _ => (Exact::one(), root_pi.clone()),
            };
            let square = distance_from(&mean).pow(Expr::integer(2));
            let exponent = Expr::sum((-&scale.powi(-2)?).signed_terms(Some(&square)));
            let density = density(&mass.checked_div(&(&scale * &root_pi))?, &[], Some(exponent));
            Some((Classical { family: Family::Hermite, shift: mean.clone(), scale, mass }, density))
        };
        let (classical, density) = build().ok_or_else(|| self.out_of_range())?;
        let support = [Endpoint::NegativeInfinity, Endpoint::PositiveInfinity];
        Ok(Member::classical(support, classical, density))
    }
}

impl Member {
    fn classical(support: [Endpoint; 2], classical: Classical, density: Expr) -> Self {
        Member { support, body: Body::Continuous(density, Some(Law::Classical(classical))) }
    }
}

/// `value` as an expression, in which a fraction may print as a decimal.
pub(super) fn number(value: &Exact) -> Expr {
    match value.as_rational() {
        Some(value) if value.is_negative() => Expr::Number(-value).negated(),
        Some(value) => Expr::Number(value),
        None => value.to_expr(),
    }
}

/// `x - point`, written without a leading minus sign.
fn distance_from(point: &Exact) -> Expr {
    let mut terms = (-point).signed_terms(None);
    terms.insert(if point.leads_negative() { terms.len() } else { 0 }, (false, Expr::Variable));
    Expr::sum(terms)
}

/// `constant` times `powers` times the exponential of `exponent`.
fn density(constant: &Exact, powers: &[(Expr, &Exact)], exponent: Option<Expr>) -> Expr {
    /// Beyond this, a power alone may overflow although the product does not.
    const LARGE: i64 = 100_000;
    let powers = powers.iter().filter(|(_, power)| !power.is_zero());
    let large = powers.clone().any(|(_, power)| power.rational_part().to_integer() > LARGE.into());
    if let Some(logarithm) = large.then(|| constant.ln()).flatten() {
        let mut terms = logarithm.signed_terms(None);
        for (base, power) in powers {
            terms.extend(power.signed_terms(Some(&Expr::call(Function::Ln, base.clone()))));
        }
        terms.extend(exponent.map(|exponent| (false, exponent)));
        return Expr::call(Function::Exp, Expr::sum(terms));
    }
    let powers = powers.map(|(base, power)| match power.is_one() {
        true => base.clone(),
        false => base.clone().pow(power.to_expr()),
    });
    let exponential = exponent.map(|exponent| Expr::call(Function::Exp, exponent));
    let factors: Vec<_> = powers.chain(exponential).map(|factor| (false, factor)).collect();
    let shape = (!factors.is_empty()).then(|| Expr::product(factors));
    Expr::sum(constant.signed_terms(shape.as_ref()))
}
