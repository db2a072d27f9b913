//! One row of a rule, enclosed.

use crate::number::value::Value;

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
