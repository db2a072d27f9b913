//! The discrete distributions, whose points are consecutive whole numbers.

use num_bigint::BigInt;

use super::families::{Body, Member, Named};
use crate::form::{Attempt, Span};
use crate::limits::Budget;
use crate::moments::{affine_moments, newton_transform};
use crate::{Endpoint, Error, Exact, Function};

/// Sums of a few such counts fit in an `i64`.
const LARGEST_COUNT: i64 = 10_i64.pow(18);

#[derive(Clone, Debug)]
pub(crate) enum Discrete {
    Poisson {
        mean: Exact,
    },
    Binomial {
        trials: i64,
        success: Exact,
    },
    /// `first` plus the number of failures before so many `successes`.
    NegativeBinomial {
        successes: Exact,
        success: Exact,
        first: i64,
    },
    Hypergeometric {
        total: i64,
        good: i64,
        draws: i64,
    },
}

impl Discrete {
    /// The first point, and the last if there is one.
    pub fn range(&self) -> (i64, Option<i64>) {
        match *self {
            Discrete::Poisson { .. } => (0, None),
            Discrete::Binomial { trials, .. } => (0, Some(trials)),
            Discrete::NegativeBinomial { first, .. } => (first, None),
            Discrete::Hypergeometric { total, good, draws } => {
                ((draws + good - total).max(0), Some(good.min(draws)))
            }
        }
    }

    pub fn support_size(&self) -> Option<usize> {
        let (first, last) = self.range();
        usize::try_from(last? - first + 1).ok()
    }

    pub fn centre(&self) -> Option<Exact> {
        let is_even = match self {
            Discrete::Binomial { success, .. } => *success == Exact::fraction(1, 2),
            Discrete::Hypergeometric { total, good, draws } => {
                [2 * good, 2 * draws].contains(total)
            }
            _ => false,
        };
        let (first, last) = self.range();
        Some(Exact::fraction(first + last?, 2)).filter(|_| is_even)
    }

    /// The recurrences of Charlier's, Krawtchouk's and Meixner's polynomials.
    pub fn recurrence(&self, count: usize) -> Option<(Vec<Exact>, Vec<Exact>)> {
        if self.support_size().is_some_and(|size| count > size) {
            return None;
        }
        let coefficients = (0..count as i64).map(|k| {
            let (alpha, beta) = match self {
                Discrete::Poisson { mean } => (mean.plus(k), mean.times(k)),
                Discrete::Binomial { trials, success } => {
                    let variance = success * &(-success).plus(1);
                    (success.times(trials - 2 * k).plus(k), variance.times(k).times(trials - k + 1))
                }
                Discrete::NegativeBinomial { successes, success, first } => {
                    let odds = success.reciprocal()?.plus(-1);
                    let beta = &(&odds * &odds.plus(1)) * &successes.plus(k - 1).times(k);
                    ((&odds * &successes.plus(2 * k)).plus(k + first), beta)
                }
                Discrete::Hypergeometric { .. } => return None,
            };
            Some((alpha, if k == 0 { Exact::one() } else { beta }))
        });
        coefficients.collect()
    }

    /// From the means of the falling factorials x (x-1) ... (x-j+1), which are simple products.
    pub fn moments(&self, count: usize, budget: &Budget) -> Option<Vec<Exact>> {
        let mut falling = vec![Exact::one()];
        for j in 0..count as i64 - 1 {
            let step = match self {
                Discrete::Poisson { mean } => mean.clone(),
                Discrete::Binomial { trials, success } => success.times(trials - j),
                Discrete::NegativeBinomial { successes, success, .. } => {
                    &successes.plus(j) * &success.reciprocal()?.plus(-1)
                }
                Discrete::Hypergeometric { good, .. } if j >= *good => Exact::default(),
                Discrete::Hypergeometric { total, good, draws } => {
                    Exact::fraction(good - j, total - j).times(draws - j)
                }
            };
            falling.push(budget.mul(&falling[j as usize], &step).ok()?);
        }
        falling.truncate(count);
        let moments = newton_transform(&falling, BigInt::from, &BigInt::from(1), budget).ok()?;
        match *self {
            Discrete::NegativeBinomial { first: first @ 1.., .. } => {
                affine_moments(&moments, &first.into(), &Exact::one(), budget).ok()
            }
            _ => Some(moments),
        }
    }

    /// The masses from the first point up to `last`. Only the arithmetic of `span` is used.
    pub(crate) fn masses(&self, last: i64, span: Span) -> Attempt<Vec<(i64, Exact)>> {
        let first = self.range().0;
        let mut masses: Vec<(i64, Exact)> = Vec::new();
        for k in first..=last {
            masses.push(match masses.last() {
                Some((_, before)) => (k, span.budget.mul(before, &self.ratio(k, span)?)?),
                None => (k, self.first_mass(span)?),
            });
        }
        Ok(masses)
    }

    fn first_mass(&self, span: Span) -> Attempt<Exact> {
        match self {
            Discrete::Poisson { mean } => span.apply(Function::Exp, &-mean),
            Discrete::Binomial { trials, success } => {
                span.power(&(-success).plus(1), &(*trials).into())
            }
            Discrete::NegativeBinomial { successes, success, .. } => span.power(success, successes),
            &Discrete::Hypergeometric { total, good, draws } => {
                // The chance that two sets are apart: the good and the drawn, or their complements.
                let (a, b) = if good + draws <= total {
                    (good, draws)
                } else {
                    (total - good, total - draws)
                };
                let mut factors =
                    (0..a.min(b)).map(|j| Exact::fraction(total - a.max(b) - j, total - j));
                Ok(factors.try_fold(Exact::one(), |all, factor| span.budget.mul(&all, &factor))?)
            }
        }
    }

    /// The mass at `k` over that at `k - 1`.
    fn ratio(&self, k: i64, span: Span) -> Attempt<Exact> {
        Ok(match self {
            Discrete::Poisson { mean } => mean.over(k),
            Discrete::Binomial { trials, success } => {
                span.quotient(success, &(-success).plus(1))?.times(trials - k + 1).over(k)
            }
            Discrete::NegativeBinomial { successes, success, first } => {
                (&successes.plus(k - first - 1) * &(-success).plus(1)).over(k - first)
            }
            Discrete::Hypergeometric { total, good, draws } => {
                Exact::fraction(good - k + 1, k).times(draws - k + 1).over(total - good - draws + k)
            }
        })
    }
}

impl Named<'_> {
    /// `None` if the family is not discrete.
    pub(super) fn discrete(&self) -> Result<Option<Member>, Error> {
        let bracket = |value: &Exact| match value.as_integer() {
            Some(n) => n.to_string(),
            None => format!("({})", value.to_compact_text()),
        };
        let chance = |p: &Exact| {
            let q = (-p).plus(1);
            self.require(p, "p > 0")?;
            self.require(&q, "p < 1").map(|()| (p.clone(), bracket(p), bracket(&q)))
        };
        let (discrete, formula) = match (self.info.bare_name(), &self.values[..]) {
            ("poisson", [mean]) => {
                self.require(mean, "l > 0")?;
                let decay = (-mean).to_compact_text();
                let formula = format!("exp({decay})*{}^x/x! at x = 0, 1, 2, ...", bracket(mean));
                (Discrete::Poisson { mean: mean.clone() }, formula)
            }
            ("binomial", [_, p]) => {
                let (m, (success, p, q)) = (self.count(0)?, chance(p)?);
                let formula = format!("C({m},x)*{p}^x*{q}^({m}-x) at x = 0, ..., {m}");
                (Discrete::Binomial { trials: m, success }, formula)
            }
            ("bernoulli", [p]) => {
                let (success, p, q) = chance(p)?;
                (Discrete::Binomial { trials: 1, success }, format!("{p}^x*{q}^(1-x) at x = 0, 1"))
            }
            ("geometric", [p]) => {
                let (success, p, q) = chance(p)?;
                let formula = format!("{p}*{q}^(x-1) at x = 1, 2, 3, ...");
                (Discrete::NegativeBinomial { successes: Exact::one(), success, first: 1 }, formula)
            }
            ("negbinomial", [successes, p]) => {
                self.require(successes, "r > 0")?;
                let (r, (success, p, q)) = (bracket(successes), chance(p)?);
                let formula = format!("C(x+{r}-1,x)*{p}^{r}*{q}^x at x = 0, 1, 2, ...");
                let successes = successes.clone();
                (Discrete::NegativeBinomial { successes, success, first: 0 }, formula)
            }
            ("hypergeometric", _) => {
                let (total, good, draws) = (self.count(0)?, self.count(1)?, self.count(2)?);
                self.require(&(total - good).into(), "good < total")?;
                self.require(&(total - draws).into(), "draws < total")?;
                let bad = total - good;
                let formula =
                    format!("C({good},x)*C({bad},{draws}-x)/C({total},{draws}) at whole x");
                (Discrete::Hypergeometric { total, good, draws }, formula)
            }
            _ => return Ok(None),
        };
        let (first, last) = discrete.range();
        let end = |k: i64| Endpoint::Finite(k.into());
        let support = [end(first), last.map_or(Endpoint::PositiveInfinity, end)];
        Ok(Some(Member { support, body: Body::Discrete(discrete, formula) }))
    }

    fn count(&self, index: usize) -> Result<i64, Error> {
        let whole = self.values[index].as_count().and_then(|count| i64::try_from(count).ok());
        whole.filter(|count| (1..=LARGEST_COUNT).contains(count)).ok_or_else(|| {
            let (family, name) = (self.info.name, self.info.parameter_names()[index]);
            Error::Parameter(format!("{family} needs a whole number {name} from 1 to 10^18"))
        })
    }
}
