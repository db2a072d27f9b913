//! A discrete measure is its own Gauss rule of as many nodes as it has points.

use super::{Outcome, Route, Row};
use crate::Result;
use crate::job::Job;
use crate::measure::Measure;
use crate::plan::{Plan, Shape};
use crate::precision::{Attempt, Cost};

struct Atoms<'a> {
    measure: &'a dyn Measure,
    count: u64,
}

pub(super) fn route<'a>(job: &'a Job<'a>, plan: &'a Plan) -> Result<Option<Box<dyn Route + 'a>>> {
    let measure = &*job.measure;
    let applies = plan.shape == Shape::Gauss && measure.support_size() == Some(plan.n);
    Ok(applies.then(|| Box::new(Atoms { measure, count: plan.n as u64 }) as Box<dyn Route>))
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
