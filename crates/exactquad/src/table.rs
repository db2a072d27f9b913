//! A rule as correctly rounded text.

use std::ops::RangeInclusive;

use exactquad_moments::Domain;

use crate::measure::Measure;
use crate::options::Rounding;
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
    pub normalized: bool,
    pub scaled: bool,
    /// Counted from 1; `None` for all.
    pub rows: Option<RangeInclusive<usize>>,
    pub notes: Vec<String>,
    /// The command that makes the whole table again.
    pub request: Option<String>,
}

/// The nodes or the weights of a [`Table`], one cell a row.
///
/// A real cell is one number, such as `5.7735e-1` or `0`. A complex cell is the real and the
/// imaginary part, with a blank between. In a double-double table each part is two numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Column {
    pub(crate) cells: Vec<Box<str>>,
}

impl Column {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// The cell in a row, counted from 0.
    pub fn get(&self, row: usize) -> Option<&str> {
        self.cells.get(row).map(|cell| &**cell)
    }

    /// The cells, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator {
        self.cells.iter().map(|cell| &**cell)
    }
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
    pub(crate) nodes: Column,
    pub(crate) weights: Column,
    pub(crate) embedded_weights: Option<Column>,
    pub(crate) warnings: Vec<String>,
}

/// Warnings are no part of a table's text, so they do not count.
impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.header == other.header
            && self.nodes == other.nodes
            && self.weights == other.weights
            && self.embedded_weights == other.embedded_weights
    }
}

impl Eq for Table {}

impl Table {
    /// The nodes: ascending if real, else by real and then imaginary part; on the circle by angle.
    pub fn nodes(&self) -> &Column {
        &self.nodes
    }

    /// The weights, in the order of the nodes.
    pub fn weights(&self) -> &Column {
        &self.weights
    }

    /// The weights of the rule that this one extends, with zero at the new nodes.
    pub fn embedded_weights(&self) -> Option<&Column> {
        self.embedded_weights.as_ref()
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
        match self.header.rounding {
            Rounding::Type(float_type) => Some(float_type),
            Rounding::Digits(_) => None,
        }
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
