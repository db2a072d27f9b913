//! The node polynomial of a rule, from moments.
//!
//! One construction serves three kinds of number. In balls it gives the general route its
//! polynomials. In exact rationals it decides existence, ties and the degree. Modulo a prime it
//! tells cheaply when the exact run is not worth making.

mod degree;
mod existence;
mod field;
mod frame;
mod hankel;
pub(crate) mod polynomial;
mod residue;
mod stage;
mod ties;

pub(crate) use degree::degree;
pub(crate) use existence::{check_existence, node_at_origin, singular_pencil};
pub(crate) use field::{Field, Gaussian, rational_moments, rational_multiples};
pub(crate) use frame::Frame;
pub(crate) use hankel::Breakdown;
pub(crate) use stage::{Factors, Stage};
pub(crate) use ties::Ties;
