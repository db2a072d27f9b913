//! The `moments` and `recurrence` commands.

use std::sync::OnceLock;

use exactquad_moments::{Basis, Exact};

use super::{Demand, enclose, exact, moments};
use crate::job::Job;
use crate::listing::{self, Entry, Heading};
use crate::measure::Coefficients;
use crate::precision::{Attempt, Cost};
use crate::value::Value;
use crate::{Error, Moments, Recurrence, Request, Result, limits};

/// A fraction with more bits than this in a part (about 20,000 digits) is printed as a decimal.
const PRINTABLE_BITS: usize = 1 << 16;
/// A closed form that ends within this many moments spares deriving the rest.
const PROBE_MOMENTS: usize = 24;

impl Request {
    /// The first [`nodes`](Self::nodes) moments: in closed form where they have one, unless
    /// [`digits`](Self::digits) were asked for, and otherwise as correctly rounded decimals.
    /// With a [`basis`](Self::basis), they are the integrals of its elements.
    ///
    /// ```
    /// use exactquad::Request;
    /// let moments = Request::new("1/(1+x)").on("0", "1").nodes(2).moments()?;
    /// assert_eq!(moments.values()[1].to_string(), "1 - ln(2)");
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    ///
    /// # Errors
    /// For invalid input, a moment that diverges, or a digit that cannot be established.
    pub fn moments(&self) -> Result<Moments> {
        self.install(|| {
            let job = Job::with_moments_per_entry(self, 1)?;
            check_size(&job, "moments", job.n)?;
            let parse = |text| Basis::parse(text, &self.limits.expressions());
            let basis = self.pencil_basis().map(parse).transpose()?;
            let basis = basis.filter(|basis| *basis != Basis::default());
            let (heading, values) = moments::list(&job, basis.as_ref())?;
            Ok(Moments { heading, basis: basis.map(|basis| basis.to_string()), values })
        })
    }

    /// The first [`nodes`](Self::nodes) coefficients `alpha_k` and `beta_k` of the monic recurrence.
    /// They are in closed form where one of printable size is found, unless
    /// [`digits`](Self::digits) were asked for, and otherwise correctly rounded decimals.
    ///
    /// ```
    /// use exactquad::Request;
    /// let recurrence = Request::new("-ln(x)").on("0", "1").nodes(2).recurrence()?;
    /// assert_eq!(recurrence.alpha()[1].to_string(), "13/28");
    /// assert_eq!(recurrence.beta()[1].to_string(), "7/144");
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`moments`](Self::moments), and if the recurrence of a signed weight breaks down.
    pub fn recurrence(&self) -> Result<Recurrence> {
        self.install(|| {
            let job = Job::new(self)?;
            let (heading, mut alpha) = list_recurrence(&job)?;
            let beta = alpha.split_off(job.n);
            Ok(Recurrence { heading, alpha, beta })
        })
    }
}

/// Refuses a listing of `job.n` entries of a kind, which rest on `moments` moments.
fn check_size(job: &Job, what: &str, moments: usize) -> Result<()> {
    let (n, limits) = (job.n, &job.request.limits);
    limits::check(n, limits.recurrence_nodes, &format!("{what} in a listing"), "ask for fewer")?;
    let size = moments.saturating_mul(job.rounding.digits() + 30);
    limits::check(
        size,
        limits.table_size,
        "characters in a table",
        "ask for fewer entries or digits",
    )?;
    match job.measure.known_moments() {
        Some(known) if known < moments => Err(Error::invalid(format!(
            "{n} {what} need {moments} moments, and {} determines only {known}; supply more, or \
             ask for fewer",
            job.measure.name()
        ))),
        _ => Ok(()),
    }
}

/// All `alpha`, then all `beta`.
fn list_recurrence(job: &Job) -> Result<(Heading, Vec<Entry>)> {
    let (n, measure) = (job.n, &*job.measure);
    if measure.is_on_circle() {
        return Err(Error::invalid(
            "a weight on the circle has no three-term recurrence; list its moments instead",
        ));
    }
    if let Some(points) = measure.support_size().filter(|&points| n > points) {
        return Err(Error::invalid(format!(
            "{} has only {points} points, so its recurrence ends there; use -n {points} or less",
            measure.name()
        )));
    }
    check_size(job, "recurrence coefficients", 2 * n)?;

    let closed_forms = OnceLock::new();
    let closed = || closed_forms.get_or_init(|| closed_form(job)).as_ref().map_err(Error::clone);
    let check_breakdown = || match closed()?.beta.iter().position(Exact::is_zero) {
        Some(k) => Err(Error::does_not_exist(breakdown(job, k, "is zero"))),
        None => Ok(()),
    };
    if job.request.rounding.is_none() {
        check_breakdown()?;
        let Coefficients { alpha, beta } = closed()?;
        if alpha.len() == n {
            return listing::from_exact(job, [&alpha[..], beta].concat());
        }
    }

    let mut broken_at = None;
    let enclose_all = |attempt: Attempt| {
        let demand = Demand::new(job, 2 * n, attempt.target);
        let found = enclose(measure, demand)?;
        broken_at = (!demand.is_met_by(&found)).then_some(found.alpha.len());
        if broken_at.is_some() {
            return check_breakdown().map(|()| None);
        }
        Ok(Some(found.alpha.into_iter().chain(found.beta).map(Value::from).collect()))
    };
    let centre = measure.centre();
    let exact = |index: usize, _| match index.checked_sub(n) {
        None if centre.is_some() => centre.clone(),
        None => closed().ok()?.alpha.get(index).cloned(),
        Some(k) => closed().ok()?.beta.get(k).cloned(),
    };
    let cost = Cost { loss: 0, products: 8 * (n as u64).pow(2), stored: 8 * n as u64 };
    listing::rounded(job, cost, enclose_all, exact).map_err(|error| match broken_at {
        Some(k) if error.kind() == crate::ErrorKind::NotEstablished => {
            Error::not_established(breakdown(job, k, "cannot be told from zero"))
        }
        _ => error,
    })
}

/// As many leading coefficients as have a closed form that can be found.
fn closed_form(job: &Job) -> Result<Coefficients<Exact>> {
    if let Some(known) = job.measure.exact_recurrence(job.n)? {
        return Ok(known);
    }
    let most_bits = PRINTABLE_BITS.min(job.request.limits.number_bits as usize);
    let from_moments = |count| {
        Ok(match job.measure.exact_moments(count)? {
            Some(moments) => exact::recurrence(&moments, most_bits),
            None => Coefficients { alpha: Vec::new(), beta: Vec::new() },
        })
    };
    match from_moments(PROBE_MOMENTS.min(2 * job.n)) {
        Ok(start) if 2 * start.alpha.len() == PROBE_MOMENTS => from_moments(2 * job.n),
        all => all,
    }
}

fn breakdown(job: &Job, k: usize, verdict: &str) -> String {
    let cure = if k == 0 { String::new() } else { format!("; use -n {k} or less") };
    format!(
        "the recurrence of {} breaks down: beta_{k} {verdict}, as the integral of the square of its \
         orthogonal polynomial of degree {k}, and alpha_{k} would divide by that{cure}",
        job.measure.name()
    )
}
