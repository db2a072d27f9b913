//! Exact moments of weight functions.
