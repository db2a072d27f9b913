//! A column of rounded numbers, and its names.

use super::cells::Cells;

/// One column of a [`Table`](crate::Table), one cell a row.
///
/// A real cell is one number, such as `5.7735e-1` or `0`. A complex cell is the real and the
/// imaginary part, with a blank between. In a double-double table each part is two numbers.
/// The cell of a matrix is one of its rows, with blanks between the entries.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Column {
    pub(crate) cells: Cells,
}

impl Column {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The cell in a row, counted from 0.
    pub fn get(&self, row: usize) -> Option<&str> {
        (row < self.len()).then(|| &self.cells[row])
    }

    /// The cells, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator {
        self.cells.iter()
    }
}

/// What the formats call a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    /// The name of one cell, as text and CSV give it.
    pub cell: &'static str,
    /// The name of the whole column, as JSON and source code give it; `None` adds an `s`.
    pub whole: Option<&'static str>,
    /// In LaTeX.
    pub symbol: &'static str,
    /// If each cell is a vector, such as a point or a row of a matrix: the name and the symbol of
    /// each component. They stand in the cell with blanks between.
    pub components: Vec<[String; 2]>,
}

impl Label {
    pub const WEIGHT: Self = Self::new("weight", "w_i");
    pub const EMBEDDED_WEIGHT: Self = Self::new("embedded_weight", "\\hat{w}_i");
    pub const BARYCENTRIC_WEIGHT: Self = Self::new("barycentric_weight", "\\lambda_i");

    pub fn differentiation(size: usize) -> Self {
        Self::matrix("differentiation", "D", size)
    }

    pub fn integration(size: usize) -> Self {
        Self::matrix("integration", "A", size)
    }

    /// Each cell is a row of the matrix.
    fn matrix(name: &'static str, letter: &'static str, size: usize) -> Self {
        let component = |j| [format!("{name}_{j}"), format!("{letter}_{{i,{j}}}")];
        Self {
            whole: Some(name),
            components: (1..=size).map(component).collect(),
            ..Self::new(name, letter)
        }
    }

    pub const fn new(cell: &'static str, symbol: &'static str) -> Self {
        Self { cell, whole: None, symbol, components: Vec::new() }
    }

    pub fn whole(&self) -> String {
        self.whole.map_or_else(|| format!("{}s", self.cell), str::to_owned)
    }

    /// The name and the symbol of each value in a cell.
    pub fn values(&self) -> Vec<[&str; 2]> {
        match self.components.is_empty() {
            true => vec![[self.cell, self.symbol]],
            false => {
                self.components.iter().map(|both| both.each_ref().map(String::as_str)).collect()
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NamedColumn {
    pub label: Label,
    pub column: Column,
}
