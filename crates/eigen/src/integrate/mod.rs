//! Rigorous integration: adaptive Gauss-Legendre panels with the Bernstein-ellipse bound (Petras
//! 2002; Johansson 2018), carried to singular ends and infinite intervals by [forms](form).
//!
//! The interval is covered by cells. Each is either negligible by a bound on the function, or a
//! panel around which the function is analytic. Cells are cut at breaks, and towards a singular
//! end they are laid out in the logarithm of the distance. `docs/proofs/integration.md` states
//! every inequality.

mod breaks;
mod cell;
mod chart;
mod estimate;
pub mod form;
mod kernel;
mod panel;
mod plan;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rug::Float;

use self::form::{Context, Fault, Form, Scalar};
pub use self::kernel::Kernel;
use self::plan::{Plan, Tails};
use crate::Ball;

/// A real function of one variable, made of numbered parts.
pub trait Integrand: Sync {
    /// The part that is the function itself.
    fn whole(&self) -> usize;

    /// Encloses a part on `x`, at the precision of `x`.
    fn value(&self, part: usize, x: &Ball) -> Ball;

    /// A part as a function of the form `x`. The parts in `zeros` tend to 0 at the end.
    fn form(&self, part: usize, x: &Form, zeros: &[usize], cx: &Context) -> Result<Form, Obstacle>;

    /// The parts at whose zeros this one may fail to be analytic, although its operands are.
    fn guards(&self, part: usize) -> Vec<usize>;

    /// About how many multiplications one value costs.
    fn products(&self) -> u64;
}

/// The part of an integrand that has no form.
#[derive(Clone, Copy, Debug)]
pub struct Obstacle {
    /// Its number.
    pub part: usize,
    /// Why.
    pub fault: Fault,
}

/// A point at which the integrand may be singular.
#[derive(Clone, Debug)]
pub struct Point {
    /// If it is not exact, it should have [`point_bits`].
    pub value: Scalar,
    /// Parts of the integrand that are proved to tend to 0 there.
    pub zeros: Vec<usize>,
}

impl From<Scalar> for Point {
    fn from(value: Scalar) -> Self {
        Self { value, zeros: Vec::new() }
    }
}

impl Point {
    fn ball(&self, bits: u32) -> Ball {
        self.value.at(bits).ball().re.clone()
    }
}

/// The precision of points, for integrals to `bits` bits. It lets the integrand be evaluated to
/// `bits` at a distance of `2^-bits` from one, where forms take over.
pub fn point_bits(bits: u32) -> u32 {
    2 * bits + 256
}

/// The integrals of a kernel's functions against an integrand.
pub struct Integral<'a> {
    /// The weight.
    pub integrand: &'a dyn Integrand,
    /// What it is multiplied by.
    pub kernel: Kernel,
    /// The kernel's orders are `0..count`, and there is at least one.
    pub count: usize,
    /// The finite ends and any known breaks, ascending.
    pub points: Vec<Point>,
    /// Whether the interval goes on below the first point, and above the last.
    pub is_unbounded: [bool; 2],
    /// Each radius should be about `2^-bits` times the integral of the absolute value.
    pub bits: u32,
    /// The most products of machine words that may be spent.
    pub work_limit: u64,
}

/// Why there are no integrals.
#[derive(Clone, Debug)]
pub enum Failure {
    /// Proved: the integrand is undefined on an interval around `at`.
    Undefined {
        /// The place.
        at: Float,
        /// What it does there.
        breach: &'static str,
    },
    /// Proved: the integral of this order diverges.
    Diverges {
        /// The order.
        order: usize,
        /// The point, which may be infinite.
        at: Float,
    },
    /// The integrand is zero, or below MPFR's range.
    Vanishes,
    /// No proof was found.
    Unproved {
        /// The part of the integrand that was in the way, if one was.
        part: Option<usize>,
        /// About where.
        at: Float,
        /// Whether it is a tail that has no bound.
        is_tail: bool,
    },
    /// The work limit would be passed.
    TooCostly,
}

impl Failure {
    fn near(x: Ball) -> Self {
        Self::Unproved { part: None, at: x.into_mid(), is_tail: false }
    }
}

impl Integral<'_> {
    /// Encloses the integrals, in the sequence that the [`Kernel`] describes.
    pub fn enclose(&self) -> Result<Vec<Ball>, Failure> {
        let task = Task::new(self)?;
        Plan::new(&task, Tails::Proved)?.sum(&task)
    }

    /// Fails where [`enclose`](Self::enclose) would find no proof, but spares the sums.
    pub fn rehearse(&self) -> Result<(), Failure> {
        Plan::new(&Task::new(self)?, Tails::Proved).map(drop)
    }

    /// Like [`enclose`](Self::enclose), but a tail that has no bound is judged by samples. The radii
    /// are then estimates.
    pub fn estimate_tails(&self) -> Result<Vec<Ball>, Failure> {
        let task = Task::new(self)?;
        Plan::new(&task, Tails::Sampled)?.sum(&task)
    }

    /// The integrals from values alone, for an integrand that is smooth between the points. The
    /// radii are estimates.
    pub fn estimate(&self) -> Result<Vec<Ball>, Failure> {
        estimate::integrate(&Task::new(self)?)
    }
}

/// An integral, with the work that has gone into it.
struct Task<'a> {
    integral: &'a Integral<'a>,
    spent: AtomicU64,
}

impl<'a> std::ops::Deref for Task<'a> {
    type Target = Integral<'a>;
    fn deref(&self) -> &Integral<'a> {
        self.integral
    }
}

/// Even an entire function needs a node for this many bits.
const MOST_BITS_PER_NODE: u32 = 16;

impl<'a> Task<'a> {
    fn new(integral: &'a Integral<'a>) -> Result<Self, Failure> {
        let task = Self { integral, spent: AtomicU64::new(0) };
        let products = task.integrand.products() + task.count as u64;
        task.spend(products.saturating_mul((task.bits / MOST_BITS_PER_NODE).into()), task.bits)?;
        Ok(task)
    }

    /// Pays for products of balls, before they are made.
    fn spend(&self, products: u64, bits: u32) -> Result<(), Failure> {
        // A fixed overhead, and Karatsuba's exponent.
        let work = products as f64 * (50.0 + 2.0 * (f64::from(bits) / 64.0).powf(1.6));
        let add = |spent: u64| Some(spent.saturating_add(work as u64));
        let before = self.spent.fetch_update(Relaxed, Relaxed, add).unwrap_or(u64::MAX);
        if add(before) > Some(self.work_limit) { Err(Failure::TooCostly) } else { Ok(()) }
    }

    fn value(&self, part: usize, x: &Ball) -> Result<Ball, Failure> {
        self.spend(self.integrand.products(), x.precision())?;
        Ok(self.integrand.value(part, x))
    }

    fn form(
        &self,
        part: usize,
        x: &Form,
        zeros: &[usize],
        cx: &Context,
    ) -> Result<Result<Form, Obstacle>, Failure> {
        // A complex ball costs four real ones, and a product of series the square of their length.
        self.spend(self.integrand.products() * 4 * (cx.order as u64 + 1).pow(2), cx.bits)?;
        Ok(self.integrand.form(part, x, zeros, cx))
    }
}
