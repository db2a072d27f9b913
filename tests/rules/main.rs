//! Rules of every kind from the library, against independent values and identities.

mod reference;
mod support;
