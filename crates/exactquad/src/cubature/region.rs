//! Each region in its symmetric coordinates, in which its symmetries are linear.
//!
//! They are barycentric on a simplex, barycentric with a height in [-1, 1] on the prism, and else Cartesian.

use std::ops::RangeInclusive;

use exactquad_eigen::multivariate::Shape;
use exactquad_eigen::multivariate::monomials::Exponents;
use exactquad_moments::{BigRational, regions};

use crate::Region;

/// The constant of an affine function of the symmetric coordinates, then a coefficient for each.
pub(super) type Affine = [i8; 5];

impl Region {
    /// The number of Cartesian coordinates of a point.
    pub fn dimension(self) -> usize {
        if matches!(self, Self::Triangle | Self::Square) { 2 } else { 3 }
    }

    /// How many of the symmetric coordinates, from the first on, sum to 1.
    pub(super) fn barycentric(self) -> usize {
        match self {
            Self::Triangle | Self::Prism => 3,
            Self::Tetrahedron => 4,
            _ => 0,
        }
    }

    pub(super) fn coordinates(self) -> usize {
        self.dimension() + usize::from(self.barycentric() > 0)
    }

    pub(super) fn shape(self) -> Shape {
        match self {
            Self::Triangle => Shape::Triangle,
            Self::Tetrahedron => Shape::Tetrahedron,
            Self::Square => Shape::Square,
            Self::Cube => Shape::Cube,
            Self::Prism => Shape::Prism,
            Self::Pyramid => Shape::Pyramid,
            Self::Sphere => Shape::Sphere,
        }
    }

    /// The monomials of these degrees are a basis of the polynomials up to `degree` on the region:
    /// a lower one can be multiplied by a sum that is 1 there.
    pub(super) fn monomial_degrees(self, degree: usize) -> RangeInclusive<usize> {
        match self {
            Self::Triangle | Self::Tetrahedron | Self::Prism => degree..=degree,
            Self::Sphere => degree.saturating_sub(1)..=degree,
            Self::Square | Self::Cube | Self::Pyramid => 0..=degree,
        }
    }

    /// The mean of a monomial.
    pub(super) fn mean(self, exponents: &Exponents) -> BigRational {
        let [i, j, k, last] = *exponents;
        match self {
            Self::Triangle | Self::Tetrahedron => {
                regions::simplex(&exponents[..self.coordinates()])
            }
            Self::Square | Self::Cube => regions::cube(exponents),
            Self::Prism => regions::simplex(&[i, j, k]) * regions::cube(&[last]),
            Self::Pyramid => regions::pyramid([i, j, k]),
            Self::Sphere => regions::sphere([i, j, k]),
        }
    }

    /// Functions that are positive inside, each zero on one face.
    pub(super) fn faces(self) -> &'static [Affine] {
        const SIMPLEX: [Affine; 4] =
            [[0, 1, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1]];
        const CUBE: [Affine; 6] = [
            [1, 1, 0, 0, 0],
            [1, -1, 0, 0, 0],
            [1, 0, 1, 0, 0],
            [1, 0, -1, 0, 0],
            [1, 0, 0, 1, 0],
            [1, 0, 0, -1, 0],
        ];
        match self {
            Self::Triangle => &SIMPLEX[..3],
            Self::Tetrahedron => &SIMPLEX,
            Self::Square => &CUBE[..4],
            Self::Cube => &CUBE,
            Self::Prism => &[SIMPLEX[0], SIMPLEX[1], SIMPLEX[2], [1, 0, 0, 0, 1], [1, 0, 0, 0, -1]],
            Self::Pyramid => &[
                [0, 0, 0, 1, 0],
                [1, 1, 0, -1, 0],
                [1, -1, 0, -1, 0],
                [1, 0, 1, -1, 0],
                [1, 0, -1, -1, 0],
            ],
            Self::Sphere => &[],
        }
    }

    /// The pairs of vertices that share an edge.
    pub(super) fn edges(self) -> Vec<[[f64; 4]; 2]> {
        let on = |point: &[f64; 4], face: &&Affine| at(face, point) == 0.0;
        let shared = |a: &[f64; 4], b: &[f64; 4]| {
            self.faces().iter().filter(|face| on(a, face) && on(b, face)).count()
        };
        // A vertex has coordinates among -1, 0 and 1, and lies on as many faces as there are dimensions.
        let grid = (0..3u32.pow(self.coordinates() as u32))
            .map(|code| [1, 3, 9, 27].map(|place| [0.0, 1.0, -1.0][(code / place % 3) as usize]));
        let is_vertex = |point: &[f64; 4]| {
            (self.barycentric() == 0 || point[..self.barycentric()].iter().sum::<f64>() == 1.0)
                && self.faces().iter().all(|face| at(face, point) >= 0.0)
                && shared(point, point) >= self.dimension()
        };
        let vertices: Vec<[f64; 4]> = grid.filter(is_vertex).collect();
        let pairs = vertices
            .iter()
            .enumerate()
            .flat_map(|(k, &a)| vertices[..k].iter().map(move |&b| [a, b]));
        pairs.filter(|[a, b]| shared(a, b) + 1 >= self.dimension()).collect()
    }
}

pub(super) fn at(function: &Affine, point: &[f64; 4]) -> f64 {
    function[1..]
        .iter()
        .zip(point)
        .fold(function[0].into(), |sum, (&factor, x)| sum + f64::from(factor) * x)
}
