//! Cuts the interval until each cell is negligible or a panel, the cells that may matter most first.

use rayon::prelude::*;

use super::cell::Cell;
use super::chart::Map;
use super::kernel::{Bound, Sample, Scale};
use super::panel::{MARGIN_BITS, Panel, Rules};
use super::{Failure, Task, breaks};
use crate::Ball;

/// Cells that may be made, besides those that grow with the precision: a few seconds' work.
const MOST_CELLS: usize = 12_000;
/// A tail that falls off like a power, along poles at a fixed distance, takes this many for each bit.
const CELLS_PER_BIT: usize = 8;
/// Cells that may be made while no sample differs from 0, as when the terms cancel entirely.
const MOST_BLIND_CELLS: usize = 1500;
/// Once the proof has failed, this many more cells look for a pole or an undefined stretch.
const CELLS_AFTER_FAILURE: usize = 400;
/// A cell is cut this often at most, besides twice for each bit. It resolves a peak of width 1e-300.
const MOST_LEVELS: u32 = 1100;
/// A cell that is still not analytic is tested for [hope](Cell::is_hopeless) at every such level.
const HOPE_LEVELS: u32 = 4;
/// A tail without a bound is followed up to this `v`, for the same search.
const DEEPEST_UNBOUNDED: u32 = 4;
/// Cells whose bounds lie less than this many bits above the scale hardly change it.
const SETTLED_EXCESS: f64 = 64.0;
/// Panels whose sums are held in memory together.
const BATCH: usize = 8;

/// What becomes of a tail for which forms give no bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tails {
    Proved,
    Sampled,
}

pub(super) struct Plan {
    scale: Scale,
    panels: Vec<Panel>,
    /// Of the negligible cells.
    bounds: Vec<Bound>,
}

enum Step {
    Panel(Box<Panel>),
    Cells(Vec<Cell>),
}

impl Plan {
    pub fn new(task: &Task, tails: Tails) -> Result<Self, Failure> {
        let mut plan =
            Self { scale: Scale::new(task.count), panels: Vec::new(), bounds: Vec::new() };
        let mut allowed = MOST_CELLS + CELLS_PER_BIT * task.bits as usize;
        let (mut pending, mut fresh, mut failure) = (Vec::new(), Cell::cover(task)?, None);
        let mut blind = 0;
        loop {
            for mut cell in fresh.drain(..) {
                cell.samples.drain(..).for_each(|sample| plan.scale.include(sample));
                if tails == Tails::Sampled && is_unbounded_tail(&cell) {
                    cell.bound = sampled_tail(task, &cell)?;
                }
                pending.push(cell);
            }
            let chosen = plan.choose(task, &mut pending);
            // Without a proof, only cells without a bound can still show something.
            let Some(first) =
                chosen.first().filter(|cell| failure.is_none() || cell.bound.is_none())
            else {
                break;
            };
            blind += if plan.scale.is_empty() { chosen.len() } else { 0 };
            if chosen.len() > allowed || blind > MOST_BLIND_CELLS {
                let worst = chosen.iter().max_by_key(|cell| cell.level).unwrap_or(first);
                return Err(failure.unwrap_or_else(|| unproved(worst)));
            }
            allowed -= chosen.len();
            let advance = |cell| advance(task, cell, &plan.scale, tails);
            for step in chosen.into_par_iter().map(advance).collect::<Vec<_>>() {
                match step {
                    Ok(Step::Panel(panel)) => plan.panels.push(*panel),
                    Ok(Step::Cells(cells)) => fresh.extend(cells),
                    Err(unproved @ Failure::Unproved { .. }) => {
                        failure.get_or_insert(unproved);
                        allowed = allowed.min(CELLS_AFTER_FAILURE);
                    }
                    Err(other) => return Err(other),
                }
            }
        }
        match failure {
            Some(failure) => Err(failure),
            None if plan.scale.is_empty() && plan.panels.is_empty() => Err(Failure::Vanishes),
            None => Ok(plan),
        }
    }

    /// Retires the negligible cells, and takes out those to work on next: the ones without a bound,
    /// or else those that may raise the scale most. That spares cutting what a peak will dwarf.
    fn choose(&mut self, task: &Task, pending: &mut Vec<Cell>) -> Vec<Cell> {
        let excess =
            |cell: &Cell| cell.bound.map_or(f64::INFINITY, |bound| self.scale.excess(bound));
        let rated: Vec<(f64, Cell)> = pending.drain(..).map(|cell| (excess(&cell), cell)).collect();
        let top = rated.iter().map(|(excess, _)| *excess).fold(0.0, f64::max);
        let mut chosen = Vec::new();
        for (excess, cell) in rated {
            if excess < -f64::from(task.bits + MARGIN_BITS) {
                self.bounds.extend(cell.bound);
            } else if top <= SETTLED_EXCESS || excess >= top / 2.0 {
                chosen.push(cell);
            } else {
                pending.push(cell);
            }
        }
        chosen
    }

    pub fn sum(&self, task: &Task) -> Result<Vec<Ball>, Failure> {
        let (scale, width) = (&self.scale, task.kernel.width());
        // The values are paid for as they are made; this refuses a hopeless plan at once.
        let forecast = Task { integral: task.integral, spent: 0.into() };
        for panel in &self.panels {
            let (nodes, (orders, bits)) =
                (panel.nodes(task, scale) as u64, panel.demand(task, scale));
            let products = nodes * (orders.len() * width * width) as u64;
            task.spend(products, bits)?;
            forecast.spend(products + nodes * task.integrand.products(), bits)?;
        }
        let rules = Rules::new(task, self.panels.iter().map(|panel| panel.nodes(task, scale)))?;
        let neglected = |index: usize| {
            let of_order = |bound: &Bound| bound.of_order(index / width, task.count);
            self.bounds.iter().map(of_order).fold(Ball::zero(task.bits), Ball::widened)
        };
        let mut totals: Vec<Ball> = (0..task.count * width).map(neglected).collect();
        for batch in self.panels.chunks(BATCH) {
            for sums in
                batch.par_iter().map(|panel| panel.sum(task, scale, &rules)).collect::<Vec<_>>()
            {
                totals.iter_mut().zip(sums?).for_each(|(total, sum)| *total = &*total + &sum);
            }
        }
        Ok(totals)
    }
}

fn is_unbounded_tail(cell: &Cell) -> bool {
    cell.high.is_none() && matches!(cell.chart.map, Map::Logarithmic { has_tail_bound: false, .. })
}

/// An estimate in place of a bound: the largest of some samples on the next stretch.
fn sampled_tail(task: &Task, cell: &Cell) -> Result<Option<Bound>, Failure> {
    let mut largest = [f64::NEG_INFINITY; 2];
    for part in [0.0, 0.013, 0.11, 0.37, 1.0] {
        let (value, growth) = cell.sample(task, part)?;
        // Far out, a wave's phase or a distance is lost; the nearer samples then decide.
        if value.is_finite() || part == 0.0 {
            let Sample { mass, growth } = Sample::new(value.abs_upper(), growth);
            let last = mass + growth * (task.count - 1) as f64;
            largest = [largest[0].max(mass), largest[1].max(last)];
        }
    }
    let [first, last] = largest.map(|size| size.clamp(-1e14, 1e14) as i64);
    Ok(Some(Bound { first, last }))
}

fn unproved(cell: &Cell) -> Failure {
    let at = if cell.high.is_none() { cell.chart.limit() } else { cell.place() };
    Failure::Unproved {
        part: cell.obstacle.map(|obstacle| obstacle.part),
        at,
        is_tail: is_unbounded_tail(cell),
    }
}

fn advance(task: &Task, cell: Cell, scale: &Scale, tails: Tails) -> Result<Step, Failure> {
    let is_lost =
        is_unbounded_tail(&cell) && tails == Tails::Proved && cell.low > DEEPEST_UNBOUNDED;
    if is_lost || cell.level > MOST_LEVELS + 2 * task.bits {
        return Err(unproved(&cell));
    }
    if cell.high.is_some()
        && cell.level % HOPE_LEVELS == HOPE_LEVELS - 1
        && cell.is_hopeless(task)?
    {
        return Err(unproved(&cell));
    }
    let Some(obstacle) = cell.obstacle else {
        return Ok(match Panel::new(task, cell, scale)? {
            Ok(panel) => Step::Panel(Box::new(panel)),
            Err(cell) => Step::Cells(cell.split(task)?),
        });
    };
    let (Some(point), Some(high)) = (breaks::find(task, &cell, obstacle.part)?, &cell.high) else {
        return Ok(Step::Cells(cell.split(task)?));
    };
    let side = |v| Cell::between(task, &cell.chart.point(task, v), &point, cell.level + 1);
    Ok(Step::Cells(vec![side(&cell.low)?, side(high)?]))
}
