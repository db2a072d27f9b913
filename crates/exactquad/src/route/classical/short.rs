//! The rows of a classical rule in short balls, for binary types and few digits.

use std::ops::Range;

use exactquad_eigen::march::{self, ShortBall};

use super::{March, Pass};
use crate::base::precision::Attempt;

/// With these bits and log2(n) more, about one table in a hundred has a row in doubt.
const SPARE_BITS: u32 = 6;
/// With their guard bits, constants of this many fill a short ball.
const MOST_BITS: u32 = 128;

/// What to ask of the short march, for `n` rows that are to be rounded to `goal` bits.
pub(crate) fn short_bits(goal: u32, n: usize) -> u32 {
    goal.saturating_add(n.ilog2() + SPARE_BITS)
}

/// The constants of a [`Pass`] as short balls.
pub(crate) struct ShortPass<'a> {
    pass: Pass<'a>,
    bits: u32,
    map: Option<[ShortBall; 2]>,
    free_mass: ShortBall,
}

impl March<'_> {
    /// For values that are to be rounded to `goal` bits. `None` if short balls cannot serve.
    pub fn short_pass(&self, goal: u32) -> Option<ShortPass<'_>> {
        let bits = short_bits(goal, self.n);
        (bits <= MOST_BITS).then_some(())?;
        let pass = self.pass(Attempt { target: bits, round: 0 })?;
        let map = match &pass.map {
            Some((shift, scale)) => Some([ShortBall::new(shift)?, ShortBall::new(scale)?]),
            None => None,
        };
        Some(ShortPass { free_mass: ShortBall::new(&pass.free_mass)?, pass, bits, map })
    }
}

impl ShortPass<'_> {
    /// Like [`Pass::run`], with a node and a weight for each row. It leaves out the fixed ends, and
    /// whatever else the short march does not deliver.
    pub fn run(
        &self,
        places: Range<usize>,
        reflect: bool,
        mut emit: impl FnMut(usize, ShortBall, ShortBall),
    ) {
        let (route, nearby) = (self.pass.march, &self.pass.nearby);
        let March { ends, n, is_symmetric, .. } = *route;
        let (free, one) = (route.free_places(), ShortBall::exact(1, 0));
        let left_end =
            ShortBall::exact(super::closed_forms::end_node(&nearby.family, false).into(), 0);
        // A normal `f64` holds a magnitude exactly.
        let error = (!nearby.error.is_zero()).then(|| nearby.error.to_float().to_f64().max(1e-100));
        let mut on_root = |index: usize, mut t: ShortBall, mut weight: ShortBall| {
            let place = index + free.start;
            let is_centre = is_symmetric && 2 * place + 1 == n;
            if let Some(error) = error {
                (t, weight) = (t.widened(error, 0), weight.widened_by_share(error));
            }
            let t = if is_centre { ShortBall::ZERO } else { t };
            weight = weight * self.free_mass;
            for distance in [ends.left.then(|| t - left_end), ends.right.then(|| one - t)] {
                weight = distance.map_or(weight, |distance| weight * distance.recip());
            }
            let node = |t: ShortBall| match self.map {
                Some([shift, _]) if is_centre => shift,
                Some([shift, scale]) => shift + scale * t,
                None => t,
            };
            if reflect && is_symmetric && !is_centre {
                emit(n - 1 - place, node(-t), weight);
            }
            emit(route.place(place), node(t), weight);
        };
        let (family, indices) = (ends.raise(&nearby.family), route.free_indices(&places));
        // The long march meets the same error, if there is one.
        let _ = march::enclose_short(&family, free.len(), indices, self.bits, &mut on_root);
    }
}

#[cfg(test)]
mod tests;
