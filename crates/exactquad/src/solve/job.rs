//! Settings that are checked, with their measure built.

use std::sync::OnceLock;

use exactquad_moments::{Domain, Endpoint, Exact};

use super::Settings;
use crate::base::limits;
use crate::base::options::Rounding;
use crate::base::precision::{self, Attempt, Cost};
use crate::base::progress::Progress;
use crate::measure::recurrence::Demand;
use crate::measure::{self, Measure, Need};
use crate::number::evaluate;
use crate::output::table::Subject;
use crate::problem::{Plan, Problem};
use crate::route::RouteName;
use crate::{Accuracy, Error, ErrorKind, Result};

/// Numerical integration costs far more than a route's own count says, so it gets fewer attempts.
/// So does uncertain input, which more precision does not improve.
const ESTIMATED_ATTEMPTS: usize = 5;
/// With [slow](evaluate::is_slow) constants, attempts after those stay below this precision, beyond
/// twice the goal.
const MOST_SLOW_BITS: u64 = 1 << 12;

pub(crate) struct Job<'a> {
    pub settings: &'a Settings,
    pub measure: Box<dyn Measure>,
    /// The number of nodes, or of entries in a listing.
    pub n: usize,
    pub rounding: Rounding,
    pub progress: Progress,
    /// The route that made the rule, once one has.
    pub route: OnceLock<RouteName>,
    pub moments_per_entry: usize,
}

impl<'a> Job<'a> {
    pub fn new(settings: &'a Settings) -> Result<Self> {
        Self::build(settings, 2, false)
    }

    /// For a listing, each of whose entries takes this many moments.
    pub fn with_moments_per_entry(settings: &'a Settings, moments: usize) -> Result<Self> {
        Self::build(settings, moments, true)
    }

    fn build(settings: &'a Settings, moments: usize, is_listing: bool) -> Result<Self> {
        let rounding = settings.rounding.unwrap_or(Rounding::DEFAULT);
        if rounding.digits() == 0 {
            return Err(Error::invalid("--digits must be 1 or more"));
        }
        limits::check(rounding.digits(), settings.limits.digits, "digits", "ask for fewer")?;
        if let Some(n) = settings.nodes {
            limits::check(n, settings.limits.nodes, "nodes in one rule", "ask for fewer")?;
        }
        let nodes = settings.nodes.unwrap_or(1);
        let need = Need {
            nodes,
            moments: nodes.saturating_mul(moments),
            bits: rounding.bits(),
            is_listing,
        };
        let measure = measure::build(&settings.measure, need, &settings.limits)?;
        if settings.proved && measure.accuracy() == Accuracy::Estimated {
            let obstacle = measure.obstacle().unwrap_or("a function gives no bounds");
            return Err(Error::not_established(format!(
                "the moments could not be proved: {obstacle}; rewrite the weight, or drop --proved \
                 for estimated digits"
            )));
        }
        // Only for a plain Gauss rule does the length of a file suggest a size.
        let implied = measure.implied_nodes().filter(|_| settings.design.is_plain_gauss());
        let n = match settings.nodes.or(implied) {
            None => return Err(Error::invalid("the number of nodes is missing; give it with -n")),
            Some(0) => return Err(Error::invalid("-n must be 1 or more, not 0")),
            Some(n) => n,
        };
        Ok(Self {
            settings,
            measure,
            n,
            rounding,
            progress: Progress::new(settings.listener.clone()),
            route: OnceLock::new(),
            moments_per_entry: moments,
        })
    }

    /// `outcome`, unless it rests on closed forms that an integral refutes.
    pub fn audited<T>(&self, outcome: Result<T>) -> Result<T> {
        let kind = outcome.as_ref().err().map(Error::kind);
        if matches!(kind, None | Some(ErrorKind::DoesNotExist | ErrorKind::NotReal)) {
            let demand = self.demand(self.n * self.moments_per_entry, 0);
            self.measure.audit(Demand { progress: &Progress::new(None), ..demand })?;
        }
        outcome
    }

    /// The same listing, with other settings.
    pub fn again<'b>(&self, settings: &'b Settings) -> Result<Job<'b>> {
        Job::with_moments_per_entry(settings, self.moments_per_entry)
    }

    pub fn plan(&self) -> Result<Plan> {
        let Settings { design, measure, limits, .. } = self.settings;
        let mut design = design.clone();
        for node in &mut design.fixed {
            *node = measure.with_parameters(node, limits)?;
        }
        Plan::new(&design, &*self.measure, self.n, limits)
    }

    pub fn problem<'b>(&'b self, plan: &'b Plan) -> Problem<'b> {
        let Settings { divisors, complex, ref limits, .. } = *self.settings;
        let (measure, progress) = (&*self.measure, &self.progress);
        Problem { measure, plan, rounding: self.rounding, divisors, complex, limits, progress }
    }

    /// The recurrence coefficients that this many moments determine, to this many bits.
    pub fn demand(&self, moments: usize, bits: u32) -> Demand<'_> {
        Demand { moments, bits, limits: &self.settings.limits, progress: &self.progress }
    }

    /// The attempts at this job's result, by a method of this cost.
    pub fn attempts(&self, cost: Cost) -> Result<Vec<Attempt>> {
        let mut attempts = precision::attempts(self.rounding.bits(), cost, &self.settings.limits)?;
        if self.measure.is_integrated() || self.measure.is_uncertain() {
            attempts.truncate(ESTIMATED_ATTEMPTS);
        } else if self.has_slow_constants() {
            let most = MOST_SLOW_BITS + 2 * u64::from(self.rounding.bits());
            attempts.retain(|attempt| {
                (attempt.round as usize) < ESTIMATED_ATTEMPTS
                    || u64::from(attempt.working(cost.loss)) <= most
            });
        }
        Ok(attempts)
    }

    /// Looks at the mass, the centre, the ends and the fixed nodes, which every attempt evaluates.
    fn has_slow_constants(&self) -> bool {
        let (measure, limits) = (&*self.measure, self.settings.limits.expressions());
        let mut constants = match (measure.classical(), measure.weight()) {
            (Some(classical), _) => vec![classical.mass.clone(), classical.shift.clone()],
            (None, Some(_)) => measure.exact_moments(1).ok().flatten().unwrap_or_default(),
            (None, None) => Vec::new(),
        };
        if let Some(Domain::Interval(lower, upper)) = measure.domain() {
            constants.extend([lower, upper].into_iter().filter_map(Endpoint::finite).cloned());
        }
        let fixed =
            self.settings.design.fixed.iter().filter_map(|text| Exact::parse(text, &limits).ok());
        constants.into_iter().chain(fixed).any(|constant| evaluate::is_slow(&constant))
    }

    pub fn subject(&self) -> Subject {
        Subject::of(&*self.measure)
    }
}
