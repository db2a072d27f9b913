//! Which method to use, and at what precisions. A poor choice costs time, never correctness.

use super::equation::Equation;
use super::whole::Whole;
use crate::limbs::bit_length;

/// For fewer nodes, the terms of a window outnumber those of a direct evaluation too far.
const LEAST_MARCH_NODES: usize = 24;
/// The whole series costs as much as a direct evaluation or two.
const LEAST_WHOLE_ROWS: usize = 3;
/// Enough to count the roots of a small rule, and to scout from.
const COUNTING_PRECISION: i64 = 64;

/// How a root gets its first jet.
#[derive(Clone, Copy, Debug)]
pub(super) enum Method {
    /// In O(n), down the chain of derivatives.
    Direct,
    /// In O(n) short products, from one series for all roots.
    Whole,
    /// In O(1), from a window of this span and precision.
    March { span: f64, precision: i64 },
}

/// One evaluation of `y` near a root, and the hops that follow it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stage {
    /// The bits of the root that this stage should deliver.
    pub target: i64,
    /// The bits of its jet.
    pub precision: i64,
}

impl Stage {
    pub fn new(target: i64) -> Self {
        // A hop of K < target / 32 terms errs by 2K^2 places, and later hops multiply that by 3/2
        // each. The weight has 8 times the jet's error.
        Self { target, precision: target + 12 + 2 * log2(target as usize / 32 + 4) }
    }

    /// The closeness from which one Newton step reaches the target: `160 ε^2 <= 2^-target`.
    pub fn closeness(self) -> i64 {
        (self.target / 2 + 6).max(11)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub method: Method,
    /// The precision of an evaluation in O(n).
    pub direct_precision: i64,
    /// The first stage uses the method, the others the explicit polynomial.
    pub stages: Vec<Stage>,
}

impl Plan {
    /// The fastest known way to `rows` rows with `bits` of accuracy.
    pub fn new(equation: &Equation, rows: usize, bits: i64) -> Self {
        // A node may be a few bits smaller than the unit of length.
        let mut target = bits + 6;
        let mut stages = vec![Stage::new(target)];
        while explicit_pays(equation, target) {
            target = target / explicit_ratio(equation) + 16;
            stages.insert(0, Stage::new(target));
        }
        Self::with_stages(equation, rows, stages)
    }

    fn with_stages(equation: &Equation, rows: usize, stages: Vec<Stage>) -> Self {
        let (n, first) = (equation.n, stages[0].precision);
        // The n ratios of a direct evaluation each err by about n roundings.
        let direct_precision = first + 2 * log2(n) + 4;
        if rows >= LEAST_WHOLE_ROWS && Whole::suits(equation) {
            return Self { method: Method::Whole, direct_precision: COUNTING_PRECISION, stages };
        }
        if rows == 1 || n < LEAST_MARCH_NODES {
            // Where τ is tiny, y'' nearly shares the roots of y: a ratio cancels the bits of a guess.
            let shared = (bit_length(&equation.q) - bit_length(&equation.tau_slope)).clamp(0, 64);
            let direct_precision = direct_precision + shared;
            return Self { method: Method::Direct, direct_precision, stages };
        }
        // Longer windows share their terms among more roots, but need more terms and more bits.
        let span = (1.25 * (first as f64).sqrt()).min(150.0);
        // Errors add up over fewer than n windows, and grow by sqrt(max P / min P), about n.
        // The last window of a small rule reaches far past the roots, which costs as much.
        let drift = (2 * log2(n)).max(24);
        // A window loses span / ln 2 bits, and up to a third more next to a singular point.
        let precision = first + drift + (2.0 * span) as i64;
        Self {
            method: Method::March { span, precision },
            direct_precision: direct_precision + log2(n) + 8,
            stages,
        }
    }

    pub fn last_stage(&self) -> Stage {
        self.stages[self.stages.len() - 1]
    }
}

fn explicit_terms(equation: &Equation) -> i64 {
    (equation.n >> usize::from(equation.is_even())) as i64
}

/// Whether the explicit polynomial beats hops over the last doublings to `target`. Each of those
/// costs a few long products; the polynomial costs O(sqrt(terms)), and a short one for each term.
fn explicit_pays(equation: &Equation, target: i64) -> bool {
    target > 1300 + explicit_terms(equation) * (10 + equation.parameter_bits())
}

/// The growth of the precision from one stage to the next. The dearer the polynomial, the more
/// doublings are left to hops.
fn explicit_ratio(equation: &Equation) -> i64 {
    match explicit_terms(equation) {
        ..=60 => 4,
        61..=400 => 8,
        _ => 16,
    }
}

/// The bit length of `n`.
fn log2(n: usize) -> i64 {
    i64::from(usize::BITS - n.leading_zeros())
}
