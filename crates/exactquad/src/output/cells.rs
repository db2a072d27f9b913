//! The cells of a column, as spans of one text.
//!
//! A million cells then take no allocation each, and the halves of a symmetric rule share their digits.

use std::fmt;
use std::ops::Index;

/// Where a cell starts and ends in the text.
pub(crate) type Span = [usize; 2];

#[derive(Clone, Default)]
pub(crate) struct Cells {
    text: String,
    spans: Vec<Span>,
}

impl Cells {
    /// This many empty cells, with room for `bytes` of text.
    pub fn blank(rows: usize, bytes: usize) -> Self {
        Self { text: String::with_capacity(bytes), spans: vec![[0; 2]; rows] }
    }

    /// Appends to the text, and changes no cell.
    #[inline]
    pub fn store(&mut self, text: &str) -> Span {
        self.text.push_str(text);
        [self.text.len() - text.len(), self.text.len()]
    }

    #[inline]
    pub fn set(&mut self, row: usize, span: Span) {
        self.spans[row] = span;
    }

    #[inline]
    pub fn push(&mut self, cell: impl AsRef<str>) {
        let span = self.store(cell.as_ref());
        self.spans.push(span);
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.spans.clear();
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub fn is_blank(&self, row: usize) -> bool {
        self.spans[row][0] == self.spans[row][1]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator {
        self.spans.iter().map(|&[start, end]| &self.text[start..end])
    }
}

impl Index<usize> for Cells {
    type Output = str;

    #[inline]
    fn index(&self, row: usize) -> &str {
        let [start, end] = self.spans[row];
        &self.text[start..end]
    }
}

impl<T: AsRef<str>> Extend<T> for Cells {
    fn extend<I: IntoIterator<Item = T>>(&mut self, cells: I) {
        cells.into_iter().for_each(|cell| self.push(cell));
    }
}

impl<T: AsRef<str>> FromIterator<T> for Cells {
    fn from_iter<I: IntoIterator<Item = T>>(cells: I) -> Self {
        let mut all = Self::default();
        all.extend(cells);
        all
    }
}

impl PartialEq for Cells {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Cells {}

impl fmt::Debug for Cells {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
