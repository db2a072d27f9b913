//! The short march: the march for up to about 30 digits, on the stack and with no call into GMP.
//!
//! Each Taylor step ends at the guess of the next root, or of the one after it. The start, the
//! predictors and all the inequalities are those of the long march.

mod full_series;
mod local;
mod pair;
mod root;
mod series;
mod terms;
#[cfg(test)]
mod tests;

pub(super) use self::full_series::all_roots;
use self::local::{ShortEquation, ShortLocal};
pub(super) use self::series::Series;
use super::bound::{Bound, Double};
use super::comparison::Site;
use super::constant::Constant;
use super::equation::Equation;
use super::extrapolation::Differences;
use super::plan::ShortPlan;
use super::propagation::RelativeError;
use super::start;
use crate::interrupt;
use crate::limbs::{ShortBall, Triple, power_of_two};

/// The largest `α, β, γ, δ, ζ` of a step. They let most steps span the gap between two roots, and
/// keep the series within its limits.
const STEP_RATES: [f64; 5] = [9.0, 0.4, 21.0, 0.25, 0.05];
/// A root is usually one or two steps away. The limit only bounds the time.
const MOST_STEPS: usize = 1000;
/// Each try doubles the correct bits of a guess.
const MOST_TRIES: usize = 4;

/// A jet as in the long march, whose midpoint defines the followed solution `v`.
#[derive(Clone, Copy)]
struct State {
    local: ShortLocal,
    value: Triple,
    slope: Triple,
    exponent: i64,
    /// About the value and the slope: within a relative `2^-52`.
    estimates: [f64; 2],
    propagated: RelativeError<Double>,
    /// At most `4P`.
    least_potential: Double,
    /// Holds within `ℓ/64` of the point.
    site: Site<Double>,
}

/// What the series of a step of length `h` was made of.
struct Step {
    inverse_length: ShortBall,
    /// `h^2 / σ`
    square_over_sigma: ShortBall,
    rates: [Triple; 5],
    /// Of the series and its slope, all along the step.
    error: f64,
}

/// Delivers the roots in order. It must not be asked again after a failure.
pub(super) struct ShortRun<'a> {
    equation: &'a Equation,
    short: ShortEquation,
    plan: ShortPlan,
    row: usize,
    state: State,
    /// A point with `row` roots below it.
    mark: (i128, Site<Double>),
    guess: Option<i128>,
    /// The first row for which to try a step over two gaps.
    pairs_from: usize,
    differences: Differences,
    series: Series,
    /// `C`
    constant: ShortBall,
}

impl<'a> ShortRun<'a> {
    pub fn new(equation: &'a Equation, plan: ShortPlan, row: usize) -> Option<Self> {
        let short = ShortEquation::new(equation)?;
        let (start, mut jet) = start::with_jet(equation, row, plan.direct_precision)?;
        let places = usize::try_from(short.scale - start.point.scale).ok()?;
        let local = short.at((start.point.mantissa << places).to_i128()?)?;
        jet.change_unit(local.unit);
        jet.round(plan.precision);
        let (value, slope) = (Triple::new(&jet.value)?, Triple::new(&jet.slope)?);
        let estimates = [value.to_f64(), slope.to_f64()];
        let error = Double(jet.error.to_float().to_f64());
        let (norm, least_potential) = short.energy_norm(&local)?;
        let site = short.site(&local);
        let propagated = RelativeError::new(norm, error, size(estimates));

        let Constant { mantissa, exponent } = Constant::new(equation, plan.precision);
        let constant = mantissa / &crate::Ball::with_val(Triple::BITS as u32, &equation.q);
        // The centre of an odd rule is a root itself.
        let guess = (value == Triple::ZERO).then_some(local.point);
        Some(Self {
            equation,
            plan,
            row,
            mark: (local.point, site),
            state: State {
                local,
                value,
                slope,
                exponent: jet.exponent,
                estimates,
                propagated,
                least_potential,
                site,
            },
            short,
            guess,
            pairs_from: if plan.in_pairs { row } else { usize::MAX },
            differences: Differences::default(),
            series: Series::default(),
            constant: ShortBall::new(&constant)?.mul_pow2(exponent),
        })
    }

    /// The next node and its weight.
    pub fn next_root(&mut self) -> Option<[ShortBall; 2]> {
        interrupt::checkpoint();
        let known = self.guess.take();
        if let Some(root) = known.and_then(|guess| self.try_pair(guess)) {
            return Some(root);
        }
        let (State { local, estimates, .. }, rises) =
            (&self.state, self.equation.rises_at(self.row));
        let mut guess = known.or_else(|| root::predict(&self.short, local, *estimates, rises))?;
        for tries in 1..=MOST_TRIES {
            let moved = self.approach(guess)?;
            let state = moved.as_ref().unwrap_or(&self.state);
            let newton = state.estimates[0] / state.estimates[1];
            guess = guess.checked_sub(self.short.on_grid(newton, state.local.unit)?)?;
            // A short step from the new point would lose the slope, so the last one is redone.
            if newton.abs() <= power_of_two(-self.plan.closeness) || tries == MOST_TRIES {
                if let Some(state) = moved {
                    self.state = state;
                }
                break;
            }
        }
        let root = self.certify()?;
        let State { local, estimates: [_, slope], site, .. } = &self.state;
        self.pass_root(local.point, local.unit, *site, *slope > 0.0)?;
        self.guess = self.differences.extrapolate(guess, self.tolerance());
        Some(root)
    }

    /// How near a guess should be, in steps of the grid.
    #[inline(always)]
    fn tolerance(&self) -> u128 {
        1 << (self.short.scale + self.state.local.unit - self.plan.closeness - 1).clamp(0, 126)
    }

    /// The state at `goal`, unless that is where the march stands. All steps but the last are kept.
    #[inline(always)]
    fn approach(&mut self, goal: i128) -> Option<Option<State>> {
        for _ in 0..MOST_STEPS {
            let gap = goal.checked_sub(self.state.local.point).filter(|&gap| gap >= 0)?;
            if gap == 0 {
                return Some(None);
            }
            let square = self.squared_steps(gap, STEP_RATES);
            let is_last = square <= 1.0;
            let gap = if is_last { gap } else { gap / (i128::from(square.sqrt() as u32) + 1) };
            let (state, _) = self.step(gap)?;
            if is_last {
                return Some(Some(state));
            }
            self.state = state;
        }
        None
    }

    /// About the square of the number of steps that span `gap` with at most these rates.
    #[inline(always)]
    fn squared_steps(&self, gap: i128, largest: [f64; 5]) -> f64 {
        let local = &self.state.local;
        let rates = self.short.estimated_rates(local);
        let length = self.short.distance(gap).scaled(-local.unit).0;
        let [tau, sigma_slope, lambda, tau_slope, curvature] = largest;
        let first = (rates.tau.abs() / tau).max(rates.sigma_slope.abs() / sigma_slope);
        let second = (rates.lambda / lambda)
            .max(-rates.tau_slope / tau_slope)
            .max(-rates.sigma_curvature / curvature);
        (first * first).max(second) * length * length
    }

    /// One Taylor step of `gap` places of the grid.
    #[inline(never)]
    fn step(&mut self, gap: i128) -> Option<(State, Step)> {
        let (short, old) = (&self.short, &self.state);
        let local = short.at(old.local.point + gap)?;
        let length = ShortBall::exact(gap, -short.scale);
        let (inverse_length, over_sigma) = (length.recip(), length * old.local.inverse);
        let (ratio, square_over_sigma) = (inverse_length.mul_pow2(local.unit), length * over_sigma);
        let first_term = series::scale(old.slope, length.mul_pow2(-old.local.unit))?;
        let rates = short.rates(&old.local, [over_sigma, square_over_sigma])?;
        let ([value, slope], error) = self.series.sum(rates, old.value, first_term)?;
        let rates = std::array::from_fn(|index| rates[index].0);
        let step = Step { inverse_length, square_over_sigma, rates, error };

        // From the slope in t to that in units of ℓ, whose error scales with it.
        let (slope, rounding) = series::scale(slope, ratio)?;
        let error = Double(error) * Double(ratio.upper()).larger(Double(1.0)) + rounding;
        let places = value.spare_bits().min(slope.spare_bits());
        let places = places + self.plan.precision + 1 - Triple::BITS;
        let (value, slope) = (value.shifted(places), slope.shifted(places));
        // A floor errs by less than 1.
        let error = error.scaled(places) + Double(1.0);

        let estimates = [value.to_f64(), slope.to_f64()];
        let ((norm, least_potential), gap) = (short.energy_norm(&local)?, Double(length.upper()));
        let carried = old.propagated.carried(short.concavity, norm, gap);
        let propagated = carried.rebased(error, size(estimates));
        let (exponent, site) = (old.exponent - places, short.site(&local));
        Some((
            State { local, value, slope, exponent, estimates, propagated, least_potential, site },
            step,
        ))
    }

    #[inline(always)]
    fn certify(&self) -> Option<[ShortBall; 2]> {
        let State { local, value, slope, estimates, exponent, propagated, .. } = &self.state;
        let error = propagated.of_jet(Double::above(estimates[0].abs().max(estimates[1].abs())));
        let (jet, constant) =
            (([*value, *slope], *estimates), self.constant.mul_pow2(-2 * exponent));
        root::newton_step(&self.short, local, jet, error, constant)
    }

    /// Proves that the root certified at `point` is the one in `row`, and only then moves the mark
    /// `ℓ/64` above that point. The `site` must hold there.
    #[inline(always)]
    fn pass_root(&mut self, point: i128, unit: i64, site: Site<Double>, rises: bool) -> Option<()> {
        let (old_point, old_site) = self.mark;
        // From 2 places on, the mark is past the root even if the point was floored.
        let places =
            Some(self.short.scale + unit - 6).filter(|places| (2..125).contains(places))?;
        let point = point + (1 << places);
        let gap = point.checked_sub(old_point).filter(|gap| (1..1 << 126).contains(gap))?;
        let is_next =
            old_site.has_at_most_two_roots(site, self.short.concavity, self.short.distance(gap))
                && rises == self.equation.rises_at(self.row);
        is_next.then(|| (self.mark, self.row) = ((point, site), self.row + 1))
    }
}

/// At most the larger part of a jet.
#[inline(always)]
fn size([value, slope]: [f64; 2]) -> Double {
    Double::below(value.abs().max(slope.abs()))
}

/// Exactly `x = count 2^exponent`, with `|count| < 2^53`. `None` unless `x` is 0 or of moderate size.
#[inline(always)]
fn split(x: f64) -> Option<(i64, i64)> {
    let exponent = (x.abs().to_bits() >> 52) as i64 - 1022 - i64::from(f64::MANTISSA_DIGITS);
    match exponent {
        _ if x == 0.0 => Some((0, -1000)),
        // There 2^-exponent is normal. Infinity and NaN have the exponent 972, and must stay out.
        -1000..=900 => Some(((x * power_of_two(-exponent)) as i64, exponent)),
        _ => None,
    }
}
