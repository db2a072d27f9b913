//! The predictor-corrector loop over a run of consecutive rows: start, then predict, evaluate,
//! correct and certify each root.

use std::mem::swap;
use std::ops::Range;

use rug::Integer;

use super::certify::{Certifier, Root};
use super::comparison::SturmComparison;
use super::constant::Constant;
use super::corrector::Corrector;
use super::direct::Direct;
use super::equation::Equation;
use super::explicit::Explicit;
use super::extrapolation::Extrapolation;
use super::full_series::FullSeries;
use super::jet::Jet;
use super::local::LocalEquation;
use super::plan::{FullPlan, Method, NODE_GUARD_BITS, Plan, ShortPlan};
use super::point::Point;
use super::short::{self, ShortRun};
use super::window::Window;
use super::{Error, predictor, start};
use crate::limbs::{ShortBall, Triple};
use crate::{Ball, Magnitude};

/// Added at each restart, in case the guard bits were the cause: a restart at every row would cost
/// O(n^2).
const RESTART_BITS: i64 = 16;
/// Restarts add at most this beyond doubling the bits, in case the cause is another.
const MOST_RESTART_BITS: i64 = 256;
/// The fallback's first extra bits. They double, so a small start costs little.
const FIRST_FALLBACK_BITS: i64 = 32;
/// The fallback gives up at this multiple of the bits that tell a node from 0, to bound the time.
const FALLBACK_REACH: i64 = 64;
/// Bisection needs only signs, so its precision does not grow with the target.
const BISECTION_BITS: i64 = 96;
/// Fewer rows are mostly those that the short march left in doubt.
const LEAST_SHORT_ROWS: usize = 4;

/// Emits the `rows`, falling back on slower means for any row that the march does not deliver.
pub(super) fn enclose(
    equation: &Equation,
    rows: Range<usize>,
    bits: i64,
    emit: &mut dyn FnMut(usize, Ball, Ball),
) -> Result<(), Error> {
    let (mut row, mut extra_bits) = (rows.start, 0);
    while row < rows.end {
        let end = rows.end.min(end_of_run(equation, row));
        if extra_bits == 0 && end - row >= LEAST_SHORT_ROWS {
            row = emit_short_rows(equation, row..end, bits, emit);
            if row == end {
                continue;
            }
        }
        let plan = Plan::new(equation, end - row, bits + extra_bits);
        if let Some(mut run) = Run::before(equation, &plan, row) {
            while row < end
                && let Some(root) = run.next_root()
                && is_accurate(equation, row, &root.node, &root.weight, bits)
            {
                emit(row, root.node, root.weight);
                row += 1;
            }
        }
        if row < end {
            let root = fallback(equation, row, bits).ok_or(Error::NotEnclosed { row })?;
            emit(row, root.node, root.weight);
            row += 1;
            extra_bits = (extra_bits + RESTART_BITS).min(bits + MOST_RESTART_BITS);
        }
    }
    Ok(())
}

/// Emits rows from the short march while they are accurate, and returns the first that is not.
fn emit_short_rows(
    equation: &Equation,
    rows: Range<usize>,
    bits: i64,
    emit: &mut dyn FnMut(usize, Ball, Ball),
) -> usize {
    // The rows next to an end must not fall short, since they would cost a new start.
    let end_bits = i64::from(equation.n.ilog2());
    let plan = ShortPlan::new(equation, bits + NODE_GUARD_BITS + end_bits);
    let Some(mut run) = plan.and_then(|plan| ShortRun::new(equation, plan, rows.start)) else {
        return rows.start;
    };
    // A node keeps all its bits, for the sake of its distance to an end.
    let precisions = [Triple::BITS, bits + 2 * NODE_GUARD_BITS].map(|bits| bits as u32);
    let mut next = || {
        let [node, weight] = run.next_root()?;
        node.to_ball(precisions[0]).zip(weight.to_ball(precisions[1]))
    };
    for row in rows.clone() {
        match next() {
            Some((node, weight)) if is_accurate(equation, row, &node, &weight, bits) => {
                emit(row, node, weight);
            }
            _ => return row,
        }
    }
    rows.end
}

/// Emits those `rows` that the short march delivers, however wide their balls.
pub(super) fn enclose_short(
    equation: &Equation,
    rows: Range<usize>,
    bits: i64,
    emit: &mut dyn FnMut(usize, ShortBall, ShortBall),
) {
    let all = FullPlan::new(equation, bits).and_then(|plan| short::all_roots(equation, plan));
    if let Some((first, roots)) = all.filter(|&(first, _)| first <= rows.start) {
        return rows.for_each(|row| emit(row, roots[row - first][0], roots[row - first][1]));
    }
    let Some(plan) = ShortPlan::new(equation, bits) else { return };
    let end = rows.end.min(equation.n.saturating_sub(equation.has_root_apart(1).into()));
    let mut row = rows.start.max(equation.has_root_apart(0).into());
    // The gap after or before an outermost root may be too wide for the Sturm comparison.
    let restarts = [1, equation.n.saturating_sub(1)].into_iter().enumerate();
    let restarts = restarts.filter(|&(end, _)| equation.is_unbounded_at(end)).map(|(_, row)| row);
    for first in std::iter::once(row).chain(restarts) {
        if (row..end.min(row + 2)).contains(&first)
            && let Some(mut run) = ShortRun::new(equation, plan, first)
        {
            row = first;
            while row < end
                && let Some([node, weight]) = run.next_root()
            {
                emit(row, node, weight);
                row += 1;
            }
        }
    }
}

/// An outermost root next to a negative exponent stands alone, beyond the reach of the march.
fn end_of_run(equation: &Equation, row: usize) -> usize {
    if row == 0 && equation.is_unbounded_at(0) {
        1
    } else if row + 1 < equation.n && equation.is_unbounded_at(1) {
        equation.n - 1
    } else {
        equation.n
    }
}

fn is_sharp(ball: &Ball, bits: i64) -> bool {
    ball.radius() <= Magnitude::from_float_down(ball.mid()).mul_pow2(-bits)
}

/// The weight's accuracy implies that of the distance to an end, which is at least `ℓ/2`.
fn is_accurate(equation: &Equation, row: usize, node: &Ball, weight: &Ball, bits: i64) -> bool {
    let is_centre = 2 * row + 1 == equation.n && equation.is_even();
    is_sharp(weight, bits) && (is_centre || is_sharp(node, bits))
}

/// One row by direct evaluation at ever higher precision, from a start by bisection if need be.
fn fallback(equation: &Equation, row: usize, bits: i64) -> Option<Root> {
    // A node this much closer to 0 than its neighbours is likely to be 0.
    let patience = 128 + 4 * equation.parameter_bits();
    let mut extra_bits = FIRST_FALLBACK_BITS;
    while extra_bits <= FALLBACK_REACH * patience {
        let plan = Plan::new(equation, 1, bits + extra_bits);
        let attempt = |start: LocalEquation| Run::new(equation, &plan, start, row)?.next_root();
        let root = start::estimate(equation, row).and_then(attempt).or_else(|| {
            start::bisect(equation, row, BISECTION_BITS + extra_bits).and_then(attempt)
        });
        if let Some(root) = root {
            let is_zero = extra_bits >= patience && root.node.may_be_zero();
            if is_accurate(equation, row, &root.node, &root.weight, bits)
                || is_zero && is_sharp(&root.weight, bits)
            {
                return Some(root);
            }
        }
        extra_bits *= 2;
    }
    None
}

/// The state of a [`Method`].
enum Source {
    Direct(Direct),
    FullSeries(FullSeries),
    March(Box<Window>),
}

/// Delivers the roots in order. It must not be asked again after a failure.
pub(super) struct Run<'a> {
    equation: &'a Equation,
    plan: &'a Plan,
    row: usize,
    /// Near the root in `row`, unless the predictor failed.
    guess: Option<Point>,
    local: LocalEquation,
    jet: Jet,
    comparison: SturmComparison,
    extrapolation: Extrapolation,
    source: Source,
    explicit: Explicit,
    corrector: Corrector,
    certifier: Certifier,
    scratch: Integer,
}

impl<'a> Run<'a> {
    /// From the quickest start below the root in `row`.
    pub fn before(equation: &'a Equation, plan: &'a Plan, row: usize) -> Option<Self> {
        // A direct evaluation fails at the centre, where every other derivative is 0.
        if matches!(plan.method, Method::Direct) {
            return Self::new(equation, plan, start::estimate(equation, row)?, row);
        }
        let (start, jet) = start::with_jet(equation, row, plan.direct_precision)?;
        Self::with_jet(equation, plan, start, jet, row)
    }

    /// `None` unless exactly `row` roots are proved to lie below the `start`.
    pub fn new(
        equation: &'a Equation,
        plan: &'a Plan,
        start: LocalEquation,
        row: usize,
    ) -> Option<Self> {
        let jet = start::counted_jet(equation, &start, row, plan.direct_precision)?;
        Self::with_jet(equation, plan, start, jet, row)
    }

    /// From a `start` with exactly `row` roots below it, and the jet of `y` there.
    fn with_jet(
        equation: &'a Equation,
        plan: &'a Plan,
        start: LocalEquation,
        jet: Jet,
        row: usize,
    ) -> Option<Self> {
        let (mut guess, mut scratch) = (start.point.clone(), Integer::new());
        // The centre of an odd rule is a root itself.
        if !jet.value.is_zero() {
            predictor::guess_root(equation, &start, &jet, row, &mut guess, &mut scratch)?;
        }
        let comparison = SturmComparison::new(equation, &start, row);
        let source = match plan.method {
            Method::Direct => Source::Direct(Direct::default()),
            Method::FullSeries => {
                Source::FullSeries(FullSeries::new(equation, start, &jet, plan.levels[0].precision))
            }
            Method::March { span, precision } => {
                Source::March(Box::new(Window::new(equation, start, jet, precision, span)?))
            }
        };
        let precision = plan.last_level().precision;
        Some(Self {
            equation,
            plan,
            row,
            guess: Some(guess),
            local: LocalEquation::default(),
            jet: Jet::default(),
            comparison,
            extrapolation: Extrapolation::default(),
            source,
            explicit: Explicit::default(),
            corrector: Corrector::default(),
            certifier: Certifier::new(Constant::new(equation, precision), precision),
            scratch,
        })
    }

    pub fn next_root(&mut self) -> Option<Root> {
        let Self { equation, plan, local, jet, .. } = self;
        let mut guess = self.guess.take()?;
        swap(&mut local.point, &mut guess);
        match &mut self.source {
            Source::Direct(direct) => {
                local.update(equation)?;
                direct.evaluate(equation, local, plan.direct_precision, jet)?;
            }
            Source::FullSeries(full_series) => full_series.evaluate(equation, local, jet)?,
            Source::March(window) => window.evaluate(equation, local, jet)?,
        }
        let next = self.row + 1;
        let (scratch, wanted) = (&mut self.scratch, plan.levels[0].closeness() + 2);
        let may_extrapolate = matches!(self.source, Source::March(_));
        let predicted = next < equation.n
            && (may_extrapolate
                && self
                    .extrapolation
                    .guess_root(local, jet, wanted, &mut guess, scratch)
                    .is_some()
                || predictor::guess_root(equation, local, jet, next, &mut guess, scratch)
                    .is_some());

        jet.round(plan.levels[0].precision);
        for pair in plan.levels.windows(2) {
            self.corrector.approach(equation, local, jet, pair[0].closeness_for_leap())?;
            self.corrector.leap(equation, local, jet, pair[0].target)?;
            self.explicit.evaluate(equation, local, pair[1].precision, jet)?;
        }
        self.corrector.approach(equation, local, jet, plan.last_level().closeness())?;
        let root = self.certifier.certify(local, jet)?;
        self.row = self.comparison.advance(equation, local, root.rises)? + 1;
        self.guess = predicted.then_some(guess);
        Some(root)
    }
}
