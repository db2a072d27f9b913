//! The continuous distributions whose density is the formula in the table of families.

use std::cmp::Ordering;

use num_traits::{One, Signed};

use super::families::{Body, Member, Named, number};
use super::law::{Law, Standard};
use super::{Classical, Family};
use crate::domain::sign;
use crate::{Endpoint, Error, Exact, Expr, Limits, Parameters};

impl Named<'_> {
    pub(super) fn distribution(&self) -> Result<Member, Error> {
        let names = self.info.parameter_names();
        for (name, value) in names.iter().zip(&self.values) {
            match *name {
                "scale" | "shape" | "sigma" | "k" | "nu" => {
                    self.require(value, &format!("{name} > 0"))?;
                }
                _ => self.require_real(value, name)?,
            }
        }
        let (first, last) = (&self.values[0], &self.values[self.values.len() - 1]);
        let (zero, one, two) = (Exact::default(), Exact::one(), Exact::from(2));
        let root_two = two.sqrt().ok_or_else(|| self.out_of_range())?;
        let from = |lower: &Exact| [Endpoint::Finite(lower.clone()), Endpoint::PositiveInfinity];
        let between =
            |lower: &Exact, upper: &Exact| [lower, upper].map(|end| Endpoint::Finite(end.clone()));
        let moved = |standard, loc: &Exact, scale: &Exact| {
            Some(Law::Moved { standard, loc: loc.clone(), scale: scale.clone() })
        };
        let gamma = |shape: &Exact, scale: &Exact| {
            let (family, scale) = (Family::Laguerre { a: shape.plus(-1) }, scale.clone());
            let classical = Classical { family, shift: 0.into(), scale, mass: 1.into() };
            (from(&zero), Some(Law::Classical(classical)))
        };
        let stacy = |order: &Exact, power: &Exact, scale: &Exact| {
            let standard = Standard::Stacy { order: order.clone(), power: power.clone() };
            (from(&zero), moved(standard, &zero, scale))
        };
        let on_the_line = |standard, loc, scale| {
            ([Endpoint::NegativeInfinity, Endpoint::PositiveInfinity], moved(standard, loc, scale))
        };
        let mut formula = self.info.formula;
        let (support, law) = match self.info.bare_name() {
            "uniform" => {
                self.require(&(last - first), "a < b")?;
                let classical = Classical::jacobi(0.into(), 0.into(), (first, last), 1.into());
                (between(first, last), Some(Law::Classical(classical)))
            }
            "exponential" => gamma(&one, last),
            "gamma" => gamma(first, last),
            "chi2" => gamma(&first.over(2), &two),
            "chi" => stacy(first, &two, &root_two),
            "maxwell" => stacy(&3.into(), &two, &(last * &root_two)),
            "rayleigh" => stacy(&two, &two, &(last * &root_two)),
            "weibull" if first.is_one() => gamma(&one, last),
            "weibull" => stacy(first, first, last),
            "lognormal" => {
                let standard = Standard::LogNormal { mu: first.clone(), sigma: last.clone() };
                (from(&zero), moved(standard, &zero, &one))
            }
            "logistic" => on_the_line(Standard::Logistic, first, last),
            "laplace" => on_the_line(Standard::Laplace, first, last),
            "gumbel" => on_the_line(Standard::Gumbel, first, last),
            "student" => on_the_line(Standard::Student { nu: first.clone() }, &zero, &one),
            "pareto" => (from(last), moved(Standard::Pareto { shape: first.clone() }, &zero, last)),
            "triangular" => {
                let mode = &self.values[1];
                self.require(&(last - first), "a < b")?;
                if sign(&(mode - first), self.signs) == Some(Ordering::Equal) {
                    formula = "2*(b-x)/(b-a)^2";
                } else if sign(&(last - mode), self.signs) == Some(Ordering::Equal) {
                    formula = "2*(x-a)/(b-a)^2";
                } else {
                    self.require(&(mode - first), "a <= mode")?;
                    self.require(&(last - mode), "mode <= b")?;
                }
                (between(first, last), None)
            }
            _ => (between(&zero, &one), None),
        };
        let values = self.values.iter().map(|value| number(value).to_text('x'));
        let text =
            Parameters::trusted(names.into_iter().zip(values)).substitute(formula, self.limits)?;
        let density = tidied(&Expr::parse(&text, Some('x'), self.limits)?, self.limits);
        Ok(Member { support, body: Body::Continuous(density, law) })
    }
}

/// The formula as one would write it by hand: `exp(-3*x)` for `exp(-(x-0)/(1/3))`.
fn tidied(expr: &Expr, limits: &Limits) -> Expr {
    let Ok(expr) =
        expr.map_children(|child| Ok::<_, std::convert::Infallible>(tidied(child, limits)));
    let value = expr.is_constant().then(|| Exact::from_expr(&expr, limits).ok()).flatten();
    if let Some(folded) = value.filter(|value| value.as_rational().is_some()).as_ref().map(number)
        && folded.to_text('x').len() <= expr.to_text('x').len()
    {
        return folded;
    }
    let (zero, one) = (Expr::integer(0), Expr::integer(1));
    match expr {
        Expr::Mul(a, _) | Expr::Mul(_, a) if *a == zero => zero,
        Expr::Mul(unit, a) if *unit == one => *a,
        Expr::Mul(a, unit) | Expr::Div(a, unit) | Expr::Pow(a, unit) if *unit == one => *a,
        Expr::Sub(a, b) if *b == zero => *a,
        Expr::Sub(a, b) if *a == zero => b.negated(),
        Expr::Pow(_, b) if *b == zero => one,
        Expr::Sub(a, b) => match *b {
            Expr::Neg(b) => Expr::Add(a, b),
            _ => Expr::Sub(a, b),
        },
        Expr::Div(a, b) => match (*a, *b) {
            (a, Expr::Number(b)) if b.numer().is_one() && b.is_positive() => {
                let times = |a| Expr::Mul(Box::new(Expr::Number(b.recip())), a);
                if let Expr::Neg(a) = a { times(a).negated() } else { times(Box::new(a)) }
            }
            (a, b) => a.over(b),
        },
        other => other,
    }
}
