//! A weight whose moments have closed forms.

use std::sync::{Arc, Mutex, PoisonError};

use exactquad_eigen::Ball;
use exactquad_moments::{Domain, Exact, Weight};

use super::{Coefficients, Measure};
use crate::evaluate::{self, BallSigns};
use crate::{Error, Result};

pub(super) struct Formula {
    weight: Weight,
    /// The longest run of moments derived so far: every attempt asks for them again.
    derived: Mutex<Arc<Vec<Exact>>>,
}

impl Formula {
    pub fn new(weight: Weight) -> Self {
        Self { weight, derived: Mutex::default() }
    }

    fn at_least(&self, count: usize) -> Result<Arc<Vec<Exact>>> {
        let mut derived = self.derived.lock().unwrap_or_else(PoisonError::into_inner);
        if derived.len() < count {
            *derived = Arc::new(self.weight.moments(count, &BallSigns)?.ok_or_else(|| {
                Error::not_established(format!(
                    "the closed forms of {count} moments of {} are too large to derive; lower -n",
                    self.name()
                ))
            })?);
        }
        Ok(Arc::clone(&derived))
    }
}

impl Measure for Formula {
    fn name(&self) -> String {
        self.weight.name()
    }

    fn domain(&self) -> Option<&Domain> {
        Some(self.weight.domain())
    }

    fn moments(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        if let (1, Some(classical)) = (count, self.classical()) {
            return Ok(vec![evaluate::constant(&classical.mass, bits)]);
        }
        Ok(evaluate::constants(&self.at_least(count)?[..count], bits))
    }

    fn exact_moments(&self, count: usize) -> Result<Option<Vec<Exact>>> {
        Ok(Some(self.at_least(count)?[..count].to_vec()))
    }

    fn exact_recurrence(&self, count: usize) -> Result<Option<Coefficients<Exact>>> {
        Ok(self.weight.recurrence(count).map(|(alpha, beta)| Coefficients { alpha, beta }))
    }

    fn weight(&self) -> Option<&Weight> {
        Some(&self.weight)
    }
}
