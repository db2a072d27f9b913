//! Point masses beside a density that has to be integrated.

use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Domain, Weight};

use super::Measure;
use crate::{Accuracy, Result};

/// Enough to see the sign of a density's mass.
const SIGN_BITS: u32 = 64;

/// The sum of the two parts of [`Weight::split`].
pub(super) struct WithMasses {
    pub whole: Weight,
    pub continuous: Box<dyn Measure>,
    pub discrete: Box<dyn Measure>,
}

impl Measure for WithMasses {
    fn name(&self) -> String {
        self.whole.name()
    }

    fn domain(&self) -> Option<&Domain> {
        Some(self.whole.domain())
    }

    fn moments(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        let parts = self.continuous.moments(count, bits)?.into_iter();
        Ok(parts.zip(&self.discrete.moments(count, bits)?).map(|(a, b)| a + b).collect())
    }

    fn circle_moments(&self, count: usize, bits: u32) -> Result<Vec<ComplexBall>> {
        let parts = self.continuous.circle_moments(count, bits)?.into_iter();
        Ok(parts.zip(&self.discrete.circle_moments(count, bits)?).map(|(a, b)| &a + b).collect())
    }

    fn weight(&self) -> Option<&Weight> {
        Some(&self.whole)
    }

    fn is_definite(&self) -> bool {
        let mass = || self.continuous.complex_moments(1, SIGN_BITS);
        self.whole.is_positive()
            || self.discrete.is_definite()
                && self.continuous.is_definite()
                && mass().is_ok_and(|mass| mass[0].re.is_positive())
    }

    fn accuracy(&self) -> Accuracy {
        self.continuous.accuracy()
    }

    fn obstacle(&self) -> Option<&str> {
        self.continuous.obstacle()
    }

    fn is_integrated(&self) -> bool {
        self.continuous.is_integrated()
    }
}
