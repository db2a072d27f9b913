//! The ways from a measure to enclosures of a rule, and the choice among them.

mod atoms;
mod classical;
pub(crate) mod functional;
mod interpolatory;
mod jacobi_matrix;
pub(crate) mod pencil;
pub(crate) mod polynomial;

pub(crate) use self::classical::{MASS_GUARD_BITS, March, short_bits};
use crate::base::precision::{Attempt, Cost};
use crate::problem::{Problem, Row};
use crate::{Result, Solver};

pub(crate) enum Outcome {
    /// One row for each node, in any order. Balls that are too wide only lead to another attempt.
    Rows(Vec<Row>),
    NeedsPrecision,
    /// This route cannot make the rule; the next one is tried.
    Declined,
}

/// A method that encloses all rows of a rule at once.
pub(crate) trait Route: Sync {
    fn cost(&self) -> Cost;
    fn enclose(&self, attempt: Attempt) -> Result<Outcome>;

    /// Only the rows of these indices, if that is cheaper and this attempt proves that all nodes of
    /// the rule are real and all its weights positive.
    fn enclose_rows(&self, _attempt: Attempt, _indices: &[usize]) -> Result<Option<Vec<Row>>> {
        Ok(None)
    }
}

/// What the user said about the route.
#[derive(Clone, Copy)]
pub(crate) struct Preference<'a> {
    pub basis: Option<&'a str>,
    pub solver: Option<Solver>,
    /// The route that made the rule which is now being verified.
    pub avoided: Option<RouteName>,
}

/// A route that applies, by how it hands over its rows.
pub(crate) enum Chosen<'a> {
    OneByOne(March<'a>),
    AtOnce(Box<dyn Route + 'a>),
}

impl<'a> Chosen<'a> {
    fn at_once(route: impl Route + 'a) -> Self {
        Self::AtOnce(Box::new(route))
    }
}

/// Sets a route up, or returns `None` if it does not apply. It checks the route's own limit.
type Constructor = for<'a> fn(Problem<'a>, Preference) -> Result<Option<Chosen<'a>>>;

pub(crate) type RouteName = &'static str;
pub(crate) const PENCIL: RouteName = "pencil";
const INTERPOLATORY: RouteName = "interpolatory";
const POLYNOMIAL: RouteName = "polynomial";

const ROUTES: [(RouteName, Constructor); 7] = [
    (INTERPOLATORY, interpolatory::route),
    (PENCIL, pencil::route),
    ("classical", classical::route),
    ("atoms", atoms::route),
    ("jacobi_matrix", jacobi_matrix::route),
    (POLYNOMIAL, polynomial::route),
    (PENCIL, stand_in),
];

/// The pencil makes every rule with a free node, so it is a second way beside the general route.
fn stand_in<'a>(problem: Problem<'a>, preference: Preference) -> Result<Option<Chosen<'a>>> {
    if preference.avoided != Some(POLYNOMIAL) || problem.plan.free_nodes() == 0 {
        return Ok(None);
    }
    pencil::route(problem, Preference { basis: Some("monomial"), ..preference })
}

/// The routes that apply, best first. Each is set up only once those before it have declined.
pub(crate) fn applicable<'a>(
    problem: Problem<'a>,
    preference: Preference<'a>,
) -> impl Iterator<Item = (RouteName, Result<Chosen<'a>>)> {
    // The other routes count on the interpolatory one to have taken every grid.
    let suits =
        move |name| problem.plan.grid().is_none() || [INTERPOLATORY, POLYNOMIAL].contains(&name);
    let allowed = ROUTES
        .into_iter()
        .filter(move |&(name, _)| Some(name) != preference.avoided && suits(name));
    allowed.filter_map(move |(name, set_up)| Some((name, set_up(problem, preference).transpose()?)))
}
