//! Puts enclosed rows in their printed order, and finds the nodes that are known exactly.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use exactquad_eigen::{Ball, ComplexBall, Magnitude};
use exactquad_moments::{Domain, Endpoint, Exact};

use crate::base::precision::Attempt;
use crate::number::evaluate;
use crate::problem::{Plan, Row, Shape};
use crate::route::Route;
use crate::solve::job::Job;
use crate::{Error, ErrorKind, Result};

/// Real parts or angles that agree to this many bits beyond the printed ones count as equal in the
/// order of complex nodes. Those of conjugates are equal, which no enclosure can show.
const SAME_KEY_BITS: u32 = 64;

pub(super) struct Arranged {
    pub rows: Vec<Row>,
    /// The index in the whole table of the first of `rows`.
    pub first: usize,
    /// Fixed nodes and the centre, by row.
    pub exact_nodes: HashMap<usize, Exact>,
    pub is_complex: bool,
    /// Real nodes outside the interval.
    pub outside: usize,
}

/// `None` if the enclosures are too wide to decide.
pub(super) fn arrange(
    job: &Job,
    plan: &Plan,
    rows: Vec<Row>,
    attempt: Attempt,
) -> Result<Option<Arranged>> {
    if rows.len() != plan.n || !rows.iter().all(|row| row.node.is_finite()) {
        return Ok(None);
    }
    let imaginary_parts = || rows.iter().filter_map(|row| row.node.im.as_ref());
    let not_real = imaginary_parts().count();
    if !plan.on_circle && imaginary_parts().any(Ball::may_be_zero) {
        return Ok(None);
    }
    if !plan.on_circle && not_real > 0 && !job.settings.complex {
        return Err(not_real_error(plan, not_real));
    }
    let is_complex = plan.on_circle || not_real > 0;
    let sorted = if is_complex { sort_complex(job, plan, rows) } else { sort_real(rows) };
    let Some(mut rows) = sorted else { return Ok(None) };

    let centre = plan.centre.clone().filter(|_| plan.n % 2 == 1);
    let one = (plan.shape == Shape::Szego).then(|| 1.into());
    let mut exact_nodes = HashMap::new();
    for node in plan.fixed().iter().cloned().chain(centre).chain(one) {
        // The node is in some row's enclosure, so a row that alone can hold it does.
        let ball = ComplexBall::from(evaluate::constant(&node, attempt.working(64)));
        let mut holders =
            (0..rows.len()).filter(|&index| rows[index].node.to_complex().overlaps(&ball));
        let (Some(index), None) = (holders.next(), holders.next()) else { return Ok(None) };
        rows[index].node = ball.into();
        exact_nodes.insert(index, node);
    }
    if let Some(grid) = plan.grid() {
        exact_nodes.extend((0..plan.n).filter_map(|index| Some((index, grid.exact_node(index)?))));
    }
    let outside = count_outside(job, &rows, attempt);
    Ok(Some(Arranged { rows, first: 0, exact_nodes, is_complex, outside }))
}

/// Only the wanted rows, if the route can enclose them alone and the header needs no others.
pub(super) fn arrange_piece(
    job: &Job,
    plan: &Plan,
    route: &dyn Route,
    wanted: &Range<usize>,
    attempt: Attempt,
) -> Result<Option<Arranged>> {
    // The digits that uncertain data support are those of the worst row of all.
    if wanted.len() == plan.n || job.measure.is_uncertain() {
        return Ok(None);
    }
    // The neighbours show that each ball holds one node, and the ends that no node is outside.
    let around = wanted.start.saturating_sub(1)..plan.n.min(wanted.end + 1);
    let indices = Vec::from_iter(around.chain([0, plan.n - 1]).collect::<BTreeSet<usize>>());
    let Some(rows) = route.enclose_rows(attempt, &indices)? else { return Ok(None) };
    let is_resolved = |row: &Row| row.weight.re.accuracy() >= i64::from(job.rounding.bits());
    if !(are_apart(&rows) && rows.iter().all(is_resolved)) || count_outside(job, &rows, attempt) > 0
    {
        return Ok(None);
    }
    let kept = rows.into_iter().zip(indices).filter(|(_, index)| wanted.contains(index));
    let rows = kept.map(|(row, _)| row).collect();
    let centre = plan.centre.clone().filter(|_| plan.n % 2 == 1);
    let exact_nodes = centre.map(|centre| (plan.n / 2, centre)).into_iter().collect();
    Ok(Some(Arranged { rows, first: wanted.start, exact_nodes, is_complex: false, outside: 0 }))
}

fn not_real_error(plan: &Plan, count: usize) -> Error {
    let (rule, alternatives) = match plan.is_kronrod() {
        true => (
            "Kronrod rule",
            ", or use --kind anti-gauss or --kind averaged, which are real for every positive weight",
        ),
        false => ("rule", ""),
    };
    let n = plan.n;
    let message = format!(
        "no real {rule} with {n} nodes exists: {count} of its nodes are not real; add --complex to \
         print them{alternatives}"
    );
    Error::new(ErrorKind::NotReal, message)
}

fn by_midpoint(a: &Ball, b: &Ball) -> Ordering {
    a.mid().total_cmp(b.mid())
}

fn sort_real(mut rows: Vec<Row>) -> Option<Vec<Row>> {
    rows.sort_by(|a, b| by_midpoint(&a.node.re, &b.node.re));
    are_apart(&rows).then_some(rows)
}

fn are_apart(ascending: &[Row]) -> bool {
    ascending.windows(2).all(|pair| !pair[0].node.re.overlaps(&pair[1].node.re))
}

fn sort_complex(job: &Job, plan: &Plan, rows: Vec<Row>) -> Option<Vec<Row>> {
    if rows.len() == 1 {
        return Some(rows);
    }
    let scale = match plan.on_circle {
        true => Magnitude::ONE,
        false => rows.iter().map(|row| row.node.to_complex().abs_upper()).max()?,
    };
    let tolerance = match job.measure.is_uncertain() {
        true => Magnitude::INFINITY,
        false => scale.mul_pow2(-i64::from(job.rounding.bits() + SAME_KEY_BITS)),
    };
    let keys = |row: Row| {
        let z = row.node.to_complex();
        let keys =
            if plan.on_circle { (angle_key(&z, tolerance)?, z.norm()) } else { (z.re, z.im) };
        Some((keys, row))
    };
    let mut keyed = rows.into_iter().map(keys).collect::<Option<Vec<_>>>()?;
    keyed.sort_by(|(a, _), (b, _)| by_midpoint(&a.0, &b.0));
    for group in
        keyed.chunk_by_mut(|(a, _), (b, _)| a.0.overlaps(&b.0)).filter(|group| group.len() > 1)
    {
        group.sort_by(|(a, _), (b, _)| by_midpoint(&a.1, &b.1));
        let is_narrow = group.iter().all(|(keys, _)| keys.0.radius() <= tolerance);
        if !is_narrow || group.windows(2).any(|pair| pair[0].0.1.overlaps(&pair[1].0.1)) {
            return None;
        }
    }
    Some(keyed.into_iter().map(|(_, row)| row).collect())
}

/// Rises with the angle from -2 to 2. A node that cannot be told from the negative real axis is
/// taken to be on it, at the angle pi.
fn angle_key(z: &ComplexBall, tolerance: Magnitude) -> Option<Ball> {
    let sum = z.re.abs() + &z.im.abs();
    let from_axis = Ball::one(sum.precision()) - &(&z.re / &sum);
    let key = match z.im.sign() {
        Some(Ordering::Less) => -from_axis,
        Some(_) => from_axis,
        None if z.re.is_positive() => &z.im / &sum,
        None => Some(from_axis).filter(|key| key.radius() <= tolerance)?,
    };
    key.is_finite().then_some(key)
}

/// A node that only the unprinted bits could tell from an end counts as inside, whichever route
/// happens to know them.
fn count_outside(job: &Job, rows: &[Row], attempt: Attempt) -> usize {
    let Some(Domain::Interval(lower, upper)) = job.measure.domain() else { return 0 };
    let beyond = |end: &Endpoint, side: Ordering| {
        let Endpoint::Finite(end) = end else { return 0 };
        let end = evaluate::constant(end, attempt.working(64));
        let margin = end.abs_upper().mul_pow2(-i64::from(job.rounding.bits()) - 12);
        let end = end.widened(margin);
        rows.iter()
            .filter(|row| row.node.im.is_none() && (&row.node.re - &end).sign() == Some(side))
            .count()
    };
    beyond(lower, Ordering::Less) + beyond(upper, Ordering::Greater)
}
