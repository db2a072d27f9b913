//! A stretch of the interval on which the weight is smooth, as the image of the whole line.
//!
//! The coordinate `s` is the logarithm of the distance to an end: `x = a + (b - a) / (1 + e^-s)`
//! between two finite ends, and `x = a ± e^s` on a half line.

use std::f64::consts::LOG2_E;
use std::sync::Arc;

use exactquad_eigen::Ball;
use rug::Float;

use super::point::Point;
use super::tape::Tape;
use super::value::Value;

#[derive(Clone)]
pub(super) struct Piece {
    /// The end at `s = -inf`.
    pub near: Arc<Point>,
    pub far: Far,
}

/// The end at `s = +inf`.
#[derive(Clone)]
pub(super) enum Far {
    /// A point above the near end.
    Finite(Arc<Point>),
    Infinite {
        negative: bool,
    },
}

/// A point of a piece, held as its distance from the nearer end.
pub(super) struct Place<'a> {
    end: &'a Point,
    /// `x - end`
    offset: Float,
    /// `|dx/ds|`
    pub slope: Float,
}

impl Piece {
    /// The pieces between `points`, which run from the near end to the far one.
    pub(super) fn split(&self, points: Vec<Arc<Point>>) -> Vec<Piece> {
        let is_mirrored = matches!(self.far, Far::Infinite { negative: true });
        let mut pieces = Vec::new();
        let mut near = self.near.clone();
        for point in points {
            let (low, high) =
                if is_mirrored { (point.clone(), near) } else { (near, point.clone()) };
            pieces.push(Piece { near: low, far: Far::Finite(high) });
            near = point;
        }
        pieces.push(Piece { near, far: self.far.clone() });
        pieces
    }

    /// The length of a finite piece to `bits` bits, however close its ends are.
    pub(super) fn length(&self, tape: &Tape, bits: u32) -> Option<Float> {
        let Far::Finite(far) = &self.far else { return None };
        let mut lengths = (1..8).map(|k| far.at(tape, bits << k) - &self.near.at(tape, bits << k));
        let length = lengths.find(|length| length.accuracy() >= i64::from(bits));
        Some(length.map_or_else(|| Float::new(bits), |length| Float::with_val(bits, length.mid())))
    }

    /// The place at `s`, to the precision of `s`. `length` is that of [`Piece::length`].
    pub(super) fn place(&self, s: &Float, length: Option<&Float>) -> Place<'_> {
        let (Far::Finite(far), Some(length)) = (&self.far, length) else {
            let slope = s.clone().exp();
            let is_mirrored = matches!(self.far, Far::Infinite { negative: true });
            let offset = if is_mirrored { -slope.clone() } else { slope.clone() };
            return Place { end: &self.near, offset, slope };
        };
        let ratio = (-s.clone().abs()).exp();
        let total = ratio.clone() + 1u32;
        let distance = ratio * length / &total;
        let slope = distance.clone() / &total;
        match s.is_sign_negative() {
            true => Place { end: &self.near, offset: distance, slope },
            false => Place { end: far, offset: -distance, slope },
        }
    }
}

/// No evaluation uses more than this many times the working precision. That reaches singularities
/// as strong as `(1 - x)^-0.99`.
pub(super) const MOST_PRECISION_FACTOR: u32 = 128;

impl Place<'_> {
    /// The point, with as many more bits than `bits` as keep its distance from the end to `bits`.
    pub(super) fn x(&self, tape: &Tape, bits: u32) -> Ball {
        let end = self.end.at(tape, 64).mid().get_exp().map(i64::from);
        let offset = self.offset.get_exp().map_or(0, i64::from);
        let mut extra = end.map_or(0, |end| (end - offset).max(0));
        if tape.closure.is_some() {
            // Nothing shows that a closure's 1 - cos(x) has cancelled to zero, so allow for it.
            extra = (3 * extra).max(-2 * offset);
        }
        let wide = bits + extra.clamp(0, i64::from(bits * MOST_PRECISION_FACTOR)) as u32;
        self.end.at(tape, wide) + &Ball::exact(self.offset.clone())
    }

    /// The point and the weight there, with the precision doubled from `bits` until `is_enough`
    /// says so or `most_bits` is reached.
    pub(super) fn weight(
        &self,
        tape: &Tape,
        (mut bits, most_bits): (u32, u32),
        is_enough: impl Fn(&Value) -> bool,
    ) -> (Ball, Value) {
        loop {
            let x = self.x(tape, bits);
            let weight = tape.weight(&x, bits);
            if is_enough(&weight) || 2 * bits > most_bits {
                return (x, weight);
            }
            bits *= 2;
        }
    }
}

/// An estimate of `log2 |value|`.
pub(super) fn log2(value: &Float) -> f64 {
    let (mantissa, exponent) = value.to_f64_exp();
    mantissa.abs().ln() * LOG2_E + f64::from(exponent)
}
