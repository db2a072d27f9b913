//! The moment equations of a rule of orbits, in balls: Σ wᵢ φ(xᵢ) equals the mean of φ, for one
//! monomial φ of each class. By Sobolev's theorem (1962) the others follow.

use exactquad_eigen::Ball;
use exactquad_eigen::dense::Matrix;
use exactquad_eigen::multivariate::monomials::{self, Exponents};
use exactquad_eigen::newton::System;
use exactquad_moments::Exact;
use rayon::prelude::*;
use rug::Rational;

use super::orbit::{Orbit, Orbits};
use crate::number::evaluate;

/// A matrix by its rows' entries that are not zero.
pub(super) struct Sparse(Vec<Vec<(usize, Ball)>>);

impl Sparse {
    pub fn new(matrix: &[Vec<Exact>], bits: u32) -> Self {
        let row = |row: &Vec<Exact>| {
            let entries = row.iter().enumerate().filter(|(_, entry)| !entry.is_zero());
            entries.map(|(j, entry)| (j, evaluate::constant(entry, bits))).collect()
        };
        Self(matrix.iter().map(row).collect())
    }

    pub fn times(&self, vector: &[Ball]) -> Vec<Ball> {
        let entry = |row: &Vec<(usize, Ball)>| {
            let mut sum = Ball::zero(vector[0].precision());
            row.iter().for_each(|(j, entry)| sum.add_mul(entry, &vector[*j]));
            sum
        };
        self.0.iter().map(entry).collect()
    }

    /// Of affine functions, whose constants are in the first column.
    pub fn at(&self, point: &[Ball], bits: u32) -> Vec<Ball> {
        self.times(&[&[Ball::one(bits)], point].concat())
    }
}

/// The orbits where the unknowns have given values.
pub(super) struct Placed<'a> {
    orbits: &'a Orbits,
    group: Vec<Sparse>,
    /// Those of each orbit, held or not.
    pub values: Vec<Vec<Ball>>,
    pub bits: u32,
}

impl<'a> Placed<'a> {
    pub fn new(orbits: &'a Orbits, x: &[Ball]) -> Self {
        let (bits, mut x) = (x[0].precision(), x.iter());
        let mut value = |(value, &held): (&Exact, &bool)| {
            (!held)
                .then(|| x.next().cloned())
                .flatten()
                .unwrap_or_else(|| evaluate::constant(value, bits))
        };
        let values = orbits
            .orbits
            .iter()
            .map(|orbit| orbit.values.iter().zip(&orbit.held).map(&mut value).collect())
            .collect();
        Self {
            orbits,
            group: orbits.group.elements.iter().map(|g| Sparse::new(&g.matrix, bits)).collect(),
            values,
            bits,
        }
    }

    fn images(&self, orbit: &Orbit, vector: &[Ball]) -> Vec<Vec<Ball>> {
        orbit.points.iter().map(|&(g, _)| self.group[g].times(vector)).collect()
    }

    /// The symmetric coordinates of an orbit's points.
    pub fn points(&self, o: usize) -> Vec<Vec<Ball>> {
        let orbit = &self.orbits.orbits[o];
        self.images(
            orbit,
            &Sparse::new(&orbit.locus.map, self.bits).at(&self.values[o][1..], self.bits),
        )
    }

    /// Their derivatives by one of its values.
    fn velocities(&self, o: usize, place: usize) -> Vec<Vec<Ball>> {
        let orbit = &self.orbits.orbits[o];
        let first: Vec<Ball> = orbit
            .locus
            .map
            .iter()
            .map(|form| evaluate::constant(&form[place], self.bits))
            .collect();
        self.images(orbit, &first)
    }
}

#[derive(Clone)]
pub(super) struct Equations<'a> {
    orbits: &'a Orbits,
    pub monomials: Vec<Exponents>,
    means: Vec<Rational>,
    /// The orbits that have an equation for lying on the sphere. These follow the moments.
    constrained: Vec<usize>,
}

fn inner(a: &[Ball], b: &[Ball]) -> Ball {
    a.iter().zip(b).fold(Ball::zero(a[0].precision()), |sum, (a, b)| sum + &(a * b))
}

impl<'a> Equations<'a> {
    /// There may be more of them than unknowns.
    pub fn new(orbits: &'a Orbits, degree: usize) -> Self {
        let monomials = orbits.group.monomials(orbits.region(), degree);
        let means = monomials
            .iter()
            .map(|monomial| evaluate::to_rational(&orbits.region().mean(monomial)))
            .collect();
        Self { orbits, monomials, means, constrained: (0..orbits.constraints()).collect() }
    }

    pub fn count(&self) -> usize {
        self.monomials.len() + self.constrained.len()
    }

    pub fn only(&self, rows: &[usize]) -> Self {
        let moments = || rows.iter().filter(|&&row| row < self.monomials.len());
        Self {
            orbits: self.orbits,
            monomials: moments().map(|&row| self.monomials[row]).collect(),
            means: moments().map(|&row| self.means[row].clone()).collect(),
            constrained: rows
                .iter()
                .filter_map(|row| Some(self.constrained[row.checked_sub(self.monomials.len())?]))
                .collect(),
        }
    }
}

impl System for Equations<'_> {
    fn values(&self, x: &[Ball]) -> Vec<Ball> {
        let placed = Placed::new(self.orbits, x);
        let of_orbit = |o| monomials::sums(&placed.points(o), &self.monomials, placed.bits);
        let sums: Vec<Vec<Ball>> = (0..placed.values.len()).into_par_iter().map(of_orbit).collect();
        let moment = |(k, mean): (usize, &Rational)| {
            let mut error = -Ball::with_val(placed.bits, mean);
            sums.iter()
                .zip(&placed.values)
                .for_each(|(sums, values)| error.add_mul(&values[0], &sums[k]));
            error
        };
        let mut values: Vec<Ball> = self.means.par_iter().enumerate().map(moment).collect();
        let firsts = self.constrained.iter().map(|&o| placed.points(o).swap_remove(0));
        values.extend(firsts.map(|point| inner(&point, &point) - &Ball::one(placed.bits)));
        values
    }

    fn jacobian(&self, x: &[Ball]) -> Matrix<Ball> {
        let placed = Placed::new(self.orbits, x);
        let column = |(o, place): (usize, usize)| {
            let (points, mut radial) = (placed.points(o), Ball::zero(placed.bits));
            let mut column = if place == 0 {
                monomials::sums(&points, &self.monomials, placed.bits)
            } else {
                let velocities = placed.velocities(o, place);
                radial = inner(&points[0], &velocities[0]).mul_pow2(1);
                let mut slopes =
                    monomials::slopes(&points, &velocities, &self.monomials, placed.bits);
                slopes.iter_mut().for_each(|slope| *slope *= &placed.values[o][0]);
                slopes
            };
            column.extend(
                self.constrained
                    .iter()
                    .map(|&own| if own == o { radial.clone() } else { Ball::zero(placed.bits) }),
            );
            column.into_iter()
        };
        let mut columns: Vec<_> = self.orbits.places(false).into_par_iter().map(column).collect();
        Matrix::from_fn(self.count(), x.len(), |_, j| {
            columns[j].next().expect("a column has an entry for each equation")
        })
    }
}
