//! Multiprecision eigensolvers with rigorous enclosures.
