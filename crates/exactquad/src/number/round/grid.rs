//! Finds the floating-point number nearest to every point of a ball, in any radix.

use std::cmp::Ordering;

use exactquad_eigen::{Ball, Magnitude};
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use super::powers::Powers;

/// Compares the true value with a rational, where exact knowledge allows.
pub(super) type Compare<'a> = &'a dyn Fn(&Rational) -> Option<Ordering>;

/// A tie further than this many places from the point is not written out as a rational.
const FURTHEST_TIE: u64 = 1 << 22;

/// `count * radix^place`.
#[derive(Clone, Debug)]
pub(super) struct Multiple {
    pub count: Integer,
    pub place: i64,
}

/// The numbers of `digits` digits whose last place is at least `least_place`.
pub(super) struct Grid {
    radix: u32,
    digits: u32,
    least_place: i64,
    /// `radix^(digits-1)` and `radix^digits`.
    least_count: Integer,
    count_limit: Integer,
    powers: Powers,
}

impl Grid {
    pub fn new(radix: u32, digits: u32, least_place: i64) -> Self {
        let least_count = Integer::from(radix).pow(digits - 1);
        let count_limit = least_count.clone() * radix;
        Self { radix, digits, least_place, least_count, count_limit, powers: Powers::new(radix) }
    }

    pub fn is_subnormal(&self, multiple: &Multiple) -> bool {
        multiple.count.cmp_abs(&self.least_count) == Ordering::Less
    }

    /// The ball in units of `radix^place`.
    fn in_units(&mut self, ball: &Ball, place: i64) -> Ball {
        self.powers.scale(ball, -place, ball.precision().max(self.count_limit.significant_bits()))
    }

    /// The integer nearest to every point of `units`, or to the true value if it is next to a tie
    /// that `compare` can decide.
    fn nearest_count(&self, units: &Ball, place: i64, compare: Compare) -> Option<Integer> {
        let count = units.mid().to_integer()?;
        let offset = Ball::with_val(64, units.mid() - &count).widened(units.radius());
        if offset.abs_upper() < Magnitude::pow2(-1) {
            return Some(count);
        }
        if units.radius() > Magnitude::pow2(-3) {
            return None;
        }
        // The true value is within 5/8 of `count`, so only the tie on the midpoint's side matters.
        let below = if *offset.mid() < 0 { count - 1 } else { count };
        let tie = Rational::from((1, 2)) + &below;
        let beyond_tie = Ball::with_val(64, units.mid() - &tie).widened(units.radius());
        let side = beyond_tie.sign().or_else(|| {
            let is_near = place.unsigned_abs() <= FURTHEST_TIE;
            is_near.then(|| compare(&(tie * Rational::from(self.radix).pow(place as i32))))?
        });
        let rounds_up = match side? {
            Ordering::Equal => below.is_odd(),
            side => side == Ordering::Greater,
        };
        Some(below + u32::from(rounds_up))
    }

    /// The nearest multiple of `radix^place`.
    pub fn at_place(&mut self, ball: &Ball, place: i64, compare: Compare) -> Option<Multiple> {
        let units = self.in_units(ball, place);
        let count = units.is_finite().then(|| self.nearest_count(&units, place, compare))??;
        Some(Multiple { count, place })
    }

    /// The nearest number of the grid; `Some(None)` if the value is proved to be zero.
    pub fn nearest(&mut self, ball: &Ball, compare: Compare) -> Option<Option<Multiple>> {
        if ball.may_be_zero() {
            return is_zero(ball, compare).then_some(None);
        }
        let (units, place) = self.find_place(ball)?;
        let mut count = self.nearest_count(&units, place, compare)?;
        match count.cmp_abs(&self.count_limit) {
            Ordering::Greater => return None,
            // Beyond radix^digits the grid is coarser, so this is the nearest there too.
            Ordering::Equal => {
                count /= self.radix;
                return Some(Some(Multiple { count, place: place + 1 }));
            }
            Ordering::Less => {}
        }
        if place > self.least_place && count.cmp_abs(&self.least_count) != Ordering::Greater {
            // Below radix^(digits-1) the grid is finer, and its first tie is 1/(2 radix) >= 1/20 down.
            let excess = Ball::with_val(64, &*units.mid().as_abs() - &self.least_count);
            if !(excess.widened(units.radius()) + &Ball::with_val(64, 1.0 / 32.0)).is_positive() {
                return None;
            }
        }
        Some(Some(Multiple { count, place }))
    }

    /// A guess of the last place; [`nearest`](Self::nearest) proves it.
    fn find_place(&mut self, ball: &Ball) -> Option<(Ball, i64)> {
        let logarithm = Magnitude::from_float(ball.mid()).log2() / f64::from(self.radix).log2();
        let mut place =
            (logarithm.floor() as i64 + 1 - i64::from(self.digits)).max(self.least_place);
        loop {
            let units = self.in_units(ball, place);
            if !units.is_finite() {
                return None;
            }
            let excess = |bound: &Integer| Float::with_val(24, &*units.mid().as_abs() - bound);
            // The margins differ so that a step is never followed by a step back.
            if excess(&self.count_limit) > 0.25 {
                place += 1;
            } else if place > self.least_place && excess(&self.least_count) < -0.01 {
                place -= 1;
            } else {
                return Some((units, place));
            }
        }
    }

    /// Both parts of a complex value at the last place of the larger, and which that is.
    pub fn nearest_pair(
        &mut self,
        parts: [(&Ball, Compare); 2],
    ) -> Option<([Option<Multiple>; 2], usize)> {
        if parts.iter().all(|(ball, _)| ball.may_be_zero()) {
            return parts
                .iter()
                .all(|(ball, compare)| is_zero(ball, compare))
                .then_some(([None, None], 0));
        }
        let first = usize::from(parts[1].0.abs_lower() > parts[0].0.abs_lower());
        for larger in [first, 1 - first] {
            let ((ball, compare), (other, compare_other)) = (parts[larger], parts[1 - larger]);
            let leading = self.nearest(ball, compare)??;
            let trailing = self.at_place(other, leading.place, compare_other)?;
            // Then the other part's own last place is no higher, even if it is the larger.
            if trailing.count.cmp_abs(&self.count_limit) == Ordering::Less {
                let mut multiples = [Some(leading), Some(trailing)];
                multiples.swap(0, larger);
                return Some((multiples, larger));
            }
        }
        None
    }
}

fn is_zero(ball: &Ball, compare: Compare) -> bool {
    ball.is_zero() || (ball.is_finite() && compare(&Rational::new()) == Some(Ordering::Equal))
}
