//! Finds the headers of our own tables, in comments and in JSON.

use std::ops::{Range, RangeInclusive};

const PROGRAM: &str = "exactquad ";
const VERBS: [&str; 4] = ["rule", "collocation", "cubature", "refine"];
const MARKERS: [&str; 4] = ["#", "//", "!", "%"];
/// The columns that come before the request in JSON whose keys were sorted.
const EARLY_KEYS: [&str; 6] = [
    "barycentric_weights",
    "differentiation",
    "embedded_weights",
    "integration",
    "nodes",
    "points",
];
/// No header line of ours is longer, but for its expressions.
const HEADER_BYTES: usize = 64;

pub(super) struct Header {
    pub command: String,
    /// Of the command.
    pub span: Range<usize>,
    /// Where the table's numbers may begin.
    pub start: usize,
    pub rows: Option<RangeInclusive<usize>>,
}

impl Header {
    pub fn verb(&self) -> &str {
        self.command.split(' ').nth(1).unwrap_or_default()
    }

    /// Another field: the last before the request or, in JSON whose keys were sorted, the first after.
    pub fn field<'a>(&self, text: &'a str, name: &str) -> Option<&'a str> {
        let (before, after) = text.split_at(self.span.start);
        if !before.ends_with('"') {
            let field = format!("{name}:");
            let ends = before.rmatch_indices(&field).map(|(at, _)| at + field.len());
            let end = { ends }.find(|&end| comment_before(&before[..end], &field).is_some())?;
            return Some(before[end..].lines().next()?.trim_matches([' ', '\t', ',', ';']));
        }
        let key = format!("\"{name}\"");
        let rest = before
            .rfind(&key)
            .map(|at| &before[at..])
            .or_else(|| Some(&after[after.find(&key)?..]))?;
        let value = rest[key.len()..].trim_start().strip_prefix(':')?.trim_start();
        match value.strip_prefix('"') {
            Some(string) => string.split('"').next(),
            None => value.split(|c: char| !c.is_ascii_digit()).next(),
        }
    }
}

pub(super) fn headers(text: &str) -> Vec<Header> {
    let mut headers: Vec<Header> = Vec::new();
    for (at, _) in text.match_indices(PROGRAM) {
        let floor = headers.last().map_or(0, |last| last.span.end);
        let is_verb = |verb: &&str| {
            text[at + PROGRAM.len()..].strip_prefix(verb).is_some_and(|rest| rest.starts_with(' '))
        };
        if floor <= at && VERBS.iter().any(is_verb) {
            headers.extend(in_comment(text, at).or_else(|| in_json(text, at, floor)));
        }
    }
    headers
}

fn in_comment(text: &str, at: usize) -> Option<Header> {
    let above = comment_before(&text[..at], "request:")?;
    let length = text[at..].find(['\n', '\r']).unwrap_or(text.len() - at);
    let (before, last_word) = above.trim_end().split_at(
        above.trim_end().trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').len(),
    );
    let rows = comment_before(before, "rows:")
        .and(last_word.split_once(".."))
        .and_then(|(first, last)| Some(first.parse().ok()?..=last.parse().ok()?));
    // A spreadsheet pads the line with empty cells.
    let command = text[at..at + length].trim_end_matches([' ', '\t', ',', ';']).to_owned();
    Some(Header { command, span: at..at + length, start: at + length, rows })
}

/// If `text` ends with a comment's mark and this field's name, first in their line, the text above.
fn comment_before<'a>(text: &'a str, field: &str) -> Option<&'a str> {
    let blanks = [' ', '\t'];
    let marked = text.trim_end_matches(blanks).strip_suffix(field)?.trim_end_matches(blanks);
    let above =
        MARKERS.iter().find_map(|marker| marked.strip_suffix(marker))?.trim_end_matches(blanks);
    (above.is_empty() || above.ends_with(['\n', '\r'])).then_some(above)
}

/// `floor` is the end of the request before this one.
fn in_json(text: &str, at: usize, floor: usize) -> Option<Header> {
    let key = text[..at].strip_suffix('"')?.trim_end().strip_suffix(':')?.trim_end();
    let before = key.strip_suffix("\"request\"")?;
    let mut strings = serde_json::Deserializer::from_str(&text[at - 1..]).into_iter::<String>();
    let command = strings.next()?.ok()?;
    let end = at - 1 + strings.byte_offset();
    let following = text[end..].trim_start_matches([',', ' ', '\t', '\r', '\n']);
    let rows = following.strip_prefix("\"rows\"").and_then(|rest| {
        let list = rest.get(..rest.len().min(HEADER_BYTES))?.split_once('[')?.1.split_once(']')?.0;
        let (first, last) = list.split_once(',')?;
        Some(first.trim().parse().ok()?..=last.trim().parse().ok()?)
    });
    // A tool that sorts the keys puts the nodes before the request.
    let object = before.get(floor..)?.rfind(['{', '}']).map_or(before.len(), |brace| floor + brace);
    let first_column =
        EARLY_KEYS.iter().filter_map(|key| before[object..].find(&format!("\"{key}\""))).min();
    Some(Header {
        command,
        span: at..end,
        start: first_column.map_or(end, |start| object + start),
        rows,
    })
}
