//! A request, checked and made ready for the routes.

use exactquad_moments::{Domain, Endpoint, Exact};

use crate::measure::{self, Measure};
use crate::options::Rounding;
use crate::plan::Plan;
use crate::precision::{self, Attempt, Cost};
use crate::progress::Progress;
use crate::table::Subject;
use crate::{Accuracy, Error, Request, Result, evaluate, limits};

/// Numerical integration costs far more than a route's own count says, so it gets fewer attempts.
/// So does uncertain input, which more precision does not improve.
const ESTIMATED_ATTEMPTS: usize = 5;
/// With [slow](evaluate::is_slow) constants, attempts after those stay below this precision, beyond
/// twice the goal.
const MOST_SLOW_BITS: u64 = 1 << 12;

pub(crate) struct Job<'a> {
    pub request: &'a Request,
    pub measure: Box<dyn Measure>,
    /// The number of nodes, or of entries in a listing.
    pub n: usize,
    pub rounding: Rounding,
    pub progress: Progress,
}

impl<'a> Job<'a> {
    pub fn new(request: &'a Request) -> Result<Self> {
        Self::with_moments_per_entry(request, 2)
    }

    pub fn with_moments_per_entry(request: &'a Request, moments: usize) -> Result<Self> {
        let rounding = request.rounding.unwrap_or(Rounding::DEFAULT);
        if rounding.digits() == 0 {
            return Err(Error::invalid("--digits must be 1 or more"));
        }
        limits::check(rounding.digits(), request.limits.digits, "digits", "ask for fewer")?;
        if let Some(n) = request.nodes {
            limits::check(n, request.limits.nodes, "nodes in one rule", "ask for fewer")?;
        }
        let measure = measure::build(request, request.nodes.unwrap_or(1).saturating_mul(moments))?;
        let n = match request.nodes.or(measure.implied_nodes()) {
            None => return Err(Error::invalid("the number of nodes is missing; give it with -n")),
            Some(0) => return Err(Error::invalid("-n must be 1 or more, not 0")),
            Some(n) => n,
        };
        Ok(Self {
            request,
            measure,
            n,
            rounding,
            progress: Progress::new(request.listener.clone()),
        })
    }

    pub fn plan(&self) -> Result<Plan> {
        Plan::new(self.request, &*self.measure, self.n)
    }

    /// The attempts at this job's result, by a method of this cost.
    pub fn attempts(&self, cost: Cost) -> Result<Vec<Attempt>> {
        let mut attempts = precision::attempts(self.rounding.bits(), cost, &self.request.limits)?;
        if self.measure.accuracy() == Accuracy::Estimated || self.measure.is_uncertain() {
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
        let (measure, limits) = (&*self.measure, self.request.limits.expressions());
        let mut constants = match (measure.classical(), measure.weight()) {
            (Some(classical), _) => vec![classical.mass.clone(), classical.shift.clone()],
            (None, Some(_)) => measure.exact_moments(1).ok().flatten().unwrap_or_default(),
            (None, None) => Vec::new(),
        };
        if let Some(Domain::Interval(lower, upper)) = measure.domain() {
            constants.extend([lower, upper].into_iter().filter_map(Endpoint::finite).cloned());
        }
        let fixed = self.request.fixed.iter().filter_map(|text| Exact::parse(text, &limits).ok());
        constants.into_iter().chain(fixed).any(|constant| evaluate::is_slow(&constant))
    }

    pub fn subject(&self) -> Subject {
        Subject::of(&*self.measure)
    }
}
