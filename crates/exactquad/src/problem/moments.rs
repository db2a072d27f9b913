//! A measure's moments in each field that the node polynomial is built in.

use exactquad_eigen::ComplexBall;
use exactquad_eigen::algebra::{Breakdown, Field, euclid};
use exactquad_moments::Exact;

use crate::Result;
use crate::measure::Measure;
use crate::number::field::{ComplexRational, Lift, rational_multiples};
use crate::number::residue::Residue;

pub(crate) trait MomentField: Lift {
    /// The moments, up to a common factor; for balls that factor is 1. `None` if the field has no
    /// such numbers.
    fn moments(&self, measure: &dyn Measure, count: usize) -> Result<Option<Vec<Self>>>;

    /// As [`Field::orthogonal`], by a way that suits the measure.
    fn solve_hankel(
        &self,
        _measure: &dyn Measure,
        moments: &[Self],
    ) -> Result<Vec<Self>, Breakdown> {
        self.orthogonal(moments)
    }
}

impl MomentField for ComplexBall {
    fn moments(&self, measure: &dyn Measure, count: usize) -> Result<Option<Vec<Self>>> {
        let moments = measure.complex_moments(count, self.precision())?;
        Ok(Some(moments.iter().map(|moment| moment.rounded_to(self.precision())).collect()))
    }

    /// No precision narrows uncertain moments, and elimination widens them least.
    fn solve_hankel(
        &self,
        measure: &dyn Measure,
        moments: &[Self],
    ) -> Result<Vec<Self>, Breakdown> {
        if measure.is_uncertain() {
            self.orthogonal(moments)
        } else {
            euclid::orthogonal(self, moments)
        }
    }
}

impl MomentField for ComplexRational {
    fn moments(&self, measure: &dyn Measure, count: usize) -> Result<Option<Vec<Self>>> {
        Ok(rational_moments(measure, count)?.map(|(_, ratios)| ratios))
    }
}

impl MomentField for Residue {
    fn moments(&self, measure: &dyn Measure, count: usize) -> Result<Option<Vec<Self>>> {
        let exact = ComplexRational::default().moments(measure, count)?;
        Ok(exact.and_then(|exact| exact.iter().map(Self::of).collect()))
    }
}

/// A real constant, and the moments as rational multiples of it, if they are such.
pub(crate) fn rational_moments(
    measure: &dyn Measure,
    count: usize,
) -> Result<Option<(Exact, Vec<ComplexRational>)>> {
    Ok(measure.exact_moments(count)?.and_then(|moments| rational_multiples(&moments)))
}
