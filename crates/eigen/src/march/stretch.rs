//! A run of consecutive rows: start, then guess, evaluate, refine and certify each root.

use std::mem::swap;
use std::ops::Range;

use rug::Integer;

use super::certify::{Certifier, Root};
use super::constant::Constant;
use super::direct::Direct;
use super::equation::Equation;
use super::explicit::Explicit;
use super::fence::Fence;
use super::forecast::Forecast;
use super::frame::Frame;
use super::hop::Hopper;
use super::jet::Jet;
use super::plan::{Method, Plan};
use super::point::Point;
use super::whole::Whole;
use super::window::Window;
use super::{Error, scout, start};
use crate::{Ball, Magnitude};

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
        let plan = Plan::new(equation, end - row, bits + extra_bits);
        let start = start::estimate(equation, row);
        if let Some(mut stretch) = start.and_then(|at| Stretch::new(equation, &plan, at, row)) {
            while row < end
                && let Some(root) = stretch.next_root()
                && is_accurate(equation, row, &root, bits)
            {
                emit(row, root.node, root.weight);
                row += 1;
            }
        }
        if row < end {
            let root = rescue(equation, row, bits).ok_or(Error::NotEnclosed { row })?;
            emit(row, root.node, root.weight);
            row += 1;
            // In case the guard bits were the cause: a restart at every row would cost O(n^2).
            extra_bits = (extra_bits + 16).min(bits + 256);
        }
    }
    Ok(())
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
fn is_accurate(equation: &Equation, row: usize, root: &Root, bits: i64) -> bool {
    let is_centre = 2 * row + 1 == equation.n && equation.is_even();
    is_sharp(&root.weight, bits) && (is_centre || is_sharp(&root.node, bits))
}

/// One row by direct evaluation at ever higher precision, from a start by bisection if need be.
fn rescue(equation: &Equation, row: usize, bits: i64) -> Option<Root> {
    // A node this much closer to 0 than its neighbours is likely to be 0.
    let patience = 128 + 4 * equation.parameter_bits();
    let mut extra_bits = 32;
    while extra_bits <= 64 * patience {
        let plan = Plan::new(equation, 1, bits + extra_bits);
        let attempt = |start: Frame| Stretch::new(equation, &plan, start, row)?.next_root();
        let root = start::estimate(equation, row)
            .and_then(attempt)
            .or_else(|| start::bisect(equation, row, 96 + extra_bits).and_then(attempt));
        if let Some(root) = root {
            let is_zero = extra_bits >= patience && root.node.may_be_zero();
            if is_accurate(equation, row, &root, bits) || is_zero && is_sharp(&root.weight, bits) {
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
    Whole(Whole),
    March(Box<Window>),
}

/// Delivers the roots in order. It must not be asked again after a failure.
pub(super) struct Stretch<'a> {
    equation: &'a Equation,
    plan: &'a Plan,
    row: usize,
    /// Near the root in `row`, unless the scout got lost.
    guess: Option<Point>,
    frame: Frame,
    jet: Jet,
    fence: Fence,
    forecast: Forecast,
    source: Source,
    explicit: Explicit,
    hopper: Hopper,
    certifier: Certifier,
    scratch: Integer,
}

impl<'a> Stretch<'a> {
    /// `None` unless exactly `row` roots are proved to lie below the `start`.
    pub fn new(equation: &'a Equation, plan: &'a Plan, start: Frame, row: usize) -> Option<Self> {
        let (mut direct, mut jet) = (Direct::default(), Jet::default());
        if direct.count_roots_below(equation, &start, plan.direct_precision, &mut jet)? != row {
            return None;
        }
        let (mut guess, mut scratch) = (Point::default(), Integer::new());
        scout::guess_root(equation, &start, &jet, row, &mut guess, &mut scratch)?;
        let fence = Fence::new(equation, &start, row);
        let source = match plan.method {
            Method::Direct => Source::Direct(direct),
            Method::Whole => {
                Source::Whole(Whole::new(equation, start, &jet, plan.stages[0].precision))
            }
            Method::March { span, precision } => {
                Source::March(Box::new(Window::new(equation, start, jet, precision, span)?))
            }
        };
        let precision = plan.last_stage().precision;
        Some(Self {
            equation,
            plan,
            row,
            guess: Some(guess),
            frame: Frame::default(),
            jet: Jet::default(),
            fence,
            forecast: Forecast::default(),
            source,
            explicit: Explicit::default(),
            hopper: Hopper::default(),
            certifier: Certifier::new(Constant::new(equation, precision), precision),
            scratch,
        })
    }

    pub fn next_root(&mut self) -> Option<Root> {
        let Self { equation, plan, frame, jet, .. } = self;
        let mut guess = self.guess.take()?;
        swap(&mut frame.point, &mut guess);
        match &mut self.source {
            Source::Direct(direct) => {
                frame.update(equation)?;
                direct.evaluate(equation, frame, plan.direct_precision, jet)?;
            }
            Source::Whole(whole) => whole.evaluate(equation, frame, jet)?,
            Source::March(window) => window.evaluate(equation, frame, jet)?,
        }
        let next = self.row + 1;
        let (scratch, wanted) = (&mut self.scratch, plan.stages[0].closeness() + 2);
        let may_forecast = matches!(self.source, Source::March(_));
        let scouted = next < equation.n
            && (may_forecast
                && self.forecast.guess_root(frame, jet, wanted, &mut guess, scratch).is_some()
                || scout::guess_root(equation, frame, jet, next, &mut guess, scratch).is_some());

        jet.round(plan.stages[0].precision);
        self.hopper.approach(equation, frame, jet, plan.stages[0].closeness())?;
        for pair in plan.stages.windows(2) {
            self.hopper.leap(equation, frame, jet, pair[0].target)?;
            self.explicit.evaluate(equation, frame, pair[1].precision, jet)?;
            self.hopper.approach(equation, frame, jet, pair[1].closeness())?;
        }
        let root = self.certifier.certify(frame, jet)?;
        self.row = self.fence.pass(equation, frame, root.rises)? + 1;
        self.guess = scouted.then_some(guess);
        Some(root)
    }
}
