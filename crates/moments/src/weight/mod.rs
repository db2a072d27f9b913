//! Weights: named families and expressions, on their domains.

mod catalogue;
mod classical;
mod discrete;
mod distributions;
mod expression;
mod families;
mod law;
mod masses;
mod mixture;
mod parts;
mod recurrence;
mod symmetry;

use num_rational::BigRational;

pub use catalogue::{FamilyInfo, families};
pub(crate) use catalogue::{family_name, near_family};
pub use classical::{Classical, Family};
use discrete::Discrete;
use expression::{ANALYSIS, Expression, settled};
use families::{Body, Named, OnInterval};
use law::Law;
use mixture::Mixture;
pub use recurrence::Arithmetic;

use crate::error::brief;
use crate::expr::{has_capital_e, parse_weight};
use crate::form::{Span, Stop, check_convergence};
use crate::limits::Budget;
use crate::{
    Domain, Error, Exact, Expr, Function, Limits, MomentSteps, Polynomial, Signs, moments,
};

/// A weight function, a discrete distribution or a sum of both, with its domain.
#[derive(Clone, Debug)]
pub struct Weight {
    name: String,
    /// Unless it is the density.
    formula: Option<String>,
    domain: Domain,
    kind: Kind,
    is_positive: bool,
    is_plain_jacobi: bool,
    warnings: Vec<String>,
    limits: Limits,
}

#[derive(Clone, Debug)]
enum Kind {
    /// With its density.
    Classical(Classical, Expr),
    Discrete(Discrete),
    Expression(Box<Expression>),
    Mixture(Box<Mixture>),
}

impl Weight {
    /// Reads a family, or an expression that may hold families and point masses.
    pub fn parse(
        text: &str,
        domain: Option<Domain>,
        limits: &Limits,
        signs: &dyn Signs,
    ) -> Result<Weight, Error> {
        if let Some(domain) = &domain {
            domain.validate(signs)?;
        }
        let variable = domain.as_ref().map_or('x', Domain::variable);
        let expr = parse_weight(text, variable, limits).map_err(|error| match error {
            Error::Syntax { .. } => catalogue::misspelt(text).unwrap_or(error),
            _ => error,
        })?;
        if let Expr::Symbol(symbol) = &expr
            && let Some(named) = Named::bind(symbol, limits, signs)?
        {
            parts::refuse_circle(symbol, domain.as_ref())?;
            return Ok(Weight { name: named.name(), ..Self::of_family(&named, &expr, domain)? });
        }
        let remark = constant_e(&expr, text, limits).or_else(|| constant_gamma(&expr));
        let mut weight = match (expr.has_symbol(), domain, &remark) {
            (true, domain, _) => mixture::analyse(&expr, domain, limits, signs)?,
            (false, Some(domain), _) => Self::of_density(expr, domain, limits, signs)?,
            (false, None, Some(remark)) => {
                return Err(Error::Domain(format!("{}; {remark}", interval_is_missing())));
            }
            (false, None, None) => return Err(interval_is_missing()),
        };
        weight.warnings.extend(remark);
        Ok(weight)
    }

    fn of(kind: Kind, domain: Domain, limits: &Limits) -> Weight {
        let (name, warnings, limits) = (String::new(), Vec::new(), limits.clone());
        let (is_positive, is_plain_jacobi) = (false, false);
        Weight { name, formula: None, domain, kind, is_positive, is_plain_jacobi, warnings, limits }
    }

    fn of_density(
        density: Expr,
        domain: Domain,
        limits: &Limits,
        signs: &dyn Signs,
    ) -> Result<Weight, Error> {
        let name = density.to_text(domain.variable());
        let kind = expression::analyse(density, &domain, limits, signs)?.ok_or_else(is_zero)?;
        Ok(Weight { name, ..Self::of(kind, domain, limits) })
    }

    /// A family that stands alone, as `expr`.
    fn of_family(named: &Named, expr: &Expr, asked: Option<Domain>) -> Result<Weight, Error> {
        let member = named.member(asked.as_ref())?;
        let own = member.domain();
        let other = asked.filter(|asked| *asked != own);
        let (kind, formula) = match (member.body, other, named.on_interval()) {
            (Body::Continuous(density, Some(Law::Classical(classical))), None, _) => {
                (Kind::Classical(classical, density), None)
            }
            (Body::Discrete(discrete, formula), None, _) => {
                (Kind::Discrete(discrete), Some(formula))
            }
            (Body::Continuous(density, _), Some(domain), OnInterval::Continued) => {
                return Self::of_density(density, domain, named.limits, named.signs);
            }
            (_, Some(_), OnInterval::Refused) => {
                let name = named.info.bare_name();
                return Err(Error::Domain(format!(
                    "{name} has its own points; leave the interval out, or cut it off as 1*{}",
                    brief(named.name())
                )));
            }
            (_, other, _) => return mixture::analyse(expr, other, named.limits, named.signs),
        };
        let is_plain_jacobi = matches!(named.info.bare_name(), "jacobi" | "gegenbauer");
        let weight = Self::of(kind, own, named.limits);
        Ok(Weight { formula, is_positive: true, is_plain_jacobi, ..weight })
    }

    /// Tidy text that parses back to this weight on its domain: `jacobi(1,0)`, `1/(1+x)`.
    pub fn name(&self) -> String {
        self.name.clone()
    }

    /// The weight as a formula, for people to read.
    pub fn formula(&self) -> String {
        let of_density = || Some(self.density()?.to_text(self.domain.variable()));
        self.formula.clone().or_else(of_density).unwrap_or_default()
    }

    /// Remarks on text that may not mean what its author thought.
    #[doc(hidden)]
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The interval or circle. For a discrete measure, the smallest interval around its points.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The weight function. `None` if any of the mass lies in single points.
    pub fn density(&self) -> Option<&Expr> {
        match &self.kind {
            Kind::Classical(_, density) => Some(density),
            Kind::Expression(expression) => Some(&expression.density),
            Kind::Discrete(_) => None,
            Kind::Mixture(mixture) => {
                mixture.density.as_ref().filter(|_| mixture.masses.is_empty())
            }
        }
    }

    /// The part with a density and the part without, if there are both. The first has no closed
    /// forms, and the second has. Both are even about the [`centre`](Self::centre).
    #[doc(hidden)]
    pub fn split(&self) -> Option<[Weight; 2]> {
        let Kind::Mixture(mixture) = &self.kind else { return None };
        let [continuous, discrete] = mixture.split()?.map(|kind| Weight {
            name: self.name(),
            ..Self::of(kind, self.domain.clone(), &self.limits)
        });
        Some([continuous, Weight { is_positive: !mixture.masses.is_signed, ..discrete }])
    }

    /// The same weight, with nothing known of its density but its formula and its symmetry. `None`
    /// if it has no density.
    #[doc(hidden)]
    pub fn as_typed(&self) -> Option<Weight> {
        let typed = |density: &Expr| {
            let (density, centre) = (density.clone(), self.centre());
            Kind::Expression(Box::new(Expression { density, pieces: None, centre, multiple: None }))
        };
        let kind = match &self.kind {
            Kind::Mixture(mixture) if !mixture.masses.is_empty() => {
                let density = typed(mixture.density.as_ref()?);
                mixture.with_density(Self::of(density, self.domain.clone(), &self.limits))
            }
            _ => typed(self.density()?),
        };
        Some(Weight { kind, ..self.clone() })
    }

    /// Each point with its mass, ascending, if they are written out and are the whole measure.
    #[doc(hidden)]
    pub fn atoms(&self) -> Option<&[(Exact, Exact)]> {
        let Kind::Mixture(mixture) = &self.kind else { return None };
        mixture.masses.atoms().filter(|_| mixture.density.is_none())
    }

    /// Whether it is a sum of distributions and point masses with positive factors.
    #[doc(hidden)]
    pub fn is_positive(&self) -> bool {
        self.is_positive
    }

    /// Whether it was named as `(upper - x)^a (x - lower)^b`, with no factor.
    #[doc(hidden)]
    pub fn is_plain_jacobi(&self) -> bool {
        self.is_plain_jacobi
    }

    /// The classical weight that this is a constant multiple of, however it was spelled.
    pub fn classical(&self) -> Option<&Classical> {
        match &self.kind {
            Kind::Classical(classical, _) => Some(classical),
            _ => None,
        }
    }

    /// A point c for which w(c + x) = w(c - x) is proved. On the circle, 0 if w is even in t.
    pub fn centre(&self) -> Option<Exact> {
        match &self.kind {
            Kind::Classical(classical, _) => classical.centre(),
            Kind::Discrete(discrete) => discrete.centre(),
            Kind::Mixture(mixture) => mixture.centre.clone(),
            Kind::Expression(expression) => expression.centre.clone(),
        }
    }

    /// The number of points, if the measure has finitely many.
    pub fn support_size(&self) -> Option<usize> {
        match &self.kind {
            Kind::Discrete(discrete) => discrete.support_size(),
            _ => self.atoms().map(<[_]>::len),
        }
    }

    /// Whether the first `count` moments have closed forms, or else one of them is proved to diverge.
    ///
    /// It is cheap: it derives only the first. The count matters for a sum whose terms have too
    /// heavy a tail one by one, but may cancel.
    pub fn has_closed_forms(&self, count: usize, signs: &dyn Signs) -> Result<bool, Error> {
        if let Kind::Mixture(mixture) = &self.kind {
            return mixture
                .rest
                .as_ref()
                .map_or(Ok(true), |rest| rest.has_closed_forms(count, signs));
        }
        let Kind::Expression(expression) = &self.kind else { return Ok(true) };
        let Some(pieces) = &expression.pieces else { return Ok(false) };
        let verdict = check_convergence(pieces, count, &self.domain, &self.budget(1), signs);
        Ok(!matches!(verdict, Err(Stop::NoForm)) && self.moments(1, signs)?.is_some())
    }

    /// The first `count` moments: the integrals of x^k w(x), or of exp(ikt) w(t) / 2π on the circle.
    ///
    /// `None` if no closed form is known, or if it would be too large to write down. It is an error
    /// if one of them is proved to diverge.
    pub fn moments(&self, count: usize, signs: &dyn Signs) -> Result<Option<Vec<Exact>>, Error> {
        self.derive(count, &self.budget(count), signs)
    }

    /// The same moments as a recipe, which reaches far more of them where closed forms grow long.
    ///
    /// `None` and errors as for [`Weight::moments`]. `None` also on the circle.
    pub fn moment_steps(
        &self,
        count: usize,
        signs: &dyn Signs,
    ) -> Result<Option<MomentSteps>, Error> {
        if self.domain == Domain::Circle {
            return Ok(None);
        }
        let budget = self.budget(count).recording();
        let moments = self.derive(count, &budget, signs)?;
        let recorded = moments.zip(budget.recorder.as_ref());
        Ok(recorded.and_then(|(moments, recorder)| recorder.take().finish(&moments, &budget).ok()))
    }

    fn budget(&self, count: usize) -> Budget<'_> {
        let work = ANALYSIS.saturating_mul(count as u64 + 1).min(moments::WORK);
        let raised = (self.limits.number_bits / Limits::default().number_bits).max(1);
        Budget::with(&self.limits, work.saturating_mul(raised))
    }

    fn derive(
        &self,
        count: usize,
        budget: &Budget,
        signs: &dyn Signs,
    ) -> Result<Option<Vec<Exact>>, Error> {
        Ok(match &self.kind {
            Kind::Classical(classical, _) => classical.moments(count, budget),
            Kind::Discrete(discrete) => discrete.moments(count, budget),
            Kind::Mixture(mixture) => {
                let [lower, upper] = &self.domain.ends();
                settled(mixture.moments(count, Span { lower, upper, budget, signs }))?
            }
            Kind::Expression(expression) => {
                let Some(pieces) = &expression.pieces else { return Ok(None) };
                settled(moments::of_pieces(pieces, count, &self.domain, budget, signs))?
            }
        })
    }

    /// The first `count` coefficients of p_(k+1) = (x - alpha_k) p_k - beta_k p_(k-1), with the
    /// mass as beta_0, for classical weights and most discrete families.
    ///
    /// `None` for other weights, and if `count` is above [`Weight::support_size`].
    pub fn recurrence(&self, count: usize) -> Option<(Vec<Exact>, Vec<Exact>)> {
        match &self.kind {
            Kind::Discrete(discrete) => discrete.recurrence(count),
            _ => self.classical()?.recurrence(count, &recurrence::Exactly),
        }
    }

    /// The weight as a classical one times a polynomial, over the product of x - pole.
    ///
    /// The poles are rational, lie outside the closed interval, and repeat by their order.
    pub fn rational_multiple(&self) -> Option<(Classical, Polynomial, Vec<BigRational>)> {
        match &self.kind {
            Kind::Expression(expression) => expression.multiple.clone(),
            _ => Some((self.classical()?.clone(), Polynomial::constant(Exact::one()), Vec::new())),
        }
    }
}

fn interval_is_missing() -> Error {
    Error::Domain("an expression needs an interval, such as --on 0,1".into())
}

fn is_zero() -> Error {
    Error::Undefined("the weight is zero on its whole domain, so it has no quadrature rule".into())
}

/// A remark on a weight such as `sqrt(E)*exp(-E)`, which is a constant but looks like a function.
fn constant_e(expr: &Expr, text: &str, limits: &Limits) -> Option<String> {
    (expr.is_constant() && has_capital_e(text, limits)).then(|| {
        "E is Euler's number, so the weight is a constant; for a variable E, start with `E ->`"
            .into()
    })
}

/// A remark on a term such as `gamma(2.5)/2`, which is a constant but looks like a distribution.
fn constant_gamma(expr: &Expr) -> Option<String> {
    match expr {
        Expr::Add(a, b) | Expr::Sub(a, b) => constant_gamma(a).or_else(|| constant_gamma(b)),
        _ if !expr.is_constant() => None,
        Expr::Mul(a, b) => constant_gamma(a).or_else(|| constant_gamma(b)),
        Expr::Div(a, _) | Expr::Neg(a) => constant_gamma(a),
        Expr::Call(Function::Gamma, shape) => {
            let shape = brief(shape.to_text('x'));
            Some(format!(
                "gamma({shape}) is a constant, the gamma function's value; for the gamma \
                 distribution write gamma(shape={shape}) or gamma({shape},1)"
            ))
        }
        _ => None,
    }
}
