//! Measures given as data or as code.

mod closures;
mod density;
mod input_digits;
mod read_back;
mod supplied;
mod support;
