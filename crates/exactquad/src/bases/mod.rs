//! Shows that the rule does not depend on the basis, and how much its computation does.

mod plain;
#[cfg(test)]
mod tests;

use std::f64::consts::LOG10_2;

use exactquad_moments::{Domain, Expr, Polynomial};

use self::plain::correct_digits;
use crate::job::Job;
use crate::listing::{self, Heading};
use crate::precision::{self, Attempt};
use crate::route::functional::Functional;
use crate::route::pencil::{self, InBasis, PencilRoute, Pencils};
use crate::route::{Outcome, Route, Row};
use crate::{Accuracy, Error, Request, Result, Solver, limits, solve};

const DEFAULT_BITS: [u32; 4] = [53, 128, 256, 512];
/// The least that the solvers take.
const LEAST_BITS: u32 = 8;
/// What is measured against, or rounded from, has this many more bits than what is measured.
const MARGIN_BITS: u32 = 64;
/// Precisions this far apart differ by far more digits than luck does.
const TELLING_GAP: u32 = 32;

/// How many digits each basis gets right at each working precision, from [`Request::bases`].
#[derive(Clone, Debug)]
pub struct BasisReport {
    pub(crate) heading: Heading,
    /// The nodes of the rule.
    pub(crate) n: usize,
    bases: Vec<String>,
    bits: Vec<u32>,
    digits: Vec<Vec<Option<f64>>>,
    faults: Vec<String>,
}

impl BasisReport {
    /// The bases, as [`Request::basis`] takes them. A supplied pencil's own is called `supplied`.
    pub fn bases(&self) -> &[String] {
        &self.bases
    }

    /// The working precisions, ascending, with any that had to be added.
    pub fn bits(&self) -> &[u32] {
        &self.bits
    }

    /// For each basis and then each precision, the correct digits of the worst node or weight, to
    /// one decimal. `None` is a breakdown of the solver.
    pub fn digits(&self) -> &[Vec<Option<f64>>] {
        &self.digits
    }

    /// Whether the proved rules from all bases overlap, and the digits of each basis rise with the
    /// precision.
    pub fn is_independent(&self) -> bool {
        self.faults.is_empty()
    }

    /// What speaks against [independence](Self::is_independent).
    pub fn faults(&self) -> &[String] {
        &self.faults
    }

    /// What the rule that the digits are counted against rests on.
    pub fn accuracy(&self) -> Accuracy {
        self.heading.subject.accuracy
    }

    /// Remarks on the input, which are no part of the report's text.
    pub fn warnings(&self) -> &[String] {
        &self.heading.warnings
    }
}

impl Request {
    /// Rounds A and B in each of `bases` to each number of `bits`, solves at that precision with no
    /// rescue, and counts the correct digits against the proved rule.
    ///
    /// No bases means a set that suits the weight, and no bits means 53, 128, 256 and 512. Higher
    /// precisions are added where these are too low to show that the digits rise.
    ///
    /// ```
    /// let request = exactquad::Request::new("1/(1+x)").on(0, 1).nodes(20);
    /// let report = request.bases(&["monomial", "legendre"], &[53, 128])?;
    /// assert!(report.is_independent());
    /// assert_eq!(report.digits()[0][0], None); // Cholesky breaks down
    /// assert!(report.digits()[1][0] > Some(12.0));
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn bases(&self, bases: &[&str], bits: &[u32]) -> Result<BasisReport> {
        self.install(|| {
            let job = Job::new(self)?;
            let plan = job.plan()?;
            let functional = pencil::nonempty_functional(&job, &plan)?;
            let bits = checked_bits(&job, bits)?;
            let names = match bases {
                [] => default_bases(functional, self),
                _ => bases.iter().map(|&name| name.to_owned()).collect(),
            };
            let cells = names.len().saturating_mul(bits.len());
            limits::check(cells, self.limits.tables, "bases times precisions", "ask for fewer")?;
            let mut pencils: Vec<(String, Box<dyn Pencils>)> = Vec::new();
            if let Some(supplied) = pencil::supplied(functional) {
                pencils.push(("supplied".to_owned(), Box::new(supplied)));
            }
            for name in names {
                let basis = pencil::parse_basis(&job, Some(&name))?;
                pencils.push((basis.to_string(), Box::new(InBasis::new(functional, &basis)?)));
            }
            compare(&job, functional, pencils, bits)
        })
    }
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
fn default_bases(functional: Functional, request: &Request) -> Vec<String> {
    let density = functional.measure.weight().and_then(|weight| weight.density());
    let denominator = match density {
        Some(Expr::Div(_, below)) if !functional.plan.on_circle => {
            Polynomial::parse(&below.to_text('x'), 'x', &request.limits.expressions()).ok()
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
        for attempt in precision::attempts(goal, route.cost(), &job.request.limits)? {
            let Some(proof) = route.prove(attempt)? else { continue };
            let (accuracy, solver, round) = (proof.accuracy(), proof.solver, attempt.round);
            let loss = proof.bits.saturating_sub(accuracy);
            if let Outcome::Rows(proved) = route.functional.complete(proof.rule, attempt)?
                && accuracy >= goal
            {
                return Ok(Self { name, route, proved, solver, round, loss, digits: Vec::new() });
            }
        }
        Err(Error::not_established(format!(
            "the basis {name} is too ill conditioned for a proof at the highest precision tried; \
             leave it out, or ask for fewer nodes"
        )))
    }

    /// Counts the digits at those of `bits` that have no count yet.
    fn measure(&mut self, job: &Job, bits: &[u32], truth: &[Row]) -> Result<()> {
        let attempt = Attempt { target: highest(bits) + MARGIN_BITS, round: self.round };
        // It also checks the memory.
        precision::attempts(attempt.target, self.route.cost(), &job.request.limits)?;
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
    let mut request = job.request.clone().normalize(false).scaled(false);
    if request.pencil_basis().is_some() {
        request.basis = None;
    }
    (request.solver, request.rows, request.listener) = (None, None, None);
    let digits = (f64::from(bits) + f64::from(MARGIN_BITS)) * LOG10_2;
    Ok(solve::solve(&request.digits(digits as usize), true)?.1)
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
    let solver = job.request.solver;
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
