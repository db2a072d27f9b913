//! A rule as numbers.

use exactquad_eigen::{Ball, ComplexBall};
use rug::{Complex, Float};

use crate::number::value::Value;
use crate::problem::Row;
use crate::{Request, Result, Table};

/// Covers the roundings of a sum over as many nodes as there can be.
const SUM_GUARD_BITS: u32 = 32;

#[derive(Clone, Debug)]
struct Columns<B> {
    nodes: Vec<B>,
    weights: Vec<B>,
    embedded: Option<Vec<B>>,
}

impl<B> Columns<B> {
    fn new(rows: Vec<Row>, convert: impl Fn(Value) -> B) -> Self {
        let mut columns = Self { nodes: Vec::new(), weights: Vec::new(), embedded: None };
        for row in rows {
            columns.nodes.push(convert(row.node));
            columns.weights.push(convert(row.weight));
            if let Some(embedded) = row.embedded {
                columns.embedded.get_or_insert_default().push(convert(embedded));
            }
        }
        columns
    }
}

/// A rule with real nodes: enclosures that are tight enough to prove each digit of its [`Table`].
///
/// ```
/// use exactquad::Request;
/// let rule = Request::new("normal").nodes(5).digits(50).rule()?;
/// let variance = rule.integrate(|x| x.clone().square());
/// assert!((variance - 1u8).abs() < 1e-50);
///
/// let (nodes, weights) = rule.to_f64()?;
/// assert_eq!((nodes[2], weights[2]), (0.0, 8.0 / 15.0));
/// # Ok::<(), exactquad::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rule {
    request: Request,
    table: Table,
    columns: Columns<Ball>,
}

/// A rule with complex nodes and weights.
///
/// ```
/// let rule = exactquad::Request::new("sin(t)^2").circle(true).nodes(8).complex_rule()?;
/// let second_moment = rule.integrate(|z| z.clone().square());
/// assert!((second_moment.real().to_f64() + 0.25).abs() < 1e-16);
/// # Ok::<(), exactquad::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ComplexRule {
    table: Table,
    columns: Columns<ComplexBall>,
}

impl Rule {
    pub(super) fn new(request: Request, table: Table, rows: Vec<Row>) -> Self {
        Self { request, table, columns: Columns::new(rows, |value| value.re) }
    }
}

impl ComplexRule {
    pub(super) fn new(table: Table, rows: Vec<Row>) -> Self {
        Self { table, columns: Columns::new(rows, |value| value.to_complex()) }
    }
}

/// The methods that real and complex rules share.
macro_rules! rule_methods {
    ($Rule:ty, $Ball:ty, $Number:ty) => {
        impl $Rule {
            /// The rounded table.
            pub fn table(&self) -> &Table {
                &self.table
            }

            /// The midpoints of the nodes' enclosures, which hold a little more than the digits
            /// asked for.
            pub fn nodes(&self) -> Vec<$Number> {
                self.columns.nodes.iter().map(|ball| ball.mid().to_owned()).collect()
            }

            /// The midpoints of the weights' enclosures.
            pub fn weights(&self) -> Vec<$Number> {
                self.columns.weights.iter().map(|ball| ball.mid().to_owned()).collect()
            }

            /// Balls that contain the nodes; proved to, if the table's accuracy says so.
            pub fn node_enclosures(&self) -> &[$Ball] {
                &self.columns.nodes
            }

            /// Balls that contain the weights.
            pub fn weight_enclosures(&self) -> &[$Ball] {
                &self.columns.weights
            }

            /// Balls that contain the weights of the rule that this one extends.
            pub fn embedded_weight_enclosures(&self) -> Option<&[$Ball]> {
                self.columns.embedded.as_deref()
            }

            /// The sum of `weight * f(node)`. Each node is passed at the rule's full precision,
            /// which `f` should keep.
            pub fn integrate(&self, mut f: impl FnMut(&$Number) -> $Number) -> $Number {
                let terms = self.columns.nodes.iter().zip(&self.columns.weights);
                let least = self.table.header.rounding.bits() + SUM_GUARD_BITS;
                let bits = self.columns.nodes.iter().map(<$Ball>::precision).fold(least, u32::max);
                terms.fold(<$Number>::new(bits), |sum, (node, weight)| {
                    let value = f(&<$Number>::with_val(bits, node.mid()));
                    sum + <$Number>::with_val(bits, weight.mid()) * value
                })
            }
        }
    };
}

rule_methods!(Rule, Ball, Float);
rule_methods!(ComplexRule, ComplexBall, Complex);

impl Rule {
    /// The nodes and the weights, each the `f64` nearest to its true value. Where the enclosures
    /// are too wide to decide that, the rule is computed again.
    pub fn to_f64(&self) -> Result<(Vec<f64>, Vec<f64>)> {
        let decided = |balls: &[Ball]| -> Option<Vec<f64>> {
            let nearest = |ball: &Ball| {
                let (lower, upper) = (ball.lower().to_f64(), ball.upper().to_f64());
                (lower == upper && (lower.is_normal() || ball.is_zero())).then_some(upper)
            };
            balls.iter().map(nearest).collect()
        };
        if let Some(both) = decided(&self.columns.nodes).zip(decided(&self.columns.weights)) {
            return Ok(both);
        }
        let arrays = self.request.arrays()?;
        Ok((arrays.nodes, arrays.weights))
    }
}
