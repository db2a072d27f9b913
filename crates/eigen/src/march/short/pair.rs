//! One step over two gaps, whose series also gives the root in its middle. That root needs no new
//! local equation and fewer bits than the march carries, so it costs far less than a step.

use super::terms::{Kept, RATE_BITS};
use super::{STEP_RATES, ShortRun, State, Step, split};
use crate::limbs::{ShortBall, Triple, power_of_two};
use crate::march::bound::{Bound, Double};
use crate::march::certify::NewtonBounds;
use crate::march::comparison::{Site, peak};
use crate::march::propagation::EnergyNorm;

/// The largest `γ` of such a step. The digits of a factor hold 62.
const LARGEST_LAMBDA: f64 = 56.0;
/// Bounds that hold over the whole step are good enough while `σ` and `P` vary by less than this.
const MOST_VARIATION: f64 = 1.25;
/// Allows for the rise of the terms above the jet.
const RISE_BITS: i64 = 12;
/// Rows to go singly after a pair that was of no use.
const PAUSE: usize = 32;

/// A root, and what the Sturm comparison needs of it.
struct Middle {
    root: [ShortBall; 2],
    /// Less than a place of the grid below the point of its jet.
    point: i128,
    /// About the root.
    estimate: i128,
    unit: i64,
    site: Site<Double>,
    rises: bool,
}

impl ShortRun<'_> {
    /// Steps to the root after the next, and delivers the next. `None` changes nothing that counts.
    #[inline]
    pub(super) fn try_pair(&mut self, guess: i128) -> Option<[ShortBall; 2]> {
        if self.row < self.pairs_from || self.row + 1 >= self.equation.n {
            return None;
        }
        let origin = self.state.local.point;
        let goal = self.differences.guess_after_next()?;
        (origin < guess && guess < goal).then_some(())?;
        let gap = goal.checked_sub(origin)?;
        let [tau, sigma_slope, _, tau_slope, curvature] = STEP_RATES;
        let largest = [tau, sigma_slope, LARGEST_LAMBDA, tau_slope, curvature];
        (self.squared_steps(gap, largest) <= 1.0).then_some(())?;

        self.pairs_from = self.row + PAUSE;
        let (end, step) = self.step(gap)?;
        let [value, slope] = end.estimates;
        ((value / slope).abs() <= power_of_two(-self.plan.closeness)).then_some(())?;
        let middle = self.middle(&end, &step, guess - origin)?;
        self.pass_root(middle.point, middle.unit, middle.site, middle.rises)?;
        self.differences.extrapolate(middle.estimate, self.tolerance());
        (self.state, self.guess, self.pairs_from) = (end, Some(goal), self.row + 1);
        Some(middle.root)
    }

    /// Whether the last root was the middle one of a pair.
    #[cfg(test)]
    pub fn is_ahead(&self) -> bool {
        self.guess == Some(self.state.local.point)
    }

    /// Certifies the root near `offset` places into the step.
    #[inline(always)]
    fn middle(&self, end: &State, step: &Step, offset: i128) -> Option<Middle> {
        let (short, origin) = (&self.short, &self.state);
        let gap = end.local.point - origin.local.point;
        let length = short.distance(gap);
        let t = ((short.distance(offset).0 / length.0 * power_of_two(63)) as i64 as u64) << 1;
        let dropped = (self.plan.precision + RISE_BITS - Kept::ROOM).max(0);
        let ([value, slope], rounding) = self.series.kept.evaluate(t, dropped)?;
        let (slope_ball, slope) = (ShortBall::exact(slope, 0), Triple::from_i128(slope).to_f64());
        let value = Triple::from_i128(value).to_f64();

        // Each rate is largest at an end of the step, and σ and P, being concave, are least there.
        let unit = origin.local.unit.min(end.local.unit);
        let [one, other] = [origin.site, end.site];
        let least = |a: Double, b: Double| if a <= b { a } else { b };
        let site = Site {
            sigma: least(one.sigma, other.sigma),
            potential: peak(short.concavity, one.potential, other.potential, length),
        };
        let least_potential = least(origin.least_potential, end.least_potential);
        let sigmas = [origin.local.sigma.upper(), end.local.sigma.upper()];
        let sigma = peak(short.curvature, Double(sigmas[0]), Double(sigmas[1]), length);
        let is_even = site.potential.0 <= MOST_VARIATION * least_potential.0
            && sigma.0 <= MOST_VARIATION * site.sigma.0;
        is_even.then_some(())?;
        let norm = EnergyNorm::new([least_potential, site.potential], sigma, unit);
        let propagated = origin.propagated.carried(short.concavity, norm, length);

        // The jet is the value and ℓ/h times the slope in t, where ℓ <= h.
        let ratio = step.inverse_length.mul_pow2(unit);
        (ratio.upper() <= 1.0).then_some(())?;
        let error = Double(step.error).scaled(-dropped) + Double(rounding);
        let value_size = Double::above(value.abs());
        let size = value_size.larger(Double::above(slope.abs()) * Double(ratio.upper()));
        let error = error + propagated.of_jet(size + error);
        let slope_size = Double::below(slope.abs()).mul_down(Double(ratio.lower()));
        let bounds = NewtonBounds::new(value_size, slope_size, error)?;
        // In units of h and of ℓ, within a relative 2^-50 and 2^-48.
        let newton = value / slope;
        let in_units = newton / ratio.estimate();
        (in_units.abs() <= power_of_two(-self.plan.closeness)).then_some(())?;

        // Two floors to the grid each lose less than a place.
        let point = origin.local.point + Triple::from_i128(gap).times_integer(t).high;
        let estimate = point.checked_sub(short.on_grid(in_units, unit)?)?;
        let radius = bounds.node()
            + Double(in_units.abs()).scaled(-48)
            + Double::exact(2).scaled(-short.scale - unit);
        let node = ShortBall::exact(estimate, -short.scale).widened(radius.0, unit);

        // Over σ(0) / h^2, the weight's divisor is (1 + βt + ζt^2 + m v/v') v'^2.
        let [alpha, beta, _, delta, zeta] = step.rates;
        let times_t = |x: Triple| x.times(Triple { high: i128::from(t) << 63, low: 0 }).raised(1);
        let one = Triple { high: 1 << (128 - RATE_BITS), low: 0 };
        let share = one.plus(times_t(beta.plus(times_t(zeta))));
        // m = 2α - β + 2 (δ - ζ) t is below 128, so m v/v' errs by less than 2^-41 v/v'.
        let real = |x: Triple| x.top() as f64 * power_of_two(i64::from(RATE_BITS) - 64);
        let fraction = (t >> 1) as i64 as f64 * power_of_two(-63);
        let mixed = 2.0 * (real(alpha) + (real(delta) - real(zeta)) * fraction) - real(beta);
        // Two rates, two products and a floor err by far less than 2^-159.
        let error = Double(newton.abs()) + Double(power_of_two(-118));
        let (scale, (count, place)) = (Triple::BITS - i64::from(RATE_BITS), split(mixed * newton)?);
        let share = share.plus(Triple::from_i128(count.into()).shifted(place + scale));
        let share = ShortBall::from_triple(share).mul_pow2(-scale).widened(error.0, -41);
        let divisor = share * slope_ball * slope_ball;
        let weight = (self.constant * step.square_over_sigma * divisor.recip())
            .mul_pow2(-2 * (origin.exponent + dropped));

        Some(Middle {
            root: [node, weight.widened_by_share(bounds.weight().0)],
            point,
            estimate,
            unit,
            site,
            rises: slope > 0.0,
        })
    }
}
