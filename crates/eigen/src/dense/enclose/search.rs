//! Looks for an approximation that can be proved, trying the cheapest starting values first.

use rug::Float;

use super::Eigensystem;
use super::pencil::{Approximation, Pencil};
use super::prove::prove;
use super::refine::refine;
use crate::Magnitude;
use crate::dense::entry::Arithmetic;
use crate::dense::number::Real;
use crate::dense::product::{times, times_transposed};
use crate::dense::{Entry, Error, Matrix};

/// A solver, as a source of starting values.
pub(super) trait Method {
    type Entry: Entry;

    /// Solves the pencil of the midpoints in the number type `R`.
    fn start<R: Real>(
        pencil: &Pencil<Self::Entry>,
        precision: u32,
    ) -> Option<Approximation<Self::Entry>>;

    fn reduction(b: &Matrix<Self::Entry>, precision: u32) -> Result<Reduction<Self::Entry>, Error>;
}

/// Matrices for which P B Q is nearly diagonal with entries of modulus 1. The pencil
/// (P A Q, P B Q) has the same eigenvalues, without the ill conditioning of B.
pub(super) struct Reduction<T> {
    /// P, unless it is Qᵀ.
    pub p: Option<Matrix<T>>,
    pub q_transposed: Matrix<T>,
}

impl<T: Entry> Reduction<T> {
    fn p(&self) -> &Matrix<T> {
        self.p.as_ref().unwrap_or(&self.q_transposed)
    }

    fn apply(&self, pencil: &Pencil<T>, precision: u32) -> Pencil<T> {
        let reduce =
            |m| times_transposed(&times(self.p(), m, precision), &self.q_transposed, precision);
        Pencil { a: reduce(&pencil.a), b: reduce(&pencil.b) }
    }

    fn undo(&self, reduced: Approximation<T>, precision: u32) -> Approximation<T> {
        let back = |m: &Matrix<T>, by| times(m, by, precision).update(|_, _, entry| entry.centre());
        Approximation {
            right: back(&reduced.right, &self.q_transposed),
            left: reduced.left.map(|left| back(&left, self.p())),
            values: reduced.values,
        }
    }
}

const DOUBLE_BITS: u32 = f64::MANTISSA_DIGITS;
/// What a solver's rounding errors and close eigenvalues usually cost.
const SOLVER_LOSS_BITS: i64 = 10;

/// Encloses the solution of a balanced pencil.
pub(super) fn search<M: Method>(
    pencil: &Pencil<M::Entry>,
    precision: u32,
) -> Result<Eigensystem<M::Entry>, Error> {
    let finish = |start, bits: u32| {
        let refined = refine(pencil, start, i64::from(bits) - SOLVER_LOSS_BITS, precision)?;
        prove(pencil, &refined, precision)
    };
    let direct = M::start::<f64>(pencil, DOUBLE_BITS);
    if let Some(proved) = direct.and_then(|start| finish(start, DOUBLE_BITS)) {
        return Ok(proved);
    }

    let reduction = M::reduction(&pencil.b, precision)?;
    let reduced = reduction.apply(pencil, precision);
    let noise = reduced.b.iter().map(Arithmetic::spread).max().unwrap_or(Magnitude::ZERO);
    if noise >= Magnitude::ONE {
        return Err(Error::NotSeparated);
    }
    // A solver gains nothing from more bits than the reduced pencil has right.
    let known = noise.exponent().map_or(precision, |e| (-e).min(i64::from(precision)) as u32);
    let mut bits = DOUBLE_BITS;
    loop {
        let start = match bits {
            DOUBLE_BITS => M::start::<f64>(&reduced, bits),
            _ => M::start::<Float>(&reduced, bits),
        };
        let start = start.map(|start| reduction.undo(start, precision));
        if bits >= known {
            // There is nothing left to refine.
            let proved = start.and_then(|start| prove(pencil, &start, precision));
            return proved.ok_or(Error::NotSeparated);
        }
        if let Some(proved) = start.and_then(|start| finish(start, bits)) {
            return Ok(proved);
        }
        // MPFR costs much the same up to a few limbs, so the steps are long.
        bits = (3 * bits).min(known).next_multiple_of(64);
    }
}
