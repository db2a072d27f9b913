//! The columns that follow from a rule's nodes: barycentric weights and collocation matrices.

mod classical;
mod known;

use exactquad_eigen::algebra::lagrange;
use exactquad_eigen::{Ball, ComplexBall};
use exactquad_moments::{Domain, Exact};
use rayon::prelude::*;
use rug::Rational;

use self::classical::ClassicalRule;
use self::known::Known;
use super::doubt::describe_doubt;
use super::job::Job;
use super::{Settings, rule};
use crate::base::limits;
use crate::base::options::{Divisors, Rounding};
use crate::base::precision::{self, Attempt, Cost, Failure};
use crate::number::evaluate;
use crate::number::round::{Part, Rounder, Unrounded};
use crate::number::value::Value;
use crate::output::column::{Label, NamedColumn};
use crate::problem::{NodeFunction, Plan, Row};
use crate::{Column, Error, Result, Table};

/// Differences of neighbouring nodes lose about 2 log2(n) bits, and a product adds n such errors.
const LEAST_LOSS: u32 = 64;
/// The integration matrix goes through the coefficients of the Lagrange polynomials.
const INTEGRATION_LOSS_PER_NODE: u32 = 4;

/// Which further columns a table is to have.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Extras {
    pub barycentric: bool,
    pub collocation: bool,
}

/// One such column before it is rounded, row by row.
struct Enclosed<'a> {
    function: NodeFunction<'a>,
    entries: Vec<ComplexBall>,
}

/// The lower end, if the table is to have an integration matrix.
fn start<'a>(job: &'a Job) -> Option<&'a Exact> {
    let Some(Domain::Interval(lower, _)) = job.measure.domain() else { return None };
    lower.finite().filter(|_| job.settings.extras.collocation)
}

/// Refuses columns that would be too large or take too long.
pub(super) fn check_size(job: &Job, plan: &Plan) -> Result<()> {
    let Settings { extras, limits, .. } = job.settings;
    if extras.collocation {
        let (most, what) = match start(job) {
            Some(_) => (limits.pencil_nodes, "nodes for an integration matrix"),
            None => (limits.general_nodes, "nodes for a differentiation matrix"),
        };
        limits::check(plan.n, most, what, "ask for fewer")?;
        job.settings.check_table_size([plan.n * plan.n].into_iter())?;
    }
    if extras.barycentric && ClassicalRule::of(&*job.measure, plan).is_none() {
        let what = "nodes for barycentric weights outside the classical families";
        limits::check(plan.n, limits.recurrence_nodes, what, "ask for fewer")?;
    }
    Ok(())
}

/// Adds the columns to the job's whole table, whose rows are `printed`. The rule is solved again, as precisely as they need.
pub(super) fn extend(job: Job, plan: &Plan, table: &mut Table, printed: &[Row]) -> Result<()> {
    let (extras, n) = (job.settings.extras, plan.n as u64);
    let start = start(&job).cloned();
    let is_linear = !extras.collocation && ClassicalRule::of(&*job.measure, plan).is_some();
    let entries = if extras.collocation { n * n } else { n };
    let cost = Cost {
        loss: LEAST_LOSS + start.as_ref().map_or(0, |_| INTEGRATION_LOSS_PER_NODE * n as u32),
        products: if is_linear {
            100 * n
        } else {
            20 * n * n + start.as_ref().map_or(0, |_| n * n * n / 8)
        },
        stored: 4 * entries,
    };
    let attempts = job.attempts(cost)?;
    let plain = Settings { divisors: Divisors::default(), ..job.settings.clone() };
    let mut job = Job { settings: &plain, ..job };
    let settled = precision::settle(attempts, |attempt| {
        let bits = attempt.working(cost.loss);
        job.rounding = Rounding::Digits((f64::from(bits) * std::f64::consts::LOG10_2) as usize);
        let mut rows = rule::tabulate(&job, plan, true)?.1;
        if table.is_complex() {
            rows = in_order_of(printed, &rows).ok_or(Failure::Coarse)?;
        }
        let nodes: Vec<ComplexBall> =
            rows.iter().map(|row| row.node.to_complex().rounded_to(bits)).collect();
        let columns = enclose(&job, plan, (&rows, &nodes), start.as_ref(), bits)?;
        let known = Known::new(&*job.measure, plan, &nodes);
        columns
            .iter()
            .map(|column| round(column, &known, table, attempt))
            .collect::<Result<Vec<_>, _>>()
    });
    let columns = settled.map_err(|failure| match failure {
        Failure::InDoubt(_) if job.measure.is_uncertain() => Error::not_established(format!(
            "the input supports {} digits of the rule, but not of the columns that follow from it; \
             ask for fewer --digits",
            table.digits()
        )),
        failure => {
            failure.into_error(|| "the Lagrange polynomials could not be enclosed".to_owned())
        }
    })?;
    table.columns.extend(columns);
    Ok(())
}

/// The order of complex nodes whose real parts nearly agree depends on the precision. Each true node
/// is in one ball of either list, so a finer ball that alone meets a printed one holds the same node.
fn in_order_of(printed: &[Row], finer: &[Row]) -> Option<Vec<Row>> {
    let nodes: Vec<ComplexBall> = finer.iter().map(|row| row.node.to_complex()).collect();
    let partner = |row: &Row| {
        let node = row.node.to_complex();
        let mut holders = (0..finer.len()).filter(|&index| nodes[index].overlaps(&node));
        let (Some(index), None) = (holders.next(), holders.next()) else { return None };
        Some(finer[index].clone())
    };
    printed.par_iter().map(partner).collect()
}

fn enclose<'a>(
    job: &Job,
    plan: &Plan,
    (rows, nodes): (&[Row], &[ComplexBall]),
    start: Option<&'a Exact>,
    bits: u32,
) -> Result<Vec<Enclosed<'a>>> {
    let extras = job.settings.extras;
    let weights = match ClassicalRule::of(&*job.measure, plan).filter(|_| !extras.collocation) {
        Some(classical) => classical.barycentric_weights(rows, bits),
        None => lagrange::barycentric_weights(nodes),
    };
    let mut columns = Vec::new();
    if extras.barycentric {
        columns
            .push(Enclosed { function: NodeFunction::Barycentric, entries: normalized(&weights) });
    }
    if extras.collocation {
        let entries = lagrange::differentiation(nodes, &weights).iter().cloned().collect();
        columns.push(Enclosed { function: NodeFunction::Differentiation, entries });
    }
    if let Some(start) = start {
        let matrix = lagrange::integration(nodes, &weights, &evaluate::constant(start, bits), bits);
        let matrix = matrix.map_err(|error| Error::past_limit(error.to_string()))?;
        let entries = matrix.iter().cloned().collect();
        columns.push(Enclosed { function: NodeFunction::Integration(start), entries });
    }
    Ok(columns)
}

/// Scaled so that the largest has modulus 1 and the last is positive.
fn normalized(weights: &[ComplexBall]) -> Vec<ComplexBall> {
    let modulus = |z: &ComplexBall| if z.is_real() { z.re.abs() } else { z.norm().sqrt() };
    let moduli: Vec<Ball> = weights.par_iter().map(modulus).collect();
    // The largest lies between the largest lower and the largest upper bound.
    let [lower, upper] = [Ball::lower, Ball::upper]
        .map(|bound| moduli.iter().map(bound).max_by(|a, b| a.total_cmp(b)));
    let (Some(lower), Some(upper), Some(last)) = (lower, upper, weights.last()) else {
        return Vec::new();
    };
    let largest = Ball::between(last.precision(), &lower, &upper);
    let divisor = last.scaled(&(largest / &modulus(last)));
    weights.par_iter().map(|weight| weight / &divisor).collect()
}

fn round(
    column: &Enclosed,
    known: &Known,
    table: &Table,
    attempt: Attempt,
) -> Result<NamedColumn, Failure> {
    let Enclosed { function, entries } = column;
    let (n, rounding) = (table.size(), table.header.rounding);
    let (label, width) = match function {
        NodeFunction::Barycentric => (Label::BARYCENTRIC_WEIGHT, 1),
        NodeFunction::Differentiation => (Label::differentiation(n), n),
        NodeFunction::Integration(_) => (Label::integration(n), n),
    };
    let value = |index: usize| Value::from(entries[index].clone());
    let plainly = |rounder: &mut Rounder, index| {
        rounder.cell(&value(index), table.is_complex(), &|_, _| None).ok()
    };
    let plain: Vec<_> =
        (0..entries.len()).into_par_iter().map_init(|| Rounder::new(rounding), plainly).collect();
    // On this thread alone, since exact knowledge is derived under locks.
    let mut rounder = Rounder::new(rounding);
    let mut settle = |index: usize| {
        let place = [index / width, index % width];
        let referee = |part: Part, candidate: &Rational| {
            known
                .compare(*function, entries, place, candidate, attempt)
                .filter(|_| part == Part::Real || candidate.is_zero())
        };
        let name = match width {
            1 => format!("{} {}", label.cell.replace('_', " "), place[0] + 1),
            _ => format!("entry ({}, {}) of the {} matrix", place[0] + 1, place[1] + 1, label.cell),
        };
        rounder.cell(&value(index), table.is_complex(), &referee).map_err(|why| match why {
            Unrounded::InDoubt => Failure::InDoubt(describe_doubt(&name, &value(index))),
            Unrounded::Overflow => {
                Error::invalid(format!("{name} overflows the type; try a wider --type")).into()
            }
        })
    };
    let cells =
        plain.into_iter().zip(0..).map(|(cell, index)| cell.map_or_else(|| settle(index), Ok));
    let texts: Vec<Box<str>> =
        cells.map(|cell| cell.map(|cell| cell.text)).collect::<Result<_, _>>()?;
    let cells = texts.chunks(width).map(|row| row.join(" ")).collect();
    Ok(NamedColumn { label, column: Column { cells } })
}
