//! The affine variable in which the algebra is done.

use exactquad_eigen::algebra::polynomial::shift_moments;
use exactquad_moments::{BigRational, Classical, Exact, Family};

use super::MomentField;
use crate::Result;
use crate::measure::Measure;

/// `x = shift + scale * t`. A classical weight is rational in `t` on any interval, and the odd
/// moments of an even one vanish.
pub(crate) struct Variable<'a> {
    pub measure: &'a dyn Measure,
    pub shift: Exact,
    pub scale: Exact,
    /// If set, the moments are those of this family with mass 1.
    pub family: Option<&'a Family>,
    /// The variance of `t`, if the family is Hermite's.
    variance: Exact,
    is_even: bool,
}

impl<'a> Variable<'a> {
    /// `t = x`.
    pub fn plain(measure: &'a dyn Measure) -> Self {
        let (shift, scale, variance) = (0.into(), 1.into(), 0.into());
        Self { measure, shift, scale, family: None, variance, is_even: false }
    }

    pub fn natural(measure: &'a dyn Measure) -> Self {
        let centre = measure.centre().filter(|_| !measure.is_on_circle());
        let is_even = centre.is_some();
        match (measure.classical(), centre) {
            (Some(Classical { family, shift, scale, .. }), _) => {
                // The normal distribution's scale is sqrt(2), which would make its nodes irrational.
                let square = scale * scale;
                let (scale, square) = match (family, square.as_rational()) {
                    (Family::Hermite, Some(_)) => (1.into(), square),
                    _ => (scale.clone(), 1.into()),
                };
                let variance = square.scaled(&BigRational::new(1.into(), 2.into()));
                Self {
                    measure,
                    shift: shift.clone(),
                    scale,
                    family: Some(family),
                    variance,
                    is_even,
                }
            }
            (None, Some(shift)) => Self { shift, is_even, ..Self::plain(measure) },
            (None, None) => Self::plain(measure),
        }
    }

    /// The `t` of a point `x`.
    pub fn locate<F: MomentField>(&self, pattern: &F, x: &Exact) -> Option<F> {
        pattern.lift(&(x - &self.shift).checked_div(&self.scale)?)
    }

    /// The moments of `t`, up to a common factor.
    pub fn moments<F: MomentField>(&self, pattern: &F, count: usize) -> Result<Option<Vec<F>>> {
        let moments = match self.family {
            Some(family) => family_moments(pattern, family, &self.variance, count),
            None => pattern
                .moments(self.measure, count)?
                .and_then(|moments| self.shifted(pattern, moments)),
        };
        Ok(moments.map(|mut moments| {
            if self.is_even {
                moments.iter_mut().skip(1).step_by(2).for_each(|odd| *odd = pattern.integer(0));
            }
            moments
        }))
    }

    fn shifted<F: MomentField>(&self, pattern: &F, mut moments: Vec<F>) -> Option<Vec<F>> {
        if self.shift.is_zero() {
            return Some(moments);
        }
        shift_moments(&mut moments, &pattern.lift(&self.shift)?.negated());
        Some(moments)
    }
}

/// By the recurrence that integration by parts gives for each family.
fn family_moments<F: MomentField>(
    pattern: &F,
    family: &Family,
    variance: &Exact,
    count: usize,
) -> Option<Vec<F>> {
    let number = |value: usize| pattern.integer(value as i64);
    let (first, second) = match family {
        Family::Jacobi { a, b } => (pattern.lift(&(a + b))?, pattern.lift(&(b - a))?),
        Family::Laguerre { a } => (pattern.lift(a)?, number(0)),
        _ => (pattern.lift(variance)?, number(0)),
    };
    let mut moments = vec![number(1)];
    for k in 0..count.saturating_sub(1) {
        let before = number(k).times(&moments[k.saturating_sub(1)]);
        moments.push(match family {
            Family::Jacobi { .. } => second
                .times(&moments[k])
                .plus(&before)
                .times(&first.plus(&number(k + 2)).inverse()?),
            Family::Laguerre { .. } => first.plus(&number(k + 1)).times(&moments[k]),
            Family::Hermite => before.times(&first),
            _ => return None,
        });
    }
    Some(moments)
}
