//! A and B of a functional in a basis.
//!
//! With the coefficients of the basis as the rows of C, B = conj(C) H Cᵀ, where H holds the
//! integrals of conj(x^k) x^l. A is the same with H moved one column on.

use std::sync::OnceLock;

use exactquad_eigen::dense::{Matrix, product};
use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Basis, Domain, Endpoint, Exact, Polynomial};
use rayon::prelude::*;

use crate::base::precision::Attempt;
use crate::number::evaluate;
use crate::number::pencil::{self, Pencil, Pencils};
use crate::route::functional::Functional;
use crate::{Error, Result};

/// Enough to see the size of a number, and to cover the sums of a product.
const ROUGH_BITS: u32 = 32;

pub(crate) struct InBasis<'a> {
    functional: Functional<'a>,
    elements: Vec<Polynomial>,
    grading: OnceLock<Grading>,
}

/// How unequal the numbers are. A product's error is small only beside its largest terms.
#[derive(Clone, Copy, Default)]
struct Grading {
    /// The products are made in the variable x / 2^`unit`, which levels the moments.
    unit: i32,
    /// Bits between the largest and the smallest moment in that variable.
    moments: u32,
    /// The same for the coefficients of the worst element.
    coefficients: u32,
}

impl<'a> InBasis<'a> {
    pub fn new(functional: Functional<'a>, basis: &Basis) -> Result<Self> {
        let elements = basis.polynomials(functional.size(), &Self::domain(functional))?;
        let coefficients = || elements.iter().flat_map(Polynomial::coefficients);
        if !functional.plan.on_circle && coefficients().any(|c| !c.imaginary_part().is_zero()) {
            return Err(Error::invalid(
                "a basis on an interval must have real coefficients; only with --circle may it have `i`",
            ));
        }
        let pencils = Self { functional, elements, grading: OnceLock::new() };
        let is_undefined = |q: &Vec<ComplexBall>| !q.iter().all(ComplexBall::is_finite);
        if let Some(index) = pencils.coefficients(ROUGH_BITS).iter().position(is_undefined) {
            return Err(Error::invalid(format!(
                "element {} of the basis has a coefficient with no value, or with one too large to \
                 hold; mend it",
                index + 1
            )));
        }
        Ok(pencils)
    }

    /// Where the named bases are placed.
    pub fn domain(functional: Functional) -> Domain {
        let line = Domain::Interval(Endpoint::NegativeInfinity, Endpoint::PositiveInfinity);
        functional.measure.domain().cloned().unwrap_or(line)
    }

    pub fn elements(&self) -> &[Polynomial] {
        &self.elements
    }

    fn coefficients(&self, bits: u32) -> Vec<Vec<ComplexBall>> {
        let real = |q: &[Exact]| evaluate::constants(q, bits).into_iter().map(Into::into).collect();
        let enclose = |q: &Polynomial| match self.functional.plan.on_circle {
            true => evaluate::complex_constants(q.coefficients(), bits),
            false => real(q.coefficients()),
        };
        self.elements.par_iter().map(enclose).collect()
    }

    fn grading(&self) -> Result<Grading> {
        if let Some(grading) = self.grading.get() {
            return Ok(*grading);
        }
        let moments = self.functional.moments(2 * ROUGH_BITS + self.functional.loss())?;
        let moments = exponents(&moments.unwrap_or_default());
        let unit = match (moments.first(), moments.last()) {
            (Some(first), Some(last)) if first.0 < last.0 && !self.functional.plan.on_circle => {
                ((last.1 - first.1) as f64 / (last.0 - first.0) as f64).round() as i64
            }
            _ => 0,
        };
        let coefficients = self.coefficients(ROUGH_BITS);
        let coefficients = coefficients.iter().map(|q| spread(&exponents(q), unit)).max();
        let size = self.functional.size();
        // The memory was checked for this loss. A shortfall only leads to a higher precision.
        let most = pencil::cost(size, self.functional.measure.domain()).loss;
        let grading = Grading {
            // A shift by all 2n powers must fit an `i32`.
            unit: i32::try_from(unit * 2 * size as i64).map_or(0, |_| unit as i32),
            // On the circle the mass is the largest moment, and small ones need no right bits.
            moments: if self.functional.plan.on_circle { 0 } else { spread(&moments, -unit) }
                .min(most),
            coefficients: coefficients.unwrap_or(0).min(most),
        };
        Ok(*self.grading.get_or_init(|| grading))
    }
}

/// The places and binary exponents of the entries that are not zero.
fn exponents(values: &[ComplexBall]) -> Vec<(i64, i64)> {
    (0..).zip(values).filter_map(|(k, value)| Some((k, value.abs_lower().exponent()?))).collect()
}

/// The range of the exponents, once the k-th is raised by k `slope`.
fn spread(exponents: &[(i64, i64)], slope: i64) -> u32 {
    let levelled = exponents.iter().map(|(k, exponent)| exponent + k * slope);
    let range = levelled.clone().max().unwrap_or(0) - levelled.min().unwrap_or(0);
    range.try_into().unwrap_or(u32::MAX)
}

fn times_pow2(z: &ComplexBall, shift: i32) -> ComplexBall {
    let im = if z.is_real() { Ball::zero(2) } else { z.im.mul_pow2(shift) };
    ComplexBall::new(z.re.mul_pow2(shift), im)
}

impl Pencils for InBasis<'_> {
    fn enclose(&self, bits: u32, attempt: Attempt) -> Result<Option<Pencil>> {
        let (size, on_circle) = (self.functional.size(), self.functional.plan.on_circle);
        let Grading { unit, moments, coefficients } = self.grading()?;
        // Each of the two products may cancel as much as the coefficients differ.
        let second_bits = bits + ROUGH_BITS + moments + coefficients;
        let first_bits = second_bits + coefficients;
        let moment_bits = Attempt { target: first_bits, ..attempt }.working(self.functional.loss());
        let Some(moments) = self.functional.moments(moment_bits)? else { return Ok(None) };
        let moments: Vec<_> = (0..).zip(&moments).map(|(k, m)| times_pow2(m, -unit * k)).collect();
        let elements = self.coefficients(first_bits);
        let coefficient = |i: usize, k: usize| match elements[i].get(k) {
            Some(c) => times_pow2(c, unit * k as i32),
            None => ComplexBall::zero(2),
        };
        let multiply = |left: &Matrix<ComplexBall>, right: Matrix<ComplexBall>, bits: u32| {
            product(left, &right, bits).map_err(|error| Error::past_limit(error.to_string()))
        };

        let powers = Matrix::par_from_fn(size, size + 1, |k, l| match on_circle {
            false => moments[k + l].clone(),
            true if l >= k => moments[l - k].clone(),
            true => moments[k - l].conj(),
        });
        let conjugates = Matrix::par_from_fn(size, size, |i, k| coefficient(i, k).conj());
        let against_powers = multiply(&conjugates, powers, first_bits)?;
        let with_power_of_x = |power: usize| {
            let right = Matrix::par_from_fn(size + 1, size, |l, j| {
                l.checked_sub(power).map_or_else(|| ComplexBall::zero(2), |k| coefficient(j, k))
            });
            let entries = multiply(&against_powers, right, second_bits)?;
            Ok::<_, Error>(entries.map(|z| times_pow2(&z.rounded_to(bits), unit * power as i32)))
        };
        let (a, b) = (with_power_of_x(1)?, with_power_of_x(0)?);
        Ok(Some(Pencil { a, b, elements: elements.into_iter().enumerate().collect(), on_circle }))
    }
}
