//! The result of comparing bases.

use super::listing::Heading;
use crate::Accuracy;

/// How many digits each basis gets right at each working precision, from
/// [`Request::bases`](crate::Request::bases).
#[derive(Clone, Debug)]
pub struct BasisReport {
    pub(crate) heading: Heading,
    /// The nodes of the rule.
    pub(crate) n: usize,
    pub(crate) bases: Vec<String>,
    pub(crate) bits: Vec<u32>,
    pub(crate) digits: Vec<Vec<Option<f64>>>,
    pub(crate) faults: Vec<String>,
}

impl BasisReport {
    /// The bases, as [`Request::basis`](crate::Request::basis) takes them.
    /// A supplied pencil's own is called `supplied`.
    pub fn bases(&self) -> &[String] {
        &self.bases
    }

    /// The working precisions, ascending, with any that had to be added.
    pub fn bits(&self) -> &[u32] {
        &self.bits
    }

    /// For each basis and then each precision, the correct digits of the worst node or weight, to
    /// one decimal. `None` is a breakdown of the solver.
    pub fn digits(&self) -> &[Vec<Option<f64>>] {
        &self.digits
    }

    /// Whether the proved rules from all bases overlap, and the digits of each basis rise with the
    /// precision.
    pub fn is_independent(&self) -> bool {
        self.faults.is_empty()
    }

    /// What speaks against [independence](Self::is_independent).
    pub fn faults(&self) -> &[String] {
        &self.faults
    }

    /// What the rule that the digits are counted against rests on.
    pub fn accuracy(&self) -> Accuracy {
        self.heading.subject.accuracy
    }

    /// Remarks on the input, which are no part of the report's text.
    pub fn warnings(&self) -> &[String] {
        &self.heading.warnings
    }
}
