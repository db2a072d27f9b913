//! The exact rule near the starting values of some orbits, and what is proved of it.
//!
//! docs/proofs/cubature.md shows why a root of the square system is a rule of the whole degree.

use std::cmp::Ordering;
use std::sync::OnceLock;

use exactquad_eigen::Ball;
use exactquad_eigen::newton::{self, Root, System, Unsolved};
use exactquad_moments::Exact;
use rayon::prelude::*;
use rug::{Float, Rational};

use super::closed_form;
use super::element::{Form, dot, exact};
use super::equations::{Equations, Placed, Sparse};
use super::finish::{self, Census};
use super::orbit::Orbits;
use crate::base::options::Rounding;
use crate::base::precision::{Attempt, Failure};
use crate::number::evaluate;
use crate::{Accuracy, CubatureTable};

/// Enough to recognise a closed form, and to make it no accident if a spare equation holds.
const LEAST_BITS: u32 = 192;
/// The condition number that is tolerated has so many bits, and so many more a degree: monomials
/// take up to 1.3 of them, and the rule itself the rest.
const LOSS: [u32; 2] = [96, 3];

pub(crate) struct Solution<'a> {
    orbits: &'a Orbits,
    degree: usize,
    root: Root,
    placed: Placed<'a>,
    closed_form: OnceLock<Option<Vec<Vec<Exact>>>>,
    pub accuracy: Accuracy,
    /// The coordinates and the weight of each point, in the table's order.
    pub rows: Vec<Vec<Ball>>,
}

impl<'a> Solution<'a> {
    /// There must be unknowns, and no more than independent equations.
    pub fn new(orbits: &'a Orbits, degree: usize, bits: u32) -> Result<Self, Unsolved> {
        let most_loss = LOSS[0] + LOSS[1] * degree as u32;
        let start = |(o, place): (usize, usize)| {
            evaluate::constant(&orbits.orbits[o].values[place], LEAST_BITS).into_mid()
        };
        let start: Vec<Float> = orbits.places(false).into_iter().map(start).collect();
        let all = Equations::new(orbits, degree);
        let square = match all.count().cmp(&start.len()) {
            Ordering::Equal => all.clone(),
            Ordering::Greater if !start.is_empty() => {
                let x: Vec<Ball> =
                    start.iter().map(|x| Ball::with_val(LEAST_BITS + most_loss, x)).collect();
                all.only(&newton::independent_rows(&all.jacobian(&x)).ok_or(Unsolved::Singular)?)
            }
            _ => return Err(Unsolved::Singular),
        };
        let root = newton::solve(&square, &start, bits.max(LEAST_BITS), most_loss)?;
        // With an invertible Jacobian, so many equations span the invariants and hold each constraint.
        let spans = orbits
            .group
            .invariants(orbits.region(), degree)
            .is_some_and(|count| count + orbits.constraints() == start.len());
        if !spans && !all.values(&root.x).iter().all(Ball::may_be_zero) {
            return Err(Unsolved::Diverges);
        }
        let placed = Placed::new(orbits, &root.x);
        let rows = Self::rows(orbits, &placed);
        let mut solution = Self {
            orbits,
            degree,
            root,
            placed,
            closed_form: OnceLock::new(),
            accuracy: Accuracy::Proved,
            rows,
        };
        if !spans && solution.closed_form().is_none() {
            solution.accuracy = Accuracy::Estimated;
        }
        Ok(solution)
    }

    fn rows(orbits: &Orbits, placed: &Placed) -> Vec<Vec<Ball>> {
        let columns: Vec<Form> =
            (0..orbits.element.width()).map(|column| orbits.element.column(column)).collect();
        let (columns, total) =
            (Sparse::new(&columns, placed.bits), evaluate::constant(&orbits.total, placed.bits));
        let mut rows = vec![Vec::new(); orbits.size()];
        for (o, orbit) in orbits.orbits.iter().enumerate() {
            for (&(_, row), point) in orbit.points.iter().zip(placed.points(o)) {
                rows[row] = columns.at(&point, placed.bits);
                rows[row].push(&placed.values[o][0] * &total);
            }
        }
        rows
    }

    fn closed_form(&self) -> Option<&Vec<Vec<Exact>>> {
        // The search runs outside the lock: while it waits for rayon, this thread may be sent here again.
        if self.closed_form.get().is_none() {
            let found =
                closed_form::find(self.orbits, self.degree, &self.root.x, &self.root.alone_in);
            self.closed_form.get_or_init(|| found);
        }
        self.closed_form.get()?.as_ref()
    }

    /// One of an orbit's values, if it is known exactly.
    fn value(&self, o: usize, place: usize) -> Option<Exact> {
        let orbit = &self.orbits.orbits[o];
        let held = orbit.held[place].then(|| orbit.values[place].clone());
        held.or_else(|| self.on_sphere(o, place))
            .or_else(|| Some(self.closed_form()?[o][place].clone()))
    }

    /// The only parameter that is not held, if the sphere alone determines it.
    fn on_sphere(&self, o: usize, place: usize) -> Option<Exact> {
        let orbit = &self.orbits.orbits[o];
        let others = || (1..orbit.values.len()).filter(|&other| other != place);
        if self.orbits.constraints() == 0 || place == 0 || !others().all(|other| orbit.held[other])
        {
            return None;
        }
        // The point is rest + t along, so t² |along|² = 1 - |rest|² if the two are at right angles.
        let part =
            |form: &Form| dot(others().map(|k| &form[k]), others().map(|k| &orbit.values[k]));
        let (rest, along): (Vec<Exact>, Vec<Exact>) = orbit
            .locus
            .map
            .iter()
            .map(|form| (&part(form) + &form[0], form[place].clone()))
            .unzip();
        let square = evaluate::rational_value(
            &(&Exact::from(1) - &dot(&rest, &rest)).checked_div(&dot(&along, &along))?,
        )?;
        let sign = self.placed.values[o][place].sign()? as i8;
        let is_rational = square.numer().is_perfect_square() && square.denom().is_perfect_square();
        let root = || {
            exact(&format!(
                "{sign}*{}/{}",
                square.numer().clone().sqrt(),
                square.denom().clone().sqrt()
            ))
        };
        (is_rational && dot(&rest, &along).is_zero()).then(root)?
    }

    /// An affine function at the image under `g` of an orbit's first point, if it is known exactly.
    fn function_at(&self, function: &Form, o: usize, g: usize) -> Option<Exact> {
        let orbit = &self.orbits.orbits[o];
        let image = self.orbits.image(orbit, g);
        let factor = |place: usize| dot(&function[1..], image.iter().map(|form| &form[place]));
        let mut terms = (1..orbit.values.len())
            .map(|place| (place, factor(place)))
            .filter(|(_, factor)| !factor.is_zero());
        terms.try_fold(&function[0] + &factor(0), |sum, (place, factor)| {
            Some(&sum + &(&factor * &self.value(o, place)?))
        })
    }

    /// Counts the weights and points by their proved signs and places. Symmetries permute the faces,
    /// so an orbit's first point speaks for all.
    pub fn census(&self) -> Census {
        let (element, bits) = (&self.orbits.element, self.placed.bits);
        let faces: Vec<Form> =
            element.region.faces().iter().map(|face| element.form(face)).collect();
        let (heights, mut census) = (Sparse::new(&faces, bits), Census::default());
        for (o, orbit) in self.orbits.orbits.iter().enumerate() {
            let side = |(height, face): (&Ball, &Form)| {
                height.sign().or_else(|| evaluate::sign(&self.function_at(face, o, 0)?))
            };
            let sides: Vec<_> =
                heights.at(&self.placed.points(o)[0], bits).iter().zip(&faces).map(side).collect();
            census.count(
                orbit.points.len(),
                self.rows[orbit.points[0].1][element.width()].sign(),
                &sides,
            );
        }
        census
    }

    pub fn table(&self, rounding: Rounding, attempt: Attempt) -> Result<CubatureTable, Failure> {
        let Orbits { element, group, total, orbits } = self.orbits;
        let mut origins = vec![(0, 0); self.rows.len()];
        for (o, orbit) in orbits.iter().enumerate() {
            orbit.points.iter().for_each(|&(g, row)| origins[row] = (o, g));
        }
        let referee = |row: usize, column: usize, candidate: &Rational| {
            let (o, g) = origins[row];
            let value = match column < element.width() {
                true => self.function_at(&element.column(column), o, g),
                false => self.value(o, 0).map(|share| &share * total),
            };
            let seems_equal = self.accuracy == Accuracy::Estimated && attempt.round > 0;
            finish::compare(value, candidate).or(seems_equal.then_some(Ordering::Equal))
        };
        let mut table = finish::table(
            element,
            self.degree,
            self.rows.par_iter().cloned(),
            &referee,
            rounding,
            self.census(),
        )?;
        (table.accuracy, table.symmetry) = (self.accuracy, Some(group.describe(element.region)));
        table.total = total.to_string();
        Ok(table)
    }
}
