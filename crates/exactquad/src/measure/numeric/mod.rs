//! Weights without closed-form moments, integrated numerically.
//!
//! The expression is compiled to a [`tape`]. A [`survey`] cuts the interval at kinks, singularities
//! and narrow peaks, [`divergence`] looks at the ends of the pieces, and [`quadrature`] integrates
//! over each. The radii of the moments are estimates, not bounds.

mod compile;
mod divergence;
mod integrals;
mod kernel;
mod ladder;
mod landmark;
mod piece;
mod point;
mod quadrature;
mod survey;
mod tape;
mod trouble;
mod value;

use std::cmp::Ordering;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use exactquad_eigen::algebra::polynomial::shift_moments;
use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Classical, Domain, Endpoint, Exact, Expr, Weight};
use rug::Float;

use self::integrals::Integrals;
use self::kernel::{Family, Kernel};
use self::piece::Piece;
use self::point::Point;
pub(crate) use self::tape::Closure;
use self::tape::Tape;
use self::trouble::Trouble;
use super::Measure;
use super::supplied::checked_domain;
use crate::measure::Description;
use crate::number::evaluate;
use crate::{Accuracy, Error, Limits, Result};

pub(crate) struct Numeric {
    /// `None` for a closure.
    weight: Option<Weight>,
    domain: Domain,
    /// If the weight is even about this point, the pieces cover only the upper half.
    centre: Option<Exact>,
    tape: Tape,
    pieces: Vec<Piece>,
    work_limit: u64,
    /// The last count, precision and integrals: routes often ask again for as much or less.
    last: Mutex<Option<(usize, u32, Arc<Integrals>)>>,
    has_one_sign: OnceLock<bool>,
}

impl Numeric {
    /// Integrates `weight` numerically, whether or not its moments have closed forms.
    pub(crate) fn new(weight: Weight, limits: &Limits) -> Result<Self> {
        let Some(density) = weight.density() else {
            return Err(Error::invalid(format!("{} has no density to integrate", weight.name())));
        };
        let tape = Tape::from_expr(density, &limits.expressions());
        let tape = tape.map_err(|trouble| explain(trouble, weight.domain()))?;
        let numeric = Self::of_tape(tape, weight.domain().clone(), weight.centre(), &[], limits)?;
        Ok(Self { weight: Some(weight), ..numeric })
    }

    /// A caller's function, which is smooth except at the ends and at the given breaks.
    pub(crate) fn of_closure(
        closure: Closure,
        given: &Description,
        limits: &Limits,
    ) -> Result<Self> {
        let domain = checked_domain(given, limits)?.ok_or_else(|| {
            Error::invalid("a weight given as a function needs an interval, or the circle")
        })?;
        let parse = |text: &String| Exact::parse(text, &limits.expressions());
        let breaks = given.breaks.iter().map(parse).collect::<Result<Vec<_>, _>>()?;
        Self::of_tape(Tape::from_closure(closure), domain, None, &breaks, limits)
    }

    fn of_tape(
        tape: Tape,
        domain: Domain,
        centre: Option<Exact>,
        breaks: &[Exact],
        limits: &Limits,
    ) -> Result<Self> {
        let (mut lower, upper) = ends(&domain, limits)?;
        if let Some(centre) = &centre {
            lower = Endpoint::Finite(centre.clone());
        }
        let finite = |end: &Endpoint| end.finite().cloned();
        let mut cuts: Vec<Exact> = finite(&lower)
            .into_iter()
            .chain(breaks.iter().cloned())
            .chain(finite(&upper))
            .collect();
        let ascends =
            |pair: &[Exact]| evaluate::sign(&(&pair[1] - &pair[0])) == Some(Ordering::Greater);
        if !cuts.windows(2).all(ascends) {
            return Err(Error::invalid(
                "the lower end, the breaks and the upper end must ascend, in that order",
            ));
        }
        if cuts.is_empty() {
            cuts.push(0.into());
        }
        let cuts: Vec<_> = cuts.iter().map(|cut| Point::constant(cut.to_expr())).collect();
        let pieces = integrals::pieces(&cuts, finite(&lower).is_none(), finite(&upper).is_none());
        let (last, has_one_sign) = Default::default();
        let work_limit = limits.integration_work;
        Ok(Self { weight: None, domain, centre, tape, pieces, work_limit, last, has_one_sign })
    }

    /// At least `count` orders of integrals over the pieces.
    fn integrals(&self, count: usize, bits: u32) -> Result<Arc<Integrals>> {
        let last = || self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., known)) = last().as_ref().filter(|last| last.0 >= count && last.1 >= bits)
        {
            return Ok(Arc::clone(known));
        }
        let bits = bits.max(64);
        let family = match &self.centre {
            _ if self.is_on_circle() => Family::Waves,
            Some(centre) => Family::Powers { centre: evaluate::constant(centre, 2 * bits + 4096) },
            None => Family::Powers { centre: Ball::zero(bits) },
        };
        let kernel = Kernel { family, count: count.max(1), is_even: self.centre.is_some() };
        let integrals =
            integrals::integrate(&self.tape, &kernel, &self.pieces, bits, self.work_limit);
        let integrals = Arc::new(integrals.map_err(|trouble| explain(trouble, &self.domain))?);
        *last() = Some((count, bits, Arc::clone(&integrals)));
        Ok(integrals)
    }
}

impl Measure for Numeric {
    fn name(&self) -> String {
        self.weight.as_ref().map_or_else(|| "the caller's function".to_owned(), Weight::name)
    }

    fn domain(&self) -> Option<&Domain> {
        Some(&self.domain)
    }

    fn moments(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        let integrals = self.integrals(count, bits)?;
        let Some(centre) = &self.centre else { return Ok(integrals.values[..count].to_vec()) };
        let both_halves =
            integrals.values.iter().flat_map(|even| [even.mul_pow2(1), Ball::zero(bits)]);
        let mut moments: Vec<Ball> = both_halves.take(count).collect();
        if !centre.is_zero() {
            let centre = evaluate::constant(centre, bits + 32);
            moments
                .iter_mut()
                .for_each(|m| *m = m.rounded_to(m.precision().max(centre.precision())));
            shift_moments(&mut moments, &centre);
        }
        Ok(moments)
    }

    fn circle_moments(&self, count: usize, bits: u32) -> Result<Vec<ComplexBall>> {
        let (integrals, pi) = (self.integrals(count, bits)?, Ball::pi(bits + 32));
        if self.centre.is_some() {
            return Ok(integrals.values[..count].iter().map(|half| (half / &pi).into()).collect());
        }
        let turn = pi.mul_pow2(1);
        let moment = |(k, parts): (usize, &[Ball])| match k {
            0 => (&parts[0] / &turn).into(),
            _ => ComplexBall::new(&parts[0] / &turn, &parts[1] / &turn),
        };
        Ok(integrals.values.chunks(2).take(count).enumerate().map(moment).collect())
    }

    fn weight(&self) -> Option<&Weight> {
        self.weight.as_ref()
    }

    fn classical(&self) -> Option<&Classical> {
        None
    }

    fn is_definite(&self) -> bool {
        let survey = || self.integrals(1, 64).is_ok_and(|integrals| integrals.has_one_sign);
        // Not `get_or_init`, which would block the threads that the survey runs on.
        self.has_one_sign.get().copied().unwrap_or_else(|| {
            let has_one_sign = survey();
            *self.has_one_sign.get_or_init(|| has_one_sign)
        })
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy::Estimated
    }
}

fn constant(value: &Expr, bits: u32) -> Ball {
    evaluate::expression(value, None, bits)
}

/// The ends of the interval; on the circle, those of the angle.
fn ends(domain: &Domain, limits: &Limits) -> Result<(Endpoint, Endpoint)> {
    if let Domain::Interval(lower, upper) = domain {
        return Ok((lower.clone(), upper.clone()));
    }
    let pi = Exact::from_expr(&Expr::Pi, &limits.expressions())?;
    Ok((Endpoint::Finite(-&pi), Endpoint::Finite(pi)))
}

fn explain(trouble: Trouble, domain: &Domain) -> Error {
    let Domain::Interval(lower, upper) = domain else { return trouble.explain('t', |_| true) };
    let is_at = |end: &Endpoint, x: &Float| match end {
        Endpoint::Finite(end) => evaluate::constant(end, 48).overlaps(&Ball::with_val(48, x)),
        _ => x.is_infinite(),
    };
    trouble.explain('x', |x| !is_at(lower, x) && !is_at(upper, x))
}
