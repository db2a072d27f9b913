//! Kernels f(c y^r) on the half line, where f decays like exp(-t).
//!
//! With p = s/r, the integral of y^(s-1) f(c y^r) is c^-p F(p) / |r|, and F is the Mellin transform:
//!
//! | f(t) | F(p) | DLMF |
//! |---|---|---|
//! | exp(-t) | Γ(p) | 5.2.1 |
//! | K_v(t) | 2^(p-2) Γ((p-v)/2) Γ((p+v)/2) | 10.43.19 |
//! | exp(-t) K_v(t) | 2^-p √π Γ(p-v) Γ(p+v) / Γ(p+1/2) | 10.43.22 |
//! | E_n(t) | Γ(p) / (p+n-1) | from 8.19.3 |
//! | Q(a,t) | Γ(p+a) / (p Γ(a)) | 8.14.4 |
//!
//! A factor ln(y) is a derivative in s.

use std::collections::BTreeMap;

use num_rational::BigRational;

use super::mellin::Transform;
use crate::exact::Key;
use crate::form::{Attempt, Decaying, Special, known, require};
use crate::{Exact, Function, Threshold, rational};

/// The kernel `exp(-scale y^power)`.
#[derive(PartialEq)]
pub(super) struct Decay {
    pub scale: Exact,
    pub power: Exact,
}

impl Transform<'_> {
    /// The values of p.
    fn points(&self, decay: &Decay) -> Attempt<Vec<Exact>> {
        let inverse = self.range.quotient(&Exact::one(), &decay.power)?;
        let point = |k| Ok(self.range.budget.mul(&self.first.plus(k as i64), &inverse)?);
        (0..self.count).map(point).collect()
    }

    /// For an F that is the product of Γ(x)^n over `gammas(p)`. Convergence makes each x positive.
    fn of_gammas<const N: usize>(
        &self,
        Decay { scale, power }: &Decay,
        gammas: impl Fn(&Exact) -> [(Exact, i64); N],
    ) -> Attempt<Vec<Exact>> {
        let range = self.range;
        require(self.is_half_line() && range.sign(scale)?.is_gt())?;
        let inverse = range.quotient(&Exact::one(), power)?;
        let factor = inverse.times(range.sign(power)? as i64);
        self.each_with_power(scale, (&-&inverse, &Exact::default()), |s, scale| {
            let p = range.budget.mul(&s, &inverse)?;
            let gammas = gammas(&p);
            let gammas = gammas.each_ref().map(|(x, n)| (x, *n));
            Ok(&known(Exact::gamma_product(&gammas, &[(scale, &-&p)]))? * &factor)
        })
    }

    pub fn of_decay(&self, decay: &Decay) -> Attempt<Vec<Exact>> {
        self.of_gammas(decay, |p| [(p.clone(), 1)])
    }

    /// The kernel `sign ln(y) exp(-c y^r)`: each moment gains the factor `sign (ψ(p) - ln c) / r`.
    pub fn of_decay_with_logarithm(&self, decay: &Decay, sign: i64) -> Attempt<Vec<Exact>> {
        let (range, budget) = (self.range, self.range.budget);
        let plain = self.of_decay(decay)?;
        let logarithm = range.apply(Function::Ln, &decay.scale)?;
        let factor = range.quotient(&sign.into(), &decay.power)?;
        let digammas = self.digammas(self.points(decay)?)?;
        let moment = |(plain, digamma): (&Exact, &Exact)| {
            Ok(budget.mul(plain, &budget.mul(&(digamma - &logarithm), &factor)?)?)
        };
        plain.iter().zip(&digammas).map(moment).collect()
    }

    /// ψ at positive points. Where it can, it steps by ψ(p+1) = ψ(p) + 1/p from an earlier one.
    fn digammas(&self, points: Vec<Exact>) -> Attempt<Vec<Exact>> {
        let (range, budget) = (self.range, self.range.budget);
        let mut latest: BTreeMap<Key, (Exact, Exact)> = BTreeMap::new();
        let mut at = |p: Exact| {
            let whole = BigRational::from(rational::floor(&p.rational_part()));
            let class = Key(&p - &whole.into());
            let near = latest.remove(&class).and_then(|(from, value)| {
                let steps = (&p - &from).as_count()?;
                let terms = steps.saturating_add(value.term_count());
                Threshold::CarriedTerms.admits(terms).then_some((from, value, steps))
            });
            let value = match near {
                None => range.apply(Function::Digamma, &p)?,
                Some((from, mut value, steps)) => {
                    for j in 0..steps as i64 {
                        value = budget.add(&value, &range.quotient(&1.into(), &from.plus(j))?)?;
                    }
                    value
                }
            };
            latest.insert(class, (p, value.clone()));
            Ok(value)
        };
        points.into_iter().map(&mut at).collect()
    }

    /// A special function, perhaps times `damping`.
    pub fn of_special(&self, special: &Special, damping: Option<&Decay>) -> Attempt<Vec<Exact>> {
        let (range, budget) = (self.range, self.range.budget);
        let (v, argument) = (&special.order.0, &special.argument);
        require(argument.distance == *self.y)?;
        let own = Decay { scale: argument.scale.0.clone(), power: argument.power.0.clone() };
        let rescaled = |scale: Exact| Decay { scale, power: own.power.clone() };
        let over = |moments: Vec<Exact>, offset: &Exact| {
            let divide = |(moment, p): (&Exact, &Exact)| {
                Ok(budget.mul(moment, &range.quotient(&Exact::one(), &(p + offset))?)?)
            };
            moments.iter().zip(&self.points(&own)?).map(divide).collect()
        };
        let half = Exact::fraction(1, 2);
        match (special.function, damping) {
            (Decaying::BesselK, None) => {
                let gammas = |p: &Exact| [((p - v).over(2), 1), ((p + v).over(2), 1)];
                let moments = self.of_gammas(&rescaled(own.scale.over(2)), gammas)?;
                Ok(moments.iter().map(|moment| moment.over(4)).collect())
            }
            (Decaying::BesselK, Some(damping)) if *damping == own => {
                let gammas =
                    |p: &Exact| [(half.clone(), 1), (p - v, 1), (p + v, 1), (p + &half, -1)];
                self.of_gammas(&rescaled(own.scale.times(2)), gammas)
            }
            (Decaying::ExpInt, None) => over(self.of_decay(&own)?, &v.plus(-1)),
            (Decaying::GammaQ, None) => {
                over(self.of_gammas(&own, |p| [(p + v, 1), (v.clone(), -1)])?, &Exact::default())
            }
            (_, Some(_)) => known(None),
        }
    }
}
