//! The Poisson and binomial distributions.

use num_bigint::BigInt;

use crate::Exact;
use crate::limits::Budget;
use crate::moments::newton_transform;

#[derive(Clone, Debug)]
pub(crate) enum Discrete {
    Poisson { mean: Exact },
    Binomial { trials: i64, success: Exact },
}

impl Discrete {
    pub fn support_size(&self) -> Option<usize> {
        match self {
            Discrete::Poisson { .. } => None,
            Discrete::Binomial { trials, .. } => usize::try_from(trials + 1).ok(),
        }
    }

    pub fn centre(&self) -> Option<Exact> {
        match self {
            Discrete::Binomial { trials, success } if *success == Exact::fraction(1, 2) => {
                Some(Exact::fraction(*trials, 2))
            }
            _ => None,
        }
    }

    /// The recurrences of Charlier's and Krawtchouk's polynomials.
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
            };
            (alpha, if k == 0 { Exact::one() } else { beta })
        });
        Some(coefficients.collect())
    }

    /// From the means of the falling factorials x (x-1) ... (x-j+1), which are simple products.
    pub fn moments(&self, count: usize, budget: &Budget) -> Option<Vec<Exact>> {
        let mut falling = vec![Exact::one()];
        for j in 1..count {
            let step = match self {
                Discrete::Poisson { mean } => mean.clone(),
                Discrete::Binomial { trials, success } => success.times(trials + 1 - j as i64),
            };
            falling.push(budget.mul(&falling[j - 1], &step).ok()?);
        }
        falling.truncate(count);
        newton_transform(&falling, BigInt::from, &BigInt::from(1), budget).ok()
    }
}
