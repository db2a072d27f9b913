//! Rules of every kind from the library, against independent values and identities.

mod arrays;
mod circle;
mod classical;
mod exactness;
mod extremes;
mod header;
mod interpolatory;
mod kinds;
mod lagrange;
mod large;
mod library;
mod reference;
mod refusals;
mod support;
mod ties;
