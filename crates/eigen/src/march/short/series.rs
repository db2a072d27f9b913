//! One Taylor step of the short march, and the bound on its error.

use super::terms::{CUT_BITS, Kept, MOST_TERMS, RATE_BITS, TERM_ERROR, Terms};
use crate::limbs::{PRODUCT_ERROR, ShortBall, Triple, power_of_two};
use crate::march::bound::Double;
use crate::march::local::Rates;
use crate::march::window::SeriesError;

/// A rate may err by half the last place of a factor.
const RATE_ERROR: f64 = power_of_two(CUT_BITS as i64 - 1);
/// A jet or the sum of a series is raised by this many bits before it is scaled, and so loses none.
const SCALE_BITS: u32 = 8;
/// The bound on the error is made for rates this much larger, so that it serves many steps.
const RATE_SHARE: f64 = 1.0 / 16.0;
/// The same for rates near 0.
const RATE_SLACK: f64 = 1.0 / 128.0;

/// `x factor` and its error. `None` unless `|x| < 2^183` and `|factor| < 128`.
#[inline(always)]
pub(super) fn scale(x: Triple, factor: ShortBall) -> Option<(Triple, Double)> {
    let (factor, factor_error) = factor.to_fraction(SCALE_BITS.into())?;
    x.is_below(SCALE_BITS + 1).then_some(())?;
    let x = x.raised(SCALE_BITS);
    let size = Double::above((x.top() as f64).abs() + 1.0) * Double(power_of_two(-64));
    Some((x.times(factor), size * Double(factor_error) + Double(PRODUCT_ERROR)))
}

/// Sums series, and remembers their bound while the rates change little.
#[derive(Default)]
pub(in crate::march) struct Series {
    bound: Option<Box<KnownBound>>,
    pub kept: Kept,
}

/// A [`SeriesError`] for all rates up to some `caps`.
struct KnownBound {
    caps: [f64; 5],
    error: SeriesError,
    contracts_from: usize,
    /// For each number of terms; 0 until it is needed.
    totals: [f64; MOST_TERMS + 1],
}

impl KnownBound {
    /// `None` if the recurrence would never contract, or a factor would not fit its word.
    #[cold]
    fn new(sizes: [f64; 5]) -> Option<Self> {
        let caps = sizes.map(|size| size * (1.0 + RATE_SHARE) + RATE_SLACK);
        let [tau, sigma_slope, lambda, tau_slope, sigma_curvature] = caps;
        // The numerators of `Terms`. One less than the limit covers all roundings.
        let limit = power_of_two(i64::from(RATE_BITS) - 1) - 1.0;
        let rise = MOST_TERMS as f64 * (tau_slope + 4.0 * sigma_curvature);
        (tau + 2.0 * sigma_slope < limit && lambda + 2.0 * sigma_curvature + rise < limit)
            .then_some(())?;
        let error =
            SeriesError::for_rates(Rates { tau, sigma_slope, lambda, tau_slope, sigma_curvature })?;
        let contracts_from = (0..MOST_TERMS).find(|&k| error.contracts(k))?;
        Some(Self { caps, error, contracts_from, totals: [0.0; MOST_TERMS + 1] })
    }

    /// Whether it holds for these rates, and is not much too large.
    #[inline(always)]
    fn suits(&self, sizes: [f64; 5]) -> bool {
        self.caps.iter().zip(sizes).fold(true, |all, (&cap, size)| {
            all & (size <= cap) & (cap <= size * (1.0 + 4.0 * RATE_SHARE) + 4.0 * RATE_SLACK)
        })
    }
}

impl Series {
    /// The solution and its slope at `t = 1`, and their error. At 0 it has exactly this `value`, and
    /// a `slope` within the error beside it. Each of the rates `α, β, γ, δ, ζ` is a fraction over
    /// `2^RATE_BITS`, with its error in last places.
    #[inline(always)]
    pub fn sum(
        &mut self,
        rates: [(Triple, f64); 5],
        value: Triple,
        (slope, slope_error): (Triple, Double),
    ) -> Option<([Triple; 2], f64)> {
        let mut is_sharp = slope_error.0 <= f64::from(TERM_ERROR);
        let (mut sizes, mut words) = ([0.0; 5], [Triple::ZERO; 5]);
        for (index, (word, error)) in rates.into_iter().enumerate() {
            is_sharp &= error <= RATE_ERROR;
            let size = Double::above((word.top() as f64).abs() + 2.0);
            (sizes[index], words[index]) = (size.0 * power_of_two(i64::from(RATE_BITS) - 64), word);
        }
        is_sharp.then_some(())?;
        let bound = match &mut self.bound {
            Some(bound) if bound.suits(sizes) => bound,
            Some(bound) => {
                **bound = KnownBound::new(sizes)?;
                bound
            }
            none => none.insert(Box::new(KnownBound::new(sizes)?)),
        };
        let mut terms = Terms::new(words, [value, slope])?;
        let sums = terms.sum(bound.contracts_from, &mut self.kept)?;
        // In units of TERM_ERROR, these terms err as those of a window do.
        let total = &mut bound.totals[terms.k];
        if *total == 0.0 {
            *total = bound.error.sum(terms.k) * f64::from(TERM_ERROR);
        }
        Some((sums, *total))
    }
}
