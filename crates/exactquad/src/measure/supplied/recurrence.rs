//! A measure given by the coefficients of its monic recurrence.

use std::ops::{Add, Mul};

use exactquad_eigen::Ball;
use exactquad_eigen::recurrence::Coefficients;
use exactquad_moments::{Domain, Exact};

use super::{MOST_SYMBOLIC_MOMENTS, check_real, domain_on_line, too_few_moments};
use crate::input::data::{Data, Number, Uncertainty};
use crate::measure::recurrence::first_moments;
use crate::measure::{Description, Measure};
use crate::{Limits, Result};

/// Exact moments are given while their number times the bits of the coefficients that enter them,
/// about their total length, stays below this. It takes a second or two.
const MOST_EXACT_BITS: u64 = 1 << 22;

pub(crate) struct SuppliedRecurrence {
    data: Data,
    /// No `beta` is zero.
    coefficients: Coefficients<Number>,
    /// Whether the next `beta` is zero, so that the measure has no more points than `alpha`.
    ends: bool,
    domain: Option<Domain>,
    uncertainty: Uncertainty,
}

impl SuppliedRecurrence {
    pub fn new(data: &Data, given: &Description, limits: &Limits) -> Result<Self> {
        let domain = domain_on_line(given, limits, "--recurrence")?;
        let Coefficients { mut alpha, mut beta } = data.recurrence(limits)?;
        check_real(data, alpha.iter().chain(&beta), "give real coefficients")?;
        let end = beta.iter().position(|beta| beta.value.is_zero());
        if end == Some(0) {
            let message = "beta_0 is 0, but it must be the mass of the measure; write 1 if that \
                           is not known, and give alpha_k before beta_k";
            return Err(data.fault_at(beta[0].line, message));
        }
        alpha.truncate(end.unwrap_or(usize::MAX));
        beta.truncate(alpha.len());
        Ok(Self {
            data: data.clone(),
            uncertainty: Uncertainty::new(alpha.iter().chain(&beta), given.input_digits)?,
            coefficients: Coefficients { alpha, beta },
            ends: end.is_some(),
            domain,
        })
    }

    fn len(&self) -> usize {
        self.coefficients.alpha.len()
    }

    /// The entries on which `count` moments depend, and perhaps one more.
    fn entries(&self, count: usize) -> Result<impl Iterator<Item = &Number>> {
        if let Some(known) = self.known_moments().filter(|&known| known < count) {
            return Err(too_few_moments(&self.name(), known, count));
        }
        let Coefficients { alpha, beta } = &self.coefficients;
        Ok([alpha, beta].into_iter().flat_map(move |all| all.iter().take(count.div_ceil(2))))
    }

    fn moments_in<T: Clone>(
        &self,
        count: usize,
        convert: impl Fn(&Number) -> T,
        units: [T; 2],
    ) -> Vec<T>
    where
        for<'a> &'a T: Add<Output = T> + Mul<Output = T>,
    {
        first_moments(self.coefficients.first(count.div_ceil(2).max(1), convert), count, units)
    }
}

impl Measure for SuppliedRecurrence {
    fn name(&self) -> String {
        format!("the measure with the recurrence in {}", self.data.title())
    }

    fn domain(&self) -> Option<&Domain> {
        self.domain.as_ref()
    }

    fn moments(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        drop(self.entries(count)?);
        let enclose = |entry: &Number| self.uncertainty.enclose(entry, bits);
        Ok(self.moments_in(count, enclose, [Ball::zero(bits), Ball::one(bits)]))
    }

    fn exact_moments(&self, count: usize) -> Result<Option<Vec<Exact>>> {
        let mut bits = 0;
        for entry in self.entries(count)? {
            // The mass is only a factor.
            let is_mass = std::ptr::eq(entry, &self.coefficients.beta[0]);
            match entry.rational() {
                _ if !self.uncertainty.is_exact(entry) => return Ok(None),
                Some(value) => {
                    bits += u64::from(value.numer().significant_bits());
                    bits += u64::from(value.denom().significant_bits());
                }
                None if is_mass || count <= MOST_SYMBOLIC_MOMENTS => {}
                None => return Ok(None),
            }
        }
        let is_affordable = bits.saturating_mul(count as u64) <= MOST_EXACT_BITS;
        Ok(is_affordable.then(|| self.moments_in(count, Number::exact, [0.into(), 1.into()])))
    }

    fn exact_recurrence(&self, count: usize) -> Result<Option<Coefficients<Exact>>> {
        let is_known = count <= self.len() && !self.is_uncertain();
        Ok(is_known.then(|| self.coefficients.first(count, Number::exact)))
    }

    fn recurrence(&self, count: usize, bits: u32) -> Result<Option<Coefficients>> {
        let enclose = |entry: &Number| self.uncertainty.enclose(entry, bits);
        Ok((count <= self.len()).then(|| self.coefficients.first(count, enclose)))
    }

    fn centre(&self) -> Option<Exact> {
        let first = &self.coefficients.alpha[0];
        let is_first =
            |alpha: &Number| alpha.value == first.value && self.uncertainty.is_exact(alpha);
        self.coefficients.alpha.iter().all(is_first).then(|| first.exact())
    }

    fn support_size(&self) -> Option<usize> {
        self.ends.then(|| self.len())
    }

    fn known_moments(&self) -> Option<usize> {
        (!self.ends).then(|| 2 * self.len())
    }

    fn implied_nodes(&self) -> Option<usize> {
        Some(self.len())
    }

    fn is_definite(&self) -> bool {
        self.coefficients.beta[1..]
            .iter()
            .all(|beta| self.uncertainty.enclose(beta, 32).is_positive())
    }

    fn is_uncertain(&self) -> bool {
        self.uncertainty.is_uncertain()
    }

    fn warnings(&self, digits: usize) -> Vec<String> {
        self.uncertainty.warning(self.data.title(), digits).into_iter().collect()
    }
}
