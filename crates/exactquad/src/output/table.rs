//! A rule as correctly rounded text.

use std::ops::RangeInclusive;

use exactquad_moments::Domain;

use super::column::{Column, Label, NamedColumn};
use crate::base::options::{Divisors, Rounding};
use crate::measure::Measure;
use crate::{Accuracy, FloatType, Kind};

/// What a table or listing is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Subject {
    /// `legendre`, `1/(1+x)`, or a phrase for a measure that is no weight function.
    pub weight: String,
    /// The weight as a formula, if it has one.
    pub formula: Option<String>,
    pub interval: Option<[String; 2]>,
    pub on_circle: bool,
    pub accuracy: Accuracy,
}

impl Subject {
    pub fn of(measure: &dyn Measure) -> Self {
        Self {
            weight: measure.name(),
            formula: measure.weight().map(|weight| weight.formula()),
            interval: match measure.domain() {
                Some(Domain::Interval(lower, upper)) => {
                    Some([lower.to_string(), upper.to_string()])
                }
                _ => None,
            },
            on_circle: measure.is_on_circle(),
            accuracy: measure.accuracy(),
        }
    }
}

/// All that a table says besides its numbers. None of it depends on the route.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub subject: Subject,
    pub kind: Kind,
    /// Nodes of the whole rule.
    pub n: usize,
    /// On the circle, the rule is exact for `z^-(n-1) .. z^degree`.
    pub degree: usize,
    /// What the numbers were rounded to; uncertain input may support less than was asked for.
    pub rounding: Rounding,
    /// All prescribed nodes, the ends of Radau and Lobatto rules included.
    pub fixed: Vec<String>,
    /// Sizes of the rules that this one extends.
    pub extends: Vec<usize>,
    pub divisors: Divisors,
    /// Counted from 1; `None` for all.
    pub rows: Option<RangeInclusive<usize>>,
    pub notes: Vec<String>,
    /// The command that makes the whole table again.
    pub request: Option<String>,
}

/// A rule's nodes and weights, each rounded to nearest, with what a reader needs to know of them.
///
/// Its text is a pure function of the request.
///
/// ```
/// let table = exactquad::Request::new("legendre").nodes(2).digits(5).table()?;
/// assert!(table.nodes().iter().eq(["-5.7735e-1", "5.7735e-1"]));
/// assert_eq!(table.degree(), 3);
/// # Ok::<(), exactquad::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) header: Header,
    pub(crate) is_complex: bool,
    /// The nodes, the weights, and any others.
    pub(crate) columns: Vec<NamedColumn>,
    pub(crate) warnings: Vec<String>,
}

/// Warnings are no part of a table's text, so they do not count.
impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.header == other.header && self.columns == other.columns
    }
}

impl Eq for Table {}

impl Table {
    pub(crate) fn new(
        header: Header,
        is_complex: bool,
        nodes: Column,
        weights: Column,
        embedded: Option<Column>,
    ) -> Self {
        let node = Label::new("node", if is_complex { "z_i" } else { "x_i" });
        let columns = [(node, nodes), (Label::WEIGHT, weights)].into_iter();
        let columns = columns.chain(embedded.map(|column| (Label::EMBEDDED_WEIGHT, column)));
        let columns = columns.map(|(label, column)| NamedColumn { label, column }).collect();
        Self { header, is_complex, columns, warnings: Vec::new() }
    }

    fn column(&self, label: &Label) -> Option<&Column> {
        self.columns.iter().find(|named| named.label.cell == label.cell).map(|named| &named.column)
    }

    /// The nodes: ascending if real, else by real and then imaginary part; on the circle by angle.
    pub fn nodes(&self) -> &Column {
        &self.columns[0].column
    }

    /// The weights, in the order of the nodes.
    pub fn weights(&self) -> &Column {
        &self.columns[1].column
    }

    /// The weights of the rule that this one extends, with zero at the new nodes.
    pub fn embedded_weights(&self) -> Option<&Column> {
        self.column(&Label::EMBEDDED_WEIGHT)
    }

    /// The [barycentric weights](crate::Request::barycentric), if they were asked for.
    pub fn barycentric_weights(&self) -> Option<&Column> {
        self.column(&Label::BARYCENTRIC_WEIGHT)
    }

    /// The rows of the differentiation matrix of a [collocation](crate::Request::collocation) table.
    pub fn differentiation(&self) -> Option<&Column> {
        self.column(&Label::differentiation(0))
    }

    /// The rows of the integration matrix of a [collocation](crate::Request::collocation) table
    /// whose interval has a finite lower end.
    pub fn integration(&self) -> Option<&Column> {
        self.column(&Label::integration(0))
    }

    /// Whether the cells are complex: on the circle, or if any node is not real.
    pub fn is_complex(&self) -> bool {
        self.is_complex
    }

    /// The name of the weight.
    pub fn weight(&self) -> &str {
        &self.header.subject.weight
    }

    /// The ends of the interval, as expressions.
    pub fn interval(&self) -> Option<(&str, &str)> {
        self.header.subject.interval.as_ref().map(|[lower, upper]| (&**lower, &**upper))
    }

    /// The kind of rule.
    pub fn kind(&self) -> Kind {
        self.header.kind
    }

    /// The prescribed nodes as expressions, ascending. The ends of Radau and Lobatto rules are such.
    pub fn fixed_nodes(&self) -> &[String] {
        &self.header.fixed
    }

    /// Whether the weights are divided by their sum.
    pub fn is_normalized(&self) -> bool {
        self.header.divisors.normalize
    }

    /// Whether each weight is divided by the weight function at its node.
    pub fn is_scaled(&self) -> bool {
        self.header.divisors.scaled
    }

    /// The number of nodes of the whole rule, even if only some rows were asked for.
    pub fn size(&self) -> usize {
        self.header.n
    }

    /// The degree up to which the rule is exact. On the circle, the highest power of z.
    pub fn degree(&self) -> usize {
        self.header.degree
    }

    /// The significant digits of each number.
    pub fn digits(&self) -> usize {
        self.header.rounding.digits()
    }

    /// The binary type that the numbers were rounded to, if any.
    pub fn float_type(&self) -> Option<FloatType> {
        self.header.rounding.float_type()
    }

    /// What the digits rest on.
    pub fn accuracy(&self) -> Accuracy {
        self.header.subject.accuracy
    }

    /// Remarks that are part of the header, such as on negative weights.
    pub fn notes(&self) -> &[String] {
        &self.header.notes
    }

    /// Remarks on the input or the rounding, which are no part of the table's text.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
