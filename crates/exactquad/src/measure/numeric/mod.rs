//! Weights whose moments are integrated, by the eigen crate's rigorous integrator.
//!
//! A formula is [compiled](compile) to a [`tape`], which gives values and [`forms`]. Whether its
//! moments are proved is settled once, by a rehearsal: after that, a proved measure never takes an
//! estimate, and fails if a later proof does.

mod closure;
mod compile;
mod forms;
mod ladder;
mod parity;
mod tape;
#[cfg(test)]
mod tests;
mod trouble;
mod zeros;

use std::cmp::Ordering;
use std::sync::{Arc, Mutex, PoisonError};

use exactquad_eigen::algebra::polynomial::shift_moments;
use exactquad_eigen::integrate::form::{PiLinear, Scalar};
use exactquad_eigen::integrate::{Failure, Integral, Integrand, Kernel, Point, point_bits};
use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Classical, Domain, Endpoint, Exact, Expr, Weight};
use rug::{Float, Rational};

use self::closure::Caller;
pub(crate) use self::closure::Closure;
use self::compile::pi_linear;
use self::parity::Parity;
use self::tape::Tape;
use super::supplied::checked_domain;
use super::{Description, Measure, Need};
use crate::number::evaluate::{self, BallSigns};
use crate::{Accuracy, Error, Limits, Result};

/// The precision of the rehearsal, and the least of any integral.
const LEAST_BITS: u32 = 64;
/// A tail that has a bound for this many orders nearly always has one for all that converge.
const MOST_REHEARSED_ORDERS: usize = 32;
/// A second opinion is good to about this many bits, …
const OPINION_BITS: u32 = 32;
/// … and may take this much work: some tens of milliseconds.
const OPINION_WORK: u64 = 60_000_000;

enum Source {
    Formula(Tape),
    Caller(Caller),
}

enum Method {
    Proved,
    /// A formula comes with what defeated its proof.
    Estimated(Option<Defeat>),
}

struct Defeat {
    words: String,
    at: Float,
    /// Whether only a tail had no bound.
    is_tail: bool,
}

impl Defeat {
    fn estimate(&self, integral: &Integral) -> Result<Vec<Ball>, Failure> {
        let found = match self.is_tail.then(|| integral.estimate_tails()) {
            None | Some(Err(Failure::Unproved { .. })) => integral.estimate(),
            Some(found) => found,
        };
        // Sums that do not settle cannot tell where the trouble is, but the attempt at a proof can.
        found.map_err(|failure| match failure {
            Failure::Unproved { part, is_tail, .. } => {
                Failure::Unproved { part, at: self.at.clone(), is_tail }
            }
            other => other,
        })
    }
}

pub(crate) struct Numeric {
    /// `None` for a closure.
    weight: Option<Weight>,
    domain: Domain,
    source: Source,
    method: Method,
    /// The finite ends and the breaks, each with the parts of the formula that vanish there.
    points: Vec<(Exact, Vec<usize>)>,
    is_unbounded: [bool; 2],
    /// If the formula is even or odd about this point, only the upper half is integrated.
    mirror: Option<(Rational, Parity)>,
    work_limit: u64,
    /// Routes often ask again for as much or less.
    last: Mutex<Option<Integrals>>,
}

struct Integrals {
    count: usize,
    bits: u32,
    values: Arc<[Ball]>,
}

impl Numeric {
    /// Integrates `weight`, whether or not its moments have closed forms.
    pub(crate) fn new(weight: Weight, need: Need, limits: &Limits) -> Result<Self> {
        let Some(density) = weight.density() else {
            return Err(Error::invalid(format!("{} has no density to integrate", weight.name())));
        };
        let (domain, simplifier) = (weight.domain(), limits.expressions());
        let tape = Tape::new(density, Some(&simplifier))?;
        let ends = ends(domain, limits)?;
        let mirror = middle(&ends, Some(&weight))
            .and_then(|middle| Some((middle.clone(), tape.parity(&middle.into())?)));
        let mut numeric = Self::over(Source::Formula(tape), domain, &ends, &[], limits);
        if let Some((middle, parity)) = mirror {
            numeric.fold(middle, parity);
        }
        if let Source::Formula(tape) = &numeric.source {
            numeric
                .points
                .iter_mut()
                .for_each(|(end, zeros)| *zeros = tape.zeros_at(end, &simplifier));
        }
        numeric.method = numeric.rehearse(need.moments)?;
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
        let parse = |text: &String| Exact::parse_defined(text, &limits.expressions(), &BallSigns);
        let breaks = given.breaks.iter().map(parse).collect::<Result<Vec<_>, _>>()?;
        let (source, ends) = (Source::Caller(Caller::new(closure)), ends(&domain, limits)?);
        let mut numeric = Self::over(source, &domain, &ends, &breaks, limits);
        let ascends = |pair: &[(Exact, _)]| {
            evaluate::sign(&(&pair[1].0 - &pair[0].0)) == Some(Ordering::Greater)
        };
        if !numeric.points.windows(2).all(ascends) {
            return Err(Error::invalid(
                "the lower end, the breaks and the upper end must ascend, in that order",
            ));
        }
        if given.symmetric {
            let middle = middle(&ends, None).ok_or_else(|| {
                Error::invalid("a symmetric function needs an interval whose middle is rational")
            })?;
            numeric.fold(middle, Parity::Even);
        }
        Ok(Self { method: Method::Estimated(None), ..numeric })
    }

    /// Takes the weight to have this parity about the middle, and leaves out the lower half.
    fn fold(&mut self, middle: Rational, parity: Parity) {
        let lower = evaluate::to_exact(&middle);
        let upper = if self.is_unbounded[1] { None } else { self.points.pop() };
        self.points.retain(|(at, _)| evaluate::sign(&(at - &lower)) == Some(Ordering::Greater));
        self.points.insert(0, (lower, Vec::new()));
        self.points.extend(upper);
        (self.is_unbounded[0], self.mirror) = (false, Some((middle, parity)));
    }

    fn over(
        source: Source,
        domain: &Domain,
        ends: &[Endpoint; 2],
        breaks: &[Exact],
        limits: &Limits,
    ) -> Self {
        let [lower, upper] = ends.each_ref().map(Endpoint::finite);
        let points = lower.into_iter().chain(breaks).chain(upper);
        Self {
            weight: None,
            domain: domain.clone(),
            source,
            method: Method::Proved,
            points: points.map(|point| (point.clone(), Vec::new())).collect(),
            is_unbounded: [lower.is_none(), upper.is_none()],
            mirror: None,
            work_limit: limits.integration_work,
            last: Mutex::default(),
        }
    }

    fn integral(&self, count: usize, bits: u32) -> Integral<'_> {
        let point = |(value, zeros): &(Exact, Vec<usize>)| {
            let value = match pi_linear(&value.to_expr()) {
                Some(exact) => Scalar::exactly(exact, point_bits(bits)),
                None => Scalar::number(evaluate::constant(value, point_bits(bits))),
            };
            Point { value, zeros: zeros.clone() }
        };
        let centre = self.mirror.as_ref().map(|(centre, _)| centre.clone()).unwrap_or_default();
        Integral {
            integrand: match &self.source {
                Source::Formula(tape) => tape as &dyn Integrand,
                Source::Caller(caller) => caller,
            },
            kernel: if self.is_on_circle() { Kernel::Waves } else { Kernel::Powers(centre) },
            count,
            points: self.points.iter().map(point).collect(),
            is_unbounded: self.is_unbounded,
            bits,
            work_limit: self.work_limit,
        }
    }

    /// Looks for a proof of up to `moments` moments. That a higher one diverges is no error until it
    /// is asked for.
    fn rehearse(&self, moments: usize) -> Result<Method> {
        let has_tail = self.is_unbounded.contains(&true);
        let mut count = if has_tail { moments.clamp(1, MOST_REHEARSED_ORDERS) } else { 1 };
        loop {
            match self.integral(count, LEAST_BITS).rehearse() {
                Ok(()) => return Ok(Method::Proved),
                Err(Failure::Diverges { order: order @ 1.., .. }) => count = order,
                Err(Failure::Unproved { part, at, is_tail }) => {
                    let place = trouble::place(&at, &self.domain);
                    let words = format!("no bound was found for {} near {place}", self.text(part));
                    return Ok(Method::Estimated(Some(Defeat { words, at, is_tail })));
                }
                Err(failure) => return Err(self.explain(failure, LEAST_BITS)),
            }
        }
    }

    fn text(&self, part: Option<usize>) -> String {
        let source = match (&self.source, part) {
            (Source::Formula(tape), Some(part)) if part != tape.result => {
                tape.parts[part].source.as_ref()
            }
            _ => None,
        };
        source.map_or_else(|| "the weight".to_owned(), |part| part.to_text(self.domain.variable()))
    }

    fn explain(&self, failure: Failure, bits: u32) -> Error {
        let nan = match &self.source {
            Source::Caller(caller) => caller.undefined_at.get().cloned(),
            Source::Formula(_) => None,
        };
        let failure = nan.map_or(failure, |at| Failure::Undefined { at, breach: "is NaN" });
        trouble::explain(failure, &self.domain, bits, self.work_limit)
    }

    /// At least `count` orders of integrals over the whole domain, about the centre if there is one.
    fn integrals(&self, count: usize, bits: u32) -> Result<Arc<[Ball]>> {
        let last = || self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = last().as_ref().filter(|last| last.count >= count && last.bits >= bits)
        {
            return Ok(Arc::clone(&known.values));
        }
        let (count, bits) = (count.max(1), bits.max(LEAST_BITS));
        let integral = self.integral(count, bits);
        let found = match &self.method {
            Method::Proved => integral.enclose(),
            Method::Estimated(None) => integral.estimate(),
            Method::Estimated(Some(defeat)) => defeat.estimate(&integral),
        };
        let mut values = found.map_err(|failure| self.explain(failure, bits))?;
        if let Some((_, parity)) = self.mirror {
            // The kernel's functions are even and odd in turn.
            for (index, value) in values.iter_mut().enumerate() {
                let cancels = (index % 2 == 0) == (parity == Parity::Odd);
                *value = if cancels { Ball::zero(bits) } else { value.mul_pow2(1) };
            }
        }
        if let Some(parity) = self.parity_about_quarter_turns() {
            // About ±pi/2, cos(k t) is even for even k, and sin(k t) for odd k.
            for (order, pair) in values.chunks_mut(2).enumerate() {
                pair[usize::from((order % 2 == 0) == (parity == Parity::Even))] = Ball::zero(bits);
            }
        }
        let values: Arc<[Ball]> = values.into();
        *last() = Some(Integrals { count, bits, values: Arc::clone(&values) });
        Ok(values)
    }

    /// The parity that a weight on the circle has about the middles of both half circles.
    fn parity_about_quarter_turns(&self) -> Option<Parity> {
        let (Source::Formula(tape), Domain::Circle) = (&self.source, &self.domain) else {
            return None;
        };
        let [upper, lower] = [1, -1].map(|sign| tape.parity(&PiLinear::pi_times((sign, 2).into())));
        upper.filter(|_| upper == lower)
    }
}

/// Encloses moments 0 and `order` of `density` as it was typed, with no simplifier, to about 30 bits
/// of the integral of the absolute value. The work is small and fixed. An error says that it found no
/// proof, unless it [refutes](Error::refutes) a moment.
pub(super) fn second_opinion(
    density: &Expr,
    domain: &Domain,
    order: usize,
) -> Result<[ComplexBall; 2]> {
    let limits = Limits { integration_work: OPINION_WORK, ..Limits::default() };
    let (source, ends) = (Source::Formula(Tape::new(density, None)?), ends(domain, &limits)?);
    let numeric = Numeric::over(source, domain, &ends, &[], &limits);
    let integrals = numeric.integral(order + 1, OPINION_BITS).enclose();
    let integrals = integrals.map_err(|failure| numeric.explain(failure, OPINION_BITS))?;
    Ok([0, order].map(|k| match domain {
        Domain::Circle => circle_moment(&integrals, k),
        _ => integrals[k].clone().into(),
    }))
}

fn circle_moment(integrals: &[Ball], order: usize) -> ComplexBall {
    let [cos, sin] = [0, 1].map(|part| &integrals[2 * order + part]);
    let turn = Ball::pi(cos.precision().max(sin.precision()) + 32).mul_pow2(1);
    ComplexBall::new(cos / &turn, if order == 0 { Ball::zero(2) } else { sin / &turn })
}

impl Measure for Numeric {
    fn name(&self) -> String {
        self.weight.as_ref().map_or_else(|| "the caller's function".to_owned(), Weight::name)
    }

    fn domain(&self) -> Option<&Domain> {
        Some(&self.domain)
    }

    fn moments(&self, count: usize, bits: u32) -> Result<Vec<Ball>> {
        let mut moments = self.integrals(count, bits)?[..count].to_vec();
        if let Some((centre, _)) = self.mirror.as_ref().filter(|(centre, _)| !centre.is_zero()) {
            let centre = Ball::with_val(bits + 32, centre);
            moments
                .iter_mut()
                .for_each(|m| *m = m.rounded_to(m.precision().max(centre.precision())));
            shift_moments(&mut moments, &centre);
        }
        Ok(moments)
    }

    fn circle_moments(&self, count: usize, bits: u32) -> Result<Vec<ComplexBall>> {
        let integrals = self.integrals(count, bits)?;
        Ok((0..count).map(|order| circle_moment(&integrals, order)).collect())
    }

    fn weight(&self) -> Option<&Weight> {
        self.weight.as_ref()
    }

    fn centre(&self) -> Option<Exact> {
        match &self.mirror {
            Some((centre, Parity::Even)) => Some(evaluate::to_exact(centre)),
            _ => self.weight.as_ref()?.centre(),
        }
    }

    fn classical(&self) -> Option<&Classical> {
        None
    }

    fn is_integrated(&self) -> bool {
        true
    }

    fn accuracy(&self) -> Accuracy {
        match self.method {
            Method::Proved => Accuracy::Proved,
            Method::Estimated(_) => Accuracy::Estimated,
        }
    }

    fn obstacle(&self) -> Option<&str> {
        let Method::Estimated(Some(defeat)) = &self.method else { return None };
        Some(&defeat.words)
    }
}

/// The ends of the interval; on the circle, those of the angle.
fn ends(domain: &Domain, limits: &Limits) -> Result<[Endpoint; 2]> {
    if let Domain::Interval(lower, upper) = domain {
        return Ok([lower.clone(), upper.clone()]);
    }
    let pi = Exact::from_expr(&Expr::Pi, &limits.expressions())?;
    Ok([Endpoint::Finite(-&pi), Endpoint::Finite(pi)])
}

/// The middle of an interval, if it is rational. That of the whole line is the weight's centre, or 0.
fn middle(ends: &[Endpoint; 2], weight: Option<&Weight>) -> Option<Rational> {
    match ends.each_ref().map(Endpoint::finite) {
        [Some(a), Some(b)] => evaluate::rational_value(&(a + b)).map(|sum| sum / 2u8),
        [None, None] => {
            evaluate::rational_value(&weight.and_then(Weight::centre).unwrap_or_default())
        }
        _ => None,
    }
}
