//! Tells a weight that starts with a minus sign from an option.
//!
//! Letting the parser take any such word for the weight would swallow mistyped options.

use std::ffi::OsString;

use clap::{Arg, Command};

use super::messages::{Failure, Result};

/// The expressions that consist of letters alone.
const NAMES: [&str; 4] = ["x", "t", "e", "pi"];

/// Moves a word such as `-ln(x)`, unless it is an option's value, behind a `--`.
pub fn with_negative_weight_last(
    program: &Command,
    words: impl Iterator<Item = OsString>,
) -> Result<Vec<OsString>> {
    let mut words = words.peekable();
    let mut kept: Vec<OsString> = words.next().into_iter().collect();
    let Some(command) = words.peek().and_then(|name| program.find_subcommand(name)) else {
        return Ok(kept.into_iter().chain(words).collect());
    };
    let mut moved = Vec::new();
    while let Some(word) = words.next() {
        let text = word.to_string_lossy().into_owned();
        if text == "--" {
            moved.extend(words.by_ref());
        } else if let Some(option) = command.get_arguments().find(|option| is_named(option, &text))
        {
            kept.push(word);
            kept.extend(words.by_ref().take(value_count(option)));
        } else if command.get_arguments().any(|option| lacks_a_dash(option, &text)) {
            // The parser would read `-on` as `-o n`.
            return Err(Failure::new(format!("`{text}` needs two dashes; write -{text}")));
        } else if is_negative_expression(command, &text) {
            moved.push(word);
        } else {
            kept.push(word);
        }
    }
    if !moved.is_empty() {
        kept.push("--".into());
    }
    Ok(kept.into_iter().chain(moved).collect())
}

fn is_named(option: &Arg, word: &str) -> bool {
    option.get_long().is_some_and(|long| word.strip_prefix("--") == Some(long))
        || option.get_short().is_some_and(|short| word == format!("-{short}"))
}

fn lacks_a_dash(option: &Arg, word: &str) -> bool {
    let name = word.split('=').next().and_then(|name| name.strip_prefix('-'));
    name.is_some() && name == option.get_long()
}

fn value_count(option: &Arg) -> usize {
    let usual = usize::from(option.get_action().takes_values());
    option.get_num_args().map_or(usual, |range| range.min_values())
}

fn is_negative_expression(command: &Command, word: &str) -> bool {
    let Some(rest) = word.strip_prefix('-') else { return false };
    let mut shorts = command.get_arguments().filter_map(Arg::get_short);
    if rest.starts_with('-') || shorts.any(|short| rest.starts_with(short)) {
        return false;
    }
    !rest.chars().all(|c| c.is_ascii_alphabetic())
        || NAMES.iter().any(|name| name.eq_ignore_ascii_case(rest))
}
