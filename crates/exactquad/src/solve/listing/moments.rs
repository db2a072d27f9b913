//! The moments that a listing shows: the integrals of the elements of a basis.

use std::sync::OnceLock;

use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Basis, Domain, Endpoint, Exact, Polynomial};

use super::check_size;
use crate::base::precision::{Attempt, Cost};
use crate::number::evaluate::{self, BallSigns};
use crate::number::value::Value;
use crate::output::listing::{Entry, Heading};
use crate::solve::job::Job;
use crate::solve::{Settings, verify};
use crate::{Moments, Result};

/// Bits that cancel for each degree; a Legendre polynomial on [0, 1] loses 2.6 and has a small moment.
const LOSS_PER_DEGREE: u32 = 5;

pub(crate) fn moments(settings: &Settings) -> Result<Moments> {
    let job = Job::with_moments_per_entry(settings, 1)?;
    check_size(&job, "moments", job.n)?;
    let parse = |text| Basis::parse_defined(text, &settings.limits.expressions(), &BallSigns);
    let basis = settings.measure.pencil_basis().map(parse).transpose()?;
    let basis = basis.filter(|basis| *basis != Basis::default());
    let (heading, values) = verify::listing(&job, |job| list(job, basis.as_ref()))?;
    Ok(Moments { heading, basis: basis.map(|basis| basis.to_string()), values })
}

/// The first `job.n` moments in `basis`, or the ordinary ones.
fn list(job: &Job, basis: Option<&Basis>) -> Result<(Heading, Vec<Entry>)> {
    let (n, measure) = (job.n, &*job.measure);
    let line = Domain::Interval(Endpoint::NegativeInfinity, Endpoint::PositiveInfinity);
    let domain = measure.domain().unwrap_or(&line);
    let closed_forms = || -> Result<Option<Vec<Exact>>> {
        Ok(match (measure.exact_moments(n)?, basis) {
            (Some(exact), Some(basis)) => Some(basis.moments(&exact, domain)?),
            (exact, _) => exact,
        })
    };
    if super::prefers_closed_forms(job, n)?
        && let Some(exact) = closed_forms()?
    {
        return super::from_exact(job, exact);
    }
    let elements = basis.map(|basis| basis.polynomials(n, domain)).transpose()?;
    let centre = measure.centre();
    // Where the basis alternates in parity about the measure's centre, every other moment is zero.
    let middle = match basis {
        Some(basis) => basis.recurrence(1, domain).map(|steps| steps[0][1].clone()),
        None => Some(Exact::default()),
    };
    let alternates = centre.is_some() && centre == middle && !measure.is_on_circle();
    let loss = 16 + basis.map_or(0, |_| LOSS_PER_DEGREE * n as u32);
    let enclose = |attempt: Attempt| {
        let bits = attempt.working(loss);
        let mut moments = measure.complex_moments(n, bits)?;
        if centre.as_ref().is_some_and(Exact::is_zero) {
            moments.iter_mut().for_each(|moment| moment.im = Ball::zero(2));
        }
        if let Some(elements) = &elements {
            moments = elements.iter().map(|q| integral(q, &moments, bits)).collect();
        }
        if alternates {
            moments.iter_mut().skip(1).step_by(2).for_each(|odd| *odd = ComplexBall::zero(2));
        }
        Ok(Some(moments.into_iter().map(Value::from).collect()))
    };
    let products = (n as u64).pow(if basis.is_some() { 2 } else { 1 });
    let closed = OnceLock::new();
    let exact = |index: usize, _| {
        Some(closed.get_or_init(|| closed_forms().ok().flatten()).as_ref()?[index].clone())
    };
    super::rounded(job, Cost { loss, products, stored: 2 * n as u64 }, enclose, exact)
}

fn integral(polynomial: &Polynomial, moments: &[ComplexBall], bits: u32) -> ComplexBall {
    let mut sum = ComplexBall::zero(bits);
    let coefficients = evaluate::complex_constants(polynomial.coefficients(), bits);
    coefficients.iter().zip(moments).for_each(|(c, moment)| sum.add_mul(c, moment));
    sum
}
