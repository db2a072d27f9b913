//! Lists a measure's recurrence coefficients.

use std::sync::OnceLock;

use exactquad_eigen::recurrence::Coefficients;
use exactquad_moments::Exact;

use super::check_size;
use crate::base::precision::{Attempt, Cost};
use crate::measure::recurrence::{enclose, exact};
use crate::number::value::Value;
use crate::output::listing::{Entry, Heading};
use crate::solve::job::Job;
use crate::solve::{Settings, verify};
use crate::{Error, Recurrence, Result};

/// A fraction with more bits than this in a part (about 20,000 digits) is printed as a decimal.
const PRINTABLE_BITS: usize = 1 << 16;
/// A closed form that ends within this many moments spares deriving the rest.
const PROBE_MOMENTS: usize = 24;

pub(crate) fn recurrence(settings: &Settings) -> Result<Recurrence> {
    let job = Job::with_moments_per_entry(settings, 2)?;
    let (heading, mut alpha) = verify::listing(&job, list_recurrence)?;
    let beta = alpha.split_off(job.n);
    Ok(Recurrence { heading, alpha, beta })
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
    if job.settings.rounding.is_none() {
        check_breakdown()?;
        let Coefficients { alpha, beta } = closed()?;
        if alpha.len() == n {
            return super::from_exact(job, [&alpha[..], beta].concat());
        }
    }

    let mut broken_at = None;
    let enclose_all = |attempt: Attempt| {
        let demand = job.demand(2 * n, attempt.target);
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
    super::rounded(job, cost, enclose_all, exact).map_err(|error| match broken_at {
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
    let most_bits = PRINTABLE_BITS.min(job.settings.limits.number_bits as usize);
    let from_moments = |count| {
        Ok(match job.measure.exact_moments(count)? {
            Some(moments) => exact::recurrence(&moments, most_bits),
            None => Coefficients::default(),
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
