//! Gauss, Radau and Lobatto rules of the classical families, by the O(n) march.
//!
//! Rows are handed on one by one, so that a huge table never exists as balls. With an end fixed,
//! the free nodes are those of the family whose exponent at that end is one higher.

mod closed_forms;
mod nearby;
mod short;

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::OnceLock;

use exactquad_eigen::march::{self, Family};
use exactquad_eigen::special::jacobi_mass;
use exactquad_eigen::{Ball, Magnitude};
use exactquad_moments::{self as symbolic, Classical, Weight};
use rug::Rational;

use self::closed_forms::Ends;
use self::nearby::Nearby;
pub(crate) use self::short::short_bits;
use super::{Chosen, Preference};
use crate::Result;
use crate::base::precision::{Attempt, Cost};
use crate::number::evaluate::{self, rational_value};
use crate::problem::{Problem, Role, Row, Shape};

/// The affine map is applied with this many bits more than the target, since a node next to an end
/// lies at about 1/n^2 from it.
const MAP_GUARD_BITS: u32 = 64;
/// The mass is only a factor, and its gamma functions are much of the cost of a small rule.
pub(crate) const MASS_GUARD_BITS: u32 = 8;
/// With irrational exponents every product of the march is long. Below this many nodes, and one
/// more for each [`IRRATIONAL_NODE_BITS`], the Jacobi matrix is about as quick.
const LEAST_IRRATIONAL_NODES: usize = 100;
const IRRATIONAL_NODE_BITS: usize = 16;

pub(super) fn route<'a>(problem: Problem<'a>, _: Preference) -> Result<Option<Chosen<'a>>> {
    Ok(March::new(problem).map(Chosen::OneByOne))
}

/// Rows are indexed by ascending `x`, and places by ascending `t`.
pub(crate) struct March<'a> {
    classical: &'a Classical,
    /// `None` if an exponent is irrational.
    family: Option<Family>,
    n: usize,
    ends: Ends,
    /// Whether `x` falls as `t` rises.
    is_mirrored: bool,
    is_symmetric: bool,
    normalize: bool,
    /// Whether the weight function is `(1-t)^a (1+t)^b` with no factor, and `x - t` is constant.
    is_plain_jacobi: bool,
    mass_sign: OnceLock<Option<Ordering>>,
}

/// The constants of one attempt.
pub(crate) struct Pass<'a> {
    march: &'a March<'a>,
    target: u32,
    /// The precision of all but the mass.
    bits: u32,
    nearby: Nearby,
    /// `shift` and `scale`, unless `x = t`.
    map: Option<(Ball, Ball)>,
    mass: Ball,
    /// The mass of the weight with the raised exponents.
    free_mass: Ball,
}

impl<'a> March<'a> {
    /// `None` unless the weight is classical, and only its ends are fixed.
    fn new(problem: Problem<'a>) -> Option<Self> {
        let (measure, plan, normalize) =
            (problem.measure, problem.plan, problem.divisors.normalize);
        let classical =
            measure.classical().filter(|_| matches!(plan.shape, Shape::Gauss | Shape::Fixed(_)))?;
        let (shift, scale) = (&classical.shift, &classical.scale);
        let fixes = |end| plan.fixed().contains(&end);
        let ends = match &classical.family {
            symbolic::Family::Jacobi { .. } => {
                Ends { left: fixes(shift - scale), right: fixes(shift + scale) }
            }
            symbolic::Family::Laguerre { .. } => Ends { left: fixes(shift.clone()), right: false },
            symbolic::Family::Hermite => Ends::default(),
            _ => return None,
        };
        let family = Nearby::exact(&classical.family);
        let least_nodes =
            LEAST_IRRATIONAL_NODES + problem.rounding.bits() as usize / IRRATIONAL_NODE_BITS;
        // The march alone can normalise without the mass.
        (family.is_some() || plan.n >= least_nodes || evaluate::overflows(&classical.mass))
            .then_some(())?;
        let is_mirrored = evaluate::sign(scale)?.is_lt();
        let is_symmetric = plan.centre.is_some();
        let is_plain_jacobi =
            measure.weight().is_some_and(Weight::is_plain_jacobi) && *scale == 1.into();
        let march = Self {
            classical,
            family,
            n: plan.n,
            ends,
            is_mirrored,
            is_symmetric,
            normalize,
            is_plain_jacobi,
            mass_sign: OnceLock::new(),
        };
        (ends.count() == plan.fixed().len()).then_some(march)
    }

    pub fn cost(&self) -> Cost {
        // Later attempts redo single rows, each after a start in O(n).
        Cost { loss: MAP_GUARD_BITS, products: 20 * self.n as u64, stored: 100 }
    }

    /// The sign of the weight function, if it can be proved.
    pub fn sign(&self) -> Option<Ordering> {
        *self.mass_sign.get_or_init(|| evaluate::sign(&self.classical.mass))
    }

    fn mass(&self, bits: u32) -> Ball {
        let by_series = match &self.family {
            // With a whole or half-whole exponent, the closed form may have no gamma function.
            Some(Family::Jacobi { a, b })
                if self.is_plain_jacobi && *a.denom() > 2 && *b.denom() > 2 =>
            {
                jacobi_mass(&(a.clone() + 1u8), &(b.clone() + 1u8), bits)
            }
            _ => None,
        };
        let mass = by_series.unwrap_or_else(|| evaluate::constant(&self.classical.mass, bits));
        if let Some(sign) = mass.sign() {
            self.mass_sign.get_or_init(|| Some(sign));
        }
        mass
    }

    fn place(&self, row: usize) -> usize {
        if self.is_mirrored { self.n - 1 - row } else { row }
    }

    fn free_places(&self) -> Range<usize> {
        usize::from(self.ends.left)..self.n - usize::from(self.ends.right)
    }

    /// The free nodes among these places, counted from the first free node.
    fn free_indices(&self, places: &Range<usize>) -> Range<usize> {
        let free = self.free_places();
        let index = |place: usize| place.clamp(free.start, free.end) - free.start;
        index(places.start)..index(places.end)
    }

    /// The places to march over for `rows`: for a symmetric rule, in the upper half only.
    pub fn places(&self, rows: &Range<usize>) -> Range<usize> {
        let reflected = self.n - rows.end..self.n - rows.start;
        if self.is_symmetric {
            rows.start.max(reflected.start).max(self.n / 2)..rows.end.max(reflected.end)
        } else if self.is_mirrored {
            reflected
        } else {
            rows.clone()
        }
    }

    /// `None` if an irrational exponent could not be enclosed well enough.
    pub fn pass(&self, attempt: Attempt) -> Option<Pass<'_>> {
        let bits = attempt.working(MAP_GUARD_BITS);
        let nearby = match self.family.clone() {
            Some(family) => Nearby { family, error: Magnitude::ZERO },
            None => Nearby::new(&self.classical.family, self.n, bits)?,
        };
        let Classical { shift, scale, .. } = self.classical;
        let is_plain = shift.is_zero() && *scale == 1.into();
        let map =
            (!is_plain).then(|| (evaluate::constant(shift, bits), evaluate::constant(scale, bits)));
        let mass = match self.normalize {
            true => Ball::one(bits),
            false => self.mass(attempt.working(MASS_GUARD_BITS)),
        };
        let free_mass = &mass * &Ball::with_val(bits, self.ends.mass_ratio(&nearby.family));
        Some(Pass { march: self, target: attempt.target, bits, nearby, map, mass, free_mass })
    }

    /// The entry as a rational, where a closed form shows it to be one.
    pub fn known(&self, row: usize, role: Role) -> Option<Rational> {
        let (place, free) = (self.place(row), self.free_places());
        let end = (!free.contains(&place)).then_some(place >= free.end);
        let chebyshev = || {
            closed_forms::chebyshev(self.family.as_ref()?, self.ends, free.len(), free.end - place)
        };
        if role == Role::Node {
            let t = match end {
                Some(true) => 1.into(),
                Some(false) => match self.classical.family {
                    symbolic::Family::Jacobi { .. } => (-1).into(),
                    _ => Rational::new(),
                },
                None if self.is_symmetric && 2 * place + 1 == self.n => Rational::new(),
                None => chebyshev()?.node?,
            };
            return rational_value(
                &(&self.classical.shift + &(&self.classical.scale * &evaluate::to_exact(&t))),
            );
        }
        let share = match end {
            Some(right) => {
                self.ends.weight(self.family.as_ref()?, free.len(), right).to_rational()?
            }
            None => chebyshev()?.weight?,
        };
        if self.normalize {
            Some(share)
        } else {
            Some(share * rational_value(&self.classical.mass)?)
        }
    }
}

impl Pass<'_> {
    /// Encloses the rows at `places`, and with `reflect` their mirror images in a symmetric rule. A
    /// row that the march could not prove is left out.
    pub fn run(&self, places: Range<usize>, reflect: bool, emit: &mut dyn FnMut(usize, Row)) {
        let (March { ends, n, .. }, Nearby { family, error }) = (self.march, &self.nearby);
        let mut deliver = |place: usize, t: Ball, weight: Ball| {
            let more = weight.abs_upper() * *error;
            let weight = weight.widened(more);
            let row = |t: Ball, weight: Ball| {
                let node = match &self.map {
                    Some((shift, scale)) => t * scale + shift,
                    None => t,
                };
                Row { node: node.into(), weight: weight.into(), embedded: None }
            };
            if reflect && self.march.is_symmetric && 2 * place + 1 != *n {
                emit(n - 1 - place, row(-&t, weight.clone()));
            }
            emit(self.march.place(place), row(t, weight));
        };
        let (free, bits) = (self.march.free_places(), self.bits);
        for (place, right) in [(0, false), (n - 1, true)] {
            if places.contains(&place) && [ends.left, ends.right][usize::from(right)] {
                let weight = ends.weight(family, free.len(), right).enclose(bits) * &self.mass;
                deliver(place, Ball::with_val(bits, closed_forms::end_node(family, right)), weight);
            }
        }
        let indices = self.march.free_indices(&places);
        if indices.is_empty() {
            return;
        }
        let mut on_root = |index: usize, t: Ball, mut weight: Ball| {
            let place = index + free.start;
            let is_centre = self.march.is_symmetric && 2 * place + 1 == *n;
            let t = if is_centre { Ball::zero(bits) } else { t.widened(*error) };
            weight *= &self.free_mass;
            ends.divide_by_factors(family, &t, &mut weight);
            deliver(place, t, weight);
        };
        // A failed heuristic leaves rows missing, which the next attempt asks for again.
        let _ = march::enclose(&ends.raise(family), free.len(), indices, self.target, &mut on_root);
    }
}
