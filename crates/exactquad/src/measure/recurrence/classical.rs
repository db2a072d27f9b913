//! The closed forms of the classical recurrences, evaluated in any field.

use exactquad_eigen::recurrence::Coefficients;
use exactquad_moments::{Arithmetic, Classical, Exact};

use crate::number::field::Lift;

/// The first `count` coefficients, in numbers like `pattern`.
pub(crate) fn classical<F: Lift>(
    weight: &Classical,
    count: usize,
    pattern: &F,
) -> Option<Coefficients<F>> {
    weight.recurrence(count, &Like(pattern)).map(|(alpha, beta)| Coefficients { alpha, beta })
}

struct Like<'a, F>(&'a F);

impl<F: Lift> Arithmetic for Like<'_, F> {
    type Number = F;

    fn constant(&self, value: &Exact) -> Option<F> {
        self.0.lift(value)
    }

    fn integer(&self, value: i64) -> F {
        self.0.integer(value)
    }

    fn sum(&self, a: &F, b: &F) -> F {
        a.plus(b)
    }

    fn product(&self, a: &F, b: &F) -> F {
        a.times(b)
    }

    fn quotient(&self, a: &F, b: &F) -> Option<F> {
        a.over(b)
    }
}
