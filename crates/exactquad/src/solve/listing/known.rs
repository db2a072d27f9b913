//! The entries that are known exactly although the moments are not: enclosures cannot show a zero.

use std::sync::OnceLock;

use exactquad_eigen::algebra::Field;
use exactquad_moments::{Basis, Exact, Polynomial};

use crate::Result;
use crate::problem::Shape;
use crate::route::functional::Functional;

/// Exact zeros show at any precision at which the moments can be formed at all.
const PROBE_BITS: u32 = 128;

pub(super) struct KnownEntries<'a> {
    functional: Functional<'a>,
    basis: &'a Basis,
    elements: &'a [Polynomial],
    /// The centre of symmetry, or else 0.
    origin: Exact,
    /// Which moments about the origin are proved to be zero.
    vanishes: Vec<bool>,
    /// The coefficients of each element in powers of x - origin.
    centred: OnceLock<Option<Vec<Vec<Exact>>>>,
    /// The entries of the unchanged weight, for a rule that changes only its last two moments.
    unchanged: OnceLock<Option<Vec<Exact>>>,
}

impl<'a> KnownEntries<'a> {
    pub fn new(
        functional: Functional<'a>,
        basis: &'a Basis,
        elements: &'a [Polynomial],
    ) -> Result<Self> {
        let plan = functional.plan;
        let origin = plan.centre.clone().unwrap_or_default();
        let moments = functional.moments(PROBE_BITS + 4 * functional.loss())?.unwrap_or_default();
        let leading_zeros = moments.iter().take_while(|moment| moment.is_zero()).count();
        // The polynomial of symmetric nodes is as even or odd as their number.
        let factor_degree =
            if plan.shape == Shape::Averaged { 0 } else { plan.n - functional.size() };
        let vanishes = |k: usize| {
            k < leading_zeros
                || (plan.centre.is_some() && (k + factor_degree) % 2 == 1)
                || (origin.is_zero() && moments.get(k).is_some_and(Field::is_zero))
        };
        let vanishes = (0..2 * functional.size()).map(vanishes).collect();
        let (centred, unchanged) = Default::default();
        Ok(Self { functional, basis, elements, origin, vanishes, centred, unchanged })
    }

    /// `index` counts through the rows of A and then those of B.
    pub fn entry(&self, index: usize) -> Option<Exact> {
        let size = self.elements.len();
        let (in_a, i, j) = (index < size * size, index / size % size, index % size);
        if self.is_zero(i, j, in_a) {
            return Some(Exact::default());
        }
        let degree = self.elements[i].degree()? + self.elements[j].degree()? + usize::from(in_a);
        let is_unchanged = matches!(self.functional.plan.shape, Shape::AntiGauss | Shape::Averaged)
            && degree < 2 * size - 2;
        let of_weight = || {
            let moments = self.functional.measure.exact_moments(2 * size).ok()??;
            super::matrices::exact_entries(self.functional, &moments, self.basis).ok()
        };
        Some(is_unchanged.then(|| self.unchanged.get_or_init(of_weight))?.as_ref()?[index].clone())
    }

    /// Whether the integrand of this entry has only powers whose integral is zero.
    fn is_zero(&self, i: usize, j: usize, in_a: bool) -> bool {
        let centred = || self.elements.iter().map(|q| q.about(&self.origin).ok()).collect();
        let Some(centred) = self.centred.get_or_init(centred) else { return false };
        let (p, q) = (&centred[i], &centred[j]);
        if self.functional.plan.on_circle {
            let moment = |k: usize, l: usize| k.abs_diff(l + usize::from(in_a));
            return terms(p).all(|(k, _)| terms(q).all(|(l, _)| self.vanishes[moment(k, l)]));
        }
        // Terms may cancel, as they do for two elements that are each other's mirror image.
        let of_product = |power: usize| {
            let pairs = terms(p).filter_map(|(k, c)| Some((c, q.get(power.checked_sub(k)?)?)));
            pairs
                .filter(|(_, d)| !d.is_zero())
                .fold(Exact::default(), |sum, (c, d)| &sum + &(c * d))
        };
        let coefficient = |power: usize| {
            if !in_a {
                return of_product(power);
            }
            // x = origin + (x - origin)
            let lower = power.checked_sub(1).map(of_product).unwrap_or_default();
            &lower + &(&self.origin * &of_product(power))
        };
        (0..self.vanishes.len()).all(|k| self.vanishes[k] || coefficient(k).is_zero())
    }
}

/// The coefficients that are not zero, each with its power.
fn terms(q: &[Exact]) -> impl Iterator<Item = (usize, &Exact)> {
    q.iter().enumerate().filter(|(_, c)| !c.is_zero())
}
