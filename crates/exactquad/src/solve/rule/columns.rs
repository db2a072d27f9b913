//! Gathers finished rows into columns: in order, or from several threads as the march delivers them.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::finish::{Finished, Finisher};
use crate::FloatType;
use crate::number::round::negated;
use crate::output::cells::Cells;
use crate::problem::Row;

/// The rows that a thread gathers before it takes the lock.
pub(super) const BATCH: usize = 256;
/// What a cell usually has besides its digits: a sign, a point and an exponent.
const CELL_OVERHEAD: usize = 8;

#[derive(Default)]
pub(super) struct Columns {
    pub nodes: Cells,
    pub weights: Cells,
    /// Empty if the rule extends none.
    pub embedded: Cells,
    /// Whether a value in the row underflows.
    pub underflows: Vec<bool>,
    /// Empty unless they are kept.
    pub enclosures: Vec<Option<Box<Row>>>,
}

impl Columns {
    #[inline]
    fn push_cells(&mut self, node: &str, weight: &str, underflows: bool) {
        self.nodes.push(node);
        self.weights.push(weight);
        self.underflows.push(underflows);
    }

    fn push(&mut self, row: Finished) {
        self.push_cells(&row.node, &row.weight, row.underflows);
        self.embedded.extend(row.embedded);
        self.enclosures.extend(row.enclosures.map(Some));
    }
}

impl FromIterator<Finished> for Columns {
    fn from_iter<I: IntoIterator<Item = Finished>>(rows: I) -> Self {
        let mut columns = Self::default();
        rows.into_iter().for_each(|row| columns.push(row));
        columns
    }
}

/// The wanted rows of a rule with no embedded weights. A row's cells are blank until it comes.
pub(super) struct Sheet {
    columns: Mutex<Columns>,
    wanted: Range<usize>,
    /// The last row, if each row also fills its mirror image.
    folded: Option<usize>,
    /// Whether a cell is one number, so that a sign before it gives the opposite.
    is_single: bool,
}

impl Sheet {
    pub fn new(finisher: &Finisher, wanted: Range<usize>) -> Self {
        let (rows, rounding) = (wanted.len(), finisher.job.rounding);
        let folded = finisher.is_folded().then(|| finisher.plan.n - 1);
        let written = if folded.is_some() { rows.min(finisher.plan.n.div_ceil(2)) } else { rows };
        let blank = || Cells::blank(rows, written * (rounding.digits() + CELL_OVERHEAD));
        let columns = Mutex::new(Columns {
            nodes: blank(),
            weights: blank(),
            embedded: Cells::default(),
            underflows: vec![false; rows],
            enclosures: vec![None; if finisher.keep_enclosures { rows } else { 0 }],
        });
        let is_single = rounding.float_type() != Some(FloatType::DoubleDouble);
        Self { columns, wanted, folded, is_single }
    }

    fn lock(&self) -> MutexGuard<'_, Columns> {
        self.columns.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Where a row goes, and where its mirror image does.
    #[inline]
    fn slots(&self, row: usize) -> [Option<usize>; 2] {
        let mirror = self.folded.map(|last| last - row).filter(|&mirror| mirror != row);
        let slot = |row: usize| self.wanted.contains(&row).then(|| row - self.wanted.start);
        [slot(row), mirror.and_then(slot)]
    }

    /// Those of the `rows` that a blank cell waits for.
    pub fn missing(&self, rows: Range<usize>) -> Vec<usize> {
        let columns = self.lock();
        let is_blank = |slot: Option<usize>| slot.is_some_and(|slot| columns.nodes.is_blank(slot));
        rows.filter(|&row| self.slots(row).into_iter().any(is_blank)).collect()
    }

    pub fn writer(&self) -> Writer<'_> {
        Writer { sheet: self, rows: Vec::new(), batch: Columns::default() }
    }

    pub fn into_columns(self) -> Columns {
        self.columns.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One thread's way to a [`Sheet`]. Its last rows arrive there when it is dropped.
pub(super) struct Writer<'a> {
    sheet: &'a Sheet,
    rows: Vec<usize>,
    batch: Columns,
}

impl Writer<'_> {
    #[inline]
    pub fn put_cells(&mut self, row: usize, node: &str, weight: &str, underflows: bool) {
        self.batch.push_cells(node, weight, underflows);
        self.count(row);
    }

    pub fn put(&mut self, row: usize, finished: Finished) {
        self.batch.push(finished);
        self.count(row);
    }

    #[inline]
    fn count(&mut self, row: usize) {
        self.rows.push(row);
        if self.rows.len() == BATCH {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let (sheet, batch) = (self.sheet, &mut self.batch);
        let columns = &mut *sheet.lock();
        let mut enclosures = batch.enclosures.drain(..).flatten();
        for (index, row) in self.rows.drain(..).enumerate() {
            let (slots, node) = (sheet.slots(row), &batch.nodes[index]);
            let nodes = if slots[1].is_none() {
                [columns.nodes.store(node); 2]
            } else if sheet.is_single && node.starts_with(|first| matches!(first, '1'..='9')) {
                let ([sign, _], [start, end]) =
                    (columns.nodes.store("-"), columns.nodes.store(node));
                [[start, end], [sign, end]]
            } else {
                [columns.nodes.store(node), columns.nodes.store(&negated(node))]
            };
            let weight = columns.weights.store(&batch.weights[index]);
            for (slot, node) in slots.into_iter().zip(nodes) {
                let Some(slot) = slot else { continue };
                columns.nodes.set(slot, node);
                columns.weights.set(slot, weight);
                columns.underflows[slot] = batch.underflows[index];
            }
            let Some(balls) = enclosures.next() else { continue };
            if let Some(mirror) = slots[1] {
                let node = (-&balls.node.re).into();
                columns.enclosures[mirror] = Some(Box::new(Row { node, ..(*balls).clone() }));
            }
            if let Some(own) = slots[0] {
                columns.enclosures[own] = Some(balls);
            }
        }
        batch.nodes.clear();
        batch.weights.clear();
        batch.underflows.clear();
    }
}

impl Drop for Writer<'_> {
    fn drop(&mut self) {
        self.flush();
    }
}
