//! The entries that are known exactly although the moments are not: enclosures cannot show a zero.

use std::sync::OnceLock;

use exactquad_moments::{Basis, Exact, Polynomial};

use crate::Result;
use crate::algebra::Field;
use crate::plan::Shape;
use crate::route::functional::Functional;
use crate::route::pencil::about;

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
    /// The powers of x - origin that each element has.
    powers: OnceLock<Vec<Vec<usize>>>,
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
        let (powers, unchanged) = Default::default();
        Ok(Self { functional, basis, elements, origin, vanishes, powers, unchanged })
    }

    /// `index` counts through the rows of A and then those of B.
    pub fn entry(&self, index: usize) -> Option<Exact> {
        let size = self.elements.len();
        let (in_a, i, j) = (index < size * size, index / size % size, index % size);
        // x = origin + (x - origin)
        let is_zero = match in_a {
            true => self.is_zero(i, j, 1) && (self.origin.is_zero() || self.is_zero(i, j, 0)),
            false => self.is_zero(i, j, 0),
        };
        if is_zero {
            return Some(Exact::default());
        }
        let degree = self.elements[i].degree()? + self.elements[j].degree()? + usize::from(in_a);
        let is_unchanged = matches!(self.functional.plan.shape, Shape::AntiGauss | Shape::Averaged)
            && degree < 2 * size - 2;
        let of_weight = || {
            let moments = self.functional.measure.exact_moments(2 * size).ok()??;
            super::exact_entries(self.functional, &moments, self.basis).ok()
        };
        Some(is_unchanged.then(|| self.unchanged.get_or_init(of_weight))?.as_ref()?[index].clone())
    }

    /// Whether every term of conj(q_i) q_j (x - origin)^`power` has the integral zero.
    fn is_zero(&self, i: usize, j: usize, power: usize) -> bool {
        let powers = self.powers.get_or_init(|| {
            let present = |q: Vec<Exact>| (0..q.len()).filter(|&k| !q[k].is_zero()).collect();
            self.elements.iter().map(|q| present(about(q, &self.origin))).collect()
        });
        let on_circle = self.functional.plan.on_circle;
        let moment = |k: usize, l: usize| if on_circle { k.abs_diff(l) } else { k + l };
        powers[i].iter().all(|&k| powers[j].iter().all(|&l| self.vanishes[moment(k, l + power)]))
    }
}
