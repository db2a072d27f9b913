//! Sturm's comparison theorem (1836) proves that each root is the next one.

use std::mem::swap;

use rug::Integer;

use super::bound::Bound;
use super::equation::Equation;
use super::local::LocalEquation;
use super::point::Point;
use crate::Magnitude;
use crate::limbs::{lower, upper};

/// Below `16 π^2`.
const TWO_GAPS_SQUARED: u32 = 157;

/// What the comparison needs to know of a point, for one positive `q`.
#[derive(Clone, Copy)]
pub(super) struct Site<B> {
    /// At most `q σ`.
    pub sigma: B,
    /// At least `4q^2 P`.
    pub potential: B,
}

impl<B: Bound> Site<B> {
    /// True only if at most two roots lie between two points that are at most `gap` apart.
    #[inline(always)]
    pub fn has_at_most_two_roots(self, other: Self, concavity: B, gap: B) -> bool {
        // ∫ dx/σ <= gap / sqrt(σ_1 σ_2), and three roots span at least 2π / sqrt(max P) of that.
        peak(concavity, self.potential, other.potential, gap) * gap * gap
            < B::exact(TWO_GAPS_SQUARED).mul_down(other.sigma).mul_down(self.sigma)
    }
}

/// A point with a known number of roots below it.
pub(super) struct SturmComparison {
    roots_below: usize,
    point: Point,
    site: Site<Magnitude>,
    next: LocalEquation,
    scratch: Integer,
}

impl SturmComparison {
    pub fn new(equation: &Equation, local: &LocalEquation, roots_below: usize) -> Self {
        let mut scratch = Integer::new();
        let site = measure(equation, local, &mut scratch);
        let point = local.point.clone();
        Self { roots_below, point, site, next: LocalEquation::default(), scratch }
    }

    /// Moves just past the root certified at `local`, and returns its row. `None` unless that is
    /// proved to be the first root above the old point.
    pub fn advance(
        &mut self,
        equation: &Equation,
        local: &LocalEquation,
        rises: bool,
    ) -> Option<usize> {
        // Between ℓ/128 and ℓ/32 above the point: past the root, and short of any other.
        let scale = 6 - local.unit;
        self.next.point.assign(&local.point);
        self.next.point.round_down(scale);
        rug::Assign::assign(&mut self.scratch, 1);
        self.next.point.mantissa += u32::from(scale >= 0);
        self.next.point.add(&mut self.scratch, scale);
        self.next.update(equation)?;
        let site = measure(equation, &self.next, &mut self.scratch);

        let gap_scale = self.next.point.minus(&self.point, &mut self.scratch);
        let gap = upper(&self.scratch).mul_pow2(-gap_scale);
        // Then the root is the next one or a neighbour, whose slope has the other sign.
        let at_most_two = self.site.has_at_most_two_roots(site, equation.concavity, gap);
        let row = self.roots_below;
        if !(self.scratch.is_positive() && at_most_two && rises == equation.rises_at(row)) {
            return None;
        }
        swap(&mut self.point, &mut self.next.point);
        (self.roots_below, self.site) = (row + 1, site);
        Some(row)
    }
}

fn measure(equation: &Equation, local: &LocalEquation, scratch: &mut Integer) -> Site<Magnitude> {
    local.potential(equation, scratch);
    let potential = if scratch.is_positive() { upper(scratch) } else { Magnitude::ZERO };
    let places = -2 * local.point.scale;
    Site { sigma: lower(&local.sigma).mul_pow2(places), potential: potential.mul_pow2(places) }
}

/// At least `4q^2 P` between two points, from such bounds at both and on their distance.
#[inline(always)]
pub(super) fn peak<B: Bound>(concavity: B, one: B, other: B, gap: B) -> B {
    // A parabola exceeds its chord by at most |P''/2| gap^2 / 4.
    one.larger(other) + (concavity * gap * gap).scaled(-2)
}
