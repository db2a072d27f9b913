//! Cuts the interval into pieces that hide nothing from the quadrature.
//!
//! Each piece is sampled on a grid that crowds towards its ends. The samples hold every part of the
//! weight's expression, and the parts show what the whole may hide: `exp(-10^12 (x - 1/3)^2)` is
//! zero at every sample, but its exponent plainly has a maximum. A piece is cut at the landmarks of
//! its innermost part that has any, and the new pieces are surveyed in turn.

use std::f64::consts::LN_2;

use exactquad_eigen::Ball;
use rayon::prelude::*;
use rug::Float;

use super::Trouble;
use super::kernel::{Kernel, Scale, Size};
use super::landmark::Search;
use super::piece::{Far, Piece, log2};
use super::point::Point;
use super::tape::Tape;
use super::value::Value;

pub(super) const MOST_PIECES: usize = 1000;
/// Towards zero and infinity, which cost no extra bits, the grid goes on to `e^±FARTHEST`.
const FARTHEST: f64 = 4096.0;
/// Nothing counts as negligible unless it is this many bits below the error allowed, because the
/// grid is coarse and a tail can be long.
pub(super) const MARGIN_BITS: f64 = 32.0;

pub(super) struct Surveyor<'a> {
    pub tape: &'a Tape,
    pub kernel: &'a Kernel,
    /// The bits wanted of the integrals.
    pub target_bits: u32,
    /// The grid comes within `2^-reach` of every end.
    pub reach: u32,
}

pub(super) struct Sample {
    pub s: Float,
    pub x: Ball,
    /// The value of each step of the tape.
    pub parts: Vec<Value>,
}

/// A piece that needs no more cuts.
pub(super) struct Surveyed {
    pub piece: Piece,
    /// The size of the integrands in `s`, at ascending values of `s`.
    pub profile: Vec<(f64, Size)>,
    pub scale: Scale,
    /// Whether the weight was seen to be positive, and whether negative.
    pub signs: [bool; 2],
}

impl Surveyor<'_> {
    /// Enough for a double zero at a distance of `2^-reach` to stand clear of rounding.
    pub(super) fn bits(&self) -> u32 {
        2 * self.reach + 64
    }

    pub(super) fn is_negligible(&self, size: Size, scale: &Scale) -> bool {
        scale.share(size) < -f64::from(self.target_bits) - MARGIN_BITS
    }

    /// The pieces, and the scale of the integrals over them all.
    pub(super) fn survey(
        &self,
        mut pending: Vec<Piece>,
    ) -> Result<(Vec<Surveyed>, Scale), Trouble> {
        let (mut done, mut known) = (Vec::new(), Scale::empty(self.kernel.count));
        let mut expected = known.clone();
        while !pending.is_empty() {
            let count = done.len() + pending.len();
            if count > MOST_PIECES {
                return Err(Trouble::TooManyPieces);
            }
            let explore = |piece: Piece| self.explore(piece, &expected, count <= 8);
            let findings: Vec<_> = pending.into_par_iter().map(explore).collect();
            pending = Vec::new();
            expected = known.clone();
            for finding in findings {
                let (surveyed, smaller) = finding?;
                expected.merge(&surveyed.scale);
                if smaller.is_empty() {
                    known.merge(&surveyed.scale);
                    done.push(surveyed);
                }
                pending.extend(smaller);
            }
        }
        Ok((done, known))
    }

    /// Samples `piece`, and gives the pieces that replace it, if any.
    fn explore(
        &self,
        piece: Piece,
        expected: &Scale,
        is_fine: bool,
    ) -> Result<(Surveyed, Vec<Piece>), Trouble> {
        let length = piece.length(self.tape, self.bits());
        let grid = self.grid(&piece, is_fine);
        let measure = |&s: &f64| self.measure(&piece, length.as_ref(), s);
        let (samples, sizes): (Vec<_>, Vec<_>) = grid.par_iter().map(measure).unzip();
        self.check_defined(&samples)?;

        let mut scale = Scale::empty(self.kernel.count);
        for (around, size) in grid.windows(3).zip(&sizes[1..]) {
            scale.include(*size, (around[2] - around[0]) / 2.0);
        }
        let mut overall = scale.clone();
        overall.merge(expected);
        let matters: Vec<bool> =
            sizes.iter().map(|&size| !self.is_negligible(size, &overall)).collect();
        let search =
            Search { surveyor: self, piece: &piece, length: length.as_ref(), samples: &samples };
        let cuts = search.cuts(&matters);
        let smaller = if cuts.is_empty() { Vec::new() } else { piece.split(cuts) };
        let sign = |sample: &Sample| sample.parts[self.tape.result].is_negative();
        let signs = [false, true].map(|negative| samples.iter().any(|s| sign(s) == Some(negative)));
        let profile = grid.into_iter().zip(sizes).collect();
        Ok((Surveyed { piece, profile, scale, signs }, smaller))
    }

    /// Ascending values of `s`, none of which is likely to be a special point of the weight.
    fn grid(&self, piece: &Piece, is_fine: bool) -> Vec<f64> {
        let reach = f64::from(self.reach) * LN_2;
        let finest = if is_fine { 0.0131 } else { 0.131 };
        let side = |is_free: bool, start: f64| {
            let next = move |&s: &f64| {
                let step = if s < reach { (finest * (1.0 + s)).min(0.67) } else { s / 16.0 };
                (s < if is_free { FARTHEST.max(reach) } else { reach }).then_some(s + step)
            };
            std::iter::successors(Some(start * finest), next)
        };
        let is_zero = |end: &Point| {
            // A closure is given more bits even beside zero.
            self.tape.closure.is_none() && end.at(self.tape, 64).is_zero()
        };
        let far_is_free = match &piece.far {
            Far::Finite(far) => is_zero(far),
            Far::Infinite { .. } => true,
        };
        let mut grid: Vec<f64> = side(is_zero(&piece.near), 0.382).map(|s| -s).collect();
        grid.reverse();
        grid.extend(side(far_is_free, 0.618));
        grid
    }

    fn measure(&self, piece: &Piece, length: Option<&Float>, s: f64) -> (Sample, Size) {
        let s = Float::with_val(self.bits(), s);
        let place = piece.place(&s, length);
        let x = place.x(self.tape, self.bits());
        let mut parts = self.tape.parts(&x, self.bits());
        let weight = &mut parts[self.tape.result];
        if !weight.is_clear() {
            *weight =
                place.weight(self.tape, (2 * self.bits(), 4 * self.bits()), Value::is_clear).1;
        }
        let mass = match weight {
            Value::Near(ball) => ball.abs_lower().log2() + log2(&place.slope),
            Value::Huge { .. } => f64::INFINITY,
            _ => f64::NAN,
        };
        let size = Size { mass, growth: self.kernel.growth(&x) };
        (Sample { s, x, parts }, size)
    }

    fn check_defined(&self, samples: &[Sample]) -> Result<(), Trouble> {
        // The sample nearest the middle of the piece has the shortest digits to quote.
        let mut samples: Vec<&Sample> = samples.iter().collect();
        samples.sort_by(|a, b| a.s.as_abs().total_cmp(&b.s.as_abs()));
        for sample in samples {
            let mut conditions = self.tape.conditions.iter();
            let breach = match conditions.find(|c| sample.parts[c.step].is_negative() == Some(true))
            {
                Some(condition) => condition.breach,
                // Far out, a closure's NaN is more likely the quotient of two overflows.
                None if matches!(sample.parts[self.tape.result], Value::Undefined)
                    && *sample.s.as_abs() < 4 =>
                {
                    "is NaN"
                }
                None => continue,
            };
            return Err(Trouble::Undefined { at: sample.x.mid().clone(), breach });
        }
        Ok(())
    }
}
