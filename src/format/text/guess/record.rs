//! Records as an index gives them, for the rules to look at.

use std::borrow::Cow;

use bumpalo::Bump;

use super::remarks::ClientRemark;
use crate::column::{Cell, RowId};
use crate::format::text::index::{Backend, Dialect, Index, Indexer, cell};
use crate::format::text::lines::{is_blank, is_line_end};
use crate::storage::TextSample;

/// One record, with its quotes and escapes still in it.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub(super) dialect: &'a Dialect,
    text: &'a [u8],
    /// Field `n` lies between entries `n` and `n + 1`.
    bounds: &'a [u32],
    /// The whole record without its line end.
    pub(super) line: &'a [u8],
}

impl<'a> Record<'a> {
    #[inline]
    pub(crate) fn new(dialect: &'a Dialect, text: &'a [u8], bounds: &'a [u32]) -> Self {
        Self {
            dialect,
            text,
            bounds,
            line: cell::between(text, bounds[0], bounds[bounds.len() - 1]),
        }
    }

    pub(crate) fn id(&self) -> RowId {
        self.bounds[0].wrapping_add(1)
    }

    /// The offset of its line end.
    pub(super) fn end(&self) -> usize {
        self.bounds[self.fields()] as usize
    }

    pub(super) fn fields(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn starts_with_hash(&self) -> bool {
        self.line.starts_with(b"#")
    }

    /// Whether it starts with the character that `--comment` gives.
    pub(super) fn is_declared_comment(&self) -> bool {
        let comment = self.dialect.comment;
        comment.is_some() && self.line.first().copied() == comment
    }

    /// Whether it is a line that a SQL client prints of its own accord, such as a row count.
    pub(super) fn is_clients_remark(&self) -> bool {
        self.fields() == 1 && ClientRemark::parse(self.line).is_some()
    }

    /// The first cell that is not blank.
    pub(super) fn label(&self) -> Option<&'a [u8]> {
        let mut cells = (0..self.fields()).map(|position| self.unquoted(position));
        cells.find(|cell| !is_blank(cell))
    }

    /// All the bytes from one delimiter to the next, blanks included.
    pub(super) fn between_delimiters(&self, position: usize) -> &'a [u8] {
        cell::between(self.text, self.bounds[position], self.bounds[position + 1])
    }

    /// A field that the record lacks is empty.
    pub(super) fn raw(&self, position: usize) -> &'a [u8] {
        cell::raw(self.dialect, self.text, self.bounds, position)
    }

    pub(super) fn decoded(&self, position: usize, arena: &'a Bump) -> Cell<'a> {
        cell::decode(self.dialect, self.raw(position), arena)
    }

    /// The field without its outer quotes. Unlike decoding, this never copies.
    pub(super) fn unquoted(&self, position: usize) -> &'a [u8] {
        match self.raw(position) {
            [first, inner @ .., last] if Some(*first) == self.dialect.quote && first == last => {
                inner
            }
            raw => raw,
        }
    }

    pub(super) fn is_blank_field(&self, position: usize) -> bool {
        is_blank(self.unquoted(position))
    }

    /// Whether the field at `start` and all after it are blank.
    pub(super) fn is_blank_from(&self, start: usize) -> bool {
        (start..self.fields()).all(|position| self.is_blank_field(position))
    }
}

/// A sample, or the start of one, indexed in one dialect.
pub(super) struct IndexedSample<'a> {
    pub(super) text: Cow<'a, [u8]>,
    pub(super) index: Index,
    dialect: Dialect,
}

impl<'a> IndexedSample<'a> {
    /// If the input ends with the sample, its last line counts even without a line end.
    pub(super) fn new(sample: TextSample<'a>, dialect: &Dialect, backend: Backend) -> Self {
        let mut text = Cow::Borrowed(sample.text);
        let has_line_end = text.last().is_some_and(|&last| is_line_end(last));
        if sample.is_complete && !has_line_end {
            text.to_mut().push(b'\n');
        }
        let indexer = Indexer {
            dialect: dialect.clone(),
            backend,
        };
        let mut index = Index::default();
        indexer.index(&text, 0, false, &mut index);
        Self {
            text,
            index,
            dialect: indexer.dialect,
        }
    }

    pub(super) fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.index
            .each_record(&self.text)
            .map(|bounds| Record::new(&self.dialect, &self.text, bounds))
    }
}
