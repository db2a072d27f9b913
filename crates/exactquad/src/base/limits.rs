//! Bounds on a request, checked before anything is allocated: GMP aborts when memory runs out.

use crate::{Error, Result};

/// The largest request that is attempted. The defaults lie well above real use.
///
/// ```
/// use exactquad::{ErrorKind, Limits, Request};
/// let mut limits = Limits::default();
/// limits.nodes = 10;
/// let error = Request::new("legendre").nodes(11).limits(limits).table().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::PastLimit);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Nodes in one rule.
    pub nodes: usize,
    /// Digits in one number.
    pub digits: usize,
    /// Rows times (digits + 30), over all tables of one call. The 30 stands for a row's overhead.
    pub table_size: usize,
    /// Tables in one call.
    pub tables: usize,
    /// Nodes on the O(n^2) recurrence route; also moments or coefficients in a listing.
    pub recurrence_nodes: usize,
    /// Nodes on the general route, for signed weights, nested rules and the circle.
    pub general_nodes: usize,
    /// Rows of a pencil.
    pub pencil_nodes: usize,
    /// The degree of a cubature rule.
    pub cubature_degree: usize,
    /// Points in a cubature rule that is constructed.
    pub cubature_points: usize,
    /// Points in a cubature rule that is refined.
    pub refined_points: usize,
    /// Its unknowns, and its equations, once its symmetry is used.
    pub refined_unknowns: usize,
    /// Bytes that a route is expected to need for its working numbers.
    pub working_memory: usize,
    /// Threads.
    pub threads: usize,
    /// Bytes in a file that is read.
    pub file_size: usize,
    /// Entries in a data file.
    pub data_entries: usize,
    /// Products of machine words in one numerical integration, or in one sum over points.
    pub integration_work: u64,
    /// Characters in an expression.
    pub expression_length: usize,
    /// Depth of nesting in an expression.
    pub expression_depth: usize,
    /// Bits in the numerator or denominator of a number in an expression.
    pub number_bits: u64,
    /// Degree of a polynomial in an expression.
    pub polynomial_degree: usize,
}

impl Default for Limits {
    fn default() -> Self {
        let expressions = exactquad_moments::Limits::default();
        Self {
            nodes: 20_000_000,
            digits: 1_000_000,
            table_size: 500_000_000,
            tables: 10_000,
            recurrence_nodes: 20_000,
            general_nodes: 4_000,
            pencil_nodes: 400,
            cubature_degree: 1_001,
            cubature_points: 1_000_000,
            refined_points: 20_000,
            refined_unknowns: 2_500,
            working_memory: 1 << 30,
            threads: 1024,
            file_size: 64 << 20,
            data_entries: 2_500_000,
            integration_work: 100_000_000_000,
            expression_length: expressions.expression_length,
            expression_depth: expressions.expression_depth,
            number_bits: expressions.number_bits,
            polynomial_degree: expressions.degree,
        }
    }
}

impl Limits {
    /// The part that the expression parser applies.
    pub(crate) fn expressions(&self) -> exactquad_moments::Limits {
        let mut limits = exactquad_moments::Limits::default();
        limits.expression_length = self.expression_length;
        limits.expression_depth = self.expression_depth;
        limits.number_bits = self.number_bits;
        limits.degree = self.polynomial_degree;
        limits
    }
}

/// Refuses `asked` if it is above `limit`. `what` is a plural, such as "nodes in one rule".
pub(crate) fn check(asked: usize, limit: usize, what: &str, cure: &str) -> Result<()> {
    if asked <= limit {
        return Ok(());
    }
    Err(Error::past_limit(format!("{asked} is past the limit of {limit} {what}; {cure}")))
}
