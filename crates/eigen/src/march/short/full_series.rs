//! A small Jacobi rule needs no steps: three limbs hold the whole polynomial, although its terms
//! cancel. With all roots at hand, their order proves their rows and their sum fixes the weights.

use super::MOST_TRIES;
use super::local::{ShortEquation, ShortLocal};
use super::root::{newton_step, predict};
use crate::limbs::{ShortBall, Triple, power_of_two};
use crate::march::bound::{Bound, Double};
use crate::march::equation::{Equation, Shape};
use crate::march::plan::FullPlan;

/// The search starts at this share of Newton's step from the left end, which no root precedes.
const FIRST_SHARE: f64 = 0.9;

/// A first row, and the nodes and weights from there on: all, or the upper half of an even weight
/// function's. `None` unless each is proved to about the planned bits.
pub(in crate::march) fn all_roots(
    equation: &Equation,
    plan: FullPlan,
) -> Option<(usize, Vec<[ShortBall; 2]>)> {
    (equation.shape == Shape::Jacobi).then_some(())?;
    let (n, is_even) = (equation.n, equation.is_even());
    let short = ShortEquation::new(equation)?;
    let series = FullSeries::new(&short, n)?;
    let (first, start, mut mark) = match is_even {
        true => (n / 2, 0, 0),
        false => (0, short.on_grid(short.left_step() * FIRST_SHARE - 1.0, 0)?, i128::MIN),
    };
    let mut jet = series.evaluate(&short, start)?;
    let (mut roots, mut total) = (Vec::with_capacity(n - first), ShortBall::ZERO);
    for row in first..n {
        let is_centre = is_even && 2 * row + 1 == n;
        if !is_centre {
            let guess = predict(&short, &jet.local, jet.estimates, equation.rises_at(row))?;
            jet = series.approach(&short, guess, plan.closeness)?;
        }
        let Jet { local, parts, estimates } = &jet;
        (series.error.scaled(plan.bits).0 <= estimates[1].abs()).then_some(())?;
        let one = ShortBall::exact(1, 0);
        let [node, weight] = newton_step(&short, local, (*parts, *estimates), series.error, one)?;
        // Each root is within ℓ/128 of its point, so these are all different, and ascend.
        let reach = 1 << Some(short.scale + local.unit - 7).filter(|at| (0..125).contains(at))?;
        (is_centre || local.point - reach > mark).then_some(())?;
        mark = local.point + reach;
        total = total + weight.mul_pow2((is_even && !is_centre).into());
        roots.push([node, weight]);
    }
    let share = total.recip();
    roots.iter_mut().for_each(|[_, weight]| *weight = *weight * share);
    Some((first, roots))
}

/// `y` and `ℓ y'`, in last places of the series.
struct Jet {
    local: ShortLocal,
    parts: [Triple; 2],
    estimates: [f64; 2],
}

/// A positive multiple of `y`, in fixed point.
struct FullSeries {
    /// Of `y(x)` and `y(-x)`, the highest power first.
    coefficients: [Vec<Triple>; 2],
    /// Of a jet anywhere in `(-1, 1)`.
    error: Double,
}

impl FullSeries {
    fn new(short: &ShortEquation, n: usize) -> Option<Self> {
        let balls = short.monic_coefficients(n);
        // No partial sum of the value or of the slope is larger.
        let weighted = |k: usize, size: f64| Double::exact(k.max(1) as u32) * Double(size);
        let sizes = balls.iter().enumerate().map(|(k, ball)| weighted(k, ball.upper()));
        let size = sizes.fold(Double(0.0), |sum, size| sum + size).0;
        size.is_normal().then_some(())?;
        // Over this power of two, the size is below 1/4.
        let exponent = (size.to_bits() >> 52) as i64 - 1020;
        // Horner's rule errs by less than K^2, and the slope's change of unit by less than 1.
        let mut error = Double::exact((n as u32 + 1).pow(2) + 1);
        let mut coefficients = [(); 2].map(|()| Vec::with_capacity(n + 1));
        for (k, ball) in balls.iter().enumerate().rev() {
            let (coefficient, rounding) = ball.to_fraction(exponent)?;
            error = error + weighted(k, rounding);
            let mirrored = if k % 2 == 1 { Triple::ZERO.minus(coefficient) } else { coefficient };
            coefficients[0].push(coefficient);
            coefficients[1].push(mirrored);
        }
        Some(Self { coefficients, error })
    }

    /// The jet at a point of 64 bits next to `guess`.
    fn evaluate(&self, short: &ShortEquation, guess: i128) -> Option<Jet> {
        let (places, is_mirrored) = (short.scale - 64, guess < 0);
        let t = u64::try_from(guess.unsigned_abs() >> places).ok()?;
        let local = short.at(guess.signum() * (i128::from(t) << places))?;
        let (mut value, mut slope) = (Triple::ZERO, Triple::ZERO);
        for &coefficient in &self.coefficients[usize::from(is_mirrored)] {
            slope = slope.times_word(t).plus(value);
            value = value.times_word(t).plus(coefficient);
        }
        let slope = if is_mirrored { Triple::ZERO.minus(slope) } else { slope };
        let parts = [value, slope.lowered(u64::try_from(-local.unit).ok()?)];
        Some(Jet { local, parts, estimates: parts.map(Triple::to_f64) })
    }

    /// Newton's method, until the point has `closeness` bits of a root.
    fn approach(&self, short: &ShortEquation, mut guess: i128, closeness: i64) -> Option<Jet> {
        for _ in 0..MOST_TRIES {
            let jet = self.evaluate(short, guess)?;
            let newton = jet.estimates[0] / jet.estimates[1];
            if newton.abs() <= power_of_two(-closeness) {
                return Some(jet);
            }
            guess = jet.local.point.checked_sub(short.on_grid(newton, jet.local.unit)?)?;
        }
        None
    }
}
