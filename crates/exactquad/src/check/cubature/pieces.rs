//! The stretches of a document's lists that may be a table, or one array of a table.

use super::Numbers;
use crate::check::lists::nesting;
use crate::check::source::Document;

/// Brackets of so few entries are rows, and no arrays, if more than `MOST_ARRAYS` follow each other.
const WIDEST_ROW: usize = 5;
pub(super) const MOST_ARRAYS: usize = 6;
/// No weight is larger than 4π, nor any coordinate, nor a sum of weights.
pub(super) const LARGEST_ENTRY: f64 = 13.0;
/// Between two rules that are written as statements, there is one of these words or a closing brace.
const KEYWORDS: [&str; 13] = [
    "case",
    "default",
    "if",
    "else",
    "elif",
    "elseif",
    "end",
    "break",
    "return",
    "def",
    "fn",
    "function",
    "subroutine",
];

/// The positions of some entries.
pub(super) type Piece = Vec<usize>;

/// The text between two entries.
pub(super) fn between(document: &Document, earlier: usize, later: usize) -> &[u8] {
    let [earlier, later] = [earlier, later].map(|at| document.literals[at].span);
    document.view.get(earlier.end as usize..later.start as usize).unwrap_or_default()
}

pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_')
        .filter(|word| !word.is_empty())
}

/// Whether it holds an empty line, or one with only a comment.
pub(super) fn ends_paragraph(text: &[u8]) -> bool {
    let mut lines = text.split(|&byte| byte == b'\n').skip(1);
    let is_empty = |line: &[u8]| line.iter().all(|&byte| byte <= b' ');
    lines.position(is_empty).is_some() && lines.next().is_some()
}

pub(super) fn ends_block(text: &[u8]) -> bool {
    let is_keyword =
        |word: &[u8]| KEYWORDS.iter().any(|own| word.eq_ignore_ascii_case(own.as_bytes()));
    let mut later_lines = text.split(|&byte| byte == b'\n').skip(1);
    words(text).any(is_keyword) || later_lines.any(|line| line.trim_ascii() == b"}")
}

/// By length, and then in the order of the text.
pub(super) fn all(numbers: &Numbers) -> Vec<Piece> {
    let (document, literals) = (numbers.document, &numbers.document.literals);
    let mut pieces = Vec::new();
    let mut add = |piece: &[usize]| {
        let is_large =
            |&&at: &&usize| !numbers.is_label(at) && numbers.values[at].abs() > LARGEST_ENTRY;
        if piece.len() > 1 && piece.iter().filter(is_large).nth(1).is_none() {
            pieces.push(in_order_of_subscripts(document, piece.to_vec()));
        }
    };
    for list in &document.lists {
        let entries: Vec<usize> = list.entries.iter().map(|&at| at as usize).collect();
        let is_one_run = |&a: &usize, &b: &usize| {
            (literals[a].run, literals[a].is_operand) == (literals[b].run, literals[b].is_operand)
        };
        let is_one_block =
            |a: &usize, b: &usize| is_one_run(a, b) || !ends_block(between(document, *a, *b));
        entries.chunk_by(is_one_block).for_each(&mut add);
        for run in entries.chunk_by(is_one_run) {
            if run.iter().all(|&at| numbers.is_label(at)) {
                continue;
            }
            add(run);
            add(without_heading(numbers, run));
            let mut paragraphs =
                run.chunk_by(|&a, &b| !ends_paragraph(between(document, a, b))).peekable();
            if paragraphs.peek().is_some_and(|first| first.len() < run.len()) {
                paragraphs.for_each(&mut add);
            }
        }
    }
    let brackets = document.groups.iter().filter(|group| group.parent.is_some());
    let mut ranges: Vec<_> =
        brackets.map(|group| group.entries.start as usize..group.entries.end as usize).collect();
    ranges.sort_by_key(|range| (range.len(), range.start));
    ranges.dedup();
    for like in ranges.chunk_by(|a, b| a.len() == b.len() && b.start <= a.end + WIDEST_ROW) {
        if like.len() <= MOST_ARRAYS || like[0].len() > WIDEST_ROW {
            like.iter().for_each(|range| add(&range.clone().collect::<Vec<_>>()));
        }
    }
    pieces.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    pieces.dedup();
    pieces
}

/// Without the first lines, if they hold only whole numbers such as the count of the points.
fn without_heading<'a>(numbers: &Numbers, run: &'a [usize]) -> &'a [usize] {
    let document = numbers.document;
    let first = run.iter().find(|&&at| !numbers.is_label(at));
    let line = first.and_then(|&at| nesting(&document.groups, &document.literals[at]).last());
    let start = line.map_or(0, |line| line.entries.start as usize);
    if run[0] < start { &run[run.partition_point(|&at| at < start)..] } else { &[] }
}

/// Assignments to the elements of an array may come in any order.
fn in_order_of_subscripts(document: &Document, piece: Piece) -> Piece {
    let pairs = piece.iter().map(|&at| Some((document.literals[at].subscript?, at)));
    let Some(mut pairs) = pairs.collect::<Option<Vec<_>>>() else { return piece };
    pairs.sort_unstable();
    let is_complete = pairs.windows(2).all(|two| two[0].0 + 1 == two[1].0);
    if is_complete { pairs.into_iter().map(|(_, at)| at).collect() } else { piece }
}
