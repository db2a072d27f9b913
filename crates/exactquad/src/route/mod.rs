//! The ways from a measure to enclosures of a rule.

mod atoms;
pub(crate) mod classical;
pub(crate) mod functional;
mod jacobi_matrix;
pub(crate) mod pencil;
pub(crate) mod polynomial;

use crate::Result;
use crate::job::Job;
use crate::plan::Plan;
use crate::precision::{Attempt, Cost};
use crate::value::Value;

/// One node with its weights, which belong to the measure as given: not normalised or scaled.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// On an interval, a real node must be proved real.
    pub node: Value,
    pub weight: Value,
    /// Set if the plan has an embedded rule, and exactly zero at the new nodes.
    pub embedded: Option<Value>,
}

/// A column of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Node,
    Weight,
    Embedded,
}

pub(crate) enum Outcome {
    /// One row for each node, in any order. Balls that are too wide only lead to another attempt.
    Rows(Vec<Row>),
    NeedsPrecision,
    /// This route cannot make the rule; the next one is tried.
    Declined,
}

/// A method that encloses all rows of a rule at once.
pub(crate) trait Route: Sync {
    fn cost(&self) -> Cost;
    fn enclose(&self, attempt: Attempt) -> Result<Outcome>;

    /// Only the rows of these indices, if that is cheaper and this attempt proves that all nodes of
    /// the rule are real and all its weights positive.
    fn enclose_rows(&self, _attempt: Attempt, _indices: &[usize]) -> Result<Option<Vec<Row>>> {
        Ok(None)
    }
}

/// Sets a route up, or returns `None` if it does not apply. It checks the route's own limit.
pub(crate) type Constructor =
    for<'a> fn(&'a Job<'a>, &'a Plan) -> Result<Option<Box<dyn Route + 'a>>>;

/// The routes to try, in order, where the march does not apply.
pub(crate) const ROUTES: &[Constructor] =
    &[pencil::route, atoms::route, jacobi_matrix::route, polynomial::route];
