//! The usual reference elements: how the columns of a table stand for a point of a region.

use std::sync::OnceLock;

use exactquad_moments::{BigRational, Exact};

use super::region::{Affine, at};
use crate::number::evaluate;
use crate::{Limits, Region};

/// The constant of an affine function, then its coefficients.
pub(super) type Form = Vec<Exact>;

pub(crate) fn exact(text: &str) -> Option<Exact> {
    Exact::parse(text, &Limits::default().expressions()).ok()
}

pub(crate) fn to_f64(value: &Exact) -> f64 {
    evaluate::constant(value, 2 * f64::MANTISSA_DIGITS).mid().to_f64()
}

pub(super) fn dot<'a>(
    a: impl IntoIterator<Item = &'a Exact>,
    b: impl IntoIterator<Item = &'a Exact>,
) -> Exact {
    a.into_iter().zip(b).fold(0.into(), |sum, (a, b)| &sum + &(a * b))
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub region: Region,
    pub description: &'static str,
    /// Twice each column, in the symmetric coordinates.
    doubled: Vec<Affine>,
    pub volume: Exact,
    /// The whole region.
    pub generic: Locus,
}

/// An affine subspace, whose parameters are some of the columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Locus {
    pub columns: Vec<usize>,
    /// Each symmetric coordinate, in the parameters.
    pub map: Vec<Form>,
}

const X: Affine = [0, 2, 0, 0, 0];
const Y: Affine = [0, 0, 2, 0, 0];
const Z: Affine = [0, 0, 0, 2, 0];
const FOURTH: Affine = [0, 0, 0, 0, 2];

/// From [0, 1] to [-1, 1].
fn wide(column: Affine) -> Affine {
    std::array::from_fn(|k| 2 * column[k] - if k == 0 { 2 } else { 0 })
}

/// From [-1, 1] to [0, 1].
fn narrow(column: Affine) -> Affine {
    std::array::from_fn(|k| column[k] / 2 + i8::from(k == 0))
}

/// Descriptions, doubled columns and volumes. The first is the one that our own rules are on.
fn conventions(region: Region) -> Vec<(&'static str, Vec<Affine>, &'static str)> {
    match region {
        Region::Triangle => vec![
            ("vertices (0, 0), (1, 0), (0, 1)", vec![X, Y], "1/2"),
            ("vertices (-1, -1), (1, -1), (-1, 1)", vec![wide(X), wide(Y)], "2"),
            ("barycentric coordinates", vec![X, Y, Z], "1/2"),
        ],
        Region::Tetrahedron => vec![
            ("vertices (0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)", vec![X, Y, Z], "1/6"),
            (
                "vertices (-1, -1, -1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)",
                vec![wide(X), wide(Y), wide(Z)],
                "4/3",
            ),
            ("barycentric coordinates", vec![X, Y, Z, FOURTH], "1/6"),
        ],
        Region::Square => {
            vec![("[-1, 1]^2", vec![X, Y], "4"), ("[0, 1]^2", vec![narrow(X), narrow(Y)], "1")]
        }
        Region::Cube => vec![
            ("[-1, 1]^3", vec![X, Y, Z], "8"),
            ("[0, 1]^3", vec![narrow(X), narrow(Y), narrow(Z)], "1"),
        ],
        Region::Prism => vec![
            ("the triangle (0, 0), (1, 0), (0, 1) times [0, 1]", vec![X, Y, narrow(FOURTH)], "1/2"),
            ("the triangle (0, 0), (1, 0), (0, 1) times [-1, 1]", vec![X, Y, FOURTH], "1"),
            (
                "the triangle (-1, -1), (1, -1), (-1, 1) times [-1, 1]",
                vec![wide(X), wide(Y), FOURTH],
                "4",
            ),
            ("barycentric coordinates times [0, 1]", vec![X, Y, Z, narrow(FOURTH)], "1/2"),
            ("barycentric coordinates times [-1, 1]", vec![X, Y, Z, FOURTH], "1"),
        ],
        Region::Pyramid => vec![
            ("base [-1, 1]^2 at z = 0, apex (0, 0, 1)", vec![X, Y, Z], "4/3"),
            ("base [-1, 1]^2 at z = -1, apex (0, 0, 1)", vec![X, Y, wide(Z)], "8/3"),
            (
                "base [0, 1]^2 at z = 0, apex (0, 0, 1)",
                vec![[1, 1, 0, -1, 0], [1, 0, 1, -1, 0], Z],
                "1/3",
            ),
        ],
        Region::Sphere => vec![("radius 1 about (0, 0, 0)", vec![X, Y, Z], "4*pi")],
    }
}

impl Element {
    /// The standard element first.
    pub fn all(region: Region) -> impl Iterator<Item = &'static Self> {
        static ALL: OnceLock<Vec<Element>> = OnceLock::new();
        let of_region = |&region: &Region| {
            conventions(region).into_iter().filter_map(move |(description, doubled, volume)| {
                let (volume, generic) = (exact(volume)?, Locus::default());
                let element = Self { region, description, doubled, volume, generic };
                Some(Self { generic: element.locus(Vec::new())?, ..element })
            })
        };
        let all = ALL.get_or_init(|| Region::ALL.iter().flat_map(of_region).collect());
        all.iter().filter(move |element| element.region == region)
    }

    /// Those of all regions, in order of preference: points that are all on the sphere are hardly
    /// meant for the cube.
    pub fn preferred() -> impl Iterator<Item = &'static Self> {
        let others = Region::ALL.iter().copied().filter(|&other| other != Region::Sphere);
        [Region::Sphere].into_iter().chain(others).flat_map(Self::all)
    }

    pub fn standard(region: Region) -> Self {
        Self::all(region).next().expect("every region has an element").clone()
    }

    /// The columns of coordinates.
    pub fn width(&self) -> usize {
        self.doubled.len()
    }

    pub fn is_barycentric(&self) -> bool {
        self.width() > self.region.dimension()
    }

    pub fn form(&self, function: &Affine) -> Form {
        function[..=self.region.coordinates()]
            .iter()
            .map(|&entry| i64::from(entry).into())
            .collect()
    }

    /// A column in the symmetric coordinates.
    pub fn column(&self, column: usize) -> Form {
        let half = BigRational::new(1.into(), 2.into());
        self.form(&self.doubled[column]).iter().map(|entry| entry.scaled(&half)).collect()
    }

    pub fn column_at(&self, column: usize, point: &[f64; 4]) -> f64 {
        at(&self.doubled[column], point) / 2.0
    }

    /// How a column changes along a vector.
    pub fn column_along(&self, column: usize, vector: &[f64; 4]) -> f64 {
        self.column_at(column, vector) - self.column_at(column, &[0.0; 4])
    }

    /// The name and the symbol of each column.
    pub fn names(&self) -> Vec<[String; 2]> {
        let name = |column: usize| match self.is_barycentric() {
            true if column < self.region.barycentric() => {
                [format!("l{}", column + 1), format!("\\lambda_{{{},i}}", column + 1)]
            }
            _ => {
                let letter = ["x", "y", "z", "z"][column];
                [letter.to_owned(), format!("{letter}_i")]
            }
        };
        (0..self.width()).map(name).collect()
    }

    /// Where all these functions of the symmetric coordinates vanish, by Gauss-Jordan elimination. The
    /// parameters are the earliest columns that serve.
    pub fn locus(&self, mut zeros: Vec<Form>) -> Option<Locus> {
        let (count, sum) = (self.region.coordinates(), self.region.barycentric());
        if sum > 0 {
            zeros.push(
                self.form(&std::array::from_fn(|k| if k == 0 { -1 } else { i8::from(k <= sum) })),
            );
        }
        // A row has the constant, the symmetric coordinates, and then the columns.
        let padded = |form: Form, own: Option<usize>| -> Form {
            form.into_iter()
                .chain((0..self.width()).map(|k| (-i64::from(own == Some(k))).into()))
                .collect()
        };
        let columns = (0..self.width()).map(|column| padded(self.column(column), Some(column)));
        let mut rows: Vec<Form> =
            zeros.into_iter().map(|form| padded(form, None)).chain(columns).collect();
        let (mut solved, mut free): (Vec<Form>, Vec<usize>) = (Vec::new(), Vec::new());
        for place in (1..=count).chain((count + 1..=count + self.width()).rev()) {
            let Some(found) = rows.iter().position(|row| !row[place].is_zero()) else {
                free.insert(0, place);
                continue;
            };
            let row = rows.swap_remove(found);
            let pivot: Form =
                row.iter().map(|entry| entry.checked_div(&row[place])).collect::<Option<_>>()?;
            for row in rows.iter_mut().chain(&mut solved).filter(|row| !row[place].is_zero()) {
                *row = row
                    .iter()
                    .zip(&pivot)
                    .map(|(entry, pivot)| entry - &(pivot * &row[place]))
                    .collect();
            }
            solved.push(pivot);
        }
        // The columns determine the point, so the first pivots were the symmetric coordinates.
        let coordinate = |row: &Form| [0].iter().chain(&free).map(|&place| -&row[place]).collect();
        let map = solved[..count].iter().map(coordinate).collect();
        let columns = free.iter().map(|place| place - count - 1).collect();
        rows.iter().all(|row| row[0].is_zero()).then_some(Locus { columns, map })
    }
}
