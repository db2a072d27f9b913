//! Rounds one row, whichever route enclosed it.

use std::cmp::Ordering;

use exactquad_eigen::Ball;
use exactquad_moments::{Exact, Expr};
use rug::Rational;

use crate::base::precision::{Attempt, Failure};
use crate::number::evaluate;
use crate::number::round::{Part, Rounder, Unrounded};
use crate::number::value::Value;
use crate::problem::{Plan, Role, Row, Ties};
use crate::solve::doubt::describe_doubt;
use crate::solve::job::Job;
use crate::{Error, Result};

/// A weight function such as exp(-x^2) magnifies the rounding of its argument by up to 4n.
const DENSITY_LOSS: u32 = 64;
/// Enough to tell a weight function's value from zero at a fixed node.
const FIXED_NODE_BITS: u32 = 1024;

pub(super) struct Finished {
    pub node: Box<str>,
    pub weight: Box<str>,
    pub embedded: Option<Box<str>>,
    pub underflows: bool,
    pub enclosures: Option<Box<Row>>,
}

/// What a route knows exactly of the row in hand: the value of a real entry.
pub(super) type Known<'a> = &'a dyn Fn(Role) -> Option<Rational>;

pub(super) struct Finisher<'a> {
    pub job: &'a Job<'a>,
    pub plan: &'a Plan,
    /// The weight function, if the weights are to be divided by it.
    density: Option<&'a Expr>,
    ties: Ties<'a>,
    pub keep_enclosures: bool,
}

impl<'a> Finisher<'a> {
    pub fn new(job: &'a Job<'a>, plan: &'a Plan, keep_enclosures: bool) -> Result<Self> {
        let density = job
            .measure
            .weight()
            .and_then(|weight| weight.density())
            .filter(|_| job.settings.divisors.scaled);
        if job.settings.divisors.scaled && (density.is_none() || plan.on_circle) {
            return Err(Error::invalid(
                "--scaled needs a weight function on an interval to divide by; drop it",
            ));
        }
        let finisher =
            Self { job, plan, density, ties: Ties::new(job.problem(plan)), keep_enclosures };
        if density.is_some() {
            plan.evident_nodes().iter().try_for_each(|node| finisher.check_density_at(node))?;
        }
        Ok(finisher)
    }

    /// About the centre 0, the lower half is the upper one with other signs, text included.
    pub fn is_folded(&self) -> bool {
        // An even density may still differ from its mirror image at a step.
        !self.density.is_some_and(Expr::has_steps)
            && self.plan.centre.as_ref().is_some_and(|centre| centre.is_zero())
    }

    /// Whether a row must pass through here as long balls.
    pub fn needs_balls(&self) -> bool {
        self.keep_enclosures || self.density.is_some()
    }

    fn check_density_at(&self, node: &Exact) -> Result<()> {
        let Some(density) = self.density else { return Ok(()) };
        let bits = FIXED_NODE_BITS + self.job.rounding.bits();
        if evaluate::expression(density, Some(&evaluate::constant(node, bits)), bits).may_be_zero()
        {
            return Err(Error::invalid(format!(
                "--scaled divides by the weight function, which is zero or undefined at the node \
                 {node}; drop --scaled, or choose a rule without that node"
            )));
        }
        Ok(())
    }

    /// Applies `--scaled`.
    pub fn scale(&self, row: &mut Row, attempt: Attempt) {
        let Some(density) = self.density else { return };
        let bits = attempt.working(DENSITY_LOSS).max(row.node.re.precision());
        let at_node = evaluate::expression(density, Some(&row.node.re), bits);
        row.weight.divide(&at_node);
        row.embedded.iter_mut().for_each(|embedded| embedded.divide(&at_node));
    }

    pub fn round(
        &self,
        rounder: &mut Rounder,
        (index, mut row): (usize, Row),
        as_complex: bool,
        attempt: Attempt,
        known: Known,
    ) -> Result<Finished, Failure> {
        let mut underflows = false;
        let mut zeros = [false; 3];
        let mut cell = |role: Role, entry: &Value| {
            let referee = |part: Part, candidate: &Rational| {
                if let Some(value) =
                    known(role).filter(|_| role == Role::Node || self.density.is_none())
                {
                    return Some(
                        if part == Part::Real { value } else { Rational::new() }.cmp(candidate),
                    );
                }
                // A first doubt is mostly bad luck, which more bits cure faster than algebra does.
                let is_equal = attempt.round > 0
                    && self.ties.is_equal(role, part, candidate, &row.node, entry);
                is_equal.then_some(Ordering::Equal)
            };
            let cell = rounder
                .cell(entry, as_complex, &referee)
                .map_err(|why| failure(why, role, index, entry, self.density.is_some()))?;
            underflows |= cell.underflows;
            zeros[role as usize] = cell.is_zero;
            Ok::<_, Failure>(cell.text)
        };
        let node = cell(Role::Node, &row.node)?;
        let weight = cell(Role::Weight, &row.weight)?;
        let embedded =
            row.embedded.as_ref().map(|entry| cell(Role::Embedded, entry)).transpose()?;
        let enclosures = self.keep_enclosures.then(|| {
            let entries = [&mut row.node, &mut row.weight].into_iter().chain(&mut row.embedded);
            for (entry, _) in entries.zip(zeros).filter(|(_, is_zero)| *is_zero) {
                *entry = Ball::zero(entry.re.precision()).into();
            }
            Box::new(row)
        });
        Ok(Finished { node, weight, embedded, underflows, enclosures })
    }
}

fn failure(why: Unrounded, role: Role, index: usize, entry: &Value, is_scaled: bool) -> Failure {
    let name = ["node", "weight", "embedded weight"][role as usize];
    let name = format!("{name} {}", index + 1);
    match why {
        Unrounded::InDoubt if is_scaled && role != Role::Node && !entry.is_finite() => {
            Failure::InDoubt(format!(
                "{name} could not be scaled: the weight function may be zero or undefined at its \
                 node; drop --scaled"
            ))
        }
        Unrounded::InDoubt => Failure::InDoubt(describe_doubt(&name, entry)),
        Unrounded::Overflow => Failure::Fatal(Error::invalid(format!(
            "{name}, about {}, overflows the type; try --normalize, --scaled or a wider --type",
            entry.re.mid().to_string_radix(10, Some(3))
        ))),
    }
}
