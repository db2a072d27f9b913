//! The moments of continuous distributions, each from its standard form by x = loc + scale t.
//!
//! The formulas are in Johnson, Kotz and Balakrishnan, *Continuous Univariate Distributions* (1994).

use super::Classical;
use crate::exact::Zigzag;
use crate::form::{Attempt, Span, Stop, known, require};
use crate::moments::affine_moments;
use crate::{Error, Exact, Function};

/// Moment k of Gumbel's law has about a term for each partition of k, so later ones are only
/// given in steps.
const WRITTEN_GUMBEL_MOMENTS: usize = 13;

#[derive(Clone, Debug)]
pub(super) enum Law {
    Classical(Classical),
    Moved { standard: Standard, loc: Exact, scale: Exact },
}

/// A density in t, of mass 1.
#[derive(Clone, Debug)]
pub(super) enum Standard {
    /// Stacy's generalised gamma law: a multiple of t^(order-1) exp(-t^power) for t > 0.
    Stacy {
        order: Exact,
        power: Exact,
    },
    LogNormal {
        mu: Exact,
        sigma: Exact,
    },
    Logistic,
    Laplace,
    Gumbel,
    Student {
        nu: Exact,
    },
    Pareto {
        shape: Exact,
    },
}

impl Law {
    pub fn centre(&self) -> Option<Exact> {
        use Standard::{Laplace, Logistic, Student};
        match self {
            Law::Classical(classical) => classical.centre(),
            Law::Moved { standard: Logistic | Laplace | Student { .. }, loc, .. } => {
                Some(loc.clone())
            }
            Law::Moved { .. } => None,
        }
    }

    /// The order from which the moments diverge, if they do.
    pub fn tail_index(&self) -> Option<&Exact> {
        match self {
            Law::Moved { standard: Standard::Student { nu }, .. } => Some(nu),
            Law::Moved { standard: Standard::Pareto { shape }, .. } => Some(shape),
            _ => None,
        }
    }

    /// Only the arithmetic of `span` is used.
    pub fn moments(&self, count: usize, span: Span) -> Attempt<Vec<Exact>> {
        if let Some(index) = self.tail_index() {
            for order in 0..count {
                if span.sign(&index.plus(-(order as i64)))?.is_le() {
                    return Err(Stop::Refused(Error::Divergent { order, at: "inf".into() }));
                }
            }
        }
        match self {
            Law::Classical(classical) => known(classical.moments(count, span.budget)),
            Law::Moved { standard, loc, scale } => {
                Ok(affine_moments(&standard.moments(count, span)?, loc, scale, span.budget)?)
            }
        }
    }
}

impl Standard {
    fn moments(&self, count: usize, span: Span) -> Attempt<Vec<Exact>> {
        let budget = span.budget;
        let each = |moment: &dyn Fn(i64) -> Attempt<Exact>| -> Attempt<Vec<Exact>> {
            (0..count as i64).map(|k| Ok(budget.admit(moment(k)?)?)).collect()
        };
        match self {
            Standard::Stacy { order, power } => {
                let first = span.quotient(order, power)?;
                each(&|k| {
                    let argument = span.quotient(&order.plus(k), power)?;
                    known(Exact::gamma_product(&[(&argument, 1), (&first, -1)], &[]))
                })
            }
            Standard::LogNormal { mu, sigma } => {
                let half_variance = budget.mul(sigma, sigma)?.over(2);
                each(&|k| span.apply(Function::Exp, &(mu + &half_variance.times(k)).times(k)))
            }
            Standard::Pareto { shape } => each(&|k| span.quotient(shape, &shape.plus(-k))),
            Standard::Laplace => even(count, span, |k| Ok((k * (k - 1)).into())),
            Standard::Student { nu } => {
                even(count, span, |k| span.quotient(&nu.times(k - 1), &nu.plus(-k)))
            }
            Standard::Logistic => {
                // For even k, Laplace's k! times (2 - 2^(2-k)) zeta(k).
                let (factorials, zeta) =
                    (Standard::Laplace.moments(count, span)?, zetas(count, span)?);
                each(&|k| {
                    if k == 0 || k % 2 == 1 {
                        return Ok(factorials[k as usize].clone());
                    }
                    let factor = (-&span.power(&2.into(), &(2 - k).into())?).plus(2);
                    Ok(budget
                        .mul(&budget.mul(&factorials[k as usize], &factor)?, &zeta[k as usize])?)
                })
            }
            Standard::Gumbel => gumbel(count, span),
        }
    }
}

/// The moments of an even law, in which moment k is `ratio(k)` times moment k - 2.
fn even(count: usize, span: Span, ratio: impl Fn(i64) -> Attempt<Exact>) -> Attempt<Vec<Exact>> {
    let mut moments = vec![Exact::one(), Exact::default()];
    for k in 2..count {
        moments.push(match k % 2 {
            0 => span.budget.next_power(&moments[k - 2], &ratio(k as i64)?)?,
            _ => Exact::default(),
        });
    }
    moments.truncate(count);
    Ok(moments)
}

/// zeta(k) for k below `count`, with Euler's constant in the place of the pole.
fn zetas(count: usize, span: Span) -> Attempt<Vec<Exact>> {
    span.budget.spend(Zigzag::cost(count))?;
    let table = Zigzag::up_to(count);
    let zeta = |k: i64| match k {
        1 => Ok(-&span.apply(Function::Digamma, &Exact::one())?),
        _ => known(table.series(Function::Zeta, k)),
    };
    (0..count as i64).map(zeta).collect()
}

/// Moment k is k! a_k, where the a_k are the Taylor coefficients of gamma(1 - s). From the series of
/// its logarithm, k a_k is the sum of zeta(j) a_(k-j) for j from 1 to k.
fn gumbel(count: usize, span: Span) -> Attempt<Vec<Exact>> {
    let budget = span.budget;
    require(count <= WRITTEN_GUMBEL_MOMENTS || budget.recorder.is_some())?;
    let zeta = zetas(count, span)?;
    let (mut series, mut moments) = (vec![Exact::one()], vec![Exact::one()]);
    let mut factorial = Exact::one();
    for k in 1..count {
        let terms = (1..=k).map(|j| budget.mul(&zeta[j], &series[k - j]));
        let sum = budget.shortened(Exact::sum(terms.collect::<Result<Vec<_>, _>>()?))?;
        series.push(budget.shortened(sum.over(k as i64))?);
        factorial = factorial.times(k as i64);
        moments.push(budget.mul(&series[k], &factorial)?);
    }
    moments.truncate(count);
    Ok(moments)
}
