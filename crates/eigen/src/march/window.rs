//! The march's Taylor step: one series at a short centre serves several roots, and then starts the
//! next series. Its error is bounded by a majorant recurrence.

use rug::{Assign, Integer};

use super::equation::Equation;
use super::jet::Jet;
use super::local::{LocalEquation, Rates};
use super::point::Point;
use super::propagation::PropagatedError;
use crate::Magnitude;
use crate::limbs::{FixedPolynomial, NEGLIGIBLE, Recurrence, bit_length, lower, quotient, shift};

/// A place in the window has this many bits: a few more than the predictor gets right.
const PLACE_BITS: i64 = 56;
/// A window spans at most this share of the way to a singular point.
const SINGULAR_SHARE: f64 = 0.6;
/// Covers the rounding of the few `f64` operations in one step of an error bound.
const ROUND_UP: f64 = 1.0 + 1.0 / (1u64 << 40) as f64;
/// Covers the underflow of a rate.
const TINY: f64 = 1e-100;
/// With larger rates, the terms would rise for too long before they contract.
const LARGEST_RATE: f64 = 1e6;
/// The factors of the recurrence tend to `|β| + |ζ|`, which must leave room below 3/4.
const LARGEST_LIMIT_RATIO: f64 = 0.7;

/// The series `Σ u_k t^k` of the followed solution at `centre + t length`, for `t` in `[0, 1]`.
pub(super) struct Window {
    centre: LocalEquation,
    /// On the centre's grid.
    length: Integer,
    end: Point,
    /// The jet whose midpoint defines the followed solution.
    origin: Jet,
    propagated: PropagatedError,
    recurrence: Recurrence<Integer>,
    /// `u_0`, `u_1`, and storage for more.
    terms: Vec<Integer>,
    polynomial: FixedPolynomial,
    /// Bounds the error of the series and of its derivative in `t`, evaluation included.
    error: Magnitude,
    precision: i64,
    /// The natural logarithm of the cancellation that a window may have.
    span: f64,
    scratch: [Integer; 2],
}

impl Window {
    /// The first window, from a jet of `y`. `None` where the potential is not positive.
    pub fn new(
        equation: &Equation,
        centre: LocalEquation,
        mut origin: Jet,
        precision: i64,
        span: f64,
    ) -> Option<Self> {
        origin.round(precision);
        let mut window = Self {
            propagated: PropagatedError::new(equation, &centre, &origin)?,
            centre,
            length: Integer::new(),
            end: Point::default(),
            origin,
            terms: vec![Integer::new(); 2],
            recurrence: Recurrence::default(),
            polynomial: FixedPolynomial::default(),
            error: Magnitude::INFINITY,
            precision,
            span,
            scratch: Default::default(),
        };
        window.expand(equation)?;
        Some(window)
    }

    /// Marches on to `local.point`, moves that point a little, and sets the jet of `y` there.
    pub fn evaluate(
        &mut self,
        equation: &Equation,
        local: &mut LocalEquation,
        jet: &mut Jet,
    ) -> Option<()> {
        let place = loop {
            let [gap, place] = &mut self.scratch;
            let scale = local.point.minus(&self.centre.point, gap);
            shift(gap, PLACE_BITS + self.centre.point.scale - scale);
            place.assign(&*gap / &self.length);
            if bit_length(place) <= PLACE_BITS {
                break place.to_u64()?;
            }
            place.is_positive().then_some(())?;
            // Windows shrink towards a finite end, and would never reach a point beyond it.
            local.update(equation)?;
            self.recentre(equation)?;
        };
        let offset = &mut self.scratch[0];
        offset.assign(&self.length * place);
        local.point.assign(&self.centre.point);
        local.point.add(offset, self.centre.point.scale + PLACE_BITS);
        local.update(equation)?;

        self.polynomial.evaluate(place << (64 - PLACE_BITS), &mut jet.value, &mut jet.slope);
        jet.exponent = self.origin.exponent;
        measure_slope(jet, self.error, &self.length, self.centre.point.scale, local.unit);
        self.propagated.widen(equation, local, jet)
    }

    /// Starts the next window at `t = 1`.
    fn recentre(&mut self, equation: &Equation) -> Option<()> {
        let jet = &mut self.origin;
        self.polynomial.evaluate_at_one(&mut jet.value, &mut jet.slope);
        let scale = self.centre.point.scale;
        self.centre.point.assign(&self.end);
        self.centre.update(equation)?;
        measure_slope(jet, self.error, &self.length, scale, self.centre.unit);
        jet.round(self.precision);
        self.propagated.rebase(equation, &self.centre, jet)?;
        self.expand(equation)
    }

    /// Chooses a short `end`, and puts the centre on a grid that has it.
    fn choose_length(&mut self, equation: &Equation) -> Option<()> {
        let Rates { tau, sigma_slope, lambda, sigma_curvature, .. } = self.centre.rates(equation);
        // The bound on the terms grows at the first rate, and the solution decays at the second.
        let loss =
            (tau.abs() + (tau * tau + 4.0 * lambda).sqrt()) / 2.0 + (tau - sigma_slope) / 2.0;
        let nearness = sigma_slope.abs() + (SINGULAR_SHARE * sigma_curvature.abs()).sqrt();
        let reach = (self.span / loss.max(lambda.sqrt())).min(SINGULAR_SHARE / nearness);
        if !reach.is_normal() {
            return None;
        }
        // From 16 to 32 steps of the new grid.
        let places = 4 - reach.log2().floor() as i32;
        let scale = i64::from(places) - self.centre.unit;
        self.length.assign((reach * 2f64.powi(places)) as u32);
        self.end.assign(&self.centre.point);
        self.end.add(&mut self.length, scale);
        self.end.round_down(scale);

        let scale = self.end.minus(&self.centre.point, &mut self.length);
        self.centre.point.round_down(scale);
        self.centre.update(equation)?;
        self.length.is_positive().then_some(())
    }

    /// With `H` the length, `u_(k+2) = -((k+1) (k S' + T) H u_(k+1) + qλ_k H^2 u_k) / (S (k+1) (k+2))`.
    fn expand(&mut self, equation: &Equation) -> Option<()> {
        self.choose_length(equation)?;
        let (centre, length) = (&self.centre, &self.length);
        self.terms[0].assign(&self.origin.value);
        self.terms[1].assign(&self.origin.slope * length);
        shift(&mut self.terms[1], -self.origin.unit - centre.point.scale);

        let square = &mut self.scratch[0];
        square.assign(length.square_ref());
        let Recurrence { first, second, divisor } = &mut self.recurrence;
        first[0].assign(&centre.tau * length);
        first[1].assign(&centre.sigma_slope * length);
        second[0].assign(&equation.lambda * &*square);
        second[1].assign(&equation.tau_slope * &*square);
        second[2].assign(&equation.sigma_curvature * &*square);
        second[2] <<= 1u32;
        divisor.assign(&centre.sigma);
        let bound = SeriesError::new(&self.recurrence)?;

        // The terms of a wave rise by span / ln 2 bits, and then fall by a bit each at the least.
        let growth = (self.span * std::f64::consts::LOG2_E) as i64;
        let hints = (growth, (self.precision + 4 * growth) as usize * 3 / 2);
        let may_end = |k| bound.contracts(k);
        self.recurrence.solve(&mut self.terms, hints, &may_end, &mut self.polynomial);
        self.error = bound.total(self.polynomial.count())?;
        Some(())
    }
}

/// Turns a slope in `t` into a slope in units of `2^unit`, for a window of `length / 2^scale`.
fn measure_slope(jet: &mut Jet, error: Magnitude, length: &Integer, scale: i64, unit: i64) {
    shift(&mut jet.slope, unit + scale);
    jet.slope /= length;
    jet.unit = unit;
    // The slope's error scales with it. The floor and the division each add less than 1.
    let factor = Magnitude::pow2(unit + scale) / lower(length);
    jet.error = error * factor.max(Magnitude::ONE) + Magnitude::from_u64(2);
}

/// Bounds the errors `e_k` of the terms of a window, by the recurrence in absolute values.
pub(super) struct SeriesError {
    /// At least the absolute values of the rates, in units of the window's length.
    rates: Rates,
}

impl SeriesError {
    /// `None` if the recurrence would never contract.
    pub fn new(Recurrence { first, second, divisor }: &Recurrence<Integer>) -> Option<Self> {
        let above = |x: &Integer, places| quotient(x, places, divisor).abs() * ROUND_UP + TINY;
        Self::for_rates(Rates {
            tau: above(&first[0], 0),
            sigma_slope: above(&first[1], 0),
            lambda: above(&second[0], 0),
            tau_slope: above(&second[1], 0),
            sigma_curvature: above(&second[2], -1),
        })
    }

    /// The same from bounds on the absolute rates, none of them below [`TINY`].
    pub fn for_rates(rates: Rates) -> Option<Self> {
        let moderate = rates.tau + rates.lambda + rates.tau_slope < LARGEST_RATE;
        (moderate && rates.sigma_slope + rates.sigma_curvature < LARGEST_LIMIT_RATIO)
            .then_some(Self { rates })
    }

    /// At least the absolute factors of `u_(j+1)` and of `u_j` in `u_(j+2)`, for every `j >= k >= 2`
    /// and, if `k < 2`, for `j = k`; up to the rounding of these operations.
    fn factors(&self, k: usize) -> (f64, f64) {
        let (k, rates) = (k as f64, &self.rates);
        let inverse = 1.0 / ((k + 1.0) * (k + 2.0));
        let first = rates.sigma_slope + rates.tau * (k + 1.0) * inverse;
        (first, rates.sigma_curvature + (rates.lambda + k * rates.tau_slope) * inverse)
    }

    /// Whether each term after `u_(k+1)` is at most 3/4 of the larger of the two before it.
    pub fn contracts(&self, k: usize) -> bool {
        let (first, second) = self.factors(k);
        k >= 2 && (first + second) * ROUND_UP <= 0.75
    }

    /// The error of the first `count` terms as the series and its derivative, if the next two are
    /// negligible and the recurrence contracts from there.
    pub fn sum(&self, count: usize) -> f64 {
        // e_k, e_(k+1), and Σ i e_i up to there. u_0 is exact and u_1 is a floor.
        let (mut older, mut newer, mut sum) = (0.0, 1.0, 1.0);
        for k in 0..count {
            let (first, second) = self.factors(k);
            // The division errs by less than 1.
            (older, newer) = (newer, first * ROUND_UP * newer + (second * older + 1.0) * ROUND_UP);
            sum = sum * ROUND_UP + (k + 2) as f64 * ROUND_UP * newer;
        }
        // The two terms left out are at most this large, and each later pair 3/4 of the last. So
        // they add at most Σ_(i>=0) (2k + 4i + 1) (3/4)^i times as much. Horner's rule adds k^2.
        let left_out = older.max(newer) + f64::from(NEGLIGIBLE);
        let k = count as f64;
        (sum + left_out * (8.0 * k + 52.0) + k * k) * ROUND_UP
    }

    /// The [`sum`](Self::sum), if it is finite.
    pub fn total(&self, count: usize) -> Option<Magnitude> {
        let total = self.sum(count);
        if !total.is_finite() {
            return None;
        }
        // The total is at least 1, so it is a normal number.
        let (exponent, fraction) = (total.to_bits() >> 52, total.to_bits() & ((1 << 52) - 1));
        Some(Magnitude::from_u64(fraction | 1 << 52).mul_pow2(exponent as i64 - 1075))
    }
}
