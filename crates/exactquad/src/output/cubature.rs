//! A cubature rule as correctly rounded text.

use super::column::{Column, NamedColumn};
use crate::base::options::Rounding;
use crate::{Accuracy, CubatureKind, FloatType, Region};

/// The points and weights of a cubature rule, each number rounded to nearest.
///
/// ```
/// use exactquad::{Cubature, Region};
/// let table = Cubature::new(Region::Triangle, 2).digits(3).table()?;
/// assert!(table.points().iter().eq(["1.67e-1 1.67e-1", "1.67e-1 6.67e-1", "6.67e-1 1.67e-1"]));
/// assert_eq!(table.weights().get(0), Some("1.67e-1"));
/// # Ok::<(), exactquad::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CubatureTable {
    pub(crate) region: Region,
    /// The reference element, in words.
    pub(crate) element: &'static str,
    pub(crate) kind: Option<CubatureKind>,
    pub(crate) degree: usize,
    pub(crate) symmetry: Option<String>,
    /// The sum of the weights.
    pub(crate) total: String,
    pub(crate) is_positive: bool,
    pub(crate) is_interior: bool,
    pub(crate) rounding: Rounding,
    pub(crate) accuracy: Accuracy,
    pub(crate) input_digits: Option<usize>,
    pub(crate) held: Vec<(usize, usize)>,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) request: String,
    /// The points and the weights.
    pub(crate) columns: [NamedColumn; 2],
    /// The coordinates that a plot shows, and the element's edges in them.
    pub(crate) axes: Vec<usize>,
    pub(crate) edges: Vec<[Vec<i8>; 2]>,
}

impl CubatureTable {
    /// The points. A cell has the coordinates with blanks between, each as two numbers in a
    /// double-double table.
    pub fn points(&self) -> &Column {
        &self.columns[0].column
    }

    /// The weights, in the order of the points.
    pub fn weights(&self) -> &Column {
        &self.columns[1].column
    }

    /// The points and the weights, read from their text. They are correctly rounded if the table was
    /// made for [`FloatType::F64`].
    pub fn to_f64(&self) -> (Vec<Vec<f64>>, Vec<f64>) {
        let step = if self.float_type() == Some(FloatType::DoubleDouble) { 2 } else { 1 };
        let numbers = |cell: &str| {
            cell.split(' ')
                .step_by(step)
                .map(|text| text.parse().unwrap_or(f64::NAN))
                .collect::<Vec<f64>>()
        };
        (
            self.points().iter().map(numbers).collect(),
            self.weights().iter().flat_map(numbers).collect(),
        )
    }

    /// The region.
    pub fn region(&self) -> Region {
        self.region
    }

    /// How the rule is constructed; `None` for a refined one.
    pub fn kind(&self) -> Option<CubatureKind> {
        self.kind
    }

    /// The number of points.
    pub fn size(&self) -> usize {
        self.weights().len()
    }

    /// The total degree up to which the rule is exact. It may be above the one that was asked for.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Whether all weights are shown to be positive.
    pub fn is_positive(&self) -> bool {
        self.is_positive
    }

    /// Whether all points are shown to lie in the region, and none on its boundary. False on the sphere.
    pub fn is_interior(&self) -> bool {
        self.is_interior && self.region != Region::Sphere
    }

    /// The significant digits of each number.
    pub fn digits(&self) -> usize {
        self.rounding.digits()
    }

    /// The binary type that the numbers were rounded to, if any.
    pub fn float_type(&self) -> Option<FloatType> {
        self.rounding.float_type()
    }

    /// What the digits rest on.
    pub fn accuracy(&self) -> Accuracy {
        self.accuracy
    }

    /// How many digits of a refined rule's input were right, up to [`digits`](Self::digits):
    /// significant digits of the weights, and places after the point of the coordinates. It is only a
    /// lower bound if values are [`held`](Self::held).
    pub fn input_digits(&self) -> Option<usize> {
        self.input_digits
    }

    /// The row and the column, from 0, of each entry of a refined rule's input that was held at its
    /// value. The weights are the last column.
    pub fn held(&self) -> &[(usize, usize)] {
        &self.held
    }

    /// Remarks that are part of the header, such as on negative weights.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Remarks on the input or the rounding, which are no part of the table's text.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
