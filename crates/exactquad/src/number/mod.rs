//! Numbers: evaluation in balls, exact fields and linear algebra, pencils of balls, and rounding.

pub(crate) mod evaluate;
pub(crate) mod field;
pub(crate) mod linear;
pub(crate) mod pencil;
pub(crate) mod residue;
pub(crate) mod round;
mod series;
pub(crate) mod value;
