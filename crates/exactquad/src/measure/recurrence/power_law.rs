//! Guesses a long recurrence from a short one, for a weight on an unbounded interval.
//!
//! For a weight that falls as exp(-|x|^a), `sqrt(beta_k)` grows as k^(1/a) (Freud's conjecture; Lubinsky,
//! Mhaskar and Saff 1988), and on a half line `alpha_k` lies twice that far from the end. With such a
//! guess as its reference, the modified Chebyshev algorithm loses O(n) bits in place of O(n log n).
//! A bad guess costs only time.

use std::ops::Range;

use exactquad_eigen::recurrence::Coefficients;
use exactquad_eigen::{Ball, Magnitude};
use rug::Float;

/// Beyond these powers, the growth is likely no power law.
const POWERS: Range<f64> = 0.1..2.5;
/// Guessed coefficients fit in one limb, so that products with them are cheap.
const SHORT_BITS: u32 = 63;

pub(super) struct PowerLaw {
    trial: Coefficients,
    pub power: f64,
}

impl PowerLaw {
    pub fn fit(trial: Coefficients) -> Option<Self> {
        // Steps that are multiples of 2 pass over an alternation between even and odd k.
        let step = 2 * (trial.alpha.len().checked_sub(1)? / 8);
        let root = |k: usize| Float::with_val(53, trial.beta[k].mid()).sqrt();
        let [low, middle, high] = [1, 2, 4].map(|k| root(k * step));
        // The differences of c k^p + d grow by 2^p as k doubles.
        let power = ((high - &middle) / (middle - low)).to_f64().log2();
        POWERS.contains(&power).then_some(Self { trial, power })
    }

    /// How far the weight is from 0, in widths of the trial's nodes.
    pub fn log2_remoteness(&self) -> f64 {
        let width =
            Float::with_val(53, self.trial.beta[self.trial.alpha.len() - 1].mid()).abs().sqrt();
        Magnitude::from_float(&((self.trial.alpha[0].mid() / width).abs() + 1u8)).log2()
    }

    /// `count` pairs of exact numbers.
    pub fn reference(&self, count: usize) -> Coefficients {
        let last = 8 * ((self.trial.alpha.len() - 1) / 8);
        let extend = |at: &dyn Fn(usize) -> Float, k: usize| {
            if k <= last {
                return at(k);
            }
            let rise =
                ((k as f64 / last as f64).powf(self.power) - 1.0) / (1.0 - 0.5f64.powf(self.power));
            (at(last) - at(last / 2)) * rise + at(last)
        };
        let alpha = |k: usize| Float::with_val(SHORT_BITS, self.trial.alpha[k].mid());
        let root = |k: usize| Float::with_val(SHORT_BITS, self.trial.beta[k].mid()).abs().sqrt();
        Coefficients {
            alpha: (0..count).map(|k| Ball::exact(extend(&alpha, k))).collect(),
            beta: (0..count).map(|k| Ball::exact(extend(&root, k).square())).collect(),
        }
    }
}
