//! The nodes of an interpolatory rule, which depend on the interval alone.

use exactquad_eigen::algebra::Allowance;
use exactquad_eigen::algebra::polynomial::{combination, product};
use exactquad_eigen::interpolatory::Spacing;
use exactquad_moments::{BigRational, Domain, Endpoint, Exact};

use super::{MomentField, Variable};
use crate::number::evaluate;
use crate::{Error, Kind, Result};

/// The nodes `middle + radius t`, with each `t` in [-1, 1].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grid {
    pub spacing: Spacing,
    pub n: usize,
    pub middle: Exact,
    pub radius: Exact,
}

impl Grid {
    /// `None` if the kind is not interpolatory.
    pub fn new(kind: Kind, n: usize, domain: Option<&Domain>) -> Result<Option<Self>> {
        let spacing = match kind {
            // The nested sequence 1, 3, 5, 9, … starts at the midpoint.
            Kind::ClenshawCurtis if n == 1 => Spacing::FirstKind,
            Kind::ClenshawCurtis => Spacing::Extrema,
            Kind::Fejer1 => Spacing::FirstKind,
            Kind::Fejer2 => Spacing::SecondKind,
            Kind::NewtonCotes if n == 1 => {
                return Err(Error::invalid(
                    "a newton-cotes rule has both ends as nodes, so -n must be 2 or more",
                ));
            }
            Kind::NewtonCotes => Spacing::Even,
            _ => return Ok(None),
        };
        let Some(Domain::Interval(Endpoint::Finite(lower), Endpoint::Finite(upper))) = domain
        else {
            return Err(Error::invalid(format!(
                "--kind {kind} spreads its nodes over a finite interval; give one with --on A,B"
            )));
        };
        let half = |value: Exact| value.scaled(&BigRational::new(1.into(), 2.into()));
        Ok(Some(Self { spacing, n, middle: half(upper + lower), radius: half(upper - lower) }))
    }

    /// The node of this index from the left, if its `t` is rational.
    pub fn exact_node(&self, index: usize) -> Option<Exact> {
        let t = evaluate::to_exact(&self.spacing.rational_node(self.n, index)?);
        Some(&self.middle + &(&self.radius * &t))
    }

    /// The monic polynomial of the nodes in `variable`. `None` if the field cannot hold it, or if
    /// that is too much work.
    pub fn polynomial<F: MomentField>(&self, pattern: &F, variable: &Variable) -> Option<Vec<F>> {
        let middle = variable.locate(pattern, &self.middle)?;
        let radius = pattern.lift(&self.radius.checked_div(&variable.scale)?)?;
        let (one, number) = (pattern.integer(1), |k: usize| pattern.integer(k as i64));
        let factor = |offset: &F| [middle.plus(offset).negated(), one.clone()];
        let (mut before, mut last) = (Vec::new(), vec![one.clone()]);
        let mut allowance = Allowance::default();
        let quarter = radius.times(&radius).over(&number(4))?.negated();
        for k in 0..self.n - if self.spacing == Spacing::Extrema { 2 } else { 0 } {
            allowance.spend(3 * k, last.iter().max_by_key(|c| c.size())?)?;
            let next = if self.spacing == Spacing::Even {
                let t = number(2 * k).over(&number(self.n - 1))?.minus(&one);
                product(&last, &factor(&radius.times(&t)))
            } else {
                // Monic Chebyshev polynomials differ in their first step alone.
                let is_doubled = self.spacing == Spacing::FirstKind && k == 1;
                let beta = quarter.times(&number(1 + usize::from(is_doubled)));
                combination(&product(&last, &factor(&number(0))), &beta, &before)
            };
            before = std::mem::replace(&mut last, next);
        }
        if self.spacing == Spacing::Extrema {
            last = product(&last, &product(&factor(&radius), &factor(&radius.negated())));
        }
        Some(last)
    }
}
