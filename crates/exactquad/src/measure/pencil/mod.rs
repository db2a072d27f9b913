//! A measure given by its matrices A and B and one element q of their basis.
//!
//! These determine the Gauss rule, and so as many moments as that rule integrates.

mod exact;
mod read;

use std::sync::OnceLock;

use exactquad_eigen::algebra::Field;
use exactquad_eigen::algebra::polynomial::value;
use exactquad_eigen::dense::{Eigensystem, Matrix, product};
use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Domain, Exact, Polynomial};

pub(crate) use self::read::PencilFiles;
use super::Measure;
use super::supplied::too_few_moments;
use crate::base::precision::Attempt;
use crate::input::data::{Number, Uncertainty};
use crate::number::evaluate;
use crate::number::pencil::{self, Gauss, Pencil, Pencils};
use crate::{Error, Result};

pub(crate) struct SuppliedPencil {
    files: PencilFiles,
    a: Vec<Vec<Number>>,
    b: Vec<Vec<Number>>,
    /// The place of `element` in the basis, counted from 0.
    place: usize,
    element: Polynomial,
    domain: Option<Domain>,
    uncertainty: Uncertainty,
    centre: Option<Exact>,
    exact_moments: OnceLock<Result<Option<Vec<Exact>>>>,
}

impl SuppliedPencil {
    pub fn size(&self) -> usize {
        self.a.len()
    }

    fn moment_count(&self) -> usize {
        if self.is_on_circle() { self.size() + 1 } else { 2 * self.size() }
    }

    fn check_count(&self, count: usize) -> Result<()> {
        let known = self.moment_count();
        if count > known { Err(too_few_moments(&self.name(), known, count)) } else { Ok(()) }
    }

    /// The moments as sums over the Gauss rule, which is solved for as precisely as it takes.
    fn enclose_moments(&self, count: usize, bits: u32) -> Result<Vec<ComplexBall>> {
        self.check_count(count)?;
        let attempt = Attempt { target: bits, round: 0 };
        let most = attempt.working(bits + pencil::cost(self.size(), self.domain()).loss);
        let mut moments = match pencil::climb(self, None, bits..=most, bits, attempt)? {
            Some(proof) => power_sums(&proof.rule, count),
            None => vec![Ball::whole_line(bits).into(); count],
        };
        // The mass is real, and on the line every moment is.
        let real = if self.is_on_circle() { 1 } else { count };
        moments.iter_mut().take(real).for_each(|moment| moment.im = Ball::zero(bits));
        if self.centre.as_ref().is_some_and(Exact::is_zero) {
            moments.iter_mut().skip(1).step_by(2).for_each(|odd| *odd = ComplexBall::zero(bits));
        }
        if moments.iter().any(|moment| moment.may_be_zero() && !moment.is_zero())
            && let Some(exact) = self.exact_moments(count)?
        {
            moments = evaluate::complex_constants(&exact, bits);
        }
        Ok(moments)
    }

    fn of_no_weight(&self) -> Error {
        let (place, variable) =
            if self.is_on_circle() { (" on the circle", 'z') } else { ("", 'x') };
        Error::invalid(format!(
            "A and B are not the matrices of a weight{place} in a basis whose element {} is {}; check \
             --known and that A comes first, and if the entries were rounded, add --input-digits",
            self.place + 1,
            self.element.to_expr().to_text(variable)
        ))
    }

    fn vanishes_at_a_node(&self) -> Error {
        Error::invalid(format!(
            "the known element {} is zero at a node, so it does not determine the weight there; give \
             another element with --known",
            self.element.to_expr().to_text(if self.is_on_circle() { 'z' } else { 'x' })
        ))
    }
}

/// The sums of `weight * node^k`.
fn power_sums(rule: &Gauss, count: usize) -> Vec<ComplexBall> {
    let mut sums = vec![ComplexBall::zero(2); count];
    for (node, weight) in rule {
        for (sum, term) in sums.iter_mut().zip(geometric(weight.clone(), node)) {
            *sum = sum.plus(&term);
        }
    }
    sums
}

fn geometric(first: ComplexBall, ratio: &ComplexBall) -> impl Iterator<Item = ComplexBall> {
    std::iter::successors(Some(first), move |term| Some(term.times(ratio)))
}

impl Pencils for SuppliedPencil {
    fn enclose(&self, bits: u32, _: Attempt) -> Result<Option<Pencil>> {
        let size = self.size();
        let [a, b] = [&self.a, &self.b].map(|rows| {
            let entry = |i: usize, j: usize| self.uncertainty.enclose_complex(&rows[i][j], bits);
            Matrix::par_from_fn(size, size, entry)
        });
        let element = evaluate::complex_constants(self.element.coefficients(), bits);
        let on_circle = self.is_on_circle();
        Ok(Some(Pencil { a, b, elements: vec![(self.place, element)], on_circle }))
    }

    /// On the line any symmetric pencil with a rule belongs to a measure. On the circle the
    /// integral of conj(z^k) z^l must depend on l - k alone.
    fn vouch_for(&self, system: &Eigensystem<ComplexBall>, bits: u32) -> Result<()> {
        if !self.is_on_circle() {
            return Ok(());
        }
        let size = self.size();
        let element = evaluate::complex_constants(self.element.coefficients(), bits);
        // V times these rows has the columns M^k q(M)⁻¹ e_j, the coordinates of z^k.
        let row = |(i, node): (usize, &ComplexBall)| {
            let first = &system.inverse()[(i, self.place)] / &value(&element, node);
            geometric(first, node).take(size + 1).collect()
        };
        let gram = || {
            let rows = Matrix::from_rows(system.values().iter().enumerate().map(row).collect())?;
            let adjoint =
                product(system.vectors(), &rows, bits)?.transpose().map(ComplexBall::conj);
            product(&adjoint, &product(system.images(), &rows, bits)?, bits)
        };
        let gram = gram().map_err(|error| Error::past_limit(error.to_string()))?;
        let repeats = |k| gram.row(k).iter().zip(&gram.row(k + 1)[1..]).all(|(x, y)| x.overlaps(y));
        if (0..size - 1).all(repeats) { Ok(()) } else { Err(self.of_no_weight()) }
    }
}

impl Measure for SuppliedPencil {
    fn name(&self) -> String {
        format!("the measure with the matrices in {}", self.files.title())
    }

    fn domain(&self) -> Option<&Domain> {
        self.domain.as_ref()
    }

    fn moments(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        Ok(self.enclose_moments(count, bits)?.into_iter().map(|moment| moment.re).collect())
    }

    fn circle_moments(&self, count: usize, bits: u32) -> Result<Vec<ComplexBall>> {
        self.enclose_moments(count, bits)
    }

    fn exact_moments(&self, count: usize) -> Result<Option<Vec<Exact>>> {
        self.check_count(count)?;
        let all = self.exact_moments.get_or_init(|| self.derive_moments());
        Ok(all.as_ref().map_err(Error::clone)?.as_ref().map(|all| all[..count].to_vec()))
    }

    fn pencil(&self) -> Option<&SuppliedPencil> {
        Some(self)
    }

    fn centre(&self) -> Option<Exact> {
        self.centre.clone()
    }

    fn known_moments(&self) -> Option<usize> {
        Some(self.moment_count())
    }

    fn implied_nodes(&self) -> Option<usize> {
        Some(self.size())
    }

    fn is_uncertain(&self) -> bool {
        self.uncertainty.is_uncertain()
    }

    fn warnings(&self, digits: usize) -> Vec<String> {
        self.uncertainty.warning(&self.files.title(), digits).into_iter().collect()
    }
}
