//! A file to be checked, and the literals in it.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::lists::{self, Group, List, Lists};
use super::literal::{Form, Literal, Span};
use crate::input::encoding::{self, Decoded};
use crate::{Error, ErrorKind, Limits, Result};

/// Offsets in a text are 32 bits wide, and decoding may triple a file's size.
const LARGEST_FILE: usize = u32::MAX as usize / 4;
/// Characters are counted ahead in blocks of this many bytes, since one line can be a whole file.
const BLOCK: usize = 1024;

/// In a comment, it leaves out its line or, if that has no number, the table that follows.
const IGNORE: &str = "exactquad: ignore";

/// The text of a file, in any usual encoding. The extension of its name tells the language.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) path: PathBuf,
    bytes: Vec<u8>,
    decoded: Decoded,
}

impl Source {
    /// Reads a file. It is an error if the file is binary, or past the limit on its size.
    pub fn read(path: impl AsRef<Path>, limits: &Limits) -> Result<Self> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|error| unreadable(path, &error))?;
        Self::from_reader(path, file, limits)
    }

    /// Reads a stream, or a slice of bytes, which reports will call `name`.
    pub fn from_reader(name: impl AsRef<Path>, reader: impl Read, limits: &Limits) -> Result<Self> {
        let path = name.as_ref();
        let limit = limits.file_size.min(LARGEST_FILE);
        let mut bytes = Vec::new();
        let read = reader.take(limit as u64 + 1).read_to_end(&mut bytes);
        read.map_err(|error| unreadable(path, &error))?;
        if bytes.len() > limit {
            return Err(Error::past_limit(format!(
                "{} is past the limit of {limit} bytes in a file; split it",
                path.display()
            )));
        }
        let decoded = encoding::decode(&bytes)
            .map_err(|why| Error::invalid(format!("{} is not text: {why}", path.display())))?;
        Ok(Self { path: path.to_owned(), bytes, decoded })
    }

    /// Takes a text, which reports will call `name`.
    pub fn from_text(name: impl AsRef<Path>, text: &str) -> Result<Self> {
        let limits = Limits { file_size: LARGEST_FILE, ..Limits::default() };
        Self::from_reader(name, text.as_bytes(), &limits)
    }

    pub(super) fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub(super) fn text(&self) -> &str {
        &self.decoded.text
    }

    /// The file's bytes after the edits, which must not overlap.
    pub(super) fn edited(&self, mut edits: Vec<&(Span, String)>) -> Vec<u8> {
        edits.sort_by_key(|(span, _)| (span.start, span.end));
        let edits: Vec<_> = edits.iter().map(|(span, text)| (span.range(), text.clone())).collect();
        self.decoded.splice(&self.bytes, &edits)
    }
}

fn unreadable(path: &Path, error: &std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read {}: {error}", path.display()))
}

/// A source with its lists. The literals are their entries, in the order of the text.
pub(super) struct Document {
    pub source: Source,
    /// The text as the scanner saw it, byte for byte.
    pub view: Vec<u8>,
    pub literals: Vec<Literal>,
    pub groups: Vec<Group>,
    pub lists: Vec<List>,
    /// The positions on the lines that a comment leaves out; ascending.
    ignored_lines: Vec<Range<usize>>,
    /// The runs that follow such a comment; ascending.
    ignored_runs: Vec<u32>,
    lines: OnceLock<Lines>,
    by_size: OnceLock<Vec<u32>>,
}

impl Document {
    pub fn scan(source: Source, limits: &Limits) -> Result<Self> {
        let (view, Lists { literals, groups, lists }) = lists::read(&source, limits)?;
        let (text, mut ignored_lines, mut ignored_runs) = (source.text(), Vec::new(), Vec::new());
        let first_at =
            |offset: usize| literals.partition_point(|l| (l.span.start as usize) < offset);
        let (mut end, mut next) = (0, 0);
        for (at, _) in text.match_indices(IGNORE) {
            if at < end {
                continue;
            }
            end = text[at..].find(['\n', '\r']).map_or(text.len(), |length| at + length);
            let line = first_at(text[..at].rfind(['\n', '\r']).unwrap_or(0))..first_at(end);
            let is_value =
                |literal: &Literal| !matches!(literal.form, Form::Integer | Form::Opaque);
            if literals[line.clone()].iter().any(is_value) {
                ignored_lines.push(line);
            } else {
                next = line.end.max(next);
                next += literals[next..].iter().take_while(|literal| !literal.is_precise).count();
                ignored_runs.extend(literals.get(next).map(|literal| literal.run));
            }
        }
        ignored_runs.sort_unstable();
        let (lines, by_size) = (OnceLock::new(), OnceLock::new());
        Ok(Self {
            source,
            view,
            literals,
            groups,
            lists,
            ignored_lines,
            ignored_runs,
            lines,
            by_size,
        })
    }

    /// Whether a comment leaves out the literal's line, or its run.
    pub fn is_ignored(&self, position: usize) -> bool {
        let line = self.ignored_lines.partition_point(|line| line.end <= position);
        self.ignored_lines.get(line).is_some_and(|line| line.contains(&position))
            || self.is_in_ignored_run(position)
    }

    pub fn is_in_ignored_run(&self, position: usize) -> bool {
        self.ignored_runs.binary_search(&self.literals[position].run).is_ok()
    }

    /// About how many bytes it takes.
    pub fn memory(&self) -> usize {
        3 * self.view.len() + size_of_val(&self.literals[..]) + size_of_val(&self.groups[..])
    }

    pub fn text(&self, span: Span) -> &str {
        &self.source.text()[span.range()]
    }

    /// The line and the column of an offset, both counted from 1.
    pub fn locate(&self, offset: usize) -> (usize, usize) {
        let text = self.source.text().as_bytes();
        let lines = self.lines.get_or_init(|| Lines::of(text));
        let line = lines.starts.partition_point(|&start| start as usize <= offset);
        let characters = |end: usize| {
            lines.characters[end / BLOCK] + count_characters(&text[end - end % BLOCK..end])
        };
        (line, characters(offset) - characters(lines.starts[line - 1] as usize) + 1)
    }

    /// The offset of a line, which is counted from 1.
    pub fn start_of_line(&self, line: usize) -> usize {
        self.lines.get_or_init(|| Lines::of(self.source.text().as_bytes())).starts[line - 1]
            as usize
    }

    pub fn line_of(&self, position: usize) -> usize {
        self.locate(self.literals[position].span.start as usize).0
    }

    /// The positions of the precise literals whose size is within `tolerance` of `size`.
    pub fn near(&self, size: f64, tolerance: f64) -> impl Iterator<Item = usize> {
        let size_at = |position: &u32| self.literals[*position as usize].size;
        let sorted = self.by_size.get_or_init(|| {
            let all = 0..self.literals.len() as u32;
            let mut precise: Vec<u32> =
                all.filter(|&position| self.literals[position as usize].is_precise).collect();
            precise.sort_by(|a, b| size_at(a).total_cmp(&size_at(b)));
            precise
        });
        let first = sorted.partition_point(|position| size_at(position) < size - tolerance);
        let within = sorted[first..].iter().take_while(move |at| size_at(at) <= size + tolerance);
        within.map(|&position| position as usize)
    }
}

struct Lines {
    starts: Vec<u32>,
    /// The number of characters before each block.
    characters: Vec<usize>,
}

impl Lines {
    fn of(text: &[u8]) -> Self {
        let ends_line = |at: &usize| {
            text[*at] == b'\n' || text[*at] == b'\r' && text.get(at + 1) != Some(&b'\n')
        };
        let later_starts = (0..text.len()).filter(ends_line).map(|at| at as u32 + 1);
        let mut characters = vec![0];
        for block in text.chunks(BLOCK) {
            characters.push(characters[characters.len() - 1] + count_characters(block));
        }
        Self { starts: [0].into_iter().chain(later_starts).collect(), characters }
    }
}

fn count_characters(utf8: &[u8]) -> usize {
    utf8.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}
