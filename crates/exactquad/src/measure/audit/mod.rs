//! Checks closed forms against a rigorous integral of the weight as it was typed.
//!
//! It is a guard against faults in the simplifier, and no part of the proof: where a little work
//! gives no integral, nothing is compared.

#[cfg(test)]
pub(super) mod tests;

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
