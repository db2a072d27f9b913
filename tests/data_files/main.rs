//! Measures given as data or as code, and weights that are integrated numerically.

mod density;
mod input_digits;
mod numeric;
mod read_back;
mod supplied;
mod support;
