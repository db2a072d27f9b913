//! Weights given as formulas, from the text to the table.

mod compare;
mod constants;
mod distributions;
mod integration;
mod long_runs;
mod mellin;
mod numerical;
mod pieces;
mod reported;
mod simplifier;
mod special;
#[allow(dead_code, reason = "the tests of rules use the rest")]
#[path = "../rules/support.rs"]
mod support;
mod verify;
