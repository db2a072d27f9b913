//! Shows that the rule does not depend on the basis, and how much its computation does.

mod plain;
#[cfg(test)]
mod tests;

use std::f64::consts::LOG10_2;

use exactquad_moments::{Domain, Expr, Polynomial};

use self::plain::correct_digits;
use super::{listing, rule};
use crate::base::limits;
use crate::base::options::{Divisors, Rounding};
use crate::base::precision::{self, Attempt, Failure};
use crate::number::pencil::Pencils;
use crate::problem::Row;
use crate::route::functional::Functional;
use crate::route::pencil::{self, InBasis, PencilRoute};
use crate::route::{Outcome, Route};
use crate::solve::job::Job;
use crate::solve::{Settings, Verify};
use crate::{BasisReport, Error, Limits, Result, Solver};

const DEFAULT_BITS: [u32; 4] = [53, 128, 256, 512];
/// The least that the solvers take.
const LEAST_BITS: u32 = 8;
/// What is measured against, or rounded from, has this many more bits than what is measured.
const MARGIN_BITS: u32 = 64;
/// Precisions this far apart differ by far more digits than luck does.
const TELLING_GAP: u32 = 32;

pub(crate) fn bases(settings: &Settings, bases: &[&str], bits: &[u32]) -> Result<BasisReport> {
    if settings.verify != Verify::No {
        return Err(Error::invalid("a comparison of bases has no second way; drop `verify`"));
    }
    let (job, limits) = (Job::new(settings)?, &settings.limits);
    let plan = job.plan()?;
    let functional = pencil::nonempty_functional(job.problem(&plan))?;
    let bits = checked_bits(&job, bits)?;
    let names = match bases {
        [] => default_bases(functional, limits),
        _ => bases.iter().map(|&name| name.to_owned()).collect(),
    };
    let cells = names.len().saturating_mul(bits.len());
    limits::check(cells, limits.tables, "bases times precisions", "ask for fewer")?;
    let mut pencils: Vec<(String, Box<dyn Pencils>)> = Vec::new();
    if let Some(supplied) = pencil::supplied(functional) {
        pencils.push(("supplied".to_owned(), Box::new(supplied)));
    }
    for name in names {
        let basis = pencil::parse_basis(Some(&name), limits)?;
        pencils.push((basis.to_string(), Box::new(InBasis::new(functional, &basis)?)));
    }
    compare(&job, functional, pencils, bits)
}

fn checked_bits(job: &Job, bits: &[u32]) -> Result<Vec<u32>> {
    if job.measure.is_uncertain() {
        return Err(Error::invalid(
            "digits cannot rise beyond those of uncertain input, so bases cannot be compared on it; \
             drop --input-digits",
        ));
    }
    let mut bits = if bits.is_empty() { DEFAULT_BITS.to_vec() } else { bits.to_vec() };
    bits.sort_unstable();
    bits.dedup();
    if bits[0] < LEAST_BITS {
        return Err(Error::invalid(format!(
            "--bits must be {LEAST_BITS} or more, not {}",
            bits[0]
        )));
    }
    Ok(bits)
}

/// From ill to well conditioned, with the bases that clear a polynomial denominator of the weight.
fn default_bases(functional: Functional, limits: &Limits) -> Vec<String> {
    let density = functional.measure.weight().and_then(|weight| weight.density());
    let denominator = match density {
        Some(Expr::Div(_, below)) if !functional.plan.on_circle => {
            Polynomial::parse(&below.to_text('x'), 'x', &limits.expressions()).ok()
        }
        _ => None,
    };
    let cleared = denominator.filter(|factor| factor.degree() > Some(0));
    let cleared =
        cleared.iter().flat_map(|q| ["monomial", "legendre"].map(|f| format!("({q})*{f}")));
    let others: &[&str] = match functional.measure.domain() {
        Some(Domain::Circle) => &["random(1)", "(1+z)*monomial", "chebyshev"],
        Some(Domain::Interval(a, b)) if a.finite().and(b.finite()).is_some() => {
            &["random(1)", "bernstein", "chebyshev", "legendre"]
        }
        _ => &["random(1)", "chebyshev", "legendre"],
    };
    let others = others.iter().map(|&name| name.to_owned());
    ["monomial".to_owned()].into_iter().chain(cleared).chain(others).collect()
}

/// One basis, with its proof and the digits counted so far.
struct Contender<'a> {
    name: String,
    route: PencilRoute<'a>,
    proved: Vec<Row>,
    /// The solver and the round that gave the proof, and the bits that it lost at most.
    solver: Solver,
    round: u32,
    loss: u32,
    digits: Vec<Option<f64>>,
}

impl<'a> Contender<'a> {
    fn prove(job: &Job, name: String, route: PencilRoute<'a>, goal: u32) -> Result<Self> {
        let attempts = precision::attempts(goal, route.cost(), &job.settings.limits)?;
        let settled = precision::settle(attempts, |attempt| {
            let proof = route.prove(attempt)?.ok_or(Failure::Coarse)?;
            let (accuracy, solver) = (proof.accuracy(), proof.solver);
            let loss = proof.bits.saturating_sub(accuracy);
            match route.functional.complete(proof.rule, attempt)? {
                Outcome::Rows(proved) if accuracy >= goal => {
                    Ok((proved, solver, attempt.round, loss))
                }
                _ => Err(Failure::Coarse),
            }
        });
        let too_coarse = || {
            format!(
                "the basis {name} is too ill conditioned for a proof at the highest precision tried; \
                 leave it out, or ask for fewer nodes"
            )
        };
        let (proved, solver, round, loss) =
            settled.map_err(|failure| failure.into_error(too_coarse))?;
        Ok(Self { name, route, proved, solver, round, loss, digits: Vec::new() })
    }

    /// Counts the digits at those of `bits` that have no count yet.
    fn measure(&mut self, job: &Job, bits: &[u32], truth: &[Row]) -> Result<()> {
        let attempt = Attempt { target: highest(bits) + MARGIN_BITS, round: self.round };
        // It also checks the memory.
        precision::attempts(attempt.target, self.route.cost(), &job.settings.limits)?;
        let pencil = self.route.pencils.enclose(attempt.target + self.loss, attempt)?;
        for &bits in &bits[self.digits.len()..] {
            let rule = pencil.as_ref().and_then(|pencil| plain::solve(pencil, self.solver, bits));
            let outcome =
                rule.map(|rule| self.route.functional.complete(rule, attempt)).transpose()?;
            self.digits.push(match outcome {
                Some(Outcome::Rows(rows)) => correct_digits(&rows, truth, bits),
                _ => None,
            });
            job.progress.advance(1);
        }
        Ok(())
    }

    /// Whether the last step gains at least half the digits that its bits are worth. `None` if the
    /// precisions are too low or too close to tell.
    fn rises(&self, bits: &[u32]) -> Option<bool> {
        let top = highest(bits);
        let below = bits.iter().rposition(|&bits| bits + TELLING_GAP <= top)?;
        let worth = f64::from(top - bits[below]) * LOG10_2;
        match (self.digits[below], self.digits[bits.len() - 1]) {
            (Some(low), Some(high)) if low >= 1.0 && high - low >= worth / 2.0 => Some(true),
            _ => (bits[below] >= self.loss + MARGIN_BITS).then_some(false),
        }
    }
}

fn highest(bits: &[u32]) -> u32 {
    bits.last().copied().unwrap_or(LEAST_BITS)
}

/// The rule by the default route, well beyond `bits`.
fn true_rule(job: &Job, bits: u32) -> Result<Vec<Row>> {
    let digits = (f64::from(bits) + f64::from(MARGIN_BITS)) * LOG10_2;
    let mut settings = Settings {
        rounding: Some(Rounding::Digits(digits as usize)),
        divisors: Divisors::default(),
        extras: Default::default(),
        solver: None,
        rows: None,
        listener: None,
        ..job.settings.clone()
    };
    if settings.measure.pencil_basis().is_some() {
        settings.measure.basis = None;
    }
    Ok(rule::solve(&settings, true)?.1)
}

fn overlap(some: &[Row], others: &[Row]) -> bool {
    let meet = |a: &Row, b: &Row| {
        a.node.to_complex().overlaps(&b.node.to_complex())
            && a.weight.to_complex().overlaps(&b.weight.to_complex())
    };
    some.iter().all(|row| others.iter().any(|other| meet(row, other)))
}

fn compare<'a>(
    job: &Job,
    functional: Functional<'a>,
    pencils: Vec<(String, Box<dyn Pencils + 'a>)>,
    mut bits: Vec<u32>,
) -> Result<BasisReport> {
    let goal = highest(&bits).max(job.rounding.bits());
    let mut truth = true_rule(job, goal)?;
    let solver = job.settings.solver;
    let prove = |(name, pencils)| {
        Contender::prove(job, name, PencilRoute { functional, pencils, solver }, goal)
    };
    let mut contenders = pencils.into_iter().map(prove).collect::<Result<Vec<_>>>()?;
    loop {
        job.progress.begin(contenders.iter().map(|basis| bits.len() - basis.digits.len()).sum());
        contenders.iter_mut().try_for_each(|basis| basis.measure(job, &bits, &truth))?;
        if contenders.iter().all(|basis| basis.rises(&bits).is_some()) {
            break;
        }
        bits.push(highest(&bits) + highest(&bits).max(TELLING_GAP));
        truth = true_rule(job, highest(&bits).max(goal))?;
    }

    let mut faults = Vec::new();
    for (index, basis) in contenders.iter().enumerate() {
        let name = &basis.name;
        let earlier = contenders[..index].iter().filter(|other| overlap(&truth, &other.proved));
        if !overlap(&truth, &basis.proved) {
            faults.push(format!("the basis {name} gives another rule than the default route does"));
        } else if let Some(other) = { earlier }.find(|other| !overlap(&other.proved, &basis.proved))
        {
            faults.push(format!("the bases {} and {name} give different rules", other.name));
        }
        if basis.rises(&bits) != Some(true) {
            faults.push(format!("the digits of the basis {name} do not rise with the precision"));
        }
    }
    let (bases, digits) = contenders.into_iter().map(|basis| (basis.name, basis.digits)).unzip();
    let heading = listing::heading(job, None);
    Ok(BasisReport { heading, n: job.n, bases, bits, digits, faults })
}
