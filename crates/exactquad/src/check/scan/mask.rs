//! Makes an ASCII view of a text, of the same length: comments and markup are blanked, and
//! typographic signs become plain ones. An offset in the view is an offset in the text.

use super::syntax::Language;

/// The rest of a symbol, such as `&minus;`, whose first byte stands for it.
pub(in crate::check) const TAIL: u8 = 1;
/// Markup that takes no room, such as `<b>`.
pub(in crate::check) const UNSEEN: u8 = 2;
/// Stands for a radical sign.
pub(in crate::check) const ROOT: u8 = 3;
/// Stands for a plus-or-minus sign.
const EITHER_SIGN: u8 = b'?';
pub(in crate::check) const SUPERSCRIPTS: [char; 10] =
    ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Fixed-form Fortran has a continuation mark in column 6, and a card's number in 73 to 80.
const CONTINUATION_COLUMN: usize = 6;
const STATEMENT_COLUMNS: usize = 72;
const CARD_COLUMNS: usize = 80;
const LONGEST_ENTITY: usize = 12;

const SPELLED_SYMBOLS: [(&str, u8); 16] = [
    ("\\\\", b';'),
    ("\\times", b'*'),
    ("\\cdots", b'~'),
    ("\\vdots", b'~'),
    ("\\ldots", b'~'),
    ("\\dots", b'~'),
    ("\\cdot", b'*'),
    ("\\pm", EITHER_SIGN),
    ("\\mp", EITHER_SIGN),
    ("\\,", b' '),
    ("\\;", b' '),
    ("\\:", b' '),
    ("\\ ", b' '),
    ("\\%", b'?'),
    ("\\u2212", b'-'),
    ("+/-", EITHER_SIGN),
];

/// Such a cell is blanked alone: it starts no comment.
const SPREADSHEET_ERRORS: [&str; 6] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!"];

const INLINE_TAGS: [&str; 12] =
    ["b", "i", "u", "em", "strong", "wbr", "mn", "mo", "mrow", "msup", "sup", "small"];

/// In the view, `~` is an ellipsis and `?` any other symbol.
pub(in crate::check) fn mask(text: &str, language: Language) -> Vec<u8> {
    let mut masker = Masker {
        text,
        view: text.as_bytes().to_vec(),
        language,
        string_end: 0,
        unclosed: Vec::new(),
    };
    let mut at = 0;
    while let Some(&byte) = masker.view.get(at) {
        if at == 0 || matches!(masker.view[at - 1], b'\n' | b'\r') {
            let end = masker.line_start(at);
            if end > at {
                at = end;
                continue;
            }
        }
        at = if byte.is_ascii_alphanumeric() || byte == b' ' { at + 1 } else { masker.symbol(at) };
    }
    masker.view
}

struct Masker<'a> {
    text: &'a str,
    view: Vec<u8>,
    language: Language,
    /// No comment starts before this offset.
    string_end: usize,
    /// Closing marks that do not occur again, and need not be searched for again.
    unclosed: Vec<&'static str>,
}

impl<'a> Masker<'a> {
    fn line(&self, at: usize) -> &'a str {
        let rest = &self.text[at..];
        &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())]
    }

    fn blank(&mut self, start: usize, end: usize) -> usize {
        let kept = |byte: &&mut u8| !matches!(**byte, b'\n' | b'\r');
        self.view[start..end].iter_mut().filter(kept).for_each(|byte| *byte = b' ');
        end
    }

    fn replace(&mut self, at: usize, length: usize, first: u8, rest: u8) -> usize {
        self.view[at..at + length].fill(rest);
        self.view[at] = first;
        at + length
    }

    fn find(&mut self, from: usize, closer: &'static str) -> Option<usize> {
        if self.unclosed.contains(&closer) {
            return None;
        }
        let found = self.text[from..].find(closer);
        if found.is_none() {
            self.unclosed.push(closer);
        }
        Some(from + found? + closer.len())
    }

    /// Blanks what is marked by its place in the line, and returns where to go on.
    fn line_start(&mut self, at: usize) -> usize {
        let is_preprocessed = self.language == Language::C || self.language.is_fortran();
        if !is_preprocessed && self.language != Language::Plain {
            return at;
        }
        let line = self.line(at);
        if directive(line).is_some_and(|words| words.split_whitespace().take(2).eq(["if", "0"])) {
            return self.blank(at, at + disabled_length(&self.text[at..]));
        }
        if self.language != Language::FixedFortran {
            return at;
        }
        if line.starts_with(['c', 'C', '*']) {
            return self.blank(at, at + line.len());
        }
        if !line.is_ascii() {
            return at;
        }
        if line.len() == CARD_COLUMNS {
            let (statement, number) = line.split_at(STATEMENT_COLUMNS);
            let is_label = number.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b' ');
            if is_label && statement.ends_with([' ', ',', '/']) {
                self.blank(at + STATEMENT_COLUMNS, at + CARD_COLUMNS);
            }
        }
        if line.len() >= CONTINUATION_COLUMN
            && line.starts_with(&" ".repeat(CONTINUATION_COLUMN - 1))
        {
            let mark = &mut self.view[at + CONTINUATION_COLUMN - 1];
            *mark = if b" 0".contains(mark) { b' ' } else { b'&' };
            return at + CONTINUATION_COLUMN;
        }
        at
    }

    fn symbol(&mut self, at: usize) -> usize {
        let rest = &self.text[at..];
        let Some(character) = rest.chars().next() else { return at + 1 };
        if !character.is_ascii() {
            return self.typographic(at, character);
        }
        if at >= self.string_end {
            if let Some(end) = self.comment_end(at) {
                return self.blank(at, end);
            }
            if self.language.quotes().contains(&(character as u8)) {
                let closing = rest[1..].find([character, '\n', '\r']).map(|length| at + 1 + length);
                if let Some(closing) =
                    closing.filter(|&end| self.text[end..].starts_with(character))
                {
                    self.string_end = closing + 1;
                }
            }
        }
        match character {
            '\\' | '+' => self.spelled(at),
            '&' if self.language.is_prose() => self.entity(at),
            '&' if self.language == Language::FreeFortran => self.continued_number(at),
            '<' if self.language == Language::Html => self.tag(at),
            '{' if rest.starts_with("{,}") => self.replace(at, 3, b',', TAIL),
            '$' if self.language == Language::Latex => self.replace(at, 1, b' ', TAIL),
            '.' if rest.starts_with("...") && self.is_ellipsis(at) => {
                self.replace(at, 3, b'~', TAIL)
            }
            '~' => self.replace(at, 1, b' ', TAIL),
            '\t' | '\n' | '\r' => at + 1,
            _ if character.is_ascii_control() => self.replace(at, 1, b' ', TAIL),
            _ => at + 1,
        }
    }

    /// MATLAB continues a line with three points, and others put them after endless digits.
    fn is_ellipsis(&self, at: usize) -> bool {
        self.language != Language::Matlab
            && !self.text[..at].ends_with(|c: char| c.is_ascii_digit())
            && (self.language != Language::Plain
                || self.text[..at].trim_end_matches(' ').ends_with(['\n', '\r'])
                || !self.text[at + 3..].starts_with(['\n', '\r']))
    }

    fn comment_end(&mut self, at: usize) -> Option<usize> {
        let rest = &self.text[at..];
        if let Some(cell) = SPREADSHEET_ERRORS.iter().find(|&cell| rest.starts_with(cell)) {
            return Some(at + cell.len());
        }
        for (opener, closer) in self.language.block_comments() {
            if rest.starts_with(opener)
                && let Some(end) = self.find(at + opener.len(), closer)
            {
                return Some(end);
            }
        }
        if !self.language.line_comments().iter().any(|mark| rest.starts_with(mark)) {
            return None;
        }
        // Where the language is not known, a mark within a word is no comment: 5%, n!, http://.
        let stands_free = !self.text[..at].ends_with(|c: char| c.is_alphanumeric() || c == ':');
        let is_comment = self.language != Language::Plain
            || stands_free && !rest.starts_with("#define") && !rest.starts_with("!=");
        is_comment.then(|| at + self.line(at).len())
    }

    fn spelled(&mut self, at: usize) -> usize {
        let rest = &self.text[at..];
        if let Some((word, plain)) = SPELLED_SYMBOLS.iter().find(|(word, _)| rest.starts_with(word))
        {
            return self.replace(at, word.len(), *plain, TAIL);
        }
        for broken_line in ["\\\r\n", "\\\n"] {
            if rest.starts_with(broken_line) {
                return self.replace(at, broken_line.len(), UNSEEN, UNSEEN);
            }
        }
        let is_escape = ["\\n", "\\t", "\\\""].iter().any(|escape| rest.starts_with(escape));
        if is_escape && self.language != Language::Latex {
            return self.replace(at, 2, b'\t', TAIL);
        }
        at + 1
    }

    /// `0.123&`, and `&456` on the next line.
    fn continued_number(&mut self, at: usize) -> usize {
        let is_digit = |c: char| c.is_ascii_digit();
        let next = self.text[at + 1..].trim_start();
        match next.strip_prefix('&') {
            Some(rest) if rest.starts_with(is_digit) && self.text[..at].ends_with(is_digit) => {
                self.replace(at, self.text.len() - rest.len() - at, UNSEEN, UNSEEN)
            }
            _ => at + 1,
        }
    }

    fn entity(&mut self, at: usize) -> usize {
        let rest = &self.text[at..];
        let Some(end) = rest.bytes().take(LONGEST_ENTITY).position(|byte| byte == b';') else {
            return at + 1;
        };
        let character = match &rest[1..end] {
            "minus" | "ndash" => Some('−'),
            "times" | "middot" | "sdot" => Some('×'),
            "nbsp" | "thinsp" | "ensp" | "emsp" | "numsp" => Some(' '),
            "plusmn" | "pm" => Some('±'),
            "hellip" | "vellip" => Some('…'),
            name => name.strip_prefix('#').and_then(|number| {
                let code = match number.strip_prefix(['x', 'X']) {
                    Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16),
                    None => number.parse(),
                };
                char::from_u32(code.ok()?)
            }),
        };
        character.map_or(at + 1, |character| self.replace(at, end + 1, plain(character), TAIL))
    }

    fn tag(&mut self, at: usize) -> usize {
        let rest = &self.text[at + 1..];
        let inside = rest.strip_prefix('/').unwrap_or(rest);
        let name = inside.split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
        let is_tag = name.starts_with(|c: char| c.is_ascii_alphabetic());
        let length = rest.find(['<', '>']).filter(|&end| is_tag && rest[end..].starts_with('>'));
        let Some(length) = length else { return at + 1 };
        let name = name.to_ascii_lowercase();
        let first = match name.as_str() {
            "sup" if !rest.starts_with('/') => b'^',
            "span" | "mspace" => b' ',
            "td" | "th" => b'|',
            "tr" | "br" => b';',
            "table" => b'{',
            name if INLINE_TAGS.contains(&name) => UNSEEN,
            _ => b'\t',
        };
        self.replace(at, length + 2, first, UNSEEN)
    }

    fn typographic(&mut self, at: usize, character: char) -> usize {
        let end = self.replace(at, character.len_utf8(), plain(character), TAIL);
        let previous = self.text[..at].chars().next_back();
        if let Some(raised) = superscript(character) {
            if previous.and_then(superscript).is_some() {
                self.view[at] = raised;
            } else {
                self.view[at..at + 2].copy_from_slice(&[b'^', raised]);
            }
        }
        end
    }
}

fn superscript(character: char) -> Option<u8> {
    match character {
        '⁻' => Some(b'-'),
        '⁺' => Some(b'+'),
        _ => SUPERSCRIPTS.iter().position(|&digit| digit == character).map(|at| b'0' + at as u8),
    }
}

fn plain(character: char) -> u8 {
    const FULL_WIDTH_SHIFT: u32 = '！' as u32 - '!' as u32;
    match character {
        '−' | '‐' | '‑' | '‒' | '–' | '﹣' => b'-',
        '×' | '·' | '⋅' | '∙' => b'*',
        '√' => ROOT,
        '…' | '⋮' | '⋯' => b'~',
        '！'..='｝' => (character as u32 - FULL_WIDTH_SHIFT) as u8,
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}'..='\u{2064}' | '\u{FEFF}' => UNSEEN,
        _ if character.is_whitespace() => b' ',
        _ if character.is_ascii_graphic() => character as u8,
        _ => b'?',
    }
}

fn directive(line: &str) -> Option<&str> {
    Some(line.trim_start().strip_prefix('#')?.trim_start())
}

/// The length of the block that starts with `#if 0`, up to its `#else` or `#endif`.
fn disabled_length(text: &str) -> usize {
    let (mut depth, mut length) = (0usize, 0);
    for line in text.split_inclusive(['\n', '\r']) {
        length += line.len();
        match directive(line) {
            Some(words) if words.starts_with("if") => depth += 1,
            Some(words) if words.starts_with("endif") => depth -= 1,
            Some(words) if words.starts_with("el") && depth == 1 => depth = 0,
            _ => {}
        }
        if depth == 0 {
            break;
        }
    }
    length
}
