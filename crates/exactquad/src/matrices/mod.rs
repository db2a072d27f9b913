//! Lists the pencil of a rule.

mod known;

use exactquad_moments::{Basis, Exact};

use self::known::KnownEntries;
use crate::job::Job;
use crate::listing::{self, Entry, Heading};
use crate::precision::{Attempt, Cost};
use crate::route::functional::Functional;
use crate::route::pencil::{self, InBasis, Pencils};
use crate::value::Value;
use crate::{Matrices, Request, Result, solve};

impl Request {
    /// The matrices A and B of this rule in its [`basis`](Self::basis), by default the monomials.
    /// The eigenvalues of A V = B V D are the rule's free nodes.
    ///
    /// Entries are closed forms where there are any, unless [`digits`](Self::digits) is set. With
    /// fixed or inherited nodes, the weight is multiplied by their polynomial. Options that only
    /// change how a rule is solved or printed have no effect.
    ///
    /// ```
    /// let request = exactquad::Request::new("1/(1+x)").on(0, 1).nodes(3);
    /// let matrices = request.basis("(1+x)*monomial").matrices()?;
    /// assert_eq!(matrices.b()[0][0].to_string(), "3/2");
    /// assert_eq!(matrices.a()[2][2].to_string(), "1 - ln(2)");
    /// # Ok::<(), exactquad::Error>(())
    /// ```
    pub fn matrices(&self) -> Result<Matrices> {
        self.install(|| {
            let job = Job::new(self)?;
            let plan = job.plan()?;
            let functional = pencil::nonempty_functional(&job, &plan)?;
            let size = functional.size();
            solve::check_table_size(
                &Self { rows: None, ..self.clone() },
                [size * size].into_iter(),
            )?;
            let mut basis = pencil::parse_basis(&job, self.basis.as_deref())?;
            if self.pencil_basis().is_none() && basis.fixed_size().is_some() {
                // A list beside modified moments has an element for each moment: too many here.
                basis = Basis::default();
            }
            let (heading, entries) = entries(&job, functional, &basis)?;
            let mut a: Vec<Vec<Entry>> = entries.chunks(size).map(<[Entry]>::to_vec).collect();
            let b = a.split_off(size);
            Ok(Matrices { heading, basis: basis.to_string(), a, b })
        })
    }
}

/// The rows of A and then those of B.
fn entries(job: &Job, functional: Functional, basis: &Basis) -> Result<(Heading, Vec<Entry>)> {
    let pencils = InBasis::new(functional, basis)?;
    if let Some(moments) = functional.exact_moments()? {
        return listing::from_exact(job, exact_entries(functional, &moments, basis)?);
    }
    let cost = pencil::cost(functional.size(), functional.measure.domain());
    let cost = Cost { loss: cost.loss.saturating_add(functional.loss()), ..cost };
    let enclose = |attempt: Attempt| {
        let pencil = pencils.enclose(attempt.working(cost.loss), attempt)?;
        Ok(pencil.map(|p| p.a.iter().chain(p.b.iter()).cloned().map(Value::from).collect()))
    };
    let known = KnownEntries::new(functional, basis, pencils.elements())?;
    listing::rounded(job, cost, enclose, |index, _| known.entry(index))
}

fn exact_entries(functional: Functional, moments: &[Exact], basis: &Basis) -> Result<Vec<Exact>> {
    let domain = InBasis::domain(functional);
    let pencil = exactquad_moments::pencil(moments, basis, functional.size(), &domain)?;
    Ok(pencil.a.into_iter().chain(pencil.b).flatten().collect())
}
