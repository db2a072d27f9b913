//! Weights: named families and expressions, on their domains.

mod classical;
mod discrete;
mod expression;
mod families;
mod recurrence;
mod symmetry;

use num_rational::BigRational;

pub use classical::{Classical, Family};
use discrete::Discrete;
use expression::{ANALYSIS, Expression, settled};
pub use families::{FamilyInfo, families};
use families::{Named, Resolved};
pub use recurrence::Arithmetic;

use crate::form::{Stop, check_convergence};
use crate::limits::Budget;
use crate::{Domain, Error, Exact, Expr, Limits, MomentSteps, Polynomial, Signs, moments};

/// A weight function or discrete distribution, with its domain.
#[derive(Clone, Debug)]
pub struct Weight {
    name: String,
    domain: Domain,
    kind: Kind,
    limits: Limits,
}

#[derive(Clone, Debug)]
enum Kind {
    /// With its density.
    Classical(Classical, Expr),
    /// With its formula.
    Discrete(Discrete, String),
    Expression(Box<Expression>),
}

impl Weight {
    /// Reads a family or an expression.
    pub fn parse(
        text: &str,
        domain: Option<Domain>,
        limits: &Limits,
        signs: &dyn Signs,
    ) -> Result<Weight, Error> {
        if let Some(domain) = &domain {
            domain.validate(signs)?;
        }
        let (name, resolved) = match Named::parse(text, limits, signs)? {
            Some(named) => (named.name(), named.resolve(domain)?),
            None => {
                let variable = domain.as_ref().map_or('x', Domain::variable);
                let expr =
                    Expr::parse(text, Some(variable), limits).map_err(|error| match error {
                        Error::Syntax { .. } => families::misspelt(text).unwrap_or(error),
                        _ => error,
                    })?;
                let domain = domain.ok_or_else(|| {
                    Error::Domain("an expression needs an interval, such as --on 0,1".into())
                })?;
                (expr.to_text(variable), Resolved::Restricted(domain, expr))
            }
        };
        let (domain, kind) = match resolved {
            Resolved::Known(domain, kind) => (domain, kind),
            Resolved::Restricted(domain, expr) => {
                let kind = expression::analyse(expr, &domain, limits, signs)?;
                (domain, kind)
            }
        };
        Ok(Weight { name, domain, kind, limits: limits.clone() })
    }

    /// Tidy text that parses back to this weight on its domain: `jacobi(1,0)`, `1/(1+x)`.
    pub fn name(&self) -> String {
        self.name.clone()
    }

    /// The weight as a formula, for people to read.
    pub fn formula(&self) -> String {
        match &self.kind {
            Kind::Classical(_, density) => density.to_text('x'),
            Kind::Expression(expression) => expression.density.to_text(self.domain.variable()),
            Kind::Discrete(_, formula) => formula.clone(),
        }
    }

    /// The interval or circle. For a discrete measure, the smallest interval around its points.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The weight function. `None` for a discrete measure.
    pub fn density(&self) -> Option<&Expr> {
        match &self.kind {
            Kind::Classical(_, density) => Some(density),
            Kind::Expression(expression) => Some(&expression.density),
            Kind::Discrete(..) => None,
        }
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
            Kind::Discrete(discrete, _) => discrete.centre(),
            Kind::Expression(expression) => expression.centre.clone(),
        }
    }

    /// The number of points, if the measure has finitely many.
    pub fn support_size(&self) -> Option<usize> {
        match &self.kind {
            Kind::Discrete(discrete, _) => discrete.support_size(),
            _ => None,
        }
    }

    /// Whether the first `count` moments have closed forms, or else one of them is proved to diverge.
    ///
    /// It is cheap: it derives only the first. The count matters for a sum whose terms have too
    /// heavy a tail one by one, but may cancel.
    pub fn has_closed_forms(&self, count: usize, signs: &dyn Signs) -> Result<bool, Error> {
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
            Kind::Discrete(discrete, _) => discrete.moments(count, budget),
            Kind::Expression(expression) => {
                let Some(pieces) = &expression.pieces else { return Ok(None) };
                settled(moments::of_pieces(pieces, count, &self.domain, budget, signs))?
            }
        })
    }

    /// The first `count` coefficients of p_(k+1) = (x - alpha_k) p_k - beta_k p_(k-1), with the
    /// mass as beta_0, for classical and discrete weights.
    ///
    /// `None` for other weights, and if `count` is above [`Weight::support_size`].
    pub fn recurrence(&self, count: usize) -> Option<(Vec<Exact>, Vec<Exact>)> {
        match &self.kind {
            Kind::Discrete(discrete, _) => discrete.recurrence(count),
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
