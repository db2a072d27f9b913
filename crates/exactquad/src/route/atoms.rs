//! A discrete measure is its own Gauss rule of as many nodes as it has points.

use super::{Chosen, Outcome, Preference, Route};
use crate::Result;
use crate::base::precision::{Attempt, Cost};
use crate::measure::Measure;
use crate::problem::{Problem, Row, Shape};

struct Atoms<'a> {
    measure: &'a dyn Measure,
    count: u64,
}

pub(super) fn route<'a>(problem: Problem<'a>, _: Preference) -> Result<Option<Chosen<'a>>> {
    let Problem { measure, plan, .. } = problem;
    let applies = plan.shape == Shape::Gauss && measure.support_size() == Some(plan.n);
    Ok(applies.then(|| Chosen::at_once(Atoms { measure, count: plan.n as u64 })))
}

impl Route for Atoms<'_> {
    fn cost(&self) -> Cost {
        Cost { loss: 0, products: 2 * self.count, stored: 2 * self.count }
    }

    fn enclose(&self, attempt: Attempt) -> Result<Outcome> {
        let Some(atoms) = self.measure.atoms(attempt.target) else { return Ok(Outcome::Declined) };
        let rows = atoms.into_iter().map(|[point, mass]| Row {
            node: point.into(),
            weight: mass.into(),
            embedded: None,
        });
        Ok(Outcome::Rows(rows.collect()))
    }
}
