//! Weights that have names.

use std::cmp::Ordering;

use num_traits::ToPrimitive;

use super::discrete::Discrete;
use super::{Classical, Family, Kind};
use crate::domain::sign;
use crate::error::{brief, nearest};
use crate::expr::parse_arguments;
use crate::{Domain, Endpoint, Error, Exact, Expr, Function, Limits, Polynomial, Signs};

/// A named weight, described for a listing.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FamilyInfo {
    /// The name with its parameters, such as `jacobi(a,b)`.
    pub name: &'static str,
    /// The weight on the default interval.
    pub formula: &'static str,
    /// The default interval, such as `0,inf`.
    pub interval: &'static str,
    /// The range of the parameters, and what another interval means.
    pub convention: &'static str,
}

/// The named weights.
pub fn families() -> &'static [FamilyInfo] {
    const fn info([name, formula, interval, convention]: [&'static str; 4]) -> FamilyInfo {
        FamilyInfo { name, formula, interval, convention }
    }
    #[rustfmt::skip]
    const FAMILIES: &[FamilyInfo] = &[
        info(["legendre", "1", "-1,1", "jacobi(0,0)"]),
        info(["jacobi(a,b)", "(1-x)^a*(1+x)^b", "-1,1", "a, b > -1; on A,B it is (B-x)^a*(x-A)^b"]),
        info(["chebyshev1", "1/sqrt(1-x^2)", "-1,1", "jacobi(-1/2,-1/2)"]),
        info(["chebyshev2", "sqrt(1-x^2)", "-1,1", "jacobi(1/2,1/2)"]),
        info(["chebyshev3", "sqrt((1+x)/(1-x))", "-1,1", "jacobi(-1/2,1/2)"]),
        info(["chebyshev4", "sqrt((1-x)/(1+x))", "-1,1", "jacobi(1/2,-1/2)"]),
        info(["gegenbauer(l)", "(1-x^2)^(l-1/2)", "-1,1", "l > -1/2; jacobi(l-1/2,l-1/2)"]),
        info(["laguerre(a)", "x^a*exp(-x)", "0,inf", "a > -1, default 0"]),
        info(["hermite", "exp(-x^2)", "-inf,inf", "the physicists' weight; see also normal"]),
        info(["normal(mean,sd)", "exp(-((x-mean)/sd)^2/2)/(sd*sqrt(2*pi))", "-inf,inf", "mass 1; sd > 0; default 0,1"]),
        info(["beta(a,b)", "x^(a-1)*(1-x)^(b-1)/B(a,b)", "0,1", "mass 1, also stretched to A,B; a, b > 0"]),
        info(["poisson(l)", "exp(-l)*l^x/x!", "0,inf", "masses at x = 0, 1, 2, ...; l > 0"]),
        info(["binomial(m,p)", "C(m,x)*p^x*(1-p)^(m-x)", "0,m", "masses at x = 0, ..., m; 0 < p < 1"]),
    ];
    FAMILIES
}

impl FamilyInfo {
    fn bare_name(&self) -> &'static str {
        self.name.split('(').next().unwrap_or(self.name)
    }
}

/// The word that `text` starts with, in lower case, and the byte after it.
fn leading_word(text: &str) -> (String, usize) {
    let rest = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let length = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len());
    (rest[..length].to_ascii_lowercase(), text.len() - rest.len() + length)
}

/// The error for a `text` that is no expression, if it was more likely meant as a family.
pub(super) fn misspelt(text: &str) -> Option<Error> {
    let (word, end) = leading_word(text);
    let lexes = |sample: &str| Expr::parse(sample, Some('x'), &Limits::default()).is_ok();
    if word.len() < 3
        || word.starts_with(|c: char| c.is_ascii_digit())
        || lexes(&format!("{word}(1)"))
    {
        return None;
    }
    let names = || families().iter().map(FamilyInfo::bare_name);
    let lower = text.to_ascii_lowercase();
    let (family, edits) = match names().find(|name| lower.contains(name)) {
        Some(name) => (name, 0),
        None => nearest(&word, names()),
    };
    let function_edits = nearest(&word, Function::ALL.iter().map(|function| function.name())).1;
    let rest = text[end..].trim();
    let called_on_variable = rest.contains(['x', 'X']);
    let likely = edits < function_edits || (rest.is_empty() && function_edits > 1);
    let name = if edits == 0 { text.split('(').next().unwrap_or(text).trim() } else { &word };
    (likely && !called_on_variable)
        .then(|| Error::UnknownFamily { name: brief(name), nearest: family })
}

/// A family with its parameters read.
pub(super) struct Named<'a> {
    info: &'static FamilyInfo,
    parameters: Vec<Exact>,
    signs: &'a dyn Signs,
}

/// What a family comes to on its domain.
pub(super) enum Resolved {
    Known(Domain, Kind),
    /// The family's formula on an interval other than its own.
    Restricted(Domain, Expr),
}

impl<'a> Named<'a> {
    /// `None` if `text` does not start with the name of a family.
    pub fn parse(text: &str, limits: &Limits, signs: &'a dyn Signs) -> Result<Option<Self>, Error> {
        let (word, end) = leading_word(text);
        let Some(info) = families().iter().find(|info| info.bare_name() == word) else {
            return Ok(None);
        };
        let arguments = parse_arguments(text, end, limits)?;
        let expected = info.name.matches(['(', ',']).count();
        let optional = matches!(word.as_str(), "laguerre" | "normal");
        if arguments.len() != expected && !(optional && arguments.is_empty()) {
            let takes = ["no parameters", "one parameter", "two parameters"][expected];
            return Err(Error::Parameter(format!("{word} takes {takes}; write {}", info.name)));
        }
        let parameters =
            arguments.iter().map(|argument| Exact::from_defined(argument, limits, signs));
        Ok(Some(Named { info, parameters: parameters.collect::<Result<_, _>>()?, signs }))
    }

    pub fn name(&self) -> String {
        let parameters: Vec<_> = self.parameters.iter().map(Exact::to_compact_text).collect();
        match parameters.is_empty() {
            true => self.info.bare_name().into(),
            false => format!("{}({})", self.info.bare_name(), parameters.join(",")),
        }
    }

    fn parameter(&self, index: usize, default: i64) -> Exact {
        self.parameters.get(index).cloned().unwrap_or_else(|| default.into())
    }

    /// Demands that `margin` be positive, which is what `condition` says.
    fn require(&self, margin: &Exact, condition: &str) -> Result<(), Error> {
        let verdict = match sign(margin, self.signs) {
            Some(Ordering::Greater) => return Ok(()),
            Some(_) => "does not hold",
            None => "could not be established",
        };
        let (family, name) = (self.info.name, brief(self.name()));
        Err(Error::Parameter(format!("{family} needs {condition}, which {verdict} for {name}")))
    }

    fn out_of_range(&self) -> Error {
        Error::Parameter(format!("the parameters of {} are out of range", brief(self.name())))
    }

    pub fn resolve(&self, domain: Option<Domain>) -> Result<Resolved, Error> {
        let name = self.info.bare_name();
        if domain == Some(Domain::Circle) {
            return Err(Error::Domain(format!(
                "{name} is a weight on the real line; on the circle give an expression in t"
            )));
        }
        let (first, second) = (self.parameter(0, 0), self.parameter(1, 1));
        let halves = |a, b| (Exact::fraction(a, 2), Exact::fraction(b, 2));
        let (a, b) = match name {
            "laguerre" => return self.laguerre(first, domain),
            "hermite" | "normal" => return self.gaussian(first, second, domain),
            "poisson" | "binomial" => return self.discrete(first, second, domain),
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
            _ => halves(0, 0),
        };
        self.jacobi(a, b, domain)
    }

    fn jacobi(&self, a: Exact, b: Exact, domain: Option<Domain>) -> Result<Resolved, Error> {
        let name = self.info.bare_name();
        let lower = Exact::from(if name == "beta" { 0 } else { -1 });
        let domain = domain.unwrap_or_else(|| Domain::between(lower, Exact::one()));
        let Some((lower, upper)) = domain.finite_ends() else {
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
        Ok(Resolved::Known(domain, Kind::Classical(classical, density)))
    }

    fn laguerre(&self, a: Exact, domain: Option<Domain>) -> Result<Resolved, Error> {
        self.require(&a.plus(1), "a > -1 (otherwise moment 0 diverges)")?;
        let decay = Some(Expr::Variable.negated());
        let density = density(&Exact::one(), &[(Expr::Variable, &a)], decay);
        let mass =
            Exact::gamma_product(&[(&a.plus(1), 1)], &[]).ok_or_else(|| self.out_of_range())?;
        let classical =
            Classical { family: Family::Laguerre { a }, shift: 0.into(), scale: 1.into(), mass };
        let own = Domain::Interval(Endpoint::Finite(0.into()), Endpoint::PositiveInfinity);
        Ok(restrict(classical, density, own, domain))
    }

    fn gaussian(&self, mean: Exact, sd: Exact, domain: Option<Domain>) -> Result<Resolved, Error> {
        self.require(&sd, "sd > 0")?;
        if !crate::domain::is_real_number(&mean, self.signs) {
            return Err(Error::Parameter(format!("the mean {} is not real", brief(&mean))));
        }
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
        let own = Domain::Interval(Endpoint::NegativeInfinity, Endpoint::PositiveInfinity);
        Ok(restrict(classical, density, own, domain))
    }

    fn discrete(&self, first: Exact, p: Exact, domain: Option<Domain>) -> Result<Resolved, Error> {
        let bracket = |value: &Exact| match value.as_integer() {
            Some(n) => n.to_string(),
            None => format!("({})", value.to_compact_text()),
        };
        let (discrete, upper, formula) = if self.info.bare_name() == "poisson" {
            self.require(&first, "l > 0")?;
            let decay = (-&first).to_compact_text();
            let formula = format!("exp({decay})*{}^x/x! at x = 0, 1, 2, ...", bracket(&first));
            (Discrete::Poisson { mean: first }, Endpoint::PositiveInfinity, formula)
        } else {
            let whole = first.as_rational().filter(|m| m.is_integer()).and_then(|m| m.to_i64());
            let m = whole.filter(|m| (1..=10_i64.pow(18)).contains(m)).ok_or_else(|| {
                Error::Parameter("binomial(m,p) needs a whole number m from 1 to 10^18".into())
            })?;
            let q = (-&p).plus(1);
            self.require(&p, "p > 0")?;
            self.require(&q, "p < 1")?;
            let (success, failure) = (bracket(&p), bracket(&q));
            let formula = format!("C({m},x)*{success}^x*{failure}^({m}-x) at x = 0, ..., {m}");
            (Discrete::Binomial { trials: m, success: p }, Endpoint::Finite(first), formula)
        };
        let own = Domain::Interval(Endpoint::Finite(0.into()), upper);
        if domain.is_some_and(|domain| domain != own) {
            let name = self.info.bare_name();
            return Err(Error::Domain(format!(
                "{name} has its own points; leave the interval out"
            )));
        }
        Ok(Resolved::Known(own, Kind::Discrete(discrete, formula)))
    }
}

fn restrict(classical: Classical, density: Expr, own: Domain, asked: Option<Domain>) -> Resolved {
    match asked {
        Some(domain) if domain != own => Resolved::Restricted(domain, density),
        _ => Resolved::Known(own, Kind::Classical(classical, density)),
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
