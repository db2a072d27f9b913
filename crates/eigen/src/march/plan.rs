//! Which method to use, and at what precisions. A poor choice costs time, never correctness.

use super::equation::Equation;
use super::full_series::FullSeries;
use crate::limbs::bit_length;

/// For fewer nodes, the terms of a window outnumber those of a direct evaluation too far.
const LEAST_MARCH_NODES: usize = 24;
/// The full series costs as much as a direct evaluation or two.
const LEAST_FULL_SERIES_ROWS: usize = 3;
/// Enough to count the roots of a small rule, and to predict from.
const COUNTING_PRECISION: i64 = 64;
/// A node may be a few bits smaller than the unit of length.
pub(super) const NODE_GUARD_BITS: i64 = 6;
/// A doubling falls a few bits short, which must not cost the next level one more step.
const LEVEL_GUARD_BITS: i64 = 16;
/// A window's span over the square root of the precision. Longer windows share their terms among
/// more roots, but need more terms and more bits.
const SPAN_FACTOR: f64 = 1.25;
/// Keeps a window's rates, and its error bound of about `exp(span)`, well within `f64`.
const LONGEST_SPAN: f64 = 150.0;
/// The last window of a small rule reaches far past the roots, which costs about this many bits.
const LEAST_PROPAGATION_BITS: i64 = 24;
/// Below this precision, long products are too cheap for the explicit polynomial to pay.
const EXPLICIT_BASE_BITS: i64 = 1300;
/// Each of its terms raises that crossover by this much, and by the bits of a parameter.
const EXPLICIT_TERM_BITS: i64 = 10;

/// A short step loses 4 bits in each term, about 12 in their sum, and 14 on the way to a weight.
const SHORT_STEP_LOSS: i64 = 30;
/// The 170 bits of a term, less 10 for the rise of the terms.
const MOST_SHORT_BITS: i64 = 160;
/// The middle root of a pair is evaluated in two limbs, which leave it about this many bits.
const MOST_PAIR_BITS: i64 = 84;

/// The 190 bits of a full series in three limbs, less the errors of its coefficients.
const MOST_FULL_BITS: i64 = 160;
/// Its points have 64 bits, of which the crowding at the ends takes up to 20.
const MOST_FULL_CLOSENESS: i64 = 44;

/// How a root gets its first jet.
#[derive(Clone, Copy, Debug)]
pub(super) enum Method {
    /// In O(n), down the chain of derivatives.
    Direct,
    /// In O(n) short products, from one series for all roots.
    FullSeries,
    /// In O(1), from a window of this span and precision.
    March { span: f64, precision: i64 },
}

/// One evaluation of `y` near a root, and the corrector steps that follow it.
#[derive(Clone, Copy, Debug)]
pub(super) struct PrecisionLevel {
    /// The bits of the root that this level should deliver.
    pub target: i64,
    /// The bits of its jet.
    pub precision: i64,
}

impl PrecisionLevel {
    pub fn new(target: i64) -> Self {
        // A corrector step of K < target / 32 terms errs by 2K^2 places, and later ones multiply
        // that by 3/2 each. The weight has 8 times the jet's error.
        Self { target, precision: target + 12 + 2 * log2(target as usize / 32 + 4) }
    }

    /// The closeness from which one Newton step reaches the target: `160 ε^2 <= 2^-target`.
    pub fn closeness(self) -> i64 {
        (self.target / 2 + 6).max(11)
    }

    /// The closeness from which one step of the corrector reaches the target.
    pub fn closeness_for_leap(self) -> i64 {
        (self.target / 3 + 2).max(11)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub method: Method,
    /// The precision of an evaluation in O(n).
    pub direct_precision: i64,
    /// The first level uses the method, the others the explicit polynomial.
    pub levels: Vec<PrecisionLevel>,
}

impl Plan {
    /// The fastest known way to `rows` rows with `bits` of accuracy.
    pub fn new(equation: &Equation, rows: usize, bits: i64) -> Self {
        let mut target = bits + NODE_GUARD_BITS;
        let mut levels = vec![PrecisionLevel::new(target)];
        while explicit_pays(equation, target) {
            target = target / explicit_ratio(equation) + LEVEL_GUARD_BITS;
            levels.insert(0, PrecisionLevel::new(target));
        }
        Self::with_levels(equation, rows, levels)
    }

    fn with_levels(equation: &Equation, rows: usize, levels: Vec<PrecisionLevel>) -> Self {
        let (n, first) = (equation.n, levels[0].precision);
        // The n ratios of a direct evaluation each err by about n roundings.
        let direct_precision = first + 2 * log2(n) + 4;
        if rows >= LEAST_FULL_SERIES_ROWS && FullSeries::suits(equation) {
            return Self {
                method: Method::FullSeries,
                direct_precision: COUNTING_PRECISION,
                levels,
            };
        }
        if rows == 1 || n < LEAST_MARCH_NODES {
            // Where τ is tiny, y'' nearly shares the roots of y: a ratio cancels the bits of a guess.
            let shared = (bit_length(&equation.q) - bit_length(&equation.tau_slope)).clamp(0, 64);
            let direct_precision = direct_precision + shared;
            return Self { method: Method::Direct, direct_precision, levels };
        }
        let span = (SPAN_FACTOR * (first as f64).sqrt()).min(LONGEST_SPAN);
        // Errors add up over fewer than n windows, and grow by sqrt(max P / min P), about n.
        let propagation_bits = (2 * log2(n)).max(LEAST_PROPAGATION_BITS);
        // A window loses span / ln 2 bits, and up to a third more next to a singular point.
        let precision = first + propagation_bits + (2.0 * span) as i64;
        Self {
            method: Method::March { span, precision },
            direct_precision: direct_precision + log2(n) + 8,
            levels,
        }
    }

    pub fn last_level(&self) -> PrecisionLevel {
        self.levels[self.levels.len() - 1]
    }
}

/// The precisions of the short march.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShortPlan {
    /// The bits of a jet.
    pub precision: i64,
    /// The bits of a root that its point should have right.
    pub closeness: i64,
    /// The precision of the start.
    pub direct_precision: i64,
    /// Whether a step may span two gaps.
    pub in_pairs: bool,
}

impl ShortPlan {
    /// For about `bits` of accuracy. Where the potential is far below its peak, as it is next to an
    /// end, a row gets up to `log2(n)` less. `None` if three limbs are too few.
    pub fn new(equation: &Equation, bits: i64) -> Option<Self> {
        let steps = log2(equation.n);
        let precision = bits + SHORT_STEP_LOSS + steps;
        // As in a plan with windows, but the start's error need only match that of all the steps.
        let direct_precision = bits + 3 * steps + 24;
        (precision <= MOST_SHORT_BITS).then_some(Self {
            precision,
            closeness: short_closeness(bits),
            direct_precision,
            in_pairs: bits <= MOST_PAIR_BITS,
        })
    }
}

/// The demands on a full series in three limbs.
#[derive(Clone, Copy, Debug)]
pub(super) struct FullPlan {
    /// The least accuracy of a jet.
    pub bits: i64,
    /// The bits of a root that its point must have right.
    pub closeness: i64,
}

impl FullPlan {
    /// `None` if the series is unlikely to deliver `bits`.
    pub fn new(equation: &Equation, bits: i64) -> Option<Self> {
        // About 0, the terms of a mild polynomial cancel by (1 + sqrt(2))^n.
        let (cancelled, closeness) = (equation.n as i64 * 5 / 4, short_closeness(bits));
        let suits = bits + cancelled <= MOST_FULL_BITS && closeness <= MOST_FULL_CLOSENESS;
        suits.then_some(Self { bits, closeness })
    }
}

/// With it, `160 ε^2` is below the target, and so is the error of a Newton step in `f64`.
fn short_closeness(bits: i64) -> i64 {
    (bits / 2 + 5).max(bits - 46).max(11)
}

fn explicit_terms(equation: &Equation) -> i64 {
    (equation.n >> usize::from(equation.is_even())) as i64
}

/// Whether the explicit polynomial beats the corrector over the last doublings to `target`. Each
/// costs a few long products; the polynomial costs O(sqrt(terms)), and a short one for each term.
fn explicit_pays(equation: &Equation, target: i64) -> bool {
    target
        > EXPLICIT_BASE_BITS
            + explicit_terms(equation) * (EXPLICIT_TERM_BITS + equation.parameter_bits())
}

/// The growth of the precision from one level to the next. The dearer the polynomial, the more
/// doublings are left to the corrector.
fn explicit_ratio(equation: &Equation) -> i64 {
    match explicit_terms(equation) {
        ..=60 => 6,
        61..=400 => 8,
        _ => 16,
    }
}

/// The bit length of `n`.
fn log2(n: usize) -> i64 {
    i64::from(usize::BITS - n.leading_zeros())
}
