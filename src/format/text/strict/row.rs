//! The rows and cells of a table in memory.

use std::borrow::Cow;

/// How a table writes a cell that holds a delimiter or a line end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TableFormat {
    /// In quotes, with its own quotes doubled.
    Csv,
    /// With backslash escapes, as PostgreSQL's text COPY and the MySQL client do.
    Text,
    /// As it is, as `psql -A` does.
    Unaligned,
}

impl TableFormat {
    /// What `--input-format` calls each. Detection tries them in this order.
    pub(crate) const NAMES: &[(&str, Self)] = &[
        ("csv", Self::Csv),
        ("text", Self::Text),
        ("unaligned", Self::Unaligned),
    ];
}

/// How a cell was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Bare,
    Quoted,
    Null,
}

/// One field of one row, without its quotes or escapes. A NULL's text is empty.
#[derive(Clone, Debug)]
pub(crate) struct Cell<'a> {
    pub(crate) text: Cow<'a, [u8]>,
    pub(crate) notation: Notation,
}

impl<'a> Cell<'a> {
    /// A cell without quotes. If it is empty, it is NULL.
    pub(crate) fn bare(text: impl Into<Cow<'a, [u8]>>) -> Self {
        let text = text.into();
        let notation = if text.is_empty() {
            Notation::Null
        } else {
            Notation::Bare
        };
        Self { text, notation }
    }
}

/// One record. It has at least one cell.
#[derive(Clone, Debug)]
pub(crate) struct Row<'a> {
    /// The line on which it starts, if it came from text.
    pub(crate) line: Option<usize>,
    pub(crate) cells: Vec<Cell<'a>>,
}

impl Row<'_> {
    pub(crate) fn texts(&self) -> impl Iterator<Item = &[u8]> {
        self.cells.iter().map(|cell| &*cell.text)
    }

    /// Puts the row's place before a message.
    pub(crate) fn locate(&self, cause: &str) -> String {
        match self.line {
            Some(line) => format!("line {line}: {cause}"),
            None => cause.to_owned(),
        }
    }
}
