//! A rule as arrays of a binary type, with no text for the rows that the short march delivers.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use exactquad_eigen::Ball;
use exactquad_eigen::march::ShortBall;
use rug::Float;

use super::columns::BATCH;
use super::finish::Finisher;
use super::{blame_range, preference, stream, tabulate, underflow_warning, wanted_rows};
use crate::base::options::Rounding;
use crate::number::round::Binary;
use crate::route::{self, Chosen, March};
use crate::solve::job::Job;
use crate::solve::{Settings, Verify};
use crate::{Accuracy, Column, Error, FloatType, Result, Table};

/// Far more than the digits of a cell can tell apart.
const READING_BITS: u32 = 128;

/// A rule as arrays of a binary type, from [`Request::arrays`](crate::Request::arrays). Each number
/// is the one nearest to its true value, and the order is that of a [`Table`](crate::Table).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arrays<T> {
    /// The nodes.
    pub nodes: Vec<T>,
    /// The weights.
    pub weights: Vec<T>,
    /// The weights of the rule that this one extends, with zero at the new nodes.
    pub embedded_weights: Option<Vec<T>>,
    /// Whether each value is two numbers in a row: its real part, then its imaginary part. Both are
    /// rounded at the last place of the larger.
    pub is_complex: bool,
    /// As [`Table::degree`].
    pub degree: usize,
    /// What the bits rest on.
    pub accuracy: Accuracy,
    /// As [`Table::notes`].
    pub notes: Vec<String>,
    /// Remarks on the input or the rounding.
    pub warnings: Vec<String>,
}

/// A number of the x87 extended type, in the low 80 bits. On x86-64 Linux and macOS these 16 bytes
/// are a `long double`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct F80Bits(pub u128);

/// The types of [`Arrays`]: `f32`, `f64` and [`F80Bits`].
pub trait Element: sealed::Sealed {}

mod sealed {
    pub trait Sealed: Copy + Default + Send {
        const TYPE: crate::FloatType;
        /// For a significand with its leading bit, this many places above the lowest.
        fn from_parts(is_negative: bool, significand: u64, places: u64) -> Self;
    }
}

// Where the leading bit is implicit, it carries into the exponent.
impl sealed::Sealed for f32 {
    const TYPE: FloatType = FloatType::F32;
    fn from_parts(is_negative: bool, significand: u64, places: u64) -> Self {
        Self::from_bits(u32::from(is_negative) << 31 | ((places << 23) + significand) as u32)
    }
}

impl sealed::Sealed for f64 {
    const TYPE: FloatType = FloatType::F64;
    fn from_parts(is_negative: bool, significand: u64, places: u64) -> Self {
        Self::from_bits(u64::from(is_negative) << 63 | ((places << 52) + significand))
    }
}

impl sealed::Sealed for F80Bits {
    const TYPE: FloatType = FloatType::F80;
    fn from_parts(is_negative: bool, significand: u64, places: u64) -> Self {
        let head = u64::from(is_negative) << 15 | (places + (significand >> 63));
        Self(u128::from(head) << 64 | u128::from(significand))
    }
}

impl Element for f32 {}
impl Element for f64 {}
impl Element for F80Bits {}

/// As in a table, zero has no sign.
pub(super) fn encode<T: Element>(number: Binary) -> T {
    if number.count == 0 {
        return T::default();
    }
    let places = number.place - T::TYPE.layout().least_place();
    T::from_parts(number.is_negative, number.count as u64, places as u64)
}

/// The number that a table has printed with enough digits to read back.
fn read<T: Element>(text: &str) -> Result<T> {
    let number = || {
        let ball = Ball::with_val(READING_BITS, Float::parse(text).ok()?);
        Binary::nearest(ShortBall::new(&ball)?, T::TYPE.layout())
    };
    let unread = || Error::not_established(format!("{text} is not a number of {}", T::TYPE));
    number().map(encode).ok_or_else(unread)
}

pub(crate) fn solve<T: Element>(settings: &Settings) -> Result<Arrays<T>> {
    let rounding = Some(Rounding::Type(T::TYPE));
    let settings = Settings { rounding, extras: Default::default(), ..settings.clone() };
    // A second opinion compares tables.
    if !matches!(settings.verify, Verify::No) {
        return from_table(super::solve(&settings, false)?.0);
    }
    let job = Job::new(&settings)?;
    let plan = job.plan()?;
    let wanted = wanted_rows(&settings, plan.n)?;
    settings.check_table_size([plan.n].into_iter())?;
    // Only a classical weight can march, and another route may be slow to set up twice.
    if job.measure.classical().is_some() {
        let finisher = Finisher::new(&job, &plan, false)?;
        if let Some((_, Ok(Chosen::OneByOne(march)))) =
            route::applicable(job.problem(&plan), preference(&job)).next()
        {
            let arrays = from_march(&finisher, &march, wanted);
            return job.audited(arrays.map_err(|error| blame_range(&job, error)));
        }
    }
    from_table(job.audited(tabulate(&job, &plan, false))?.0)
}

fn from_table<T: Element>(table: Table) -> Result<Arrays<T>> {
    let numbers = |column: &Column| -> Result<Vec<T>> {
        column.iter().flat_map(|cell| cell.split(' ')).map(read).collect()
    };
    Ok(Arrays {
        nodes: numbers(table.nodes())?,
        weights: numbers(table.weights())?,
        embedded_weights: table.embedded_weights().map(numbers).transpose()?,
        is_complex: table.is_complex(),
        degree: table.degree(),
        accuracy: table.accuracy(),
        notes: table.header.notes,
        warnings: table.warnings,
    })
}

/// The arrays, and for each row that is done whether a value in it underflows.
struct Filling<T> {
    nodes: Vec<T>,
    weights: Vec<T>,
    underflows: Vec<Option<bool>>,
}

fn from_march<T: Element>(
    finisher: &Finisher,
    march: &March,
    wanted: Range<usize>,
) -> Result<Arrays<T>> {
    let (job, n, size) = (finisher.job, finisher.plan.n, wanted.len());
    // What is past the limit for a table is so for arrays.
    job.attempts(march.cost())?;
    let (nodes, weights) = (vec![T::default(); size], vec![T::default(); size]);
    let filling = Mutex::new(Filling { nodes, weights, underflows: vec![None; size] });
    let is_folded = finisher.is_folded();
    let store = |batch: &mut Vec<(usize, Binary, Binary)>| {
        let mut filling = filling.lock().unwrap_or_else(PoisonError::into_inner);
        let mut set = |row: usize, node: Binary, weight: Binary| {
            if wanted.contains(&row) {
                let index = row - wanted.start;
                (filling.nodes[index], filling.weights[index]) = (encode(node), encode(weight));
                filling.underflows[index] = Some(node.underflows || weight.underflows);
            }
        };
        for (row, node, weight) in batch.drain(..) {
            if is_folded {
                set(n - 1 - row, Binary { is_negative: !node.is_negative, ..node }, weight);
            }
            set(row, node, weight);
        }
    };
    stream::in_short_balls(finisher, march, &wanted, &|rows| {
        let (layout, mut batch) = (T::TYPE.layout(), Vec::with_capacity(BATCH.min(n)));
        rows(&mut |row, node, weight| {
            let both = Binary::nearest(node, layout).zip(Binary::nearest(weight, layout));
            batch.extend(both.map(|(node, weight)| (row, node, weight)));
            if batch.len() == BATCH {
                store(&mut batch);
            }
        });
        store(&mut batch);
    });

    let Filling { mut nodes, mut weights, mut underflows } =
        filling.into_inner().unwrap_or_else(PoisonError::into_inner);
    let missing = wanted.clone().filter(|row| underflows[row - wanted.start].is_none());
    for rows in stream::runs(missing) {
        let finished = stream::finish_rows(finisher, march, rows.clone(), false)?;
        for (slot, row) in rows.enumerate() {
            let index = row - wanted.start;
            nodes[index] = read(&finished.nodes[slot])?;
            weights[index] = read(&finished.weights[slot])?;
            underflows[index] = Some(finished.underflows[slot]);
        }
    }
    let mut warnings = job.measure.warnings(job.rounding.digits());
    let underflows = underflows.iter().filter(|&&row| row == Some(true)).count();
    warnings.extend(underflow_warning(underflows, job.rounding));
    Ok(Arrays {
        nodes,
        weights,
        embedded_weights: None,
        is_complex: false,
        degree: crate::problem::degree(&*job.measure, finisher.plan),
        accuracy: job.measure.accuracy(),
        notes: stream::notes(finisher, march),
        warnings,
    })
}
