//! A rule as a problem: which one is wanted, and what exact algebra says of it.
//!
//! One construction of the node polynomial serves three kinds of number. In balls it gives the
//! general route its polynomials. In exact rationals it decides existence, ties and the degree.
//! Modulo a prime it tells cheaply when the exact run is not worth making.

mod degree;
mod existence;
mod grid;
mod moments;
mod plan;
mod row;
mod separation;
mod stage;
mod ties;
mod variable;

pub(crate) use self::degree::degree;
pub(crate) use self::existence::{check_existence, node_at_origin, singular_pencil};
pub(crate) use self::grid::Grid;
pub(crate) use self::moments::{MomentField, rational_moments};
pub(crate) use self::plan::{Design, Plan, Shape};
pub(crate) use self::row::{Role, Row};
pub(crate) use self::separation::{NodeFunction, Separation};
pub(crate) use self::stage::{Factors, Stage};
pub(crate) use self::ties::Ties;
pub(crate) use self::variable::Variable;
use crate::Limits;
use crate::base::options::{Divisors, Rounding};
use crate::base::progress::Progress;
use crate::measure::Measure;

/// One rule of one measure, as the routes see it.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub measure: &'a dyn Measure,
    pub plan: &'a Plan,
    pub rounding: Rounding,
    pub divisors: Divisors,
    /// Whether nodes that are not real are accepted on an interval.
    pub complex: bool,
    pub limits: &'a Limits,
    pub progress: &'a Progress,
}
