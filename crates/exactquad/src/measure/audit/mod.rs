//! Checks closed forms against a rigorous integral of the weight as it was typed.
//!
//! It is a guard against faults in the simplifier, and no part of the proof: where a little work
//! gives no integral, nothing is compared.

#[cfg(test)]
pub(super) mod tests;

use exactquad_eigen::recurrence::Coefficients;
use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Domain, Expr};

use super::numeric::second_opinion;
use crate::{Error, Result};

/// A claim is held to more bits than the integral that it meets has.
pub(super) const CLAIM_BITS: u32 = 48;

/// What closed forms say of the mass, and of the moment of one order.
#[derive(Clone)]
pub(super) struct Claim {
    pub order: usize,
    pub values: [ComplexBall; 2],
}

impl Claim {
    /// Of the first and last of `moments`.
    pub fn of_moments(moments: &[Ball]) -> Option<Self> {
        let values = [moments.first()?, moments.last()?].map(|m| m.rounded_to(CLAIM_BITS).into());
        Some(Self { order: moments.len() - 1, values })
    }

    /// Of the highest moment that these coefficients determine.
    pub fn of_recurrence(Coefficients { alpha, beta }: &Coefficients) -> Option<Self> {
        let mass = beta.first()?;
        let order = alpha.len() + beta.len() - 1;
        // x^j in the orthogonal polynomials, by x p_i = p_(i+1) + alpha_i p_i + beta_i p_(i-1). Only
        // the coefficient of p_0 has an integral, so those that cannot reach it are left out.
        let mut row = vec![mass.clone()];
        for j in 1..=order {
            let entry = |i: usize| {
                let mut sum =
                    i.checked_sub(1).map_or(Ball::zero(mass.precision()), |i| row[i].clone());
                for (own, factor) in [(row.get(i), alpha.get(i)), (row.get(i + 1), beta.get(i + 1))]
                {
                    if let Some((own, factor)) = own.zip(factor) {
                        sum.add_mul(own, factor);
                    }
                }
                sum
            };
            row = (0..=j.min(order - j)).map(entry).collect();
        }
        Some(Self { order, values: [mass.clone().into(), row.swap_remove(0).into()] })
    }
}

/// Compares the claims of the highest order with the integrals of `density`. `has_moment` tells
/// whether the closed forms hold that the moment of an order exists.
pub(super) fn check(
    density: &Expr,
    domain: &Domain,
    claims: &[Claim],
    has_moment: impl Fn(usize) -> bool,
) -> Result<()> {
    let Some(highest) = claims.iter().map(|claim| claim.order).max() else { return Ok(()) };
    // The mass alone may be within reach where a high moment is not.
    let opinion = |order: usize| match second_opinion(density, domain, order) {
        Ok(integrals) => Ok(Some((order, integrals))),
        Err(error) if error.refutes(&has_moment) => Err(Error::own_fault(&format!(
            "closed forms gave moments, but integration proves otherwise ({error}), so nothing is \
             printed"
        ))),
        Err(_) => Ok(None),
    };
    let found = match opinion(highest)? {
        None if highest > 0 => opinion(0)?,
        found => found,
    };
    let Some((reached, integrals)) = found else { return Ok(()) };
    for claim in claims {
        let pairs = [0, claim.order].into_iter().zip(claim.values.iter().zip(&integrals));
        for (order, (claimed, integral)) in pairs.take(if claim.order == reached { 2 } else { 1 }) {
            if !claimed.overlaps(integral) {
                let [claimed, integral] = [claimed, integral].map(approximately);
                return Err(Error::own_fault(&format!(
                    "moment {order} is {claimed} in closed form, but {integral} by integration, so \
                     nothing is printed"
                )));
            }
        }
    }
    Ok(())
}

fn approximately(value: &ComplexBall) -> String {
    match value.im.is_zero() {
        true => format!("{:.10e}", value.re.mid()),
        false => format!("{:.10e} + {:.10e}*i", value.re.mid(), value.im.mid()),
    }
}
