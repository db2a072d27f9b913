//! Lists the pencil of a rule.

use std::sync::OnceLock;

use exactquad_moments::{Basis, Exact};

use super::known::KnownEntries;
use crate::base::precision::{Attempt, Cost};
use crate::number::pencil::{Pencils, cost};
use crate::number::value::Value;
use crate::output::listing::{Entry, Heading};
use crate::route::functional::Functional;
use crate::route::pencil::{self, InBasis};
use crate::solve::job::Job;
use crate::solve::{Settings, verify};
use crate::{Matrices, Result};

pub(crate) fn matrices(settings: &Settings) -> Result<Matrices> {
    let job = Job::with_moments_per_entry(settings, 2)?;
    let plan = job.plan()?;
    let functional = pencil::nonempty_functional(job.problem(&plan))?;
    let size = functional.size();
    Settings { rows: None, ..settings.clone() }.check_table_size([size * size].into_iter())?;
    let mut basis = pencil::parse_basis(settings.measure.basis.as_deref(), &settings.limits)?;
    if settings.measure.pencil_basis().is_none() && basis.fixed_size().is_some() {
        // A list beside modified moments has an element for each moment: too many here.
        basis = Basis::default();
    }
    let (heading, entries) = verify::listing(&job, |job| {
        entries(job, Functional { measure: &*job.measure, ..functional }, &basis)
    })?;
    let mut a: Vec<Vec<Entry>> = entries.chunks(size).map(<[Entry]>::to_vec).collect();
    let b = a.split_off(size);
    Ok(Matrices { heading, basis: basis.to_string(), a, b })
}

/// The rows of A and then those of B.
fn entries(job: &Job, functional: Functional, basis: &Basis) -> Result<(Heading, Vec<Entry>)> {
    let pencils = InBasis::new(functional, basis)?;
    let closed_forms = || -> Result<Option<Vec<Exact>>> {
        functional.exact_moments()?.map(|m| exact_entries(functional, &m, basis)).transpose()
    };
    if super::prefers_closed_forms(job, functional.plan.moments_needed())?
        && let Some(exact) = closed_forms()?
    {
        return super::from_exact(job, exact);
    }
    let cost = cost(functional.size(), functional.measure.domain());
    let cost = Cost { loss: cost.loss.saturating_add(functional.loss()), ..cost };
    let enclose = |attempt: Attempt| {
        let pencil = pencils.enclose(attempt.working(cost.loss), attempt)?;
        Ok(pencil.map(|p| p.a.iter().chain(p.b.iter()).cloned().map(Value::from).collect()))
    };
    let known = KnownEntries::new(functional, basis, pencils.elements())?;
    let closed = OnceLock::new();
    let exact = |index: usize, _| {
        let all = || closed.get_or_init(|| closed_forms().ok().flatten()).as_ref();
        known.entry(index).or_else(|| Some(all()?[index].clone()))
    };
    super::rounded(job, cost, enclose, exact)
}

pub(super) fn exact_entries(
    functional: Functional,
    moments: &[Exact],
    basis: &Basis,
) -> Result<Vec<Exact>> {
    let domain = InBasis::domain(functional);
    let pencil = exactquad_moments::pencil(moments, basis, functional.size(), &domain)?;
    Ok(pencil.a.into_iter().chain(pencil.b).flatten().collect())
}
