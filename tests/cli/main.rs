//! The program as its users run it.

mod arguments;
mod code;
mod docs;
mod formats;
mod json;
mod latex;
mod listings;
mod messages;
#[cfg(unix)]
mod output;
mod pasted;
mod plot;
mod support;
mod tables;
