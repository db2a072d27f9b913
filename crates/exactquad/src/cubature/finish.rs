//! From enclosed points and weights to a table.

use std::cmp::Ordering;

use exactquad_eigen::Ball;
use exactquad_moments::Exact;
use rayon::prelude::*;
use rug::Rational;

use super::element::Element;
use crate::base::options::Rounding;
use crate::base::precision::Failure;
use crate::base::words::counted;
use crate::number::evaluate;
use crate::number::round::{Rounder, Unrounded};
use crate::number::value::Value;
use crate::output::column::{Label, NamedColumn};
use crate::solve::describe_doubt;
use crate::{Accuracy, Column, CubatureTable, Error};

/// How many points are of each sort. The default is a rule with positive weights and all points inside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Census {
    not_surely_positive: usize,
    negative: usize,
    not_surely_inside: usize,
    on_boundary: usize,
    outside: usize,
}

impl Census {
    /// Adds points with this sign of the weight, on these sides of the faces. `None` is undecided.
    pub fn count(&mut self, points: usize, weight: Option<Ordering>, sides: &[Option<Ordering>]) {
        let those = |are: bool| if are { points } else { 0 };
        // An undecided side is the least, and then outside, on the face, and inside.
        let worst = sides.iter().copied().min().unwrap_or(Some(Ordering::Greater));
        self.not_surely_positive += those(weight != Some(Ordering::Greater));
        self.negative += those(weight == Some(Ordering::Less));
        self.not_surely_inside += those(worst != Some(Ordering::Greater));
        self.on_boundary += those(worst == Some(Ordering::Equal));
        self.outside += those(sides.contains(&Some(Ordering::Less)));
    }

    fn notes(&self) -> Vec<String> {
        let notes = [
            (self.negative, "weight is negative", "weights are negative"),
            (self.on_boundary, "point lies on the boundary", "points lie on the boundary"),
            (self.outside, "point lies outside the region", "points lie outside the region"),
        ];
        notes
            .into_iter()
            .filter(|note| note.0 > 0)
            .map(|(count, one, many)| counted(count, one, many))
            .collect()
    }
}

/// Compares the entry in a row and a column with a rational, where exact knowledge allows.
pub(super) type Referee<'a> = &'a (dyn Fn(usize, usize, &Rational) -> Option<Ordering> + Sync);

pub(super) fn compare(value: Option<Exact>, candidate: &Rational) -> Option<Ordering> {
    Some(evaluate::rational_value(&value?)?.cmp(candidate))
}

/// As messages call a column: `y`, or `the weight`.
pub(super) fn column_name(element: &Element, column: usize) -> String {
    element.names().into_iter().nth(column).map_or("the weight".to_owned(), |[name, _]| name)
}

/// A proved table whose weights sum to the volume. Each row has the coordinates and then the weight.
pub(super) fn table(
    element: &Element,
    degree: usize,
    rows: impl IndexedParallelIterator<Item = Vec<Ball>>,
    referee: Referee,
    rounding: Rounding,
    census: Census,
) -> Result<CubatureTable, Failure> {
    let round = |rounder: &mut Rounder, (row, balls): (usize, Vec<Ball>)| {
        exactquad_eigen::interrupt::checkpoint();
        let (mut cells, mut underflows) = (Vec::new(), false);
        for (column, value) in balls.into_iter().map(Value::from).enumerate() {
            let cell = rounder
                .cell(&value, false, &|_, candidate| referee(row, column, candidate))
                .map_err(|why| {
                    let name = format!("{} of point {}", column_name(element, column), row + 1);
                    match why {
                        Unrounded::InDoubt => Failure::InDoubt(describe_doubt(&name, &value)),
                        Unrounded::Overflow => {
                            Error::invalid(format!("{name} overflows the type; try a wider --type"))
                                .into()
                        }
                    }
                })?;
            underflows |= cell.underflows;
            cells.push(cell.text);
        }
        let weight = cells.pop().unwrap_or_default();
        Ok((cells.join(" "), weight, underflows))
    };
    let rounded: Vec<Result<_, Failure>> =
        rows.enumerate().map_init(|| Rounder::new(rounding), round).collect();
    let (mut points, mut weights, mut underflows) = (Column::default(), Column::default(), false);
    for row in rounded {
        let (point, weight, is_tiny) = row?;
        points.cells.push(point);
        weights.cells.push(weight);
        underflows |= is_tiny;
    }
    let axes = &element.generic.columns;
    let corner = |vertex: [f64; 4]| {
        axes.iter().map(|&axis| element.column_at(axis, &vertex) as i8).collect()
    };
    Ok(CubatureTable {
        region: element.region,
        element: element.description,
        kind: None,
        degree,
        symmetry: None,
        total: element.volume.to_string(),
        is_positive: census.not_surely_positive == 0,
        is_interior: census.not_surely_inside == 0,
        rounding,
        accuracy: Accuracy::Proved,
        input_digits: None,
        held: Vec::new(),
        notes: census.notes(),
        warnings: underflows
            .then(|| "a value underflows the type, to a subnormal number or to 0".to_owned())
            .into_iter()
            .collect(),
        request: String::new(),
        columns: [
            NamedColumn {
                label: Label { components: element.names(), ..Label::new("point", "") },
                column: points,
            },
            NamedColumn { label: Label::WEIGHT, column: weights },
        ],
        axes: axes.clone(),
        edges: element.region.edges().into_iter().map(|ends| ends.map(corner)).collect(),
    })
}
