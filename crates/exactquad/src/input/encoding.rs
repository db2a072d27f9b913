//! Text from the bytes of a user's file, and edits of that text carried back to the bytes.

use std::ops::Range;

/// The text of a file, without its byte-order mark.
#[derive(Debug, Clone)]
pub(crate) struct Decoded {
    pub(crate) text: String,
    form: Form,
    mark_length: usize,
}

/// The bytes are not text. Displays as the reason: "it is a gzip archive; unpack it first".
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct NotText(&'static str);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Form {
    /// UTF-8, with any other byte read as Windows-1252. Digits and signs are the same in all
    /// common code pages, so a wrong guess can garble only words.
    Bytes,
    /// UTF-16 or UTF-32, by the bytes in a code unit.
    Wide { width: usize, big_endian: bool },
}

const fn wide(width: usize, big_endian: bool) -> Form {
    Form::Wide { width, big_endian }
}

/// UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
const MARKS: [(&[u8], Form); 5] = [
    (b"\xFF\xFE\0\0", wide(4, false)),
    (b"\0\0\xFE\xFF", wide(4, true)),
    (b"\xFF\xFE", wide(2, false)),
    (b"\xFE\xFF", wide(2, true)),
    (b"\xEF\xBB\xBF", Form::Bytes),
];

const BINARY_FORMATS: [(&[u8], &str); 5] = [
    (b"PK\x03\x04", "it is a zip archive or a workbook; unpack it, or save it as CSV"),
    (b"\xD0\xCF\x11\xE0", "it is an Office document; save it as CSV or plain text"),
    (b"\x1F\x8B", "it is a gzip archive; unpack it first"),
    (b"%PDF-", "it is a PDF document; extract its text first"),
    (b"\x93NUMPY", "it is a NumPy array; write it with numpy.savetxt"),
];

/// How much of a file's start decides its encoding, and whether it is text.
const SAMPLE_BYTES: usize = 4096;

/// Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and legacy code pages.
pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded, NotText> {
    if let Some((_, reason)) = BINARY_FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(NotText(reason));
    }
    let (mark_length, form) = match MARKS.iter().find(|(mark, _)| bytes.starts_with(mark)) {
        Some((mark, form)) => (mark.len(), *form),
        None => (0, guess_form(&bytes[..bytes.len().min(SAMPLE_BYTES)])),
    };
    let body = &bytes[mark_length..];
    let sample = &body[..body.len().min(SAMPLE_BYTES)];
    if looks_binary(characters(sample, form).map(|(character, _)| character)) {
        return Err(NotText("it holds binary data"));
    }
    let text = match (form, std::str::from_utf8(body)) {
        (Form::Bytes, Ok(text)) => text.to_owned(),
        _ => characters(body, form).map(|(character, _)| character).collect(),
    };
    Ok(Decoded { text, form, mark_length })
}

impl Decoded {
    /// The `original` bytes with ranges of the text replaced, and every other byte as it was.
    ///
    /// The ranges must ascend and not overlap. A character of a replacement that occurs in the
    /// range it replaces keeps the bytes it had there, so a legacy code page stays what it is.
    pub(crate) fn splice(&self, original: &[u8], edits: &[(Range<usize>, String)]) -> Vec<u8> {
        let mut output = original[..self.mark_length].to_vec();
        let mut source = characters(&original[self.mark_length..], self.form);
        let mut position = 0;
        let mut take_until = |end: usize| {
            let mut taken = Vec::new();
            while position < end {
                let Some(unit) = source.next() else { break };
                position += unit.0.len_utf8();
                taken.push(unit);
            }
            taken
        };
        for (range, replacement) in edits {
            output.extend(take_until(range.start).iter().flat_map(|(_, bytes)| *bytes));
            let replaced = take_until(range.end);
            for character in replacement.chars() {
                match replaced.iter().find(|(old, _)| *old == character) {
                    Some((_, bytes)) => output.extend(*bytes),
                    None => encode(character, self.form, &mut output),
                }
            }
        }
        output.extend(source.flat_map(|(_, bytes)| bytes));
        output
    }
}

/// Without a mark, wide text shows in the zero bytes of its ASCII characters.
fn guess_form(sample: &[u8]) -> Form {
    let mostly_ascii = |form: &Form| {
        let (mut ascii, mut all) = (0, 0);
        for (character, _) in characters(sample, *form) {
            ascii += usize::from(character.is_ascii() && character != '\0');
            all += 1;
        }
        2 * ascii > all
    };
    if !sample.contains(&0) {
        return Form::Bytes;
    }
    MARKS.iter().map(|(_, form)| *form).find(mostly_ascii).unwrap_or(Form::Bytes)
}

/// A NUL before the last other character, or more than one control character in twenty.
fn looks_binary(sample: impl Iterator<Item = char>) -> bool {
    let sample: String = sample.collect();
    let sample = sample.trim_end_matches(['\0', '\x1A']);
    let is_odd = |c: &char| c.is_ascii_control() && !c.is_ascii_whitespace() && *c != '\x1B';
    sample.contains('\0') || 20 * sample.chars().filter(is_odd).count() > sample.len()
}

/// Each character with the bytes that it came from.
fn characters(mut bytes: &[u8], form: Form) -> impl Iterator<Item = (char, &[u8])> {
    std::iter::from_fn(move || {
        if bytes.is_empty() {
            return None;
        }
        let (character, length) = match form {
            Form::Bytes => first_narrow(bytes),
            Form::Wide { width, big_endian } => first_wide(bytes, width, big_endian),
        };
        let (taken, rest) = bytes.split_at(length);
        bytes = rest;
        Some((character, taken))
    })
}

fn first_narrow(bytes: &[u8]) -> (char, usize) {
    let head = &bytes[..bytes.len().min(4)];
    if let Some(valid) = head.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next()) {
        return (valid, valid.len_utf8());
    }
    let (legacy, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes[..1]);
    (legacy.chars().next().unwrap_or(char::REPLACEMENT_CHARACTER), 1)
}

fn first_wide(bytes: &[u8], width: usize, big_endian: bool) -> (char, usize) {
    let push = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
    let mut units = bytes.chunks_exact(width).map(|unit| match big_endian {
        true => unit.iter().fold(0, push),
        false => unit.iter().rev().fold(0, push),
    });
    let decoded = if width == 2 {
        let first = char::decode_utf16(units.map(|unit| unit as u16)).next();
        first.and_then(Result::ok).map(|character| (character, 2 * character.len_utf16()))
    } else {
        units.next().and_then(char::from_u32).map(|character| (character, 4))
    };
    decoded.unwrap_or((char::REPLACEMENT_CHARACTER, width.min(bytes.len())))
}

fn encode(character: char, form: Form, output: &mut Vec<u8>) {
    let Form::Wide { width, big_endian } = form else {
        output.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
        return;
    };
    let units: Vec<u32> = match width {
        2 => character.encode_utf16(&mut [0; 2]).iter().map(|unit| u32::from(*unit)).collect(),
        _ => vec![character.into()],
    };
    for unit in units {
        match big_endian {
            true => output.extend(&unit.to_be_bytes()[4 - width..]),
            false => output.extend(&unit.to_le_bytes()[..width]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(text: &str, form: Form) -> Vec<u8> {
        let mut bytes = Vec::new();
        text.chars().for_each(|character| encode(character, form, &mut bytes));
        bytes
    }

    #[test]
    fn every_unicode_form_reads_and_splices_with_or_without_its_mark() {
        let text = "Stützstellen 𝑥\r\n−0.5773 1.0\r\n";
        let start = text.find("0.5773").unwrap();
        for (mark, form) in MARKS {
            for mark in [mark, b""] {
                let bytes = [mark, &encoded(text, form)].concat();
                let decoded = decode(&bytes).unwrap();
                assert_eq!(decoded.text, text, "{form:?}");
                let spliced = decoded.splice(&bytes, &[(start..start + 6, "0.5774".into())]);
                let expected = encoded(&text.replace("5773", "5774"), form);
                assert_eq!(spliced, [mark, &expected].concat(), "{form:?}");
            }
        }
    }

    #[test]
    fn utf16_is_in_the_order_of_its_mark() {
        assert_eq!(decode(b"\xFF\xFE1\0\x12\x22").unwrap().text, "1−");
        assert_eq!(decode(b"\xFE\xFF\x001\x22\x12").unwrap().text, "1−");
    }

    #[test]
    fn legacy_bytes_survive_an_edit() {
        let bytes = b"St\xFCtz \x960.51 \x81\xE2\x88\x92";
        let decoded = decode(bytes).unwrap();
        assert_eq!(decoded.text, "Stütz –0.51 \u{81}−");
        let start = decoded.text.find('–').unwrap();
        let spliced = decoded.splice(bytes, &[(start..start + 7, "–0.57".into())]);
        assert_eq!(spliced, b"St\xFCtz \x960.57 \x81\xE2\x88\x92");
    }

    #[test]
    fn binary_data_is_refused() {
        assert!(decode(b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0\x01\0").is_err());
        assert!(decode(b"\x1F\x8B\x08").unwrap_err().to_string().contains("gzip"));
        assert_eq!(decode(b"").unwrap().text, "");
    }
}
