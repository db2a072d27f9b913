//! Finds, between the samples of a piece, the points at which it must be cut: kinks,
//! singularities, and peaks or steps that are narrow compared with their distance from an end.

use std::sync::Arc;

use exactquad_eigen::{Ball, Magnitude};
use rayon::prelude::*;
use rug::Float;

use super::piece::Piece;
use super::point::Point;
use super::survey::{Sample, Surveyor};
use super::tape::Role;
use super::value::Value;

/// A landmark is sharp if a part changes by the factor 2^SHARP_BITS, or an exponent by as many
/// units, within `SHARP_WIDTH` of it in `s`.
const SHARP_BITS: i64 = 4;
const SHARP_WIDTH: f64 = 0.25;

pub(super) struct Search<'a> {
    pub surveyor: &'a Surveyor<'a>,
    pub piece: &'a Piece,
    pub length: Option<&'a Float>,
    pub samples: &'a [Sample],
}

/// One step of the tape at one point.
#[derive(Clone)]
struct Probe {
    s: Float,
    x: Ball,
    value: Value,
}

impl Search<'_> {
    /// The cuts that the first part with any asks for, from the near end to the far one.
    /// `matters` tells which samples are not negligible.
    pub(super) fn cuts(&self, matters: &[bool]) -> Vec<Arc<Point>> {
        let tape = self.surveyor.tape;
        let cuts_of = |&(step, role): &(usize, Role)| {
            let at = |index: usize| {
                // Waves have landmarks without end, so only those that matter are followed.
                let around = &matters[index.saturating_sub(2)..matters.len().min(index + 3)];
                let is_skipped = tape.oscillates[step] && !around.contains(&true);
                if is_skipped { None } else { self.landmark(step, role, index) }
            };
            (1..self.samples.len()).into_par_iter().filter_map(at).collect::<Vec<_>>()
        };
        tape.watched.iter().map(cuts_of).find(|cuts| !cuts.is_empty()).unwrap_or_default()
    }

    /// A zero just before sample `index`, or an extreme around it, if it calls for a cut.
    fn landmark(&self, step: usize, role: Role, index: usize) -> Option<Arc<Point>> {
        let value = |index: usize| Some(&self.samples.get(index)?.parts[step]);
        let probe = |index: usize| {
            let sample = &self.samples[index];
            Probe { s: sample.s.clone(), x: sample.x.clone(), value: sample.parts[step].clone() }
        };
        let (before, here) = (value(index - 1)?, value(index)?);
        if have_opposite_signs(before, here) {
            return match role {
                Role::Peak => None,
                _ => self.crossing(step, role, probe(index - 1), probe(index)),
            };
        }
        let after = value(index + 1).filter(|after| !have_opposite_signs(here, after))?;
        if !(is_beyond(role, here, before) && is_beyond(role, here, after)) {
            return None;
        }
        self.extreme(step, role, [probe(index - 1), probe(index), probe(index + 1)])
    }

    fn probe(&self, step: usize, s: Float) -> Probe {
        let (tape, place) = (self.surveyor.tape, self.piece.place(&s, self.length));
        let mut bits = self.surveyor.bits();
        loop {
            let x = place.x(tape, bits);
            let value = tape.part(step, &x, bits);
            if value.is_clear() || bits >= 4 * self.surveyor.bits() {
                return Probe { s, x, value };
            }
            bits *= 2;
        }
    }

    /// Whether the search has narrowed to the finest feature expected.
    fn is_pinned(&self, low: &Probe, high: &Probe) -> bool {
        let width = Float::with_val(32, &high.s - &low.s);
        width.get_exp().is_none_or(|exponent| exponent < -(self.surveyor.reach as i32))
    }

    fn zero_between(&self, step: usize, low: &Probe, high: &Probe) -> Arc<Point> {
        let room = Magnitude::from_float(&self.piece.place(&low.s, self.length).slope);
        Point::zero(self.surveyor.tape, step, &low.x.union(&high.x), room)
    }

    /// Bisects a change of sign.
    fn crossing(
        &self,
        step: usize,
        role: Role,
        mut low: Probe,
        mut high: Probe,
    ) -> Option<Arc<Point>> {
        while !self.is_pinned(&low, &high) {
            let middle = self.probe(step, (low.s.clone() + &high.s) / 2u32);
            if role == Role::Exponent && middle.value.size().1 < Magnitude::pow2(-2) {
                return self.cut_if_sharp(step, role, middle);
            }
            if middle.value.is_negative() == low.value.is_negative() {
                low = middle;
            } else {
                high = middle;
            }
        }
        Some(self.zero_between(step, &low, &high))
    }

    /// Closes in on an extreme by golden section, until its top is flat.
    fn extreme(&self, step: usize, role: Role, bracket: [Probe; 3]) -> Option<Arc<Point>> {
        let [mut low, mut best, mut high] = bracket;
        while !(is_level(role, &best.value, &low.value) && is_level(role, &best.value, &high.value))
        {
            if self.is_pinned(&low, &high) {
                return Some(match role {
                    Role::Guard => self.zero_between(step, &low, &high),
                    _ => Point::fixed(best.x.into_mid()),
                });
            }
            let is_left = best.s.clone() * 2u32 > low.s.clone() + &high.s;
            let (wide, narrow) =
                if is_left { (&mut low, &mut high) } else { (&mut high, &mut low) };
            let trial = self.probe(step, (wide.s.clone() - &best.s) * 0.382 + &best.s);
            if role != Role::Peak && have_opposite_signs(&trial.value, &best.value) {
                // Of these two close zeros, the next survey finds the other.
                let (low, high) = if is_left { (trial, best) } else { (best, trial) };
                return self.crossing(step, role, low, high);
            }
            if is_beyond(role, &trial.value, &best.value) {
                *narrow = std::mem::replace(&mut best, trial);
            } else {
                *wide = trial;
            }
        }
        self.cut_if_sharp(step, role, best)
    }

    fn cut_if_sharp(&self, step: usize, role: Role, at: Probe) -> Option<Arc<Point>> {
        let width = self.calm_width(step, &at);
        let differs = |offset: f64| {
            let beside = self.probe(step, at.s.clone() + offset).value;
            match role {
                Role::Guard => beside.size().0 > at.value.size().1.mul_pow2(SHARP_BITS),
                Role::Peak => beside.size().1.mul_pow2(SHARP_BITS) < at.value.size().0,
                Role::Exponent => gap(&beside, &at.value) > Magnitude::from_u64(SHARP_BITS as u64),
            }
        };
        // A peak that falls on one side only is a slope, which the quadrature sees.
        (differs(-width) && differs(width)).then(|| Point::fixed(at.x.into_mid()))
    }

    /// `SHARP_WIDTH`, or so much less that no wave turns by more than a quarter of a radian: the
    /// crest of a plain wave is no hidden peak, however short the wave.
    fn calm_width(&self, step: usize, at: &Probe) -> f64 {
        let tape = self.surveyor.tape;
        let nudge = (-32f64).exp2();
        let speed = |phase: usize| {
            let [here, beside] = [0.0, nudge].map(|by| self.probe(phase, at.s.clone() + by).value);
            gap(&here, &beside).log2().exp2() / nudge
        };
        let phases = tape.phases().filter(|&phase| phase < step && tape.oscillates[step]);
        SHARP_WIDTH / phases.map(speed).fold(1.0, f64::max)
    }
}

fn have_opposite_signs(a: &Value, b: &Value) -> bool {
    a.is_negative().zip(b.is_negative()).is_some_and(|(a, b)| a != b)
}

/// At least `|a - b|`.
fn gap(a: &Value, b: &Value) -> Magnitude {
    a.ball().zip(b.ball()).map_or(Magnitude::INFINITY, |(a, b)| (a - b).abs_upper())
}

/// Whether `a` is surely nearer than `b` to the kind of extreme that matters in this role. An
/// exponent does most where it is nearest to zero; at a maximum far above zero, the peak stands
/// out in the product that scales it down again.
fn is_beyond(role: Role, a: &Value, b: &Value) -> bool {
    let (larger, smaller) = if role == Role::Peak { (a, b) } else { (b, a) };
    match (larger.ball(), smaller.ball()) {
        (Some(larger), Some(smaller)) => (larger.abs() - &smaller.abs()).is_positive(),
        _ => larger.size().0 > smaller.size().1,
    }
}

fn is_level(role: Role, best: &Value, beside: &Value) -> bool {
    let allowed = match role {
        Role::Exponent => Magnitude::pow2(-4),
        _ => best.size().0.mul_pow2(-6),
    };
    gap(best, beside) <= allowed
}
