//! Moments of a weight whose logarithmic derivative is rational.
//!
//! Such a weight obeys Pearson's equation (1895), (σw)' = τw with polynomials σ and τ. Integrating
//! (x^k σw)' gives one linear relation among the moments for each k:
//!
//! ```text
//! Σ_j (k σ_(j+1) + τ_j) m_(k+j) = [x^k σw] between the ends,   j from -1
//! ```

use crate::limits::Budget;
use crate::{Exact, Polynomial};

pub(crate) struct Pearson {
    pub sigma: Polynomial,
    pub tau: Polynomial,
    /// Each end at which σw does not vanish, with its value there, negated at the lower end.
    pub boundary: Vec<(Exact, Exact)>,
}

impl Pearson {
    /// How many moments the relations leave open.
    pub fn order(&self) -> usize {
        let from_sigma = self.sigma.degree().unwrap_or(0).saturating_sub(1);
        from_sigma.max(self.tau.degree().unwrap_or(0))
    }

    /// Continues `seeds`, the first [`Self::order`] moments, to `count`. All of these must exist.
    pub fn moments(&self, seeds: Vec<Exact>, count: usize, budget: &Budget) -> Option<Vec<Exact>> {
        let order = self.order();
        let mut boundary = self.boundary.clone();
        // Moment i is scaled[i] times the first i - order + 1 divisors. An irrational sum does not
        // cancel against its reciprocal, so dividing at once would double the terms at each step.
        // Recorded steps stay short without that care.
        let (mut scaled, mut moments) = (seeds.clone(), seeds);
        let (mut cleared, mut divisor) = (Exact::one(), Exact::one());
        for k in 0..count.saturating_sub(order) {
            let factor = |i: usize| {
                let from_tau = (i.checked_sub(k)).map(|j| self.tau.coefficient(j));
                &self.sigma.coefficient(i + 1 - k).times(k as i64) + &from_tau.unwrap_or_default()
            };
            let mut sum = Exact::default();
            for (end, value) in &mut boundary {
                sum = budget.add(&sum, &budget.mul(value, &cleared).ok()?).ok()?;
                *value = budget.next_power(value, end).ok()?;
            }
            let window = k.saturating_sub(1)..k + order;
            for i in window.clone() {
                sum = budget.add(&sum, &budget.mul(&scaled[i], &-&factor(i)).ok()?).ok()?;
            }
            let leading = factor(k + order);
            let inverse = leading.reciprocal()?;
            if budget.recorder.is_some() || (&inverse * &leading).is_one() {
                sum = budget.shortened(budget.mul(&sum, &inverse).ok()?).ok()?;
            } else {
                for i in window {
                    scaled[i] = budget.mul(&scaled[i], &leading).ok()?;
                }
                cleared = budget.mul(&cleared, &leading).ok()?;
                divisor = budget.mul(&divisor, &inverse).ok()?;
            }
            moments.push(budget.mul(&sum, &divisor).ok()?);
            scaled.push(sum);
            if k > 0 {
                scaled[k - 1] = Exact::default();
            }
        }
        moments.truncate(count);
        Some(moments)
    }
}
