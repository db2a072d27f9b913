//! A rule as numbers.

use exactquad_eigen::{Ball, ComplexBall};
use rug::{Complex, Float};

use crate::route::Row;
use crate::value::Value;
use crate::{Error, ErrorKind, FloatType, Request, Result, Table, limits, solve};

/// Covers the roundings of a sum over as many nodes as there can be.
const SUM_GUARD_BITS: u32 = 32;

impl Request {
    /// The correctly rounded table. It needs less memory than [`rule`](Self::rule).
    pub fn table(&self) -> Result<Table> {
        self.install(|| Ok(solve::solve(self, false)?.0))
    }

    /// One table for each number of nodes. The limits apply to them together.
    pub fn tables(&self, sizes: impl IntoIterator<Item = usize>) -> Result<Vec<Table>> {
        let most = self.limits.tables;
        let sizes: Vec<usize> = sizes.into_iter().take(most.saturating_add(1)).collect();
        if sizes.len() > most {
            return Err(Error::past_limit(format!(
                "the range of -n is past the limit of {most} tables; split it"
            )));
        }
        let largest = sizes.iter().copied().max().unwrap_or(0);
        limits::check(largest, self.limits.nodes, "nodes in one rule", "ask for fewer")?;
        solve::check_table_size(self, sizes.iter().copied())?;
        self.install(|| {
            // The largest goes first, since it is the one that a route's limit refuses.
            let mut order: Vec<usize> = (0..sizes.len()).collect();
            order.sort_by_key(|&index| std::cmp::Reverse(sizes[index]));
            let mut tables = vec![None; sizes.len()];
            for index in order {
                tables[index] = Some(solve::solve(&self.clone().nodes(sizes[index]), false)?.0);
            }
            Ok(tables.into_iter().flatten().collect())
        })
    }

    /// The rule with real nodes. For the circle, or nodes that are not real, see
    /// [`complex_rule`](Self::complex_rule).
    pub fn rule(&self) -> Result<Rule> {
        let (table, rows) = self.install(|| solve::solve(self, true))?;
        if table.is_complex() {
            let message = "this rule has complex nodes; ask for it with `complex_rule`";
            return Err(Error::new(ErrorKind::NotReal, message));
        }
        Ok(Rule { request: self.clone(), table, columns: Columns::new(rows, |value| value.re) })
    }

    /// The rule as complex numbers, whether or not its nodes are real.
    pub fn complex_rule(&self) -> Result<ComplexRule> {
        let request = self.clone().complex(self.complex || !self.circle);
        let (table, rows) = self.install(|| solve::solve(&request, true))?;
        Ok(ComplexRule { table, columns: Columns::new(rows, |value| value.to_complex()) })
    }
}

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
        let table = self.request.clone().float_type(FloatType::F64).table()?;
        let parse = |cell: &str| cell.parse().unwrap_or(f64::NAN);
        Ok((table.nodes().iter().map(parse).collect(), table.weights().iter().map(parse).collect()))
    }
}
