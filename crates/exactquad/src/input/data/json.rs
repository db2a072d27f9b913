//! Reads JSON into a sheet. Numbers are kept as written, since an `f64` would round them.

use std::borrow::Cow;

use serde::de::IgnoredAny;
use serde_json::{Map, Value};

use super::Fault;
use super::lines::comment;
use super::sheet::{Name, Row, Sheet};
use crate::Limits;

pub(super) struct Json<'a> {
    /// The document, with each string, number or word replaced by its position in `scalars`.
    root: Value,
    scalars: Vec<Scalar<'a>>,
    limits: &'a Limits,
}

struct Scalar<'a> {
    line: usize,
    text: &'a str,
}

/// Rows, and the keys of their cells if they have any.
type Rows<'a> = (Vec<Row<'a>>, Vec<String>);

impl<'a> Json<'a> {
    /// `None` if the text is not meant as JSON.
    pub(super) fn parse(text: &'a str, limits: &'a Limits) -> Result<Option<Self>, Fault> {
        let Some(inside) = text.trim_start().strip_prefix(['{', '[']) else { return Ok(None) };
        if text.bytes().filter(|byte| b",[{".contains(byte)).count() > limits.data_entries {
            return Err(Fault::too_many_entries(limits));
        }
        let invalid = |error| Fault::new(format!("it is not valid JSON: {error}"));
        if let Err(error) = serde_json::from_str::<IgnoredAny>(text) {
            let is_meant = inside.trim_start().starts_with(['"', '{', '[']);
            return if is_meant { Err(invalid(error)) } else { Ok(None) };
        }
        let (skeleton, scalars) = extract_scalars(text);
        let root = serde_json::from_str(&skeleton).map_err(invalid)?;
        Ok(Some(Self { root, scalars, limits }))
    }

    /// The sheet of a list, or of the first of the sets of `keys` that the object has.
    pub(super) fn sheet(&self, keys: &[&[&str]], is_matrix: bool) -> Result<Sheet<'a>, Fault> {
        let (rows, titles) = match self.root.as_object() {
            None => self.rows(&self.root, keys)?,
            Some(object) => {
                let find = |key: &&str| {
                    object
                        .iter()
                        .find(|(name, _)| name.eq_ignore_ascii_case(key.trim_end_matches("[]")))
                };
                let arrays = |set: &&[&str]| set.iter().map(find).collect::<Option<Vec<_>>>();
                let arrays = keys.iter().find_map(arrays).ok_or_else(|| {
                    let keys = keys[0].join("\" and \"").replace("[]", "");
                    Fault::new(format!("the JSON object must have \"{keys}\""))
                })?;
                if is_matrix {
                    self.rows(arrays[0].1, keys)?
                } else {
                    self.columns(&arrays, keys[0][0].ends_with("[]"))?
                }
            }
        };
        if rows.is_empty() {
            return Err(Fault::new("it holds no numbers"));
        }
        let mut sheet = Sheet::new(rows, false, self.limits);
        sheet.names = titles.iter().map(|title| Name::of(title)).collect();
        (sheet.mentions_masses, sheet.has_marked_rows) = (sheet.names.contains(&Name::Mass), true);
        sheet.titles = titles;
        sheet.tidy().map(|()| sheet)
    }

    /// A list of entries, of rows, or of objects whose keys name the columns. Objects have no order
    /// of fields, so those must be known names, or one of the sets of `keys`.
    fn rows(&self, list: &Value, keys: &[&[&str]]) -> Result<Rows<'a>, Fault> {
        let (items, none) = (self.list(list)?, Map::new());
        let first = items.first().and_then(Value::as_object).unwrap_or(&none);
        let names: Vec<String> = first.keys().cloned().collect();
        let has = |key: &&str| names.iter().any(|name| name.eq_ignore_ascii_case(key));
        let are_wanted = keys.iter().any(|set| set.len() > 1 && set.iter().all(has));
        let known = names.iter().filter(|name| Name::of(name) != Name::Other).count();
        if names.len() > 1 && known < 2 && !are_wanted {
            let cure = "name the fields k and moment, alpha and beta, or x and mass";
            return Err(self.fault(list, cure));
        }
        let row = |item: &Value| {
            let entries: Vec<&Value> = match item {
                Value::Object(fields) if fields.keys().eq(first.keys()) => {
                    fields.values().collect()
                }
                Value::Object(_) => {
                    return Err(self.fault(item, "this object has other keys than the first"));
                }
                Value::Array(entries) => entries.iter().collect(),
                _ => vec![item],
            };
            let cells = entries.into_iter().map(|entry| self.cell(entry));
            Ok(Row { line: self.line(item).unwrap_or(1), cells: cells.collect::<Result<_, _>>()? })
        };
        Ok((items.iter().map(row).collect::<Result<_, _>>()?, names))
    }

    /// With `has_vectors`, each item of the first array is a point, whose coordinates get a column each.
    fn columns(&self, arrays: &[(&String, &Value)], has_vectors: bool) -> Result<Rows<'a>, Fault> {
        let start = |item| Row { line: self.line(item).unwrap_or(1), cells: Vec::new() };
        let mut rows: Vec<Row> = self.list(arrays[0].1)?.iter().map(start).collect();
        for (place, (key, array)) in arrays.iter().enumerate() {
            let items = self.list(array)?;
            if items.len() != rows.len() {
                let (count, first, wanted) = (items.len(), arrays[0].0, rows.len());
                let message = format!(
                    "\"{key}\" has {count} entries and \"{first}\" {wanted}; give as many of each"
                );
                return Err(self.fault(array, &message));
            }
            for (row, item) in rows.iter_mut().zip(items) {
                let vector = item.as_array().filter(|_| has_vectors);
                if vector.is_some() && place > 0 {
                    let message =
                        format!("\"{key}\" has a list in it; give one number for each point");
                    return Err(self.fault(item, &message));
                }
                for entry in vector.map_or(std::slice::from_ref(item), Vec::as_slice) {
                    row.cells.push(self.cell(entry)?);
                }
            }
        }
        let width = rows.first().map_or(0, |row| row.cells.len());
        if let Some(odd) = rows.iter().find(|row| row.cells.len() != width) {
            let message =
                "this point and the first differ in length; give each as many coordinates";
            return Err(Fault::at(odd.line, message));
        }
        let mut titles = vec![arrays[0].0.to_string(); (width + 1).saturating_sub(arrays.len())];
        titles.extend(arrays[1..].iter().map(|(key, _)| key.to_string()));
        Ok((rows, titles))
    }

    /// A string, a number, or a complex number as `[re, im]`.
    fn cell(&self, value: &Value) -> Result<Cow<'a, str>, Fault> {
        let plain = |value: &Value| {
            let scalar =
                self.scalar(value).ok_or_else(|| self.fault(value, "a number is expected"));
            scalar.map(|Scalar { text, .. }| match text.contains('\\') {
                true => Cow::Owned(serde_json::from_str(text).unwrap_or_default()),
                false => Cow::Borrowed(text.trim_matches('"').trim()),
            })
        };
        match value.as_array().map(Vec::as_slice) {
            Some([re, im]) => Ok(format!("({}) + ({})*i", plain(re)?, plain(im)?).into()),
            _ => plain(value),
        }
    }

    fn list<'v>(&self, value: &'v Value) -> Result<&'v Vec<Value>, Fault> {
        value.as_array().ok_or_else(|| self.fault(value, "a list in square brackets is expected"))
    }

    fn scalar(&self, value: &Value) -> Option<&Scalar<'a>> {
        self.scalars.get(value.as_u64()? as usize)
    }

    fn fault(&self, value: &Value, message: &str) -> Fault {
        Fault { line: self.line(value), ..Fault::new(message) }
    }

    fn line(&self, value: &Value) -> Option<usize> {
        match value {
            Value::Array(items) => self.line(items.first()?),
            Value::Object(fields) => self.line(fields.values().next()?),
            _ => Some(self.scalar(value)?.line),
        }
    }
}

/// Empties the comment lines and Markdown fences in text that may be JSON.
pub(super) fn without_comments(text: &str) -> Cow<'_, str> {
    let is_comment = |line: &str| !line.trim_start().starts_with('"') && comment(line).is_some();
    let content = || text.lines().map(|line| if is_comment(line) { "" } else { line });
    let first = content().map(str::trim_start).find(|line| !line.is_empty());
    if !first.is_some_and(|line| line.starts_with(['{', '['])) {
        return text.into();
    }
    content().flat_map(|line| [line, "\n"]).collect()
}

/// Takes the scalars out of valid JSON, and leaves their positions in the list behind.
fn extract_scalars(text: &str) -> (String, Vec<Scalar<'_>>) {
    let is_structure = |c: char| c.is_ascii_whitespace() || "[]{},:".contains(c);
    let (mut skeleton, mut scalars) = (String::new(), Vec::new());
    let (mut rest, mut line) = (text, 1);
    while let Some(start) = rest.find(|c| !is_structure(c)) {
        let (before, from) = rest.split_at(start);
        skeleton.extend(before.split_ascii_whitespace());
        line += before.matches('\n').count();
        let length = match from.strip_prefix('"') {
            Some(inside) => {
                let mut is_escaped = false;
                let closes = |byte| {
                    let was_escaped = is_escaped;
                    is_escaped = !was_escaped && byte == b'\\';
                    !was_escaped && byte == b'"'
                };
                inside.bytes().position(closes).map(|end| end + 2)
            }
            None => from.find(is_structure),
        };
        let (token, after) = from.split_at(length.unwrap_or(from.len()));
        if after.trim_start().starts_with(':') {
            skeleton.push_str(token);
        } else {
            skeleton.push_str(&scalars.len().to_string());
            scalars.push(Scalar { line, text: token });
        }
        rest = after;
    }
    (skeleton + rest, scalars)
}
