//! The ends of pieces, known to any precision, since the weight may be singular there.

use std::sync::{Arc, Mutex, PoisonError};

use exactquad_eigen::{Ball, Magnitude};
use exactquad_moments::Expr;
use rug::Float;

use super::ladder::Ladder;
use super::tape::Tape;

pub(super) struct Point {
    source: Source,
    values: Ladder<Ball>,
}

enum Source {
    Constant(Expr),
    Fixed(Float),
    Zero(Zero),
}

/// A zero of a step of the tape.
struct Zero {
    step: usize,
    multiplicity: u32,
    /// The step is close to `c (x - zero)^multiplicity` within a small fraction of this distance.
    scale: Magnitude,
    /// Newton's iterates so far, each with its correct bits relative to `scale`.
    iterates: Mutex<Vec<(Float, u32)>>,
}

impl Point {
    fn new(source: Source) -> Arc<Self> {
        Arc::new(Self { source, values: Ladder::new() })
    }

    pub(super) fn constant(value: Expr) -> Arc<Self> {
        Self::new(Source::Constant(value))
    }

    pub(super) fn fixed(value: Float) -> Arc<Self> {
        Self::new(Source::Fixed(value))
    }

    /// The zero of `step` that lies in `near`. `room` is the distance to the next feature.
    pub(super) fn zero(tape: &Tape, step: usize, near: &Ball, room: Magnitude) -> Arc<Self> {
        let bits = 4 * near.precision();
        let at = |x: &Float| tape.part(step, &Ball::with_val(bits, x), bits);
        for short in [Float::new(64), Float::with_val(40, near.mid())] {
            if near.contains(&Ball::exact(short.clone()))
                && at(&short).ball().is_some_and(Ball::is_zero)
            {
                return Self::fixed(short);
            }
        }
        // Halfway, in bits, between the uncertainty and the room, the leading power dominates.
        let offset = (near.radius() * room).sqrt().to_float();
        let size = |factor: u32| {
            at(&Float::with_val(bits, near.mid() + &(offset.clone() * factor))).size().1.log2()
        };
        let multiplicity = (size(2) - size(1)).round() as u32;
        let multiplicity = multiplicity.clamp(1, 16);
        let known = (room.log2() - near.radius().log2()).max(0.0) as u32;
        let iterates = Mutex::new(vec![(near.mid().clone(), known)]);
        Self::new(Source::Zero(Zero { step, multiplicity, scale: room, iterates }))
    }

    /// The point, at `bits` bits.
    pub(super) fn at(&self, tape: &Tape, bits: u32) -> Ball {
        let value = self.values.at(bits, |bits| match &self.source {
            Source::Constant(value) => super::constant(value, bits),
            Source::Fixed(value) => Ball::exact(value.clone()),
            Source::Zero(zero) => zero.refined(tape, bits),
        });
        value.rounded_to(bits)
    }
}

impl Zero {
    fn refined(&self, tape: &Tape, bits: u32) -> Ball {
        let mut iterates = self.iterates.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            if let Some((x, known)) = iterates.iter().find(|(_, known)| *known >= bits) {
                return Ball::new(x.clone(), self.scale.mul_pow2(-i64::from(*known)));
            }
            let (x, known) = &iterates[iterates.len() - 1];
            let next = match self.improved(tape, x, *known) {
                // Newton's method doubles the bits; a quarter is left for the curvature.
                Some(better) => (better, known + known / 2 + 1),
                // The step only comes close to zero, so any point nearby is as good an end.
                None => (x.clone(), u32::MAX),
            };
            iterates.push(next);
        }
    }

    /// A step of Newton's method for a multiple zero, from `x` with `known` correct bits.
    fn improved(&self, tape: &Tape, x: &Float, known: u32) -> Option<Float> {
        let error = self.scale.mul_pow2(-i64::from(known));
        let nudge = error.mul_pow2(-i64::from(known)).to_float();
        // The difference below is about error^(m-1) nudge, and is needed to `known` bits.
        let offset = (Magnitude::from_float(x).log2() - self.scale.log2()).abs().min(4096.0) as u32;
        let bits = (self.multiplicity + 2) * (known + offset) + 64;
        let at = |x: Ball| tape.part(self.step, &x, bits).ball().cloned();
        let here = at(Ball::with_val(bits, x))?;
        if here.may_be_zero() {
            return Some(x.clone());
        }
        let rise = at(Ball::with_val(bits, x + &nudge))? - &here;
        let run = (here / &rise).into_mid() * nudge * self.multiplicity;
        let is_converging = Magnitude::from_float(&run) <= error.mul_pow2(8);
        is_converging.then(|| Float::with_val(2 * (known + offset) + 64, x - &run))
    }
}
